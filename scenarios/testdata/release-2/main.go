// This program was written against the second release, 6b6112d. It must go on
// compiling, and printing output.txt, so it is never edited. It uses all that
// Scenario.Custom and Scenario.Parsed hand to a program outside this module.
package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"log"
	"strings"

	"example.com/stocktake.git/scenarios"
)

const steady = `
model: custom
parameters: {D: 100, K: 50, h: 4, unit_cost: 2*h}
policy: {Q: 50}
state: {I: {start: 0, rate: -D}, orders: 0}
events:
  order: {when: I <= 0, do: [I += Q, orders = 1]}
  invoice: {after: order, delay: 0.25, with: {lot: Q}}
cycle: order
require: I >= 0
costs:
  ordering: {per: order, amount: K, party: shop}
  holding: {per: time, amount: h*I}
claims:
  - {quantity: total.cost, formula: '\frac{KD}{Q} + \frac{hQ}{2}'}
`

const random = `
model: custom
parameters: {mean: 2}
state: {busy: 0}
events: {call: {every: exponential(mean), do: [busy = 1 - busy]}}
costs: {work: {per: time, amount: busy}}
`

// options has the fields of a type that this program cannot name.
type options = struct{ Patient, Quiet, Window bool }

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func read(text string) *scenarios.Scenario {
	return must(scenarios.Read("model", strings.NewReader(text)))[0]
}

func run[O ~options, R any](f func(context.Context, []float64, O, *R) error, values []float64) *R {
	outcome := new(R)
	return must(outcome, f(context.Background(), values, O(options{Patient: true}), outcome))
}

func main() {
	ctx := context.Background()
	s := read(steady)
	m := s.Custom()
	fmt.Println(must(scenarios.Load("goyal"))[0].Custom() == nil, m.Random(), m.Check())
	fmt.Println(m.Values, m.Fixed, m.Clock, m.Cycle, m.Until, m.Renews, m.CycleMean, m.BoundsRead, m.Counts())
	for _, t := range m.Terms {
		fmt.Println(t.Path, t.Slot, t.Decision, t.Position, t.Free, t.Whole, t.Low, t.High)
		if t.Formula != nil {
			fmt.Println(m.IsFixed(t.Formula), must(m.Evaluate(t.Formula, m.Values)).X)
		}
	}
	for _, state := range m.Model.States {
		fmt.Println(state.Name, m.Scope.Symbols()[state.Slot].Path, state.Start.Formula, state.Rate.Key)
	}
	for _, e := range m.Events {
		fmt.Println(e.Name, e.When.Key, e.Every.Key, e.Delay.Key, e.After, len(e.With))
		for _, statement := range e.Do {
			fmt.Println(statement.Slot, statement.Op, statement.Value.String())
		}
	}
	for _, f := range m.Flows {
		fmt.Println(f.Kind, f.Name, f.Party, f.Event, f.Amount.String(), f.Amount.Reads(m.States[0].Slot))
	}
	fmt.Println(m.Require[0].String(), len(m.Expressions()))
	// Stored shards hold a digest of this text.
	fmt.Printf("%x\n", sha256.Sum256([]byte(m.String())))

	o := run(m.Run, m.Values)
	fmt.Println(o.Totals[0], o.Totals[m.FlowTotal(1)], o.Totals[m.StateTotal(0)], o.Totals[m.EventTotal(0)])
	fmt.Println(o.Least, o.Peak, o.Error < 1e-9, o.Piece == run(m.Model.Run, m.Values).Piece, o.Transient, o.Period, o.Variances, o.RoughExtremes, o.Fired)
	fmt.Println(m.ClosedTotal(), m.PeakTotal(0), m.LeastTotal(0), m.RateTotal(0))
	for _, moment := range must(m.Trace(ctx, m.Values, 1, 0)) {
		fmt.Println(moment.Time, moment.Event, moment.Before, moment.After)
	}
	fmt.Println(m.CheckRenews(ctx, m.Values, options{Quiet: true}))

	calls := read(random).Custom()
	sampler := must(calls.Sampler(ctx, calls.Values, options{Patient: true}))
	one, _ := sampler.Episode(append(sampler.Pilot, 1, 1, 1, 1))
	fmt.Println(calls.Random(), sampler.Extents, sampler.Guess.Horizon == sampler.Profile().Horizon, len(one), len(sampler.Events))

	f := must(s.Parsed(s.Claims[0]))
	fmt.Println(f, f.String(), f.OverBuyers, f.Root.Op, len(f.Root.Args), f.Root.IsCondition())
	for _, in := range f.Inputs {
		fmt.Println(f.Scope.Symbols()[in.Slot].Name, f.Scope.Symbols()[in.Slot].Path, in.Summed)
	}
	value, steps, err := f.At(0, 0, func(path string) (float64, error) {
		x, _ := s.Input(path)
		return x, nil
	})
	fmt.Println(value.X, value.Bound < 1e-9, steps > 0, err)
}
