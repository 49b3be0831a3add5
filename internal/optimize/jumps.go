package optimize

// A decision that rests on a price break has no derivative, and would stop Newton's method for all the others. So it is
// held there, as on a bound, while they are minimised. It is right to hold it if the cost rises when it moves away from
// its jump and the others follow.

import (
	"math"
	"slices"
)

const (
	// A decision is on a jump if a move of jumpStep, of its scale, changes the piece, and raises the cost by
	// minJumpRatio times that share.
	jumpStep, minJumpRatio = 1e-9, 1000
	// leavingStep, of the scale, is the move that shows the slope away from a jump.
	leavingStep = 1e-4
)

// newtonBesideJumps is [searcher.newton], with the decisions that are on a jump held there.
func (s *searcher) newtonBesideJumps(axes []int, o Optimum) (Optimum, bool) {
	sides := make([]float64, len(s.decisions))
	var free []int
	for _, i := range axes {
		sides[i] = s.lowSideOfJump(o, i)
		if sides[i] == 0 {
			free = append(free, i)
		}
	}
	o, smooth := s.newtonWithinConstraints(free, o)
	for _, i := range axes {
		if sides[i] == 0 || !smooth {
			continue
		}
		d := s.decisions[i]
		o.Errors[i] = jumpStep * d.scale(o.At[i])
		away := Optimum{At: moved(o.At, i, d.clamp(o.At[i]+sides[i]*leavingStep*d.scale(o.At[i]))), Value: infeasible}
		if s.slacks != nil {
			away.Value = s.faceNear(free, o.At, noConstraint).evaluate(away.At, noConstraint)
			away.At = slices.Clone(s.at)
		} else {
			away.Value = s.evaluateMoved(o.At, i, away.At[i])
		}
		if !o.mayMatch(away.Value) {
			away.Errors = make([]float64, len(away.At))
			return away, false
		}
	}
	return o, smooth
}

func (s *searcher) newtonWithinConstraints(axes []int, o Optimum) (Optimum, bool) {
	o, smooth := s.newton(axes, o, nil)
	if !smooth && s.slacks != nil {
		return s.newtonOnConstraints(axes, o)
	}
	return o, smooth
}

// lowSideOfJump returns the direction that leads away from a jump up that o rests against, or 0.
func (s *searcher) lowSideOfJump(o Optimum, axis int) float64 {
	d := s.decisions[axis]
	step := jumpStep * d.scale(o.At[axis])
	for _, side := range []float64{1, -1} {
		across := s.evaluateMoved(o.At, axis, d.clamp(o.At[axis]-side*step))
		if across.feasible() && across.Piece != o.Piece && across.Cost-o.Cost > minJumpRatio*jumpStep*math.Abs(o.Cost) {
			return side
		}
	}
	return 0
}
