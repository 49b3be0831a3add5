package service

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/cmd/stocktake/internal/rolling"
	"example.com/stocktake.git/internal/history"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/periodic"
)

// Backtest is what some levels gave on real periods, over all the items.
type Backtest struct {
	demanded, short, promised float64
	// Stock is the sum of the items' averages.
	Stock float64
}

func (b *Backtest) add(other Backtest) {
	b.demanded, b.short, b.promised, b.Stock = b.demanded+other.demanded, b.short+other.short, b.promised+other.promised, b.Stock+other.Stock
}

// Tested reports whether there was any demand to serve.
func (b Backtest) Tested() bool { return b.demanded > 0 }

// FillRate is the units served at once over the units demanded, if any were.
func (b Backtest) FillRate() float64 { return 1 - b.short/cmp.Or(b.demanded, 1) }

func backtestOf(r sim.Tally, promise float64) Backtest {
	return Backtest{r.Demand, r.Short, promise * r.Demand, r.StockTime / cmp.Or(r.Time, 1)}
}

// Catalogue sums up the items.
type Catalogue struct {
	Own Backtest
	// Textbook is nil where the level was given. Recent is the check on the latest
	// periods, or nil if there was none.
	Textbook, Recent *Backtest
}

// Timeline is one item's backtest, period by period. Its values are NaN where there are none.
type Timeline struct {
	Item                string
	Sales, Level, Short []float64
}

// recentPeriods is how many of the last periods a check holds back, unasked.
func recentPeriods(periods int) int { return min(periods/4, 365) }

func known(demand []float64) []float64 {
	if !slices.ContainsFunc(demand, math.IsNaN) {
		return demand
	}
	return slices.DeleteFunc(slices.Clone(demand), math.IsNaN)
}

func (q Question) rule() periodic.Rule {
	return periodic.Rule{
		Review:    q.Review,
		LeadTime:  q.Buyer.System().LeadTime,
		LostSales: q.Buyer.LostSales,
		MinOrder:  q.MinOrder,
		Pack:      q.Pack,
	}
}

// span is the time that a level must cover.
func (q Question) span() float64 { return q.Review + q.meanLead() }

func (q Question) meanLead() float64 {
	lead, _ := q.rule().LeadTime.Moments()
	return lead
}

func fixed(level float64) func(int) float64 { return func(int) float64 { return level } }

// play runs the periods as they happened under each one's level, and tallies those from one on.
// Demand before the first is taken to have been steady.
func (q Question) play(
	steady float64, demand []float64, level func(period int) float64, from int, timeline *Timeline,
) (sim.Tally, error) {
	shelf, err := periodic.NewShelf(q.rule(), periodic.Start{Position: level(0), PastDemand: steady, Seed: q.Options.Seed})
	if err != nil {
		return sim.Tally{}, err
	}
	tally := shelf.Tally()
	for period, units := range demand {
		if period == from {
			*tally = sim.Tally{}
		}
		if math.IsNaN(units) {
			units = 0
		}
		shortBefore := tally.Short
		shelf.Play(level(period), units)
		if timeline != nil {
			timeline.Level = append(timeline.Level, level(period))
			timeline.Short = append(timeline.Short, tally.Short-shortBefore)
		}
	}
	if from >= len(demand) {
		return sim.Tally{}, nil
	}
	return *tally, nil
}

// fallsShort words a check on real periods that missed what the levels promised, or is "".
func (c Catalogue) fallsShort(q Question) string {
	check, periods := c.Recent, "on the latest periods, with levels set from those before"
	if q.Holdout > 0 || q.Rolling {
		check, periods = &c.Own, "on the periods held out"
	}
	if check == nil || !check.Tested() {
		return ""
	}
	promised := check.promised / check.demanded
	if check.FillRate() >= promised-max(0.005, (1-promised)/4) {
		return ""
	}
	text := fmt.Sprintf("Warning: the levels fall short. The fill rate was %.1f%% %s, where %.1f%% was promised.", 100*check.FillRate(), periods, 100*promised)
	if !q.Rolling && q.Level == nil {
		text += " That may be chance; if demand is changing, --rolling follows it."
	}
	return text
}

// forecastOnly reports whether an item has forecasts of demand to come, and no history to speak of.
func forecastOnly(item history.Item) bool {
	future := item.Forecasts[min(len(item.Demand), len(item.Forecasts)):]
	return item.Problem == "" && item.Unusable() != "" && slices.ContainsFunc(future, func(x float64) bool { return x > 0 })
}

// rollingPlans returns a plan for each item that has a target.
func rollingPlans(ctx context.Context, h *history.History, questions []Question) ([]*rolling.Plan, error) {
	var items []rolling.Item
	var positions []int
	for i, item := range h.Items {
		if q := questions[i]; (item.Unusable() == "" || forecastOnly(item)) && cmp.Or(q.TargetFill, q.TargetCycle) != nil {
			items, positions = append(items, rolling.Item{
				Demand: item.Demand, Forecasts: item.Forecasts, Rule: q.rule(), TargetFill: *cmp.Or(q.TargetFill, new(0.0)), TargetCycle: *cmp.Or(q.TargetCycle, new(0.0)),
			}), append(positions, i)
		}
	}
	options := rolling.Options{Season: h.Season, Workers: questions[0].Options.Workers}
	if progress := questions[0].Options.Progress; progress != nil {
		options.Progress = func(done, total int) { progress("forecasts", done, total) }
	}
	found, err := rolling.Plans(ctx, items, options)
	plans := make([]*rolling.Plan, len(h.Items))
	for i := range found {
		plans[positions[i]] = &found[i]
	}
	return plans, err
}

// roll backtests a plan on the last periods, and gives the level for the next.
func (q Question) roll(item history.Item, plan *rolling.Plan, timeline *Timeline) (*experiment, error) {
	periods, sales := len(item.Demand), known(item.Demand)
	held := max(0, periods-cmp.Or(q.Holdout, max(1, recentPeriods(periods))))
	// The first period has no level, and the next one's order takes a lead time to come.
	from := max(held, int(math.Ceil(q.meanLead()))+1)
	e := &experiment{Question: q, name: item.Name, doubts: planDoubts(item, plan)}
	if from > held || float64(periods) < 2*q.span() {
		e.doubts = append(e.doubts, longLead)
	}
	if len(sales) > 1 {
		e.describeDemand(sales)
	}
	level := plan.Levels[periods]
	e.value("policy.level", level)
	tally, err := q.play(0, item.Demand, func(period int) float64 { return plan.Levels[period] }, from, timeline)
	if err != nil {
		return nil, err
	}
	e.own = backtestOf(tally, *cmp.Or(q.TargetFill, new(0.0)))
	e.addTally("backtest.", tally)
	var textbookLevel, steady float64
	if before := known(item.Demand[:held]); len(before) > 1 && slices.Max(before) > 0 {
		earlier := newExperiment(q, item.Name, before)
		textbookLevel, steady = earlier.textbookLevel(), earlier.mean
	}
	e.value("textbook.level", textbookLevel)
	tally, err = q.play(steady, item.Demand, fixed(textbookLevel), from, nil)
	if err != nil {
		return nil, err
	}
	e.addTextbookBacktest(tally)
	e.addStocks(level, plan.Expected/q.span())
	if !forecastOnly(item) {
		e.value("forecast.error", plan.Error)
	}
	return e, nil
}
