package validation_test

import (
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func TestConditions(t *testing.T) {
	lots := lotSize + "policy: {solve: best, Q: [1, 9000]}\nranges: {D: [100, 5000]}\n"
	ofX := func(amount, within string) string {
		return "model: custom\nparameters: {D: 2, x: 5}\nevents: {tick: {every: D}}\ncycle: tick\n" +
			"costs: {y: {per: time, amount: '" + amount + "'}}\nranges: {x: " + within + "}\n"
	}
	for _, c := range []struct {
		scenario, quantity, claim string
		want                      validation.Verdict
		phrase                    string
	}{
		{solved, "policy.late_size", "rises_with: A", validation.Agrees, ""},
		{solved, "policy.cycle", "rises_with: D", validation.Differs, "buyer.1.demand = "},
		{solved, "policy.cycle", "falls_with: D", validation.Agrees, ""},
		{ofX("D", "[1, 9]"), "cost.y", "rises_with: x", validation.Differs, "does not move"},
		{ofX("floor(x/7)", "[4, 10]"), "cost.y", "rises_with: x", validation.Agrees, ""},
		{ofX("x - if(x > 5, 2, 0)", "[1.5, 9.5]"), "cost.y", "rises_with: x", validation.Differs, "the quantity at parameter.x = "},
		{ofX("(x - 5.01)^2", "[4.99, 5.005]"), "cost.y", "falls_with: x", validation.Agrees, ""},
		{ofX("(x - 5.01)^2", "[4.99, 5.005]"), "cost.y", "rises_with: x", validation.Differs, ""},
		{ofX("(x - 5.01)^2", "[1, 5.03]"), "cost.y", "falls_with: x", validation.Differs, ""},
		{ofX("x", "[1, 9]"), "cost.y", "rises_with: x, tolerance: 0.02", validation.Agrees, ""},
		{ofX("floor(D/7)", "[1, 9]"), "cost.y", "rises_with: D", validation.Inconclusive, "too little"},
		{equalLots, "policy.batch", "rises_with: n", validation.Agrees, ""},
		{equalLots, "buyer.1.cost", "falls_with: q", validation.Differs, ""},
		{equalLots, "buyer.1.cost", "at_least: sqrt(2*K*D*h)", validation.Agrees, ""},
		{equalLots, "buyer.1.cost", "at_least: 1.1*sqrt(2*K*D*h)", validation.Differs, ""},
		{equalLots, "buyer.1.stock", "at_most: q/2", validation.Agrees, ""},
		{solved, "total.cost", "at_most: {policy.solve: null, policy.late_size: 200}", validation.Agrees, ""},
		{solved, "total.cost", "at_most: {policy.late: 2}", validation.Differs, ""},
		{lots, "policy.Q", "rises_with: D", validation.Agrees, ""},
		{lots, "policy.Q", "rises_with: i", validation.Differs, ""},
		{builtinText("reorder-point"), "average.fill_rate", "rises_with: r", validation.Agrees, ""},
		{builtinText("reorder-point"), "average.fill_rate", "rises_with: L", validation.Differs, ""},
	} {
		text := c.scenario + "claims: [{quantity: " + c.quantity + ", " + c.claim + "}]"
		row := find(t, validate(t, text, validation.Options{Points: 100, WithinRanges: true, Quantities: []string{c.quantity}}), c.quantity)
		if expect(t, row, c.want, c.phrase); row.Condition == "" || row.Repairs != nil {
			t.Errorf("%s: %+v", c.claim, row)
		}
	}
	for claim, want := range map[string]string{
		"rises_with: nothing": "not a number that the scenario gives", "rises_with: A, value: 3": "or else one of", "at_most: {policy.lat: 2}": "unknown key",
	} {
		_, err := scenarios.Read("test", strings.NewReader(solved+"claims: [{quantity: total.cost, "+claim+"}]"))
		Refused(t, err, want)
	}
}
