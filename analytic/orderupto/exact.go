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
	"example.com/stocktake.git/internal/quadrature"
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
	OrderService                     float64 // share of non-empty orders that find no backlog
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
	if d.tooWide(to, p.Level) {
		return Outcome{}, ErrNoFormula
	}
	after, err := positionsOf(d, p)
	if err != nil {
		return Outcome{}, err
	}
	// The net stock t after a review is the position then, less X(t).
	at := func(t float64) standing { return after.mean(d.over(t, p.Level)) }
	mean := average(func(t float64) quadrature.Triple {
		s := at(t)
		return quadrature.Triple{s.surplus, s.loss, s.below}
	}, from, to, after.turns(d, from, p.Review))
	first, closing, last := at(from), at(b.periodEnd(p.Review)), at(to)
	short, fillRate := b.service(first, last, p.Review)

	o := Outcome{
		Stock: mean[0], Backlog: mean[1], ReadyRate: min(1, mean[2]),
		PeriodEndStock: closing.surplus, PeriodEndBacklog: closing.loss,
		FillRate: fillRate, CycleService: min(1, last.atMost), OrderService: after.orderService(b, p.Review, first, last),
		Orders: after.ordering / p.Review, OrderCost: b.OrderCost * after.ordering / p.Review,
		ShortageCost: b.ShortageCost * short, UnitCost: b.UnitCost * d.Mean,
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

// inTransit is how many whole review intervals fit in the lead time.
func (b Buyer) inTransit(review float64) float64 {
	return math.Floor(numeric.SnapToWhole(b.LeadTime / review))
}

// periodEnd is the time from an order to the first review after its arrival.
func (b Buyer) periodEnd(review float64) float64 { return (b.inTransit(review) + 1) * review }

// service returns the units short per unit time, and the fill rate, of a cycle
// with these standings at its ends. It subtracts the smaller pair of numbers.
func (b Buyer) service(first, last standing, review float64) (short, fillRate float64) {
	if mean := b.Demand.Mean; first.surplus < last.loss {
		served := (first.surplus - last.surplus) / review
		return mean - served, served / mean
	}
	short = (last.loss - first.loss) / review
	return short, 1 - short/b.Demand.Mean
}

// average returns the mean of f over the times from from to to. It turns
// sharply only near the given times.
func average(f func(t float64) quadrature.Triple, from, to float64, turns []float64) quadrature.Triple {
	// With t = u², the square-root behaviour at t = 0 is smooth.
	low, high := math.Sqrt(from), math.Sqrt(to)
	if low == high {
		return f(from)
	}
	breaks := []float64{low, high}
	for _, t := range turns {
		if t > from && t < to {
			breaks = append(breaks, math.Sqrt(t))
		}
	}
	slices.Sort(breaks)
	scale := 2 / ((high - low) * (high + low))
	return quadrature.Integrate(func(u float64) quadrature.Triple {
		v := f(u * u)
		return quadrature.Triple{scale * u * v[0], scale * u * v[1], scale * u * v[2]}
	}, slices.Compact(breaks))
}

// passing returns times that frame the passage of demand through a level, or the
// end of the window that is nearest to it. A short window needs none.
func (d Demand) passing(level, from, to float64) []float64 {
	crossing, lag := max(0, level)/d.Mean, d.spread()/d.Mean
	width := lag * (math.Sqrt(crossing) + lag)
	centre := numeric.Clamp(crossing, from, to)
	if to-from < width {
		return nil
	}
	return []float64{centre - 8*width, centre - 2*width, centre, centre + 2*width, centre + 8*width, centre + 40*width}
}
