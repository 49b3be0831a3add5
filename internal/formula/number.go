package formula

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
	epsilon = 0x1p-52
	tiniest = math.SmallestNonzeroFloat64
)

var lost = Number{math.NaN(), math.Inf(1)}

func (n Number) isLost() bool { return math.IsInf(n.Bound, 1) }

// Rounded returns a number that was written in decimals, or computed elsewhere.
func Rounded(x float64) Number {
	if x == math.Trunc(x) {
		return Number{x, 0}
	}
	return Number{x, epsilon * math.Abs(x)}
}

// settle finishes an operation on a and b, whose result was x.
func settle(x, bound float64, a, b Number) Number {
	switch {
	case a.isLost() || b.isLost():
		return Number{x, math.Inf(1)}
	case !numeric.Finite(a.X) || !numeric.Finite(b.X):
		return Number{x, 0}
	case !numeric.Finite(x) || math.IsNaN(bound):
		return Number{x, math.Inf(1)}
	}
	return Number{x, bound}
}

func add(a, b Number) Number {
	x := a.X + b.X
	taken := x - a.X
	return settle(x, a.Bound+b.Bound+math.Abs((a.X-(x-taken))+(b.X-taken)), a, b)
}

func negate(a Number) Number { return Number{-a.X, a.Bound} }

func multiply(a, b Number) Number {
	x := float64(a.X * b.X)
	bound := math.Abs(a.X)*b.Bound + math.Abs(b.X)*a.Bound + a.Bound*b.Bound + math.Abs(math.FMA(a.X, b.X, -x))
	if a != (Number{}) && b != (Number{}) && math.Abs(x) < 0x1p-1000 {
		bound += tiniest
	}
	return settle(x, bound, a, b)
}

func divide(a, b Number) Number {
	x := a.X / b.X
	if b == (Number{}) && !a.isLost() {
		return Number{x, 0}
	}
	bound := math.Inf(1)
	if room := math.Abs(b.X) - b.Bound; room > 0 {
		bound = (a.Bound + math.Abs(x)*b.Bound + math.Abs(math.FMA(x, b.X, -a.X))) / room
	}
	if a != (Number{}) && math.Abs(x) < 0x1p-1000 {
		bound += tiniest
	}
	return settle(x, bound, a, b)
}

func power(a, b Number) Number {
	byBase := through(func(x float64) float64 { return math.Pow(x, b.X) }, a)
	if b.isLost() {
		return Number{byBase.X, math.Inf(1)}
	} else if b.Bound == 0 || a.X <= 0 {
		return byBase
	}
	return Number{byBase.X, byBase.Bound + through(func(y float64) float64 { return math.Pow(a.X, y) }, b).Bound}
}

// through applies a function that is right to its last few bits. It carries the
// argument's error by trying the function on both sides.
func through(f func(float64) float64, a Number) Number {
	y := f(a.X)
	switch {
	case a.isLost():
		return Number{y, math.Inf(1)}
	case !numeric.Finite(a.X):
		return Number{y, 0}
	case math.IsInf(y, 0) && (a.Bound > 0 || (a.X != 0 && a.X != 1)):
		return Number{y, math.Inf(1)} // the functions' true poles are at 0 and 1
	}
	step := max(a.Bound, 4*epsilon*math.Abs(a.X))
	if !numeric.Finite(y) {
		if a.Bound > 0 && (numeric.Finite(f(a.X+step)) || numeric.Finite(f(a.X-step))) {
			return lost
		}
		return Number{y, 0}
	}
	bound := 4 * epsilon * math.Abs(y)
	if a.X != 0 && a.X != 1 {
		bound += tiniest
	}
	if a.Bound == 0 {
		return Number{y, bound}
	}
	moved := 0.0
	for _, beside := range []float64{f(a.X + step), f(a.X - step)} {
		if !math.IsNaN(beside) {
			moved = max(moved, math.Abs(beside-y))
		}
	}
	return Number{y, bound + moved*a.Bound/step}
}

// apply gives a function two arguments.
func (f *Function) apply(a, b Number) Number {
	x := f.Binary(a.X, b.X)
	if !f.folds {
		// These are sums or products of many terms.
		own := 200 * epsilon * math.Abs(x)
		first, second := through(func(a float64) float64 { return f.Binary(a, b.X) }, a), through(func(b float64) float64 { return f.Binary(a.X, b) }, b)
		return settle(x, own+first.Bound+second.Bound, a, b).keeping(math.IsNaN(x) && !first.isLost() && !second.isLost())
	}
	switch {
	case !(math.Abs(a.X-b.X) > a.Bound+b.Bound):
		return Number{x, max(a.Bound, b.Bound)}
	case x == a.X:
		return a
	}
	return b
}

// keeping marks a NaN as one on paper too.
func (n Number) keeping(onPaper bool) Number {
	if onPaper {
		n.Bound = 0
	}
	return n
}

// compare has a bound of 1 where rounding may have decided it.
func compare(op Op, a, b Number) Number {
	switch bound := a.Bound + b.Bound; {
	case math.IsNaN(a.X) || math.IsNaN(b.X) || math.IsInf(bound, 1):
		return Number{math.NaN(), bound}
	case bound > 0 && math.Abs(a.X-b.X) <= bound:
		return Number{truth(Compare(op, a.X, b.X)), 1}
	}
	return Number{X: truth(Compare(op, a.X, b.X))}
}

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
		// One side can decide, and the other may then have no value.
		a, b = compare(Unequal, a, Number{}), compare(Unequal, b, Number{})
		if deciding := (Number{X: truth(op == Or)}); a == deciding || b == deciding {
			return deciding
		}
		return Number{compare(Greater, Number{X: a.X + b.X}, Number{X: truth(op == And)}).X, max(a.Bound, b.Bound)}
	}
	return compare(op, a, b)
}

// series is a sum of many numbers, whose own rounding does not pile up.
type series struct {
	sum   numeric.Sum
	plain float64 // which keeps an infinity that compensation would turn into NaN
	bound float64
}

func (s *series) add(n Number) {
	s.sum.Add(n.X)
	s.plain, s.bound = s.plain+n.X, s.bound+n.Bound
}

func (s *series) value() Number {
	if !numeric.Finite(s.plain) {
		return Number{s.plain, s.bound}
	}
	return Number{s.sum.Value(), s.bound + Rounded(s.sum.Value()).Bound}
}
