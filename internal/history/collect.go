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

// A file is read once, from top to bottom. Its first rows are held back as a sample, from which the layout is chosen.
// Then every row, the sample's too, is either added to the table, or counted among those skipped, or reported as a
// fault of its item. No row is dropped in silence.

const (
	// headRows is how far down the header may be, and how long a footer may be.
	headRows = 200
	// The columns are judged on a larger sample, which is held in memory.
	sampleRows  = 20_000
	sampleCells = 400_000

	// rowsPerContextCheck keeps the check for cancellation off the path of most rows.
	rowsPerContextCheck = 256

	// totalTolerance is the relative error within which a last row is the sum of the others, allowing for the
	// digits that an export rounds away.
	totalTolerance = 1e-6
	// maxPlaceholderWords is the most words of a cell, such as "no data", that stands for a missing quantity. In a
	// bare list, a longer one is a remark.
	maxPlaceholderWords = 2
)

// collector sorts a source's rows into data and the rest, and adds the data to a table.
type collector struct {
	*table
	source       *source
	totalLabels  totalLabels
	continuation continuation
	pending      []row // rows with no date or no item: a footer, unless data follows
}

func collect(ctx context.Context, rows *source, options Options) (*table, error) {
	t, err := newTable(rows, options)
	if err != nil {
		return nil, err
	}
	c := &collector{table: t, source: rows, totalLabels: totalLabels{}}
	sample, err := c.readSample()
	if err != nil {
		return nil, err
	}
	data, err := t.readHeader(sample)
	if err != nil {
		return nil, err
	}
	c.continuation = newContinuation(&t.layout, t.watch.statuses)
	for _, r := range data {
		if err := c.addRow(r); err != nil {
			return nil, err
		}
	}
	if err := c.readRest(ctx); err != nil {
		return nil, err
	}
	return t, c.settlePending(true)
}

func (c *collector) readSample() (sample []row, err error) {
	cells := 0
	for len(sample) < headRows || (len(sample) < sampleRows && cells < sampleCells) {
		r, err := c.nextRow()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		sample = append(sample, r.clone())
		cells += len(r.cells)
	}
	return sample, nil
}

func (c *collector) readRest(ctx context.Context) error {
	for read := 1; ; read++ {
		r, err := c.nextRow()
		if err != nil {
			if errors.Is(err, io.EOF) {
				return nil
			}
			return err
		}
		if err := c.addRow(r); err != nil {
			return err
		}
		if read%rowsPerContextCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
}

// nextRow returns the next row that is not empty.
func (c *collector) nextRow() (row, error) {
	for {
		r, err := c.source.next()
		if err != nil || !r.isEmpty() {
			return r, err
		}
		c.irregular.emptyRows.add(r.line, "")
	}
}

func (c *collector) addRow(r row) error {
	if c.totalLabels.marks(r, &c.reading) {
		c.irregular.totalRows.addRow(r)
		return nil
	}
	if c.repeatsHeader(r) {
		c.irregular.headerRows.add(r.line, r.cell(0))
		return nil
	}
	tookDate := c.continuation.fill(r)
	if tookDate {
		c.irregular.continuations.add(r.line, "")
	}
	if c.filter.conditions != nil && !c.filter.keeps(r) {
		c.irregular.excluded.add(r.line, "")
		return nil
	}

	cell := c.dateCell(r)
	when := c.dateOf(r.line, cell)
	if !when.valid() && placeholderDate.MatchString(cell) {
		c.irregular.placeholders.add(r.line, cell)
		return nil
	}
	name := c.itemOf(r)
	loneText := c.when.columns == nil && r.filled() == 1 && !slices.ContainsFunc(r.cells, isNumber)
	if !when.valid() || name == "" || loneText {
		c.pending = append(c.pending, r.clone())
		if len(c.pending) < headRows {
			return nil
		}
		return c.settlePending(false)
	}
	if err := c.settlePending(false); err != nil {
		return err
	}
	return c.addValues(r, name, when.slot)
}

// settlePending deals with rows that have no date or no item. At the end of the
// file they may be a footer or a total; among the data they are faults.
func (c *collector) settlePending(atEnd bool) error {
	for _, r := range c.pending {
		if err := c.settleRow(r, atEnd); err != nil {
			return err
		}
	}
	c.pending = c.pending[:0]
	return nil
}

func (c *collector) settleRow(r row, atEnd bool) error {
	name := c.itemOf(r)
	switch {
	case c.mayBeRemark(r) && (atEnd || r.filled() == 1 || c.tally.rows == 0):
		c.irregular.footers.addRow(r)
		return nil
	case atEnd && c.holdsSum(r):
		c.irregular.totalRows.addRow(r)
		return nil
	case name == "":
		return c.catalogue.spoilNamed("(no item)", r.line, "the row names no item")
	case c.when.columns == nil:
		return c.addValues(r, name, 0)
	case c.items == nil:
		return fmt.Errorf("line %d: %.40q is not a date", r.line, c.dateCell(r))
	}
	return c.catalogue.spoilNamed(name, r.line, fmt.Sprintf("%.40q is not a date", c.dateCell(r)))
}

// mayBeRemark reports whether a row holds no data.
func (c *collector) mayBeRemark(r row) bool {
	hasQuantity := slices.ContainsFunc(c.values, func(value *column) bool { return isNumber(r.cell(value.index)) })
	isLogEntry := c.values == nil && 2*r.filled() > c.width
	if hasQuantity || isLogEntry {
		return false
	}
	if c.when.columns != nil || c.width > 1 {
		return true
	}
	isRule := strings.Trim(r.cell(0), "`=_*") == ""
	return isRule || len(words(r.cell(0))) > maxPlaceholderWords
}

// holdsSum reports whether a row's first quantity, with either decimal mark, is the sum of those above it.
func (c *collector) holdsSum(r row) bool {
	if c.values == nil {
		return false
	}
	sum := c.tally.firstColumnSum
	isSum := func(x float64) bool { return math.Abs(x-sum) <= totalTolerance*sum }
	q := parseQuantity(r.cell(c.values[0].index))
	return isSum(q.point) || isSum(q.comma)
}
