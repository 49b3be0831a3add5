package validation

// A claim's value is uncertain because its formula rounds, and because the results that it reads have errors of their
// own. Those errors are propagated to first order: each result is moved by its error in turn, and the changes in the
// formula are added up.
//
// A small error is granted as extra tolerance. A large one never is: it widens the interval of the comparison, so it
// can prevent a refutation, but cannot bring about an agreement.

import (
	"context"
	"hash/crc32"
	"math"
	"strings"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// uncertainty bounds the error of a claim's value, by its source. Each part is in the quantity's own unit.
type uncertainty struct {
	// rounding is the formula's floating-point error, where that is small enough to be granted as tolerance.
	rounding float64
	// cancellation is the same error where it is too large for that. It is infinite after an overflow.
	cancellation float64
	// solver comes from a deterministic optimiser's error, and is granted as tolerance.
	solver float64
	// search comes from an optimum that was found by simulation. A longer search would shrink it.
	search float64
	// coarse comes from a solution too imprecise for its error to be granted, or from another case's search and
	// sampling. A longer run of this scenario would not shrink it.
	coarse float64
	// separateTies reports that the coarse errors only span some separate optima, at each of which the claim has failed.
	separateTies bool
}

// granted is the part that is added to the tolerance.
func (u uncertainty) granted() float64 { return u.solver + u.rounding }

const (
	// maxGrantedRounding is the largest relative miss that a formula's own rounding can turn into agreement.
	maxGrantedRounding = 1e-6
	// roundingMargin multiplies a rounding error, because a bound on it holds only to first order, and an estimate of
	// it rests on a few samples.
	roundingMargin = 2
)

// setRounding classifies the bound on the floating-point error of x, which is a formula's value for q.
func (u *uncertainty) setRounding(bound, x float64, q *quantity.Quantity) {
	bound *= roundingMargin
	smallBesideValue := numeric.Finite(bound) && bound <= maxGrantedRounding*math.Abs(x)
	// No error is small beside 0, so there the quantity's scale stands in.
	smallBesideScale := q.Truth().Known && q.Truth().X == 0 && bound <= maxGrantedRounding*q.Scale
	if smallBesideValue || smallBesideScale {
		u.rounding, u.cancellation = bound, 0
	} else {
		u.rounding, u.cancellation = 0, bound
	}
}

// propagatedUncertainty returns how far the errors of what a formula read may have moved it.
func (e *evaluation) propagatedUncertainty(ctx context.Context, c *evaluatedClaim) uncertainty {
	var u uncertainty
	for _, path := range c.read {
		position, _ := e.Find(ctx, path) // the formula has read it
		q := &e.Quantities[position]
		u.solver += e.propagate(ctx, c, path, q.SolverError)
		u.search += e.propagate(ctx, c, path, q.SearchError)
		u.coarse += e.propagate(ctx, c, path, q.CoarseError)
	}
	return u
}

// propagate returns how far a formula moves when the value at one path moves by step. Of the two directions it takes
// the smaller change, because an optimum may sit on a jump of the formula, and the jump is no error.
func (e *evaluation) propagate(ctx context.Context, c *evaluatedClaim, movedPath string, step float64) float64 {
	if step == 0 {
		return 0
	}
	value := e.lookupFor(ctx, c)
	least := math.Inf(1)
	for _, shift := range []float64{step, -step} {
		moved, _, err := c.formula(e.Scenario, func(path string) (float64, error) {
			x, err := value(path)
			if path == movedPath {
				x += shift
			}
			return x, err
		})
		if err == nil && numeric.Finite(moved-c.value) {
			least = min(least, math.Abs(moved-c.value))
		}
	}
	if !numeric.Finite(least) {
		return 0
	}
	return least
}

// The relative steps at which a Go function's rounding is sampled. They are large enough to change the low digits of
// every intermediate result, and so small that true curvature, which goes with their square, stays far below
// exactTolerance.
const (
	firstRoundingStep  = 1e-9
	roundingStepLimit  = 3e-8
	roundingStepGrowth = 1.5
	// Each input moves by its own multiple of the step, up to this one, so that ratios of inputs change too.
	roundingStepMultiples = 16
)

// estimateRounding finds how much of a small miss is a Go function's own rounding, as when it subtracts nearly equal
// terms. Over a tiny step in its inputs a formula is linear, so a second difference is rounding alone.
func estimateRounding(s *scenarios.Scenario, c *evaluatedClaim, value lookup, truth float64) float64 {
	limit := maxGrantedRounding * math.Abs(truth)
	if miss := math.Abs(c.value - truth); math.IsNaN(miss) || miss > limit {
		return 0
	}
	change := func(step float64) float64 {
		x, _, err := c.formula(s, perturbed(value, step))
		if err != nil {
			return math.NaN()
		}
		return x - c.value
	}
	rounding := 0.0
	for step := firstRoundingStep; step < roundingStepLimit; step *= roundingStepGrowth {
		// The steps forward and back are in an irrational ratio, since equal ones could round alike and cancel.
		secondDifference := math.Abs(change(step)*math.Phi + change(-step*math.Phi))
		if numeric.Finite(secondDifference) {
			rounding = max(rounding, roundingMargin*secondDifference)
		}
	}
	return min(rounding, limit)
}

// perturbed moves every value by a few relative steps. Counts stay whole.
func perturbed(value lookup, step float64) lookup {
	return func(path string) (float64, error) {
		x, err := value(path)
		mayBeCount := strings.HasPrefix(path, "policy.") || strings.HasPrefix(path, "symbols.")
		if mayBeCount && x == math.Trunc(x) {
			return x, err
		}
		multiple := 1 + crc32.ChecksumIEEE([]byte(path))%roundingStepMultiples
		return x * (1 + step*float64(multiple)), err
	}
}
