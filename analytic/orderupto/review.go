package orderupto

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

// This file finds the best review interval. The least cost at each interval is
// smooth only in stretches: each whole policy has a minimum of its own, and
// period-end accounting jumps wherever L/R is whole. So a geometric grid is
// walked out until bounds rule out the rest, it is refined wherever a minimum
// could hide, and every smooth stretch that is left is minimised.

const (
	gridStep = math.Sqrt2
	// pastJump puts a review interval just on the long side of a jump.
	pastJump = 1 + 1e-11
	// maxInTransit keeps the stretches between jumps wider than that.
	maxInTransit = 1e10
)

// bestReview returns the best trial with a review interval from low to high, and
// the trial at low, if no bound ruled that out.
func (s *search) bestReview(low, high float64) (best, shortest trial) {
	if !s.PeriodEnd || s.LeadTime < low {
		grid := s.walk(low, high)
		if best = s.minimize(grid); grid[0].review > low {
			return best, failed(low)
		}
		return best, grid[0]
	}
	best = failed(high)
	if long := s.LeadTime * pastJump; long < high {
		best = s.minimize(s.walk(long, high))
	}
	// The best of each stretch between jumps changes smoothly from one to the next.
	stretch := func(inTransit float64) trial {
		from, to := s.stretchOf(inTransit, low, high)
		return s.minimize([]trial{s.try(from), s.try(math.Sqrt(from) * math.Sqrt(to)), s.try(to)})
	}
	var grid []trial
	last := s.inTransit(low)
	for k := max(1, s.inTransit(high)); ; {
		t := stretch(k)
		grid, best = append(grid, t), cheaper(best, t)
		if k >= last {
			shortest = t
			break
		}
		if s.err != nil || s.tooShort(s.LeadTime/k, best) {
			shortest = failed(low)
			break
		}
		k = min(last, max(k+1, math.Round(s.LeadTime/s.shorter(s.LeadTime/k))))
	}
	slices.Reverse(grid)
	grid = s.refine(grid, func(a, b trial) (trial, bool) {
		if most, least := s.inTransit(a.review), s.inTransit(b.review); most-least > 1 {
			return stretch(math.Floor((most + least) / 2)), true
		}
		return trial{}, false
	})
	return cheaper(best, cheapest(grid)), shortest
}

// stretchOf returns the review intervals from low to high that fit inTransit
// times in the lead time.
func (s *search) stretchOf(inTransit, low, high float64) (from, to float64) {
	if !s.PeriodEnd || s.LeadTime == 0 {
		return low, high
	}
	to = min(high, s.LeadTime/inTransit)
	return min(to, max(low, s.LeadTime/(inTransit+1)*pastJump)), to
}

// walk returns a grid that covers every review interval, from low to high, that
// could be best.
func (s *search) walk(low, high float64) []trial {
	best := s.try(numeric.Clamp(s.typicalReview(), low, high))
	longer, shorter := []trial{best}, []trial{}
	for t := best; s.err == nil && t.review < high && !s.tooLong(t, best); {
		t = s.try(min(high, t.review*gridStep))
		longer, best = append(longer, t), cheaper(best, t)
	}
	for t := longer[0]; s.err == nil && t.review > low && !s.tooShort(t.review, best); {
		t = s.try(max(low, s.shorter(t.review)))
		shorter, best = append(shorter, t), cheaper(best, t)
	}
	slices.Reverse(shorter)
	return append(shorter, longer...)
}

// shorter is the next review interval down the grid. The cost is almost a line
// once few reviews see a customer.
func (s *search) shorter(review float64) float64 {
	if s.whole() && s.rate*review < 0.02 {
		return review / 4
	}
	return review / gridStep
}

// tooShort reports whether orders alone cost more than best, from review down.
func (s *search) tooShort(review float64, best trial) bool {
	return !s.reorders() && s.ordering(review) > best.value()
}

// tooLong reports whether no review interval beyond t's can beat both best and
// the limit of the cost.
func (s *search) tooLong(t, best trial) bool {
	if s.PeriodEnd && s.goal.Level == nil {
		// Steady demand costs the limit, and its orders.
		return s.Demand.steady() || s.periodEndFloor(t.review) > best.value()
	}
	d, end := s.Demand, s.LeadTime+t.review
	runsOut := d.Mean*end-max(t.level, d.Mean*s.LeadTime) > 8*d.spread()*math.Sqrt(end)
	switch {
	case runsOut && (!t.feasible() || !math.IsInf(s.longRunLimit(), 1)):
		return true // a longer cycle only adds time without stock
	case !t.feasible():
		return false
	case s.PeriodEnd:
		return s.BackorderCost*(d.Mean*t.review-t.level) > best.value()
	case s.targeted():
		t.cost -= t.roughness
	}
	return t.cost-s.ordering(t.review) > best.value()
}

// periodEndFloor is the least cost of stock and backlog alone. Unlike that of
// shortages, it rises with a review interval that is past the lead time.
func (s *search) periodEndFloor(review float64) float64 {
	bare := *s
	bare.OrderCost, bare.ShortageCost, bare.goal = 0, 0, Goal{MinSafetyFactor: s.goal.MinSafetyFactor}
	floor := bare.try(review)
	s.effort = bare.effort
	if s.targeted() {
		floor.cost -= floor.roughness
	}
	return floor.cost
}

// around returns the ends of the gap after grid[i], and their neighbours.
func around(grid []trial, i int) []trial { return grid[max(0, i-1):min(len(grid), i+3)] }

// clearance is how far, relatively, a review interval keeps inside a target, so
// that it is met also where [Evaluate] rounds its sums differently.
func (s *search) clearance() float64 {
	if s.reorders() || s.Demand.compound() {
		return 1e-12
	}
	return 2e-15
}

// blur is how much costs near t may differ by rounding alone. It grows with L/R,
// and with the level, from which demand is subtracted.
func (s *search) blur(t trial) float64 {
	return tie*(1+s.LeadTime/t.review)*t.cost + 2*s.clearance()*s.HoldingCost*s.Demand.Mean*(s.LeadTime+t.review)
}

// flat reports whether the costs differ only by rounding.
func (s *search) flat(trials []trial) bool {
	least := cheapest(trials)
	most := least.cost + s.blur(least)
	return !slices.ContainsFunc(trials, func(t trial) bool { return t.value() > most })
}

// promising reports whether the best trial could lie between grid[i] and the next.
func promising(grid []trial, i int, best trial) bool {
	a, b := grid[i], grid[i+1]
	roughness := 0.0
	if slices.ContainsFunc(around(grid, i), func(t trial) bool { return !t.sameDecisions(a) }) {
		roughness = max(a.roughness, b.roughness)
	}
	// The cost of a cycle does not fall as it gets longer.
	lower := min(a.value(), b.value())
	if math.IsInf(lower, 1) || (roughness > 0 && lower*a.review/b.review-roughness > best.value()) {
		return false
	}
	dips := func(j int) bool {
		return grid[j].value()-roughness <= min(grid[max(0, j-1)].value(), grid[min(len(grid)-1, j+1)].value())
	}
	return dips(i) || dips(i+1)
}

// refine splits the promising gaps of a grid until none can be split.
func (s *search) refine(grid []trial, split func(a, b trial) (trial, bool)) []trial {
	for s.spend(50 * float64(len(grid))) {
		finer, best := []trial{grid[0]}, cheapest(grid)
		for i, next := range grid[1:] {
			if promising(grid, i, best) && !s.flat(around(grid, i)) {
				if middle, ok := split(grid[i], next); ok {
					finer = append(finer, middle)
				}
			}
			finer = append(finer, next)
		}
		if len(finer) == len(grid) {
			break
		}
		grid = finer
	}
	return grid
}

// mayHidePolicy reports whether a third whole policy could be best between a and b.
func (s *search) mayHidePolicy(a, b trial) bool {
	gap := b.review - a.review
	if !s.whole() || s.rate*gap < 1e-4 || (s.rate*gap < 1.0/32 && gap < a.review/32) {
		return false
	}
	rise := b.level - a.level
	if !s.goal.FindReorderPoint {
		return math.Abs(rise) > 1
	}
	// Under a target, a pair can be best just before it fails, and nowhere else.
	return s.goal.MinFillRate > 0 || math.Abs(rise)+math.Abs(rise-float64(b.span-a.span)) > 1
}

// between returns a trial inside a gap. Among many levels it moves to its own
// level's minimum, if customers take one unit: those minima lie on a smooth
// curve, so that most levels need never be tried.
func (s *search) between(a, b trial) trial {
	t := s.try((a.review + b.review) / 2)
	many := b.level-a.level > 16 || a.onCurve || b.onCurve
	if s.Demand.compound() || s.reorders() || !many || t.level <= a.level || t.level >= b.level {
		return t
	}
	if dip := s.descend(t, a, b); dip.feasible() && dip.review > a.review && dip.review < b.review {
		dip.roughness, dip.onCurve = 0, true
		s.dips = append(s.dips, dip)
		return dip
	}
	return t
}

// minimize returns the best trial within a grid that has no jumps.
func (s *search) minimize(grid []trial) trial {
	grid = s.refine(grid, func(a, b trial) (trial, bool) {
		if !s.mayHidePolicy(a, b) {
			return trial{}, false
		}
		return s.between(a, b), true
	})
	sampled := cheapest(grid)
	best := sampled
	for i, b := range grid[1:] {
		if !promising(grid, i, sampled) {
			continue
		}
		a := grid[i]
		for _, t := range slices.CompactFunc([]trial{a, b}, func(a, b trial) bool { return !s.whole() || a.sameDecisions(b) }) {
			found := s.descend(t, a, b)
			found.roughness = t.roughness
			s.dips, best = append(s.dips, found), cheaper(best, found)
		}
	}
	return best
}

// along returns how the cost changes with the review interval near t: smoothly,
// since whole decisions stay as they are.
func (s *search) along(t trial) func(review float64) trial {
	if !s.whole() || t.span == 0 {
		return s.try
	}
	return func(review float64) trial {
		c := s.cycleOf(review)
		if c == nil {
			return failed(review)
		}
		return (&ladder{cycle: c, origin: t.level}).policy(0, t.span)
	}
}

// descend returns the minimum along t between the review intervals of a and b.
func (s *search) descend(t, a, b trial) trial {
	at := s.along(t)
	if s.whole() && !a.sameDecisions(t) {
		a = at(a.review)
	}
	if s.whole() && !b.sameDecisions(t) {
		b = at(b.review)
	}
	if !a.feasible() {
		a, b = b, a
	}
	if !a.feasible() {
		return a
	}
	if !b.feasible() {
		b = s.lastFeasible(at, a, b)
	}
	if b.cost < a.cost {
		a, b = b, a
	}
	gap := b.review - a.review
	tolerance := min(2e-8*a.review, 1e-5*math.Abs(gap))
	if s.whole() {
		tolerance = min(tolerance, 1e-4/s.Demand.Mean) // to tell one level from the next
	}
	tolerance = max(tolerance, 1e-15*max(a.review, b.review))
	if at(a.review+math.Copysign(min(50*tolerance, math.Abs(gap)), gap)).value() >= a.cost {
		return a
	}
	best := a
	numeric.Minimize(func(review float64) float64 {
		t := at(review)
		best = cheaper(best, t)
		return t.value()
	}, min(a.review, b.review), max(a.review, b.review), tolerance)
	return best
}

// lastFeasible returns the trial nearest to outside that meets the targets.
func (s *search) lastFeasible(at func(float64) trial, inside, outside trial) trial {
	edge := numeric.Root(func(review float64) float64 {
		if margin := at(review).margin; margin != 0 {
			return margin
		}
		return 1e-16 // steady demand meets a target exactly over a whole range
	}, inside.review, outside.review)
	for step := s.clearance() * edge; step < math.Abs(inside.review-edge); step *= 8 {
		if t := at(edge + math.Copysign(step, inside.review-edge)); t.feasible() {
			return t
		}
	}
	return inside
}
