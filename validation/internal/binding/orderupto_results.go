package binding

import (
	"context"
	"fmt"
	"math"

	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/sim"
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
	p.addRandom(Quantity{Name: name, Role: role, Metric: &metric, Exact: exact, Approximation: approximation, Scale: scale})
}

func (p *orderUpTo) addRandom(q Quantity) {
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
	p.c.add(q)
}

func (p *orderUpTo) share(role Role, name string, metric montecarlo.Metric, exact, approximation Value) {
	p.addRandom(Quantity{Name: name, Role: role, Metric: &metric, Exact: exact, Approximation: approximation, Scale: 1, Share: true})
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
	priced := paper && column(in.BackorderCost == 0 && !in.PeriodEnd || p.solvesPaper())
	a := p.buyerParty.Approximate(p.plan)
	mean := p.buyer.Demand.Mean
	paperCost := a.Cost() + in.UnitCost*mean

	p.addPolicy()
	if priced {
		p.c.addDerivatives("buyer.1", p.buyerParty, p.plan)
	}
	prices := p.buyerPrices()
	if p.vendor == nil {
		p.random(Headline, "total.cost", prices.Cost(), exact.of(o.Cost()), priced.of(paperCost), 0)
	} else {
		p.addVendor(priced.of(paperCost))
	}
	p.random(Headline, "buyer.1.cost", prices.Cost(), exact.of(o.Cost()), priced.of(paperCost), 0)
	part := func(name string, only singlestage.Prices, exactPart float64, approximation Value) {
		role := Detail
		if only == (singlestage.Prices{}) {
			role = OnRequest
		}
		only.PeriodEnd = in.PeriodEnd
		p.random(role, "buyer.1.cost."+name, only.Cost(), exact.of(exactPart), approximation, o.Cost())
	}
	part("order", singlestage.Prices{Order: in.OrderCost}, o.OrderCost, priced.of(a.FixedCost))
	part("holding", singlestage.Prices{Holding: in.HoldingCost}, o.HoldingCost, priced.of(a.HoldingCost))
	part("shortage", singlestage.Prices{Shortage: in.ShortageCost}, o.ShortageCost, priced.of(a.ShortageCost))
	part("backorder", singlestage.Prices{Backorder: in.BackorderCost}, o.BackorderCost, Value{})
	part("unit", singlestage.Prices{Unit: in.UnitCost}, o.UnitCost, Value{})

	_, leadSD := p.system.LeadTime.Moments()
	rare := rareScale * max(p.spread()+mean*leadSD, 1e-3*mean*p.plan.Review)
	p.random(Headline, "buyer.1.stock", singlestage.Stock, exact.of(o.Stock), paper.of(a.Stock), rare)
	p.random(Detail, "buyer.1.backlog", singlestage.Backlog, exact.of(o.Backlog), Value{}, rare)
	p.share(Headline, "buyer.1.fill_rate", singlestage.FillRate, exact.of(o.FillRate), paper.of(1-a.Short/mean))
	p.share(Headline, "buyer.1.cycle_service", singlestage.CycleService, exact.of(o.CycleService), (paper && p.spread() > 0).of(numeric.NormalCDF(p.plan.SafetyFactor)))
	orderRole := OnRequest
	if _, poisson := p.system.Demand.(sim.Poisson); p.system.ReorderPoint != nil {
		orderRole = Headline
		p.c.note("cycle_service counts every review, though many order nothing. order_service is the share of orders that arrive before any shortage.")
	} else if poisson || in.History != nil {
		orderRole = Detail
	}
	p.share(orderRole, "buyer.1.order_service", singlestage.OrderService, exact.of(o.OrderService), Value{})
	if point := p.system.ReorderPoint; point != nil {
		// Orders are fewer than reviews, so a run resolves their share that much less finely.
		p.c.Quantities[len(p.c.Quantities)-1].Scale = math.Sqrt(max(1, min(400, (p.system.Level-*point)/(mean*p.system.Review))))
	}
	p.share(Detail, "buyer.1.ready_rate", singlestage.ReadyRate, exact.of(o.ReadyRate), Value{})
	if in.DemandModel == "normal" {
		p.share(Detail, "buyer.1.negative_orders", singlestage.NegativeOrders, exact.of(o.NegativeOrders), Value{})
	}
	p.random(Detail, "buyer.1.demand_rate", singlestage.DemandRate, known(mean), Value{}, 0)
	p.warnOfNegativeDemand()
	if p.game != nil {
		p.c.addBargain(p.game, "bargain.buyer_cost", "bargain.vendor_cost")
		p.c.note("The game is played on the paper's costs. Only bargain.buyer_cost and bargain.vendor_cost include the payment.")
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
		p.c.note("Normal demand can run backwards: in %.2g%% of the reviews it is negative. demand_model: gamma has the same mean and spread, and never is.", 100*share)
	}
	for i := 0; share >= warnedNegative && i < len(p.c.Quantities); i++ {
		if q := &p.c.Quantities[i]; q.Metric != nil && q.Metric.Complement {
			q.Warning = fmt.Sprintf("Normal demand does not fit here: it is negative in %.2g%% of the reviews, so this number describes no real shelf.", 100*share)
		}
	}
}

// addVendor adds the total too. The vendor has no exact formula.
func (p *orderUpTo) addVendor(buyerCost Value) {
	v, a := p.vendor, p.vendorParty.Approximate(p.vendorPlan)
	paper := column(p.system.ReorderPoint == nil && !p.atCapacity)
	if paper {
		p.c.addDerivatives("vendor", p.vendorParty, p.vendorPlan)
	}
	own := singlestage.Prices{Setup: v.SetupCost, SupplierHolding: v.HoldingCost, Outsourcing: v.ShortageCost}
	p.random(Headline, "total.cost", p.prices().Cost(), Value{}, (paper && column(buyerCost.Known)).of(buyerCost.X+a.Cost()), 0)
	p.random(Headline, "vendor.cost", own.Cost(), Value{}, paper.of(a.Cost()), 0)
	p.random(Detail, "vendor.cost.setup", singlestage.Prices{Setup: v.SetupCost}.Cost(), Value{}, paper.of(a.FixedCost), 0)
	p.random(Detail, "vendor.cost.holding", singlestage.Prices{SupplierHolding: v.HoldingCost}.Cost(), Value{}, paper.of(a.HoldingCost), 0)
	p.random(Detail, "vendor.cost.shortage", singlestage.Prices{Outsourcing: v.ShortageCost}.Cost(), Value{}, paper.of(a.ShortageCost), 0)
	p.random(Detail, "vendor.stock", singlestage.Prices{SupplierHolding: 1}.Cost(), Value{}, paper.of(a.Stock), 0)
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
			c.exact(Detail, "printed.review", plan.Review)
			c.exact(Detail, "printed.safety_factor", plan.SafetyFactor)
			c.exact(Detail, "printed.cost", party.Approximate(plan).Cost())
			c.note("printed.… is the result of the paper's algorithm, RK_Buyer or RK_Supplier, at the paper's cost.")
		}
	}
	return p.addExactOptimum(ctx)
}
