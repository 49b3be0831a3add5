package optimize

import (
	"fmt"
	"slices"
)

// solveWholes minimises over more whole decisions than can be nested. From several
// starts it sweeps one at a time, and steps two or all at a time, until nothing helps.
func (s *searcher) solveWholes(wholes, reals []int, precise bool) Optimum {
	known := map[string]Optimum{}
	solveHere := func([]int, bool) Optimum {
		counts := make([]float64, len(wholes))
		for k, i := range wholes {
			counts[k] = s.at[i]
		}
		key := fmt.Sprint(counts)
		if _, ok := known[key]; !ok {
			known[key] = s.solve(reals, false)
		}
		return known[key]
	}
	axes := slices.Concat(wholes, reals)
	starts := s.sample(wholes, 8*len(wholes), func() Optimum { return solveHere(nil, false) })
	best := s.here(infeasible)
	agreed := 0
	for _, o := range starts[:min(len(starts), 4)] {
		o = s.walk(wholes, o, solveHere)
		switch {
		case !best.ties(o.Value):
			best, agreed = o, 1
		case o.ties(best.Value):
			agreed++
		}
	}
	if best.feasible() && precise {
		copy(s.at, best.At)
		if best = s.solve(reals, true); !best.feasible() {
			s.doubt(&best, axes)
		}
	}
	best.Unproven = best.Unproven || agreed < min(len(starts), 4)
	return best
}

// walk improves o by moves of its whole decisions until none helps.
func (s *searcher) walk(wholes []int, o Optimum, solve solver) Optimum {
	for before := infeasible; o.Cost < before.Cost && !s.stopped; {
		before = o.Value
		try := func(other Optimum) {
			if other.Cost < o.Cost {
				o = other
			}
			copy(s.at, o.At)
		}
		copy(s.at, o.At)
		for k, i := range wholes {
			// Listed twice, the axis has a rest, and so each probe goes through solve.
			try(s.sweep([]int{i, i}, solve, &Optimum{At: slices.Clone(o.At)}, false))
			for _, j := range wholes[:k] {
				for _, by := range [][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
					s.at[i], s.at[j] = s.decisions[i].clamp(s.at[i]+by[0]), s.decisions[j].clamp(s.at[j]+by[1])
					try(solve(nil, false))
				}
			}
		}
		for _, by := range []float64{-1, 1} {
			for _, i := range wholes {
				s.at[i] = s.decisions[i].clamp(s.at[i] + by)
			}
			try(solve(nil, false))
		}
	}
	return o
}
