package montecarlo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/stocktake.git/internal/random"
	. "example.com/stocktake.git/internal/testkit"
)

func TestOneOutlierWidensTheIntervalOnItsOwnSide(t *testing.T) {
	// Nine of 0 and one of 10 have a standard error of 1, and a skewness of 8/3.
	totals := append(slices.Repeat([]Totals{{1, 0}}, 9), Totals{1, 10})
	e := grown(t, recorded(totals...), Settings{}, 10).Estimate(first)
	z := 1.959963984540054
	squaredSkewness := 64.0/9 - 48.0/143
	Close(t, "half-width", e.HalfWidth, studentsT(9, alpha)*(1+(z*z*z*z+2*z*z-3)/18*squaredSkewness/10), 1e-9)
	Close(t, "upwards", e.SureTowards(100), maxSkewWidening*studentsT(9, sureAlpha), 1e-9)
	Close(t, "downwards", e.SureTowards(-100), studentsT(9, sureAlpha), 1e-9)
}

// steady is 1 per unit time, whatever its extremes say.
func steady(extremes ...Extreme) toy {
	return toy{
		profile: Profile{
			Step: 1, Warmup: 10, Horizon: 100, Events: 1, Typical: Totals{1, 1}, Watched: []Metric{first}, Extremes: extremes,
		},
		replicate: func(run Run, _ random.Streams) Totals { return Totals{run.Horizon, run.Horizon} },
	}
}

func outage(frequency, effect, duration float64) Extreme {
	return Extreme{Cause: "an outage", Frequency: frequency, Trials: []Aftermath{{Totals{0, effect}, duration}}}
}

func TestAnExtremeThatWasNotSeenWidensTheInterval(t *testing.T) {
	const size, time = 10, 10 * 100
	three := -math.Log(alpha)
	for name, c := range map[string]struct {
		extreme   Extreme
		halfWidth float64
	}{
		"too rare to expect":      {outage(1e-9, 1e6, 1), three * 1e-3},
		"of an unknown chance":    {outage(math.Inf(1), 50, 0), three * 50 / time},
		"longer than any warm-up": {outage(1e-9, 1e6, 1e12), (three + 1) * 1e-3},
	} {
		e := grown(t, steady(c.extreme), Settings{}, size).Estimate(first)
		if Close(t, name, e.HalfWidth, c.halfWidth, 1e-9); e.Unseen != "an outage" {
			t.Errorf("%s: %+v", name, e)
		}
	}
}

func TestTheWarmupCoversAnExtremeThatMatters(t *testing.T) {
	for effect, lasts := range map[float64]bool{1e6: true, 1: false} {
		if s := grown(t, steady(outage(1e-6, effect, 500)), Settings{}, 2); (s.Warmup >= 500) != lasts {
			t.Errorf("an effect of %v gave a warm-up of %v", effect, s.Warmup)
		}
	}
}

func TestSkewedReplicationsAreMadeLonger(t *testing.T) {
	forEachSeed(t, func(t *testing.T, seed uint64) {
		horizonOf := func(draw func(*rand.Rand) float64) float64 {
			model := steady()
			model.replicate = func(_ Run, s random.Streams) Totals { return Totals{1, draw(s.Open(random.Demand))} }
			return grown(t, model, Settings{Seed: seed}, 2).Horizon
		}
		even := horizonOf((*rand.Rand).Float64)
		skewed := horizonOf(func(r *rand.Rand) float64 { return math.Exp(8 * r.NormFloat64()) })
		if even > 200 || skewed < 400 {
			t.Errorf("horizons of %v and %v", even, skewed)
		}
	})
}
