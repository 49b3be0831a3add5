package montecarlo

import (
	"cmp"
	"context"
	"math"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// MaxReplications bounds a sample's memory.
	MaxReplications = 200_000
	// DefaultBudget is the events after which an automatic run stops.
	DefaultBudget = 2e9

	firstBatch = 32
)

// Settings say how to run a model. Zero values are chosen automatically.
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

// Sample is the replications of one model so far.
type Sample struct {
	Horizon, Warmup float64
	// Capped reports that Until stopped at the budget.
	Capped bool

	model    Model
	profile  Profile
	settings Settings
	longRun  bool
	starts   *starts // nil until the start has been looked into
	totals   []Totals
	summary  *summary // of totals; nil when they have changed
}

// New returns a sample with nothing run yet.
func New(model Model, settings Settings) *Sample {
	p := model.Profile()
	s := &Sample{model: model, profile: p, settings: settings}
	s.longRun = !p.Forgets && (settings.Warmup == nil || settings.Horizon == 0)
	s.Warmup, s.Horizon = s.wholeSteps(*cmp.Or(settings.Warmup, &p.Warmup)), s.wholeSteps(cmp.Or(settings.Horizon, p.Horizon))
	return s
}

// wholeSteps rounds up, so that no part of a step is measured more than another.
func (s *Sample) wholeSteps(time float64) float64 {
	return math.Ceil(numeric.SnapToWhole(time/s.profile.Step)) * s.profile.Step
}

// Lengthen gives a sample that has not yet grown at least these run lengths,
// where its own were not given.
func (s *Sample) Lengthen(warmup, horizon float64) {
	if s.settings.Warmup == nil {
		s.Warmup = max(s.Warmup, s.wholeSteps(warmup))
	}
	if s.settings.Horizon == 0 {
		s.Horizon = max(s.Horizon, s.wholeSteps(horizon))
	}
}

// Like returns an empty sample of a model that differs little from s's. It takes
// over s's random numbers and run lengths, and does not look into its own start.
func (s *Sample) Like(model Model) *Sample {
	like := New(model, s.settings)
	like.Lengthen(s.Warmup, s.Horizon)
	like.TakeAsSettled()
	return like
}

// Size is the number of replications so far.
func (s *Sample) Size() int { return len(s.totals) }

// Events is about how much work one replication is.
func (s *Sample) Events() float64 { return s.events(s.Warmup, s.Horizon) }

func (s *Sample) events(warmup, horizon float64) float64 {
	if s.longRun {
		warmup *= 1.5
	}
	return s.profile.Events * (warmup + horizon)
}

func (s *Sample) budget() float64 { return cmp.Or(s.settings.Budget, DefaultBudget) }

func (s *Sample) run(horizon float64) Run {
	return Run{Seed: s.settings.Seed, Warmup: s.Warmup, Horizon: horizon, LongRun: s.longRun, Workers: s.settings.Workers}
}

// GrowTo runs replications until there are count.
func (s *Sample) GrowTo(ctx context.Context, count int) error {
	have := s.Size()
	if err := s.Settle(ctx); err != nil || count <= have {
		return err
	}
	run := s.run(s.Horizon)
	if progress := s.settings.Progress; progress != nil {
		run.Done = func(done int) { progress(have+done, count) }
	}
	totals, err := s.model.Replicate(ctx, run, s.settings.First+have, count-have)
	if err == nil {
		s.totals, s.summary = append(s.totals, totals...), nil
	}
	return err
}

func (s *Sample) affordable() int {
	return int(numeric.Clamp(s.budget()/s.Events(), 4, MaxReplications))
}

// Hopeless reports whether an interval would still be far too wide at the end of
// the budget, given the factor by which it is now. It waits for enough evidence.
func (s *Sample) Hopeless(excess float64) bool {
	size, most := float64(s.Size()), float64(s.affordable())
	return size >= most/100 && size*excess*excess > 3*most
}

// Until runs the given number of replications or, if none is given, adds
// batches for as long as excess is above 1. excess is the factor by which the
// intervals are still too wide. The batches depend on the results alone, never
// on the workers or the clock.
func (s *Sample) Until(ctx context.Context, excess func() (float64, error)) error {
	if err := s.Settle(ctx); err != nil {
		return err
	}
	most := s.affordable()
	for count := cmp.Or(s.settings.Replications, min(cmp.Or(s.settings.FirstBatch, firstBatch), most)); ; {
		if err := s.GrowTo(ctx, count); err != nil {
			return err
		}
		factor, err := excess()
		if err != nil || factor <= 1 || s.settings.Replications > 0 {
			return err
		}
		if s.Capped = s.Size() >= most; s.Capped {
			return nil
		}
		// Multiples of 8 keep the usual numbers of cores busy.
		growth := numeric.Clamp(1.05*factor*factor, 1.25, 3)
		count = min(most, 8*int(math.Ceil(float64(s.Size())*growth/8)))
	}
}
