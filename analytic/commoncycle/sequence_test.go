package commoncycle_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/commoncycle"
	"example.com/stocktake.git/analytic/internal/chaintest"
	. "example.com/stocktake.git/internal/testkit"
)

func ExampleJointSequence() {
	show := func(cycle float64, shipments []int) {
		policy, proven, _ := commoncycle.JointSequence(section5, cycle, shipments)
		outcome, _ := commoncycle.Evaluate(section5, policy)
		fmt.Printf("%d in %.4f: %.2f, proven %t\n", policy.Sequence, policy.Cycle, outcome.Cost(), proven)
	}
	inRow, _ := commoncycle.Joint(section5, nil)
	show(inRow.Cycle, inRow.Shipments)
	show(0, nil)
	// Output:
	// [1 0 1 1] in 0.4254: 2408.46, proven true
	// [1 0 1 1 1] in 0.4841: 2375.33, proven true
}

// eachSequence visits every sequence of at most so many lots that serves all buyers.
func eachSequence(buyers, lots int, visit func(sequence, counts []int)) {
	counts := make([]int, buyers)
	var extend func(sequence []int)
	extend = func(sequence []int) {
		if !slices.Contains(counts, 0) {
			visit(sequence, counts)
		}
		for i := 0; i < buyers && len(sequence) < lots; i++ {
			counts[i]++
			extend(append(sequence, i))
			counts[i]--
		}
	}
	extend(nil)
}

func TestJointSequenceMatchesBruteForce(t *testing.T) {
	r := NewRandom(2)
	for trial := range 80 {
		c := chaintest.Random(r, r.Between(2, 3))
		lots := 16 - 3*len(c.Buyers)
		var cycle float64
		var held []int
		if trial%2 == 0 {
			held = []int{r.Between(1, 3), r.Between(1, 2), r.Between(1, 2)}[:len(c.Buyers)]
		} else {
			// Dear orders keep the best counts within reach of brute force.
			for i := range c.Buyers {
				c.Buyers[i].OrderCost += c.Vendor.SetupCost / 4
			}
		}
		if trial%4 < 2 {
			cycle = 1.3 * Must(commoncycle.Joint(c, held)).Cycle
		}
		p, proven, err := commoncycle.JointSequence(c, cycle, held)
		if err != nil || cycle != 0 && p.Cycle != cycle || held != nil && (!proven || !slices.Equal(p.Shipments, held)) {
			t.Fatalf("%+v, holding %g and %v: got %+v, %t, %v", c, cycle, held, p, proven, err)
		}
		if found := len(p.Sequence); !proven && found <= lots {
			t.Errorf("%+v: %d lots are few enough to prove", c, found)
		}
		least := math.Inf(1)
		eachSequence(len(c.Buyers), lots, func(sequence, counts []int) {
			if held != nil && !slices.Equal(counts, held) {
				return
			}
			o := Must(commoncycle.Evaluate(c, commoncycle.Policy{Cycle: p.Cycle, Shipments: counts, Sequence: sequence}))
			if least = min(least, o.Cost()); cycle == 0 {
				least = min(least, chaintest.BestScale(append(o.Buyers, o.Vendor)...))
			}
		})
		if got := Must(commoncycle.Evaluate(c, p)).Cost(); got > least*(1+1e-9) {
			t.Errorf("%+v: %+v costs %g, and brute force finds %g", c, p, got, least)
		}
	}
}

func manyBuyers(pairs int) analytic.Chain {
	scale := float64(pairs)
	return analytic.Chain{
		Vendor: analytic.Vendor{ProductionRate: 3200 * scale, SetupCost: 400 * scale, HoldingCost: 5},
		Buyers: slices.Repeat(section5.Buyers, pairs),
	}
}

func TestALargeSequenceIsUnprovenButBeatsLotsInARow(t *testing.T) {
	c := manyBuyers(15)
	p, proven, err := commoncycle.JointSequence(c, 0, nil)
	if err != nil || proven {
		t.Fatalf("proven %t, %v", proven, err)
	}
	if got, inRow := Must(commoncycle.Evaluate(c, p)).Cost(), Must(commoncycle.Evaluate(c, Must(commoncycle.Joint(c, nil)))).Cost(); got > 0.95*inRow {
		t.Errorf("costs %g, against %g in a row", got, inRow)
	}
}

func TestJointSequenceRefusals(t *testing.T) {
	_, _, err := commoncycle.JointSequence(section5, 1, []int{1, 100_000})
	Refused(t, err, "policy.shipments", "limit")
	_, _, err = commoncycle.JointSequence(section5, 1, []int{1})
	Refused(t, err, "policy.shipments", "2 buyers")
	_, _, err = commoncycle.JointSequence(section5, -1, nil)
	Refused(t, err, "policy.cycle")
}

func BenchmarkJointSequence(b *testing.B) {
	for _, pairs := range []int{1, 2, 15, 500} {
		b.Run(fmt.Sprint(2*pairs, " buyers"), func(b *testing.B) {
			for c := manyBuyers(pairs); b.Loop(); {
				if _, _, err := commoncycle.JointSequence(c, 0, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
