package optimize

// The part of the line search that compares pieces. A cost says on which piece each point lies: how
// many orders fall within a horizon, say, or how many trucks a lot fills. Between two probes on
// different pieces there may be any number of others, like the teeth of a saw.
//
// A border between two pieces is located once the gap across it is narrow beside both, so that no
// piece like them fits in. Its jump is then known, and so are the slopes on both sides, by which
// subdivide.go tells whether the border itself could hold the least cost. A tooth is about as deep as
// the jumps around it. So borders are located outwards from the lowest probe, for as long as the
// cost is within such a depth of the least. Where the pieces are few, all their borders are.

import "math"

const (
	// A border is located when its gap is at most one part in locatedParts of the shorter piece beside
	// it, or minBorderWidth of the scale, since a piece may be a single point.
	locatedParts, minBorderWidth = 4, 1e-6
	// The most pieces that count as few, with one decision and with several.
	fewUnivariatePieces, fewMultivariatePieces = 12, 4
	// nearBorders is how many borders on each side of the lowest probe are always located, and how
	// many located ones on each side of a gap say how deep a tooth may be there. One is too few,
	// since every other border may be only a kink.
	nearBorders = 2
	// toothPerJump is how deep a tooth may be, in the greatest of those jumps.
	toothPerJump = 1.5
	// With several decisions a probe is too dear to go that far, so the walk also ends after so many
	// teeth in a row that are each higher than the last.
	risesToEnd = 5
)

// border is the gap between two neighbouring probes that lie on different pieces.
type border struct {
	before  int // the probe on its left
	located bool
}

// subdividePieces bisects each gap that may hide a piece with the least cost, and reports whether
// there was one.
func (p *profile) subdividePieces() bool {
	borders := p.borders()
	few := fewMultivariatePieces
	if p.s.univariate() {
		few = fewUnivariatePieces
	}
	lowest, _ := p.find(p.lowestProbe().x)
	next := 0 // the first border after the lowest probe
	for next < len(borders) && borders[next].before < lowest {
		next++
	}
	jumpsBefore := p.nearJumps(borders, right)
	jumpsAfter := p.nearJumps(borders, left)

	first, last := 0, len(borders)-1
	if !p.s.univariate() && len(borders) >= few {
		first = p.frontier(borders, next-1, left)
		last = p.frontier(borders, next, right)
	}

	var midpoints []float64
	for k := first; k <= last; k++ {
		from, to := &p.probes[borders[k].before], &p.probes[borders[k].before+1]
		near := next-nearBorders <= k && k < next+nearBorders
		depth := toothPerJump * max(jumpsBefore[k], jumpsAfter[k])
		wanted := len(borders) < few || near || min(from.Cost, to.Cost)-depth <= p.least.Cost
		if x, ok := p.midpoint(from.x, to.x); ok && wanted && !borders[k].located {
			midpoints = append(midpoints, x)
		}
	}
	for _, x := range midpoints {
		p.add(x)
	}
	return len(midpoints) > 0
}

// frontier walks outwards from a border, and returns the last that is worth locating for now: the
// first that is not yet, unless the cost has risen at several in a row before it.
func (p *profile) frontier(borders []border, k, direction int) int {
	rises := 0
	bottom := p.least.Cost
	for ; 0 <= k && k < len(borders); k += direction {
		if !borders[k].located {
			return k
		}
		next := min(p.costAt(borders[k].before), p.costAt(borders[k].before+1))
		rises++
		if next < bottom {
			rises = 0
		}
		if rises == risesToEnd {
			return k
		}
		bottom = next
	}
	return k - direction
}

// borders lists those between feasible probes, from left to right.
func (p *profile) borders() (all []border) {
	for i := range len(p.probes) - 1 {
		from, to := &p.probes[i], &p.probes[i+1]
		if !from.feasible() || !to.feasible() || from.region == to.region {
			continue
		}
		gap := to.x - from.x
		shorter := min(p.pieceSpan(i, left), p.pieceSpan(i+1, right))
		located := locatedParts*gap <= shorter || gap < minBorderWidth*p.scale(from.x) || !p.hasRoom(i)
		all = append(all, border{before: i, located: located})
	}
	return all
}

// pieceSpan is how far the piece of probe i is known to reach on one side of it.
func (p *profile) pieceSpan(i, side int) float64 {
	last := i
	for p.has(last+side) && p.probes[last+side].feasible() && p.probes[last+side].region == p.probes[i].region {
		last += side
	}
	return math.Abs(p.probes[last].x - p.probes[i].x)
}

// nearJumps walks through the borders in one direction. For each, it returns the greatest jump at
// the last few that were located.
func (p *profile) nearJumps(borders []border, direction int) []float64 {
	jumps := make([]float64, len(borders))
	var recent [nearBorders]float64
	seen := 0
	for step := range borders {
		k := step
		if direction == left {
			k = len(borders) - 1 - step
		}
		if b := borders[k]; b.located {
			recent[seen%nearBorders] = math.Abs(p.costAt(b.before+1) - p.costAt(b.before))
			seen++
		}
		for _, jump := range recent {
			jumps[k] = max(jumps[k], jump)
		}
	}
	return jumps
}
