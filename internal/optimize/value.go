package optimize

// Every comparison of two costs in [Global] uses one of two tolerances. A value's
// uncertainty is how far it may be off, and decides what the search may claim. Its
// resolution is the least saving that is worth more work, and decides when it stops.

import "math"

const (
	// costRounding is the least relative error that a cost is taken to have, whatever it
	// states: a few units in the last place.
	costRounding = 1e-15
	// clearMargin is the uncertainties by which a cost must leave a chord, or top its
	// neighbours, for that to count. Errors alone can account for two.
	clearMargin = 4

	// minResolution, relative to the cost, is clear of rounding.
	minResolution = clearMargin * costRounding
	// maxHeededError, relative to the cost, is the most of a stated error that the
	// resolution includes. A cautious error should widen the bounds, not blunt the answer.
	maxHeededError = 1e-13
	// flatResolutions is the rise, in resolutions, below which a bracket counts as flat. It is
	// above the rise of the shortest step that [profile.parabolicStep] takes, so that step ends it.
	flatResolutions = 8
)

// Value is the cost at one point.
type Value struct {
	// Cost is +Inf where the point is infeasible. NaN counts as +Inf.
	Cost float64
	// Error bounds how far Cost is off. A few units in the last place are assumed anyway.
	Error float64
	// Piece tells apart the regions between which the cost may jump. Within one it
	// is continuous, and smooth but for kinks. It may be the same everywhere.
	Piece uint64
	// Work is what the call took, in steps of a simulation. It may be 0.
	Work int
}

var infeasible = Value{Cost: math.Inf(1)}

func (v Value) feasible() bool { return v.Cost < math.Inf(1) }

// uncertainty is the error of the cost that every stated bound allows for.
func (v Value) uncertainty() float64 {
	if !v.feasible() {
		return 0
	}
	return max(v.Error, costRounding*math.Abs(v.Cost))
}

// resolution is the least saving that is worth a search.
func (v Value) resolution() float64 {
	return minResolution*math.Abs(v.Cost) + min(v.Error, maxHeededError*math.Abs(v.Cost))
}

// flatTolerance is the most that a search which has converged on v may have left unsaved.
func (v Value) flatTolerance() float64 { return flatResolutions * v.resolution() }

// mayMatch reports whether v may truly cost no more than other.
func (v Value) mayMatch(other Value) bool {
	return v.Cost <= other.Cost+other.uncertainty()+v.uncertainty()
}

// methodDisagreement, relative to the cost, is by how much one method must beat another, beyond
// both errors, to show that the other missed the minimum.
const methodDisagreement = 1e-9

// clearlyBeats reports whether v is lower than other by more than any method leaves unsaved.
func (v Value) clearlyBeats(other Value) bool {
	return v.Cost < other.Cost-other.uncertainty()-v.uncertainty()-methodDisagreement*math.Abs(v.Cost)
}
