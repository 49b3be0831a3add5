package commoncycle_test

import (
	"fmt"
	"testing"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/commoncycle"
	"example.com/stocktake.git/analytic/internal/chaintest"
	. "example.com/stocktake.git/internal/testkit"
)

var section5 = analytic.Chain{
	Vendor: analytic.Vendor{ProductionRate: 3200, SetupCost: 400, HoldingCost: 5},
	Buyers: []analytic.Buyer{{Demand: 500, OrderCost: 75, HoldingCost: 4}, {Demand: 1000, OrderCost: 25, HoldingCost: 4}},
}

func ExampleJoint() {
	policy, _ := commoncycle.Joint(section5, nil)
	outcome, _ := commoncycle.Evaluate(section5, policy)
	fmt.Printf("%d lots in %.6f: %.3f for buyer 2\n", policy.Shipments, policy.Cycle, outcome.Buyers[1].Cost())

	policy.Sequence = []int{1, 0, 1, 1}
	outcome, _ = commoncycle.Evaluate(section5, policy)
	fmt.Printf("in another order: %.2f\n", outcome.Buyers[1].Cost())
	// Output:
	// [1 3] lots in 0.425414: 849.871 for buyer 2
	// in another order: 672.62
}

func TestSequentialSolutions(t *testing.T) {
	printed := Must(commoncycle.Sequential(section5))
	Near(t, "cycle", printed.Cycle, 1.37190, 5e-6)
	Near(t, "cost", Must(commoncycle.Evaluate(section5, printed)).Cost(), 4089.126, 5e-4)
	printed.Sequence = []int{0, 1, 0, 1, 1, 1, 1, 1, 1}
	o := Must(commoncycle.Evaluate(section5, printed))
	Near(t, "buyer 1 in the paper's order", o.Buyers[0].Cost(), 1312.81, 5e-3)
	Near(t, "buyer 2 in the paper's order", o.Buyers[1].Cost(), 1768.94, 5e-3)

	whole := Must(commoncycle.SequentialInteger(section5))
	Near(t, "cycle in integers", whole.Cycle, 1.38256, 5e-6)
	Near(t, "cost in integers", Must(commoncycle.Evaluate(section5, whole)).Cost(), 4112.715, 5e-4)
}

func TestJointIsNoWorseThanBruteForce(t *testing.T) {
	r := NewRandom(1)
	for range 500 {
		c := chaintest.Random(r, r.Between(1, 4))
		got := Must(commoncycle.Evaluate(c, Must(commoncycle.Joint(c, nil)))).Cost()
		chaintest.Combinations(len(c.Buyers), 7, func(n []int) {
			o := Must(commoncycle.Evaluate(c, commoncycle.Policy{Cycle: 1, Shipments: n}))
			if other := chaintest.BestScale(append(o.Buyers, o.Vendor)...); other < got*(1-1e-9) {
				t.Fatalf("%+v: the counts %v cost %g, the optimum %g", c, n, other, got)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	_, err := commoncycle.Evaluate(section5, commoncycle.Policy{Cycle: 1, Shipments: []int{1, 2}, Sequence: []int{0, 1}})
	Refused(t, err, "policy.sequence", "buyer 2")
	free := analytic.Chain{Vendor: section5.Vendor, Buyers: []analytic.Buyer{section5.Buyers[0], {Demand: 1, HoldingCost: 1}}}
	_, err = commoncycle.Joint(free, nil)
	Refused(t, err, "buyer.2.order_cost")
	free.Vendor.HoldingCost = 0
	_, err = commoncycle.Sequential(free)
	Refused(t, err, "vendor.holding_cost", "no optimum")
}
