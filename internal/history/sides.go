package history

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
)

// Fact is what a column says of an item in all of its rows.
type Fact struct {
	Header, Cell string
	Line         int
	Varies       bool // its rows disagree
}

// sides are the columns that say more of an item than its sales.
type sides struct {
	forecastAt, inStockAt int // or -1
	forecasts, stockouts  ledger
	factColumns           []*column
}

func (t *table) openSides(names []string) (err error) {
	t.sides.forecastAt, t.sides.inStockAt = -1, -1
	if choice := t.options.ForecastColumn; choice != "" {
		t.sides.forecastAt, err = findColumn(names, choice, "forecast-column", t.options)
	}
	if choice := t.options.InStockColumn; choice != "" && err == nil {
		t.sides.inStockAt, err = findColumn(names, choice, "in-stock-column", t.options)
	}
	for _, c := range t.columns {
		if t.options.IsFact != nil && t.shape != itemColumns && !t.uses(c) && t.options.IsFact(c.name) {
			t.sides.factColumns = append(t.sides.factColumns, c)
		}
	}
	return err
}

// addSides reports whether the row only forecasts a period that is still to come.
func (t *table) addSides(r row, item int32, slot int) (toCome bool, err error) {
	own := &t.catalogue.items[item]
	for i, c := range t.sides.factColumns {
		if len(own.Facts) == i {
			own.Facts = append(own.Facts, Fact{Header: c.name})
		}
		if fact, cell := &own.Facts[i], r.cell(c.index); fact.Cell == "" {
			fact.Cell, fact.Line = strings.Clone(cell), r.line
		} else if cell != "" && cell != fact.Cell {
			fact.Varies = true
		}
	}
	if cell := r.cell(t.sides.inStockAt); cell != "" {
		q := parseQuantity(cell)
		out := slices.Contains([]string{"no", "n", "false"}, strings.ToLower(cell)) || firstReading(q) <= 0
		if !out && !q.valid() && !slices.Contains([]string{"yes", "y", "true"}, strings.ToLower(cell)) {
			return false, fmt.Errorf("line %d: %s: %.40q is neither a number, nor yes or no", r.line, t.options.spell("in-stock-column", t.options.InStockColumn), cell)
		}
		if out {
			err = t.sides.stockouts.add(item, slot, 0, oneUnit)
		}
	}
	if r.cell(t.sides.forecastAt) == "" || err != nil {
		return false, err
	}
	toCome = t.values != nil && r.cell(t.values[0].index) == ""
	return toCome, t.sides.forecasts.add(item, slot, 0, t.quantityAt(r, t.sides.forecastAt, item))
}

// byPeriod sums an item's book, with NaN where it has nothing.
func (l *ledger) byPeriod(item int, s span, commas bool) []float64 {
	sums := slices.Repeat([]float64{math.NaN()}, s.count)
	for slot := 0; item < len(l.books) && slot < len(l.books[item].sums); slot++ {
		if b, period := &l.books[item], s.periodOf[slot]; period >= 0 && b.has(slot) {
			if math.IsNaN(sums[period]) {
				sums[period] = 0
			}
			sums[period] += (b.sums[slot] + points(commas, b.ifCommas[slot])) / 1e6
		}
	}
	return sums
}

// lastSold is the number of periods up to the last that has a quantity.
func (t *table) lastSold(s span) (periods int) {
	for _, b := range t.sales.books {
		for slot := range b.sums {
			if b.has(slot) {
				periods = max(periods, s.periodOf[slot]+1)
			}
		}
	}
	return periods
}

// applySides gives the items their forecasts, and blanks the periods that say nothing of demand.
func (t *table) applySides(s span, past int, commas bool) (notes []string) {
	unstocked, unlaunched := 0, 0
	for i := range t.catalogue.items {
		item := &t.catalogue.items[i]
		if t.sides.forecastAt >= 0 {
			item.Demand = item.Demand[:min(past, len(item.Demand))]
			item.Forecasts = t.sides.forecasts.byPeriod(i, s, commas)
		}
		if t.sides.inStockAt >= 0 {
			for period, marks := range t.sides.stockouts.byPeriod(i, s, false)[:len(item.Demand)] {
				if marks > 0 {
					item.Demand[period], unstocked = math.NaN(), unstocked+1
				}
			}
		}
		for period := range slices.IndexFunc(item.Demand, func(x float64) bool { return x > 0 }) * count(t.options.SinceFirstSale) {
			item.Demand[period], unlaunched = math.NaN(), unlaunched+1
		}
	}
	if t.sides.inStockAt >= 0 {
		notes = append(notes, fmt.Sprintf("%s without stock say nothing of demand, and are left out.", plural(unstocked, s.name)))
	}
	if t.options.SinceFirstSale {
		notes = append(notes, fmt.Sprintf("%s before an item's first sale are left out.", plural(unlaunched, s.name)))
	}
	return notes
}

// keepWorkdays takes out the days of the week on which nothing ever sells.
func (h *History) keepWorkdays(s span) (note string) {
	var open [7]bool
	weekday := func(period int) int { return int((s.first + day(period)).time().Weekday()) }
	for _, item := range h.Items {
		for period, x := range item.Demand {
			open[weekday(period)] = open[weekday(period)] || x > 0
		}
	}
	keep := func(values []float64) []float64 {
		period := -1
		return slices.DeleteFunc(values, func(float64) bool { period++; return !open[weekday(period)] })
	}
	days := 0
	for _, isOpen := range open {
		days += count(isOpen)
	}
	if s.name != "day" || s.count < 14 || days == 0 {
		return "Working days can be told only in a history of at least 14 days, by the day; all periods count."
	}
	for i := range h.Items {
		h.Items[i].Demand, h.Items[i].Forecasts = keep(h.Items[i].Demand), keep(h.Items[i].Forecasts)
	}
	h.Season, h.PeriodDays = days*count(days > 1), 7/float64(days)
	return fmt.Sprintf("A period is a working day, of which a week has %d.", days)
}

// Line is a row of a plain table.
type Line struct {
	Number int
	Cells  []string
}

// ReadTable returns the rows of a CSV, TSV or xlsx file that are not empty.
func ReadTable(ctx context.Context, path string) (lines []Line, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	rows, err := open(file, Options{Spell: func(flag, value string) string { return "a file saved as UTF-8, not " + flag + " " + value + "," }})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	defer func() { err = errors.Join(err, rows.close()) }()
	for ctx.Err() == nil {
		switch r, err := rows.next(); {
		case errors.Is(err, io.EOF):
			return lines, nil
		case err != nil:
			return nil, fmt.Errorf("%s: %w", path, err)
		case len(lines) > maxItems:
			return nil, fmt.Errorf("%s: the table has more than the limit of %d rows", path, maxItems)
		case !r.isEmpty():
			lines = append(lines, Line{r.line, slices.Clone(r.cells)})
		}
	}
	return nil, ctx.Err()
}
