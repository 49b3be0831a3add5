// Package present arranges a command's rows and notes as tables, sentences and
// a figure, which every format then renders.
package present

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/jsonstream"
	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// View is one result, ready to be written once in any format.
type View struct {
	title string
	lay   func(*render.Page)
	data  func() render.Table // for CSV
	json  func(io.Writer) error
	// These may be called only after the rows have been written.
	notes func() []string
	err   func() error
	// Figure draws the result.
	Figure func() (*plots.Figure, error)
	// Workbook writes the result as xlsx. Most views have none.
	Workbook func(io.Writer) error
	// Remarks are notes on how the command was called, for a view whose JSON cannot hold them.
	Remarks []string
	// closing is the last line of a page.
	closing string
}

func reportView(title string, r *validation.Report) *View {
	return &View{
		title: title,
		data:  func() render.Table { return rowsTable(r.Rows) },
		json:  func(w io.Writer) error { return openJSON(w, r).Close() },
		notes: func() []string { return r.Notes },
		err:   func() error { return nil },
	}
}

// Write renders the view. CSV has no place for notes, so they go to aside.
func (v *View) Write(w, aside io.Writer, format render.Format) error {
	switch format {
	case render.JSON:
		writeAside(aside, v.Remarks)
		return v.json(w)
	case render.CSV:
		if err := render.WriteCSV(w, v.data()); err != nil || v.err() != nil {
			return cmp.Or(err, v.err())
		}
		writeAside(aside, slices.Concat(v.Remarks, v.notes()))
		return nil
	}
	page := render.NewPage(w, format, v.title)
	if v.lay(page); v.err() != nil {
		return v.err()
	}
	if notes := slices.Concat(v.Remarks, v.notes()); len(notes) > 0 {
		page.Heading("Notes")
		page.List(notes)
	}
	if format != render.HTML {
		page.Paragraph(v.closing)
	} else if v.Figure != nil {
		// A result with nothing to draw is still a whole page.
		if figure, err := v.Figure(); err == nil {
			svg, err := figure.Inline()
			if err != nil {
				return err
			}
			page.Figure(figure.Caption, svg)
		}
	}
	return page.Close()
}

func writeAside(aside io.Writer, notes []string) {
	for _, note := range notes {
		_, _ = io.WriteString(aside, render.Wrap(note, "note: ", "  ")) // the result is whole without them
	}
}

func openJSON(w io.Writer, r *validation.Report) *jsonstream.Object {
	object := jsonstream.New(w)
	jsonstream.Members(object, r.Header)
	jsonstream.List(object, "rows", slices.Values(r.Rows), io.Discard)
	jsonstream.List(object, "notes", slices.Values(r.Notes), io.Discard)
	if r.Trace != nil {
		jsonstream.List(object, "trace", slices.Values(r.Trace), io.Discard)
	}
	if r.Offers != nil {
		jsonstream.List(object, "offers", slices.Values(r.Offers), io.Discard)
	}
	if r.Rule != nil {
		jsonstream.List(object, "rule", slices.Values(r.Rule), io.Discard)
	}
	return object
}

// titleOf names a single scenario, and gives several the general title.
func titleOf(all []*scenarios.Scenario, general string) string {
	if len(all) != 1 {
		return general
	}
	return strings.TrimSuffix(all[0].Name+": "+all[0].Title, ": ")
}

// runs yields each stretch of rows that belong with its first.
func runs(rows []row, together func(first, next *row) bool) iter.Seq[[]row] {
	return func(yield func([]row) bool) {
		for start, end := 0, 1; start < len(rows); end++ {
			if end == len(rows) || !together(&rows[start], &rows[end]) {
				if !yield(rows[start:end]) {
					return
				}
				start = end
			}
		}
	}
}

func byScenario(rows []row) iter.Seq[[]row] {
	return runs(rows, func(first, next *row) bool { return first.Scenario == next.Scenario })
}

func counted(n int, singular, plural string) string {
	if n == 1 {
		return "1 " + singular
	}
	return fmt.Sprintf("%d %s", n, plural)
}

func number(x float64) string { return render.Significant(x, 7) }
