package periodic

import (
	"fmt"
	"testing"

	"example.com/stocktake.git/internal/random"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim"
)

// The three ways to measure a level must agree on one path, however it falls into windows.
func TestHistogramsAndCyclesAgree(t *testing.T) {
	const rounding = 1e-12
	history := sim.FromHistory([]float64{0, 0, 1, 4, 0, 2, 0}, sim.Resample, 1)
	for _, lead := range []int{0, 1, 2, 7, smallLeadLimit - 1} {
		for _, periods := range []int{1, windowPeriods - lead, windowPeriods - lead + 1, 3*windowPeriods + 1} {
			p := newPaths(Model{sim.System{Demand: history}})
			streams := random.Streams{Seed: uint64(periods)}
			level := float64(lead + 2)
			c := cycles{path: p.path(streams, periods+lead+2), review: 1, lead: float64(lead), level: level}

			empty := sim.Tally{Cycles: float64(periods)}
			want, whole, binned := empty, empty, empty
			c.measure(&want)
			c.measureWholePeriods(&whole)
			p.histogram(streams, periods, lead).measure(&binned, level)

			for method, got := range map[string]sim.Tally{"whole periods": whole, "histogram": binned} {
				name := fmt.Sprintf("%s, lead time %d, %d periods: ", method, lead, periods)
				Near(t, name+"demand", got.Demand, want.Demand, 0)
				Near(t, name+"short", got.Short, want.Short, 0)
				Near(t, name+"stockouts", got.Stockouts, want.Stockouts, 0)
				Close(t, name+"stock", got.StockTime, want.StockTime, rounding)
				Close(t, name+"backlog", got.BacklogTime, want.BacklogTime, rounding)
			}
		}
	}
}
