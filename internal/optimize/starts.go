package optimize

// The starting points of the local methods. The box is sampled at random, from a fixed
// seed, so that a search can be repeated. A good sample that is far from every better one is
// likely to lie in another basin, so starts are ranked by the distance to their nearest
// better neighbour.

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// Sampling goes on past the count that was asked while under one in minFeasibleOneIn of that
	// count is feasible, for up to scarceDrawFactor times the count. While none is, it goes on for
	// up to emptyDrawFactor times, since the alternative is to report that there is none.
	minFeasibleOneIn                  = 4
	scarceDrawFactor, emptyDrawFactor = 8, 40
	// One in onBoundOneIn of those further points has a decision on a bound, on average, since a
	// small feasible region may hug one.
	onBoundOneIn = 4
)

// sample draws count points spread over the box, or more if few are feasible, and returns
// the feasible ones, the best first. measure returns the result at s.at.
func (s *searcher) sample(axes []int, count int, measure func() Optimum) (found []Optimum) {
	random := rand.New(rand.NewPCG(1+s.sampleStream, 2)) //nolint:gosec // a fixed design, not a secret
	if s.seed != nil {
		for _, i := range axes {
			s.at[i] = s.seed[i]
		}
		if o := measure(); o.feasible() {
			found = append(found, o)
		}
	}
	shares := make([]float64, len(axes))
	for drawn := 0; !s.stopped && drawn < drawLimit(count, len(found)); drawn++ {
		for j := range shares {
			shares[j] = random.Float64()
		}
		// Decisions such as the times of orders are feasible only in order, which chance rarely
		// gives. So once a point has proved infeasible, two of every four pairs of points are sorted.
		if len(found) < drawn {
			switch drawn / 2 % 4 {
			case 2:
				slices.Sort(shares)
			case 3:
				slices.Sort(shares)
				slices.Reverse(shares)
			}
		}
		// Each pair has one point on the linear scale, and one on the log scale.
		for j, i := range axes {
			d := s.decisions[i]
			onBound := drawn >= count && random.IntN(onBoundOneIn*len(axes)) == 0
			switch {
			case onBound:
				s.at[i] = d.atLinearShare(math.Round(shares[j]))
			case drawn%2 == 0:
				s.at[i] = d.atLinearShare(shares[j])
			default:
				s.at[i] = d.atLogShare(shares[j])
			}
		}
		o := measure()
		if o.feasible() {
			found = append(found, o)
		}
	}
	slices.SortStableFunc(found, compareCosts)
	return found
}

// drawLimit returns how many points to draw, given how many have been feasible so far.
func drawLimit(count, feasible int) int {
	switch {
	case feasible == 0:
		return emptyDrawFactor * count
	case feasible < count/minFeasibleOneIn:
		return scarceDrawFactor * count
	}
	return count
}

// pickStarts picks at most count from the better half of the samples, which are sorted: the
// best, and then those that lie farthest from any better one.
func (s *searcher) pickStarts(axes []int, samples []Optimum, count int) []Optimum {
	return mostIsolated(samples[:(len(samples)+1)/2], count, func(a, b Optimum) float64 {
		return s.boxDistance(a.At, b.At, axes)
	})
}

// mostIsolated picks at most count of some points, which have the best first, by their distance from
// any better one.
func mostIsolated[P any](points []P, count int, distance func(a, b P) float64) (picked []P) {
	nearestBetter := make([]float64, len(points))
	order := make([]int, len(points))
	for k, p := range points {
		order[k] = k
		nearestBetter[k] = math.Inf(1)
		for _, better := range points[:k] {
			nearestBetter[k] = min(nearestBetter[k], distance(p, better))
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(nearestBetter[b], nearestBetter[a]) })
	for _, k := range order[:min(count, len(order))] {
		picked = append(picked, points[k])
	}
	return picked
}

// boxDistance is the Manhattan distance between two points, with each range counted as 1.
func (s *searcher) boxDistance(a, b []float64, axes []int) (sum float64) {
	for _, i := range axes {
		d := s.decisions[i]
		sum += math.Abs(d.distance(a[i], b[i])) / d.distance(d.Low, d.High)
	}
	return sum
}
