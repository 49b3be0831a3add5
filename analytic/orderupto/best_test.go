package orderupto_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/numeric"
	. "example.com/stocktake.git/internal/testkit"
)

func ExampleBest() {
	buyer := orderupto.Buyer{
		Demand:    orderupto.Demand{Distribution: orderupto.Poisson, Mean: 6},
		OrderCost: 5, HoldingCost: 1, BackorderCost: 4, PeriodEnd: true,
	}
	best, _ := orderupto.Best(context.Background(), buyer, orderupto.Goal{Review: new(1.0), FindReorderPoint: true})
	o, _ := orderupto.Evaluate(buyer, best.Policy)
	fmt.Printf("(s, S) = (%g, %g) costs %.6f\n", *best.ReorderPoint, best.Level, o.Cost())
	// Output: (s, S) = (4, 10) costs 8.034112
}

var (
	slowMover    = orderupto.Buyer{Demand: poisson(0.5), OrderCost: 3, HoldingCost: 1, ShortageCost: 1000}
	backordering = orderupto.Buyer{
		Demand:   orderupto.Demand{Distribution: orderupto.Gamma, Mean: 100, SD: 20},
		LeadTime: 1, OrderCost: 600, HoldingCost: 1, ShortageCost: 0.1, BackorderCost: 2,
	}
)

func best(t *testing.T, b orderupto.Buyer, g orderupto.Goal) (orderupto.Solution, float64) {
	t.Helper()
	solution, err := orderupto.Best(t.Context(), b, g)
	if err != nil {
		t.Fatalf("%v: %v", problem{b, g}, err)
	}
	return solution, Must(orderupto.Evaluate(b, solution.Policy)).Cost()
}

// bounded checks that a decision's stated error covers the truth, and is small beside scale.
func bounded(t *testing.T, what string, got, stated, want, scale float64) {
	t.Helper()
	Near(t, what, got, want, stated)
	Near(t, what, got, want, 1e-7*scale)
	Near(t, what+", its error", stated, 0, 1e-5*scale)
}

func TestNewsvendor(t *testing.T) {
	b := orderupto.Buyer{Demand: orderupto.Demand{Mean: 50, SD: 8}, HoldingCost: 0.18, BackorderCost: 0.7, PeriodEnd: true}
	once := orderupto.Goal{Review: new(1.0)}
	solution, cost := best(t, b, once)
	Near(t, "level", solution.Level, 56.60396, 5e-6)
	Near(t, "cost", cost, 1.9976, 5e-5)

	r := NewRandom(1)
	for range 500 {
		mean := r.Log(1e-3, 1e9)
		b.Demand, b.HoldingCost, b.BackorderCost = orderupto.Demand{Mean: mean, SD: mean * r.Log(1e-4, 10)}, r.Log(1e-6, 1e6), r.Log(1e-6, 1e6)
		h, p := b.HoldingCost, b.BackorderCost
		solution, _ = best(t, b, once)
		z := math.Copysign(numeric.NormalQuantile(min(h, p)/(h+p)), p-h)
		bounded(t, fmt.Sprint(b), solution.Level, solution.LevelError, mean+z*b.Demand.SD, (mean+b.Demand.SD)/1000)

		b.Demand = orderupto.Demand{Distribution: orderupto.Gamma, Mean: mean, SD: mean}
		solution, _ = best(t, b, once)
		bounded(t, fmt.Sprint(b), solution.Level, solution.LevelError, mean*math.Log1p(p/h), solution.Level/1000)
	}
}

func TestZhengAndFedergruen(t *testing.T) {
	for _, row := range [][4]float64{{10, 6, 40, 35.022}, {20, 14, 62, 49.173}, {50, 42, 108, 70.975}, {75, 67, 86, 79.554}} {
		b := orderupto.Buyer{Demand: poisson(row[0]), OrderCost: 64, HoldingCost: 1, BackorderCost: 9, PeriodEnd: true}
		solution, cost := best(t, b, orderupto.Goal{Review: new(1.0), FindReorderPoint: true})
		Near(t, "s", *solution.ReorderPoint, row[1], 0)
		Near(t, "S", solution.Level, row[2], 0)
		Near(t, "cost", cost, row[3], 5e-4)
	}
}

func TestLotSizeWithPlannedBackorders(t *testing.T) {
	solution, cost := best(t, orderupto.Buyer{Demand: orderupto.Demand{Mean: 1300}, OrderCost: 8, HoldingCost: 0.225, BackorderCost: 5}, orderupto.Goal{})
	Near(t, "lot", 1300*solution.Review, 310.8126, 5e-5)
	Near(t, "cost", cost, 66.92136, 5e-6)

	r := NewRandom(1)
	for i := range 200 {
		mean, order, h, p := r.Log(1e-3, 1e8), r.Log(1e-2, 1e5), r.Log(1e-3, 1e3), r.Log(1e-3, 1e3)
		review := math.Sqrt(2 * order * (h + p) / (h * p * mean))
		b := orderupto.Buyer{Demand: orderupto.Demand{Mean: mean}, LeadTime: float64(i%2) * review * r.Log(0.01, 100), OrderCost: order, HoldingCost: h, BackorderCost: p}
		solution, _ := best(t, b, orderupto.Goal{})
		level := mean * (b.LeadTime + review*p/(h+p))
		bounded(t, fmt.Sprint("review of ", b), solution.Review, solution.ReviewError, review, review)
		bounded(t, fmt.Sprint("level of ", b), solution.Level, solution.LevelError, level, level)
	}
}

func TestNegativeSafetyFactor(t *testing.T) {
	solution, cost := best(t, backordering, orderupto.Goal{})
	if cost > 291.65 || solution.Level > 100*(1+solution.Review) {
		t.Errorf("%+v costs %g", solution, cost)
	}
	near, inside, err := orderupto.BestExact(backordering, orderupto.Plan{Review: 3.4}, -8, false)
	if err != nil || !inside {
		t.Fatalf("inside %t, error %v", inside, err)
	}
	Close(t, "review", near.Review, solution.Review, 1e-6)
	near, inside, _ = orderupto.BestExact(backordering, orderupto.Plan{Review: 0.5}, -8, false)
	if inside || near.Review != 2 {
		t.Errorf("%+v, inside %t; want the end of the range", near, inside)
	}
}

func TestContinuousReview(t *testing.T) {
	solution, cost := best(t, slowMover, orderupto.Goal{})
	if !solution.Continuous || solution.Level != 1 || solution.Review != 2e-6 || solution.ReviewError != solution.Review {
		t.Errorf("%+v; want one unit, and the shortest interval that can be simulated", solution)
	}
	Near(t, "cost", cost, 2.5, 3e-4)

	// With no lead time, orders of Q cost Aλ/Q + h(Q − 1)/2, and backorders do not pay.
	b := orderupto.Buyer{Demand: poisson(2), OrderCost: 25, HoldingCost: 1, BackorderCost: 20}
	solution, cost = best(t, b, orderupto.Goal{FindReorderPoint: true})
	if !solution.Continuous || solution.Level != 9 || *solution.ReorderPoint != -1 {
		t.Errorf("%+v; want (-1, 9)", solution)
	}
	Close(t, "cost", cost, 9.5, 1e-4)
}

// Among thousands of whole levels, each with a minimum of its own, none nearby is better.
func TestWholeLevelsAtLargeMeans(t *testing.T) {
	for _, mean := range []float64{1e3, 1e7} {
		for i, target := range []float64{0, 0.99, 0, 0.9999} {
			p := problem{orderupto.Buyer{Demand: poisson(mean), LeadTime: 0.01, OrderCost: 100, HoldingCost: 1, BackorderCost: 3, PeriodEnd: i > 1}, orderupto.Goal{MinFillRate: target}}
			solution, cost := best(t, p.Buyer, p.goal)
			if p.cost(solution.Policy, 0) != cost || solution.Level != math.Floor(solution.Level) {
				t.Errorf("%v: %+v is not allowed", p, solution)
			}
			for _, step := range []float64{-30, -1, 1, 30} {
				if other, less := best(t, p.Buyer, orderupto.Goal{Level: new(solution.Level + step), MinFillRate: target}); less < cost*(1-1e-11) {
					t.Errorf("%v: %+v beats %+v", p, other, solution)
				}
			}
		}
	}
}

func TestTiedLevels(t *testing.T) {
	for _, d := range []orderupto.Demand{{Mean: 10}, {Distribution: orderupto.Gamma, Mean: 1e4, SD: 10}, poisson(1e4)} {
		// Stock costs more than it saves, so all levels that hold none are as good.
		solution, _ := best(t, orderupto.Buyer{Demand: d, LeadTime: 1.5, HoldingCost: 1e3, ShortageCost: 1e-30}, orderupto.Goal{Review: new(1.0)})
		Near(t, fmt.Sprint(d), solution.Level, 0, 0)
	}
}

func TestBestRefuses(t *testing.T) {
	periodEnd := buyer(1, 1, 10, 2, 0, 5)
	periodEnd.PeriodEnd = true
	for _, row := range []struct {
		problem
		key string
	}{
		{problem{buyer(1, 0, 10, 2, 0, 5), orderupto.Goal{}}, "holding_cost"},
		{problem{buyer(1, 1, 10, 2, 0, 0), orderupto.Goal{Review: new(1.0)}}, "shortages are free"},
		{problem{buyer(100, 1, 10, 2, 0, 1), orderupto.Goal{}}, "never stocking costs 10"},
		{problem{orderupto.Buyer{Demand: poisson(1), OrderCost: 100, HoldingCost: 1, ShortageCost: 2}, orderupto.Goal{Review: new(1.0), FindReorderPoint: true}}, "never stocking"},
		{problem{buyer(0, 1, 10, 2, 0, 5), orderupto.Goal{}}, "order_cost"},
		{problem{buyer(0, 1, 10, 2, 1, 50), orderupto.Goal{Level: new(10.0)}}, "order_cost"},
		{problem{periodEnd, orderupto.Goal{}}, "policy.review"},
		{problem{buyer(1, 1, 10, 2, 0, 5), orderupto.Goal{MinFillRate: 1}}, "min_fill_rate"},
		{problem{buyer(1, 1, 10, 2, 0, 5), orderupto.Goal{MinFillRate: math.NaN()}}, "min_fill_rate"},
		{problem{buyer(1, 1, 10, 2, 1, 5), orderupto.Goal{Level: new(10.0), MinFillRate: 0.9}}, "min_fill_rate"},
		{problem{buyer(1, 1, 10, 2, 1, 5), orderupto.Goal{Level: new(10.0), MinSafetyFactor: new(1.0)}}, "min_safety_factor"},
		{problem{slowMover, orderupto.Goal{Level: new(1.0), ReorderPoint: new(2.0)}}, "reorder_point"},
	} {
		_, err := orderupto.Best(t.Context(), row.Buyer, row.goal)
		Refused(t, err, row.key)
	}
	for _, p := range []problem{{backordering, orderupto.Goal{FindReorderPoint: true}}, {slowMover, orderupto.Goal{ReorderPoint: new(-1e12)}}} {
		if _, err := orderupto.Best(t.Context(), p.Buyer, p.goal); !errors.Is(err, orderupto.ErrNoFormula) {
			t.Errorf("%v: %v", p, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := orderupto.Best(ctx, backordering, orderupto.Goal{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func BenchmarkBest(b *testing.B) {
	for _, row := range []struct {
		name string
		orderupto.Demand
		reorder bool
	}{
		{"steady", orderupto.Demand{Mean: 100}, false},
		{"normal", orderupto.Demand{Mean: 100, SD: 20}, false},
		{"gamma", backordering.Demand, false},
		{"poisson", poisson(10), false},
		{"poisson-1e7", poisson(1e7), false},
		{"compound", poisson(10, 0, 3, 2, 1), false},
		{"poisson-pair", poisson(10), true},
		{"compound-pair", poisson(10, 0, 3, 2, 1), true},
	} {
		buyer := orderupto.Buyer{Demand: row.Demand, LeadTime: 1, OrderCost: 64, HoldingCost: 1, ShortageCost: 2, BackorderCost: 9}
		for i, review := range []*float64{new(1.0), nil} {
			b.Run(row.name+[]string{"/review-given", "/review-free"}[i], func(b *testing.B) {
				for b.Loop() {
					Must(orderupto.Best(b.Context(), buyer, orderupto.Goal{Review: review, FindReorderPoint: row.reorder}))
				}
			})
		}
	}
}
