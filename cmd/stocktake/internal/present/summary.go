package present

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// paper is the rows of the scenarios that share a source.
type paper struct {
	name string
	rows []row
}

func papersOf(r *validation.Report, all []*scenarios.Scenario) (papers []paper) {
	source, position := map[string]string{}, map[string]int{}
	for _, s := range all {
		ref, _, _ := s.Origin()
		source[s.Name] = cmp.Or(s.Paper, ref)
	}
	for rows := range byScenario(r.Rows) {
		name := source[rows[0].Scenario]
		if _, seen := position[name]; !seen {
			position[name], papers = len(papers), append(papers, paper{name: name})
		}
		papers[position[name]].rows = append(papers[position[name]].rows, rows...)
	}
	return papers
}

func (p paper) count(keep func(row) bool) *float64 {
	n := 0.0
	for _, r := range p.rows {
		if keep(r) {
			n++
		}
	}
	return &n
}

// erratum is the rows that are wrong for one reason. One stands for them.
type erratum struct {
	paper string
	row
}

// weight ranks cells by how much they tell of an erratum.
func weight(r row) int {
	switch {
	case r.Quantity == "total.cost":
		return 2
	case strings.HasSuffix(r.Quantity, ".cost"), strings.HasSuffix(r.Quantity, ".profit"):
		return 1
	}
	return 0
}

func errataOf(papers []paper) (errata []erratum) {
	for _, p := range papers {
		position := map[string]int{}
		for _, r := range p.rows {
			if r.Verdict != validation.Erratum {
				continue
			}
			if _, seen := position[r.Erratum]; !seen {
				position[r.Erratum], errata = len(errata), append(errata, erratum{paper: p.name, row: r})
			}
			if e := &errata[position[r.Erratum]]; weight(r) > weight(e.row) {
				e.row = r
			}
		}
	}
	return errata
}

// shortName turns "Yu, Liang and Huang (2006)" into "Yu 2006".
func shortName(paper string) string {
	authors, year, dated := strings.Cut(paper, " (")
	if !dated {
		return paper
	}
	first, _, _ := strings.Cut(authors, " ")
	return strings.TrimSuffix(first, ",") + " " + strings.TrimSuffix(year, ")")
}

// library is the paper of the built-in scenarios that have none.
const library = "Classic models"

// gravities sort the errata, the gravest first.
var gravities = []struct{ key, header, heading string }{
	{"result", "mistakes", "Mistakes that change a result"},
	{"slip", "slips", "Slips of a digit or a symbol, which may be the transcription's"},
	{"digits", "last digits", "Differences in the last digits"},
}

func agrees(r row) bool      { return r.Verdict == validation.Agrees }
func agreedClaim(r row) bool { return isClaim(r) && agrees(r) }
func backedClaim(r row) bool { return agreedClaim(r) && r.Simulated != nil }

func laySummary(page *render.Page, r *validation.Report, all []*scenarios.Scenario) {
	papers := slices.DeleteFunc(papersOf(r, all), func(p paper) bool { return p.name == library })
	tally := func(header string, keep func(row) bool) field[paper] {
		return numeric(header, render.Even, func(p paper) *float64 { return p.count(keep) })
	}
	fields := []field[paper]{text("paper", func(p paper) string { return p.name }), tally("claims", isClaim), tally("agree", agreedClaim), tally("simulated too", backedClaim)}
	for _, gravity := range gravities {
		fields = append(fields, numeric(gravity.header, render.Even, func(p paper) *float64 {
			return new(float64(len(slices.DeleteFunc(errataOf([]paper{p}), func(e erratum) bool { return e.Gravity != gravity.key }))))
		}))
	}
	page.Table(compact(papers, fields...))
	mistakes := slices.DeleteFunc(errataOf(papers), func(e erratum) bool { return e.Gravity != gravities[0].key })
	if len(mistakes) == 0 {
		return
	}
	page.Paragraph("The last three columns count findings, not cells. These change a result: each by one cell, or " +
		"a formula or a bound (ƒ) where it fails. --all has every finding, with reasons.")
	page.Table(compact(mistakes,
		text("paper", func(e erratum) string { return shortName(e.paper) }),
		text("where", func(e erratum) string { return e.Source }),
		text("quantity", func(e erratum) string {
			if e.Formula != "" || e.Condition != "" {
				return e.Quantity + " ƒ"
			}
			return e.Quantity
		}),
		numeric("claimed", render.Mixed, func(e erratum) *float64 { return e.Claimed }),
		numeric("right", render.Mixed, func(e erratum) *float64 { return cmp.Or(e.Analytic, e.Simulated) }),
	))
}

// summaryConclusion counts the papers' claims apart from the library's, and from the product's own checks.
func summaryConclusion(r *validation.Report, all []*scenarios.Scenario) string {
	var published, classic paper
	papers := papersOf(r, all)
	for _, p := range papers {
		if p.name == library {
			classic.rows = p.rows
		} else {
			published.rows = append(published.rows, p.rows...)
		}
	}
	lead := "Nothing differs."
	if differs, open := r.Count(validation.Differs), r.Count(validation.Inconclusive); differs+open > 0 {
		lead = fmt.Sprintf("%s, and %d inconclusive.", counted(differs, "check differs", "checks differ"), open)
	}
	return fmt.Sprintf("%s Of the papers' %.0f claims %.0f agree, %.0f of them with a simulation too; there are %s. Claims of the classic models, and our own, add %.0f that agree. "+
		"In %d further checks, stocktake's own formulas agree with its simulation.",
		lead, *published.count(isClaim), *published.count(agreedClaim), *published.count(backedClaim), counted(len(errataOf(papers)), "finding", "findings"),
		*classic.count(agreedClaim), len(where(r.Rows, func(r row) bool { return !isClaim(r) && agrees(r) })))
}
