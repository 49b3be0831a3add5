package demand

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/random"
)

// CompoundPoisson is customers who are too many to draw one by one. Those of each size
// are a Poisson process of their own, so a stretch of time takes one draw for each size.
type CompoundPoisson struct {
	rng            *rand.Rand
	sizes, weights []float64
	ratePerWeight  float64
}

// NewCompoundPoisson returns so many customers in a unit of time, whose sizes have these weights.
func NewCompoundPoisson(rng *rand.Rand, rate float64, sizes, weights []float64) *CompoundPoisson {
	return &CompoundPoisson{rng: rng, sizes: sizes, weights: weights, ratePerWeight: rate / floats.Sum(weights)}
}

// Fill is part of [Increments].
func (c *CompoundPoisson) Fill(demands, durations []float64) {
	for i, duration := range durations {
		demands[i] = 0
		for j, size := range c.sizes {
			demands[i] += size * random.Poisson(c.rng, c.ratePerWeight*c.weights[j]*duration)
		}
	}
}
