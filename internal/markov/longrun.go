package markov

import (
	"context"
	"math"
)

// The best rule in the long run is found by relative value iteration. Each sweep over all the actions bounds the least
// gain from both sides (Odoni, 1969). Between two such sweeps, the values are brought on under the present rule.

// SolveLongRun finds the rule with the least mean cost of a step, less the solution's Rate for its time. It
// stops once the Gain is no wider than a tolerance, or as narrow as it will get.
func (p *Process) SolveLongRun(ctx context.Context, s *Solution, tolerance float64) error {
	p.Extend(s)
	change, next := make([]float64, len(p.States)), make([]float64, len(p.Order))
	exact := policyIteration{wait: quickSweeps}
	for ctx.Err() == nil {
		if !p.spend(s, 1+sweepsUnderRule) {
			return ErrTooSlow
		}
		least := p.valueRange(s).Low
		p.valueUnexplored(s, least)
		result := p.sweepAllActions(s, change)
		share := damping
		switch {
		case result.hasRuledOut:
			continue // the states that lead there may be next
		case !(result.sureGain.Width() > tolerance):
			return nil
		case !result.hasMoved:
			// Each value now grows at its own steady gain.
			share = p.sweepsToBetterGain(s, change)
			if math.IsInf(share, 1) {
				return nil // some states cannot get to the best ones
			}
		case exact.step(p, s):
			p.spend(s, evaluationSweeps)
			continue
		}
		for _, state := range p.Order {
			s.Value[state] += share*(change[state]-s.Gain.Low) - least
		}
		if result.hasMoved {
			p.valueUnexplored(s, p.valueRange(s).Low)
			for range sweepsUnderRule {
				p.sweepUnderRule(s, next)
			}
		}
	}
	return ctx.Err()
}

// evaluationSweeps is about the work of one step of policy iteration.
const evaluationSweeps = 40

// sweepResult is what a sweep over all the actions has shown.
type sweepResult struct {
	// sureGain is the Gain without what rounding may have added to it.
	sureGain Interval
	// hasMoved reports that some state's change of value differs from the last sweep's.
	hasMoved bool
	// hasRuledOut reports a state from which no rule turns out to be allowed.
	hasRuledOut bool
}

// sweepAllActions chooses anew in each state. It sets the Gain, and each state's change of value.
func (p *Process) sweepAllActions(s *Solution, change []float64) sweepResult {
	result := sweepResult{sureGain: emptyInterval()}
	// Beside gains that lie far apart, a far smaller move is no progress.
	const leastMove = 1e-12
	floor := leastMove * max(0, s.Gain.Width())
	s.Gain = emptyInterval()
	s.beginSweep()
	for _, state := range p.Order {
		worth := p.choose(state, s)
		if math.IsInf(worth, 1) {
			result.hasRuledOut = result.hasRuledOut || !math.IsInf(s.Value[state], 1)
			s.Value[state] = worth
			change[state] = 0
			continue
		}
		gain := worth - s.Value[state]
		a := &p.Actions[s.Action[state]]
		rounding := valueRounding * (math.Abs(s.Value[state]) + math.Abs(s.ahead[a.Row]) + math.Abs(a.Cost))
		result.hasMoved = result.hasMoved || math.Abs(gain-change[state]) > rounding+floor
		result.sureGain.Low = min(result.sureGain.Low, gain+rounding)
		result.sureGain.High = max(result.sureGain.High, gain-rounding)
		s.Gain.include(gain)
		change[state] = gain
	}
	return result
}

// sweepsToBetterGain returns well over the sweeps after which an action that leads to a lower gain is chosen, such
// as a purchase that saves a little at each later step. It is infinite if there is none.
func (p *Process) sweepsToBetterGain(s *Solution, gains []float64) float64 {
	const clearShare = 1e-11 // of the width of the Gain, which is well above its rounding
	for state, span := range p.States {
		if !span.IsExplored() {
			gains[state] = s.Gain.Low
		}
	}
	sweeps := math.Inf(1)
	for _, state := range p.Order {
		span, best := p.States[state], p.Worth(s.Action[state], s)
		for action := span.First; action < span.End && !math.IsInf(best, 1); action++ {
			saving := gains[state] - p.Rows.expected(p.Actions[action].Row, gains)
			if saving > clearShare*s.Gain.Width() && action != s.Action[state] {
				sweeps = min(sweeps, 1+2*(p.Worth(action, s)-best)/saving)
			}
		}
	}
	return sweeps
}

// sweepsUnderRule follow each sweep over all the actions, as in modified policy iteration. They are far cheaper.
const sweepsUnderRule = 6

// sweepUnderRule is one step of value iteration in which each state keeps its action.
func (p *Process) sweepUnderRule(s *Solution, next []float64) {
	s.beginSweep()
	least := math.Inf(1)
	for i, state := range p.Order {
		next[i] = s.Value[state]
		if worth := p.Worth(s.Action[state], s); !math.IsInf(worth, 1) {
			next[i] += damping * (worth - next[i])
		}
		least = min(least, next[i])
	}
	for i, state := range p.Order {
		s.Value[state] = next[i] - least
	}
	p.valueUnexplored(s, 0)
}
