package validation_test

import (
	"fmt"
	"reflect"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func periodic(buyer, policy string) string {
	return "model: order-up-to\nbuyers: [{order_cost: 10, holding_cost: 1, shortage_cost: 4, " + buyer + "}]\npolicy: {" + policy + "}\n"
}

func TestKnownFaultsOfInventorySimulators(t *testing.T) {
	for name, text := range map[string]string{
		"no lead time":           periodic("demand: 10, demand_sd: 3", "review: 1, safety_factor: 1.5"),
		"L = 3 R in floats":      periodic("demand: 50, demand_model: poisson, lead_time: 0.3, accounting: period-end, backorder_cost: 3", "review: 0.1, level: 27"),
		"L = 25 R":               periodic("demand: 10, demand_sd: 1, demand_model: gamma, lead_time: 25", "review: 1, safety_factor: 2"),
		"negative opening stock": periodic("demand: 10, demand_sd: 3, lead_time: 2, opening_stock: -500", "review: 1, safety_factor: 2"),
		"opening stock too high": periodic("demand: 10, demand_model: poisson, opening_stock: 900", "review: 1, level: 17"),
		"slow demand":            periodic("demand: 0.1, demand_model: poisson, lead_time: 1", "review: 1, level: 2"),
		"no spread":              periodic("demand: 10, demand_sd: 0, lead_time: 0.3", "review: 0.1, level: 3.5"),
		"no spread, no slack":    periodic("demand: 10, demand_sd: 0, demand_model: gamma, lead_time: 0.3", "review: 0.1, level: 4"),
		"a spread of 1e-8":       periodic("demand: 1e9, demand_sd: 10, demand_model: gamma, lead_time: 0.5", "review: 1, safety_factor: 2"),
		"spread above the mean":  periodic("demand: 10, demand_sd: 15, lead_time: 0.5", "review: 1, safety_factor: 2"),
		"lumpy gamma":            periodic("demand: 10, demand_sd: 15, demand_model: gamma", "review: 1, safety_factor: 6"),
		"a negative level":       periodic("demand: 3, demand_model: poisson, backorder_cost: 1", "review: 1, level: -2"),
		"a reorder point":        periodic("demand: 5, demand_model: poisson, customer_sizes: {1: 1, 4: 1}, lead_time: 1.5, unit_cost: 2", "review: 1, level: 40, reorder_point: 22"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			report := validate(t, text, validation.Options{Seed: 1})
			settled(t, report, text)
			expect(t, find(t, report, "buyer.1.fill_rate"), validation.Agrees)
		})
	}
}

func TestShortRunsNeitherAgreeNorDiffer(t *testing.T) {
	for _, buyer := range []string{"demand: 10, demand_sd: 8", "demand: 0.05, demand_model: poisson", "demand: 5, demand_model: poisson", "demand: 10, demand_sd: 20, demand_model: gamma"} {
		all := read(periodic(buyer+", lead_time: 2", "review: 1, safety_factor: 2.5"))
		for seed := range uint64(300) {
			report := Must(validation.Validate(t.Context(), all, validation.Options{Seed: seed, Replications: 2 + int(seed%20), Horizon: 10.5}))
			if report.Count(validation.Differs) > 0 {
				t.Fatalf("%s, seed %d: %v", buyer, seed, report.Rows)
			}
			expect(t, find(t, report, "buyer.1.fill_rate"), validation.Inconclusive)
		}
	}
}

// Demand this noisy often sums to less than nothing, and its exact fill rate is far below 0.
func TestARunThatSawNoDemandRefutesNothing(t *testing.T) {
	for seed := range uint64(20) {
		report := validate(t, periodic("demand: 100, demand_sd: 1e4, lead_time: 0.5", "review: 1, level: 200"), validation.Options{Seed: seed, Replications: 4, Horizon: 1})
		expect(t, find(t, report, "buyer.1.fill_rate"), validation.Inconclusive)
	}
}

func TestNoShortageSeenIsNoCertainty(t *testing.T) {
	report := validate(t, periodic("demand: 10, demand_sd: 2", "review: 1, safety_factor: 6"), validation.Options{Replications: 10, Horizon: 100})
	for _, quantity := range []string{"buyer.1.fill_rate", "buyer.1.cycle_service", "buyer.1.ready_rate", "buyer.1.backlog", "buyer.1.cost.shortage"} {
		if row := find(t, report, quantity); *row.HalfWidth <= 0 {
			t.Errorf("an interval of no width: %v", row)
		}
	}
	Close(t, "the rule of three", *find(t, report, "buyer.1.cycle_service").HalfWidth, 3.0/1000, 0.01)
}

func TestARunStopsAtItsPrecision(t *testing.T) {
	for _, precision := range []float64{0.005, 0.001} {
		row := find(t, validate(t, periodic("demand: 10, demand_sd: 4", "review: 1, safety_factor: 1"), validation.Options{Precision: precision, Quantities: []string{"total.cost"}}), "total.cost")
		if reached := *row.HalfWidth / *row.Simulated; reached > precision || reached < precision/3 {
			t.Errorf("asked for %g, and got %g", precision, reached)
		}
	}
}

func TestAWarmupTooShortCannotRefute(t *testing.T) {
	text := periodic("demand: 10, demand_sd: 1, lead_time: 20", "review: 1, safety_factor: 1")
	expect(t, find(t, validate(t, text, validation.Options{Warmup: new(0.0), Horizon: 30, Replications: 200}), "buyer.1.stock"), validation.Inconclusive)
}

func TestWorkersNeverChangeAResult(t *testing.T) {
	all := append(Must(scenarios.Builtin("kim-jeong-formulas")), Must(scenarios.Builtin("bylka-formulas"))...)
	run := func(workers int) *validation.Report {
		return Must(validation.Validate(t.Context(), all, validation.Options{Seed: 5, Workers: workers, Points: 100, Precision: 0.01}))
	}
	if !reflect.DeepEqual(run(1), run(5)) {
		t.Error("the reports differ")
	}
}

func TestVendorsOfTable1(t *testing.T) {
	all := Must(scenarios.Builtin("kim-jeong-tables"))
	for i, want := range []float64{632, 868} {
		row := find(t, Must(validation.Simulate(t.Context(), all[i:i+1], validation.Options{Quantities: []string{"vendor.cost"}})), "vendor.cost")
		Close(t, "simulated cost", *row.Simulated, want, 0.006)
		expect(t, row, validation.Approximate)
	}
}

// With no lead time and lost sales, every period starts from the level: a newsvendor.
func TestLostSalesAgainstTheNewsvendor(t *testing.T) {
	text := periodic("demand: 1, demand_model: poisson, unmet: lost", "review: 1, level: 1") + `claims:
  - {quantity: buyer.1.fill_rate, formula: 1 - exp(-1)}
  - {quantity: buyer.1.cycle_service, formula: 2*exp(-1)}
  - {quantity: buyer.1.stock, formula: 1 - exp(-1)}
  - {quantity: buyer.1.ready_rate, formula: 0.62}`
	report := validate(t, text, validation.Options{})
	for _, quantity := range []string{"buyer.1.fill_rate", "buyer.1.cycle_service", "buyer.1.stock"} {
		expect(t, find(t, report, quantity), validation.Agrees)
	}
	expect(t, find(t, report, "buyer.1.ready_rate"), validation.Differs)
}

func TestBargainingIsPlayedOutAsItIsSolved(t *testing.T) {
	r := NewRandom(1)
	for range 1000 {
		text := fmt.Sprintf("model: bargaining\npolicy: {buyer_own_cost: 100, buyer_other_cost: %d, vendor_own_cost: 50, vendor_other_cost: %d, offer_step: %g, leader: %s, information: %s, vendor_cycle_feasible: %t}",
			r.Between(100, 130), r.Between(50, 80), []float64{1, 0.1, 2.5}[r.IntN(3)], []string{"buyer", "vendor"}[r.IntN(2)], []string{"complete", "incomplete"}[r.IntN(2)], r.IntN(2) == 0)
		settled(t, validate(t, text, validation.Options{}), text)
	}
}

func TestBargainingOnAScenario(t *testing.T) {
	text := periodic("demand: 100, demand_sd: 20, lead_time: 0.1", "solve: bargain, offer_step: 0.01") + "vendor: {production_rate: 300, setup_cost: 80, holding_cost: 0.5, shortage_cost: 4}"
	value := func(quantity string, settings ...scenarios.Setting) float64 {
		s := Must(read(text)[0].With(settings...))
		return *Must(validation.Simulate(t.Context(), []*scenarios.Scenario{s}, validation.Options{Replications: 2, Quantities: []string{quantity}})).Rows[0].Analytic
	}
	solve := func(who string) scenarios.Setting { return scenarios.Setting{Key: "policy.solve", Value: who} }
	winner := []string{"buyer", "vendor"}[int(value("bargain.vendor_cycle"))]
	Close(t, "the agreed cycle", value("policy.review"), value("policy.review", solve(winner)), 1e-12)
	Close(t, "the payment cancels", value("bargain.buyer_cost")+value("bargain.vendor_cost"), value("approximation.total.cost"), 1e-12)
	if joint := value("approximation.total.cost", solve("joint")); joint >= value("approximation.total.cost") {
		t.Errorf("the joint cycle costs %g, no less than the bargain", joint)
	}
	Near(t, "case 2", value("bargain.vendor_cycle", scenarios.Set("policy.min_safety_factor", 3)), 0, 0)
}
