package formula

// A user's integral comes with no word on where its integrand is narrow or has a kink,
// and may have infinite limits. So the range is cut beforehand near the values that the
// formula itself mentions, and on a log scale throughout, as are its tails (tail.go).
// The formula's switches tell package quadrature on which smooth piece a point lies, so
// that it cuts at every jump, kink and peak that they show. An integral that does not
// settle is lost, and never given a value.

import (
	"math"
	"slices"
	"sync"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/quadrature"
)

const (
	// Each cut is this many times nearer to its centre than the last.
	cutRatio = 6
	// The cuts on each side of a limit and of a landmark. The finest are 1/432 of the
	// range, and 1/46656 of the landmark.
	cutsAtLimit, cutsAtLandmark = 4, 6
	maxBreaks                   = 1 + 2*(2*cutsAtLimit+1) + maxLandmarks*(2*cutsAtLandmark+2)
)

const (
	// A panel ends at most panelRatio times as far from 0 as it begins. Its nodes are then within 13% of each other.
	// So a peak with a standard deviation of 1% of its place shows at one of them, with over 1e-9 of its height.
	panelRatio = 3
	// That holds down to nearestCut from 0. In a range no wider than wideRange, where so many panels would be most of
	// the work, it holds down to nearestCutOfNarrow.
	nearestCut, nearestCutOfNarrow = 1e-6, 1e-2
	wideRange                      = 1e4
)

// appendBreaks returns where to cut a range at first: ever more finely towards its
// limits and the landmarks.
func appendBreaks(breaks []float64, low, high float64, landmarks []float64) []float64 {
	around := func(centre, reach float64, cuts int) {
		divisor := 1.0
		for range cuts {
			divisor *= cutRatio
			breaks = append(breaks, centre-reach/divisor, centre+reach/divisor)
		}
		breaks = append(breaks, centre)
	}
	if width := high - low; numeric.Finite(width) {
		reach := width * cutRatio / 2 // so that the first cut is the middle
		around(low, reach, cutsAtLimit)
		around(high, reach, cutsAtLimit)
	} else {
		breaks = append(breaks, low, high)
	}
	breaks = append(breaks, 0)
	for _, landmark := range landmarks {
		around(landmark, landmark, cutsAtLandmark)
		breaks = append(breaks, -landmark)
	}
	breaks = slices.DeleteFunc(breaks, func(x float64) bool { return !numeric.Finite(x) || x < low || x > high })
	slices.Sort(breaks)
	return slices.Compact(breaks)
}

// The components of the integrand: the body's value, and the bound on its rounding.
const (
	valueComponent = iota
	roundingComponent
	componentCount
)

// integralTolerance leaves a formula's verdict, at 1e-9, four digits to lose elsewhere.
const integralTolerance = 1e-13

var integralAccuracy = quadrature.Accuracy{
	Tolerance:  integralTolerance,
	Controlled: []int{valueComponent},
	// No panel is refined beyond what the body's own rounding lets it know.
	RaiseScales: func(scales []float64) {
		scales[valueComponent] = max(scales[valueComponent], scales[roundingComponent]/integralTolerance)
	},
	CheckEnds: true,
	// floor and ceil jump early by as much, to allow for rounding.
	BoundaryError: numeric.SnapTolerance,
	MaxPanels:     1000,
}

// maxBodyCalls gives up on a body with too many pieces. It is enough for about two thousand.
const maxBodyCalls = 150_000

// spareIntegrals lets a compiled formula integrate without allocating.
var spareIntegrals = sync.Pool{New: func() any { return new(quadrature.Integral) }}

func integrate(f body, from, to Number, known shape) Number {
	if from.X > to.X {
		return negate(integrate(f, to, from, known))
	}
	if from.X == to.X {
		return Number{}
	}
	result := integrateBetween(f, from.X, to.X, known)
	for _, limit := range [2]Number{from, to} {
		y, _ := f(limit.X)
		if limit.Bound > 0 && numeric.Finite(y.X) {
			result.Bound += math.Abs(y.X) * limit.Bound
		}
	}
	return result
}

func integrateBetween(f body, low, high float64, known shape) Number {
	withinBudget := true
	calls := 0
	integrand := func(x float64, values []float64) uint64 {
		y := lost // which ends the tails and the halving
		if withinBudget {
			y, withinBudget = f(x)
			calls++
			withinBudget = withinBudget && calls < maxBodyCalls
		}
		values[valueComponent] = y.X
		values[roundingComponent] = y.Bound
		if known.piece == nil || !withinBudget {
			return 0
		}
		return known.piece()
	}
	q := spareIntegrals.Get().(*quadrature.Integral)
	defer spareIntegrals.Put(q)
	q.Reset(componentCount, integralAccuracy)

	var room [maxBreaks]float64
	breaks := appendBreaks(room[:0], low, high, known.landmarks)
	nearest := nearestCut
	if high-low <= wideRange {
		nearest = nearestCutOfNarrow
	}
	for i := 1; i < len(breaks); i++ {
		addStretch(q, integrand, breaks[i-1], breaks[i], nearest)
	}
	var rest Number
	if math.IsInf(high, 1) {
		upper := tail{q: q, direction: 1}
		rest = upper.add(integrand, breaks[len(breaks)-1])
	}
	if math.IsInf(low, -1) {
		lower := tail{q: q, direction: -1}
		rest = add(rest, lower.add(integrand, breaks[0]))
	}
	if rest.isLost() {
		return lost
	}
	q.Refine(integrand)
	if !withinBudget {
		return lost
	}
	return add(integralOf(q), rest)
}

// safetyFactor multiplies an error that is only estimated. The gap between the rules is low beside a singularity.
const safetyFactor = 4

func integralOf(q *quadrature.Integral) Number {
	// The roundings of a rule's own weights and sums.
	const ruleRounding = 8 * epsilon
	size := q.Size(valueComponent)
	truncation := q.Error(valueComponent)
	rounding := q.Size(roundingComponent)
	switch {
	case math.IsNaN(size):
		return Number{math.NaN(), rounding}
	case math.IsInf(size, 0): // a node has hit a pole
		return lost
	case truncation > unconverged*size && truncation > rounding:
		return lost
	}
	return Number{q.Value(valueComponent), safetyFactor*truncation + rounding + ruleRounding*size}
}

// addStretch adds the integral between two cuts, which do not lie on both sides of 0. It cuts further, until no panel
// ends over panelRatio times as far from 0 as it begins, or the rest lies within nearest of 0.
func addStretch(q *quadrature.Integral, f quadrature.Integrand, low, high, nearest float64) {
	inner, outer := low, high
	if high <= 0 {
		inner, outer = high, low
	}
	logRatio := math.Log(math.Abs(outer)) - math.Log(max(math.Abs(inner), nearest))
	panels := math.Ceil(logRatio / math.Log(panelRatio))
	cuts := panels
	if math.Abs(inner) >= nearest {
		cuts-- // the last panel ends at inner
	}
	for ; cuts > 0; cuts-- {
		cut := outer / math.Exp(logRatio/panels)
		q.AddFindingPieces(f, min(cut, outer), max(cut, outer))
		outer = cut
	}
	q.AddFindingPieces(f, min(inner, outer), max(inner, outer))
}
