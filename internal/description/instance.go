package description

import (
	"fmt"
	"strings"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/sealed"
)

// Instance is a model with its numbers.
type Instance struct {
	*Model
	// Terms are the parameters and decisions, in the file's order.
	Terms []Term
	// Values has a number for each of the model's Fixed slots. Those to be found are 0.
	Values []float64
	// BoundsRead are the slots that the decisions' bounds read.
	BoundsRead []int
	// GuessedCounts are the paths whose ranges are whole only because they are called n, m or N.
	GuessedCounts []string
}

// Term is a parameter or a decision: a number, a formula, or to be found.
type Term struct {
	Path     string
	Slot     int
	Decision bool
	// Position is its place in Values, or None if it is a formula.
	Position int
	Formula  *formula.Formula
	// Free marks one that is to be found, from Low to High.
	Free, Whole bool
	Low, High   float64
}

// FreeTerms returns the decisions that are to be found.
func (in *Instance) FreeTerms() (free []Term) {
	for _, t := range in.Terms {
		if t.Free {
			free = append(free, t)
		}
	}
	return free
}

// ValuesUnder returns a copy of Values with a policy filled in. The policy has a
// number for each of [Instance.FreeTerms].
func (in *Instance) ValuesUnder(policy []float64) []float64 { return in.CopyValuesUnder(nil, policy) }

// CopyValuesUnder is ValuesUnder with the memory of a slice that is no longer needed.
func (in *Instance) CopyValuesUnder(room, policy []float64) []float64 {
	values := room[:0]
	values = append(values, in.Values...)
	for i := range in.Terms {
		if t := &in.Terms[i]; t.Free {
			values[t.Position] = policy[0]
			policy = policy[1:]
		}
	}
	return values
}

// String is a text that differs between any two instances that behave differently.
// Stored shards hold a digest of it, so it must not change for a model that it covers.
func (in *Instance) String() string {
	var text strings.Builder
	fmt.Fprintln(&text, in.Scope.Symbols(), in.Values, in.Cycle, in.Until, in.Renews, in.CycleMean)
	for _, t := range in.Terms {
		fmt.Fprintln(&text, t.Free, t.Whole, t.Low, t.High)
	}
	for _, e := range in.Expressions() {
		fmt.Fprintln(&text, e.Key, e.Formula)
	}
	for _, e := range in.Events {
		fmt.Fprintln(&text, e.After)
		for _, s := range e.Do {
			fmt.Fprintln(&text, s.Slot, s.Op)
		}
	}
	for _, f := range in.Flows {
		fmt.Fprintln(&text, f.Event, f.Party)
	}
	return text.String()
}

// Of returns the instance that a scenario holds, or nil if its model is not custom.
func Of(scenario sealed.Carrier[*Instance]) *Instance { return sealed.Open(scenario) }
