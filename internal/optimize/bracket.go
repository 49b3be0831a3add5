package optimize

// The local part of the line search. A probe that is lower than its two neighbours
// brackets a local minimum. The bracket is narrowed by successive parabolic
// interpolation, safeguarded as in Brent's method: a parabola's step is taken only while
// the steps shrink fast, and otherwise the bracket is bisected. So a smooth minimum takes few
// probes, and a kink, a jump or an edge is still found to the last digit.
//
// The centre of the bracket is always its lowest probe. Narrowing stops when the cost is
// flat across the bracket, and not at a given width, since only the cost has a known error.

import (
	"cmp"
	"math"
	"slices"
)

const (
	// maxBracketSteps is a backstop. Bisection alone exhausts both sides in little over 100.
	maxBracketSteps = 400
	// infeasibleRetryPeriod is how often, in steps, an infeasible neighbour is searched again.
	infeasibleRetryPeriod = 4
	// After a move of less than smallMove, of the scale, rounding keeps the moves from
	// shrinking as Brent's test asks. The test then applies only once in safeguardPeriod steps.
	smallMove, safeguardPeriod = 1e-4, 3
	// oneSidedShrink is the factor by which a bracket with one side shrinks in a step. Its
	// minimum is most likely at the closed end, which a probe close by confirms soonest.
	oneSidedShrink = 64
	// negligibleMove, of the scale, is well within the accuracy that is asked of a decision.
	negligibleMove = 1e-9
	// A flat bracket is lopsided if one side is maxSideRatio times the other, and wider than
	// minLopsidedWidth of the scale. The short side then says too little of the slope.
	maxSideRatio, minLopsidedWidth = 16, 1e-5
)

// narrowLocalMinima narrows each bracket that may hold the least cost, the lowest first.
func (p *profile) narrowLocalMinima() {
	var minima []probe
	for i := range p.probes {
		q := &p.probes[i]
		if !q.converged && q.Cost < p.costAt(i-1) && q.Cost <= p.costAt(i+1) {
			minima = append(minima, *q)
		}
	}
	slices.SortFunc(minima, func(a, b probe) int { return cmp.Compare(a.Cost, b.Cost) })
	for _, q := range minima {
		i, _ := p.find(q.x)
		if p.mayReachLeast(i, 1) && p.hasProbesLeft() {
			p.narrowBracket(i)
		}
	}
}

// mayReachLeast reports whether the bracket around probe i may hold the least cost. The cost may fall
// below the probe by as much as it rises beside it, or as its slopes suggest, times a safety factor.
func (p *profile) mayReachLeast(i int, safety float64) bool {
	q := &p.probes[i]
	rise := max(p.riseBeside(i, left), p.riseBeside(i, right))
	depth := max(rise, p.extrapolatedDrop(i, right), p.extrapolatedDrop(i, left))
	return q.Cost-safety*depth <= p.least.Cost+2*q.uncertainty()
}

// riseBeside is how much higher than probe i its neighbour is. A jump to another piece says nothing
// of this one, and counts only where the slope on this one is not known.
func (p *profile) riseBeside(i, side int) float64 {
	jumps := p.costAt(i+side) < math.Inf(1) && !p.samePiece(i, i+side)
	if jumps && p.samePiece(i, i-side) {
		return 0
	}
	return p.costAt(i+side) - p.costAt(i)
}

// narrowBracket narrows the bracket around probe i until it is flat, has no room left, or has
// plainly lost to another.
func (p *profile) narrowBracket(i int) {
	lastMove, moveBeforeLast := math.Inf(1), math.Inf(1)
	for step := range maxBracketSteps {
		centre := p.probes[i]
		side, oneSided := p.sideToProbe(i)
		if side == 0 || p.s.stopped || !p.mayReachLeast(i, slopeSafety) {
			break
		}
		neighbour := &p.probes[i+side]
		if !neighbour.feasible() && p.hint != nil && p.nested() && (step+1)%infeasibleRetryPeriod == 0 {
			// The hint has come closer, and may lead the inner search to a sliver that it missed.
			*neighbour = p.measure(neighbour.x)
			if neighbour.Cost < centre.Cost {
				i += side
				continue
			}
		}

		x, _ := p.midpoint(min(centre.x, neighbour.x), max(centre.x, neighbour.x))
		if oneSided && p.samePiece(i, i+side) {
			near := p.clamp(centre.x + (neighbour.x-centre.x)/oneSidedShrink)
			if near != centre.x {
				x = near
			} else if p.Whole {
				x = centre.x + float64(side)
			}
		} else if vertex, ok := p.parabolicStep(i, side); ok {
			shrinking := math.Abs(vertex-centre.x) < moveBeforeLast/2
			if shrinking || step%safeguardPeriod != 0 && lastMove < smallMove*p.scale(centre.x) {
				x = vertex
			}
		}
		moveBeforeLast = lastMove
		lastMove = math.Abs(x - centre.x)

		added := p.add(x)
		if p.probes[added].Cost < centre.Cost {
			i = added
		} else if x < centre.x {
			i++ // the centre has moved up in the list
		}
	}
	p.probes[i].converged = true
}

// sideToProbe returns the side of probe i that most needs another probe, or 0 if neither
// does. It also reports whether the other side has no room for one, as at a bound or a jump.
func (p *profile) sideToProbe(i int) (side int, oneSided bool) {
	roomLeft := p.hasRoom(i - 1)
	roomRight := p.hasRoom(i)
	switch {
	case roomLeft && roomRight:
		return p.unfinishedSide(i), false
	case roomLeft:
		side = left
	case roomRight:
		side = right
	default:
		return 0, true
	}
	centre := &p.probes[i]
	narrow := math.Abs(p.probes[i+side].x-centre.x) < negligibleMove*p.scale(centre.x)
	// One level neighbour may have the minimum between it and the centre, but two cannot.
	flat := max(p.costAt(i+side), p.costAt(i+2*side)) <= centre.Cost+centre.flatTolerance()
	if p.samePiece(i, i+side) && (narrow || flat) {
		return 0, true
	}
	return side, true
}

// hasRoom reports whether another probe fits between probes i and i+1.
func (p *profile) hasRoom(i int) bool {
	if !p.has(i) || !p.has(i+1) {
		return false
	}
	_, ok := p.midpoint(p.probes[i].x, p.probes[i+1].x)
	return ok
}

// unfinishedSide is sideToProbe for a bracket with room on both sides.
func (p *profile) unfinishedSide(i int) int {
	centre := &p.probes[i]
	flatBelow := centre.Cost + centre.flatTolerance()
	side := right
	if p.costAt(i-1) > p.costAt(i+1) {
		side = left
	}
	if p.costAt(i+side) > flatBelow {
		return side
	}
	// Both neighbours are level, but the farther may be so because the minimum lies between.
	far := math.Abs(p.probes[i+side].x - centre.x)
	near := math.Abs(p.probes[i-side].x - centre.x)
	if near > far {
		side = -side
		far, near = near, far
	}
	steep := centre.Cost+(p.costAt(i-side)-centre.Cost)*far/near > flatBelow
	lopsided := far > maxSideRatio*near && far > minLopsidedWidth*p.scale(centre.x)
	if p.costAt(i+2*side) > flatBelow && (steep || lopsided) {
		return side
	}
	return 0
}

// parabolicStep returns the vertex of the parabola through the lowest three probes in a
// row that include probe i. If that is too close to probe i to tell their costs apart, it
// returns the nearest point on the given side that is not. It fails unless the parabola is
// convex and the point is inside the bracket.
func (p *profile) parabolicStep(i, side int) (float64, bool) {
	u, v := i-1, i+1
	switch {
	case p.costAt(i-2) < p.costAt(i+1):
		v = i - 2
	case p.costAt(i+2) < p.costAt(i-1):
		u = i + 2
	}
	if math.IsInf(p.costAt(u)+p.costAt(v)+p.costAt(i), 0) || i == 0 || i == len(p.probes)-1 {
		return 0, false
	}
	// Divided differences, on the decision's own scale.
	centre := &p.probes[i]
	toU := p.distance(centre.x, p.probes[u].x)
	toV := p.distance(centre.x, p.probes[v].x)
	slopeU := (p.costAt(u) - centre.Cost) / toU
	slopeV := (p.costAt(v) - centre.Cost) / toV
	curvature := (slopeV - slopeU) / (toV - toU) // the coefficient of the square
	if !(curvature > 0) {
		return 0, false
	}
	move := (toU - slopeU/curvature) / 2
	shortest := math.Sqrt(2 * centre.resolution() / curvature) // raises the cost by two resolutions
	if math.Abs(move) < shortest {
		move = float64(side) * shortest
	}
	x := p.advance(centre.x, move)
	if x == centre.x {
		if p.Whole {
			x += float64(side)
		} else {
			x += float64(side) * negligibleMove * p.scale(x)
		}
	}
	return x, p.probes[i-1].x < x && x < p.probes[i+1].x && x != centre.x
}
