package history

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// reading is one way to take a table's columns, and the evidence for it.
type reading struct {
	when  timing
	items []*column
	// values are the columns of quantities: one, or one for each item or each period.
	// With none, each row is a unit.
	values []*column
	shape  shape
	score  float64
	// doubtful marks one that is not to be taken unasked, even with no rival.
	doubtful bool
}

type shape uint8

const (
	long shape = iota
	itemColumns
	itemRows
)

func (r reading) uses(c *column) bool {
	return slices.Contains(r.when.columns, c) || slices.Contains(r.items, c) || slices.Contains(r.values, c)
}

// amountsTo reports whether two readings give the same demand, or differ only in which
// of an item's names they take.
func (r reading) amountsTo(other reading) bool {
	return r.shape == other.shape &&
		slices.EqualFunc(r.values, other.values, sameCells) &&
		sameDays(r.when.columns, other.when.columns) &&
		sameItems(r.items, other.items)
}

func sameCells(a, b *column) bool {
	return a == b || (slices.Equal(a.codes, b.codes) && slices.Equal(a.distinct, b.distinct))
}

// sameDays reports whether two sets of columns date every row alike, but for the time of day.
func sameDays(a, b []*column) bool {
	if slices.EqualFunc(a, b, sameCells) {
		return true
	}
	if len(a) != 1 || len(b) != 1 {
		return false
	}
	return slices.EqualFunc(a[0].codes, b[0].codes, func(i, j int32) bool {
		return i >= 0 && j >= 0 && withoutClock(a[0].distinct[i]) == withoutClock(b[0].distinct[j])
	})
}

// sameItems reports whether two sets of columns group the rows alike, or are both headed as an item's name or code.
func sameItems(a, b []*column) bool {
	if len(a) == 1 && len(b) == 1 && min(itemHeader(a[0]), itemHeader(b[0])) >= nameHeader {
		return true
	}
	joint := combinations(slices.Concat(a, b)...)
	return joint == combinations(a...) && joint == combinations(b...)
}

// describe says which columns a reading takes, and if asked, some of their cells.
func (r reading) describe(examples bool) string {
	var parts []string
	if r.when.columns != nil {
		parts = append(parts, "dates from "+listColumns(r.when.columns, examples))
	} else if r.shape != itemRows {
		parts = append(parts, "each row as a period")
	}
	if r.items != nil {
		parts = append(parts, "items from "+listColumns(r.items, examples))
	} else if r.shape == long && examples {
		parts = append(parts, "all rows as one item")
	}
	columnForEach := func(what string) string {
		first, last := r.values[0], r.values[len(r.values)-1]
		return fmt.Sprintf("a column for each of %d %s, %q to %q", len(r.values), what, first.name, last.name)
	}
	switch {
	case r.shape == itemColumns:
		parts = append(parts, columnForEach("items"))
	case r.shape == itemRows:
		parts = append(parts, columnForEach("dates"))
	case r.values == nil:
		parts = append(parts, "each row as one unit")
	default:
		parts = append(parts, "quantities from "+listColumns(r.values, examples))
	}
	return strings.Join(parts, ", ")
}

// exampleCells is how many of a column's cells are shown, so that the user can recognise it.
const exampleCells = 3

func listColumns(columns []*column, examples bool) string {
	var names []string
	for _, c := range columns {
		name := strconv.Quote(c.name)
		if examples && c.filled > 0 {
			cells := strings.Join(c.distinct[:min(exampleCells, len(c.distinct))], ", ")
			onOneLine := strings.Join(strings.Fields(cells), " ")
			name += fmt.Sprintf(" (%.60s)", onOneLine)
		}
		names = append(names, name)
	}
	return strings.Join(names, " and ")
}
