package formula_test

import (
	"testing"

	"example.com/stocktake.git/internal/formula"
)

func TestOnlyAPerBuyerPathGetsANumber(t *testing.T) {
	for path, want := range map[string]string{
		"buyer.i.demand":  "buyer.12.demand",
		"stages.i":        "stages.12",
		"policy.lots.i":   "policy.lots.12",
		"policy.i.i":      "policy.i.12",
		"buyer.i.lot.i":   "buyer.12.lot.i",
		"parameter.i":     "parameter.i",
		"state.i.mean":    "state.i.mean",
		"buyer.1.in":      "buyer.1.in",
		"buyer.ii.demand": "buyer.ii.demand",
		"i":               "i",
		"":                "",
	} {
		if got := formula.ForBuyer(path, 12); got != want {
			t.Errorf("ForBuyer(%q, 12) = %q, want %q", path, got, want)
		}
		if got := formula.PerBuyer(path); got != (want != path) {
			t.Errorf("PerBuyer(%q) = %t", path, got)
		}
	}
}
