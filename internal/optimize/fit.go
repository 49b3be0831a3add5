package optimize

// Where common random numbers cancel little, the lowest of some nearby points is mostly the luckiest.
// Points far apart then say more: a cubic is fitted to them by least squares, along each axis in turn, and
// its minimum is taken. That is a response surface, as in Box and Wilson (1951). A fit that misses its
// points by more than their noise is not used.

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/stocktake.git/internal/montecarlo"
)

const (
	// A fit is worth its work if the half-width of a difference over the shortest move of a medium pass
	// exceeds this share of the cost.
	minFittedNoise = 5e-4
	// The points reach out, by doubling from firstFitSteps to at most maxFitSteps, until the cost has risen
	// by fitRise such half-widths on both sides.
	firstFitSteps, maxFitSteps, fitRise = 0.25, 2, 6
	// fitPointsPerSide gives a cubic's four terms nine points to spare.
	fitPointsPerSide, fitTerms = 6, 4
	// maxFitMiss is the root mean square of a fit's misses, in half-widths, that noise may explain. Noise
	// alone gives a third of one.
	maxFitMiss = 0.6
	// fitGrid is the places on each side at which the cubic is read.
	fitGrid = 200
)

// fitCurves returns a point moved to the minimum of each curve that is worth fitting, and fits.
func (p pass) fitCurves(at []float64) []float64 {
	if p.Targets != nil || len(p.Axes) > maxStrewnAxes {
		return at
	}
	for axis := range p.Axes {
		at = moved(at, axis, p.fitAlong(at, axis))
	}
	return at
}

func (p pass) fitAlong(at []float64, axis int) float64 {
	a := p.Axes[axis]
	x := at[axis]
	centre := p.run(at)
	if centre == nil {
		return x
	}
	cost := centre.Estimate(p.Cost)
	rises := map[float64]montecarlo.Estimate{x: {}}
	riseAt := func(steps float64) (rise montecarlo.Estimate, ok bool) {
		to := a.move(x, steps)
		if known, ok := rises[to]; ok {
			return known, true
		}
		sample := p.run(moved(at, axis, to))
		if sample == nil {
			return rise, false
		}
		rises[to] = montecarlo.Difference(sample.Estimate(p.Cost), cost)
		return rises[to], true
	}
	near, ok := riseAt(mediumSteps.inner.finest)
	if !ok || near.HalfWidth < minFittedNoise*math.Abs(cost.Value) {
		return x
	}
	reach := firstFitSteps
	for ; reach < maxFitSteps; reach *= 2 {
		up, _ := riseAt(reach) // a point that fails has not risen
		down, _ := riseAt(-reach)
		if up.Value > fitRise*up.HalfWidth && down.Value > fitRise*down.HalfWidth {
			break
		}
	}
	for k := 1.0; k <= fitPointsPerSide; k++ {
		riseAt(reach * k / fitPointsPerSide)
		riseAt(-reach * k / fitPointsPerSide)
	}

	var points []fitPoint
	for to, rise := range rises {
		points = append(points, fitPoint{steps: a.stepsBetween(x, to), rise: rise})
	}
	slices.SortFunc(points, func(a, b fitPoint) int { return cmp.Compare(a.steps, b.steps) })
	steps, ok := cubicMinimum(points)
	if !ok || (a.Whole && math.Abs(steps) < math.Abs(a.stepsBetween(x, a.move(x, steps)))/2) {
		return x
	}
	return a.move(x, steps)
}

// fitPoint is how much more a point costs than the centre, so many steps from it.
type fitPoint struct {
	steps float64
	rise  montecarlo.Estimate
}

// cubicMinimum fits a cubic to points that are in order, and returns where it is least between them. It
// fails if the fit is poor, or least at an end.
func cubicMinimum(points []fitPoint) (steps float64, ok bool) {
	if len(points) < 2*fitTerms {
		return 0, false
	}
	powers := func(x float64) []float64 { return []float64{1, x, x * x, x * x * x} }
	design := mat.NewDense(len(points), fitTerms, nil)
	rises := mat.NewVecDense(len(points), nil)
	noise := 0.0
	for k, q := range points {
		design.SetRow(k, powers(q.steps))
		rises.SetVec(k, q.rise.Value)
		noise += square(q.rise.HalfWidth)
	}
	var terms, misses mat.VecDense
	if terms.SolveVec(design, rises) != nil {
		return 0, false
	}
	misses.MulVec(design, &terms)
	misses.SubVec(&misses, rises)
	if mat.Dot(&misses, &misses) > square(maxFitMiss)*noise {
		return 0, false
	}
	first, last := points[0].steps, points[len(points)-1].steps
	least := math.Inf(1)
	for k := range 2*fitGrid + 1 {
		x := first + (last-first)*float64(k)/(2*fitGrid)
		if y := mat.Dot(mat.NewVecDense(fitTerms, powers(x)), &terms); y < least {
			least, steps = y, x
			ok = k > 0 && k < 2*fitGrid
		}
	}
	return steps, ok
}
