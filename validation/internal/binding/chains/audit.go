package chains

// An audit checks a solved policy without trusting the solver. Each party's decisions are moved, each moved policy is
// replayed, and the party's gain is the most that it saves by any move. At an optimum or an equilibrium that is 0. The
// costs that are compared all come from the replay; the formulas only propose moves.

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/validation/internal/quantity"
)

// steps are the factors by which a decision is moved in an audit. The small ones find a slope, and the large ones
// another valley.
var steps = []float64{0.5, 0.9, 0.99, 0.999, 1.001, 1.01, 1.1, 2}

// maxAudited is how many buyers' deviations are tried. Each takes a replay of
// the whole chain, so trying all would be quadratic.
const maxAudited = 8

// audit replays deviations from a solved policy, and keeps the first error.
type audit struct {
	c   *quantity.Case
	err error
}

// offerAudit has a case audited by a function.
func offerAudit(c *quantity.Case, run func(context.Context, *audit)) {
	c.Hooks.Audit = func(ctx context.Context) error {
		a := audit{c: c}
		run(ctx, &a)
		return a.err
	}
}

// challenge holds a policy against moves away from it. Moves that the model
// refuses are passed over; if it refuses all, nothing is claimed.
func challenge[P any](a *audit, who party, policy P, moves []P, cost func(P) (float64, error)) {
	if a.err != nil {
		return
	}
	base, err := cost(policy)
	if err != nil {
		a.err = err
		return
	}
	least := math.Inf(1)
	for _, move := range moves {
		moved, err := cost(move)
		if quantity.IsRefusal(err) {
			continue
		}
		if err != nil {
			a.err = err
			return
		}
		least = min(least, moved)
	}
	if math.IsInf(least, 1) {
		return
	}
	// A gain is the difference of two costs, and as fine as they are.
	scale := math.Abs(base) / quantity.Resolution
	a.c.AddPair(quantity.Detail, "audit."+who.name()+".gain", 0, max(0, base-least), scale)
}

func (m cycleModel[P]) challenge(ctx context.Context, a *audit, who party, policy P, moves []P) {
	challenge(a, who, policy, moves, func(p P) (float64, error) {
		r, err := m.run(ctx, p, 0)
		if err != nil {
			return 0, err
		}
		return who.cost(r.simulated), nil
	})
}

// stepped returns a move for each of the steps.
func stepped[P any](move func(factor float64) P) []P {
	moves := make([]P, len(steps))
	for i, factor := range steps {
		moves[i] = move(factor)
	}
	return moves
}

// recounted returns what solve makes of other values of a count that was free: its two neighbours, and one of the
// counts that ladder gives. A replay takes time in proportion to the count, so of those only the one that is cheapest
// by the formula is returned.
func (m cycleModel[P]) recounted(who party, free bool, count int, solve func(count int) (P, error)) (moves []P) {
	if !free {
		return nil
	}
	for _, by := range []int{-1, 1} {
		if p, err := solve(count + by); err == nil {
			moves = append(moves, p)
		}
	}
	var best []P
	least := math.Inf(1)
	for _, far := range ladder(count) {
		p, err := solve(far)
		if err != nil {
			continue
		}
		if o, err := m.evaluate(m.chain, p); err == nil && who.cost(o) < least {
			best = []P{p}
			least = who.cost(o)
		}
	}
	return append(moves, best...)
}

// ladderRatio is the factor between two counts of a ladder, which spans all counts in a few steps.
const ladderRatio = 4

// ladder returns counts 2, 8, 32, … times smaller and larger than the one given, from 0 to
// the most that a solver chooses, but not the count's neighbours.
func ladder(count int) (counts []int) {
	for below := count / 2; below > 1; below /= ladderRatio {
		counts = append(counts, below)
	}
	for _, least := range []int{1, 0} {
		if least < count-1 {
			counts = append(counts, least)
		}
	}
	for above := max(2*count, count+2); above <= analytic.MaxCount; above *= ladderRatio {
		counts = append(counts, above)
	}
	return counts
}

// audited returns the buyers whose deviations are tried, spread evenly.
func (a *audit) audited() []int {
	buyers := len(a.c.Scenario.Buyers)
	chosen := make([]int, min(buyers, maxAudited))
	for i := range chosen {
		chosen[i] = i * (buyers - 1) / max(1, len(chosen)-1)
	}
	if len(chosen) < buyers {
		a.c.Note("The audit tried the decisions of %d of the %d buyers.", len(chosen), buyers)
	}
	return chosen
}

// withEntry returns a copy of a list, with one entry changed.
func withEntry[T int | float64](list []T, at int, value T) []T {
	list = slices.Clone(list)
	list[at] = value
	return list
}
