// Package numeric holds general numerical methods. It knows nothing of
// inventories, so the simulator and the formulas may both use it.
package numeric

import (
	"math"
	"strconv"
)

// Sum adds without accumulating rounding error (Knuth's two-sum).
type Sum struct{ total, lost float64 }

// Add adds x.
func (s *Sum) Add(x float64) {
	total := s.total + x
	taken := total - s.total
	s.lost += (s.total - (total - taken)) + (x - taken)
	s.total = total
}

// AddProduct adds x*y, including the part that the product rounds away.
func (s *Sum) AddProduct(x, y float64) {
	product := float64(x * y)
	s.Add(product)
	s.lost += math.FMA(x, y, -product)
}

// Value returns the sum so far.
func (s *Sum) Value() float64 { return s.total + s.lost }

// Total returns the compensated sum of xs.
func Total(xs []float64) float64 {
	var sum Sum
	for _, x := range xs {
		sum.Add(x)
	}
	return sum.Value()
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Clamp returns the point of [low, high] nearest to x.
func Clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// SnapTolerance is the relative distance from a whole number that is taken for rounding.
const SnapTolerance = 1e-13

// SnapToWhole returns the whole number that x misses only by rounding, as
// 0.3/0.1 misses 3, and otherwise x.
func SnapToWhole(x float64) float64 {
	if whole := math.RoundToEven(x); math.Abs(x-whole) <= SnapTolerance*math.Abs(whole) {
		return whole
	}
	return x
}

// NonNegative reports whether all of xs are finite and 0 or more.
func NonNegative(xs ...float64) bool {
	for _, x := range xs {
		if !(x >= 0 && x <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// Positive reports whether x is finite and above 0.
func Positive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

// Indicator is 1 for true, and 0 for false.
func Indicator(yes bool) float64 {
	if yes {
		return 1
	}
	return 0
}

// OrZero returns a number that may have been left out, or else 0.
func OrZero[T int | float64](x *T) T {
	if x == nil {
		return 0
	}
	return *x
}

// RoundToDigits rounds to so many significant decimal digits.
func RoundToDigits(x float64, digits int) float64 {
	text := strconv.FormatFloat(x, 'e', digits-1, 64)
	rounded, _ := strconv.ParseFloat(text, 64) // it reads its own output
	return rounded
}
