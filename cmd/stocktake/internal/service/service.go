// Package service finds the order-up-to level that meets a service target on a
// sales history. docs/service.md has the method.
package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"example.com/stocktake.git/internal/history"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// Question is what is asked of every item. Times are in periods of the history.
type Question struct {
	Review float64
	// Buyer gives the lead time, the demand model, what becomes of unmet demand,
	// and the costs.
	Buyer scenarios.Buyer
	// Exactly one of these is set.
	Level, TargetFill, TargetCycle *float64
	// Holdout is how many of the last periods are kept for the backtest alone.
	Holdout int
	// Curves is for how many items the curve of service against stock is drawn.
	Curves  int
	Options validation.Options
}

// Check reports what is wrong with the question, in terms of the command's flags.
func (q Question) Check() error {
	given := slices.DeleteFunc([]*float64{q.Level, q.TargetFill, q.TargetCycle}, func(x *float64) bool { return x == nil })
	b, target := q.Buyer, cmp.Or(q.TargetFill, q.TargetCycle)
	switch {
	case len(given) != 1:
		return errors.New("give one of --target-fill, --target-cycle and --level")
	case target != nil && !(*target > 0 && *target <= maxTarget):
		return fmt.Errorf("a target of %g is not allowed; expected a share above 0 and at most %g, such as 0.98", *target, maxTarget)
	case q.Level != nil && !(*q.Level >= 0 && *q.Level <= 1e30):
		return errors.New("--level: expected a number from 0 to 1e30")
	case !(q.Review >= 0.01 && q.Review <= 10_000):
		return errors.New("--review: expected from 0.01 to 10000 periods")
	case !numeric.NonNegative(b.OrderCost, b.HoldingCost, b.ShortageCost, b.BackorderCost, b.UnitCost) ||
		max(b.OrderCost, b.HoldingCost, b.ShortageCost, b.BackorderCost, b.UnitCost) > 1e40:
		return errors.New("a cost must be a number from 0 to 1e40")
	case b.Block < 1:
		return errors.New("--block: expected 1 or more periods")
	case b.Block > 1 && b.DemandModel != "resample":
		return errors.New("--block needs --demand-model resample")
	case q.Holdout < 0:
		return errors.New("--holdout: expected 0 or more periods")
	}
	if lead, sd := b.System().LeadTime.Moments(); lead+sd > maxLeadReviews*q.Review {
		return fmt.Errorf("--lead-time: it may span at most %d reviews", maxLeadReviews)
	}
	return q.Options.Check()
}

const (
	maxTarget      = 0.9999
	maxLeadReviews = 10_000
)

// Answer runs the experiment for every item. An unusable item gets a row that
// says why; if all are unusable, that is an error.
func Answer(ctx context.Context, h *history.History, q Question) (*validation.Report, error) {
	if err := q.Check(); err != nil {
		return nil, err
	}
	report := validation.NewReport(q.Options)
	workers := cmp.Or(q.Options.Workers, runtime.GOMAXPROCS(0))
	if len(h.Items) >= 2*workers {
		q.Options.Workers = 1
	} else {
		workers = 1 // the replications take the cores
	}
	results := make([]*experiment, len(h.Items))
	var done atomic.Int64
	err := parallel.Each(ctx, workers, len(h.Items), func(ctx context.Context, i int) (err error) {
		results[i], err = study(ctx, q, h.Items[i], h.Season, i < q.Curves)
		if q.Options.Progress != nil {
			q.Options.Progress("items", int(done.Add(1)), len(h.Items))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(results, func(e *experiment) bool { return e.problem == "" }) {
		return nil, fmt.Errorf("no item is usable; %s: %s", results[0].name, results[0].problem)
	}
	for _, e := range results {
		report.Rows = append(report.Rows, e.rows...)
	}
	report.Notes = slices.Concat(h.Notes[:h.Opening], warnings(results), q.method(), h.Notes[h.Opening:])
	return report, nil
}

func study(ctx context.Context, q Question, item history.Item, season int, curve bool) (*experiment, error) {
	fitted, tested := item, item.Demand
	if kept := len(item.Demand) - q.Holdout; q.Holdout > 0 {
		fitted.Demand, tested = item.Demand[:max(0, kept)], item.Demand[max(0, kept):]
	}
	problem := item.Unusable()
	if problem == "" && fitted.Unusable() != "" {
		problem = "before the hold-out, " + fitted.Unusable()
	}
	if problem == "" && q.Buyer.Block > len(fitted.Demand) {
		problem = fmt.Sprintf("its %d periods are fewer than one block", len(fitted.Demand))
	}
	if problem != "" {
		return &experiment{name: item.Name, problem: problem, rows: []validation.Row{{Scenario: item.Name, Problem: problem}}}, nil
	}
	e := newExperiment(q, item.Name, fitted.Demand)
	e.doubts = doubtsAbout(fitted.Demand, season, q.Buyer)
	if err := e.run(ctx, tested, curve); err != nil {
		return nil, fmt.Errorf("%s: %w", item.Name, err)
	}
	e.system.Demand = nil // only the rows are kept
	return e, nil
}

func (q Question) method() []string {
	source := "Demand is drawn from a fitted " + q.Buyer.DemandModel + " distribution."
	if q.Buyer.DemandModel == "resample" {
		source = "Demand is resampled from the history, period by period."
		if q.Buyer.Block > 1 {
			source = fmt.Sprintf("Demand is resampled from the history, in blocks of %d periods.", q.Buyer.Block)
		}
	}
	backtest := "The backtest is in-sample: it replays the very history that the level was fitted to. --holdout N keeps the last N periods back for it."
	if q.Holdout > 0 {
		backtest = fmt.Sprintf("The backtest is out-of-sample: it replays the last %d periods, which nothing else has seen.", q.Holdout)
	}
	return []string{source + " Intervals cover the simulation's noise, not the chance that the future differs from the history.", backtest}
}
