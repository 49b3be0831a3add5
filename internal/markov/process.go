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

// maxProcessWork, in products, is about twenty seconds.
const maxProcessWork = 1e10

// spend counts some sweeps, and reports whether the solution is still within its limit of work.
func (p *Process) spend(s *Solution, sweeps int) bool {
	const stateWork = 8 // what a state takes beside its actions and rows
	s.work += float64(p.Rows.Transitions()+len(p.Actions)) + float64(sweeps*(stateWork*len(p.Order)))
	s.work += float64(sweeps) * float64(p.Rows.Transitions()) * min(1, float64(len(p.Order))/float64(p.Rows.Size()))
	return s.work <= maxProcessWork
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
	change, next := make([]float64, len(p.Order)), make([]float64, len(p.Order))
	var evaluated []int32 // the last actions whose values were found exactly
	exactFrom := quickSweeps
	for sweep := 0; ctx.Err() == nil; sweep++ {
		if !p.spend(s, 1+sweepsUnderRule) {
			return ErrTooSlow
		}
		values := p.valueRange(s)
		p.valueUnexplored(s, values.Low)
		moved, hasRuledOut := p.sweepAllActions(s, change)
		if hasRuledOut {
			continue // the states that lead there may be next
		}
		// Where some states cannot get back to the best, their gain stays above it.
		rounding := valueRounding * max(math.Abs(values.Low), math.Abs(values.High))
		if !(s.Gain.Width() > tolerance+rounding) || moved <= rounding/10 {
			return nil
		}
		if sweep >= exactFrom && !slices.Equal(evaluated, s.Action) {
			if p.evaluateRule(s) {
				evaluated = append(evaluated[:0], s.Action...)
				p.spend(s, cheapElimination/10)
				continue
			}
			exactFrom = 4 * sweep
		}
		for i, state := range p.Order {
			s.Value[state] += damping*(change[i]-s.Gain.Low) - values.Low
		}
		p.valueUnexplored(s, p.valueRange(s).Low)
		for range sweepsUnderRule {
			p.sweepUnderRule(s, next)
		}
	}
	return ctx.Err()
}

// quickSweeps settle most models, and take less than an elimination would.
const quickSweeps = 24

// sweepAllActions chooses anew in each state, and sets the Gain. It returns the most by which a state's change of
// value differs from the last sweep's, and whether it has found a state from which no rule is allowed.
func (p *Process) sweepAllActions(s *Solution, change []float64) (moved float64, hasRuledOut bool) {
	s.Gain = emptyInterval()
	s.beginSweep()
	for i, state := range p.Order {
		worth := p.choose(state, s)
		if math.IsInf(worth, 1) {
			hasRuledOut = hasRuledOut || !math.IsInf(s.Value[state], 1)
			s.Value[state] = worth
			change[i] = 0
			continue
		}
		moved = max(moved, math.Abs(worth-s.Value[state]-change[i]))
		change[i] = worth - s.Value[state]
		s.Gain.include(change[i])
	}
	return moved, hasRuledOut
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
