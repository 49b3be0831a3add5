package numeric

import "math"

// Root returns a zero of f between a and b, where f must change sign, to
// nearly full precision. It uses the Illinois variant of false position, and
// bisects whenever that is slow to narrow the bracket.
func Root(f func(float64) float64, a, b float64) float64 {
	fa, fb := f(a), f(b)
	if fa == 0 {
		return a
	}
	width := math.Abs(b - a)
	for step := 1; step < 4000 && fb != 0 && math.Abs(b-a) > 4e-16*math.Abs(b); step++ {
		x := b - fb*(b-a)/(fb-fa)
		if x == b {
			return b
		}
		stalled := step%4 == 0 && math.Abs(b-a) > width/2
		if stalled || !(x > min(a, b) && x < max(a, b)) {
			x = a + (b-a)/2
		}
		if step%4 == 0 {
			width = math.Abs(b - a)
		}
		fx := f(x)
		if (fx > 0) == (fb > 0) {
			fa /= 2
		} else {
			a, fa = b, fb
		}
		b, fb = x, fx
	}
	return b
}

// Minimize returns a local minimum of f in [low, high], located to within
// tolerance, and the value there. It is Brent's method: parabolic steps where
// they behave, golden-section steps elsewhere.
func Minimize(f func(float64) float64, low, high, tolerance float64) (at, value float64) {
	const golden = 0.3819660112501051
	x := low + golden*(high-low) // best so far; w is second best, v the one before
	fx := f(x)
	w, fw, v, fv := x, fx, x, fx
	var step, earlier float64
	for max(x-low, high-x) > 2*tolerance {
		r, q := (x-w)*(fx-fv), (x-v)*(fx-fw)
		parabolic := ((x-w)*r - (x-v)*q) / (2 * (q - r))
		switch {
		case math.Abs(parabolic) < math.Abs(earlier)/2 && x+parabolic > low+tolerance && x+parabolic < high-tolerance:
			earlier, step = step, parabolic
		case x-low > high-x:
			earlier, step = low-x, golden*(low-x)
		default:
			earlier, step = high-x, golden*(high-x)
		}
		u := x + math.Copysign(max(math.Abs(step), tolerance), step)
		fu := f(u)
		if fu < fx {
			u, fu, x, fx = x, fx, u, fu
		}
		if u < x {
			low = u
		} else {
			high = u
		}
		if fu <= fw || w == x {
			v, fv, w, fw = w, fw, u, fu
		} else if fu <= fv || v == x || v == w {
			v, fv = u, fu
		}
	}
	return x, fx
}

// QuadraticRoots returns the real zeros of a·x² + b·x + c, in rising order.
func QuadraticRoots(a, b, c float64) []float64 {
	discriminant := b*b - 4*a*c
	switch {
	case discriminant < 0, a == 0 && b == 0:
		return nil
	case a == 0:
		return []float64{-c / b}
	case discriminant == 0:
		return []float64{-b / (2 * a)}
	}
	q := -(b + math.Copysign(math.Sqrt(discriminant), b)) / 2
	return []float64{min(q/a, c/q), max(q/a, c/q)}
}
