package validation

// An inequality that is nearly tight fails, if at all, in a sliver that random points miss. So it is pushed towards its
// least slack, from the points where that was least, by a compass search (Kolda, Lewis and Torczon, 2003): each input
// is moved both ways, a move that takes up slack is kept, and the step is halved when none does.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/parallel"
)

const (
	slackStarts = 4
	// The trials from each start, where a model is dear to solve and where it is cheap.
	leastSlackTrials, mostSlackTrials = 10, 150
	// The steps are shares of each range, on its own scale.
	firstSlackStep, lastSlackStep = 1.0 / 16, 1e-9
)

// relativeSlack is how far an inequality is from failing.
func (s *search) relativeSlack(t *trial) float64 {
	return float64(s.claim.side) * (t.claimed - t.truth) / max(math.Abs(t.claimed), math.Abs(t.truth))
}

// pushInequality returns a trial at which an inequality fails that has held at every point, or nil.
func (s *search) pushInequality(ctx context.Context) (*trial, error) {
	if s.sampled() {
		return nil, nil
	}
	// Where it holds with equality there is no slack to take up.
	starts := slices.DeleteFunc(slices.Clone(s.trials), func(t trial) bool { return !t.strict })
	slices.SortStableFunc(starts, func(a, b trial) int { return cmp.Compare(s.relativeSlack(&a), s.relativeSlack(&b)) })
	starts = firstN(starts, slackStarts)
	err := parallel.Each(ctx, s.base.options.Workers, len(starts), func(ctx context.Context, i int) (err error) {
		starts[i], err = s.takeUpSlack(ctx, starts[i])
		return err
	})
	if failed := slices.IndexFunc(starts, func(t trial) bool { return t.onClaim == Differs }); failed >= 0 && err == nil {
		return &starts[failed], nil
	}
	return nil, err
}

// takeUpSlack returns the first trial that fails, or else the one with the least slack.
func (s *search) takeUpSlack(ctx context.Context, best trial) (trial, error) {
	left := s.affordablePoints(leastSlackTrials, mostSlackTrials)
	for step := firstSlackStep; step > lastSlackStep && left > 0; {
		moved := false
		for _, at := range s.compassPoints(best.at, step) {
			left--
			t, err := s.tryAndReview(ctx, at)
			if err != nil || t.onClaim == Differs {
				return t, err
			}
			if t.onClaim == Agrees && s.relativeSlack(&t) < s.relativeSlack(&best) {
				best = t
				moved = true
				break
			}
		}
		if !moved {
			step /= 2
		}
	}
	return best, nil
}

// compassPoints moves each input in turn, both ways. A count moves by at least 1, until the steps are small.
func (s *search) compassPoints(from coordinates, step float64) (points []coordinates) {
	for input, r := range s.ranges {
		for _, direction := range []float64{1, -1} {
			x := alongRange(r, shareOf(r, from[input])+direction*step)
			if r.Whole && x == from[input] && step == firstSlackStep {
				x = numeric.Clamp(x+direction, r.Low, r.High)
			}
			if x != from[input] && r.Low < r.High {
				points = append(points, from.with(input, x))
			}
		}
	}
	return points
}
