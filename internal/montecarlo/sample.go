// Package montecarlo turns replications into estimates with confidence
// intervals, and decides how many to run. docs/statistics.md has the method.
package montecarlo

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim"
)

const (
	// MaxReplications bounds a sample's memory.
	MaxReplications = 200_000
	// DefaultBudget is the events after which an automatic run stops.
	DefaultBudget = 2e9

	firstBatch = 32
	// A replication of the default length takes no more events than this, if it
	// can still have minReviews.
	replicationEvents = 2e6
	minReviews        = 10
	maxNoisyReviews   = 1e7
)

// Settings say how to run a system. Zero values are chosen automatically.
type Settings struct {
	Seed         uint64
	Replications int
	Horizon      float64
	Warmup       *float64
	Workers      int
	Budget       float64 // events
	FirstBatch   int     // replications before the first look
	First        int     // number of the first replication
	// Progress is told how many of the replications planned so far are done.
	Progress func(done, planned int)
}

// Sample is the replications of one system so far.
type Sample struct {
	System          sim.System
	Horizon, Warmup float64
	Tallies         []sim.Tally
	// Capped reports that Until stopped at the budget.
	Capped bool

	settings Settings
}

// New checks a system and chooses its run lengths. Both are whole numbers of
// reviews, so that no part of a cycle is measured more often than another.
func New(system sim.System, settings Settings) (*Sample, error) {
	if err := system.Check(); err != nil {
		return nil, err
	}
	// Over this time, demand's mean catches up with its spread.
	mean, sd := system.Demand.Moments()
	noisy := sd * sd / (mean * mean)
	if noisy > maxNoisyReviews*system.Review {
		return nil, fmt.Errorf("the review interval is too short for this demand: its noise outweighs its mean for %.3g reviews, and the limit is %.3g",
			noisy/system.Review, maxNoisyReviews)
	}
	s := &Sample{System: system, Warmup: system.Warmup(), Horizon: settings.Horizon, settings: settings}
	if s.Horizon == 0 {
		wanted := max(1000*system.Review, 20*s.Warmup, 100*noisy)
		s.Horizon = max(min(wanted, replicationEvents/system.Events(1)), minReviews*system.Review, s.Warmup)
	}
	if settings.Warmup != nil {
		s.Warmup = system.WholeReviews(*settings.Warmup)
	}
	s.Horizon = max(system.Review, system.WholeReviews(s.Horizon))
	return s, nil
}

// ShortWarmup reports whether the start may still show in what was measured.
func (s *Sample) ShortWarmup() bool { return s.Warmup < s.System.Warmup() }

// GrowTo runs replications until there are count.
func (s *Sample) GrowTo(ctx context.Context, count int) error {
	have := len(s.Tallies)
	if count <= have {
		return nil
	}
	run := sim.Run{Seed: s.settings.Seed, Warmup: s.Warmup, Horizon: s.Horizon, Workers: s.settings.Workers}
	if progress := s.settings.Progress; progress != nil {
		run.Done = func(done int) { progress(have+done, count) }
	}
	tallies, err := s.System.Replicate(ctx, run, s.settings.First+have, count-have)
	if err == nil {
		s.Tallies = append(s.Tallies, tallies...)
	}
	return err
}

// Until runs the given number of replications or, if none is given, adds
// batches for as long as excess is above 1. excess is the factor by which the
// intervals are still too wide. The batches depend on the results alone, never
// on the workers or the clock.
func (s *Sample) Until(ctx context.Context, excess func() (float64, error)) error {
	affordable := cmp.Or(s.settings.Budget, DefaultBudget) / s.System.Events(s.Warmup+s.Horizon)
	most := int(numeric.Clamp(affordable, 4, MaxReplications))
	for count := cmp.Or(s.settings.Replications, min(cmp.Or(s.settings.FirstBatch, firstBatch), most)); ; {
		if err := s.GrowTo(ctx, count); err != nil {
			return err
		}
		factor, err := excess()
		if err != nil || factor <= 1 || s.settings.Replications > 0 {
			return err
		}
		if s.Capped = len(s.Tallies) >= most; s.Capped {
			return nil
		}
		growth := 4.0
		if factor < 2 {
			growth = max(1.3, 1.05*factor*factor)
		}
		// Multiples of 8 keep the usual numbers of cores busy.
		count = min(most, 8*int(math.Ceil(float64(len(s.Tallies))*growth/8)))
	}
}
