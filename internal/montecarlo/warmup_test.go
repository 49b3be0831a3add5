package montecarlo

import (
	"math"
	"testing"

	"example.com/stocktake.git/internal/random"
	. "example.com/stocktake.git/internal/testkit"
)

// autoregression is an AR(1) process with a mean of 5 and innovations of variance 1. It starts
// at 0, or at 10 for the opposite start. Its totals are the process and the innovations.
func autoregression(persistence float64) toy {
	return toy{
		profile: Profile{Step: 1, Warmup: 1, Horizon: 10, Events: 1, Typical: Totals{1, 5, 1}},
		replicate: func(run Run, streams random.Streams) Totals {
			r := streams.Open(random.Demand)
			x := 0.0
			if run.Opposite {
				x = 10
			}
			totals := Totals{run.Horizon, 0, 0}
			for step := -math.Ceil(run.WarmupOf(streams)); step < run.Horizon; step++ {
				innovation := r.NormFloat64()
				x = 5 + persistence*(x-5) + innovation
				if step >= 0 {
					totals[1] += x
					totals[2] += innovation
				}
			}
			return totals
		},
	}
}

func TestTheWarmupGrowsWithTheMemory(t *testing.T) {
	forEachSeed(t, func(t *testing.T, seed uint64) {
		for _, persistence := range []float64{0.5, 0.98} {
			s := grown(t, autoregression(persistence), Settings{Seed: seed}, 32)
			// After the shortest time, under 0.1% of the start is left. After the longest, the two
			// starts have met to rounding, which may be overshot by a doubling, and is doubled again.
			shortest := math.Log(1e-3) / math.Log(persistence)
			longest := 4 * math.Log(1e-10) / math.Log(persistence)
			if s.Warmup < shortest || s.Warmup > longest || s.Horizon != 5*s.Warmup {
				t.Errorf("persistence %v: a warm-up of %v and a horizon of %v", persistence, s.Warmup, s.Horizon)
			}
			e := s.Estimate(first)
			standardError := 1 / (1 - persistence) / math.Sqrt(32*s.Horizon)
			Near(t, "mean", e.Value, 5, 6*standardError)
			if e.Unsettled {
				t.Errorf("persistence %v: unsettled", persistence)
			}
		}
	})
}

func TestAStartThatIsNeverForgottenIsFlagged(t *testing.T) {
	const budget = 1e6
	forEachSeed(t, func(t *testing.T, seed uint64) {
		s := grown(t, autoregression(1), Settings{Seed: seed, Budget: budget}, 1000)
		if round := 2 * 32 * 2.5 * s.Warmup; round > 0.03*budget || round < 0.015*budget {
			t.Errorf("the last round took %v events", round)
		}
		// The two random walks stay 10 apart. Noise alone gives a half-width of about 1.3.
		walk := s.Estimate(first)
		if !walk.Unsettled || walk.HalfWidth < 10 {
			t.Errorf("the walk is %v ± %v, and unsettled is %v", walk.Value, walk.HalfWidth, walk.Unsettled)
		}
		innovations := s.Estimate(PerTime(Total(2)))
		if innovations.Unsettled {
			t.Error("a total that the start does not move is unsettled")
		}
		d := Difference(walk, innovations)
		if !d.Unsettled || d.HalfWidth != walk.HalfWidth+innovations.HalfWidth {
			t.Errorf("their difference is within %v, and unsettled is %v", d.HalfWidth, d.Unsettled)
		}
	})
}

func TestAGivenWarmupIsOnlyTested(t *testing.T) {
	cases := []struct {
		warmup, horizon      float64
		process, innovations bool // are unsettled
	}{
		{warmup: 0, process: true},
		{warmup: 0, horizon: 10, process: true, innovations: true}, // a fixed stretch is judged whole
		{warmup: 60},
		{warmup: 60, horizon: 10},
	}
	forEachSeed(t, func(t *testing.T, seed uint64) {
		for _, c := range cases {
			s := grown(t, autoregression(0.5), Settings{Seed: seed, Warmup: &c.warmup, Horizon: c.horizon}, 100)
			process := s.Estimate(first)
			innovations := s.Estimate(PerTime(Total(2)))
			if s.Warmup != c.warmup || s.Horizon != 10 {
				t.Errorf("%+v: a warm-up of %v and a horizon of %v", c, s.Warmup, s.Horizon)
			}
			if process.Unsettled != c.process || innovations.Unsettled != c.innovations {
				t.Errorf("%+v: unsettled are %v and %v", c, process.Unsettled, innovations.Unsettled)
			}
			// Noise gives a half-width of about 0.12. With no warm-up, the bias is 5.
			if process.HalfWidth > 1 {
				t.Errorf("%+v: the half-width of %v includes the bias", c, process.HalfWidth)
			}
		}
	})
}

func TestAWarmupThatIsKnownToDoIsNotTested(t *testing.T) {
	model := autoregression(1)
	replicate := model.replicate
	model.replicate = func(run Run, streams random.Streams) Totals {
		if run.Opposite {
			t.Error("an opposite start was run")
		}
		return replicate(run, streams)
	}
	taken := New(model, Settings{})
	taken.TakeAsSettled()
	like := taken.Like(model)
	model.profile.Forgets = true
	for _, s := range []*Sample{taken, like, New(model, Settings{})} {
		if err := s.GrowTo(t.Context(), 2); err != nil || s.Warmup != 1 {
			t.Errorf("a warm-up of %v, and %v", s.Warmup, err)
		}
	}
}
