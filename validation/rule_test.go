package validation_test

import (
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// The best rule is (6, 40), and costs 35.021555 (Zheng and Federgruen, 1991).
const anyRule = `model: custom
parameters: {μ: 10, K: 64, h: 1, p: 9}
policy: {solve: best, q: {whole: [0, 60], at: day}}
state: {I: 0, d: 0}
events:
  day: {every: 1, do: ['d = poisson(μ)', I += q - d]}
costs:
  all: {per: day, amount: 'K*(q > 0) + h*max(I, 0) + p*max(-I, 0)'}
`

func ruleClaim(formula string) string { return "quantity: policy.q, formula: '" + formula + "'" }

func TestARuleIsJudgedByFollowingIt(t *testing.T) {
	model := strings.Replace(anyRule, "[0, 60]", "[0, 70 - I]", 1)
	rows := judgeAll(t, model, asAsked,
		ruleClaim("if(I <= 6, 40 - I, 0)"),
		ruleClaim("if(I <= 6 or I > 50, 40 - I + 0*d, 0)"), // it differs only where it never gets
		ruleClaim("if(I <= 8, 40 - I, 0)"),
		ruleClaim("if(I <= 8, 40 - I, 0)")+", tolerance: 0.02",
		ruleClaim("if(I <= 6, 40.5 - I, 0)"),
		ruleClaim("if(I <= 6, 90 - I, 0)"),
		"quantity: policy.q, value: 0",
	)
	expect(t, rows[0], agrees, "makes total.cost 35.02156, and no rule within the bounds does better")
	expect(t, rows[1], agrees)
	expect(t, rows[2], differs, "With I = 8 it chooses q = 32, and q = 0 is better by")
	if witnessOf(t, rows[2], "state.I") != 8 || witnessOf(t, rows[2], "policy.q") != 0 {
		t.Error(rows[2].Witness)
	}
	Close(t, "the regret", *rows[2].Regret, *rows[2].Claimed-35.021555, 1e-5)
	expect(t, rows[3], agrees)
	expect(t, rows[4], differs, "40.5, which is not a whole number")
	expect(t, rows[5], differs, "is better")
	expect(t, rows[6], differs, "it drifts")
}

func TestABoundThatBindsRefutesNoRule(t *testing.T) {
	model := strings.Replace(anyRule, "[0, 60]", "[0, 30 - I]", 1)
	report := validate(t, model+"claims: [{"+ruleClaim("if(I <= 6, 40 - I, 0)")+"}]", asAsked)
	expect(t, claimRows(report)[0], inconclusive, "outside the bounds")
	if !hasNote(report, "chooses its upper bound") {
		t.Error(report.Notes)
	}
}

func TestARuleIsTriedAcrossTheRanges(t *testing.T) {
	// With no fixed cost the newsvendor's level is best. For a demand of 0 to 9 that is its share p/(p + h).
	const model = `model: custom
parameters: {p: 4.5}
policy: {solve: best, q: {whole: [0, 15], at: day}}
state: {I: 0}
events: {day: {every: 1, do: ['I += q - floor(uniform(0, 10))']}}
costs: {all: {per: day, amount: 'max(I, 0) + p*max(-I, 0)'}}
ranges: {p: [0.5, 20]}
`
	rows := judgeAll(t, model, asAsked, ruleClaim("max(ceil(10*p/(p + 1)) - 1 - I, 0)"), ruleClaim("max(8 - I, 0)"))
	expect(t, rows[0], agrees)
	expect(t, rows[1], differs, "parameter.p")
}

func TestEquallyGoodRulesAllAgree(t *testing.T) {
	// Levels of 4 and 5 cost the same, but hold different stocks.
	const model = `model: custom
policy: {solve: best, q: {whole: [0, 15], at: day}}
state: {I: 0}
events: {day: {every: 1, do: ['I += q - floor(uniform(0, 10))']}}
costs: {held: {per: day, amount: 'max(I, 0)'}, short: {per: day, amount: 'max(-I, 0)'}}
`
	rows := judgeAll(t, model, asAsked, ruleClaim("max(4 - I, 0)"), ruleClaim("max(5 - I, 0)"),
		"quantity: cost.held, value: 1.500", "quantity: total.cost, value: 2.600")
	expect(t, rows[0], agrees)
	expect(t, rows[1], agrees)
	expect(t, rows[2], inconclusive, "several rules are equally good")
	expect(t, rows[3], differs)
}

func TestAModelThatCanHaveNoRuleIsRefused(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"poisson(μ)", "normal(μ, 2)", "policy.q: a rule can be found only if the model's states can be counted"},
		{"at: day", "at: week", "week"},
		{"solve: best, ", "", "needs solve: best"},
		{"{whole: [0, 60], at: day}", "{at: day}", "expected {whole: [low, high], at: EVENT}"},
		{"costs:", "require: [I >= 0, q < 5]\ncosts:", "no rule within the bounds can be run"},
		{"costs:", "claims: [{quantity: policy.q, at_most: 3}]\ncosts:", "is a rule, and has no one value"},
	} {
		all, err := scenarios.Read("test", strings.NewReader(strings.Replace(anyRule, c.old, c.new, 1)))
		if err == nil {
			_, err = validation.Validate(t.Context(), all, validation.Options{})
		}
		Refused(t, err, c.want)
	}
}

// Near a load of 1 a queue forgets its start slowly. The values are those of the birth and death process.
func TestTheBestAdmissionToABusyQueueIsAThreshold(t *testing.T) {
	onlyIfLong(t)
	const model = `model: custom
policy: {solve: best, admit: {whole: [0, 1], at: come}}
state: {n: 0}
events: {come: {every: exponential(1), do: [n += admit]}, serve: {rate: n > 0, do: [n -= 1]}}
costs: {waiting: {per: time, amount: n}}
revenues: {fees: {per: come, amount: 20000*admit}}
`
	// With a threshold N the profit is 20000 N/(N + 1) − N/2, which is greatest at 199.
	rows := judgeAll(t, model, asAsked, "quantity: total.profit, formula: 20000*199/200 - 199/2",
		"quantity: policy.admit, formula: n < 199", "quantity: policy.admit, formula: n < 198")
	expect(t, rows[0], agrees)
	expect(t, rows[1], agrees)
	expect(t, rows[2], differs, "With n = 198 it chooses admit = 0, and admit = 1 is better")
}

func TestARuleThatMayNotBeTheBestDecidesNothing(t *testing.T) {
	const trap = `model: custom
policy: {solve: best, q: {whole: [0, 1], at: day}}
state: {m: 0}
events: {day: {every: 1, do: ['m = max(m, q*binomial(1, 1e-13))']}}
costs: {all: {per: day, amount: 'if(m == 1, 10, 2 - q)'}}
`
	for _, row := range judgeAll(t, trap, asAsked, "quantity: total.cost, value: 2.000", "quantity: state.m.mean, value: 0") {
		if row.Verdict == differs {
			t.Error(row)
		}
	}
}
