package orderupto

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/quadrature"
)

// cycle prices the positions that a review may leave, for one review interval.
// It gives the costs of [Evaluate], by quicker means under Poisson demand.
type cycle struct {
	*search
	review, end          float64                      // end is L + R
	first, closing, last func(level float64) standing // at L, the period's end and L + R
	held                 func(level float64) standing // over the cycle, for compound demand
	renewal              *renewal
}

// rates are what a position costs per unit time, without orders, and how it serves.
type rates struct{ cost, fillRate float64 }

// cycleOf returns nil if the search has to stop.
func (s *search) cycleOf(review float64) *cycle {
	d, end := s.Demand, s.LeadTime+review
	if d.tooWide(end, 0) || (s.whole() && d.Mean*end > 1e15) {
		s.stop(ErrNoFormula)
	}
	work := 1500.0
	if d.compound() {
		work += d.reach(end, 0) * float64(100+10*len(s.sizes))
	}
	if !s.spend(work) {
		return nil
	}
	if s.lead == nil {
		s.lead = d.over(s.LeadTime, 0)
	}
	c := &cycle{search: s, review: review, end: end, first: s.lead, last: d.over(end, 0)}
	if s.PeriodEnd {
		c.closing = d.over(s.periodEnd(review), 0)
	} else if d.compound() {
		c.held = tabulate(c.occupancy())
	}
	return c
}

// ordering is the cost of ordering at every review that follows any demand.
func (s *search) ordering(review float64) float64 {
	return s.OrderCost * s.Demand.anyIn(review) / review
}

// charged is the mean time since the order at which stock is charged.
func (c *cycle) charged() float64 {
	if c.PeriodEnd {
		return c.periodEnd(c.review)
	}
	return c.LeadTime + c.review/2
}

func (c *cycle) at(y float64) rates {
	first, last := c.first(y), c.last(y)
	short, fillRate := c.service(first, last, c.review)
	var stock, backlog float64
	excess := y - c.Demand.Mean*c.charged() // stock less backlog
	switch {
	case c.PeriodEnd:
		s := c.closing(y)
		stock, backlog = s.surplus, s.loss
	case c.Demand.compound():
		stock = c.held(y).surplus
		backlog = numeric.Clamp(stock-excess, first.loss, last.loss)
	case c.whole():
		stock, backlog = c.poissonAverages(y, excess, first, last)
	default:
		mean := c.average(y, func(s standing) quadrature.Triple { return quadrature.Triple{s.surplus, s.loss} })
		stock, backlog = mean[0], mean[1]
	}
	return rates{c.HoldingCost*stock + c.BackorderCost*backlog + c.ShortageCost*short, fillRate}
}

// average returns the mean over the cycle of parts of the standing against y.
func (c *cycle) average(y float64, parts func(standing) quadrature.Triple) quadrature.Triple {
	calls := 0.0
	mean := average(func(t float64) quadrature.Triple {
		calls++
		return parts(c.Demand.against(t, y))
	}, c.LeadTime, c.end, c.Demand.passing(y, c.LeadTime, c.end))
	c.spend(50 * calls)
	return mean
}

// poissonAverages integrates over the cycle in closed form, for customers of one
// unit. It finds the smaller of stock and backlog, and the other from excess.
func (c *cycle) poissonAverages(y, excess float64, first, last standing) (stock, backlog float64) {
	if y <= 0 {
		return 0, -excess
	}
	mean, whole := c.Demand.Mean, math.Floor(y)
	// These are the integrals of surplus and loss in the mean m: second-order
	// loss functions, which are linear between whole levels.
	area := func(m float64, s standing) float64 {
		square, edge := (m-whole)*(m-whole)+whole, m*(m-whole)*numeric.PoissonTerm(whole, m)
		part := y - whole
		if excess < 0 {
			return (edge-square*s.atMost)/2 - part*(s.surplus+(1-part)*s.atMost)
		}
		return (edge+square*s.above)/2 - part*(s.loss-(1-part)*s.above)
	}
	smaller := max(0, area(mean*c.end, last)-area(mean*c.LeadTime, first)) / (mean * c.review)
	return smaller + max(0, excess), smaller + max(0, -excess)
}

// occupancy returns the share of the cycle for which compound demand since the
// order is 0, 1, 2… units.
func (c *cycle) occupancy() []float64 {
	d, customers := c.Demand, c.rate*c.review
	share := make([]float64, int(d.reach(c.end, 0))+1)
	if c.leadChances == nil {
		c.leadChances = d.probabilities(c.LeadTime, 0)
	}
	// oneMore is the share at x after one more customer.
	oneMore := func(x int) (sum float64) {
		for _, customer := range c.sizes {
			if customer.size <= x {
				sum += customer.chance * share[x-customer.size]
			}
		}
		return sum
	}
	if customers > 0.1 {
		// What flows into x, less what flows out, is the change in its chance.
		copy(share, c.leadChances)
		for x, atEnd := range d.probabilities(c.end, 0) {
			share[x] = (share[x]-atEnd)/customers + oneMore(x)
		}
		return share
	}
	// That change is lost in rounding if the cycle is short. Then few customers
	// come in it, so sum over their number by Horner's rule.
	for n := math.Ceil(-17 / math.Log10(customers/4)); n >= 0; n-- {
		more, _ := numeric.IncompleteGamma(n+1, customers)
		for x := len(share) - 1; x >= 0; x-- {
			share[x] = oneMore(x)
		}
		for x, chance := range c.leadChances {
			share[x] += more / customers * chance
		}
	}
	return share
}

// slope is the derivative of the cost in the level, or under Poisson demand the
// cost of one unit more. size is the sum of its terms, to judge rounding by.
func (c *cycle) slope(y float64) (slope, size float64) {
	var s standing
	switch {
	case c.PeriodEnd:
		s = c.closing(y)
	case c.whole():
		// Customers see time averages, so one more unit is held as often as it serves.
		short, fillRate := c.service(c.first(y+1), c.last(y+1), c.review)
		s = standing{atMost: fillRate, above: short / c.Demand.Mean}
	default:
		mean := c.average(y, func(s standing) quadrature.Triple { return quadrature.Triple{s.atMost, s.above} })
		s = standing{atMost: mean[0], above: mean[1]}
	}
	return c.slopeIf(y, s)
}

// slopeIf is the slope, if the stock that is charged has the standing s.
func (c *cycle) slopeIf(y float64, s standing) (slope, size float64) {
	held, owed := c.HoldingCost*s.atMost, c.BackorderCost*s.above
	if c.ShortageCost == 0 {
		return held - owed, held + owed
	}
	first, last := c.first(y), c.last(y)
	more, less := last.above, first.above
	if first.atMost < last.above {
		more, less = first.atMost, last.atMost
	}
	price := c.ShortageCost / c.review
	return held - owed - price*(more-less), held + owed + price*(more+less)
}
