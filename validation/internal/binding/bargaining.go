package binding

import (
	"context"
	"fmt"
	"iter"

	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
)

// A longer game is settled by formula alone.
const maxPlayed = 10_000_000

// haggle plays the bargaining game offer by offer, as a check on its solution.
type haggle struct {
	orderupto.Game
	settlement orderupto.Settlement
}

func withRules(g orderupto.Game, b scenarios.Bargaining) orderupto.Game {
	g.VendorLeads, g.CompleteInformation, g.Step = b.VendorLeads, b.CompleteInformation, b.OfferStep
	return g
}

// offers yields each offer in turn. The last is the one accepted.
func (h *haggle) offers() iter.Seq[orderupto.Offer] {
	return func(yield func(orderupto.Offer) bool) {
		byVendor := h.VendorLeads
		for round := 1.0; ; round++ {
			offer := orderupto.Offer{ByVendor: byVendor, Payment: round * h.Step}
			loss, open := h.VendorOther-h.VendorOwn, true
			if byVendor {
				loss, open = h.BuyerOther-h.BuyerOwn, !h.VendorCycleInfeasible
			}
			accepted := open && 2*offer.Payment >= loss*(1-1e-13)
			// Players who know each other's costs make no offer that would be refused.
			if (accepted || !h.CompleteInformation) && !yield(offer) || accepted {
				return
			}
			byVendor = !byVendor
		}
	}
}

// Offers returns the moves of the case's bargaining game, if it has one.
func (c *Case) Offers() ([]orderupto.Offer, error) {
	switch {
	case c.game == nil:
		return nil, nil
	case c.game.CompleteInformation:
		return []orderupto.Offer{c.game.settlement.Offer}, nil
	case c.game.settlement.Rounds > sim.MaxTraceEvents:
		return nil, c.Scenario.Blame("policy.offer_step", fmt.Sprintf("the game takes %.0f offers, and a trace may have %d; take a larger step", c.game.settlement.Rounds, sim.MaxTraceEvents))
	}
	var offers []orderupto.Offer
	for offer := range c.game.offers() {
		offers = append(offers, offer)
	}
	return offers, nil
}

// addBargain adds a settlement, with each party's cost under the prefix.
func (c *Case) addBargain(h *haggle, buyerCost, vendorCost string) {
	c.game = h
	s, first := h.settlement, len(c.Quantities)
	c.exact(Headline, buyerCost, s.BuyerCost)
	c.exact(Headline, vendorCost, s.VendorCost)
	c.exact(Headline, "bargain.payment", s.Payment)
	c.exact(Headline, "bargain.vendor_cycle", indicator(s.ByVendor))
	c.exact(Detail, "bargain.rounds", s.Rounds)
	if s.ByVendor {
		c.note("The vendor's cycle is used, and the vendor pays the buyer %.10g per unit time.", s.Payment)
	} else {
		c.note("The buyer's cycle is used, and the buyer pays the vendor %.10g per unit time.", s.Payment)
	}
	if s.Payment > maxPlayed*h.Step {
		return
	}
	var last orderupto.Offer
	rounds := 0.0
	for last = range h.offers() {
		rounds++
	}
	buyer, vendor := h.BuyerOwn+last.Payment, h.VendorOther-last.Payment
	if last.ByVendor {
		buyer, vendor = h.BuyerOther-last.Payment, h.VendorOwn+last.Payment
	}
	for i, played := range []float64{buyer, vendor, last.Payment, indicator(last.ByVendor), rounds} {
		c.Quantities[first+i].Simulated = known(played)
	}
}

func bindBargaining(_ context.Context, c *Case) error {
	b := c.Scenario.Policy.Bargaining
	game := withRules(orderupto.Game{
		BuyerOwn: b.BuyerOwnCost, BuyerOther: b.BuyerOtherCost, VendorOwn: b.VendorOwnCost, VendorOther: b.VendorOtherCost,
		VendorCycleInfeasible: b.VendorCycleInfeasible,
	}, b)
	settlement, err := game.Settle()
	if err != nil {
		return err
	}
	c.exact(Headline, "total.cost", settlement.BuyerCost+settlement.VendorCost)
	c.addBargain(&haggle{game, settlement}, "buyer.1.cost", "vendor.cost")
	return nil
}
