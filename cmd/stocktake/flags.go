package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/present"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/cmd/stocktake/internal/wholefile"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/suggest"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

type inputFlags struct {
	Set  []string `group:"Input" sep:"none" placeholder:"KEY=VALUE" help:"Change an input, such as buyer.1.demand=1200. An empty value removes the key. May be repeated."`
	Case string   `group:"Input" placeholder:"NAME" help:"Take only this case of a file that has several."`
}

// load reads the scenarios, and applies the flags to each.
func (f inputFlags) load(c *console, refs []string, open func(ref string) ([]*scenarios.Scenario, error)) (all []*scenarios.Scenario, err error) {
	var settings []scenarios.Setting
	for _, text := range f.Set {
		key, value, ok := strings.Cut(text, "=")
		if !ok || strings.TrimSpace(key) == "" {
			return nil, fmt.Errorf("--set %s: expected KEY=VALUE, such as buyer.1.demand=1200", text)
		}
		settings = append(settings, scenarios.Setting{Key: strings.TrimSpace(key), Value: strings.TrimSpace(value)})
	}
	for _, ref := range refs {
		var found []*scenarios.Scenario
		if ref == "-" {
			found, err = scenarios.Read(ref, c.stdin)
		} else {
			found, err = open(ref)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	if f.Case != "" {
		names := caseNames(all)
		all = slices.DeleteFunc(all, func(s *scenarios.Scenario) bool {
			_, name, _ := s.Origin()
			return name != f.Case && s.Name != f.Case
		})
		if len(all) == 0 {
			return nil, errors.New("--case: " + suggest.Unknown("case", f.Case, names))
		}
	}
	for i := 0; settings != nil && i < len(all); i++ {
		if all[i], err = all[i].With(settings...); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func caseNames(all []*scenarios.Scenario) (names []string) {
	for _, s := range all {
		if _, name, _ := s.Origin(); name != "" {
			names = append(names, name)
		} else {
			names = append(names, s.Name)
		}
	}
	return names
}

func onlyOne(what string, all []*scenarios.Scenario) error {
	if len(all) > 1 {
		return fmt.Errorf("%s takes one scenario, and there are %d; choose with --case: %s", what, len(all), suggest.List(caseNames(all)))
	}
	return nil
}

type runFlags struct {
	Seed         *uint64  `group:"Run" placeholder:"N" help:"Seed of the random numbers (default: 1)."`
	Replications *int     `group:"Run" placeholder:"N" help:"Run this many replications, and no more."`
	Horizon      *float64 `group:"Run" placeholder:"TIME" help:"Time measured in each replication."`
	Warmup       *float64 `group:"Run" placeholder:"TIME" help:"Time before measuring starts."`
	Precision    *float64 `group:"Run" placeholder:"SHARE" help:"Run until each 95% half-width is this small: relative, and absolute for a service level."`
	Workers      *int     `group:"Run" placeholder:"N" help:"Cores to use (default: all). It never changes a result."`
}

// positive reads a flag for which the library's 0 would mean "choose for me".
func positive[T int | float64](name string, given *T, into *T) error {
	if given == nil {
		return nil
	}
	if !numeric.Positive(float64(*given)) {
		return fmt.Errorf("--%s: %v is not allowed; expected a number above 0", name, *given)
	}
	*into = *given
	return nil
}

func (f runFlags) options(c *console) (validation.Options, error) {
	o := validation.Options{Seed: *cmp.Or(f.Seed, new(uint64(1))), Warmup: f.Warmup, Progress: c.progress.callback()}
	err := errors.Join(
		positive("replications", f.Replications, &o.Replications), positive("horizon", f.Horizon, &o.Horizon),
		positive("precision", f.Precision, &o.Precision), positive("workers", f.Workers, &o.Workers),
	)
	if err != nil {
		return o, err
	}
	if err := o.Check(); err != nil {
		return o, fmt.Errorf("--%w", err)
	}
	return o, nil
}

type outputFlags struct {
	Format *render.Format `group:"Output" enum:"text,markdown,csv,json,latex,html" placeholder:"FORMAT" help:"One of text, markdown, csv, json, latex and html (default: as --out ends, or text)."`
	Out    string         `group:"Output" placeholder:"FILE" help:"Write the result to this file, whole or not at all."`
}

func (f outputFlags) format() render.Format {
	if f.Format != nil {
		return *f.Format
	}
	switch strings.ToLower(filepath.Ext(f.Out)) {
	case ".md":
		return render.Markdown
	case ".csv":
		return render.CSV
	case ".json":
		return render.JSON
	case ".tex":
		return render.LaTeX
	case ".html":
		return render.HTML
	}
	return render.Text
}

type resultFlags struct {
	outputFlags
	Plot string `group:"Output" placeholder:"FILE" help:"Draw the result too, in a .svg, .png or .pdf file."`
}

// prepare refuses, before any work is done, a file that could not be written.
func (f resultFlags) prepare(c *console, inputs ...string) error {
	if f.Plot != "" {
		if _, err := plots.FormatOf(f.Plot); err != nil {
			return err
		}
		if f.Out != "" && wholefile.Same(f.Plot, f.Out) {
			return errors.New("--out and --plot name the same file")
		}
	}
	for _, path := range []string{f.Out, f.Plot} {
		if path == "" || path == "-" {
			continue
		}
		if err := cmp.Or(wholefile.Probe(path, inputs), c.checkRedirections(path, slices.Contains(inputs, "-"))); err != nil {
			return err
		}
	}
	return nil
}

// checkRedirections refuses to replace a file that the shell has opened for the command.
func (c *console) checkRedirections(path string, readsStdin bool) error {
	target, err := os.Lstat(path)
	if err != nil || !target.Mode().IsRegular() {
		return nil //nolint:nilerr // there is nothing to lose, or it is written through
	}
	opened := func(file *os.File) bool {
		info, err := file.Stat()
		return err == nil && os.SameFile(info, target) && info.Size() > 0
	}
	stdin, _ := c.stdin.(*os.File)
	stdout, _ := c.stdout.(*os.File)
	stderr, _ := c.stderr.(*os.File)
	if (readsStdin && opened(stdin)) || opened(stdout) || opened(stderr) {
		return fmt.Errorf("cannot write %s: it is also redirected to or from this command, and would be lost", path)
	}
	return nil
}

func (f outputFlags) wantsWorkbook() bool {
	return f.Format == nil && strings.EqualFold(filepath.Ext(f.Out), ".xlsx")
}

func (f outputFlags) write(c *console, view *present.View) error {
	if f.wantsWorkbook() && view.Workbook != nil {
		return c.writeTo(f.Out, view.Workbook)
	} else if f.wantsWorkbook() {
		view.Remarks = append(view.Remarks, "Only service writes a workbook, so "+f.Out+" holds text; --format csv opens in a spreadsheet.")
	}
	return c.writeTo(f.Out, func(w io.Writer) error { return view.Write(w, c.progress.guard(c.stderr), f.format()) })
}

// writeTo fills what --out names, or else standard output.
func (c *console) writeTo(out string, fill func(io.Writer) error) error {
	if out == "" || out == "-" {
		return wholefile.Buffered(c.progress.guard(c.stdout), fill)
	}
	return wholefile.Write(c.ctx, out, fill)
}

func (f resultFlags) write(c *console, view *present.View) error {
	if err := f.outputFlags.write(c, view); err != nil || f.Plot == "" {
		return err
	}
	figure, err := view.Figure()
	if err != nil {
		return fmt.Errorf("--plot: %w", err)
	}
	format, _ := plots.FormatOf(f.Plot) // prepare has checked it
	if note := figure.MissingGlyphs(format); note != "" {
		_, _ = io.WriteString(c.progress.guard(c.stderr), render.Wrap(note, "note: ", "  ")) // the plot is whole without it
	}
	return wholefile.Write(c.ctx, f.Plot, func(w io.Writer) error { return figure.Write(w, format) })
}
