package orderupto

import (
	"math"

	formulas "example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/validation/internal/quantity"
)

// addDerivatives offers the partial derivatives of a party's cost in the paper.
// They are taken numerically, so that they can judge the paper's formulas for them.
func addDerivatives(c *quantity.Case, party string, p formulas.Party, at formulas.Plan) {
	add := func(decision string, unit float64, moved func(by float64) formulas.Plan) {
		cost := func(by float64) float64 { return p.Approximate(moved(by)).Cost() }
		a := p.Approximate(at)
		scale := a.FixedCost + math.Abs(a.HoldingCost) + a.ShortageCost
		step, rounding := unit/100, 1e-15*scale // each difference magnifies the cost's rounding
		fine, coarse := centralDifferences(cost, step), centralDifferences(cost, 2*step)
		for i, derivative := range []string{"slope.", "curvature."} {
			scale, rounding = scale/unit, 3*rounding/step
			c.Add(quantity.Quantity{
				Name: derivative + party + "." + decision, Role: quantity.OnRequest,
				Exact: quantity.Known(fine[i]), Scale: scale, SolverError: math.Abs(fine[i]-coarse[i]) + rounding,
			})
		}
	}
	c.AddLater(func() {
		add("review", at.Review, func(by float64) formulas.Plan {
			return formulas.Plan{Review: at.Review + by, SafetyFactor: at.SafetyFactor}
		})
		add("safety_factor", 1, func(by float64) formulas.Plan {
			return formulas.Plan{Review: at.Review, SafetyFactor: at.SafetyFactor + by}
		})
	})
}

// centralDifferences returns the first two derivatives of f at 0, with errors of order step⁶.
func centralDifferences(f func(float64) float64, step float64) [2]float64 {
	var first, second float64
	middle := f(0)
	for i, weight := range []float64{3.0 / 2, -3.0 / 5, 1.0 / 10} {
		h := float64(i+1) * step
		above, below := f(h)-middle, f(-h)-middle
		first += weight * (above - below) / (2 * h)
		second += weight * (above + below) / (h * h)
	}
	return [2]float64{first, second}
}
