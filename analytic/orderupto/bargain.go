package orderupto

import (
	"cmp"
	"math"

	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// Game is the bargaining over whose cycle is used (section 5). The parties
// take turns to offer a side payment, each one step more than the last, until
// one is offered at least half of what the other's cycle would cost it.
type Game struct {
	// Each party's cost at its own best cycle, and at the other's.
	BuyerOwn, BuyerOther, VendorOwn, VendorOther float64
	// VendorCycleInfeasible is case 2: at the vendor's cycle the buyer would
	// miss its service target, so it accepts no offer.
	VendorCycleInfeasible bool
	VendorLeads           bool
	// CompleteInformation skips the offers that both know would be refused.
	CompleteInformation bool
	Step                float64 // the least unit of money
}

// NewGame computes a game's costs from the parties. It returns their own best
// review intervals too.
func NewGame(buyer, vendor Party) (g Game, buyerReview, vendorReview float64, err error) {
	buyerReview, buyerErr := Optimum(buyer)
	vendorReview, vendorErr := Optimum(vendor)
	if err := cmp.Or(buyerErr, vendorErr); err != nil {
		return Game{}, 0, 0, err
	}
	cost := func(p Party, review float64) float64 { return p.Approximate(p.planAt(review)).Cost() }
	return Game{
		BuyerOwn: cost(buyer, buyerReview), BuyerOther: cost(buyer, vendorReview),
		VendorOwn: cost(vendor, vendorReview), VendorOther: cost(vendor, buyerReview),
		VendorCycleInfeasible: buyer.unconstrained(vendorReview) < buyer.target, Step: 1,
	}, buyerReview, vendorReview, nil
}

// Offer is one move of the game.
type Offer struct {
	ByVendor bool
	Payment  float64
}

// Settlement is the offer that is accepted. Whoever made it has its cycle used.
type Settlement struct {
	Offer
	BuyerCost, VendorCost float64 // with the payment
	Rounds                float64 // offers made, the accepted one included
}

// Settle returns the game's equilibrium, without playing it out.
func (g Game) Settle() (Settlement, error) {
	buyerLoss, vendorLoss := g.BuyerOther-g.BuyerOwn, g.VendorOther-g.VendorOwn
	switch {
	case !numeric.Positive(g.Step):
		return Settlement{}, refuse.Input("policy.offer_step", "must be positive")
	case !numeric.Finite(buyerLoss) || buyerLoss < -1e-9*math.Abs(g.BuyerOwn):
		return Settlement{}, refuse.Input("policy.buyer_other_cost", "may not be below the buyer's cost at its own best cycle")
	case !numeric.Finite(vendorLoss) || vendorLoss < -1e-9*math.Abs(g.VendorOwn):
		return Settlement{}, refuse.Input("policy.vendor_other_cost", "may not be below the vendor's cost at its own best cycle")
	case max(buyerLoss, vendorLoss) > 1e15*g.Step:
		return Settlement{}, refuse.Input("policy.offer_step", "is too small: the game would take over 1e15 rounds")
	}
	// The leader makes the odd offers.
	firstAccepted := func(loss float64, byVendor bool) float64 {
		round := max(1, math.Ceil(numeric.SnapToWhole(loss/2/g.Step)))
		if g.offer(round).ByVendor != byVendor {
			round++
		}
		return round
	}
	round := firstAccepted(vendorLoss, false)
	if !g.VendorCycleInfeasible {
		round = min(round, firstAccepted(buyerLoss, true))
	}
	s := Settlement{Offer: g.offer(round), Rounds: round}
	s.BuyerCost, s.VendorCost = g.BuyerOwn+s.Payment, g.VendorOther-s.Payment
	if s.ByVendor {
		s.BuyerCost, s.VendorCost = g.BuyerOther-s.Payment, g.VendorOwn+s.Payment
	}
	if g.CompleteInformation {
		s.Rounds = 1
	}
	return s, nil
}

func (g Game) offer(round float64) Offer {
	return Offer{ByVendor: (math.Mod(round, 2) == 1) == g.VendorLeads, Payment: round * g.Step}
}
