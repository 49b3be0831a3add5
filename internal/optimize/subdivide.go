package optimize

import "math"

// bulges reports whether probe i lies above the chord between its neighbours.
func (p *profile) bulges(i int) bool {
	if !p.joined(i, i-1) || !p.joined(i, i+1) {
		return false
	}
	a, b, c := &p.probes[i-1], &p.probes[i], &p.probes[i+1]
	return b.Cost-a.Cost-(c.Cost-a.Cost)*(b.x-a.x)/(c.x-a.x) > 4*b.noise()+1e-11*math.Abs(b.Cost)
}

// ruggedness is the height of the tallest peak whose foot comes near the least cost.
// Dips as deep as that may hide between the probes. The second result counts only the
// peaks that no change of piece explains.
func (p *profile) ruggedness() (height, unexplained float64) {
	for i := 1; i+1 < len(p.probes); i++ {
		left, q, right := p.probes[i-1].Cost, &p.probes[i], p.probes[i+1].Cost
		foot := min(left, right)
		rise := q.Cost - foot
		if q.feasible() && q.Cost >= max(left, right) && rise > 4*q.noise()+1e-11*math.Abs(q.Cost) && foot-p.least.Cost <= 4*rise {
			height = max(height, rise)
			if p.joined(i, i-1) && p.joined(i, i+1) {
				unexplained = max(unexplained, rise)
			}
		}
	}
	return height, unexplained
}

// splitSuspects halves each interval that may hide a cost below the least, and
// reports whether there was one.
func (p *profile) splitSuspects() bool {
	rugged, unexplained := p.ruggedness()
	// A rugged stretch is searched evenly, with a fixed number of probes.
	across := 128.0
	switch {
	case len(p.rest) > 0 || p.guide != nil:
		across = 24
	case len(p.s.at) == 1:
		across = 512
	}
	inReach := func(i int) bool {
		return unexplained > 0 && min(p.probes[i].Cost, p.probes[i+1].Cost)-p.least.Cost <= 1.5*unexplained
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

// splitRipples probes around each peak in the curvature near the least cost, and
// reports whether there was one. A jump too small to bend the cost the wrong way
// still leaves such a peak.
func (p *profile) splitRipples() bool {
	type knot struct {
		probe
		gap, slope, bend float64 // the first two since the knot before
	}
	var w [5]knot // a window of probes far enough apart for their differences to be clean
	var middles []float64
	filled := 0
	for _, q := range p.probes {
		if filled > 0 && q.x-w[4].x < 0.02*p.scale(q.x) {
			continue
		}
		if !q.feasible() || q.Piece != w[4].Piece {
			filled = 0
		}
		copy(w[:], w[1:])
		w[4] = knot{probe: q}
		if filled++; filled == 1 {
			continue
		}
		w[4].gap = p.distance(w[3].x, q.x)
		w[4].slope = (q.Cost - w[3].Cost) / w[4].gap
		w[3].bend = (w[4].slope - w[3].slope) / (w[3].gap + w[4].gap)
		depth := w[2].bend * square(w[2].gap+w[3].gap)
		if filled < len(w) || w[2].bend <= 1.02*max(w[1].bend, w[3].bend) || depth < 1e3*q.noise() || w[2].Cost-depth > p.least.Cost {
			continue
		}
		for k := 1; k <= 2; k++ {
			if x, ok := p.between(w[k].x, w[k+1].x); ok && w[k+1].x-w[k].x > 0.06*p.scale(x) {
				middles = append(middles, x)
			}
		}
	}
	before := len(p.probes)
	for _, x := range middles {
		p.add(x)
	}
	return len(p.probes) > before
}
