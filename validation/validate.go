package validation

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/scenarios"
)

// Validate holds each scenario's formulas against its simulation, audits its
// solved policy, and judges its claims.
func Validate(ctx context.Context, all []*scenarios.Scenario, options Options) (*Report, error) {
	return runEach(ctx, all, options, true)
}

// Simulate solves and replays each scenario, and passes over its claims.
func Simulate(ctx context.Context, all []*scenarios.Scenario, options Options) (*Report, error) {
	return runEach(ctx, all, options, false)
}

func runEach(ctx context.Context, all []*scenarios.Scenario, options Options, validate bool) (*Report, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	report := NewReport(options)
	var notes notebook
	searchedRanges := map[scenarios.Range]bool{}
	for _, s := range all {
		if s != nil && slices.ContainsFunc(s.Claims, func(c scenarios.Claim) bool { return c.Value == nil }) {
			for _, r := range s.Ranges {
				searchedRanges[r] = true
			}
		}
	}
	for i, s := range all {
		if options.Progress != nil && len(all) > 1 {
			options.Progress("scenarios", i, len(all))
		}
		e, err := evaluate(ctx, s, options)
		if err == nil {
			e.searchedRanges = searchedRanges
			report.Rows, err = e.appendRows(ctx, report.Rows, validate)
			options.Curves = e.options.Curves
		}
		if err == nil {
			err = ctx.Err()
		}
		if err != nil {
			return nil, err
		}
		notes.add(s.Name, e.notes())
	}
	report.Notes = notes.lines(len(all))
	return report, nil
}

// appendRows gives each quantity a row, or one for each claim on it.
func (e *evaluation) appendRows(ctx context.Context, rows []Row, validate bool) ([]Row, error) {
	positions, err := e.wanted(ctx, validate)
	if err != nil {
		return nil, err
	}
	var claims []claimed
	if validate {
		if claims, err = e.readClaims(ctx); err != nil {
			return nil, err
		}
	}
	if err := e.simulate(ctx, positions, claims); err != nil {
		return nil, err
	}
	judged, claimRows := map[int][]Row{}, make([]Row, 0, len(claims))
	for i := range claims {
		c := &claims[i]
		row, err := e.judge(ctx, c, scenarioFormula(c.Claim))
		if err != nil {
			return nil, err
		}
		positions, judged[c.at] = append(positions, c.at), append(judged[c.at], row)
		claimRows = append(claimRows, row)
	}
	if validate {
		e.noteRanges(claimRows)
	}
	rows = slices.Grow(rows, len(positions))
	for i, at := range positions {
		if onIt, ok := judged[at]; ok {
			rows, judged[at] = append(rows, onIt...), nil
			continue
		}
		rows = append(rows, e.row(at))
		if e.options.Quantities != nil {
			rows[len(rows)-1].Quantity = e.options.Quantities[i]
		}
	}
	return rows, nil
}

func (e *evaluation) readClaims(ctx context.Context) ([]claimed, error) {
	if err := e.checkSearchWork(); err != nil {
		return nil, err
	}
	claims := make([]claimed, len(e.Scenario.Claims))
	for i, claim := range e.Scenario.Claims {
		var err error
		if claims[i], err = e.readClaim(ctx, claim, scenarioFormula(claim)); err != nil {
			return nil, err
		}
	}
	_, _, settings := e.Scenario.Origin()
	if len(settings) > 0 && slices.ContainsFunc(claims, func(c claimed) bool { return c.Value != nil }) {
		e.Notes = append(e.Notes, "Some inputs were changed, and the claimed values were written for those in the file.")
	}
	return claims, nil
}

// notebook gathers notes, and says each once for all the scenarios that share it.
type notebook struct {
	texts []string
	names map[string][]string
}

func (n *notebook) add(scenario string, notes []string) {
	for _, text := range notes {
		if n.names == nil {
			n.names = map[string][]string{}
		}
		names := n.names[text]
		if names == nil {
			n.texts = append(n.texts, text)
		}
		if len(names) == 0 || names[len(names)-1] != scenario {
			n.names[text] = append(names, scenario)
		}
	}
}

func (n *notebook) lines(scenarios int) []string {
	lines := []string{}
	for _, text := range n.texts {
		switch names := n.names[text]; {
		case len(names) == scenarios:
		case len(names) > 3:
			text = fmt.Sprintf("%s and %d more: %s", strings.Join(names[:2], ", "), len(names)-2, text)
		default:
			text = strings.Join(names, ", ") + ": " + text
		}
		lines = append(lines, text)
	}
	return lines
}
