package taylor

// A polynomial is monotone between its turning points, which are the zeros of its
// derivative, which in turn is monotone between its own. So recursion on the degree
// brackets every zero, and no crossing is missed, however close two of them lie.

import "math"

// TurningRoom holds all the turning points that a series can have.
type TurningRoom [order]float64

// TurningPoints returns the points in (0, end) at which p changes direction, in order.
// They are kept in the room, which has space for one more.
func (p Polynomial) TurningPoints(end float64, room *TurningRoom) []float64 {
	points := room[:0]
	if p.Degree() < 2 {
		return points
	}
	var terms series
	slope := Polynomial(terms[:p.Degree()])
	for k := range slope {
		slope[k] = float64(k+1) * p[k+1]
	}
	if math.Abs(slope[0]) > slope.variation(end) {
		return points
	}
	var inflections TurningRoom
	from, atFrom := 0.0, slope[0]
	for _, to := range append(slope.TurningPoints(end, &inflections), end) {
		atTo := slope.At(to)
		if signOf(atFrom)*signOf(atTo) < 0 {
			points = append(points, slope.zeroBetween(from, to, atTo > 0))
		}
		if atTo != 0 {
			from, atFrom = to, atTo
		}
	}
	return points
}

// firstZero returns where in [0, end] p, which sets out with a sign, first reaches
// 0 or turns back within the tolerance of it; or +Inf.
func (p Polynomial) firstZero(sign, end, tolerance float64) float64 {
	never := math.Inf(1)
	if p.Degree() == 1 && p[1]*sign < 0 && -p[0]/p[1] <= end {
		return max(0, -p[0]/p[1])
	}
	if p.Degree() <= 1 {
		return never
	}
	if math.IsInf(end, 1) {
		end = p.rootBound()
	}
	if sign*p[0]-p.variation(end) > tolerance {
		return never
	}
	var room TurningRoom
	from := 0.0
	hasLeftZero := sign*p[0] > tolerance
	for _, to := range append(p.TurningPoints(end, &room), end) {
		value := sign * p.At(to)
		switch {
		case to < end && math.Abs(value) <= tolerance:
			// A wobble of rounding's size, before it has left 0, is no touch.
			if hasLeftZero {
				return to
			}
		case value <= 0 && sign*p.At(from) <= 0:
			return from
		case value <= 0:
			return p.zeroBetween(from, to, sign < 0)
		default:
			hasLeftZero = true
		}
		from = to
	}
	return never
}

// rootBound is a point beyond which p has no zero, and its derivative none: Fujiwara's bound.
func (p Polynomial) rootBound() (bound float64) {
	const margin = 1.01 // so that a zero at the bound itself is inside
	top := p.Degree()
	for k := range top {
		bound = max(bound, 2*math.Pow(math.Abs(p[k]/p[top]), 1/float64(top-k)))
	}
	return margin * bound
}

// zeroBetween returns the zero of p on a stretch where it is monotone and changes
// sign. It takes Newton's steps, and bisects whenever one would leave the bracket.
func (p Polynomial) zeroBetween(low, high float64, rising bool) float64 {
	const (
		maxIterations    = 200   // bisection alone gains 60 digits in so many
		narrowestBracket = 4e-16 // two roundings
	)
	x := low
	lastMove := 0.0
	for range maxIterations {
		value, slope := p.withSlopeAt(x)
		if (value < 0) == rising || x == low {
			low = x
		} else {
			high = x
		}
		next := x - value/slope
		move := math.Abs(next - x)
		if x > 0 && hasConverged(x, move, lastMove) && next >= low && next <= high {
			return next
		}
		lastMove = move
		if !(next > low && next < high) {
			next = low + (high-low)/2
		}
		x = next
		if high-low <= narrowestBracket*high {
			break
		}
	}
	return x
}

// hasConverged reports whether Newton's move from x ends within rounding of the zero.
func hasConverged(x, move, lastMove float64) bool {
	const (
		rounding = 1e-15
		// Once the moves shrink this fast, each doubles the digits, so nine are as good as all.
		quadraticShrink = 1e-4
		nineDigits      = 1e-9
	)
	return move <= rounding*x || (move <= nineDigits*x && move <= quadraticShrink*lastMove)
}
