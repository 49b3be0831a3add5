package consignment

import (
	"math"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/analytic/internal/twophase"
	"example.com/stocktake.git/internal/numeric"
)

// Counts fixes the numbers of lots. A solver chooses those that are nil.
type Counts struct{ Early, Late *int }

// Joint returns the policy with the least total cost (Theorems 1 and 2).
func Joint(c analytic.Chain, counts Counts) (Policy, error) {
	if err := checkJoint(c, counts); err != nil {
		return Policy{}, err
	}
	return solve(family(c), counts, func(t terms) Policy { return t.bestAt(t.bestRatio()) })
}

// EqualSize returns the cheapest policy whose lots all have one size
// (Corollary 1).
func EqualSize(c analytic.Chain, counts Counts) (Policy, error) {
	if err := checkJoint(c, counts); err != nil {
		return Policy{}, err
	}
	f := family(c)
	f.EqualLots = true
	return solve(f, counts, func(t terms) Policy { return t.bestAt(1) })
}

func checkJoint(c analytic.Chain, counts Counts) error {
	if err := checkCounts(c, counts.Early, counts.Late); err != nil {
		return err
	}
	fixed := c.Vendor.SetupCost
	if counts.Early != nil && counts.Late != nil {
		fixed = newTerms(c, *counts.Early, *counts.Late).fixedCost()
	} else if fixed == 0 {
		fixed = max(c.Vendor.ShipmentCost, c.Buyers[0].OrderCost)
	}
	return refuse.NoBestSize(fixed, c.Vendor.HoldingCost+c.Buyers[0].HoldingCost, "vendor.setup_cost", "vendor.holding_cost")
}

func family(c analytic.Chain) twophase.Family {
	load := c.Buyers[0].Demand / c.Vendor.ProductionRate
	return twophase.Family{Chain: c, Shape: func(early int) twophase.Shape {
		lot := 1 / float64(early)
		return twophase.Shape{Opening: load * lot, Spread: 1 - load + load*lot, Reach: lot + 1/load - 1}
	}}
}

// solve sizes the lots by a rule, at the counts that make the total least.
func solve(f twophase.Family, counts Counts, size func(terms) Policy) (Policy, error) {
	f.Cost = func(early, late int) float64 {
		t := newTerms(f.Chain, early, late)
		return t.cost(size(t))
	}
	early, late, err := f.Best(counts.Early, counts.Late)
	if err != nil {
		return Policy{}, err
	}
	return size(newTerms(f.Chain, early, late)), nil
}

func (t terms) fixedCost() float64 {
	return t.vendor.SetupCost + t.k*t.vendor.ShipmentCost + t.n*t.buyer.OrderCost
}

// holding is H(α) of Eq. 14.
func (t terms) holding(alpha float64) float64 {
	return (t.c0+t.b0*alpha+t.a0*alpha*alpha)*t.vendor.HoldingCost + (t.c1+t.a1*alpha*alpha)*t.buyer.HoldingCost
}

// bestAt is Theorem 1: the best size for a given ratio α of late to early.
func (t terms) bestAt(alpha float64) Policy {
	return t.policy(math.Sqrt(2*t.vendor.ProductionRate*t.fixedCost()/t.holding(alpha)), alpha)
}

// bestRatio is Theorem 2.
func (t terms) bestRatio() float64 {
	if t.early == 0 || t.late == 0 {
		return 1
	}
	h0, h1, low := t.vendor.HoldingCost, t.buyer.HoldingCost, 1/t.lambda
	if curvature := t.k*t.lambda*(h1-h0) - t.n*h0; curvature > 0 {
		return numeric.Clamp(t.k*(t.g*(h1-h0)+h0)/curvature, low, t.g) // Lemma 1
	}
	phi := func(alpha float64) float64 { return t.holding(alpha) / ((t.k + t.n*alpha) * (t.k + t.n*alpha)) }
	if phi(low) <= phi(t.g) {
		return low
	}
	return t.g
}
