package optimize

// Newton's method within bounds, on finite differences. Each iteration leaves out the axes
// whose bound is active or along which the cost is flat, fits a quadratic model over the
// others, and steps to its minimum. Where the model is not convex or its step does not
// lower the cost, the diagonal is raised, as in the method of Levenberg and Marquardt.
//
// The cost never rises. The method knows no constraint but the bounds, so it gives up at
// the edge of the feasible region. Whether it ended at a smooth minimum is for certify.go.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// maxNewtonIterations ends a crawl along a kink. A smooth cost takes far fewer.
	maxNewtonIterations = 60
	// minNewtonGain, in resolutions, is the least change of cost that counts as progress.
	minNewtonGain = 100

	// differenceStep, of the scale, is about the fourth root of a cost's rounding, which balances
	// rounding against truncation in a second difference.
	differenceStep = 2e-4
	// The step grows by stepFactor until it changes the cost by minDifference resolutions, which
	// gives three digits. It shrinks by the same factor, at most maxStepShrinks times, while it
	// meets an infeasible point.
	stepFactor     = 8
	minDifference  = 1e3
	maxStepShrinks = 3

	// A point is near a bound within boundStep of the scale, or nearBoundShare of the range, since
	// the scale itself shrinks towards a bound of 0. Central differences have no room there.
	boundStep, nearBoundShare = 1e-4, 1e-6
	// inwardGrowth lengthens the step off a bound, so that few cross the whole range.
	inwardGrowth = 16

	// Damping starts at none, goes on from firstDamping by factors of dampingGrowth, and gives up
	// at maxDamping, where the step is a tiny one down the gradient.
	firstDamping, dampingGrowth = 0.01, 5
	maxDamping                  = 1e5
	// A step that gains over extendAbove times what the model predicts shows a cost that is flatter
	// than the model, as 1/x is. It is doubled while that helps, up to maxExtension times its length.
	extendAbove, maxExtension = 1.1, 1e9
)

// quadratic is a local model of the cost over the axes that are free to move. Its
// unit along each axis is the step of the differences, which keeps it well scaled.
type quadratic struct {
	free     []int
	steps    []float64
	gradient []float64
	diagonal []float64 // of the Hessian
	hessian  *mat.SymDense
}

// newton descends from o, and reports whether it ended at a smooth minimum, whose
// errors it then bounds. If it is given a known minimum, it returns that on reaching it.
func (s *searcher) newton(axes []int, o Optimum, known *Optimum) (Optimum, bool) {
	copy(s.at, o.At)
	o = s.here(o.Value) // a copy, to be moved in place
	for range maxNewtonIterations {
		if known != nil && s.sameMinimum(o, *known, axes) && known.mayMatch(o.Value) {
			return *known, true
		}
		before := o.Cost
		q, ok := s.fitQuadratic(axes, &o)
		if !ok {
			return o, false
		}
		if len(q.free) > 0 {
			s.dampedStep(q, &o)
		}
		if before-o.Cost <= minNewtonGain*o.resolution() {
			return s.certify(axes, q, o)
		}
	}
	return o, false
}

// fitQuadratic models the cost around o. It leaves out the axes that are flat or held by a
// bound, and may move o onto a bound or off it. It fails at the feasible region's edge.
func (s *searcher) fitQuadratic(axes []int, o *Optimum) (q quadratic, ok bool) {
	var interior []int
	for _, i := range axes {
		active := s.updateActiveBound(i, o)
		if !active {
			interior = append(interior, i)
		}
	}
	for _, i := range interior {
		d, ok := s.centralDifference(*o, i)
		if !ok {
			return q, false
		}
		if d.size() > o.resolution() {
			q.free = append(q.free, i)
			q.steps = append(q.steps, d.step)
			q.gradient = append(q.gradient, (d.up-d.down)/2)
			q.diagonal = append(q.diagonal, d.up+d.down)
		}
	}
	if len(q.free) == 0 {
		return q, true
	}
	ok = s.fitHessian(&q, *o)
	return q, ok
}

// difference is how the cost changes a step up and a step down one axis.
type difference struct{ step, up, down float64 }

func (d difference) size() float64 { return math.Abs(d.up) + math.Abs(d.down) }

// centralDifference finds a step along axis i that changes the cost clearly, if the bounds
// leave room for one. It fails if even a short step meets an infeasible point.
func (s *searcher) centralDifference(o Optimum, i int) (difference, bool) {
	d := s.decisions[i]
	x := o.At[i]
	room := min(x-d.Low, d.High-x)
	diff := difference{step: min(differenceStep*d.scale(x), room)}
	for shrinks := 0; shrinks <= maxStepShrinks; {
		diff.up = s.evaluateMoved(o.At, i, d.clamp(x+diff.step)).Cost - o.Cost
		diff.down = s.evaluateMoved(o.At, i, d.clamp(x-diff.step)).Cost - o.Cost
		switch {
		case !(diff.size() < math.Inf(1)):
			diff.step /= stepFactor
			shrinks++
		case diff.size() < minDifference*o.resolution() && shrinks == 0 && stepFactor*diff.step <= room:
			diff.step *= stepFactor
		default:
			return diff, true
		}
	}
	return diff, false
}

// updateActiveBound reports whether axis i is best left on a bound. It moves o onto a
// bound that is near and no worse, and off a bound if the cost falls inwards.
func (s *searcher) updateActiveBound(i int, o *Optimum) (active bool) {
	d := s.decisions[i]
	x := o.At[i]
	bound := d.Low
	inward := 1.0
	if d.High-x < x-d.Low {
		bound = d.High
		inward = -1
	}
	step := boundStep * d.scale(x)
	if x != bound {
		if math.Abs(x-bound) > max(step, nearBoundShare*d.width()) {
			return false
		}
		v := s.evaluateMoved(o.At, i, bound)
		if v.Cost > o.Cost {
			return false
		}
		o.At[i] = bound
		o.Value = v
	}
	clearChange := minNewtonGain * o.resolution()
	for ; step < d.width()/2; step *= inwardGrowth {
		inside := bound + inward*step
		v := s.evaluateMoved(o.At, i, inside)
		if v.Cost < o.Cost-clearChange {
			o.At[i] = inside
			o.Value = v
			return false
		}
		if v.Cost > o.Cost+clearChange {
			break
		}
	}
	return true
}

// fitHessian completes the Hessian from its diagonal, with two calls for each pair of axes.
// It fails if one of them is infeasible.
func (s *searcher) fitHessian(q *quadratic, o Optimum) bool {
	q.hessian = mat.NewSymDense(len(q.free), nil)
	for a, i := range q.free {
		q.hessian.SetSym(a, a, q.diagonal[a])
		for b, j := range q.free[:a] {
			// The second difference along both axes at once is Haa + 2·Hab + Hbb.
			twiceMixed := -q.diagonal[a] - q.diagonal[b]
			for _, sign := range []float64{-1, 1} {
				copy(s.at, o.At)
				s.at[i] = s.decisions[i].clamp(s.at[i] + sign*q.steps[a])
				s.at[j] = s.decisions[j].clamp(s.at[j] + sign*q.steps[b])
				twiceMixed += s.evaluate().Cost - o.Cost
			}
			if !(math.Abs(twiceMixed) < math.Inf(1)) {
				return false
			}
			q.hessian.SetSym(a, b, twiceMixed/2)
		}
	}
	return true
}

// dampedStep moves o by a Newton step, damped until it lowers the cost, and then
// lengthened while that helps. It leaves o alone if no step does.
func (s *searcher) dampedStep(q quadratic, o *Optimum) {
	n := len(q.free)
	from := slices.Clone(o.At)
	fromCost := o.Cost
	gradient := mat.NewVecDense(n, q.gradient)
	damped := mat.NewSymDense(n, nil)
	ascent := mat.NewVecDense(n, nil) // the Newton step, reversed
	tryLength := func(length float64) (improved bool) {
		copy(s.at, from)
		for a, i := range q.free {
			s.at[i] = s.decisions[i].moveBy(from[i], -length*ascent.AtVec(a)*q.steps[a])
		}
		v := s.evaluate()
		if v.Cost >= o.Cost {
			return false
		}
		copy(o.At, s.at)
		o.Value = v
		return true
	}
	var factors mat.Cholesky
	for damping := 0.0; damping < maxDamping; damping = max(dampingGrowth*damping, firstDamping) {
		damped.CopySym(q.hessian)
		for a, i := range q.free {
			// The gradient's term keeps the step to about the scale where the cost has no curvature.
			stepsInScale := s.decisions[i].scale(from[i]) / q.steps[a]
			weight := math.Abs(q.diagonal[a]) + math.Abs(q.gradient[a])/max(stepsInScale, 1)
			damped.SetSym(a, a, q.diagonal[a]+damping*weight)
		}
		convex := factors.Factorize(damped)
		if !convex {
			continue
		}
		if err := factors.SolveVecTo(ascent, gradient); err != nil {
			continue
		}
		predictedGain := mat.Dot(ascent, gradient) / 2
		improved := tryLength(1)
		if !improved && predictedGain <= o.resolution() {
			return
		}
		if !improved {
			continue
		}
		if fromCost-o.Cost > extendAbove*predictedGain {
			for length := 2.0; improved && length < maxExtension; length *= 2 {
				improved = tryLength(length)
			}
		}
		return
	}
}

// moveBy returns x + by, within the bounds. A positive decision that would fall by more than
// half follows a hyperbola from there, with the same slope, so as not to land on its bound at once.
func (d Decision) moveBy(x, by float64) float64 {
	if d.Low > 0 && by < -x/2 {
		return d.clamp(x * x / (-4 * by))
	}
	return d.clamp(x + by)
}
