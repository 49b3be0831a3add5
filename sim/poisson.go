package sim

import (
	"math"
	"math/rand/v2"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim/internal/demand"
)

// Poisson demand comes from customers who arrive independently.
type Poisson struct {
	Mean  float64   // units per unit time
	Sizes *Discrete // units that a customer takes; nil for one each
}

func (p Poisson) sizeMoments() (mean, sd float64) {
	if p.Sizes == nil {
		return 1, 0
	}
	return p.Sizes.Moments()
}

// Moments returns the mean and the standard deviation over one unit of time.
func (p Poisson) Moments() (mean, sd float64) {
	size, spread := p.sizeMoments()
	return p.Mean, math.Sqrt(p.customerRate() * (size*size + spread*spread))
}

func (p Poisson) valid() bool {
	return (p.Sizes == nil || p.Sizes.valid()) && numeric.Positive(p.customerRate())
}

func (p Poisson) customerRate() float64 {
	size, _ := p.sizeMoments()
	return p.Mean / size
}

// crowd is the number of customers in a review from which it is quicker to draw
// their sum.
func (p Poisson) crowd() float64 {
	if p.Sizes == nil {
		return 3
	}
	return 12 * float64(len(p.Sizes.Values))
}

func (p Poisson) draws(review float64) float64 { return min(p.customerRate(), p.crowd()/review) }

func (p Poisson) start(s random.Streams, review, step float64) flow {
	rng, rate := s.Open(random.Demand), p.customerRate()
	switch {
	case rate*review < p.crowd():
		var drawSize func() float64
		if p.Sizes != nil {
			drawSize = p.Sizes.sampler(s.Open(random.Sizes))
		}
		c := &customers{source: demand.NewCustomers(rng, rate, drawSize)}
		c.wait = c.source.Gap()
		return c
	case p.Sizes == nil:
		return &headcount{rng, rate}
	}
	return newContinuous(s, p.Mean, step, demand.NewCompoundPoisson(rng, rate, p.Sizes.Values, p.Sizes.Weights))
}

// customers come one by one.
type customers struct {
	source demand.Customers
	wait   float64 // until the next customer
}

func (c *customers) serve(net, from, to float64) (demanded float64, swept areas) {
	left := to - from
	wait := c.wait
	for wait < left {
		swept = swept.held(net-demanded, wait)
		left -= wait
		demanded += c.source.Size()
		wait = c.source.Gap()
	}
	c.wait = wait - left
	return demanded, swept.held(net-demanded, left)
}

// headcount draws only how many customers come between two events. They cut
// that time into gaps of equal expected length, so the integrals are those of
// single customers, averaged over when each of them came.
type headcount struct {
	rng  *rand.Rand
	rate float64
}

func (h *headcount) serve(net, from, to float64) (demanded float64, swept areas) {
	demanded = random.Poisson(h.rng, h.rate*(to-from))
	if net > demanded {
		return demanded, areas{onHand: (net - demanded/2) * (to - from), ready: to - from}
	}
	gap, stocked := (to-from)/(demanded+1), 0.0
	if net > 0 {
		stocked = math.Ceil(net)
	}
	return demanded, areas{
		onHand:  gap * stocked * (net - (stocked-1)/2),
		backlog: gap * (demanded + 1 - stocked) * ((stocked+demanded)/2 - net),
		ready:   gap * stocked,
	}
}
