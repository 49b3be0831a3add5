package taylor

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// Polynomial is coefficients from the constant up, with no zero at the top.
type Polynomial []float64

func trimmed(terms []float64) Polynomial {
	for len(terms) > 1 && terms[len(terms)-1] == 0 {
		terms = terms[:len(terms)-1]
	}
	return terms
}

// reciprocals spares the inner loops their divisions.
var reciprocals = func() (r [order + 2]float64) {
	for k := range r {
		r[k] = 1 / float64(k)
	}
	return r
}()

// Degree is that of the highest term.
func (p Polynomial) Degree() int { return len(p) - 1 }

// At returns the value at x, by Horner's rule.
func (p Polynomial) At(x float64) (value float64) {
	for k := len(p) - 1; k >= 0; k-- {
		value = value*x + p[k]
	}
	return value
}

func (p Polynomial) withSlopeAt(x float64) (value, slope float64) {
	for k := len(p) - 1; k >= 0; k-- {
		slope = slope*x + value
		value = value*x + p[k]
	}
	return value, slope
}

// Integral is that from 0 to x.
func (p Polynomial) Integral(x float64) (value float64) {
	for k := len(p) - 1; k >= 0; k-- {
		value = (value + p[k]*reciprocals[k+1]) * x
	}
	return value
}

// variation bounds how far p moves from 0 to x.
func (p Polynomial) variation(x float64) (bound float64) {
	for k := len(p) - 1; k >= 1; k-- {
		bound = (bound + math.Abs(p[k])) * x
	}
	return bound
}

// sizeWithin bounds |p| from 0 to x.
func (p Polynomial) sizeWithin(x float64) float64 { return math.Abs(p[0]) + p.variation(x) }

// flattenTouch sets to 0 the slope of a polynomial that starts at a double zero but for
// rounding: one whose parabola turns back within the tolerance of 0.
func (p Polynomial) flattenTouch(tolerance float64) {
	if p.Degree() >= 2 && p[1]*p[1] <= 4*tolerance*math.Abs(p[2]) {
		p[1] = 0
	}
}

// initialDirection returns the sign with which p leaves its value at 0, or 0 if it stays.
func (p Polynomial) initialDirection() float64 {
	for _, term := range p[1:] {
		if term != 0 {
			return signOf(term)
		}
	}
	return 0
}

func signOf(x float64) float64 { return numeric.Indicator(x > 0) - numeric.Indicator(x < 0) }
