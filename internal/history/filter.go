package history

import (
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/suggest"
)

// condition is all that the options ask of one column: any of some values, and none of others.
type condition struct {
	column           int
	name             string
	wanted, unwanted []string
	seen             []string // some of its cells, for a message
	matched          map[string]bool
}

// filter keeps the rows that meet every condition.
type filter struct {
	conditions []*condition
}

func newFilter(names []string, options Options) (f filter, err error) {
	for _, text := range options.Where {
		name, value, ok := strings.Cut(text, "=")
		if !ok {
			return f, fmt.Errorf("%s: expected COLUMN=VALUE or COLUMN!=VALUE", options.spell("where", text))
		}
		name, negated := strings.CutSuffix(name, "!")
		column, err := findColumn(names, strings.TrimSpace(name), "where", options)
		if err != nil {
			return f, err
		}
		at := slices.IndexFunc(f.conditions, func(c *condition) bool { return c.column == column })
		if at < 0 {
			at, f.conditions = len(f.conditions), append(f.conditions, &condition{column: column, name: name, matched: map[string]bool{}})
		}
		if c := f.conditions[at]; negated {
			c.unwanted = append(c.unwanted, cleanCell(value))
		} else {
			c.wanted = append(c.wanted, cleanCell(strings.TrimPrefix(value, "=")))
		}
	}
	return f, nil
}

func (c *condition) isAny(cell string, values []string) bool {
	for _, value := range values {
		if strings.EqualFold(cell, value) {
			c.matched[value] = true
			return true
		}
	}
	return false
}

func (f *filter) keeps(r row) bool {
	kept := true
	for _, c := range f.conditions {
		cell := r.cell(c.column)
		if len(c.seen) < 12 && !slices.Contains(c.seen, cell) {
			c.seen = append(c.seen, strings.Clone(cell))
		}
		kept = !c.isAny(cell, c.unwanted) && (c.wanted == nil || c.isAny(cell, c.wanted)) && kept
	}
	return kept
}

// unmatched words the values that no row had, which may be mistyped.
func (f *filter) unmatched() (doubts []string) {
	for _, c := range f.conditions {
		for _, value := range slices.Concat(c.wanted, c.unwanted) {
			if !c.matched[value] {
				doubts = append(doubts, fmt.Sprintf("no row has %q in %q%s; it has such values as %s", value, c.name, suggest.Hint(value, c.seen), suggest.List(c.seen)))
			}
		}
	}
	return doubts
}

// window is the days that the options keep, under each order of day and month.
type window struct{ from, to date }

func newWindow(options Options) (w window, err error) {
	w = window{sure(noDay), sure(-(noDay + 1))}
	if options.Last < 0 {
		return w, fmt.Errorf("%s: expected a number of periods from 1", options.spell("last", fmt.Sprint(options.Last)))
	}
	for _, end := range []struct {
		flag, text string
		date       *date
	}{{"from", options.From, &w.from}, {"to", options.To, &w.to}} {
		if end.text == "" {
			continue
		}
		d := parseDate(cleanCell(end.text))
		if d.dotted || d.monthFirst == noDay || options.DateOrder == "dmy" {
			d.monthFirst = d.dayFirst
		} else if d.dayFirst == noDay || options.DateOrder == "mdy" {
			d.dayFirst = d.monthFirst
		}
		if !d.valid() || d.dayFirst != d.monthFirst {
			return w, fmt.Errorf("%s: expected a date such as 2024-03-31, or the number of a period", options.spell(end.flag, end.text))
		}
		if end.flag == "to" && !d.number {
			d = sure(endOf(end.text, d.dayFirst))
		}
		*end.date = d
	}
	if w.from.dayFirst > w.to.dayFirst {
		return w, fmt.Errorf("%s is after %s", options.spell("from", options.From), options.spell("to", options.To))
	}
	return w, nil
}

// endOf returns the last day of the month, week or quarter that a text names, or else its day.
func endOf(text string, first day) day {
	parts := dateParts.FindAllString(strings.ToLower(text), -1)
	switch t := first.time(); {
	case slices.ContainsFunc(parts, func(part string) bool { return slices.Contains(weekWords, part) }):
		return first + 6
	case slices.Contains(parts, "q"):
		return first + day(t.AddDate(0, 3, 0).Sub(t).Hours()/24) - 1
	case len(parts) == 2 || len(text) == 6:
		return first + day(t.AddDate(0, 1, 0).Sub(t).Hours()/24) - 1
	}
	return first
}

func (w window) holds(d day) bool { return d >= w.from.dayFirst && d <= w.to.dayFirst }
