package geometric

import (
	"math"
	"testing"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/chaintest"
	. "example.com/stocktake.git/internal/testkit"
)

// A few rounds cost this vendor more than none, and hundreds far less.
func nearlyFull() analytic.Chain {
	return analytic.Chain{
		Vendor: analytic.Vendor{ProductionRate: 398.6, SetupCost: 444, ShipmentCost: 1.06, HoldingCost: 16.5},
		Buyers: []analytic.Buyer{{Demand: 394, OrderCost: 1.89, HoldingCost: 0.981}},
	}
}

// played returns the vendor's cost and the buyers', which are infinite if the game is refused.
func played(c analytic.Chain, early int, late []int) (vendor, buyers float64) {
	e, err := Stackelberg(c, Counts{Early: &early, Late: late})
	if err != nil {
		return math.Inf(1), math.Inf(1)
	}
	o := Must(Evaluate(c, e.Policy))
	return o.Vendor.Cost(), o.Cost() - o.Vendor.Cost()
}

func randomLate(r Random, buyers int) []int {
	if r.IntN(2) == 0 {
		return nil
	}
	late, least, spread := make([]int, buyers), int(r.Log(1, 50)), r.Log(1.01, 30)
	for i := range late {
		late[i] = int(float64(least) * r.Log(1, spread))
	}
	return late
}

func TestTheVendorLooksPastALocalMinimum(t *testing.T) {
	c := nearlyFull()
	for early, want := range map[int]float64{0: 567.63, 60: 335.35, 300: 246.52} {
		got, _ := played(c, early, nil)
		Near(t, "the vendor's cost", got, want, 5e-3)
	}
	best, least := 0, math.Inf(1)
	for early := range 3000 {
		if cost, _ := played(c, early, nil); cost < least {
			best, least = early, cost
		}
	}
	if e := Must(Stackelberg(c, Counts{})); e.Early != best || e.EarlyGap != 0 {
		t.Errorf("got %+v, want %d rounds and no gap", e, best)
	}
}

func TestRoundsAreNoWorseThanBruteForce(t *testing.T) {
	r := NewRandom(4)
	for range 80 {
		c := chaintest.Extreme(r, []int{1, 1, 2, 6}[r.IntN(4)])
		late := randomLate(r, len(c.Buyers))
		e := Must(Stackelberg(c, Counts{Late: late}))
		got, coarse := Must(Evaluate(c, e.Policy)).Vendor.Cost(), 100
		if late == nil && len(c.Buyers) > 1 {
			coarse = 3
		} else if e.EarlyGap > 0 {
			t.Errorf("%+v, late %v: a gap of %g is left", c, late, e.EarlyGap)
		}
		for early := 0; early < 1000+10*e.Early; early += 1 + early/coarse {
			if other, _ := played(c, early, late); other < got*(1-e.EarlyGap-1e-9) {
				t.Fatalf("%+v, late %v: %d rounds cost %g, the chosen %d cost %g", c, late, early, other, e.Early, got)
			}
		}
	}
}

func TestTheFloorIsBelowEveryCost(t *testing.T) {
	r := NewRandom(5)
	for range 3000 {
		c := chaintest.Extreme(r, r.Between(1, 6))
		late := randomLate(r, len(c.Buyers))
		if late == nil && len(c.Buyers) > 1 {
			continue // that floor is the one for given counts, over their widest range
		}
		low := int(r.Log(1, 3000))
		high := low + int(r.Log(0.1, 3000))
		early, floor := r.Between(low, high), newCostFloor(c, late).between(low, high)
		if math.IsInf(floor, 1) {
			floor, _ = played(c, low-1, late)
		}
		if cost, _ := played(c, early, late); !(floor <= cost*(1+1e-9)) {
			t.Fatalf("%+v, late %v: %d rounds cost %g, under the floor of %g from %d to %d", c, late, early, cost, floor, low, high)
		}
	}
}

func TestLateCountsAreNoWorseThanBruteForce(t *testing.T) {
	r := NewRandom(6)
	for range 100 {
		c, early := chaintest.Extreme(r, r.Between(1, 2)), int(r.Log(1, 300))
		e := Must(Stackelberg(c, Counts{Early: &early}))
		_, got := played(c, early, e.Late)
		most := min(40, 2*e.LateTried) // a local search promises nothing
		if len(c.Buyers) == 1 {
			most = 300 + 2*e.Late[0]
		}
		chaintest.Combinations(len(c.Buyers), most, func(late []int) {
			if _, other := played(c, early, late); other < got*(1-1e-9) {
				t.Fatalf("%+v, %d rounds: the counts %v cost %g, the chosen %v cost %g", c, early, late, other, e.Late, got)
			}
		})
	}
}

func TestTheSearchForRoundsOwnsToItsLimits(t *testing.T) {
	c := nearlyFull()
	c.Vendor.ProductionRate = 394 * (1 + 2e-9)
	_, err := Stackelberg(c, Counts{Late: []int{1}})
	Refused(t, err, "policy.early", "still falls")

	c = nearlyFull()
	c.Vendor.ProductionRate, c.Vendor.ShipmentCost = 1000, 1e-6
	c.Buyers = append(c.Buyers, c.Buyers[0])
	if e := Must(Stackelberg(c, Counts{})); e.EarlyGap == 0 {
		t.Errorf("%+v: want a gap, since the floor cannot rule out millions of rounds", e)
	}
}

func BenchmarkManyRounds(b *testing.B) {
	for b.Loop() {
		Must(Stackelberg(nearlyFull(), Counts{}))
	}
}
