// Package orderupto binds periodic review under random demand, and the bargaining game that
// Kim and Jeong (2011) play on it.
package orderupto

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/stocktake.git/analytic"
	formulas "example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/periodic"
	"example.com/stocktake.git/validation/internal/quantity"
)

// orderUpTo is an order-up-to scenario on its way to a policy.
type orderUpTo struct {
	c      *quantity.Case
	input  scenarios.Buyer
	system sim.System

	buyer                   formulas.Buyer
	vendor                  *formulas.Vendor
	buyerParty, vendorParty formulas.Party
	target                  float64
	atCapacity              bool // of the vendor

	plan, vendorPlan formulas.Plan
	hasFactor        bool // false for a level on demand that has no spread
	game             *playedGame
	addErrors        func() error // of an optimiser, to the results
}

// Bind is the [quantity.Binder] of the model order-up-to.
func Bind(ctx context.Context, c *quantity.Case) error {
	s := c.Scenario
	if len(s.Buyers) > 1 {
		return &analytic.InputError{Key: "buyers", Reason: fmt.Sprintf("the order-up-to model takes one buyer, not %d", len(s.Buyers))}
	}
	p := &orderUpTo{c: c, input: s.Buyers[0], target: numeric.OrZero(s.Policy.MinSafetyFactor)}
	choose := p.choosePolicy
	if s.Policy.Solve == "best" {
		choose = func() error { return p.solveBest(ctx) }
	}
	for _, step := range []func() error{p.describe, choose, p.checkSystem, p.addResults} {
		if err := step(); err != nil {
			return err
		}
	}
	c.Random = periodicModel(p.system)
	c.Hooks = quantity.Hooks{Details: p.addDetails, Alternatives: p.alternatives, Trace: p.trace, Follow: p.followLevel}
	if p.addErrors == nil {
		return nil
	}
	return p.addErrors()
}

// ExactBuyer is the formulas' view of a buyer.
func ExactBuyer(in scenarios.Buyer) formulas.Buyer {
	system, demand := in.System(), formulas.Demand{Mean: in.Demand, SD: in.DemandSD}
	switch {
	case in.History != nil:
		demand.Mean, demand.SD = system.Demand.Moments()
	case in.DemandModel == "gamma":
		demand.Distribution = formulas.Gamma
	case in.DemandModel == "poisson":
		demand.Distribution = formulas.Poisson
		for _, size := range in.CustomerSizes {
			demand.SizeWeights = append(demand.SizeWeights, make([]float64, max(0, int(size.Value)+1-len(demand.SizeWeights)))...)
			demand.SizeWeights[int(size.Value)] += size.Weight
		}
	}
	lead, _ := system.LeadTime.Moments()
	return formulas.Buyer{
		Demand: demand, LeadTime: lead, OrderCost: in.OrderCost, HoldingCost: in.HoldingCost,
		ShortageCost: in.ShortageCost, BackorderCost: in.BackorderCost, UnitCost: in.UnitCost, PeriodEnd: in.PeriodEnd,
	}
}

// describe gives both sides their view of the parties.
func (p *orderUpTo) describe() (err error) {
	in := p.input
	p.system = in.System()
	p.buyer = ExactBuyer(in)
	demand := p.buyer.Demand
	if p.buyerParty, err = formulas.BuyerParty(p.buyer, p.target); err != nil {
		return err
	}
	if v := p.c.Scenario.Vendor; v != nil {
		p.vendor = &formulas.Vendor{ProductionRate: v.ProductionRate, SetupCost: v.SetupCost, HoldingCost: v.HoldingCost, ShortageCost: v.ShortageCost}
		// The paper needs spare capacity. The simulator does not, since shortfalls are bought in.
		if p.atCapacity = v.ProductionRate == demand.Mean && !p.solvesPaper(); !p.atCapacity {
			p.vendorParty, err = formulas.VendorParty(*p.vendor, demand)
		}
	}
	return err
}

// solvesPaper reports whether the policy is solved on the paper's costs.
func (p *orderUpTo) solvesPaper() bool {
	solve := p.c.Scenario.Policy.Solve
	return solve != "" && solve != "best"
}

func (p *orderUpTo) choosePolicy() error {
	given := p.c.Scenario.Policy
	p.plan, p.hasFactor = formulas.Plan{Review: numeric.OrZero(given.Review), SafetyFactor: numeric.OrZero(given.SafetyFactor)}, true
	if given.Solve != "" {
		if err := p.solve(); err != nil {
			return err
		}
	}
	if given.VendorSafetyFactor != nil {
		p.vendorPlan = formulas.Plan{Review: p.plan.Review, SafetyFactor: *given.VendorSafetyFactor}
	}
	p.system.Review, p.system.Level, p.system.ReorderPoint = p.plan.Review, p.buyer.Level(p.plan), given.ReorderPoint
	if given.Level != nil {
		mean, spread := p.system.Level, p.spread()
		p.system.Level, p.hasFactor = *given.Level, spread > 0
		if p.hasFactor {
			p.plan.SafetyFactor = (*given.Level - mean) / spread
		}
	}
	if given.Solve == "" && given.MinSafetyFactor != nil && p.hasFactor && p.plan.SafetyFactor < p.target {
		p.c.Note("The given policy's safety factor, %.4g, is below min_safety_factor.", p.plan.SafetyFactor)
	}
	if p.vendor != nil {
		p.system.Supplier = &sim.Supplier{ProductionRate: p.vendor.ProductionRate, Level: p.vendor.Level(p.buyer.Demand, p.vendorPlan)}
	}
	return nil
}

// spread is the standard deviation of demand over a review and a lead time.
func (p *orderUpTo) spread() float64 {
	_, sd := p.system.Demand.Moments()
	return sd * math.Sqrt(p.plan.Review+p.buyer.LeadTime)
}

func (p *orderUpTo) solve() (err error) {
	given := p.c.Scenario.Policy
	if _, sd := p.system.Demand.Moments(); sd > 0 && p.input.ShortageCost == 0 && given.MinSafetyFactor == nil && given.Solve != "vendor" {
		return &analytic.InputError{Key: "buyer.1.shortage_cost", Reason: "no optimum exists: in the paper's cost, less stock is always cheaper if shortage is free; give shortage_cost or policy.min_safety_factor, or take solve: best, which counts backorder_cost too"}
	}
	review, player := p.plan.Review, quantity.Everyone
	switch given.Solve {
	case "buyer":
		player = quantity.Buyer(0)
	case "vendor":
		player = quantity.Vendor
	}
	if given.Review == nil {
		if review, err = p.bestReview(given); err != nil {
			return err
		}
	}
	p.c.Objective = player.LeastCost().Approximated()
	if p.plan, err = p.buyerParty.At(review); err != nil {
		return err
	}
	if p.plan.SafetyFactor == p.target {
		p.c.Note("The buyer's safety factor is held at its minimum, %g.", p.target)
	}
	if p.input.BackorderCost > 0 || p.input.LostSales || p.input.PeriodEnd {
		p.c.Note("solve minimises the paper's costs, which know nothing of backorder_cost, lost sales or period-end accounting; solve: best does.")
	}
	if p.vendor != nil && given.VendorSafetyFactor == nil {
		p.vendorPlan, err = p.vendorParty.At(review)
	}
	return err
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
	game, review, vendorReview, err := formulas.NewGame(p.buyerParty, p.vendorParty)
	if err != nil {
		return 0, err
	}
	// Without a target, the buyer can live with any cycle.
	game.VendorCycleInfeasible = game.VendorCycleInfeasible && given.MinSafetyFactor != nil
	p.game = &playedGame{Game: withRules(game, given.Bargaining)}
	if p.game.settlement, err = p.game.Settle(); p.game.settlement.ByVendor {
		review = vendorReview
	}
	if game.VendorCycleInfeasible {
		p.c.Note("At the vendor's cycle the buyer would miss its target (case 2), so it accepts no offer.")
	}
	return review, err
}

func (p *orderUpTo) checkSystem() error {
	s := &p.system
	if s.ReorderPoint != nil && *s.ReorderPoint > s.Level {
		return &analytic.InputError{Key: "policy.reorder_point", Reason: fmt.Sprintf("%g may not exceed the level, %g", *s.ReorderPoint, s.Level)}
	}
	if s.Supplier != nil && s.Supplier.Level < 0 {
		return &analytic.InputError{Key: "policy.vendor_safety_factor", Reason: "gives the vendor a negative level"}
	}
	if err := s.Check(); err != nil {
		return &analytic.InputError{Key: "policy", Reason: err.Error()}
	}
	if err := periodicModel(*s).Check(); err != nil {
		return &analytic.InputError{Key: "policy.review", Reason: err.Error()}
	}
	return nil
}

// periodicModel returns the simulator of a system, with what only this module may use.
func periodicModel(s sim.System) singlestage.Model {
	return sealed.Open(periodic.New(periodic.Item{System: s}))
}

func (p *orderUpTo) mayBeExact() bool {
	_, leadSD := p.system.LeadTime.Moments()
	return leadSD == 0 && !p.input.LostSales && p.input.History == nil
}

// exactOutcome returns nil where only simulation can tell.
func (p *orderUpTo) exactOutcome() (*formulas.Outcome, error) {
	if !p.mayBeExact() {
		p.c.Note("No exact formula covers lost sales, a random lead time or a history, so the buyer is only simulated.")
		return nil, nil
	}
	o, err := formulas.Evaluate(p.buyer, formulas.Policy{Review: p.system.Review, Level: p.system.Level, ReorderPoint: p.system.ReorderPoint})
	if errors.Is(err, formulas.ErrNoFormula) {
		p.c.Note("No exact formula covers this policy and demand, so the buyer is only simulated.")
		return nil, nil
	}
	return &o, err
}

func (p *orderUpTo) alternatives() (all []quantity.Alternative) {
	goal, targets := p.goal(), ""
	entry := func(key string, x float64) string { return ", " + key + ": " + scenarios.Set("", x).Value }
	add := func(name, solve, more string) {
		all = append(all, quantity.AlternativePolicy(name, "{solve: "+solve+targets+more+"}"))
	}
	if goal.MinSafetyFactor != nil {
		targets = entry("min_safety_factor", *goal.MinSafetyFactor)
	}
	// The paper's solvers cannot keep to a fill rate, and might win by missing it.
	if goal.MinFillRate > 0 {
		targets += entry("min_fill_rate", goal.MinFillRate)
	} else if add("buyer-optimum", "buyer", ""); p.vendor != nil {
		add("vendor-optimum", "vendor", "")
		add("joint-optimum", "joint", "")
	}
	add("best", "best", "")
	if goal.Review != nil {
		add("best-level", "best", entry("review", *goal.Review))
	}
	if p.system.ReorderPoint != nil {
		add("best-reorder-point", "best", entry("review", p.system.Review)+", reorder_point: best")
	}
	return all
}

const (
	observations = 24 // between two reviews of a trace
	// The reviews that a trace shows by default, and at most.
	tracedReviews, maxTracedReviews = 12, 1000
)

func (p *orderUpTo) trace(ctx context.Context) ([]sim.Event, error) {
	s, run := p.system, p.c.Run
	horizon := numeric.Clamp(cmp.Or(run.Horizon, tracedReviews*s.Review+2*p.buyer.LeadTime), s.Review, maxTracedReviews*s.Review)
	return s.Trace(ctx, sim.Run{Seed: run.Seed, Horizon: s.WholeReviews(horizon)}, observations)
}

// followLevel lets a solver work around a level if it can. Otherwise the level
// takes the safety factor's place.
func (p *orderUpTo) followLevel(ctx context.Context, name string, value float64) (*quantity.Case, error) {
	c := p.c
	if s, err := c.Scenario.With(scenarios.Set(name, value)); err == nil && s.Policy.Solve != "" {
		return c.Rebind(ctx, s)
	}
	return c.Given(ctx, scenarios.Setting{Key: "policy.safety_factor"}, scenarios.Set(name, value))
}
