package montecarlo

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/random"
)

const (
	startPairs = 32
	// The share of the budget that one round of pairs may take.
	startShare = 0.03
	// In standard errors: a gap that is worth a longer warm-up, and one that is
	// beyond doubt.
	suspectGap, certainGap = 2.5, 3.5
	// The horizon is at least this many warm-ups, so that little work is thrown away.
	horizonPerWarmup = 5
)

// starts is pairs of replications that met the same random numbers from
// opposite starts. It is empty where the start is known not to matter.
type starts struct{ usual, opposite []Totals }

// TakeAsSettled spares a sample the look into its start. That suits a rough
// search, whose result a settled sample then confirms.
func (s *Sample) TakeAsSettled() { s.starts = &starts{} }

// Settle finds the warm-up, unless that has been done. It doubles it until
// opposite starts give the same totals, and then once more. A warm-up that was
// given is only tested.
func (s *Sample) Settle(ctx context.Context) error {
	if s.starts != nil {
		return nil
	}
	if s.profile.Forgets && s.Warmup >= s.profile.Warmup {
		s.TakeAsSettled()
		return nil
	}
	for {
		pairs, err := s.runPairs(ctx)
		if err != nil {
			return err
		}
		if s.settings.Warmup != nil {
			s.starts = pairs
			return nil
		}
		if !pairs.differ(s.profile.Typical, suspect) {
			s.TakeAsSettled()
		} else if 2*startPairs*s.events(2*s.Warmup, 2*s.Warmup) > startShare*s.budget() {
			s.starts = pairs
			break
		}
		if s.Warmup *= 2; s.starts != nil {
			break
		}
	}
	s.Lengthen(0, horizonPerWarmup*s.Warmup)
	return nil
}

func (s *Sample) runPairs(ctx context.Context) (pairs *starts, err error) {
	// A short stretch shows the start undiluted.
	run := s.run(max(s.Warmup, s.profile.Warmup))
	if s.settings.Warmup != nil {
		run.Horizon = min(run.Horizon, s.Horizon)
	}
	count := int(min(startPairs, max(4, startShare*s.budget()/(2*s.events(run.Warmup, run.Horizon)))))
	pairs = &starts{}
	if pairs.usual, err = s.model.Replicate(ctx, run, random.WarmupBlock, count); err != nil {
		return nil, err
	}
	run.Opposite = true
	pairs.opposite, err = s.model.Replicate(ctx, run, random.WarmupBlock, count)
	return pairs, err
}

// differ reports whether any total's gap passes a test.
func (p *starts) differ(typical Totals, test func(gap, standardError float64) bool) bool {
	for total := 1; total < len(typical); total++ {
		if test(p.gap(PerTime(Total(total)), typical)) {
			return true
		}
	}
	return false
}

func suspect(gap, standardError float64) bool { return gap > suspectGap*standardError }

// gap returns how far the starts move a metric, and the standard error of that.
// Both are 0 where every pair has met.
func (p *starts) gap(m Metric, typical Totals) (gap, standardError float64) {
	usual, opposite := ratioOf(p.usual, m), ratioOf(p.opposite, m)
	if (usual.per == 0) != (opposite.per == 0) {
		return 1, 0
	}
	size := slices.Clone(m.Amount)
	for i := range size {
		size[i].Weight = math.Abs(size[i].Weight)
	}
	rounding, n := 1e-9*size.In(typical)/m.Per.In(typical), float64(len(p.usual))
	gap, standardError = math.Abs(usual.value-opposite.value), floats.Distance(usual.residuals, opposite.residuals, 2)/math.Sqrt(n*(n-1))
	if gap+standardError <= rounding {
		return 0, 0
	}
	return gap, standardError
}

// startGap returns how far the start still moves a metric, and whether it does.
func (s *Sample) startGap(m Metric) (gap float64, unsettled bool) {
	if len(s.starts.usual) == 0 {
		return 0, false
	}
	gap, standardError := s.starts.gap(m, s.profile.Typical)
	if s.longRun {
		return gap, gap > certainGap*standardError
	}
	// In a fixed stretch of time a rhythm can hide behind noise, and a rare event
	// behind its absence. Only pairs that have met in everything show anything.
	return gap, s.starts.differ(s.profile.Typical, func(gap, standardError float64) bool { return gap+standardError > 0 })
}
