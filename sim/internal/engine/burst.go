package engine

// A penalty may be charged only after several unlucky draws: in a full queue, or when two machines
// are down at once. No single draw shows it, and its chance is not known. But its size can be found,
// by runs in which some sites draw only from one of their tails. A sample that never met such a
// penalty then allows for three.

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/law"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// So many bursts all but surely have one in which any two sites draw from given tails.
	bursts, burstSteps = 48, 192
	// unluckyChance is how far out a wait or a size is taken. Further out, time would stand still.
	unluckyChance = 0.02
	// A penalty is an amount that is penaltyJump times any before it. A smaller one would be lost
	// in the noise of the shortest sample.
	penaltyJump = 1000
	// penaltiesInEpisode is a guess at how often it is charged before the state is left.
	penaltiesInEpisode = 3
)

// siteTail is one end of a site's draws.
type siteTail struct {
	site int
	tail law.Tail
}

// burstPlan says how far out each site's draws are taken.
type burstPlan struct {
	sites []machine.DrawSite
	// chances has the tails that are not to be taken as far out as can be.
	chances map[siteTail]float64
	// soon is about the longest that a wait from its lower tail may take.
	soon float64
	// isSeldom reports whether an event with a rate must be made to fire.
	isSeldom func(event int) bool
}

// bend returns the draws of one burst. Each site keeps to its lower tail, to its upper one, or to its law.
func (p burstPlan) bend(burst int) machine.Bend {
	chooser := rand.New(rand.NewPCG(uint64(burst), 6)) //nolint:gosec // a fixed design, not a secret
	tails := make([]law.Tail, len(p.sites))
	for site := range tails {
		tails[site] = law.Tail(chooser.IntN(3) - 1)
	}
	return func(site int, l law.Law, x float64) float64 {
		const atOnceIn = 4 // all but one in so many, or it would fire without end
		at, tail := p.sites[site], tails[site]
		chance, isSet := p.chances[siteTail{site, tail}]
		switch {
		case tail == 0:
			return x
		case at.Draw == nil && tail == law.Lower && p.isSeldom(at.Event) && chooser.IntN(atOnceIn) > 0:
			return 0
		case isSet:
		case l.Family == law.Exponential || l.Family == law.Gamma || l.Family == law.Lognormal:
			chance = unluckyChance
		default:
			chance = rarestChance
		}
		x = l.Extreme(tail, chance)
		if at.IsWait && tail == law.Lower && l.Family != law.Normal {
			x = min(x, p.soon*chooser.ExpFloat64())
		}
		return x
	}
}

// tryBursts adds each flow's largest penalty to the extremes.
func (t *stress) tryBursts() {
	usual := make([]float64, len(t.model.Flows))
	for pair := range stressPairs {
		t.watchAmounts(pair, nil, usual, func(int, float64) {})
		t.watchAmounts(stressPairs+pair, nil, usual, func(int, float64) {})
	}
	plan := burstPlan{
		sites:    t.plain.DrawSites(),
		chances:  t.commonestLarge, // what lies further out has been allowed for, with its chance
		soon:     t.usualStep,
		isSeldom: func(event int) bool { return t.expectedFirings[event] < unluckyChance*t.usualSteps },
	}
	penalties := make([]float64, len(t.model.Flows))
	for burst := range bursts {
		t.watchAmounts(burst%(2*stressPairs), plan.bend(burst), slices.Clone(usual), func(flow int, amount float64) {
			if math.Abs(amount) > math.Abs(penalties[flow]) && !t.isAllowedFor(flow, amount) {
				penalties[flow] = amount
			}
		})
	}
	for flow, amount := range penalties {
		if amount == 0 {
			continue
		}
		effect := make(montecarlo.Totals, t.TotalCount())
		effect[t.FlowTotal(flow)] = penaltiesInEpisode * amount
		key := t.model.Flows[flow].Key()
		t.profile.Extremes = append(t.profile.Extremes, montecarlo.Extreme{
			Cause:     fmt.Sprintf("in a state that is seldom reached, %s adds about %.2g at once", key, amount),
			Frequency: math.Inf(1),
			Trials:    []montecarlo.Aftermath{{Effect: effect}},
		})
	}
}

// isAllowedFor reports whether a single shock, whose chance is known, has led to about such an amount.
func (t *stress) isAllowedFor(flow int, amount float64) bool {
	reaches := func(a montecarlo.Aftermath) bool { return 2*math.Abs(a.Effect[t.FlowTotal(flow)]) >= math.Abs(amount) }
	return slices.ContainsFunc(t.profile.Extremes, func(x montecarlo.Extreme) bool {
		return slices.ContainsFunc(x.Trials, reaches)
	})
}

// watchAmounts runs step by step, and keeps each flow's largest amount. It reports every jump in that.
// A pair past the last starts at time 0, where even the longest waits are still to be drawn.
func (t *stress) watchAmounts(pair int, bend machine.Bend, largest []float64, jumped func(flow int, amount float64)) {
	w := t.bent
	step := make([]float64, t.TotalCount())
	attempt(t.ctx, func() {
		t.begin(w, pair, bend)
		for w.Steps() < burstSteps && !w.Stopped() {
			copy(step, w.Totals)
			w.RunSteps(w.Steps() + 1)
			floats.SubTo(step, w.Totals, step)
			for flow := range largest {
				amount := t.amountIn(step, flow)
				if math.Abs(amount) > penaltyJump*largest[flow] {
					jumped(flow, amount)
				}
				largest[flow] = max(largest[flow], math.Abs(amount))
			}
		}
	})
}

// amountIn is a flow's amount for one firing, or for a step of the usual length.
func (t *stress) amountIn(step []float64, flow int) float64 {
	per := step[simulation.TimeTotal] / t.usualStep
	if event := t.model.Flows[flow].Event; event != none {
		per = step[t.EventTotal(event)]
	}
	if per == 0 {
		return 0
	}
	return step[t.FlowTotal(flow)] / per
}
