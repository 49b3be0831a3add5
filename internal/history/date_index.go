package history

import "strings"

// Whether 03/04/2024 is in March or in April may be settled only by the file's last row. So a date keeps both of its
// readings, each distinct pair gets a slot in which quantities are summed, and slots become periods at the end.

// maxCachedDates bounds the memory for a file in which every row spells its date differently.
const maxCachedDates = 100_000

// dateIndex reads a file's dates, and gives each its slot.
type dateIndex struct {
	window       window
	period       string // as in Options
	serialOffset int    // as in source
	// yearsOnly says that a bare number is only a year, which the headers of the columns complete.
	yearsOnly bool

	slots  []date
	slotOf map[date]int
	// days are all the dates, before the window is applied or any are summed into longer periods.
	days     map[date]bool
	evidence dateEvidence

	// A cell is parsed once. Most files are sorted by date, so the last one is kept at hand.
	cache    map[string]slottedDate
	lastCell string
	last     slottedDate
}

// slottedDate is a date, and its slot once it has one.
type slottedDate struct {
	date
	slot int
}

// dateEvidence is what the cells show about how a file writes its dates.
type dateEvidence struct {
	order    evidence
	counted  sighting // numbers too small or too large for serials
	spelt    sighting // dates that are not bare numbers
	undotted bool     // some date in doubt has no dots
}

func newDateIndex(options Options, serialOffset int) (dateIndex, error) {
	w, err := newWindow(options)
	return dateIndex{
		window:       w,
		period:       options.Period,
		serialOffset: serialOffset,
		slotOf:       map[date]int{},
		days:         map[date]bool{},
		cache:        map[string]slottedDate{},
	}, err
}

// read returns a cell's date, which then counts as evidence of how the file writes them.
func (x *dateIndex) read(line int, cell string) slottedDate {
	if cell == x.lastCell && cell != "" {
		return x.last
	}
	d, seen := x.cache[cell]
	if !seen {
		if len(x.cache) > maxCachedDates {
			clear(x.cache)
		}
		d.date = x.parse(cell)
		isYear := x.yearsOnly && d.number
		if d.valid() && !isYear {
			x.evidence.add(line, cell, d.date)
			d.slot = x.slotFor(d.date)
		}
		x.cache[strings.Clone(cell)] = d
	}
	x.lastCell = cell
	x.last = d
	return d
}

// parse allows for workbooks that count their days from 1904.
func (x *dateIndex) parse(cell string) date {
	d := parseDate(cell)
	if d.number && d.dayFirst >= firstSerial {
		d.dayFirst += day(x.serialOffset)
		d.monthFirst = d.dayFirst
	}
	return d
}

// slotFor gives a date its slot, which it shares with the rest of a period that was
// asked for. All that lies outside the window shares one.
func (x *dateIndex) slotFor(d date) int {
	x.days[d] = true
	key := date{
		dayFirst:   x.periodStart(d.dayFirst, d.number),
		monthFirst: x.periodStart(d.monthFirst, d.number),
		number:     d.number,
	}
	slot, known := x.slotOf[key]
	if !known {
		slot = len(x.slots)
		x.slots = append(x.slots, key)
		x.slotOf[key] = slot
	}
	return slot
}

// periodStart returns the first day of the period that was asked for, or noDay outside the window.
func (x *dateIndex) periodStart(d day, isBareNumber bool) day {
	switch {
	case d == noDay || !x.window.holds(d):
		return noDay
	case isBareNumber && !d.isSerial():
		return d
	case x.period == "month" && !isPlaceholder(d):
		return d - day(d.time().Day()-1)
	case x.period == "week" && !isPlaceholder(d):
		return monday(d)
	}
	return d
}

func (e *dateEvidence) add(line int, cell string, d date) {
	if d.number {
		if !d.dayFirst.isSerial() {
			e.counted.add(line, cell)
		}
		return
	}
	e.spelt.add(line, cell)
	if d.dayFirst != d.monthFirst {
		e.order.add(line, cell, d.dayFirst != noDay, d.monthFirst != noDay)
		e.undotted = e.undotted || !d.dotted
	}
}
