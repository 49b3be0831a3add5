// Package chains binds the papers' models of steady demand: one vendor and its buyers, in a
// cycle that repeats. Each policy is priced by its paper's formulas, and replayed lot by lot.
package chains

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

// party is a buyer's index, or one of these.
type party int

const (
	vendor     party = -1
	wholeChain party = -2
)

func (p party) player() quantity.Player {
	switch p {
	case vendor:
		return quantity.Vendor
	case wholeChain:
		return quantity.Everyone
	}
	return quantity.Buyer(int(p))
}

func (p party) name() string { return string(p.player()) }

func (p party) cost(o analytic.Outcome) float64 {
	switch p {
	case vendor:
		return o.Vendor.Cost()
	case wholeChain:
		return o.Cost()
	}
	return o.Buyers[p].Cost()
}

// parties returns the chain, the vendor and every buyer.
func parties(buyers int) []party {
	all := make([]party, 0, buyers+2)
	for p := wholeChain; int(p) < buyers; p++ {
		all = append(all, p)
	}
	return all
}

// cycleModel is a model of steady demand, whose policies have the type P.
type cycleModel[P any] struct {
	chain    analytic.Chain
	evaluate func(analytic.Chain, P) (analytic.Outcome, error)
	// fill gives the simulator a policy's lots and their rules.
	fill func(analytic.Chain, P, *sim.Plan) error
}

// replayed is one policy as both sides see it.
type replayed struct {
	exact, simulated analytic.Outcome
	plan             sim.Plan
	measures         sim.Measures
}

func chainOf(s *scenarios.Scenario) analytic.Chain {
	v := s.Vendor
	chain := analytic.Chain{
		Vendor: analytic.Vendor{ProductionRate: v.ProductionRate, SetupCost: v.SetupCost, ShipmentCost: v.ShipmentCost, HoldingCost: v.HoldingCost},
		Buyers: make([]analytic.Buyer, len(s.Buyers)),
	}
	for i := range s.Buyers {
		b := &s.Buyers[i]
		chain.Buyers[i] = analytic.Buyer{Demand: b.Demand, OrderCost: b.OrderCost, HoldingCost: b.HoldingCost}
	}
	return chain
}

func (m cycleModel[P]) run(ctx context.Context, policy P, horizon float64) (r replayed, err error) {
	if r.exact, err = m.evaluate(m.chain, policy); err != nil {
		return r, err
	}
	r.plan = sim.Plan{ProductionRate: m.chain.Vendor.ProductionRate, Buyers: make([]sim.Buyer, len(m.chain.Buyers))}
	for i, b := range m.chain.Buyers {
		r.plan.Buyers[i].Demand = b.Demand
	}
	if err = m.fill(m.chain, policy, &r.plan); err != nil {
		return r, err
	}
	if r.measures, err = r.plan.Replay(ctx, horizon); err != nil {
		return r, quantity.SimulatorError(ctx, "policy", err)
	}
	r.simulated = price(m.chain, r.measures)
	return r, nil
}

// price multiplies what was measured by the chain's rates.
func price(chain analytic.Chain, m sim.Measures) analytic.Outcome {
	one := func(p sim.PartyMeasures, shipmentCost, holdingCost float64) analytic.Party {
		return analytic.Party{Stock: p.Stock, PeakStock: p.PeakStock, ShipmentCost: shipmentCost * p.Shipments, HoldingCost: holdingCost * p.Stock}
	}
	o := analytic.Outcome{
		Cycle: m.Cycle, Vendor: one(m.Vendor, chain.Vendor.ShipmentCost, chain.Vendor.HoldingCost),
		Buyers: make([]analytic.Party, len(chain.Buyers)),
	}
	o.Vendor.SetupCost = chain.Vendor.SetupCost * m.Setups
	for i, b := range chain.Buyers {
		o.Buyers[i] = one(m.Buyers[i], b.OrderCost, b.HoldingCost)
	}
	return o
}

// bind replays a policy whose decisions have been recorded, and adds its results.
func (m cycleModel[P]) bind(ctx context.Context, c *quantity.Case, policy P) error {
	r, err := m.run(ctx, policy, c.Run.Horizon)
	if err != nil {
		return err
	}
	c.Hooks.Trace = r.plan.Trace
	c.Hooks.Alternatives = func() []quantity.Alternative { return chainAlternatives(len(m.chain.Buyers)) }
	exact, got := r.exact, r.simulated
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
		name, have := party(i).name(), got.Buyers[i]
		c.AddPair(quantity.Headline, name+".cost", want.Cost(), have.Cost(), 0)
		c.AddPair(quantity.Detail, name+".cost.order", want.ShipmentCost, have.ShipmentCost, 0)
		c.AddPair(quantity.Detail, name+".cost.holding", want.HoldingCost, have.HoldingCost, 0)
		c.AddPair(quantity.Detail, name+".stock", want.Stock, have.Stock, 0)
		c.AddPair(quantity.Detail, name+".peak_stock", want.PeakStock, have.PeakStock, 0)
	}
	c.AddLater(func() { addRarelyUsed(c, r, batch) })
	// A time many cycles away is that much coarser.
	latest := slices.MaxFunc(r.plan.Lots, func(a, b sim.Lots) int { return cmp.Compare(a.At, b.At) }).At
	offerEvents(c, batch*max(1, latest/exact.Cycle/100))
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
		c.AddPair(quantity.OnRequest, name+".stock_time", exact.Stock*r.exact.Cycle, got.Stock*r.simulated.Cycle, batch*r.exact.Cycle)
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
		if done || !strings.HasPrefix(name, "shipment.") && !strings.HasPrefix(name, "production_end.") {
			return nil
		}
		done = true
		events, err := c.Hooks.Trace(ctx)
		shipments := 0
		for _, e := range events {
			switch {
			case e.Kind == sim.Arrival:
				shipments++
				addShipment(c, "shipment."+strconv.Itoa(shipments), e, batch)
			case e.Kind == sim.ProductionEnd && e.Buyer == 0:
				c.AddMeasured("production_end.vendor.stock", e.VendorAfter, batch)
				fallthrough
			case e.Kind == sim.ProductionEnd:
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

// payer words who pays for the shipments.
func payer(vendorPays, buyerPays bool) string {
	switch {
	case vendorPays && buyerPays:
		return "the vendor pays for the early shipments and a buyer for its late ones"
	case vendorPays:
		return "the vendor pays for every shipment"
	}
	return "a buyer pays for each of its shipments"
}

func asFloats(counts []int) []float64 {
	xs := make([]float64, len(counts))
	for i, n := range counts {
		xs[i] = float64(n)
	}
	return xs
}
