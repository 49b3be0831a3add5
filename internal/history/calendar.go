package history

import (
	"fmt"
	"slices"
	"strconv"
)

// calendar numbers the periods of a history from 0.
type calendar struct {
	name        string
	months      int // in a period, or 0
	days        int // in a period, if it is not counted in months
	origin      int // the first day or month of period 0
	first, last day
	season      int
	numbered    bool   // the file counts periods, and has no dates
	own         string // the spacing of the file's dates
	notes       []string
}

func monthOf(d day) int {
	t := d.time()
	return 12*t.Year() + int(t.Month()) - 1
}

func (c calendar) period(d day) int {
	if c.months > 0 {
		return (monthOf(d) - c.origin) / c.months
	}
	return (int(d) - c.origin) / c.days
}

func (c calendar) label(d day) string {
	switch {
	case c.numbered:
		return strconv.Itoa(int(d))
	case c.months > 0:
		return d.time().Format("2006-01")
	}
	return d.time().Format("2006-01-02")
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// newCalendar finds the file's own period from the spacing of its dates, and
// applies the one asked for.
func newCalendar(days []day, numbered bool, options Options) (calendar, error) {
	c := calendar{name: "period", days: 1, origin: int(days[0]), first: days[0], last: days[len(days)-1], numbered: numbered}
	if numbered {
		if options.Period != "" {
			return c, fmt.Errorf("%s needs dates, and this file only counts its periods", options.spell("period", options.Period))
		}
		return c, nil
	}
	dayStep, monthStep, sameDay, monthEnds := 0, 0, true, true
	for _, d := range days {
		dayStep, monthStep = gcd(dayStep, int(d-c.first)), gcd(monthStep, monthOf(d)-monthOf(c.first))
		sameDay = sameDay && d.time().Day() == c.first.time().Day()
		monthEnds = monthEnds && (d+1).time().Day() == 1
	}
	own := "day"
	switch {
	case len(days) > 1 && (sameDay || monthEnds):
		own = "month"
	case len(days) > 1 && dayStep%7 == 0:
		own = "week"
	}
	c.name, c.own = own, own
	if options.Period != "" {
		c.name = options.Period
	}
	if order := []string{"day", "week", "month"}; slices.Index(order, c.name) < slices.Index(order, own) {
		c.notes = append(c.notes, fmt.Sprintf("The dates are a %s apart, so most %ss are empty.", own, c.name))
	}
	switch c.name {
	case "day":
		c.season = 7
		if !options.Workdays {
			c.noteClosedDays(days)
		}
	case "week":
		c.days, c.season = 7, 52
		c.origin = int(monday(c.first))
	default:
		c.months, c.origin, c.season = 1, monthOf(c.first), 12
		if options.Period == "" && monthStep == 3 {
			c.name, c.months, c.season = "quarter", 3, 4
		} else if options.Period == "" && monthStep == 12 {
			c.name, c.months, c.season = "year", 12, 0
		}
	}
	return c, nil
}

// partPeriods reports whether the first and the last period are only partly covered. Days
// on which the shop is never open, and a gap that is usual in the file, are not missing.
func (c calendar) partPeriods(days []day, first, last day) (atStart, atEnd bool) {
	if c.numbered || c.name == c.own || c.name == "day" || c.own == "month" || len(days) < 2 {
		return false, false
	}
	var open [7]bool
	for _, d := range days {
		open[d.time().Weekday()] = true
	}
	missing := func(from, step day, within func(day) bool) (count int) {
		for d := from + step; within(d) && count < 40; d += step {
			if open[d.time().Weekday()] || last-first < 14 {
				count++
			}
		}
		return count
	}
	gaps := make([]int, len(days)-1)
	for i := range gaps {
		gaps[i] = missing(days[i], 1, func(d day) bool { return d < days[i+1] })
	}
	slices.Sort(gaps)
	usual := max(gaps[len(gaps)*9/10], count(c.months > 0 && c.own == "day"))
	beside := func(end, step day) bool {
		return missing(end, step, func(d day) bool { return c.sharePeriod(d, end) }) > usual
	}
	return beside(first, -1), beside(last, 1)
}

func (c calendar) sharePeriod(a, b day) bool {
	if c.months > 0 {
		return monthOf(a) == monthOf(b)
	}
	return monday(a) == monday(b)
}

func (c *calendar) noteClosedDays(days []day) {
	var open [7]bool
	for _, d := range days {
		open[d.time().Weekday()] = true
	}
	if c.last-c.first >= 28 && slices.Contains(open[:], false) {
		c.notes = append(c.notes, "Some days of the week never occur. They count as days without demand, so times are in calendar days.")
	}
}
