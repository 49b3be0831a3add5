package orderupto

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// maxSpan bounds the positions between a reorder point and a level. Summing
	// over many more would take longer than simulating.
	maxSpan = 3000
	// maxRenewalWork bounds the terms summed to weigh them.
	maxRenewalWork = 500_000_000
)

// spanOf is how many positions a review can leave: the level, and those below it
// that are above the reorder point.
func spanOf(level float64, reorderPoint *float64) float64 {
	if reorderPoint == nil {
		return 1
	}
	return max(1, math.Ceil(numeric.SnapToWhole(level-*reorderPoint)))
}

// renewal solves the renewal equation of Poisson demand a term at a time, as in
// Zheng and Federgruen (1991).
type renewal struct {
	chance      func(units int) float64 // of the demand in a review
	anyDemand   float64
	steps       []float64 // chance, given that there is demand
	least, most int       // the steps that are not negligible
	// visits[j] is the chance that the position is ever j below the level between
	// two orders. It then stays for 1/anyDemand reviews.
	visits []float64
	work   int
}

func newRenewal(d Demand, review float64) *renewal {
	r := &renewal{anyDemand: d.anyIn(review), steps: []float64{0}, least: math.MaxInt, visits: []float64{1}}
	r.chance = func(units int) float64 { return numeric.PoissonTerm(float64(units), d.Mean*review) }
	if d.compound() {
		table := d.probabilities(review, 0)
		r.chance = func(units int) float64 {
			if units >= len(table) {
				return 0
			}
			return table[units]
		}
	}
	return r
}

// extend finds the first span visits, unless that is past the limits.
func (r *renewal) extend(span int) bool {
	for drop := len(r.visits); drop < span; drop++ {
		if span > maxSpan || r.work > maxRenewalWork {
			return false
		}
		r.steps = append(r.steps, r.chance(drop)/r.anyDemand)
		if r.steps[drop] > 1e-30 {
			r.least, r.most = min(r.least, drop), drop
		}
		visits := 0.0
		for x := r.least; x <= r.most; x++ {
			visits += r.steps[x] * r.visits[drop-x]
		}
		r.visits, r.work = append(r.visits, visits), r.work+max(0, r.most-r.least)
	}
	return true
}

// positions is where reviews leave the inventory position in the long run.
type positions struct {
	level    float64
	weights  []float64 // of 0, 1, 2… units below the level
	ordering float64   // share of reviews that order
}

func positionsOf(d Demand, p Policy) (positions, error) {
	span := spanOf(p.Level, p.ReorderPoint)
	switch {
	case p.ReorderPoint != nil && d.Distribution != Poisson, span > maxSpan:
		return positions{}, ErrNoFormula
	case span == 1:
		return positions{p.Level, []float64{1}, d.anyIn(p.Review)}, nil
	}
	r := newRenewal(d, p.Review)
	if !r.extend(int(span)) {
		return positions{}, ErrNoFormula
	}
	total := numeric.Total(r.visits)
	for drop := range r.visits {
		r.visits[drop] /= total
	}
	return positions{p.Level, r.visits, r.anyDemand / total}, nil
}

// mean averages a standing over the positions.
func (p positions) mean(against func(level float64) standing) (mean standing) {
	for drop, weight := range p.weights {
		if weight > 0 {
			mean = mean.plus(weight, against(p.level-float64(drop)))
		}
	}
	return mean
}

// turns returns the times in a cycle near which the mean standing turns sharply.
func (p positions) turns(d Demand, from, review float64) []float64 {
	turns := d.passing(p.level, from, from+review)
	if len(p.weights) == 1 || turns == nil {
		return turns
	}
	// Positions cluster a review's demand apart, so one cluster runs out in the
	// cycle, and its neighbours just outside it.
	since := math.Floor((p.level/d.Mean-from)/review) * review
	for _, earlier := range []float64{since - review, since, since + review} {
		for _, t := range d.passing(p.level, from+earlier, from+earlier+review) {
			turns = append(turns, t-earlier)
		}
	}
	return append(turns, d.passing(p.level-float64(len(p.weights)), from, from+review)...)
}

// orderService returns the share of orders that find no backlog, given the mean
// standings at the ends of a cycle.
func (p positions) orderService(b Buyer, review float64, first, last standing) float64 {
	d := b.Demand
	if p.ordering == 1 {
		return min(1, last.atMost)
	}
	lead := d.over(b.LeadTime, p.level)
	if d.anyIn(review) > 0.5 {
		// Take the reviews that order nothing out of the cycle service. They leave
		// the same positions as all reviews do, but for the orders.
		return numeric.Clamp((last.atMost-first.atMost)/p.ordering+lead(p.level).atMost, 0, 1)
	}
	// Where most reviews see no demand that would cancel, but the sum is short.
	span, share := len(p.weights), 0.0
	demand := d.probabilities(review, 0)
	for drop := span; drop < span+len(demand)-1; drop++ {
		chance := 0.0
		for before := max(0, drop-len(demand)+1); before < span; before++ {
			chance += p.weights[before] * demand[drop-before]
		}
		share += chance * lead(p.level-float64(drop)).atMost
	}
	return min(1, share/p.ordering)
}
