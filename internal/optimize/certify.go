package optimize

// The test that Newton's method has ended at a smooth minimum, and the bounds on its errors.
//
// The free axes take further Newton steps on accurate derivatives (differences.go). The
// error of the minimum is then the error of the gradient, carried through the inverse of
// the Hessian. That holds only if the Hessian is positive definite by much more than its own
// error, which is checked. Every other axis gets a global line search, which must find nothing
// lower. The result is about this minimum alone, and says nothing of any other.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// maxAccurateSteps is enough for a method that converges quadratically from so close.
	maxAccurateSteps = 3
	// convergedMove, of the scale, is a step after which another would gain nothing.
	convergedMove = 1e-8
	// maxInverseError is the most relative error allowed in the inverse of the Hessian, and
	// inverseSafety widens the bounds for it.
	maxInverseError, inverseSafety = 0.05, 1.3

	// An axis that is not free is held in place if its error is under maxHeldError of its scale.
	// Otherwise the cost is flat along it.
	maxHeldError = 1e-2
	// minHeldSize, of the range, stands for the size of a held decision that is at or near 0.
	minHeldSize = 1e-2
	// heldCoupling is the relative change assumed of a free decision, for each relative change of
	// a held one. The Hessian has no term that would measure it.
	heldCoupling = 4
)

// certify polishes o with accurate derivatives and bounds its errors. It fails unless
// the cost is smooth and clearly convex in the free axes, and the others stay put.
func (s *searcher) certify(axes []int, q quadratic, o Optimum) (Optimum, bool) {
	converged := len(q.free) == 0
	for step := 0; step < maxAccurateSteps && !converged; step++ {
		var ok bool
		converged, ok = s.accurateStep(&q, &o)
		if !ok {
			return o, false
		}
	}
	heldError := 0.0 // the largest relative error of an axis that is held in place
	for k, i := range axes {
		if slices.Contains(q.free, i) {
			continue
		}
		axis := axes[k : k+1]
		copy(s.at, o.At)
		along := s.lineSearch(axis, nil, o.At, withErrors)
		if !o.mayMatch(along.Value) {
			return along, false
		}
		s.widenErrors(&o, along, axis)
		d := s.decisions[i]
		held := o.Errors[i]/max(d.scale(o.At[i]), logScaleFloor*d.width()) < maxHeldError
		if held {
			heldError = max(heldError, o.Errors[i]/max(math.Abs(o.At[i]), minHeldSize*d.width()))
		} else if len(s.decisions) <= maxNestedReals {
			return o, false // flat here, but perhaps not everywhere, which nested searches can tell
		}
	}
	// An axis that may be just off its bound would draw the others with it.
	for _, i := range q.free {
		o.Errors[i] += heldCoupling * heldError * s.decisions[i].scale(o.At[i])
	}
	o.Error = o.uncertainty() + o.flatTolerance()
	return o, converged
}

// accurateStep fits q again with accurate derivatives, takes its Newton step, and sets the
// errors of the free axes. It reports whether the step was so short that another would gain nothing.
func (s *searcher) accurateStep(q *quadratic, o *Optimum) (converged, ok bool) {
	gradientErrors := make([]float64, len(q.free))
	hessianError := 0.0 // relative, of its worst term
	for a, i := range q.free {
		decision := s.decisions[i]
		roughSecond := math.Abs(q.diagonal[a]) / square(q.steps[a])
		along := func(x float64) float64 { return s.evaluateMoved(o.At, i, x).Cost }
		d, ok := decision.differentiate(o.At[i], o.Value, roughSecond, along)
		s.sawRoughness = s.sawRoughness || !ok || d.shortened
		if !ok {
			return false, false
		}
		h := d.step
		q.steps[a] = h
		q.gradient[a] = d.first * h
		q.diagonal[a] = d.second * h * h
		gradientErrors[a] = d.firstError * h
		// The mixed terms are of the second order only, so their truncation goes as the square of the
		// step, over the distance in which the curvature changes.
		termError := d.secondRelativeError(0) + square(d.third*h/d.second) + square(h/decision.scale(o.At[i]))
		hessianError = max(hessianError, termError)
	}
	var inverse mat.SymDense
	ok = s.fitHessian(q, *o) && invertPositiveDefinite(&inverse, q.hessian)
	if !ok {
		return false, false
	}

	copy(s.at, o.At)
	converged = true
	for a, i := range q.free {
		// Inversion magnifies the error as the axes are coupled, without limit along a level trough.
		if hessianError*inverse.At(a, a)*q.diagonal[a] > maxInverseError {
			return false, false
		}
		var move, moveError float64 // in steps
		for b := range q.free {
			move -= inverse.At(a, b) * q.gradient[b]
			moveError += math.Abs(inverse.At(a, b)) * gradientErrors[b]
		}
		d := s.decisions[i]
		s.at[i] = d.clamp(s.at[i] + move*q.steps[a])
		// The step is taken to remove at least two thirds of the error, which leaves half its length.
		o.Errors[i] = (inverseSafety*moveError + math.Abs(move)/2) * q.steps[a]
		converged = converged && math.Abs(move) <= max(moveError, convergedMove*d.scale(o.At[i])/q.steps[a])
	}
	v := s.evaluate()
	if !v.mayMatch(o.Value) {
		return false, false
	}
	copy(o.At, s.at)
	o.Value = v
	return converged, true
}

// invertPositiveDefinite fails unless the matrix is positive definite and not nearly singular.
func invertPositiveDefinite(inverse, matrix *mat.SymDense) bool {
	var factors mat.Cholesky
	return factors.Factorize(matrix) && factors.InverseTo(inverse) == nil
}
