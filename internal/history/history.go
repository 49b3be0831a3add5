// Package history reads sales exports into one demand series for each item.
package history

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"example.com/stocktake.git/internal/shell"
	"example.com/stocktake.git/internal/textfile"
)

// Limits on one history.
const (
	maxTextBytes = 8 << 30
	maxLineBytes = 4 << 20
	maxValues    = 200_000_000 // items × dates, and items × periods
	maxPeriods   = 20_000_000
	maxItems     = 200_000
)

// Options settle what a file leaves open. Empty ones are found from the file.
type Options struct {
	// A column is given by its header, its number from 1, or "none".
	DateColumn, QuantityColumn string
	ItemColumns                []string
	// FallBackToLastItemColumn takes the last of ItemColumns alone if the table cannot be read with all of them, since
	// a flag that is repeated may be meant to override.
	FallBackToLastItemColumn bool

	// These name columns of a long table.
	ForecastColumn, InStockColumn string
	// IsFact picks the columns whose cells are kept as each item's Facts.
	IsFact func(header string) bool
	// Workdays drops the days of the week on which nothing sells. SinceFirstSale blanks
	// the periods before each item's first sale.
	Workdays, SinceFirstSale bool

	Where    []string // COLUMN=VALUE or COLUMN!=VALUE
	From, To string   // dates, or numbers of periods
	Last     int      // periods

	Layout    string // long, columns (one for each item) or rows (one for each item)
	Period    string // day, week or month
	DateOrder string // dmy or mdy
	Decimal   string // point or comma
	// Negate takes negative quantities as sales, as in a log of stock movements.
	Negate   bool
	Sheet    string
	Encoding string // of a text file

	// Spell names an option, given by its flag, as the user would set it.
	Spell func(flag, value string) string
}

func (o Options) spell(flag, value string) string {
	if o.Spell != nil {
		return o.Spell(flag, value)
	}
	return "--" + flag + " " + shell.Word(value)
}

// Item is one product's demand in each period.
type Item struct {
	Name      string
	Demand    []float64 // NaN where the options have blanked a period
	Forecasts []float64 // NaN where there is none; they may run on past Demand
	Facts     []Fact
	Problem   string // why it is unusable, if it is
}

// MonthDays is the length of a mean month.
const MonthDays = 365.25 / 12

// History is what a file held.
type History struct {
	Items []Item // in the order of their names
	// Season is the number of periods in the cycle that is worth testing for,
	// such as 12 for months; 0 if unknown.
	Season int
	// PeriodDays is the days in a period, or 0 if there are no dates.
	PeriodDays float64
	// Notes say first what was read. Then come any warnings, and an account of every
	// row that was not.
	Notes []string
	// Opening counts those that must not be missed: the first, and the warnings.
	Opening int
}

// row is a line of a file or a sheet, with its cells trimmed.
type row struct {
	line  int
	cells []string
	// typed marks the cells that a workbook holds as numbers, whose point is then
	// a decimal point. It is nil for text.
	typed []bool
}

func (r row) clone() row { return row{r.line, slices.Clone(r.cells), slices.Clone(r.typed)} }

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r row) isEmpty() bool {
	return !slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" })
}

func (r row) filled() (count int) {
	for _, cell := range r.cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// source yields rows until io.EOF. A row is valid until the next call.
type source struct {
	next func() (row, error)
	// pointIsDecimal says that the format itself settles what 1.234 means.
	pointIsDecimal bool
	serialOffset   int // days to add to a date serial
	notes          func() []string
	close          func() error
}

// ReadFile reads the history at path.
func ReadFile(ctx context.Context, path string, options Options) (*History, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	if info, err := file.Stat(); err == nil && info.Size() > maxTextBytes {
		return nil, fmt.Errorf("%s: %w", path, textfile.TooLarge(maxTextBytes))
	}
	return Read(ctx, path, file, options)
}

// Read reads CSV, TSV or xlsx, told apart by content. name is for messages.
func Read(ctx context.Context, name string, input io.Reader, options Options) (*History, error) {
	h, err := read(ctx, input, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return h, nil
}

func open(input io.Reader, options Options) (rows *source, err error) {
	buffered := bufio.NewReader(input)
	magic, _ := buffered.Peek(4) // a read error shows again at the next read
	switch {
	case bytes.Equal(magic, []byte("PK\x03\x04")):
		rows, err = openWorkbook(buffered, options)
	case bytes.Equal(magic, []byte("\xd0\xcf\x11\xe0")):
		err = errors.New("this is an old (.xls) or password-protected workbook; save it as .xlsx or CSV")
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		err = errors.New("this file is compressed with gzip; unpack it first")
	default:
		rows, err = openText(buffered, options)
	}
	return rows, err
}

func read(ctx context.Context, input io.Reader, options Options) (h *History, err error) {
	if options.ForecastColumn+options.InStockColumn != "" {
		if options.Layout != "" && options.Layout != "long" {
			return nil, errors.New("a column of forecasts or of stock needs a row for each item and date")
		}
		options.Layout = "long"
	}
	rows, err := open(input, options)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.close()) }()
	t, err := collect(ctx, rows, options)
	if err != nil {
		return nil, err
	}
	if h, err = t.series(); err != nil {
		return nil, err
	}
	h.Notes = append(h.Notes, rows.notes()...)
	return h, nil
}

// Unusable says why the item's demand cannot be simulated, or is "".
func (i Item) Unusable() string {
	periods := 0
	for _, x := range i.Demand {
		periods += count(!math.IsNaN(x))
	}
	switch {
	case i.Problem != "":
		return i.Problem
	case periods < 2:
		return "a history needs at least two periods"
	case !slices.ContainsFunc(i.Demand, func(x float64) bool { return x > 0 }):
		return "there was no demand in any period"
	}
	return ""
}
