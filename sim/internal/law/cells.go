package law

// A Markov chain needs a draw's values one by one, with their chances: those of a whole law, or the stretches of a
// continuous one within which the model does the same.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// Values returns those of a whole law in order, and their chances. It leaves out those under a least share of the
// commonest's chance, and fails if more than so many are left.
func (l Law) Values(least float64, most int) (values, chances []float64, ok bool) {
	for k, weight := l.Centre(), 1.0; weight > least && len(values) <= most; k-- {
		values, chances = append(values, k), append(chances, weight)
		weight /= l.massRatio(k) // which is infinite at 0
	}
	slices.Reverse(values)
	slices.Reverse(chances)
	// The first value above the centre is kept however rare it is, as in binomial(1, 1e-20).
	for k, weight := l.Centre()+1, l.massRatio(l.Centre()+1); weight > 0 && len(values) <= most; k++ {
		values, chances = append(values, k), append(chances, weight)
		weight *= l.massRatio(k + 1)
		if weight < least {
			break
		}
	}
	floats.Scale(1/floats.Sum(chances), chances)
	return values, chances, len(values) <= most
}

// Axis is a continuous law along the variable in which its density is smooth.
type Axis struct{ density }

// Axis returns that of a law that is not whole.
func (l Law) Axis() Axis { return Axis{l.density()} }

// Range is that of the variable, but for the very ends, at which a formula may have no value.
func (a Axis) Range() (low, high float64) {
	const nearZero = 1e-30
	low, high = a.breaks[0], a.breaks[len(a.breaks)-1]
	return low + max(nearZero, math.Abs(low)*1e-16), math.Nextafter(high, low)
}

// Value is the draw at a point.
func (a Axis) Value(y float64) float64 {
	x, _ := a.at(y)
	return x
}

// weightNodes of Gauss and Legendre integrate a density to rounding between two of its breaks.
const weightNodes = 40

// Weight is in proportion to the chance that the variable lies between two points.
func (a Axis) Weight(low, high float64) (sum float64) {
	density := func(y float64) float64 {
		_, logWeight := a.at(y)
		return math.Exp(logWeight)
	}
	for i := 1; i < len(a.breaks); i++ {
		from, to := max(low, a.breaks[i-1]), min(high, a.breaks[i])
		if from < to {
			sum += quad.Fixed(density, from, to, weightNodes, quad.Legendre{}, 0)
		}
	}
	return sum
}
