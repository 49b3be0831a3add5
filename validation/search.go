package validation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"golang.org/x/exp/stats"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/scenarios"
)

const (
	defaultPoints = 1000
	// defaultRandomPoints is for a quantity that only a random run can measure.
	defaultRandomPoints = 20
	// A formula passes only on this many feasible points, or half of those tried.
	enoughFeasible = 30
)

// maxSearchWork bounds formulas × points × buyers, since each trial solves the
// whole chain.
const maxSearchWork = 1e8

func (e *evaluation) checkSearchWork() error {
	s, formulas, points := e.Scenario, 0, 1
	for _, claim := range s.Claims {
		if claim.Value == nil {
			formulas++
		}
	}
	if len(s.Ranges) > 0 {
		points = cmp.Or(e.options.Points, defaultPoints)
	}
	if float64(formulas)*float64(points)*float64(len(s.Buyers)) <= maxSearchWork {
		return nil
	}
	return s.Blame("claims", fmt.Sprintf("%d formulas × %d points × %d buyers is over the limit of %g; claim them of fewer buyers, or at fewer points",
		formulas, points, len(s.Buyers), maxSearchWork))
}

// search tries a formula across a scenario's ranges.
type search struct {
	home    *evaluation
	claim   *claimed // at the scenario's own values
	formula formula
	ranges  []scenarios.Range
	trials  []trial
}

// trial is the formula at one point.
type trial struct {
	values         []float64 // one for each range
	infeasible     string    // why, if it is
	claimed, truth float64
	held, own      Verdict
}

func (t *trial) failed() bool { return t.held == Differs || t.own == Differs }

// miss is the size of the relative error, and +Inf for a value that is no number.
func (t *trial) miss() float64 {
	switch {
	case !numeric.Finite(t.claimed):
		return math.Inf(1)
	case t.claimed == t.truth:
		return 0
	case t.truth == 0:
		return 1
	}
	return min(math.Abs(t.claimed/t.truth-1), math.MaxFloat64)
}

func newSearch(home *evaluation, c *claimed, f formula) *search {
	return &search{home: home, claim: c, formula: f, ranges: home.Scenario.Ranges}
}

// noisy reports whether each trial needs a random run.
func (s *search) noisy() bool {
	q := &s.home.Quantities[s.claim.at]
	return s.home.Searched || (!q.Exact.Known && q.Metric != nil)
}

func (s *search) point(values []float64) Point {
	point := make(Point, len(values))
	for i, x := range values {
		point[i] = scenarios.Set(s.ranges[i].Key, x)
	}
	return point
}

// visit evaluates the claim at a point. Unless full is set, a random run is made
// only where there is no exact value to hold the claim against.
func (s *search) visit(ctx context.Context, values []float64, full bool) (*evaluation, claimed, error) {
	scenario, err := s.home.Scenario.With(s.point(values)...)
	if err != nil {
		return nil, claimed{}, err
	}
	options := s.home.options
	options.Progress = nil
	e, err := evaluate(ctx, scenario, options)
	if err != nil {
		return nil, claimed{}, err
	}
	c, _, err := e.readClaim(ctx, s.claim.Claim, s.formula)
	if err == nil && (full || !e.Quantities[c.at].Exact.Known) {
		err = e.simulate(ctx, nil, []claimed{c})
	}
	return e, c, err
}

func (s *search) try(ctx context.Context, values []float64) (trial, error) {
	e, c, err := s.visit(ctx, values, false)
	if located, ok := errors.AsType[*scenarios.Error](err); ok {
		return trial{values: values, infeasible: located.Reason}, nil
	} else if err != nil {
		return trial{}, err
	}
	q := &e.Quantities[c.at]
	return trial{values, "", c.value, q.Truth().X, e.holds(&c), e.own(q)}, ctx.Err()
}

func (s *search) explore(ctx context.Context) error {
	if len(s.ranges) == 0 {
		return nil
	}
	options, points := s.home.options, defaultPoints
	if s.noisy() {
		points = defaultRandomPoints
	}
	design := newDesign(s.ranges, cmp.Or(options.Points, points), options.Seed)
	s.trials = make([]trial, design.size)
	var done atomic.Int64
	return parallel.Each(ctx, options.Workers, design.size, func(ctx context.Context, i int) (err error) {
		s.trials[i], err = s.try(ctx, design.point(i))
		if options.Progress != nil {
			options.Progress(s.home.Scenario.Name, int(done.Add(1)), design.size)
		}
		return err
	})
}

func (s *search) run(ctx context.Context) (Row, error) {
	if err := s.explore(ctx); err != nil {
		return Row{}, err
	}
	tried := len(s.trials)
	var firstRefusal string
	s.trials = slices.DeleteFunc(s.trials, func(t trial) bool {
		firstRefusal = cmp.Or(firstRefusal, t.infeasible)
		return t.infeasible != ""
	})
	summary := &Search{Points: tried, Feasible: len(s.trials)}
	held, own := s.home.holds(s.claim), Verdict("")
	failsAtHome := held == Differs
	for i := range s.trials {
		t := &s.trials[i]
		if held, own = worse(held, t.held), worse(own, t.own); t.failed() {
			summary.Failed++
		}
	}
	var findings []string
	if held != Differs && summary.Feasible < min(enoughFeasible, (tried+1)/2) {
		held = Inconclusive
		findings = append(findings, fmt.Sprintf("Too few points were feasible; narrow the ranges. At the first infeasible one: %s.", firstRefusal))
	}

	var row Row
	var err error
	switch {
	case summary.Failed > 0:
		row, err = s.refute(ctx, held, own)
	case failsAtHome:
		row, err = s.refuteAtHome(ctx)
	default:
		row = s.home.claimRow(ctx, s.claim, held, own)
	}
	if tried > 0 {
		row.Search = summary
	}
	if s.claim.Approximate && summary.Feasible > 0 && numeric.Finite(s.worst().miss()) {
		s.describeErrors(summary)
	}
	row.Findings = append(findings, row.Findings...)
	return row, err
}

func (s *search) worst() *trial {
	worst := &s.trials[0]
	for i := range s.trials {
		if s.trials[i].miss() > worst.miss() {
			worst = &s.trials[i]
		}
	}
	return worst
}

func (s *search) describeErrors(summary *Search) {
	misses := make([]float64, len(s.trials))
	for i := range s.trials {
		misses[i] = s.trials[i].miss()
	}
	quantiles := stats.Quantiles(misses, 0.5, 0.95, 1)
	summary.MedianError, summary.P95Error, summary.WorstError = &quantiles[0], &quantiles[1], &quantiles[2]
	summary.WorstAt = s.point(s.worst().values)
}

// refute shows the formula at a small point where it fails.
func (s *search) refute(ctx context.Context, held, own Verdict) (Row, error) {
	values, err := s.shrink(ctx)
	if err != nil {
		return Row{}, err
	}
	e, c, err := s.visit(ctx, values, true)
	if err != nil {
		return Row{}, err
	}
	row := e.claimRow(ctx, &c, held, own)
	row.Counterexample, row.Reproduce = s.point(values), s.command(e)
	row.Findings = append(s.diagnose(), row.Findings...)
	return row, nil
}

// refuteAtHome shows the formula at the scenario's own values: those of the
// inputs that it reads or that have a range.
func (s *search) refuteAtHome(ctx context.Context) (Row, error) {
	_, paths, err := s.home.readClaim(ctx, s.claim.Claim, s.formula)
	for _, r := range s.ranges {
		if !slices.Contains(paths, r.Key) {
			paths = append(paths, r.Key)
		}
	}
	row := s.home.claimRow(ctx, s.claim, Differs, "")
	for _, path := range paths {
		if x, isInput := s.home.Scenario.Input(path); isInput {
			row.Counterexample = append(row.Counterexample, scenarios.Set(path, x))
		}
	}
	row.Reproduce = s.command(s.home)
	if len(s.trials) > 0 {
		row.Findings = append(row.Findings, "It fails at the scenario's own values, and at no point tried in the ranges.")
	}
	return row, err
}
