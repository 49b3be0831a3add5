package markov

// Value iteration takes about as many sweeps as the chain takes steps to forget its start, or their square on a long
// cycle. Policy iteration does not depend on that: it finds a rule's relative values by elimination (Puterman, 1994).
//
// A poor rule may have several closed classes, or nearly so, and then has no such values. So the rules are first
// evaluated with a small chance of a restart at each step, which is a discount. The states of a dearer class then get
// very large values, and the next rule leaves them. Only a rule that is best under that discount is evaluated without
// it.

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/numeric"
)

// restartChance looks further ahead than any chain within the limits takes to mix, and leaves the values seven digits.
const restartChance = 1e-9

// policyIteration is the state of one, which runs among the sweeps of a value iteration.
type policyIteration struct {
	evaluated []int32 // the last actions that were
	// isExact reports that they were evaluated with no restart.
	isExact bool
	// wait is the sweeps before its next step.
	wait, steps int
}

const (
	// quickSweeps settle most models, and take less than policy iteration would.
	quickSweeps = 24
	// After so many steps it waits one more sweep between two. A rule that changes for long does so in a few states
	// at a time, which a sweep does as well.
	stepsPerWait = 4
)

// step gives the solution the values of its actions, and reports whether it has.
func (it *policyIteration) step(p *Process, s *Solution) bool {
	it.wait--
	isStable := slices.Equal(it.evaluated, s.Action)
	if it.wait >= 0 || (isStable && it.isExact) {
		return false
	}
	it.steps++
	it.wait = it.steps / stepsPerWait
	it.evaluated = append(it.evaluated[:0], s.Action...)
	it.isExact = it.isExact || isStable
	if it.isExact && p.evaluateRule(s, 0) {
		return true
	}
	if isStable {
		return false
	}
	it.isExact = false
	if !p.evaluateRule(s, restartChance) {
		it.wait = math.MaxInt // it is too much work
		return false
	}
	return true
}

// evaluateRule gives each state its relative value under the present actions. It fails if that is too much work or,
// with no restart, if they have several closed classes.
func (p *Process) evaluateRule(s *Solution, restart float64) bool {
	states := slices.DeleteFunc(slices.Clone(p.Order), func(state int32) bool { return math.IsInf(s.Value[state], 1) })
	// An unexplored state is as good as the best, so that one stands for it. It is also where a restart leads.
	best := slices.MinFunc(states, func(a, b int32) int { return cmp.Compare(s.Value[a], s.Value[b]) })
	putFirst := func(position int) { states[0], states[position] = states[position], states[0] }
	putFirst(slices.Index(states, best))
	if restart == 0 {
		// The values are counted up to a return to the first state, so they keep their digits only if that is a likely one.
		c := p.chainUnder(s, states, best, restartChance)
		law, ok := c.eliminate(c.cheapBudget())
		if !ok {
			return false
		}
		putFirst(floats.MaxIdx(law.Chance))
	}
	rewards := make([]float64, len(states))
	for i, state := range states {
		a := &p.Actions[s.Action[state]]
		rewards[i] = a.Cost - s.Rate*a.Time
	}
	values, ok := p.chainUnder(s, states, best, restart).relativeValues(rewards)
	if !ok {
		return false
	}
	least := slices.Min(values)
	for i, state := range states {
		s.Value[state] = values[i] - least
	}
	return true
}

// chainUnder is that of some states under their actions. A step to any other, and a restart, lead to the best.
func (p *Process) chainUnder(s *Solution, states []int32, best int32, restart float64) *Chain {
	bestPosition := int32(slices.Index(states, best)) //nolint:gosec // it is at most a state
	position := slices.Repeat([]int32{bestPosition}, len(p.States))
	for i, state := range states {
		position[state] = int32(i) //nolint:gosec // the same
	}
	c := new(Chain)
	for _, state := range states {
		to, chance := p.Row(s.Action[state])
		for k := range to {
			c.Add(position[to[k]], (1-restart)*chance[k])
		}
		if restart > 0 {
			c.Add(bestPosition, restart)
		}
		c.EndRow()
	}
	return c
}

// relativeValues returns what each state adds to the rewards' mean until state 0 is reached. It fails unless that is
// reached from all.
func (c *Chain) relativeValues(rewards []float64) ([]float64, bool) {
	e, ok := c.reduceAll(c.cheapBudget())
	if !ok || e.lowest > 0 {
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
	return values, ok && numeric.Finite(floats.Sum(values))
}
