package geometric

import (
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/analytic/internal/stepcount"
)

// Every range searched here starts at firstRange, and grows until the best
// count lies in its lower half, so an answer is never the edge of its range.
const (
	firstRange     = 6
	maxRounds      = 500
	maxCombination = 5000 // for trying every combination of late counts
	maxPolished    = 40   // buyers, for moving counts one at a time
)

func equalCounts(buyers, count int) []int { return slices.Repeat([]int{count}, buyers) }

// chooseEarly lets the vendor pick the number of rounds.
func chooseEarly(c analytic.Chain, late []int) (Equilibrium, error) {
	if c.Vendor.ShipmentCost == 0 {
		return Equilibrium{}, refuse.FreeShipments("vendor.shipment_cost", "policy.early")
	}
	best, err := solveRounds(c, 0, late)
	if err == nil {
		err = checkBuyersChoose(c)
	}
	if err != nil {
		return Equilibrium{}, err
	}
	least, early := lay(c, best.Policy).outcome().Vendor.Cost(), 0
	for early < max(firstRange, 2*best.Early) {
		if early++; early > maxRounds || early*len(c.Buyers) > analytic.MaxCount {
			return Equilibrium{}, refuse.Input("policy.early", "the vendor's cost still falls at %d rounds, too near the end of the search; give the number", best.Early)
		}
		e, err := solveRounds(c, early, late)
		if err != nil && late == nil {
			return Equilibrium{}, err
		}
		// Given late counts may admit no policy with this many rounds.
		if err == nil {
			if cost := lay(c, e.Policy).outcome().Vendor.Cost(); cost < least {
				best, least = e, cost
			}
		}
	}
	best.EarlyTried = early
	return best, nil
}

// agreement is the buyers' search for the late counts that cost them least.
type agreement struct {
	chain analytic.Chain
	early int
	best  Equilibrium
	least float64
}

func (a *agreement) try(late []int) bool {
	e, err := givenCounts(a.chain, a.early, late)
	if err != nil {
		return false
	}
	o := lay(a.chain, e.Policy).outcome()
	cost := o.Cost() - o.Vendor.Cost()
	if !(cost < a.least*(1-1e-12)) {
		return false
	}
	a.best, a.least = e, cost
	return true
}

func chooseLate(c analytic.Chain, early int, paces []float64) (Equilibrium, error) {
	a := agreement{chain: c, early: early, least: math.Inf(1)}
	a.try(equalCounts(len(paces), 1))
	// Two families: equal counts, which always meet condition (8), and counts
	// in proportion to each buyer's own pace.
	a.scan(func(most int) []int { return equalCounts(len(paces), most) })
	fastest := slices.Max(paces)
	a.scan(func(most int) []int { return stepcount.All(paces, float64(most)/fastest) })
	if len(paces) <= maxPolished {
		a.polish()
	}
	tried := 0
	for top := a.wanted(); top > tried && math.Pow(float64(top), float64(len(paces))) <= maxCombination; top = a.wanted() {
		a.tryAll(equalCounts(len(paces), 1), 0, top)
		tried = top
	}
	if tried >= a.wanted() {
		a.best.LateTried = tried
	}
	if slices.Max(a.best.Late) > analytic.MaxCount {
		return Equilibrium{}, refuse.TooMany("policy.late")
	}
	return a.best, nil
}

func (a *agreement) wanted() int { return max(firstRange, 2*slices.Max(a.best.Late)) }

// scan tries a family of counts, by the largest of them.
func (a *agreement) scan(counts func(most int) []int) {
	for most := 2; most <= a.wanted() && most <= 4*analytic.MaxCount; most += 1 + most/5 {
		a.try(counts(most))
	}
}

// polish moves one buyer's count at a time, for as long as that helps.
func (a *agreement) polish() {
	move := func(buyer, by int) bool {
		late := slices.Clone(a.best.Late)
		late[buyer] += by
		return late[buyer] >= 1 && late[buyer] <= 4*analytic.MaxCount && a.try(late)
	}
	for improved := true; improved; {
		improved = false
		for buyer := range a.best.Late {
			for _, by := range []int{1, -1} {
				for ; move(buyer, by); by *= 2 {
					improved = true
				}
			}
		}
	}
}

func (a *agreement) tryAll(late []int, buyer, top int) {
	if buyer == len(late) {
		a.try(late)
		return
	}
	for late[buyer] = 1; late[buyer] <= top; late[buyer]++ {
		a.tryAll(late, buyer+1, top)
	}
}
