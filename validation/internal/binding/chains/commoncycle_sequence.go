package chains

import (
	"context"
	"slices"

	"example.com/stocktake.git/analytic/commoncycle"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/validation/internal/quantity"
)

// bindJointSequence finds the order of deliveries, and whatever of the cycle
// and the counts is not given.
func bindJointSequence(ctx context.Context, c *quantity.Case, m commonCycle) error {
	given := c.Scenario.Policy
	p, proven, err := commoncycle.JointSequence(m.chain, numeric.OrZero(given.Cycle), given.Shipments)
	if err != nil {
		return err
	}
	if !proven {
		c.Unproven = true
		c.Note("There are too many orders of delivery to rule out all, " +
			"so the search was local, and a better policy may exist.")
	}
	c.Objective = quantity.Everyone.LeastCost()
	c.Ordered = true
	c.Decide("policy.cycle", quantity.Size, p.Cycle)
	c.DecideEach("policy.shipments", quantity.Count, asFloats(p.Shipments))
	numbers := asFloats(p.Sequence)
	for at := range numbers {
		numbers[at]++ // a scenario numbers its buyers from 1
	}
	c.DecideEach("policy.sequence", quantity.Count, numbers)
	c.Hooks.Details = func(ctx context.Context) error {
		return addInRow(ctx, c, m, commoncycle.Policy{Cycle: p.Cycle, Shipments: p.Shipments})
	}
	offerAudit(c, func(ctx context.Context, a *audit) {
		var moves []commoncycle.Policy
		if given.Cycle == nil {
			moves = stepped(func(f float64) commoncycle.Policy {
				return commoncycle.Policy{Cycle: f * p.Cycle, Shipments: p.Shipments, Sequence: p.Sequence}
			})
		}
		// A search that ran out of work promises only the best cycle for its order.
		if proven {
			moves = append(moves, resequenced(p, given.Shipments == nil)...)
		}
		m.challenge(ctx, a, wholeChain, p, moves)
	})
	return m.bind(ctx, c, p)
}

// resequenced returns policies in which one of a few lots, spread evenly, is
// made first, last or one place later or, if the counts are free, twice or not at all.
func resequenced(p commoncycle.Policy, freeCounts bool) (moves []commoncycle.Policy) {
	lots := len(p.Sequence)
	stride := 1 + (lots-1)/maxAudited
	for at := 0; at < lots; at += stride {
		buyer := p.Sequence[at]
		others := slices.Concat(p.Sequence[:at], p.Sequence[at+1:])
		add := func(moreLots int, sequence []int) {
			shipments := withEntry(p.Shipments, buyer, p.Shipments[buyer]+moreLots)
			moves = append(moves, commoncycle.Policy{Cycle: p.Cycle, Shipments: shipments, Sequence: sequence})
		}
		for _, to := range []int{0, min(at+1, lots-1), lots - 1} {
			add(0, slices.Concat(others[:to], []int{buyer}, others[to:]))
		}
		if freeCounts {
			add(-1, others)
			add(1, slices.Concat(p.Sequence[:at+1], p.Sequence[at:]))
		}
	}
	return moves
}
