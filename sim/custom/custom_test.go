package custom_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim/custom"
)

func simulator(text string) *custom.Simulator {
	return Must(custom.New(Must(scenarios.Read("test", strings.NewReader(text)))[0]))
}

func TestBadOptionsAreRefused(t *testing.T) {
	_, err := custom.New(Must(scenarios.Load("goyal"))[0])
	Refused(t, err, "not custom")
	for want, o := range map[string]custom.Options{
		"each of [policy.Q]": {},
		"finite number":      {Policy: []float64{math.NaN()}},
		"the horizon":        {Policy: []float64{40}, Horizon: -1},
		"never ends":         {Policy: []float64{0}},
	} {
		_, err := simulator(lotSizing).Simulate(t.Context(), o)
		Refused(t, err, want)
	}
}

func TestAQueueHasItsKnownLength(t *testing.T) {
	results := Must(simulator(`
model: custom
state: {n: 0}
events:
  arrive: {every: exponential(2), do: [n += 1]}
  serve: {every: exponential(1), do: ['n = max(n - 1, 0)']}
`).Simulate(t.Context(), custom.Options{Seed: rand.Uint64()}))
	mean := results[slices.IndexFunc(results, func(r custom.Result) bool { return r.Name == "state.n.mean" })]
	Near(t, mean.Name, mean.Value, 1, 3.5*mean.HalfWidth) // seven standard errors
	if mean.HalfWidth > 0.05 {
		t.Errorf("the half-width is %g", mean.HalfWidth)
	}
}

func TestMovingAnEventChangesNoNumber(t *testing.T) {
	events := []string{
		"  customer: {every: exponential(0.7), do: ['size = 1 + poisson(1)', I -= size, position -= size]}\n",
		"  order: {when: position <= 3, with: {lot: '20 + binomial(4, 0.5) - binomial(4, 0.5)'}, do: [position += lot]}\n",
		"  arrival: {after: order, delay: 'uniform(1, 3)', with: {units: lot}, do: [I += units]}\n",
		"  audit: {every: 'gamma(9, 3)'}\n",
	}
	run := func() []custom.Result {
		s := simulator("model: custom\nstate: {I: 8, position: 8, size: 0}\nevents:\n" + strings.Join(events, "") +
			"costs: {holding: {per: time, amount: 'max(I, 0)'}, audits: {per: audit, amount: 5}}")
		results := Must(s.Simulate(t.Context(), custom.Options{Seed: 7, Replications: 4}))
		slices.SortFunc(results, func(a, b custom.Result) int { return strings.Compare(a.Name, b.Name) })
		return results
	}
	want := run()
	for range 3 {
		events = append(events[1:], events[0])
		if got := run(); !slices.Equal(got, want) {
			t.Errorf("with %s first:\n%v\nwant\n%v", events[0], got, want)
		}
	}
}

func TestTwoDrawsOfOneStatementAreIndependent(t *testing.T) {
	results := Must(simulator(`
model: custom
state: {x: 0}
events: {draw: {every: 1, do: ['x = normal(0, 1) - normal(0, 1)']}}
costs: {square: {per: draw, amount: x^2}}
`).Simulate(t.Context(), custom.Options{Seed: rand.Uint64()}))
	Near(t, "variance", results[0].Value, 2, 0.1)
}
