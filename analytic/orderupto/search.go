package orderupto

import (
	"cmp"
	"context"
	"math"
)

const (
	// tie is the relative difference below which two costs count as equal.
	tie = 1e-14
	// maxEffort bounds a search to a second or two. Its unit is about a nanosecond.
	maxEffort = 1e9
)

// search is one call of [Best].
type search struct {
	Buyer
	effort
	goal  Goal
	rate  float64 // of Poisson customers
	sizes []customer
	// Demand over the lead time is the same for every review interval.
	lead        func(level float64) standing
	leadChances []float64
	dips        []trial // every local minimum in the review interval so far
}

func newSearch(ctx context.Context, b Buyer, g Goal) (*search, error) {
	s := &search{Buyer: b, effort: effort{ctx: ctx}, goal: g}
	if err := s.checkGoal(); err != nil {
		return nil, err
	}
	s.rate, s.sizes = b.Demand.customers()
	return s, nil
}

// effort counts work and not time, so that the same search always ends alike.
// Once err is set, every loop of the search ends and its results mean nothing.
type effort struct {
	ctx   context.Context
	spent float64
	err   error
}

func (e *effort) stop(err error) { e.err = cmp.Or(e.err, err) }

// spend reports whether the search may go on.
func (e *effort) spend(work float64) bool {
	e.stop(e.ctx.Err())
	if e.spent += work; !(e.spent <= maxEffort) {
		e.stop(ErrNoFormula)
	}
	return e.err == nil
}

func (s *search) whole() bool { return s.Demand.Distribution == Poisson }

func (s *search) reorders() bool { return s.goal.FindReorderPoint || s.goal.ReorderPoint != nil }

func (s *search) targeted() bool { return s.goal.MinFillRate > 0 || s.goal.MinSafetyFactor != nil }

// neverStocking is the cost of being short of every unit.
func (s *search) neverStocking() float64 { return s.ShortageCost * s.Demand.Mean }

// trial is a policy with its cost, apart from that of the units.
type trial struct {
	review, level float64 // a level of −∞ never stocks
	span          int     // as spanOf; 0 if there is no policy
	cost          float64
	margin        float64 // negative if a target is missed
	roughness     float64 // the most that whole decisions add to the cost
	onCurve       bool    // at its level's own best review interval, among many levels
}

func failed(review float64) trial { return trial{review: review, cost: math.Inf(1), margin: -1} }

func (t trial) feasible() bool { return t.margin >= 0 }

// value is the cost, or +∞ if a target is missed.
func (t trial) value() float64 {
	if !t.feasible() {
		return math.Inf(1)
	}
	return t.cost
}

func (t trial) sameDecisions(u trial) bool { return t.level == u.level && t.span == u.span }

func cheaper(a, b trial) trial {
	if b.value() < a.value() {
		return b
	}
	return a
}

func cheapest(trials []trial) trial {
	best := trials[0]
	for _, t := range trials {
		best = cheaper(best, t)
	}
	return best
}

// trialOf judges a policy whose rates include the cost of orders.
func (c *cycle) trialOf(level float64, span int, r rates) trial {
	t := trial{review: c.review, level: level, span: span, cost: r.cost, margin: 1}
	if c.goal.MinSafetyFactor != nil {
		t.margin = (level - c.safeLevel()) / (c.Demand.Mean * c.end)
	}
	if c.goal.MinFillRate > 0 {
		t.margin = min(t.margin, r.fillRate-c.goal.MinFillRate)
	}
	if math.IsNaN(t.cost) {
		c.stop(ErrNoFormula)
	}
	return t
}

// try returns the best policy for a review interval.
func (s *search) try(review float64) trial {
	c, g := s.cycleOf(review), s.goal
	switch {
	case c == nil:
		return failed(review)
	case g.Level != nil && !g.FindReorderPoint:
		return (&ladder{cycle: c, origin: *g.Level}).policy(0, int(min(spanOf(*g.Level, g.ReorderPoint), maxSpan+1)))
	case s.reorders():
		return c.bestPair()
	}
	level, r := c.bestLevel(c.minima())
	r.cost += s.ordering(review)
	t := c.trialOf(level, 1, r)
	if s.whole() {
		return (&ladder{cycle: c, origin: level}).withRoughness(t)
	}
	return t
}
