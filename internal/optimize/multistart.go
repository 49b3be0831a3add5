package optimize

// The search over several real decisions. Most costs are smooth and have one minimum, and
// Newton's method finds that in few calls. Its answer is accepted only if all starts lead to
// it, and a global line search along each axis through it meets no lower cost, no peak and
// no jump. Any sign of another kind of cost calls for nested line searches, which assume
// nothing of the sort.
//
// With too many decisions to nest, the local methods are all that there is. The result is
// then unproven unless it is a smooth minimum, and no start found a worse smooth one.

import (
	"math"
	"slices"
)

const (
	// samplesPerAxis is the random points from which starts are picked, for each decision.
	samplesPerAxis = 16
	// extraStarts is how many more starts than decisions test that there is one minimum.
	extraStarts = 2
	// With too many decisions to nest there are localStarts starts. Each gets at most
	// maxLocalRounds rounds of the local methods, since a simplex that has stalled gains by a restart.
	localStarts, maxLocalRounds = 6, 6

	// sameMinimumDistance, of each decision's scale, is how close two points must be to count as
	// one minimum.
	sameMinimumDistance = 1e-2

	// jumpBisections shrink a continuous change of cost by about 4096, and a jump not at all. A change
	// that has shrunk by less than minContinuousShrink, which allows for an uneven slope, is a jump.
	jumpBisections, minContinuousShrink = 12, 500
)

// solveReals minimises over several real decisions.
func (s *searcher) solveReals(axes []int, want detail) Optimum {
	samples := s.sample(axes, samplesPerAxis*len(axes), s.evaluateHere)
	if len(samples) == 0 {
		return s.here(infeasible)
	}
	if len(axes) > maxNestedReals {
		return s.solveManyReals(axes, samples)
	}
	local, unimodal := s.solveSmooth(axes, samples)
	if unimodal {
		return local
	}
	hint := slices.Clone(local.At)
	var nest solver
	nest = func(axes []int, want detail) Optimum { return s.lineSearch(axes, nest, hint, want) }
	nested := nest(axes, want)
	if local.clearlyBeats(nested.Value) {
		s.markUnproven(&local, axes)
		return local
	}
	return nested
}

// solveSmooth returns the best point that Newton's method finds, and whether all
// that it saw fits a smooth cost with one minimum. It stops at the first sign of another.
func (s *searcher) solveSmooth(axes []int, samples []Optimum) (best Optimum, unimodal bool) {
	starts := s.pickStarts(axes, samples, len(axes)+extraStarts)
	best, smooth := s.newton(axes, starts[0], nil)
	if !smooth {
		return best, false
	}
	for _, start := range starts[1:] {
		o, smooth := s.newton(axes, start, &best)
		if smooth && s.sameMinimum(o, best, axes) {
			continue
		}
		if o.Cost < best.Cost {
			best = o
		}
		return best, false
	}
	return s.searchAlongAxes(axes, best)
}

// localMinimum is where the local methods ended from one start.
type localMinimum struct {
	Optimum
	smooth bool // Newton's method has bounded its errors
}

// solveManyReals minimises over more real decisions than can be nested.
func (s *searcher) solveManyReals(axes []int, samples []Optimum) Optimum {
	s.rugged = true
	var minima []localMinimum
	for _, start := range s.pickStarts(axes, samples, localStarts) {
		minima = append(minima, s.localSearch(axes, start))
	}
	slices.SortStableFunc(minima, func(a, b localMinimum) int { return compareCosts(a.Optimum, b.Optimum) })

	// Of those that tie for the least cost, only a smooth one has errors.
	best := minima[0].Optimum
	smooth := slices.IndexFunc(minima, func(m localMinimum) bool { return m.smooth && m.mayMatch(best.Value) })
	if smooth >= 0 {
		best = minima[smooth].Optimum
	} else {
		s.markUnproven(&best, axes)
	}
	for _, m := range minima {
		switch {
		case s.sameMinimum(m.Optimum, best, axes):
		case m.mayMatch(best.Value):
			s.widenErrors(&best, m.Optimum, axes)
		case m.smooth: // there are several minima, so there may be one more
			best.Unproven = true
		}
	}
	return best
}

// localSearch improves o in rounds, until it is a smooth minimum or gains nothing. A round takes
// Newton's method, also along the jumps and the constraints that stop it, and the simplex method if
// that fails. It ends with line searches along the axes.
func (s *searcher) localSearch(axes []int, o Optimum) localMinimum {
	for range maxLocalRounds {
		start := o.Value
		local, smooth := s.newtonBesideJumps(axes, o)
		if !smooth {
			local = s.nelderMead(axes, local, wideSimplex)
			local = s.transfer(axes, local, s.evaluateHere)
		}
		o, _ = s.searchAlongAxes(axes, local)
		if smooth && local.mayMatch(o.Value) {
			return localMinimum{Optimum: o, smooth: true}
		}
		if start.mayMatch(o.Value) {
			break
		}
	}
	return localMinimum{Optimum: o}
}

// searchAlongAxes searches the whole range of each axis in turn, through the best point so
// far. It returns that point, and whether each search met no peak, no jump and nothing below o.
func (s *searcher) searchAlongAxes(axes []int, o Optimum) (best Optimum, unimodal bool) {
	unimodal = true
	for _, axis := range axes {
		copy(s.at, o.At)
		p := s.newProfile(axis, o.At)
		other := p.minimise(costOnly)
		if !o.mayMatch(other.Value) {
			o = other
			unimodal = false
		}
		for i, q := range p.probes {
			if !q.feasible() {
				continue
			}
			peak := q.Cost-clearMargin*q.uncertainty() > max(p.costAt(i-1), p.costAt(i+1))
			if peak || q.Piece != o.Piece && (p.jumpsAfter(i-1) || p.jumpsAfter(i)) {
				unimodal = false
			}
		}
	}
	return o, unimodal
}

// jumpsAfter reports whether the piece changes between probes i and i+1, with a cost that
// jumps or is concave across the change. It bisects towards the change to find out.
func (p *profile) jumpsAfter(i int) bool {
	if math.IsInf(p.costAt(i)+p.costAt(i+1), 0) || p.samePiece(i, i+1) {
		return false
	}
	a, b := p.probes[i], p.probes[i+1]
	change := math.Abs(a.Cost - b.Cost)
	for range jumpBisections {
		q := p.measure(a.x + (b.x-a.x)/2)
		if q.Cost > (a.Cost+b.Cost)/2+clearMargin*q.uncertainty() {
			return true
		}
		if q.Piece == a.Piece {
			a = q
		} else {
			b = q
		}
	}
	return math.Abs(a.Cost-b.Cost) > change/minContinuousShrink+clearMargin*a.uncertainty()
}

// sameMinimum reports whether a is close to the minimum b, or within its errors.
func (s *searcher) sameMinimum(a, b Optimum, axes []int) bool {
	for _, i := range axes {
		if math.Abs(a.At[i]-b.At[i]) > sameMinimumDistance*s.decisions[i].scale(b.At[i])+b.Errors[i] {
			return false
		}
	}
	return true
}
