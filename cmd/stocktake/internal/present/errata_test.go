package present

import (
	"bytes"
	"cmp"
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

var update = flag.Bool("update", false, "write docs/errata.md again")

func TestErrataPageIsCurrent(t *testing.T) {
	const path = "../../../../docs/errata.md"
	var all []*scenarios.Scenario
	for _, name := range scenarios.Builtins() {
		all = append(all, slices.DeleteFunc(Must(scenarios.Builtin(name)), func(s *scenarios.Scenario) bool {
			return !slices.ContainsFunc(s.Claims, func(c scenarios.Claim) bool { return c.Erratum != "" })
		})...)
	}
	var text bytes.Buffer
	page := render.NewPage(&text, render.Markdown, "Errata")
	page.Paragraph("These are the places where a paper, as we have it, disagrees with both the derived formulas and the simulation. " +
		"Each is a claim in a built-in scenario, and this page is generated from those claims:")
	page.Command("go test ./cmd/stocktake/internal/present -update")
	layErrata(page, Must(validation.Validate(t.Context(), all, validation.Options{Seed: 1})), all)
	err := page.Close()
	if *update {
		err = cmp.Or(err, os.WriteFile(path, text.Bytes(), 0o644))
	}
	if err != nil || !bytes.Equal(bytes.ReplaceAll(Must(os.ReadFile(path)), []byte("\r"), nil), text.Bytes()) {
		t.Errorf("%s is out of date; run this test with -update (%v)", path, err)
	}
}

func layErrata(page *render.Page, r *validation.Report, all []*scenarios.Scenario) {
	for _, p := range papersOf(r, all) {
		errata := errataOf([]paper{p})
		if errata != nil {
			page.Heading(p.name)
		}
		for _, gravity := range gravities {
			own := slices.DeleteFunc(slices.Clone(errata), func(e erratum) bool { return e.Gravity != gravity.key })
			if len(own) > 0 {
				page.Paragraph(gravity.heading + ":")
			}
			for _, e := range own {
				layErratum(page, e, where(p.rows, func(r row) bool { return r.Erratum == e.Erratum }))
			}
		}
	}
}

// trendOf tells apart the rows of one quantity's trends.
func trendOf(r row) string {
	if strings.HasPrefix(r.Condition, "is ") {
		return ""
	}
	return r.Condition
}

func layErratum(page *render.Page, e erratum, cells []row) {
	const mostCells = 6
	page.Paragraph(e.Source + ": " + e.Erratum)
	headers := [2]string{"printed", "right"}
	if e.Condition != "" {
		headers = [2]string{"the other side", "its value"}
	}
	page.Table(compact(cells[:min(len(cells), mostCells)],
		text("scenario", func(r row) string { return r.Scenario }),
		text("quantity", func(r row) string { return strings.TrimSpace(r.Quantity + " " + trendOf(r)) }),
		numeric(headers[0], render.Mixed, func(r row) *float64 { return r.Claimed }),
		numeric(headers[1], render.Mixed, truth),
	))
	var sentences []string
	if len(cells) > mostCells {
		sentences = append(sentences, counted(len(cells), "cell is", "cells are")+" wrong for this reason.")
	}
	if e.Search != nil {
		sentences = append(sentences, "As claimed: "+e.Quantity+" "+statement(e.row))
	}
	if e.Counterexample != nil {
		sentences = append(sentences, "That claim's values above are at "+e.Counterexample.String()+".")
	}
	if e.Search != nil {
		sentences = append(sentences, e.Findings...)
	}
	page.List(sentences)
}
