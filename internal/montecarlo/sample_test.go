package montecarlo

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"example.com/stocktake.git/internal/random"
	. "example.com/stocktake.git/internal/testkit"
)

// until runs a sample until the first total's half-width is at most goal.
func until(t *testing.T, s *Sample, goal float64) {
	err := s.Until(t.Context(), func() (float64, error) { return s.Estimate(first).HalfWidth / goal, nil })
	if err != nil {
		t.Fatal(err)
	}
}

func TestUntilStopsSoonAfterTheGoal(t *testing.T) {
	const goal = 0.02
	const needed = (1.96 / goal) * (1.96 / goal)
	forEachSeed(t, func(t *testing.T, seed uint64) {
		s := New(normal, Settings{Seed: seed, Workers: 1})
		until(t, s, goal)
		// The last batch may add a quarter, and the variance is known to a few percent.
		size := float64(s.Size())
		if s.Capped || s.Estimate(first).HalfWidth > goal || size > 1.5*needed {
			t.Errorf("±%v after %v replications, where %v are needed", s.Estimate(first).HalfWidth, size, needed)
		}
	})
}

func TestUntilPlansItsBatches(t *testing.T) {
	cases := []struct {
		name     string
		settings Settings
		excess   []float64 // at each look
		sizes    []int
		capped   bool
	}{
		{name: "met at once", excess: []float64{1}, sizes: []int{32}},
		{name: "most, predicted and least growth", excess: []float64{10, 1.5, 1.01, 1}, sizes: []int{32, 96, 232, 296}},
		{name: "first batch", settings: Settings{FirstBatch: 5}, excess: []float64{10, 1}, sizes: []int{5, 16}},
		{name: "fixed", settings: Settings{Replications: 50, Budget: 10}, excess: []float64{10}, sizes: []int{50}},
		{name: "budget", settings: Settings{Budget: 70}, excess: []float64{10, 10}, sizes: []int{32, 70}, capped: true},
		{name: "met at the budget", settings: Settings{Budget: 70}, excess: []float64{10, 1}, sizes: []int{32, 70}},
		{name: "tiny budget", settings: Settings{Budget: 1}, excess: []float64{10}, sizes: []int{4}, capped: true},
	}
	for _, c := range cases {
		s := New(normal, c.settings)
		var sizes []int
		err := s.Until(t.Context(), func() (float64, error) {
			sizes = append(sizes, s.Size())
			if len(sizes) > len(c.excess) {
				return 0, errors.New("one look too many")
			}
			return c.excess[len(sizes)-1], nil
		})
		if err != nil || !slices.Equal(sizes, c.sizes) || s.Capped != c.capped {
			t.Errorf("%s: looked at %v, capped is %v, error %v", c.name, sizes, s.Capped, err)
		}
	}
}

func TestHopelessWaitsForEvidence(t *testing.T) {
	settings := Settings{Budget: 10_000}
	if grown(t, normal, settings, 99).Hopeless(1000) {
		t.Error("hopeless before 1% of the budget")
	}
	s := grown(t, normal, settings, 100)
	if s.Hopeless(17) || !s.Hopeless(18) {
		t.Error("the limit is not at three budgets, a factor of √300")
	}
}

func TestResultsDependOnNeitherWorkersNorBatches(t *testing.T) {
	model := autoregression(0.5)
	forEachSeed(t, func(t *testing.T, seed uint64) {
		want := New(model, Settings{Seed: seed, Workers: 1})
		until(t, want, 0.02)
		same := func(s *Sample) bool {
			return s.Warmup == want.Warmup && reflect.DeepEqual(s.Estimate(first), want.Estimate(first))
		}
		for _, workers := range []int{0, 2, 7} {
			s := New(model, Settings{Seed: seed, Workers: workers})
			until(t, s, 0.02)
			if !same(s) {
				t.Errorf("%d workers give another result", workers)
			}
		}
		if !same(grown(t, model, Settings{Seed: seed}, want.Size())) {
			t.Error("one batch gives another result")
		}
		if same(grown(t, model, Settings{Seed: seed + 1}, want.Size())) {
			t.Error("another seed gives the same result")
		}
	})
}

func TestProgressCountsEachReplicationOnce(t *testing.T) {
	var got [][2]int
	progress := func(done, planned int) { got = append(got, [2]int{done, planned}) }
	s := grown(t, autoregression(0.5), Settings{Workers: 3, Progress: progress}, 2)
	err := s.GrowTo(t.Context(), 5)
	if want := [][2]int{{1, 2}, {2, 2}, {3, 5}, {4, 5}, {5, 5}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
}

func TestCancellationStopsAtOnceAndSpoilsNothing(t *testing.T) {
	phases := map[string]func(Run, random.Streams) bool{
		"usual starts":    func(_ Run, s random.Streams) bool { return s.Replication == random.WarmupBlock+3 },
		"opposite starts": func(run Run, _ random.Streams) bool { return run.Opposite },
		"sample":          func(_ Run, s random.Streams) bool { return s.Replication == 3 },
	}
	intact := autoregression(0.5)
	want := grown(t, intact, Settings{}, 8).Estimate(first)
	for name, reached := range phases {
		ctx, cancel := context.WithCancel(t.Context())
		late := 0 // replications that began after the cancellation
		model := intact
		model.replicate = func(run Run, streams random.Streams) Totals {
			if ctx.Err() != nil {
				late++
			} else if reached(run, streams) {
				cancel()
			}
			return intact.replicate(run, streams)
		}
		s := New(model, Settings{Workers: 1})
		err := s.Until(ctx, func() (float64, error) { return 0, nil })
		if !errors.Is(err, context.Canceled) || late > 0 || s.Size() > 0 {
			t.Errorf("%s: got %v, with %d replications late and %d kept", name, err, late, s.Size())
		}
		if err := s.GrowTo(t.Context(), 8); err != nil || !reflect.DeepEqual(s.Estimate(first), want) {
			t.Errorf("%s: resuming gives another result, or %v", name, err)
		}
		cancel()
	}
}

func TestUntilReturnsErrors(t *testing.T) {
	failing := func() (float64, error) { return 2, errors.New("no verdict") }
	Refused(t, New(normal, Settings{}).Until(t.Context(), failing), "no verdict")
	tooLong := Settings{Horizon: 1e10, Replications: 10}
	Refused(t, New(normal, tooLong).Until(t.Context(), failing), "5 times the limit")
}

func TestRunLengthsAreWholeSteps(t *testing.T) {
	model := toy{profile: Profile{Step: 0.1, Warmup: 0.25, Horizon: 1}}
	s := New(model, Settings{Horizon: 3 * 0.1 * (1 + 1e-15)})
	Near(t, "a warm-up between steps", s.Warmup, 0.3, 1e-12)
	Near(t, "a horizon that misses a step by rounding", s.Horizon, 0.3, 1e-12)
	s.Lengthen(0.41, 7)
	Near(t, "the lengthened warm-up", s.Warmup, 0.5, 1e-12)
	Near(t, "the given horizon", s.Horizon, 0.3, 1e-12)
}
