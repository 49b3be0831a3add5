package optimize

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

// ErrInfeasible reports that a search found no point that is allowed. That is no proof
// that there is none.
var ErrInfeasible = errors.New("no policy that was tried meets the target")

// Decision is what may be chosen, between two finite bounds that are themselves allowed.
type Decision struct {
	Low, High float64
	// Whole restricts the decision to the whole numbers within the bounds.
	Whole bool
}

// Exact is a cost that can be computed almost exactly.
type Exact struct {
	Decisions []Decision
	// Cost is called from one goroutine, and the slice that it is passed is reused.
	Cost func(at []float64) Value
	// Slacks, if set, appends how far a point is inside each constraint that is known as a
	// formula. Cost must still refuse a point at which one is negative.
	Slacks func(slacks, at []float64) []float64
	// Starts are points that the result must be no worse than.
	Starts [][]float64

	isCostly bool
}

// Optimum is the best point found.
type Optimum struct {
	// At holds a value for each decision, in the order in which they were given.
	At []float64
	// Errors bound how far each real decision is from the true optimum's, and span the
	// points that were found to cost the same. They are 0 for a whole decision.
	Errors []float64
	// Ties are a few other points that cost as little, and lie apart from At and from each other.
	Ties [][]float64
	// MoreTies reports that there may well be others.
	MoreTies bool
	// Value is the cost there. Its Error includes what the true optimum may save.
	Value
	// Unproven reports that the search met its limit of work, or that its starts
	// disagreed, so that a better point may have been missed.
	Unproven bool
	// Confirmed reports that every point was tried, or that [SecondOpinion] agrees.
	Confirmed bool
	// Rugged reports several valleys, or more decisions than can be scanned together. A second
	// opinion is then worth its cost.
	Rugged bool

	unbounded bool // the errors span the bounds, for want of anything better
	// What the search took.
	calls int
	work  float64
}

func compareCosts(a, b Optimum) int { return cmp.Compare(a.Cost, b.Cost) }

// Global returns the point of least cost within the bounds. It returns [ErrInfeasible]
// if it finds no feasible point, and the context's error if that ends first. At its
// limit of work it returns the best point so far, as unproven.
//
// The same costs always give the same calls and the same result.
func Global(ctx context.Context, problem Exact) (Optimum, error) {
	s, axes, err := newSearcher(ctx, problem)
	if err != nil {
		return Optimum{}, err
	}
	return s.run(axes)
}

func (s *searcher) run(axes []int) (Optimum, error) {
	s.tryStarts()
	best := s.solveAll(axes)
	if !s.incumbent.feasible() && len(axes) > 1 && !best.Confirmed {
		s.evolve(axes, 0, feasibilityCalls, untilFeasible)
		if s.incumbent.feasible() {
			s.seed = slices.Clone(s.incumbent.At)
			best = s.solveAll(axes)
		}
	}
	if best.feasible() && s.sawRoughness && s.raiseErrorsToNoise(best, axes) {
		best = s.solveAll(axes)
	}
	if best.feasible() {
		s.snapToRound(&best, axes)
	}
	if err := s.ctx.Err(); err != nil {
		return Optimum{}, err
	}
	if !s.incumbent.feasible() {
		return Optimum{}, ErrInfeasible
	}
	if s.stopped || !best.feasible() || s.incumbent.clearlyBeats(best.Value) {
		best = s.incumbent
		s.markUnproven(&best, axes)
	}
	best.Rugged = s.rugged
	s.addTies(&best, best.Confirmed)
	best.calls, best.work = s.calls, s.work
	return best, nil
}

// solveAll minimises over all the axes that can vary.
func (s *searcher) solveAll(axes []int) Optimum {
	if s.pointCount(axes) <= maxFirstEnumeration {
		return s.enumerate(axes)
	}
	if s.isCostly && len(axes) > 1 && !math.IsInf(s.pointCount(axes), 1) {
		return s.solveCostlyWholes(axes)
	}
	return s.solve(axes, withErrors)
}

// tryStarts makes the best of the given starts the seed.
func (s *searcher) tryStarts() {
	for _, start := range s.starts {
		for i, d := range s.decisions {
			s.at[i] = d.clamp(start[i])
		}
		s.evaluate()
	}
	if s.incumbent.feasible() {
		s.seed = slices.Clone(s.incumbent.At)
	}
}

const (
	// roundDigits is the most significant digits of a number that someone may have typed.
	roundDigits = 8
	// snapTolerance is the relative change, in a decision and in the cost, that a move to a
	// round number may make. It is a thousandth of the spacing of such numbers at most, so few
	// optima are that near to one by chance.
	snapTolerance = 1e-11
	// maxSnapToBound, of a decision's scale, limits a move to a bound that lies within the
	// decision's error, which on a plateau is large.
	maxSnapToBound = 1e-8
)

// snapToRound moves each real decision to a bound or a round number that the search
// cannot tell from it, so that a price break at 500 comes out as 500.
func (s *searcher) snapToRound(o *Optimum, axes []int) {
	for _, i := range axes {
		d := s.decisions[i]
		if d.Whole {
			continue
		}
		x := o.At[i]
		to := d.roundNear(x, o.Errors[i])
		if to == x {
			continue
		}
		v := s.evaluateMoved(o.At, i, to)
		if v.Cost <= o.Cost+o.uncertainty()+snapTolerance*math.Abs(o.Cost) {
			v.Error = max(v.Error, o.Error+math.Abs(v.Cost-o.Cost))
			o.Value = v
			o.At[i] = to
			o.Errors[i] += math.Abs(to - x)
		}
	}
}

// roundNear returns a bound or a round number that is very near to x, or else x.
func (d Decision) roundNear(x, errorOfX float64) float64 {
	tolerance := snapTolerance * math.Abs(x)
	boundTolerance := max(tolerance, min(errorOfX, maxSnapToBound*d.scale(x)))
	switch {
	case x-d.Low <= boundTolerance:
		return d.Low
	case d.High-x <= boundTolerance:
		return d.High
	}
	round := numeric.RoundToDigits(x, roundDigits)
	if math.Abs(round-x) > tolerance {
		return x
	}
	return round
}
