package optimize

import (
	"math"
	"slices"
	"strconv"
)

// nearZero is the share of the range down to which a decision that starts at 0 is
// scanned on a log scale.
const nearZero = 1e-5

// scale is the size of a large change in the decision at x.
func (d Decision) scale(x float64) float64 {
	width := d.High - d.Low
	switch {
	case d.Low > 0:
		return min(x, width)
	case d.Low == 0:
		return max(x, 1e-9*width)
	}
	return min(max(math.Abs(x), 1e-2*width), width)
}

// offset is what is added to a decision that is not negative before its log is taken.
func (d Decision) offset() float64 {
	switch {
	case d.Low > 0:
		return 0
	case d.Whole:
		return 1
	}
	return nearZero * d.High
}

// distance measures from x to y, with a sign, on a log scale where there is one.
func (d Decision) distance(x, y float64) float64 {
	if d.Low < 0 {
		return y - x
	}
	if ratio := (y - x) / (x + d.offset()); math.Abs(ratio) < 0.5 {
		return math.Log1p(ratio)
	}
	return math.Log(y+d.offset()) - math.Log(x+d.offset())
}

// advance is the inverse of distance, within the bounds.
func (d Decision) advance(x, distance float64) float64 {
	switch {
	case d.Low < 0:
		return d.clamp(x + distance)
	case math.Abs(distance) < 0.5:
		return d.clamp(x + (x+d.offset())*math.Expm1(distance))
	}
	return d.clamp((x+d.offset())*math.Exp(distance) - d.offset())
}

// clamp returns the allowed value nearest to x.
func (d Decision) clamp(x float64) float64 {
	if d.Whole {
		x = math.Round(x)
	}
	return min(max(x, d.Low), d.High)
}

// evenly and byRatio return the value a share of the way through the range, on the
// linear and on the log scale.
func (d Decision) evenly(share float64) float64 { return d.clamp(d.Low + share*(d.High-d.Low)) }

func (d Decision) byRatio(share float64) float64 {
	return d.advance(d.Low, share*d.distance(d.Low, d.High))
}

// between returns the middle of x < y, and false if nothing lies between them.
func (d Decision) between(x, y float64) (float64, bool) {
	middle := x + (y-x)/2
	if x > 0 && y > 2*x {
		middle = math.Sqrt(x) * math.Sqrt(y)
	}
	middle = d.clamp(middle)
	return middle, x < middle && middle < y && (d.Low > 0 || y-x > 1e-17*d.scale(x))
}

// grid returns the bounds and values between them, in order: steps on the log scale,
// with more towards the top of a wide range, where those are far apart.
func (d Decision) grid(steps int) []float64 {
	xs := make([]float64, 0, 2*steps+2)
	width := d.High - d.Low
	if d.Whole && width <= float64(2*steps) {
		for i := range int(width) + 1 {
			xs = append(xs, d.Low+float64(i))
		}
		return xs
	}
	xs = append(xs, d.Low)
	stride := d.distance(d.Low, d.High) / float64(steps)
	for i := 1; i <= steps; i++ {
		from, to := xs[len(xs)-1], d.High
		if i < steps {
			_, shift := math.Modf(float64(i*i) * math.Phi) // uneven, so that no ripple keeps step
			to = d.advance(d.Low, (float64(i)+0.4*(shift-0.5))*stride)
		}
		parts := 1.0
		if !d.Whole {
			parts = math.Ceil((to - from) / width * float64(steps) / 2.5)
		}
		for part := 1.0; part < parts; part++ {
			xs = append(xs, from+(to-from)*part/parts)
		}
		xs = append(xs, to)
	}
	return slices.Compact(xs)
}

func square(x float64) float64 { return x * x }

// roundest returns the number of at most eight digits within reach of x, or else x.
func roundest(x, reach float64) float64 {
	round, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 7, 64), 64)
	if err != nil || math.Abs(round-x) > reach {
		return x
	}
	return round
}
