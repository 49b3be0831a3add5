package formula

// This file is arithmetic with a running error bound. Each operation returns the
// floating-point result, and adds two things to its bound: what the operands'
// errors can do to it, and its own rounding. For +, - and *, that rounding is
// found exactly, so arithmetic on whole numbers keeps a bound of 0.
//
// A verdict needs to tell two kinds of failure apart. 1/0 has no value on paper,
// which refutes a formula: its bound is finite. exp(800)/exp(800) has one that
// floating point cannot reach, which proves nothing: its bound is infinite, and
// the number is called lost. Whatever depends on a lost number is lost too.

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// Number is a computed value, and a bound on how far rounding has taken it from
// the value on paper. The bound is infinite where floating point has lost the
// value altogether, as by overflow. A NaN or an infinity with a finite bound is
// one on paper too.
type Number struct{ X, Bound float64 }

const (
	// epsilon is the distance from 1 to the next float64. One unit in the last
	// place of x is at most epsilon*|x|.
	epsilon = 0x1p-52

	// underflowError is the most that is lost when a result underflows.
	underflowError = math.SmallestNonzeroFloat64
	// nearUnderflow is the size below which a product or a quotient is charged
	// underflowError, since its computed rounding error may itself underflow to 0.
	nearUnderflow = 0x1p-1000

	// unaryError is the relative error allowed for a function of one argument,
	// which is taken to be right to its last few bits.
	unaryError = 4 * epsilon
	// binaryError is that for choose and the Poisson functions, which are sums or
	// products of many rounded terms.
	binaryError = 200 * epsilon
	// minProbeStep is the least relative step by which an argument is moved to find
	// a function's slope. A smaller one could be rounded away.
	minProbeStep = 4 * epsilon
)

var (
	lost      = Number{math.NaN(), math.Inf(1)}
	exactZero = Number{}
)

// lostAt returns a lost number that keeps the value that floating point gave.
func lostAt(x float64) Number { return Number{x, math.Inf(1)} }

func (n Number) isLost() bool { return math.IsInf(n.Bound, 1) }

// Rounded returns a number that was written in decimals, or computed elsewhere.
// A whole number is taken to be exact, and any other to be right to its last place.
func Rounded(x float64) Number {
	if x == math.Trunc(x) {
		return Number{x, 0}
	}
	return Number{x, epsilon * math.Abs(x)}
}

// resultOf finishes an operation on a and b that gave x, with this bound if all are finite.
func resultOf(x, bound float64, a, b Number) Number {
	switch {
	case a.isLost() || b.isLost():
		return lostAt(x)
	case !numeric.Finite(a.X) || !numeric.Finite(b.X):
		return Number{x, 0} // arithmetic on a true infinity or NaN is exact
	case !numeric.Finite(x) || math.IsNaN(bound):
		return lostAt(x) // overflow
	}
	return Number{x, bound}
}

// operate applies an operator that has two operands.
func operate(op Op, a, b Number) Number {
	switch op {
	case Add:
		return add(a, b)
	case Subtract:
		return add(a, negate(b))
	case Multiply:
		return multiply(a, b)
	case Divide:
		return divide(a, b)
	case Power:
		return power(a, b)
	case And, Or:
		return connect(op, a, b)
	}
	return compare(op, a, b)
}

func negate(a Number) Number { return Number{-a.X, a.Bound} }

func add(a, b Number) Number {
	x := a.X + b.X
	// The two-sum transformation recovers what each operand lost in the addition.
	bPart := x - a.X
	aPart := x - bPart
	rounding := (a.X - aPart) + (b.X - bPart)
	return resultOf(x, a.Bound+b.Bound+math.Abs(rounding), a, b)
}

func multiply(a, b Number) Number {
	x := float64(a.X * b.X) // the conversion forbids fusing this with a later addition
	rounding := math.FMA(a.X, b.X, -x)
	bound := math.Abs(a.X)*b.Bound + math.Abs(b.X)*a.Bound + a.Bound*b.Bound + math.Abs(rounding)
	if math.Abs(x) < nearUnderflow && a != exactZero && b != exactZero {
		bound += underflowError
	}
	return resultOf(x, bound, a, b)
}

func divide(a, b Number) Number {
	x := a.X / b.X
	if b == exactZero && !a.isLost() {
		return Number{x, 0}
	}
	bound := math.Inf(1) // if the divisor may be 0
	if leastDivisor := math.Abs(b.X) - b.Bound; leastDivisor > 0 {
		residual := math.FMA(x, b.X, -a.X)
		bound = (a.Bound + math.Abs(x)*b.Bound + math.Abs(residual)) / leastDivisor
	}
	if math.Abs(x) < nearUnderflow && a != exactZero {
		bound += underflowError
	}
	return resultOf(x, bound, a, b)
}

func power(base, exponent Number) Number {
	result := applyUnary(func(x float64) float64 { return math.Pow(x, exponent.X) }, base)
	if exponent.isLost() {
		return lostAt(result.X)
	}
	// The power is a smooth function of the exponent only where the base is positive.
	if exponent.Bound == 0 || base.X <= 0 {
		return result
	}
	byExponent := applyUnary(func(y float64) float64 { return math.Pow(base.X, y) }, exponent)
	return Number{result.X, result.Bound + byExponent.Bound}
}

// applyUnary applies a function that is right to within unaryError. It carries the
// argument's error by trying the function on both sides, which needs no
// derivative, and sees a jump as well as a slope.
func applyUnary(f func(float64) float64, a Number) Number {
	y := f(a.X)
	// These are the arguments at which a function is taken to be truly infinite or
	// 0, as log is. At any other, it has overflowed or underflowed.
	isSpecial := a.X == 0 || a.X == 1
	switch {
	case a.isLost():
		return lostAt(y)
	case !numeric.Finite(a.X):
		return Number{y, 0}
	case math.IsInf(y, 0) && (a.Bound > 0 || !isSpecial):
		return lostAt(y)
	}
	step := max(a.Bound, minProbeStep*math.Abs(a.X))
	if !numeric.Finite(y) {
		if a.Bound > 0 && (numeric.Finite(f(a.X+step)) || numeric.Finite(f(a.X-step))) {
			return lost // rounding may have taken the argument out of the domain
		}
		return Number{y, 0}
	}
	bound := unaryError * math.Abs(y)
	if !isSpecial {
		bound += underflowError
	}
	if a.Bound == 0 {
		return Number{y, bound}
	}
	change := 0.0
	for _, beside := range []float64{f(a.X + step), f(a.X - step)} {
		if !math.IsNaN(beside) {
			change = max(change, math.Abs(beside-y))
		}
	}
	return Number{y, bound + change*a.Bound/step}
}

// applyBinary applies a function to two arguments.
func applyBinary(f *Function, a, b Number) Number {
	x := f.Binary(a.X, b.X)
	if f.variadic {
		return extremum(x, a, b)
	}
	byFirst := applyUnary(func(first float64) float64 { return f.Binary(first, b.X) }, a)
	bySecond := applyUnary(func(second float64) float64 { return f.Binary(a.X, second) }, b)
	if math.IsNaN(x) && !byFirst.isLost() && !bySecond.isLost() {
		return Number{x, 0} // the arguments are outside the domain on paper too
	}
	return resultOf(x, binaryError*math.Abs(x)+byFirst.Bound+bySecond.Bound, a, b)
}

// extremum returns x, the lesser or the greater of a and b, with its bound.
func extremum(x float64, a, b Number) Number {
	areApart := math.Abs(a.X-b.X) > a.Bound+b.Bound
	switch {
	case !areApart:
		return Number{x, max(a.Bound, b.Bound)}
	case x == a.X:
		return a
	}
	return b
}

// compare applies a comparison. The result has a bound of 1 where rounding may
// have decided it, and is NaN if either side is.
func compare(op Op, a, b Number) Number {
	bound := a.Bound + b.Bound
	if math.IsNaN(a.X) || math.IsNaN(b.X) || math.IsInf(bound, 1) {
		return Number{math.NaN(), bound}
	}
	x := truth(Compare(op, a.X, b.X))
	if bound > 0 && math.Abs(a.X-b.X) <= bound {
		return Number{x, 1}
	}
	return Number{x, 0}
}

// asCondition returns 1 for a number that counts as true, and 0 for 0.
func asCondition(a Number) Number { return compare(Unequal, a, exactZero) }

// connect applies And or Or. If one side decides the result for certain, the other
// need not have a value.
func connect(op Op, a, b Number) Number {
	a = asCondition(a)
	b = asCondition(b)
	deciding := Number{X: truth(op == Or)}
	if a == deciding || b == deciding {
		return deciding
	}
	bound := max(a.Bound, b.Bound)
	if op == And {
		return Number{min(a.X, b.X), bound}
	}
	return Number{max(a.X, b.X), bound}
}

// accumulator adds up Numbers with compensation, so that its own rounding does not pile up.
type accumulator struct {
	compensated numeric.Sum
	plain       float64 // keeps an infinity, which compensation would turn into NaN
	bound       float64
}

func (s *accumulator) add(n Number) {
	s.compensated.Add(n.X)
	s.plain += n.X
	s.bound += n.Bound
}

func (s *accumulator) value() Number {
	if !numeric.Finite(s.plain) {
		return Number{s.plain, s.bound}
	}
	total := Rounded(s.compensated.Value())
	return Number{total.X, s.bound + total.Bound}
}
