package history

import (
	"fmt"
	"slices"
	"strings"
)

// irregularRows accounts for the rows that were skipped, or read other than as they stand.
type irregularRows struct {
	titles, totalRows, headerRows, footers, emptyRows sighting

	placeholders  sighting // their date stands for "none"
	excluded      sighting // by the options' conditions
	continuations sighting // they took their date from the row above
}

func (i *irregularRows) notes() (notes []string) {
	skipped := func(s sighting, noun string) {
		if s.count > 0 {
			notes = append(notes, fmt.Sprintf("Skipped %s (first: %v).", plural(s.count, noun), s))
		}
	}
	skipped(i.titles, "title row")
	skipped(i.totalRows, "totals row")
	skipped(i.headerRows, "repeated header")
	skipped(i.footers, "remark")
	skipped(i.placeholders, "placeholder date")
	return slices.Concat(
		notes,
		i.emptyRows.lineNote("Skipped %s", "empty row"),
		i.excluded.lineNote("Left out %s that the conditions exclude", "row"),
		i.continuations.lineNote("Gave %s with no date that of the row above", "row"),
	)
}

// totalLabels remembers whether a label marks a totals row, since the same names come in row after row.
type totalLabels map[string]bool

// marks reports whether a row has such a label in its first cell, or in place of its date or item.
func (t totalLabels) marks(r row, by *reading) bool {
	inColumn := func(c *column) bool { return c.index > 0 && t.has(r.cell(c.index)) }
	return t.has(r.cell(0)) || slices.ContainsFunc(by.when.columns, inColumn) || slices.ContainsFunc(by.items, inColumn)
}

func (t totalLabels) has(label string) bool {
	// Dates and most codes are ruled out without a look-up.
	if len(label) < minTotalBytes || len(label) > maxTotalBytes || isDigit(label[0]) || isDigit(label[len(label)-1]) {
		return false
	}
	total, seen := t[label]
	if !seen {
		total = isTotal(label)
		if len(t) < maxItems {
			t[strings.Clone(label)] = total
		}
	}
	return total
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// continuation fills in what an order's later lines leave blank, from the line above.
type continuation struct {
	layout   *layout // nil if the table cannot be a list of orders
	statuses []*status
	above    []string // the last row of data
}

func newContinuation(l *layout, statuses []*status) continuation {
	if l.shape != long || len(l.when.columns) != 1 || l.items == nil {
		return continuation{}
	}
	return continuation{layout: l, statuses: statuses}
}

// fill changes a row's cells in place: the leading blank ones, if the date is among them; and otherwise the status,
// if the first cell and the date repeat.
func (c *continuation) fill(r row) (tookDate bool) {
	l := c.layout
	if l == nil {
		return false
	}
	date := l.when.columns[0].index
	above := row{cells: c.above}
	blanks := slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })
	switch {
	case blanks > date && above.cell(date) != "" && c.isSale(r):
		copy(r.cells[:blanks], c.above)
		tookDate = true
	case date > 0 && r.cell(0) == above.cell(0) && r.cell(date) == above.cell(date) && l.items[0].index > 0:
		for _, s := range c.statuses {
			if s.index < len(r.cells) && r.cells[s.index] == "" && s.says.any(saysStatus|saysReversal) {
				r.cells[s.index] = above.cell(s.index)
			}
		}
	}
	c.above = append(c.above[:0], r.cells...)
	return tookDate
}

// isSale reports whether a row has an item and, if the table has quantities, a quantity.
func (c *continuation) isSale(r row) bool {
	l := c.layout
	return l.itemOf(r) != "" && (l.values == nil || isNumber(r.cell(l.values[0].index)))
}
