package optimize

// The search over several whole decisions whose cost takes milliseconds, so that nested line searches would take a
// minute. It samples the box, and goes down from the samples that are likeliest to lie in different valleys, by a
// compass search. Scans of the lines through the best end then look for a valley that the sample has missed.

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
	for before := infeasible; best.Cost < before.Cost; {
		before = best.Value
		for _, start := range s.valleysAcross(axes, best) {
			if o := s.compassSearch(axes, start); o.Cost < best.Cost {
				best = o
			}
		}
	}
	return best
}

// crossSteps are those of the even scan of one line. Half as many are on the decision's own scale.
const crossSteps = 16

// valleysAcross scans the line through o along each axis, and returns its other local minima.
func (s *searcher) valleysAcross(axes []int, o Optimum) (minima []Optimum) {
	for _, i := range axes {
		d := s.decisions[i]
		xs := append(d.grid(crossSteps/2), o.At[i])
		for step := range crossSteps {
			xs = append(xs, d.atLinearShare(float64(step)/crossSteps))
		}
		slices.Sort(xs)
		var line []Optimum
		for _, x := range slices.Compact(xs) {
			line = append(line, s.here(s.evaluateMoved(o.At, i, x)))
		}
		for k, point := range line {
			isBelowLast := k == 0 || point.Cost < line[k-1].Cost
			isNotAboveNext := k == len(line)-1 || point.Cost <= line[k+1].Cost
			if point.feasible() && isBelowLast && isNotAboveNext && point.At[i] != o.At[i] {
				minima = append(minima, point)
			}
		}
	}
	return minima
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
