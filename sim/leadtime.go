package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
)

// LeadTime is the time from an order to its arrival: [Constant], [Uniform],
// [Gamma] or [Discrete]. Lead times are drawn independently, so an order may
// overtake an earlier one.
type LeadTime interface {
	// Moments returns the mean and the standard deviation.
	Moments() (mean, sd float64)
	// longest is the greatest value, or one that is hardly ever exceeded.
	longest() float64
	valid() bool
	sampler(*rand.Rand) func() float64
}

// Draws returns a source of a distribution's values.
func Draws(l LeadTime, rng *rand.Rand) func() float64 { return l.sampler(rng) }

// Longest returns a distribution's greatest value, or one that is hardly ever exceeded.
func Longest(l LeadTime) float64 { return l.longest() }

// Constant is a lead time that never varies.
type Constant float64

// Moments returns the mean and the standard deviation.
func (c Constant) Moments() (mean, sd float64) { return float64(c), 0 }
func (c Constant) longest() float64            { return float64(c) }
func (c Constant) valid() bool                 { return numeric.NonNegative(float64(c)) }

func (c Constant) sampler(*rand.Rand) func() float64 {
	return func() float64 { return float64(c) }
}

// Uniform is a lead time spread evenly between two values.
type Uniform struct{ Low, High float64 }

// Moments returns the mean and the standard deviation.
func (u Uniform) Moments() (mean, sd float64) {
	return (u.Low + u.High) / 2, (u.High - u.Low) / math.Sqrt(12)
}
func (u Uniform) longest() float64 { return u.High }
func (u Uniform) valid() bool      { return numeric.NonNegative(u.Low) && numeric.NonNegative(u.High-u.Low) }

func (u Uniform) sampler(rng *rand.Rand) func() float64 {
	return func() float64 { return u.Low + (u.High-u.Low)*rng.Float64() }
}

func (g Gamma) longest() float64 {
	if g.SD == 0 {
		return g.Mean
	}
	return g.Mean + 6*g.SD + 12*g.SD*g.SD/g.Mean
}

func (g Gamma) sampler(rng *rand.Rand) func() float64 {
	if g.SD == 0 {
		return Constant(g.Mean).sampler(rng)
	}
	scale := g.SD * g.SD / g.Mean
	return func() float64 { return scale * random.Gamma(rng, g.Mean/scale) }
}

// Moments returns the mean and the standard deviation.
func (d Discrete) Moments() (mean, sd float64) {
	mean, variance := stat.PopMeanVariance(d.Values, d.Weights)
	return mean, math.Sqrt(max(0, variance))
}

func (d Discrete) longest() float64 {
	longest := 0.0
	for i, value := range d.Values {
		if d.Weights[i] > 0 {
			longest = max(longest, value)
		}
	}
	return longest
}
