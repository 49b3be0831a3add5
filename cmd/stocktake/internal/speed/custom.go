package main

import (
	"context"
	_ "embed"
	"fmt"
	"math"
	"strconv"
	"time"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

//go:embed decay.py
var scipyModel string

// raceOptimum times one optimum of a custom model against SciPy, and fails unless
// they find the same lot to 1e-6 and the same cost to 1e-9.
func raceOptimum(ctx context.Context, python string, rounds int) (string, error) {
	var peer, peerLot, peerCost float64
	if err := runPython(ctx, python, scipyModel, strconv.Itoa(10*rounds), &peer, &peerLot, &peerCost); err != nil {
		return "", err
	}
	all, err := scenarios.Builtin("decay")
	if err != nil {
		return "", err
	}
	own, options := math.Inf(1), validation.Options{Workers: 1, Quantities: []string{"policy.Q", "total.cost"}}
	for range 10 * rounds {
		start := time.Now()
		report, err := validation.Simulate(ctx, all, options)
		if own = min(own, time.Since(start).Seconds()); err != nil {
			return "", err
		}
		if lot, cost := *report.Rows[0].Analytic, *report.Rows[1].Simulated; math.Abs(lot/peerLot-1) > 1e-6 || math.Abs(cost/peerCost-1) > 1e-9 {
			return "", fmt.Errorf("decay: stocktake found %v at %v, and SciPy %v at %v", cost, lot, peerCost, peerLot)
		}
	}
	return fmt.Sprintf("An optimum of decay takes %.0f µs, and %.1f ms in SciPy: %.0f times as long.", 1e6*own, 1e3*peer, peer/own), nil
}

//go:embed reorder.py
var simpyReorder string

// raceCustomers times a custom model in which every customer is an event against SimPy,
// and fails unless their results lie within about five standard errors.
func raceCustomers(ctx context.Context, python string, rounds int) (string, error) {
	const rate, peerHorizon, horizon, runs = 1.5, 200_000, 200_000, 16
	all, err := scenarios.Builtin("reorder-point")
	if err != nil {
		return "", err
	}
	options := validation.Options{Seed: 1, Workers: 1, Replications: runs, Horizon: horizon, Warmup: new(0.0), Quantities: []string{"total.cost", "average.fill_rate"}}
	var own, peer float64
	for range rounds {
		var customers, seconds, cost, fill float64
		if err := runPython(ctx, python, simpyReorder, strconv.Itoa(peerHorizon), &customers, &seconds, &cost, &fill); err != nil {
			return "", err
		}
		start := time.Now()
		report, err := validation.Simulate(ctx, all, options)
		if own, peer = max(own, rate*horizon*runs/time.Since(start).Seconds()), max(peer, customers/seconds); err != nil {
			return "", err
		}
		for i, x := range []float64{cost, fill} {
			if row := report.Rows[i]; math.Abs(*row.Simulated-x) > 2.5*math.Sqrt(runs)**row.HalfWidth {
				return "", fmt.Errorf("reorder-point: SimPy found %v for %v", x, row)
			}
		}
	}
	return fmt.Sprintf("reorder-point serves %.2f million customers a second, and %.2f million in SimPy: %.1f times as many.", own/1e6, peer/1e6, own/peer), nil
}
