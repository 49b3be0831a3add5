package optimize

// The search over several whole decisions whose cost takes milliseconds, so that nested line searches would take a
// minute. It samples the box, and goes down from the samples that are likeliest to lie in different valleys, by a
// compass search. Global line searches through the best end then look for a valley that the sample has missed.

import (
	"encoding/binary"
	"math"
	"slices"
)

const (
	costlySamplesPerAxis = 24
	costlyStarts         = 3
	// firstStepShare of each range is about the distance between two samples.
	firstStepShare = 0.1
)

// remembered returns a cost that is computed only once at each point. The work is reported each time, so that
// a search does not depend on what an earlier one has tried.
func remembered(cost func([]float64) Value) func([]float64) Value {
	known := map[string]Value{} // by the point's bits, since a slice cannot be a key
	return func(at []float64) Value {
		var key []byte
		for _, x := range at {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
		}
		v, ok := known[string(key)]
		if !ok {
			v = cost(at)
			known[string(key)] = v
		}
		return v
	}
}

// AsCostly returns the problem for a cost that takes milliseconds. It is searched with fewer calls.
func (e Exact) AsCostly() Exact {
	e.Cost = remembered(e.Cost)
	e.isCostly = true
	return e
}

func (s *searcher) solveCostlyWholes(axes []int) Optimum {
	samples := s.sample(axes, costlySamplesPerAxis*len(axes), s.evaluateHere)
	best := s.here(infeasible)
	for _, start := range s.pickStarts(axes, samples, costlyStarts) {
		if o := s.compassSearch(axes, start); o.Cost < best.Cost {
			best = o
		}
	}
	for best.feasible() {
		crossed := s.crossSearch(axes, best)
		if !(crossed.Cost < best.Cost) {
			break
		}
		best = s.compassSearch(axes, crossed)
	}
	return best
}

// crossSearch returns the best point on the lines through o along each axis.
func (s *searcher) crossSearch(axes []int, o Optimum) Optimum {
	best := o
	for _, i := range axes {
		copy(s.at, o.At)
		if other := s.lineSearch([]int{i}, nil, slices.Clone(o.At), costOnly); other.Cost < best.Cost {
			best = other
		}
	}
	return best
}

// compassSearch steps along each axis for as long as that helps, and then halves its steps. It ends at a point that no
// unit move of one axis, or of two, improves.
func (s *searcher) compassSearch(axes []int, o Optimum) Optimum {
	// tryMove moves two axes, which may be the same one.
	tryMove := func(i int, byI float64, j int, byJ float64) (helps bool) {
		copy(s.at, o.At)
		s.at[i] = s.decisions[i].clamp(s.at[i] + byI)
		s.at[j] = s.decisions[j].clamp(s.at[j] + byJ)
		other := s.evaluateHere()
		helps = other.Cost < o.Cost
		if helps {
			o = other
		}
		return helps
	}
	for share := firstStepShare; !s.stopped; {
		hasMoved, isFinest := false, true
		for _, i := range axes {
			step := math.Ceil(share * s.decisions[i].width())
			isFinest = isFinest && step == 1
			hasMoved = tryMove(i, step, i, 0) || tryMove(i, -step, i, 0) || hasMoved
		}
		for k := 0; isFinest && !hasMoved && k < len(axes); k++ {
			for _, j := range axes[:k] {
				for _, by := range pairMoves {
					hasMoved = hasMoved || tryMove(axes[k], by.first, j, by.second)
				}
			}
		}
		if !hasMoved && isFinest {
			break
		}
		if !hasMoved {
			share /= 2
		}
	}
	return o
}
