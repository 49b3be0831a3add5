package orderupto

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// settle sharpens a minimum between low and high, and bounds its errors.
func (s *search) settle(best trial, low, high float64) Solution {
	low, high = s.stretchOf(s.inTransit(best.review), low, high)
	along := s.along(best)
	at := func(review float64) trial { return along(numeric.Clamp(review, low, high)) }
	noise := noiseNear(at, best)
	// The true minimum lies between two trials that surely cost more.
	flank := func(sign float64) trial {
		for step := 1e-8 * best.review; ; step *= 3 {
			t := at(best.review + sign*step)
			if t.value() > best.cost+noise || t.review == low || t.review == high || s.err != nil {
				return t
			}
		}
	}
	flanks := []trial{flank(-1), flank(1)}
	// Costs alone place a minimum only to the root of their noise. A wide parabola does better.
	if step := 15 * (flanks[1].review - flanks[0].review); best.review-step > low && best.review+step < high {
		before, after := at(best.review-step).value(), at(best.review+step).value()
		vertex := best.review + step*(before-after)/(2*(before+after-2*best.cost))
		if vertex > flanks[0].review && vertex < flanks[1].review {
			if t := at(vertex); t.value() <= best.cost+noise/2 {
				best = t
			}
		}
	}
	solution, drift := s.solution(best), 0.0
	cover := func(t trial, factor float64) {
		solution.ReviewError = max(solution.ReviewError, factor*math.Abs(t.review-best.review))
		drift = max(drift, factor*math.Abs(t.level-best.level))
	}
	cover(flanks[0], 1)
	cover(flanks[1], 1)
	// Other minima may tie, and so may some that were skipped just beyond them.
	if s.whole() || s.PeriodEnd {
		noise += s.blur(best)
	}
	for _, t := range s.dips {
		if t.value() <= best.cost+noise && (t.review < flanks[0].review || t.review > flanks[1].review) {
			cover(t, 3)
		}
	}
	// An end of the stretch may stand just off the jump.
	solution.ReviewError += 2 * (pastJump - 1) * best.review
	if s.goal.Level == nil && !s.whole() {
		drift += 2 * (pastJump - 1) * (math.Abs(best.level) + s.Demand.Mean*(s.LeadTime+best.review))
	}
	solution.LevelError += drift
	return solution
}

// noiseNear bounds the rounding in the cost near t, from its second differences
// over steps too small for any real curvature to show.
func noiseNear(at func(float64) trial, t trial) float64 {
	noise := 0.0
	for _, step := range []float64{-1.3e-11 * t.review, 1.7e-11 * t.review} {
		a, b, c := at(t.review+step), at(t.review+2*step), at(t.review+3*step)
		if c.feasible() && b.review != c.review {
			noise = max(noise, math.Abs(t.cost-2*a.cost+b.cost), math.Abs(a.cost-2*b.cost+c.cost))
		}
	}
	return 8*noise + 4e-15*math.Abs(t.cost)
}
