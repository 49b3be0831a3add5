package validation_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

const (
	unranged  = goyal + symbols + "policy: {early: 0, late: 1, late_size: 200}\n"
	twoBuyers = `
model: common-cycle
vendor: {production_rate: 3200, setup_cost: 400, holding_cost: 5}
buyers: [{demand: 500, order_cost: 75, holding_cost: 4}, {demand: 1000, order_cost: 25, holding_cost: 4}]
policy: {cycle: 0.4, shipments: [1, 3]}
symbols: {d: buyer.i.demand, n: policy.shipments.i, T: policy.cycle, P: vendor.production_rate}
ranges: {d: [100, 1000], n: [1, 6], T: [0.1, 2]}
`
)

func same(t *testing.T, what string, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s is %q, want %q", what, got, want)
	}
}

func TestAgreementSaysItsScopeAndWhatLiesBeyond(t *testing.T) {
	for _, c := range []struct{ scenario, quantity, formula, beyond, fixed string }{
		{unranged, "buyer.1.cost", "K*D/(n*q) + h*q/2", "policy.late = 2", "buyer.1.order_cost buyer.1.demand policy.late policy.late_size buyer.1.holding_cost"},
		{unranged + "ranges: {D: [100, 3000], q: [10, 1000], h: [5, 5]}\n", "buyer.1.cost", "K*D/q + h*q/2", "", "buyer.1.order_cost buyer.1.holding_cost"},
		{unranged + "ranges: {q: [10, 100]}\n", "buyer.1.stock", "min(q, 200)/2", "policy.late_size = 1000", ""},
		{unranged + "ranges: {q: [10, 100]}\n", "buyer.1.cost.holding", "2.5*q", "buyer.1.holding_cost = 1", ""},
		{twoBuyers, "vendor.stock", "T*sum(d^2/n)/(sum(1)*P)", "buyers = 1", "vendor.production_rate buyers"},
		{twoBuyers, "vendor.stock", "T*sum(d^2/n)/(2*P)", "", "vendor.production_rate buyers"},
	} {
		row := judge(t, c.scenario, c.quantity, "formula: '"+c.formula+"'")
		if expect(t, row, validation.Agrees); row.Beyond.String() != c.beyond || row.Search.Probes == 0 {
			t.Errorf("%s: beyond is %q after %d probes, want %q", c.formula, row.Beyond, row.Search.Probes, c.beyond)
		}
		same(t, "fixed", row.Search.Fixed, strings.Fields(c.fixed)...)
	}
}

func TestAFormulaMayReadOtherResults(t *testing.T) {
	scenario := strings.Replace(unranged, "symbols: {", "symbols: {I: buyer.1.stock, ", 1)
	same(t, "results", judge(t, scenario, "buyer.1.cost", "formula: K*D/q + h*I").Search.Results, "buyer.1.stock")
}

func TestWhatACaseSetsIsNotVaried(t *testing.T) {
	row := find(t, validate(t, equalLots+"cases: [{set: {n: 1}, claims: [{quantity: buyer.1.cost, formula: K*D/(n*q) + h*q/2}]}]", validation.Options{}), "buyer.1.cost")
	if expect(t, row, validation.Agrees); row.Beyond != nil {
		t.Errorf("it was varied to %v", row.Beyond)
	}
	same(t, "fixed", row.Search.Fixed, "policy.late")
	set := Must(read(twoBuyers)[0].With(scenarios.Set("d", 300)))
	Near(t, "ranges left", float64(len(set.Ranges)), 3, 0)
}

const normalBuyer = `
model: order-up-to
buyers: [{demand: 4000, demand_sd: 882, order_cost: 100, holding_cost: 0.2, shortage_cost: 8}]
policy: {review: 0.4, safety_factor: 1}
symbols: {b: buyer.1.shortage_cost, m: buyer.1.demand, s: buyer.1.demand_sd, R: policy.review, k: policy.safety_factor, S: policy.level,
  z1: (m*R - S)/(s*sqrt(R)), z2: (m*R + S)/(s*sqrt(R))}
`

func TestBrokenArithmeticRefutesNothing(t *testing.T) {
	for _, c := range []struct {
		ranges, quantity, formula string
		ifRight                   validation.Verdict
	}{
		// It cancels over a stretch of k about 2 wide, which is under an eighth of this range.
		{"{k: [0, 24]}", "buyer.1.cost.shortage", "b*s*sqrt(R)*(pdf(k) - k*(1 - cdf(k)))/R", agrees},
		// It overflows wherever s is small, which is a whole end of that range.
		{"{k: [0, 3], s: [100, 1500]}", "buyer.1.ready_rate", "1 - ((R - S/m - s^2/(2*m^2))*cdf(z1) + s*sqrt(R)/m*pdf(z1) + s^2/(2*m^2)*exp(2*m*S/s^2)*cdf(-z2))/R", inconclusive},
	} {
		for factor, want := range map[string]validation.Verdict{"1": c.ifRight, "0.9999": validation.Differs} {
			text := normalBuyer + fmt.Sprintf("ranges: %s\nclaims: [{quantity: %s, formula: '%s*(%s)'}]", c.ranges, c.quantity, factor, c.formula)
			row := find(t, validate(t, text, validation.Options{Points: 200, Brief: true}), c.quantity)
			if expect(t, row, want, "neither confirm nor refute"); row.Search.Unreliable == 0 || row.Beyond != nil {
				t.Errorf("%+v, beyond %v", row.Search, row.Beyond)
			}
		}
	}
	expect(t, judge(t, unranged, "buyer.1.cost", "formula: exp(D)/exp(D)*625"), validation.Inconclusive, "overflows")
}

func TestAFormulaMustBeComputableAtItsOwnValuesAndAtEachEnd(t *testing.T) {
	options := validation.Options{Points: 40, WithinRanges: true}
	for lostWhere, want := range map[string]validation.Verdict{
		"a > 8.99": agrees, "a > 7": inconclusive, "b < 1.9": inconclusive, "a == 1 and b == 2": inconclusive,
		"a > 3 and a < 6": inconclusive,
	} {
		claim := "quantity: total.cost, formula: 'min(a, b)*if(" + lostWhere + ", 2 + 1/exp(800), 1)'"
		row := judgeAll(t, lesser+lesserRanges, options, claim)[0]
		if expect(t, row, want); row.Claimed != nil && *row.Claimed != 1 {
			t.Errorf("a value that cannot be computed is shown: %v", row)
		}
	}
}

func TestTwoInfiniteIntegralsKeepWithinTheLimitOfWork(t *testing.T) {
	onlyIfLong(t)
	const claim = "quantity: total.cost, formula: 'integral(pdf(s)*integral(pdf(u - s), u, -inf, inf), s, -inf, inf)'"
	expect(t, judgeAll(t, lesser, validation.Options{WithinRanges: true}, claim)[0], agrees)
}

func TestNothingWrittenIsIgnoredInSilence(t *testing.T) {
	const claim = "claims: [{quantity: buyer.1.stock, formula: q/2}]\n"
	for text, note := range map[string]string{
		unranged + "ranges: {h: [1, 9]}\n" + claim:                                                 "range of h tests nothing",
		unranged + "ranges: {q: [50, 50]}\n" + claim:                                               "varies nothing",
		unranged + "ranges: {q: [5, 50]}\n":                                                        "there is none",
		unranged + "ranges: {q: [5, 9], policy.late_size: [20, 30]}\n" + claim:                     "range under q is not used",
		unranged + "run: {warmup: 3}\n":                                                            "run.warmup is not used",
		goyal + "policy: {early: 0, late: 1, late_size: 2, early_size: 3}":                         "policy.early_size is not used",
		periodic("demand: 5, demand_sd: 0, unmet: lost, backorder_cost: 2", "review: 1, level: 9"): "backorder_cost is not used",
		periodic("demand: 5, demand_sd: 0", "review: 1, level: 9, leader: vendor"):                 "policy.leader is not used",
	} {
		noted(t, validate(t, text, validation.Options{}), note)
	}
	expect(t, judge(t, unranged+"ranges: {D: [1000, 9000]}\n", "buyer.1.stock", "formula: q/2"), validation.Agrees, "Most points were infeasible", "No point with D above 3")
	own := strings.Replace(twoBuyers, "ranges: {", "ranges: {buyer.2.demand: [10, 20], ", 1)
	expect(t, judge(t, own, "policy.batch", "formula: 'T*sum(max(d, 100))'"), validation.Differs)
}

func TestARoundValueBuysNoWholeUnit(t *testing.T) {
	// The fill rate is 0.2492, the cycle service 0.01594, and the cost 742.3.
	low := lone("demand: 100, demand_sd: 30, demand_model: gamma, lead_time: 1, order_cost: 60, holding_cost: 1, shortage_cost: 9", "review: 1, level: 120")
	// The fill rate is 0.99955.
	high := strings.Replace(low, "level: 120", "level: 340", 1)
	for claim, agrees := range map[[3]string]bool{
		{low, "fill_rate", "1"}: false, {low, "fill_rate", "0"}: false, {low, "fill_rate", "0.2"}: true, {low, "fill_rate", "0.3"}: false, {low, "fill_rate", "0.25"}: true,
		{low, "cycle_service", "1"}: false, {low, "cycle_service", "0"}: false, {low, "cycle_service", "0.0"}: false, {low, "cycle_service", "0.02"}: true,
		{low, "cost", "1e3"}: false, {low, "cost", "7e2"}: true, {low, "cost", "742"}: true, {low, "cost.backorder", "0"}: true,
		{high, "fill_rate", "1"}: false, {high, "fill_rate", "1.0"}: false, {high, "fill_rate", "1.00"}: true, {high, "fill_rate", "0.999"}: false, {high, "fill_rate", "0.9995"}: true,
	} {
		row := find(t, validate(t, claim[0]+"claims: [{quantity: buyer.1."+claim[1]+", value: "+claim[2]+"}]", brief), "buyer.1."+claim[1])
		if (row.Verdict != validation.Differs) != agrees || (max(*row.Difference, -*row.Difference) <= *row.Tolerance) != agrees {
			t.Errorf("%s: %v, off by %g of %g", claim[2], row, *row.Difference, *row.Tolerance)
		}
	}
}

// With no lead time and lost sales every period starts afresh, so these formulas
// are right, though the product has no exact value to hold them against.
const lostSales = `
model: order-up-to
buyers: [{demand: 0.1, demand_model: poisson, unmet: lost, order_cost: 2, unit_cost: 2000, holding_cost: 0.5, shortage_cost: 9}]
policy: {review: 1, level: 2}
symbols: {m: buyer.1.demand, A: buyer.1.order_cost, h: buyer.1.holding_cost, b: buyer.1.shortage_cost,
  p0: exp(-m), p1: m*p0, p2: m*p1/2, short: m - 2 + 2*p0 + p1}
`

func TestNoMutantPassesUnreported(t *testing.T) {
	onlyIfLong(t)
	type family struct {
		scenario, quantity, right string // the right formula has a slot for each slip
		slips                     []string
	}
	pinned := map[string]string{lostSales: "set: {policy: {review: 1, level: 2}}, "}
	r, small := NewRandom(7), []string{"0*", "-", "1.03*", "0.97*"}
	unvaried := func(symbol string, home float64) []string {
		return []string{fmt.Sprintf("(%s/%g)^%g*", symbol, home, r.Log(0.2, 2)), fmt.Sprintf("(%s + 1)/%g*", symbol, home+1)}
	}
	for _, f := range []family{
		{lostSales, "buyer.1.cost.order", "%sA*(1 - p0)", append(unvaried("A", 2), small...)},
		{lostSales, "buyer.1.cost.holding", "%sh*(3 - 3*p0 - p1)/m", append(unvaried("m", 0.1), small...)},
		{lostSales, "buyer.1.fill_rate", "1 - %sshort/m", []string{"0*", "-", "1.2*", "0.8*", "m/0.1*"}},
		{normalBuyer + "ranges: {k: [3, 5]}\n", "buyer.1.cost.shortage", "%sb*s*loss(k)/sqrt(R)", slices.Concat(small, unvaried("R", 0.4), unvaried("b", 8))},
		{normalBuyer + "ranges: {k: [3, 5]}\n", "buyer.1.cycle_service", "1 - %scdf(-k)", append(unvaried("s", 882), small...)},
		{unranged, "buyer.1.cost.order", "%sK*D/q", slices.Concat(small, unvaried("n", 1), unvaried("K", 25), unvaried("P", 3200))},
	} {
		t.Run(f.quantity, func(t *testing.T) {
			t.Parallel()
			for _, slip := range append(f.slips, "") {
				formula := fmt.Sprintf(f.right, slip)
				text := f.scenario + "cases: [{" + pinned[f.scenario] + "claims: [{quantity: " + f.quantity + ", formula: '" + formula + "'}]}]"
				row := find(t, validate(t, text, validation.Options{Seed: 1, Points: 50, Quantities: []string{f.quantity}}), f.quantity)
				reported := row.Verdict == validation.Differs || row.Beyond != nil
				if reported != (slip != "") || (slip == "" && row.Verdict != validation.Agrees) {
					t.Errorf("%s: %v", formula, row)
				}
			}
		})
	}
}

func TestTheCurveRunsAlongTheInputThatMatters(t *testing.T) {
	row := find(t, validate(t, equalLots+"claims: [{quantity: buyer.1.cost.order, formula: K*D/(n*q)}]", validation.Options{Curves: true}), "buyer.1.cost.order")
	if c := row.Curve; c.Input != "policy.late" || len(c.Points) != 8 || *c.Marked.Claimed != *row.Claimed || *c.Points[0].Claimed != *c.Points[0].Right {
		t.Errorf("%+v", c)
	}
}
