package main

import (
	"slices"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/present"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

type simulateCommand struct {
	Scenario string `arg:"" help:"A file, a built-in name, or - for standard input."`
	Trace    bool   `help:"List the events of one cycle or of the first reviews, and a game's offers."`
	scenarioFlags
}

func (simulateCommand) Help() string {
	return `Examples:

  stocktake simulate bylka-example-1 --trace
  stocktake simulate goyal --set policy.late=5 --plot stock.png
  stocktake simulate kim-jeong --set buyer.1.demand_model=gamma`
}

func (cmd *simulateCommand) Run(c *console) error {
	all, options, err := cmd.start(c, []string{cmd.Scenario}, scenarios.Load)
	if err == nil && cmd.Plot != "" {
		err = onlyOne("--plot", all)
	}
	if err != nil {
		return err
	}
	report, err := validation.Simulate(c.ctx, all, options)
	if err != nil {
		return err
	}
	for i := 0; cmd.Trace && i < len(all); i++ {
		events, offers, err := validation.Trace(c.ctx, all[i], options)
		if err != nil {
			return err
		}
		report.Trace, report.Offers = append(report.Trace, events...), append(report.Offers, offers...)
	}
	notes := append(cmd.idleFor(report), uncheckedClaims(all)...)
	notes.idle("trace", cmd.Trace && report.Trace == nil && report.Offers == nil, "there is no event to list")
	report.Notes = slices.Insert(report.Notes, 0, notes...)
	view := present.Simulation(report, all)
	view.Figure = stockFigure(c, all, options)
	if report.Rule != nil && !cmd.Trace {
		view.Figure = func() (*plots.Figure, error) { return present.Rule(report.Rule) }
	}
	return cmd.write(c, view)
}

type compareCommand struct {
	Scenarios []string `arg:"" name:"scenario" help:"Files, built-in names, or - for standard input."`
	scenarioFlags
}

func (compareCommand) Help() string {
	return `Examples:

  stocktake compare goyal --plot costs.svg
  stocktake compare weekly.yaml daily.yaml --format markdown`
}

func (cmd *compareCommand) Run(c *console) error {
	refs, err := expandPatterns(cmd.Scenarios)
	if err != nil {
		return err
	}
	all, options, err := cmd.start(c, refs, scenarios.Load)
	if err != nil {
		return err
	}
	report, err := validation.Compare(c.ctx, all, options)
	if err != nil {
		return err
	}
	report.Notes = slices.Insert(report.Notes, 0, append(cmd.idleFor(report), uncheckedClaims(all)...)...)
	return cmd.write(c, present.Comparison(report, all))
}
