package chains

// In the model geometric, each batch leaves first in early rounds of growing size, with one lot for each buyer, and
// then in equal late lots, as each buyer runs out. The vendor pays once for each round.

import (
	"context"
	"slices"
	"strconv"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/geometric"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/suggest"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

func geometricModel(chain analytic.Chain) cycleModel[geometric.Policy] {
	return cycleModel[geometric.Policy]{chain: chain, evaluate: geometric.Evaluate, fill: fillGeometric}
}

func fillGeometric(chain analytic.Chain, p geometric.Policy, plan *sim.Plan) error {
	sizes, err := geometric.Sizes(chain, p)
	if err != nil {
		return err
	}
	plan.Lots = make([]sim.Lots, 0, (p.Early+1)*len(chain.Buyers))
	for _, round := range sizes.Rounds {
		for i, lot := range round {
			lots := sim.Lots{Buyer: i, Size: lot, Count: 1, Rule: sim.WithNext, VendorPays: true}
			plan.Lots = append(plan.Lots, lots)
		}
		// A round leaves together, once its last lot is finished.
		plan.Lots[len(plan.Lots)-1].Rule = sim.WhenFinished
	}
	for i, lot := range sizes.LateLots {
		plan.Lots = append(plan.Lots, sim.Lots{Buyer: i, Size: lot, Count: p.Late[i], Rule: sim.WhenEmpty})
		if p.Early == 0 {
			// With no rounds nothing fixes the openings: they are part of the policy.
			plan.Buyers[i].Opening = &sizes.Openings[i]
		}
	}
	return nil
}

// chooseGeometric returns the policy that is given or solved for, and notes how its counts were chosen.
func chooseGeometric(c *quantity.Case, chain analytic.Chain, counts geometric.Counts) (geometric.Policy, error) {
	given := &c.Scenario.Policy
	switch given.Solve {
	case "joint":
		return geometric.Joint(chain, counts)
	case "nash":
		if counts.Early == nil || counts.Late == nil {
			c.Note(agreedCounts)
		}
		return geometric.Nash(chain, counts)
	case "stackelberg":
		e, err := geometric.Stackelberg(chain, counts)
		noteStackelberg(c, counts, e)
		return e.Policy, err
	}
	return geometric.Policy{
		Early:      numeric.OrZero(given.Early),
		Late:       given.Late,
		Batch:      numeric.OrZero(given.Batch),
		LateTotals: given.LateTotals,
	}, nil
}

// BindGeometric is the [quantity.Binder] of the model geometric.
func BindGeometric(ctx context.Context, c *quantity.Case) error {
	c.ManyBuyers = true
	m := geometricModel(chainOf(c.Scenario))
	given := c.Scenario.Policy
	counts := geometric.Counts{Early: given.Early, Late: given.Late}
	p, err := chooseGeometric(c, m.chain, counts)
	if err != nil {
		return err
	}
	sizes, err := geometric.Sizes(m.chain, p)
	if err != nil {
		return err
	}
	if !sizes.Strong {
		c.Note("The policy is feasible, but not strongly: it breaks condition (8).")
	}
	vendorLeads := given.Solve == "stackelberg"
	if given.Solve != "" {
		c.Objective = quantity.Everyone.LeastCost()
		if vendorLeads {
			c.Objective = quantity.Vendor.LeastCost()
		}
		offerAudit(c, func(ctx context.Context, a *audit) { auditGeometric(ctx, a, m, given.Solve, counts, p) })
	}
	lateTotals := p.LateTotals
	if lateTotals == nil {
		for i, lot := range sizes.LateLots {
			lateTotals = append(lateTotals, lot*float64(p.Late[i]))
		}
	}
	c.Payer = payer(p.Early > 0, true)
	c.Decide("policy.early", quantity.Count, float64(p.Early))
	c.AddDecision(quantity.Decision{
		Key: "policy.late", Kind: quantity.Count, Values: asFloats(p.Late), List: true, ByBuyers: vendorLeads,
	})
	c.Decide("policy.batch", quantity.Size, p.Batch)
	c.AddDecision(quantity.Decision{
		Key: "policy.late_totals", Kind: quantity.Size, Values: lateTotals, List: true, ByBuyers: vendorLeads,
		Implied: p.Early == 0, // each buyer's whole share of the batch comes late
	})
	c.AddExact(quantity.OnRequest, "policy.late_total", numeric.Total(lateTotals))
	c.AddExact(quantity.OnRequest, "policy.strongly_feasible", numeric.Indicator(sizes.Strong))
	return m.bind(ctx, c, p)
}

func noteStackelberg(c *quantity.Case, counts geometric.Counts, e geometric.Equilibrium) {
	switch {
	case counts.Early != nil:
		// The scenario gave the number.
	case e.EarlyGap == 0:
		c.Note("The vendor chose the number of rounds, from all whole numbers, for its own least cost.")
	default:
		c.Note("The vendor chose the best number of rounds of those tried, which reach to %d. "+
			"The search ended at its limit of work: another number may be better, "+
			"by at most %.3g%% of the vendor's cost.",
			e.EarlyTried, 100*e.EarlyGap)
	}
	switch {
	case counts.Late != nil:
		// The scenario gave the counts.
	case e.Early == 0:
		c.Note("Each buyer chose its own count, from all whole numbers, once it knew the batch.")
	case len(e.Late) == 1:
		c.Note("The buyer chose its late count, from all whole numbers, for its own least cost.")
	case e.LateTried > 0:
		c.Note("The buyers agreed the late counts that make their summed cost least, of all combinations from 1 to %d.",
			e.LateTried)
	default:
		c.Note("The buyers agreed late counts to make their summed cost least. " +
			"These come from a local search, and better ones may exist.")
	}
	if len(e.Constrained) > 0 {
		var numbers []string
		for _, i := range e.Constrained {
			numbers = append(numbers, strconv.Itoa(i+1))
		}
		c.Note("Condition (8) binds for buyer %s, so this is the equilibrium of the constrained game.",
			suggest.List(numbers))
	}
}

// rescaled multiplies a policy's batch and its late totals.
func rescaled(p geometric.Policy, batch, late float64) geometric.Policy {
	p.Batch *= batch
	p.LateTotals = slices.Clone(p.LateTotals)
	for i := range p.LateTotals {
		p.LateTotals[i] *= late
	}
	return p
}

func auditGeometric(
	ctx context.Context, a *audit, m cycleModel[geometric.Policy],
	solve string, counts geometric.Counts, p geometric.Policy,
) {
	type policy = geometric.Policy
	// Every player is held to condition (8).
	m.fill = func(chain analytic.Chain, p policy, plan *sim.Plan) error {
		if sizes, err := geometric.Sizes(chain, p); err == nil && !sizes.Strong {
			return &analytic.InputError{Key: "policy", Reason: "condition (8) does not hold"}
		}
		return fillGeometric(chain, p, plan)
	}
	batchAlone := stepped(func(f float64) policy { return rescaled(p, f, 1) })
	lateAlone := stepped(func(f float64) policy { return rescaled(p, 1, f) })
	switch solve {
	case "nash":
		m.challenge(ctx, a, vendor, p, batchAlone)
		m.challenge(ctx, a, onlyBuyer, p, lateAlone)
	case "joint":
		withEarly := func(early int) (policy, error) {
			return geometric.Joint(m.chain, geometric.Counts{Early: &early, Late: []int{p.Late[0]}})
		}
		withLate := func(late int) (policy, error) {
			return geometric.Joint(m.chain, geometric.Counts{Early: new(p.Early), Late: []int{late}})
		}
		moves := slices.Concat(
			batchAlone,
			lateAlone,
			stepped(func(f float64) policy { return rescaled(p, f, f) }),
			m.recounted(wholeChain, counts.Early == nil, p.Early, withEarly),
			m.recounted(wholeChain, counts.Late == nil, p.Late[0], withLate),
		)
		m.challenge(ctx, a, wholeChain, p, moves)
	default:
		auditStackelberg(ctx, a, m, counts, p)
	}
}

// auditStackelberg lets the buyers respond to each of the vendor's moves, and
// then moves each buyer alone.
func auditStackelberg(
	ctx context.Context, a *audit, m cycleModel[geometric.Policy], counts geometric.Counts, p geometric.Policy,
) {
	type policy = geometric.Policy
	// With no rounds, a buyer chooses its count. With rounds, it chooses how much comes late.
	ownCounts := p.Early == 0 && counts.Late == nil
	withBatch := func(f float64) policy {
		moved := rescaled(p, f, f)
		if ownCounts {
			moved.Late, _ = geometric.BestCounts(m.chain, moved.Batch) // with no counts, the move is refused
		}
		return moved
	}
	withEarly := func(early int) (policy, error) {
		e, err := geometric.Stackelberg(m.chain, geometric.Counts{Early: &early, Late: counts.Late})
		return e.Policy, err
	}
	vendorMoves := slices.Concat(stepped(withBatch), m.recounted(vendor, counts.Early == nil, p.Early, withEarly))
	m.challenge(ctx, a, vendor, p, vendorMoves)
	for _, i := range a.audited() {
		var moves []policy
		if p.Early > 0 {
			moves = stepped(func(f float64) policy {
				moved := p
				moved.LateTotals = withEntry(p.LateTotals, i, f*p.LateTotals[i])
				return moved
			})
		} else {
			moves = m.recounted(party(i), ownCounts, p.Late[i], func(late int) (policy, error) {
				moved := p
				moved.Late = withEntry(p.Late, i, late)
				return moved, nil
			})
		}
		m.challenge(ctx, a, party(i), p, moves)
	}
}
