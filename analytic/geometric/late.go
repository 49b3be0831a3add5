package geometric

import (
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/analytic/internal/stepcount"
)

// The range in which every combination is tried starts at firstRange, and grows
// until the best counts lie in its lower half.
const (
	firstRange     = 6
	maxCombination = 5000
	maxPolished    = 40 // buyers, for moving counts one at a time
	maxSweeps      = 50 // of those moves
	// Far enough past analytic.MaxCount to show whether the best lies beyond it.
	mostLate = 4 * analytic.MaxCount
)

func equalCounts(buyers, count int) []int { return slices.Repeat([]int{count}, buyers) }

func checkChosenLate(late []int) error {
	if slices.Max(late) > analytic.MaxCount {
		return refuse.TooMany("policy.late")
	}
	return nil
}

// agreement is the buyers' search for the late counts that cost them least.
type agreement struct {
	*response
	best              []int
	least, vendorCost float64 // the buyers' cost and the vendor's, infinite until some counts admit a policy
	batch             float64
	exhausted         int // every combination up to this count was tried
	tries             int
}

func newAgreement(c analytic.Chain, early int) *agreement {
	return &agreement{response: newResponse(c, early), least: math.Inf(1), vendorCost: math.Inf(1)}
}

func (a *agreement) try(late []int) bool {
	if a.tries++; !a.settle(late) {
		return false
	}
	batch, vendor, buyers := a.costs(late)
	if !(buyers < a.least*(1-tie)) {
		return false
	}
	a.best, a.least, a.vendorCost, a.batch = append(a.best[:0], late...), buyers, vendor, batch
	return true
}

// equilibrium returns the outcome of the best counts, of which there must be some.
func (a *agreement) equilibrium() Equilibrium {
	e, _ := a.solve(a.best)
	if a.exhausted >= a.wanted() {
		e.LateTried = a.exhausted
	}
	return e
}

func (a *agreement) search(paces []float64) {
	buyers := len(paces)
	a.try(equalCounts(buyers, 1))
	if buyers == 1 {
		f := newCostFloor(a.chain, nil)
		ideal := (1/f.idealShare(a.tilt(), a.spread(), f.fixed(a.early)) - 1) / a.spread()
		below := int(min(ideal, mostLate-1))
		a.try([]int{max(1, below)})
		a.try([]int{below + 1})
		return
	}
	// Two families: equal counts, which always meet condition (8), and counts
	// in proportion to each buyer's own pace.
	fastest := slices.Max(paces)
	a.scan(0, func(most int) []int { return equalCounts(buyers, most) })
	a.scan(fastest*a.batch, func(most int) []int { return stepcount.All(paces, float64(most)/fastest) })
	a.polish()
	for top := a.wanted(); top > a.exhausted && math.Pow(float64(top), float64(buyers)) <= maxCombination; top = a.wanted() {
		a.tryAll(equalCounts(buyers, 1), 0, top)
		if a.exhausted = top; top < a.wanted() {
			a.polish()
		}
	}
}

func (a *agreement) wanted() int { return max(firstRange, 2*slices.Max(a.best)) }

// scan tries a family of counts, by the largest of them, at least as far as reach.
func (a *agreement) scan(reach float64, counts func(most int) []int) {
	for most := 2; (most <= a.wanted() || float64(most) <= reach) && most <= mostLate; most += 1 + most/5 {
		a.try(counts(most))
	}
}

// polish moves the counts for as long as that helps. Condition (8) may let none
// stray from the others, so they move together as well as alone.
func (a *agreement) polish() {
	buyers := len(a.best)
	for sweep, before := 0, math.Inf(1); a.least < before && sweep < maxSweeps; sweep++ {
		before = a.least
		a.slide(func(_, count, by int) int { return count + by })
		if buyers > maxPolished {
			continue
		}
		for moved := range buyers {
			a.slide(func(buyer, count, by int) int {
				if buyer == moved {
					return count + by
				}
				return count
			})
		}
		// A long step in proportion can pass where rounding blocks a short one.
		for step := slices.Max(a.best) / 4; step > 1; step /= 2 {
			a.slide(func(_, count, by int) int {
				return int(math.Round(float64(count) * (1 + float64(by*step)/float64(slices.Max(a.best)))))
			})
		}
	}
}

// slide moves the best counts up and then down, by steps that double while they help.
func (a *agreement) slide(move func(buyer, count, by int) int) {
	late := make([]int, len(a.best))
	for _, by := range []int{1, -1} {
		for helped := true; helped; by *= 2 {
			for buyer, count := range a.best {
				late[buyer] = min(max(1, move(buyer, count, by)), mostLate)
			}
			helped = !slices.Equal(late, a.best) && a.try(late)
		}
	}
}

func (a *agreement) tryAll(late []int, buyer, top int) {
	if buyer == len(late) {
		if slices.Max(late) > a.exhausted {
			a.try(late)
		}
		return
	}
	for late[buyer] = 1; late[buyer] <= top; late[buyer]++ {
		a.tryAll(late, buyer+1, top)
	}
}
