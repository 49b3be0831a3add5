package orderupto_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"example.com/stocktake.git/analytic/orderupto"
	. "example.com/stocktake.git/internal/testkit"
)

func ExampleEvaluate() {
	buyer := orderupto.Buyer{Demand: orderupto.Demand{Distribution: orderupto.Poisson, Mean: 100}, LeadTime: 0.5}
	o, _ := orderupto.Evaluate(buyer, orderupto.Policy{Review: 1, Level: 165})
	fmt.Printf("fill rate %.6f, cycle service %.6f, stock %.5f\n", o.FillRate, o.CycleService, o.Stock)
	// Output: fill rate 0.993103, cycle service 0.895814, stock 65.03423
}

func ExampleGame_Settle() {
	game := orderupto.Game{BuyerOwn: 2700, BuyerOther: 2800, VendorOwn: 2400, VendorOther: 2700, Step: 1}
	s, _ := game.Settle()
	fmt.Println(s.BuyerCost, s.VendorCost, s.Rounds)
	// Output: 2750 2450 50
}

func buyer(order, holding, mean, sd, lead, shortage float64) orderupto.Buyer {
	return orderupto.Buyer{Demand: orderupto.Demand{Mean: mean, SD: sd}, LeadTime: lead, OrderCost: order, HoldingCost: holding, ShortageCost: shortage}
}

func TestExactValuesOfTable3(t *testing.T) {
	for _, row := range []struct {
		sd, lead, review, k   float64
		distribution          orderupto.Distribution
		paper, cost, fillRate float64
	}{
		{882, 0.05, 0.391, 2.335, orderupto.Normal, 725.269, 725.298, 0.998763},
		{882, 0.05, 0.391, 2.335, orderupto.Gamma, 725.269, 836.280, 0.995300},
		{2366, 2.52, 0.625, 2.154, orderupto.Normal, 2516.497, 2503.906, 0.991104},
		{2366, 2.52, 0.625, 2.154, orderupto.Gamma, 2516.497, 2960.977, 0.977002},
	} {
		b, plan := buyer(100, 0.2, 4000, row.sd, row.lead, 8), orderupto.Plan{Review: row.review, SafetyFactor: row.k}
		b.Demand.Distribution = row.distribution
		o := Must(orderupto.Evaluate(b, orderupto.Policy{Review: row.review, Level: b.Level(plan)}))
		Near(t, "paper's cost", Must(orderupto.BuyerParty(b, 0)).Approximate(plan).Cost(), row.paper, 1e-3)
		Near(t, "cost", o.Cost(), row.cost, 1e-3)
		Near(t, "fill rate", o.FillRate, row.fillRate, 1e-6)
	}
}

func TestOptimumUnderATarget(t *testing.T) {
	for _, row := range []struct {
		buyer         orderupto.Buyer
		printed, best float64
	}{
		{buyer(1000, 0.2, 4000, 1547, 0.05, 8), 2141.2, 2097.9},
		{buyer(100, 2, 4000, 572, 0.05, 8), 2435.8, 2381.6},
		{buyer(100, 0.2, 400, 155, 0.05, 8), 214.27, 209.94},
		{buyer(100, 0.2, 4000, 948, 0.05, 0.8), 1211.7, 671.09},
	} {
		party := Must(orderupto.BuyerParty(row.buyer, 1.96))
		Close(t, "as printed", party.Approximate(Must(party.Printed())).Cost(), row.printed, 5e-5)
		Close(t, "optimum", party.Approximate(Must(party.At(Must(orderupto.Optimum(party))))).Cost(), row.best, 5e-5)
	}
}

func TestOptimumIsNoWorseThanBruteForce(t *testing.T) {
	r := NewRandom(1)
	for range 300 {
		mean := r.Log(1, 1e6)
		b := buyer(r.Log(1, 1000), r.Log(0.01, 10), mean, mean*r.Log(0.01, 3), r.Log(0.01, 3), r.Log(0.1, 100))
		target := 3 * r.Float64()
		own := Must(orderupto.BuyerParty(b, target))
		vendor := Must(orderupto.VendorParty(orderupto.Vendor{ProductionRate: mean * r.Log(1.1, 10), SetupCost: r.Log(1, 1000), HoldingCost: r.Log(0.01, 10), ShortageCost: r.Log(0.1, 100)}, b.Demand))
		review := Must(orderupto.Optimum(own, vendor))
		got := own.Approximate(Must(own.At(review))).Cost() + vendor.Approximate(Must(vendor.At(review))).Cost()
		for other := review / 100; other < review*100; other *= 1.1 {
			least := [2]float64{math.Inf(1), math.Inf(1)}
			for k := 0.0; k < 5; k += 0.1 {
				least[0] = min(least[0], own.Approximate(orderupto.Plan{Review: other, SafetyFactor: target + k}).Cost())
				least[1] = min(least[1], vendor.Approximate(orderupto.Plan{Review: other, SafetyFactor: k}).Cost())
			}
			if least[0]+least[1] < got*(1-1e-9) {
				t.Fatalf("%+v: a review of %g costs %g, the optimum %g", b, other, least[0]+least[1], got)
			}
		}
	}
}

func TestBestExactImprovesOnThePaper(t *testing.T) {
	b := buyer(100, 0.2, 4000, 2366, 2.52, 8)
	b.Demand.Distribution = orderupto.Gamma
	best, inside, err := orderupto.BestExact(b, orderupto.Plan{Review: 0.625, SafetyFactor: 2.154}, 0, false)
	cost := Must(orderupto.Evaluate(b, best)).Cost()
	if err != nil || !inside || cost >= 2960.977 {
		t.Fatalf("cost %g, inside %t, error %v; the paper's plan costs 2960.977", cost, inside, err)
	}
	for _, f := range []float64{0.99, 1.01} {
		for _, p := range []orderupto.Policy{{Review: f * best.Review, Level: best.Level}, {Review: best.Review, Level: f * best.Level}} {
			if Must(orderupto.Evaluate(b, p)).Cost() < cost {
				t.Errorf("%+v beats %+v", p, best)
			}
		}
	}
}

// With no lead time, the period-end backlog is the loss function itself.
func TestLossFarInTheTail(t *testing.T) {
	loss := func(d orderupto.Demand, level float64) float64 {
		return Must(orderupto.Evaluate(orderupto.Buyer{Demand: d}, orderupto.Policy{Review: 1, Level: level})).PeriodEndBacklog
	}
	Close(t, "normal at 10 sd", loss(orderupto.Demand{Mean: 100, SD: 1}, 110), 7.474560254589328e-25, 1e-9)
	Close(t, "exponential at 200", loss(orderupto.Demand{Distribution: orderupto.Gamma, Mean: 1, SD: 1}, 200), math.Exp(-200), 1e-9)
	want := 0.0
	for x := 61.0; x < 200; x++ {
		logFactorial, _ := math.Lgamma(x + 1)
		want += (x - 60) * math.Exp(x*math.Log(5)-5-logFactorial)
	}
	Close(t, "Poisson 5 at 60", loss(orderupto.Demand{Distribution: orderupto.Poisson, Mean: 5}, 60), want, 1e-9)
}

func TestRefusals(t *testing.T) {
	_, err := orderupto.Evaluate(buyer(1, 1, 10, 1, 0, 1), orderupto.Policy{Review: 1, Level: 20, ReorderPoint: new(5.0)})
	if !errors.Is(err, orderupto.ErrNoFormula) {
		t.Errorf("(s, S) under normal demand: %v", err)
	}
	_, err = orderupto.Optimum(Must(orderupto.BuyerParty(buyer(0, 1, 10, 1, 0, 1), 0)))
	Refused(t, err, "buyer.1.order_cost", "no optimum")
	_, err = orderupto.Game{BuyerOwn: 2, BuyerOther: 1, Step: 1}.Settle()
	Refused(t, err, "buyer_other_cost")
}
