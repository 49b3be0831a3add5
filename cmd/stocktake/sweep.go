package main

import (
	"errors"
	"slices"

	"example.com/stocktake.git/cmd/stocktake/internal/present"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/cmd/stocktake/internal/sweep"
	"example.com/stocktake.git/scenarios"
)

type sweepCommand struct {
	Scenario string   `arg:"" help:"A file, a built-in name, or - for standard input."`
	Vary     []string `required:"" sep:"none" placeholder:"KEY=VALUES" help:"An input, with A,B,C or FROM:TO:STEP. May be repeated; the last varies fastest."`
	Columns  []string `placeholder:"NAME" help:"The quantities to show (default: the policy and the main results)."`
	Shard    *string  `placeholder:"I/N" help:"Run only part I of N, for merge to join."`
	Resume   bool     `help:"Do nothing if --out already holds this shard of this sweep."`
	scenarioFlags
}

func (sweepCommand) Help() string {
	return `Examples:

  stocktake sweep goyal --vary policy.early=1:3:1 --vary policy.late=1,2,4
  stocktake sweep yu --vary policy.wholesale_price=500:1000:50 --columns vendor.profit
  stocktake sweep goyal --vary policy.late=1:99:1 --shard 1/4 --format json --out 1.json`
}

func (cmd *sweepCommand) Run(c *console) error {
	if cmd.Resume && (cmd.Shard == nil || cmd.Out == "" || cmd.Out == "-" || cmd.format() != render.JSON) {
		return errors.New("--resume needs --shard, and a JSON file as --out")
	}
	var axes []string
	for _, axis := range cmd.Vary {
		axes = append(axes, axisInDecimal(axis))
	}
	grid, err := sweep.ParseGrid(axes)
	var part sweep.Part
	if err == nil && cmd.Shard != nil {
		part, err = sweep.ParsePart(*cmd.Shard)
	}
	if err != nil {
		return err
	}
	all, options, err := cmd.start(c, []string{cmd.Scenario}, scenarios.Load)
	if err == nil {
		err = onlyOne("sweep", all)
	}
	if err != nil {
		return err
	}
	for _, name := range cmd.Columns {
		if !slices.Contains(options.Quantities, name) {
			options.Quantities = append(options.Quantities, name)
		}
	}
	stream, err := sweep.Run(c.ctx, all[0], grid, part, options)
	if err != nil {
		return err
	}
	if cmd.Resume && cmd.Plot == "" && stream.Shard.StoredIn(c.ctx, cmd.Out) {
		return nil
	}
	view := present.Sweep(stream)
	view.Remarks = cmd.idleFlags(stream.Layout.Random, false)
	return cmd.write(c, view)
}

type mergeCommand struct {
	Files []string `arg:"" name:"file" help:"Every shard of one sweep, written with --format json, in any order."`
	resultFlags
}

func (mergeCommand) Help() string {
	return `Example:

  stocktake merge shards/*.json --format csv --out sweep.csv`
}

func (cmd *mergeCommand) Run(c *console) error {
	files, err := expandPatterns(cmd.Files)
	if err == nil {
		err = cmd.prepare(c, files...)
	}
	if err != nil {
		return err
	}
	stream, err := sweep.Merge(c.ctx, files)
	if err != nil {
		return err
	}
	return cmd.write(c, present.Sweep(stream))
}
