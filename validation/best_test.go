package validation_test

import (
	"fmt"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

var brief = validation.Options{Replications: 2, Horizon: 10}

func TestTextbookOptimaAgree(t *testing.T) {
	const symbols = "symbols: {D: buyer.1.demand, s: buyer.1.demand_sd, K: buyer.1.order_cost, h: buyer.1.holding_cost, p: buyer.1.backorder_cost, R: policy.review}\n"
	for _, c := range []struct {
		text, ranges string
		claims       [][2]string
	}{
		{
			lone("demand: 50, demand_sd: 8, accounting: period-end, order_cost: 0, holding_cost: 0.18, backorder_cost: 0.7", "solve: best, review: 1"),
			"{h: [0.01, 10], p: [0.01, 10], s: [1, 20]}",
			[][2]string{{"policy.level", "D + s*quantile(p/(p + h))"}, {"total.cost", "(p + h)*s*pdf(quantile(p/(p + h)))"}, {"buyer.1.cycle_service", "p/(p + h)"}},
		},
		{
			lone("demand: 1300, demand_sd: 0, order_cost: 8, holding_cost: 0.225, backorder_cost: 5", "solve: best"),
			"{h: [0.01, 10], p: [0.01, 10], K: [1, 1000]}",
			[][2]string{{"policy.review", "sqrt(2*K*(h + p)/(D*h*p))"}, {"policy.level", "D*R*p/(p + h)"}, {"buyer.1.cost.order", "sqrt(K*D*h*p/(h + p)/2)"}},
		},
	} {
		for _, claim := range c.claims {
			for factor, wrong := range map[string]bool{"1": false, "1.0001": true} {
				text := c.text + symbols + fmt.Sprintf("ranges: %s\nclaims: [{quantity: %s, formula: %q}]", c.ranges, claim[0], factor+"*("+claim[1]+")")
				options := brief
				options.Points = 30
				if row := find(t, validate(t, text, options), claim[0]); (row.Search.Failed > 0) != wrong {
					t.Errorf("%s times %s: %v", factor, claim[1], row)
				}
			}
		}
	}
}

func TestExactOptimumIsGlobal(t *testing.T) {
	for text, atMost := range map[string]float64{
		lone("demand: 0.5, demand_model: poisson, order_cost: 3, holding_cost: 1, shortage_cost: 1000", "solve: buyer"):                                                                       4.4349,
		lone("demand: 100, demand_sd: 20, demand_model: gamma, lead_time: 1, order_cost: 600, holding_cost: 1, shortage_cost: 0.1, backorder_cost: 2", "solve: buyer"):                        291.65,
		lone("demand: 100, demand_sd: 20, demand_model: gamma, lead_time: 1, order_cost: 600, holding_cost: 1, shortage_cost: 0.1, backorder_cost: 2", "solve: buyer, min_safety_factor: -8"): 291.65,
	} {
		if cost := *find(t, validate(t, text, brief), "exact_optimum.cost").Analytic; cost > atMost {
			t.Errorf("%g is above %g:\n%s", cost, atMost, text)
		}
	}
}

// Demand is all but never below 19, so many reorder points cost the same.
func TestAnEquallyGoodDecisionAgrees(t *testing.T) {
	text := lone("demand: 75, demand_model: poisson, accounting: period-end, order_cost: 64, holding_cost: 1, backorder_cost: 9", "solve: best, review: 1, reorder_point: best")
	for claim, want := range map[string]validation.Verdict{
		"policy.reorder_point, value: 67": validation.Agrees, "policy.reorder_point, value: 70": validation.Agrees, "policy.reorder_point, value: 20": validation.Differs,
		"policy.level, value: 86": validation.Agrees, "policy.level, value: 87": validation.Differs,
	} {
		report := validate(t, text+"claims: [{quantity: "+claim+"}]", brief)
		for _, row := range report.Rows {
			if row.Claimed != nil {
				expect(t, row, want)
			}
		}
	}
}

func TestTheSimulatedOptimumUnderLostSales(t *testing.T) {
	for lead, want := range map[int][2]float64{1: {12, 4.16280}, 2: {16, 4.63864}, 4: {25, 5.19777}} {
		text := lone(fmt.Sprintf("demand: 5, demand_model: poisson, lead_time: %d, unmet: lost, accounting: period-end, order_cost: 0, holding_cost: 1, shortage_cost: 4", lead), "solve: best, review: 1")
		report := validate(t, text+fmt.Sprintf("claims: [{quantity: policy.level, value: %g}]", want[0]+3), validation.Options{Precision: 0.005})
		Near(t, "level", *find(t, report, "policy.level").Analytic, want[0], 0)
		expect(t, find(t, report, "policy.level"), validation.Differs)
		covers(t, find(t, report, "total.cost"), want[1])
	}
}

func TestCompareFindsTheBestUnderARandomLeadTime(t *testing.T) {
	text := lone("demand: 100, demand_sd: 5, demand_model: gamma, lead_time: {discrete: {1: 4, 6: 1}}, order_cost: 60, holding_cost: 1, shortage_cost: 50", "solve: buyer")
	report := Must(validation.Compare(t.Context(), read(text), validation.Options{Precision: 0.01}))
	if best := find(t, report, "total.cost"); best.Scenario != "test/best" || *best.Simulated > 357.7 {
		t.Errorf("%s wins: %v", best.Scenario, best)
	}
}

// A lead time that varies by a hair has no exact cost, so the simulation is
// searched. Its twin with a fixed lead time says what the result is worth.
func TestTheSimulatedSearchAgainstTheExactOne(t *testing.T) {
	r := NewRandom(1)
	for i := range 6 {
		demand := []string{"demand: 20, demand_sd: 8, demand_model: gamma", "demand: 3, demand_model: poisson"}[i%2]
		policy := []string{"review: 1", "review: 1, reorder_point: best", "", "review: 1, min_fill_rate: 0.98", "min_fill_rate: 0.95", "level: 12"}[i]
		lead := r.Log(0.3, 3)
		text := lone(fmt.Sprintf("%s, lead_time: %g, order_cost: %g, holding_cost: 1, backorder_cost: %g", demand, lead, r.Log(10, 60), r.Log(1, 10)), "solve: best, "+policy)
		t.Run(policy, func(t *testing.T) {
			t.Parallel()
			fixed := read(text)[0]
			simulate := func(s *scenarios.Scenario, options validation.Options) *validation.Report {
				return Must(validation.Simulate(t.Context(), []*scenarios.Scenario{s}, options))
			}
			varied := Must(fixed.With(scenarios.Setting{Key: "buyer.1.lead_time", Value: fmt.Sprintf("{uniform: [%g, %g]}", lead, lead+1e-9)}))
			found := simulate(varied, validation.Options{Precision: 0.01})
			settings := []scenarios.Setting{{Key: "policy", Value: "{}"}}
			for _, row := range found.Rows {
				if row.Quantity == "policy.review" || row.Quantity == "policy.level" || row.Quantity == "policy.reorder_point" {
					settings = append(settings, scenarios.Set(row.Quantity, *row.Analytic))
				}
			}
			best, got := simulate(fixed, brief), simulate(Must(fixed.With(settings...)), brief)
			least, gap := *find(t, best, "total.cost").Analytic, *find(t, found, "optimum.gap").Analytic
			if loss := *find(t, got, "total.cost").Analytic - least; loss < -1e-6*least || loss > 2*gap+1e-4*least || gap > 0.1*least {
				t.Errorf("%v loses %g of %g, and was said to lose at most %g\n%s", settings, loss, least, gap, text)
			}
			if fill := *find(t, got, "buyer.1.fill_rate").Analytic; fill < fixed.Goal.MinFillRate {
				t.Errorf("the fill rate is only %g", fill)
			}
		})
	}
}

func TestBestSaysWhyThereIsNoOptimum(t *testing.T) {
	for _, unmet := range []string{"backorder", "lost"} {
		for costs, key := range map[string]string{
			"order_cost: 5, holding_cost: 0, shortage_cost: 1": "holding_cost", "order_cost: 5, holding_cost: 1": "shortage_cost", "order_cost: 0, holding_cost: 1, shortage_cost: 9": "order_cost",
		} {
			_, err := validation.Simulate(t.Context(), read(lone("demand: 10, demand_sd: 2, demand_model: gamma, unmet: "+unmet+", "+costs, "solve: best")), brief)
			Refused(t, err, key, "no optimum")
		}
	}
}
