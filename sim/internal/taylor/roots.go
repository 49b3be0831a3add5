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
		return p.firstZeroEver(sign, tolerance)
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

// horizonGrowth is the factor between the stretches in which a zero is sought. Bisection narrows
// one of them to rounding well within its limit of iterations.
const horizonGrowth = 1e20

// firstZeroEver is firstZero with no end. A tiny highest term puts the bound on the zeros so far
// out that the values there overflow, so the nearer stretches are searched first.
func (p Polynomial) firstZeroEver(sign, tolerance float64) float64 {
	bound := p.rootBound()
	if bound == 0 {
		return math.Inf(1) // it is a single power, which only leaves 0
	}
	for end := horizonGrowth; end < bound; end *= horizonGrowth {
		if x := p.firstZero(sign, end, tolerance); x <= end {
			return x
		}
	}
	return p.firstZero(sign, bound, tolerance)
}

// rootBound is a point beyond which p has no zero, and its derivative none: Fujiwara's bound.
// It is at most the largest float.
func (p Polynomial) rootBound() (bound float64) {
	const margin = 1.01 // so that a zero at the bound itself is inside
	top := p.Degree()
	for k := range top {
		bound = max(bound, 2*math.Pow(math.Abs(p[k]/p[top]), 1/float64(top-k)))
	}
	return min(margin*bound, math.MaxFloat64)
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

// zeroError bounds how far a zero at x may be from the true one, if p is off by a rounding.
func (p Polynomial) zeroError(x, rounding float64) float64 {
	const (
		// A term of so many roundings, over the whole step, outweighs all higher ones near x.
		dominant = 1e12
		// A multiple zero is spread by rounding into a cluster, and x may lie on its far side.
		clusterSafety = 4
	)
	_, slope := p.withSlopeAt(x)
	if math.Abs(slope)*x > dominant*rounding {
		return rounding / math.Abs(slope)
	}
	// The terms of p about x, in powers of the share of x: Horner's rule, repeated.
	var about series
	for k, term := range p {
		about[k] = term * math.Pow(x, float64(k))
	}
	for first := range p.Degree() {
		for k := p.Degree() - 1; k >= first; k-- {
			about[k] += about[k+1]
		}
	}
	if math.Abs(about[1]) <= order*rounding && math.Abs(about[2]) > dominant*rounding {
		return x * order * rounding / math.Abs(about[2]) // a touch, which was found as the zero of the slope
	}
	share := 1.0
	for k := 1; k <= p.Degree(); k++ {
		share = min(share, math.Pow(order*rounding/math.Abs(about[k]), 1/float64(k)))
	}
	return clusterSafety * share * x
}

// ReachesIntegral returns where in [0, end] the integral of p, which is not negative, reaches
// an amount; or +Inf.
func (p Polynomial) ReachesIntegral(amount, end float64) float64 {
	if p.Degree() == 0 {
		if p[0] > 0 && amount <= p[0]*end {
			return amount / p[0]
		}
		return math.Inf(1)
	}
	var terms [order + 2]float64
	terms[0] = amount
	for k, term := range p {
		terms[k+1] = -term * reciprocals[k+1]
	}
	left := Polynomial(terms[:len(p)+1])
	if math.IsInf(end, 1) {
		end = left.rootBound()
	}
	if left.At(end) > 0 {
		return math.Inf(1)
	}
	return left.zeroBetween(0, end, false)
}
