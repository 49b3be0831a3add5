package present

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/cmd/stocktake/internal/sweep"
)

// sweepWatch keeps what is said and drawn once the rows have gone by.
type sweepWatch struct {
	curves
	points, infeasible int
	firstProblem       string
}

func (w *sweepWatch) see(rows []row) {
	if w.points++; rows[0].Problem != "" {
		if w.infeasible++; w.infeasible == 1 {
			w.firstProblem = fmt.Sprintf("at %v: %s", rows[0].Point, rows[0].Problem)
		}
	}
	w.add(rows)
}

// Sweep shows a row for each point, as the points arrive.
func Sweep(s *sweep.Stream) *View {
	layout := s.Layout
	watch := &sweepWatch{curves: newCurves(layout)}
	table := func(extra ...field[group]) render.Table {
		var fields []field[group]
		for i, axis := range layout.Axes {
			fields = append(fields, field[group]{render.Column{Header: axis.Key, Style: render.Exact}, func(g group) render.Cell {
				if x, ok := numberIn(g[0].Point[i].Value); ok {
					return render.Number(x)
				}
				return render.Word(g[0].Point[i].Value)
			}})
		}
		for _, column := range pivots(shownColumns(layout)) {
			column.Interval = layout.Random && !isDecision(column.Header)
			fields = append(fields, column)
		}
		t := tabulate(func(yield func(group) bool) {
			for rows := range s.Points {
				if watch.see(rows); !yield(rows) {
					return
				}
			}
		}, slices.Concat(fields, []field[group]{text("verdict", group.verdict)}, extra)...)
		t.Keys = len(layout.Axes)
		return t
	}
	return &View{
		title: "Sweep of " + layout.Scenario, Figure: watch.figure,
		json: func(w io.Writer) error { return s.WriteJSON(w, watch.see) },
		data: func() render.Table { return table(text("problem", func(g group) string { return g[0].Problem })) },
		err:  func() error { return s.Err },
		lay: func(page *render.Page) {
			summary := fmt.Sprintf("The grid has %s, each solved and simulated. The verdict holds the simulated values against the exact ones. %s",
				counted(layout.Points, "point", "points"), "Costs and profits are per unit time, or totals under until; stocks are averages over time.")
			if layout.Random {
				summary += fmt.Sprintf(" ± is the half-width of the 95%% interval, with seed %d.", s.Header.Seed)
			}
			if s.Shard != nil {
				summary += fmt.Sprintf(" This is shard %v; only one written as JSON can be merged.", s.Shard.Part)
			}
			page.Paragraph(summary)
			page.Table(table())
		},
		notes: func() []string {
			if watch.infeasible == 0 {
				return s.Notes
			}
			return append([]string{fmt.Sprintf("Infeasible: %d of %s. The first is %s.", watch.infeasible, counted(watch.points, "point", "points"), watch.firstProblem)}, s.Notes...)
		},
	}
}

// shownColumns leaves out the quantities that only repeat an axis.
func shownColumns(layout sweep.Layout) []string {
	return slices.DeleteFunc(slices.Clone(layout.Columns), func(name string) bool {
		return slices.ContainsFunc(layout.Axes, func(a sweep.Axis) bool { return a.Key == name })
	})
}

func numberIn(text string) (float64, bool) {
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && strings.Trim(text, "0123456789.eE+-") == ""
}
