package markov

// The best action in each state is found by value iteration (Puterman, 1994, chapters 7 and 8). A process may
// be only the known part of a larger one. A state that has not been explored is taken to be as good as the best
// that has. That is optimistic: a rule that still keeps away from such states has no need of them.

import (
	"context"
	"math"
	"slices"
)

// Process is a chain with a choice of rows in each state.
type Process struct {
	// Rows are where actions lead. Several may share one.
	Rows    Chain
	Actions []Action
	// States has the actions of each. One with none has not been explored.
	States []Span
	// Order has the states that have been explored, in the order in which they were.
	Order []int32
	// MaxWork, in products, bounds that of all the solving of one solution.
	MaxWork float64
}

// Action has its mean cost and time until the next state. One that is not allowed has an infinite cost.
type Action struct {
	Row        int32
	Cost, Time float64
}

// Row returns where an action leads, and with what chances.
func (p *Process) Row(action int32) (to []int32, chance []float64) {
	return p.Rows.Row(p.Actions[action].Row)
}

// Span is the actions from First up to, and without, End.
type Span struct{ First, End int32 }

// IsExplored reports whether the span has any actions.
func (s Span) IsExplored() bool { return s.End > s.First }

// Solution is a value and an action for each state. Solving starts from what it has.
type Solution struct {
	Value  []float64
	Action []int32
	// Rate is what a unit of time is worth: the cost per unit time that the values are relative to.
	Rate float64
	// Gain is the least and the greatest that one more step would add to a value. No rule has a lower mean cost
	// of a step, less Rate for its time, than Gain.Low.
	Gain Interval

	// ahead is the mean value of where each row leads, or NaN until a sweep has needed it.
	ahead []float64
	work  float64
}

// Worth is an action's cost, and the value of where it leads, as of the last sweep.
func (p *Process) Worth(action int32, s *Solution) float64 {
	a := &p.Actions[action]
	if math.IsNaN(s.ahead[a.Row]) {
		s.ahead[a.Row] = p.Rows.expected(a.Row, s.Value)
	}
	return a.Cost - s.Rate*a.Time + s.ahead[a.Row]
}

func (s *Solution) beginSweep() {
	for row := range s.ahead {
		s.ahead[row] = math.NaN()
	}
}

// spend counts some sweeps, and reports whether the solution is still within its limit of work.
func (p *Process) spend(s *Solution, sweeps int) bool {
	const stateWork = 8 // what a state takes beside its actions and rows
	s.work += float64(p.Rows.Transitions()+len(p.Actions)) + float64(sweeps*(stateWork*len(p.Order)))
	s.work += float64(sweeps) * float64(p.Rows.Transitions()) * min(1, float64(len(p.Order))/float64(p.Rows.Size()))
	return s.work <= p.MaxWork
}

// sameWorth is the relative difference within which the first of two actions is kept.
const sameWorth = 1e-13

// choose gives a state its best action, and returns what that is worth.
func (p *Process) choose(state int32, s *Solution) float64 {
	span := p.States[state]
	best := p.Worth(span.First, s)
	s.Action[state] = span.First
	for action := span.First + 1; action < span.End; action++ {
		if worth := p.Worth(action, s); worth+sameWorth*math.Abs(worth) < best {
			best = worth
			s.Action[state] = action
		}
	}
	return best
}

// Extend gives a solution room for the states and rows that have been added.
func (p *Process) Extend(s *Solution) {
	s.Value = append(s.Value, make([]float64, len(p.States)-len(s.Value))...)
	s.Action = append(s.Action, make([]int32, len(p.States)-len(s.Action))...)
	s.ahead = make([]float64, p.Rows.Size())
	s.beginSweep()
}

// valueUnexplored gives all such states one value.
func (p *Process) valueUnexplored(s *Solution, value float64) {
	for state, span := range p.States {
		if !span.IsExplored() {
			s.Value[state] = value
		}
	}
}

// valueRange is that of the explored states from which some rule is allowed.
func (p *Process) valueRange(s *Solution) Interval {
	values := emptyInterval()
	for _, state := range p.Order {
		if !math.IsInf(s.Value[state], 1) {
			values.include(s.Value[state])
		}
	}
	return values
}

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
	const clearShare = 1e-3 // of the width of the Gain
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

// SolveToEnd finds the rule with the least total cost until a state is reached.
func (p *Process) SolveToEnd(ctx context.Context, s *Solution, end int32) error {
	p.Extend(s)
	p.valueUnexplored(s, 0)
	if err := p.induceBackwards(ctx, s, end); err != nil {
		return err
	}
	// Where there is money to be made, an unexplored state may be better than the end.
	if least := p.valueRange(s).Low; least < 0 && len(p.Order) < len(p.States) {
		p.valueUnexplored(s, least)
		return p.induceBackwards(ctx, s, end)
	}
	return nil
}

// induceBackwards takes the states that were explored last first. Over a finite horizon, few sweeps then settle it.
func (p *Process) induceBackwards(ctx context.Context, s *Solution, end int32) error {
	s.Action[end] = p.States[end].First
	for p.spend(s, 1) && ctx.Err() == nil {
		s.Gain = Interval{}
		s.beginSweep()
		for _, state := range slices.Backward(p.Order) {
			if state == end {
				continue
			}
			worth := p.choose(state, s)
			if worth != s.Value[state] {
				s.Gain.include(worth - s.Value[state])
			}
			s.Value[state] = worth
		}
		values := p.valueRange(s)
		if s.Gain.Width() <= valueRounding*max(-values.Low, values.High) {
			return nil
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return ErrTooSlow
}
