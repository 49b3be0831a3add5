package montecarlo

import (
	"cmp"
	"context"
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// Settings say how to run a model. Zero values are chosen automatically.
type Settings struct {
	Seed uint64
	// Replications fixes how many [Sample.Until] runs.
	Replications int
	// Horizon fixes the measured time of each.
	Horizon float64
	// Warmup fixes the time that each discards. It is a pointer because 0 is a valid choice.
	Warmup *float64
	// Workers is how many replications may run at once. It changes no result.
	Workers int
	// Budget is the events after which an automatic run stops, or 0 for [DefaultBudget].
	Budget float64
	// FirstBatch is how many replications run before the stopping rule is first asked.
	FirstBatch int
	// First is the number of the first replication. Samples with the same Seed and First
	// meet the same random numbers.
	First int
	// Progress is told how many of the replications planned so far are done.
	Progress func(done, planned int)
}

// Sample is the replications of one model so far. It only grows, and is the same in
// whatever batches it grew. It is not safe for concurrent use.
type Sample struct {
	// Horizon and Warmup are the run lengths, in whole steps. Settle and Lengthen may
	// raise those that the settings leave open.
	Horizon, Warmup float64
	// Capped reports that Until stopped at the budget.
	Capped bool

	model    Model
	profile  Profile
	settings Settings
	longRun  bool         // as in Run
	pairs    *coupledRuns // nil until the warm-up has been settled
	totals   []Totals
	summary  *summary // of totals; nil when they have changed
}

// New returns a sample with nothing run yet.
func New(model Model, settings Settings) *Sample {
	s := &Sample{model: model, profile: model.Profile(), settings: settings}
	fixedStretch := settings.Warmup != nil && settings.Horizon != 0
	s.longRun = !s.profile.Forgets && !fixedStretch
	warmup := s.profile.Warmup
	if settings.Warmup != nil {
		warmup = *settings.Warmup
	}
	s.Warmup = s.wholeSteps(warmup)
	s.Horizon = s.wholeSteps(cmp.Or(settings.Horizon, s.profile.Horizon))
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

// Like returns an empty sample of a model that differs little from s's. It takes over
// s's random numbers and run lengths, which suits [Difference], and tests no warm-up.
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
		warmup *= meanWarmupStretch
	}
	return s.profile.Events * (warmup + horizon)
}

func (s *Sample) run(horizon float64) Run {
	return Run{
		Seed:    s.settings.Seed,
		Warmup:  s.Warmup,
		Horizon: horizon,
		LongRun: s.longRun,
		Workers: s.settings.Workers,
	}
}

// GrowTo settles the warm-up, and then runs replications until there are count,
// whatever the budget. A batch that fails adds none.
func (s *Sample) GrowTo(ctx context.Context, count int) error {
	if err := s.Settle(ctx); err != nil {
		return err
	}
	have := s.Size()
	if count <= have {
		return nil
	}
	run := s.run(s.Horizon)
	progress := s.settings.Progress
	if progress != nil {
		run.Done = func(done int) { progress(have+done, count) }
	}
	totals, err := s.model.Replicate(ctx, run, s.settings.First+have, count-have)
	if err != nil {
		return err
	}
	s.totals = append(s.totals, totals...)
	s.summary = nil
	return nil
}
