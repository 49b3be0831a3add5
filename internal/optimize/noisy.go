package optimize

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/random"
)

// The refusals of [Noisy].
var (
	ErrInfeasible = errors.New("no policy that was tried meets the target")
	ErrTooLong    = errors.New("the search would take too long")
)

// Work, in events.
const (
	roughWork       = 3e4 // for a point of the first scan
	passWork        = 4e7 // for all the points of a fine pass
	replicationWork = 4e6 // a policy that needs more for one replication is out of reach
	searchWork      = 2e9

	// Valleys of the first scan that are looked at again.
	maxValleys = 3
)

// Problem is a cost that only simulation can measure.
type Problem struct {
	// Axes are searched one inside another, the first outermost.
	Axes []Axis
	// Model returns the system at a point, or nil if there is none. A run of it may
	// also end in ErrInfeasible.
	Model   func(at []float64) montecarlo.Model
	Cost    montecarlo.Metric
	Targets []Target
	// Effort multiplies the work of the fine passes; 0 for 1.
	Effort float64
}

// Target is a metric that must be at least so large.
type Target struct {
	Metric montecarlo.Metric
	Least  float64
}

// Paired returns a model that runs over the same stretch of time as others with this
// profile, and so meets the same random numbers, unless it is far busier.
func Paired(model montecarlo.Model, common montecarlo.Profile) montecarlo.Model {
	own := model.Profile()
	if own.Warmup <= 4*common.Warmup {
		own.Warmup, own.Step = common.Warmup, common.Step
	}
	own.Events = max(common.Events, own.Events/8)
	return paired{model, own}
}

type paired struct {
	montecarlo.Model
	profile montecarlo.Profile
}

func (p paired) Profile() montecarlo.Profile { return p.profile }

// Candidate is a policy, and its run on the numbers that confirmed the search.
type Candidate struct {
	At     []float64
	Sample *montecarlo.Sample
}

// Result is the best policy found, and what is known of how good it is.
type Result struct {
	Candidate
	// Rivals are as far as the true optimum may lie.
	Rivals []Candidate
	// Gap is the most that a rival may save, at 95% confidence.
	Gap float64
	// Bounded lists the axes along which the cost had not surely risen where the
	// search had to stop.
	Bounded []int
}

// pass is one set of common random numbers.
type pass struct {
	*sampler
	number, replications int
	work                 float64 // for each point
	// caution is the share of its interval by which the service must clear its
	// target. Below 0, a point gets the benefit of the doubt.
	caution float64
}

// sampler runs points, and keeps the first error.
type sampler struct {
	Problem
	ctx      context.Context
	settings montecarlo.Settings
	stretch  float64 // of a model's own guess at its warm-up
	spent    float64
	err      error
}

// Noisy searches on common random numbers, roughly and then finely, and confirms
// what it found on fresh ones. Of the settings it takes the seed, the workers and
// any run lengths.
func Noisy(ctx context.Context, problem Problem, settings montecarlo.Settings) (Result, error) {
	problem.Effort = cmp.Or(problem.Effort, 1)
	s := &sampler{Problem: problem, ctx: ctx, stretch: 1, settings: montecarlo.Settings{
		Seed: settings.Seed, Workers: settings.Workers, Warmup: settings.Warmup, Horizon: settings.Horizon,
	}}
	start, points := make([]float64, len(s.Axes)), 2.5
	for i, a := range s.Axes {
		if start[i] = a.Start; a.Apart {
			points *= 2
		} else {
			points *= 7
		}
	}
	points = min(points, max(2.5*7*7*7*7, 60*float64(len(s.Axes))))
	work := problem.Effort * passWork / points

	fine := 32 // replications
	if len(s.Axes) > 2 {
		fine = 16
	}
	rough := pass{s, 0, fine / 4, roughWork, 0}.search(stride{1, 1, 6}, stride{1, 1.0 / 8, 5})
	found := valleys(rough.line(start, 0), 0)
	if s.err != nil || found[0].score == impossible {
		return Result{}, cmp.Or(s.err, ErrTooLong)
	}
	s.settle(found[0].at)
	medium := pass{s, 1, fine / 2, max(roughWork, work/8), 0}.search(stride{0.5, 0.5, 2}, stride{0.25, 1.0 / 32, 1})
	found = found[:min(len(found), maxValleys)]
	for i := range found {
		found[i] = medium.best(found[i].at, 0)
	}
	slices.SortStableFunc(found, comparePoints)
	best := pass{s, 2, fine, work, 1}.search(stride{0.25, 0.25, 1}, s.finest()).best(found[0].at, 0)
	if s.err == nil && best.miss > 0 {
		s.err = ErrInfeasible
	}
	for number := 3; s.err == nil; number++ {
		result, better := pass{s, number, fine, work, -1}.confirm(best.at, found[1:])
		if better == nil || number == 3+maxCorrections {
			return result, s.err
		}
		best = pass{s, number, fine, work, 1}.search(stride{0.25, 0.25, 1}, s.finest()).best(better, 0)
	}
	return Result{}, s.err
}

// maxCorrections is how often fresh numbers may overturn the search's answer.
const maxCorrections = 3

// finest is finer under a constraint, where the cost is not flat at the optimum.
func (s *sampler) finest() stride {
	if s.Targets != nil {
		return stride{1.0 / 16, 1.0 / 256, 1}
	}
	return stride{1.0 / 16, 1.0 / 40, 1}
}

// settle learns from one point how much longer than their guess the warm-ups must be.
func (s *sampler) settle(at []float64) {
	settings := s.settings
	settings.Budget = montecarlo.DefaultBudget / 20
	sample := montecarlo.New(s.Model(at), settings)
	guess := sample.Warmup
	if s.err = sample.Settle(s.ctx); guess > 0 {
		s.stretch = max(1, sample.Warmup/guess/2)
	}
}

// run returns nil where there is no policy, or it is out of reach.
func (p pass) run(at []float64) *montecarlo.Sample {
	model := p.Model(at)
	if model == nil || p.err != nil {
		return nil
	}
	settings, profile := p.settings, model.Profile()
	settings.First = random.SearchBlock(p.number)
	warmup := p.stretch * profile.Warmup
	if settings.Horizon == 0 {
		settings.Horizon = max(warmup, p.work/float64(p.replications)/profile.Events)
	}
	sample := montecarlo.New(model, settings)
	sample.Lengthen(warmup, 0)
	sample.TakeAsSettled()
	if sample.Events() > replicationWork*p.Effort {
		return nil
	}
	count := p.replications
	if p.settings.Horizon > 0 {
		count = max(count, min(int(p.work/(profile.Events*sample.Horizon)), montecarlo.MaxReplications))
	}
	if p.spent += sample.Events() * float64(count); p.spent > searchWork*p.Effort {
		p.err = ErrTooLong
		return nil
	}
	if err := sample.GrowTo(p.ctx, count); err != nil {
		if !errors.Is(err, ErrInfeasible) {
			p.err = err
		}
		return nil
	}
	return sample
}

// miss is how far a sample's service falls short, with so much caution.
func (p pass) miss(sample *montecarlo.Sample, caution float64) (sum float64) {
	for _, target := range p.Targets {
		service := sample.Estimate(target.Metric)
		sum += max(0, target.Least-service.Value+caution*min(1, service.SureHalfWidth))
	}
	return sum
}

func (p pass) search(outer, inner stride) nested {
	return nested{p.Axes, outer, inner, func(at []float64) score {
		sample := p.run(at)
		if sample == nil {
			return impossible
		}
		return score{p.miss(sample, p.caution), sample.Estimate(p.Cost).Value}
	}}
}

// confirm holds a point against other valleys, and against ever farther points
// along each axis until one is surely worse. It returns one that is surely better,
// if there is any.
func (p pass) confirm(at []float64, others []point) (result Result, better []float64) {
	if result.Candidate = (Candidate{at, p.run(at)}); result.Sample == nil {
		p.err = cmp.Or(p.err, ErrTooLong)
		return result, nil
	}
	if p.miss(result.Sample, -1) > 0 {
		better = at
	}
	own, search := result.Sample.Estimate(p.Cost), p.search(stride{0.25, 0.25, 1}, p.finest())
	challenge := func(c Candidate) (refuted bool) {
		if p.miss(c.Sample, -1) > 0 {
			return true
		}
		extra := montecarlo.Difference(c.Sample.Estimate(p.Cost), own)
		result.Gap = max(result.Gap, extra.HalfWidth-extra.Value)
		if extra.Value < -extra.SureHalfWidth && p.miss(c.Sample, 1) == 0 {
			better = c.At
		}
		return extra.Value > extra.SureHalfWidth
	}
	for _, other := range others {
		if c := (Candidate{other.at, p.run(other.at)}); c.Sample != nil && !challenge(c) {
			result.Rivals = append(result.Rivals, c)
		}
	}
	for axis := range p.Axes {
		for _, direction := range []float64{1, -1} {
			rivals, bounded := p.ladder(search, at, axis, direction, challenge)
			if result.Rivals = append(result.Rivals, rivals...); bounded && !p.Axes[axis].Firm {
				result.Bounded = append(result.Bounded, axis)
			}
			if better != nil {
				break
			}
		}
	}
	return result, better
}

// ladder moves along an axis in doubling steps, with the later axes at their
// best, until a point is refuted or none is left.
func (p pass) ladder(search nested, at []float64, axis int, direction float64, refuted func(Candidate) bool) (rivals []Candidate, bounded bool) {
	a, next, steps := p.Axes[axis], axis+1, 0.25
	if a.Apart || next == len(p.Axes) {
		next, steps = len(p.Axes), search.inner.finest
	}
	for last := at; steps < 64; steps *= 2 {
		x := a.move(at[axis], direction*steps)
		if x == last[axis] && (x == a.Low || x == a.High) {
			break
		} else if x == last[axis] {
			continue
		}
		c, adjacent := Candidate{At: with(last, axis, x)}, a.Whole && math.Abs(x-last[axis]) == 1
		if next < len(p.Axes) {
			c.At = search.best(c.At, next).at
		}
		if c.Sample = p.run(c.At); c.Sample == nil {
			break
		}
		// The optimum may lie anywhere short of a refuted point.
		done := refuted(c)
		if !done || !adjacent {
			rivals = append(rivals, c)
		}
		if done {
			return rivals, false
		}
		last = c.At
	}
	return rivals, true
}

// Spread returns how far a metric may lie from its value at the true optimum.
func (r Result) Spread(m montecarlo.Metric) (spread float64) {
	own := r.Sample.Estimate(m).Value
	for _, rival := range r.Rivals {
		spread = max(spread, math.Abs(rival.Sample.Estimate(m).Value-own))
	}
	return spread
}
