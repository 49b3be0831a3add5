package main

import (
	"context"
	_ "embed"
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

//go:embed model.py
var simpyModel string

const replications = 64

// job is one model, for stocktake and for a bare loop.
type job struct {
	name, unit string
	perReview  float64 // units of work in a review, or in a cycle
	reviews    int
	scenario   string
	bare       func(reviews int) service
}

func randomJob(demand string) string {
	return "{model: order-up-to, policy: {review: 1, level: 165}, buyers: [{demand: 100, " + demand +
		", lead_time: 0.5, order_cost: 10, holding_cost: 1, shortage_cost: 5}]}"
}

func jobs() []job {
	return []job{
		{"poisson", "customers", mean, 640_000, randomJob("demand_model: poisson"), barePoisson},
		{"normal", "reviews", 1, 3_200_000, randomJob("demand_sd: 10"), bareNormal},
		{"gamma", "reviews", 1, 1_920_000, randomJob("demand_model: gamma, demand_sd: 10"), bareGamma},
		{"replay", "shipments", earlyLots + lateLots, 128_000, fmt.Sprintf(
			"{model: consignment, policy: {early: %d, late: %d, early_size: %g, late_size: %[3]g}, "+
				"vendor: {production_rate: %g, setup_cost: 1, holding_cost: 1}, buyers: [{demand: %g, order_cost: 1, holding_cost: 1}]}",
			earlyLots, lateLots, lotSize, productionRate, steadyDemand), bareReplay},
	}
}

// simulate takes the path that the command takes, with every measure and check.
func (j job) simulate(ctx context.Context, reviews, workers int) (service, error) {
	all, err := scenarios.Read(j.name, strings.NewReader(j.scenario))
	if err != nil {
		return service{}, err
	}
	options := validation.Options{Seed: 1, Workers: workers, Replications: replications, Horizon: float64(reviews) / replications}
	if all[0].Vendor != nil {
		options.Horizon = float64(reviews) // a cycle takes one unit of time
	}
	report, err := validation.Simulate(ctx, all, options)
	if err != nil {
		return service{}, err
	}
	s := service{fill: 1, cycle: 1}
	for _, row := range report.Rows {
		switch row.Quantity {
		case "buyer.1.fill_rate":
			s.fill = *row.Simulated
		case "buyer.1.cycle_service":
			s.cycle = *row.Simulated
		case "buyer.1.stock", "vendor.stock":
			s.stock += *row.Simulated
		}
	}
	return s, nil
}

// runSimPy returns the customers served in a second, by SimPy's own clock.
func runSimPy(ctx context.Context, python string, reviews int) (float64, service, error) {
	var customers, seconds float64
	var s service
	err := runPython(ctx, python, simpyModel, strconv.Itoa(reviews), &customers, &seconds, &s.fill, &s.cycle, &s.stock)
	return customers / seconds, s, err
}

// runPython runs a peer, and reads the numbers that it prints.
func runPython(ctx context.Context, python, program, argument string, results ...*float64) error {
	output, err := exec.CommandContext(ctx, python, "-c", program, argument).CombinedOutput()
	if err != nil {
		return fmt.Errorf("a peer did not run (on Debian, install python3-simpy3 and python3-scipy): %w\n%s", err, output)
	}
	words := strings.NewReader(string(output))
	for i := 0; err == nil && i < len(results); i++ {
		_, err = fmt.Fscan(words, results[i])
	}
	return err
}
