package formula

// This file finds the value of root(f, x, low, high). It scans a grid for changes
// of sign, requires exactly one, and narrows that bracket with numeric.Root. The
// slope there turns the residual into a bound on the root's error, which also
// tells a zero from a pole or a jump. Two zeros within one cell of the grid are
// not seen.

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// rootCells is the number of cells in the grid. Each costs an evaluation, and
	// the widest is a sixty-fourth of a finite range.
	rootCells = 128
	// An infinite range is scanned on a logarithmic scale. These are the exponents
	// at the grid's ends: the whole line is cut off at sinh(30), about 5e12, and a
	// half-line at exp(35), about 2e15, from its end.
	wholeLineReach = 30
	halfLineReach  = 35

	// slopeStep is the step of the central difference, relative to the root's scale.
	// It is far above rounding, and far below a cell.
	slopeStep = 1e-6
	// A root at or near 0 gives no scale. The scale is then this share of its cell,
	// or minRootScale if the root lies on the grid.
	cellShare    = 1e-3
	minRootScale = 1e-100
	// maxBoundInSteps is the largest bound that is believed. Across a pole or a jump
	// the residual is as large as the difference, and so the bound is about a step or more.
	maxBoundInSteps = 0.25
	// bracketWidth is the relative width at which numeric.Root stops.
	bracketWidth = 2 * epsilon
)

// findRoot returns the one zero of f between two ends. With none, or several, there
// is no value to be sure of.
func findRoot(f body, low, high float64) Number {
	a, b, ok := bracketRoot(f, low, high)
	if !ok {
		return lost
	}
	value := func(x float64) float64 {
		y, _ := f(x)
		return y.X
	}
	x := numeric.Root(value, a, b)

	residual, _ := f(x)
	step := slopeStep * max(math.Abs(x), cellShare*(b-a), minRootScale)
	left := max(low, x-step)
	right := min(high, x+step)
	slope := math.Abs(value(right)-value(left)) / (right - left)
	bound := (math.Abs(residual.X)+residual.Bound)/slope + bracketWidth*math.Abs(x)
	if bound < maxBoundInSteps*step {
		return Number{x, bound}
	}
	return lost
}

// bracketRoot returns the two points of the grid between which f changes sign, or
// twice the point at which it is 0. It reports false unless there is just one
// such place. It passes over points at which f has no value.
func bracketRoot(f body, low, high float64) (a, b float64, ok bool) {
	var previousX, previousY float64
	found := 0
	for i := range rootCells + 1 {
		x := gridPoint(float64(i)/rootCells, low, high)
		y, ok := f(x)
		if !ok {
			return 0, 0, false
		}
		switch {
		case math.IsNaN(y.X):
			continue
		case y.X == 0:
			a, b = x, x
			found++
		case (y.X < 0 && previousY > 0) || (y.X > 0 && previousY < 0):
			a, b = previousX, x
			found++
		}
		previousX, previousY = x, y.X
	}
	return a, b, found == 1
}

// gridPoint maps u from [0, 1] onto the range. The points are densest at the lower
// end of a finite range, at the finite end of a half-line, and at 0 on the whole line.
func gridPoint(u, low, high float64) float64 {
	lowIsInfinite := math.IsInf(low, -1)
	highIsInfinite := math.IsInf(high, 1)
	switch {
	case lowIsInfinite && highIsInfinite:
		return math.Sinh(2 * wholeLineReach * (u - 0.5))
	case highIsInfinite:
		return low + math.Expm1(halfLineReach*u*u*u)
	case lowIsInfinite:
		return high - math.Expm1(halfLineReach*(1-u)*(1-u)*(1-u))
	case u == 1:
		return high // exactly
	}
	return low + (high-low)*u*u
}
