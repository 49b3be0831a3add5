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
	minFactor               float64 // the least safety factor that the buyer accepts
	atCapacity              bool    // of the vendor

	plan, vendorPlan formulas.Plan
	hasFactor        bool // false for a level on demand that has no spread
	game             *playedGame
	addErrors        func() error // of an optimiser, to the results
}

// Bind is the [quantity.Binder] of the model order-up-to.
func Bind(ctx context.Context, c *quantity.Case) error {
	s := c.Scenario
	if len(s.Buyers) > 1 {
		reason := fmt.Sprintf("the order-up-to model takes one buyer, not %d", len(s.Buyers))
		return &analytic.InputError{Key: "buyers", Reason: reason}
	}
	p := &orderUpTo{c: c, input: s.Buyers[0], minFactor: numeric.OrZero(s.Policy.MinSafetyFactor)}
	if err := p.describe(); err != nil {
		return err
	}
	if err := p.choosePolicy(ctx); err != nil {
		return err
	}
	if err := p.checkSystem(); err != nil {
		return err
	}
	if err := p.addResults(); err != nil {
		return err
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
	system := in.System()
	demand := formulas.Demand{Mean: in.Demand, SD: in.DemandSD}
	switch {
	case in.History != nil:
		demand.Mean, demand.SD = system.Demand.Moments()
	case in.DemandModel == "gamma":
		demand.Distribution = formulas.Gamma
	case in.DemandModel == "poisson":
		demand.Distribution = formulas.Poisson
		for _, size := range in.CustomerSizes {
			units := int(size.Value)
			if missing := units + 1 - len(demand.SizeWeights); missing > 0 {
				demand.SizeWeights = append(demand.SizeWeights, make([]float64, missing)...)
			}
			demand.SizeWeights[units] += size.Weight
		}
	}
	lead, _ := system.LeadTime.Moments()
	return formulas.Buyer{
		Demand:        demand,
		LeadTime:      lead,
		OrderCost:     in.OrderCost,
		HoldingCost:   in.HoldingCost,
		ShortageCost:  in.ShortageCost,
		BackorderCost: in.BackorderCost,
		UnitCost:      in.UnitCost,
		PeriodEnd:     in.PeriodEnd,
	}
}

// describe gives both sides their view of the parties.
func (p *orderUpTo) describe() (err error) {
	p.system = p.input.System()
	p.buyer = ExactBuyer(p.input)
	p.buyerParty, err = formulas.BuyerParty(p.buyer, p.minFactor)
	if err != nil {
		return err
	}
	v := p.c.Scenario.Vendor
	if v == nil {
		return nil
	}
	p.vendor = &formulas.Vendor{
		ProductionRate: v.ProductionRate,
		SetupCost:      v.SetupCost,
		HoldingCost:    v.HoldingCost,
		ShortageCost:   v.ShortageCost,
	}
	// The paper needs spare capacity. The simulator does not, since shortfalls are bought in.
	p.atCapacity = v.ProductionRate == p.buyer.Demand.Mean && !p.solvesPaper()
	if p.atCapacity {
		return nil
	}
	p.vendorParty, err = formulas.VendorParty(*p.vendor, p.buyer.Demand)
	return err
}

func (p *orderUpTo) choosePolicy(ctx context.Context) error {
	if p.c.Scenario.Policy.Solve == "best" {
		return p.solveBest(ctx)
	}
	return p.planPolicy()
}

// spread is the standard deviation of demand over a review and a lead time.
func (p *orderUpTo) spread() float64 {
	_, sd := p.system.Demand.Moments()
	return sd * math.Sqrt(p.plan.Review+p.buyer.LeadTime)
}

func (p *orderUpTo) checkSystem() error {
	s := &p.system
	if s.ReorderPoint != nil && *s.ReorderPoint > s.Level {
		reason := fmt.Sprintf("%g may not exceed the level, %g", *s.ReorderPoint, s.Level)
		return &analytic.InputError{Key: "policy.reorder_point", Reason: reason}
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
	policy := formulas.Policy{Review: p.system.Review, Level: p.system.Level, ReorderPoint: p.system.ReorderPoint}
	o, err := formulas.Evaluate(p.buyer, policy)
	if errors.Is(err, formulas.ErrNoFormula) {
		p.c.Note("No exact formula covers this policy and demand, so the buyer is only simulated.")
		return nil, nil
	}
	return &o, err
}

// alternatives are the solvers that apply. Each keeps the scenario's targets.
func (p *orderUpTo) alternatives() (all []quantity.Alternative) {
	goal := p.goal()
	// entry continues a YAML mapping.
	entry := func(key string, x float64) string { return ", " + key + ": " + scenarios.Set("", x).Value }
	targets := ""
	if goal.MinSafetyFactor != nil {
		targets += entry("min_safety_factor", *goal.MinSafetyFactor)
	}
	hasFillRate := goal.MinFillRate > 0
	if hasFillRate {
		targets += entry("min_fill_rate", goal.MinFillRate)
	}
	add := func(name, solve, more string) {
		all = append(all, quantity.AlternativePolicy(name, "{solve: "+solve+targets+more+"}"))
	}
	// The paper's solvers cannot keep to a fill rate, and might win by missing it.
	if !hasFillRate {
		add("buyer-optimum", "buyer", "")
		if p.vendor != nil {
			add("vendor-optimum", "vendor", "")
			add("joint-optimum", "joint", "")
		}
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
	tracedReviews    = 12
	maxTracedReviews = 1000
)

func (p *orderUpTo) trace(ctx context.Context) ([]sim.Event, error) {
	s := p.system
	run := p.c.Run
	horizon := cmp.Or(run.Horizon, tracedReviews*s.Review+2*p.buyer.LeadTime)
	horizon = numeric.Clamp(horizon, s.Review, maxTracedReviews*s.Review)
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
