package orderupto_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/numeric"
	. "example.com/stocktake.git/internal/testkit"
)

func poisson(mean float64, sizeWeights ...float64) orderupto.Demand {
	return orderupto.Demand{Distribution: orderupto.Poisson, Mean: mean, SizeWeights: sizeWeights}
}

// chances returns P(X(t) = 0, …, n−1).
func chances(d orderupto.Demand, t float64, n int) []float64 {
	return mixture(d, n, func(customers, rate float64) float64 { return numeric.PoissonTerm(customers, rate*t) })
}

// shares returns the parts of the time from from to to for which X is 0, …, n−1.
func shares(d orderupto.Demand, from, to float64, n int) []float64 {
	reached := 0.0
	return mixture(d, n, func(customers, rate float64) float64 {
		reached += numeric.PoissonTerm(customers, rate*from) - numeric.PoissonTerm(customers, rate*to)
		return reached / (rate * (to - from))
	})
}

// surplus is E(y − X)⁺.
func surplus(chances []float64, y float64) (sum float64) {
	for x := 0; float64(x) < y; x++ {
		sum += (y - float64(x)) * chances[x]
	}
	return sum
}

// mixture sums the demand of 0, 1, 2… customers, by their weights.
func mixture(d orderupto.Demand, n int, weight func(customers, rate float64) float64) []float64 {
	p := make([]float64, n)
	if d.SizeWeights == nil {
		for x := range p {
			p[x] = weight(float64(x), d.Mean)
		}
		return p
	}
	total, units := numeric.Total(d.SizeWeights), 0.0
	for size, w := range d.SizeWeights {
		units += float64(size) * w / total
	}
	taken := append([]float64{1}, make([]float64, n-1)...)
	for customers := range n {
		next, chance := make([]float64, n), weight(float64(customers), d.Mean/units)
		for x := customers; x < n; x++ {
			p[x] += chance * taken[x]
			for size, w := range d.SizeWeights[:min(len(d.SizeWeights), n-x)] {
				next[x+size] += taken[x] * w / total
			}
		}
		taken = next
	}
	return p
}

// visits returns the mean number of reviews between two orders that leave the
// position 0, …, n−1 below the level.
func visits(d orderupto.Demand, review float64, n int) []float64 {
	demand, v := chances(d, review, n), make([]float64, n)
	v[0] = 1
	for drop := range v {
		for x := 1; x <= drop; x++ {
			v[drop] += demand[x] * v[drop-x]
		}
		v[drop] /= 1 - demand[0]
	}
	return v
}

func TestShortageAtALargeMean(t *testing.T) {
	const mean, level = 1e7, 10014546
	want := 0.0
	for x := level + 1.0; x < level+3e4; x++ {
		want += (x - level) * numeric.PoissonTerm(x, mean)
	}
	o := Must(orderupto.Evaluate(orderupto.Buyer{Demand: poisson(mean), ShortageCost: 1}, orderupto.Policy{Review: 1, Level: level}))
	Near(t, "shortage", o.ShortageCost, 0.001348, 5e-7)
	Close(t, "shortage by its sum", o.ShortageCost, want, 1e-10)
}

func TestValuesThatCancel(t *testing.T) {
	b := orderupto.Buyer{Demand: poisson(100), LeadTime: 1}
	Close(t, "fill rate of one unit", Must(orderupto.Evaluate(b, orderupto.Policy{Review: 1, Level: 1})).FillRate, math.Exp(-100)/100, 1e-10)
	Close(t, "stock in a short cycle", Must(orderupto.Evaluate(b, orderupto.Policy{Review: 1e-13, Level: 1000})).Stock, 900, 1e-12)
	b = orderupto.Buyer{Demand: orderupto.Demand{Distribution: orderupto.Gamma, Mean: 1, SD: 1}}
	Close(t, "exponential at 1e-20", Must(orderupto.Evaluate(b, orderupto.Policy{Review: 1, Level: 1e-20})).PeriodEndStock, 5e-41, 1e-10)
}

func TestTimeAveragesUnderAReorderPoint(t *testing.T) {
	for _, row := range []struct {
		mean, lead float64
		s, level   int
	}{{3, 0.5, 2, 9}, {900, 0.3, 100, 1500}, {40, 1, -500, 2400}} {
		d := poisson(row.mean)
		held, weights, want := shares(d, row.lead, row.lead+1, row.level), visits(d, 1, row.level-row.s), 0.0
		for drop, w := range weights {
			want += w * surplus(held, float64(row.level-drop))
		}
		o := Must(orderupto.Evaluate(orderupto.Buyer{Demand: d, LeadTime: row.lead}, orderupto.Policy{Review: 1, Level: float64(row.level), ReorderPoint: new(float64(row.s))}))
		Close(t, fmt.Sprint("stock of ", row), o.Stock, want/numeric.Total(weights), 1e-9)
	}
}

func TestOrderService(t *testing.T) {
	o := Must(orderupto.Evaluate(orderupto.Buyer{Demand: poisson(5), LeadTime: 2}, orderupto.Policy{Review: 1, Level: 62, ReorderPoint: new(12.0)}))
	Near(t, "by order", o.OrderService, 0.523, 5e-4)
	Near(t, "by review", o.CycleService, 0.948, 5e-4)
	o = Must(orderupto.Evaluate(buyer(1, 1, 10, 3, 1, 1), orderupto.Policy{Review: 1, Level: 22}))
	Near(t, "under normal demand", o.OrderService, o.CycleService, 0)

	r := NewRandom(2)
	for i := range 60 {
		d, lead, review, level, span := poisson(r.Log(0.1, 5)), float64(i%3), r.Log(0.01, 4), r.Between(0, 20), r.Between(1, 1+i%7)
		if i%2 == 0 {
			d.SizeWeights = []float64{0, 1, 0, 2}
		}
		demand, inLead, want := chances(d, review, level+1), chances(d, lead, level+1), 0.0
		for drop, v := range visits(d, review, span) {
			for x := span - drop; drop+x <= level; x++ {
				want += v * demand[x] * numeric.Total(inLead[:level-drop-x+1])
			}
		}
		p := orderupto.Policy{Review: review, Level: float64(level), ReorderPoint: new(float64(level - span))}
		Near(t, fmt.Sprint(d, lead, review, level, span), Must(orderupto.Evaluate(orderupto.Buyer{Demand: d, LeadTime: lead}, p)).OrderService, want, 1e-11)
	}
}
