package sim

import (
	"math"
	"math/rand/v2"

	"example.com/stocktake.git/internal/numeric"
)

// Demand is a random demand process: [Normal], [Gamma], [Poisson] or [Periodic].
type Demand interface {
	// Moments returns the mean and the standard deviation of the demand over
	// one unit of time.
	Moments() (mean, sd float64)
	valid() bool
	// draws is about how many random numbers one unit of time takes, apart
	// from those taken at each event.
	draws() float64
	start(s streams, step float64) flow
}

// flow is a demand process under way. Under periodic review no customer
// triggers anything, so demand runs in its own loop between two events and
// never passes through the queue.
type flow interface {
	// serve takes the demand between two times from a net stock. It returns
	// that demand, and the stock's integrals.
	serve(net, from, to float64) (demand float64, swept areas)
}

// Poisson demand comes customer by customer.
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
	return p.Mean, math.Sqrt(p.draws() * (size*size + spread*spread))
}

func (p Poisson) valid() bool {
	return (p.Sizes == nil || p.Sizes.valid()) && numeric.Positive(p.draws())
}

func (p Poisson) draws() float64 {
	size, _ := p.sizeMoments()
	return p.Mean / size
}

func (p Poisson) start(s streams, _ float64) flow {
	c := &customers{rng: s.open(forDemand), meanGap: 1 / p.draws()}
	if p.Sizes != nil {
		c.size = p.Sizes.sampler(s.open(forSizes))
	}
	c.wait = c.meanGap * c.rng.ExpFloat64()
	return c
}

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

// held adds a stretch of time in which the net stock stood still.
func (a areas) held(net, duration float64) areas {
	if net > 0 {
		a.onHand += net * duration
		a.ready += duration
	} else {
		a.backlog -= net * duration
	}
	return a
}
