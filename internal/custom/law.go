package custom

import (
	"math"
	"math/rand/v2"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
)

type lawKind uint8

const (
	uniformLaw lawKind = iota
	normalLaw
	exponentialLaw
	gammaLaw
	lognormalLaw
	betaLaw
	poissonLaw
	binomialLaw
)

var (
	lawNames = []string{"uniform", "normal", "exponential", "gamma", "lognormal", "beta", "poisson", "binomial"}
	lawNeeds = []string{
		"a at most b", "an sd of 0 or more", "a mean of 0 or more", "a mean above 0, and an sd of 0 or more", "a mean above 0, and an sd of 0 or more",
		"a and b above 0", "a mean from 0 to 1e15", "a whole n from 0 to 1e15, and p from 0 to 1",
	}
)

// law is a distribution, with the arguments that the user gave it.
type law struct {
	kind lawKind
	a, b float64
}

func (l law) valid() bool {
	switch a, b := l.a, l.b; {
	case !numeric.Finite(a + b):
		return false
	case l.kind == exponentialLaw:
		return a >= 0
	case l.kind == uniformLaw:
		return a <= b
	case l.kind == normalLaw:
		return b >= 0
	case l.kind == betaLaw:
		return a > 0 && b > 0
	case l.kind == poissonLaw:
		return a >= 0 && a <= 1e15
	case l.kind == binomialLaw:
		return a >= 0 && a <= 1e15 && numeric.SnapToWhole(a) == math.Round(a) && b >= 0 && b <= 1
	}
	return l.b >= 0 && (l.a > 0 || (l.a == 0 && l.b == 0))
}

// certain reports a law with one value, which is then its centre.
func (l law) certain() bool {
	switch l.kind {
	case uniformLaw:
		return l.a == l.b
	case exponentialLaw, poissonLaw:
		return l.a == 0
	case binomialLaw:
		return math.Round(l.a) == 0 || l.b == 0 || l.b == 1
	}
	return l.b == 0
}

// centre is a value that is not unusual.
func (l law) centre() float64 {
	switch l.kind {
	case uniformLaw:
		return (l.a + l.b) / 2
	case betaLaw:
		return l.a / (l.a + l.b)
	case poissonLaw:
		return math.Floor(l.a)
	case binomialLaw:
		return math.Round(math.Round(l.a) * l.b)
	}
	return l.a
}

func (l law) shape() float64    { return l.a * l.a / (l.b * l.b) }
func (l law) logSigma() float64 { return math.Sqrt(math.Log1p(1 / l.shape())) }

func (l law) sample(rng *rand.Rand) float64 {
	switch a, b := l.a, l.b; {
	case l.kind == exponentialLaw:
		return a * rng.ExpFloat64()
	case l.kind == uniformLaw:
		return a + (b-a)*rng.Float64()
	case l.kind == normalLaw:
		return a + b*rng.NormFloat64()
	case l.certain():
		return l.centre()
	case l.kind == gammaLaw:
		return a * random.Gamma(rng, l.shape()) / l.shape()
	case l.kind == lognormalLaw:
		sigma := l.logSigma()
		return a * math.Exp(sigma*(rng.NormFloat64()-sigma/2))
	case l.kind == betaLaw:
		return random.Beta(rng, a, b)
	case l.kind == poissonLaw:
		return random.Poisson(rng, a)
	}
	return random.Binomial(rng, math.Round(l.a), l.b)
}

// negligible is the logarithm of a density, against its peak, at which a tail is cut off.
const negligible = -40

// density is a continuous law in a variable in which it is smooth.
type density struct {
	at     func(y float64) (x, logWeight float64)
	breaks []float64
	// cut says at which ends a tail goes on.
	cutLow, cutHigh bool
}

func (l law) density() density {
	a, b := l.a, l.b
	d := density{cutLow: true, cutHigh: true}
	switch l.kind {
	case uniformLaw:
		return density{at: func(y float64) (float64, float64) { return a + (b-a)*y, 0 }, breaks: []float64{0, 1}}
	case exponentialLaw:
		return density{at: func(y float64) (float64, float64) { return a * y, -y }, breaks: []float64{0, 3, 9, 22, 48}, cutHigh: true}
	case normalLaw:
		d.at, d.breaks = func(z float64) (float64, float64) { return a + b*z, -z * z / 2 }, []float64{-9, -5, -2.5, 0, 2.5, 5, 9}
		return d
	case lognormalLaw:
		sigma := l.logSigma()
		d.at = func(z float64) (float64, float64) { return a * math.Exp(sigma*(z-sigma/2)), -z * z / 2 }
		d.breaks = []float64{-9, -5, -2.5, 0, 2.5, 5, 9 + 2*sigma}
		return d
	case gammaLaw:
		shape := l.shape()
		d.at = func(y float64) (float64, float64) { return a * math.Exp(y), shape * (y - math.Expm1(y)) }
	default:
		// Beta, in its log odds, less those of its mean.
		mean := a / (a + b)
		d.at = func(y float64) (float64, float64) {
			if y > 0 {
				rise := (1 - mean) * math.Expm1(-y)
				return mean / (1 + rise), -b*y - (a+b)*math.Log1p(rise)
			}
			rise := mean * math.Expm1(y)
			return mean * math.Exp(y) / (1 + rise), a*y - (a+b)*math.Log1p(rise)
		}
	}
	d.breaks = []float64{d.fall(-1, negligible), d.fall(-1, -12), d.fall(-1, -3), 0, d.fall(1, -3), d.fall(1, -12), d.fall(1, negligible-8)}
	return d
}

// fall returns where, in a direction from its peak at 0, a density has fallen to a level.
func (d density) fall(direction, level float64) float64 {
	above := func(y float64) float64 { _, logWeight := d.at(direction * y); return max(logWeight, 2*level) - level }
	far := 1.0
	for above(far) > 0 {
		far *= 4
	}
	return direction * numeric.Root(above, 0, far)
}

// rise is the chance of a whole value over that of the one below.
func (l law) rise(k float64) float64 {
	if l.kind == poissonLaw {
		return l.a / k
	}
	return (math.Round(l.a) - k + 1) / k * l.b / (1 - l.b)
}
