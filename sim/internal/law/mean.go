package law

// The mean of a function of one draw is an integral over a continuous law, cut wherever
// the function's piece changes, or a sum over a whole-valued one. The weights are not
// normalised, so the caller divides by the weighted sum of a component that is always 1.
// That also makes up for the tails that are cut off.

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/quadrature"
)

// Function is a vector that depends on one draw.
type Function struct {
	// At writes the vector for the draw x, whose weight is given for information. It
	// returns the smooth piece that x lies on, as a [quadrature.Integrand] does.
	At func(x, weight float64, values []float64) (piece uint64)
	// Controlled and RaiseScales are as in [quadrature.Accuracy].
	Controlled  []int
	RaiseScales func(scales []float64)
}

// Summary is what is known of a weighted sum, beside its value.
type Summary struct {
	RelativeError float64
	// Pieces is a digest of the pieces met, which serves as the piece of an outer draw.
	Pieces uint64
}

// WeightedSum leaves in sum the function's sum or integral, weighted in proportion to the law.
func (l Law) WeightedSum(f Function, sum []float64) Summary {
	if l.IsWhole() {
		return l.sumOverValues(f, sum)
	}
	return l.integrate(f, sum)
}

// negligibleTerm is the share of a sum below which a term changes it only by rounding.
const negligibleTerm = 1e-15

// sumOverValues goes from the centre outwards, until neither the weights nor the terms matter.
func (l Law) sumOverValues(f Function, sum []float64) (summary Summary) {
	clear(sum)
	values := make([]float64, len(sum))
	sizes := make([]float64, len(sum))
	add := func(k, weight float64) (matters bool) {
		// With whole values, each term's own kink is one of the sum's.
		summary.Pieces = numeric.Mix(summary.Pieces, f.At(k, weight, values))
		for i, x := range values {
			sum[i] += weight * x
			sizes[i] += weight * math.Abs(x)
		}
		isLarge := func(i int) bool { return weight*math.Abs(values[i]) > negligibleTerm*sizes[i] }
		return weight > math.Exp(logNegligible) || slices.ContainsFunc(f.Controlled, isLarge)
	}
	weight := 1.0
	for k := l.Centre(); weight > 0; k++ {
		if !add(k, weight) {
			break
		}
		weight *= l.massRatio(k + 1)
	}
	weight = 1
	for k := l.Centre(); k > 0; k-- {
		weight /= l.massRatio(k)
		if weight == 0 || !add(k-1, weight) {
			break
		}
	}
	return summary
}

const (
	// panelTolerance leaves the results, which are promised to 1e-8, room for many panels.
	panelTolerance = 1e-10
	// resolution is the share of a draw's range below which nothing is split: some
	// hundred roundings.
	resolution = 1e-13
	// trapezoidSpacing is in standard deviations. At twice this, the coarse rule still
	// integrates a normal density to 1e-10.
	trapezoidSpacing = 0.45
)

var spareIntegrals = sync.Pool{New: func() any { return new(quadrature.Integral) }}

func (l Law) integrate(f Function, sum []float64) Summary {
	d := l.density()
	low, high := d.breaks[0], d.breaks[len(d.breaks)-1]
	weighted := func(y float64, values []float64) uint64 {
		x, logWeight := d.at(y)
		weight := math.Exp(logWeight)
		piece := f.At(x, weight, values)
		floats.Scale(weight, values)
		return piece
	}
	q := spareIntegrals.Get().(*quadrature.Integral)
	defer spareIntegrals.Put(q)
	q.Reset(len(sum), quadrature.Accuracy{
		Tolerance: panelTolerance, Controlled: f.Controlled, RaiseScales: f.RaiseScales,
		Smooth: true, Resolution: resolution * (high - low),
	})
	isNormalBell := l.Family == Normal || l.Family == Lognormal
	if !isNormalBell || !q.TryTrapezoid(weighted, low, high, trapezoidSpacing) {
		d.addPanels(q, weighted, sum)
		q.Refine(weighted)
	}
	for i := range sum {
		sum[i] = q.Value(i)
	}
	return Summary{RelativeError: q.RelativeError(), Pieces: q.Pieces()}
}

// addPanels adds the panels between the breaks. It uses the scratch for single values.
func (d density) addPanels(q *quadrature.Integral, weighted quadrature.Integrand, scratch []float64) {
	last := len(d.breaks) - 1
	// The very ends may have no value, as where a yield is 0.
	inset := resolution * (d.breaks[last] - d.breaks[0])
	previous := uint64(0)
	for i, y := range d.breaks {
		piece := weighted(numeric.Clamp(y, d.breaks[0]+inset, d.breaks[last]-inset), scratch)
		// A tail holds no more than its first value times the width in which it falls by a factor of e.
		// What is averaged may grow along it, so that is taken to be the whole outer panel.
		if i == 0 && d.lowTail {
			q.AddError(scratch, d.breaks[1]-y)
		}
		if i == last && d.highTail {
			q.AddError(scratch, y-d.breaks[last-1])
		}
		if i > 0 {
			q.AddPieces(weighted, d.breaks[i-1], y, previous, piece)
		}
		previous = piece
	}
}
