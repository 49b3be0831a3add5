package markov

// The stationary law is found by eliminating one state after another, from the last to the first
// (Grassmann, Taksar and Heyman, 1985). That never subtracts, so each probability is right to nearly
// all its digits, however small it is and however slowly the chain mixes. But it fills the rows, which
// is too much work in a large chain of several dimensions. Such a chain is iterated instead.

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// Elimination is tried for cheapElimination products for each transition, and leastElimination in all.
	// That is about what iteration takes.
	cheapElimination, leastElimination = 100, 1e7
	// maxWork, in products, is a few seconds of either method.
	maxWork = 3e9
	// maxFill bounds the memory of an elimination, in entries.
	maxFill = 1e7

	// damping is the share of each step that is taken. Less than all of it makes a periodic chain converge.
	damping = 0.875
	// quickIteration is the sweeps in which a chain that mixes well has settled.
	quickIteration = 400
	// settled is the total change of the law in one step, at which iteration ends.
	settled = 1e-14
	// rescaleAbove keeps the chances finite where state 0 is far less likely than others.
	rescaleAbove = 1e150
	// eliminationRounding is the relative error that each state adds to a probability, with room to spare.
	eliminationRounding = 1e-15
)

// Law is the stationary law of one closed class.
type Law struct {
	Chance []float64
	// Error bounds the relative error of each chance. It is +Inf after iteration, which gives no bound.
	Error float64
}

// Stationary returns the law of a chain that is one closed class.
func (c *Chain) Stationary(ctx context.Context) (Law, error) {
	if law, ok := c.eliminate(c.cheapBudget()); ok {
		return law, nil
	}
	// After a long iteration its bounds would take several times as long again.
	if law, ok := c.iterate(ctx, min(quickIteration, c.maxSweeps())); ok || ctx.Err() != nil {
		return law, ctx.Err()
	}
	if law, err := c.Eliminate(); err == nil {
		return law, nil
	}
	if law, ok := c.iterate(ctx, c.maxSweeps()); ok || ctx.Err() != nil {
		return law, ctx.Err()
	}
	return Law{}, ErrTooSlow
}

func (c *Chain) cheapBudget() float64 {
	return max(leastElimination, cheapElimination*float64(c.Transitions()))
}

// StationaryOfAlike is Stationary for a chain in which the states of one kind all have the same row. It solves the
// smaller chain of the kinds, from which one more step gives the law of the states.
func (c *Chain) StationaryOfAlike(ctx context.Context, kinds []int32) (Law, error) {
	var firsts []int32
	lump, lumpOfKind := make([]int32, c.Size()), slices.Repeat([]int32{-1}, int(slices.Max(kinds))+1)
	for state := range c.states() {
		if lumpOfKind[kinds[state]] < 0 {
			lumpOfKind[kinds[state]] = int32(len(firsts)) //nolint:gosec // it is at most a state
			firsts = append(firsts, state)
		}
		lump[state] = lumpOfKind[kinds[state]]
	}
	if len(firsts) == c.Size() {
		return c.Stationary(ctx)
	}
	lumped, err := c.rowsOf(firsts, lump).Stationary(ctx)
	if err != nil {
		return Law{}, err
	}
	law := Law{Chance: make([]float64, c.Size()), Error: lumped.Error + eliminationRounding*float64(len(firsts))}
	for i, state := range firsts {
		to, chance := c.Row(state)
		for k := range to {
			law.Chance[to[k]] += lumped.Chance[i] * chance[k]
		}
	}
	return law, nil
}

// Eliminate is Stationary by elimination alone.
func (c *Chain) Eliminate() (Law, error) {
	if law, ok := c.eliminate(maxWork); ok {
		return law, nil
	}
	return Law{}, ErrTooSlow
}

// elimination has two rows for each state, in reverse order.
type elimination struct {
	// down is where a state first gets to among the lower ones. up is how often it moves to each higher one
	// while only states below that are counted.
	down, up Chain
	// leaves is the chance that a state gets to a lower one before it returns.
	leaves []float64
	// lowest is the last state that was reduced. Any lower ones are too unlikely to count.
	lowest int32

	row     []float64 // the one being worked on, in full
	touched []int32   // its entries below the diagonal
	work    float64
}

func (c *Chain) eliminate(budget float64) (Law, bool) {
	e, ok := c.reduceAll(budget)
	if !ok {
		return Law{}, false
	}
	return e.law()
}

// reduceAll fails if that takes more than a budget.
func (c *Chain) reduceAll(budget float64) (*elimination, bool) {
	n := c.states()
	e := &elimination{leaves: make([]float64, n), row: make([]float64, n)}
	for state := n - 1; state >= 0; state-- {
		e.reduce(c, state)
		isFull := e.down.Transitions()+e.up.Transitions() > maxFill
		if e.work > budget || isFull {
			return nil, false
		}
		if e.leaves[state] < 1/rescaleAbove {
			e.lowest = state
			break
		}
	}
	return e, true
}

func (e *elimination) law() (Law, bool) {
	n := e.lowest + e.up.states()
	chance := make([]float64, n)
	chance[e.lowest] = 1
	for state := e.lowest; state < n; state++ {
		if state > e.lowest {
			chance[state] /= e.leaves[state]
		}
		if chance[state] > rescaleAbove {
			floats.Scale(1/chance[state], chance)
		}
		to, flow := e.up.Row(n - 1 - state)
		for k := range to {
			chance[to[k]] += chance[state] * flow[k]
		}
	}
	total := floats.Sum(chance)
	floats.Scale(1/total, chance)
	return Law{Chance: chance, Error: eliminationRounding * float64(n)}, total <= math.MaxFloat64
}

// reduce takes the higher states, which have been reduced, out of a state's row.
func (e *elimination) reduce(c *Chain, state int32) {
	last := c.states() - 1
	e.touched = e.touched[:0]
	to, chance := c.Row(state)
	e.addRow(state, to, chance, 1)
	highest := state
	for _, next := range to {
		highest = max(highest, next)
	}
	for higher := highest; higher > state; higher-- {
		if flow := e.row[higher]; flow != 0 {
			e.row[higher] = 0
			e.up.Add(higher, flow)
			to, chance := e.down.Row(last - higher)
			e.addRow(state, to, chance, flow)
		}
	}
	e.work += float64(highest - state)
	e.row[state] = 0
	for _, lower := range e.touched {
		e.leaves[state] += e.row[lower]
	}
	for _, lower := range e.touched {
		e.down.Add(lower, e.row[lower]/e.leaves[state])
		e.row[lower] = 0
	}
	e.down.EndRow()
	e.up.EndRow()
}

func (e *elimination) addRow(state int32, to []int32, chance []float64, weight float64) {
	for k, next := range to {
		flow := weight * chance[k]
		if next < state && e.row[next] == 0 && flow > 0 {
			e.touched = append(e.touched, next)
		}
		e.row[next] += flow
	}
	e.work += float64(len(to))
}

// maxSweeps is how often the limit of work allows each transition to be used. A use takes about two products.
func (c *Chain) maxSweeps() int { return int(maxWork / float64(2*(c.Transitions()+c.Size()))) }

func (c *Chain) iterate(ctx context.Context, sweeps int) (Law, bool) {
	chance, next := make([]float64, c.Size()), make([]float64, c.Size())
	chance[0] = 1
	for sweep := sweeps; sweep > 0 && ctx.Err() == nil; sweep-- {
		floats.ScaleTo(next, 1-damping, chance)
		for from := range c.states() {
			to, p := c.Row(from)
			moving := damping * chance[from]
			for k := range to {
				next[to[k]] += moving * p[k]
			}
		}
		floats.Scale(1/floats.Sum(next), next)
		chance, next = next, chance
		if floats.Distance(chance, next, 1) <= settled {
			return Law{Chance: chance, Error: math.Inf(1)}, true
		}
	}
	return Law{}, false
}
