package geometric

import (
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/analytic/internal/stepcount"
	"example.com/stocktake.git/internal/numeric"
)

// Equilibrium is a solution of the Stackelberg game.
type Equilibrium struct {
	Policy
	// Constrained lists the indices of the buyers whom condition (8) keeps from
	// the late total that they would like.
	Constrained []int
	// EarlyTried is the most rounds that were tried, if the vendor chose them.
	EarlyTried int
	// EarlyGap is 0 if the rounds were given, or no other number is better for the
	// vendor. If the search ran out of work before it had shown that, it is the
	// most that another could save, as a share of the vendor's cost.
	EarlyGap float64
	// LateTried is the count up to which every combination of late counts was
	// tried. It is 0 if they were given, found exactly, or found by local search.
	LateTried int
}

// Stackelberg solves the game in which the vendor announces the batch and the
// buyers respond, under condition (8).
//
// With no early rounds each buyer picks its own count, and the solution is
// exact (Theorem 1). Otherwise each picks its late total (Theorem 2), and late
// counts that are left out are agreed among the buyers beforehand, to make the
// sum of their costs least. If the number of rounds is left out, the vendor
// chooses it from all whole numbers; see [Equilibrium.EarlyGap].
func Stackelberg(c analytic.Chain, counts Counts) (Equilibrium, error) {
	if err := counts.check(c); err != nil {
		return Equilibrium{}, err
	}
	if counts.Early == nil {
		return chooseEarly(c, counts.Late)
	}
	return solveRounds(c, *counts.Early, counts.Late)
}

func solveRounds(c analytic.Chain, early int, late []int) (Equilibrium, error) {
	v := c.Vendor
	if err := refuse.NoBestSize(v.SetupCost+float64(early)*v.ShipmentCost, v.HoldingCost, "vendor.setup_cost", "vendor.holding_cost"); err != nil {
		return Equilibrium{}, err
	}
	if early > 0 {
		if err := checkBuyersChoose(c); err != nil {
			return Equilibrium{}, err
		}
	}
	if late != nil && early == 0 {
		return Equilibrium{Policy: atBestBatch(c, lay(c, Policy{Late: slices.Clone(late), Batch: 1}).Policy, vendorOnly)}, nil
	}
	if late != nil {
		return newResponse(c, early).solve(late)
	}
	paces, err := buyerPaces(c)
	switch {
	case err != nil:
		return Equilibrium{}, err
	case early == 0:
		return buyersControl(c, paces)
	}
	a := newAgreement(c, early)
	a.search(paces)
	return a.equilibrium(), checkChosenLate(a.best)
}

func checkBuyersChoose(c analytic.Chain) error {
	for i, b := range c.Buyers {
		if b.HoldingCost == 0 {
			return refuse.Input(refuse.BuyerKey(i, "holding_cost"), "the game has no single equilibrium if buyer %d's stock costs nothing", i+1)
		}
	}
	return nil
}

// buyerPaces returns mᵢ of Eq. 19: each buyer's ideal count per unit of batch.
func buyerPaces(c analytic.Chain) ([]float64, error) {
	paces, demand := make([]float64, len(c.Buyers)), c.Demand()
	for i, b := range c.Buyers {
		if b.OrderCost == 0 {
			return nil, refuse.FreeShipments(refuse.BuyerKey(i, "order_cost"), "policy.late")
		}
		paces[i] = math.Sqrt(b.HoldingCost*b.Demand/(2*b.OrderCost)) / demand
	}
	return paces, nil
}

// BestCounts returns the number of lots that each buyer takes of a given batch
// when there are no early rounds (Eq. 19).
func BestCounts(c analytic.Chain, batch float64) ([]int, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	if !numeric.Positive(batch) {
		return nil, refuse.Input("policy.batch", "must be positive")
	}
	paces, err := buyerPaces(c)
	if err != nil {
		return nil, err
	}
	return stepcount.All(paces, batch), nil
}

// vendorCost is Eq. 18 with the least opening stocks: A·D/Q + h₀·Q·slope.
type vendorCost struct {
	chain        analytic.Chain
	demand, load float64
	lots         numeric.Sum // one late lot for each buyer, per unit of batch
}

func (v *vendorCost) Change(buyer, from, to int) {
	share := v.chain.Buyers[buyer].Demand / v.demand
	v.lots.Add(share / float64(to))
	if from > 0 {
		v.lots.Add(-share / float64(from))
	}
}

func (v *vendorCost) slope() float64 {
	return v.chain.Vendor.HoldingCost * ((1-v.load)/2 + (v.load-0.5)*v.lots.Value())
}

func (v *vendorCost) Least(low, high float64) (batch, cost float64) {
	fixed := v.chain.Vendor.SetupCost * v.demand
	batch = numeric.Clamp(math.Sqrt(fixed/v.slope()), low, high)
	return batch, fixed/batch + v.slope()*batch
}

// buyersControl searches every piece on which the counts stand still, since
// the vendor's cost jumps between them. A buyer who is indifferent between two
// counts takes the one that the vendor prefers.
func buyersControl(c analytic.Chain, paces []float64) (Equilibrium, error) {
	blank := vendorCost{chain: c, demand: c.Demand(), load: c.Demand() / c.Vendor.ProductionRate}
	slopeAt := func(batch float64) float64 {
		v := blank
		for i, pace := range paces {
			v.Change(i, 0, stepcount.Best(pace, batch))
		}
		return v.slope()
	}
	fixed := c.Vendor.SetupCost * blank.demand
	known := math.Inf(1)
	for _, slope := range []float64{slopeAt(0), c.Vendor.HoldingCost * (1 - blank.load) / 2} {
		batch := math.Sqrt(fixed / slope)
		known = min(known, fixed/batch+slopeAt(batch)*batch)
	}
	// The slope is monotone in the batch, so its value at the ends of a range
	// bounds it inside, and the range can be narrowed again and again.
	least := c.Vendor.HoldingCost * min(blank.load, 1-blank.load) / 2
	var low, high float64
	for range 8 {
		ends := numeric.QuadraticRoots(least, -known*(1+1e-9), fixed)
		low, high = ends[0], ends[len(ends)-1]
		least = min(slopeAt(low), slopeAt(high))
	}
	batch, late, err := stepcount.Minimize(paces, low, high, &blank, "policy.late")
	if err != nil {
		return Equilibrium{}, err
	}
	return Equilibrium{Policy: lay(c, Policy{Late: late, Batch: batch}).Policy}, nil
}
