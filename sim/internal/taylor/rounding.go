package taylor

// A guard's tolerance follows the rounding that its two sides carry. That is a share of the largest
// size that they have had, since a stock keeps the errors of all its steps. Two things correct it.
//
// A stock that damps its own changes damps its errors too, by the factor exp(∂rate/∂stock × time) of the
// variational equation, and a value that reads no stock keeps none. There the tolerance narrows again.
//
// A side that is a difference of large terms, as 1 + sin(t) is near 0, has their rounding, however
// small it has been itself. There the tolerance widens, to a running bound on that rounding.

import (
	"math"
	"slices"
)

// roundingMemory is how many times its present size a guard's past still counts, if
// nothing carries its rounding along. It covers the passage of a wave through 0.
const roundingMemory = 1e3

// forgetRounding narrows the tolerance of a guard that has shrunk together with its rounding,
// over a step of some length.
func (t *Tape) forgetRounding(guard Cell, length float64) {
	g := &t.cells[guard]
	size := math.Abs(t.Value(g.a)) + math.Abs(t.Value(g.b))
	if g.magnitude <= roundingMemory*size {
		return
	}
	// An event may cut a step short just where a wave is near 0, so the whole reach counts.
	least := roundingMemory * (size + t.Polynomial(guard).variation(t.reach))
	if g.magnitude > least {
		g.magnitude = max(least, g.magnitude*t.shareKept(guard, length*t.unit))
	}
}

// shareKept returns the share of its rounding that a cell keeps over a time: the largest of
// any stock that it reads.
func (t *Tape) shareKept(i Cell, duration float64) float64 {
	c := &t.cells[i]
	switch {
	case !c.readsStock:
		return 0
	case c.kind == stock && t.decayOrder(i) > 0 && t.Value(c.a) != 0:
		return 0 // it only loses a share of itself, so its error is a share of what is left
	case c.kind == stock:
		if growth := t.derivative(c.a, i); growth < 0 {
			return math.Exp(growth * duration)
		}
		return 1
	case c.kind == choice:
		return t.shareKept(t.chosen(c), duration)
	case c.kind == sum, c.kind == difference, c.kind == product, c.kind == quotient, c.kind == guard:
		return max(t.shareKept(c.a, duration), t.shareKept(c.b, duration))
	}
	return t.shareKept(c.a, duration)
}

// derivative returns the partial derivative of a cell's present value by a stock.
func (t *Tape) derivative(i, by Cell) float64 {
	c := &t.cells[i]
	switch {
	case i == by:
		return 1
	case !c.readsStock || c.degree == 0 || c.kind == stock:
		return 0
	case c.kind == choice:
		return t.derivative(t.chosen(c), by)
	}
	a, b := t.Value(c.a), t.Value(c.b)
	ofA := t.derivative(c.a, by)
	switch c.kind {
	case sum:
		return ofA + t.derivative(c.b, by)
	case difference:
		return ofA - t.derivative(c.b, by)
	case product:
		return ofA*b + a*t.derivative(c.b, by)
	case quotient:
		return (ofA - t.Value(i)*t.derivative(c.b, by)) / b
	case power:
		return ofA * b * t.Value(i) / a
	case exponential:
		return ofA * t.Value(i)
	case logarithm:
		return ofA / a
	case cosine:
		return -ofA * b
	}
	return ofA * b // a sine or a normal CDF, whose b is its derivative
}

// cancelledShare is how much the terms that cancel count towards a guard's magnitude. Their rounding
// does not gather, so this leaves a tolerance of some tens of roundings.
const cancelledShare = 0.01

// allowForCancellation widens a guard's tolerance to the rounding of the terms within its sides, and
// reports whether it was narrower.
func (t *Tape) allowForCancellation(g *cell) (widened bool) {
	magnitude := cancelledShare * (t.uncancelled(g.a) + t.uncancelled(g.b))
	if magnitude > g.magnitude && magnitude <= math.MaxFloat64 {
		g.magnitude = magnitude
		return true
	}
	return false
}

// uncancelled returns the size of which a cell's rounding is a share: its own, or that of the
// terms that have cancelled in it.
func (t *Tape) uncancelled(i Cell) float64 {
	switch c := &t.cells[i]; c.kind {
	case sum, difference:
		return t.uncancelled(c.a) + t.uncancelled(c.b)
	case product:
		return max(t.uncancelled(c.a)*math.Abs(t.Value(c.b)), math.Abs(t.Value(c.a))*t.uncancelled(c.b))
	case quotient:
		return t.uncancelled(c.a) / math.Abs(t.Value(c.b))
	case choice:
		return t.uncancelled(t.chosen(c))
	}
	return math.Abs(t.Value(i))
}

// clockMagnitude is the magnitude at which a guard's tolerance is what the clock's rounding moves it.
func (t *Tape) clockMagnitude(guard Cell, now float64) float64 {
	return math.Abs(t.terms[guard][1]) * stepError * now / t.unit / boundaryTolerance
}

// exponentMagnitude places the edge of underflow to a thousandth, which is all that it needs.
const exponentMagnitude = 1e9

// resetUnderflowGuards makes those guards forget their past. The exponent of a narrow peak comes from
// so far below that the whole peak would lie within their tolerance.
func (t *Tape) resetUnderflowGuards(now float64) {
	for _, i := range t.underflowGuards {
		if g := &t.cells[i]; g.live && g.degree > 0 {
			magnitude := max(exponentMagnitude, math.Abs(t.Value(i)), t.clockMagnitude(i, now))
			if magnitude <= math.MaxFloat64 {
				g.magnitude = magnitude
			}
		}
	}
}

// isFarReturn reports whether a crossing is that of an exponent which has too far to go for its end to
// be placed from here. It is then approached by halves, as long as the clock can tell those apart.
func (t *Tape) isFarReturn(guard Cell, crossing, now float64) bool {
	return slices.Contains(t.underflowGuards, guard) && crossing*t.unit > SameInstant*now &&
		t.Polynomial(guard).variation(crossing) > exponentMagnitude
}
