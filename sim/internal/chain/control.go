package chain

// The best rule makes the cost per unit time least, and steps may take any time. So a unit of time is priced at the
// cost of the last rule, the best rule under that price is found, and so on until the price stays (Dinkelbach, 1967).
// Up to an event there is no such price, and one pass backwards is enough.

import (
	"cmp"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/markov"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// The width of the bounds on a step's cost, relative to it: at first, while the rule still crosses the cut, and in
	// the end.
	firstGain, roughGain, fineGain = 1, 1e-3, 1e-12
	// A rule that crosses the cut at over obviousFlow of its steps shows where to explore, however rough it is.
	obviousFlow = 0.05
	// maxPricings is ample, since the price converges as in Newton's method.
	maxPricings = 40
	// regretPerLog is the loss, in steps' costs, at which an action counts as e times less likely to be worth exploring.
	regretPerLog = 0.25
	// maxRegret keeps even the worst action within the depth of a round.
	maxRegret = 40
)

// improveRule finds the best rule as far as the chain has been explored, and leaves its chain solved.
func (s *solver) improveRule() {
	if s.Model.Until != description.None {
		s.check(s.process.SolveToEnd(s.ctx, &s.control, end))
		s.adoptRule()
		return
	}
	tolerance := float64(firstGain)
	for range maxPricings {
		s.check(s.process.SolveLongRun(s.ctx, &s.control, tolerance*s.usualStepCost()))
		cost, time := s.adoptRule()
		price := s.control.Rate
		if time > 0 {
			price = cost / time
		}
		isSteady := math.Abs(price-s.control.Rate)*time <= tolerance*s.usualStepCost()
		switch {
		case tolerance == firstGain && s.flow > obviousFlow:
			return
		case tolerance == firstGain:
			tolerance = roughGain
		case isSteady && (tolerance == fineGain || s.flow > largeChainFlow):
			return
		case isSteady:
			tolerance = fineGain
		}
		s.control.Rate = price
	}
}

// adoptRule solves the chain under the latest actions, and returns the mean cost and time of a step.
func (s *solver) adoptRule() (cost, time float64) {
	if math.IsInf(s.control.Value[start], 1) {
		s.failWithoutRule()
	}
	s.solveSteadyState()
	s.stepCost = 0
	for i, situation := range s.recurrent {
		action := s.actionIn(situation)
		cost += s.Chance[i] * s.process.Actions[action].Cost
		time += s.Chance[i] * s.process.Actions[action].Time
		s.stepCost += s.Chance[i] * math.Abs(s.process.Actions[action].Cost)
	}
	return cost, time
}

// usualStepCost is the last rule's or, before there is one with any, the mean over the first situations.
func (s *solver) usualStepCost() float64 {
	if s.stepCost > 0 {
		return s.stepCost
	}
	sum, count := 0.0, 0.0
	for _, action := range s.process.Actions[:min(len(s.process.Actions), firstRound)] {
		if action.Cost != 0 && !math.IsInf(action.Cost, 1) {
			sum += math.Abs(action.Cost)
			count++
		}
	}
	return cmp.Or(sum/max(1, count), 1)
}

// failWithoutRule shows a situation in which every choice fails.
func (s *solver) failWithoutRule() {
	for _, situation := range s.process.Order {
		span := s.process.States[situation]
		isAllowed := func(a markov.Action) bool { return !math.IsInf(a.Cost, 1) }
		if !slices.ContainsFunc(s.process.Actions[span.First:span.End], isAllowed) {
			fault := *s.repeat(situation, span.End-1).fault
			if fault.Infeasible {
				fault.Reason = "no rule within the bounds can be run, even with the highest choice: " + fault.Reason
			}
			machine.Abandon(&fault)
		}
	}
	stop(simulation.NoSingleAverage, "no rule within the bounds can be run")
}

// regrets returns how much less likely than the best each action is to be worth exploring, as a logarithm. Without
// values, only their own costs tell them apart. The slice is valid until the next call.
func (r *round) regrets(span markov.Span, hasValues bool) []float64 {
	regrets := r.regretRoom[:0]
	if span.End-span.First == 1 {
		r.regretRoom = append(r.regretRoom[:0], 0)
		return r.regretRoom
	}
	for action := span.First; action < span.End; action++ {
		worth := r.process.Actions[action].Cost
		if hasValues {
			worth = r.process.Worth(action, &r.control)
		}
		regrets = append(regrets, worth)
	}
	least := slices.Min(regrets)
	for i, worth := range regrets {
		regrets[i] = math.Inf(1)
		if !math.IsInf(worth, 1) {
			regrets[i] = min(r.mostRegret, (worth-least)/(regretPerLog*r.regretScale))
		}
	}
	r.regretRoom = regrets
	return regrets
}

// gapSafety allows for a better rule that takes more steps in the same time, or up to the end.
const gapSafety = 10

// leastLoss bounds the loss of any rule from below, given the outcome of the one that was found.
func (s *solver) leastLoss(o *simulation.Outcome) float64 {
	steps := 1 / s.Loss.Per.In(o.Totals) // in a unit of time, or in a run
	slack := gapSafety * steps * min(0, s.control.Gain.Low)
	if s.Model.Until != description.None {
		return s.control.Value[start] + slack
	}
	return s.control.Rate + slack
}
