package optimize

import (
	"cmp"
	"context"
	"errors"
	"math"
	"strconv"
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

// Optimum is the best point found.
type Optimum struct {
	// At holds a value for each decision, in the order in which they were given.
	At []float64
	// Errors bound how far each real decision is from the true optimum's, and span the
	// points that were found to cost the same. They are 0 for a whole decision.
	Errors []float64
	// Value is the cost there. Its Error includes what the true optimum may save.
	Value
	// Unproven reports that the search met its limit of work, or that its starts
	// disagreed, so that a better point may have been missed.
	Unproven bool
}

func compareCosts(a, b Optimum) int { return cmp.Compare(a.Cost, b.Cost) }

// Global returns the point of least cost within the bounds. It returns [ErrInfeasible]
// if it finds no feasible point, and the context's error if that ends first. At its
// limit of work it returns the best point so far, as unproven.
//
// It calls cost from one goroutine, and reuses the slice that it passes. The same
// costs always give the same calls and the same result.
func Global(ctx context.Context, decisions []Decision, cost func(at []float64) Value) (Optimum, error) {
	s, axes, err := newSearcher(ctx, decisions, cost)
	if err != nil {
		return Optimum{}, err
	}
	return s.run(axes)
}

func (s *searcher) run(axes []int) (Optimum, error) {
	best := s.solve(axes, withErrors)
	if best.feasible() {
		s.snapToRound(&best, axes)
	}
	if err := s.ctx.Err(); err != nil {
		return Optimum{}, err
	}
	if !s.incumbent.feasible() {
		return Optimum{}, ErrInfeasible
	}
	if s.stopped || !best.feasible() {
		best = s.incumbent
		s.markUnproven(&best, axes)
	}
	return best, nil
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
	round, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', roundDigits-1, 64), 64)
	if err != nil || math.Abs(round-x) > tolerance {
		return x
	}
	return round
}
