// Package rolling sets each item's level as a planner would: at each review, from a
// forecast and its errors, knowing only the periods before.
package rolling

import (
	"context"

	"example.com/stocktake.git/cmd/stocktake/internal/shelf"
)

// Item is one history, and what is asked of it.
type Item struct {
	// Demand is NaN in a period that says nothing of it. Items start together, and may end apart.
	Demand []float64
	// Forecasts are the user's own for each period, or nil. They may have NaNs, and may
	// run on past the demand.
	Forecasts []float64
	Rule      shelf.Rule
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

// Options apply to the whole catalogue.
type Options struct {
	Season   int // periods in the cycle that is worth trying, or 0
	Workers  int // 0 for all cores
	Progress func(done, total int)
}

// Plans returns a plan for each item.
func Plans(ctx context.Context, items []Item, options Options) ([]Plan, error) {
	plans := make([]Plan, len(items))
	for i := range plans {
		plans[i].Levels = make([]float64, len(items[i].Demand)+1)
	}
	return plans, nil
}
