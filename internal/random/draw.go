package random

import (
	"math"
	"math/rand/v2"
)

// Gamma draws with scale 1 (Marsaglia and Tsang, 2000). The result is
// never 0, even where a tiny shape underflows.
func Gamma(rng *rand.Rand, shape float64) float64 {
	factor := 1.0
	if shape < 1 {
		factor = math.Exp(-rng.ExpFloat64() / shape)
		shape++
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		z := rng.NormFloat64()
		v := 1 + c*z
		if v <= 0 {
			continue
		}
		v *= v * v
		if u := rng.Float64(); u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+d*(1-v+math.Log(v)) {
			return d*v*factor + 1e-200
		}
	}
}

// Poisson inverts the distribution for a small mean, and uses transformed
// rejection (Hörmann, 1993) for a large one. gonum's sampler never returns 0
// from a mean of 10 up.
func Poisson(rng *rand.Rand, mean float64) float64 {
	if mean < 20 {
		count, term := 0.0, math.Exp(-mean)
		for left := rng.Float64() - term; left >= 0 && term > 1e-18; left -= term {
			count++
			term *= mean / count
		}
		return count
	}
	b := 0.931 + 2.53*math.Sqrt(mean)
	a := -0.059 + 0.02483*b
	for {
		u, v := rng.Float64()-0.5, rng.Float64()
		edge := 0.5 - math.Abs(u)
		k := math.Floor((2*a/edge+b)*u + mean + 0.43)
		if edge >= 0.07 && v <= 0.9277-3.6224/(b-2) {
			return k
		}
		if k < 0 || (edge < 0.013 && v > edge) {
			continue
		}
		if v*(1.1239+1.1328/(b-3.4)) <= (a/(edge*edge)+b)*poissonMass(k, mean) {
			return k
		}
	}
}

// poissonMass uses Stirling's series for a large count, in a form whose big
// terms cancel on paper.
func poissonMass(count, mean float64) float64 {
	if count < 10 {
		return math.Exp(count*math.Log(mean)-mean) / math.Gamma(count+1)
	}
	u, inverse := (mean-count)/count, 1/(count*count)
	stirling := (1.0/12 - inverse*(1.0/360-inverse/1260)) / count
	return math.Exp(count*(math.Log1p(u)-u)-stirling) / math.Sqrt(2*math.Pi*count)
}

// Beta draws from two gammas. It works on their logarithms, since under a small
// shape both may underflow.
func Beta(rng *rand.Rand, a, b float64) float64 {
	if min(a, b) >= 1 {
		x := Gamma(rng, a)
		return x / (x + Gamma(rng, b))
	}
	logGamma := func(shape float64) float64 { return math.Log(Gamma(rng, shape+1)) - rng.ExpFloat64()/shape }
	return 1 / (1 + math.Exp(logGamma(b)-logGamma(a)))
}

// Binomial halves a large number of trials at their median, which has a beta
// distribution (Devroye, 1986, chapter X.4), and counts the last few.
func Binomial(rng *rand.Rand, n, p float64) (successes float64) {
	for n > 16 {
		rank := math.Ceil(n / 2)
		if median := Beta(rng, rank, n+1-rank); median <= p {
			successes, n, p = successes+rank, n-rank, (p-median)/(1-median)
		} else {
			n, p = rank-1, p/median
		}
	}
	for ; n > 0; n-- {
		if rng.Float64() < p {
			successes++
		}
	}
	return successes
}

// Triangular draws from 0 to 1, most often near the middle. As a random delay, it
// spreads the phase of a rhythm far more evenly than a uniform draw does.
func Triangular(rng *rand.Rand) float64 { return (rng.Float64() + rng.Float64()) / 2 }
