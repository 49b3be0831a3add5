package formula

// An infinite tail is followed in cells, each of which ends up to panelRatio times as far from 0 as it begins.
// A cell is first sampled on a log scale, and integrated only if a sample matters. So a stretch where the body has
// vanished is cheap, and does not end the search for a peak beyond it. A tail that still matters at farthestCell is
// extrapolated as a power of x.

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/quadrature"
)

const (
	// The first cell is this share of its distance from 0, and each next one as many times longer, since a body
	// often falls steeply from its limit.
	cellGrowth = 4
	// farthestScan is how far out a peak is looked for, and farthestCell how far a tail that has not vanished is
	// followed. The cube of that is still a number.
	farthestScan, farthestCell = 1e15, 1e80
	// quietToEnd is the negligible cells in a row that end a tail beyond farthestScan.
	quietToEnd = 3
	// samplesPerCell are 13% apart, as the rule's nodes are at most.
	samplesPerCell = 9
	// negligibleShare of the integral so far is less than its rounding.
	negligibleShare = 1e-17
	// maxQuietBoundaries is how many ends of pieces are inspected where the body has vanished. Each of a few may be
	// the centre of a narrow peak, but a staircase has no last one.
	maxQuietBoundaries = 6
	// boundaryBisections place such an end to about 1e-12.
	boundaryBisections = 37
)

// tail is the part of an integral that lies beyond its last cut.
type tail struct {
	q         *quadrature.Integral
	direction float64 // 1 or −1

	quiet      int     // negligible cells in a row
	boundaries int     // inspected so far
	lastSize   float64 // of the last sample that had a value
	rising     bool    // that was larger than the one before
}

// add integrates outwards from a point. It returns what lies beyond the last cell, which is lost if that is unknown.
func (t *tail) add(f quadrature.Integrand, from float64) (rest Number) {
	near := math.Abs(from)
	length := max(nearestCut, near/cellGrowth)
	for near < farthestScan || t.quiet < quietToEnd {
		if near > farthestCell && t.quiet == 0 {
			return t.extrapolate(f, near)
		}
		far := near + length
		if t.isNegligible(f, near, far) {
			t.quiet++
		} else {
			t.quiet = 0
			a, b := t.direction*near, t.direction*far
			t.q.AddFindingPieces(f, min(a, b), max(a, b))
		}
		if !numeric.Finite(t.q.Size(valueComponent)) {
			break // the sum is no number now, whatever follows
		}
		near = far
		length = min(cellGrowth*length, (panelRatio-1)*near)
	}
	return Number{}
}

// at returns the body at a distance from 0, and its piece.
func (t *tail) at(f quadrature.Integrand, distance float64) (y float64, piece uint64) {
	values, piece := t.q.Sample(f, t.direction*distance)
	return values[valueComponent], piece
}

// isNegligible samples a cell, and the ends of the pieces that it meets.
func (t *tail) isNegligible(f quadrature.Integrand, near, far float64) bool {
	if near == 0 {
		return false
	}
	step := math.Pow(far/near, 1.0/samplesPerCell)
	x := near
	y, piece := t.at(f, x)
	if t.matters(y, x) {
		return false
	}
	for range samplesPerCell {
		y, next := t.at(f, x*step)
		if t.matters(y, x) || (next != piece && t.boundaryMatters(f, x, x*step, piece)) {
			return false
		}
		x *= step
		piece = next
	}
	return true
}

// matters reports whether a sample could add to the integral.
func (t *tail) matters(y, distance float64) bool {
	if !numeric.Finite(y) {
		// A power may overflow long after the product has vanished.
		return t.quiet == 0 || t.rising
	}
	t.rising = math.Abs(y) > t.lastSize
	t.lastSize = math.Abs(y)
	return math.Abs(y)*distance >= negligibleShare*t.q.Size(valueComponent)
}

// boundaryMatters samples the body just past the end of a piece.
func (t *tail) boundaryMatters(f quadrature.Integrand, inside, beyond float64, piece uint64) bool {
	if t.boundaries == maxQuietBoundaries {
		return false
	}
	t.boundaries++
	for range boundaryBisections {
		middle := (inside + beyond) / 2
		if _, met := t.at(f, middle); met == piece {
			inside = middle
		} else {
			beyond = middle
		}
	}
	y, _ := t.at(f, beyond)
	return numeric.Finite(y) && t.matters(y, beyond)
}

// extrapolate returns the integral from x on of the power that the body has followed over the last twenty decades. Its
// error is how far that moves if the power is read from the twenty before them, or from the last cell alone.
func (t *tail) extrapolate(f quadrature.Integrand, x float64) Number {
	const span = 1e20
	if t.q.Size(valueComponent) == 0 {
		return Number{}
	}
	last, _ := t.at(f, x)
	restBy := func(near, far float64) float64 {
		atNear, _ := t.at(f, near)
		atFar, _ := t.at(f, far)
		exponent := math.Log(atNear/atFar) / math.Log(far/near)
		return last * x / max(0, exponent-1)
	}
	rest := restBy(x/span, x)
	doubt := math.Abs(restBy(x/span/span, x/span)-rest) + math.Abs(restBy(x/panelRatio, x)-rest)
	if !(doubt <= unconverged*t.q.Size(valueComponent)) {
		return lost
	}
	return Number{rest, safetyFactor * doubt}
}
