package validation_test

import (
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// The cost is the lesser of a and b, and half is a result.
const lesser = `
model: custom
parameters: {a: 1, b: 2, half: a/2}
events: {go: {every: 1}}
cycle: go
costs: {c: {per: go, amount: 'min(a, b)'}}
`

const lesserRanges = "ranges: {a: [1, 9], b: [1, 9]}\n"

func TestAssumptionsConfineEveryPoint(t *testing.T) {
	options := validation.Options{Points: 40}
	expect(t, judgeAll(t, lesser+lesserRanges, options, "quantity: total.cost, formula: a")[0], differs)
	for _, c := range []struct{ top, claim string }{
		{"assume: [a <= b]\n", ""}, {"", ", assume: a < b"}, {"assume: [a > 0]\n", ", assume: [half < b/2]"}, {"assume: 4*a < b\n", ""},
	} {
		row := judgeAll(t, lesser+lesserRanges+c.top, options, "quantity: total.cost, formula: a"+c.claim)[0]
		if expect(t, row, agrees); row.Beyond != nil || row.Search.Feasible != 40 || row.Search.Excluded == 0 || row.Search.Probes == 0 {
			t.Errorf("%+v: %v, %+v", c, row, row.Search)
		}
	}
	row := judgeAll(t, lesser+lesserRanges+"assume: a < 2*b\n", options, "quantity: total.cost, formula: a")[0]
	if expect(t, row, differs); *row.Claimed >= 2**row.Simulated {
		t.Errorf("the counterexample breaks the assumption: %v", row)
	}
}

func TestACaseHasItsOwnAssumptions(t *testing.T) {
	const claims = "claims: [{quantity: total.cost, formula: a}]"
	text := lesser + lesserRanges + "cases:\n  - {name: one, assume: [a < b], " + claims + "}\n  - {name: two, " + claims + "}\n"
	rows := claimRows(validate(t, text, validation.Options{Points: 40}))
	expect(t, rows[0], agrees)
	expect(t, rows[1], differs)
}

func TestNothingIsClaimedOutsideTheAssumptions(t *testing.T) {
	options := validation.Options{Points: 40}
	expect(t, judgeAll(t, lesser+"assume: a > b\n", options, "quantity: total.cost, value: 2")[0], inconclusive, "break the assumption a > b")
	expect(t, judgeAll(t, lesser+"assume: a > b\n", options, "quantity: total.cost, formula: b")[0], inconclusive)
	expect(t, judgeAll(t, lesser+lesserRanges+"assume: a > b\n", options, "quantity: total.cost, formula: b")[0], agrees)
	expect(t, judgeAll(t, lesser+lesserRanges+"assume: b = 2*a\n", options, "quantity: total.cost, formula: a")[0], inconclusive, "meet the assumptions")

	hill := strings.Replace(lesser, "min(a, b)", "a*(2*b - a)", 1) + lesserRanges
	expect(t, judgeAll(t, hill, options, "quantity: total.cost, rises_with: a")[0], differs)
	expect(t, judgeAll(t, hill, options, "quantity: total.cost, rises_with: a, assume: a < b")[0], agrees)
}

func TestAnAssumptionMustBeACondition(t *testing.T) {
	for assume, want := range map[string]string{"a + b": "not a condition", "[a < zz]": "zz", "{a: 1}": "expected a formula"} {
		_, err := scenarios.Read("test", strings.NewReader(lesser+"assume: "+assume))
		Refused(t, err, "test:7: assume", want)
	}
}

func TestAnAssumptionOnEachBuyer(t *testing.T) {
	text := strings.Replace(goyal, "}]", "}, {demand: 500, order_cost: 25, holding_cost: 5}]", 1)
	text = strings.Replace(text, "consignment", "common-cycle", 1) + "symbols: {D: buyer.i.demand}\npolicy: {solve: joint}\n"
	for assume, want := range map[string]validation.Verdict{"D > 400": agrees, "D > 600": inconclusive, "sum(D) > 1400": agrees} {
		expect(t, judgeAll(t, text, validation.Options{WithinRanges: true}, "quantity: total.cost, at_least: 0, assume: "+assume)[0], want)
	}
}

func TestWhereACostFunctionHolds(t *testing.T) {
	const right, onlyAtBest = "K*D/Q + h*Q/2", "K*D/(2*Q) + 3*h*Q/4"
	for _, c := range []struct {
		claim  string
		want   validation.Verdict
		beyond bool
	}{
		{"formula: TC(Q) = " + right, agrees, false},
		{"formula: " + right, agrees, false},
		{"formula: TC(Q) = " + onlyAtBest, differs, false},
		{`formula: 'E\left[TC\left(Q\right)\right] = ` + onlyAtBest + "'", differs, false},
		{"formula: TC(T) = K/(2*T) + 3*h*D*T/4", differs, false},
		{"formula: TC(x) = " + onlyAtBest, differs, false},
		{"formula: " + onlyAtBest + ", holds: everywhere", differs, false},
		{"formula: TC(Q) = " + onlyAtBest + ", holds: at-best", agrees, false},
		{"formula: TC(Q^*) = " + onlyAtBest, agrees, true},
		{"formula: " + onlyAtBest, agrees, true},
		{"at_most: 2*sqrt(2*K*D*h), holds: everywhere", differs, false},
		{"at_least: sqrt(2*K*D*h), holds: everywhere", agrees, false},
	} {
		text := hardCase("cost-only-at-optimum") + "symbols: {T: cycle.length, x: Q}\n"
		row := judgeAll(t, text, validation.Options{Points: 40}, "quantity: total.cost, "+c.claim)[0]
		if row.Verdict != c.want || (row.Beyond != nil) != c.beyond {
			t.Errorf("%s: %v", c.claim, row)
		}
	}
}

func TestADecisionThatTheLeftSideLeavesOutIsFoundAgain(t *testing.T) {
	text := strings.Replace(hardCase("trucks"), " + R*ceil(Q/C)", "", 1)
	row := judgeAll(t, text, validation.Options{Points: 20}, "quantity: total.cost, formula: TC(Q) = K*D/Q + h*b/(h + b)*Q/2")[0]
	if expect(t, row, agrees); len(row.Search.Varied) != 1 {
		t.Error(row.Search.Varied)
	}
}

func TestABuiltInPolicyIsVariedOnlyIfTheFormulaReadsAllOfIt(t *testing.T) {
	text := strings.Replace(goyal, "shipment_cost: 25, ", "", 1) + "policy: {solve: joint, early: 0}\nsymbols: {q: policy.late_size, n: policy.late, " +
		"C: '(400/n + 25)*1000/q + 5*q/2 + 4*q/2*(n*(1 - 1/3.2) - 1 + 2/3.2)'}\n"
	options := validation.Options{Points: 40, WithinRanges: true}
	const overCounts = "min((400/4 + 25)*1000/q + 2.5*q + 2*q*2.375, (400/5 + 25)*1000/q + 2.5*q + 2*q*3.0625)"
	rows := judgeAll(t, text, options,
		"quantity: total.cost, formula: 'TC(q, n) = C'",
		"quantity: total.cost, formula: 'TC(q, n) = C + (n - 5)'",
		"quantity: buyer.1.cost, formula: TC(q) = 25000/q + 5*q/2",
		"quantity: total.cost, formula: 'TC(q) = "+overCounts+"'",
		"quantity: total.cost, formula: '"+overCounts+"', holds: everywhere")
	for i, varied := range []int{2, 2, 1, 0, 0} {
		if len(rows[i].Search.Varied) != varied {
			t.Errorf("%s varied %v", rows[i].Formula, rows[i].Search.Varied)
		}
	}
	expect(t, rows[0], agrees)
	expect(t, rows[1], differs)
	expect(t, rows[2], agrees)
	expect(t, rows[3], inconclusive, "tried only at the solver's policy")
	expect(t, rows[4], inconclusive, "policy.late")
}

func TestAResultOrAListOnTheLeftSideIsVaried(t *testing.T) {
	const lots = `
model: consignment
vendor: {production_rate: 3200, setup_cost: 400, holding_cost: 4}
buyers: [{demand: 1000, order_cost: 25, holding_cost: 5}]
symbols: {n: policy.late, q: policy.late_size, Q: policy.batch, T: policy.cycle, H: 5 + 4*(n*(1 - 1/3.2) - 1 + 2/3.2), S: 400/n + 25}
`
	const solved, given = lots + "policy: {solve: joint, early: 0}\n", lots + "policy: {early: 0, late: 5, late_size: 100}\n"
	const twoSizes = lots + "policy: {solve: joint, early: 2, late: 3}\n"
	const rounds = `
model: geometric
vendor: {production_rate: 3200, setup_cost: 400, shipment_cost: 30, holding_cost: 4}
buyers: [{demand: 500, order_cost: 25, holding_cost: 5}, {demand: 700, order_cost: 35, holding_cost: 6}]
policy: {solve: stackelberg, early: 0, late: [3, 4]}
symbols: {Q: policy.batch, T: policy.cycle}
`
	const cycle = `
model: common-cycle
vendor: {production_rate: 3200, setup_cost: 400, holding_cost: 5}
buyers: [{demand: 500, order_cost: 75, holding_cost: 4}, {demand: 1000, order_cost: 25, holding_cost: 4}]
policy: {solve: joint}
symbols: {d: buyer.i.demand, K: buyer.i.order_cost, n: policy.shipments.i, n_1: policy.shipments.1, S: 400 + sum(n*K),
  H: 5*sum(d^2/n)/3200 + sum(4*d*(1 - d/3200 + d/(n*3200)))}
`
	backlog := strings.Replace(hardCase("trucks"), " + R*ceil(Q/C)", "", 1) + "symbols: {T: cycle.length}\n"
	for _, c := range []struct {
		scenario, claim string
		want            validation.Verdict
	}{
		{solved, "total.cost, formula: 'TC(Q, n) = S*1000*n/Q + H*Q/(2*n)'", agrees},
		{solved, "total.cost, formula: 'TC(Q, n) = S*500*n/Q + 3*H*Q/(4*n)'", differs},
		{solved, "total.cost, formula: TC(T) = S*n/T + H*T*500/n", agrees},
		{solved, "total.cost, formula: TC(T) = H*T*1000/n", differs},
		{solved, "total.cost, formula: H*Q/n, holds: everywhere", differs},
		{solved, "total.cost, formula: TC(q) = H*q, assume: q > 150", differs},
		{solved, "total.cost, formula: 'TC(q) = 1000*S/q + H*q/2 + (q < 150)', assume: q > 150", agrees},
		{solved, "total.cost, formula: TC(Q) = 1903.287 + 0*Q*T, tolerance: 0.001", inconclusive},
		{given, "total.cost, formula: TC(Q) = 525000/Q + 1.725*Q", agrees},
		{given, "total.cost, formula: TC(Q) = 3.825*Q", differs},
		{twoSizes, "total.cost, at_least: TC(Q) = Q/1000", inconclusive}, // a batch does not say how it is split
		{rounds, "vendor.cost, formula: C(Q) = 2*400*1200/Q", differs},
		{rounds, "vendor.cost, formula: C(T) = 2*400/T", differs},
		{rounds, "policy.cycle, formula: T(Q) = Q/1200", agrees},
		{cycle, "total.cost, formula: TC(n) = sqrt(2*S*H)", agrees},
		{cycle, "policy.cycle, formula: T^*(n) = sqrt(2*S/H)", agrees},
		{cycle, "policy.cycle, formula: 'T^*(n) = sqrt(2*S/H)*if(n_1 > 2, 1.03, 1)'", differs},
		{backlog, "total.cost, formula: TC(T) = K/T + h*b/(h + b)*D*T/2", agrees},
		{backlog, "total.cost, formula: TC(T) = 2*K/T", differs},
	} {
		row := judgeAll(t, c.scenario, validation.Options{Points: 20, WithinRanges: true}, "quantity: "+c.claim)[0]
		if row.Verdict != c.want || (len(row.Search.Varied) == 0) != (c.want == inconclusive) {
			t.Errorf("%s: varied %v: %v", c.claim, row.Search.Varied, row)
		}
	}
}

func TestInfeasiblePoliciesDoNotLeaveACostFunctionOpen(t *testing.T) {
	text := hardCase("cost-only-at-optimum") + "require: [Q > 200, Q < 900]\n"
	row := judgeAll(t, text, validation.Options{Points: 40}, "quantity: total.cost, formula: TC(Q) = K*D/Q + h*Q/2")[0]
	if expect(t, row, agrees); row.Search.Feasible != 40 {
		t.Error(row.Search)
	}
}

func TestAGuessedCountIsProbedBetweenTheWholeNumbers(t *testing.T) {
	const claim = "quantity: total.cost, formula: K/floor(m)"
	expect(t, judgeAll(t, hardCase("range-named-m"), validation.Options{}, claim)[0], agrees, "fails at m = 1.5")
	stated := strings.Replace(hardCase("range-named-m"), "[1, 5]", "{whole: [1, 5]}", 1)
	if row := judgeAll(t, stated, validation.Options{}, claim)[0]; row.Beyond != nil {
		t.Error(row)
	}
}

func TestATrendIsBisectedWhereItIsWeakest(t *testing.T) {
	for _, ranges := range []string{"ranges: {a: [1, 9]}\n", lesserRanges} {
		for jump, want := range map[string]validation.Verdict{"0": agrees, "0.001": differs} {
			text := strings.Replace(lesser, "min(a, b)", "a + b - "+jump+"*(a > 4.321)", 1) + ranges
			row := judgeAll(t, text, validation.Options{Points: 50, WithinRanges: true}, "quantity: total.cost, rises_with: a")[0]
			expect(t, row, want)
		}
	}
}

func TestAConstantDoesNotHideTheOtherCosts(t *testing.T) {
	text := strings.Replace(hardCase("purchasing-dominates"), "c: 100", "c: 30", 1)
	rows := judgeAll(t, text, validation.Options{Seed: 1, WithinRanges: true},
		"quantity: total.cost, formula: c*λ", "quantity: total.cost, formula: c*λ + 1.21, tolerance: 0.01")
	expect(t, rows[0], differs)
	expect(t, rows[1], agrees, "says little of them")
}

func TestARepairThatFitsByCoincidenceIsDroppedOrMarked(t *testing.T) {
	text := strings.Replace(hardCase("cost-only-at-optimum"), ", h: [1, 5]", "", 1) // h stays 2
	rows := judgeAll(t, text, validation.Options{Points: 40}, "quantity: policy.Q, formula: sqrt(2*K*D)", "quantity: policy.Q, formula: sqrt(K*D*h)")
	same(t, "repairs", rows[0].Repairs, "sqrt(2*K*D/h)")
	expect(t, rows[1], differs, "perhaps by chance")
}

func TestARepairMustFitFarBetterThanTheClaim(t *testing.T) {
	// Dropping either small term brings the claim within its tolerance, and leaves half of its miss.
	const claim = "quantity: total.cost, formula: a + 0.006*a + 0.007*a, tolerance: 0.01"
	text := strings.Replace(lesser, "min(a, b)", "a", 1) + "ranges: {a: [1, 9]}\n"
	row := judgeAll(t, text, validation.Options{Points: 40}, claim)[0]
	expect(t, row, differs)
	for _, repair := range row.Repairs {
		exact := judgeAll(t, text, validation.Options{Points: 40}, "quantity: total.cost, formula: "+repair+", tolerance: 0.0013")[0]
		expect(t, exact, agrees)
	}
}
