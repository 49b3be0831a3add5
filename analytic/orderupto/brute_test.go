package orderupto_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/numeric"
	. "example.com/stocktake.git/internal/testkit"
)

// problem is a buyer and a goal that are small enough for brute force.
type problem struct {
	orderupto.Buyer
	goal orderupto.Goal
}

func (p problem) String() string {
	show := func(x *float64) float64 { return *orDefault(x, math.NaN()) }
	g := p.goal
	return fmt.Sprintf("%+v, R %g, S %g, s %g, find s %t, fill rate %g, k %g",
		p.Buyer, show(g.Review), show(g.Level), show(g.ReorderPoint), g.FindReorderPoint, g.MinFillRate, show(g.MinSafetyFactor))
}

func orDefault(x *float64, otherwise float64) *float64 {
	if x == nil {
		return &otherwise
	}
	return x
}

func randomProblem(r Random) problem {
	sometimes := func(chance, x float64) float64 {
		if r.Float64() < chance {
			return x
		}
		return 0
	}
	given := func(chance, x float64) *float64 {
		if r.Float64() < chance {
			return &x
		}
		return nil
	}
	mean := r.Log(0.3, 10)
	p := problem{Buyer: orderupto.Buyer{
		Demand:   orderupto.Demand{Distribution: orderupto.Distribution(min(2, r.IntN(4))), Mean: mean, SD: sometimes(0.85, mean*r.Log(0.05, 2))},
		LeadTime: sometimes(0.7, r.Log(0.1, 4)), OrderCost: sometimes(0.95, r.Log(0.1, 30)), HoldingCost: r.Log(0.5, 2),
		ShortageCost: sometimes(0.6, r.Log(0.5, 100)), BackorderCost: sometimes(0.6, r.Log(0.1, 50)), PeriodEnd: r.IntN(3) == 0,
	}}
	level := mean * (p.LeadTime + r.Log(0.3, 4))
	p.goal = orderupto.Goal{Review: given(0.4, r.Log(0.1, 3)), MinFillRate: sometimes(0.35, 1-r.Log(0.002, 0.7)), MinSafetyFactor: given(0.15, 5*r.Float64()-2.5)}
	if p.Demand.Distribution == orderupto.Poisson {
		p.Demand.SizeWeights = [][]float64{nil, nil, nil, {0, 3, 2, 1}, {0, 0, 0, 1}, {0, 9, 0, 0, 0, 0, 0, 1}}[r.IntN(6)]
		level = math.Ceil(level) + sometimes(0.2, 0.5)
		if p.goal.FindReorderPoint = r.IntN(3) == 0; !p.goal.FindReorderPoint {
			p.goal.ReorderPoint = given(0.25, math.Floor(level)-float64(r.Between(0, 8)))
		}
	}
	p.goal.Level = given(0.2, level)
	return p
}

// cost is +∞ for a policy that misses a target by more than slack.
func (p problem) cost(policy orderupto.Policy, slack float64) float64 {
	o := Must(orderupto.Evaluate(p.Buyer, policy))
	if !p.allows(policy, o.FillRate, slack) {
		return math.Inf(1)
	}
	return o.Cost()
}

func (p problem) allows(policy orderupto.Policy, fillRate, slack float64) bool {
	if k := p.goal.MinSafetyFactor; k != nil && policy.Level < p.Level(orderupto.Plan{Review: policy.Review, SafetyFactor: *k})-slack {
		return false
	}
	return p.goal.MinFillRate == 0 || fillRate >= p.goal.MinFillRate-slack
}

// leastAt returns the least cost that brute force finds at a review interval.
func (p problem) leastAt(review float64) float64 {
	level := func(k float64) float64 { return p.Level(orderupto.Plan{Review: review, SafetyFactor: k}) }
	if p.Demand.Distribution == orderupto.Poisson {
		return p.leastWholeAt(review, int(level(5))+40)
	}
	if p.goal.Level != nil {
		return p.cost(orderupto.Policy{Review: review, Level: *p.goal.Level}, 0)
	}
	// A grid, and then ever finer ones about its best point.
	centre, reach, least := level(0)/2, level(8), math.Inf(1)
	for points := 24.0; reach > 1e-5*level(0); points = 3 {
		from := centre
		for i := -points; i <= points; i++ {
			y := from + reach*i/points
			if cost := p.cost(orderupto.Policy{Review: review, Level: y}, 0); cost < least {
				centre, least = y, cost
			}
		}
		reach /= points
	}
	return least
}

// leastWholeAt prices every pair of a level and a reorder point.
func (p problem) leastWholeAt(review float64, top int) float64 {
	const depth = 30
	g, least := p.goal, math.Inf(1)
	highest := *orDefault(g.Level, float64(top))
	outcomes := make([]orderupto.Outcome, int(highest)+depth)
	d, n, from := p.Demand, int(highest)+1, p.LeadTime
	first, last, held, when := chances(d, from, n), chances(d, from+review, n), shares(d, from, from+review, n), from+review/2
	if p.PeriodEnd {
		when = (math.Floor(numeric.SnapToWhole(from/review)) + 1) * review
		held = chances(d, when, n)
	}
	for i := range outcomes {
		y := highest - float64(i)
		stock, served := surplus(held, y), (surplus(first, y)-surplus(last, y))/review
		outcomes[i] = orderupto.Outcome{
			HoldingCost: p.HoldingCost * stock, BackorderCost: p.BackorderCost * (stock - y + d.Mean*when),
			ShortageCost: p.ShortageCost * (d.Mean - served), FillRate: served / d.Mean,
		}
	}
	weights := visits(d, review, len(outcomes))
	for i := range outcomes {
		level, cost, fillRate, reviews := highest-float64(i), p.OrderCost, 0.0, 0.0
		if (g.Level != nil && i > 0) || level < *orDefault(g.ReorderPoint, level) {
			break
		}
		span := max(1, math.Ceil(level-*orDefault(g.ReorderPoint, level)))
		for drop, o := range outcomes[i:] {
			w := weights[drop]
			cost, fillRate, reviews = cost+w*review*o.Cost(), fillRate+w*o.FillRate, reviews+w
			if (g.FindReorderPoint || float64(drop+1) == span) && p.allows(orderupto.Policy{Review: review, Level: level}, fillRate/reviews, 0) {
				least = min(least, cost/(reviews*review))
			}
		}
	}
	return least
}

// reviews returns the intervals that brute force tries: a grid, both sides of
// the first jumps, and some near the one that was found.
func (p problem) reviews(r Random, found float64, step float64) (reviews []float64) {
	if p.goal.Review != nil {
		return []float64{*p.goal.Review}
	}
	for review := r.Log(0.02, 0.02*step); review < 12; review *= step {
		reviews = append(reviews, review)
	}
	for k := 1.0; p.PeriodEnd && p.LeadTime > 0 && k < 2/math.Log(step); k++ {
		reviews = append(reviews, p.LeadTime/k, p.LeadTime/k*(1+1e-9))
	}
	if found > 0.02 && found < 12 {
		reviews = append(reviews, found*0.999, found*1.001)
	}
	return reviews
}

func (p problem) check(t *testing.T, r Random, step float64) {
	t.Helper()
	solution, err := orderupto.Best(t.Context(), p.Buyer, p.goal)
	var got float64
	switch refusal, _ := errors.AsType[*analytic.InputError](err); {
	case err == nil:
		if got = p.cost(solution.Policy, 1e-11); !numeric.Finite(got) {
			t.Errorf("%v: %+v misses its target", p, solution)
		}
		if solution.Continuous {
			got /= 1 + 1e-4
		}
	case refusal == nil:
		t.Errorf("%v: %v", p, err)
		return
	case strings.HasPrefix(refusal.Key, "policy.min_"):
		got = math.Inf(1)
	case refusal.Key == "buyer.1.shortage_cost":
		got = p.ShortageCost * p.Demand.Mean
	case refusal.Key == "buyer.1.order_cost" && p.OrderCost == 0, refusal.Key == "policy.review" && p.PeriodEnd && (p.BackorderCost == 0 || p.Demand.SD == 0):
		return
	default:
		t.Errorf("%v: %v", p, err)
	}
	for _, review := range p.reviews(r, solution.Review, step) {
		if least := p.leastAt(review); least < got*(1-1e-9)-1e-10 {
			t.Errorf("%v: a review of %g costs %.12g, but %+v (%v) costs %.12g", p, review, least, solution, err, got)
			return
		}
	}
}

func TestBestIsNoWorseThanBruteForce(t *testing.T) {
	// Never stocking is best at short intervals here, and not at long ones.
	problem{
		orderupto.Buyer{Demand: poisson(0.667, 0, 0, 0, 1), LeadTime: 1.07, OrderCost: 0.25, HoldingCost: 0.937, ShortageCost: 2.34, PeriodEnd: true},
		orderupto.Goal{FindReorderPoint: true, MinSafetyFactor: new(-0.835)},
	}.check(t, NewRandom(1), 1.2)

	r := NewRandom(1)
	for range 60 {
		randomProblem(r).check(t, r, 2)
	}
}
