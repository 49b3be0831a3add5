package montecarlo

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/stocktake.git/internal/random"
	. "example.com/stocktake.git/internal/testkit"
)

// explained has a first total with mean 10 and variance 101. Its three controls, which are
// correlated, explain all but 1 of that, and the first of them 64.
var explained = memoryless(func(r *rand.Rand) Totals {
	a, b := r.NormFloat64(), r.NormFloat64()
	return Totals{1, 10 + 8*a + 6*b + r.NormFloat64(), a, a + b, b + r.NormFloat64()}
}, Control{Amount: Total(2), Variance: 1}, Control{Amount: Total(3)}, Control{Amount: Total(4)})

var plainFirst = Metric{Amount: Total(1), Per: Elapsed, Plain: true}

func TestARatioWorkedByHand(t *testing.T) {
	// The ratio is 12/6, and the residuals are (A − 2P)/2: ½, ½ and −1.
	s := grown(t, recorded(Totals{1, 3}, Totals{2, 5}, Totals{3, 4}), Settings{}, 3)
	standardError := math.Sqrt(1.5 / 2 / 3)
	// With two degrees of freedom, |t| is below this with chance p.
	quantile := func(p float64) float64 { return p * math.Sqrt(2/(1-p*p)) }
	e := s.Estimate(first)
	Close(t, "value", e.Value, 2, 1e-15)
	Close(t, "half-width", e.HalfWidth, quantile(0.95)*standardError, 1e-9)
	Close(t, "sure half-width", e.SureHalfWidth, quantile(0.9999)*standardError, 1e-9)

	complement := s.Estimate(Metric{Amount: Total(1), Per: Elapsed, Complement: true})
	Close(t, "complement", complement.Value, -1, 1e-15)
	Close(t, "its half-width", complement.HalfWidth, e.HalfWidth, 1e-15)
	Close(t, "half-width of x − (1 − x)", Difference(e, complement).HalfWidth, 2*e.HalfWidth, 1e-15)
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	// The mean of the ratios, 1, is not the ratio of the means.
	uneven := memoryless(func(r *rand.Rand) Totals {
		length := 2 * r.Float64()
		return Totals{length, length*length + r.NormFloat64()}
	})
	cases := []struct {
		name  string
		model Model
		size  int
		truth float64
	}{
		{"a mean of four", normal, 4, 10},
		{"a ratio", uneven, 64, 4.0 / 3},
		{"one control", explained, 16, 10},
		{"three controls", explained, 64, 10},
	}
	// The misses are binomial: 200 ± 14 of the 95% interval, and 0.4 of the sure one. The limits
	// are passed by chance about once in 10⁸ runs.
	const samples, fewestMisses, mostMisses, mostSureMisses = 4000, 120, 290, 8
	forEachSeed(t, func(t *testing.T, seed uint64) {
		for _, c := range cases {
			var misses, sureMisses int
			for i := range samples {
				e := grown(t, c.model, Settings{Seed: seed, First: i * c.size}, c.size).Estimate(first)
				if math.Abs(e.Value-c.truth) > e.HalfWidth {
					misses++
				}
				if math.Abs(e.Value-c.truth) > e.SureHalfWidth {
					sureMisses++
				}
			}
			if misses < fewestMisses || misses > mostMisses || sureMisses > mostSureMisses {
				t.Errorf("%s: the intervals missed %d and %d times in %d", c.name, misses, sureMisses, samples)
			}
		}
	})
}

func TestControlsNarrowTheIntervalAndKeepTheMean(t *testing.T) {
	const size = 10_000 // a standard deviation is then known to 0.7%
	forEachSeed(t, func(t *testing.T, seed uint64) {
		s := grown(t, explained, Settings{Seed: seed}, size)
		controlled := s.Estimate(first)
		Close(t, "plain half-width", s.Estimate(plainFirst).HalfWidth, 1.96*math.Sqrt(101.0/size), 0.05)
		Close(t, "controlled half-width", controlled.HalfWidth, 1.96*math.Sqrt(1.0/size), 0.05)
		Near(t, "controlled value", controlled.Value, 10, 6*math.Sqrt(1.0/size))
	})
}

func TestAControlledEstimateIsARegressionsIntercept(t *testing.T) {
	forEachSeed(t, func(t *testing.T, seed uint64) {
		for _, c := range []struct{ size, controls int }{{15, 0}, {32, 1}, {63, 1}, {64, 3}} {
			model := explained
			model.profile.Controls = []Control{{Amount: Total(2)}, {Amount: Total(3)}, {Amount: Total(4)}}
			s := grown(t, model, Settings{Seed: seed}, c.size)
			x := mat.NewDense(c.size, 1+c.controls, nil)
			y := mat.NewVecDense(c.size, nil)
			for i, totals := range s.totals {
				x.SetRow(i, append([]float64{1}, totals[2:2+c.controls]...))
				y.SetVec(i, totals[1])
			}
			var coefficients, residuals mat.VecDense
			var gram, inverse mat.Dense
			gram.Mul(x.T(), x)
			if err := errors.Join(coefficients.SolveVec(x, y), inverse.Inverse(&gram)); err != nil {
				t.Fatal(err)
			}
			residuals.MulVec(x, &coefficients)
			residuals.SubVec(y, &residuals)
			freedom := float64(c.size - 1 - c.controls)
			standardError := math.Sqrt(mat.Dot(&residuals, &residuals) / freedom * inverse.At(0, 0))

			e := s.Estimate(first)
			Near(t, "value", e.Value, coefficients.AtVec(0), 1e-10)
			widening := skewWidening(skewnessOf(residuals.RawVector().Data), c.size, 0.05)
			Close(t, "half-width", e.HalfWidth, widening*studentsT(freedom, 0.05)*standardError, 1e-10)
		}
	})
}

func TestControlsThatCannotGiveASlopeAreLeftOut(t *testing.T) {
	estimate := func(controls ...Control) Estimate {
		model := explained
		model.profile.Controls = controls
		return grown(t, model, Settings{}, 100).Estimate(first)
	}
	good := Control{Amount: Total(2)}
	for name, bad := range map[string]Control{
		"collinear":         {Amount: Amount{{Total: 2, Weight: 0.3}}},
		"constant":          {},
		"too little spread": {Amount: Total(3), Variance: 1000},
	} {
		got, want := estimate(good, bad), estimate(good)
		if got.Value != want.Value || got.HalfWidth != want.HalfWidth {
			t.Errorf("%s: got %v ± %v, want %v ± %v", name, got.Value, got.HalfWidth, want.Value, want.HalfWidth)
		}
	}
}

// shortages counts episodes that come at a rate, with a control that explains them fully.
func shortages(rate float64) toy {
	m := memoryless(func(r *rand.Rand) Totals {
		count := random.Poisson(r, rate)
		return Totals{1, count, count - rate}
	}, Control{Amount: Total(2)})
	m.episode = func(seen Totals) (Totals, float64) { return Totals{0, 1, 0}, seen[1] }
	return m
}

func TestASampleThatSawNoEpisodeKeepsTheRuleOfThree(t *testing.T) {
	e := grown(t, shortages(0), Settings{}, 200).Estimate(first)
	Near(t, "value", e.Value, 0, 0)
	Close(t, "half-width", e.HalfWidth, 3.0/200, 0.002)
	Close(t, "sure half-width", e.SureHalfWidth, 9.21/200, 0.001)
}

func TestIntervalsCoverARareRate(t *testing.T) {
	// A sample expects 2 episodes, and 14% see none, which Student's interval alone would miss.
	const samples, size, rate = 1000, 20, 0.1
	forEachSeed(t, func(t *testing.T, seed uint64) {
		misses := 0
		for i := range samples {
			e := grown(t, shortages(rate), Settings{Seed: seed, First: i * size}, size).Estimate(first)
			if math.Abs(e.Value-rate) > e.HalfWidth {
				misses++
			}
		}
		if misses > samples/20 {
			t.Errorf("the interval missed %d times in %d", misses, samples)
		}
	})
}

func TestFewEpisodesAreRareAndNotControlled(t *testing.T) {
	const size = 100
	cases := []struct {
		episodes         float64
		rare, controlled bool
	}{{30, true, false}, {1000, true, true}, {20_000, false, true}}
	forEachSeed(t, func(t *testing.T, seed uint64) {
		for _, c := range cases {
			s := grown(t, shortages(c.episodes/size), Settings{Seed: seed}, size)
			e := s.Estimate(first)
			controlled := e.HalfWidth != s.Estimate(plainFirst).HalfWidth
			if e.Rare != c.rare || controlled != c.controlled {
				t.Errorf("%v episodes: rare is %v, and controlled %v", c.episodes, e.Rare, controlled)
			}
		}
	})
}

func TestAShareOfNothingCouldBeAnything(t *testing.T) {
	fillRate := Metric{Amount: Total(1), Per: Total(2), Complement: true}
	e := grown(t, recorded(Totals{1, 0, 0}, Totals{1, 0, 0}), Settings{}, 2).Estimate(fillRate)
	if e.Value != 1 || e.HalfWidth != 1 || !math.IsInf(e.SureHalfWidth, 1) {
		t.Errorf("got %+v", e)
	}
}

func TestADifferenceCancelsCommonNoise(t *testing.T) {
	// On the same numbers, this differs from normal by 1, with a standard deviation of 0.01.
	shifted := memoryless(func(r *rand.Rand) Totals { return Totals{1, 11 + 1.01*r.NormFloat64()} })
	forEachSeed(t, func(t *testing.T, seed uint64) {
		base := grown(t, normal, Settings{Seed: seed, First: 7}, 50)
		other := base.Like(shifted)
		if err := other.GrowTo(t.Context(), base.Size()); err != nil {
			t.Fatal(err)
		}
		e := base.Estimate(first)
		d := Difference(other.Estimate(first), e)
		Near(t, "difference", d.Value, 1+0.01*(e.Value-10), 1e-12)
		Close(t, "half-width", d.HalfWidth, 0.01*e.HalfWidth, 1e-9)
	})
}
