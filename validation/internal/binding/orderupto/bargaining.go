package orderupto

// The game of Kim and Jeong (2011) is settled by formula, and then played offer by offer as a check. The parties take
// turns to offer a payment for the use of their own cycle, each a step above the last. An offer is accepted once it
// covers half of what the other party loses by that cycle.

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

// maxPlayed is the most offers that are played out. A longer game is settled by formula alone.
const maxPlayed = 10_000_000

// playedGame plays the bargaining game offer by offer, as a check on its solution.
type playedGame struct {
	formulas.Game
	settlement formulas.Settlement
}

// settle solves a game under a scenario's rules.
func settle(game formulas.Game, rules scenarios.Bargaining) (*playedGame, error) {
	game.VendorLeads = rules.VendorLeads
	game.CompleteInformation = rules.CompleteInformation
	game.Step = rules.OfferStep
	settlement, err := game.Settle()
	if err != nil {
		return nil, err
	}
	return &playedGame{Game: game, settlement: settlement}, nil
}

// accepts reports whether the other party takes an offer. One that falls short only by rounding is enough.
func (g *playedGame) accepts(offer formulas.Offer) bool {
	loss := g.VendorOther - g.VendorOwn
	if offer.ByVendor {
		if g.VendorCycleInfeasible {
			return false
		}
		loss = g.BuyerOther - g.BuyerOwn
	}
	return 2*offer.Payment >= loss*(1-numeric.SnapTolerance)
}

// offers yields each offer in turn. The last is the one accepted.
func (g *playedGame) offers() iter.Seq[formulas.Offer] {
	return func(yield func(formulas.Offer) bool) {
		byVendor := g.VendorLeads
		for round := 1.0; ; round++ {
			offer := formulas.Offer{ByVendor: byVendor, Payment: round * g.Step}
			byVendor = !byVendor
			accepted := g.accepts(offer)
			// Players who know each other's costs make no offer that would be refused.
			if !accepted && g.CompleteInformation {
				continue
			}
			wantsMore := yield(offer)
			if accepted || !wantsMore {
				return
			}
		}
	}
}

// play returns the settlement that the offers lead to.
func (g *playedGame) play() (s formulas.Settlement) {
	for offer := range g.offers() {
		s.Offer = offer
		s.Rounds++
	}
	if s.ByVendor {
		s.BuyerCost = g.BuyerOther - s.Payment
		s.VendorCost = g.VendorOwn + s.Payment
	} else {
		s.BuyerCost = g.BuyerOwn + s.Payment
		s.VendorCost = g.VendorOther - s.Payment
	}
	return s
}

func listOffers(c *quantity.Case, g *playedGame) (offers []quantity.Offer, err error) {
	switch {
	case g.CompleteInformation:
		return []quantity.Offer{quantity.Offer(g.settlement.Offer)}, nil
	case g.settlement.Rounds > sim.MaxTraceEvents:
		const format = "the game takes %.0f offers, and a trace may have %d; take a larger step"
		return nil, c.Scenario.Blame("policy.offer_step", fmt.Sprintf(format, g.settlement.Rounds, sim.MaxTraceEvents))
	}
	for offer := range g.offers() {
		offers = append(offers, quantity.Offer(offer))
	}
	return offers, nil
}

// addBargain adds a settlement, with each party's cost under the name given.
func addBargain(c *quantity.Case, g *playedGame, buyerCost, vendorCost string) {
	c.Hooks.Offers = func() ([]quantity.Offer, error) { return listOffers(c, g) }
	s := g.settlement
	isTooLong := s.Payment > maxPlayed*g.Step
	var played formulas.Settlement
	if !isTooLong {
		played = g.play()
	}
	add := func(role quantity.Role, name string, exact, simulated float64) {
		c.Add(quantity.Quantity{
			Name:      name,
			Role:      role,
			Exact:     quantity.Known(exact),
			Simulated: quantity.KnownIf(!isTooLong, simulated),
		})
	}
	add(quantity.Headline, buyerCost, s.BuyerCost, played.BuyerCost)
	add(quantity.Headline, vendorCost, s.VendorCost, played.VendorCost)
	add(quantity.Headline, "bargain.payment", s.Payment, played.Payment)
	add(quantity.Headline, "bargain.vendor_cycle", numeric.Indicator(s.ByVendor), numeric.Indicator(played.ByVendor))
	add(quantity.Detail, "bargain.rounds", s.Rounds, played.Rounds)
	if s.ByVendor {
		c.Note("The vendor's cycle is used, and the vendor pays the buyer %.10g per unit time.", s.Payment)
	} else {
		c.Note("The buyer's cycle is used, and the buyer pays the vendor %.10g per unit time.", s.Payment)
	}
}

// BindBargaining is the [quantity.Binder] of the model bargaining.
func BindBargaining(_ context.Context, c *quantity.Case) error {
	b := c.Scenario.Policy.Bargaining
	game, err := settle(formulas.Game{
		BuyerOwn:              b.BuyerOwnCost,
		BuyerOther:            b.BuyerOtherCost,
		VendorOwn:             b.VendorOwnCost,
		VendorOther:           b.VendorOtherCost,
		VendorCycleInfeasible: b.VendorCycleInfeasible,
	}, b)
	if err != nil {
		return err
	}
	c.AddExact(quantity.Headline, "total.cost", game.settlement.BuyerCost+game.settlement.VendorCost)
	addBargain(c, game, "buyer.1.cost", "vendor.cost")
	return nil
}
