package orderupto

import "math"

// This file finds the best (s, S) policy for one review interval. Zheng and
// Federgruen's walk needs a cost with one minimum and no target, so it prices
// every pair within bounds that need neither.

// ladder remembers the rates of the positions a whole number of units from origin.
type ladder struct {
	*cycle
	origin   float64
	up, down []rates // from origin, and from just below it
}

func (l *ladder) rung(i int) rates {
	if uint(i) < uint(len(l.up)) {
		return l.up[i]
	}
	if uint(-1-i) < uint(len(l.down)) {
		return l.down[-1-i]
	}
	for len(l.up) <= i {
		l.up = append(l.up, l.price(len(l.up)))
	}
	for len(l.down) <= -1-i {
		l.down = append(l.down, l.price(-1-len(l.down)))
	}
	return l.rung(i)
}

func (l *ladder) price(i int) rates {
	l.spend(500)
	return l.at(l.origin + float64(i))
}

// visits returns at least span terms of the renewal equation, or nil if the
// search has to stop.
func (c *cycle) visits(span int) []float64 {
	if c.renewal == nil {
		c.renewal = newRenewal(c.Demand, c.review)
	}
	before := c.renewal.work
	if !c.renewal.extend(span) {
		c.stop(ErrNoFormula)
	}
	if !c.spend(float64(c.renewal.work - before)) {
		return nil
	}
	return c.renewal.visits
}

// policy prices the policy with its level at rung top, and span positions.
func (l *ladder) policy(top, span int) trial {
	sum, total := rates{cost: l.ordering(l.review)}, 0.0
	visits := []float64{1}
	if span > 1 {
		visits = l.visits(span)
	}
	if !l.spend(4 * float64(span)) {
		return failed(l.review)
	}
	for drop, v := range visits[:span] {
		r := l.rung(top - drop)
		sum, total = rates{sum.cost + v*r.cost, sum.fillRate + v*r.fillRate}, total+v
	}
	return l.trialOf(l.origin+float64(top), span, rates{sum.cost / total, sum.fillRate / total})
}

// pairs is a search for the best reorder point, level, or both.
type pairs struct {
	ladder
	// The cost of a position falls up to the level left, and rises from right.
	left, right float64
	best        trial
}

func (c *cycle) bestPair() trial {
	g := c.goal
	p := pairs{ladder: ladder{cycle: c}, best: failed(c.review)}
	if g.FindReorderPoint && c.BackorderCost == 0 && g.MinFillRate == 0 {
		p.best = trial{review: c.review, level: math.Inf(-1), cost: c.neverStocking()}
	}
	var minima []float64
	if c.HoldingCost > 0 {
		minima = c.minima()
		p.left, p.right = minima[0], minima[len(minima)-1]
	} else {
		p.left = math.Inf(1)
	}
	if g.Level != nil {
		p.origin = *g.Level
		if p.origin < c.safeLevel() || c.overfill(p.origin) < 0 {
			return p.policy(0, 1)
		}
		p.trySpans(0)
		return p.withRoughness(p.best)
	}
	p.origin, _ = c.bestLevel(minima)
	lowest := max(0, c.leastLevel())
	if g.ReorderPoint != nil {
		lowest = max(math.Ceil(*g.ReorderPoint), c.leastLevel())
	} else if !c.Demand.compound() {
		lowest = p.origin
	}
	p.origin = max(p.origin, lowest)
	if p.origin-lowest > maxSpan {
		c.stop(ErrNoFormula)
	}
	p.tryLevel(0) // a good policy first makes the bounds tight
	for top := int(lowest - p.origin); c.err == nil && p.tryLevel(top); {
		top++
	}
	return p.withRoughness(p.best)
}

// tryLevel tries the level at rung top, and reports whether a higher one could be better.
func (p *pairs) tryLevel(top int) bool {
	level := p.origin + float64(top)
	// Without a target, the best policy costs no less than its level does.
	if !p.targeted() && p.rung(top).cost > p.best.value()*(1+tie) {
		return level < p.right
	}
	var span float64
	if p.goal.FindReorderPoint {
		span = float64(p.trySpans(top))
	} else {
		span = spanOf(level, p.goal.ReorderPoint)
		p.offer(p.policy(top, int(min(span, maxSpan+1))))
	}
	// Positions are spread evenly over the span or lean to its top, which gives a
	// least stock. A higher level may afford one more review's demand in its span.
	span += p.Demand.Mean * p.review
	peak := max(0, level-p.Demand.Mean*p.charged())
	stock := peak - span/2
	if span > peak {
		stock = peak * peak / (2 * span)
	}
	return p.HoldingCost*stock <= p.best.value()
}

// trySpans lowers the reorder point under rung top while that could help, and
// returns the longest span that it reached.
func (p *pairs) trySpans(top int) (span int) {
	level, target := p.origin+float64(top), p.goal.MinFillRate
	sum, total := rates{cost: p.ordering(p.review)}, 0.0
	visits, leading, least := []float64{1}, false, p.best.value()
	for ; ; span++ {
		r := p.rung(top - span)
		if span > 0 && level-float64(span) <= p.left && r.cost >= least*(1-tie) {
			break
		}
		if span == len(visits) {
			if visits = p.visits(span + 1); visits == nil {
				break
			}
		}
		v := visits[span]
		sum, total = rates{sum.cost + v*r.cost, sum.fillRate + v*r.fillRate}, total+v
		if sum.fillRate < target*total {
			break
		}
		if sum.cost > least*(1+tie)*total {
			leading = false
			continue
		}
		t := p.trialOf(level, span+1, rates{sum.cost / total, sum.fillRate / total})
		// A cheap position lowers the cost, even if it is too rare for that to show.
		if leading = p.offer(t) || (leading && r.cost < t.cost); leading {
			p.best, least = t, t.value()
		}
	}
	p.spend(4 * float64(span))
	return span
}

// offer keeps t if it is the best so far.
func (p *pairs) offer(t trial) bool {
	cost, least := t.value(), p.best.value()
	better := cost < least*(1-tie) || (t.feasible() && cost <= least*(1+tie) && plainer(t.level, p.best.level))
	if better {
		p.best = t
	}
	return better
}

// withRoughness adds to a policy what rounding its decisions may have cost: the
// most that a customer's worth of change in them makes.
func (l *ladder) withRoughness(t trial) trial {
	if !t.feasible() || math.IsInf(t.level, -1) || l.goal.Review != nil {
		return t
	}
	top, grain := int(math.Round(t.level-l.origin)), l.sizes[len(l.sizes)-1].size
	for _, step := range []int{-grain, grain} {
		shifted, stretched := t, t
		if l.goal.Level == nil {
			shifted = l.policy(top+step, t.span)
		}
		if l.reorders() {
			stretched = l.policy(top, max(1, t.span+step))
		}
		t.roughness = max(t.roughness, math.Abs(shifted.cost-t.cost), math.Abs(stretched.cost-t.cost))
	}
	if l.goal.Level == nil {
		t.roughness = min(t.roughness, l.HoldingCost*float64(grain))
	}
	return t
}
