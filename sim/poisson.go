package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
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
		c := &customers{rng: rng, meanGap: 1 / rate}
		if p.Sizes != nil {
			c.size = p.Sizes.sampler(s.Open(random.Sizes))
		}
		c.wait = c.meanGap * rng.ExpFloat64()
		return c
	case p.Sizes == nil:
		return &headcount{rng, rate}
	}
	// The customers of each size are a Poisson process of their own.
	perWeight := rate / floats.Sum(p.Sizes.Weights)
	return newContinuous(s, p.Mean, step, func(durations, into []float64) {
		for i, duration := range durations {
			into[i] = 0
			for j, size := range p.Sizes.Values {
				into[i] += size * random.Poisson(rng, perWeight*p.Sizes.Weights[j]*duration)
			}
		}
	})
}

// customers come one by one.
type customers struct {
	rng     *rand.Rand
	size    func() float64
	meanGap float64
	wait    float64 // until the next customer
}

func (c *customers) serve(net, from, to float64) (demand float64, swept areas) {
	left, wait := to-from, c.wait
	for wait < left {
		swept = swept.held(net-demand, wait)
		left -= wait
		if c.size == nil {
			demand++
		} else {
			demand += c.size()
		}
		wait = c.meanGap * c.rng.ExpFloat64()
	}
	c.wait = wait - left
	return demand, swept.held(net-demand, left)
}

// headcount draws only how many customers come between two events. They cut
// that time into gaps of equal expected length, so the integrals are those of
// single customers, averaged over when each of them came.
type headcount struct {
	rng  *rand.Rand
	rate float64
}

func (h *headcount) serve(net, from, to float64) (demand float64, swept areas) {
	demand = random.Poisson(h.rng, h.rate*(to-from))
	if net > demand {
		return demand, areas{onHand: (net - demand/2) * (to - from), ready: to - from}
	}
	gap, stocked := (to-from)/(demand+1), 0.0
	if net > 0 {
		stocked = math.Ceil(net)
	}
	return demand, areas{
		onHand:  gap * stocked * (net - (stocked-1)/2),
		backlog: gap * (demand + 1 - stocked) * ((stocked+demand)/2 - net),
		ready:   gap * stocked,
	}
}
