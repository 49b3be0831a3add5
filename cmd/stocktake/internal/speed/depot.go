package main

import (
	"context"
	_ "embed"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"example.com/stocktake.git/internal/kernel"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

//go:embed depot.py
var simpyDepot string

const shops, shopRate = 10, 2.0

var depotScenario = "model: network\nstages:\n- {lead_time: 1, holding_cost: 0.5, level: 20}\n" +
	strings.Repeat("- {supplier: 1, lead_time: 1, demand: 2, demand_model: poisson, holding_cost: 1, backorder_cost: 10, level: 4}\n", shops)

// bareDepot is that network and nothing else, on one heap. It returns the cost.
func bareDepot(horizon float64) float64 {
	const customer, arrival, depot = 0, 1, shops
	rng := rand.New(rand.NewPCG(1, 1))
	var queue kernel.Queue
	var net, clock [shops + 1]float64
	var waiting []int
	var now, cost float64
	move := func(stage int, units float64) {
		rate := max(net[stage], -10*net[stage])
		if stage == depot {
			rate = max(net[stage], 0) / 2
		}
		cost, clock[stage], net[stage] = cost+rate*(now-clock[stage]), now, net[stage]+units
	}
	net[depot] = 20
	for shop := range shops {
		net[shop] = 4
		queue.Push(rng.ExpFloat64()/shopRate, customer, shop, 0)
	}
	for now < horizon {
		e := queue.Pending()[0]
		if now = e.Time; e.Kind() == arrival {
			queue.Pop()
			if move(e.Subject, 1); e.Subject == depot && len(waiting) > 0 {
				queue.Push(now+1, arrival, waiting[0], 0)
				waiting = waiting[:copy(waiting, waiting[1:])]
			}
			continue
		}
		queue.Replace(now+rng.ExpFloat64()/shopRate, customer, e.Subject, 0)
		if move(e.Subject, -1); net[depot] > 0 {
			queue.Push(now+1, arrival, e.Subject, 0)
		} else {
			waiting = append(waiting, e.Subject)
		}
		move(depot, -1)
		queue.Push(now+1, arrival, depot, 0)
	}
	return cost / horizon
}

// raceDepot times a network in which every customer sets off orders through the queue,
// and fails unless all find the exact cost to within about five standard errors.
func raceDepot(ctx context.Context, python string, rounds int) (string, error) {
	const peerHorizon, horizon, runs = 5000, 100_000, 16
	all, err := scenarios.Read("depot", strings.NewReader(depotScenario))
	if err != nil {
		return "", err
	}
	options := validation.Options{Seed: 1, Workers: 1, Replications: runs, Horizon: horizon / runs, Quantities: []string{"total.cost"}}
	var own, bare, peer float64
	for range rounds {
		var customers, seconds, peerCost float64
		if err := runPython(ctx, python, simpyDepot, strconv.Itoa(peerHorizon), &customers, &seconds, &peerCost); err != nil {
			return "", err
		}
		start := time.Now()
		bareCost := bareDepot(horizon)
		bare, peer = max(bare, shops*shopRate*horizon/time.Since(start).Seconds()), max(peer, customers/seconds)
		start = time.Now()
		report, err := validation.Simulate(ctx, all, options)
		if own = max(own, shops*shopRate*horizon/time.Since(start).Seconds()); err != nil {
			return "", err
		}
		row := report.Rows[0]
		if miss := func(cost, time float64) bool { return math.Abs(cost-*row.Analytic) > 80/math.Sqrt(time) }; miss(peerCost, peerHorizon) || miss(bareCost, horizon) || miss(*row.Simulated, horizon) {
			return "", fmt.Errorf("depot: SimPy found %v, and the bare loop %v, for %v", peerCost, bareCost, row)
		}
	}
	return fmt.Sprintf("A depot with ten shops serves %.2f million customers a second: %.2f of a bare loop, and %.0f times SimPy.", own/1e6, own/bare, own/peer), nil
}
