package quantity

import (
	"math"

	"example.com/stocktake.git/internal/montecarlo"
)

// Value is a number that one side may not have.
type Value struct {
	X     float64
	Known bool
}

// Known is the value that a side has.
func Known(x float64) Value { return Value{X: x, Known: true} }

// KnownIf is Known if a side applies, and otherwise no value.
func KnownIf(applies bool, x float64) Value {
	if !applies {
		return Value{}
	}
	return Known(x)
}

// Role says where a quantity is shown.
type Role uint8

// The roles.
const (
	Detail    Role = iota // in full tables
	Headline              // in brief ones too
	OnRequest             // only where it is named
)

const (
	// Resolution is the share of a Scale below which a deterministic value is
	// judged absolutely.
	Resolution = 1e-3
	// RareScale is the share of demand's spread that serves as the Scale of a backlog or a
	// stock, which may be nearly 0.
	RareScale = 0.1
)

// Quantity is one named result.
type Quantity struct {
	Name                            string
	Role                            Role
	Exact, Approximation, Simulated Value
	// Scale is the size of what surrounds the value, and so of what can be resolved.
	Scale float64
	// Share marks a service level or another share, which lies from 0 to 1.
	Share bool
	// SolverError bounds how far Exact is from the value at the true optimum.
	// SearchError is the same where the optimum was found by simulation, and so
	// is a doubt that a longer search would shrink.
	SolverError, SearchError float64
	// CoarseError is a SolverError that is too large to be granted as a tolerance.
	CoarseError float64
	// MinorParts is the size of a sampled sum without its largest part of each sign, such as the
	// costs beside purchasing. It is 0 if there are none.
	MinorParts float64
	// Void says why the number can decide no claim, if that is so.
	Void string
	// Warning says why the number may mislead.
	Warning string
	// Metric says how a random run measures it, and Estimate what that found.
	Metric   *montecarlo.Metric
	Estimate *montecarlo.Estimate

	wanted bool // something has named it
}

// Truth returns the exact value where there is one, and otherwise the simulated.
func (q *Quantity) Truth() Value {
	if q.Exact.Known {
		return q.Exact
	}
	return q.Simulated
}

// largestSolverError is relative to a value or its scale. It is a tenth of the smallest
// mistake that a verdict must catch, 0.1%.
const largestSolverError = 1e-4

// ClassifyError makes a SolverError a CoarseError if it is too large.
func (q *Quantity) ClassifyError() {
	if q.SolverError > largestSolverError*max(math.Abs(q.Truth().X), q.Scale) {
		q.CoarseError = q.SolverError
		q.SolverError = 0
	}
}

// DistanceIn returns how far the quantity's exact value is from that in another case.
func (q *Quantity) DistanceIn(other *Case) float64 {
	there := other.Named(q.Name)
	if there == nil || !q.Exact.Known || !there.Exact.Known {
		return 0
	}
	return math.Abs(there.Exact.X - q.Exact.X)
}
