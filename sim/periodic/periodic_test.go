package periodic_test

import (
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/periodic"
)

func TestBadItemsAreRefused(t *testing.T) {
	customers := sim.System{Demand: sim.Poisson{Mean: 1}, LeadTime: sim.Constant(1), Review: 1, Level: 3}
	history := customers
	history.Demand = sim.FromHistory([]float64{1, 2}, sim.Resample, 1)
	for want, item := range map[string]periodic.Item{
		"demand needs":                {},
		"needs demand from a history": {System: customers, Pack: 2},
		"the pack must be 0 or more":  {System: history, MinOrder: 2, Pack: -2},
	} {
		_, err := periodic.New(item).Simulate(t.Context(), 1, 2)
		Refused(t, err, want)
	}
}

func TestBadShelvesAreRefused(t *testing.T) {
	for want, rule := range map[string]periodic.Rule{
		"review period": {LeadTime: sim.Constant(1)},
		"lead time":     {Review: 1, LeadTime: sim.Uniform{Low: -1, High: 3}},
		"past demand":   {Review: 1, LeadTime: sim.Constant(1)},
	} {
		_, err := periodic.NewShelf(rule, periodic.Start{PastDemand: -1})
		Refused(t, err, want)
	}
}
