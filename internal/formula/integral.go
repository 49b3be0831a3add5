package formula

// A user's integral comes with no word on where its integrand is narrow or has a kink,
// and may have infinite limits. So the range is cut beforehand near the values that the
// formula itself mentions, and each tail is followed in ever longer panels until they
// add nothing. The formula's switches tell package quadrature on which smooth piece a
// point lies, so that it cuts at every jump, kink and peak that they show. An integral that
// does not settle is lost, and never given a value.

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
	for i := 1; i < len(breaks); i++ {
		q.AddFindingPieces(integrand, breaks[i-1], breaks[i])
	}
	if math.IsInf(high, 1) && !addTail(q, integrand, breaks[len(breaks)-1], 1) {
		return lost
	}
	if math.IsInf(low, -1) && !addTail(q, integrand, breaks[0], -1) {
		return lost
	}
	q.Refine(integrand)
	if !withinBudget {
		return lost
	}
	return integralOf(q)
}

func integralOf(q *quadrature.Integral) Number {
	const (
		// The gap between the rules is only an estimate, and is low beside a singularity.
		safetyFactor = 4
		// The roundings of a rule's own weights and sums.
		ruleRounding = 8 * epsilon
	)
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

// addTail adds ever longer panels from a point outwards, until they add nothing. It
// reports false if they never do.
func addTail(q *quadrature.Integral, f quadrature.Integrand, from, direction float64) (converges bool) {
	const (
		growth        = 4
		shortestPanel = 1e-6  // for a tail from 0, which gives no scale
		longestPanel  = 1e80  // its cube is still a number
		negligible    = 1e-17 // of the integral so far: less than its rounding
		quietToEnd    = 3     // negligible panels in a row, since one may lie between two peaks
	)
	near := from
	length := max(shortestPanel, math.Abs(from)/growth)
	for quiet := 0; quiet < quietToEnd; length *= growth {
		far := near + direction*length
		low, high := min(near, far), max(near, far)
		panel := q.Measure(f, low, high)
		switch {
		case quiet > 0 && math.IsInf(panel.Size[roundingComponent], 1):
			return true // a power may overflow long after the product has vanished
		case length > longestPanel:
			return !(q.Size(valueComponent) > 0)
		case panel.Size[valueComponent] < negligible*q.Size(valueComponent):
			quiet++
		case !numeric.Finite(panel.Value[valueComponent]):
			q.AddFindingPieces(f, low, high)
			return true // the sum is no number now, whatever follows
		default:
			quiet = 0
			q.AddFindingPieces(f, low, high)
		}
		near = far
	}
	return true
}
