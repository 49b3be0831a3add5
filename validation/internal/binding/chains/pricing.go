package chains

// In the model pricing, the vendor sets a wholesale price and one cycle for all, and each retailer answers with its
// own price. The replay takes those retail prices from the formulas, and counts all the money from what it ships and
// holds.

import (
	"context"

	"example.com/stocktake.git/analytic/pricing"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

func marketOf(s *scenarios.Scenario) pricing.Market {
	v := s.Vendor
	m := pricing.Market{
		Vendor: pricing.Vendor{
			ProductionRate: v.ProductionRate,
			SetupCost:      v.SetupCost,
			HoldingCost:    v.HoldingCost,
			UnitCost:       v.UnitCost,
		},
		Rationed: s.Rationed,
	}
	for i := range s.Buyers {
		b := &s.Buyers[i]
		m.Retailers = append(m.Retailers, pricing.Retailer{
			MarketSize:      b.MarketSize,
			Elasticity:      b.Elasticity,
			OrderCost:       b.OrderCost,
			HoldingCost:     b.HoldingCost,
			BackorderCost:   b.BackorderCost,
			TransportCost:   b.TransportCost,
			InventoryCharge: b.InventoryCharge,
		})
	}
	return m
}

// BindPricing is the [quantity.Binder] of the model pricing.
func BindPricing(ctx context.Context, c *quantity.Case) (err error) {
	c.ManyBuyers = true
	market := marketOf(c.Scenario)
	given := c.Scenario.Policy
	p := pricing.Policy{
		WholesalePrice:   numeric.OrZero(given.WholesalePrice),
		Cycle:            numeric.OrZero(given.Cycle),
		BacklogFractions: given.BacklogFractions,
	}
	if given.Solve != "" {
		freePrice := given.WholesalePrice == nil
		if freePrice {
			p, err = pricing.Stackelberg(market)
		} else {
			p, err = pricing.AtPrice(market, p.WholesalePrice)
		}
		if err != nil {
			return err
		}
		c.Objective = quantity.Vendor.MostProfit()
		offerAudit(c, func(ctx context.Context, a *audit) { auditPricing(ctx, a, market, p, freePrice) })
	}
	r, err := replayPricing(ctx, market, p, c.Run.Horizon)
	if err != nil {
		return err
	}
	c.Hooks.Trace = r.plan.Trace
	c.Payer = vendorPaysAll
	c.Hooks.Alternatives = func() []quantity.Alternative {
		return []quantity.Alternative{quantity.AlternativePolicy("stackelberg", "{solve: stackelberg}")}
	}
	c.Decide("policy.wholesale_price", quantity.Real, p.WholesalePrice)
	c.Decide("policy.cycle", quantity.Real, p.Cycle)
	c.DecideEach("policy.backlog_fractions", quantity.Real, p.BacklogFractions)
	addMarket(c, r.exact, r.simulated)
	if !r.exact.SpareCapacity {
		c.Note("Demand takes the whole capacity, so the line runs without a break and needs no setup.")
	}
	if r.exact.LostSales > 0 {
		c.Note("Demand exceeds capacity. The retailers keep their prices and are rationed in proportion, " +
			"and the rest of the demand is lost.")
	}
	batch := 0.0
	for _, lots := range r.plan.Lots {
		batch += lots.Size
	}
	offerEvents(c, batch)
	return nil
}

// A profit is a difference, so it is only as fine as the money that flows. It is judged absolutely once it is less
// than that turnover over turnoverDivisor.
const turnoverDivisor = 100

func addMarket(c *quantity.Case, exact, got pricing.Outcome) {
	total := func(o pricing.Outcome) float64 {
		profit := o.Profit()
		for _, r := range o.Retailers {
			profit += r.Profit
		}
		return profit
	}
	profitScale := (exact.Revenue + exact.Cost()) / quantity.Resolution / turnoverDivisor
	c.AddPair(quantity.Headline, "total.profit", total(exact), total(got), profitScale)
	c.AddPair(quantity.Headline, "vendor.profit", exact.Profit(), got.Profit(), profitScale)
	c.AddPair(quantity.Detail, "vendor.revenue", exact.Revenue, got.Revenue, 0)
	c.AddPair(quantity.Detail, "vendor.cost", exact.Cost(), got.Cost(), 0)
	c.AddPair(quantity.OnRequest, "total.cost", exact.Cost(), got.Cost(), 0)
	part := func(name string, exactPart, gotPart float64) {
		c.AddPair(quantity.Detail, "vendor.cost."+name, exactPart, gotPart, exact.Cost())
	}
	part("unit", exact.UnitCost, got.UnitCost)
	part("transport", exact.TransportCost, got.TransportCost)
	part("setup", exact.SetupCost, got.SetupCost)
	part("holding", exact.HoldingCost, got.HoldingCost)
	part("order", exact.OrderCost, got.OrderCost)
	part("retail_holding", exact.RetailHoldingCost, got.RetailHoldingCost)
	part("backorder", exact.BackorderCost, got.BackorderCost)
	c.AddPair(quantity.Detail, "vendor.stock", exact.Stock, got.Stock, 0)
	c.AddPair(quantity.Detail, "vendor.spare_capacity",
		numeric.Indicator(exact.SpareCapacity), numeric.Indicator(got.SpareCapacity), 0)
	salesRole := quantity.OnRequest
	if exact.LostSales > 0 {
		salesRole = quantity.Detail
	}
	for i, want := range exact.Retailers {
		name := party(i).name()
		have := got.Retailers[i]
		lot := 2 * (want.Stock + want.Backlog) // about a lot's size, as a scale
		c.AddExact(quantity.Detail, name+".price", want.Price)
		c.AddPair(quantity.Detail, name+".demand", want.Demand, have.Demand, 0)
		c.AddPair(salesRole, name+".sales", want.Sales, have.Sales, 0)
		c.AddPair(quantity.Headline, name+".profit", want.Profit, have.Profit, 0)
		c.AddPair(quantity.Detail, name+".stock", want.Stock, have.Stock, lot)
		c.AddPair(quantity.Detail, name+".peak_stock", want.PeakStock, have.PeakStock, lot)
		c.AddPair(quantity.Detail, name+".backlog", want.Backlog, have.Backlog, lot)
		c.AddPair(quantity.Detail, name+".fill_rate", want.FillRate, have.FillRate, 1)
		c.AddPair(quantity.OnRequest, name+".ready_rate", want.ReadyRate, have.ReadyRate, 1)
	}
}

// replayedMarket is one policy as both sides see it.
type replayedMarket struct {
	exact, simulated pricing.Outcome
	plan             sim.Plan
}

func replayPricing(ctx context.Context, m pricing.Market, p pricing.Policy, horizon float64) (replayedMarket, error) {
	exact, err := pricing.Evaluate(m, p)
	if err != nil {
		return replayedMarket{}, err
	}
	prices := make([]float64, len(m.Retailers))
	for i, r := range exact.Retailers {
		prices[i] = r.Price
	}
	simulated, plan, err := sell(ctx, m, p, prices, horizon)
	return replayedMarket{exact: exact, simulated: simulated, plan: plan}, err
}

// allot returns each retailer's lot: its order or, where rationing leaves too
// little, its part of all that the line makes in a cycle.
func allot(m pricing.Market, cycle float64, orders []float64) []float64 {
	var ordered numeric.Sum
	for _, order := range orders {
		ordered.Add(order)
	}
	made := m.Vendor.ProductionRate * cycle
	if !m.Rationed || ordered.Value() <= made {
		return orders
	}
	lots := make([]float64, len(orders))
	for i, order := range orders {
		lots[i] = order / ordered.Value() * made
	}
	return lots
}

// sell replays a cycle at given retail prices, and counts the money from what
// was shipped and held.
func sell(
	ctx context.Context, m pricing.Market, p pricing.Policy, prices []float64, horizon float64,
) (pricing.Outcome, sim.Plan, error) {
	orders := make([]float64, len(m.Retailers))
	for i, r := range m.Retailers {
		orders[i] = r.Demand(prices[i]) * p.Cycle
	}
	lots := allot(m, p.Cycle, orders)
	plan := sim.Plan{ProductionRate: m.Vendor.ProductionRate}
	for i, lot := range lots {
		plan.Buyers = append(plan.Buyers, sim.Buyer{Demand: lot / p.Cycle, Backlog: p.BacklogFractions[i] * lot})
		plan.Lots = append(plan.Lots, sim.Lots{Buyer: i, Size: lot, Count: 1, Rule: sim.WhenFinished})
	}
	seen, err := plan.Replay(ctx, horizon)
	if err != nil {
		return pricing.Outcome{}, plan, quantity.SimulatorError(ctx, "policy", err)
	}
	o := pricing.Outcome{
		SpareCapacity: seen.Setups > 0,
		Stock:         seen.Vendor.Stock,
		SetupCost:     m.Vendor.SetupCost * seen.Setups,
		HoldingCost:   m.Vendor.HoldingCost * seen.Vendor.Stock,
		UnitCost:      m.Vendor.UnitCost * seen.Vendor.Throughput,
	}
	for i, r := range m.Retailers {
		b := seen.Buyers[i]
		paid := p.WholesalePrice + r.InventoryCharge
		lost := (orders[i] - lots[i]) / seen.Cycle
		o.LostSales += lost
		o.Revenue += paid * b.Throughput
		o.TransportCost += r.TransportCost * b.Throughput
		o.OrderCost += r.OrderCost * b.Shipments
		o.RetailHoldingCost += r.HoldingCost * b.Stock
		o.BackorderCost += r.BackorderCost * b.Backlog
		o.Retailers = append(o.Retailers, pricing.RetailOutcome{
			Demand:    b.Throughput + lost,
			Sales:     b.Throughput,
			Stock:     b.Stock,
			PeakStock: b.PeakStock,
			Backlog:   b.Backlog,
			FillRate:  b.ReadyRate * (lots[i] / orders[i]),
			ReadyRate: b.ReadyRate,
			Profit:    (prices[i] - paid) * b.Throughput,
		})
	}
	return o, plan, nil
}
