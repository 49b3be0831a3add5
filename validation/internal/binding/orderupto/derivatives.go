package orderupto

// The partial derivatives of a party's cost in the paper are taken numerically, so that they can judge the paper's
// formulas for them. Each is a central difference. Its error is its distance from the same difference at twice the
// step, plus the cost's rounding as the differences magnify it.

import (
	"math"

	formulas "example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/validation/internal/quantity"
)

const (
	// stepsPerUnit sets the step of a difference, against the decision's own size. The truncation error is then of
	// order 1e-12, and near the rounding that the differences magnify.
	stepsPerUnit = 100
	// roundingGrowth, over the step, is about the factor by which each order of difference magnifies rounding.
	roundingGrowth = 3
)

// addDerivatives offers the slope and the curvature of a party's cost along each decision.
func addDerivatives(c *quantity.Case, party string, p formulas.Party, at formulas.Plan) {
	c.AddLater(func() {
		a := p.Approximate(at)
		size := a.FixedCost + math.Abs(a.HoldingCost) + a.ShortageCost
		alongReview := func(by float64) float64 {
			return p.Approximate(formulas.Plan{Review: at.Review + by, SafetyFactor: at.SafetyFactor}).Cost()
		}
		alongFactor := func(by float64) float64 {
			return p.Approximate(formulas.Plan{Review: at.Review, SafetyFactor: at.SafetyFactor + by}).Cost()
		}
		addDerivativesOf(c, party+".review", alongReview, size, at.Review)
		addDerivativesOf(c, party+".safety_factor", alongFactor, size, 1)
	})
}

// addDerivativesOf differentiates a cost at 0. size is that of the cost's terms, and unit that of the decision.
func addDerivativesOf(c *quantity.Case, name string, cost func(by float64) float64, size, unit float64) {
	step := unit / stepsPerUnit
	fine := centralDifferences(cost, step)
	coarse := centralDifferences(cost, 2*step)
	scale := size
	rounding := relativeRounding * size
	for i, derivative := range []string{"slope.", "curvature."} {
		scale /= unit
		rounding = roundingGrowth * rounding / step
		c.Add(quantity.Quantity{
			Name:        derivative + name,
			Role:        quantity.OnRequest,
			Exact:       quantity.Known(fine[i]),
			Scale:       scale,
			SolverError: math.Abs(fine[i]-coarse[i]) + rounding,
		})
	}
}

// centralDifferences returns the first two derivatives of f at 0, with errors of order step⁶. The weights are those
// of Richardson's extrapolation from the differences at one, two and three steps.
func centralDifferences(f func(float64) float64, step float64) [2]float64 {
	var first, second float64
	middle := f(0)
	for i, weight := range []float64{3.0 / 2, -3.0 / 5, 1.0 / 10} {
		h := float64(i+1) * step
		above := f(h) - middle
		below := f(-h) - middle
		first += weight * (above - below) / (2 * h)
		second += weight * (above + below) / (h * h)
	}
	return [2]float64{first, second}
}
