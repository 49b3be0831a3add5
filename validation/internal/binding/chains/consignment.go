package chains

// In the model consignment, one buyer gets each batch as early lots, which leave as soon as they are finished, and
// then as late lots, which leave when it runs out. The vendor pays for the early shipments.

import (
	"context"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/consignment"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

type consignmentSolver func(analytic.Chain, consignment.Counts) (consignment.Policy, error)

func consignmentSolverOf(solve string) consignmentSolver {
	switch solve {
	case "joint":
		return consignment.Joint
	case "equal-size":
		return consignment.EqualSize
	case "nash-batch":
		return consignment.NashBatch
	}
	return consignment.NashSize
}

func consignmentModel(chain analytic.Chain) cycleModel[consignment.Policy] {
	return cycleModel[consignment.Policy]{chain: chain, evaluate: consignment.Evaluate, fill: fillConsignment}
}

func fillConsignment(_ analytic.Chain, p consignment.Policy, plan *sim.Plan) error {
	first := sim.Lots{Size: p.EarlySize, Count: p.Early, Rule: sim.WhenFinished, VendorPays: true}
	rest := sim.Lots{Size: p.LateSize, Count: p.Late, Rule: sim.WhenEmpty}
	if p.Early == 0 {
		// The buyer runs out just as the first lot is finished.
		first = sim.Lots{Size: p.LateSize, Count: 1, Rule: sim.WhenFinished}
		rest.Count--
	}
	plan.Lots = []sim.Lots{first, rest}
	return nil
}

// BindConsignment is the [quantity.Binder] of the model consignment.
func BindConsignment(ctx context.Context, c *quantity.Case) (err error) {
	m := consignmentModel(chainOf(c.Scenario))
	given := c.Scenario.Policy
	counts := consignment.Counts{Early: given.Early}
	if given.Late != nil {
		counts.Late = &given.Late[0]
	}
	p := consignment.Policy{
		Early:     numeric.OrZero(counts.Early),
		Late:      numeric.OrZero(counts.Late),
		EarlySize: numeric.OrZero(given.EarlySize),
		LateSize:  numeric.OrZero(given.LateSize),
	}
	if given.Solve != "" {
		p, err = consignmentSolverOf(given.Solve)(m.chain, counts)
		if err != nil {
			return err
		}
		c.Objective = quantity.Everyone.LeastCost()
		offerAudit(c, func(ctx context.Context, a *audit) { auditConsignment(ctx, a, m, given.Solve, counts, p) })
		noteConsignmentGame(c, m.chain, counts, p)
	}
	// Eq. 4: lots of which there are none have the size of the others.
	if p.Early == 0 {
		p.EarlySize = p.LateSize
	} else if p.Late == 0 {
		p.LateSize = p.EarlySize
	}
	c.Payer = payer(p.Early > 0, p.Late > 0)
	c.Decide("policy.early", quantity.Count, float64(p.Early))
	c.Decide("policy.late", quantity.Count, float64(p.Late))
	c.Decide("policy.early_size", quantity.Size, p.EarlySize)
	c.Decide("policy.late_size", quantity.Size, p.LateSize)
	c.AddExact(quantity.OnRequest, "policy.late_total", float64(p.Late)*p.LateSize)
	return m.bind(ctx, c, p)
}

func noteConsignmentGame(c *quantity.Case, chain analytic.Chain, counts consignment.Counts, p consignment.Policy) {
	solve := c.Scenario.Policy.Solve
	if (solve == "nash-batch" || solve == "nash-size") && (counts.Early == nil || counts.Late == nil) {
		c.Note(agreedCounts)
	}
	if solve != "nash-size" {
		return
	}
	all, _ := consignment.SizeEquilibria(chain, p.Early, p.Late) // NashSize has accepted these counts
	for i, e := range all {
		switch {
		case e.From != e.To:
			c.Note("Every pair of sizes from (%.6g, %.6g) to (%.6g, %.6g), "+
				"on the edge of feasibility, is an equilibrium of G.",
				e.From.EarlySize, e.From.LateSize, e.To.EarlySize, e.To.LateSize)
		case i > 0:
			c.Note("G has another equilibrium, at the sizes (%.6g, %.6g).", e.From.EarlySize, e.From.LateSize)
		}
	}
}

func auditConsignment(
	ctx context.Context, a *audit, m cycleModel[consignment.Policy],
	solve string, counts consignment.Counts, p consignment.Policy,
) {
	type policy = consignment.Policy
	resized := func(early, late float64) policy {
		return policy{Early: p.Early, Late: p.Late, EarlySize: early, LateSize: late}
	}
	earlyAlone := stepped(func(f float64) policy { return resized(f*p.EarlySize, p.LateSize) })
	lateAlone := stepped(func(f float64) policy { return resized(p.EarlySize, f*p.LateSize) })
	switch solve {
	case "nash-size":
		// The vendor chooses the early size, and the buyer the late one.
		m.challenge(ctx, a, vendor, p, earlyAlone)
		m.challenge(ctx, a, onlyBuyer, p, lateAlone)
		return
	case "nash-batch":
		// The vendor chooses the batch, and the buyer how much of it comes late.
		split := func(batch, late float64) policy {
			return resized((batch-late)/float64(p.Early), late/float64(p.Late))
		}
		late := float64(p.Late) * p.LateSize
		m.challenge(ctx, a, vendor, p, stepped(func(f float64) policy { return split(f*p.Batch(), late) }))
		m.challenge(ctx, a, onlyBuyer, p, stepped(func(f float64) policy { return split(p.Batch(), f*late) }))
		return
	}
	solver := consignmentSolverOf(solve)
	withEarly := func(early int) (policy, error) {
		return solver(m.chain, consignment.Counts{Early: &early, Late: new(p.Late)})
	}
	withLate := func(late int) (policy, error) {
		return solver(m.chain, consignment.Counts{Early: new(p.Early), Late: &late})
	}
	moves := slices.Concat(
		stepped(func(f float64) policy { return resized(f*p.EarlySize, f*p.LateSize) }),
		m.recounted(wholeChain, counts.Early == nil, p.Early, withEarly),
		m.recounted(wholeChain, counts.Late == nil, p.Late, withLate),
	)
	if solve == "joint" {
		moves = slices.Concat(moves, earlyAlone, lateAlone)
	}
	m.challenge(ctx, a, wholeChain, p, moves)
}
