package history

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/numeric"
)

func (t *table) records() iter.Seq[*record] {
	return func(yield func(*record) bool) {
		for _, chunk := range t.chunks {
			for i := range chunk {
				if !yield(&chunk[i]) {
					return
				}
			}
		}
	}
}

// settle resolves every record to one reading, left in point and dayFirst. It
// reports whether the days are only numbers of periods.
func (t *table) settle() (numbered bool, err error) {
	commas, err := decimalMark.usesSecond(t.decimals, t.options.Decimal, t.source.pointIsDecimal && !t.ambiguousComma, t.options)
	if err != nil {
		return false, err
	}
	monthFirst, err := dateOrder.usesSecond(t.order, t.options.DateOrder, !t.undotted, t.options)
	if err != nil {
		return false, err
	}
	undated := t.date == none && !t.itemRows
	next := make([]day, len(t.items))
	for r := range t.records() {
		if commas {
			r.point = r.comma
		}
		if monthFirst {
			r.dayFirst = r.monthFirst
		}
		if undated {
			next[r.item]++
			r.dayFirst = next[r.item]
		}
	}
	if t.counted.count > 0 && t.spelt.count > 0 {
		return false, fmt.Errorf("the file mixes dates (%v) with numbers that are not dates (%v)", t.spelt, t.counted)
	}
	return undated || t.counted.count > 0, nil
}

// series sums the quantities into periods.
func (t *table) series() (*History, error) {
	if t.stored == 0 {
		if len(t.items) > 0 {
			return nil, errors.New(t.items[0].Problem)
		}
		return nil, errors.New("the file has no rows of quantities")
	}
	numbered, err := t.settle()
	if err != nil {
		return nil, err
	}
	t.dropUnlabelledTotal()
	seen := map[day]bool{}
	for r := range t.records() {
		seen[r.dayFirst] = true
	}
	c, err := newCalendar(seen, numbered, t.options)
	if err != nil {
		return nil, err
	}
	periods := c.period(c.last) + 1
	if float64(periods)*float64(len(t.items)) > maxValues {
		return nil, fmt.Errorf("%d items over %d %ss (%s to %s) exceed the limit of %d values; is a date wrong, or would %s do?",
			len(t.items), periods, c.name, c.label(c.first), c.label(c.last), maxValues, t.options.spell("period", "week"))
	}
	h := &History{Items: t.items, Season: c.season}
	h.Notes = append([]string{fmt.Sprintf("Read %s as %s over %s, %s to %s. %s", plural(t.rows, "row"),
		plural(len(t.items), "item"), plural(periods, c.name), c.label(c.first), c.label(c.last), t.describe())}, c.notes...)
	h.Notes = append(append(h.Notes, t.fill(c, periods)...), slices.Concat(t.settleNames(), t.skipped())...)
	slices.SortFunc(h.Items, func(a, b Item) int { return strings.Compare(a.Name, b.Name) })
	return h, nil
}

// dropUnlabelledTotal drops the last of a bare column of numbers if it is the
// sum of so many others that chance is no explanation.
func (t *table) dropUnlabelledTotal() {
	if t.date != none || t.itemRows || len(t.items) != 1 {
		return
	}
	sum, last, sales := 0.0, 0.0, 0
	for r := range t.records() {
		sum, last, sales = sum+last, r.point, sales+count(r.point > 0)
	}
	if sales > 8 && math.Abs(sum-last) <= 1e-9*sum {
		chunk := &t.chunks[len(t.chunks)-1]
		*chunk, t.rows = (*chunk)[:len(*chunk)-1], t.rows-1
		t.totalRows.add(t.lastLine, fmt.Sprint(last))
	}
}

// fill gives each item its demand, and returns notes on what that took.
func (t *table) fill(c calendar, periods int) (notes []string) {
	demand := make([]float64, periods*len(t.items))
	present := make([]bool, len(demand))
	returns, shared := 0, 0
	for r := range t.records() {
		at := int(r.item)*periods + c.period(r.dayFirst)
		// Rounding to millionths makes the sum the same in any row order.
		demand[at] += math.Round(r.point * 1e6)
		returns, shared = returns+count(r.point < 0), shared+count(present[at])
		present[at] = true
	}
	missing, negative := 0, 0
	for at := range demand {
		missing, negative = missing+count(!present[at]), negative+count(demand[at] < 0)
		demand[at] = numeric.SnapToWhole(max(0, demand[at]) / 1e6)
	}
	for i := range t.items {
		end := (i + 1) * periods
		if t.date == none && !t.itemRows {
			// With no dates, an item's history is as long as its own rows.
			for ; end > i*periods && !present[end-1]; end-- {
				missing--
			}
		}
		t.items[i].Demand = demand[i*periods : end : end]
	}
	if shared > 0 {
		notes = append(notes, fmt.Sprintf("%s fell in a %s that already had one, and were added to it.", plural(shared, "row"), c.name))
	}
	if missing > 0 {
		notes = append(notes, fmt.Sprintf("%s had no row for an item, and count as zero demand.", plural(missing, c.name)))
	}
	if returns > 0 {
		notes = append(notes, fmt.Sprintf("%s were set against the sales of their %s; %s then fell below zero, and count as zero.",
			plural(returns, "return"), c.name, plural(negative, c.name)))
	}
	return notes
}

func (t *table) skipped() (notes []string) {
	for _, kind := range []struct {
		sighting
		what string
	}{{t.titles, "title row"}, {t.totalRows, "totals row"}, {t.headerRows, "repeated header"}, {t.footers, "remark"}} {
		if kind.count > 0 {
			notes = append(notes, fmt.Sprintf("Skipped %s (first: %v).", plural(kind.count, kind.what), kind.sighting))
		}
	}
	if t.emptyRows.count > 0 {
		notes = append(notes, fmt.Sprintf("Skipped %s (first: line %d).", plural(t.emptyRows.count, "empty row"), t.emptyRows.line))
	}
	if t.empties.count > 0 {
		notes = append(notes, fmt.Sprintf("Counted %s as zero demand (first: line %d).", plural(t.empties.count, "empty cell"), t.empties.line))
	}
	return notes
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
