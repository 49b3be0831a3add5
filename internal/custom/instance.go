package custom

import (
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/formula"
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

// IsFixed reports whether a formula reads only parameters and decisions.
func (m *Model) IsFixed(f *formula.Formula) bool {
	return !slices.ContainsFunc(f.Inputs, func(in formula.Input) bool { return !slices.Contains(m.Fixed, in.Slot) })
}

// Evaluate returns the value of a formula that is fixed.
func (m *Model) Evaluate(f *formula.Formula, values []float64) (formula.Number, error) {
	x, _, err := f.At(0, 0, func(path string) (float64, error) {
		return values[slices.IndexFunc(m.Fixed, func(slot int) bool { return m.Scope.Symbols()[slot].Path == path })], nil
	})
	return x, err
}

// String is a text that differs between any two instances that behave differently.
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
