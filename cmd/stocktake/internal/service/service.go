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

	"example.com/stocktake.git/cmd/stocktake/internal/rolling"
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
	// At most one of these is set.
	Level, TargetFill, TargetCycle *float64
	// Holdout is how many of the last periods are kept for the backtest alone.
	Holdout int
	// Curves is for how many items the curve of service against stock is drawn.
	// Timelines is the same for the backtest over time.
	Curves, Timelines int
	// An order is raised to MinOrder, and then to whole packs.
	MinOrder, Pack float64
	// Rolling sets each level from a forecast.
	Rolling bool
	// Items overrides the rest for the items that it lists. It may be nil.
	Items   *ItemTable
	Options validation.Options
}

// Check reports what is wrong with the question, in terms of the command's flags.
func (q Question) Check() error {
	given := slices.DeleteFunc([]*float64{q.Level, q.TargetFill, q.TargetCycle}, func(x *float64) bool { return x == nil })
	switch {
	case len(given) > 1:
		return errNoTarget
	case q.Rolling && q.Level != nil:
		return errors.New("--rolling finds the levels; give a target in place of --level")
	case q.Rolling && (q.Curves > 0 || q.Buyer.DemandModel != "resample" || q.Buyer.Block > 1):
		return errors.New("--rolling draws no demand, so it takes none of --curve, --demand-model and --block")
	}
	return cmp.Or(q.checkTerms(), q.Options.Check())
}

var errNoTarget = errors.New("give one of --target-fill, --target-cycle and --level")

func (q Question) checkTerms() error {
	b, target := q.Buyer, cmp.Or(q.TargetFill, q.TargetCycle)
	switch {
	case !numeric.NonNegative(q.MinOrder, q.Pack) || max(q.MinOrder, q.Pack) > 1e15:
		return errors.New("a minimum order or a pack size must be a number from 0 to 1e15")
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
	return nil
}

const (
	maxTarget      = 0.9999
	maxLeadReviews = 10_000
)

// Result is the answer for every item, and for all together.
type Result struct {
	*validation.Report
	// Opening counts the first notes, which must not be missed.
	Opening   int
	Catalogue Catalogue
	Timelines []Timeline
	// Uniform reports that no item has terms of its own.
	Uniform bool
}

// Answer runs the experiment for every item. An unusable item gets a row that
// says why; if all are unusable, that is an error.
func Answer(ctx context.Context, h *history.History, q Question) (*Result, error) {
	if err := q.Check(); err != nil {
		return nil, err
	}
	questions, termNotes, err := q.questions(h)
	if err != nil {
		return nil, err
	} else if !slices.ContainsFunc(questions, Question.hasGoal) {
		return nil, errNoTarget
	}
	plans := make([]*rolling.Plan, len(h.Items))
	if q.Rolling {
		if plans, err = rollingPlans(ctx, h, questions); err != nil {
			return nil, err
		}
	}
	results, err := q.studyAll(ctx, h, questions, plans)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(results, func(e *experiment) bool { return e.problem == "" }) {
		return nil, fmt.Errorf("no item is usable; %s: %s", results[0].name, results[0].problem)
	}
	r := &Result{Report: validation.NewReport(q.Options), Uniform: q.Items == nil && termNotes == nil}
	r.gather(q, results)
	opening := slices.Concat(h.Notes[:h.Opening], termNotes)
	if warning := r.Catalogue.fallsShort(q); warning != "" {
		opening = slices.Insert(opening, min(1, len(opening)), warning)
	}
	r.Opening, r.Notes = len(opening), slices.Concat(opening, warnings(results), q.method(), h.Notes[h.Opening:])
	return r, nil
}

func (q Question) hasGoal() bool { return cmp.Or(q.Level, q.TargetFill, q.TargetCycle) != nil }

func (q Question) studyAll(ctx context.Context, h *history.History, questions []Question, plans []*rolling.Plan) ([]*experiment, error) {
	workers, many := cmp.Or(q.Options.Workers, runtime.GOMAXPROCS(0)), true
	if len(h.Items) < 2*workers {
		workers, many = 1, false // the replications take the cores
	}
	results := make([]*experiment, len(h.Items))
	var done atomic.Int64
	return results, parallel.Each(ctx, workers, len(h.Items), func(ctx context.Context, i int) (err error) {
		own, item := questions[i], h.Items[i]
		if many {
			own.Options.Workers = 1
		}
		var timeline *Timeline
		if i < q.Timelines {
			timeline = &Timeline{Item: item.Name, Sales: item.Demand}
		}
		if plans[i] != nil {
			results[i], err = own.roll(item, plans[i], timeline)
		} else {
			results[i], err = own.study(ctx, item, h.Season, i < q.Curves, timeline)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", item.Name, err)
		}
		results[i].finish(timeline)
		if q.Options.Progress != nil {
			q.Options.Progress("items", int(done.Add(1)), len(h.Items))
		}
		return nil
	})
}

func (r *Result) gather(q Question, results []*experiment) {
	var textbook, recent Backtest
	for _, e := range results {
		r.Rows = append(r.Rows, e.rows...)
		r.Catalogue.Own.add(e.own)
		textbook.add(e.textbook)
		if recent.add(e.recent); e.timeline != nil && e.problem == "" {
			r.Timelines = append(r.Timelines, *e.timeline)
		}
	}
	if q.Level == nil {
		r.Catalogue.Textbook = &textbook
	}
	if recent.Tested() {
		r.Catalogue.Recent = &recent
	}
}

func (q Question) study(ctx context.Context, item history.Item, season int, curve bool, timeline *Timeline) (*experiment, error) {
	kept := max(0, len(item.Demand)-q.Holdout)
	fitted, periods := known(item.Demand[:kept]), known(item.Demand)
	tested := periods[len(fitted)*min(1, q.Holdout):]
	if problem := q.problemWith(item, fitted); problem != "" {
		e := &experiment{name: item.Name, problem: problem, rows: []validation.Row{{Scenario: item.Name, Problem: problem}}}
		if item.Problem == "" && q.Holdout > 0 && q.hasGoal() {
			// It had no level, so what it sold later went short.
			tally, err := q.play(0, tested, fixed(0), 0, nil)
			if err != nil {
				return nil, err
			}
			e.own = backtestOf(tally, *cmp.Or(q.TargetFill, new(0.0)))
			e.textbook = e.own
		}
		return e, nil
	}
	e := newExperiment(q, item.Name, fitted)
	defer e.levels.Release()
	e.doubts = append(doubtsAbout(fitted, season, q.Buyer), lifeDoubts(periods)...)
	level, err := e.run(ctx, tested, curve)
	if err == nil && q.Holdout == 0 {
		err = e.checkRecent(ctx, item.Demand)
	}
	if err == nil && timeline != nil {
		_, err = q.play(0, item.Demand, fixed(level), 0, timeline)
	}
	return e, err
}

func (q Question) problemWith(item history.Item, fitted []float64) string {
	switch before := (history.Item{Demand: fitted}).Unusable(); {
	case item.Unusable() != "":
		return item.Unusable()
	case !q.hasGoal():
		return "it has no target"
	case before != "":
		return "before the hold-out, " + before
	case q.Buyer.Block > len(fitted):
		return fmt.Sprintf("its %d periods are fewer than one block", len(fitted))
	}
	return ""
}

func (q Question) method() []string {
	if q.Rolling {
		tested := "the last quarter of the history, or its last 365 periods"
		if q.Holdout > 0 {
			tested = fmt.Sprintf("the last %d periods", q.Holdout)
		}
		return []string{"Each review set its level from the periods before it, and the level shown is for the next period. The backtest is over " + tested +
			". The textbook's level stays as it was when those began."}
	}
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
