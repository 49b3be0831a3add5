package markov

// Value iteration takes about as many sweeps as the chain takes steps to forget its start, or their square on a long
// cycle. Policy iteration does not depend on that: it finds a rule's relative values by elimination (Puterman, 1994,
// chapter 8).

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// restartChance is added to each step of a rule with several closed classes. The states of the dearer classes then get
// very large values, so that the next rule leaves them.
const restartChance = 1e-9

// evaluateRule gives each state its exact relative value under the present actions. It reports false if that is too
// much work.
func (p *Process) evaluateRule(s *Solution) bool {
	states := slices.DeleteFunc(slices.Clone(p.Order), func(state int32) bool { return math.IsInf(s.Value[state], 1) })
	// An unexplored state is as good as the best, so that one stands for it. It is also where a restart leads.
	best := slices.MinFunc(states, func(a, b int32) int { return cmp.Compare(s.Value[a], s.Value[b]) })
	first := slices.Index(states, best)
	states[0], states[first] = states[first], states[0]
	for _, restart := range []float64{0, restartChance} {
		c := p.chainUnder(s, states, restart)
		recurrent := c.ClosedClasses(1)[0][0]
		order := make([]int32, len(states))
		for i := range order {
			order[i] = int32(i) //nolint:gosec // it is at most a state
		}
		order[0], order[recurrent] = recurrent, 0
		rewards := make([]float64, len(states))
		for i, position := range order {
			a := &p.Actions[s.Action[states[position]]]
			rewards[i] = a.Cost - s.Rate*a.Time
		}
		if values, ok := c.Among(order).relativeValues(rewards); ok {
			least := slices.Min(values)
			for i, position := range order {
				s.Value[states[position]] = values[i] - least
			}
			return true
		}
	}
	return false
}

// chainUnder is that of some states under their actions. A step to any other, and a restart, lead to the first.
func (p *Process) chainUnder(s *Solution, states []int32, restart float64) *Chain {
	position := make([]int32, len(p.States))
	for i, state := range states {
		position[state] = int32(i) //nolint:gosec // it is at most a state
	}
	c := new(Chain)
	for _, state := range states {
		to, chance := p.Row(s.Action[state])
		for k := range to {
			c.Add(position[to[k]], (1-restart)*chance[k])
		}
		if restart > 0 {
			c.Add(0, restart)
		}
		c.EndRow()
	}
	return c
}

// relativeValues returns what each state adds to the rewards' mean until state 0 is reached. It fails unless that is
// reached from all.
func (c *Chain) relativeValues(rewards []float64) ([]float64, bool) {
	e, ok := c.reduceAll(c.cheapBudget())
	if !ok {
		return nil, false
	}
	law, ok := e.law()
	mean := floats.Dot(law.Chance, rewards)
	last := c.states() - 1
	values := make([]float64, c.Size())
	for state := last; state > 0; state-- { // first what it adds until a lower state is reached
		values[state] = (rewards[state] - mean + e.up.expected(last-state, values)) / e.leaves[state]
	}
	for state := int32(1); state <= last; state++ {
		values[state] += e.down.expected(last-state, values)
	}
	return values, ok && !math.IsNaN(floats.Sum(values)*0)
}
