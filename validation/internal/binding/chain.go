package binding

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
)

// party is a buyer's index, or one of these.
type party int

const (
	vendor     party = -1
	wholeChain party = -2
)

func (p party) name() string {
	switch p {
	case vendor:
		return "vendor"
	case wholeChain:
		return "total"
	}
	return buyerName(int(p))
}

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
		return r, simulatorError(ctx, "policy", err)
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
func (m cycleModel[P]) bind(ctx context.Context, c *Case, policy P) error {
	r, err := m.run(ctx, policy, c.run.Horizon)
	if err != nil {
		return err
	}
	c.trace, c.alternatives = r.plan.Trace, func() []Alternative { return chainAlternatives(len(m.chain.Buyers)) }
	exact, got := r.exact, r.simulated
	batch := exact.Cycle * m.chain.Demand()
	c.confirm("policy.batch", batch, r.measures.Vendor.Throughput*got.Cycle)
	c.confirm("policy.cycle", exact.Cycle, got.Cycle)

	c.pair(Headline, "total.cost", exact.Cost(), got.Cost(), 0)
	scale := exact.Vendor.Cost()
	c.pair(Headline, "vendor.cost", scale, got.Vendor.Cost(), 0)
	c.pair(Detail, "vendor.cost.setup", exact.Vendor.SetupCost, got.Vendor.SetupCost, scale)
	c.pair(Detail, "vendor.cost.shipment", exact.Vendor.ShipmentCost, got.Vendor.ShipmentCost, scale)
	c.pair(Detail, "vendor.cost.holding", exact.Vendor.HoldingCost, got.Vendor.HoldingCost, scale)
	c.pair(Detail, "vendor.stock", exact.Vendor.Stock, got.Vendor.Stock, batch)
	for i, want := range exact.Buyers {
		name, have := buyerName(i), got.Buyers[i]
		c.pair(Headline, name+".cost", want.Cost(), have.Cost(), 0)
		c.pair(Detail, name+".cost.order", want.ShipmentCost, have.ShipmentCost, 0)
		c.pair(Detail, name+".cost.holding", want.HoldingCost, have.HoldingCost, 0)
		c.pair(Detail, name+".stock", want.Stock, have.Stock, 0)
		c.pair(Detail, name+".peak_stock", want.PeakStock, have.PeakStock, 0)
	}
	c.once(func() { c.addRarelyUsed(r, batch) })
	// A time many cycles away is that much coarser.
	latest := slices.MaxFunc(r.plan.Lots, func(a, b sim.Lots) int { return cmp.Compare(a.At, b.At) }).At
	c.offerEvents(batch * max(1, latest/exact.Cycle/100))
	return nil
}

// confirm holds a size or a time against the replay, whether or not it is one
// of the model's decisions.
func (c *Case) confirm(name string, exact, simulated float64) {
	if at := c.position(name); at >= 0 {
		c.Quantities[at].Simulated = known(simulated)
		return
	}
	c.pair(Detail, name, exact, simulated, 0)
}

func (c *Case) addRarelyUsed(r replayed, batch float64) {
	stockTime := func(name string, exact, got analytic.Party) {
		c.pair(OnRequest, name+".stock_time", exact.Stock*r.exact.Cycle, got.Stock*r.simulated.Cycle, batch*r.exact.Cycle)
	}
	stockTime("vendor", r.exact.Vendor, r.simulated.Vendor)
	c.measured("vendor.peak_stock", r.measures.Vendor.PeakStock, 0)
	c.measured("vendor.production_time", r.measures.ProductionTime, 0)
	for i, m := range r.measures.Buyers {
		name := buyerName(i)
		stockTime(name, r.exact.Buyers[i], r.simulated.Buyers[i])
		c.measured(name+".opening_stock", m.Opening, m.PeakStock)
		c.pair(OnRequest, name+".backlog", 0, m.Backlog, m.PeakStock)
		// Under steady demand, a share of the time is that share of the demand.
		c.pair(OnRequest, name+".fill_rate", 1, m.ReadyRate, 0)
		c.pair(OnRequest, name+".ready_rate", 1, m.ReadyRate, 0)
	}
}

// offerEvents lets claims name the cells of an event table. Shipments are
// numbered as they leave in a steady cycle, whichever batch made them.
func (c *Case) offerEvents(batch float64) {
	done := false
	c.onRequest = append(c.onRequest, func(ctx context.Context, name string) error {
		if done || !strings.HasPrefix(name, "shipment.") && !strings.HasPrefix(name, "production_end.") {
			return nil
		}
		done = true
		events, err := c.trace(ctx)
		shipments := 0
		for _, e := range events {
			switch {
			case e.Kind == sim.Arrival:
				shipments++
				c.addShipment("shipment."+strconv.Itoa(shipments), e, batch)
			case e.Kind == sim.ProductionEnd && e.Buyer == 0:
				c.measured("production_end.vendor.stock", e.VendorAfter, batch)
				fallthrough
			case e.Kind == sim.ProductionEnd:
				c.measured("production_end."+buyerName(e.Buyer)+".stock", e.BuyerAfter, batch)
			}
		}
		return simulatorError(ctx, "policy", err)
	})
}

func (c *Case) addShipment(name string, e sim.Event, batch float64) {
	c.measured(name+".time", e.Time, 0)
	c.measured(name+".buyer", float64(e.Buyer+1), 0)
	c.measured(name+".size", e.Units, 0)
	c.measured(name+".vendor_before", e.VendorBefore, batch)
	c.measured(name+".vendor_after", e.VendorAfter, batch)
	c.measured(name+".buyer_before", e.BuyerBefore, batch)
	c.measured(name+".buyer_after", e.BuyerAfter, batch)
}

// addCosts adds every party's cost under another policy, with a prefix.
func (c *Case) addCosts(prefix string, r replayed) {
	for _, p := range parties(len(r.exact.Buyers)) {
		c.pair(Detail, prefix+p.name()+".cost", p.cost(r.exact), p.cost(r.simulated), 0)
	}
}

// chainAlternatives lists the policies for a chain with steady demand. The
// first is the plainest, against which gains are counted.
func chainAlternatives(buyers int) (all []Alternative) {
	for name, m := range models {
		if m.steady == nil {
			continue
		}
		for _, a := range m.steady(buyers) {
			a.Settings = slices.Insert(a.Settings, 0, scenarios.Setting{Key: "model", Value: name})
			all = append(all, a)
		}
	}
	slices.SortFunc(all, func(a, b Alternative) int { return cmp.Compare(a.place, b.place) })
	return all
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

func deref[T int | float64](x *T) T {
	if x == nil {
		return 0
	}
	return *x
}
