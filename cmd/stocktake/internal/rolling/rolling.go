// Package rolling sets each item's level as a planner would: at each review, from a
// forecast and its errors, knowing only the periods before.
package rolling

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/sim/periodic"
)

// Item is one history, and what is asked of it.
type Item struct {
	// Demand is NaN in a period that says nothing of it. Items start together, and may end apart.
	Demand []float64
	// Forecasts are the user's own for each period, or nil. They may have NaNs, and may
	// run on past the demand.
	Forecasts []float64
	Rule      periodic.Rule
	// One target is above 0.
	TargetFill, TargetCycle float64
}

// Plan is what the planner would have done.
type Plan struct {
	// Levels has one for each period, and then that for the next.
	Levels []float64
	// These are of the next period: the demand expected over a review and a lead time, and
	// the method that expects it.
	Expected float64
	Method   string
	// Error is the root mean square of the forecasts' errors, one period ahead.
	Error float64
}

// Given is the Method of a plan that follows the user's own forecasts.
const Given = "given"

// Options apply to the whole catalogue.
type Options struct {
	Season   int // periods in the cycle that is worth trying, or 0
	Workers  int // 0 for all cores
	Progress func(done, total int)
}

// Plans returns a plan for each item. Progress counts periods.
func Plans(ctx context.Context, items []Item, options Options) ([]Plan, error) {
	planners, periods := make([]*planner, len(items)), 0
	for i, item := range items {
		if err := item.check(); err != nil {
			return nil, fmt.Errorf("item %d: %w", i+1, err)
		}
		planners[i], periods = newPlanner(item, i, options.Season), max(periods, len(item.Demand)+1)
	}
	// Within a round the items only read the pool, and after it they add to it in their order.
	// So none sees another's future, and the workers cannot change a sum.
	shared := newPool()
	for from := 0; from < periods; {
		to := min(from+roundLength(from), periods)
		err := parallel.Each(ctx, options.Workers, len(planners), func(_ context.Context, i int) error {
			planners[i].advance(from, to, shared)
			return nil
		})
		if err != nil {
			return nil, err
		}
		shared.learn(planners, to-from)
		if from = to; options.Progress != nil {
			options.Progress(to, periods)
		}
	}
	plans := make([]Plan, len(items))
	for i, p := range planners {
		plans[i] = p.plan
	}
	return plans, nil
}

// roundLength grows with the history, as one more period tells the pool less and less.
func roundLength(period int) int { return min(1+period/64, 8) }

func (i Item) check() error {
	unusable := func(x float64) bool { return x < 0 || math.IsInf(x, 0) }
	if target := i.TargetFill + i.TargetCycle; min(i.TargetFill, i.TargetCycle) != 0 || target <= 0 || target >= 1 {
		return errors.New("give one target, a fill rate or a cycle service, above 0 and below 1")
	}
	if err := i.Rule.Check(); err != nil {
		return err
	}
	if slices.ContainsFunc(i.Demand, unusable) || slices.ContainsFunc(i.Forecasts, unusable) {
		return errors.New("demand and forecasts must be finite, and 0 or more")
	}
	return nil
}
