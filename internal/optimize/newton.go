package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// quadratic is a local model of the cost over the axes that are free to move. Its
// unit along each axis is the step of the differences.
type quadratic struct {
	free               []int
	steps, slopes      []float64
	bends, slopeErrors []float64
	hessian            *mat.SymDense
}

// costWith returns the cost at o with axis i moved to x.
func (s *searcher) costWith(o Optimum, i int, x float64) Value {
	copy(s.at, o.At)
	s.at[i] = x
	return s.evaluate()
}

// newton descends from o, and reports whether it ended at a smooth minimum, whose
// errors it then bounds. If merge is set, it stops on reaching the known minimum.
func (s *searcher) newton(axes []int, o, known Optimum, merge bool) (Optimum, bool) {
	copy(s.at, o.At)
	o = s.here(o.Value)
	for range 60 {
		if merge && s.together(o, known, axes) && known.ties(o.Value) {
			return known, true
		}
		before := o.Value
		q, ok := s.fit(axes, &o)
		if !ok {
			return o, false
		}
		if len(q.free) > 0 {
			s.stepDown(q, &o)
		}
		if before.Cost-o.Cost <= 100*o.grain() {
			return s.certify(axes, q, o)
		}
	}
	return o, false
}

// fit models the cost around o. It leaves out the axes that are flat or press on a
// bound, and may move o onto a bound or off it. It fails at the feasible region's edge.
func (s *searcher) fit(axes []int, o *Optimum) (q quadratic, ok bool) {
	for _, i := range axes {
		if s.rests(i, o) {
			continue
		}
		q.free = append(q.free, i)
	}
	moving := q.free
	q.free = nil
	for _, i := range moving {
		d, x := s.decisions[i], o.At[i]
		room := min(x-d.Low, d.High-x)
		h, shrunk := min(2e-4*d.scale(x), room), 0
		for {
			up, down := s.costWith(*o, i, d.clamp(x+h)).Cost-o.Cost, s.costWith(*o, i, d.clamp(x-h)).Cost-o.Cost
			change := math.Abs(up) + math.Abs(down)
			if !(change < math.Inf(1)) {
				if h, shrunk = h/8, shrunk+1; shrunk > 3 {
					return q, false
				}
				continue
			}
			if change < 1e3*o.grain() && shrunk == 0 && 8*h <= room {
				h *= 8
				continue
			}
			if change > o.grain() {
				q.free, q.steps = append(q.free, i), append(q.steps, h)
				q.slopes, q.bends = append(q.slopes, (up-down)/2), append(q.bends, up+down)
			}
			break
		}
	}
	return q, len(q.free) == 0 || s.fitCrossTerms(&q, *o)
}

// rests reports whether axis i is best left on a bound. It moves o onto a bound that
// is near and no worse, or off a bound that is.
func (s *searcher) rests(i int, o *Optimum) bool {
	d, x := s.decisions[i], o.At[i]
	bound, inward := d.Low, 1.0
	if d.High-x < x-d.Low {
		bound, inward = d.High, -1
	}
	h := 1e-4 * d.scale(x)
	if x != bound {
		if math.Abs(x-bound) > max(h, 1e-6*(d.High-d.Low)) {
			return false
		}
		v := s.costWith(*o, i, bound)
		if v.Cost > o.Cost {
			return false
		}
		o.At[i], o.Value = bound, v
	}
	for ; h < (d.High-d.Low)/2; h *= 16 {
		v := s.costWith(*o, i, bound+inward*h)
		if v.Cost < o.Cost-100*o.grain() {
			o.At[i], o.Value = bound+inward*h, v
			return false
		}
		if v.Cost > o.Cost+100*o.grain() {
			break
		}
	}
	return true
}

// fitCrossTerms completes the Hessian, with two calls for each pair of axes.
func (s *searcher) fitCrossTerms(q *quadratic, o Optimum) bool {
	q.hessian = mat.NewSymDense(len(q.free), nil)
	for a, i := range q.free {
		q.hessian.SetSym(a, a, q.bends[a])
		for b, j := range q.free[:a] {
			sum := -q.bends[a] - q.bends[b]
			for _, sign := range []float64{-1, 1} {
				copy(s.at, o.At)
				s.at[i] = s.decisions[i].clamp(s.at[i] + sign*q.steps[a])
				s.at[j] = s.decisions[j].clamp(s.at[j] + sign*q.steps[b])
				sum += s.evaluate().Cost - o.Cost
			}
			if !(math.Abs(sum) < math.Inf(1)) {
				return false
			}
			q.hessian.SetSym(a, b, sum/2)
		}
	}
	return true
}

// stepDown moves o by a Newton step, damped until it lowers the cost, and then
// lengthened while that helps.
func (s *searcher) stepDown(q quadratic, o *Optimum) {
	n := len(q.free)
	from := slices.Clone(o.At)
	damped, move := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	try := func(length float64) bool {
		copy(s.at, from)
		for a, i := range q.free {
			d, by := s.decisions[i], -length*move.AtVec(a)*q.steps[a]
			if s.at[i] = d.clamp(from[i] + by); d.Low > 0 && by < -from[i]/2 {
				s.at[i] = d.clamp(from[i] * from[i] / (-4 * by)) // a ratio, so as not to land on the bound at once
			}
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
	for damping := 0.0; damping < 1e5; damping = max(5*damping, 0.01) {
		damped.CopySym(q.hessian)
		for a, i := range q.free {
			reach := s.decisions[i].scale(from[i]) / q.steps[a]
			damped.SetSym(a, a, q.bends[a]+damping*(math.Abs(q.bends[a])+math.Abs(q.slopes[a])/max(reach, 1)))
		}
		slopes := mat.NewVecDense(n, q.slopes)
		if !factors.Factorize(damped) || factors.SolveVecTo(move, slopes) != nil {
			continue
		}
		promised, before := mat.Dot(move, slopes)/2, o.Cost
		if try(1) {
			for length := 2.0; before-o.Cost > 1.1*promised && length < 1e9 && try(length); {
				length *= 2
			}
			return
		}
		if promised <= o.grain() {
			return
		}
	}
}

// certify polishes o with accurate derivatives and bounds its errors. It fails unless
// the cost is smooth and clearly convex in the free axes, and the others stay put.
func (s *searcher) certify(axes []int, q quadratic, o Optimum) (Optimum, bool) {
	settled := len(q.free) == 0
	for try := 0; try < 3 && !settled; try++ {
		var ok bool
		if settled, ok = s.refine(&q, &o); !ok {
			return o, false
		}
	}
	slack := 0.0
	for k, i := range axes {
		if slices.Contains(q.free, i) {
			continue
		}
		copy(s.at, o.At)
		along := s.sweep(axes[k:k+1], nil, &o, true)
		if !o.ties(along.Value) {
			return along, false
		}
		s.cover(&o, along, axes[k:k+1])
		d := s.decisions[i]
		if share := o.Errors[i] / max(d.scale(o.At[i]), nearZero*(d.High-d.Low)); share < 1e-2 {
			slack = max(slack, o.Errors[i]/max(math.Abs(o.At[i]), 1e-2*(d.High-d.Low)))
		} else if len(s.at) <= maxNested {
			return o, false // flat here, but perhaps not everywhere
		}
	}
	// An axis that may be just off its bound would draw the others with it.
	for _, i := range q.free {
		o.Errors[i] += 4 * slack * s.decisions[i].scale(o.At[i])
	}
	o.Error = o.noise() + levelGrains*o.grain()
	return o, settled
}

// refine takes one accurate Newton step and sets the errors of the free axes. It
// reports whether the step was so short that another would gain nothing.
func (s *searcher) refine(q *quadratic, o *Optimum) (settled, ok bool) {
	n := len(q.free)
	q.slopeErrors = make([]float64, n)
	blur := 0.0 // the relative error of the Hessian's terms
	for a, i := range q.free {
		rough := math.Abs(q.bends[a]) / (q.steps[a] * q.steps[a])
		d, ok := s.decisions[i].differentiate(o.At[i], o.Value, rough, func(x float64) float64 { return s.costWith(*o, i, x).Cost })
		if !ok {
			return false, false
		}
		h := d.step
		q.steps[a], q.slopes[a], q.slopeErrors[a], q.bends[a] = h, d.slope*h, d.slopeError*h, d.bend*h*h
		blur = max(blur, d.bendError(0)+square(d.twist*h/d.bend)+square(h/s.decisions[i].scale(o.At[i])))
	}
	var factors mat.Cholesky
	var inverse mat.SymDense
	if !s.fitCrossTerms(q, *o) || !factors.Factorize(q.hessian) || factors.InverseTo(&inverse) != nil {
		return false, false
	}
	copy(s.at, o.At)
	settled = true
	for a, i := range q.free {
		// The blur grows with the coupling of the axes, without limit along a level trough.
		coupled := blur * inverse.At(a, a) * q.bends[a]
		if coupled > 0.05 {
			return false, false
		}
		move, off := 0.0, 0.0
		for b := range n {
			move -= inverse.At(a, b) * q.slopes[b]
			off += math.Abs(inverse.At(a, b)) * q.slopeErrors[b]
		}
		s.at[i] = s.decisions[i].clamp(s.at[i] + move*q.steps[a])
		o.Errors[i] = (1.3*off + math.Abs(move)/2) * q.steps[a]
		settled = settled && math.Abs(move) <= max(off, 1e-8*s.decisions[i].scale(o.At[i])/q.steps[a])
	}
	v := s.evaluate()
	if !v.ties(o.Value) {
		return false, false
	}
	copy(o.At, s.at)
	o.Value = v
	return settled, true
}
