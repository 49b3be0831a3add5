package chains

import (
	"context"
	"slices"
	"strconv"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/commoncycle"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

func commonCycleModel(chain analytic.Chain) cycleModel[commoncycle.Policy] {
	return cycleModel[commoncycle.Policy]{chain, commoncycle.Evaluate, func(chain analytic.Chain, p commoncycle.Policy, plan *sim.Plan) error {
		add := func(buyer, count int) {
			lot := chain.Buyers[buyer].Demand * p.Cycle / float64(p.Shipments[buyer])
			plan.Lots = append(plan.Lots, sim.Lots{Buyer: buyer, Size: lot, Count: count, Rule: sim.WhenFinished})
		}
		for _, buyer := range p.Sequence {
			add(buyer, 1)
		}
		if p.Sequence == nil {
			for buyer, count := range p.Shipments {
				add(buyer, count)
			}
		}
		return nil
	}}
}

// solveCommonCycle chooses the counts too if they are nil.
func solveCommonCycle(chain analytic.Chain, solve string, shipments []int) (commoncycle.Policy, error) {
	switch {
	case solve == "joint":
		return commoncycle.Joint(chain, shipments)
	case shipments != nil:
		return commoncycle.VendorResponse(chain, shipments)
	case solve == "sequential":
		return commoncycle.Sequential(chain)
	}
	return commoncycle.SequentialInteger(chain)
}

// BindCommonCycle is the [quantity.Binder] of the model common-cycle.
func BindCommonCycle(ctx context.Context, c *quantity.Case) (err error) {
	c.ManyBuyers, c.Payer = true, payer(false, true)
	noteUnusedShipmentCost(c, false)
	m, given := commonCycleModel(chainOf(c.Scenario)), c.Scenario.Policy
	if given.Solve == "joint-sequence" {
		return bindJointSequence(ctx, c, m)
	}
	var sequence, inSequence []int
	if given.Sequence != nil {
		inSequence = make([]int, len(m.chain.Buyers))
		for _, number := range given.Sequence {
			sequence = append(sequence, number-1)
			inSequence[number-1]++
		}
		if missing := slices.Index(inSequence, 0); missing >= 0 {
			return &analytic.InputError{Key: "policy.sequence", Reason: "buyer " + strconv.Itoa(missing+1) + " gets no lot; name every buyer at least once"}
		}
	}
	fixed := given.Shipments
	p := commoncycle.Policy{Cycle: numeric.OrZero(given.Cycle)}
	if given.Solve != "" {
		p, err = solveCommonCycle(m.chain, given.Solve, fixed)
	}
	// A sequence fixes the counts, unless they are the ones that the solver finds.
	if fixed == nil && sequence != nil && !slices.Equal(p.Shipments, inSequence) {
		if fixed = inSequence; given.Solve != "" {
			p, err = solveCommonCycle(m.chain, given.Solve, fixed)
		}
	}
	if err != nil {
		return err
	}
	if fixed != nil {
		p.Shipments = fixed
	}
	inRow := p
	p.Sequence = sequence
	c.Decide("policy.cycle", quantity.Size, p.Cycle)
	isGame := given.Solve != "" && given.Solve != "joint"
	c.AddDecision(quantity.Decision{
		Key: "policy.shipments", Kind: quantity.Count, Values: asFloats(p.Shipments), List: true, ByBuyers: isGame,
	})
	c.Hooks.Details = func(ctx context.Context) error { return addCommonCycleDetails(ctx, c, m, inRow, fixed == nil) }
	if given.Solve != "" {
		c.Objective = quantity.Everyone.LeastCost()
		if isGame {
			c.Objective = quantity.Vendor.LeastCost()
		}
		offerAudit(c, func(ctx context.Context, a *audit) { auditCommonCycle(ctx, a, m, given.Solve, inRow, fixed == nil) })
	}
	return m.bind(ctx, c, p)
}

func noteUnusedShipmentCost(c *quantity.Case, used bool) {
	if !used && c.Scenario.Vendor.ShipmentCost > 0 {
		c.Note("vendor.shipment_cost is not used: here the buyers pay for every shipment.")
	}
}

func addInRow(ctx context.Context, c *quantity.Case, m cycleModel[commoncycle.Policy], inRow commoncycle.Policy) error {
	r, err := m.run(ctx, inRow, 0)
	if err != nil {
		return err
	}
	addCosts(c, "in_a_row.", r)
	c.Note("in_a_row.… is the same cycle with each buyer's lots in a row, as Eq. 2 and the paper's solvers assume.")
	return nil
}

func addCommonCycleDetails(ctx context.Context, c *quantity.Case, m cycleModel[commoncycle.Policy], inRow commoncycle.Policy, freeCounts bool) error {
	given := c.Scenario.Policy
	if given.Sequence != nil {
		if err := addInRow(ctx, c, m, inRow); err != nil {
			return err
		}
	}
	if given.Solve == "" || !freeCounts {
		return nil
	}
	solved := func(solve string) (commoncycle.Policy, replayed, error) {
		p, err := solveCommonCycle(m.chain, solve, nil)
		if err != nil {
			return p, replayed{}, err
		}
		r, err := m.run(ctx, p, 0)
		return p, r, err
	}
	if given.Solve == "sequential" {
		p, r, err := solved("sequential-integer")
		if err != nil {
			return err
		}
		c.AddExact(quantity.Detail, "integer.policy.cycle", p.Cycle)
		for i, n := range p.Shipments {
			c.AddExact(quantity.Detail, "integer.policy.shipments."+strconv.Itoa(i+1), float64(n))
		}
		addCosts(c, "integer.", r)
		c.Note("As printed, the sequential solution rounds the counts and keeps the cycle, so it is no equilibrium. integer.… is the equilibrium in whole counts, and is what the audit tries.")
	}
	baseline := given.Solve
	if baseline == "joint" {
		baseline = "sequential"
	}
	_, joint, err := solved("joint")
	var sequential replayed
	if err == nil {
		_, sequential, err = solved(baseline)
	}
	if quantity.IsRefusal(err) {
		c.Note("No savings are shown, because one of the two solutions is missing: %v.", err)
		return nil
	} else if err != nil {
		return err
	}
	for _, p := range parties(len(m.chain.Buyers)) {
		c.AddPair(quantity.Detail, "savings."+p.name(), 1-p.cost(joint.exact)/p.cost(sequential.exact), 1-p.cost(joint.simulated)/p.cost(sequential.simulated), 1/quantity.Resolution)
	}
	c.Note("savings.… is the share of its cost in the %s solution that a party saves at the joint optimum.", baseline)
	return nil
}

func auditCommonCycle(ctx context.Context, a *audit, m cycleModel[commoncycle.Policy], solve string, p commoncycle.Policy, freeCounts bool) {
	type policy = commoncycle.Policy
	if solve == "sequential" && freeCounts {
		if p, a.err = commoncycle.SequentialInteger(m.chain); a.err != nil {
			return
		}
	}
	moves := stepped(func(f float64) policy { return policy{Cycle: f * p.Cycle, Shipments: p.Shipments} })
	if solve == "joint" {
		for _, i := range a.audited() {
			moves = append(moves, m.recounted(wholeChain, freeCounts, p.Shipments[i], func(n int) (policy, error) {
				return commoncycle.Joint(m.chain, withEntry(p.Shipments, i, n))
			})...)
		}
		m.challenge(ctx, a, wholeChain, p, moves)
		return
	}
	m.challenge(ctx, a, vendor, p, moves)
	for _, i := range a.audited() {
		m.challenge(ctx, a, party(i), p, m.recounted(party(i), freeCounts, p.Shipments[i], func(n int) (policy, error) {
			return policy{Cycle: p.Cycle, Shipments: withEntry(p.Shipments, i, n)}, nil
		}))
	}
}
