package markov

// The best action in each state is found by value iteration (Puterman, 1994). A process may
// be only the known part of a larger one. A state that has not been explored is taken to be as good as the best
// that has. So the rule heads for such states, which shows its caller where to explore.

import (
	"math"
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
	// A state takes some work beside its actions and rows, and so does a call. The second bounds the sweeps of a tiny
	// process.
	const stateWork, callWork = 8, 2000
	s.work += callWork + float64(p.Rows.Transitions()+len(p.Actions)) + float64(sweeps*(stateWork*len(p.Order)))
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
