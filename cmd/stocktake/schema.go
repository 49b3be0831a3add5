package main

import (
	"io"

	"example.com/stocktake.git/scenarios"
)

type schemaCommand struct {
	Out string `placeholder:"FILE" help:"Write the schema to this file, whole or not at all."`
}

func (schemaCommand) Help() string {
	return `Example:

  stocktake schema --out scenario.schema.json`
}

func (cmd *schemaCommand) Run(c *console) error {
	return c.writeTo(cmd.Out, func(w io.Writer) error {
		_, err := w.Write(scenarios.Schema())
		return err
	})
}
