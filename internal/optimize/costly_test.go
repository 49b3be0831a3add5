package optimize

import (
	"math"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
)

// Two tilted valleys, each over a fair part of the box, as the cost of an (s, S) policy has.
func TestACostlySearchFindsTheDeeperOfTwoValleysInFewCalls(t *testing.T) {
	const instances, mostCalls = 20, 600
	for seed := range uint64(instances * *seeds) {
		r := NewRandom(seed)
		deep := [2]float64{float64(r.Between(10, 90)), float64(r.Between(10, 190))}
		shallow := [2]float64{deep[0] + float64(r.Between(-5, 5)), math.Mod(deep[1]+100, 200)}
		valley := func(at []float64, bottom [2]float64) float64 {
			x, y := at[0]-bottom[0], at[1]-bottom[1]
			return math.Sqrt(x*x + y*y/4 + x*y/2)
		}
		calls := 0
		problem := Exact{
			Decisions: []Decision{{High: 100, Whole: true}, {High: 200, Whole: true}},
			Cost: func(at []float64) Value {
				calls++
				return Value{Cost: min(valley(at, deep), 2+valley(at, shallow))}
			},
		}
		best := Must(Global(t.Context(), problem.AsCostly()))
		if [2]float64(best.At) != deep || calls > mostCalls {
			t.Errorf("seed %d: found %v in %d calls, and not %v", seed, best.At, calls, deep)
		}
	}
}
