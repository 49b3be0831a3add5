// Package chains binds the papers' models of steady demand: one vendor and its buyers, in a
// cycle that repeats. Each policy is priced by its paper's formulas, and replayed lot by lot.
package chains

import (
	"context"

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
	onlyBuyer  party = 0 // in a model that has one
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
		Vendor: analytic.Vendor{
			ProductionRate: v.ProductionRate,
			SetupCost:      v.SetupCost,
			ShipmentCost:   v.ShipmentCost,
			HoldingCost:    v.HoldingCost,
		},
		Buyers: make([]analytic.Buyer, len(s.Buyers)),
	}
	for i := range s.Buyers {
		b := &s.Buyers[i]
		chain.Buyers[i] = analytic.Buyer{Demand: b.Demand, OrderCost: b.OrderCost, HoldingCost: b.HoldingCost}
	}
	return chain
}

// run prices a policy by the formulas, and replays it for one cycle or for as many as cover the horizon.
func (m cycleModel[P]) run(ctx context.Context, policy P, horizon float64) (r replayed, err error) {
	r.exact, err = m.evaluate(m.chain, policy)
	if err != nil {
		return r, err
	}
	r.plan = sim.Plan{ProductionRate: m.chain.Vendor.ProductionRate, Buyers: make([]sim.Buyer, len(m.chain.Buyers))}
	for i, b := range m.chain.Buyers {
		r.plan.Buyers[i].Demand = b.Demand
	}
	if err := m.fill(m.chain, policy, &r.plan); err != nil {
		return r, err
	}
	r.measures, err = r.plan.Replay(ctx, horizon)
	if err != nil {
		return r, quantity.SimulatorError(ctx, "policy", err)
	}
	r.simulated = price(m.chain, r.measures)
	return r, nil
}

// price multiplies what was measured by the chain's rates.
func price(chain analytic.Chain, m sim.Measures) analytic.Outcome {
	one := func(p sim.PartyMeasures, shipmentCost, holdingCost float64) analytic.Party {
		return analytic.Party{
			Stock:        p.Stock,
			PeakStock:    p.PeakStock,
			ShipmentCost: shipmentCost * p.Shipments,
			HoldingCost:  holdingCost * p.Stock,
		}
	}
	o := analytic.Outcome{
		Cycle:  m.Cycle,
		Vendor: one(m.Vendor, chain.Vendor.ShipmentCost, chain.Vendor.HoldingCost),
		Buyers: make([]analytic.Party, len(chain.Buyers)),
	}
	o.Vendor.SetupCost = chain.Vendor.SetupCost * m.Setups
	for i, b := range chain.Buyers {
		o.Buyers[i] = one(m.Buyers[i], b.OrderCost, b.HoldingCost)
	}
	return o
}

// Who pays for the shipments, in the words of [quantity.Case.Payer].
const (
	vendorPaysAll = "the vendor pays for every shipment"
	buyersPayAll  = "a buyer pays for each of its shipments"
	bothPay       = "the vendor pays for the early shipments and a buyer for its late ones"
)

// payer words who pays for the shipments of a policy that may have early ones and late ones.
func payer(hasEarly, hasLate bool) string {
	switch {
	case hasEarly && hasLate:
		return bothPay
	case hasEarly:
		return vendorPaysAll
	}
	return buyersPayAll
}

// noteUnusedShipmentCost is for a policy under which the vendor pays for no shipment.
func noteUnusedShipmentCost(c *quantity.Case) {
	if c.Scenario.Vendor.ShipmentCost > 0 {
		c.Note("vendor.shipment_cost is not used: here the buyers pay for every shipment.")
	}
}

// agreedCounts is the note on a game whose counts were not all given.
const agreedCounts = "The counts that were left out are taken as agreed before the game: " +
	"those whose equilibrium costs the chain least."

func asFloats(counts []int) []float64 {
	xs := make([]float64, len(counts))
	for i, n := range counts {
		xs[i] = float64(n)
	}
	return xs
}
