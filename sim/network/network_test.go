package network_test

import (
	"math"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/network"
)

func depotAndShop() network.Network {
	return network.Network{Stages: []network.Stage{
		{Supplier: network.Outside, LeadTime: sim.Constant(1), Point: 5, Level: 5},
		{Supplier: 0, LeadTime: sim.Constant(1), Demand: sim.Poisson{Mean: 1}, Point: 3, Level: 3},
	}}
}

func TestBadNetworksAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(depot, shop *network.Stage){
		"stage 1: its suppliers form a loop": func(depot, _ *network.Stage) { depot.Supplier = 1 },
		"stage 2: its supplier is neither":   func(_, shop *network.Stage) { shop.Supplier = 2 },
		"stage 1: the lead time":             func(depot, _ *network.Stage) { depot.LeadTime = nil },
		"stage 2: demand needs":              func(_, shop *network.Stage) { shop.Demand = sim.Poisson{} },
		"stage 1: this stage has no demand":  func(_, shop *network.Stage) { shop.Demand = nil },
		"stage 2: under continuous review":   func(_, shop *network.Stage) { shop.Demand = sim.Normal{Mean: 1} },
		"must be 0 or more":                  func(_, shop *network.Stage) { shop.Review = -1 },
		"must be finite":                     func(_, shop *network.Stage) { shop.Opening = new(math.NaN()) },
		"may not exceed the level":           func(_, shop *network.Stage) { shop.Point = 4 },
		"needs a review interval":            func(_, shop *network.Stage) { shop.PeriodEnd = true },
	} {
		n := depotAndShop()
		spoil(&n.Stages[0], &n.Stages[1])
		_, err := network.New(n).Simulate(t.Context(), 1, 2)
		Refused(t, err, want)
		_, err = network.New(n).Trace(t.Context(), 1, 0)
		Refused(t, err, want)
	}
	_, err := network.Simulator{}.Simulate(t.Context(), 1, 2)
	Refused(t, err, "needs a stage")
	_, err = network.New(depotAndShop()).Simulate(t.Context(), 1, 1)
	Refused(t, err, "replications")
}

// Steady demand of 2 takes the stock from 6 to 4 in every review interval.
func TestPeriodEndMeasuresTheClosingStock(t *testing.T) {
	for periodEnd, want := range map[bool]float64{false: 5, true: 4} {
		shop := network.Stage{
			Supplier: network.Outside, LeadTime: sim.Constant(0), Demand: sim.Normal{Mean: 2},
			Review: 1, PeriodEnd: periodEnd, Point: 6, Level: 6,
		}
		measures := Must(network.New(network.Network{Stages: []network.Stage{shop}}).Simulate(t.Context(), 1, 2))
		Near(t, "stock", measures[0].Stock.Value, want, 1e-9)
	}
}
