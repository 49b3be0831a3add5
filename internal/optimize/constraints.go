package optimize

// Newton's method on the edge of the feasible region, where the constraints are known as formulas.
// It is the generalised reduced gradient method (Lasdon et al., 1978). The constraints that are met
// with equality make a face. For each of them one decision is basic: it is solved from the others so
// that the point stays on the face. Along the face the cost is smooth in the remaining decisions, so
// newton.go minimises it and bounds its errors as it would any other.
//
// The face is a guess. It gains a constraint that stops Newton's method, and loses one if the cost
// falls on moving inside it, which is to say that its Lagrange multiplier has the wrong sign.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A slack is measured here in its reach: how much it changes if every decision moves by its scale.
const (
	// activeSlack is near enough to an edge to have stopped Newton's method.
	activeSlack = 1e-2
	// faceSlack keeps a point on a face feasible in spite of rounding, and faceRounding is how well
	// it must be met.
	faceSlack, faceRounding = 4e-15, 2e-15
	// releaseSlack is the move inside a constraint that shows its multiplier.
	releaseSlack = 1e-5
	// minPivot is the least part of a constraint that the others on its face must leave independent.
	minPivot = 1e-4

	// slopeStep, of the scale, is the step of a slack's differences.
	slopeStep = 1e-7
	// maxRestoringSteps is ample for Newton's method from a point of the same face.
	maxRestoringSteps = 30
	// maxFaces bounds the guesses, which could go round in a circle.
	maxFaces = 12
	// basicRounding is the least relative error of a basic decision.
	basicRounding = 1e-12
)

const noConstraint = -1

// face is a set of constraints that are met with equality.
type face struct {
	s      *searcher
	anchor []float64 // a point near it, from which the basic decisions are solved
	// These have an entry for each constraint on the face.
	constraints, basic []int
	reaches            []float64
}

// newtonOnConstraints goes on from a point at which Newton's method has stopped. It reports whether
// it ended at a smooth minimum of a face that no constraint should leave.
func (s *searcher) newtonOnConstraints(axes []int, o Optimum) (Optimum, bool) {
	released := noConstraint
	for range maxFaces {
		f := s.faceNear(axes, o.At, released)
		if len(f.constraints) == 0 && released == noConstraint {
			return o, false // something else has stopped it
		}
		local, smooth := f.minimise(axes)
		if smooth {
			inside, constraint := f.release(&local)
			if constraint == noConstraint && !local.mayMatch(o.Value) {
				return o, false
			}
			if constraint == noConstraint {
				return local, true
			}
			o, released = inside, constraint
			continue
		}
		if o.mayMatch(local.Value) && released == noConstraint {
			return o, false
		}
		if local.Cost < o.Cost {
			o = local
		}
		released = noConstraint
	}
	return o, false
}

// slackSlopes returns how each slack changes when one decision moves by its scale.
func (s *searcher) slackSlopes(at, slacks []float64, axis int) []float64 {
	moved := slices.Clone(at)
	moved[axis] += slopeStep * s.decisions[axis].scale(at[axis])
	slopes := s.slacks(nil, moved)
	floats.Sub(slopes, slacks)
	floats.Scale(1/slopeStep, slopes)
	return slopes
}

// faceNear returns the face of the constraints that a point all but meets, but for one. It chooses the
// basic decisions by Gaussian elimination with pivoting, and passes over those on a bound.
func (s *searcher) faceNear(axes []int, at []float64, except int) *face {
	f := &face{s: s, anchor: slices.Clone(at)}
	slacks := s.slacks(nil, at)
	rows := make([][]float64, len(slacks))
	reaches := make([]float64, len(slacks))
	for _, i := range axes {
		d := s.decisions[i]
		canMove := min(at[i]-d.Low, d.High-at[i]) > activeSlack*d.scale(at[i])
		for j, slope := range s.slackSlopes(at, slacks, i) {
			reaches[j] += math.Abs(slope) * max(1, math.Abs(at[i])/d.scale(at[i]))
			if !canMove {
				slope = 0
			}
			rows[j] = append(rows[j], slope)
		}
	}
	nearestFirst := make([]int, len(slacks))
	floats.Argsort(floats.DivTo(make([]float64, len(slacks)), slacks, reaches), nearestFirst)
	for _, j := range nearestFirst {
		if len(axes) == 0 || j == except || !(slacks[j] < activeSlack*reaches[j]) {
			continue
		}
		pivot := 0
		for k, slope := range rows[j] {
			if math.Abs(slope) > math.Abs(rows[j][pivot]) {
				pivot = k
			}
		}
		if !(math.Abs(rows[j][pivot]) > minPivot*reaches[j]) {
			continue
		}
		f.constraints = append(f.constraints, j)
		f.basic = append(f.basic, axes[pivot])
		f.reaches = append(f.reaches, reaches[j])
		for other, row := range rows {
			if other != j {
				floats.AddScaled(row, -row[pivot]/rows[j][pivot], rows[j])
			}
		}
	}
	return f
}

// restore solves a point's basic decisions by Newton's method. One of the face's constraints may be
// given a further slack; loosened is its position there, or noConstraint. It fails if there is no solution
// within the bounds.
func (f *face) restore(at []float64, loosened int) bool {
	s := f.s
	n := len(f.basic)
	if n == 0 {
		return true
	}
	for _, i := range f.basic {
		at[i] = f.anchor[i]
	}
	misses := mat.NewVecDense(n, nil)
	jacobian := mat.NewDense(n, n, nil)
	var moves mat.VecDense
	for range maxRestoringSteps {
		slacks := s.slacks(nil, at)
		for k, j := range f.constraints {
			miss := slacks[j]/f.reaches[k] - faceSlack
			if k == loosened {
				miss -= releaseSlack
			}
			misses.SetVec(k, miss)
		}
		worst := mat.Norm(misses, math.Inf(1))
		if worst <= faceRounding || math.IsNaN(worst) {
			return worst <= faceRounding
		}
		for column, i := range f.basic {
			slopes := s.slackSlopes(at, slacks, i)
			for k, j := range f.constraints {
				jacobian.Set(k, column, slopes[j]/f.reaches[k])
			}
		}
		if moves.SolveVec(jacobian, misses) != nil {
			return false
		}
		for k, i := range f.basic {
			d := s.decisions[i]
			at[i] = d.moveBy(at[i], -moves.AtVec(k)*d.scale(at[i]))
		}
	}
	return false
}

// evaluate returns the cost where a point is restored to the face, and leaves that point in s.at.
func (f *face) evaluate(at []float64, loosened int) Value {
	copy(f.s.at, at)
	if !f.restore(f.s.at, loosened) {
		return infeasible
	}
	return f.s.evaluate()
}

// minimise is [searcher.newton] along the face, from its anchor.
func (f *face) minimise(axes []int) (Optimum, bool) {
	s := f.s
	along, _, _ := newSearcher(s.ctx, Exact{Decisions: s.decisions, Cost: func(at []float64) Value {
		v := f.evaluate(at, noConstraint)
		// What restoring leaves unmet moves the cost by about as much, in its own reach.
		v.Error = v.uncertainty() + faceRounding*math.Abs(v.Cost)
		return v
	}}) // the decisions have passed once
	copy(along.at, f.anchor)
	start := along.evaluateHere()
	if !start.feasible() {
		return start, false
	}
	free := slices.DeleteFunc(slices.Clone(axes), func(i int) bool { return slices.Contains(f.basic, i) })
	o, smooth := along.newton(free, start, nil)
	f.restore(o.At, noConstraint) // it has a cost, so this succeeds
	if !smooth {
		return o, false
	}
	for _, i := range f.basic {
		o.Errors[i] = basicRounding * s.decisions[i].scale(o.At[i])
	}
	for _, i := range free {
		moved := slices.Clone(o.At)
		moved[i] += o.Errors[i]
		if !f.restore(moved, noConstraint) {
			return o, false
		}
		for _, b := range f.basic {
			o.Errors[b] += math.Abs(moved[b] - o.At[b])
		}
	}
	return o, true
}

// release moves inside each constraint of the face. If that lowers the cost, it returns the point
// and the constraint, and otherwise noConstraint. It adds to o's error what the face's own slack costs.
func (f *face) release(o *Optimum) (inside Optimum, constraint int) {
	for k, j := range f.constraints {
		v := f.evaluate(o.At, k)
		if !o.mayMatch(v) {
			return f.s.here(v), j
		}
		if v.feasible() {
			o.Error += math.Abs(v.Cost-o.Cost) * (faceSlack + faceRounding) / releaseSlack
		}
	}
	return Optimum{}, noConstraint
}
