package optimize

import (
	"math"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
)

func TestDirectSearchFollowsAValleyToItsConstraint(t *testing.T) {
	search := directSearch{
		axes: []Axis{
			{Step: 0.3, Low: 1e-3, High: 1e3, Log: true},
			{Step: 1, Low: math.Inf(-1), High: math.Inf(1), Whole: true},
		},
		rules: stepRules{
			outer: stepRule{first: 1, finest: 1e-4, patience: 4},
			inner: stepRule{first: 1, finest: 0.1, patience: 4},
		},
		score: func(at []float64) score {
			return score{violation: max(0, 40-at[1]), cost: square(at[1]-10*at[0]) + at[0]}
		},
	}
	best := search.best([]float64{1, 0}, 0)
	Near(t, "the real decision", best.at[0], 3.995, 1e-3)
	Near(t, "the whole one", best.at[1], 40, 0)
}

func TestAScanCrossesARiseToADeeperMinimum(t *testing.T) {
	search := directSearch{
		axes:  []Axis{{Step: 1, Low: -100, High: 100}},
		rules: stepRules{inner: stepRule{first: 1, finest: 1e-3, patience: 5}},
		score: func(at []float64) score { return score{cost: min(square(at[0]), square(at[0]-7)-5)} },
	}
	found := localMinima(search.line([]float64{0}, 0), 0)
	Near(t, "local minima", float64(len(found)), 2, 0)
	Near(t, "the deeper", found[0].at[0], 7, 0.01)
}
