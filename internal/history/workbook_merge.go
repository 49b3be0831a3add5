//go:build !wasm

package history

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/history/xlsx"
)

// A sheet stores a merged cell's value once, in its first corner. A label is repeated in every row that the cell
// covers, and a year in every column, but a quantity never is, since it would then count more than once.

// headingRows is how many filled rows may hold the headings of columns.
const headingRows = 50

// merge is a merged cell, and where its value is repeated.
type merge struct {
	xlsx.Area
	text         string
	typed        bool
	down, across bool
}

// merges fills in the merged cells of a sheet's lines, which come in order.
type merges struct {
	options Options
	waiting []xlsx.Area
	open    []merge

	columns     []columnAbove
	filledRows  int
	countedOnce sighting
}

// columnAbove is what a column has held so far.
type columnAbove struct {
	filled     bool
	quantities bool // its heading says that it holds quantities
	labels     bool // its heading says that it holds items or periods
}

// apply gives r its merged values. below is the next row that the sheet stores.
func (m *merges) apply(r *row, below row) {
	m.open = slices.DeleteFunc(m.open, func(open merge) bool { return open.Last.Line < r.line })
	for ; len(m.waiting) > 0 && m.waiting[0].First.Line == r.line; m.waiting = m.waiting[1:] {
		m.open = append(m.open, m.begin(m.waiting[0], *r, below))
	}
	for _, open := range m.open {
		// What a merged cell covers is not shown, so it does not count.
		for column := open.First.Column; column <= open.Last.Column && column < len(r.cells); column++ {
			r.set(column, "", false)
		}
		if open.text == "" || r.line > open.First.Line && !open.down {
			continue
		}
		r.set(open.First.Column, open.text, open.typed)
		for column := open.First.Column + 1; open.across && column <= open.Last.Column; column++ {
			r.set(column, open.text, open.typed)
		}
	}
	if len(m.waiting) > 0 {
		m.remember(*r)
	}
}

func (m *merges) begin(a xlsx.Area, r, below row) merge {
	column := a.First.Column
	merged := merge{Area: a, text: r.cell(column)}
	if merged.text == "" {
		return merged
	}
	merged.typed = r.typed[column]
	merged.across = m.headsPeriods(merged, below)
	merged.down = merged.across || !isNumber(merged.text) || m.isLabel(r, column)
	if !merged.down {
		m.countedOnce.add(r.line, merged.text)
	}
	return merged
}

// isLabel reports whether a number names an item or a period, and so is no quantity.
func (m *merges) isLabel(r row, column int) bool {
	above := m.above(column)
	if above.labels || m.isChosen(strconv.Itoa(column+1)) {
		return true
	}
	// Under any other heading, only the table's first column holds labels.
	for left := range column {
		if r.cells[left] != "" || m.above(left).filled {
			return false
		}
	}
	return !above.quantities && slices.ContainsFunc(r.cells[column+1:], isNumber)
}

func (m *merges) above(column int) columnAbove {
	if column < len(m.columns) {
		return m.columns[column]
	}
	return columnAbove{}
}

func (m *merges) isChosen(column string) bool {
	isColumn := func(chosen string) bool { return strings.EqualFold(column, chosen) }
	return isColumn(m.options.DateColumn) || slices.ContainsFunc(m.options.ItemColumns, isColumn)
}

var yearHeading = regexp.MustCompile(`^(?:FY ?)?((?:19|20)\d\d)$`)

// headsPeriods reports whether a merged cell is a year over the headers of its
// weeks, months or quarters. A title has other headers under it, and a quantity
// has headers over it.
func (m *merges) headsPeriods(merged merge, below row) bool {
	year := yearHeading.FindStringSubmatch(merged.text)
	if year == nil || below.line != merged.Last.Line+1 {
		return false
	}
	periods := 0
	topmost := false
	for column := merged.First.Column; column <= merged.Last.Column && column < len(below.cells); column++ {
		cell := below.cells[column]
		if cell == "" || isTotal(cell) {
			continue
		}
		alone, inYear := parseDate(cell), parseDate(cell+" "+year[1])
		isPeriod := alone.valid() && (!alone.number || alone.dayFirst <= 53) || inYear.valid() && !inYear.number
		if !isPeriod {
			return false
		}
		periods++
		topmost = topmost || !m.above(column).filled
	}
	return periods >= 2 && topmost
}

func (m *merges) remember(r row) {
	filled := r.filled()
	if m.filledRows >= headingRows || filled == 0 {
		return
	}
	m.filledRows++
	m.columns = append(m.columns, make([]columnAbove, max(0, len(r.cells)-len(m.columns)))...)
	for column, cell := range r.cells {
		if cell == "" {
			continue
		}
		above := &m.columns[column]
		above.filled = true
		if !isNumber(cell) {
			above.labels = above.labels || m.isChosen(cell) || namesLabels(cell)
			isTitle := filled == 1
			above.quantities = above.quantities || meaningOf(cell).any(saysQuantity|saysAmount) && !isTitle
		}
	}
}

// namesLabels reports whether each word of a heading is about items or periods:
// "Item code", but not "Item 7" or "Week 1", which head quantities.
func namesLabels(heading string) bool {
	says := meaningOf(heading)
	return says.any(namesItems|saysTime) && says&^(namesItems|saysTime|saysNumber) == 0
}
