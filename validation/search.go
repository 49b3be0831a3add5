package validation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"golang.org/x/exp/stats"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
)

const (
	defaultPoints = 1000
	// defaultRandomPoints is for a quantity that only a random run can measure.
	defaultRandomPoints = 20
	// defaultSearchedPoints is for a policy that only a search by simulation can find.
	defaultSearchedPoints = 8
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
	if float64(formulas)*float64(points)*float64(s.Members()) <= maxSearchWork {
		return nil
	}
	return s.Blame("claims", fmt.Sprintf("%d formulas × %d points × %d buyers is over the limit of %g; claim them of fewer buyers, or at fewer points",
		formulas, points, s.Members(), maxSearchWork))
}

// search tries a formula across a scenario's ranges.
type search struct {
	asWritten *evaluation
	claim     *claimed // at the scenario's own values
	formula   arithmetic
	ranges    []scenarios.Range
	budget    float64 // events for the random run at one point
	// probing marks points that the user did not ask for, where nothing is an error.
	probing bool
	trials  []trial
}

// pointBudget is the events for a random run at one point of the ranges.
const pointBudget = 2e8

func newSearch(asWritten *evaluation, c *claimed, f arithmetic) *search {
	return &search{asWritten: asWritten, claim: c, formula: f, ranges: asWritten.Scenario.Ranges, budget: pointBudget}
}

// noisy reports whether each trial needs a random run.
func (s *search) noisy() bool {
	q := &s.asWritten.Quantities[s.claim.at]
	return s.asWritten.Searched || (!q.Exact.Known && q.Metric != nil)
}

// searchRuns is the simulated cycles that a claim's points may take unasked.
const searchRuns = 2_000_000

// affordable scales a number of points to the work that each takes.
func (s *search) affordable(most, least int) int {
	return max(least, min(most, most*searchRuns/defaultPoints/max(1, s.asWritten.Work)))
}

// explore keeps the trials that count, and says in findings why others do not.
func (s *search) explore(ctx context.Context) (summary *Search, findings []string, err error) {
	if summary = new(Search); len(s.ranges) == 0 {
		return summary, nil, nil
	}
	options, points := s.asWritten.options, s.affordable(defaultPoints, defaultSearchedPoints)
	if s.noisy() {
		points = defaultRandomPoints
	}
	if s.asWritten.Searched {
		points = defaultSearchedPoints
	}
	design := newDesign(s.ranges, cmp.Or(options.Points, points), options.Seed)
	if steps := s.steps(ctx); float64(steps)*float64(design.size) > maxSearchSteps {
		return nil, nil, s.asWritten.errorAt(s.claim.Line, fmt.Sprintf("the formula takes %d steps, which at %d points is over the limit of %g; give fewer --points", steps, design.size, maxSearchSteps))
	}
	batch := design.size
	if s.asWritten.Searched {
		batch = 2 // each takes seconds, and one failure is enough
	}
	for len(s.trials) < design.size && s.plainestFailure() == nil {
		first := len(s.trials)
		trials, err := s.tryAll(ctx, min(batch, design.size-first), func(i int) []float64 { return design.point(first + i) })
		if err != nil {
			return nil, nil, err
		}
		s.trials = append(s.trials, trials...)
	}
	var firstRefusal string
	for i := range s.trials {
		t := &s.trials[i]
		firstRefusal = cmp.Or(firstRefusal, t.infeasible)
		summary.Unreliable += count(t.unreliable)
		summary.Feasible += count(t.infeasible == "")
		summary.Failed += count(s.fails(t))
	}
	if excused := slices.DeleteFunc(slices.Clone(s.trials), func(t trial) bool { return !t.excused }); len(excused) > 0 {
		findings = append(findings, fmt.Sprintf("%d of the points are counted with the infeasible ones, and not as failures. At the first, %v: %s.", len(excused), s.point(excused[0].values), excused[0].infeasible))
	}
	summary.Points, s.trials = len(s.trials), slices.DeleteFunc(s.trials, func(t trial) bool { return t.infeasible != "" })
	summary.Varied, s.trials = s.varied(), slices.DeleteFunc(s.trials, func(t trial) bool { return t.unreliable })
	switch {
	case summary.Failed == 0 && summary.Feasible < enough(summary.Points):
		findings = append(findings, fmt.Sprintf("Too few points were feasible; narrow the ranges. At the first infeasible one: %s.", firstRefusal))
	case 2*summary.Feasible < summary.Points:
		findings = append(findings, fmt.Sprintf("Most points were infeasible, so much of the ranges went untested. At the first: %s.", firstRefusal))
	}
	if summary.Unreliable > 0 {
		findings = append(findings, fmt.Sprintf("At %d of the points %s, so they neither confirm nor refute it.", summary.Unreliable, brokenArithmetic))
	}
	if summary.Failed == 0 && len(s.trials) > 0 && len(s.trials) < summary.Points {
		findings = append(findings, s.untestedEnds()...)
	}
	return summary, findings, nil
}

const brokenArithmetic = "the formula cannot be computed (it overflows, cancels all its digits, does not converge, or has no single root)"

// maxSearchSteps bounds the steps of a formula × its points.
const maxSearchSteps = 2e9

// steps is the work of the formula at the scenario's own values, or 0 for a Go function.
func (s *search) steps(ctx context.Context) (steps int) {
	if parsed, err := s.asWritten.Scenario.Parsed(s.claim.Claim); err == nil {
		_, steps, _ = parsed.At(s.asWritten.Scenario.Members(), s.claim.Buyer(), s.asWritten.lookupFor(ctx, s.claim)) // it has been evaluated
	}
	return steps
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// enough is the number of trials on which a formula may pass.
func enough(tried int) int { return min(enoughFeasible, (tried+1)/2) }

// verdicts joins those of the trials and of the scenario's own values.
func (s *search) verdicts(written *trial, tried int) (onClaim, onExact Verdict) {
	if !written.unreliable || tried == 0 {
		onClaim = written.onClaim
	}
	for i := range s.trials {
		onClaim, onExact = worse(onClaim, s.trials[i].onClaim), worse(onExact, s.trials[i].onExact)
	}
	if onClaim != Differs && len(s.trials) < enough(tried) {
		onClaim = Inconclusive
	}
	return onClaim, onExact
}

func (s *search) run(ctx context.Context) (row Row, err error) {
	summary, findings, err := s.explore(ctx)
	if err != nil {
		return Row{}, err
	}
	written := s.asWritten.trial(ctx, s.claim, nil)
	onClaim, onExact := s.verdicts(&written, summary.Points)
	if onClaim == Agrees {
		verdict, why := s.stillness(&written)
		onClaim, findings = verdict, append(findings, why...)
	}
	switch {
	case summary.Failed > 0:
		row, err = s.refute(ctx, onClaim, onExact)
	case written.onClaim == Differs:
		row, err = s.refuteAsWritten(ctx, written)
	default:
		row = s.asWritten.claimRow(ctx, s.claim, onClaim, onExact)
	}
	if open := slices.IndexFunc(s.trials, func(t trial) bool { return t.onClaim == Inconclusive }); open >= 0 && row.Verdict == Inconclusive {
		findings = append(findings, fmt.Sprintf("The runs could not decide it at every point; the first is %v.", s.point(s.trials[open].values)))
	}
	row.Search, row.Findings = summary, append(findings, row.Findings...)
	s.describeScope(summary)
	if err == nil && onClaim == Differs && !s.asWritten.Searched && s.claim.Relation == "" {
		err = s.addRepairs(ctx, written, &row)
	}
	if s.claim.Approximate && len(s.trials) > 0 && numeric.Finite(s.worst().miss()) {
		s.describeErrors(summary)
	}
	if err == nil && onClaim == Agrees && row.Verdict != Differs {
		summary.Idle, err = s.idleRanges(ctx)
	}
	if err == nil && onClaim == Agrees && row.Verdict != Differs && !s.asWritten.options.WithinRanges && (!s.claim.Approximate || s.claim.Tolerance != nil) {
		err = s.newProbe(nil).run(ctx, &row)
	}
	return row, err
}

func (s *search) addRepairs(ctx context.Context, written trial, row *Row) error {
	found, err := s.repairs(ctx, written)
	for _, r := range found {
		row.Repairs = append(row.Repairs, r.parsed.String())
		row.Findings = append(row.Findings, fmt.Sprintf("It would hold at every point if you %s: %s", r.Edit, r.parsed))
	}
	return err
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
func (s *search) refute(ctx context.Context, onClaim, onExact Verdict) (Row, error) {
	failure, err := s.shrink(ctx, s.plainestFailure())
	if err != nil {
		return Row{}, err
	}
	e, c, err := s.visit(ctx, failure.values, true)
	if err != nil {
		return Row{}, err
	}
	row := e.claimRow(ctx, &c, onClaim, onExact)
	row.Counterexample, row.Reproduce = s.point(failure.values), s.command(e)
	if c.needsRange {
		row.Reproduce = "" // setting the input would drop its range
	}
	row.Trace = e.shortTrace(ctx)
	row.Findings = append(s.diagnose(), row.Findings...)
	if s.asWritten.wantsCurve(row) {
		row.Curve, err = s.curve(ctx, failure)
	}
	return row, err
}

func (e *evaluation) wantsCurve(row Row) bool {
	wanted := e.options.Curves && row.Verdict == Differs
	e.options.Curves = e.options.Curves && !wanted
	return wanted
}

// refuteAsWritten shows the formula at the scenario's own values: those of the
// inputs that it reads or that have a range.
func (s *search) refuteAsWritten(ctx context.Context, written trial) (row Row, err error) {
	paths := slices.Clone(s.claim.read[:min(len(s.claim.read), maxShownInputs)])
	for _, r := range s.ranges {
		if !slices.Contains(paths, r.Key) {
			paths = append(paths, r.Key)
		}
	}
	row = s.asWritten.claimRow(ctx, s.claim, Differs, "")
	for _, path := range paths {
		if x, isInput := s.asWritten.Scenario.Input(path); isInput {
			row.Counterexample = append(row.Counterexample, scenarios.Set(path, x))
		}
	}
	if row.Trace = s.asWritten.shortTrace(ctx); !s.claim.needsRange {
		row.Reproduce = s.command(s.asWritten)
	}
	if len(s.trials) > 0 {
		row.Findings = append(row.Findings, "It fails at the scenario's own values, and at no point tried in the ranges.")
	}
	if s.asWritten.wantsCurve(row) {
		around := s.newProbe(nil)
		written.values = slices.Repeat([]float64{asIs}, len(around.ranges))
		row.Curve, err = around.curve(ctx, &written)
	}
	return row, err
}

const maxShownInputs = 100
