package custom

import "math"

// polynomial is coefficients from the constant up, with no zero at the top.
type polynomial []float64

func trimmed(terms []float64) polynomial {
	for len(terms) > 1 && terms[len(terms)-1] == 0 {
		terms = terms[:len(terms)-1]
	}
	return terms
}

func (p polynomial) at(x float64) (value float64) {
	for k := len(p) - 1; k >= 0; k-- {
		value = value*x + p[k]
	}
	return value
}

var reciprocals = func() (r [order + 2]float64) {
	for k := range r {
		r[k] = 1 / float64(k)
	}
	return r
}()

// integral is that from 0 to x.
func (p polynomial) integral(x float64) (value float64) {
	for k := len(p) - 1; k >= 0; k-- {
		value = (value + p[k]*reciprocals[k+1]) * x
	}
	return value
}

// travel bounds how far p moves from 0 to x.
func (p polynomial) travel(x float64) (bound float64) {
	for k := len(p) - 1; k >= 1; k-- {
		bound = (bound + math.Abs(p[k])) * x
	}
	return bound
}

// reach is a point beyond which p has no zero, and its derivative none (Fujiwara's bound).
func (p polynomial) reach() (bound float64) {
	top := len(p) - 1
	for k := range top {
		bound = max(bound, 2*math.Pow(math.Abs(p[k]/p[top]), 1/float64(top-k)))
	}
	return 1.01 * bound
}

// zeroBetween returns the zero of p on a stretch where it is monotone and changes
// sign, by Newton's method within a shrinking bracket.
func (p polynomial) zeroBetween(low, high float64, rising bool) float64 {
	x, last := low, 0.0
	for range 200 {
		var value, slope float64
		for k := len(p) - 1; k >= 0; k-- {
			value, slope = value*x+p[k], slope*x+value
		}
		if (value < 0) == rising || x == low {
			low = x
		} else {
			high = x
		}
		next := x - value/slope
		// Once it doubles its digits at each step, nine are as good as all.
		move := math.Abs(next - x)
		if x > 0 && (move <= 1e-15*x || (move <= 1e-9*x && move <= 1e-4*last)) && next >= low && next <= high {
			return next
		}
		last = move
		if !(next > low && next < high) {
			next = low + (high-low)/2
		}
		if x = next; high-low <= 4e-16*high {
			break
		}
	}
	return x
}

// turns appends the points in (0, end) at which p changes direction, in order.
// They are the zeros of its derivative, which lie between the turns of that.
func (p polynomial) turns(end float64, into []float64) []float64 {
	if len(p) < 3 {
		return into
	}
	var room series
	slope := polynomial(room[:len(p)-1])
	for k := range slope {
		slope[k] = float64(k+1) * p[k+1]
	}
	if math.Abs(slope[0]) > slope.travel(end) {
		return into
	}
	var bends [order]float64
	from, before := 0.0, slope[0]
	for _, to := range append(slope.turns(end, bends[:0]), end) {
		after := slope.at(to)
		if signOf(before)*signOf(after) < 0 {
			into = append(into, slope.zeroBetween(from, to, after > 0))
		}
		if after != 0 {
			from, before = to, after
		}
	}
	return into
}

// firstZero returns where in [0, end] p, which sets out with a sign, first reaches
// 0 or turns back within the tolerance of it; or +Inf.
func (p polynomial) firstZero(sign, end, tolerance float64) float64 {
	never := math.Inf(1)
	switch {
	case len(p) == 2 && p[1]*sign < 0 && -p[0]/p[1] <= end:
		return max(0, -p[0]/p[1])
	case len(p) <= 2:
		return never
	case math.IsInf(end, 1):
		end = p.reach()
	}
	if sign*p[0]-p.travel(end) > tolerance {
		return never
	}
	var room [order]float64
	from, left := 0.0, sign*p[0] > tolerance
	for _, to := range append(p.turns(end, room[:0]), end) {
		switch value := sign * p.at(to); {
		case to < end && math.Abs(value) <= tolerance:
			// A wobble of rounding's size, before it has left 0, is no touch.
			if left {
				return to
			}
		case value <= 0 && sign*p.at(from) <= 0:
			return from
		case value <= 0:
			return p.zeroBetween(from, to, sign < 0)
		default:
			left = true
		}
		from = to
	}
	return never
}

// setsOut returns the sign with which a series leaves 0, or 0 if it stays. After a
// touch, its slope is only rounding.
func (p polynomial) setsOut(tolerance float64) float64 {
	if len(p) > 2 && p[1]*p[1] <= 4*tolerance*math.Abs(p[2]) {
		p[1] = 0
	}
	for _, term := range p[1:] {
		if term != 0 {
			return signOf(term)
		}
	}
	return 0
}
