package validation

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/binding"
)

// evaluation is one scenario on both sides, with its random run if it has one.
type evaluation struct {
	*binding.Case
	options Options
	sample  *montecarlo.Sample
	memo    *binding.Memo
	asked   []scenarios.Range // by the scenario that this one was made from
	// gaveUp reports that the run stopped short of a verdict that was out of its reach.
	gaveUp bool
	// searchedRanges are those that some scenario of the run has a formula for.
	searchedRanges map[scenarios.Range]bool
}

func evaluate(ctx context.Context, s *scenarios.Scenario, options Options) (*evaluation, error) {
	return evaluateAs(ctx, s, options, options.run(s))
}

// evaluateNear evaluates one of the many scenarios that are made from e's.
func (e *evaluation) evaluateNear(ctx context.Context, s *scenarios.Scenario) (*evaluation, error) {
	options := e.options
	options.Progress = nil
	run := options.run(s)
	run.Hasty, run.Memo = true, e.memo
	near, err := evaluateAs(ctx, s, options, run)
	if err == nil {
		near.asked = e.asked
	}
	return near, err
}

func evaluateAs(ctx context.Context, s *scenarios.Scenario, options Options, run binding.Run) (*evaluation, error) {
	c, err := binding.Bind(ctx, s, run)
	if err != nil {
		return nil, err
	}
	e := &evaluation{Case: c, options: options, asked: s.Ranges, memo: cmp.Or(run.Memo, new(binding.Memo))}
	if c.Random != nil {
		e.sample = montecarlo.New(c.Random, options.settings(s))
	}
	return e, nil
}

// locate returns a quantity's position. line is where the name stands, if in the file.
func (e *evaluation) locate(ctx context.Context, name string, line int) (int, error) {
	at, err := e.Find(ctx, name)
	if err == nil && at < 0 {
		err = e.errorAt(line, e.Unknown(name))
	}
	return at, err
}

func (e *evaluation) errorAt(line int, reason string) error {
	ref, caseName, _ := e.Scenario.Origin()
	if caseName != "" {
		reason += fmt.Sprintf(" (case %s)", caseName)
	}
	return &scenarios.Error{File: ref, Line: line, Reason: reason}
}

// wanted returns the positions of the quantities that the options ask for.
func (e *evaluation) wanted(ctx context.Context, audit bool) (positions []int, err error) {
	for _, name := range e.options.Quantities {
		at, err := e.locate(ctx, name, 0)
		if err != nil {
			return nil, err
		}
		positions = append(positions, at)
	}
	if positions != nil {
		return positions, nil
	}
	if !e.options.Brief {
		err = e.Complete(ctx)
	}
	if err == nil && audit {
		err = e.Audit(ctx)
	}
	for i := range e.Quantities {
		if role := e.Quantities[i].Role; role == binding.Headline || role == binding.Detail && !e.options.Brief {
			positions = append(positions, i)
		}
	}
	return positions, err
}

// simulate runs a random scenario until the quantities and claims are settled.
func (e *evaluation) simulate(ctx context.Context, positions []int, claims []claimed) error {
	if e.sample == nil {
		return nil
	}
	err := e.sample.Until(ctx, func() (float64, error) {
		if err := e.Measure(e.sample); err != nil {
			return 0, err
		}
		return e.excess(positions, claims), nil
	})
	if err != nil {
		return e.RunError(ctx, err)
	}
	if e.noteUnconfirmed(); e.sample.Capped {
		e.Notes = append(e.Notes, "The run stopped at its cap before every interval was narrow enough; --replications sets a longer one.")
	}
	e.noteUnsettled()
	if missed := e.MissedTarget(); missed != "" {
		e.Notes = append(e.Notes, "Warning: "+missed)
	}
	return e.ReviewRun()
}

func (e *evaluation) noteUnsettled() {
	switch what := e.namesWhere(func(q *binding.Quantity) bool { return q.Estimate != nil && q.Estimate.Unsettled }); {
	case what == "":
	case e.Transient():
		e.Notes = append(e.Notes, "The simulated values are those of the stretch of time that run sets, and not of the long run: the start still shows in them.")
	case e.options.settings(e.Scenario).Warmup != nil:
		e.Notes = append(e.Notes, fmt.Sprintf("The run has not settled: the warm-up is too short for %s, so nothing is confirmed or refuted there. Leave it out to have one found.", what))
	default:
		e.Notes = append(e.Notes, fmt.Sprintf("The run has not settled: after a warm-up of %.6g, the start still shows in %s. There nothing is confirmed or refuted, and the interval spans the gap between two opposite starts.", e.sample.Warmup, what))
	}
}

// unsettled reports whether a quantity's run is unfit to answer the scenario.
func (e *evaluation) unsettled(q *binding.Quantity) bool {
	return q.Estimate != nil && q.Estimate.Unsettled && !e.Transient()
}

// excess is the factor by which the widest interval is still too wide.
func (e *evaluation) excess(positions []int, claims []claimed) (factor float64) {
	precision, decide := cmp.Or(e.options.Precision, binding.DefaultPrecision), e.options.Precision == 0
	e.gaveUp = false
	need := func(excess float64) {
		if decide && e.options.Replications == 0 && e.sample.Hopeless(excess) {
			e.gaveUp = true
		} else {
			factor = max(factor, excess)
		}
	}
	consider := func(q *binding.Quantity) {
		if q.Estimate == nil || q.Estimate.HalfWidth == 0 || e.unsettled(q) {
			return
		}
		if decide && q.Exact.Known {
			need(ownCheck(q).excess())
		}
		// Of a detail whose exact value is known, only the verdict is wanted.
		if !decide || !q.Exact.Known || q.Role != binding.Detail {
			need(q.Estimate.HalfWidth / (precision * max(math.Abs(q.Simulated.X), q.Scale)))
		}
	}
	for _, at := range positions {
		consider(&e.Quantities[at])
	}
	for i := range claims {
		c, q := &claims[i], &e.Quantities[claims[i].at]
		consider(q)
		sampled := q.Estimate != nil && !q.Exact.Known && !e.unsettled(q) && !c.unreliable(q)
		if decide && sampled && e.holds(c) == Inconclusive && q.Estimate.HalfWidth > (q.SearchError+c.doubt)/4 {
			need(c.against(q).excess())
		}
	}
	return factor
}

// checkExact returns the verdict on a quantity's exact value, or "" if it has
// only one side or is too rare for any run to check.
func (e *evaluation) checkExact(q *binding.Quantity) Verdict {
	if e.unsettled(q) {
		return Inconclusive
	}
	if !q.Exact.Known || !q.Simulated.Known || e.tooRare(q) {
		return ""
	}
	verdict := ownCheck(q).verdict()
	// Exact values are long-run ones, and a run that remembers its start cannot refute them.
	if verdict == Differs && q.Estimate != nil && q.Estimate.Unsettled {
		return Inconclusive
	}
	return verdict
}

func (e *evaluation) tooRare(q *binding.Quantity) bool {
	return (e.gaveUp || e.sample != nil && e.sample.Capped) && q.Exact.Known && q.Estimate != nil && q.Estimate.Rare && ownCheck(q).verdict() == Inconclusive
}

// namesWhere lists a few of the quantities that pass a test, or is "".
func (e *evaluation) namesWhere(test func(*binding.Quantity) bool) string {
	var names []string
	for i := range e.Quantities {
		if test(&e.Quantities[i]) {
			names = append(names, e.Quantities[i].Name)
		}
	}
	if len(names) > 3 {
		names = append(names[:2], fmt.Sprintf("%d more", len(names)-2))
	}
	return strings.Join(names, ", ")
}

func (e *evaluation) noteUnconfirmed() {
	if names := e.namesWhere(e.tooRare); names != "" {
		e.Notes = append(e.Notes, "No run of the usual length sees enough rare events to confirm the exact value of "+names+". It does not refute it either.")
	}
}

func pointer(v binding.Value) *float64 {
	if !v.Known {
		return nil
	}
	return new(v.X + 0) // never −0
}

func (e *evaluation) row(at int) Row {
	q := &e.Quantities[at]
	row := Row{
		Scenario: e.Scenario.Name, Quantity: q.Name, Verdict: e.checkExact(q), Warning: q.Warning,
		Approximation: pointer(q.Approximation), Analytic: pointer(q.Exact), Simulated: pointer(q.Simulated),
	}
	if q.Simulated.Known {
		row.HalfWidth, row.Method = new(0.0), e.Method
	}
	if q.Exact.Known && q.Simulated.Known && row.Verdict != "" {
		result := ownCheck(q)
		row.Difference, row.Tolerance = new(result.difference+0), new(result.tolerance)
	}
	if q.Estimate != nil {
		*row.HalfWidth = q.Estimate.HalfWidth
		row.Replications, row.Horizon, row.Warmup = e.sample.Size(), e.sample.Horizon, new(e.sample.Warmup)
	}
	if q.Approximation.Known {
		row.ApproximationError = relativeError(q.Approximation.X, q.Truth().X)
		row.Verdict = cmp.Or(row.Verdict, Approximate)
	}
	return row
}

// notes returns what the loader and the model had to say.
func (e *evaluation) notes() []string { return slices.Concat(e.Scenario.Notes, e.Notes) }
