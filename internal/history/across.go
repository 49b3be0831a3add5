package history

import (
	"regexp"
	"slices"
	"strings"
)

// numberedHeader is a word and a number, such as d_17.
var numberedHeader = regexp.MustCompile(`^(\D*)(\d{1,6})(\D*)$`)

// needsYear reports whether a header is a month, a week or a quarter of some year.
func needsYear(header string) bool {
	d := parseDate(header)
	return (!d.valid() || d.number) && parseDate("2000 "+header).valid() && (d.number || !strings.ContainsAny(header, "0123456789") || len(header) == 2)
}

// periodColumns returns the columns whose headers are periods, and the evidence for that.
func periodColumns(columns []*column) (periods []*column, score float64) {
	where := func(keep func(*column) bool) []*column {
		return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return c.text() && 4*c.numbers < c.filled && c.firstCell() != "-" || !keep(c) })
	}
	if dated := where(func(c *column) bool {
		d := parseDate(c.name)
		return d.valid() && (!d.number || d.dayFirst >= firstSerial)
	}); len(dated) >= 2 {
		if !parseDate(dated[0].name).number || datesRise(dated) {
			return dated, 12
		}
	}
	// Otherwise it is the longest run that counts up, or starts again, under one word.
	var run []*column
	var last []string
	for _, c := range where(func(c *column) bool { return c.name != unnamed(c.index) }) {
		parts := numberedHeader.FindStringSubmatch(c.name)
		if parts == nil {
			continue
		}
		if last == nil || parts[1] != last[1] || parts[3] != last[3] || (atoi(parts[2]) != atoi(last[2])+1 && atoi(parts[2]) != 1 && parts[1] != "") {
			run = nil
		}
		if run, last = append(run, c), parts; len(run) > len(periods) {
			periods = run
		}
	}
	if named := where(func(c *column) bool { return needsYear(c.name) && !isNumber(c.name) }); len(named) >= max(3, len(periods)) {
		return named, 9
	} else if len(periods) >= 3 && parseDate(periods[0].name).valid() {
		return periods, 9
	}
	if len(periods) < 3 || periods[0].says.any(saysItem|saysProduct|saysPlace) {
		return nil, 0
	}
	return periods, 8
}

func datesRise(columns []*column) bool {
	for i := 1; i < len(columns); i++ {
		if gap := parseDate(columns[i].name).dayFirst - parseDate(columns[i-1].name).dayFirst; gap <= 0 || gap > 366 {
			return false
		}
	}
	return true
}

// headerDates dates each column of periods. Periods that start again take their years
// from the row above, if that has them, and are otherwise counted through.
func (t *table) headerDates(header, above row) (dates []date) {
	year, repeats, seen := "", false, map[date]bool{}
	for _, c := range t.values {
		for at := c.index; at >= 0 && needsYear(c.name); at-- {
			if cell := above.cell(at); cell != "" {
				if year = ""; len(cell) == 4 && atoi(cell) >= 1950 && atoi(cell) <= 2100 {
					year = cell
				}
				break
			}
		}
		d := t.dates.parse(c.name)
		if year != "" && !isNumber(c.name) {
			d = parseDate(year + " " + c.name)
		}
		repeats, seen[d] = repeats || !d.valid() || (d.number && seen[d]) || (d.number && len(dates) > 0 && d.dayFirst == 1 && dates[len(dates)-1].dayFirst > 2), true
		dates = append(dates, d)
	}
	for i, c := range t.values {
		if repeats {
			dates[i] = periodNumber(day(i + 1))
		}
		t.dates.evidence.add(header.line, c.name, dates[i])
	}
	return dates
}
