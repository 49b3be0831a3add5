package history

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// layout is where a row has its date, its item and its quantities. It is chosen once, from the header and a sample
// of the rows, and never changes.
type layout struct {
	reading
	columns []*column
	headers []string // as the file has them, or nil
	width   int
	// overridden are the item columns that the options name, and that gave way to the last of them.
	overridden []string
}

// readHeader chooses the layout, and returns the sample's rows of data.
func (t *table) readHeader(sample []row) (data []row, err error) {
	if len(sample) == 0 {
		return nil, errors.New("the file is empty")
	}
	headerAt, dataAt := findHeader(sample[:min(len(sample), headRows)])
	for i, r := range sample[:dataAt] {
		if i != headerAt {
			t.irregular.titles.addRow(r)
		}
	}
	data = sample[dataAt:]
	if len(data) == 0 {
		return nil, errors.New("the file has no rows of quantities")
	}

	var header *row
	if headerAt >= 0 {
		header = &sample[headerAt]
	}
	names := headersOf(header, data)
	t.width = len(names)
	if header != nil {
		t.headers = names
	}
	t.filter, err = newFilter(names, t.options)
	if err != nil {
		return nil, err
	}
	if err := t.chooseColumns(names, t.representative(data)); err != nil {
		return nil, err
	}
	t.watch = newWatch(t.reading, t.columns)
	t.dates.yearsOnly = t.shape == itemRows

	if t.shape == itemRows && t.when.columns == nil {
		var above row
		if headerAt > 0 {
			above = sample[headerAt-1]
		}
		for _, d := range t.headerDates(sample[max(0, headerAt)], above) {
			t.positions.columnSlots = append(t.positions.columnSlots, t.dates.slotFor(d))
		}
	}
	return data, t.openSides(names)
}

// chooseColumns settles the reading. If it falls back on the last item column and that fails too, the first
// error stands.
func (t *table) chooseColumns(names []string, sample []row) (err error) {
	hasHeader := t.headers != nil
	t.reading, t.columns, err = chooseReading(names, hasHeader, sample, t.options)
	last := len(t.options.ItemColumns) - 1
	if err == nil || last < 1 || !t.options.FallBackToLastItemColumn {
		return err
	}
	fallback := t.options
	fallback.ItemColumns = t.options.ItemColumns[last:]
	if fallback.ItemColumns[0] == "" {
		fallback.ItemColumns = nil
	}
	r, columns, fallbackErr := chooseReading(names, hasHeader, sample, fallback)
	if fallbackErr != nil {
		return err
	}
	t.reading = r
	t.columns = columns
	for _, choice := range t.options.ItemColumns[:last] {
		index, _ := findColumn(names, choice, "item-column", t.options) // -1 if there is none
		isTaken := len(r.items) == 1 && r.items[0].index == index
		if !isTaken {
			t.overridden = append(t.overridden, choice)
		}
	}
	return nil
}

// representative returns the rows that say most about the columns: those that will be read.
func (t *table) representative(sample []row) []row {
	width := commonWidth(sample)
	kept := slices.DeleteFunc(slices.Clone(sample), func(r row) bool {
		isTotalRow := isTotal(r.cell(0)) || isTotal(r.cell(1))
		isHeader := t.headers != nil && slices.Equal(r.cells, t.headers)
		isRemark := r.filled() == 1 && width > 2
		return isTotalRow || isHeader || isRemark || !t.filter.keeps(r)
	})
	if len(kept) < min(len(sample), 2) {
		return sample // one row shows nothing of how a column varies
	}
	return kept
}

// rowsArePeriods reports whether the file has no dates, so that each of an item's rows is its next period.
func (l *layout) rowsArePeriods() bool { return l.when.columns == nil && l.shape != itemRows }

// repeatsHeader reports whether a row has the header's first, middle and last cells.
func (l *layout) repeatsHeader(r row) bool {
	last := l.width - 1
	return l.headers != nil &&
		r.cell(0) == l.headers[0] && r.cell(last) == l.headers[last] && r.cell(last/2) == l.headers[last/2]
}

// itemOf is the name of a row's item, or "" if it should have one and has none.
func (l *layout) itemOf(r row) string {
	switch {
	case len(l.items) == 1:
		return r.cell(l.items[0].index)
	case l.items == nil && len(l.values) == 1:
		return l.values[0].name
	case l.items == nil:
		return "all"
	}
	parts := make([]string, len(l.items))
	for i, c := range l.items {
		parts[i] = r.cell(c.index)
	}
	if (row{cells: parts}).isEmpty() {
		return ""
	}
	return strings.Join(parts, " / ")
}

// dateCell is a row's date as one text, however many columns hold its parts.
func (l *layout) dateCell(r row) string {
	parts := l.when.columns
	if len(parts) == 0 {
		return ""
	}
	last := r.cell(parts[len(parts)-1].index)
	if len(parts) == 1 {
		return withoutClock(last)
	}
	last = strings.TrimSuffix(last, ".0")
	if isNumber(last) {
		last = l.when.prefix + last
	}
	year := r.cell(parts[0].index)
	if len(year) == 2 {
		year = fmt.Sprint(fullYear(year))
	}
	if len(parts) == 3 {
		return year + " " + r.cell(parts[1].index) + " " + last
	}
	return year + " " + last
}
