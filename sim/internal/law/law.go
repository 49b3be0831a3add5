// Package law holds the distributions that a user's model may draw from. A law can be
// sampled, and a function can be averaged over it.
package law

import (
	"math"
	"math/rand/v2"
	"slices"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
)

// Family is a kind of distribution.
type Family uint8

// The families, with the meaning of a law's A and B.
const (
	Uniform     Family = iota // its ends
	Normal                    // its mean and standard deviation
	Exponential               // its mean
	Gamma                     // as Normal
	Lognormal                 // as Normal
	Beta                      // its two shapes
	Poisson                   // its mean
	Binomial                  // its trials, and the chance of success
)

var names = []string{
	Uniform: "uniform", Normal: "normal", Exponential: "exponential", Gamma: "gamma",
	Lognormal: "lognormal", Beta: "beta", Poisson: "poisson", Binomial: "binomial",
}

// Named returns the family that a draw in a formula names.
func Named(name string) Family { return Family(slices.Index(names, name)) }

// Needs words what the family asks of its arguments.
func (f Family) Needs() string {
	switch f {
	case Uniform:
		return "a at most b"
	case Normal:
		return "an sd of 0 or more"
	case Exponential:
		return "a mean of 0 or more"
	case Beta:
		return "a and b above 0"
	case Poisson:
		return "a mean from 0 to 1e15"
	case Binomial:
		return "a whole n from 0 to 1e15, and p from 0 to 1"
	}
	return "a mean above 0, and an sd of 0 or more"
}

// IsWhole reports whether the family has only whole values.
func (f Family) IsWhole() bool { return f == Poisson || f == Binomial }

// Law is a distribution, with the arguments that the user gave it.
type Law struct {
	Family
	A, B float64
}

// largestCount is as far as a float can count one by one, with room to spare.
const largestCount = 1e15

// Valid reports whether the arguments are as the family needs them.
func (l Law) Valid() bool {
	if !numeric.Finite(l.A + l.B) {
		return false
	}
	switch l.Family {
	case Exponential:
		return l.A >= 0
	case Uniform:
		return l.A <= l.B
	case Normal:
		return l.B >= 0
	case Beta:
		return l.A > 0 && l.B > 0
	case Poisson:
		return l.A >= 0 && l.A <= largestCount
	case Binomial:
		isCount := l.A >= 0 && l.A <= largestCount && numeric.SnapToWhole(l.A) == l.trials()
		return isCount && l.B >= 0 && l.B <= 1
	}
	return l.B >= 0 && (l.A > 0 || (l.A == 0 && l.B == 0))
}

// IsCertain reports a law with one value, which is then its centre.
func (l Law) IsCertain() bool {
	switch l.Family {
	case Uniform:
		return l.A == l.B
	case Exponential, Poisson:
		return l.A == 0
	case Binomial:
		return l.trials() == 0 || l.B == 0 || l.B == 1
	}
	return l.B == 0
}

// Centre is the mean, or a whole value next to it.
func (l Law) Centre() float64 {
	switch l.Family {
	case Uniform:
		return (l.A + l.B) / 2
	case Beta:
		return l.A / (l.A + l.B)
	case Poisson:
		return math.Floor(l.A)
	case Binomial:
		return math.Round(l.trials() * l.B)
	}
	return l.A
}

func (l Law) trials() float64 { return math.Round(l.A) }

// shape is that of the gamma distribution with this mean and standard deviation.
func (l Law) shape() float64 { return l.A * l.A / (l.B * l.B) }

// logSigma is the standard deviation of a lognormal's logarithm.
func (l Law) logSigma() float64 { return math.Sqrt(math.Log1p(1 / l.shape())) }

// Sample draws a value.
func (l Law) Sample(rng *rand.Rand) float64 {
	switch l.Family {
	case Exponential:
		return l.A * rng.ExpFloat64()
	case Uniform:
		return l.A + (l.B-l.A)*rng.Float64()
	case Normal:
		return l.A + l.B*rng.NormFloat64()
	}
	if l.IsCertain() {
		return l.Centre()
	}
	switch l.Family {
	case Gamma:
		return l.A * random.Gamma(rng, l.shape()) / l.shape()
	case Lognormal:
		sigma := l.logSigma()
		return l.A * math.Exp(sigma*(rng.NormFloat64()-sigma/2))
	case Beta:
		return random.Beta(rng, l.A, l.B)
	case Poisson:
		return random.Poisson(rng, l.A)
	}
	return random.Binomial(rng, l.trials(), l.B)
}

// massRatio is the chance of a whole value over that of the one below.
func (l Law) massRatio(k float64) float64 {
	if l.Family == Poisson {
		return l.A / k
	}
	return (l.trials() - k + 1) / k * l.B / (1 - l.B)
}
