// Package completion writes a shell's completion script from kong's model of a
// program with one level of commands.
package completion

import (
	"embed"
	"io"
	"slices"
	"strings"
	"text/template"

	"github.com/alecthomas/kong"
)

//go:embed *.tmpl
var templates embed.FS

// Choices are what may stand in one place.
type Choices struct {
	Words []string
	Files bool
}

type flag struct {
	Name, Help string
	TakesValue bool
	Choices
}

type command struct {
	Name, Help string
	Flags      []flag
	Arguments  Choices
	Commands   []command
}

// Write writes the script for bash, zsh or fish. choicesOf is asked about each
// value that is no enum.
func Write(w io.Writer, shell string, app *kong.Application, choicesOf func(*kong.Value) Choices) error {
	script, err := template.New(shell+".tmpl").Funcs(template.FuncMap{
		"join":      func(words []string) string { return strings.Join(words, " ") },
		"quote":     quoter("'", `'\''`),
		"fishQuote": quoter("'", `\'`, `\`, `\\`),
		"zshHelp":   strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, ":", `\:`).Replace,
	}).ParseFS(templates, shell+".tmpl")
	if err != nil {
		return err
	}
	return script.Execute(w, describe(app.Node, func(value *kong.Value) Choices {
		if value.Enum == "" {
			return choicesOf(value)
		}
		return Choices{Words: slices.DeleteFunc(value.EnumSlice(), func(word string) bool { return word == "" })}
	}))
}

func quoter(escapes ...string) func(string) string {
	replacer := strings.NewReplacer(escapes...)
	return func(text string) string { return "'" + replacer.Replace(text) + "'" }
}

func describe(node *kong.Node, choicesOf func(*kong.Value) Choices) command {
	c := command{Name: node.Name, Help: node.Help}
	for _, f := range slices.Concat(node.AllFlags(true)...) {
		c.Flags = append(c.Flags, flag{f.Name, f.Help, !f.IsBool() && !f.IsCounter(), choicesOf(f.Value)})
	}
	for _, argument := range node.Positional {
		choices := choicesOf(argument)
		c.Arguments = Choices{append(c.Arguments.Words, choices.Words...), c.Arguments.Files || choices.Files}
	}
	for _, child := range node.Children {
		if !child.Hidden {
			c.Commands = append(c.Commands, describe(child, choicesOf))
		}
	}
	return c
}
