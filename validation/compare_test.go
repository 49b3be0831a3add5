package validation_test

import (
	"math"
	"slices"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func of(report *validation.Report, scenario string) *validation.Report {
	return &validation.Report{Rows: slices.DeleteFunc(slices.Clone(report.Rows), func(r validation.Row) bool { return r.Scenario != scenario })}
}

func TestCompareGoyalsExample(t *testing.T) {
	report := Must(validation.Compare(t.Context(), Must(scenarios.Builtin("goyal")), validation.Options{}))
	for policy, want := range map[string]float64{"lot-for-lot": 2304.89, "consignment": 2034.85, "equal-size": 1903.29, "generalised": 1807.80, "hill": 1792.76} {
		own := of(report, "goyal/"+policy)
		expect(t, find(t, own, "total.cost"), validation.Agrees)
		Near(t, policy, *find(t, own, "total.cost").Simulated, want, 0.005)
		Near(t, "gap", *find(t, own, "gap").Simulated, want-1792.76, 0.01)
		Near(t, "gains", *find(t, own, "vendor.gain").Analytic+*find(t, own, "buyer.1.gain").Analytic, 2304.89-want, 0.01)
	}
	if first := report.Rows[0]; first.Scenario != "goyal/hill" || first.Quantity != "rank" {
		t.Errorf("the first row is %s of %s", first.Quantity, first.Scenario)
	}
}

func TestCompareRanksProfitsFromTheTop(t *testing.T) {
	given := Must(Must(scenarios.Builtin("yu"))[0].With(scenarios.Set("policy.wholesale_price", 900)))
	report := Must(validation.Compare(t.Context(), []*scenarios.Scenario{given}, validation.Options{}))
	Near(t, "rank", *find(t, of(report, "yu/stackelberg"), "rank").Analytic, 1, 0)
	if gain := *find(t, of(report, "yu/stackelberg"), "vendor.gain").Analytic; gain <= 0 {
		t.Errorf("the vendor gains %g at its own optimum", gain)
	}
	_, err := validation.Compare(t.Context(), append(read(goyal+"policy: {solve: joint}"), given), validation.Options{})
	Refused(t, err, "cannot be ranked together")
}

func TestPairedDifferencesAreNarrowAndHonest(t *testing.T) {
	const runs = 200
	all := read(periodic("demand: 10, demand_sd: 4, lead_time: 1", "review: 1, level: 25") + "cases: [{name: a}, {name: b, set: {policy.level: 25.5}}]")
	covered := 0.0
	for seed := range uint64(runs) {
		report := Must(validation.Compare(t.Context(), all, validation.Options{Seed: seed, Replications: 20, Horizon: 200}))
		second := of(report, "test/b")
		gain, cost := find(t, second, "buyer.1.gain"), find(t, second, "total.cost")
		if *gain.HalfWidth > *cost.HalfWidth/3 {
			t.Fatalf("the difference has ±%g, and one cost ±%g", *gain.HalfWidth, *cost.HalfWidth)
		}
		if math.Abs(*gain.Simulated-*gain.Analytic) <= *gain.HalfWidth {
			covered++
		}
	}
	Near(t, "coverage", covered/runs, 0.95, 0.045)
}
