package history

import (
	"fmt"
	"math"
	"strings"
)

// table is a file's quantities by item and slot, before they are summed into periods, with what was learnt in
// reading them. This file adds one row of data to it, and series.go makes it a History.
type table struct {
	options Options
	layout
	filter filter

	dates     dateIndex
	numbers   numberEvidence
	catalogue catalogue
	positions positions

	sales ledger
	sides sides

	tally     tally
	irregular irregularRows
	watch     watch
}

// numberEvidence is what the cells show about how a file writes its quantities.
type numberEvidence struct {
	decimals       evidence
	pointIsDecimal bool // as in source
	ambiguousComma bool // some number in doubt has a comma
	empties        sighting
}

// positions gives the item or the slot of a quantity that has it from where it stands, and not from a cell.
type positions struct {
	columnSlots []int   // by column of values, for itemRows
	columnItems []int32 // by column of values, for itemColumns
	rowsOfItem  []day   // so far, where rows are periods
}

// tally counts the rows of data.
type tally struct {
	rows           int
	rowsInSlot     []int
	lastLine       int
	firstColumnSum float64 // to know an unlabelled total
}

func newTable(rows *source, options Options) (*table, error) {
	dates, err := newDateIndex(options, rows.serialOffset)
	if err != nil {
		return nil, err
	}
	return &table{options: options, dates: dates, numbers: numberEvidence{pointIsDecimal: rows.pointIsDecimal}}, nil
}

// dateOf reads a row's date. In a table with no dates, every row has a valid one.
func (t *table) dateOf(line int, cell string) slottedDate {
	if t.when.columns == nil {
		return slottedDate{date: periodNumber(0)}
	}
	return t.dates.read(line, cell)
}

// addValues adds a row's quantities: to the named item, and in a slot, unless the
// columns are the items or the periods.
func (t *table) addValues(r row, name string, slot int) (err error) {
	t.tally.rows++
	t.tally.lastLine = r.line
	var item int32
	if t.shape != itemColumns {
		item, err = t.catalogue.itemIndex(name)
		if err != nil {
			return err
		}
	}
	if t.rowsArePeriods() {
		slot = t.dates.slotFor(t.positions.nextPeriod(item))
	}
	if t.shape != itemRows {
		t.tally.rowsInSlot = extended(t.tally.rowsInSlot, slot+1)
		t.tally.rowsInSlot[slot]++
		if !t.dates.slots[slot].valid() {
			return nil
		}
	}
	if t.shape != itemColumns {
		toCome, err := t.addSides(r, item, slot)
		if toCome || err != nil {
			return err
		}
	}
	if t.values == nil {
		t.watch.seeRow(r, item)
		return t.sales.add(item, slot, len(t.dates.slots), oneUnit)
	}
	return t.addQuantities(r, item, slot)
}

func (t *table) addQuantities(r row, item int32, slot int) (err error) {
	sells := false
	for i, value := range t.values {
		switch t.shape {
		case itemColumns:
			item, err = t.itemOfColumn(i)
		case itemRows:
			slot, err = t.slotOfColumn(r, i)
		}
		if err != nil {
			return err
		}
		if !t.dates.slots[slot].valid() {
			continue
		}
		q := t.quantityAt(r, value.index, item)
		if t.options.Negate {
			q = quantity{point: -q.point, comma: -q.comma}
		}
		units := firstReading(q)
		sells = sells || units > 0
		if i == 0 {
			t.tally.firstColumnSum += units
		}
		if units != 0 {
			t.watch.seeQuantity(item, entry{units: units, line: r.line, slot: slot, cell: r.cell(value.index)})
		}
		if err := t.sales.add(item, slot, len(t.dates.slots), q); err != nil {
			return err
		}
	}
	if sells {
		t.watch.seeRow(r, item)
	}
	return nil
}

// nextPeriod numbers an item's rows from 1.
func (p *positions) nextPeriod(item int32) date {
	p.rowsOfItem = extended(p.rowsOfItem, int(item)+1)
	p.rowsOfItem[item]++
	return periodNumber(p.rowsOfItem[item])
}

// itemOfColumn returns the item that heads a column of values. The first row enters them in the catalogue, in order.
func (t *table) itemOfColumn(value int) (int32, error) {
	if value < len(t.positions.columnItems) {
		return t.positions.columnItems[value], nil
	}
	item, err := t.catalogue.itemIndex(t.values[value].name)
	t.positions.columnItems = append(t.positions.columnItems, item)
	return item, err
}

// slotOfColumn returns the slot of the period that heads a column of values, in the row's year if it has one.
func (t *table) slotOfColumn(r row, value int) (int, error) {
	if t.when.columns == nil {
		return t.positions.columnSlots[value], nil
	}
	cell := t.dateCell(r) + " " + t.values[value].name
	d := t.dates.read(r.line, cell)
	if !d.valid() {
		return 0, fmt.Errorf("line %d: %.40q is not a date", r.line, cell)
	}
	return d.slot, nil
}

// quantityAt reads a cell. One that is no quantity spoils its item, and is 0.
func (t *table) quantityAt(r row, column int, item int32) quantity {
	cell := r.cell(column)
	q := parseQuantity(cell)
	switch {
	case len(r.cells) > t.width && !(row{cells: r.cells[t.width:]}).isEmpty():
		const problem = "the row has more cells than the header; is a separator inside a number or a name not quoted?"
		t.catalogue.spoil(item, r.line, problem)
		return quantity{}
	case cell == "" || cell == "-" || cell == "–":
		t.numbers.empties.add(r.line, cell)
		return quantity{}
	case !q.valid():
		t.catalogue.spoil(item, r.line, fmt.Sprintf("%.40q is not a quantity", cell))
		return quantity{}
	case column < len(r.typed) && r.typed[column]:
		q.comma = q.point
	case q.point != q.comma:
		t.numbers.decimals.add(r.line, cell, !math.IsNaN(q.point), !math.IsNaN(q.comma))
		t.numbers.ambiguousComma = t.numbers.ambiguousComma || strings.Contains(cell, ",")
	}
	return q
}

// extended returns a slice with zeros added, as far as needed to give it a length.
func extended[T any](s []T, length int) []T {
	if len(s) >= length {
		return s
	}
	return append(s, make([]T, length-len(s))...)
}
