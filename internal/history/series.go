package history

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/suggest"
)

// span is the periods that a history keeps.
type span struct {
	calendar
	from, count int   // among the calendar's periods
	periodOf    []int // each slot's, from 0, or -1 if it is left out
}

// series sums the quantities into periods.
func (t *table) series() (*History, error) {
	if err := t.checkFilled(); err != nil {
		return nil, err
	}
	presumePoint := t.numbers.pointIsDecimal && !t.numbers.ambiguousComma
	commas, err := decimalMark.usesSecond(t.numbers.decimals, t.options.Decimal, presumePoint, t.options)
	if err != nil {
		return nil, err
	}
	t.dropUnlabelledTotal()
	s, err := t.span()
	if err != nil {
		return nil, err
	}
	items := t.catalogue.items
	if s.count > maxPeriods || float64(s.count)*float64(len(items)) > maxValues {
		return nil, fmt.Errorf("%d items over %d %ss (%s to %s) exceed the limit of %d values, or %d periods; is a date wrong, or would %s do?",
			len(items), s.count, s.name, s.label(s.first), s.label(s.last), maxValues, maxPeriods, t.options.spell("period", "week"))
	}
	past := s.count
	if t.sides.forecastAt >= 0 {
		past = t.lastSold(s)
	}
	units, filling := t.fill(s, past, commas)
	filling = append(filling, t.applySides(s, past, commas)...)
	left := 0
	for slot, rows := range t.tally.rowsInSlot {
		left += rows * count(s.periodOf[slot] < 0)
	}
	if left > 0 {
		s.notes = append(s.notes, fmt.Sprintf("Left out %s outside the periods kept.", plural(left, "row")))
	}
	summary := fmt.Sprintf("Read %s as %s over %s, %s to %s, with %s units in all. Took %s.",
		plural(t.tally.rows-left, "row"), plural(len(items), "item"), plural(s.count, s.name),
		s.label(s.first), s.label(s.last), strconv.FormatFloat(math.Round(units*100)/100, 'f', -1, 64),
		t.describe(false))
	h := &History{Items: items, Season: s.season}
	if !s.numbered {
		h.PeriodDays = cmp.Or(float64(s.months)*MonthDays, float64(s.days))
	}
	// The warnings look up periods by the calendar, so they come before any day is taken out.
	opening := append([]string{summary}, t.warnings(s.periodOf)...)
	if t.options.Workdays {
		filling = append(filling, h.keepWorkdays(s))
	}
	if spoilt := slices.DeleteFunc(slices.Clone(items), func(item Item) bool { return item.Problem == "" }); len(spoilt) > 0 {
		opening = append(opening, fmt.Sprintf("Warning: %s cannot be used (first: %.40q, %s). %s can leave such rows out.",
			plural(len(spoilt), "item"), spoilt[0].Name, spoilt[0].Problem, t.options.spell("where", "COLUMN!=VALUE")))
	}
	h.Opening = len(opening)
	merged := t.catalogue.settleNames()
	empties := t.numbers.empties.lineNote("Counted %s as zero demand", "empty cell")
	h.Notes = slices.Concat(opening, t.unused(), s.notes, filling, merged, t.irregular.notes(), empties)
	slices.SortFunc(h.Items, func(a, b Item) int { return strings.Compare(a.Name, b.Name) })
	return h, nil
}

func (t *table) checkFilled() error {
	switch doubts := t.filter.unmatched(); {
	case t.tally.rows > 0:
		return nil
	case len(t.catalogue.items) > 0:
		return errors.New(t.catalogue.items[0].Problem)
	case t.irregular.excluded.count > 0:
		return errors.New(strings.Join(append([]string{"no row meets the conditions"}, doubts...), "; "))
	}
	return errors.New("the file has no rows of quantities")
}

// settleDays returns the file's days in order, less placeholders, and how to read a date.
func (t *table) settleDays() (days []day, read func(date) day, err error) {
	written := t.dates.evidence
	monthFirst, err := dateOrder.usesSecond(written.order, t.options.DateOrder, !written.undotted, t.options)
	if err != nil {
		return nil, nil, err
	} else if written.counted.count > 0 && written.spelt.count > 0 {
		return nil, nil, fmt.Errorf("the file mixes dates (%v) with numbers that are not dates (%v)",
			written.spelt, written.counted)
	}
	read = func(d date) day { return [...]day{d.dayFirst, d.monthFirst}[count(monthFirst)] }
	for d := range t.dates.days {
		days = append(days, read(d))
	}
	slices.Sort(days)
	days = slices.Compact(days)
	const far = 3 * 366
	sure := slices.DeleteFunc(slices.Clone(days), isPlaceholder)
	if len(sure) > 0 && written.counted.count == 0 && t.when.columns != nil {
		days = slices.DeleteFunc(days, func(d day) bool { return d < sure[0]-far || d > sure[len(sure)-1]+far })
	}
	return days, read, nil
}

func (t *table) span() (s span, err error) {
	all, read, err := t.settleDays()
	if err != nil {
		return s, err
	}
	numbered := t.dates.evidence.counted.count > 0 || t.rowsArePeriods()
	if s.calendar, err = newCalendar(all, numbered, t.options); err != nil {
		return s, err
	}
	wrongKind := func(flag, text string) error {
		return fmt.Errorf("%s: expected one like the file's own, which run from %s to %s",
			t.options.spell(flag, text), s.label(s.first), s.label(s.last))
	}
	if t.options.From != "" && t.dates.window.from.number != numbered {
		return s, wrongKind("from", t.options.From)
	}
	if t.options.To != "" && t.dates.window.to.number != numbered {
		return s, wrongKind("to", t.options.To)
	}
	days := slices.DeleteFunc(slices.Clone(all), func(d day) bool { return !t.dates.window.holds(d) })
	if len(days) == 0 {
		return s, fmt.Errorf("no row lies in the window; the file runs from %s to %s", s.label(s.first), s.label(s.last))
	}
	first, last := days[0], days[len(days)-1]
	if s.own == "day" || numbered {
		first, last = max(s.first, t.dates.window.from.dayFirst), min(s.last, t.dates.window.to.dayFirst)
	}
	from, to := s.period(first), s.period(last)
	if atStart, atEnd := s.partPeriods(all, first, last); (atStart || atEnd) && to-from+1-count(atStart)-count(atEnd) >= 2 {
		from, to = from+count(atStart), to-count(atEnd)
		s.notes = append(s.notes, fmt.Sprintf("Left out the %s %s, which the dates cover only in part.",
			[...]string{"", "first", "last", "first and the last"}[count(atStart)+2*count(atEnd)], s.name))
	} else if atStart || atEnd {
		s.notes = append(s.notes, fmt.Sprintf("The first or the last %s is only partly covered by the dates, and counts as a whole one.", s.name))
	}
	if t.options.Last > 0 {
		from = max(from, to+1-t.options.Last)
	}
	s.from, s.count = from, to-from+1
	t.placeSlots(&s, read)
	s.first += day(sort.Search(int(s.last-s.first), func(n int) bool { return s.first+day(n) >= first && s.period(s.first+day(n)) >= from }))
	s.last -= day(sort.Search(int(s.last-s.first), func(n int) bool { return s.last-day(n) <= last && s.period(s.last-day(n)) <= to }))
	return s, nil
}

func (t *table) placeSlots(s *span, read func(date) day) {
	for _, slot := range t.dates.slots {
		period, d := -1, read(slot)
		if isPlaceholder(d) && (d < s.first || d > s.last) {
			s.notes = append(s.notes, fmt.Sprintf("Skipped the rows with the placeholder date %s.", d.time().Format("2006-01-02")))
		} else if d != noDay && s.period(d) >= s.from && s.period(d) < s.from+s.count {
			period = s.period(d) - s.from
		}
		s.periodOf = append(s.periodOf, period)
	}
}

// dropUnlabelledTotal drops the last of a bare column of numbers if it is the
// sum of so many others that chance is no explanation.
func (t *table) dropUnlabelledTotal() {
	if t.when.columns != nil || t.shape == itemRows || len(t.sales.books) != 1 || t.options.From+t.options.To != "" {
		return
	}
	b := &t.sales.books[0]
	last, sales := len(b.sums)-1, 0
	for _, x := range b.sums {
		sales += count(x > 0)
	}
	if sum := numeric.Total(b.sums[:last]); sales > 8 && math.Abs(sum-b.sums[last]) <= 1e-9*sum {
		t.irregular.totalRows.add(t.tally.lastLine, fmt.Sprint(b.sums[last]/1e6))
		delete(t.dates.days, t.dates.slots[last])
		t.tally.rows--
		t.tally.rowsInSlot[last] = 0
	}
}

// fill gives each item its demand, and returns the total and notes on what that took.
func (t *table) fill(s span, past int, commas bool) (units float64, notes []string) {
	var missing, negative int
	present := make([]bool, s.count)
	t.sales.books = append(t.sales.books, make([]book, len(t.catalogue.items)-len(t.sales.books))...)
	for i := range t.sales.books {
		b, demand, end := &t.sales.books[i], make([]float64, s.count), 0
		clear(present)
		for slot, sum := range b.sums {
			if period := s.periodOf[slot]; period >= 0 && b.has(slot) {
				if commas {
					sum += b.ifCommas[slot]
				}
				t.sales.shared += count(present[period])
				demand[period], present[period], end = demand[period]+sum, true, max(end, period+1)
			}
		}
		*b = book{}
		if t.rowsArePeriods() {
			demand = demand[:end] // with no dates, an item's history is as long as its own rows
		}
		for period, x := range demand {
			missing, negative = missing+count(!present[period] && period < past), negative+count(x < 0)
			demand[period] = numeric.SnapToWhole(max(0, x) / 1e6)
			units += demand[period]
		}
		t.catalogue.items[i].Demand = demand
	}
	if t.sales.shared > 0 {
		notes = append(notes, fmt.Sprintf("%s fell in a %s that already had one, and were added to it.",
			plural(t.sales.shared, "row"), s.name))
	}
	if missing > 0 {
		unless := strings.Repeat(" if they are working days", count(t.options.Workdays))
		notes = append(notes, fmt.Sprintf("%s had no row for an item, and count as zero demand%s.", plural(missing, s.name), unless))
	}
	if t.sales.returns > 0 {
		notes = append(notes, fmt.Sprintf("%s were set against the sales of their %s; %s then fell below zero, and count as zero.",
			plural(t.sales.returns, "return"), s.name, plural(negative, s.name)))
	}
	return units, notes
}

func (t *table) unused() (notes []string) {
	var names []string
	used := map[*column]bool{}
	for _, c := range slices.Concat(t.when.columns, t.items, t.values) {
		used[c] = true
	}
	for _, c := range t.columns {
		isSide := c.index == t.sides.forecastAt || c.index == t.sides.inStockAt
		if !used[c] && !isSide && !slices.Contains(t.sides.factColumns, c) {
			names = append(names, strconv.Quote(c.name))
		}
	}
	if names != nil {
		notes = append(notes, "Not used: "+suggest.List(names)+".")
	}
	return notes
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
