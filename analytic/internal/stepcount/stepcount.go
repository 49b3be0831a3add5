// Package stepcount follows the buyers' best shipment counts as a common scale
// (a cycle or a batch) grows.
//
// A buyer whose cost is a·n/x + b·x/n would like n = x·√(b/a) shipments, and
// of whole numbers takes the least n with n(n+1) ≥ x²·b/a. Here √(b/a) is
// called the buyer's pace.
package stepcount

import (
	"cmp"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
)

const maxSteps = 5_000_000

// Best returns a buyer's best count at scale x. A count past every limit is
// capped just above them.
func Best(pace, x float64) int {
	ideal := pace * x
	return int(min(max(1, math.Ceil(math.Sqrt(ideal*ideal+0.25)-0.5)), 100*analytic.MaxCount))
}

// All returns every buyer's best count at scale x.
func All(paces []float64, x float64) []int {
	counts := make([]int, len(paces))
	for i, pace := range paces {
		counts[i] = Best(pace, x)
	}
	return counts
}

// Cost prices the pieces between which no buyer changes its count.
type Cost interface {
	// Change takes a buyer from one count to another; from is 0 at the start.
	Change(buyer, from, to int)
	// Least returns the best scale for the present counts, which the buyers
	// choose between low and high, and the cost there.
	Least(low, high float64) (x, cost float64)
}

// Minimize visits every piece between two scales, and returns the scale and
// the counts with the least cost. key names the counts in an error.
func Minimize(paces []float64, low, high float64, cost Cost, key string) (float64, []int, error) {
	type step struct {
		x     float64
		buyer int
	}
	counts, last := All(paces, low), All(paces, high)
	total := 0
	for i := range paces {
		if total += last[i] - counts[i]; total > maxSteps || counts[i] > analytic.MaxCount {
			return 0, nil, refuse.TooMany(key)
		}
	}
	steps := make([]step, 0, total+1)
	for i, pace := range paces {
		cost.Change(i, 0, counts[i])
		for n := counts[i]; n < last[i]; n++ {
			steps = append(steps, step{math.Sqrt(float64(n)*float64(n+1)) / pace, i})
		}
	}
	slices.SortFunc(steps, func(a, b step) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.buyer, b.buyer)) })
	steps = append(steps, step{high, -1})

	bestX, best, taken := 0.0, math.Inf(1), 0
	for i, s := range steps {
		if x, c := cost.Least(low, s.x); c < best {
			bestX, best, taken = x, c, i
		}
		if s.buyer >= 0 {
			cost.Change(s.buyer, counts[s.buyer], counts[s.buyer]+1)
			counts[s.buyer]++
		}
		low = s.x
	}
	for _, s := range steps[taken:total] {
		counts[s.buyer]--
	}
	if slices.Max(counts) > analytic.MaxCount {
		return 0, nil, refuse.TooMany(key)
	}
	return bestX, counts, nil
}
