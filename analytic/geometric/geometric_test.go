package geometric_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/geometric"
	"example.com/stocktake.git/analytic/internal/chaintest"
	. "example.com/stocktake.git/internal/testkit"
)

func ExampleStackelberg() {
	chain := analytic.Chain{
		Vendor: analytic.Vendor{ProductionRate: 3200, SetupCost: 400, ShipmentCost: 25, HoldingCost: 4},
		Buyers: []analytic.Buyer{{Demand: 500, OrderCost: 75, HoldingCost: 5}, {Demand: 1000, OrderCost: 25, HoldingCost: 5}},
	}
	e, _ := geometric.Stackelberg(chain, geometric.Counts{Early: new(2), Late: []int{2, 3}})
	fmt.Printf("batch %.3f, late totals %.3f\n", e.Batch, e.LateTotals)
	e, _ = geometric.Stackelberg(chain, geometric.Counts{Early: new(0)})
	fmt.Printf("batch %.3f, counts %d\n", e.Batch, e.Late)
	// Output:
	// batch 900.334, late totals [171.735 384.099]
	// batch 765.092, counts [2 5]
}

func TestHillsOptimum(t *testing.T) {
	c := chaintest.Goyal()
	p := Must(geometric.Joint(c, geometric.Counts{}))
	Near(t, "cost", Must(geometric.Evaluate(c, p)).Cost(), 1792.7585, 5e-5)
	s := Must(geometric.Sizes(c, p))
	if got := fmt.Sprintf("%.2f %.2f", s.Rounds, s.LateLots); got != "[[23.64] [75.63]] [229.27]" {
		t.Errorf("lots = %s", got)
	}
}

func TestJointIsNoWorseThanBruteForce(t *testing.T) {
	r := NewRandom(1)
	for range 300 {
		c := chaintest.Random(r, 1)
		got := Must(geometric.Evaluate(c, Must(geometric.Joint(c, geometric.Counts{})))).Cost()
		chaintest.Combinations(2, 9, func(n []int) {
			for step := 1.0; step <= 50; step++ {
				o, err := geometric.Evaluate(c, geometric.Policy{Early: n[0] - 1, Late: n[1:], Batch: 50, LateTotals: []float64{step}})
				if err == nil && chaintest.BestScale(o.Vendor, o.Buyers[0]) < got*(1-1e-9) {
					t.Fatalf("%+v: counts %v with a late share of %g beat the optimum", c, n, step/50)
				}
			}
		})
	}
}

func TestBuyerControlledGameIsNoWorseThanBruteForce(t *testing.T) {
	r := NewRandom(2)
	for range 200 {
		c := chaintest.Random(r, r.Between(1, 4))
		e := Must(geometric.Stackelberg(c, geometric.Counts{Early: new(0)}))
		got := Must(geometric.Evaluate(c, e.Policy)).Vendor.Cost()
		for step := -2.0; step <= 2; step += 0.005 {
			batch := e.Batch * math.Exp(step)
			p := geometric.Policy{Batch: batch, Late: Must(geometric.BestCounts(c, batch))}
			if other := Must(geometric.Evaluate(c, p)).Vendor.Cost(); other < got*(1-1e-9) {
				t.Fatalf("%+v: a batch of %g costs the vendor %g, the solution %g", c, batch, other, got)
			}
		}
	}
}

func TestConditionEightCanBind(t *testing.T) {
	c := chaintest.Goyal()
	c.Vendor.ProductionRate = 1700
	c.Buyers = append(c.Buyers, analytic.Buyer{Demand: 500, OrderCost: 75, HoldingCost: 5})
	e := Must(geometric.Stackelberg(c, geometric.Counts{Early: new(1), Late: []int{2, 3}}))
	if len(e.Constrained) == 0 || !Must(geometric.Sizes(c, e.Policy)).Strong {
		t.Errorf("%+v: want a strongly feasible solution in which a bound binds", e)
	}
	_, err := geometric.Stackelberg(c, geometric.Counts{Early: new(1), Late: []int{1, 4}})
	Refused(t, err, "no equilibrium exists", "buyer 2")
	chaintest.Combinations(2, 400, func(n []int) {
		p := geometric.Policy{Early: 1, Late: []int{1, 4}, Batch: 400, LateTotals: []float64{float64(n[0]), float64(n[1])}}
		if s, err := geometric.Sizes(c, p); err == nil && s.Strong {
			t.Fatalf("%+v meets condition (8) after all", p)
		}
	})
}

func TestNashCountsAreNoWorseThanBruteForce(t *testing.T) {
	r := NewRandom(3)
	for range 300 {
		c := chaintest.Random(r, 1)
		cost := func(counts geometric.Counts) float64 {
			return Must(geometric.Evaluate(c, Must(geometric.Nash(c, counts)))).Cost()
		}
		got := cost(geometric.Counts{})
		chaintest.Combinations(2, 20, func(n []int) {
			if other := cost(geometric.Counts{Early: &n[0], Late: n[1:]}); other < got*(1-1e-9) {
				t.Fatalf("%+v: the counts %v cost %g, the chosen ones %g", c, n, other, got)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	c := chaintest.Goyal()
	c.Buyers = append(c.Buyers, analytic.Buyer{Demand: 500, HoldingCost: 5})
	_, err := geometric.Stackelberg(c, geometric.Counts{Early: new(0)})
	Refused(t, err, "buyer.2.order_cost")
	_, err = geometric.Joint(c, geometric.Counts{})
	Refused(t, err, "one buyer")
	_, err = geometric.Evaluate(c, geometric.Policy{Early: 1, Late: []int{1}, Batch: 10})
	Refused(t, err, "policy.late", "2 buyers")
	_, err = geometric.Evaluate(c, geometric.Policy{Early: 1, Late: []int{1, 1}, Batch: 300, LateTotals: []float64{60, 150}})
	Refused(t, err, "policy.late_totals.2", "buyer 2")
}
