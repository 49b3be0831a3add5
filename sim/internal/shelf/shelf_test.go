package shelf_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.com/stocktake.git/internal/random"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/shelf"
)

// Times are in quarters of a period and demands are whole, so no tie depends on rounding.
func TestAFixedLevelMatchesTheSystem(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		rule := shelf.Rule{
			Review:    float64(rapid.IntRange(1, 12).Draw(rt, "review")) / 4,
			LeadTime:  sim.Constant(rapid.IntRange(0, 12).Draw(rt, "lead time")) / 4,
			LostSales: rapid.Bool().Draw(rt, "lost sales"),
		}
		level := float64(rapid.IntRange(1, 40).Draw(rt, "level"))
		var history []float64
		for _, units := range rapid.SliceOfN(rapid.IntRange(0, 9), 2, 40).Draw(rt, "history") {
			history = append(history, float64(units))
		}

		s := shelf.New(rule, level, random.Streams{})
		for _, units := range history {
			s.Play(level, units)
		}
		system := sim.System{
			Demand:    sim.FromHistory(history, sim.InOrder, 1),
			LeadTime:  rule.LeadTime,
			Review:    rule.Review,
			Level:     level,
			LostSales: rule.LostSales,
		}
		want := Must(system.Replicate(t.Context(), sim.Run{Horizon: float64(len(history)), Workers: 1}, 0, 1))[0]

		near := func(what string, got, want float64) {
			const rounding = 1e-9
			if !(math.Abs(got-want) <= rounding) {
				rt.Errorf("%s: %g on the shelf, and %g in the system", what, got, want)
			}
		}
		near("short", s.Tally.Short, want.Short)
		near("stock", s.Tally.StockTime, want.StockTime)
		near("backlog", s.Tally.BacklogTime, want.BacklogTime)
		near("reviews", s.Tally.Reviews, want.Reviews)
		near("units ordered", s.Tally.Ordered, want.Ordered)
	})
}
