package custom

// A search passes over a policy that the simulator could not finish, but that policy's cost is
// unknown, and may be the least. So the edge of such policies is looked at. If the cost falls
// towards it, and fast enough to come down to the best, the search has not found the best.

import (
	"cmp"
	"math"
	"slices"

	"example.com/stocktake.git/internal/optimize"
)

const (
	// keptUnknowns is how many such policies are kept. The latest lie nearest to where a search ends.
	keptUnknowns = 32
	// edgeBisections place the edge to a thousandth of its distance.
	edgeBisections = 10
	// The cost may go on falling at slopeSafety times its last slope, all the way to the unknown policy. Or it may drop
	// as much again at each of the edgeDrops halvings that rounding allows, as a logarithm does.
	slopeSafety, edgeDrops = 4, 40
)

// unknownPolicies are some of those that a search could not finish.
type unknownPolicies struct {
	kept         [][]float64
	count, steps int // of them all
}

func (u *unknownPolicies) add(policy []float64, steps int) {
	if len(u.kept) < keptUnknowns {
		u.kept = append(u.kept, nil)
	}
	u.kept[u.count%keptUnknowns] = slices.Clone(policy)
	u.count++
	u.steps += steps
}

// withinKnown takes a search's result, and marks it as unproven if the cost falls towards the nearest
// unknown policy, or the farthest.
func (s *searchObjective) withinKnown(best optimize.Optimum, err error) (optimize.Optimum, error) {
	if err != nil || s.unknown.kept == nil {
		return best, err
	}
	distance := func(policy []float64) (sum float64) {
		for i, t := range s.free {
			sum += math.Abs(policy[i]-best.At[i]) / max(t.High-t.Low, math.SmallestNonzeroFloat64)
		}
		return sum
	}
	byDistance := func(a, b []float64) int { return cmp.Compare(distance(a), distance(b)) }
	nearest, farthest := slices.MinFunc(s.unknown.kept, byDistance), slices.MaxFunc(s.unknown.kept, byDistance)
	if s.fallsTowards(nearest, best) || s.fallsTowards(farthest, best) {
		best.Unproven = true
		best.Confirmed = false
	}
	return best, nil
}

func (s *searchObjective) fallsTowards(unknown []float64, best optimize.Optimum) bool {
	known, knownCost := best.At, best.Cost
	// These are shares of the way from the best policy to the unknown one.
	reached, stride := 0.0, 1.0
	falls := true // so it counts if the best policy lies on the edge itself
	for range edgeBisections {
		middle := s.halfway(known, unknown)
		if slices.Equal(middle, known) || slices.Equal(middle, unknown) {
			break
		}
		stride /= 2
		before := s.unknown.count
		v := s.cost(middle)
		switch {
		case s.unknown.count > before:
			unknown = middle
		case math.IsInf(v.Cost, 1):
			return false // infeasible policies lie between
		default:
			reached += stride
			drop := knownCost - v.Cost
			furtherDrop := drop * max(edgeDrops, slopeSafety*(1-reached)/stride)
			falls = drop > v.Error && v.Cost-furtherDrop < best.Cost
			known, knownCost = middle, v.Cost
		}
	}
	return falls
}

func (m *model) halfway(a, b []float64) []float64 {
	middle := make([]float64, len(a))
	for i, t := range m.free {
		middle[i] = (a[i] + b[i]) / 2
		if t.Whole {
			middle[i] = math.Round(middle[i])
		}
	}
	return middle
}
