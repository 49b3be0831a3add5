package chains

// In the model common-cycle, all buyers share one cycle, and each gets its demand in equal lots. The paper's solvers
// make each buyer's lots in a row. A scenario may give another sequence, which is then replayed as given, while the
// audit stays with the lots in a row.

import (
	"context"
	"slices"
	"strconv"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/commoncycle"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

type commonCycle = cycleModel[commoncycle.Policy]

func commonCycleModel(chain analytic.Chain) commonCycle {
	return commonCycle{chain: chain, evaluate: commoncycle.Evaluate, fill: fillCommonCycle}
}

func fillCommonCycle(chain analytic.Chain, p commoncycle.Policy, plan *sim.Plan) error {
	add := func(buyer, count int) {
		lot := chain.Buyers[buyer].Demand * p.Cycle / float64(p.Shipments[buyer])
		plan.Lots = append(plan.Lots, sim.Lots{Buyer: buyer, Size: lot, Count: count, Rule: sim.WhenFinished})
	}
	if p.Sequence == nil {
		for buyer, count := range p.Shipments {
			add(buyer, count)
		}
		return nil
	}
	for _, buyer := range p.Sequence {
		add(buyer, 1)
	}
	return nil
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
func BindCommonCycle(ctx context.Context, c *quantity.Case) error {
	c.ManyBuyers = true
	c.Payer = buyersPayAll
	noteUnusedShipmentCost(c)
	m := commonCycleModel(chainOf(c.Scenario))
	given := c.Scenario.Policy
	if given.Solve == "joint-sequence" {
		return bindJointSequence(ctx, c, m)
	}
	p, freeCounts, err := chooseCommonCycle(m.chain, &given)
	if err != nil {
		return err
	}
	inRow := commoncycle.Policy{Cycle: p.Cycle, Shipments: p.Shipments}
	isGame := given.Solve != "" && given.Solve != "joint"
	c.Decide("policy.cycle", quantity.Size, p.Cycle)
	c.AddDecision(quantity.Decision{
		Key: "policy.shipments", Kind: quantity.Count, Values: asFloats(p.Shipments), List: true, ByBuyers: isGame,
	})
	c.Hooks.Details = func(ctx context.Context) error { return addCommonCycleDetails(ctx, c, m, inRow, freeCounts) }
	if given.Solve != "" {
		c.Objective = quantity.Everyone.LeastCost()
		if isGame {
			c.Objective = quantity.Vendor.LeastCost()
		}
		offerAudit(c, func(ctx context.Context, a *audit) {
			auditCommonCycle(ctx, a, m, given.Solve, inRow, freeCounts)
		})
	}
	return m.bind(ctx, c, p)
}

// chooseCommonCycle takes what is given of a policy, and solves the rest. freeCounts reports that the solver chose
// the counts.
func chooseCommonCycle(
	chain analytic.Chain, given *scenarios.Policy,
) (p commoncycle.Policy, freeCounts bool, err error) {
	sequence, sequenceCounts, err := readSequence(given.Sequence, len(chain.Buyers))
	if err != nil {
		return p, false, err
	}
	withCounts := func(counts []int) (commoncycle.Policy, error) {
		if given.Solve == "" {
			return commoncycle.Policy{Cycle: numeric.OrZero(given.Cycle), Shipments: counts}, nil
		}
		return solveCommonCycle(chain, given.Solve, counts)
	}
	fixed := given.Shipments
	p, err = withCounts(fixed)
	// A sequence fixes the counts, unless they are the ones that the solver finds.
	if fixed == nil && sequence != nil && !slices.Equal(p.Shipments, sequenceCounts) {
		fixed = sequenceCounts
		p, err = withCounts(fixed)
	}
	if err != nil {
		return p, false, err
	}
	if fixed != nil {
		p.Shipments = fixed
	}
	p.Sequence = sequence
	return p, fixed == nil, nil
}

// readSequence turns buyers' numbers into indices, and counts each buyer's lots. Both are nil if the numbers are.
func readSequence(numbers []int, buyers int) (sequence, counts []int, err error) {
	if numbers == nil {
		return nil, nil, nil
	}
	counts = make([]int, buyers)
	for _, number := range numbers {
		sequence = append(sequence, number-1)
		counts[number-1]++
	}
	if missing := slices.Index(counts, 0); missing >= 0 {
		reason := "buyer " + strconv.Itoa(missing+1) + " gets no lot; name every buyer at least once"
		return nil, nil, &analytic.InputError{Key: "policy.sequence", Reason: reason}
	}
	return sequence, counts, nil
}

// addInRow adds the costs that a policy would have without its sequence.
func addInRow(ctx context.Context, c *quantity.Case, m commonCycle, inRow commoncycle.Policy) error {
	r, err := m.run(ctx, inRow, 0)
	if err != nil {
		return err
	}
	addCosts(c, "in_a_row.", r)
	c.Note("in_a_row.… is the same cycle with each buyer's lots in a row, as Eq. 2 and the paper's solvers assume.")
	return nil
}

func addCommonCycleDetails(
	ctx context.Context, c *quantity.Case, m commonCycle, inRow commoncycle.Policy, freeCounts bool,
) error {
	given := c.Scenario.Policy
	if given.Sequence != nil {
		if err := addInRow(ctx, c, m, inRow); err != nil {
			return err
		}
	}
	if given.Solve == "" || !freeCounts {
		return nil
	}
	if given.Solve == "sequential" {
		if err := addIntegerEquilibrium(ctx, c, m); err != nil {
			return err
		}
	}
	return addSavings(ctx, c, m)
}

// replaySolved finds a policy whose counts are free, and replays it.
func replaySolved(ctx context.Context, m commonCycle, solve string) (commoncycle.Policy, replayed, error) {
	p, err := solveCommonCycle(m.chain, solve, nil)
	if err != nil {
		return p, replayed{}, err
	}
	r, err := m.run(ctx, p, 0)
	return p, r, err
}

func addIntegerEquilibrium(ctx context.Context, c *quantity.Case, m commonCycle) error {
	p, r, err := replaySolved(ctx, m, "sequential-integer")
	if err != nil {
		return err
	}
	c.AddExact(quantity.Detail, "integer.policy.cycle", p.Cycle)
	for i, n := range p.Shipments {
		c.AddExact(quantity.Detail, "integer.policy.shipments."+strconv.Itoa(i+1), float64(n))
	}
	addCosts(c, "integer.", r)
	c.Note("As printed, the sequential solution rounds the counts and keeps the cycle, so it is no equilibrium. " +
		"integer.… is the equilibrium in whole counts, and is what the audit tries.")
	return nil
}

// addSavings holds the joint optimum against a sequential solution.
func addSavings(ctx context.Context, c *quantity.Case, m commonCycle) error {
	baseline := c.Scenario.Policy.Solve
	if baseline == "joint" {
		baseline = "sequential"
	}
	_, joint, err := replaySolved(ctx, m, "joint")
	var sequential replayed
	if err == nil {
		_, sequential, err = replaySolved(ctx, m, baseline)
	}
	if quantity.IsRefusal(err) {
		c.Note("No savings are shown, because one of the two solutions is missing: %v.", err)
		return nil
	}
	if err != nil {
		return err
	}
	// A saving is 1 less a ratio near 1, and so no finer than 1 is.
	const scale = 1 / quantity.Resolution
	for _, p := range parties(len(m.chain.Buyers)) {
		exact := 1 - p.cost(joint.exact)/p.cost(sequential.exact)
		simulated := 1 - p.cost(joint.simulated)/p.cost(sequential.simulated)
		c.AddPair(quantity.Detail, "savings."+p.name(), exact, simulated, scale)
	}
	c.Note("savings.… is the share of its cost in the %s solution that a party saves at the joint optimum.", baseline)
	return nil
}

func auditCommonCycle(
	ctx context.Context, a *audit, m commonCycle, solve string, p commoncycle.Policy, freeCounts bool,
) {
	type policy = commoncycle.Policy
	if solve == "sequential" && freeCounts {
		// The printed solution is no equilibrium, so the one in whole counts takes its place.
		p, a.err = commoncycle.SequentialInteger(m.chain)
		if a.err != nil {
			return
		}
	}
	moves := stepped(func(f float64) policy { return policy{Cycle: f * p.Cycle, Shipments: p.Shipments} })
	if solve == "joint" {
		for _, i := range a.audited() {
			withCount := func(n int) (policy, error) { return commoncycle.Joint(m.chain, withEntry(p.Shipments, i, n)) }
			moves = append(moves, m.recounted(wholeChain, freeCounts, p.Shipments[i], withCount)...)
		}
		m.challenge(ctx, a, wholeChain, p, moves)
		return
	}
	// In the game, the vendor chooses the cycle, and each buyer its own count.
	m.challenge(ctx, a, vendor, p, moves)
	for _, i := range a.audited() {
		withCount := func(n int) (policy, error) {
			return policy{Cycle: p.Cycle, Shipments: withEntry(p.Shipments, i, n)}, nil
		}
		m.challenge(ctx, a, party(i), p, m.recounted(party(i), freeCounts, p.Shipments[i], withCount))
	}
}
