package binding

import (
	"context"
	"fmt"
	"iter"

	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
)

func init() { define("bargaining", model{bind: bindBargaining}) }

// A longer game is settled by formula alone.
const maxPlayed = 10_000_000

// playedGame plays the bargaining game offer by offer, as a check on its solution.
type playedGame struct {
	orderupto.Game
	settlement orderupto.Settlement
}

func withRules(g orderupto.Game, b scenarios.Bargaining) orderupto.Game {
	g.VendorLeads, g.CompleteInformation, g.Step = b.VendorLeads, b.CompleteInformation, b.OfferStep
	return g
}

// offers yields each offer in turn. The last is the one accepted.
func (g *playedGame) offers() iter.Seq[orderupto.Offer] {
	return func(yield func(orderupto.Offer) bool) {
		byVendor := g.VendorLeads
		for round := 1.0; ; round++ {
			offer := orderupto.Offer{ByVendor: byVendor, Payment: round * g.Step}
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

func (c *Case) listOffers(g *playedGame) (offers []Offer, err error) {
	switch {
	case g.CompleteInformation:
		return []Offer{Offer(g.settlement.Offer)}, nil
	case g.settlement.Rounds > sim.MaxTraceEvents:
		return nil, c.Scenario.Blame("policy.offer_step", fmt.Sprintf("the game takes %.0f offers, and a trace may have %d; take a larger step", g.settlement.Rounds, sim.MaxTraceEvents))
	}
	for offer := range g.offers() {
		offers = append(offers, Offer(offer))
	}
	return offers, nil
}

// addBargain adds a settlement, with each party's cost under the prefix.
func (c *Case) addBargain(g *playedGame, buyerCost, vendorCost string) {
	c.offers = func() ([]Offer, error) { return c.listOffers(g) }
	s, first := g.settlement, len(c.Quantities)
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
	if s.Payment > maxPlayed*g.Step {
		return
	}
	var last orderupto.Offer
	rounds := 0.0
	for last = range g.offers() {
		rounds++
	}
	buyer, vendor := g.BuyerOwn+last.Payment, g.VendorOther-last.Payment
	if last.ByVendor {
		buyer, vendor = g.BuyerOther-last.Payment, g.VendorOwn+last.Payment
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
	c.addBargain(&playedGame{game, settlement}, "buyer.1.cost", "vendor.cost")
	return nil
}
