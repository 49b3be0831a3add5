package network

import (
	"context"
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// maxReviewDemand bounds the mean demand between two reviews.
const maxReviewDemand = 1e6

// lots is one stage with Poisson customers who wait, under (r, Q) or periodic (r, nQ).
// Its position after a review is uniform from r + 1 to r + Q, and independent of the
// demand that follows (Hadley and Whitin, 1963).
type lots struct {
	*node
	lead    windows // the demand in a lead time
	review  windows // the demand between reviews, if they are periodic
	exposed windows // the demand that a position has had to cover, at a random time
	charged windows // the same, at the times when stock and backlog are charged
}

func newLots(ctx context.Context, n *node) (*lots, error) {
	between := n.rate * n.Review
	if n.rate*n.LeadTime > maxMean || between > maxReviewDemand {
		return nil, ErrNoFormula
	}
	lead := poisson(n.rate * n.LeadTime)
	l := &lots{node: n, lead: windowsOf(lead)}
	l.exposed, l.charged = l.lead, l.lead
	if n.Review == 0 {
		return l, nil
	}
	if between < negligible {
		return nil, ErrNoFormula
	}
	l.review = windowsOf(poisson(between))
	exposed, err := l.overCycle(ctx, lead)
	if err != nil {
		return nil, err
	}
	l.exposed = windowsOf(exposed)
	l.charged = l.exposed
	if n.PeriodEnd {
		inTransit := math.Floor(numeric.SnapToWhole(n.LeadTime / n.Review))
		l.charged = windowsOf(poisson(n.rate * (inTransit + 1) * n.Review))
	}
	return l, nil
}

// overCycle returns the distribution of the demand X(t), for t uniform from L to L + R.
// X stays at k for a mean time 1/λ, so the chance of k is P(X(L) ≤ k < X(L + R))/λR.
func (l *lots) overCycle(ctx context.Context, lead pmf) (pmf, error) {
	between := l.rate * l.Review
	passing := func(from, to table) pmf {
		d := pmf{from.first, make([]float64, max(1, to.last()-1-from.first))}
		for i := range d.p {
			a, b := from.at(d.first+i+1), to.at(d.first+i+1)
			if d.p[i] = b.short - a.short; a.ready < b.short {
				d.p[i] = a.ready - b.ready
			}
			d.p[i] = max(0, d.p[i]) / between
		}
		return d
	}
	if between > 50 {
		return passing(l.lead.table, tabulate(poisson(l.rate*(l.LeadTime+l.Review)))), nil
	}
	// In a short cycle that difference would cancel, but the convolution is short.
	return (&budget{ctx: ctx}).sum(lead, passing(tabulate(certain(0)), l.review.table))
}

// orders is how many are placed per unit time.
func (l *lots) orders(lot int) float64 {
	if l.Review == 0 {
		return l.rate / float64(lot)
	}
	return l.review.mean(0, lot).short / l.Review
}

// orderService is the chance that the position before an order covers the demand until it arrives.
func (l *lots) orderService(point, lot int) float64 {
	if l.Review == 0 {
		return l.lead.at(point + 1).ready
	}
	var served, all float64
	for under := range l.review.last() {
		// A review finds point − under if its demand is from under + 1 to under + lot.
		a, b := l.review.at(under+1), l.review.at(under+lot+1)
		weight := a.short - b.short
		if b.ready < a.short {
			weight = b.ready - a.ready
		}
		served, all = served+weight*l.lead.at(point-under+1).ready, all+weight
	}
	return served / all
}

func (l *lots) evaluate(point, lot int) Outcome {
	o := l.outcome(l.exposed.mean(point, lot), l.orders(lot), l.orderService(point, lot))
	charged := l.charged.mean(point, lot)
	o.HoldingCost, o.BackorderCost = l.HoldingCost*charged.stock, l.BackorderCost*charged.backlog
	return o
}
