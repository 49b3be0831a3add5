package optimize

import (
	"context"
	"errors"
)

// Decision is what may be chosen, between two bounds that are allowed.
type Decision struct {
	Low, High float64
	Whole     bool
}

// Value is the cost at one point.
type Value struct {
	// Cost is +Inf where the point is infeasible.
	Cost float64
	// Error bounds how far Cost is off.
	Error float64
	// Piece tells apart the regions between which the cost may jump. Within one it
	// is continuous, and smooth but for kinks. It may be the same everywhere.
	Piece uint64
}

// Optimum is the best point found.
type Optimum struct {
	At []float64
	// Errors bound how far each decision is from the true optimum's.
	Errors []float64
	// Value is the cost there. Its Error includes what the true optimum may save.
	Value
	// Unproven reports that the search met its limit of work, or that its starts
	// disagreed, so that a better point may have been missed.
	Unproven bool
}

// Global returns the point of least cost within the bounds, or [ErrInfeasible].
// It calls cost from one goroutine, and reuses the slice that it passes.
func Global(ctx context.Context, decisions []Decision, cost func(at []float64) Value) (Optimum, error) {
	return Optimum{}, errors.New("not written")
}
