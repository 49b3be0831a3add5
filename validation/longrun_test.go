package validation_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/validation"
)

func lone(buyer, policy string) string {
	return "model: order-up-to\nbuyers: [{" + buyer + "}]\npolicy: {" + policy + "}\n"
}

func noted(t *testing.T, report *validation.Report, phrase string) {
	t.Helper()
	if !slices.ContainsFunc(report.Notes, func(note string) bool { return strings.Contains(note, phrase) }) {
		t.Errorf("no note has %q: %q", phrase, report.Notes)
	}
}

// covers allows twice the half-width, so that chance alone all but never fails it.
func covers(t *testing.T, row validation.Row, want float64) {
	t.Helper()
	Near(t, row.Quantity, *row.Simulated, want, 2**row.HalfWidth)
}

const thirtyReviews = "demand: 2000, demand_model: poisson, lead_time: 1, order_cost: 30000, holding_cost: 0.03"

func TestALongOrderCycleIsMeasuredWhole(t *testing.T) {
	text := lone(thirtyReviews, "review: 1, reorder_point: 6000, level: 65000")
	row := find(t, validate(t, text+`claims: [{quantity: total.cost, formula: "30000/30 + 0.03*(65000 - 2000*(1 + 15))"}]`, validation.Options{}), "total.cost")
	expect(t, row, validation.Agrees)
	covers(t, row, 1990)

	report := Must(validation.Compare(t.Context(), read(text+"cases: [{name: N30}, {name: N32, set: {policy.level: 69000}}, {name: N34, set: {policy.level: 73000}}]"), validation.Options{}))
	for rank, name := range []string{"N32", "N30", "N34"} {
		Near(t, "rank of "+name, *find(t, of(report, "test/"+name), "rank").Analytic, float64(rank+1), 0)
		covers(t, find(t, of(report, "test/"+name), "total.cost"), []float64{1987.5, 1990, 1992.353}[rank])
	}
	exact := lone("demand: 100, demand_model: poisson, lead_time: 1, order_cost: 4000, holding_cost: 0.1, backorder_cost: 2", "review: 1, reorder_point: 100, level: 2950")
	covers(t, find(t, validate(t, exact, validation.Options{Replications: 32}), "total.cost"), 279.205)
}

func TestSteadyDemandWithAReorderPointIsExact(t *testing.T) {
	text := lone("demand: 10, demand_sd: 0, lead_time: 2, order_cost: 70, holding_cost: 1", "review: 1, reorder_point: 25, level: 90")
	Close(t, "cost", *find(t, validate(t, text, validation.Options{}), "total.cost").Simulated, 70.0/7+90-20-35, 1e-9)
}

func tightVendor(capacity, level float64) string {
	return lone("demand: 5, demand_model: poisson, lead_time: 1, order_cost: 1, holding_cost: 1", fmt.Sprintf("review: 1, level: 16, vendor_safety_factor: %v", (level-5)/math.Sqrt(5))) +
		fmt.Sprintf("vendor: {production_rate: %g, setup_cost: 1, holding_cost: 1, shortage_cost: 100}\n", capacity)
}

func TestSlowSystemsGetTheWarmupThatTheyNeed(t *testing.T) {
	report := validate(t, tightVendor(5.02, 60), validation.Options{Replications: 200})
	covers(t, find(t, report, "vendor.stock"), 32.367)
	covers(t, find(t, report, "vendor.cost.shortage"), 3.426)
	lost := lone("demand: 100, demand_sd: 5, demand_model: gamma, lead_time: 10, unmet: lost, order_cost: 20, holding_cost: 1, shortage_cost: 2", "review: 1, level: 1000")
	Near(t, "cycle service", *find(t, validate(t, lost, validation.Options{Replications: 200}), "buyer.1.cycle_service").Simulated, 0.0592, 0.002)
}

func TestAnUnsettledRunNeitherConfirmsNorRefutes(t *testing.T) {
	claims := "claims: [{quantity: vendor.stock, value: 32.4}, {quantity: vendor.stock, value: 34.2}, {quantity: vendor.stock, value: 1e5}]"
	for name, run := range map[string]struct {
		text    string
		options validation.Options
	}{
		"a warm-up too short": {tightVendor(5.02, 60), validation.Options{Warmup: new(42.0), Replications: 100}},
		"an endless drift":    {tightVendor(5, 1e5), validation.Options{Replications: 16, Horizon: 20_000}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			report := validate(t, run.text+claims, run.options)
			for _, row := range report.Rows {
				if row.Quantity == "vendor.stock" {
					expect(t, row, validation.Inconclusive)
				}
			}
			expect(t, find(t, report, "buyer.1.stock"), validation.Agrees)
			noted(t, report, "has not settled")
		})
	}
}

func TestOrderServiceStandsBesideCycleService(t *testing.T) {
	report := validate(t, lone("demand: 5, demand_model: poisson, lead_time: 2, order_cost: 0, holding_cost: 1", "review: 1, reorder_point: 12, level: 62"), validation.Options{Replications: 32, Brief: true})
	for quantity, want := range map[string]float64{"buyer.1.cycle_service": 0.948, "buyer.1.order_service": 0.523} {
		row := find(t, report, quantity)
		Near(t, quantity, *row.Analytic, want, 0.001)
		covers(t, row, *row.Analytic)
	}
}

func TestANegativeFillRateComesWithAWarning(t *testing.T) {
	for sd, warned := range map[string]bool{"2": true, "0.2": false} {
		row := find(t, validate(t, lone("demand: 1, order_cost: 0, holding_cost: 1, demand_sd: "+sd, "review: 1, level: 0.5"), validation.Options{Replications: 4}), "buyer.1.fill_rate")
		if strings.Contains(row.Warning, "Normal demand does not fit") != warned {
			t.Errorf("with a spread of %s, the warning is %q", sd, row.Warning)
		}
	}
}
