package montecarlo

// The warm-up is found by coupling. Bias from the initial state is the same in every
// replication, so their spread never shows it. Two runs that meet the same random
// numbers from opposite initial states do: they differ only by what they remember.
// The warm-up doubles until a paired t-test finds no total that differs, and then once
// more, for the bias that was just too small to detect.
//
// The pairs have a block of replication numbers to themselves, so the sample is
// independent of the choice. Pairs that still differ at the end are kept, and each
// estimate asks them how far its own metric is biased.

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/random"
)

const (
	// maxPairs is the pairs in one round, if the budget allows: enough for the thresholds
	// below to be read as normal quantiles.
	maxPairs = 32
	// roundBudgetShare is the share of the budget that one round may take. The rounds
	// double in length, so all of them together take at most about twice that.
	roundBudgetShare = 0.03
	// suspectedBias, in standard errors, is worth a longer warm-up. It is low because a
	// false alarm costs only time.
	suspectedBias = 2.5
	// certainBias, in standard errors, marks an estimate as unsettled. It is higher because
	// a false alarm costs a verdict.
	certainBias = 3.5
	// horizonPerWarmup is the least horizon, in warm-ups, so that little work is thrown away.
	horizonPerWarmup = 5
	// relativeRounding, of a metric's typical size, is what rounding may leave between two
	// runs that have reached the same state by different sums.
	relativeRounding = 1e-9
)

// coupledRuns are pairs of replications that met the same random numbers from opposite
// initial states. There are none where the initial state is known not to matter.
type coupledRuns struct{ usual, opposite []Totals }

// bias is how far the initial state moves a metric, in either direction.
type bias struct{ size, standardError float64 }

func (b bias) suspected() bool { return b.size > suspectedBias*b.standardError }
func (b bias) certain() bool   { return b.size > certainBias*b.standardError }

// possible reports whether any pair differs at all.
func (b bias) possible() bool { return b.size+b.standardError > 0 }

// TakeAsSettled spares a sample the test of its warm-up. That suits a rough
// search, whose result a settled sample then confirms.
func (s *Sample) TakeAsSettled() { s.pairs = &coupledRuns{} }

// Settle finds the warm-up, unless that has been done, and lengthens the horizon to
// suit it. A warm-up that the settings give is only tested. One that proves too short is
// no error: each estimate that it affects is [Estimate.Unsettled].
func (s *Sample) Settle(ctx context.Context) error {
	switch {
	case s.pairs != nil:
		return nil
	case s.profile.Forgets && s.Warmup >= s.profile.Warmup:
		s.TakeAsSettled()
		return nil
	case s.settings.Warmup != nil:
		var err error
		s.pairs, err = s.runPairs(ctx)
		return err
	}
	s.coverExtremes()
	runs, length, err := s.findWarmup(ctx)
	if err != nil {
		return err
	}
	s.Lengthen(0, horizonPerWarmup*s.Warmup)
	s.lengthenForSkew(runs, length)
	return nil
}

// findWarmup doubles the warm-up until the pairs agree, or another round is too much work. It
// returns the last round's runs from the usual start, and the time that each measured.
func (s *Sample) findWarmup(ctx context.Context) (runs []Totals, length float64, err error) {
	for {
		pairs, err := s.runPairs(ctx)
		if err != nil {
			return nil, 0, err
		}
		length = s.pairHorizon()
		doubled := 2 * s.Warmup
		if !pairs.anyTotal(s.profile.Typical, bias.suspected) {
			s.Warmup = doubled
			s.TakeAsSettled()
			return pairs.usual, length, nil
		}
		if !s.affordsRound(doubled) {
			s.pairs = pairs
			return pairs.usual, length, nil
		}
		s.Warmup = doubled
	}
}

func (s *Sample) affordsRound(warmup float64) bool {
	return 2*maxPairs*s.events(warmup, warmup) <= roundBudgetShare*s.budget()
}

// pairHorizon is short, and so shows the bias undiluted.
func (s *Sample) pairHorizon() float64 { return max(s.Warmup, s.profile.Warmup) }

// runPairs runs one round of pairs, with the sample's present warm-up.
func (s *Sample) runPairs(ctx context.Context) (*coupledRuns, error) {
	run := s.run(s.pairHorizon())
	if s.settings.Warmup != nil {
		run.Horizon = min(run.Horizon, s.Horizon)
	}
	affordable := roundBudgetShare * s.budget() / (2 * s.events(run.Warmup, run.Horizon))
	count := int(min(maxPairs, max(minReplications, affordable)))
	usual, err := s.model.Replicate(ctx, run, random.WarmupBlock, count)
	if err != nil {
		return nil, err
	}
	run.Opposite = true
	opposite, err := s.model.Replicate(ctx, run, random.WarmupBlock, count)
	if err != nil {
		return nil, err
	}
	return &coupledRuns{usual: usual, opposite: opposite}, nil
}

// anyTotal reports whether the bias in any total, per unit time, passes a test.
func (c *coupledRuns) anyTotal(typical Totals, test func(bias) bool) bool {
	for total := 1; total < len(typical); total++ { // total 0 is the time itself
		if test(c.biasOf(PerTime(Total(total)), typical)) {
			return true
		}
	}
	return false
}

// biasOf returns the paired difference in a metric. It is zero where every pair has met.
func (c *coupledRuns) biasOf(m Metric, typical Totals) bias {
	usual := ratioOf(c.usual, m)
	opposite := ratioOf(c.opposite, m)
	if usual.defined() != opposite.defined() {
		return bias{size: 1} // the whole range of a share
	}
	n := float64(len(c.usual))
	b := bias{
		size:          math.Abs(usual.value - opposite.value),
		standardError: floats.Distance(usual.residuals, opposite.residuals, 2) / math.Sqrt(n*(n-1)),
	}
	rounding := relativeRounding * m.Amount.magnitudeIn(typical) / m.Per.In(typical)
	if b.size+b.standardError <= rounding {
		return bias{}
	}
	return b
}

// initialBias returns how far the initial state still moves a metric, and whether it does.
func (s *Sample) initialBias(m Metric) (size float64, unsettled bool) {
	if len(s.pairs.usual) == 0 {
		return 0, false
	}
	b := s.pairs.biasOf(m, s.profile.Typical)
	if s.longRun {
		return b.size, b.certain()
	}
	// In a fixed stretch of time a periodicity can hide behind noise, and a rare event
	// behind its absence. Only pairs that have met in every total rule those out.
	return b.size, s.pairs.anyTotal(s.profile.Typical, bias.possible)
}
