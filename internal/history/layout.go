package history

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/suggest"
)

const none = -1

// layout says where a table keeps its dates, items and quantities.
type layout struct {
	headers    []string
	hasHeader  bool
	date, item int
	// year and month are columns that complete a date column of bare numbers.
	year, month int
	weekly      bool
	// values are the columns of quantities. Several are one for each item, or
	// with itemRows one for each period.
	values   []int
	itemRows bool
	wide     bool
}

// planner works out a layout.
type planner struct {
	layout
	options Options
	columns []column // those not yet given a job
}

func planLayout(header *row, sample []row, options Options) (layout, error) {
	p := planner{options: options, layout: layout{date: none, item: none, year: none, month: none, hasHeader: header != nil}}
	p.survey(header, sample)
	p.itemRows = options.Layout == "rows" || (options.Layout == "" && options.DateColumn == "" && header != nil && datesAcross(*header))

	quantity := none
	for _, job := range []struct {
		target       *int
		flag, choice string
	}{{&p.date, "date-column", options.DateColumn}, {&p.item, "item-column", options.ItemColumn}, {&quantity, "quantity-column", options.QuantityColumn}} {
		var err error
		if *job.target, err = p.named(job.flag, job.choice); err != nil {
			return layout{}, err
		}
	}
	if options.DateColumn == "" && !p.itemRows {
		if err := p.findDate(sample); err != nil {
			return layout{}, err
		}
	}
	if options.ItemColumn == "" && options.Layout != "columns" {
		p.findItem()
	}
	if quantity != none {
		p.values = []int{quantity}
		return p.layout, nil
	}
	err := p.findValues()
	return p.layout, err
}

func (p *planner) take(index int) int {
	p.columns = slices.DeleteFunc(p.columns, func(c column) bool { return c.index == index })
	return index
}

func (p *planner) named(flag, choice string) (int, error) {
	index := slices.IndexFunc(p.headers, func(h string) bool { return strings.EqualFold(h, strings.TrimSpace(choice)) })
	if number, ok := digits(choice); index < 0 && ok && number <= len(p.headers) {
		index = number - 1
	}
	if index < 0 && choice != "" && choice != "none" {
		return none, fmt.Errorf("%s: %s", p.options.spell(flag, choice), suggest.Unknown("column", choice, p.headers))
	}
	return p.take(index), nil
}

func (p *planner) where(keep func(column) bool) []column {
	return slices.DeleteFunc(slices.Clone(p.columns), func(c column) bool { return !keep(c) })
}

// best returns the columns that share the best rank in a role.
func (p *planner) best(r role) []column {
	found := p.where(func(c column) bool { return c.role == r })
	slices.SortStableFunc(found, func(a, b column) int { return a.rank - b.rank })
	for i, c := range found {
		if c.rank > found[0].rank {
			return found[:i]
		}
	}
	return found
}

func (p *planner) names(columns []column) string {
	var names []string
	for _, c := range columns {
		names = append(names, strconv.Quote(p.headers[c.index]))
	}
	return suggest.List(names)
}

func (p *planner) findDate(sample []row) error {
	found := p.where(column.dated)
	if named := p.best(dateRole); len(found) == 0 || (len(found) > 1 && len(named) == 1 && named[0].dated()) {
		found = named
	}
	if len(found) == 0 && len(p.columns) > 1 && len(sample) > 0 {
		// Under an unknown header, or none, the first column may hold serials.
		first := p.columns[0]
		if d := parseDate(sample[0].cell(first.index)); first.role == unknownRole && d.valid() && (!d.number || d.dayFirst >= firstSerial && d.dayFirst <= lastSerial) {
			found = p.columns[:1]
		}
	}
	if len(found) > 1 {
		return fmt.Errorf("the date could be in %s; choose with %s", p.names(found), p.options.spell("date-column", "NAME"))
	}
	if len(found) == 0 {
		return nil
	}
	chosen := found[0]
	p.date = p.take(chosen.index)
	if chosen.dated() {
		return nil
	}
	rankOf := func(word string) int { _, rank := classify(word); return rank / 3 }
	p.weekly = chosen.rank/3 == rankOf("week")
	for _, c := range p.where(func(c column) bool { return c.role == dateRole }) {
		if c.rank/3 == rankOf("year") {
			p.year = p.take(c.index)
		} else if c.rank/3 == rankOf("month") && !p.weekly {
			p.month = p.take(c.index)
		}
	}
	return nil
}

func (p *planner) findItem() {
	found := p.best(itemRole)
	// Headers such as "Product A" and "Product B" name items; they do not hold them.
	if len(found) > 0 && (!found[0].numeric() || len(p.best(quantityRole)) > 0 || p.itemRows || found[0].rank%3 == 0 || p.options.Layout == "long") {
		p.item = p.take(found[0].index)
		return
	}
	text := p.where(func(c column) bool { return c.role == unknownRole && c.filled > 0 && !c.numeric() && !c.dated() })
	if len(text) > 0 && (p.itemRows || len(text) == 1 && (len(p.where(column.numeric)) == 1 || p.date == none || len(p.best(quantityRole)) == 1)) {
		p.item = p.take(text[0].index)
	}
}

func (p *planner) findValues() error {
	usable := p.where(func(c column) bool {
		return c.role != totalRole && c.role != otherRole && (c.role != dateRole || p.itemRows) && (c.numbers > 0 || c.filled == 0) && !c.dated()
	})
	named := p.best(quantityRole)
	switch {
	case p.itemRows:
		usable = p.where(func(c column) bool { return parseDate(p.headers[c.index]).valid() })
		if len(usable) == 0 {
			usable = p.where(func(c column) bool { return c.role != totalRole && c.numeric() })
		}
	case p.options.Layout == "columns":
		p.wide = true
	case len(named) == 1 && (p.item != none || p.options.Layout == "long" || named[0].rank%3 == 0 || len(usable) <= 2):
		usable = named
	case len(usable) == 0:
		// The one column of numbers is the quantity, whatever it is called.
		if usable = p.where(column.numeric); len(usable) > 1 {
			return p.chooseQuantity(usable)
		}
	case len(usable) == 1:
	case p.item != none && p.date == none && len(named) == 0 && p.options.Layout == "":
		p.itemRows = true
	case p.item != none || !p.hasHeader || p.options.Layout == "long":
		return p.chooseQuantity(usable)
	default:
		p.wide = true
	}
	if len(usable) == 0 {
		return errors.New("found no column of quantities; name it with " + p.options.spell("quantity-column", "NAME"))
	}
	if p.itemRows && p.item == none {
		return errors.New("found a column for each period, but none that names the items; name it with " + p.options.spell("item-column", "NAME"))
	}
	for _, c := range usable {
		p.values = append(p.values, c.index)
	}
	return nil
}

func (p *planner) chooseQuantity(columns []column) error {
	return fmt.Errorf("the quantity could be in %s; choose with %s, or give %s if each is an item",
		p.names(columns), p.options.spell("quantity-column", "NAME"), p.options.spell("layout", "columns"))
}

// describe says which columns were read, and which were not.
func (l layout) describe() string {
	var parts, unused []string
	for _, job := range []struct {
		index int
		what  string
	}{{l.year, "years"}, {l.month, "months"}, {l.date, "dates"}, {l.item, "items"}} {
		if job.index != none {
			parts = append(parts, fmt.Sprintf("%s from %q", job.what, l.headers[job.index]))
		}
	}
	switch {
	case l.itemRows:
		parts = append(parts, fmt.Sprintf("a column for each of %d dates", len(l.values)))
	case l.wide:
		parts = append(parts, fmt.Sprintf("a column for each of %d items", len(l.values)))
	default:
		parts = append(parts, fmt.Sprintf("quantities from %q", l.headers[l.values[0]]))
	}
	for i, header := range l.headers {
		if _, isValue := slices.BinarySearch(l.values, i); !isValue && i != l.date && i != l.item && i != l.year && i != l.month && header != fmt.Sprintf("column %d", i+1) {
			unused = append(unused, strconv.Quote(header))
		}
	}
	text := "Took " + strings.Join(parts, ", ") + "."
	if len(unused) > 0 {
		text += " Not used: " + suggest.List(unused) + "."
	}
	return text
}
