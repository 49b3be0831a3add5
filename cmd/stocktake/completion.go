package main

import (
	"github.com/alecthomas/kong"

	"example.com/stocktake.git/cmd/stocktake/internal/completion"
	"example.com/stocktake.git/scenarios"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (completionCommand) Help() string {
	return `Examples:

  eval "$(stocktake completion bash)"
  source <(stocktake completion zsh)
  stocktake completion fish | source`
}

func (cmd *completionCommand) Run(c *console, parsed *kong.Context) error {
	return completion.Write(c.stdout, cmd.Shell, parsed.Model, choicesOf)
}

// choicesOf says what completes a value that is no enum.
func choicesOf(value *kong.Value) completion.Choices {
	switch {
	case value.Tag.Get("complete") == "builtin":
		return completion.Choices{Words: scenarios.Builtins()}
	case value.Name == "scenario":
		return completion.Choices{Words: scenarios.Builtins(), Files: true}
	}
	return completion.Choices{Files: value.Flag == nil || value.Flag.PlaceHolder == "FILE"}
}
