package sim

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// pipeline holds the orders under a fixed lead time. They arrive in turn, so
// only the next need be in the queue. Times are in review intervals.
type pipeline struct {
	// An order placed at review k is due at offset into the interval that
	// review k + lag opens.
	lag, offset float64
	ring        []transit // its length is a power of 2
	first, size int
}

// transit is an order that is not empty.
type transit struct{ interval, units float64 }

func newPipeline(lead float64) *pipeline {
	lead = numeric.SnapToWhole(lead)
	lag := max(0, math.Ceil(lead)-1)
	return &pipeline{lag: lag, offset: lead - lag, ring: make([]transit, 4)}
}

func (p *pipeline) at(i int) *transit { return &p.ring[(p.first+i)&(len(p.ring)-1)] }

func (p *pipeline) send(review, units float64) {
	if p.size == len(p.ring) {
		wider := make([]transit, 2*p.size)
		for i := range p.size {
			wider[i] = *p.at(i)
		}
		p.ring, p.first = wider, 0
	}
	*p.at(p.size) = transit{review + p.lag, units}
	p.size++
}

// nextInterval is when the first order is due.
func (p *pipeline) nextInterval() float64 {
	if p.size == 0 {
		return math.Inf(1)
	}
	return p.at(0).interval
}

// take returns the units that are due in an interval.
func (p *pipeline) take(interval float64) (units float64) {
	if p.nextInterval() == interval {
		units = p.at(0).units
		p.first++
		p.size--
	}
	return units
}

func (p *pipeline) units() (total float64) {
	for i := range p.size {
		total += p.at(i).units
	}
	return total
}
