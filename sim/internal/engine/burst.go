package engine

// A penalty may be charged only in a state that takes many unlucky draws to reach, such as a
// full queue. No single draw shows it, and its chance is not known. But its size can be found, by
// a run in which every other draw is unlucky. A sample that never met it then allows for three.

import (
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/sim/internal/law"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// burstSteps is the length of such a run, and unluckyChance how far out in a tail its draws are.
	burstSteps, unluckyChance = 512, 0.02
	// A penalty is a step's amount that is penaltyJump times any before it. A smaller one would
	// be lost in the noise of the shortest sample.
	penaltyJump = 1000
	// penaltiesInEpisode is a guess at how often it is charged before the state is left.
	penaltiesInEpisode = 3
)

func (t *stress) tryBurst(site int, tail law.Tail) {
	if t.largestAmounts == nil {
		t.largestAmounts = make([]float64, len(t.model.Flows))
		t.watchAmounts(nil, t.largestAmounts, func(int, float64) {})
	}
	draws := 0
	unlucky := func(at int, l law.Law, x float64) float64 {
		if at != site {
			return x
		}
		draws++
		if draws%2 == 0 {
			return x
		}
		return l.Extreme(tail, unluckyChance)
	}
	t.watchAmounts(unlucky, slices.Clone(t.largestAmounts), func(flow int, amount float64) {
		effect := make(montecarlo.Totals, t.TotalCount())
		effect[t.FlowTotal(flow)] = penaltiesInEpisode * amount
		t.profile.Extremes = append(t.profile.Extremes, montecarlo.Extreme{
			Cause:     fmt.Sprintf("in a state that is seldom reached, %s adds %.3g at once", t.model.Flows[flow].Key(), amount),
			Frequency: math.Inf(1),
			Trials:    []montecarlo.Aftermath{{Effect: effect}},
		})
	})
}

// watchAmounts runs step by step, and keeps each flow's largest amount in a step. It reports
// every jump in that.
func (t *stress) watchAmounts(bend machine.Bend, largest []float64, jumped func(flow int, amount float64)) {
	w := t.bent
	before := make([]float64, t.TotalCount())
	attempt(t.ctx, func() {
		for pair, steps := 0, 0; steps < burstSteps && pair < stressPairs; pair++ {
			t.begin(w, pair, bend)
			for ; steps < burstSteps && !w.Stopped(); steps++ {
				copy(before, w.Totals)
				w.RunSteps(w.Steps() + 1)
				for flow := range largest {
					amount := w.Totals[t.FlowTotal(flow)] - before[t.FlowTotal(flow)]
					if math.Abs(amount) > penaltyJump*largest[flow] {
						jumped(flow, amount)
					}
					largest[flow] = max(largest[flow], math.Abs(amount))
				}
			}
		}
	})
}
