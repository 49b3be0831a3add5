package binding

import (
	"context"
	"errors"

	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/periodic"
)

// rareScale is the share of demand's spread against which a backlog or a
// stock that is nearly 0 is judged.
const rareScale = 0.1

// column is one side's values, all present or all absent.
type column bool

func (present column) of(x float64) Value {
	if !present {
		return Value{}
	}
	return known(x)
}

func (p *orderUpTo) random(role Role, name string, metric montecarlo.Metric, exact, approximation Value, scale float64) {
	p.c.add(Quantity{Name: name, Role: role, Metric: &metric, Exact: exact, Approximation: approximation, Scale: scale})
}

func (p *orderUpTo) share(role Role, name string, metric montecarlo.Metric, exact, approximation Value) {
	p.c.add(Quantity{Name: name, Role: role, Metric: &metric, Exact: exact, Approximation: approximation, Scale: 1, Share: true})
}

func (p *orderUpTo) addPolicy() {
	c, s := p.c, p.system
	c.decide("policy.review", plain, s.Review)
	c.exact(Headline, "policy.level", s.Level)
	if p.hasFactor {
		c.decide("policy.safety_factor", plain, p.plan.SafetyFactor)
	}
	if s.ReorderPoint != nil {
		c.decide("policy.reorder_point", plain, *s.ReorderPoint)
	}
	if s.Supplier != nil {
		c.decide("policy.vendor_safety_factor", plain, p.vendorPlan.SafetyFactor)
		c.exact(Detail, "policy.vendor_level", s.Supplier.Level)
	}
}

func (p *orderUpTo) addResults() error {
	outcome, err := p.exactOutcome()
	if err != nil {
		return err
	}
	var o orderupto.Outcome
	exact := column(outcome != nil)
	if exact {
		o = *outcome
	}
	in := p.input
	paper := column(p.hasFactor && p.system.ReorderPoint == nil)
	// The paper's cost is shown where it prices the same things, or was solved for.
	priced := paper && column(in.BackorderCost == 0 && !in.PeriodEnd || p.c.Objective != "")
	a := p.buyerParty.Approximate(p.plan)
	mean := p.buyer.Demand.Mean
	paperCost := a.Cost() + in.UnitCost*mean

	p.addPolicy()
	prices := periodic.PricesOf(in)
	if p.vendor == nil {
		p.random(Headline, "total.cost", prices.Cost(), exact.of(o.Cost()), priced.of(paperCost), 0)
	} else {
		p.addVendor(prices, priced.of(paperCost))
	}
	p.random(Headline, "buyer.1.cost", prices.Cost(), exact.of(o.Cost()), priced.of(paperCost), 0)
	part := func(name string, only periodic.Prices, exactPart float64, approximation Value) {
		role := Detail
		if only == (periodic.Prices{}) {
			role = OnRequest
		}
		only.PeriodEnd = in.PeriodEnd
		p.random(role, "buyer.1.cost."+name, only.Cost(), exact.of(exactPart), approximation, 0)
	}
	part("order", periodic.Prices{Order: in.OrderCost}, o.OrderCost, priced.of(a.FixedCost))
	part("holding", periodic.Prices{Holding: in.HoldingCost}, o.HoldingCost, priced.of(a.HoldingCost))
	part("shortage", periodic.Prices{Shortage: in.ShortageCost}, o.ShortageCost, priced.of(a.ShortageCost))
	part("backorder", periodic.Prices{Backorder: in.BackorderCost}, o.BackorderCost, Value{})
	part("unit", periodic.Prices{Unit: in.UnitCost}, o.UnitCost, Value{})

	_, leadSD := p.system.LeadTime.Moments()
	rare := rareScale * max(p.spread()+mean*leadSD, 1e-3*mean*p.plan.Review)
	p.random(Headline, "buyer.1.stock", periodic.Stock, exact.of(o.Stock), paper.of(a.Stock), rare)
	p.random(Detail, "buyer.1.backlog", periodic.Backlog, exact.of(o.Backlog), Value{}, rare)
	p.share(Headline, "buyer.1.fill_rate", periodic.FillRate, exact.of(o.FillRate), paper.of(1-a.Short/mean))
	p.share(Headline, "buyer.1.cycle_service", periodic.CycleService, exact.of(o.CycleService), (paper && p.spread() > 0).of(numeric.NormalCDF(p.plan.SafetyFactor)))
	p.share(Detail, "buyer.1.ready_rate", periodic.ReadyRate, exact.of(o.ReadyRate), Value{})
	if in.DemandModel == "normal" {
		p.share(Detail, "buyer.1.negative_orders", periodic.NegativeOrders, exact.of(o.NegativeOrders), Value{})
	}
	p.random(Detail, "buyer.1.demand_rate", periodic.DemandRate, known(mean), Value{}, 0)
	if o.NegativeOrders >= 0.001 {
		p.c.note("Normal demand can run backwards, and buyer.1.negative_orders of the reviews return goods. demand_model: gamma has the same mean and spread, and never does.")
	}
	if p.game != nil {
		p.c.addBargain(p.game, "bargain.buyer_cost", "bargain.vendor_cost")
		p.c.note("The game is played on the paper's costs. Only bargain.buyer_cost and bargain.vendor_cost include the payment.")
	}
	return nil
}

// addVendor adds the total too. The vendor has no exact formula.
func (p *orderUpTo) addVendor(both periodic.Prices, buyerCost Value) {
	v, a := p.vendor, p.vendorParty.Approximate(p.vendorPlan)
	paper := column(p.system.ReorderPoint == nil)
	both.Setup, both.SupplierHolding, both.Outsourcing = v.SetupCost, v.HoldingCost, v.ShortageCost
	own := periodic.Prices{Setup: v.SetupCost, SupplierHolding: v.HoldingCost, Outsourcing: v.ShortageCost}
	p.random(Headline, "total.cost", both.Cost(), Value{}, column(buyerCost.Known).of(buyerCost.X+a.Cost()), 0)
	p.random(Headline, "vendor.cost", own.Cost(), Value{}, paper.of(a.Cost()), 0)
	p.random(Detail, "vendor.cost.setup", periodic.Prices{Setup: v.SetupCost}.Cost(), Value{}, paper.of(a.FixedCost), 0)
	p.random(Detail, "vendor.cost.holding", periodic.Prices{SupplierHolding: v.HoldingCost}.Cost(), Value{}, paper.of(a.HoldingCost), 0)
	p.random(Detail, "vendor.cost.shortage", periodic.Prices{Outsourcing: v.ShortageCost}.Cost(), Value{}, paper.of(a.ShortageCost), 0)
	p.random(Detail, "vendor.stock", periodic.Prices{SupplierHolding: 1}.Cost(), Value{}, paper.of(a.Stock), 0)
}

// addDetails sets the paper's own algorithm, and the exact cost's optimum,
// beside a solved policy.
func (p *orderUpTo) addDetails(context.Context) error {
	c, given := p.c, p.c.Scenario.Policy
	if given.Solve == "" {
		return nil
	}
	if party, alone := p.buyerParty, given.Solve == "buyer" || given.Solve == "vendor"; alone && given.Review == nil {
		if given.Solve == "vendor" {
			party = p.vendorParty
		}
		if plan, err := party.Printed(); err == nil && plan.Review > 0 {
			c.exact(Detail, "printed.review", plan.Review)
			c.exact(Detail, "printed.safety_factor", plan.SafetyFactor)
			c.exact(Detail, "printed.cost", party.Approximate(plan).Cost())
			c.note("printed.… is the result of the paper's algorithm, RK_Buyer or RK_Supplier, at the paper's cost.")
		}
	}
	now := c.Quantities[c.position("buyer.1.cost")].Exact
	if !now.Known || given.Solve == "vendor" {
		return nil
	}
	best, inside, err := orderupto.BestExact(p.buyer, p.plan, p.target, given.Review != nil || given.Solve != "buyer")
	var o orderupto.Outcome
	if err == nil {
		o, err = orderupto.Evaluate(p.buyer, best)
	}
	switch {
	case errors.Is(err, orderupto.ErrNoFormula):
		return nil
	case err != nil:
		return err
	case !inside:
		c.note("The exact cost has no minimum within a factor of 4 of this review interval.")
		return nil
	case o.Cost() > now.X:
		best, o = orderupto.Policy{Review: p.system.Review, Level: p.system.Level}, orderupto.Outcome{OrderCost: now.X}
	}
	c.exact(Detail, "exact_optimum.review", best.Review)
	c.exact(Detail, "exact_optimum.level", best.Level)
	c.exact(Detail, "exact_optimum.cost", o.Cost())
	c.exact(Detail, "exact_optimum.saving", now.X-o.Cost())
	c.note("solve minimises the paper's approximate cost. exact_optimum.… minimises the buyer's exact cost.")
	return nil
}
