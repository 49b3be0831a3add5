package chains

import (
	"context"
	"slices"

	"example.com/stocktake.git/analytic/pricing"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

func marketOf(s *scenarios.Scenario) pricing.Market {
	v := s.Vendor
	m := pricing.Market{Vendor: pricing.Vendor{ProductionRate: v.ProductionRate, SetupCost: v.SetupCost, HoldingCost: v.HoldingCost, UnitCost: v.UnitCost}}
	m.Rationed = s.Rationed
	for i := range s.Buyers {
		b := &s.Buyers[i]
		m.Retailers = append(m.Retailers, pricing.Retailer{
			MarketSize: b.MarketSize, Elasticity: b.Elasticity, OrderCost: b.OrderCost, HoldingCost: b.HoldingCost,
			BackorderCost: b.BackorderCost, TransportCost: b.TransportCost, InventoryCharge: b.InventoryCharge,
		})
	}
	return m
}

// BindPricing is the [quantity.Binder] of the model pricing.
func BindPricing(ctx context.Context, c *quantity.Case) (err error) {
	c.ManyBuyers = true
	market, given := marketOf(c.Scenario), c.Scenario.Policy
	p := pricing.Policy{WholesalePrice: numeric.OrZero(given.WholesalePrice), Cycle: numeric.OrZero(given.Cycle), BacklogFractions: given.BacklogFractions}
	if given.Solve != "" {
		if given.WholesalePrice == nil {
			p, err = pricing.Stackelberg(market)
		} else {
			p, err = pricing.AtPrice(market, p.WholesalePrice)
		}
		if err != nil {
			return err
		}
		c.Objective = quantity.Vendor.MostProfit()
		offerAudit(c, func(ctx context.Context, a *audit) { auditPricing(ctx, a, market, p, given.WholesalePrice == nil) })
	}
	exact, got, plan, err := replayPricing(ctx, market, p, c.Run.Horizon)
	if err != nil {
		return err
	}
	c.Hooks.Trace = plan.Trace
	c.Payer = payer(true, false)
	c.Hooks.Alternatives = func() []quantity.Alternative {
		return []quantity.Alternative{quantity.AlternativePolicy("stackelberg", "{solve: stackelberg}")}
	}
	c.Decide("policy.wholesale_price", quantity.Real, p.WholesalePrice)
	c.Decide("policy.cycle", quantity.Real, p.Cycle)
	c.DecideEach("policy.backlog_fractions", quantity.Real, p.BacklogFractions)
	addMarket(c, exact, got)
	if !exact.SpareCapacity {
		c.Note("Demand takes the whole capacity, so the line runs without a break and needs no setup.")
	}
	if exact.LostSales > 0 {
		c.Note("Demand exceeds capacity. The retailers keep their prices and are rationed in proportion, and the rest of the demand is lost.")
	}
	batch := 0.0
	for _, lots := range plan.Lots {
		batch += lots.Size
	}
	offerEvents(c, batch)
	return nil
}

func addMarket(c *quantity.Case, exact, got pricing.Outcome) {
	total := func(o pricing.Outcome) float64 {
		profit := o.Profit()
		for _, r := range o.Retailers {
			profit += r.Profit
		}
		return profit
	}
	// A profit is a difference, so it is only as fine as the money that flows.
	turnover := (exact.Revenue + exact.Cost()) / quantity.Resolution / 100
	c.AddPair(quantity.Headline, "total.profit", total(exact), total(got), turnover)
	c.AddPair(quantity.Headline, "vendor.profit", exact.Profit(), got.Profit(), turnover)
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
	c.AddPair(quantity.Detail, "vendor.spare_capacity", numeric.Indicator(exact.SpareCapacity), numeric.Indicator(got.SpareCapacity), 0)
	salesLevel := quantity.OnRequest
	if exact.LostSales > 0 {
		salesLevel = quantity.Detail
	}
	for i, want := range exact.Retailers {
		name, have, lot := party(i).name(), got.Retailers[i], 2*(want.Stock+want.Backlog)
		c.AddExact(quantity.Detail, name+".price", want.Price)
		c.AddPair(quantity.Detail, name+".demand", want.Demand, have.Demand, 0)
		c.AddPair(salesLevel, name+".sales", want.Sales, have.Sales, 0)
		c.AddPair(quantity.Headline, name+".profit", want.Profit, have.Profit, 0)
		c.AddPair(quantity.Detail, name+".stock", want.Stock, have.Stock, lot)
		c.AddPair(quantity.Detail, name+".peak_stock", want.PeakStock, have.PeakStock, lot)
		c.AddPair(quantity.Detail, name+".backlog", want.Backlog, have.Backlog, lot)
		c.AddPair(quantity.Detail, name+".fill_rate", want.FillRate, have.FillRate, 1)
		c.AddPair(quantity.OnRequest, name+".ready_rate", want.ReadyRate, have.ReadyRate, 1)
	}
}

func replayPricing(ctx context.Context, m pricing.Market, p pricing.Policy, horizon float64) (exact, got pricing.Outcome, plan sim.Plan, err error) {
	if exact, err = pricing.Evaluate(m, p); err != nil {
		return exact, got, plan, err
	}
	prices := make([]float64, len(m.Retailers))
	for i, r := range exact.Retailers {
		prices[i] = r.Price
	}
	got, plan, err = sell(ctx, m, p, prices, horizon)
	return exact, got, plan, err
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
func sell(ctx context.Context, m pricing.Market, p pricing.Policy, prices []float64, horizon float64) (pricing.Outcome, sim.Plan, error) {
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
		SpareCapacity: seen.Setups > 0, Stock: seen.Vendor.Stock, SetupCost: m.Vendor.SetupCost * seen.Setups,
		HoldingCost: m.Vendor.HoldingCost * seen.Vendor.Stock, UnitCost: m.Vendor.UnitCost * seen.Vendor.Throughput,
	}
	for i, r := range m.Retailers {
		b, paid := seen.Buyers[i], p.WholesalePrice+r.InventoryCharge
		lost := (orders[i] - lots[i]) / seen.Cycle
		o.LostSales += lost
		o.Revenue += paid * b.Throughput
		o.TransportCost += r.TransportCost * b.Throughput
		o.OrderCost += r.OrderCost * b.Shipments
		o.RetailHoldingCost += r.HoldingCost * b.Stock
		o.BackorderCost += r.BackorderCost * b.Backlog
		o.Retailers = append(o.Retailers, pricing.RetailOutcome{
			Demand: b.Throughput + lost, Sales: b.Throughput, Stock: b.Stock, PeakStock: b.PeakStock, Backlog: b.Backlog,
			FillRate: b.ReadyRate * (lots[i] / orders[i]), ReadyRate: b.ReadyRate, Profit: (prices[i] - paid) * b.Throughput,
		})
	}
	return o, plan, nil
}

// farPrices are further factors for the price, since profit can have several peaks.
var farPrices = []float64{1.0 / 128, 1.0 / 32, 1.0 / 8, 8, 32, 128}

func auditPricing(ctx context.Context, a *audit, m pricing.Market, p pricing.Policy, freePrice bool) {
	moves := stepped(func(f float64) pricing.Policy {
		return pricing.Policy{WholesalePrice: p.WholesalePrice, Cycle: f * p.Cycle, BacklogFractions: p.BacklogFractions}
	})
	for _, f := range slices.Concat(steps, farPrices) {
		if moved, err := pricing.AtPrice(m, f*p.WholesalePrice); freePrice && err == nil {
			moves = append(moves, moved)
		}
	}
	audited := a.audited()
	for _, i := range audited {
		moves = slices.Concat(moves, stepped(func(f float64) pricing.Policy {
			moved := p
			moved.BacklogFractions = withEntry(p.BacklogFractions, i, f*p.BacklogFractions[i])
			return moved
		}))
	}
	challenge(a, vendor, p, moves, func(p pricing.Policy) (float64, error) {
		_, got, _, err := replayPricing(ctx, m, p, 0)
		return -got.Profit(), err
	})
	if o, err := pricing.Evaluate(m, p); err == nil && o.LostSales > 0 {
		return // a rationed retailer's price is kept, and not said to be its best
	}
	for _, i := range audited {
		// A retailer takes supply for granted, so it is replayed alone, with room to spare.
		r := m.Retailers[i]
		best := r.Price(p.WholesalePrice)
		challenge(a, party(i), best, stepped(func(f float64) float64 { return f * best }), func(price float64) (float64, error) {
			alone := pricing.Market{Vendor: pricing.Vendor{ProductionRate: 2 * r.Demand(price)}, Retailers: []pricing.Retailer{r}}
			got, _, err := sell(ctx, alone, pricing.Policy{WholesalePrice: p.WholesalePrice, Cycle: p.Cycle, BacklogFractions: []float64{0}}, []float64{price}, 0)
			if err != nil {
				return 0, err
			}
			return -got.Retailers[0].Profit, nil
		})
	}
}
