package main

import (
	"cmp"
	"errors"
	"runtime/debug"
	"slices"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/present"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// scenarioFlags are those of every command that takes scenarios.
type scenarioFlags struct {
	inputFlags
	resultFlags
	runFlags
}

// start checks the flags, and reads the scenarios.
func (f scenarioFlags) start(c *console, refs []string, open func(string) ([]*scenarios.Scenario, error)) ([]*scenarios.Scenario, validation.Options, error) {
	options, err := f.options(c)
	if err == nil {
		err = f.prepare(c, refs...)
	}
	if err != nil {
		return nil, options, err
	}
	all, err := f.load(c, refs, open)
	return all, options, err
}

// stockFigure draws the first scenario's stocks.
func stockFigure(c *console, all []*scenarios.Scenario, options validation.Options) func() (*plots.Figure, error) {
	return func() (*plots.Figure, error) {
		events, _, err := validation.Trace(c.ctx, all[0], options)
		if err != nil && events == nil {
			return nil, err
		}
		return present.Stocks(all[0].Name, events)
	}
}

type validateCommand struct {
	Scenarios []string `arg:"" optional:"" name:"scenario" help:"A file, a built-in name, or - for standard input (default: every built-in one)."`
	All       bool     `help:"Show every row, and not only the claims."`
	Points    *int     `placeholder:"N" help:"Try each formula at this many points of its ranges (default: 1000)."`
	scenarioFlags
}

func (validateCommand) Help() string {
	return `Examples:

  stocktake validate
  stocktake validate goyal --format json
  stocktake validate manuscript.yaml --points 10000`
}

func (cmd *validateCommand) detail() present.Detail {
	switch {
	case cmd.All:
		return present.Everything
	case len(cmd.Scenarios) == 0 && cmd.Case == "":
		return present.Summary
	}
	return present.Claims
}

// libraryPoints is how often a summary tries each formula of the library.
const libraryPoints = 100

// validate takes the library of classic models lightly in a summary of everything.
func (cmd *validateCommand) validate(c *console, all []*scenarios.Scenario, options validation.Options) (*validation.Report, error) {
	if cmd.detail() != present.Summary {
		return validation.Validate(c.ctx, all, options)
	}
	options.WithinRanges = true // a summary has no room for what fails beyond
	inLibrary := func(s *scenarios.Scenario) bool { return s.Model == "custom" || s.Network != nil }
	report, err := validation.Validate(c.ctx, slices.DeleteFunc(slices.Clone(all), inLibrary), options)
	if err != nil {
		return nil, err
	}
	options.Points, options.Quantities = cmp.Or(options.Points, libraryPoints), []string{"total.cost"}
	library, err := validation.Validate(c.ctx, slices.DeleteFunc(slices.Clone(all), func(s *scenarios.Scenario) bool { return !inLibrary(s) }), options)
	if err != nil {
		return nil, err
	}
	report.Rows, report.Notes = append(report.Rows, library.Rows...), append(report.Notes, library.Notes...)
	return report, nil
}

func (cmd *validateCommand) Run(c *console) error {
	// Trials leave much garbage beside a tiny heap, which would be collected all the time.
	defer debug.SetGCPercent(debug.SetGCPercent(400))
	refs, err := expandPatterns(cmd.Scenarios)
	if err != nil {
		return err
	}
	open := scenarios.Load
	if len(refs) == 0 {
		refs, open = scenarios.Builtins(), scenarios.Builtin
	}
	all, options, err := cmd.start(c, refs, open)
	options.Curves = cmd.Plot != "" || cmd.format() == render.HTML
	if err = errors.Join(err, positive("points", cmd.Points, &options.Points)); err != nil {
		return err
	}
	report, err := cmd.validate(c, all, options)
	if err != nil {
		return err
	}
	if report.Count(validation.Differs) > 0 {
		c.status = exitDiffers
	} else if report.Count(validation.Inconclusive) > 0 {
		c.status = exitInconclusive
	}
	notes := cmd.idleFor(report)
	ranged := slices.ContainsFunc(report.Rows, func(r validation.Row) bool { return r.Search != nil && r.Search.Points > 0 })
	notes.idle("points", cmd.Points != nil && !ranged, "no formula has a range")
	report.Notes = slices.Insert(report.Notes, 0, notes...)
	view := present.Validation(report, all, cmd.detail())
	if view.Figure = present.Refutation(report); view.Figure == nil {
		if err := onlyOne("with no refuted formula to draw, --plot", all); err != nil && cmd.Plot != "" {
			return err
		}
		view.Figure = stockFigure(c, all, options)
	}
	return cmd.write(c, view)
}
