package optimize

// Accurate derivatives along one axis, from central differences of the sixth order on
// seven evenly spaced points. The same points give the fifth and sixth differences. Those
// are no larger than rounding makes them if the cost is smooth and the step short enough, so
// they expose truncation, kinks and errors that the cost does not state. They decide whether
// the derivatives are believed, and they enter the bound on their error.

import "math"

const (
	// stencilRadius is the points on each side of the centre.
	stencilRadius = 3
	// stepsToBound keeps the outermost point inside the bounds in spite of rounding.
	stepsToBound = stencilRadius + 0.001

	// fifthPerSecond relates the fifth derivative to the second, in units of the scale. The
	// ratio is 60 for 1/x, so the step makes the fifth difference of that two uncertainties.
	fifthPerSecond = 30
	// The first step is kept within these shares of the scale, since the second derivative from
	// which it comes is rough.
	minFirstStencilStep, maxFirstStencilStep = 2e-4, 0.1
	// A step that shows roughness is divided by stencilShrink, to get clear of a kink nearby.
	// That is tried at most maxStencilTries times, and not below minStencilStep of the scale.
	stencilShrink, maxStencilTries = 5, 4
	minStencilStep                 = 1e-9

	// maxRoughness, in errors of one cost, is the most that errors put into a sixth difference:
	// the sum of its coefficients, 2⁶.
	maxRoughness = 64
	// minConvexity, in errors of one cost, is the least second difference that is believed. Errors
	// can put 6 into it.
	minConvexity = 20
	// The second differences of low and high order must agree to one part in secondAgreement.
	// They do not at a minimum that is flatter than a parabola.
	secondAgreement = 10
)

// derivatives are those of the cost along one axis.
type derivatives struct {
	first, second, third float64
	firstError           float64 // bounds the error of first
	step                 float64 // between the points
	shortened            bool    // a longer step showed roughness
}

// secondRelativeError bounds the relative error of the second derivative, over a move.
func (d derivatives) secondRelativeError(move float64) float64 {
	// The weights of the second derivative sum to under 4 times those of the first.
	return (4*d.firstError/d.step + math.Abs(d.third*move)) / d.second
}

// polishSafety widens the error that the slope's error implies, since the second
// derivative by which it is divided has an error too.
const polishSafety = 1.2

// newtonStep returns the move to where the slope is 0, and a bound on its error.
func (d derivatives) newtonStep() (move, bound float64) {
	move = -d.first / d.second
	return move, polishSafety*d.firstError/d.second + math.Abs(move)*d.secondRelativeError(move)
}

// differentiate measures the derivatives at x, given the value there and a rough second
// derivative. It fails unless the cost is smooth and clearly convex there.
func (d Decision) differentiate(
	x float64, centre Value, roughSecond float64, cost func(float64) float64,
) (derivatives, bool) {
	scale := d.scale(x)
	uncertainty := centre.uncertainty()
	balanced := math.Pow(uncertainty/(fifthPerSecond*roughSecond*scale*scale), 1.0/5)
	h := scale * min(max(balanced, minFirstStencilStep), maxFirstStencilStep)
	h = min(h, (x-d.Low)/stepsToBound, (d.High-x)/stepsToBound)
	for try := 0; try < maxStencilTries && h > minStencilStep*scale; try++ {
		h = (x + h) - x // a step that floating point can take exactly

		// k steps away, the cost less the centre's has the odd part odd[k] and the even part even[k]/2.
		var odd, even [stencilRadius + 1]float64
		for k := stencilRadius; k > 0; k-- {
			up := cost(x+float64(k)*h) - centre.Cost
			down := cost(x-float64(k)*h) - centre.Cost
			odd[k] = (up - down) / 2
			even[k] = up + down
			if !(even[k] < math.Inf(1)) {
				break // a point is infeasible
			}
		}
		fifth := odd[3] - 4*odd[2] + 5*odd[1]
		sixth := even[3] - 6*even[2] + 15*even[1]
		roughness := math.Abs(fifth) + math.Abs(sixth)
		// The outer costs are rounded too, and so are the points at which they are taken.
		costError := uncertainty + costRounding*math.Abs(even[3])*(1+math.Abs(x)/h)
		if !(roughness <= maxRoughness*costError) || math.IsInf(roughness, 1) {
			h /= stencilShrink
			continue
		}

		// From here on, a quarter of the roughness counts as further error in each cost.
		second := (270*even[1] - 27*even[2] + 2*even[3]) / 180
		if second < minConvexity*(costError+roughness/4) || math.Abs(second-even[1]) > second/secondAgreement {
			break
		}
		return derivatives{
			first:      (45*odd[1] - 9*odd[2] + odd[3]) / (30 * h),
			second:     second / (h * h),
			third:      (odd[2] - 2*odd[1]) / (h * h * h),
			firstError: (2*costError + roughness/2) / h, // the weights of first sum to 11/6
			step:       h,
			shortened:  try > 0,
		}, true
	}
	return derivatives{}, false
}
