package validation

// A trial takes a numerical search as it is, which is quick. A miss that has no witness is then only provisional, and
// is reviewed: the point is solved again with a second opinion, and with what the claims say is best. One miss that
// survives its review refutes the claim, so the others need none.

import (
	"cmp"
	"context"
	"slices"

	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/validation/internal/quantity"
)

const (
	// maxReviews bounds the work where the first search misses again and again. The rest are left undecided.
	maxReviews = 100
	// reviewBatch is fixed, so that the points reviewed do not depend on the number of workers.
	reviewBatch = 2
)

// isProvisional reports whether a verdict could change if the point were solved thoroughly.
func (e *evaluation) isProvisional(c *evaluatedClaim) bool {
	if !e.Heuristic || e.rigour() == thorough || c.caveat != "" {
		return false
	}
	switch c.challenge.Standing {
	case quantity.Better:
		return true
	case quantity.Worse:
		// With other decisions to find, the search under the claim may have missed.
		return !e.Searched && len(c.challenge.Witness) > 1
	case quantity.Tied, quantity.Undecided:
		return false
	}
	confirmed := e.Confirmed && !c.hasOtherScenario()
	return e.verdictOnClaim(c) == Differs && !confirmed && !e.objectiveIsWitness(c)
}

// tryAndReview is try for a point whose failure would be reported.
func (s *search) tryAndReview(ctx context.Context, at coordinates) (trial, error) {
	t, err := s.try(ctx, at)
	if err != nil || !t.provisional {
		return t, err
	}
	return s.tryWith(ctx, at, thorough)
}

// review tries the provisional trials again, the clearest first, until one of all the trials has surely failed.
func (s *search) review(ctx context.Context, trials []trial) error {
	var pending []*trial
	for i := range trials {
		if trials[i].provisional {
			pending = append(pending, &trials[i])
		}
	}
	slices.SortStableFunc(pending, func(a, b *trial) int { return cmp.Compare(b.clarity(), a.clarity()) })
	for batch := range slices.Chunk(firstN(pending, maxReviews), reviewBatch) {
		if s.clearestFailure(trials) != nil {
			return nil
		}
		err := parallel.Each(ctx, s.base.options.Workers, len(batch), func(ctx context.Context, i int) (err error) {
			*batch[i], err = s.tryWith(ctx, batch[i].at, thorough)
			return err
		})
		if err != nil {
			return err
		}
	}
	if s.clearestFailure(trials) == nil {
		for _, t := range pending[min(len(pending), maxReviews):] {
			t.onClaim = Inconclusive
		}
	}
	return nil
}
