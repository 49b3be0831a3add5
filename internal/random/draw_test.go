package random

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	. "example.com/stocktake.git/internal/testkit"
)

func TestSamplersFollowTheirDistributions(t *testing.T) {
	const draws = 100_000
	rng := Streams{Seed: 1}.Open(1)
	check := func(name string, draw func() float64, cdf func(float64) float64) {
		xs := make([]float64, draws)
		for i := range xs {
			xs[i] = draw()
		}
		slices.Sort(xs)
		for at := draws / 50; at < draws; at += draws / 50 {
			atMost, _ := slices.BinarySearch(xs, math.Nextafter(xs[at], math.Inf(1)))
			// Kolmogorov's bound at the 0.1% level.
			Near(t, fmt.Sprintf("%s at %g", name, xs[at]), float64(atMost)/draws, cdf(xs[at]), 1.95/math.Sqrt(draws))
		}
	}
	for _, x := range []float64{0.05, 0.7, 1, 9.9, 10, 19.9, 20, 300} {
		check(fmt.Sprint("gamma ", x), func() float64 { return Gamma(rng, x) }, distuv.Gamma{Alpha: x, Beta: 1}.CDF)
		check(fmt.Sprint("poisson ", x), func() float64 { return Poisson(rng, x) }, distuv.Poisson{Lambda: x}.CDF)
	}
}

func TestPoissonReturnsZeroFromALargeMean(t *testing.T) {
	rng, zeros := Streams{Seed: 1}.Open(1), 0.0
	for range 2_000_000 {
		if Poisson(rng, 10) == 0 {
			zeros++
		}
	}
	Near(t, "zeros", zeros, 2e6*math.Exp(-10), 40)
}

func TestNoTwoStreamsStartAlike(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(60) {
		for replication := range uint64(60) {
			for p := range Purpose(4) {
				seen[Streams{seed, replication}.Open(p).Uint64()] = true
			}
		}
	}
	if len(seen) != 60*60*4 {
		t.Errorf("%d distinct streams of %d", len(seen), 60*60*4)
	}
}
