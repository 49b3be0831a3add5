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
	burstSteps = 192
	// Up to crossedSites, every way to choose the sites' tails has a burst. A few sites get
	// leastBursts all the same, since the start matters too.
	crossedSites, leastBursts = 4, 24
	// With more sites the tails are chosen at random. Given tails of any three are then missed
	// by all of randomBursts with a chance of 0.2%.
	randomBursts = 162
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

// tailChoices are a site's lower tail, its law, and its upper tail.
const tailChoices = 3

// bursts returns how many there are.
func (p burstPlan) bursts() int {
	if len(p.sites) > crossedSites {
		return randomBursts
	}
	return max(leastBursts, int(math.Pow(tailChoices, float64(len(p.sites)))))
}

// bend returns the draws of one burst. Each site keeps to its lower tail, to its upper one, or to its law.
func (p burstPlan) bend(burst int) machine.Bend {
	chooser := rand.New(rand.NewPCG(uint64(burst), 6)) //nolint:gosec // a fixed design, not a secret
	tails := make([]law.Tail, len(p.sites))
	digits := burst
	for site := range tails {
		choice := digits % tailChoices
		digits /= tailChoices
		if len(tails) > crossedSites {
			choice = chooser.IntN(tailChoices)
		}
		tails[site] = law.Tail(choice - 1)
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

// usualAmounts are each flow's largest in plain runs.
type usualAmounts struct {
	steady []float64
	// fromZero includes the runs from time 0. A model may start in the very state that is penalised.
	fromZero []float64
}

// tryPenalties adds each flow's largest penalty to the extremes.
func (t *stress) tryPenalties() {
	usual := usualAmounts{steady: make([]float64, len(t.model.Flows))}
	for pair := range stressPairs {
		t.watchAmounts(pair, nil, usual.steady, func(int, float64) {})
	}
	usual.fromZero = slices.Clone(usual.steady)
	for pair := range stressPairs {
		t.watchAmounts(stressPairs+pair, nil, usual.fromZero, func(int, float64) {})
	}
	// What lies further out than these has been allowed for, with its chance.
	t.tryBursts(usual, t.commonestLarge, t.profile.Extremes)
	if len(t.commonestLarge) > 0 {
		// A shock's chance is not the penalty's if milder draws bring that about together, as two
		// normal ones do that must be far apart.
		milder := map[siteTail]float64{}
		for end, chance := range t.commonestLarge {
			milder[end] = chance * chanceStep
		}
		t.tryBursts(usual, milder, t.profile.Extremes[t.tailExtremes:])
	}
	t.tryBranches(usual.steady)
}

// tryBursts takes some tails only as far as their chances, and passes over penalties that the known extremes explain.
func (t *stress) tryBursts(usual usualAmounts, chances map[siteTail]float64, known []montecarlo.Extreme) {
	plan := burstPlan{
		sites:    t.plain.DrawSites(),
		chances:  chances,
		soon:     t.usualStep,
		isSeldom: func(event int) bool { return t.expectedFirings[event] < unluckyChance*t.usualSteps },
	}
	penalties := make([]float64, len(t.model.Flows))
	jumped := func(flow int, amount float64) {
		if math.Abs(amount) > math.Abs(penalties[flow]) && !isAllowedFor(known, t.FlowTotal(flow), amount) {
			penalties[flow] = amount
		}
	}
	for burst := range plan.bursts() {
		pair := burst % stressPairs
		t.watchAmounts(pair, plan.bend(burst), slices.Clone(usual.steady), jumped)
		t.watchAmounts(stressPairs+pair, plan.bend(burst), slices.Clone(usual.fromZero), jumped)
	}
	for flow, amount := range penalties {
		if amount != 0 {
			key := t.model.Flows[flow].Key()
			t.addPenalty(flow, amount, fmt.Sprintf("in a state that is seldom reached, %s adds about %.2g at once", key, amount))
		}
	}
}

// addPenalty adds an extreme whose chance is not known.
func (t *stress) addPenalty(flow int, amount float64, cause string) {
	effect := make(montecarlo.Totals, t.TotalCount())
	effect[t.FlowTotal(flow)] = penaltiesInEpisode * amount
	t.profile.Extremes = append(t.profile.Extremes, montecarlo.Extreme{
		Cause:     cause,
		Frequency: math.Inf(1),
		Trials:    []montecarlo.Aftermath{{Effect: effect}},
	})
}

// isAllowedFor reports whether one of some extremes has added about such an amount to a total.
func isAllowedFor(extremes []montecarlo.Extreme, total int, amount float64) bool {
	reaches := func(a montecarlo.Aftermath) bool { return 2*math.Abs(a.Effect[total]) >= math.Abs(amount) }
	return slices.ContainsFunc(extremes, func(x montecarlo.Extreme) bool { return slices.ContainsFunc(x.Trials, reaches) })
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
