package network_test

import (
	"fmt"
	"testing"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/multistage"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/network"
)

func depot(shops int) *network.Model {
	level := 2 * float64(shops)
	n := network.Network{Stages: []network.Stage{
		{Supplier: network.Outside, LeadTime: sim.Constant(1), Point: level, Level: level},
	}}
	for range shops {
		shop := network.Stage{Demand: sim.Poisson{Mean: 2}, LeadTime: sim.Constant(1), Point: 4, Level: 4}
		n.Stages = append(n.Stages, shop)
	}
	return Must(network.New(n, false))
}

func BenchmarkStages(b *testing.B) {
	const customers = 2e6
	for _, shops := range []int{10, 100, 1000, 10_000} {
		b.Run(fmt.Sprint(shops), func(b *testing.B) {
			model := depot(shops)
			run := montecarlo.Run{Horizon: customers / 2 / float64(shops), Workers: 1}
			for b.Loop() {
				Must(model.Replicate(b.Context(), run, 0, 1))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/customers, "ns/customer")
		})
	}
}

func TestMemoryDoesNotGrowWithTheHorizon(t *testing.T) {
	allocations := func(horizon float64) float64 {
		run := montecarlo.Run{Horizon: horizon, Workers: 1}
		return testing.AllocsPerRun(1, func() { Must(depot(10).Replicate(t.Context(), run, 0, 1)) })
	}
	if short, long := allocations(100), allocations(5000); long > short+10 {
		t.Errorf("%v allocations, and %v in a longer run", short, long)
	}
}

// Steady demand of 2 takes lots of 6 from a supplier who gets 4 at a time, 1 after
// ordering. Each order of 6 makes it order 8 and 4 in turn.
func TestAShortSupplierShipsWhatItHas(t *testing.T) {
	model := Must(network.New(network.Network{Stages: []network.Stage{
		{Supplier: network.Outside, LeadTime: sim.Constant(1), Point: -1, Quantity: 4, Opening: new(0.0)},
		{Demand: sim.Normal{Mean: 2}, LeadTime: sim.Constant(0), Point: 0, Quantity: 6},
	}}, false))
	totals := Must(model.Replicate(t.Context(), montecarlo.Run{Warmup: 12.5, Horizon: 6, Workers: 1}, 0, 1))[0]
	// The supplier has 0 and 2 in turn, so 10 of 12 units wait for 1. Without stock,
	// the shop is short for 1 of every 6, by 1 on average.
	Near(t, "units short", totals[multistage.Total(0, multistage.Short)], 10, 1e-6)
	Near(t, "supplier's backlog", totals[multistage.Total(0, multistage.BacklogTime)], 10, 1e-6)
	Near(t, "shop's backlog", totals[multistage.Total(1, multistage.BacklogTime)], 1, 1e-6)
}
