// Package twophase searches for the best counts of a one-buyer policy that
// sends a share x of each batch in early lots, each as it is finished, and the
// rest in equal late lots, each as the buyer runs out. The consignment policy
// and Hill's policy are both of this kind.
package twophase

import (
	"math"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// Shape describes the early lots, per unit sent in them. No field may grow
// with the number of lots.
type Shape struct {
	Opening float64 // the buyer's opening stock, and so the least late lot
	Spread  float64 // the buyer's average stock is Spread·x²/2 per unit of batch
	Reach   float64 // the largest late lot that the line can finish in time
}

// Family is a class of policies on a chain.
type Family struct {
	Chain analytic.Chain
	Shape func(early int) Shape
	// EqualLots fixes x at early/(early+late).
	EqualLots bool
	// EarlyHolding, if set, makes this the game in which the buyer chooses x and the
	// vendor the batch. The vendor's average stock of early lots is
	// EarlyHolding·x²/2 per unit of batch. It may not grow with their number.
	EarlyHolding func(early int) float64
	// Cost is the total cost of the family's policy with these counts.
	Cost func(early, late int) float64
	// The least numbers of lots, 0 or 1.
	MinEarly, MinLate int
}

// box is a rectangle of counts.
type box struct{ earlyLow, earlyHigh, lateLow, lateHigh int }

const (
	// Far enough past analytic.MaxCount to show whether the best lies beyond it.
	unbounded = 1 << 28
	maxBoxes  = 3_000_000
	// Costs this close are tied, and the counts found first stand.
	tie = 1e-13
)

// Best returns the counts with the least Cost, keeping those that are given.
// It is a branch and bound over all counts, so it proves that none is better.
func (f Family) Best(early, late *int) (bestEarly, bestLate int, err error) {
	if early != nil && late != nil {
		return *early, *late, nil
	}
	if early == nil && f.Chain.Vendor.ShipmentCost == 0 {
		return 0, 0, refuse.FreeShipments("vendor.shipment_cost", "policy.early")
	}
	if late == nil && f.Chain.Buyers[0].OrderCost == 0 {
		return 0, 0, refuse.FreeShipments("buyer.1.order_cost", "policy.late")
	}
	s := search{Family: f, best: math.Inf(1)}
	// Policies with no early or no late lots follow rules of their own.
	for _, b := range []box{{0, 0, 1, unbounded}, {1, unbounded, 0, 0}, {1, unbounded, 1, unbounded}} {
		if pin(&b.earlyLow, &b.earlyHigh, early) && pin(&b.lateLow, &b.lateHigh, late) &&
			b.earlyHigh >= f.MinEarly && b.lateHigh >= f.MinLate {
			s.seed(b)
			s.boxes = append(s.boxes, b)
		}
	}
	for _, b := range s.boxes {
		s.explore(b, f.bound(b))
	}
	switch {
	case early == nil && s.early > analytic.MaxCount:
		return 0, 0, refuse.TooMany("policy.early")
	case late == nil && s.late > analytic.MaxCount:
		return 0, 0, refuse.TooMany("policy.late")
	case s.visited > maxBoxes:
		key := "policy.early"
		if early != nil {
			key = "policy.late"
		}
		return 0, 0, refuse.Input(key, "the search reached its limit of work before it could show which counts are best; give them (the best so far are %d early and %d late)", s.early, s.late)
	}
	return s.early, s.late, nil
}

// pin narrows a range to a given count, and reports whether it held that count.
func pin(low, high, given *int) bool {
	if given == nil {
		return true
	}
	held := *low <= *given && *given <= *high
	*low, *high = *given, *given
	return held
}

type search struct {
	Family
	boxes       []box
	best        float64
	early, late int
	visited     int
}

func (s *search) try(early, late int) {
	if cost := s.Cost(early, late); cost < s.best*(1-tie) {
		s.best, s.early, s.late = cost, early, late
	}
}

// seed tries a coarse grid, so that the bound has something to prune with.
func (s *search) seed(b box) {
	for early := b.earlyLow; early <= b.earlyHigh; early = 4*early + 1 {
		for late := b.lateLow; late <= b.lateHigh; late = 4*late + 1 {
			if s.bound(box{early, early, late, b.lateHigh}) >= s.best {
				break
			}
			s.try(early, late)
		}
	}
}

func (s *search) explore(b box, bound float64) {
	if s.visited++; bound >= s.best*(1-tie) || s.visited > maxBoxes {
		return
	}
	if b.earlyLow == b.earlyHigh && b.lateLow == b.lateHigh {
		s.try(b.earlyLow, b.lateLow)
		return
	}
	// Split the side on which the box is loosest.
	first, second := b, b
	narrowEarly, narrowLate := b, b
	middleEarly, middleLate := middle(b.earlyLow, b.earlyHigh), middle(b.lateLow, b.lateHigh)
	narrowEarly.earlyLow, narrowEarly.earlyHigh = middleEarly, middleEarly
	narrowLate.lateLow, narrowLate.lateHigh = middleLate, middleLate
	if b.lateLow == b.lateHigh || (b.earlyLow < b.earlyHigh && s.bound(narrowEarly) > s.bound(narrowLate)) {
		first.earlyHigh, second.earlyLow = middleEarly, middleEarly+1
	} else {
		first.lateHigh, second.lateLow = middleLate, middleLate+1
	}
	firstBound, secondBound := s.bound(first), s.bound(second)
	if secondBound < firstBound {
		first, second, firstBound, secondBound = second, first, secondBound, firstBound
	}
	s.explore(first, firstBound)
	s.explore(second, secondBound)
}

func middle(low, high int) int { return min(low+(high-low)/2, 2*low) }

// bound is a cost that no policy in the box can beat. It takes the fewest
// shipments for the fixed cost, and for the holding cost whichever end of each
// range is kinder.
func (f Family) bound(b box) float64 {
	vendor, buyer := f.Chain.Vendor, f.Chain.Buyers[0]
	fixed := vendor.SetupCost + float64(b.earlyLow)*vendor.ShipmentCost + float64(b.lateLow)*buyer.OrderCost
	holding := f.leastHolding(b)
	// The chain never holds less than half of what piles up during production.
	floor := min(vendor.HoldingCost, buyer.HoldingCost) * (1 - buyer.Demand/vendor.ProductionRate) / 2
	holding = max(holding, floor)
	batch := math.Sqrt(fixed * buyer.Demand / holding)
	if f.EarlyHolding != nil {
		low, high := f.gameBatches(b)
		batch = numeric.Clamp(batch, low, high)
	}
	return fixed*buyer.Demand/batch + holding*batch
}

// gameBatches bounds the vendor's choice in a box. Without it, an equilibrium
// far above the joint optimum would leave too many counts to try.
func (f Family) gameBatches(b box) (low, high float64) {
	v := f.Chain.Vendor
	batch := func(paid, early, late int) float64 {
		spread := f.Shape(early).Spread
		slope := f.EarlyHolding(early) + spread*(1-buyersShare(late, spread))
		return math.Sqrt(2 * (v.SetupCost + float64(paid)*v.ShipmentCost) * f.Chain.Buyers[0].Demand / (v.HoldingCost * slope))
	}
	return batch(b.earlyLow, b.earlyLow, b.lateHigh), batch(b.earlyHigh, b.earlyHigh, b.lateLow)
}

// buyersShare is the x that makes the buyer's own stock least.
func buyersShare(late int, spread float64) float64 { return 1 / (1 + float64(late)*spread) }

// leastHolding bounds the holding cost per unit of batch, which is
// h₀·(x·Opening + (1−D/P)/2) + (h₁−h₀)·(x²·Spread + (1−x)²/late)/2.
func (f Family) leastHolding(b box) float64 {
	h0, load := f.Chain.Vendor.HoldingCost, f.Chain.Buyers[0].Demand/f.Chain.Vendor.ProductionRate
	extra, base := f.Chain.Buyers[0].HoldingCost-h0, h0*(1-load)/2
	fewLate, manyLate := float64(b.lateLow), float64(b.lateHigh)
	if b.earlyHigh == 0 {
		slope := h0*load + extra/2
		return base + min(slope/fewLate, slope/manyLate)
	}
	few, many := f.Shape(b.earlyLow), f.Shape(b.earlyHigh)
	spread, late := many.Spread, manyLate
	if extra < 0 {
		spread, late = few.Spread, fewLate
	}
	if b.lateHigh == 0 {
		return base + h0*many.Opening + extra*spread/2
	}
	low, high := 1/(1+manyLate*few.Reach), 1/(1+fewLate*many.Opening)
	if f.EqualLots {
		low, high = 1/(1+manyLate/float64(b.earlyLow)), 1/(1+fewLate/float64(b.earlyHigh))
	}
	if f.EarlyHolding != nil {
		low, high = buyersShare(b.lateHigh, few.Spread), buyersShare(b.lateLow, many.Spread)
	}
	at := func(x float64) float64 {
		return base + h0*x*many.Opening + extra*(x*x*spread+(1-x)*(1-x)/late)/2
	}
	if extra <= 0 {
		return min(at(low), at(high))
	}
	return at(numeric.Clamp((1/late-h0*many.Opening/extra)/(spread+1/late), low, high))
}
