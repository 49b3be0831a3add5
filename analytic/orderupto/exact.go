// Package orderupto is the periodic-review model of Kim and Jeong (2011), with
// the exact values that the paper's costs approximate.
//
// Reviews are R apart, and each raises the inventory position to S. Delivery takes
// L, and unmet demand waits. Equation numbers are the paper's.
package orderupto

import (
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// ErrNoFormula is returned for a case that only simulation can measure.
var ErrNoFormula = errors.New("no exact formula applies")

// maxWork bounds the terms summed at one instant of the exact integrals.
const maxWork = 300_000

// Buyer meets random demand.
type Buyer struct {
	Demand        Demand
	LeadTime      float64 // L
	OrderCost     float64 // A, per order that is not empty
	HoldingCost   float64 // per unit per unit time
	ShortageCost  float64 // per unit short
	BackorderCost float64 // per unit short per unit time
	UnitCost      float64 // per unit ordered
	// PeriodEnd charges stock and backlog as they stand at the end of each
	// review interval, before anything arrives.
	PeriodEnd bool
}

// Policy is an (R, S) policy or, with a reorder point, an (R, s, S) policy.
type Policy struct {
	Review, Level float64
	ReorderPoint  *float64 // order only at or below this position
}

// Outcome is a policy's long-run performance. Costs and orders are per unit
// time.
type Outcome struct {
	Stock, Backlog                   float64 // averages over time
	PeriodEndStock, PeriodEndBacklog float64
	FillRate                         float64 // share of demand served from stock
	CycleService                     float64 // share of cycles that end without backlog
	OrderService                     float64 // share of orders that find no backlog as they arrive
	ReadyRate                        float64 // share of time with stock on hand
	Orders                           float64
	NegativeOrders                   float64 // share of reviews that return goods

	OrderCost, HoldingCost, ShortageCost, BackorderCost, UnitCost float64
}

// Cost returns the sum of the buyer's costs.
func (o Outcome) Cost() float64 {
	return o.OrderCost + o.HoldingCost + o.ShortageCost + o.BackorderCost + o.UnitCost
}

func (b Buyer) check() error {
	d := b.Demand
	if !numeric.Positive(d.Mean) || !numeric.NonNegative(d.SD) || d.Distribution > Poisson {
		return refuse.Input("buyer.1.demand", "needs a positive mean, and a standard deviation of 0 or more")
	}
	if w := d.SizeWeights; w != nil && (len(w) < 2 || !numeric.NonNegative(w...) || !numeric.Positive(numeric.Total(w[1:]))) {
		return refuse.Input("buyer.1.customer_sizes", "needs weights of 0 or more, and a customer who takes something")
	}
	if !numeric.NonNegative(b.LeadTime, b.OrderCost, b.HoldingCost, b.ShortageCost, b.BackorderCost, b.UnitCost) {
		return refuse.Input("buyer.1", "the lead time and all costs must be finite, and 0 or more")
	}
	return nil
}

// Evaluate returns the exact outcome. A reorder point has one only under
// Poisson demand; otherwise, or if the sums would be too long, the error is
// [ErrNoFormula].
func Evaluate(b Buyer, p Policy) (Outcome, error) {
	if err := b.check(); err != nil {
		return Outcome{}, err
	}
	if !numeric.Positive(p.Review) || !numeric.Finite(p.Level) {
		return Outcome{}, refuse.Input("policy", "needs a positive review interval and a finite level")
	}
	if p.ReorderPoint != nil && !(*p.ReorderPoint <= p.Level) {
		return Outcome{}, refuse.Input("policy.reorder_point", "%g may not exceed the level, %g", *p.ReorderPoint, p.Level)
	}
	d, from, to := b.Demand, b.LeadTime, b.LeadTime+p.Review
	if d.SizeWeights != nil && d.reach(to, p.Level)*float64(len(d.SizeWeights)) > maxWork {
		return Outcome{}, ErrNoFormula
	}
	weights, ordering, err := positions(d, p)
	if err != nil {
		return Outcome{}, err
	}
	// The net stock t after a review is the position then, less X(t).
	at := func(t float64) standing {
		against := d.over(t, p.Level)
		var mean standing
		for drop, w := range weights {
			s := against(p.Level - float64(drop))
			mean = standing{mean.surplus + w*s.surplus, mean.loss + w*s.loss, mean.below + w*s.below, mean.atMost + w*s.atMost}
		}
		return mean
	}
	// With t = u², the square-root behaviour at t = 0 is smooth.
	areas := numeric.Integrate(func(u float64) numeric.Triple {
		s := at(u * u)
		return numeric.Triple{2 * u * s.surplus, 2 * u * s.loss, 2 * u * s.below}
	}, rootBreaks(d, p.Level, from, to))
	last := at(to)
	closing := at((math.Floor(numeric.SnapToWhole(from/p.Review)) + 1) * p.Review)
	short := (last.loss - at(from).loss) / p.Review

	o := Outcome{
		Stock: areas[0] / p.Review, Backlog: areas[1] / p.Review, ReadyRate: min(1, areas[2]/p.Review),
		PeriodEndStock: closing.surplus, PeriodEndBacklog: closing.loss,
		FillRate: 1 - short/d.Mean, CycleService: min(1, last.atMost), Orders: ordering / p.Review,
		OrderCost: b.OrderCost * ordering / p.Review, ShortageCost: b.ShortageCost * short, UnitCost: b.UnitCost * d.Mean,
	}
	o.HoldingCost, o.BackorderCost = b.HoldingCost*o.Stock, b.BackorderCost*o.Backlog
	if b.PeriodEnd {
		o.HoldingCost, o.BackorderCost = b.HoldingCost*closing.surplus, b.BackorderCost*closing.loss
	}
	if d.Distribution == Normal && d.SD > 0 {
		o.NegativeOrders = numeric.NormalCDF(-d.Mean * math.Sqrt(p.Review) / d.SD)
	}
	return o, nil
}

// rootBreaks returns the square roots of the times that split [from, to] where
// demand is passing the level, which is where the integrands turn.
func rootBreaks(d Demand, level, from, to float64) []float64 {
	crossing := max(0, level) / d.Mean
	width := d.spread() / d.Mean * (math.Sqrt(crossing) + d.spread()/d.Mean)
	breaks := []float64{math.Sqrt(from), math.Sqrt(to)}
	for _, away := range []float64{-8, -2, 0, 2, 8, 40} {
		if t := crossing + away*width; t > from && t < to {
			breaks = append(breaks, math.Sqrt(t))
		}
	}
	slices.Sort(breaks)
	return slices.Compact(breaks)
}

// positions returns how often a review leaves the position 0, 1, 2… units below
// the level, and how often it orders. With a reorder point these follow from
// the renewal equation, as in Zheng and Federgruen (1991).
func positions(d Demand, p Policy) (weights []float64, ordering float64, err error) {
	if d.Distribution != Poisson {
		if p.ReorderPoint != nil {
			return nil, 0, ErrNoFormula
		}
		return []float64{1}, 1, nil
	}
	rate, _ := d.customers()
	anyDemand := -math.Expm1(-rate * p.Review)
	if p.ReorderPoint == nil || p.Level-*p.ReorderPoint <= 1 {
		return []float64{1}, anyDemand, nil
	}
	span := math.Ceil(numeric.SnapToWhole(p.Level - *p.ReorderPoint))
	if span > maxWork/100 || d.reach(p.Review, span) > maxWork {
		return nil, 0, ErrNoFormula
	}
	demand := d.probabilities(p.Review, span)
	weights = make([]float64, int(span))
	weights[0] = 1 / anyDemand
	for drop := 1; drop < len(weights); drop++ {
		for x := 1; x <= drop; x++ {
			weights[drop] += demand[x] * weights[drop-x] / anyDemand
		}
	}
	reviews := numeric.Total(weights)
	for drop := range weights {
		weights[drop] /= reviews
	}
	return weights, 1 / reviews, nil
}

// BestExact returns the (R, S) policy near start that has the least exact cost,
// among those with a safety factor of at least target. It searches review
// intervals within a factor of 4, and reports whether the best lay inside them.
func BestExact(b Buyer, start Plan, target float64, keepReview bool) (best Policy, inside bool, err error) {
	if _, err := Evaluate(b, Policy{Review: 4 * start.Review, Level: b.Level(Plan{4 * start.Review, start.SafetyFactor})}); err != nil {
		return Policy{}, false, err
	}
	// The search takes about a thousand evaluations.
	if d := b.Demand; d.SizeWeights != nil && d.reach(4*start.Review+b.LeadTime, 0)*float64(len(d.SizeWeights)) > maxWork/50 {
		return Policy{}, false, ErrNoFormula
	}
	cost := func(p Policy) float64 {
		o, err := Evaluate(b, p)
		if err != nil {
			return math.Inf(1)
		}
		return o.Cost()
	}
	bestAt := func(review float64) (Policy, float64) {
		policy := func(k float64) Policy { return Policy{Review: review, Level: b.Level(Plan{review, k})} }
		top := max(target, start.SafetyFactor) + 4
		for top < 1e3 && cost(policy(top+1)) < cost(policy(top)) {
			top = 2*top + 4
		}
		k, least := numeric.Minimize(func(k float64) float64 { return cost(policy(k)) }, target, top+1, 1e-5)
		if atTarget := cost(policy(target)); atTarget <= least {
			k, least = target, atTarget
		}
		return policy(k), least
	}
	review, inside := start.Review, true
	if !keepReview {
		reach := math.Log(4)
		shift, _ := numeric.Minimize(func(x float64) float64 {
			_, least := bestAt(start.Review * math.Exp(x))
			return least
		}, -reach, reach, 1e-5)
		review, inside = start.Review*math.Exp(shift), math.Abs(shift) < reach-1e-3
	}
	best, _ = bestAt(review)
	return best, inside, nil
}
