package montecarlo

// The sequential stopping rule. An interval narrows as the square root of the sample's
// size, so one that is too wide by a factor f needs f² times the replications. The
// sample grows towards that in batches, and the caller looks again after each.
//
// The batches depend on the results alone, never on the workers or the clock. The
// intervals are not corrected for being looked at more than once.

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

	// minReplications are run whatever the budget: with fewer, Student's quantile leaves
	// an interval too wide to be of use.
	minReplications = 4
	// defaultFirstBatch is enough for a variance from which to plan the next batch.
	defaultFirstBatch = 32

	// growthMargin aims a little past the predicted size, which is too small half the time.
	growthMargin = 1.05
	// minGrowth keeps the looks few, and maxGrowth keeps a poor variance from spending the budget.
	minGrowth, maxGrowth = 1.25, 3
	// batchMultiple keeps the usual numbers of cores busy.
	batchMultiple = 8

	// A goal is hopeless if it needs over hopelessBudgets times the budget. That is not
	// predicted until one part in hopelessEvidence of the budget has been run.
	hopelessBudgets, hopelessEvidence = 3, 100
)

func (s *Sample) budget() float64 { return cmp.Or(s.settings.Budget, DefaultBudget) }

// affordable returns how many replications the budget allows.
func (s *Sample) affordable() int {
	return int(numeric.Clamp(s.budget()/s.Events(), minReplications, MaxReplications))
}

// Hopeless reports whether an interval would still be far too wide at the end of the
// budget, given the factor by which it is too wide at present. It waits for enough evidence.
func (s *Sample) Hopeless(excess float64) bool {
	size := float64(s.Size())
	most := float64(s.affordable())
	needed := size * excess * excess
	return size >= most/hopelessEvidence && needed > hopelessBudgets*most
}

// Until runs the number of replications that the settings give or, if they give none,
// adds batches for as long as excess returns more than 1 and the budget lasts. excess is
// called after each batch, and returns the factor by which the intervals are still too wide.
func (s *Sample) Until(ctx context.Context, excess func() (float64, error)) error {
	// The run lengths decide how many replications are affordable.
	if err := s.Settle(ctx); err != nil {
		return err
	}
	most := s.affordable()
	count := s.settings.Replications
	if count == 0 {
		count = min(cmp.Or(s.settings.FirstBatch, defaultFirstBatch), most)
	}
	for {
		if err := s.GrowTo(ctx, count); err != nil {
			return err
		}
		factor, err := excess()
		if err != nil {
			return err
		}
		if factor <= 1 || s.settings.Replications > 0 {
			return nil
		}
		s.Capped = s.Size() >= most
		if s.Capped {
			return nil
		}
		count = min(most, nextSize(s.Size(), factor))
	}
}

// nextSize returns the size at which to look again at intervals that are too wide by a factor.
func nextSize(size int, factor float64) int {
	growth := numeric.Clamp(growthMargin*factor*factor, minGrowth, maxGrowth)
	return batchMultiple * int(math.Ceil(float64(size)*growth/batchMultiple))
}
