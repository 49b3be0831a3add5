package geometric

import (
	"cmp"
	"math"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/analytic/internal/twophase"
	"example.com/stocktake.git/internal/numeric"
)

// Counts fixes the numbers of shipments. A solver chooses those that are nil.
type Counts struct {
	Early *int
	Late  []int
}

func (n Counts) check(c analytic.Chain) error {
	if err := c.Check(); err != nil {
		return err
	}
	early, late := 0, n.Late
	if n.Early != nil {
		early = *n.Early
	}
	if late == nil {
		late = equalCounts(len(c.Buyers), 1)
	}
	return checkCounts(c, early, late)
}

// Joint returns Hill's optimum for one buyer: the policy with the least total
// cost.
func Joint(c analytic.Chain, counts Counts) (Policy, error) {
	if err := cmp.Or(refuse.UnlessOneBuyer(c, "solve: joint"), counts.check(c)); err != nil {
		return Policy{}, err
	}
	vendor, buyer := c.Vendor, c.Buyers[0]
	fixed := vendor.SetupCost + buyer.OrderCost
	if counts.Early == nil || *counts.Early > 0 {
		fixed += vendor.ShipmentCost
	}
	if err := refuse.NoBestSize(fixed, vendor.HoldingCost+buyer.HoldingCost, "vendor.setup_cost", "vendor.holding_cost"); err != nil {
		return Policy{}, err
	}
	return solveOneBuyer(twophase.Family{Chain: c}, counts, func(early, late int) Policy {
		if early == 0 {
			return atBestBatch(c, Policy{0, []int{late}, 1, []float64{1}}, everyone)
		}
		// The holding cost is quadratic in the early share x.
		s, n, extra := shape(c, early), float64(late), buyer.HoldingCost-vendor.HoldingCost
		low, high := 1/(1+n*s.Reach), 1/(1+n*s.Opening)
		holding := func(x float64) float64 {
			return vendor.HoldingCost*x*s.Opening + extra*(x*x*s.Spread+(1-x)*(1-x)/n)/2
		}
		x := low
		if extra > 0 {
			x = numeric.Clamp((1/n-vendor.HoldingCost*s.Opening/extra)/(s.Spread+1/n), low, high)
		} else if holding(high) < holding(low) {
			x = high
		}
		return atBestBatch(c, Policy{early, []int{late}, 1, []float64{max(1-x, slack)}}, everyone)
	})
}

// Nash returns the equilibrium for one buyer when the vendor chooses the batch
// and the buyer its late total at the same time. Counts left out are those
// whose equilibrium costs the chain least.
func Nash(c analytic.Chain, counts Counts) (Policy, error) {
	if err := cmp.Or(refuse.UnlessOneBuyer(c, "solve: nash"), counts.check(c), checkBuyersChoose(c)); err != nil {
		return Policy{}, err
	}
	if counts.Early != nil && *counts.Early == 0 {
		return Policy{}, refuse.Input("policy.early", "the game needs at least 1 early round")
	}
	v := c.Vendor
	if err := refuse.NoBestSize(v.SetupCost+v.ShipmentCost, v.HoldingCost, "vendor.setup_cost", "vendor.holding_cost"); err != nil {
		return Policy{}, err
	}
	earlyHolding := func(early int) float64 { return c.Demand() / v.ProductionRate * shape(c, early).Spread }
	return solveOneBuyer(twophase.Family{Chain: c, MinEarly: 1, EarlyHolding: earlyHolding}, counts, func(early, late int) Policy {
		spread, n, demand := shape(c, early).Spread, float64(late), c.Demand()
		share := n * spread / (1 + n*spread) // the buyer's best M/Q
		slope := (earlyHolding(early) + share*share*(spread+1/n)) / 2
		batch := math.Sqrt((v.SetupCost + float64(early)*v.ShipmentCost) * demand / (v.HoldingCost * slope))
		return Policy{early, []int{late}, batch, []float64{share * batch}}
	})
}

func shape(c analytic.Chain, early int) twophase.Shape {
	r := newRounds(c, early)
	return twophase.Shape{Opening: r.opening / r.total, Spread: r.spread(), Reach: 1 / (r.load * r.total)}
}

func solveOneBuyer(family twophase.Family, counts Counts, size func(early, late int) Policy) (Policy, error) {
	c := family.Chain
	family.MinLate = 1
	family.Shape = func(early int) twophase.Shape { return shape(c, early) }
	family.Cost = func(early, late int) float64 { return lay(c, size(early, late)).outcome().Cost() }
	var givenLate *int
	if counts.Late != nil {
		givenLate = &counts.Late[0]
	}
	early, late, err := family.Best(counts.Early, givenLate)
	if err != nil {
		return Policy{}, err
	}
	return size(early, late), nil
}

// payers selects whose costs a batch is chosen for.
type payers func(analytic.Outcome) []analytic.Party

func everyone(o analytic.Outcome) []analytic.Party   { return append(o.Buyers, o.Vendor) }
func vendorOnly(o analytic.Outcome) []analytic.Party { return []analytic.Party{o.Vendor} }

// atBestBatch scales a policy, in place, to the batch that is best for the
// payers: fixed costs fall with the scale as holding costs rise.
func atBestBatch(c analytic.Chain, p Policy, who payers) Policy {
	var fixed, holding float64
	for _, party := range who(lay(c, p).outcome()) {
		fixed += party.SetupCost + party.ShipmentCost
		holding += party.HoldingCost
	}
	scale := math.Sqrt(fixed / holding)
	p.Batch *= scale
	for i := range p.LateTotals {
		p.LateTotals[i] *= scale
	}
	return p
}
