package quadrature

// TryTrapezoid integrates from low to high by the trapezoid rule, as the whole of an
// integral that has just been reset. For a smooth integrand that fades away at both
// ends, that rule converges faster than any power of its spacing (Trefethen and
// Weideman, 2014), and needs far fewer nodes than Kronrod's. Every second node makes the
// coarse rule.
//
// It reports false, and has added nothing, if the integrand has several pieces or the
// result is not within the tolerance.
func (q *Integral) TryTrapezoid(f Integrand, low, high, spacing float64) bool {
	p := &q.measured
	p.reset(len(q.values), low, high, 0)
	for i := 0; low+float64(i)*spacing <= high; i++ {
		piece := f(low+float64(i)*spacing, q.values)
		if i == 0 {
			p.piece = piece
		}
		if piece != p.piece {
			return false
		}
		coarse := 0.0
		if i%2 == 1 {
			coarse = 2 * spacing
		}
		p.addNode(q.values, spacing, coarse)
	}
	copy(q.sizes, p.Size)
	q.updateScales()
	if q.relativeError(p) > q.accuracy.Tolerance {
		clear(q.sizes)
		return false
	}
	q.accept(p)
	q.AddError(q.values, 1) // the last node stands for the tail beyond it
	return true
}
