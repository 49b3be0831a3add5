package main

import (
	"example.com/stocktake.git/cmd/stocktake/internal/present"
	"example.com/stocktake.git/scenarios"
)

type listCommand struct{ outputFlags }

func (cmd *listCommand) Run(c *console) error {
	var files []present.Listing
	for _, name := range scenarios.Builtins() {
		all, err := scenarios.Builtin(name)
		if err != nil {
			return err
		}
		files = append(files, present.Listing{Name: name, Model: all[0].Model, Cases: len(all), Title: all[0].Title, Paper: all[0].Paper})
	}
	return cmd.write(c, present.List(files))
}

type showCommand struct {
	Name string `arg:"" complete:"builtin" help:"A name from stocktake list."`
}

func (showCommand) Help() string {
	return `Example:

  stocktake show goyal > mine.yaml`
}

func (cmd *showCommand) Run(c *console) error {
	text, err := scenarios.BuiltinText(cmd.Name)
	if err == nil {
		_, err = c.stdout.Write(text)
	}
	return err
}
