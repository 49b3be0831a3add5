package optimize

// The test of [Noisy]'s answer, on random numbers that had no part in choosing it. The
// answer is compared with the other local minima, and with points at doubling distances
// along each axis, by the paired difference of their costs.
//
// A point is rejected if it surely violates a target or surely costs more, at 99.99%. The
// first rejected point in each direction bounds where the optimum may be, provided that the
// cost goes on rising beyond it. A point that surely meets the targets and surely costs less
// overturns the answer.

import (
	"cmp"
	"math"

	"example.com/stocktake.git/internal/montecarlo"
)

// maxRivalSteps is the distance, in an axis's steps, at which the search for a rejected point
// gives up. The cost is then as good as flat, since one step should change it plainly.
const maxRivalSteps = 64

// confirmation is the state of one test of an answer.
type confirmation struct {
	pass
	result  Result
	cost    montecarlo.Estimate // of the answer
	restart []float64           // where the search must go on; nil while the answer stands
}

// confirm tests the point at. If that is overturned, or surely violates a target itself, it
// also returns the point from which to search on.
func (p pass) confirm(at []float64, otherMinima []point) (result Result, restart []float64) {
	answer := Candidate{At: at, Sample: p.run(at)}
	if answer.Sample == nil {
		p.err = cmp.Or(p.err, ErrTooLong)
		return Result{Candidate: answer}, nil
	}
	c := confirmation{pass: p, result: Result{Candidate: answer}, cost: answer.Sample.Estimate(p.Cost)}
	if p.violation(answer.Sample, optimistic) > 0 {
		c.restart = at
	}
	for _, other := range otherMinima {
		rival := Candidate{At: other.at, Sample: p.run(other.at)}
		if rival.Sample == nil {
			continue
		}
		rejected := c.compare(rival)
		if !rejected {
			c.result.Rivals = append(c.result.Rivals, rival)
		}
	}
	for axis, a := range p.Axes {
		for _, direction := range []float64{1, -1} {
			bracketed := c.bracket(axis, direction)
			if !bracketed && !a.Firm {
				c.result.Bounded = append(c.result.Bounded, axis)
			}
			if c.restart != nil {
				break
			}
		}
	}
	return c.result, c.restart
}

// compare holds a rival against the answer, notes what it may save and whether it overturns
// the answer, and reports whether it is rejected.
func (c *confirmation) compare(rival Candidate) (rejected bool) {
	if c.violation(rival.Sample, optimistic) > 0 {
		return true
	}
	extra := montecarlo.Difference(rival.Sample.Estimate(c.Cost), c.cost)
	c.result.Gap = max(c.result.Gap, extra.HalfWidth-extra.Value)
	if extra.Value < -extra.SureHalfWidth && c.violation(rival.Sample, pessimistic) == 0 {
		c.restart = rival.At
	}
	return extra.Value > extra.SureHalfWidth
}

// bracket adds rivals at doubling distances along an axis, with the later axes at their
// best. It reports whether it came to a rejected point before it had to stop.
func (c *confirmation) bracket(axis int, direction float64) (bracketed bool) {
	a := c.Axes[axis]
	search := c.search(c.fineSteps(), optimistic) // a rival gets the benefit of the doubt
	inside := search.firstInside(axis)
	nested := inside < len(c.Axes)
	steps := search.rules.inner.finest
	if nested {
		steps = search.rules.outer.finest
	}
	last := c.result.At
	for ; steps < maxRivalSteps; steps *= 2 {
		x := a.move(c.result.At[axis], direction*steps)
		if x == last[axis] {
			if x == a.Low || x == a.High {
				return false
			}
			continue // rounded to the same whole number
		}
		rival := Candidate{At: moved(last, axis, x)}
		if nested {
			rival.At = search.best(rival.At, inside).at
		}
		rival.Sample = c.run(rival.At)
		if rival.Sample == nil {
			return false
		}
		rejected := c.compare(rival)
		// The optimum may lie anywhere short of a rejected point, if there is any value between.
		adjacent := a.Whole && math.Abs(x-last[axis]) == 1
		if !rejected || !adjacent {
			c.result.Rivals = append(c.result.Rivals, rival)
		}
		if rejected {
			return true
		}
		last = rival.At
	}
	return false
}
