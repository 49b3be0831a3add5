package taylor

// How far a series can be trusted follows Jorba and Zou (2005): to where its two highest
// terms reach the rounding of its two lowest.
//
// That needs terms to look at. Near t = 0 the series of t^32 is all zeros, by underflow or
// because it begins past the highest order, and it would seem exact for ever. Such a cell
// is trusted only as far as a bound from its operands stays negligible. In a short unit the
// high terms of any series may underflow, and it is trusted only as far as those could not
// count. So a step is without end only where every series is a polynomial on paper.

import "math"

const (
	// log₂ of the share of a series that its highest terms may be: one rounding.
	logTruncation = -53
	// smallestTerm is just above where a float begins to lose digits.
	smallestTerm = 1e-300
	// negligible is a value whose highest terms are still above that, with room for a short unit.
	negligible = 1e-200
)

// accurateStep returns how far all the series can be trusted.
func (t *Tape) accurateStep() float64 {
	logLimit := math.Inf(1)
	for _, op := range t.inUse {
		// These are as accurate as their operands, and their own low terms may have cancelled.
		onlyCombines := op.kind == sum || op.kind == difference || op.kind == choice || op.kind == guard
		if op.degree < nonPolynomial || onlyCombines {
			continue
		}
		own := op.own.logAccurateStep()
		if math.IsInf(own, 1) && (op.kind == product || op.kind == power) {
			own = t.logNegligibleStep(op)
		}
		if math.IsInf(own, 1) && t.hasEndlessSeries(op) {
			own = op.own.logUnderflowStep()
		}
		logLimit = min(logLimit, own)
	}
	return math.Exp2(logLimit)
}

// logAccurateStep is log₂ of the step at which one of the two highest terms is no longer
// negligible against either of the two lowest. Terms that are 0 do not count, since a
// series may be odd or even, or begin late.
func (s *series) logAccurateStep() float64 {
	low := 0
	for low < order/2 && s[low] == 0 {
		low++
	}
	if s[low] == 0 && s[low+1] == 0 {
		return math.Inf(1) // it begins too late to be judged by its own terms
	}
	allowedByFirst := roughLog(s[low]) + logTruncation
	allowedBySecond := roughLog(s[low+1]) + logTruncation
	limit := math.Inf(1)
	used := 0
	for k := order; k > low+1 && k > order/2 && used < 2; k-- {
		if math.Abs(s[k]) < smallestTerm {
			continue
		}
		size := roughLog(s[k])
		againstFirst := (allowedByFirst - size) * reciprocals[k-low]
		againstSecond := (allowedBySecond - size) * reciprocals[k-low-1]
		limit = min(limit, max(againstFirst, againstSecond))
		used++
	}
	return limit
}

// hasEndlessSeries reports whether an operation may have terms of every order, even if its
// operands are polynomials.
func (t *Tape) hasEndlessSeries(op *operation) bool {
	moves := func(c Cell) bool { return t.Polynomial(c).Degree() > 0 }
	if op.own[0] == 0 && !moves(op.position) {
		return false // it is 0 on paper, or a guard or logNegligibleStep watches for its return
	}
	switch op.kind {
	case quotient:
		return moves(op.cell.b)
	case power:
		exponent := op.b[0]
		return moves(op.cell.a) && (exponent < 0 || exponent != math.Trunc(exponent))
	case normalCDF:
		return moves(op.cell.a) && op.b[0] != 0
	case exponential, logarithm, sine, cosine:
		return moves(op.cell.a)
	}
	return false
}

// logUnderflowStep is log₂ of the step over which a highest term that was lost to underflow
// stays below the rounding of the lowest, or far below negligible.
func (s *series) logUnderflowStep() float64 {
	size := max(math.Abs(s[0]), math.Abs(s[1]), vanishingSize)
	return (roughLog(size) + logTruncation - roughLog(smallestTerm)) / order
}

// roughLog is log₂ |x| to within 0.09, which is plenty for choosing a step. It reads the
// float's exponent and fraction as one number.
func roughLog(x float64) float64 {
	const fractionBits, exponentBias = 52, 1023
	return float64(math.Float64bits(math.Abs(x)))/(1<<fractionBits) - exponentBias
}

// logNegligibleStep is for a product or a power whose own terms set no limit. If its low
// terms are negligible, it returns log₂ of the step over which its size surely stays so.
func (t *Tape) logNegligibleStep(op *operation) float64 {
	const logRange, bisections = 1000, 24 // all of a float's range, to a ten-thousandth
	a, b := t.Polynomial(op.cell.a), t.Polynomial(op.cell.b)
	isZero := func(p Polynomial) bool { return p.Degree() == 0 && p[0] == 0 }
	isVisible := Polynomial(op.own[:order/2+2]).sizeWithin(1) > negligible
	if isVisible || isZero(a) || isZero(b) || a.Degree()+b.Degree() == 0 {
		return math.Inf(1)
	}
	bound := func(length float64) float64 {
		switch {
		case op.kind == product:
			return a.sizeWithin(length) * b.sizeWithin(length)
		case b[0] > 0:
			return math.Pow(a.sizeWithin(length), b[0])
		}
		return math.Pow(max(0, math.Abs(a[0])-a.variation(length)), b[0])
	}
	// A step that ends only just above negligible is visible, and so cannot be repeated without end.
	const visible = 1e10 * negligible
	low, high := float64(-logRange), float64(logRange)
	for range bisections {
		middle := (low + high) / 2
		if bound(math.Exp2(middle)) <= visible {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
