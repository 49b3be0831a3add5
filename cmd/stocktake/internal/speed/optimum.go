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
