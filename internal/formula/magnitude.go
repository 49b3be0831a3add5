package formula

// Far from its peak, a density such as exp(−z − exp(−z)) or exp(−z)/(1 + exp(−z))² has parts that overflow, while the
// whole is as good as 0. Interval arithmetic on the logarithms of the parts can prove that, and an integral then need
// not be lost. An interval that is unknown is infinite or NaN, and proves nothing.

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// vanishingLog is the logarithm of 1e-100. That is far below any term that counts, and above the reciprocal of a number
// whose cube overflows.
const vanishingLog = -230

// interval holds a number. An infinite end stands for no limit.
type interval struct{ low, high float64 }

// padded moves the ends out by more than their rounding, and keeps an overflow from passing for a limit.
func (i interval) padded() interval {
	low, high := min(i.low, math.MaxFloat64), max(i.high, -math.MaxFloat64)
	return interval{low - unaryError*math.Abs(low), high + unaryError*math.Abs(high)}
}

func (i interval) negated() interval { return interval{-i.high, -i.low} }

func (i interval) plus(j interval) interval { return interval{i.low + j.low, i.high + j.high}.padded() }

func (i interval) times(j interval) interval {
	corners := [...]float64{i.low * j.low, i.low * j.high, i.high * j.low, i.high * j.high}
	return interval{
		low:  min(corners[0], corners[1], corners[2], corners[3]),
		high: max(corners[0], corners[1], corners[2], corners[3]),
	}.padded()
}

// magnitude is a number's sign, or 0 if that is unknown, and the logarithm of its absolute value.
type magnitude struct {
	sign float64
	log  interval
}

var unknownMagnitude = magnitude{log: interval{math.NaN(), math.NaN()}}

func magnitudeOf(n Number) magnitude {
	if n.isLost() || !numeric.Finite(n.X) {
		return unknownMagnitude
	}
	size := math.Abs(n.X)
	m := magnitude{log: interval{math.Log(max(0, size-n.Bound)), math.Log(size + n.Bound)}.padded()}
	if size > n.Bound {
		m.sign = math.Copysign(1, n.X)
	}
	return m
}

func (m magnitude) negated() magnitude { return magnitude{-m.sign, m.log} }

func (m magnitude) plus(other magnitude) magnitude {
	sum := magnitude{log: interval{math.Inf(-1), max(m.log.high, other.log.high) + math.Ln2}}
	if other.log.low > m.log.low {
		m, other = other, m
	}
	switch {
	case m.sign != 0 && m.sign == other.sign:
		sum.sign = m.sign
		sum.log.low = m.log.low
	case m.log.low > other.log.high+math.Ln2: // the lesser cancels half at most
		sum.sign = m.sign
		sum.log.low = m.log.low - math.Ln2
	}
	return sum
}

func (m magnitude) value() interval {
	size := interval{math.Exp(m.log.low), math.Exp(m.log.high)}.padded()
	switch m.sign {
	case 1:
		return size
	case -1:
		return size.negated()
	}
	return interval{-size.high, size.high}
}

// unlessVanishing returns a node's lost value, or 0 if it lies within an integral and is surely next to nothing.
func (e *Evaluator) unlessVanishing(value Number, n *Node, buyer int) Number {
	if e.integrals == 0 || e.bounding || math.Log(math.Abs(value.X)) > vanishingLog {
		return value
	}
	e.bounding = true
	m := e.magnitude(n, buyer)
	e.bounding = false
	if m.log.high < vanishingLog {
		return Number{0, math.Exp(m.log.high) + underflowError}
	}
	return value
}

func (e *Evaluator) magnitude(n *Node, buyer int) magnitude {
	arg := func(i int) magnitude { return e.magnitude(n.Args[i], buyer) }
	switch {
	case n.Op == Negate:
		return arg(0).negated()
	case n.Op == Add:
		return arg(0).plus(arg(1))
	case n.Op == Subtract:
		return arg(0).plus(arg(1).negated())
	case n.Op == Multiply:
		a, b := arg(0), arg(1)
		return magnitude{a.sign * b.sign, a.log.plus(b.log)}
	case n.Op == Divide:
		a, b := arg(0), arg(1)
		return magnitude{a.sign * b.sign, a.log.plus(b.log.negated())}
	case n.isCallOf("exp"):
		return magnitude{1, e.enclosure(n.Args[0], buyer)}
	case n.Op == Power:
		if base := arg(0); base.sign == 1 {
			return magnitude{1, base.log.times(e.enclosure(n.Args[1], buyer))}
		}
	}
	return magnitudeOf(e.eval(n, buyer))
}

// enclosure returns an interval that holds a node's value.
func (e *Evaluator) enclosure(n *Node, buyer int) interval {
	if value := e.eval(n, buyer); !value.isLost() {
		return interval{value.X - value.Bound, value.X + value.Bound}.padded()
	}
	return e.magnitude(n, buyer).value()
}
