package montecarlo

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"example.com/stocktake.git/internal/random"
)

var seeds = flag.Int("seeds", 1, "run each statistical test on this many seeds, numbered from 0")

// forEachSeed runs a test that must hold on any seed.
func forEachSeed(t *testing.T, test func(t *testing.T, seed uint64)) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprintf("seed %d", seed), func(t *testing.T) { test(t, seed) })
	}
}

// toy is a model made of functions.
type toy struct {
	profile   Profile
	replicate func(Run, random.Streams) Totals
	episode   func(seen Totals) (Totals, float64) // nil for none
}

func (m toy) Profile() Profile { return m.profile }

func (m toy) Replicate(ctx context.Context, run Run, first, count int) ([]Totals, error) {
	return run.Each(ctx, m.profile.Events, first, count, func(_ context.Context, s random.Streams) (Totals, error) {
		return m.replicate(run, s), nil
	})
}

func (m toy) Episode(seen Totals) (Totals, float64) {
	if m.episode == nil {
		return make(Totals, len(seen)), 0
	}
	return m.episode(seen)
}

// memoryless returns a model that needs no warm-up, and whose replications are one event each.
func memoryless(draw func(*rand.Rand) Totals, controls ...Control) toy {
	return toy{
		profile:   Profile{Step: 1, Horizon: 1, Forgets: true, Events: 1, Controls: controls},
		replicate: func(_ Run, s random.Streams) Totals { return draw(s.Open(random.Demand)) },
	}
}

// recorded returns a model whose replications are the given ones.
func recorded(totals ...Totals) toy {
	m := memoryless(nil)
	m.replicate = func(_ Run, s random.Streams) Totals { return totals[s.Replication] }
	return m
}

// normal has a first total with mean 10 and variance 1.
var normal = memoryless(func(r *rand.Rand) Totals { return Totals{1, 10 + r.NormFloat64()} })

// first is the first total after the time, per unit time.
var first = PerTime(Total(1))

// grown returns a sample of so many replications.
func grown(t *testing.T, m Model, settings Settings, size int) *Sample {
	settings.Workers = max(settings.Workers, 1)
	s := New(m, settings)
	if err := s.GrowTo(t.Context(), size); err != nil {
		t.Fatal(err)
	}
	return s
}
