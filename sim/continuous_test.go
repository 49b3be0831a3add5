package sim

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.com/stocktake.git/internal/random"
	. "example.com/stocktake.git/internal/testkit"
)

// drawnPath is cumulative demand on an even grid over one unit of time.
type drawnPath []float64

func (path drawnPath) Fill(demands, durations []float64) {
	until := func(time float64) float64 { return path[int(math.Round(time*float64(len(path)-1)))] }
	time := 0.0
	for i, duration := range durations {
		demands[i] = until(time+duration) - until(time)
		time += duration
	}
}

// Each path is drawn once, finely, so that every grid reads the same demand.
// Its spread is that of Kim and Jeong's first buyer, at a level that often runs out.
func TestIntegrationErrorShrinksWithTheStep(t *testing.T) {
	const fine, paths, level, sd = 4096, 4000, 1.0, 0.35
	r, grids := NewRandom(1), []float64{1, 4, 16, 64}
	errs := make([][]float64, len(grids))
	var stocks []float64
	for number := range paths {
		path, stock := make([]float64, fine+1), 0.0
		for i := range fine {
			path[i+1] = path[i] + 1.0/fine + sd*r.NormFloat64()/math.Sqrt(fine)
			stock += trapezoid(level-path[i], level-path[i+1], 1.0/fine).onHand
		}
		stocks = append(stocks, stock)
		for g, steps := range grids {
			streams := random.Streams{Seed: 1, Replication: uint64(number)}
			_, swept := newContinuous(streams, 1, 1/steps, drawnPath(path)).serve(level, 0, 1)
			errs[g] = append(errs[g], swept.onHand-stock)
		}
	}
	stock, ownSpread := stat.MeanStdDev(stocks, nil)
	last := math.Inf(1)
	for g, steps := range grids {
		bias, spread := stat.MeanStdDev(errs[g], nil)
		t.Logf("%2g steps: error in one review %.2f%% of the stock, mean error %+.3f%%; demand's own noise %.0f%%", steps, 100*spread/stock, 100*bias/stock, 100*ownSpread/stock)
		Near(t, "mean error", bias, 0, 4*spread/math.Sqrt(paths))
		// The default grid may add 5% to the variance that the intervals cover.
		if spread > last/2.5 || (steps == 4 && spread*spread > 0.05*ownSpread*ownSpread) {
			t.Errorf("the error at %g steps is %g, after %g", steps, spread, last)
		}
		last = spread
	}
}
