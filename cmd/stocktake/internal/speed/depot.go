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
	const depot = shops
	rng := rand.New(rand.NewPCG(1, 1))
	var queue eventHeap
	var net, clock [shops + 1]float64
	var waiting []int
	var now, cost float64
	move := func(stage int, units float64) {
		rate := max(net[stage], -10*net[stage])
		if stage == depot {
			rate = max(net[stage], 0) / 2
		}
		cost += rate * (now - clock[stage])
		clock[stage] = now
		net[stage] += units
	}
	net[depot] = 20
	for shop := range shops {
		net[shop] = 4
		queue.push(event{time: rng.ExpFloat64() / shopRate, stage: shop})
	}
	ship := func(stage int) { queue.push(event{time: now + 1, stage: stage, arrival: true}) }
	for now < horizon {
		e := queue.events[0]
		now = e.time
		if e.arrival {
			queue.dropFirst()
			move(e.stage, 1)
			if e.stage == depot && len(waiting) > 0 {
				ship(waiting[0])
				waiting = waiting[:copy(waiting, waiting[1:])]
			}
			continue
		}
		queue.replaceFirst(event{time: now + rng.ExpFloat64()/shopRate, stage: e.stage})
		move(e.stage, -1)
		if net[depot] > 0 {
			ship(e.stage)
		} else {
			waiting = append(waiting, e.stage)
		}
		move(depot, -1)
		ship(depot)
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
