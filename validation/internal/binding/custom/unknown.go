package custom

// A search passes over a policy that the simulator could not finish, but that policy's cost is
// unknown, and may be the least. So the edge of such policies is looked at. If the cost falls
// towards it, the search has not found the best.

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
)

// unknownPolicies are some of those that a search could not finish.
type unknownPolicies struct {
	kept  [][]float64
	count int
}

func (u *unknownPolicies) add(policy []float64) {
	if len(u.kept) < keptUnknowns {
		u.kept = append(u.kept, nil)
	}
	u.kept[u.count%keptUnknowns] = slices.Clone(policy)
	u.count++
}

// mayHideBest looks towards the nearest unknown policy, and the farthest. cost adds to the unknown
// ones.
func (m *model) mayHideBest(u *unknownPolicies, best optimize.Optimum, cost func([]float64) optimize.Value) bool {
	if u.kept == nil {
		return false
	}
	distance := func(policy []float64) (sum float64) {
		for i, t := range m.free {
			sum += math.Abs(policy[i]-best.At[i]) / max(t.High-t.Low, math.SmallestNonzeroFloat64)
		}
		return sum
	}
	byDistance := func(a, b []float64) int { return cmp.Compare(distance(a), distance(b)) }
	nearest, farthest := slices.MinFunc(u.kept, byDistance), slices.MaxFunc(u.kept, byDistance)
	return m.fallsTowards(nearest, u, best, cost) || m.fallsTowards(farthest, u, best, cost)
}

func (m *model) fallsTowards(
	unknown []float64, u *unknownPolicies, best optimize.Optimum, cost func([]float64) optimize.Value,
) bool {
	known, knownCost := best.At, best.Cost
	falls := true // so it counts if the best policy lies on the edge itself
	for range edgeBisections {
		middle := m.halfway(known, unknown)
		if slices.Equal(middle, known) || slices.Equal(middle, unknown) {
			break
		}
		before := u.count
		v := cost(middle)
		switch {
		case u.count > before:
			unknown = middle
		case math.IsInf(v.Cost, 1):
			return false // infeasible policies lie between
		default:
			falls = v.Cost < knownCost-v.Error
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
