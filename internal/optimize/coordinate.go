package optimize

// The search over more whole decisions than can be nested: coordinate descent from
// several starts. One round is a global line search along each whole axis, with unit moves
// of every pair of axes and of all at once, since a valley need not run along an axis. The
// real decisions are minimised afresh at each point, and only once.
//
// It ends at a point that none of those moves improves, which need not be the best. The
// result is unproven unless every start ends at the same cost.

import (
	"fmt"
	"slices"
)

const (
	// wholeSamplesPerAxis is half of samplesPerAxis, as each sample may be a search.
	wholeSamplesPerAxis = 8
	// coordinateStarts is how many of the best samples are descended from, and must agree.
	coordinateStarts = 4
)

// pairMoves are the unit moves of two axes at once.
var pairMoves = [...]struct{ first, second float64 }{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}

// solveManyWholes minimises over more whole decisions than can be nested, and any real ones.
func (s *searcher) solveManyWholes(wholes, reals []int, want detail) Optimum {
	s.rugged = true
	solveReals := s.cachedSolver(wholes, reals)
	samples := s.sample(wholes, wholeSamplesPerAxis*len(wholes), solveReals)
	starts := samples[:min(len(samples), coordinateStarts)]
	best := s.here(infeasible)
	agreed := 0
	for _, start := range starts {
		o := s.coordinateDescent(wholes, start, solveReals)
		switch {
		case !best.mayMatch(o.Value):
			best = o
			agreed = 1
		case o.mayMatch(best.Value):
			agreed++
		}
	}
	if best.feasible() && want == withErrors {
		copy(s.at, best.At)
		best = s.solve(reals, withErrors)
		if !best.feasible() {
			s.markUnproven(&best, reals)
		}
	}
	best.Unproven = best.Unproven || agreed < len(starts)
	return best
}

// cachedSolver returns a function that minimises over the reals, with the wholes as they
// stand in s.at, and that remembers its answers.
func (s *searcher) cachedSolver(wholes, reals []int) func() Optimum {
	known := map[string]Optimum{} // by the wholes' values in print, since a slice cannot be a key
	values := make([]float64, len(wholes))
	return func() Optimum {
		for k, i := range wholes {
			values[k] = s.at[i]
		}
		key := fmt.Sprint(values)
		o, ok := known[key]
		if !ok {
			o = s.solve(reals, costOnly)
			known[key] = o
		}
		return o
	}
}

// coordinateDescent improves o by moves of its whole decisions until none helps.
func (s *searcher) coordinateDescent(wholes []int, o Optimum, solveReals func() Optimum) Optimum {
	// keepBetter leaves s.at at the better point, from which the next move starts.
	keepBetter := func(other Optimum) {
		if other.Cost < o.Cost {
			o = other
		}
		copy(s.at, o.At)
	}
	move := func(i int, by float64) { s.at[i] = s.decisions[i].clamp(s.at[i] + by) }
	before := infeasible
	for o.Cost < before.Cost && !s.stopped {
		before = o.Value
		copy(s.at, o.At)
		for k, i := range wholes {
			p := s.newProfile(i, o.At)
			p.solveInner = func([]int, detail) Optimum { return solveReals() }
			keepBetter(p.minimise(costOnly))
			for _, j := range wholes[:k] {
				for _, by := range pairMoves {
					move(i, by.first)
					move(j, by.second)
					keepBetter(solveReals())
				}
			}
		}
		keepBetter(s.transfer(wholes, o, solveReals))
		for _, by := range []float64{-1, 1} {
			for _, i := range wholes {
				move(i, by)
			}
			keepBetter(solveReals())
		}
	}
	return o
}

// transfer moves an amount from each axis to each other in turn, and keeps each move that helps. That merges
// two lots or splits one, which saves or spends a fixed charge as no small move can. measure returns the
// result at s.at. Where that is itself a search, only the whole amount is tried.
func (s *searcher) transfer(axes []int, o Optimum, measure func() Optimum) Optimum {
	for _, from := range axes {
		for _, to := range axes {
			start := o.At
			amounts := Decision{Whole: s.decisions[from].Whole}
			amounts.High = min(start[from]-s.decisions[from].Low, s.decisions[to].High-start[to])
			if from == to || amounts.High == 0 {
				continue
			}
			cost := func(amount []float64) Value {
				copy(s.at, start)
				s.at[from] = s.decisions[from].clamp(start[from] - amount[0])
				s.at[to] = s.decisions[to].clamp(start[to] + amount[0])
				other := measure()
				if other.Cost < o.Cost {
					o = other
				}
				return other.Value
			}
			if amounts.Whole && slices.ContainsFunc(s.decisions, Decision.isFreeReal) {
				cost([]float64{amounts.High})
				continue
			}
			line, _, _ := newSearcher(s.ctx, Exact{Decisions: []Decision{amounts}, Cost: cost}) // its bounds are in order
			line.oneOfMany = true
			line.lineSearch([]int{0}, nil, nil, costOnly)
		}
	}
	return o
}

func (d Decision) isFreeReal() bool { return !d.Whole && d.Low < d.High }
