package machine

// A stock that is counted in tenths is 0.30000000000000004 after seven steps down from 1, and then fails x <= 0.3. A
// model with chance comes back to its states by many ways, and each would round differently. So there, a statement's
// result is put on the nearest simple fraction, if only rounding keeps it off that.

import (
	"math"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
)

const (
	// latticeParts is a common denominator of five decimals, and of thirds, sevenths and ninths.
	latticeParts = 63e5
	// latticeRounding is a few roundings, relative to the operands.
	latticeRounding = 1e-15
)

// addsToItself reports a statement whose result carries the rounding of its state's old value.
func addsToItself(s description.Statement) bool {
	isSum := func(n *formula.Node) bool { return n.Op == formula.Add || n.Op == formula.Subtract }
	return s.Op != formula.Constant || (s.Value.Reads(s.Slot) && s.Value.Root.Any(isSum))
}

// onLattice returns the result x of the statement, which is not whole, given the state's old value.
func (s *statement) onLattice(x, old float64) float64 {
	size := math.Abs(x)
	if s.addsToItself {
		size += math.Abs(old)
	}
	fraction := math.RoundToEven(x*latticeParts) / latticeParts
	if math.Abs(fraction-x) <= latticeRounding*size {
		return fraction
	}
	return x
}
