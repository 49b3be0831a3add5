package formula

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// body is a loop's formula. It reports false once the work has run out.
type body func(x float64) (Number, bool)

func runLoop(op Op, from, to Number, landmarks []float64, f body) Number {
	switch {
	case from.isLost() || to.isLost():
		return lost
	case math.IsNaN(from.X) || math.IsNaN(to.X):
		return Number{X: math.NaN()}
	case op == Integral:
		return integrate(f, from, to, landmarks)
	case op == Root:
		return solve(f, min(from.X, to.X), max(from.X, to.X))
	}
	first, last := math.Ceil(numeric.SnapToWhole(from.X)), math.Floor(numeric.SnapToWhole(to.X))
	if math.IsInf(first, -1) {
		return lost
	}
	if op == Sum {
		return sumTerms(f, first, last)
	}
	product := Number{X: 1}
	for j := first; j <= last; j++ {
		factor, ok := f(j)
		if product = multiply(product, factor); !ok || product.isLost() {
			return lost
		}
	}
	return product
}

const (
	// An endless sum ends after so many terms in a row that change nothing, or
	// after maxTerms. What is left is then its error.
	quietTerms, maxTerms = 40, 200_000
	// A sum or an integral with this share of it still in doubt may well diverge.
	unconverged = 1e-4
)

func sumTerms(f body, first, last float64) Number {
	var sum series
	endless, quiet := math.IsInf(last, 1), 0
	for j := first; j <= last; j++ {
		term, ok := f(j)
		if endless && term.isLost() && quiet > 2 {
			break // a power and a factorial may overflow long after their ratio has vanished
		}
		if sum.add(term); !ok || !numeric.Finite(sum.plain) || term.isLost() {
			return Number{sum.plain, max(sum.bound, term.Bound)}
		}
		if !endless {
			continue
		}
		rest := math.Abs(term.X) * (1 + math.Abs(j))
		if quiet++; !(rest < epsilon*math.Abs(sum.plain)) {
			quiet = 0
		}
		if quiet == quietTerms || j-first == maxTerms {
			if rest > unconverged*math.Abs(sum.plain) {
				return lost
			}
			sum.bound += 10 * rest
			break
		}
	}
	return sum.value()
}

// rootScan is how many pieces are looked at for a change of sign.
const rootScan = 128

// solve returns the one zero of f between two ends. With none, or several, there
// is no value to be sure of.
func solve(f body, low, high float64) Number {
	// place maps [0, 1] onto the range, on a log scale where that is wide or endless.
	place := func(u float64) float64 {
		switch {
		case math.IsInf(low, -1) && math.IsInf(high, 1):
			return math.Sinh(60 * (u - 0.5))
		case math.IsInf(high, 1):
			return low + math.Expm1(35*u*u*u)
		case math.IsInf(low, -1):
			return high - math.Expm1(35*(1-u)*(1-u)*(1-u))
		case u == 1:
			return high
		}
		return low + (high-low)*u*u
	}
	var a, b, previous, sign float64
	changes := 0
	for i := range rootScan + 1 {
		x := place(float64(i) / rootScan)
		y, ok := f(x)
		if !ok {
			return lost
		} else if math.IsNaN(y.X) {
			continue
		}
		next := math.Copysign(truth(y.X != 0), y.X)
		if next == 0 {
			a, b, changes = x, x, changes+1
		} else if next*sign < 0 {
			a, b, changes = previous, x, changes+1
		}
		previous, sign = x, next
	}
	if changes != 1 {
		return lost
	}
	value := func(x float64) float64 { y, _ := f(x); return y.X }
	x := numeric.Root(value, a, b)
	// Rounding in f moves its zero by that error over the slope. At a pole or a jump
	// the value is large, and so is the bound.
	y, _ := f(x)
	step := 1e-6 * max(math.Abs(x), 1e-3*(b-a), 1e-100)
	left, right := max(low, x-step), min(high, x+step)
	slope := math.Abs(value(right)-value(left)) / (right - left)
	if bound := (math.Abs(y.X)+y.Bound)/slope + 2*epsilon*math.Abs(x); bound < step/4 {
		return Number{x, bound}
	}
	return lost
}
