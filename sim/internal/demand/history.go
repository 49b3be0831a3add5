package demand

import (
	"math"
	"math/rand/v2"
)

// History is the demand of past periods, and how it is played again.
type History struct {
	Periods []float64
	// Resampled draws Block periods in a row from each random start, wrapping round: the
	// circular block bootstrap. Otherwise the periods come in order, and then again.
	Resampled bool
	Block     int
}

// Draws returns a source of each period's demand in turn.
func (h History) Draws(rng *rand.Rand) func() float64 {
	periods := h.Periods
	next := 0
	if !h.Resampled {
		return func() float64 {
			if next == len(periods) {
				next = 0
			}
			units := periods[next]
			next++
			return units
		}
	}
	leftInBlock := 0
	return func() float64 {
		if leftInBlock == 0 {
			next = rng.IntN(len(periods))
			leftInBlock = h.Block
		} else if next == len(periods) {
			next = 0
		}
		units := periods[next]
		next++
		leftInBlock--
		return units
	}
}

// Resample fills demands with periods that are drawn independently. That is the law of
// [History.Draws] with a block of 1, at half the random numbers: each half of a random
// word picks a period. A call that fills an even number can be continued by the next.
func Resample[T int32 | float64](demands, periods []T, source *rand.PCG) {
	// As a fraction of 2³², half a word times the size is an index. The chances of two
	// periods differ by at most 2⁻³².
	const half = 32
	size := uint64(len(periods))
	for ; len(demands) >= 2; demands = demands[2:] {
		word := source.Uint64()
		demands[0] = periods[(word&math.MaxUint32)*size>>half]
		demands[1] = periods[(word>>half)*size>>half]
	}
	if len(demands) == 1 {
		demands[0] = periods[(source.Uint64()&math.MaxUint32)*size>>half]
	}
}
