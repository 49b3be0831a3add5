package engine_test

import (
	"math"
	"reflect"
	"strings"
	"sync"
	"testing"

	"example.com/stocktake.git/internal/simulation"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim/internal/engine"
)

func TestExpectationsAgainstCalculus(t *testing.T) {
	for _, c := range []struct {
		draw, amount string
		want         float64
	}{
		{"uniform(1, 3)", "1/x", math.Log(3) / 2},
		{"uniform(0, 1)", "floor(7*x)", 3},
		{"normal(2, 3)", "x^2", 13},
		{"normal(0, 1)", "max(x, 0)", 1 / math.Sqrt(2*math.Pi)},
		{"exponential(2)", "max(x - 3, 0)", 2 * math.Exp(-1.5)},
		{"gamma(1, 2)", "x^2", 5},
		{"lognormal(2, 3)", "x^2", 13},
		{"beta(0.5, 0.5)", "x^2", 0.375},
		{"poisson(40)", "x^2", 1640},
		{"binomial(10, 0.3)", "x == 0", math.Pow(0.7, 10)},
		{"max(uniform(0, 1), uniform(0, 1))", "x", 2.0 / 3},
		{"poisson(exponential(1))", "x == 0", 0.5},
	} {
		o, err := run(t, "state: {x: 0}\nevents: {go: {after: start, delay: 1, do: ['x = "+c.draw+"']}}\nuntil: go\n"+
			"costs: {c: {per: go, amount: '"+c.amount+"'}}")
		if err != nil || o.Error > 1e-8 {
			t.Errorf("%+v: error %g, %v", c, o.Error, err)
			continue
		}
		Close(t, c.amount+" of "+c.draw, o.Totals[1], c.want, o.Error)
	}
}

// Under k = 0 the old p is overwritten before it matters, and under k = 1 it is paid for.
const leftOver = `parameters: {k: 0}
state: {p: 0}
events:
  go: {every: 1}
  draw: {after: go, delay: 0.5, do: ['p = uniform(0, 1)']}
cycle: go
renews: true
costs: {old: {per: go, amount: k*p}, new: {per: draw, amount: p}}`

func TestEvaluatingAPolicyChangesNothingInOtherGoroutines(t *testing.T) {
	e := engine.Of(instance(leftOver).Model)
	var first simulation.Outcome
	if err := e.Evaluate(t.Context(), []float64{0}, simulation.Options{}, &first); err != nil || !first.Carried[0] {
		t.Fatal(first, err)
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			err := e.Evaluate(t.Context(), []float64{1}, simulation.Options{}, new(simulation.Outcome))
			Refused(t, err, "the cycles do not start alike: p is")
			var again simulation.Outcome
			err = e.Evaluate(t.Context(), []float64{0}, simulation.Options{}, &again)
			if err != nil || !reflect.DeepEqual(again, first) {
				t.Errorf("%v: it gave %+v, and at first %+v", err, again, first)
			}
		})
	}
	group.Wait()
}

func TestALeftOverStateThatMattersOnlySometimesIsRefused(t *testing.T) {
	for _, amount := range []string{"max(p - 0.9, 0)", "p < 0.001", "p > 0.6 and p < 0.65"} {
		text := strings.Replace(leftOver, "k*p", "'"+amount+"'", 1)
		_, err := run(t, text)
		Refused(t, err, "the cycles do not start alike: p is")
		in := instance(text)
		err = engine.Of(in.Model).CheckRenews(t.Context(), in.Values, simulation.Options{})
		Refused(t, err, "the cycles do not start alike: p is")
	}
}
