package validation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/binding"
	"example.com/stocktake.git/validation/internal/quantity"
)

// evaluation is one scenario on both sides, with its random run if it has one.
//
// Looking up a name may add to its Quantities, so a position stays valid where a pointer may not.
type evaluation struct {
	*quantity.Case
	options Options
	sample  *montecarlo.Sample // nil if nothing is random
	// stoppedEarly reports that the run stopped short of a verdict that was out of its reach.
	stoppedEarly bool

	// soughtSlips reports that the case's Doubts are complete.
	soughtSlips bool
	// challenges has the claimed decisions that have been run against this solution.
	challenges map[claimedDecision]quantity.Challenge
	// probing marks a point that the user did not ask for.
	probing bool
	// trendTarget is a value to which a trend's input is moved too, or nil.
	trendTarget *float64

	// A scenario shares these with the variants that are made from it. A variant's own ranges lack those of the inputs
	// that it sets.
	memo           *quantity.Memo
	originalRanges []scenarios.Range
}

// evaluate solves a scenario that the caller gave. A random run is set up, and not yet made.
func evaluate(ctx context.Context, s *scenarios.Scenario, options Options) (*evaluation, error) {
	return newEvaluation(ctx, s, options, options.run(s))
}

// rigour says how hard a numerical search is checked.
type rigour bool

const (
	// quick takes the first search as it is. That is enough to pass a claim at one of many points.
	quick rigour = false
	// thorough asks for a second opinion, and tries what the claims say is best. A refutation needs it.
	thorough rigour = true
)

func (e *evaluation) rigour() rigour { return rigour(e.Run.SecondOpinion) }

// evaluateForClaims is evaluate for a scenario whose claims are to be judged.
func evaluateForClaims(ctx context.Context, s *scenarios.Scenario, options Options) (*evaluation, error) {
	run := options.run(s)
	run.SecondOpinion = true
	return newEvaluation(ctx, s, options, run)
}

// evaluateVariant evaluates one of the many scenarios that are made from e's.
func (e *evaluation) evaluateVariant(ctx context.Context, s *scenarios.Scenario, r rigour) (*evaluation, error) {
	options := e.options
	options.Progress = nil
	run := options.run(s)
	run.Trial = true
	run.SecondOpinion = bool(r)
	run.Memo = e.memo
	run.Approach = e.Run.Approach
	run.MostWork = e.Run.MostWork
	variant, err := newEvaluation(ctx, s, options, run)
	if err != nil {
		return nil, err
	}
	variant.originalRanges = e.originalRanges
	return variant, nil
}

func newEvaluation(ctx context.Context, s *scenarios.Scenario, options Options, run quantity.Run) (*evaluation, error) {
	c, err := binding.Bind(ctx, s, run)
	if unfinished, ok := errors.AsType[*quantity.UnfinishedError](err); ok && !run.Trial {
		return nil, unfinished.Located // callers are promised a *scenarios.Error
	}
	if err != nil {
		return nil, err
	}
	e := &evaluation{options: options, memo: cmp.Or(run.Memo, new(quantity.Memo)), originalRanges: s.Ranges}
	e.adopt(c)
	return e, nil
}

// adopt makes a case the evaluation's. No earlier position stays valid.
func (e *evaluation) adopt(c *quantity.Case) {
	e.Case = c
	e.challenges = nil
	e.soughtSlips = false
	e.sample = nil
	e.setUpSample()
}

// setUpSample is called again before a run, since looking up a name may have given the case a random model.
func (e *evaluation) setUpSample() {
	if e.sample == nil && e.Random != nil {
		e.sample = montecarlo.New(e.Random, e.options.settings(e.Scenario))
	}
}

// locate returns a quantity's position. line is where the name stands, if in the file.
func (e *evaluation) locate(ctx context.Context, name string, line int) (int, error) {
	position, err := e.Find(ctx, name)
	if err == nil && position < 0 {
		err = e.errorAt(line, e.Unknown(name))
	}
	return position, err
}

func (e *evaluation) errorAt(line int, reason string) error {
	file, caseName, _ := e.Scenario.Origin()
	if caseName != "" {
		reason += fmt.Sprintf(" (case %s)", caseName)
	}
	return &scenarios.Error{File: file, Line: line, Reason: reason}
}

// wantedPositions returns the positions of the quantities that the options ask for. Unless they name some, it adds
// the details and, if audit is set, the audit of the solved policy.
func (e *evaluation) wantedPositions(ctx context.Context, audit bool) (positions []int, err error) {
	for _, name := range e.options.Quantities {
		position, err := e.locate(ctx, name, 0)
		if err != nil {
			return nil, err
		}
		positions = append(positions, position)
	}
	if positions != nil {
		return positions, nil
	}
	if !e.options.Brief {
		if err := e.Complete(ctx); err != nil {
			return nil, err
		}
	}
	if audit {
		if err := e.Audit(ctx); err != nil {
			return nil, err
		}
	}
	for i := range e.Quantities {
		role := e.Quantities[i].Role
		if role == quantity.Headline || (role == quantity.Detail && !e.options.Brief) {
			positions = append(positions, i)
		}
	}
	return positions, nil
}

func (e *evaluation) note(text string) { e.Notes = append(e.Notes, text) }

// allNotes returns what the loader and the model had to say.
func (e *evaluation) allNotes() []string { return slices.Concat(e.Scenario.Notes, e.Notes) }
