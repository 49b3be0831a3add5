package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/simulation"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim/internal/engine"
)

// evaluators gives a formula of x to the tape (per time), to the compiler (per event) and
// to the evaluator with bounds.
type evaluators struct{ *description.Instance }

func evaluatorsOf(text string) evaluators {
	return evaluators{instance(fmt.Sprintf(`parameters: {x0: 0}
state: {x: {start: x0, rate: 0}}
events: {go: {every: 1}}
until: go
costs: {tape: {per: time, amount: '%s'}, compiled: {per: go, amount: '%[1]s'}}`, text))}
}

func (e evaluators) compare(t *testing.T, x float64) (compared bool) {
	t.Helper()
	f := e.Flows[0].Amount.Formula
	want, _, err := f.At(0, 0, func(string) (float64, error) { return x, nil })
	if err != nil || !(want.Bound < 1e-9) || !(math.Abs(want.X) < 1e6) {
		return false // it has no value, or rounding decides it
	}
	var o simulation.Outcome
	if err := engine.Of(e.Model).Evaluate(t.Context(), []float64{x}, simulation.Options{}, &o); err != nil {
		t.Errorf("%s at %v is %v, but: %v", f, x, want.X, err)
		return true
	}
	Near(t, fmt.Sprintf("the tape's %s at %v", f, x), o.Totals[1], want.X, 1e-8)
	Near(t, fmt.Sprintf("the compiled %s at %v", f, x), o.Totals[2], want.X, 1e-8)
	return true
}

var awkwardValues = []float64{-3, -2.5, -1.5, -1, -0.5, -0.3, 0, 0.3, 0.5, 1, 1.5, 2, 2.5, 0.1 + 0.2, 3 * 1.1 / 1.1, -2.5 * 1.1 / 1.1}

func callOf(name, x, y string) string {
	if name == "min" || name == "max" {
		return name + "(" + x + ", " + y + ")"
	}
	return name + "(" + x + ")"
}

func TestTheThreeEvaluatorsAgreeOnEveryFunction(t *testing.T) {
	texts := []string{"x^2", "x^3", "x^(-2)", "x^0", "x^0.5", "x^17", "2^x", "e^x", "1/x", "-x", "x > 0", "x == 1", "if(x, 2, 3)"}
	for _, name := range description.ContinuousFunctions {
		texts = append(texts, callOf(name, "x", "1"))
	}
	for _, text := range texts {
		e, compared := evaluatorsOf(text), 0
		for _, x := range awkwardValues {
			if e.compare(t, x) {
				compared++
			}
		}
		if compared < len(awkwardValues)/2 {
			t.Errorf("%s was compared at only %d values", text, compared)
		}
	}
}

func TestHalvesRoundAwayFromZero(t *testing.T) {
	o := Must(run(t, "state: {x: {start: -2.5, rate: 0}}\nevents: {go: {every: 1}}\ncycle: go\ncosts: {a: {per: time, amount: round(x)}}"))
	Near(t, "round(-2.5)", o.Totals[1], -3, 0)
	o = Must(run(t, "events: {go: {every: 4}}\nuntil: go\ncosts: {a: {per: time, amount: round(t - 2.75)}}"))
	Near(t, "its integral", o.Totals[1], -3*0.25-2-1+0.75, 1e-12)
}

func randomFormula(r Random, depth int) string {
	if depth == 0 {
		return []string{"x", "x", "x", "2", "0.5", "3"}[r.IntN(6)]
	}
	a, b := randomFormula(r, depth-1), randomFormula(r, r.IntN(depth))
	switch r.IntN(5) {
	case 0, 1:
		return callOf(description.ContinuousFunctions[r.IntN(len(description.ContinuousFunctions))], a, b)
	case 2:
		relation := []string{"<", "<=", ">", ">=", "==", "!="}[r.IntN(6)]
		return fmt.Sprintf("if(x %s 1 or not x < 2, %s, %s)", relation, a, b)
	}
	return "(" + a + ")" + []string{"+", "-", "*", "/"}[r.IntN(4)] + "(" + b + ")"
}

func TestTheThreeEvaluatorsAgreeOnRandomFormulas(t *testing.T) {
	seed := rand.Uint64()
	t.Log("seed", seed)
	r := NewRandom(seed)
	for range 150 {
		e := evaluatorsOf(randomFormula(r, 3))
		for range 4 {
			e.compare(t, 6*r.Float64()-3)
		}
	}
}

func TestWhatTheTapeCannotFollowIsRefusedOnReading(t *testing.T) {
	for _, text := range []string{"lambertw(t)", "1 + quantile(t)", "choose(3, t)", "sum(j*t, j, 1, 3)", "if(Γ(t) > 1, 1, 0)"} {
		_, err := scenarios.Read("test", strings.NewReader("model: custom\nevents: {go: {every: 1}}\ncycle: go\ncosts: {c: {per: time, amount: '"+text+"'}}"))
		Refused(t, err, "costs.c.amount", "cannot be followed")
	}
}
