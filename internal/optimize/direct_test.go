package optimize

import (
	"math"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
)

func TestNestedSearchFollowsARidgeToItsConstraint(t *testing.T) {
	search := nested{
		axes:  []Axis{{Step: 0.3, Low: 1e-3, High: 1e3, Log: true}, {Step: 1, Low: math.Inf(-1), High: math.Inf(1), Whole: true}},
		outer: stride{1, 1e-4, 4}, inner: stride{1, 0.1, 4},
		score: func(at []float64) score {
			return score{max(0, 40-at[1]), (at[1]-10*at[0])*(at[1]-10*at[0]) + at[0]}
		},
	}
	best := search.best([]float64{1, 0}, 0)
	Near(t, "the real decision", best.at[0], 3.995, 1e-3)
	Near(t, "the whole one", best.at[1], 40, 0)
}

func TestAScanCrossesARiseToADeeperValley(t *testing.T) {
	search := nested{
		axes: []Axis{{Step: 1, Low: -100, High: 100}}, inner: stride{1, 1e-3, 5},
		score: func(at []float64) score { return score{0, min(at[0]*at[0], (at[0]-7)*(at[0]-7)-5)} },
	}
	found := valleys(search.line([]float64{0}, 0), 0)
	Near(t, "valleys", float64(len(found)), 2, 0)
	Near(t, "the deeper", found[0].at[0], 7, 0.01)
}
