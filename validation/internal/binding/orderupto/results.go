package orderupto

// Each result has a metric, by which the simulation measures it. It has an exact value too where a formula covers the
// buyer, and an approximation where the paper's model covers the policy.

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

const (
	// relativeRounding is a few units in the last place, which is what a short formula leaves in a level or a cost.
	relativeRounding = 1e-15
	// maxSensitivity caps a result's relative change with the safety factor, which is about 2 + |k| in the normal
	// tail. Near 40 that tail underflows.
	maxSensitivity = 40
	// residualRounding, against a result's scale, is what may be left of a result that is 0 on paper.
	residualRounding = 1e-14
	// minSpreadShare, of the demand between two reviews, stands in for the spread of demand that has almost none.
	minSpreadShare = 1e-3
	// maxChancesPerOrder caps [OrderServiceScale] at 20, so that rare orders cannot widen a tolerance without end.
	maxChancesPerOrder = 400

	// The shares of reviews with negative demand that deserve a note, and a warning.
	notedNegative  = 0.001
	warnedNegative = 0.05
)

// OrderServiceScale is the scale of a share of the orders, where one order is placed in so many reviews or customers.
// A run has that many times fewer orders to count, so its sampling error is larger by the square root.
func OrderServiceScale(chancesPerOrder float64) float64 {
	return math.Sqrt(min(maxChancesPerOrder, chancesPerOrder))
}

// column is one side's values, all present or all absent.
type column bool

func (present column) of(x float64) quantity.Value { return quantity.KnownIf(bool(present), x) }

// buyerValues are what the formulas say of the buyer.
type buyerValues struct {
	exact    formulas.Outcome
	hasExact column
	paper    formulas.Approximation
	hasPaper column
	// hasPaperCost reports that the paper's cost prices the same things as the scenario, or was solved for.
	hasPaperCost column
}

func (p *orderUpTo) buyerValues() (buyerValues, error) {
	outcome, err := p.exactOutcome()
	if err != nil {
		return buyerValues{}, err
	}
	v := buyerValues{paper: p.buyerParty.Approximate(p.plan)}
	if outcome != nil {
		v.exact = *outcome
		v.hasExact = true
	}
	if p.hasFactor && p.system.ReorderPoint == nil {
		samePrices := p.input.BackorderCost == 0 && !p.input.PeriodEnd
		v.hasPaper = true
		v.hasPaperCost = column(samePrices || p.solvesPaper())
	}
	return v, nil
}

// addRandom adds a quantity that a metric measures, with the rounding error of its exact value.
func (p *orderUpTo) addRandom(metric montecarlo.Metric, q quantity.Quantity) {
	metric.NeverNegative = !p.demandRunsBackwards() || !metric.Reads(singlestage.Signed)
	q.Metric = &metric
	spread := p.spread()
	switch {
	case spread > 0:
		// The level is itself rounded, which shows where it is many spreads large.
		factorError := relativeRounding * math.Abs(p.system.Level) / spread
		sensitivity := min(2+math.Abs(p.plan.SafetyFactor), maxSensitivity)
		size := math.Abs(q.Exact.X)
		if q.Share {
			size = min(size, math.Abs(1-q.Exact.X))
		}
		q.SolverError = factorError * sensitivity * size
	case !q.Share:
		q.SolverError = residualRounding * q.Scale
	}
	p.c.Add(q)
}

// addShare is addRandom for a share, whose scale is at least 1.
func (p *orderUpTo) addShare(metric montecarlo.Metric, q quantity.Quantity) {
	q.Share = true
	q.Scale = max(1, q.Scale)
	p.addRandom(metric, q)
}

func (p *orderUpTo) demandRunsBackwards() bool {
	_, sd := p.system.Demand.Moments()
	return p.input.DemandModel == "normal" && sd != 0
}

func (p *orderUpTo) addResults() error {
	values, err := p.buyerValues()
	if err != nil {
		return err
	}
	p.addPolicy()
	p.addCosts(&values)
	p.addCostParts(&values)
	p.addStocks(&values)
	p.addServiceLevels(&values)
	p.addRandom(singlestage.DemandRate, quantity.Quantity{
		Name:  "buyer.1.demand_rate",
		Exact: quantity.Known(p.buyer.Demand.Mean),
	})
	p.warnOfNegativeDemand()
	if p.game != nil {
		addBargain(p.c, p.game, "bargain.buyer_cost", "bargain.vendor_cost")
		p.c.Note("The game is played on the paper's costs. " +
			"Only bargain.buyer_cost and bargain.vendor_cost include the payment.")
	}
	return nil
}

func (p *orderUpTo) addPolicy() {
	c := p.c
	s := &p.system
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

// addCosts adds the total, the vendor's results if there is one, and the buyer's cost.
func (p *orderUpTo) addCosts(v *buyerValues) {
	if v.hasPaperCost {
		addDerivatives(p.c, "buyer.1", p.buyerParty, p.plan)
	}
	paperCost := v.hasPaperCost.of(v.paper.Cost() + p.input.UnitCost*p.buyer.Demand.Mean)
	addBuyerCost := func(name string) {
		p.addRandom(p.buyerPrices().Cost(), quantity.Quantity{
			Name:          name,
			Role:          quantity.Headline,
			Exact:         v.hasExact.of(v.exact.Cost()),
			Approximation: paperCost,
		})
	}
	if p.vendor == nil {
		addBuyerCost("total.cost")
	} else {
		p.addVendor(paperCost)
	}
	addBuyerCost("buyer.1.cost")
}

// addVendor adds the total too. The vendor has no exact formula.
func (p *orderUpTo) addVendor(buyerCost quantity.Value) {
	v := p.vendor
	paper := p.vendorParty.Approximate(p.vendorPlan)
	hasPaper := column(p.system.ReorderPoint == nil && !p.atCapacity)
	if hasPaper {
		addDerivatives(p.c, "vendor", p.vendorParty, p.vendorPlan)
	}
	p.addRandom(p.prices().Cost(), quantity.Quantity{
		Name:          "total.cost",
		Role:          quantity.Headline,
		Approximation: quantity.KnownIf(bool(hasPaper) && buyerCost.Known, buyerCost.X+paper.Cost()),
	})
	add := func(role quantity.Role, name string, prices singlestage.Prices, approximation float64) {
		p.addRandom(prices.Cost(), quantity.Quantity{Name: name, Role: role, Approximation: hasPaper.of(approximation)})
	}
	own := singlestage.Prices{Setup: v.SetupCost, SupplierHolding: v.HoldingCost, Outsourcing: v.ShortageCost}
	add(quantity.Headline, "vendor.cost", own, paper.Cost())
	add(quantity.Detail, "vendor.cost.setup", singlestage.Prices{Setup: v.SetupCost}, paper.FixedCost)
	add(quantity.Detail, "vendor.cost.holding", singlestage.Prices{SupplierHolding: v.HoldingCost}, paper.HoldingCost)
	add(quantity.Detail, "vendor.cost.shortage", singlestage.Prices{Outsourcing: v.ShortageCost}, paper.ShortageCost)
	// The stock is its holding cost at a price of 1.
	add(quantity.Detail, "vendor.stock", singlestage.Prices{SupplierHolding: 1}, paper.Stock)
}

// addCostParts adds the parts of the buyer's cost. One that has no price is shown only on request.
func (p *orderUpTo) addCostParts(v *buyerValues) {
	in := &p.input
	add := func(name string, only singlestage.Prices, exact float64, approximation quantity.Value) {
		role := quantity.Detail
		if only == (singlestage.Prices{}) {
			role = quantity.OnRequest
		}
		only.PeriodEnd = in.PeriodEnd
		p.addRandom(only.Cost(), quantity.Quantity{
			Name:          "buyer.1.cost." + name,
			Role:          role,
			Exact:         v.hasExact.of(exact),
			Approximation: approximation,
			Scale:         v.exact.Cost(),
		})
	}
	inPaper := v.hasPaperCost.of
	add("order", singlestage.Prices{Order: in.OrderCost}, v.exact.OrderCost, inPaper(v.paper.FixedCost))
	add("holding", singlestage.Prices{Holding: in.HoldingCost}, v.exact.HoldingCost, inPaper(v.paper.HoldingCost))
	add("shortage", singlestage.Prices{Shortage: in.ShortageCost}, v.exact.ShortageCost, inPaper(v.paper.ShortageCost))
	add("backorder", singlestage.Prices{Backorder: in.BackorderCost}, v.exact.BackorderCost, quantity.Value{})
	add("unit", singlestage.Prices{Unit: in.UnitCost}, v.exact.UnitCost, quantity.Value{})
}

func (p *orderUpTo) addStocks(v *buyerValues) {
	mean := p.buyer.Demand.Mean
	_, leadSD := p.system.LeadTime.Moments()
	scale := quantity.RareScale * max(p.spread()+mean*leadSD, minSpreadShare*mean*p.plan.Review)
	p.addRandom(singlestage.Stock, quantity.Quantity{
		Name:          "buyer.1.stock",
		Role:          quantity.Headline,
		Exact:         v.hasExact.of(v.exact.Stock),
		Approximation: v.hasPaper.of(v.paper.Stock),
		Scale:         scale,
	})
	p.addRandom(singlestage.Backlog, quantity.Quantity{
		Name:  "buyer.1.backlog",
		Exact: v.hasExact.of(v.exact.Backlog),
		Scale: scale,
	})
}

func (p *orderUpTo) addServiceLevels(v *buyerValues) {
	p.addShare(singlestage.FillRate, quantity.Quantity{
		Name:          "buyer.1.fill_rate",
		Role:          quantity.Headline,
		Exact:         v.hasExact.of(v.exact.FillRate),
		Approximation: v.hasPaper.of(1 - v.paper.Short/p.buyer.Demand.Mean),
	})
	p.addShare(singlestage.CycleService, quantity.Quantity{
		Name:          "buyer.1.cycle_service",
		Role:          quantity.Headline,
		Exact:         v.hasExact.of(v.exact.CycleService),
		Approximation: quantity.KnownIf(bool(v.hasPaper) && p.spread() > 0, numeric.NormalCDF(p.plan.SafetyFactor)),
	})
	p.addOrderService(v.hasExact.of(v.exact.OrderService))
	p.addShare(singlestage.ReadyRate, quantity.Quantity{
		Name:  "buyer.1.ready_rate",
		Exact: v.hasExact.of(v.exact.ReadyRate),
	})
	if p.input.DemandModel == "normal" {
		p.addShare(singlestage.NegativeOrders, quantity.Quantity{
			Name:  "buyer.1.negative_orders",
			Exact: v.hasExact.of(v.exact.NegativeOrders),
		})
	}
}

// addOrderService shows it where a review may order nothing, since it then differs from the cycle service.
func (p *orderUpTo) addOrderService(exact quantity.Value) {
	s := &p.system
	q := quantity.Quantity{Name: "buyer.1.order_service", Role: quantity.OnRequest, Exact: exact}
	_, isPoisson := s.Demand.(sim.Poisson)
	switch {
	case s.ReorderPoint != nil:
		reviewsPerOrder := (s.Level - *s.ReorderPoint) / (p.buyer.Demand.Mean * s.Review)
		q.Role = quantity.Headline
		q.Scale = OrderServiceScale(max(1, reviewsPerOrder))
		p.c.Note("cycle_service counts every review, though many order nothing. " +
			"order_service is the share of orders that arrive before any shortage.")
	case isPoisson || p.input.History != nil:
		q.Role = quantity.Detail
	}
	p.addShare(singlestage.OrderService, q)
}

func (p *orderUpTo) warnOfNegativeDemand() {
	if !p.demandRunsBackwards() {
		return
	}
	mean, sd := p.system.Demand.Moments()
	share := numeric.NormalCDF(-mean * math.Sqrt(p.system.Review) / sd)
	if share >= notedNegative {
		p.c.Note("Normal demand can run backwards: in %.2g%% of the reviews it is negative. "+
			"demand_model: gamma has the same mean and spread, and never is.", 100*share)
	}
	if share >= warnedNegative {
		warning := fmt.Sprintf("Normal demand does not fit here: it is negative in %.2g%% of the reviews, "+
			"so this number describes no real shelf.", 100*share)
		for i := range p.c.Quantities {
			if q := &p.c.Quantities[i]; q.Metric != nil && q.Metric.Complement {
				q.Warning = warning
			}
		}
	}
}

// addDetails sets the paper's own algorithm, and the exact cost's optimum, beside a solved policy.
func (p *orderUpTo) addDetails(ctx context.Context) error {
	if p.c.Scenario.Policy.Solve == "" {
		return nil
	}
	p.addPrinted()
	return p.addExactOptimum(ctx)
}

func (p *orderUpTo) buyerPrices() singlestage.Prices {
	in := &p.input
	return singlestage.Prices{
		Order:     in.OrderCost,
		Holding:   in.HoldingCost,
		Shortage:  in.ShortageCost,
		Backorder: in.BackorderCost,
		Unit:      in.UnitCost,
		PeriodEnd: in.PeriodEnd,
	}
}

// prices are all the parties' together.
func (p *orderUpTo) prices() singlestage.Prices {
	prices := p.buyerPrices()
	if v := p.vendor; v != nil {
		prices.Setup = v.SetupCost
		prices.SupplierHolding = v.HoldingCost
		prices.Outsourcing = v.ShortageCost
	}
	return prices
}
