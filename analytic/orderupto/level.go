package orderupto

import (
	"math"
	"slices"
	"sort"

	"example.com/stocktake.git/internal/numeric"
)

// This file finds the best level for one review interval, with no reorder point.
//
// Under gamma demand, and Poisson customers of one unit, X(t) grows in likelihood
// ratio. The slope of the cost then changes sign once, even where shortage costs
// make it not convex. Normal and compound demand can have several minima.

// bestLevel returns the best level that meets the targets. It is −∞ if the cost
// falls for as long as the level does.
func (c *cycle) bestLevel(minima []float64) (level float64, r rates) {
	floor := c.leastLevel()
	candidates := slices.DeleteFunc(slices.Clone(minima), func(y float64) bool { return y <= floor })
	if floor > math.Inf(-1) {
		candidates = append(candidates, floor)
	}
	if floor < 0 && (c.BackorderCost == 0 || len(candidates) == 0) {
		candidates = append(candidates, 0) // all levels that hold no stock may tie
	}
	r.cost = math.Inf(1)
	for _, y := range candidates {
		at := c.at(y)
		if at.cost < r.cost*(1-tie) || (at.cost <= r.cost*(1+tie) && plainer(y, level)) {
			level, r = y, at
		}
	}
	if never := c.neverStocking(); c.BackorderCost == 0 && math.IsInf(floor, -1) && never < r.cost*(1-tie) {
		return floor, rates{cost: never}
	}
	return level, r
}

// plainer reports whether level a wins a tie with b: the least that is not negative does.
func plainer(a, b float64) bool {
	if (a < 0) != (b < 0) {
		return b < 0
	}
	return math.Abs(a) < math.Abs(b)
}

// safeLevel is the least level that the safety factor allows.
func (c *cycle) safeLevel() float64 {
	if c.goal.MinSafetyFactor == nil {
		return math.Inf(-1)
	}
	level := c.Level(Plan{c.review, *c.goal.MinSafetyFactor})
	if c.whole() && c.goal.Review != nil { // a free interval can keep clear of the edge
		return numeric.SnapToWhole(level)
	}
	return level
}

// overfill is by how much the fill rate at y beats its target.
func (c *cycle) overfill(y float64) float64 {
	_, fillRate := c.service(c.first(y), c.last(y), c.review)
	return fillRate - c.goal.MinFillRate
}

// leastLevel is the least level that meets both targets.
func (c *cycle) leastLevel() float64 {
	d, safe := c.Demand, c.safeLevel()
	if c.whole() {
		safe = math.Ceil(safe)
	}
	if c.goal.MinFillRate == 0 {
		return safe
	}
	if c.whole() {
		return max(safe, c.firstWhole(func(y float64) bool { return c.overfill(y) >= 0 }))
	}
	level := d.Mean * (c.LeadTime + c.goal.MinFillRate*c.review)
	if !d.steady() {
		// A level of 0 serves nothing, or under normal demand less than nothing.
		level = numeric.Root(c.overfill, 0, c.above(func(y float64) bool { return c.overfill(y) > 0 }))
	}
	for step := max(0x1p-52*level, 1e-300); c.overfill(level) < 0; step *= 2 {
		level += step
	}
	return max(safe, level)
}

// above returns a level in the upper tail at which something holds.
func (c *cycle) above(holds func(y float64) bool) float64 {
	mean := c.Demand.Mean * c.end
	step := max(4*c.Demand.spread()*math.Sqrt(c.end), 1e-15*mean)
	for c.spend(500) && !holds(mean+step) {
		if step *= 2; !numeric.Positive(step) {
			c.stop(ErrNoFormula)
		}
	}
	return mean + step
}

// firstWhole returns the least whole level, 0 or more, from which something holds.
func (c *cycle) firstWhole(holds func(y float64) bool) float64 {
	low, high := -1.0, math.Ceil(c.above(func(y float64) bool { return holds(math.Ceil(y)) }))
	for high-low > 1 && c.spend(500) {
		if middle := math.Floor((low + high) / 2); holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// minima returns levels among which are all local minima of the cost, in rising order.
func (c *cycle) minima() []float64 {
	switch d := c.Demand; {
	case d.steady():
		// The cost is a parabola or a line between the levels that run out as the
		// order arrives, as the period ends and as the next order arrives.
		lasts := (c.BackorderCost*c.review + c.ShortageCost) / (c.HoldingCost + c.BackorderCost)
		if c.PeriodEnd {
			return []float64{d.Mean * c.LeadTime, d.Mean * c.periodEnd(c.review), d.Mean * c.end}
		}
		return []float64{d.Mean * (c.LeadTime + min(lasts, c.review))}
	case d.compound():
		return c.tabulatedMinima()
	case c.whole():
		return []float64{c.firstWhole(c.rising)}
	}
	return c.smoothMinima()
}

func (c *cycle) tabulatedMinima() (minima []float64) {
	top := math.Floor(c.Demand.reach(c.end, 0))
	c.spend(50 * top)
	falling, cost := true, c.at(0).cost
	for y := 0.0; y < top; y++ {
		next := c.at(y + 1).cost
		if falling && !(next < cost) {
			minima = append(minima, y)
		}
		falling, cost = next < cost, next
	}
	if falling {
		minima = append(minima, top)
	}
	return minima
}

// rising reports whether the cost rises at y. Bounds on the standing often
// decide that without an integral.
func (c *cycle) rising(y float64) bool {
	if !c.PeriodEnd && !c.whole() {
		least, most := c.last(y), c.Demand.against(numeric.Clamp(-y/c.Demand.Mean, c.LeadTime, c.end), y)
		if first := c.first(y); first.atMost < least.atMost {
			least = first
		}
		if slope, _ := c.slopeIf(y, least); slope > 0 {
			return true
		}
		if slope, _ := c.slopeIf(y, most); slope <= 0 {
			return false
		}
	}
	slope, _ := c.slope(y)
	return slope > 0
}

func (c *cycle) smoothMinima() (minima []float64) {
	marks := c.landmarks()
	c.spend(200 * float64(len(marks)))
	if c.Demand.Distribution == Gamma || c.ShortageCost == 0 {
		i := sort.Search(len(marks)-1, func(i int) bool { return c.rising(marks[i]) })
		if i == 0 {
			return nil
		}
		return []float64{c.turningPoint(marks[i-1], marks[i])}
	}
	falling := false
	for i, y := range marks {
		rising := c.rising(y)
		if falling && rising {
			minima = append(minima, c.turningPoint(marks[i-1], y))
		}
		falling = !rising
	}
	return minima
}

// landmarks returns levels that frame every minimum, and are close together
// wherever the slope can turn.
func (c *cycle) landmarks() []float64 {
	d := c.Demand
	marks := []float64{c.above(c.rising), 0, -1e-30 * d.SD * math.Sqrt(c.end)} // the slope jumps at 0 if L is 0
	times := []float64{c.LeadTime, c.end}
	if c.PeriodEnd {
		times = append(times, c.periodEnd(c.review))
	}
	for _, t := range times {
		for _, z := range []float64{-8, -6, -4, -3, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3} {
			marks = append(marks, d.Mean*t+z*d.SD*math.Sqrt(t))
		}
	}
	if d.Distribution == Gamma {
		marks = slices.DeleteFunc(marks, func(y float64) bool { return y < 0 })
	} else if c.BackorderCost > 0 {
		low := slices.Min(marks)
		for step := d.SD * math.Sqrt(c.end); c.spend(500) && c.rising(low); step *= 2 {
			low -= step
		}
		marks = append(marks, low)
	}
	slices.Sort(marks)
	return slices.Compact(marks)
}

// turningPoint returns the level between low and high where the cost starts to rise.
func (c *cycle) turningPoint(low, high float64) float64 {
	// Gamma demand of a small shape has quantiles of any order of magnitude.
	for c.Demand.Distribution == Gamma && high > 4*low {
		middle := max(math.Sqrt(low)*math.Sqrt(high), high*1e-8)
		if middle < 1e-280 {
			return 0
		}
		if c.rising(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return numeric.Root(func(y float64) float64 {
		if slope, size := c.slope(y); c.err == nil && math.Abs(slope) > 2e-15*size {
			return slope
		}
		return 0
	}, low, high)
}

// levelError returns how far from level the best one may be: far enough each way
// that rounding cannot have changed the sign of the slope or of a target's margin.
func (c *cycle) levelError(level float64) float64 {
	const rounding = 1e-12
	scale := math.Abs(level)
	if c.Demand.Distribution == Normal {
		scale += c.Demand.Mean*c.end + c.Demand.SD*math.Sqrt(c.end)
	}
	if c.Demand.steady() || level == 0 {
		return 1e-14 * scale
	}
	// side is −1 surely below the best level, 1 surely above, and otherwise 0.
	side := func(y float64) int {
		margin := math.Inf(1)
		if c.goal.MinFillRate > 0 {
			first, last := c.first(y), c.last(y)
			blur := 1e-15 + rounding*min(first.surplus, last.loss)/(c.Demand.Mean*c.review)
			margin = c.overfill(y) / blur
		}
		switch slope, size := c.slope(y); {
		case y < c.safeLevel() || margin < -1 || slope < -rounding*size:
			return -1
		case margin > 1 && slope > rounding*size:
			return 1
		}
		return 0
	}
	reach := max(1e-13*scale, 1e-300)
	for reach < scale && (side(level-reach) >= 0 || side(level+reach) <= 0) {
		reach *= 8
	}
	return reach
}
