package present

import (
	"iter"
	"slices"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/validation"
)

// field is a column, and how to fill it from a T.
type field[T any] struct {
	render.Column
	cell func(T) render.Cell
}

func text[T any](header string, word func(T) string) field[T] {
	return field[T]{render.Column{Header: header}, func(t T) render.Cell { return render.Word(word(t)) }}
}

func numeric[T any](header string, style render.Style, x func(T) *float64) field[T] {
	return field[T]{render.Column{Header: header, Style: style}, func(t T) render.Cell { return render.Optional(x(t)) }}
}

// tabulate makes a table with a row for each of the things. Its first field is its key.
func tabulate[T any](things iter.Seq[T], fields ...field[T]) render.Table {
	t := render.Table{Keys: 1, Rows: func(yield func([]render.Cell) bool) {
		for thing := range things {
			row := make([]render.Cell, len(fields))
			for i, f := range fields {
				row[i] = f.cell(thing)
			}
			if !yield(row) {
				return
			}
		}
	}}
	for _, f := range fields {
		t.Columns = append(t.Columns, f.Column)
	}
	return t
}

// compact is tabulate without the fields that would be empty.
func compact[T any](things []T, fields ...field[T]) render.Table {
	used := slices.DeleteFunc(slices.Clone(fields[1:]), func(f field[T]) bool {
		return !slices.ContainsFunc(things, func(t T) bool { return f.cell(t) != render.Cell{} })
	})
	return tabulate(slices.Values(things), slices.Insert(used, 0, fields[0])...)
}

type row = validation.Row

// rowsTable has every field of the rows that a spreadsheet can hold.
func rowsTable(rows []row) render.Table {
	value := func(header string, x func(row) *float64) field[row] { return numeric(header, render.Exact, x) }
	return tabulate(slices.Values(rows),
		text("scenario", func(r row) string { return r.Scenario }),
		text("quantity", func(r row) string { return r.Quantity }),
		value("claimed", func(r row) *float64 { return r.Claimed }),
		value("approximation", func(r row) *float64 { return r.Approximation }),
		value("analytic", func(r row) *float64 { return r.Analytic }),
		value("simulated", func(r row) *float64 { return r.Simulated }),
		value("half_width", func(r row) *float64 { return r.HalfWidth }),
		text("verdict", func(r row) string { return string(r.Verdict) }),
		value("claim_error", func(r row) *float64 { return r.ClaimError }),
		value("approximation_error", func(r row) *float64 { return r.ApproximationError }),
		text("source", func(r row) string { return r.Source }),
		text("formula", func(r row) string { return r.Formula }),
		text("counterexample", func(r row) string { return r.Counterexample.String() }),
		text("findings", func(r row) string { return strings.TrimSpace(strings.Join(append(findings(r), r.Warning), " ")) }),
		value("difference", func(r row) *float64 { return r.Difference }),
		value("tolerance", func(r row) *float64 { return r.Tolerance }),
		text("read_as", func(r row) string { return r.ReadAs }),
		text("beyond", func(r row) string { return r.Beyond.String() }),
		text("condition", func(r row) string { return r.Condition }),
		text("gravity", func(r row) string { return r.Gravity }),
		text("witness", func(r row) string { return r.Witness.String() }),
		text("doubts", func(r row) string { return strings.Join(r.Doubts, " ") }),
	)
}

func simulatedCell(r row) render.Cell {
	cell := render.Optional(r.Simulated)
	if r.HalfWidth != nil {
		cell.HalfWidth = *r.HalfWidth
	}
	return cell
}

// group is the rows of one scenario, point or item.
type group []row

func (g group) find(quantity string) *row {
	for i := range g {
		if g[i].Quantity == quantity {
			return &g[i]
		}
	}
	return nil
}

// cell shows the simulated value, or the given or solved one where nothing was simulated.
func (g group) cell(quantity string) render.Cell { return cellOf(g.find(quantity)) }

func cellOf(r *row) render.Cell {
	switch {
	case r == nil:
		return render.Cell{}
	case r.Simulated != nil:
		return simulatedCell(*r)
	default:
		return render.Optional(r.Analytic)
	}
}

// verdict is the worst of the group's, if anything in it was compared.
func (g group) verdict() string {
	if g[0].Problem != "" {
		return "infeasible"
	}
	for _, v := range []validation.Verdict{validation.Differs, validation.Inconclusive, validation.Agrees} {
		if slices.ContainsFunc(g, func(r row) bool { return r.Verdict == v }) {
			return string(v)
		}
	}
	return ""
}

// pivot is the column of one quantity, in a table with a row for each group.
func pivot(header, quantity string) field[group] {
	return field[group]{render.Column{Header: header, Style: render.Even}, func(g group) render.Cell { return g.cell(quantity) }}
}

// pivots is pivot for many quantities. It indexes each group once, since a chain
// may have thousands of buyers.
func pivots(quantities []string) []field[group] {
	var indexed *row
	index := make(map[string]*row, len(quantities))
	fields := make([]field[group], len(quantities))
	for i, quantity := range quantities {
		fields[i] = pivot(quantity, quantity)
		fields[i].cell = func(g group) render.Cell {
			if indexed != &g[0] {
				indexed = &g[0]
				clear(index)
				for j := range g {
					index[g[j].Quantity] = &g[j]
				}
			}
			return cellOf(index[quantity])
		}
	}
	return fields
}

// wideTable is groups for a spreadsheet: a column for each quantity that occurs.
func wideTable(groups []group, fields ...field[group]) render.Table {
	var quantities []string
	hasInterval := map[string]bool{}
	for _, g := range groups {
		for _, r := range g {
			if _, seen := hasInterval[r.Quantity]; !seen && r.Quantity != "" {
				quantities = append(quantities, r.Quantity)
			}
			hasInterval[r.Quantity] = hasInterval[r.Quantity] || r.HalfWidth != nil && *r.HalfWidth > 0
		}
	}
	for _, column := range pivots(quantities) {
		column.Interval = hasInterval[column.Header]
		fields = append(fields, column)
	}
	return tabulate(slices.Values(groups), fields...)
}

func groupsOf(rows []row) (groups []group) {
	for rows := range byScenario(rows) {
		groups = append(groups, rows)
	}
	return groups
}

func nameField(header string) field[group] {
	return text(header, func(g group) string { return g[0].Scenario })
}

// isDecision reports whether a quantity is part of the policy.
func isDecision(name string) bool {
	key := name[strings.LastIndexByte(name, '.')+1:]
	return strings.HasPrefix(name, "policy.") || (strings.HasPrefix(name, "stage.") && slices.Contains([]string{"level", "reorder_point", "order_quantity"}, key))
}
