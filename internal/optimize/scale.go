package optimize

// The geometry of one decision's range. Lot sizes and periods are given ranges of many
// decades, and their costs change by ratios. So a decision that cannot be negative is
// measured on a log scale, shifted where the range starts at 0. One that can be negative
// is measured on a linear scale. Tolerances on a decision are shares of [Decision.scale].

import (
	"math"
	"slices"
)

const (
	// logScaleFloor is the share of the range down to which a decision that starts at 0 is
	// scanned on a log scale. Below it the scale is nearly linear.
	logScaleFloor = 1e-5
	// minScaleFromZero and minScaleSigned are the least scale, as a share of the range, of a
	// decision that starts at 0 and of one that starts below. Without them, tolerances would
	// vanish at 0. Only the first kind is likely to mean something by a tiny value.
	minScaleFromZero, minScaleSigned = 1e-9, 1e-2
	// smallLogChange is the change below which Log1p and Expm1 are used, since a
	// difference of logarithms would cancel.
	smallLogChange = 0.5
	// minBisectedWidth, of the scale, ends a bisection towards 0, where floating-point numbers
	// would last for a thousand halvings. Elsewhere they run out first.
	minBisectedWidth = 1e-17

	// gridJitter is the share of a step over which the points of a grid are shifted, so that no
	// periodic cost keeps step with them. Below 1, they stay in order.
	gridJitter = 0.4
	// maxGridGap is the widest gap of a grid, in steps of an even grid on the linear scale.
	maxGridGap = 2.5
)

func (d Decision) width() float64 { return d.High - d.Low }

// scale is the size of a large change in the decision at x.
func (d Decision) scale(x float64) float64 {
	width := d.High - d.Low
	switch {
	case d.Low > 0:
		return min(x, width)
	case d.Low == 0:
		return max(x, minScaleFromZero*width)
	}
	return min(max(math.Abs(x), minScaleSigned*width), width)
}

// logShift is what is added to a decision that is not negative before its log is taken.
func (d Decision) logShift() float64 {
	switch {
	case d.Low > 0:
		return 0
	case d.Whole:
		return 1
	}
	return logScaleFloor * d.High
}

// distance measures from x to y, with a sign, on a log scale where there is one.
func (d Decision) distance(x, y float64) float64 {
	if d.Low < 0 {
		return y - x
	}
	shift := d.logShift()
	change := (y - x) / (x + shift)
	if math.Abs(change) < smallLogChange {
		return math.Log1p(change)
	}
	return math.Log(y+shift) - math.Log(x+shift)
}

// advance is the inverse of distance, within the bounds.
func (d Decision) advance(x, distance float64) float64 {
	if d.Low < 0 {
		return d.clamp(x + distance)
	}
	shift := d.logShift()
	if math.Abs(distance) < smallLogChange {
		return d.clamp(x + (x+shift)*math.Expm1(distance))
	}
	return d.clamp((x+shift)*math.Exp(distance) - shift)
}

// clamp returns the allowed value nearest to x.
func (d Decision) clamp(x float64) float64 {
	if d.Whole {
		x = math.Round(x)
	}
	return min(max(x, d.Low), d.High)
}

// atLinearShare returns the value a share of the way through the range.
func (d Decision) atLinearShare(share float64) float64 { return d.clamp(d.Low + share*d.width()) }

// atLogShare is atLinearShare on the log scale, where there is one.
func (d Decision) atLogShare(share float64) float64 {
	return d.advance(d.Low, share*d.distance(d.Low, d.High))
}

// midpoint returns the middle of x < y, and false if no value worth trying lies between
// them. It is the geometric mean where they are more than a factor of 2 apart.
func (d Decision) midpoint(x, y float64) (float64, bool) {
	middle := x + (y-x)/2
	if x > 0 && y > 2*x {
		middle = math.Sqrt(x) * math.Sqrt(y)
	}
	middle = d.clamp(middle)
	inside := x < middle && middle < y
	return middle, inside && (d.Low > 0 || y-x > minBisectedWidth*d.scale(x))
}

// grid returns the bounds and values between them, in order: steps on the log scale,
// with more towards the top of a wide range, where those are far apart. A whole decision
// with at most twice as many values as steps gets them all.
func (d Decision) grid(steps int) []float64 {
	xs := make([]float64, 0, 2*steps+2)
	if d.Whole && d.width() <= float64(2*steps) {
		for i := range int(d.width()) + 1 {
			xs = append(xs, d.Low+float64(i))
		}
		return xs
	}
	xs = append(xs, d.Low)
	step := d.distance(d.Low, d.High) / float64(steps)
	for i := 1; i <= steps; i++ {
		from := xs[len(xs)-1]
		to := d.High
		if i < steps {
			to = d.advance(d.Low, (float64(i)+gridJitter*(jitter(i)-0.5))*step)
		}
		if !d.Whole {
			parts := math.Ceil((to - from) / d.width() * float64(steps) / maxGridGap)
			for part := 1.0; part < parts; part++ {
				xs = append(xs, from+(to-from)*part/parts)
			}
		}
		xs = append(xs, to)
	}
	return slices.Compact(xs)
}

// jitter returns the fractional part of i²φ. Those spread evenly from 0 to 1, and have no period.
func jitter(i int) float64 {
	_, fraction := math.Modf(float64(i*i) * math.Phi)
	return fraction
}

func square(x float64) float64 { return x * x }
