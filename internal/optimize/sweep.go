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
	realSteps  = 14 // of the first scan
	wholeSteps = 7
	// The most probes of a profile whose probes are calls, and whose probes are searches.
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
		guide: guide, probes: make([]probe, 0, 40), least: infeasible,
	}
}

func (p *profile) minimise(precise bool) Optimum {
	p.scan()
	if !p.least.feasible() {
		return p.s.here(infeasible)
	}
	limit := maxProbes
	if len(p.rest) > 0 {
		limit = maxNestedProbes
	}
	finished := false
	for !finished && len(p.probes) < limit && !p.s.stopped {
		p.descendValleys(limit)
		finished = !p.splitSuspects()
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
	steps := realSteps
	if p.Whole && len(p.rest) > 0 {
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

// bulges reports whether probe i lies above the chord between its neighbours.
func (p *profile) bulges(i int) bool {
	if !p.joined(i, i-1) || !p.joined(i, i+1) {
		return false
	}
	a, b, c := &p.probes[i-1], &p.probes[i], &p.probes[i+1]
	return b.Cost-a.Cost-(c.Cost-a.Cost)*(b.x-a.x)/(c.x-a.x) > 4*b.noise()+1e-11*math.Abs(b.Cost)
}

// ruggedness is the height of the tallest peak whose foot comes near the least cost.
// Dips as deep as that may hide between the probes.
func (p *profile) ruggedness() (height float64) {
	for i := 1; i+1 < len(p.probes); i++ {
		left, q, right := p.probes[i-1].Cost, &p.probes[i], p.probes[i+1].Cost
		foot := min(left, right)
		rise := q.Cost - foot
		if q.feasible() && q.Cost >= max(left, right) && rise > 4*q.noise()+1e-11*math.Abs(q.Cost) && foot-p.least.Cost <= 4*rise {
			height = max(height, rise)
		}
	}
	return height
}

// splitSuspects halves each interval that may hide a cost below the least, and
// reports whether there was one.
func (p *profile) splitSuspects() bool {
	rugged := p.ruggedness()
	// A rugged stretch is searched evenly, with a fixed number of probes.
	across := 128.0
	switch {
	case len(p.rest) > 0 || p.guide != nil:
		across = 24
	case len(p.s.at) == 1:
		across = 512
	}
	inReach := func(i int) bool {
		return rugged > 0 && min(p.probes[i].Cost, p.probes[i+1].Cost)-p.least.Cost <= 1.5*rugged
	}
	stretch := 0.0
	for i := range len(p.probes) - 1 {
		if inReach(i) {
			stretch += p.distance(p.probes[i].x, p.probes[i+1].x)
		}
	}
	var middles []float64
	for i := range len(p.probes) - 1 {
		a, b := p.probes[i].x, p.probes[i+1].x
		if p.suspect(i, rugged) || inReach(i) && p.distance(a, b) > max(stretch/across, 1e-6*p.distance(p.Low, p.High)) {
			if x, ok := p.between(a, b); ok {
				middles = append(middles, x)
			}
		}
	}
	for _, x := range middles {
		p.add(x)
	}
	return len(middles) > 0
}

// suspect reports whether a jump, an edge or a bend between probes i and i+1 may hide
// a cost below the least.
func (p *profile) suspect(i int, rugged float64) bool {
	a, b := &p.probes[i], &p.probes[i+1]
	if !a.feasible() && !b.feasible() {
		return false
	}
	joined := p.joined(i, i+1)
	if joined && !p.bulges(i) && !p.bulges(i+1) {
		return false
	}
	if min(a.Cost-2*p.fall(i, 1), b.Cost-2*p.fall(i+1, -1)) < p.least.Cost-levelGrains*p.least.grain() {
		return !joined || b.x-a.x > 1e-4*p.scale(a.x)
	}
	if joined {
		return false
	}
	excess := min(a.Cost, b.Cost) - p.least.Cost
	blind := a.feasible() && !p.joined(i, i-1) || b.feasible() && !p.joined(i+1, i+2)
	if !a.feasible() || !b.feasible() {
		return blind && b.x-a.x > 1e-2*p.scale(a.x)
	}
	if blind && excess < 1.5*rugged {
		return b.x-a.x > 1e-6*p.scale(a.x)
	}
	// A third piece may lie between the two.
	return excess <= 2*math.Abs(a.Cost-b.Cost) && b.x-a.x > 0.05*p.scale(a.x)
}
