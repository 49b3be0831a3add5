package chains

// A result of a chain is a pair: the formulas' value, and the replay's. A few that no formula gives are only measured.

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

// finelyTimedCycles is how many cycles away a shipment's time may lie before its rounding counts. A time that is
// further away is coarser in proportion, and so are the stocks at that time.
const finelyTimedCycles = 100

// bind replays a policy whose decisions have been recorded, and adds its results.
func (m cycleModel[P]) bind(ctx context.Context, c *quantity.Case, policy P) error {
	r, err := m.run(ctx, policy, c.Run.Horizon)
	if err != nil {
		return err
	}
	c.Hooks.Trace = r.plan.Trace
	c.Hooks.Alternatives = func() []quantity.Alternative { return chainAlternatives(len(m.chain.Buyers)) }
	exact := r.exact
	got := r.simulated
	batch := exact.Cycle * m.chain.Demand()
	confirm(c, "policy.batch", batch, r.measures.Vendor.Throughput*got.Cycle)
	confirm(c, "policy.cycle", exact.Cycle, got.Cycle)

	c.AddPair(quantity.Headline, "total.cost", exact.Cost(), got.Cost(), 0)
	scale := exact.Vendor.Cost()
	c.AddPair(quantity.Headline, "vendor.cost", scale, got.Vendor.Cost(), 0)
	c.AddPair(quantity.Detail, "vendor.cost.setup", exact.Vendor.SetupCost, got.Vendor.SetupCost, scale)
	c.AddPair(quantity.Detail, "vendor.cost.shipment", exact.Vendor.ShipmentCost, got.Vendor.ShipmentCost, scale)
	c.AddPair(quantity.Detail, "vendor.cost.holding", exact.Vendor.HoldingCost, got.Vendor.HoldingCost, scale)
	c.AddPair(quantity.Detail, "vendor.stock", exact.Vendor.Stock, got.Vendor.Stock, batch)
	for i, want := range exact.Buyers {
		name := party(i).name()
		have := got.Buyers[i]
		c.AddPair(quantity.Headline, name+".cost", want.Cost(), have.Cost(), 0)
		c.AddPair(quantity.Detail, name+".cost.order", want.ShipmentCost, have.ShipmentCost, 0)
		c.AddPair(quantity.Detail, name+".cost.holding", want.HoldingCost, have.HoldingCost, 0)
		c.AddPair(quantity.Detail, name+".stock", want.Stock, have.Stock, 0)
		c.AddPair(quantity.Detail, name+".peak_stock", want.PeakStock, have.PeakStock, 0)
	}
	c.AddLater(func() { addRarelyUsed(c, r, batch) })
	latest := slices.MaxFunc(r.plan.Lots, func(a, b sim.Lots) int { return cmp.Compare(a.At, b.At) }).At
	offerEvents(c, batch*max(1, latest/exact.Cycle/finelyTimedCycles))
	return nil
}

// confirm holds a size or a time against the replay, whether or not it is one
// of the model's decisions.
func confirm(c *quantity.Case, name string, exact, simulated float64) {
	if at := c.Position(name); at >= 0 {
		c.Quantities[at].Simulated = quantity.Known(simulated)
		return
	}
	c.AddPair(quantity.Detail, name, exact, simulated, 0)
}

func addRarelyUsed(c *quantity.Case, r replayed, batch float64) {
	stockTime := func(name string, exact, got analytic.Party) {
		scale := batch * r.exact.Cycle
		c.AddPair(quantity.OnRequest, name+".stock_time", exact.Stock*r.exact.Cycle, got.Stock*r.simulated.Cycle, scale)
	}
	stockTime("vendor", r.exact.Vendor, r.simulated.Vendor)
	c.AddMeasured("vendor.peak_stock", r.measures.Vendor.PeakStock, 0)
	c.AddMeasured("vendor.production_time", r.measures.ProductionTime, 0)
	for i, m := range r.measures.Buyers {
		name := party(i).name()
		stockTime(name, r.exact.Buyers[i], r.simulated.Buyers[i])
		c.AddMeasured(name+".opening_stock", m.Opening, m.PeakStock)
		c.AddPair(quantity.OnRequest, name+".backlog", 0, m.Backlog, m.PeakStock)
		// Under steady demand, a share of the time is that share of the demand.
		c.AddPair(quantity.OnRequest, name+".fill_rate", 1, m.ReadyRate, 0)
		c.AddPair(quantity.OnRequest, name+".ready_rate", 1, m.ReadyRate, 0)
	}
}

// offerEvents lets claims name the cells of an event table. Shipments are
// numbered as they leave in a steady cycle, whichever batch made them.
func offerEvents(c *quantity.Case, batch float64) {
	done := false
	c.AddOnRequest(func(ctx context.Context, name string) error {
		namesEvent := strings.HasPrefix(name, "shipment.") || strings.HasPrefix(name, "production_end.")
		if done || !namesEvent {
			return nil
		}
		done = true
		events, err := c.Hooks.Trace(ctx)
		shipments := 0
		for _, e := range events {
			switch e.Kind {
			case sim.Arrival:
				shipments++
				addShipment(c, "shipment."+strconv.Itoa(shipments), e, batch)
			case sim.ProductionEnd:
				// There is one such event for each buyer, and all have the same vendor's stock.
				if e.Buyer == 0 {
					c.AddMeasured("production_end.vendor.stock", e.VendorAfter, batch)
				}
				c.AddMeasured("production_end."+party(e.Buyer).name()+".stock", e.BuyerAfter, batch)
			}
		}
		return quantity.SimulatorError(ctx, "policy", err)
	})
}

func addShipment(c *quantity.Case, name string, e sim.Event, batch float64) {
	c.AddMeasured(name+".time", e.Time, 0)
	c.AddMeasured(name+".buyer", float64(e.Buyer+1), 0)
	c.AddMeasured(name+".size", e.Units, 0)
	c.AddMeasured(name+".vendor_before", e.VendorBefore, batch)
	c.AddMeasured(name+".vendor_after", e.VendorAfter, batch)
	c.AddMeasured(name+".buyer_before", e.BuyerBefore, batch)
	c.AddMeasured(name+".buyer_after", e.BuyerAfter, batch)
}

// addCosts adds every party's cost under another policy, with a prefix.
func addCosts(c *quantity.Case, prefix string, r replayed) {
	for _, p := range parties(len(r.exact.Buyers)) {
		c.AddPair(quantity.Detail, prefix+p.name()+".cost", p.cost(r.exact), p.cost(r.simulated), 0)
	}
}
