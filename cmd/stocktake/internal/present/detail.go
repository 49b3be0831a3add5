package present

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// origin is what some rows came from.
type origin struct {
	scenarios []*scenarios.Scenario
	seed      uint64
}

// approximations says whose a scenario's approximations are.
func (o origin) approximations(name string) string {
	isByKimAndJeong := func(s *scenarios.Scenario) bool { return s.Name == name && s.Model == "order-up-to" }
	if slices.ContainsFunc(o.scenarios, isByKimAndJeong) {
		return "The approximations of Kim and Jeong (2011)"
	}
	return "The textbook's approximations"
}

// layResults writes one scenario's quantities, and the approximations to them.
func layResults(page *render.Page, rows []row, from origin) {
	layDoubts(page, rows, false)
	random := slices.IndexFunc(rows, func(r row) bool { return r.Replications > 0 })
	if random < 0 {
		page.Table(resultsTable(rows, 0))
		layWarnings(page, rows)
		return
	}
	// One table of everything would be too wide.
	page.Table(resultsTable(where(rows, func(r row) bool { return r.Simulated == nil }), 0))
	page.Table(resultsTable(where(rows, func(r row) bool { return r.Simulated != nil }), 6))
	page.Paragraph(from.runLength(rows[random]))
	layWarnings(page, rows)
	if approximated := where(rows, func(r row) bool { return r.Approximation != nil }); approximated != nil {
		page.Paragraph(from.approximations(rows[0].Scenario) + ", against the exact value or else the simulated:")
		t := compact(approximated, text("quantity", markedQuantity),
			numeric("approximation", render.Mixed, func(r row) *float64 { return r.Approximation }),
			numeric("true", render.Mixed, truth),
			field[row]{render.Column{Header: "error", Style: render.Percent}, func(r row) render.Cell { return errorCell(r.ApproximationError) }},
		)
		t.Digits = 6
		page.Table(t)
	}
}

func where(rows []row, keep func(row) bool) (kept []row) {
	for _, r := range rows {
		if keep(r) {
			kept = append(kept, r)
		}
	}
	return kept
}

func truth(r row) *float64 { return cmp.Or(r.Analytic, r.Simulated) }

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

func isClaim(r row) bool { return r.Claimed != nil || r.Search != nil }

// runLength describes the sample behind a row. Under until, its horizon counts whole runs.
func (o origin) runLength(r row) string {
	endsByUntil := func(s *scenarios.Scenario) bool {
		custom := description.Of(s)
		return s.Name == r.Scenario && custom != nil && custom.Until != description.None
	}
	length := fmt.Sprintf("%s time units, each after a warm-up of %s", number(r.Horizon), number(*r.Warmup))
	if slices.ContainsFunc(o.scenarios, endsByUntil) {
		length = number(r.Horizon) + " runs each"
	}
	return fmt.Sprintf("Simulated: %d replications of %s, with seed %d. ± is the half-width of the 95%% interval.",
		r.Replications, length, o.seed)
}

func resultsTable(rows []row, digits int) render.Table {
	t := compact(rows, slices.Concat([]field[row]{text("quantity", markedQuantity)}, valueFields, verdictFields)...)
	t.Digits = digits
	return t
}

var (
	valueFields = []field[row]{
		numeric("exact", render.Mixed, func(r row) *float64 { return r.Analytic }),
		{render.Column{Header: "simulated"}, simulatedCell},
	}
	verdictFields = []field[row]{
		rough("off by", func(r row) *float64 { return r.Difference }),
		rough("tolerance", func(r row) *float64 { return r.Tolerance }),
		text("verdict", func(r row) string {
			if r.Verdict == validation.Approximate && !isClaim(r) {
				return "" // the approximation has a table of its own
			}
			return string(r.Verdict)
		}),
	}
)

// rough is a column of sizes, of which two digits say all.
func rough(header string, x func(row) *float64) field[row] {
	return text(header, func(r row) string {
		if x(r) == nil {
			return ""
		}
		return roughly(*x(r))
	})
}

func roughly(x float64) string {
	if x > -10 && x < 10 {
		return strconv.FormatFloat(x, 'g', 2, 64)
	}
	return render.Significant(x, 2)
}

// errorCell leaves out an error that is only rounding.
func errorCell(share *float64) render.Cell {
	if share != nil && *share > -1e-9 && *share < 1e-9 {
		return render.Number(0)
	}
	return render.Optional(share)
}
