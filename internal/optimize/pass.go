package optimize

// How [Noisy] runs one point. All points of a pass use the same replication numbers, and so
// the same random numbers. Each gets the same work, which sets its horizon or, if that is
// given, its replications. The warm-up is tested at one point only, and scaled for the others.
//
// The first error is kept, and every point after it is unusable, which ends each loop quickly.

import (
	"cmp"
	"context"
	"errors"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/random"
)

// Limits of work, in events. [Problem.Effort] multiplies the first two.
const (
	// maxReplicationWork is for one replication. A point that needs more is skipped, since
	// it would take more than the work of a whole fine pass.
	maxReplicationWork = 4e6
	// maxSearchWork is for the whole search, which gets as much as one automatic run.
	maxSearchWork = montecarlo.DefaultBudget
	// warmupBudget is for the test of the warm-up, and keeps it a small part of the search.
	warmupBudget = montecarlo.DefaultBudget / 20
)

const (
	// maxPairedWarmup is the longest warm-up, in common ones, that the common one may replace.
	maxPairedWarmup = 4
	// maxPairedEvents is the most times the common work that a point may take. A busier one is
	// given a shorter horizon.
	maxPairedEvents = 8
)

// Paired returns the model with the run lengths of a common profile. The points of a search
// then run over the same stretch of time, and so meet the same random numbers, even where the
// decisions change a model's own profile. A model that is far slower to warm up keeps its own
// warm-up, and one that is far busier gets a shorter run.
func Paired(model montecarlo.Model, common montecarlo.Profile) montecarlo.Model {
	profile := model.Profile()
	if profile.Warmup <= maxPairedWarmup*common.Warmup {
		profile.Warmup = common.Warmup
		profile.Step = common.Step
	}
	profile.Events = max(common.Events, profile.Events/maxPairedEvents)
	return paired{Model: model, profile: profile}
}

type paired struct {
	montecarlo.Model
	profile montecarlo.Profile
}

func (p paired) Profile() montecarlo.Profile { return p.profile }

// simulator is what the passes of one search share.
type simulator struct {
	Problem
	ctx          context.Context
	settings     montecarlo.Settings
	warmupFactor float64 // multiplies a model's own guess at its warm-up
	// givenWork is the events of a replication at the first point, where the settings give its length.
	// It sets the replications of every point, which must be as many if they are to be paired.
	givenWork float64
	spent     float64 // events
	err       error
}

func newSimulator(ctx context.Context, problem Problem, settings montecarlo.Settings) *simulator {
	problem.Effort = cmp.Or(problem.Effort, 1)
	return &simulator{
		Problem: problem,
		ctx:     ctx,
		settings: montecarlo.Settings{
			Seed:    settings.Seed,
			Workers: settings.Workers,
			Warmup:  settings.Warmup,
			Horizon: settings.Horizon,
		},
		warmupFactor: 1,
	}
}

// calibrateWarmup learns from one point how much longer than their guess the warm-ups must be.
func (s *simulator) calibrateWarmup(at []float64) {
	settings := s.settings
	settings.Budget = warmupBudget
	model := s.Model(at)
	if model == nil { // it had one before, so the search has been cancelled
		s.err = cmp.Or(s.ctx.Err(), ErrTooLong)
		return
	}
	sample := montecarlo.New(model, settings)
	guess := sample.Warmup
	s.err = sample.Settle(s.ctx)
	if guess > 0 {
		// Settle ends with a doubling for safety, which a search does without.
		s.warmupFactor = max(1, sample.Warmup/guess/2)
	}
}

// outlook says which end of its 99.99% interval a target's metric is taken at. It is the
// number of half-widths that are subtracted from the estimate.
type outlook float64

const (
	optimistic  outlook = -1 // a violation is sure
	asEstimated outlook = 0
	pessimistic outlook = 1 // no violation is sure
)

// violation returns how far a sample falls short of the targets, in all.
func (s *simulator) violation(sample *montecarlo.Sample, view outlook) (sum float64) {
	for _, target := range s.Targets {
		e := sample.Estimate(target.Metric)
		halfWidth := min(1, e.SureHalfWidth) // it may be infinite, but no share is off by more than 1
		sum += max(0, target.Least-e.Value+float64(view)*halfWidth)
	}
	return sum
}

// pass is one set of common random numbers.
type pass struct {
	*simulator
	number       int
	replications int     // for each point
	pointWork    float64 // events for each point
}

// search returns a direct search on the numbers of the pass.
func (p pass) search(rules stepRules, view outlook) directSearch {
	return directSearch{axes: p.Axes, rules: rules, score: func(at []float64) score {
		sample := p.run(at)
		if sample == nil {
			return unusable
		}
		return score{violation: p.violation(sample, view), cost: sample.Estimate(p.Cost).Value}
	}}
}

// run simulates a point. It returns nil if the point has no model, is infeasible or is too
// much work, and once the search has failed.
func (p pass) run(at []float64) *montecarlo.Sample {
	p.err = cmp.Or(p.err, p.ctx.Err())
	if p.err != nil {
		return nil
	}
	model := p.Model(at)
	if model == nil {
		return nil
	}
	profile := model.Profile()
	warmup := p.warmupFactor * profile.Warmup
	settings := p.settings
	settings.First = random.SearchBlock(p.number)
	if settings.Horizon == 0 {
		settings.Horizon = max(warmup, p.pointWork/float64(p.replications)/profile.Events)
	}
	sample := montecarlo.New(model, settings)
	sample.Lengthen(warmup, 0)
	sample.TakeAsSettled()
	if sample.Events() > maxReplicationWork*p.Effort {
		return nil
	}

	count := p.replications
	if p.settings.Horizon > 0 {
		p.givenWork = cmp.Or(p.givenWork, profile.Events*sample.Horizon)
		affordable := int(p.pointWork / p.givenWork)
		count = max(count, min(affordable, montecarlo.MaxReplications))
	}
	if !p.grow(sample, count) {
		return nil
	}
	return sample
}

// grow runs a sample on to so many replications. It fails if the point proves infeasible, or the
// search fails.
func (s *simulator) grow(sample *montecarlo.Sample, count int) bool {
	s.spent += sample.Events() * float64(count-sample.Size())
	if s.spent > maxSearchWork*s.Effort {
		s.err = ErrTooLong
		return false
	}
	err := sample.GrowTo(s.ctx, count)
	if err != nil && !errors.Is(err, ErrInfeasible) {
		s.err = err
	}
	return err == nil
}
