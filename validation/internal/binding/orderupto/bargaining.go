package orderupto

import (
	"context"
	"fmt"
	"iter"

	formulas "example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

// A longer game is settled by formula alone.
const maxPlayed = 10_000_000

// playedGame plays the bargaining game offer by offer, as a check on its solution.
type playedGame struct {
	formulas.Game
	settlement formulas.Settlement
}

func withRules(g formulas.Game, b scenarios.Bargaining) formulas.Game {
	g.VendorLeads, g.CompleteInformation, g.Step = b.VendorLeads, b.CompleteInformation, b.OfferStep
	return g
}

// offers yields each offer in turn. The last is the one accepted.
func (g *playedGame) offers() iter.Seq[formulas.Offer] {
	return func(yield func(formulas.Offer) bool) {
		byVendor := g.VendorLeads
		for round := 1.0; ; round++ {
			offer := formulas.Offer{ByVendor: byVendor, Payment: round * g.Step}
			loss, open := g.VendorOther-g.VendorOwn, true
			if byVendor {
				loss, open = g.BuyerOther-g.BuyerOwn, !g.VendorCycleInfeasible
			}
			accepted := open && 2*offer.Payment >= loss*(1-1e-13)
			// Players who know each other's costs make no offer that would be refused.
			if (accepted || !g.CompleteInformation) && !yield(offer) || accepted {
				return
			}
			byVendor = !byVendor
		}
	}
}

func listOffers(c *quantity.Case, g *playedGame) (offers []quantity.Offer, err error) {
	switch {
	case g.CompleteInformation:
		return []quantity.Offer{quantity.Offer(g.settlement.Offer)}, nil
	case g.settlement.Rounds > sim.MaxTraceEvents:
		return nil, c.Scenario.Blame("policy.offer_step", fmt.Sprintf("the game takes %.0f offers, and a trace may have %d; take a larger step", g.settlement.Rounds, sim.MaxTraceEvents))
	}
	for offer := range g.offers() {
		offers = append(offers, quantity.Offer(offer))
	}
	return offers, nil
}

// addBargain adds a settlement, with each party's cost under the prefix.
func addBargain(c *quantity.Case, g *playedGame, buyerCost, vendorCost string) {
	c.Hooks.Offers = func() ([]quantity.Offer, error) { return listOffers(c, g) }
	s, first := g.settlement, len(c.Quantities)
	c.AddExact(quantity.Headline, buyerCost, s.BuyerCost)
	c.AddExact(quantity.Headline, vendorCost, s.VendorCost)
	c.AddExact(quantity.Headline, "bargain.payment", s.Payment)
	c.AddExact(quantity.Headline, "bargain.vendor_cycle", numeric.Indicator(s.ByVendor))
	c.AddExact(quantity.Detail, "bargain.rounds", s.Rounds)
	if s.ByVendor {
		c.Note("The vendor's cycle is used, and the vendor pays the buyer %.10g per unit time.", s.Payment)
	} else {
		c.Note("The buyer's cycle is used, and the buyer pays the vendor %.10g per unit time.", s.Payment)
	}
	if s.Payment > maxPlayed*g.Step {
		return
	}
	var last formulas.Offer
	rounds := 0.0
	for last = range g.offers() {
		rounds++
	}
	buyer, vendor := g.BuyerOwn+last.Payment, g.VendorOther-last.Payment
	if last.ByVendor {
		buyer, vendor = g.BuyerOther-last.Payment, g.VendorOwn+last.Payment
	}
	for i, played := range []float64{buyer, vendor, last.Payment, numeric.Indicator(last.ByVendor), rounds} {
		c.Quantities[first+i].Simulated = quantity.Known(played)
	}
}

// BindBargaining is the [quantity.Binder] of the model bargaining.
func BindBargaining(_ context.Context, c *quantity.Case) error {
	b := c.Scenario.Policy.Bargaining
	game := withRules(formulas.Game{
		BuyerOwn: b.BuyerOwnCost, BuyerOther: b.BuyerOtherCost, VendorOwn: b.VendorOwnCost, VendorOther: b.VendorOtherCost,
		VendorCycleInfeasible: b.VendorCycleInfeasible,
	}, b)
	settlement, err := game.Settle()
	if err != nil {
		return err
	}
	c.AddExact(quantity.Headline, "total.cost", settlement.BuyerCost+settlement.VendorCost)
	addBargain(c, &playedGame{game, settlement}, "buyer.1.cost", "vendor.cost")
	return nil
}
