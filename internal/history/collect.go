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

// The header is among the first headRows. The columns are judged on a larger sample.
const headRows, sampleRows, sampleCells = 200, 20_000, 400_000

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
	reading
	options Options
	source  *source
	columns []*column
	headers []string // as the file has them, or nil
	width   int

	ledger
	catalogue
	watch
	sides
	filter
	window window
	totals map[string]bool // whether a label marks a totals row
	dates  map[string]dating
	// days are all the dates in the window, before any are summed into longer periods.
	days     map[date]bool
	lastDate struct {
		cell string
		dating
	}

	slotsAcross []int   // for itemRows
	itemsAcross []int32 // for itemColumns
	rowsOfItem  []day   // where rows are periods
	rows        int
	sum         float64 // of the first value column, to know an unlabelled total
	lastLine    int
	pending     []row // rows with no date: a footer, unless data follows

	decimals, order             evidence
	counted, spelt              sighting // numbers too small or large for serials; dates
	undotted                    bool     // some date in doubt has no dots
	ambiguousComma              bool     // some number in doubt has a comma
	titles, totalRows           sighting
	headerRows, footers         sighting
	emptyRows, empties          sighting
	placeholders, continuations sighting
	rowsInSlot                  []int
	above                       []string // the last row of data
}

// dating is a date, and its slot in the ledger once it has one.
type dating struct {
	date
	slot int
}

func collect(ctx context.Context, rows *source, options Options) (t *table, err error) {
	t = &table{options: options, source: rows, totals: map[string]bool{}, dates: map[string]dating{}, days: map[date]bool{}}
	if t.window, err = newWindow(options); err != nil {
		return nil, err
	}
	var sample []row
	for cells := 0; len(sample) < headRows || (len(sample) < sampleRows && cells < sampleCells); {
		r, err := t.nextRow()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		sample, cells = append(sample, r.clone()), cells+len(r.cells)
	}
	sample, err = t.readHeader(sample)
	for i := 0; err == nil && i < len(sample); i++ {
		err = t.addRow(sample[i])
	}
	for read := 1; err == nil; read++ {
		var r row
		if r, err = t.nextRow(); err == nil {
			err = t.addRow(r)
		}
		if err == nil && read%256 == 0 {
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
		case r.isEmpty():
			t.emptyRows.add(r.line, "")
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
	at, first := findHeader(sample[:min(len(sample), headRows)])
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
	names := headersOf(header, data)
	if t.width = len(names); header != nil {
		t.headers = names
	}
	if t.filter, err = newFilter(names, t.options); err != nil {
		return nil, err
	}
	if t.reading, t.columns, err = chooseReading(names, header != nil, t.telling(data), t.options); err != nil {
		return nil, err
	}
	if t.watch = newWatch(t.reading, t.columns); t.shape == itemRows && t.when.columns == nil {
		var above row
		if at > 0 {
			above = sample[at-1]
		}
		for _, d := range t.headerDates(sample[max(0, at)], above) {
			t.slotsAcross = append(t.slotsAcross, t.slotFor(d))
		}
	}
	return data, t.openSides(names)
}

// telling returns the rows that say most about the columns: those that will be read.
func (t *table) telling(sample []row) []row {
	width := commonWidth(sample)
	kept := slices.DeleteFunc(slices.Clone(sample), func(r row) bool {
		return isTotal(r.cell(0)) || isTotal(r.cell(1)) || (t.headers != nil && slices.Equal(r.cells, t.headers)) || (r.filled() == 1 && width > 2) || !t.keeps(r)
	})
	if len(kept) < min(len(sample), 2) {
		return sample
	}
	return kept
}

func (t *table) isTotalLabel(label string) bool {
	if len(label) < 3 || len(label) > 24 || label[0] <= '9' && label[0] >= '0' || label[len(label)-1] <= '9' && label[len(label)-1] >= '0' {
		return false
	}
	total, seen := t.totals[label]
	if !seen {
		if total = isTotal(label); len(t.totals) < maxItems {
			t.totals[strings.Clone(label)] = total
		}
	}
	return total
}

func (t *table) isTotalRow(r row) bool {
	isTotal := func(c *column) bool { return c.index > 0 && t.isTotalLabel(r.cell(c.index)) }
	return t.isTotalLabel(r.cell(0)) || slices.ContainsFunc(t.when.columns, isTotal) || slices.ContainsFunc(t.reading.items, isTotal)
}

// itemOf is the name of a row's item, or "" if it should have one and has none.
func (t *table) itemOf(r row) string {
	switch items := t.reading.items; {
	case len(items) == 1:
		return r.cell(items[0].index)
	case items == nil && len(t.values) == 1:
		return t.values[0].name
	case items == nil:
		return "all"
	}
	parts := make([]string, len(t.reading.items))
	for i, c := range t.reading.items {
		parts[i] = r.cell(c.index)
	}
	if (row{cells: parts}).isEmpty() {
		return ""
	}
	return strings.Join(parts, " / ")
}

func (t *table) addRow(r row) error {
	if t.isTotalRow(r) {
		t.totalRows.add(r.line, strings.Join(r.cells, " "))
		return nil
	}
	if last := t.width - 1; t.headers != nil && r.cell(0) == t.headers[0] && r.cell(last) == t.headers[last] && r.cell(last/2) == t.headers[last/2] {
		t.headerRows.add(r.line, r.cell(0))
		return nil
	}
	if r = t.continued(r); t.conditions != nil && !t.keeps(r) {
		t.dropped.add(r.line, "")
		return nil
	}
	cell := t.dateCell(r)
	when, name := t.dateOf(r.line, cell), t.itemOf(r)
	if !when.valid() && placeholderDate.MatchString(cell) {
		t.placeholders.add(r.line, cell)
		return nil
	}
	if !when.valid() || name == "" || (t.when.columns == nil && r.filled() == 1 && !slices.ContainsFunc(r.cells, isNumber)) {
		if t.pending = append(t.pending, r.clone()); len(t.pending) < headRows {
			return nil
		}
		return t.settlePending(false)
	}
	if err := t.settlePending(false); err != nil {
		return err
	}
	return t.addValues(r, name, when.slot)
}

// continued fills in what an order's later lines leave blank: the leading cells, if the
// date is among them; and otherwise the status, if the first cell and the date repeat.
func (t *table) continued(r row) row {
	if t.shape != long || len(t.when.columns) != 1 || t.reading.items == nil {
		return r
	}
	date, above := t.when.columns[0].index, row{cells: t.above}
	switch lead := slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }); {
	case lead > date && above.cell(date) != "" && t.itemOf(r) != "" && (t.values == nil || isNumber(r.cell(t.values[0].index))):
		copy(r.cells[:lead], t.above)
		t.continuations.add(r.line, "")
	case date > 0 && r.cell(0) == above.cell(0) && r.cell(date) == above.cell(date) && t.reading.items[0].index > 0:
		for _, s := range t.statuses {
			if s.index < len(r.cells) && r.cells[s.index] == "" && s.says.any(saysStatus|saysReversal) {
				r.cells[s.index] = above.cell(s.index)
			}
		}
	}
	t.above = append(t.above[:0], r.cells...)
	return r
}

func (t *table) dateCell(r row) string {
	parts := t.when.columns
	if len(parts) == 0 {
		return ""
	}
	last := r.cell(parts[len(parts)-1].index)
	if len(parts) == 1 {
		return withoutClock(last)
	}
	if last = strings.TrimSuffix(last, ".0"); isNumber(last) {
		last = t.when.prefix + last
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

// dateOf reads a date, which then counts as evidence of how the file writes them.
func (t *table) dateOf(line int, cell string) dating {
	if t.when.columns == nil {
		return dating{date: date{number: true}}
	}
	if cell == t.lastDate.cell && cell != "" {
		return t.lastDate.dating
	}
	d, seen := t.dates[cell]
	if !seen {
		if len(t.dates) > 100_000 {
			clear(t.dates)
		}
		// Under itemRows this is only a year, which the headers complete.
		if d.date = t.parseDate(cell); d.valid() && (t.shape != itemRows || !d.number) {
			t.noteDate(line, cell, d.date)
			d.slot = t.slotFor(d.date)
		}
		t.dates[strings.Clone(cell)] = d
	}
	t.lastDate.cell, t.lastDate.dating = cell, d
	return d
}

// slotFor gives a date its slot, which it shares with the rest of a period that was
// asked for. All that lies outside the window shares one.
func (t *table) slotFor(d date) int {
	t.days[d] = true
	for _, reading := range []*day{&d.dayFirst, &d.monthFirst} {
		switch isDay := !d.number || (*reading >= firstSerial && *reading <= lastSerial); {
		case *reading == noDay || !t.window.holds(*reading):
			*reading = noDay
		case isDay && t.options.Period == "month" && !isPlaceholder(*reading):
			*reading -= day(reading.time().Day() - 1)
		case isDay && t.options.Period == "week" && !isPlaceholder(*reading):
			*reading = monday(*reading)
		}
	}
	return t.slot(d)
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
		if err := t.settleRow(r, atEnd); err != nil {
			return err
		}
	}
	t.pending = t.pending[:0]
	return nil
}

func (t *table) settleRow(r row, atEnd bool) error {
	isSum := func(c *column) bool {
		q := parseQuantity(r.cell(c.index))
		return math.Abs(q.point-t.sum) <= 1e-6*t.sum || math.Abs(q.comma-t.sum) <= 1e-6*t.sum
	}
	hasValues := slices.ContainsFunc(t.values, func(c *column) bool { return isNumber(r.cell(c.index)) }) || (t.values == nil && 2*r.filled() > t.width)
	remark := !hasValues && (t.when.columns != nil || t.width > 1 || len(words(r.cell(0))) > 2 || strings.Trim(r.cell(0), "`=_*") == "")
	switch name, cell := t.itemOf(r), t.dateCell(r); {
	case remark && (atEnd || r.filled() == 1 || t.rows == 0):
		t.footers.add(r.line, strings.Join(r.cells, " "))
	case atEnd && t.values != nil && isSum(t.values[0]):
		t.totalRows.add(r.line, strings.Join(r.cells, " "))
	case name == "":
		return t.spoil("(no item)", r.line, "the row names no item")
	case t.when.columns == nil:
		return t.addValues(r, name, 0)
	case t.reading.items == nil:
		return fmt.Errorf("line %d: %.40q is not a date", r.line, cell)
	default:
		return t.spoil(name, r.line, fmt.Sprintf("%.40q is not a date", cell))
	}
	return nil
}

// spoil marks an item unusable, for the first reason found.
func (t *table) spoil(name string, line int, reason string) error {
	index, err := t.itemIndex(name)
	if err == nil && t.catalogue.items[index].Problem == "" {
		t.catalogue.items[index].Problem = fmt.Sprintf("line %d: %s", line, reason)
	}
	return err
}

// addValues adds a row's quantities: to the named item, and in a slot, unless the
// columns are the items or the periods.
func (t *table) addValues(r row, name string, slot int) (err error) {
	t.rows, t.lastLine = t.rows+1, r.line
	var item int32
	if t.shape != itemColumns {
		if item, err = t.itemIndex(name); err != nil {
			return err
		}
	}
	if t.when.columns == nil && t.shape != itemRows {
		t.rowsOfItem = append(t.rowsOfItem, make([]day, max(0, int(item)+1-len(t.rowsOfItem)))...)
		t.rowsOfItem[item]++
		slot = t.slotFor(date{dayFirst: t.rowsOfItem[item], monthFirst: t.rowsOfItem[item], number: true})
	}
	if t.shape != itemRows {
		t.rowsInSlot = append(t.rowsInSlot, make([]int, max(0, slot+1-len(t.rowsInSlot)))...)
		if t.rowsInSlot[slot]++; !t.slots[slot].valid() {
			return nil
		}
	}
	if t.shape != itemColumns {
		if toCome, err := t.addSides(r, item, slot); toCome || err != nil {
			return err
		}
	}
	sells := t.values == nil
	if sells {
		err = t.add(item, slot, quantity{1, 1})
	}
	for i := 0; err == nil && i < len(t.values); i++ {
		if item, slot, err = t.place(r, i, item, slot); err != nil {
			return err
		}
		if !t.slots[slot].valid() {
			continue
		}
		q := t.quantityAt(r, t.values[i].index, item)
		if t.options.Negate {
			q = quantity{-q.point, -q.comma}
		}
		x := firstReading(q)
		if sells = sells || x > 0; i == 0 {
			t.sum += x
		}
		if x != 0 {
			t.seeQuantity(item, entry{x, r.line, slot, r.cell(t.values[i].index)})
		}
		err = t.add(item, slot, q)
	}
	if sells {
		t.seeRow(r, item)
	}
	return err
}

// place returns the item and the slot of a row's value.
func (t *table) place(r row, value int, item int32, slot int) (int32, int, error) {
	switch {
	case t.shape == itemColumns && value == len(t.itemsAcross):
		item, err := t.itemIndex(t.values[value].name)
		t.itemsAcross = append(t.itemsAcross, item)
		return item, slot, err
	case t.shape == itemColumns:
		return t.itemsAcross[value], slot, nil
	case t.shape == itemRows && t.when.columns == nil:
		return item, t.slotsAcross[value], nil
	case t.shape == itemRows:
		cell := t.dateCell(r) + " " + t.values[value].name
		d := t.dateOf(r.line, cell)
		if !d.valid() {
			return item, slot, fmt.Errorf("line %d: %.40q is not a date", r.line, cell)
		}
		return item, d.slot, nil
	}
	return item, slot, nil
}

// quantityAt reads a cell. One that is no quantity spoils its item, and is 0.
func (t *table) quantityAt(r row, column int, item int32) quantity {
	cell, problem := r.cell(column), ""
	q := parseQuantity(cell)
	switch {
	case len(r.cells) > t.width && !(row{cells: r.cells[t.width:]}).isEmpty():
		problem = "the row has more cells than the header; is a separator inside a number or a name not quoted?"
	case cell == "" || cell == "-" || cell == "–":
		t.empties.add(r.line, cell)
		return quantity{}
	case !q.valid():
		problem = fmt.Sprintf("%.40q is not a quantity", cell)
	case column < len(r.typed) && r.typed[column]:
		q.comma = q.point
	case q.point != q.comma:
		t.decimals.add(r.line, cell, !math.IsNaN(q.point), !math.IsNaN(q.comma))
		t.ambiguousComma = t.ambiguousComma || strings.Contains(cell, ",")
	}
	if problem == "" {
		return q
	}
	if own := &t.catalogue.items[item]; own.Problem == "" {
		own.Problem = fmt.Sprintf("line %d: %s", r.line, problem)
	}
	return quantity{}
}
