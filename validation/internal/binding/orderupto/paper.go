package orderupto

// A policy that is not left to solve: best is given, or is solved on the approximate costs of Kim and Jeong (2011).
// Either way it is first a plan in the paper's terms, a review interval and a safety factor, and then a level for the
// simulator.

import (
	"example.com/stocktake.git/analytic"
	formulas "example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

// solvesPaper reports whether the policy is solved on the paper's costs.
func (p *orderUpTo) solvesPaper() bool {
	solve := p.c.Scenario.Policy.Solve
	return solve != "" && solve != "best"
}

// planPolicy takes the policy that is given, and solves the rest on the paper's costs.
func (p *orderUpTo) planPolicy() error {
	given := p.c.Scenario.Policy
	p.plan = formulas.Plan{Review: numeric.OrZero(given.Review), SafetyFactor: numeric.OrZero(given.SafetyFactor)}
	p.hasFactor = true
	if given.Solve != "" {
		if err := p.solvePaper(); err != nil {
			return err
		}
	}
	if given.VendorSafetyFactor != nil {
		p.vendorPlan = formulas.Plan{Review: p.plan.Review, SafetyFactor: *given.VendorSafetyFactor}
	}
	p.system.Review = p.plan.Review
	p.system.Level = p.buyer.Level(p.plan)
	p.system.ReorderPoint = given.ReorderPoint
	if given.Level != nil {
		p.takeLevel(*given.Level)
	}
	if given.Solve == "" && given.MinSafetyFactor != nil && p.hasFactor && p.plan.SafetyFactor < p.minFactor {
		p.c.Note("The given policy's safety factor, %.4g, is below min_safety_factor.", p.plan.SafetyFactor)
	}
	if p.vendor != nil {
		level := p.vendor.Level(p.buyer.Demand, p.vendorPlan)
		p.system.Supplier = &sim.Supplier{ProductionRate: p.vendor.ProductionRate, Level: level}
	}
	return nil
}

// takeLevel restates a given level as a safety factor, if demand has a spread. A scenario cannot give both, so the
// plan's own level is still the mean demand.
func (p *orderUpTo) takeLevel(level float64) {
	mean := p.buyer.Level(p.plan)
	spread := p.spread()
	p.system.Level = level
	p.hasFactor = spread > 0
	if p.hasFactor {
		p.plan.SafetyFactor = (level - mean) / spread
	}
}

// solvePaper finds the review interval unless it is given, and then each party's best safety factor for it.
func (p *orderUpTo) solvePaper() (err error) {
	given := p.c.Scenario.Policy
	_, sd := p.system.Demand.Moments()
	if sd > 0 && p.input.ShortageCost == 0 && given.MinSafetyFactor == nil && given.Solve != "vendor" {
		const reason = "no optimum exists: in the paper's cost, less stock is always cheaper if shortage is free; " +
			"give shortage_cost or policy.min_safety_factor, or take solve: best, which counts backorder_cost too"
		return &analytic.InputError{Key: "buyer.1.shortage_cost", Reason: reason}
	}
	review := p.plan.Review
	if given.Review == nil {
		review, err = p.bestReview(given)
		if err != nil {
			return err
		}
	}
	p.c.Objective = playerOf(given.Solve).LeastCost().Approximated()
	p.plan, err = p.buyerParty.At(review)
	if err != nil {
		return err
	}
	if p.plan.SafetyFactor == p.minFactor {
		p.c.Note("The buyer's safety factor is held at its minimum, %g.", p.minFactor)
	}
	if p.input.BackorderCost > 0 || p.input.LostSales || p.input.PeriodEnd {
		p.c.Note("solve minimises the paper's costs, which know nothing of backorder_cost, lost sales " +
			"or period-end accounting; solve: best does.")
	}
	if p.vendor != nil && given.VendorSafetyFactor == nil {
		p.vendorPlan, err = p.vendorParty.At(review)
	}
	return err
}

// playerOf returns whose cost a solver minimises.
func playerOf(solve string) quantity.Player {
	switch solve {
	case "buyer":
		return quantity.Buyer(0)
	case "vendor":
		return quantity.Vendor
	}
	return quantity.Everyone
}

func (p *orderUpTo) bestReview(given scenarios.Policy) (float64, error) {
	switch given.Solve {
	case "buyer":
		return formulas.Optimum(p.buyerParty)
	case "vendor":
		return formulas.Optimum(p.vendorParty)
	case "joint":
		return formulas.Optimum(p.buyerParty, p.vendorParty)
	}
	return p.bargainedReview(given)
}

// bargainedReview returns the best review interval of the party whose offer is accepted.
func (p *orderUpTo) bargainedReview(given scenarios.Policy) (float64, error) {
	game, buyerReview, vendorReview, err := formulas.NewGame(p.buyerParty, p.vendorParty)
	if err != nil {
		return 0, err
	}
	// Without a target, the buyer can live with any cycle.
	if given.MinSafetyFactor == nil {
		game.VendorCycleInfeasible = false
	}
	p.game, err = settle(game, given.Bargaining)
	if err != nil {
		return 0, err
	}
	if game.VendorCycleInfeasible {
		p.c.Note("At the vendor's cycle the buyer would miss its target (case 2), so it accepts no offer.")
	}
	if p.game.settlement.ByVendor {
		return vendorReview, nil
	}
	return buyerReview, nil
}

// addPrinted adds the result of the paper's own algorithm, which finds one party's review interval.
func (p *orderUpTo) addPrinted() {
	given := p.c.Scenario.Policy
	if given.Review != nil {
		return
	}
	var party formulas.Party
	switch given.Solve {
	case "buyer":
		party = p.buyerParty
	case "vendor":
		party = p.vendorParty
	default:
		return
	}
	if plan, err := party.Printed(); err == nil && plan.Review > 0 {
		p.c.AddExact(quantity.Detail, "printed.review", plan.Review)
		p.c.AddExact(quantity.Detail, "printed.safety_factor", plan.SafetyFactor)
		p.c.AddExact(quantity.Detail, "printed.cost", party.Approximate(plan).Cost())
		p.c.Note("printed.… is the result of the paper's algorithm, RK_Buyer or RK_Supplier, at the paper's cost.")
	}
}
