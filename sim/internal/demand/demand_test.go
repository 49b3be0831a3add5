package demand_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim/internal/demand"
)

// A path that is conditioned on its first passage must stay below the distance until
// then. Stopped there or at a fixed time, its demand less the mean rate times the time
// has a mean of 0, which is Wald's identity.
func TestPathsAgreeWithTheirFirstPassage(t *testing.T) {
	const paths, rate, distance, fixedTime = 5000, 2.0, 3.0, 1.2
	// A sound sampler is this many standard errors out once in 500 million runs.
	const standardErrors = 6
	rng := rand.New(rand.NewPCG(rand.Uint64(), 0))
	for name, stream := range map[string]demand.Stream{
		"Brownian": demand.NewBrownian(rng, rate, 1.5),
		"gamma":    demand.NewGamma(rng, rate/0.8, 0.8),
	} {
		var stopped, atPassage []float64
		for range paths {
			passage := stream.FirstPassage(0, distance)
			stop := min(passage, fixedTime)
			first := stream.Advance(0, stop)
			total := first + stream.Advance(stop, passage)
			if (stop < passage && first >= distance) || total < distance*(1-1e-12) {
				t.Fatalf("%s: %g by time %g, and %g by the passage at %g", name, first, stop, total, passage)
			}
			stopped = append(stopped, first-rate*stop)
			atPassage = append(atPassage, total-rate*passage)
		}
		for _, excess := range [][]float64{stopped, atPassage} {
			mean, sd := stat.MeanStdDev(excess, nil)
			Near(t, name, mean, 0, standardErrors*sd/math.Sqrt(paths))
		}
	}
}

func TestBlocksAreConsecutiveAndWrapRound(t *testing.T) {
	const block = 4
	periods := []float64{0, 1, 2}
	next := demand.History{Periods: periods, Resampled: true, Block: block}.Draws(rand.New(rand.NewPCG(1, 2)))
	for range 20 {
		start := int(next())
		for i := 1; i < block; i++ {
			Near(t, "period", next(), periods[(start+i)%len(periods)], 0)
		}
	}
}
