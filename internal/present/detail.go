package present

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/stocktake.git/internal/render"
	"example.com/stocktake.git/validation"
)

// layRows writes each scenario's rows, and what there is to say about its claims.
func layRows(page *render.Page, r *validation.Report, headed bool) {
	for rows := range byScenario(r.Rows) {
		if headed {
			page.Heading(rows[0].Scenario)
		}
		claims := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !isClaim(r) })
		approximated := slices.ContainsFunc(rows, func(r row) bool { return r.Approximation != nil })
		if approximated {
			// One table of everything would be too wide.
			page.Table(checksTable(claims, false))
			page.Table(checksTable(slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return isClaim(r) || r.Simulated != nil }), false))
			page.Table(checksTable(slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return isClaim(r) || r.Simulated == nil }), true))
		} else {
			page.Table(checksTable(rows, true))
		}
		if at := slices.IndexFunc(rows, func(r row) bool { return r.Replications > 0 }); at >= 0 {
			legend := ""
			if approximated {
				legend = " approx. is the approximation of Kim and Jeong (2011); its error is relative to the exact value, or else the simulated."
			}
			page.Paragraph(runLength(rows[at], r.Seed) + legend)
		}
		layWarnings(page, rows)
		for _, claim := range claims {
			layFindings(page, claim)
		}
	}
}

// layWarnings says each warning once, for the rows that the table has marked.
func layWarnings(page *render.Page, rows []row) {
	var said []string
	for _, r := range rows {
		if r.Warning != "" && !slices.Contains(said, r.Warning) {
			said = append(said, r.Warning)
			page.Paragraph("(!) " + r.Warning)
		}
	}
}

func markedQuantity(r row) string {
	if r.Warning != "" {
		return r.Quantity + " (!)"
	}
	return r.Quantity
}

func isClaim(r row) bool { return r.Claimed != nil || r.Formula != "" }

func runLength(r row, seed uint64) string {
	return fmt.Sprintf("Simulated: %d replications of %s time units, each after a warm-up of %s, with seed %d. ± is the half-width of the 95%% interval.",
		r.Replications, number(r.Horizon), number(*r.Warmup), seed)
}

func checksTable(rows []row, approximations bool) render.Table {
	ifWanted := func(x *float64) *float64 {
		if !approximations {
			return nil
		}
		return x
	}
	t := compact(rows,
		text("quantity", markedQuantity),
		numeric("claimed", render.Mixed, func(r row) *float64 { return r.Claimed }),
		numeric("approx.", render.Mixed, func(r row) *float64 { return ifWanted(r.Approximation) }),
		numeric("exact", render.Mixed, func(r row) *float64 { return r.Analytic }),
		field[row]{render.Column{Header: "simulated"}, simulatedCell},
		field[row]{render.Column{Header: "error", Style: render.Percent}, func(r row) render.Cell { return errorCell(cmp.Or(r.ClaimError, ifWanted(r.ApproximationError))) }},
		text("verdict", func(r row) string { return string(r.Verdict) }),
	)
	if slices.ContainsFunc(rows, func(r row) bool { return r.Replications > 0 }) {
		t.Digits = 6
	}
	return t
}

// errorCell leaves out an error that is only rounding.
func errorCell(share *float64) render.Cell {
	if share != nil && *share > -1e-9 && *share < 1e-9 {
		return render.Number(0)
	}
	return render.Optional(share)
}

// findings returns all the sentences on a claim.
func findings(r row) (sentences []string) {
	if r.Erratum != "" {
		sentences = append(sentences, r.Erratum)
	}
	if s := r.Search; s != nil {
		tried := fmt.Sprintf("Tried at %s in the ranges", counted(s.Points, "point", "points"))
		if s.Feasible < s.Points {
			tried += fmt.Sprintf(", of which %d were infeasible and skipped", s.Points-s.Feasible)
		}
		switch {
		case s.Failed > 0:
			tried += fmt.Sprintf("; it failed at %d", s.Failed)
		case s.WorstError == nil:
			tried += "; it failed at none"
		}
		sentences = append(sentences, tried+".")
		if s.WorstError != nil {
			sentences = append(sentences, fmt.Sprintf("Its error has a median of %s and a 95th percentile of %s. The worst is %s, at %s.",
				render.Percentage(*s.MedianError), render.Percentage(*s.P95Error), render.Percentage(*s.WorstError), rounded(s.WorstAt)))
		}
	}
	return append(sentences, r.Findings...)
}

func rounded(point validation.Point) string {
	point = slices.Clone(point)
	for i, setting := range point {
		if x, ok := numberIn(setting.Value); ok {
			point[i].Value = render.Significant(x, 4)
		}
	}
	return point.String()
}

func layFindings(page *render.Page, r row) {
	sentences := findings(r)
	if len(sentences) == 0 && r.Reproduce == "" {
		return
	}
	claim := r.Formula
	if claim == "" {
		claim = number(*r.Claimed)
	}
	if r.Source != "" {
		claim += " (" + r.Source + ")"
	}
	page.Paragraph(fmt.Sprintf("%s = %s: %s", r.Quantity, claim, r.Verdict))
	if r.Counterexample != nil {
		values := row{Quantity: "There", Claimed: r.Claimed, Analytic: r.Analytic, Simulated: r.Simulated}
		sentences = append(sentences, "Counterexample: "+r.Counterexample.String()+".", values.String())
	}
	page.List(sentences)
	if r.Reproduce != "" {
		page.Command(r.Reproduce)
	}
}
