package validation

import (
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
)

// A panic of this module's own is a bug, and must not pass for an infeasible point.
func TestAProbeCatchesNoPanicOfItsOwn(t *testing.T) {
	const bug = "a bug"
	mustPanic := func(name string, f func()) {
		defer func() {
			if recover() != bug {
				t.Errorf("a panic in %s was caught", name)
			}
		}()
		f()
	}

	mustPanic("a trial", func() {
		e := Must(evaluate(t.Context(), Must(scenarios.Builtin("goyal"))[0], Options{}))
		claim := &evaluatedClaim{
			Claim:   scenarios.Claim{Quantity: "total.cost"},
			formula: func(*scenarios.Scenario, lookup) (float64, float64, error) { panic(bug) },
		}
		p := newSearch(t.Context(), e, claim).newProbe(nil)
		_, _ = p.try(t.Context(), p.origin())
	})
	mustPanic("the lookup of a Go function", func() {
		f := Formula(func(value func(string) float64) float64 { return value("total.cost") })
		_, _, _ = f.evaluateInProbe(nil, func(string) (float64, error) { panic(bug) })
	})
}
