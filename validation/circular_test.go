package validation_test

import (
	"math"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/validation"
)

// With no cost at the vendor, the best batch Q is the EOQ, and the buyer's stock-time x is Q²/2D.
const eoq = `
model: consignment
vendor: {production_rate: 1e6, setup_cost: 0, holding_cost: 0}
buyers: [{demand: 1300, order_cost: 8, holding_cost: 0.225}]
policy: {solve: joint, early: 0, late: 1}
symbols: {K: buyer.1.order_cost, D: buyer.1.demand, h: buyer.1.holding_cost, Q: policy.batch, n: policy.late,
  C: buyer.1.cost, x: buyer.1.stock_time, I: buyer.1.stock, EOQ: sqrt(2*K*D/h), twice: 2*Q, ξ: x/Q^2}
ranges: {D: [100, 3000]}
`

const circular = "would hold for a wrong value"

func judgeLightly(t *testing.T, scenario, quantity, claim string) validation.Row {
	t.Helper()
	text := scenario + "claims: [{quantity: " + quantity + ", " + claim + "}]"
	options := validation.Options{Seed: 1, Points: 8, Quantities: []string{quantity}, WithinRanges: true}
	return find(t, validate(t, text, options), quantity)
}

func TestACircularClaimIsInconclusive(t *testing.T) {
	for quantity, claims := range map[string][]string{
		"policy.batch": {
			"formula: Q",
			"formula: Q*1",
			"formula: sqrt(Q^2)",
			"formula: twice/2",
			"formula: exp(log(Q))",
			"formula: (Q + 1e6) - 1e6",
			"formula: Q*x/x",
			"formula: sqrt(x/ξ)",
			"formula: Q*n",
			"formula: Q*x/(2*I^2/D)", // true of every batch
			"formula: Q^2/(2*I)",
			"formula: Q*C/(K*D/Q + h*Q/2)",
			"formula: 'max(Q, 1)'",
			"formula: 'max(Q, EOQ)'",
			"formula: 'min(Q, EOQ)'",
			"formula: 'if(D < 3000, EOQ, Q)'",
			"formula: Q + 1e-12*(7 - Q)",
			"formula: 1.01*Q, tolerance: 0.05",
			"formula: Q, approximate: true",
			"formula: Q, erratum: wrong",
			"at_most: Q",
			"at_most: 2*Q",
			"at_least: Q - 1",
		},
		"policy.late": {"formula: n", "formula: round(n)"},
		"buyer.1.cost": {
			"formula: C",
			"formula: C*2*I/Q",
			"formula: C*Q/EOQ", // true only of the best batch, but of any cost
		},
	} {
		for _, claim := range claims {
			t.Run(claim, func(t *testing.T) {
				expect(t, judgeLightly(t, eoq, quantity, claim), validation.Inconclusive, circular)
			})
		}
	}
}

func TestASoundClaimMayReadItsOwnQuantity(t *testing.T) {
	for claim, want := range map[string]validation.Verdict{
		"formula: EOQ*Q/Q":                         validation.Agrees,
		"formula: EOQ + 0*Q, tolerance: 2":         validation.Agrees,
		"formula: 2*K*D/(h*Q)":                     validation.Agrees,
		"formula: (Q + 2*K*D/(h*Q))/2":             validation.Agrees,
		"formula: 0.99*Q + 0.01*EOQ":               validation.Agrees,
		"formula: sqrt(K/(h*ξ))":                   validation.Agrees,
		"formula: sqrt(K/(h*ξ)), tolerance: 0.15":  validation.Agrees,
		"formula: 2.1*K*D/(h*Q), tolerance: 0.15":  validation.Agrees,
		"at_most: 100*K*D/(h*Q)":                   validation.Agrees,
		"at_most: 2*sqrt(K/(h*ξ))":                 validation.Agrees,
		"formula: K*D/(h*Q)":                       validation.Differs,
		"formula: sqrt(K/(2*h*ξ))":                 validation.Differs,
		"formula: 2*Q":                             validation.Differs,
		"formula: Q*D/1300":                        validation.Differs,
		"at_most: Q/2":                             validation.Differs,
		"formula: sqrt(K/(2*h*ξ)), erratum: the 2": validation.Erratum,
	} {
		t.Run(claim, func(t *testing.T) { expect(t, judgeLightly(t, eoq, "policy.batch", claim), want) })
	}
}

func TestNoRepairIsCircular(t *testing.T) {
	row := judgeLightly(t, eoq, "policy.batch", "formula: 2*Q")
	same(t, "repairs", row.Repairs, "2*I") // and not Q
}

func TestASampledQuantityMustCancel(t *testing.T) {
	scenario := periodic("demand: 1, demand_model: poisson, unmet: lost", "review: 1, level: 1") +
		"symbols: {m: buyer.1.demand, I: buyer.1.stock}\n"
	judge := func(formula string) validation.Row {
		return judgeLightly(t, scenario, "buyer.1.stock", "formula: "+formula)
	}
	expect(t, judge("I"), validation.Inconclusive, "only a random estimate")
	expect(t, judge("I*(1 - exp(-m))/(m*I)"), validation.Agrees)
	expect(t, judge("I*exp(-m)/I"), validation.Differs)
}

func TestAGoFunctionMayReadItsOwnQuantity(t *testing.T) {
	check := func(f validation.Formula) validation.Row {
		options := validation.Options{Points: 8, WithinRanges: true}
		return Must(validation.Check(t.Context(), read(eoq)[0], "policy.batch", f, options))
	}
	expect(t, check(func(value func(string) float64) float64 {
		return math.Exp(math.Log(value("policy.batch")))
	}), validation.Inconclusive, circular)
	expect(t, check(func(value func(string) float64) float64 {
		return 2 * 8 * value("buyer.1.demand") / (0.225 * value("policy.batch"))
	}), validation.Agrees)
}
