package history

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

const (
	sampleRows = 200
	chunkSize  = 1 << 14
)

// record is one quantity. What a cell means may be settled only by a later one,
// so it keeps both readings.
type record struct {
	quantity
	item                 int32
	dayFirst, monthFirst day
}

// sighting is the first cell of some kind, and how many there were.
type sighting struct {
	line, count int
	cell        string
}

func (s *sighting) add(line int, cell string) {
	if s.count++; s.count == 1 {
		s.line, s.cell = line, strings.Clone(cell)
	}
}

func (s sighting) String() string { return fmt.Sprintf("%.40q on line %d", s.cell, s.line) }

// evidence is what the cells show about which of two conventions a file uses.
type evidence struct{ first, second, either sighting }

func (e *evidence) add(line int, cell string, fitsFirst, fitsSecond bool) {
	switch {
	case !fitsSecond:
		e.first.add(line, cell)
	case !fitsFirst:
		e.second.add(line, cell)
	default:
		e.either.add(line, cell)
	}
}

// table is a file's quantities, before they are summed into periods.
type table struct {
	layout
	options Options
	source  *source

	chunks [][]record // in chunks, so that growing never copies them
	stored int
	catalogue
	totals map[string]bool // whether a label marks a totals row
	dates  map[string]date

	columnDates []date // for itemRows
	rows        int
	sum         float64 // of the first value column, to know an unlabelled total
	lastLine    int
	pending     []row // rows with no date: a footer, unless data follows

	decimals, order     evidence
	counted, spelt      sighting // numbers too small or large for serials; dates
	undotted            bool     // some date in doubt has no dots
	ambiguousComma      bool     // some number in doubt has a comma
	titles, totalRows   sighting
	headerRows, footers sighting
	emptyRows, empties  sighting
}

func collect(ctx context.Context, rows *source, options Options) (*table, error) {
	t := &table{options: options, source: rows, totals: map[string]bool{}, dates: map[string]date{}}
	var sample []row
	for len(sample) < sampleRows {
		r, err := t.nextRow()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		sample = append(sample, r.clone())
	}
	sample, err := t.readHeader(sample)
	for i := 0; err == nil && i < len(sample); i++ {
		err = t.addRow(sample[i])
	}
	for err == nil {
		var r row
		if r, err = t.nextRow(); err == nil {
			err = t.addRow(r)
		}
		if err == nil && t.rows%4096 == 0 {
			err = ctx.Err()
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return t, t.settlePending(true)
}

func (t *table) nextRow() (row, error) {
	for {
		r, err := t.source.next()
		switch {
		case err != nil:
			return r, err
		case r.filled() == 0:
			t.emptyRows.add(r.line, "")
		case r.line == 1 && strings.HasPrefix(strings.ToLower(r.cells[0]), "sep="):
		default:
			return r, nil
		}
	}
}

// readHeader plans the layout, and returns the sample's rows of data.
func (t *table) readHeader(sample []row) (data []row, err error) {
	if len(sample) == 0 {
		return nil, errors.New("the file is empty")
	}
	at, first := findHeader(sample)
	var header *row
	if at >= 0 {
		header = &sample[at]
	}
	for i, r := range sample[:first] {
		if i != at {
			t.titles.add(r.line, strings.Join(r.cells, " "))
		}
	}
	if data = sample[first:]; len(data) == 0 {
		return nil, errors.New("the file has no rows of quantities")
	}
	if t.layout, err = planLayout(header, data, t.options); err != nil {
		return nil, err
	}
	if !t.itemRows {
		return data, nil
	}
	for i, column := range t.values {
		d := t.parseDate(t.headers[column])
		if !d.valid() {
			d = date{dayFirst: day(i + 1), monthFirst: day(i + 1), number: true}
		}
		t.noteDate(sample[max(0, at)].line, t.headers[column], d)
		t.columnDates = append(t.columnDates, d)
	}
	return data, nil
}

func (t *table) isTotalRow(r row) bool {
	for _, label := range []string{r.cell(0), r.cell(t.date), r.cell(t.item)} {
		if label == "" || label[0] <= '9' && label[0] >= '0' {
			continue
		}
		total, seen := t.totals[label]
		if !seen {
			if total = isTotal(label); len(t.totals) < maxItems {
				t.totals[strings.Clone(label)] = total
			}
		}
		if total {
			return true
		}
	}
	return false
}

func (t *table) addRow(r row) error {
	if t.isTotalRow(r) {
		t.totalRows.add(r.line, strings.Join(r.cells, " "))
		return nil
	}
	if first := t.values[0]; t.hasHeader && r.cell(first) == t.headers[first] && r.cell(0) == t.headers[0] {
		t.headerRows.add(r.line, r.cell(0))
		return nil
	}
	when := t.dateOf(r)
	placed := when.valid() && (t.item == none || r.cell(t.item) != "")
	if t.date == none && r.filled() == 1 && !slices.ContainsFunc(r.cells, isNumber) {
		placed = false
	}
	if !placed {
		if t.pending = append(t.pending, r.clone()); len(t.pending) < sampleRows {
			return nil
		}
		return t.settlePending(false)
	}
	if err := t.settlePending(false); err != nil {
		return err
	}
	if t.date != none {
		t.noteDate(r.line, r.cell(t.date), when)
	}
	return t.addValues(r, when)
}

func (t *table) dateOf(r row) date {
	if t.date == none {
		return date{number: true}
	}
	cell := r.cell(t.date)
	if t.year != none {
		if t.weekly {
			cell = "W" + cell
		}
		cell = r.cell(t.year) + " " + r.cell(t.month) + " " + cell
	}
	d, seen := t.dates[cell]
	if !seen {
		if len(t.dates) > 100_000 {
			clear(t.dates)
		}
		d = t.parseDate(cell)
		t.dates[strings.Clone(cell)] = d
	}
	return d
}

// parseDate allows for workbooks that count their days from 1904.
func (t *table) parseDate(cell string) date {
	d := parseDate(cell)
	if d.number && d.dayFirst >= firstSerial {
		d.dayFirst += day(t.source.serialOffset)
		d.monthFirst = d.dayFirst
	}
	return d
}

func (t *table) noteDate(line int, cell string, d date) {
	if d.number {
		if d.dayFirst < firstSerial || d.dayFirst > lastSerial {
			t.counted.add(line, cell)
		}
		return
	}
	t.spelt.add(line, cell)
	if d.dayFirst != d.monthFirst {
		t.order.add(line, cell, d.dayFirst != noDay, d.monthFirst != noDay)
		t.undotted = t.undotted || !d.dotted
	}
}

// settlePending deals with rows that have no date or no item. At the end of the
// file they may be a footer or a total; among the data they are faults.
func (t *table) settlePending(atEnd bool) error {
	for _, r := range t.pending {
		q := parseQuantity(r.cell(t.values[0]))
		isSum := func(x float64) bool { return math.Abs(x-t.sum) <= 1e-6*t.sum }
		hasValues := slices.ContainsFunc(t.values, func(column int) bool { return isNumber(r.cell(column)) })
		remark := !hasValues && (t.date != none || len(t.headers) > 1 || len(words(r.cell(0))) > 2 || strings.Trim(r.cell(0), "`=_*") == "")
		switch {
		case remark && (atEnd || r.filled() == 1 || t.rows == 0):
			t.footers.add(r.line, strings.Join(r.cells, " "))
		case atEnd && (isSum(q.point) || isSum(q.comma)):
			t.totalRows.add(r.line, strings.Join(r.cells, " "))
		case t.item != none && r.cell(t.item) == "":
			if err := t.spoil("(no item)", r.line, "the row names no item"); err != nil {
				return err
			}
		case t.date == none:
			if err := t.addValues(r, date{number: true}); err != nil {
				return err
			}
		case t.item == none:
			return fmt.Errorf("line %d: %.40q is not a date", r.line, r.cell(t.date))
		default:
			if err := t.spoil(r.cell(t.item), r.line, fmt.Sprintf("%.40q is not a date", r.cell(t.date))); err != nil {
				return err
			}
		}
	}
	t.pending = t.pending[:0]
	return nil
}

// spoil marks an item unusable, for the first reason found.
func (t *table) spoil(name string, line int, reason string) error {
	index, err := t.itemIndex(name)
	if err == nil && t.items[index].Problem == "" {
		t.items[index].Problem = fmt.Sprintf("line %d: %s", line, reason)
	}
	return err
}

func (t *table) addValues(r row, when date) error {
	t.rows++
	overflows := len(r.cells) > len(t.headers) && row{cells: r.cells[len(t.headers):]}.filled() > 0
	for i, column := range t.values {
		name, cell := t.headers[column], r.cell(column)
		if t.item != none {
			name = r.cell(t.item)
		}
		if t.itemRows {
			when = t.columnDates[i]
		}
		q, problem := parseQuantity(cell), ""
		if column < len(r.typed) && r.typed[column] {
			q.comma = q.point
		}
		switch {
		case overflows:
			problem = "the row has more cells than the header; is a separator inside a number or a name not quoted?"
		case cell == "" || cell == "-" || cell == "–":
			t.empties.add(r.line, cell)
			q = quantity{}
		case !q.valid():
			problem = fmt.Sprintf("%.40q is not a quantity", cell)
		case q.point != q.comma:
			t.decimals.add(r.line, cell, !math.IsNaN(q.point), !math.IsNaN(q.comma))
			t.ambiguousComma = t.ambiguousComma || strings.Contains(cell, ",")
		}
		if problem != "" {
			q = quantity{}
			if err := t.spoil(name, r.line, problem); err != nil {
				return err
			}
		}
		if err := t.store(name, q, when); err != nil {
			return err
		}
		if i == 0 {
			t.lastLine = r.line
			t.sum += firstReading(q)
		}
	}
	return nil
}

func firstReading(q quantity) float64 {
	if math.IsNaN(q.point) {
		return q.comma
	}
	return q.point
}

func (t *table) store(name string, q quantity, when date) error {
	item, err := t.itemIndex(name)
	if err != nil {
		return err
	}
	if t.stored == maxValues {
		return fmt.Errorf("the file has more than the limit of %d quantities", maxValues)
	}
	if t.stored%chunkSize == 0 {
		t.chunks = append(t.chunks, make([]record, 0, min(chunkSize, 256+t.stored)))
	}
	t.stored++
	last := &t.chunks[len(t.chunks)-1]
	*last = append(*last, record{q, item, when.dayFirst, when.monthFirst})
	return nil
}
