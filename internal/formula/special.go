package formula

// This file has the special functions that neither math nor numeric offers in the
// form that formulas need. Each is defined for every argument, and takes a count
// that misses a whole number only by rounding to be that number.

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// branchPointError is how far below 0 rounding may take e*x + 1 at x = -1/e.
	branchPointError = 4 * epsilon
	// Lambert's W starts from its expansion at the branch point below the first of
	// these, from its asymptotic form above the second, and from log(1 + x) between.
	lambertNearBranch = -0.25
	lambertLarge      = 3
	// maxHalleySteps ends an iteration that rounding keeps from settling. Each step
	// triples the correct digits, so a few are enough.
	maxHalleySteps = 40
)

// lambertW returns the w ≥ -1 for which w*exp(w) = x, by Halley's iteration.
func lambertW(x float64) float64 {
	aboveBranch := math.E*x + 1
	switch {
	case aboveBranch < -branchPointError || math.IsNaN(x):
		return math.NaN()
	case aboveBranch <= 0:
		return -1
	case x == 0 || math.IsInf(x, 1):
		return x
	}
	w := math.Log1p(x)
	if x < lambertNearBranch {
		w = -1 + math.Sqrt(2*aboveBranch)
	} else if x > lambertLarge {
		w -= math.Log(w)
	}
	for range maxHalleySteps {
		residual := w - x*math.Exp(-w) // divided by exp(w), so that it cannot overflow
		step := residual / (w + 1 - (w+2)*residual/(2*w+2))
		w -= step
		if !(math.Abs(step) > epsilon*math.Abs(w)) {
			break
		}
	}
	return w
}

// maxChooseFactors bounds the loop in choose. For a whole n ≥ 2k the result is at
// least 2^k, which has overflowed well before this.
const maxChooseFactors = 2000

// choose returns the binomial coefficient, for any real n and k.
func choose(n, k float64) float64 {
	n = numeric.SnapToWhole(n)
	k = numeric.SnapToWhole(k)
	if n == math.Trunc(n) && n >= 0 && k == math.Trunc(k) {
		k = min(k, n-k) // the same result, from fewer factors
	}
	switch {
	case k != math.Trunc(k):
		return math.Gamma(n+1) / math.Gamma(k+1) / math.Gamma(n-k+1)
	case k < 0:
		return 0
	case k > maxChooseFactors:
		return math.Inf(1)
	}
	ways := 1.0
	for i := 1.0; i <= k; i++ {
		ways = ways * (n - k + i) / i
	}
	return ways
}

// poissonPMF returns the probability that a Poisson variable is k.
func poissonPMF(k, mean float64) float64 {
	k = numeric.SnapToWhole(k)
	switch {
	case !(mean >= 0) || math.IsNaN(k):
		return math.NaN()
	case k < 0 || k != math.Trunc(k) || math.IsInf(k, 1):
		return 0
	case mean == 0:
		return truth(k == 0)
	}
	return numeric.PoissonTerm(k, mean)
}

// poissonCDF returns the probability that a Poisson variable is at most k.
func poissonCDF(k, mean float64) float64 {
	k = floor(k)
	switch {
	case !(mean >= 0) || math.IsNaN(k):
		return math.NaN()
	case k < 0:
		return 0
	case mean == 0 || math.IsInf(k, 1):
		return 1
	}
	_, atMost := numeric.IncompleteGamma(k+1, mean)
	return atMost
}
