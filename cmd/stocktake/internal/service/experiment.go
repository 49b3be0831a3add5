package service

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/periodic"
	"example.com/stocktake.git/validation"
)

const (
	defaultPrecision = 0.002
	defaultBudget    = 1e7 // events for one level
	curveLevels      = 15
)

// experiment is the question put to one item.
type experiment struct {
	Question
	name     string
	system   sim.System
	levels   singlestage.Levels
	mean, sd float64 // of one period
	normal   textbook
	rough    bool    // its level is only for a check
	unit     float64 // levels are multiples of it

	rows                  []validation.Row
	doubts                []doubt
	problem               string
	timeline              *Timeline
	own, textbook, recent Backtest
	promise               float64 // the fill rate that the level is said to give
}

func newExperiment(q Question, name string, history []float64) *experiment {
	q.Buyer.History = history
	e := &experiment{Question: q, name: name, unit: 1}
	e.system = q.Buyer.System()
	e.system.Review = q.Review
	e.mean, e.sd = stat.MeanStdDev(history, nil)
	e.normal = newTextbook(e.mean, e.sd, q.Review, e.system.LeadTime)
	whole := !slices.ContainsFunc(history, func(x float64) bool { return x != math.Trunc(x) })
	if !whole {
		e.unit = min(1, math.Pow10(int(math.Floor(math.Log10(max(e.normal.spread, e.mean/100)/100)))))
	}
	item := periodic.Item{System: e.system, MinOrder: q.MinOrder, Pack: q.Pack}
	e.levels = sealed.Open(periodic.New(item)).Levels()
	return e
}

func (q Question) hasLots() bool { return q.MinOrder+q.Pack > 0 }

// finish keeps only the results, and gives the level its status.
func (e *experiment) finish(timeline *Timeline) {
	e.Question = Question{}
	e.system = sim.System{}
	e.levels = nil
	e.timeline = timeline
	for i := range e.rows {
		for _, d := range e.doubts {
			if e.rows[i].Quantity == "policy.level" && statuses[d] != "" {
				e.rows[i].Warning = statuses[d]
			}
		}
	}
}

// level returns so many units, as the shortest decimal.
func (e *experiment) level(units float64) float64 { return units / math.Round(1/e.unit) }

// goal returns the measure that decides how long a run is, and its target if it has one.
func (e *experiment) goal() (montecarlo.Metric, *float64) {
	if e.TargetCycle != nil {
		return singlestage.CycleService, e.TargetCycle
	}
	return singlestage.FillRate, e.TargetFill
}

// trial is one level's replications.
type trial struct {
	*montecarlo.Sample
	level float64
}

// simulate runs a level until the goal is known precisely or, in a search, until
// it is surely on one side of the target.
func (e *experiment) simulate(ctx context.Context, level float64, searching bool) (trial, montecarlo.Estimate, error) {
	metric, target := e.goal()
	o := e.Options
	settings := montecarlo.Settings{Seed: o.Seed, Replications: o.Replications, Horizon: o.Horizon, Warmup: o.Warmup, Workers: o.Workers}
	precision := o.Precision
	if precision == 0 {
		if precision, settings.Budget = defaultPrecision, defaultBudget; target != nil {
			precision = min(precision, (1-*target)/10)
		}
	}
	if e.rough {
		precision *= roughness
	}
	if searching {
		settings.FirstBatch = 12 // most levels are plainly too high or too low
	} else {
		settings.First = random.ConfirmationBlock
	}
	var found montecarlo.Estimate
	model := e.levels.At(level)
	if err := model.Check(); err != nil {
		return trial{}, found, err
	}
	sample := montecarlo.New(model, settings)
	if searching {
		sample.TakeAsSettled()
	}
	err := sample.Until(ctx, func() (float64, error) {
		if found = sample.Estimate(metric); found.Unsettled || (searching && math.Abs(found.Value-*target) > found.SureHalfWidth) {
			return 0, nil
		}
		return found.HalfWidth / precision, nil
	})
	return trial{sample, level}, found, err
}

// search returns the least level, in units, that meets the target. Every level
// meets the same random numbers, so service rises with it, and bisection works.
func (e *experiment) search(ctx context.Context, guess float64) (float64, error) {
	_, target := e.goal()
	type bound struct{ units, service float64 }
	fails, meets := bound{-1, math.Inf(-1)}, bound{math.Inf(1), math.Inf(1)}
	stride := math.Ceil(max(e.normal.spread/2, e.unit) / e.unit)
	for units := math.Ceil(guess / e.unit); units > fails.units && units < meets.units; {
		_, found, err := e.simulate(ctx, e.level(units), true)
		if err != nil {
			return 0, err
		}
		if found.Value >= *target {
			meets = bound{units, found.Value}
		} else {
			fails = bound{units, found.Value}
		}
		switch rise := meets.service - fails.service; {
		case units > 1e30:
			return 0, errors.New("no level meets the target")
		case math.IsInf(meets.units, 1):
			units, stride = fails.units+stride, 2*stride
		case fails.units < 0:
			units, stride = max(0, meets.units-stride), 2*stride
		case rise < min(found.HalfWidth, (1-*target)/10):
			// The ends are closer than the noise, and more halving would tell nothing.
			return math.Ceil(fails.units + (meets.units-fails.units)*(*target-fails.service)/rise), nil
		default:
			units = math.Floor((fails.units + meets.units) / 2)
		}
	}
	return meets.units, nil
}

// confirm raises a level until it meets the target on fresh random numbers too.
func (e *experiment) confirm(ctx context.Context, units float64) (trial, error) {
	_, target := e.goal()
	for boldness := 0.5; ; boldness *= 1.2 {
		sample, found, err := e.simulate(ctx, e.level(units), false)
		if err != nil || found.Value >= *target {
			return sample, err
		}
		// Shortage falls by about its own size, or more, for each spread added.
		step := e.normal.spread * max(0.01, boldness*(*target-found.Value)/(1-found.Value))
		units += math.Ceil(max(step, e.unit, units*1e-15) / e.unit)
	}
}

func (e *experiment) describeDemand(history []float64) {
	mean, sd := stat.MeanStdDev(history, nil)
	empty := floats.Count(func(x float64) bool { return x == 0 }, history)
	e.value("demand.mean", mean)
	e.value("demand.sd", sd)
	e.value("demand.empty_share", float64(empty)/float64(len(history)))
}

// run finds the level, and backtests it.
func (e *experiment) run(ctx context.Context, tested []float64, curve bool) (level float64, err error) {
	e.describeDemand(e.Buyer.History)
	var chosen trial
	if e.Level != nil {
		chosen, _, err = e.simulate(ctx, *e.Level, false)
	} else {
		chosen, err = e.recommend(ctx)
	}
	if err != nil {
		return 0, err
	}
	e.value("policy.level", chosen.level)
	if e.measure("", nil, chosen); chosen.Capped {
		e.doubts = append(e.doubts, capped)
	}
	tally, err := e.backtest(ctx, chosen.level, tested)
	e.promise = *cmp.Or(e.TargetFill, new(chosen.Estimate(singlestage.FillRate).Value))
	e.own = backtestOf(tally, e.promise)
	if e.addTally("backtest.", tally); err == nil && e.Level == nil {
		tally, err = e.backtest(ctx, e.textbookLevel(), tested)
		e.addTextbookBacktest(tally)
	}
	if e.addStocks(chosen.level, e.mean); err != nil || !curve {
		return chosen.level, err
	}
	return chosen.level, e.drawCurve(ctx, chosen)
}

// addStocks splits a level, given the demand that is expected in a period.
func (e *experiment) addStocks(level, expected float64) {
	e.value("policy.safety_stock", surplus(level, expected*e.span()))
	e.value("policy.reorder_point", surplus(level, expected*e.Review))
	e.value("policy.lead_time", e.meanLead())
}

// surplus is a level less a demand, or 0 if they differ only by rounding.
func surplus(level, demand float64) float64 {
	if math.Abs(level-demand) <= 1e-9*level {
		return 0
	}
	return level - demand
}

// roughness widens the precision of a level that is only checked on a few real periods.
const roughness = 5

// checkRecent tries, on the latest periods, the level that those before would have given.
func (e *experiment) checkRecent(ctx context.Context, demand []float64) error {
	kept := len(demand) - recentPeriods(len(demand))
	before, after, level := known(demand[:kept]), known(demand[kept:]), *cmp.Or(e.Level, new(0.0))
	if len(before) < max(6, e.Buyer.Block) || len(after) < 2 {
		return nil
	}
	if e.Level == nil && slices.Max(before) > 0 {
		earlier := newExperiment(e.Question, e.name, before)
		defer earlier.levels.Release()
		earlier.rough = true
		units, err := earlier.search(ctx, earlier.textbookLevel())
		if err != nil {
			return err
		}
		level = earlier.level(units)
	}
	tally, err := e.backtest(ctx, level, after)
	e.recent = backtestOf(tally, e.promise)
	return err
}

func (e *experiment) textbookLevel() float64 {
	return e.level(math.Ceil(numeric.SnapToWhole(e.normal.level(e.TargetFill, e.TargetCycle) / e.unit)))
}

// recommend tries the textbook's level, and finds the least that will do.
func (e *experiment) recommend(ctx context.Context) (trial, error) {
	textbookLevel := e.textbookLevel()
	sample, _, err := e.simulate(ctx, textbookLevel, false)
	if err != nil {
		return trial{}, err
	}
	e.value("textbook.level", textbookLevel)
	e.measure("textbook.", nil, sample)
	units, err := e.search(ctx, textbookLevel)
	if err != nil {
		return trial{}, err
	}
	return e.confirm(ctx, units)
}

func (e *experiment) value(quantity string, x float64) {
	e.rows = append(e.rows, validation.Row{Scenario: e.name, Quantity: quantity, Analytic: &x})
}

type measure struct {
	name      string
	metric    montecarlo.Metric
	ofService bool
}

func (e *experiment) measures() []measure {
	all := []measure{
		{"fill_rate", singlestage.FillRate, true},
		{"cycle_service", singlestage.CycleService, true},
		{"stock", singlestage.Stock, false},
	}
	b := e.Buyer
	prices := singlestage.Prices{
		Order: b.OrderCost, Holding: b.HoldingCost, Shortage: b.ShortageCost, Backorder: b.BackorderCost, Unit: b.UnitCost,
	}
	if prices != (singlestage.Prices{}) {
		all = append(all, measure{"cost", prices.Cost(), false})
	}
	return all
}

func (e *experiment) measure(prefix string, point validation.Point, sample trial) {
	first := len(e.rows)
	for _, m := range e.measures() {
		found := sample.Estimate(m.metric)
		if found.Unsettled && !slices.Contains(e.doubts, unsettled) {
			e.doubts = append(e.doubts, unsettled)
		}
		e.rows = append(e.rows, validation.Row{
			Scenario: e.name, Point: point, Quantity: prefix + m.name, Simulated: new(found.Value), HalfWidth: new(found.HalfWidth),
			Replications: sample.Size(), Horizon: sample.Horizon, Warmup: new(sample.Warmup),
		})
	}
	if fill, cycle, ok := e.normal.promise(sample.level); ok {
		e.rows[first].Approximation, e.rows[first+1].Approximation = &fill, &cycle
	}
}

// backtest replays the periods as they happened, starting with the level on hand.
func (e *experiment) backtest(ctx context.Context, level float64, periods []float64) (sim.Tally, error) {
	if e.hasLots() || len(periods) == 0 {
		return e.play(0, periods, fixed(level), 0, nil)
	}
	// A history has at least two periods. Only the first pass is run.
	system := e.system
	system.Level = level
	system.Demand = sim.FromHistory(slices.Concat(periods, periods[:1]), sim.InOrder, 1)
	tallies, err := system.Replicate(ctx, sim.Run{Seed: e.Options.Seed, Horizon: float64(len(periods))}, 0, 1)
	if err != nil {
		return sim.Tally{}, err
	}
	return tallies[0], nil
}

// addTally leaves out what a backtest did not measure: service without demand, and all without periods.
func (e *experiment) addTally(prefix string, tally sim.Tally) {
	for _, m := range e.measures() {
		if tally.Time == 0 || (m.ofService && tally.Demand == 0) {
			continue
		}
		value := m.metric.Of(singlestage.Tally(tally).Totals())
		e.rows = append(e.rows, validation.Row{Scenario: e.name, Quantity: prefix + m.name, Simulated: &value})
	}
}

func (e *experiment) addTextbookBacktest(tally sim.Tally) {
	e.textbook = backtestOf(tally, 0)
	e.addTally("textbook.backtest.", tally)
}

// drawCurve measures levels on both sides of the chosen one, on its random numbers.
func (e *experiment) drawCurve(ctx context.Context, chosen trial) error {
	spread := max(e.normal.spread, e.normal.mean/20)
	low := max(0, min(e.normal.mean, chosen.level)-spread)
	high := max(e.normal.mean+3*spread, chosen.level+spread)
	levels := []float64{chosen.level}
	for i := range curveLevels {
		levels = append(levels, e.level(math.Round((low+(high-low)*float64(i)/(curveLevels-1))/e.unit)))
	}
	slices.Sort(levels)
	for _, level := range slices.Compact(levels) {
		sample := chosen.Like(e.levels.At(level))
		if err := sample.GrowTo(ctx, chosen.Size()); err != nil {
			return err
		}
		e.measure("curve.", validation.Point{scenarios.Set("policy.level", level)}, trial{sample, level})
	}
	return nil
}
