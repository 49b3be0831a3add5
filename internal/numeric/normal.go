package numeric

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// NormalPDF is the standard normal density.
func NormalPDF(z float64) float64 { return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) }

// NormalCDF is P(Z ≤ z). Use NormalCDF(-z) for the upper tail: it keeps its
// relative accuracy where 1 - NormalCDF(z) would be 0.
func NormalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// NormalQuantile inverts NormalCDF. It is NaN outside [0, 1].
func NormalQuantile(p float64) float64 {
	if !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return mathext.NormalQuantile(p)
}

// NormalLoss is E(Z - z)⁺.
func NormalLoss(z float64) float64 {
	if math.IsInf(z, 1) {
		return 0
	}
	return max(0, NormalPDF(z)-z*NormalCDF(-z))
}
