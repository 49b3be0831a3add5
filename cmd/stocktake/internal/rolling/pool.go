package rolling

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// class gathers items to which one safety factor gives about the same service.
type class struct {
	cycles, lostSales bool
	noise             int8 // grades the errors, against a review's demand
	lot               int8 // grades the least order, against the errors
}

// grade counts the doublings in a ratio, within bounds.
func grade(ratio float64, low, high int) int8 {
	return int8(min(max(math.Ilogb(ratio), low), high))
}

// report is what an item has to tell its class.
type report struct {
	class class
	record
}

// outcome is how the levels that were chosen fared.
type outcome struct{ missed, allowed, evidence float64 }

// pool is what the catalogue has learned.
type pool struct {
	classes     map[class]*record
	fill, cycle correction
}

func newPool() *pool { return &pool{classes: map[class]*record{}} }

func (p *pool) correction(cycles bool) *correction {
	if cycles {
		return &p.cycle
	}
	return &p.fill
}

// learn takes in what the planners saw in a round of some periods.
func (p *pool) learn(planners []*planner, periods int) {
	news := map[class]*record{}
	for _, item := range planners {
		for i := range item.reports {
			r := &item.reports[i]
			if news[r.class] == nil {
				news[r.class] = new(record)
			}
			news[r.class].blend(1, &r.record, 1)
		}
		p.correction(item.cycles).add(item.outcome)
		item.reports, item.outcome = item.reports[:0], outcome{}
	}
	// A class forgets only as fast as it learns, and never all at once.
	const memory, fastest = 1000, 0.1
	for c, r := range news {
		if p.classes[c] == nil {
			p.classes[c] = new(record)
		}
		p.classes[c].blend(math.Exp(-min(r.evidence/memory, fastest*float64(periods))), r, 1)
	}
	p.fill.settle(periods)
	p.cycle.settle(periods)
}

// correction scales the misses that items allow themselves, until together they miss what
// their targets allow. A factor picked for its past does worse in the future, and this makes up for it.
type correction struct {
	round   outcome
	allowed average // in a period
	log     float64
}

func (c *correction) add(o outcome) {
	c.round = outcome{c.round.missed + o.missed, c.round.allowed + o.allowed, c.round.evidence + o.evidence}
}

func (c *correction) settle(periods int) {
	// It moves by the misses that were due, and is bounded, so that no item strays far for the others' sake.
	const perMiss, fastest, least, most = 0.1, 0.1, 0.25, 1.25
	if n := float64(periods); c.round.allowed > 0 {
		c.allowed.rate = moderate
		c.allowed.add(c.round.allowed / n)
		step := min(perMiss*c.round.evidence, fastest*n) * (c.round.allowed - c.round.missed) / (n * c.allowed.value)
		c.log = numeric.Clamp(c.log+step, math.Log(least), math.Log(most))
	}
	c.round = outcome{}
}

func (c *correction) scale() float64 { return math.Exp(c.log) }
