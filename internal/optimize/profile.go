package optimize

// The global line search. It minimises the profile of the cost along one decision: the
// least cost at each of its values, with the inner axes minimised afresh, as in a profile
// likelihood. Along a profile, a kink, a jump or the edge of the feasible region is a single
// point that bisection can find, however it curves through the whole space.
//
// The search scans a grid. It then narrows the promising local minima (bracket.go) and
// bisects the intervals that may hide a lower cost (subdivide.go, pieces.go), in turn, until there
// are none. The probes stay sorted and distinct, and none is dropped, so each step sees all that
// the earlier ones learnt. A search that runs out of probes first is unproven.

import (
	"cmp"
	"math"
	"slices"
)

const (
	// The steps of the first scan. They are fewer where the search is one of many, and fewest
	// for a whole decision whose every probe is itself a search.
	univariateScanSteps, multivariateScanSteps, nestedWholeScanSteps = 20, 14, 7

	// A scan that finds nothing feasible is repeated with rescanFactor times the steps, up to
	// maxUnivariateScanSteps. Among several decisions it is repeated only multivariateRescanFactor
	// times as finely, since many of the line searches there have nothing to find.
	rescanFactor             = 4
	maxUnivariateScanSteps   = 4096
	multivariateRescanFactor = rescanFactor * rescanFactor
	// With more than maxRescannedAxes decisions only the innermost is rescanned, since the repeats multiply.
	maxRescannedAxes = 2
	// minHintOffset, of the scale, is the nearest to a hint that a feasible point is sought: a
	// few units in the last place.
	minHintOffset = 1e-15

	// The most probes of one line search. They end the bisection of a cost that is rough everywhere.
	maxUnivariateProbes, maxMultivariateProbes = 20_000, 1500
	// usualProbes is room for the search of a smooth cost, which then allocates once.
	usualProbes = 48
)

// The two sides of a probe, as offsets of its index.
const left, right = -1, 1

// probe is the least cost with one decision held at x.
type probe struct {
	x float64
	Value
	region    uint64   // its Piece, which a whole decision's probe keeps only here
	inner     *Optimum // where the inner axes are best; nil unless the profile is nested
	converged bool     // a bracket has been narrowed to this probe
}

// profile is what is known of the least cost as a function of one decision.
type profile struct {
	Decision
	s          *searcher
	axis       int
	innerAxes  []int
	solveInner solver // nil if a probe is one call of the cost
	// hint is a good point nearby, or nil. Nested profiles share it, and each keeps its
	// inner axes at the best that it has found.
	hint   []float64
	probes []probe // in order of x
	least  Value   // of all that was measured
}

// lineSearch minimises over axes[0] globally, and over any other axes with solveInner.
func (s *searcher) lineSearch(axes []int, solveInner solver, hint []float64, want detail) Optimum {
	p := s.newProfile(axes[0], hint)
	if len(axes) > 1 {
		p.innerAxes = axes[1:]
		p.solveInner = solveInner
	}
	return p.minimise(want)
}

func (s *searcher) newProfile(axis int, hint []float64) profile {
	return profile{
		Decision: s.decisions[axis],
		s:        s,
		axis:     axis,
		hint:     hint,
		probes:   make([]probe, 0, usualProbes),
		least:    infeasible,
	}
}

// nested reports whether each probe is itself a search.
func (p *profile) nested() bool { return p.solveInner != nil }

func (p *profile) minimise(want detail) Optimum {
	p.scan()
	return p.refine(want)
}

// refine goes on from the probes of a scan.
func (p *profile) refine(want detail) Optimum {
	if !p.least.feasible() {
		return p.s.here(infeasible)
	}
	finished := false
	for !finished && p.hasProbesLeft() && !p.s.stopped {
		p.narrowLocalMinima()
		split := p.subdivide() || p.subdividePieces()
		if !split && !p.Whole && p.s.univariate() {
			split = p.subdivideCurvaturePeaks()
		}
		finished = !split
	}
	p.s.rugged = p.s.rugged || p.hasPeak()
	var o Optimum
	if want == withErrors {
		o = p.boundErrors(p.lowestProbe())
	} else {
		o = p.optimumAt(p.lowestProbe())
	}
	if !p.Whole {
		o.Error = o.uncertainty() + o.flatTolerance()
	}
	o.Unproven = o.Unproven || !finished
	return o
}

// hasPeak reports whether a probe is clearly above the lowest on each side of it.
func (p *profile) hasPeak() bool {
	lowest := math.Inf(1)
	peak := math.Inf(-1) // the highest probe that was clearly above an earlier one
	for _, q := range p.probes {
		if q.Cost+q.concavityTolerance() < peak {
			return true
		}
		if q.Cost > lowest && (!q.feasible() || q.Cost-q.concavityTolerance() > lowest) {
			peak = max(peak, q.Cost)
		}
		lowest = min(lowest, q.Cost)
	}
	return false
}

func (p *profile) hasProbesLeft() bool {
	if p.s.univariate() {
		return len(p.probes) < maxUnivariateProbes
	}
	return len(p.probes) < maxMultivariateProbes
}

// scan probes the whole range, and more closely if it finds nothing feasible.
func (p *profile) scan() {
	steps := multivariateScanSteps
	switch {
	case p.s.univariate():
		steps = univariateScanSteps
	case p.Whole && p.nested():
		steps = nestedWholeScanSteps
	}
	for _, x := range p.grid(steps) {
		p.probes = append(p.probes, p.measure(x))
	}
	if p.s.seed != nil {
		p.add(p.s.seed[p.axis])
	}
	if p.hint != nil {
		p.scanAround(p.hint[p.axis])
		return
	}
	if p.nested() && len(p.s.decisions) > maxRescannedAxes {
		return
	}
	maxSteps := multivariateRescanFactor * steps
	if p.s.univariate() {
		maxSteps = maxUnivariateScanSteps
	}
	for steps*rescanFactor <= maxSteps && !p.least.feasible() && !p.s.stopped {
		steps *= rescanFactor
		for _, x := range p.grid(steps) {
			p.add(x)
		}
	}
}

// scanAround probes a hint and, while nothing is feasible, ever nearer to it on both sides.
// Where two constraints meet, what is feasible is a sliver beside the hint.
func (p *profile) scanAround(hint float64) {
	p.add(hint)
	if p.nested() {
		return
	}
	scale := p.scale(hint)
	for offset := scale; !p.least.feasible() && offset > minHintOffset*scale; offset /= 2 {
		p.add(p.clamp(hint - offset))
		p.add(p.clamp(hint + offset))
	}
}

// measure returns the probe at x, without adding it to the others.
func (p *profile) measure(x float64) probe {
	p.s.at[p.axis] = x
	q := probe{x: x}
	if p.nested() {
		inner := p.solveInner(p.innerAxes, costOnly)
		q.Value = inner.Value
		q.inner = &inner
	} else {
		q.Value = p.s.evaluate()
	}
	q.region = q.Piece
	if p.Whole {
		q.Piece = 0 // every step of a whole decision is a jump, so none is singled out
	}
	if q.Cost < p.least.Cost {
		p.least = q.Value
		if p.hint != nil {
			for _, i := range p.innerAxes {
				p.hint[i] = q.inner.At[i]
			}
		}
	}
	return q
}

// add probes x unless that was done before, and returns its index.
func (p *profile) add(x float64) int {
	i, known := p.find(x)
	if !known {
		p.probes = slices.Insert(p.probes, i, p.measure(x))
	}
	return i
}

// find returns the index that a probe at x has or would have, and whether there is one.
func (p *profile) find(x float64) (int, bool) {
	return slices.BinarySearchFunc(p.probes, x, func(q probe, x float64) int { return cmp.Compare(q.x, x) })
}

// optimumAt returns the whole point of a probe, with errors that mean nothing.
func (p *profile) optimumAt(q probe) Optimum {
	if p.nested() {
		return *q.inner
	}
	p.s.at[p.axis] = q.x
	if p.Whole {
		return p.s.evaluateHere() // the probe has lost its Piece
	}
	return p.s.here(q.Value)
}

func (p *profile) lowestProbe() probe {
	best := 0
	for i := range p.probes {
		if p.probes[i].Cost < p.probes[best].Cost {
			best = i
		}
	}
	return p.probes[best]
}

// has reports whether there is a probe i.
func (p *profile) has(i int) bool { return 0 <= i && i < len(p.probes) }

// costAt is the cost of probe i, or +Inf past either end.
func (p *profile) costAt(i int) float64 {
	if i < 0 || i >= len(p.probes) {
		return math.Inf(1)
	}
	return p.probes[i].Cost
}

// samePiece reports whether probes i and j exist, are feasible and lie in one piece.
func (p *profile) samePiece(i, j int) bool {
	return p.costAt(i) < math.Inf(1) && p.costAt(j) < math.Inf(1) && p.probes[i].Piece == p.probes[j].Piece
}

// extrapolatedDrop is how far the cost drops from probe i to its neighbour on the given
// side, if it keeps the slope with which it arrives from the other. A convex cost drops
// no more. It is 0 if the slope is not known, or is within the errors of the two costs.
func (p *profile) extrapolatedDrop(i, side int) float64 {
	if !p.samePiece(i, i-side) || !p.has(i+side) {
		return 0
	}
	from := &p.probes[i-side]
	q := &p.probes[i]
	to := &p.probes[i+side]
	return max(0, from.Cost-q.Cost-2*q.uncertainty()) * (to.x - q.x) / (q.x - from.x)
}
