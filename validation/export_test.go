package validation

import "example.com/stocktake.git/validation/internal/quantity"

// Sampling returns options under which no model is solved as a Markov chain.
func Sampling(o Options) Options {
	o.approach = quantity.OnlySample
	return o
}
