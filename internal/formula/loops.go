package formula

// This file runs the loops, for both evaluators: sums and products here, integrals
// in integral.go, and roots in root.go. A loop sees its body only as a function.
// The error of its method is added to the result's bound, and where the method
// fails, the result is lost. None of them allocates.

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// body is a loop's formula. It reports false once the work has run out.
type body func(x float64) (Number, bool)

// runLoop returns a loop's value. Only an integral needs the shape of its body.
func runLoop(op Op, from, to Number, known shape, f body) Number {
	switch {
	case from.isLost() || to.isLost():
		return lost
	case math.IsNaN(from.X) || math.IsNaN(to.X):
		return Number{X: math.NaN()}
	case op == Integral:
		return integrate(f, from, to, known)
	case op == Root:
		return findRoot(f, min(from.X, to.X), max(from.X, to.X))
	}
	// A sum or a product runs over the whole numbers between its limits.
	first := math.Ceil(numeric.SnapToWhole(from.X))
	last := math.Floor(numeric.SnapToWhole(to.X))
	switch {
	case math.IsInf(first, -1):
		return lost
	case op == Product:
		return multiplyFactors(f, first, last)
	case math.IsInf(last, 1):
		return sumInfiniteSeries(f, first)
	}
	return sumTerms(f, first, last)
}

func multiplyFactors(f body, first, last float64) Number {
	product := Number{X: 1}
	for j := first; j <= last; j++ {
		factor, ok := f(j)
		product = multiply(product, factor)
		if !ok || product.isLost() {
			return lost
		}
	}
	return product
}

func sumTerms(f body, first, last float64) Number {
	var sum accumulator
	for j := first; j <= last; j++ {
		term, ok := f(j)
		sum.add(term)
		if !ok || !numeric.Finite(sum.plain) || term.isLost() {
			return Number{sum.plain, max(sum.bound, term.Bound)}
		}
	}
	return sum.value()
}

const (
	// An infinite series ends after so many negligible terms in a row. Fewer could
	// be a gap, as where only every tenth term counts.
	negligibleToEnd = 40
	// After so many in a row, a term that is lost ends it too: a power and a
	// factorial may overflow long after their ratio has vanished.
	negligibleBeforeOverflow = 3
	// maxTerms ends a series that converges slowly. Its tail is then its error.
	maxTerms = 200_000
	// tailSafety multiplies the estimated tail in the bound. Terms that fall as
	// j^-p leave 1/(p - 1) times the estimate, so this covers p down to 1.1.
	tailSafety = 10
	// A sum or an integral with this share of it still in doubt may well diverge.
	unconverged = 1e-4
)

// sumInfiniteSeries adds terms from first on. It estimates the tail after the
// j-th term as j more terms of that size, and a term is negligible if that tail
// would not change the sum.
func sumInfiniteSeries(f body, first float64) Number {
	var sum accumulator
	negligible := 0
	for j := first; ; j++ {
		term, ok := f(j)
		if term.isLost() && negligible >= negligibleBeforeOverflow {
			return sum.value()
		}
		sum.add(term)
		if !ok || !numeric.Finite(sum.plain) || term.isLost() {
			return Number{sum.plain, max(sum.bound, term.Bound)}
		}
		tail := math.Abs(term.X) * (1 + math.Abs(j))
		if tail < epsilon*math.Abs(sum.plain) {
			negligible++
		} else {
			negligible = 0
		}
		if negligible == negligibleToEnd || j-first == maxTerms {
			if tail > unconverged*math.Abs(sum.plain) {
				return lost
			}
			sum.bound += tailSafety * tail
			return sum.value()
		}
	}
}
