package optimize

// The global part of the line search: which intervals between probes may hide a cost
// below the least so far. Where the probes lie in one piece and look convex, none can,
// outside the brackets of the local minima. So an interval is bisected only on evidence:
//
//   - It holds a jump or the edge of the feasible region, or the cost is concave beside it,
//     and the slopes at its ends leave room for a lower cost.
//   - The cost oscillates near its least, so that there may be dips as deep as the peaks.
//   - The curvature has a peak, which is the trace of a jump too small to show otherwise.
//
// These are heuristics, and no bounds: a dip that leaves no trace on the probes is missed.
// Each rule stops at some width, or when the interval has no room left.

import "math"

const (
	// minConcavity, relative to the cost, is the least concavity that counts. It keeps rounding
	// that the cost does not state from looking like structure.
	minConcavity = 1e-11
	// slopeSafety multiplies an extrapolated drop, since the cost there may not be convex.
	slopeSafety = 2

	// A peak is relevant if its foot is within peakRelevance times its height of the least cost.
	peakRelevance = 4
	// dipPerPeak is how deep a hidden dip may be, in heights of the tallest relevant peak.
	dipPerPeak = 1.5
	// hiddenPieceJumps is how far below its neighbours a piece that no probe has met may lie, in
	// heights of the jump between them.
	hiddenPieceJumps = 2

	// The intervals into which an oscillating stretch is divided: most where the problem has
	// no other decision, and fewest within a nest of line searches, whose probes multiply.
	univariateDivisions, multivariateDivisions, nestedDivisions = 512, 128, 24
)

// The widths at which the rules stop, as shares of the decision's scale. The weaker the
// evidence, the sooner.
const (
	minOscillationWidth = 1e-6 // where there are peaks; of the whole range
	minConcaveWidth     = 1e-4 // beside a concave probe
	minEdgeWidth        = 1e-2 // at an edge where the cost's slope is unknown
	minHiddenPieceWidth = 0.05 // between two pieces that may have a third between them
)

// subdivide bisects each interval that may hide a cost below the least, and reports
// whether there was one.
func (p *profile) subdivide() bool {
	tallest := p.tallestPeak()
	// The stretch that oscillation may take below the least cost is searched evenly.
	mayDip := func(i int) bool {
		return tallest > 0 && min(p.probes[i].Cost, p.probes[i+1].Cost)-p.least.Cost <= dipPerPeak*tallest
	}
	var stretch, linearStretch float64
	for i := range len(p.probes) - 1 {
		if mayDip(i) {
			stretch += p.distance(p.probes[i].x, p.probes[i+1].x)
			linearStretch += p.probes[i+1].x - p.probes[i].x
		}
	}
	// The oscillation may keep its period on either scale.
	spacing := max(stretch/p.divisions(), minOscillationWidth*p.distance(p.Low, p.High))
	linearSpacing := max(linearStretch/p.divisions(), minOscillationWidth*p.width())
	var midpoints []float64
	for i := range len(p.probes) - 1 {
		a, b := p.probes[i].x, p.probes[i+1].x
		tooWide := mayDip(i) && (p.distance(a, b) > spacing || b-a > linearSpacing)
		if tooWide || p.mayHideMinimum(i) {
			if x, ok := p.midpoint(a, b); ok {
				midpoints = append(midpoints, x)
			}
		}
	}
	for _, x := range midpoints {
		p.add(x)
	}
	return len(midpoints) > 0
}

// divisions returns the intervals into which an oscillating stretch is divided.
func (p *profile) divisions() float64 {
	switch {
	case p.nested() || p.hint != nil:
		return nestedDivisions
	case p.s.univariate():
		return univariateDivisions
	}
	return multivariateDivisions
}

// concavityTolerance is how far v must lie above a chord, or a neighbour, for that to count.
func (v Value) concavityTolerance() float64 {
	return clearMargin*v.uncertainty() + minConcavity*math.Abs(v.Cost)
}

// concaveAt reports whether probe i lies above the chord between its neighbours, in one piece.
func (p *profile) concaveAt(i int) bool {
	if !p.samePiece(i, i-1) || !p.samePiece(i, i+1) {
		return false
	}
	a := &p.probes[i-1]
	b := &p.probes[i]
	c := &p.probes[i+1]
	aboveChord := b.Cost - a.Cost - (c.Cost-a.Cost)*(b.x-a.x)/(c.x-a.x)
	return aboveChord > b.concavityTolerance()
}

// tallestPeak returns the height of the tallest local maximum that no change of piece explains, and
// whose foot comes near the least cost, or 0. Its foot is the higher of the two valleys beside it, since
// the way down to the other may be the cost's trend, or else the next probe if that is lower still.
func (p *profile) tallestPeak() (tallest float64) {
	for i := 1; i+1 < len(p.probes); i++ {
		q := &p.probes[i]
		before, after := p.costAt(i-1), p.costAt(i+1)
		isPeak := q.Cost > before && q.Cost >= after
		if !isPeak || !p.samePiece(i, i-1) || !p.samePiece(i, i+1) {
			continue
		}
		higherValley := max(p.costAt(p.valleyBeside(i, left)), p.costAt(p.valleyBeside(i, right)))
		foot := min(higherValley, before, after)
		if height := q.Cost - foot; height > q.concavityTolerance() && foot-p.least.Cost <= peakRelevance*height {
			tallest = max(tallest, height)
		}
	}
	return tallest
}

// valleyBeside returns the probe at which the cost stops falling, or its piece ends, on one side of probe i.
func (p *profile) valleyBeside(i, side int) int {
	for p.samePiece(i, i+side) && p.costAt(i+side) < p.costAt(i)+p.probes[i].concavityTolerance() {
		i += side
	}
	return i
}

// mayHideMinimum reports whether a jump, an edge or a concave stretch between probes i and
// i+1 may hide a cost below the least.
func (p *profile) mayHideMinimum(i int) bool {
	a, b := &p.probes[i], &p.probes[i+1]
	if !a.feasible() && !b.feasible() {
		return false
	}
	continuous := p.samePiece(i, i+1)
	if continuous && !p.concaveAt(i) && !p.concaveAt(i+1) {
		return false
	}
	width := b.x - a.x
	lowestFromA := a.Cost - slopeSafety*p.extrapolatedDrop(i, right)
	lowestFromB := b.Cost - slopeSafety*p.extrapolatedDrop(i+1, left)
	if min(lowestFromA, lowestFromB) < p.least.Cost-p.least.flatTolerance() {
		return !continuous || width > minConcaveWidth*p.scale(a.x)
	}
	if continuous {
		return false
	}

	// An end that is alone in its piece had no slope to extrapolate.
	slopeUnknown := a.feasible() && !p.samePiece(i, i-1) || b.feasible() && !p.samePiece(i+1, i+2)
	if !a.feasible() || !b.feasible() {
		return slopeUnknown && width > minEdgeWidth*p.scale(a.x)
	}
	aboveLeast := min(a.Cost, b.Cost) - p.least.Cost
	// A third piece may lie between the two.
	return aboveLeast <= hiddenPieceJumps*math.Abs(a.Cost-b.Cost) && width > minHiddenPieceWidth*p.scale(a.x)
}

const (
	// minKnotSpacing, of the scale, keeps the probes of a second difference far enough apart
	// for their errors not to swamp it.
	minKnotSpacing = 0.02
	// minCurvaturePeakWidth is the width at which the rule stops. It is over twice that
	// spacing, so that a midpoint is far enough from both ends to be used.
	minCurvaturePeakWidth = 0.06
	// curvaturePeakRatio is how far a curvature must top both its neighbours to be a peak.
	curvaturePeakRatio = 1.02
	// minCurvatureDepth, in uncertainties, is the second difference at which errors are well
	// below the share that makes a peak.
	minCurvatureDepth = 1e3
)

// knot is a probe with its divided differences.
type knot struct {
	probe
	gap, slope float64 // since the knot before
	curvature  float64 // over the knots before and after
}

// subdivideCurvaturePeaks bisects both sides of each peak in the curvature near the least
// cost, and reports whether there was one. A jump too small to make the cost look concave
// still leaves such a peak.
func (p *profile) subdivideCurvaturePeaks() bool {
	// Five knots in one piece give the curvature at the middle three.
	var window [5]knot
	const middle, newest = 2, 4
	filled := 0
	var midpoints []float64
	for _, q := range p.probes {
		if filled > 0 && q.x-window[newest].x < minKnotSpacing*p.scale(q.x) {
			continue
		}
		if !q.feasible() || q.Piece != window[newest].Piece {
			filled = 0
		}
		copy(window[:], window[1:])
		window[newest] = knot{probe: q}
		filled++
		if filled == 1 {
			continue
		}
		from, to := &window[newest-1], &window[newest]
		to.gap = p.distance(from.x, to.x)
		to.slope = (to.Cost - from.Cost) / to.gap
		from.curvature = (to.slope - from.slope) / (from.gap + to.gap)
		if filled < len(window) {
			continue
		}

		before := &window[middle-1]
		peak := &window[middle]
		after := &window[middle+1]
		if peak.curvature <= curvaturePeakRatio*max(before.curvature, after.curvature) {
			continue
		}
		depth := peak.curvature * square(peak.gap+after.gap) // of the dip that it may hide
		if depth < minCurvatureDepth*q.uncertainty() || peak.Cost-depth > p.least.Cost {
			continue
		}
		for k := middle - 1; k <= middle; k++ {
			a, b := window[k].x, window[k+1].x
			if x, ok := p.midpoint(a, b); ok && b-a > minCurvaturePeakWidth*p.scale(x) {
				midpoints = append(midpoints, x)
			}
		}
	}
	known := len(p.probes)
	for _, x := range midpoints {
		p.add(x)
	}
	return len(p.probes) > known
}
