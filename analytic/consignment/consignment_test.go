package consignment_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/consignment"
	"example.com/stocktake.git/analytic/internal/chaintest"
	. "example.com/stocktake.git/internal/testkit"
)

func ExampleJoint() {
	chain := analytic.Chain{
		Vendor: analytic.Vendor{ProductionRate: 3200, SetupCost: 400, ShipmentCost: 25, HoldingCost: 4},
		Buyers: []analytic.Buyer{{Demand: 1000, OrderCost: 25, HoldingCost: 5}},
	}
	policy, _ := consignment.Joint(chain, consignment.Counts{})
	outcome, _ := consignment.Evaluate(chain, policy)
	fmt.Printf("%d of %.4f, then %d of %.4f: %.4f\n", policy.Early, policy.EarlySize, policy.Late, policy.LateSize, outcome.Cost())
	// Output: 1 of 52.1846, then 3 of 166.9909: 1807.8042
}

func counts(early, late int) consignment.Counts {
	return consignment.Counts{Early: &early, Late: &late}
}

func cost(c analytic.Chain, p consignment.Policy) float64 {
	return Must(consignment.Evaluate(c, p)).Cost()
}

func TestGoyalsExample(t *testing.T) {
	c := chaintest.Goyal()
	for _, want := range []struct {
		early, late int
		cost        float64
	}{{0, 1, 2304.8861}, {0, 5, 1903.2866}, {4, 0, 2034.8526}} {
		Near(t, fmt.Sprint(want), cost(c, Must(consignment.EqualSize(c, counts(want.early, want.late)))), want.cost, 5e-5)
	}
	p := Must(consignment.Joint(c, counts(3, 1)))
	Near(t, "ratio of (3,1)", p.LateSize/p.EarlySize, 6.214, 5e-4)
	Near(t, "cost of (3,1)", cost(c, p), 1886.82, 5e-3)
}

// The values are from Newton's method on both parties' costs, in 60 digits.
func TestSizeGameInTable3(t *testing.T) {
	for early, want := range map[int][2]float64{2: {164.6043, 119.4437}, 3: {132.3980, 130.5871}} {
		p := Must(consignment.NashSize(chaintest.Goyal(), counts(early, 3)))
		Near(t, "early size", p.EarlySize, want[0], 5e-5)
		Near(t, "late size", p.LateSize, want[1], 5e-5)
	}
}

func TestOptimaAreNoWorseThanBruteForce(t *testing.T) {
	r := NewRandom(1)
	for range 2000 {
		c := chaintest.Random(r, 1)
		lambda, best, bestEqual := c.Vendor.ProductionRate/c.Demand(), math.Inf(1), math.Inf(1)
		try := func(early, late int, ratio float64) float64 {
			o := Must(consignment.Evaluate(c, consignment.Policy{Early: early, Late: late, EarlySize: 1, LateSize: ratio}))
			return chaintest.BestScale(o.Vendor, o.Buyers[0])
		}
		for early := range 13 {
			for late := max(0, 1-early); late < 13; late++ {
				bestEqual = min(bestEqual, try(early, late, 1))
				for step := 0.0; step <= 10 && early*late > 0; step++ {
					low, high := 1/lambda, 1+float64(early)*(lambda-1)
					best = min(best, try(early, late, min(high*(1-1e-12), low*math.Pow(high/low, step/10)*(1+1e-12))))
				}
			}
		}
		if got := cost(c, Must(consignment.Joint(c, consignment.Counts{}))); got > min(best, bestEqual)*(1+1e-9) {
			t.Fatalf("%+v: the optimum costs %g, brute force %g", c, got, min(best, bestEqual))
		}
		if got := cost(c, Must(consignment.EqualSize(c, consignment.Counts{}))); got > bestEqual*(1+1e-9) {
			t.Fatalf("%+v: the equal-size optimum costs %g, brute force %g", c, got, bestEqual)
		}
	}
}

func TestAgreedCountsAreNoWorseThanBruteForce(t *testing.T) {
	r := NewRandom(2)
	for range 300 {
		c := chaintest.Random(r, 1)
		for _, game := range []func(analytic.Chain, consignment.Counts) (consignment.Policy, error){consignment.NashBatch, consignment.NashSize} {
			got := cost(c, Must(game(c, consignment.Counts{})))
			chaintest.Combinations(2, 20, func(n []int) {
				if other := cost(c, Must(game(c, counts(n[0], n[1])))); other < got*(1-1e-9) {
					t.Fatalf("%+v: the counts %v cost %g, the chosen ones %g", c, n, other, got)
				}
			})
		}
	}
}

func TestSearchHasNoSmallGrid(t *testing.T) {
	c := chaintest.Goyal()
	c.Vendor.ShipmentCost, c.Buyers[0].OrderCost = 1e-3, 1e-3
	p := Must(consignment.Joint(c, consignment.Counts{}))
	if p.Late < 200 {
		t.Errorf("late = %d; want hundreds", p.Late)
	}
	for _, by := range []int{-1, 1} {
		if other := Must(consignment.Joint(c, counts(p.Early, p.Late+by))); cost(c, other) < cost(c, p) {
			t.Errorf("%+v beats %+v", other, p)
		}
	}
}

func TestRefusals(t *testing.T) {
	c := chaintest.Goyal()
	_, err := consignment.Evaluate(c, consignment.Policy{Early: 1, Late: 1, EarlySize: 100, LateSize: 400})
	Refused(t, err, "policy.late_size", "31.25 to 320")
	_, err = consignment.Joint(c, counts(0, 0))
	Refused(t, err, "needs a shipment")
	_, err = consignment.NashBatch(c, counts(0, 2))
	Refused(t, err, "policy.early")
	c.Buyers[0].OrderCost = 0
	_, err = consignment.Joint(c, consignment.Counts{})
	Refused(t, err, "buyer.1.order_cost")
	c.Vendor.ProductionRate = 1000
	_, err = consignment.Joint(c, counts(1, 1))
	Refused(t, err, "vendor.production_rate", "faster")
}
