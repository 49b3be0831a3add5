package optimize

import (
	"cmp"
	"math"
	"slices"
)

// solver minimises over axes, as [searcher.solve] does.
type solver func(axes []int, precise bool) Optimum

// probe is the least cost with one decision held at x.
type probe struct {
	x float64
	Value
	rest    *Optimum // where the other axes are best, if there are any
	settled bool     // a descent has ended here
}

// profile is the least cost as a function of one decision, the other axes being
// minimised afresh at each of its values. Along it, a kink, a jump or the edge of the
// feasible region is a single point, however it curves through the whole space.
type profile struct {
	Decision
	s      *searcher
	axis   int
	rest   []int
	inner  solver
	guide  *Optimum // a good point nearby, kept up to date; may be nil
	probes []probe  // in order of x
	least  Value
}

const (
	// The steps of the first scan: of the only decision, of one among several, and of
	// a whole one whose every probe is a search.
	soleSteps, sharedSteps, wholeSteps = 20, 14, 7
	// The most probes of the only decision, and of one among several.
	maxProbes, maxNestedProbes = 20_000, 1500
)

// sweep minimises over axes[0] globally, and over the other axes with inner.
func (s *searcher) sweep(axes []int, inner solver, guide *Optimum, precise bool) Optimum {
	p := s.newProfile(axes, inner, guide)
	return p.minimise(precise)
}

func (s *searcher) newProfile(axes []int, inner solver, guide *Optimum) profile {
	return profile{
		Decision: s.decisions[axes[0]], s: s, axis: axes[0], rest: axes[1:], inner: inner,
		guide: guide, probes: make([]probe, 0, 48), least: infeasible,
	}
}

func (p *profile) minimise(precise bool) Optimum {
	p.scan()
	if !p.least.feasible() {
		return p.s.here(infeasible)
	}
	limit := maxProbes
	if len(p.s.at) > 1 {
		limit = maxNestedProbes
	}
	finished := false
	for !finished && len(p.probes) < limit && !p.s.stopped {
		p.descendValleys(limit)
		finished = !p.splitSuspects() && (p.Whole || len(p.s.at) > 1 || !p.splitRipples())
	}
	best := p.probes[p.lowest()]
	var o Optimum
	if precise {
		o = p.pinpoint(best)
	} else {
		o = p.optimum(best)
	}
	if !p.Whole {
		o.Error = o.noise() + levelGrains*o.grain()
	}
	o.Unproven = o.Unproven || !finished
	return o
}

func (p *profile) measure(x float64) probe {
	p.s.at[p.axis] = x
	q := probe{x: x}
	if len(p.rest) == 0 {
		q.Value = p.s.evaluate()
	} else {
		rest := p.inner(p.rest, false)
		q.Value, q.rest = rest.Value, &rest
	}
	if p.Whole {
		q.Piece = 0 // every step of a whole decision is a jump
	}
	if q.Cost < p.least.Cost {
		p.least = q.Value
		if p.guide != nil && q.rest != nil {
			for _, i := range p.rest {
				p.guide.At[i] = q.rest.At[i]
			}
		}
	}
	return q
}

func (p *profile) optimum(q probe) Optimum {
	if q.rest != nil {
		return *q.rest
	}
	p.s.at[p.axis] = q.x
	if p.Whole {
		return p.s.here(p.s.evaluate()) // for its Piece
	}
	return p.s.here(q.Value)
}

func (p *profile) find(x float64) (int, bool) {
	return slices.BinarySearchFunc(p.probes, x, func(q probe, x float64) int { return cmp.Compare(q.x, x) })
}

// add probes x unless that was done before, and returns its index.
func (p *profile) add(x float64) int {
	i, known := p.find(x)
	if !known {
		p.probes = slices.Insert(p.probes, i, p.measure(x))
	}
	return i
}

func (p *profile) lowest() (best int) {
	for i := range p.probes {
		if p.probes[i].Cost < p.probes[best].Cost {
			best = i
		}
	}
	return best
}

// scan probes the whole range, more closely if it finds nothing feasible.
func (p *profile) scan() {
	steps := sharedSteps
	switch {
	case len(p.s.at) == 1:
		steps = soleSteps
	case p.Whole && len(p.rest) > 0:
		steps = wholeSteps
	}
	near := p.Low
	if p.guide != nil {
		near = p.guide.At[p.axis]
	}
	for _, x := range p.grid(steps) {
		p.probes = append(p.probes, p.measure(x))
	}
	if p.guide != nil {
		p.add(near)
		// Where two constraints meet, what is feasible is a sliver beside the guide.
		for gap := p.scale(near); len(p.rest) == 0 && !p.least.feasible() && gap > 1e-15*p.scale(near); gap /= 2 {
			p.add(p.clamp(near - gap))
			p.add(p.clamp(near + gap))
		}
		return
	}
	finest := 4096
	if len(p.s.at) > 1 {
		finest = 16 * steps
	}
	for steps *= 4; steps <= finest && !p.least.feasible() && !p.s.stopped; steps *= 4 {
		for _, x := range p.grid(steps) {
			p.add(x)
		}
	}
}

// costAt is the cost of probe i, or +Inf past either end.
func (p *profile) costAt(i int) float64 {
	if i < 0 || i >= len(p.probes) {
		return math.Inf(1)
	}
	return p.probes[i].Cost
}

// descendValleys follows each valley that may hold the least cost to its bottom,
// the lowest first.
func (p *profile) descendValleys(limit int) {
	var valleys []probe
	for i := range p.probes {
		if q := &p.probes[i]; !q.settled && q.Cost < p.costAt(i-1) && q.Cost <= p.costAt(i+1) {
			valleys = append(valleys, *q)
		}
	}
	slices.SortFunc(valleys, func(a, b probe) int { return cmp.Compare(a.Cost, b.Cost) })
	for _, q := range valleys {
		i, _ := p.find(q.x)
		depth := max(p.costAt(i-1)-q.Cost, p.costAt(i+1)-q.Cost, p.fall(i, 1), p.fall(i, -1))
		if q.Cost-depth <= p.least.Cost+2*q.noise() && len(p.probes) < limit {
			p.descend(i)
		}
	}
}

// fall is how far the cost drops from probe i to its neighbour on the given side, if
// it keeps the slope with which it arrives. It is 0 if that is not known.
func (p *profile) fall(i, side int) float64 {
	if !p.joined(i, i-side) || i+side < 0 || i+side >= len(p.probes) {
		return 0
	}
	from, q, to := &p.probes[i-side], &p.probes[i], &p.probes[i+side]
	return max(0, from.Cost-q.Cost-2*q.noise()) * (to.x - q.x) / (q.x - from.x)
}

// joined reports whether probes i and j are feasible and in one piece.
func (p *profile) joined(i, j int) bool {
	return p.costAt(i) < math.Inf(1) && p.costAt(j) < math.Inf(1) && p.probes[i].Piece == p.probes[j].Piece
}
