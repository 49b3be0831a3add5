package sim

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/numeric"
)

// Discrete is a distribution over a list of values, each with a weight.
type Discrete struct{ Values, Weights []float64 }

func (d Discrete) valid() bool {
	negative := func(x float64) bool { return !numeric.NonNegative(x) }
	return len(d.Values) > 0 && len(d.Values) == len(d.Weights) && numeric.Positive(floats.Sum(d.Weights)) &&
		!slices.ContainsFunc(d.Values, negative) && !slices.ContainsFunc(d.Weights, negative)
}

func (d Discrete) sampler(rng *rand.Rand) func() float64 {
	cumulative := floats.CumSum(make([]float64, len(d.Weights)), d.Weights)
	total := cumulative[len(cumulative)-1]
	return func() float64 {
		i, _ := slices.BinarySearch(cumulative, (1-rng.Float64())*total)
		return d.Values[i]
	}
}
