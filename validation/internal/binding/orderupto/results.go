package orderupto

import (
	"context"
	"fmt"
	"math"

	formulas "example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

// column is one side's values, all present or all absent.
type column bool

func (present column) of(x float64) quantity.Value { return quantity.KnownIf(bool(present), x) }

func (p *orderUpTo) random(role quantity.Role, name string, metric montecarlo.Metric, exact, approximation quantity.Value, scale float64) {
	p.addRandom(quantity.Quantity{Name: name, Role: role, Metric: &metric, Exact: exact, Approximation: approximation, Scale: scale})
}

func (p *orderUpTo) addRandom(q quantity.Quantity) {
	_, sd := p.system.Demand.Moments()
	q.Metric.NeverNegative = p.input.DemandModel != "normal" || sd == 0 || !q.Metric.Reads(singlestage.Signed)
	if spread := p.spread(); spread > 0 {
		// The level is itself rounded, which shows where it is many spreads large.
		size := math.Abs(q.Exact.X)
		if q.Share {
			size = min(size, math.Abs(1-q.Exact.X))
		}
		q.SolverError = 1e-15 * math.Abs(p.system.Level) / spread * min(2+math.Abs(p.plan.SafetyFactor), 40) * size
	} else if !q.Share {
		q.SolverError = 1e-14 * q.Scale // without a spread, what is 0 on paper may be left with rounding
	}
	p.c.Add(q)
}

func (p *orderUpTo) share(role quantity.Role, name string, metric montecarlo.Metric, exact, approximation quantity.Value) {
	p.addRandom(quantity.Quantity{Name: name, Role: role, Metric: &metric, Exact: exact, Approximation: approximation, Scale: 1, Share: true})
}

func (p *orderUpTo) addPolicy() {
	c, s := p.c, p.system
	c.Decide("policy.review", quantity.Real, s.Review)
	c.AddExact(quantity.Headline, "policy.level", s.Level)
	if p.hasFactor {
		c.Decide("policy.safety_factor", quantity.Real, p.plan.SafetyFactor)
	}
	if s.ReorderPoint != nil {
		c.Decide("policy.reorder_point", quantity.Real, *s.ReorderPoint)
	}
	if s.Supplier != nil {
		c.Decide("policy.vendor_safety_factor", quantity.Real, p.vendorPlan.SafetyFactor)
		c.AddExact(quantity.Detail, "policy.vendor_level", s.Supplier.Level)
	}
}

func (p *orderUpTo) addResults() error {
	outcome, err := p.exactOutcome()
	if err != nil {
		return err
	}
	var o formulas.Outcome
	exact := column(outcome != nil)
	if exact {
		o = *outcome
	}
	in := p.input
	paper := column(p.hasFactor && p.system.ReorderPoint == nil)
	// The paper's cost is shown where it prices the same things, or was solved for.
	priced := paper && column(in.BackorderCost == 0 && !in.PeriodEnd || p.solvesPaper())
	a := p.buyerParty.Approximate(p.plan)
	mean := p.buyer.Demand.Mean
	paperCost := a.Cost() + in.UnitCost*mean

	p.addPolicy()
	if priced {
		addDerivatives(p.c, "buyer.1", p.buyerParty, p.plan)
	}
	prices := p.buyerPrices()
	if p.vendor == nil {
		p.random(quantity.Headline, "total.cost", prices.Cost(), exact.of(o.Cost()), priced.of(paperCost), 0)
	} else {
		p.addVendor(priced.of(paperCost))
	}
	p.random(quantity.Headline, "buyer.1.cost", prices.Cost(), exact.of(o.Cost()), priced.of(paperCost), 0)
	part := func(name string, only singlestage.Prices, exactPart float64, approximation quantity.Value) {
		role := quantity.Detail
		if only == (singlestage.Prices{}) {
			role = quantity.OnRequest
		}
		only.PeriodEnd = in.PeriodEnd
		p.random(role, "buyer.1.cost."+name, only.Cost(), exact.of(exactPart), approximation, o.Cost())
	}
	part("order", singlestage.Prices{Order: in.OrderCost}, o.OrderCost, priced.of(a.FixedCost))
	part("holding", singlestage.Prices{Holding: in.HoldingCost}, o.HoldingCost, priced.of(a.HoldingCost))
	part("shortage", singlestage.Prices{Shortage: in.ShortageCost}, o.ShortageCost, priced.of(a.ShortageCost))
	part("backorder", singlestage.Prices{Backorder: in.BackorderCost}, o.BackorderCost, quantity.Value{})
	part("unit", singlestage.Prices{Unit: in.UnitCost}, o.UnitCost, quantity.Value{})

	_, leadSD := p.system.LeadTime.Moments()
	rare := quantity.RareScale * max(p.spread()+mean*leadSD, 1e-3*mean*p.plan.Review)
	p.random(quantity.Headline, "buyer.1.stock", singlestage.Stock, exact.of(o.Stock), paper.of(a.Stock), rare)
	p.random(quantity.Detail, "buyer.1.backlog", singlestage.Backlog, exact.of(o.Backlog), quantity.Value{}, rare)
	p.share(quantity.Headline, "buyer.1.fill_rate", singlestage.FillRate, exact.of(o.FillRate), paper.of(1-a.Short/mean))
	p.share(quantity.Headline, "buyer.1.cycle_service", singlestage.CycleService, exact.of(o.CycleService), (paper && p.spread() > 0).of(numeric.NormalCDF(p.plan.SafetyFactor)))
	orderRole := quantity.OnRequest
	if _, poisson := p.system.Demand.(sim.Poisson); p.system.ReorderPoint != nil {
		orderRole = quantity.Headline
		p.c.Note("cycle_service counts every review, though many order nothing. order_service is the share of orders that arrive before any shortage.")
	} else if poisson || in.History != nil {
		orderRole = quantity.Detail
	}
	p.share(orderRole, "buyer.1.order_service", singlestage.OrderService, exact.of(o.OrderService), quantity.Value{})
	if point := p.system.ReorderPoint; point != nil {
		// Orders are fewer than reviews, so a run resolves their share that much less finely.
		p.c.Quantities[len(p.c.Quantities)-1].Scale = math.Sqrt(max(1, min(400, (p.system.Level-*point)/(mean*p.system.Review))))
	}
	p.share(quantity.Detail, "buyer.1.ready_rate", singlestage.ReadyRate, exact.of(o.ReadyRate), quantity.Value{})
	if in.DemandModel == "normal" {
		p.share(quantity.Detail, "buyer.1.negative_orders", singlestage.NegativeOrders, exact.of(o.NegativeOrders), quantity.Value{})
	}
	p.random(quantity.Detail, "buyer.1.demand_rate", singlestage.DemandRate, quantity.Known(mean), quantity.Value{}, 0)
	p.warnOfNegativeDemand()
	if p.game != nil {
		addBargain(p.c, p.game, "bargain.buyer_cost", "bargain.vendor_cost")
		p.c.Note("The game is played on the paper's costs. Only bargain.buyer_cost and bargain.vendor_cost include the payment.")
	}
	return nil
}

// The shares of reviews with negative demand that deserve a note, and a warning.
const notedNegative, warnedNegative = 0.001, 0.05

func (p *orderUpTo) warnOfNegativeDemand() {
	mean, sd := p.system.Demand.Moments()
	if p.input.DemandModel != "normal" || sd == 0 {
		return
	}
	share := numeric.NormalCDF(-mean * math.Sqrt(p.system.Review) / sd)
	if share >= notedNegative {
		p.c.Note("Normal demand can run backwards: in %.2g%% of the reviews it is negative. demand_model: gamma has the same mean and spread, and never is.", 100*share)
	}
	for i := 0; share >= warnedNegative && i < len(p.c.Quantities); i++ {
		if q := &p.c.Quantities[i]; q.Metric != nil && q.Metric.Complement {
			q.Warning = fmt.Sprintf("Normal demand does not fit here: it is negative in %.2g%% of the reviews, so this number describes no real shelf.", 100*share)
		}
	}
}

// addVendor adds the total too. The vendor has no exact formula.
func (p *orderUpTo) addVendor(buyerCost quantity.Value) {
	v, a := p.vendor, p.vendorParty.Approximate(p.vendorPlan)
	paper := column(p.system.ReorderPoint == nil && !p.atCapacity)
	if paper {
		addDerivatives(p.c, "vendor", p.vendorParty, p.vendorPlan)
	}
	own := singlestage.Prices{Setup: v.SetupCost, SupplierHolding: v.HoldingCost, Outsourcing: v.ShortageCost}
	p.random(quantity.Headline, "total.cost", p.prices().Cost(), quantity.Value{}, (paper && column(buyerCost.Known)).of(buyerCost.X+a.Cost()), 0)
	p.random(quantity.Headline, "vendor.cost", own.Cost(), quantity.Value{}, paper.of(a.Cost()), 0)
	p.random(quantity.Detail, "vendor.cost.setup", singlestage.Prices{Setup: v.SetupCost}.Cost(), quantity.Value{}, paper.of(a.FixedCost), 0)
	p.random(quantity.Detail, "vendor.cost.holding", singlestage.Prices{SupplierHolding: v.HoldingCost}.Cost(), quantity.Value{}, paper.of(a.HoldingCost), 0)
	p.random(quantity.Detail, "vendor.cost.shortage", singlestage.Prices{Outsourcing: v.ShortageCost}.Cost(), quantity.Value{}, paper.of(a.ShortageCost), 0)
	p.random(quantity.Detail, "vendor.stock", singlestage.Prices{SupplierHolding: 1}.Cost(), quantity.Value{}, paper.of(a.Stock), 0)
}

// addDetails sets the paper's own algorithm, and the exact cost's optimum,
// beside a solved policy.
func (p *orderUpTo) addDetails(ctx context.Context) error {
	c, given := p.c, p.c.Scenario.Policy
	if given.Solve == "" {
		return nil
	}
	if party, alone := p.buyerParty, given.Solve == "buyer" || given.Solve == "vendor"; alone && given.Review == nil {
		if given.Solve == "vendor" {
			party = p.vendorParty
		}
		if plan, err := party.Printed(); err == nil && plan.Review > 0 {
			c.AddExact(quantity.Detail, "printed.review", plan.Review)
			c.AddExact(quantity.Detail, "printed.safety_factor", plan.SafetyFactor)
			c.AddExact(quantity.Detail, "printed.cost", party.Approximate(plan).Cost())
			c.Note("printed.… is the result of the paper's algorithm, RK_Buyer or RK_Supplier, at the paper's cost.")
		}
	}
	return p.addExactOptimum(ctx)
}
