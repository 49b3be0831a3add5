// Package demand draws demand for the periodic-review, network and service simulators.
// It knows no stock and no policy.
//
// Demand comes as [Customers], or all the time as a [Stream]: [Brownian], [Gamma], or
// [Piecewise] with one quantity for each period, which a [History] may give. How many
// random numbers a sampler takes, and in what order, is part of what a seed gives.
package demand

import "math/rand/v2"

// Stream is demand that comes all the time. It is drawn only when it is asked for.
type Stream interface {
	// Advance returns the demand from the last time that was asked about to a later one.
	// That may be no later than the last result of FirstPassage.
	Advance(from, to float64) float64
	// FirstPassage returns when the demand from now on reaches a distance, or an earlier
	// time at which to ask again. What Advance then draws is conditional on that. A
	// distance of +Inf lifts the condition.
	FirstPassage(now, distance float64) float64
}

// Increments is a process with independent increments.
type Increments interface {
	// Fill draws the demand over each of the durations. Drawing many at once keeps calls
	// out of the loop that integrates them.
	Fill(demands, durations []float64)
}

// Customers is a compound Poisson process, drawn one customer at a time.
type Customers struct {
	rng      *rand.Rand
	meanGap  float64
	drawSize func() float64
}

// NewCustomers returns so many customers in a unit of time. If drawSize is nil, each
// takes one unit.
func NewCustomers(rng *rand.Rand, rate float64, drawSize func() float64) Customers {
	return Customers{rng: rng, meanGap: 1 / rate, drawSize: drawSize}
}

// Gap draws the time from one customer to the next.
func (c *Customers) Gap() float64 { return c.meanGap * c.rng.ExpFloat64() }

// Size draws the units that a customer takes.
func (c *Customers) Size() float64 {
	if c.drawSize == nil {
		return 1
	}
	return c.drawSize()
}
