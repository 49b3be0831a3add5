package validation

import (
	"context"
	"slices"

	"example.com/stocktake.git/scenarios"
)

// Validate holds each scenario's formulas against its simulation, audits its
// solved policy, and judges its claims.
func Validate(ctx context.Context, all []*scenarios.Scenario, options Options) (*Report, error) {
	searched := rangesWithFormulas(all)
	solve := func(ctx context.Context, s *scenarios.Scenario, options Options) (*evaluation, error) {
		if s == nil || len(s.Claims) == 0 {
			return evaluate(ctx, s, options)
		}
		return evaluateForClaims(ctx, s, options)
	}
	return runEach(ctx, all, options, solve, func(e *evaluation, rows []Row) ([]Row, error) {
		return e.appendValidation(ctx, rows, searched)
	})
}

// Simulate solves and replays each scenario, and passes over its claims.
func Simulate(ctx context.Context, all []*scenarios.Scenario, options Options) (*Report, error) {
	return runEach(ctx, all, options, evaluate, func(e *evaluation, rows []Row) ([]Row, error) {
		return e.appendSimulation(ctx, rows)
	})
}

// runEach evaluates the scenarios in turn, and has appendRows add the rows of each to one report.
func runEach(
	ctx context.Context, all []*scenarios.Scenario, options Options,
	solve func(context.Context, *scenarios.Scenario, Options) (*evaluation, error),
	appendRows func(*evaluation, []Row) ([]Row, error),
) (*Report, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	report := NewReport(options)
	var notes noteSet
	for i, s := range all {
		if options.Progress != nil && len(all) > 1 {
			options.Progress("scenarios", i, len(all))
		}
		e, err := solve(ctx, s, options)
		if err != nil {
			return nil, err
		}
		first := len(report.Rows)
		report.Rows, err = appendRows(e, report.Rows)
		if err != nil {
			return nil, err
		}
		if err := e.addDoubts(ctx, report.Rows[first:]); err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		options.Curves = e.options.Curves // only the first refuted formula of all gets a curve
		if !options.Brief && options.Quantities == nil {
			report.Rule = append(report.Rule, e.ruleRows()...)
		}
		notes.add(s.Name, e.allNotes())
	}
	report.Notes = notes.lines(len(all))
	return report, nil
}

func (e *evaluation) appendSimulation(ctx context.Context, rows []Row) ([]Row, error) {
	positions, err := e.wantedPositions(ctx, false)
	if err != nil {
		return nil, err
	}
	if err := e.simulate(ctx, positions, nil); err != nil {
		return nil, err
	}
	return e.appendRows(rows, positions, nil), nil
}

// appendValidation is appendSimulation with the audit and the claims. searched holds the ranges that some scenario of
// the run has a formula for.
func (e *evaluation) appendValidation(
	ctx context.Context, rows []Row, searched map[scenarios.Range]bool,
) ([]Row, error) {
	if err := e.checkSearchWork(); err != nil {
		return nil, err
	}
	if err := e.tryClaimedDecisions(ctx, nil); err != nil {
		return nil, err
	}
	positions, err := e.wantedPositions(ctx, true)
	if err != nil {
		return nil, err
	}
	claims, err := e.evaluateClaims(ctx)
	if err != nil {
		return nil, err
	}
	if err := e.simulate(ctx, positions, claims); err != nil {
		return nil, err
	}
	claimRows := map[int][]Row{}
	var searches []*Search
	for i := range claims {
		c := &claims[i]
		row, err := e.judge(ctx, c)
		if err != nil {
			return nil, err
		}
		positions = append(positions, c.position)
		claimRows[c.position] = append(claimRows[c.position], row)
		if row.Search != nil {
			searches = append(searches, row.Search)
		}
	}
	e.noteUnusedRanges(searches, searched)
	return e.appendRows(rows, positions, claimRows), nil
}

// appendRows gives the quantity at each position a row or, the first time that it is met, the rows of its claims.
func (e *evaluation) appendRows(rows []Row, positions []int, claimRows map[int][]Row) []Row {
	rows = slices.Grow(rows, len(positions))
	for i, position := range positions {
		if pending, claimed := claimRows[position]; claimed {
			rows = append(rows, pending...)
			claimRows[position] = nil
			continue
		}
		row := e.quantityRow(position)
		if e.options.Quantities != nil {
			row.Quantity = e.options.Quantities[i] // as the caller spelt it
		}
		rows = append(rows, row)
	}
	return rows
}

func (e *evaluation) evaluateClaims(ctx context.Context) ([]evaluatedClaim, error) {
	claims := make([]evaluatedClaim, len(e.Scenario.Claims))
	hasValue := false
	for i, claim := range e.Scenario.Claims {
		c, err := e.evaluateClaim(ctx, claim, formulaOf(claim))
		if err != nil {
			return nil, err
		}
		claims[i] = c
		hasValue = hasValue || claim.Value != nil
	}
	_, _, settings := e.Scenario.Origin()
	if hasValue && len(settings) > 0 {
		e.note("Some inputs were changed, and the claimed values were written for those in the file.")
	}
	return claims, nil
}
