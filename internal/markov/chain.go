// Package markov solves finite Markov chains and decision processes. It knows no model, only
// states by their numbers, and the chances of moving between them.
//
// A [Chain] is split into its closed classes. Each has a stationary law, which is found by
// elimination where that is cheap, and otherwise by iteration. Iteration is believed only as far
// as [Chain.Bounds] confirms it. A [Process] has several actions in a state, and gives the best.
package markov

import (
	"errors"
	"slices"
)

// ErrTooSlow reports that a solution was not reached within the limit of work.
var ErrTooSlow = errors.New("it mixes too slowly to be solved within the limit of work")

// Chain has a row of transitions for each state, whose chances add up to 1. Its zero value has no
// states, and rows are added in order.
type Chain struct {
	ends   []int32 // of each row
	to     []int32
	chance []float64
}

// NewChain returns one with no states, and room for so many.
func NewChain(states, transitions int) *Chain {
	return &Chain{
		ends:   make([]int32, 0, states),
		to:     make([]int32, 0, transitions),
		chance: make([]float64, 0, transitions),
	}
}

// Add adds a transition to the row that is being written.
func (c *Chain) Add(to int32, chance float64) {
	if len(c.to) == cap(c.to) { // append alone would copy a long list five times over
		c.to = slices.Grow(c.to, len(c.to)/2+1)
		c.chance = slices.Grow(c.chance, cap(c.to)-len(c.to))
	}
	c.to = append(c.to, to)
	c.chance = append(c.chance, chance)
}

// EndRow finishes a row.
func (c *Chain) EndRow() { c.ends = append(c.ends, int32(len(c.to))) } //nolint:gosec // callers limit the size

// Size is the number of rows.
func (c *Chain) Size() int { return len(c.ends) }

// Transitions is the number of entries in all rows.
func (c *Chain) Transitions() int { return len(c.to) }

// Row returns where a state leads, and with what chances.
func (c *Chain) Row(state int32) (to []int32, chance []float64) {
	start := int32(0)
	if state > 0 {
		start = c.ends[state-1]
	}
	return c.to[start:c.ends[state]], c.chance[start:c.ends[state]]
}

func (c *Chain) states() int32 { return int32(len(c.ends)) } //nolint:gosec // callers limit the size

// reversed has the transitions turned round, with no chances.
func (c *Chain) reversed() *Chain {
	r := &Chain{ends: make([]int32, c.Size()), to: make([]int32, len(c.to)), chance: c.chance}
	for _, to := range c.to {
		r.ends[to]++
	}
	total := int32(0)
	for state, count := range r.ends {
		r.ends[state] = total // for now, where its row starts
		total += count
	}
	for from := range c.states() {
		row, _ := c.Row(from)
		for _, to := range row {
			r.to[r.ends[to]] = from
			r.ends[to]++
		}
	}
	return r
}

// reach marks all that can be reached from a state, and returns what was not yet marked, nearest first.
func (c *Chain) reach(from int32, marked []bool) []int32 {
	found := []int32{from}
	marked[from] = true
	for next := 0; next < len(found); next++ {
		row, _ := c.Row(found[next])
		for _, to := range row {
			if !marked[to] {
				marked[to] = true
				found = append(found, to)
			}
		}
	}
	return found
}

// ClosedClasses returns up to so many of the sets of states that are never left, each in order.
// They are those that can be reached from state 0.
func (c *Chain) ClosedClasses(most int) (classes [][]int32) {
	back := c.reversed()
	drains := make([]bool, c.Size()) // into a class that has been found
	for _, state := range slices.Backward(c.reach(0, make([]bool, c.Size()))) {
		if drains[state] {
			continue
		}
		class := c.classBelow(state, back)
		classes = append(classes, class)
		if len(classes) == most {
			break
		}
		back.reach(class[0], drains)
	}
	return classes
}

// classBelow goes on to the farthest state that cannot return, until there is none.
func (c *Chain) classBelow(state int32, back *Chain) []int32 {
	for {
		reached := c.reach(state, make([]bool, c.Size()))
		returns := make([]bool, c.Size())
		back.reach(state, returns)
		lost := slices.DeleteFunc(slices.Clone(reached), func(s int32) bool { return returns[s] })
		if len(lost) == 0 {
			slices.Sort(reached)
			return reached
		}
		state = lost[len(lost)-1]
	}
}

// Among returns the chain of some states, numbered by their positions. A transition to any other
// goes to the first of them.
func (c *Chain) Among(states []int32) *Chain {
	position := make([]int32, c.Size())
	for i, state := range states {
		position[state] = int32(i) //nolint:gosec // it is less than a state
	}
	return c.rowsOf(states, position)
}

// rowsOf returns the rows of some states, with each state that they lead to given a new number.
func (c *Chain) rowsOf(states, position []int32) *Chain {
	transitions := 0
	for _, state := range states {
		to, _ := c.Row(state)
		transitions += len(to)
	}
	among := NewChain(len(states), transitions)
	for _, state := range states {
		to, chance := c.Row(state)
		for k := range to {
			among.Add(position[to[k]], chance[k])
		}
		among.EndRow()
	}
	return among
}

// Period is the greatest number that divides the length of every way back to a state. The chain
// must be one closed class.
func (c *Chain) Period() int {
	depth := make([]int, c.Size())
	period := 0
	for _, from := range c.reach(0, make([]bool, c.Size())) {
		row, _ := c.Row(from)
		for _, to := range row {
			if to != 0 && depth[to] == 0 {
				depth[to] = depth[from] + 1
			}
			for gap := depth[from] + 1 - depth[to]; gap != 0; {
				period, gap = gap, period%gap
			}
		}
	}
	return period
}
