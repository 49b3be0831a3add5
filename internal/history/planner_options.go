package history

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/suggest"
)

// This file goes from options to columns, and back from a reading to the options that choose it. The two must agree:
// the flags that are offered with a reading give that reading.

func isNone(choice string) bool { return strings.EqualFold(choice, "none") }

// findColumn returns the position of the column with a header, or a number from 1.
func findColumn(names []string, choice, flag string, options Options) (int, error) {
	if index := slices.Index(names, choice); index >= 0 {
		return index, nil
	}
	inAnyCase := func(name string) bool { return strings.EqualFold(name, cleanCell(choice)) }
	if index := slices.IndexFunc(names, inAnyCase); index >= 0 {
		return index, nil
	}
	if number, ok := digits(strings.TrimPrefix(choice, "column ")); ok && number >= 1 && number <= len(names) {
		return number - 1, nil
	}
	return -1, fmt.Errorf("%s: %s", options.spell(flag, choice), suggest.Unknown("column", choice, names))
}

// applyOptions gives their jobs to the columns that the options name.
func (p *planner) applyOptions(names []string, sample []row) (err error) {
	p.free = slices.Clone(p.all)
	p.date, err = p.reserve("date-column", p.options.DateColumn, names, sample)
	if err != nil {
		return err
	}
	p.quantity, err = p.reserve("quantity-column", p.options.QuantityColumn, names, sample)
	if err != nil {
		return err
	}
	if _, err := p.reserve("forecast-column", p.options.ForecastColumn, names, sample); err != nil {
		return err
	}
	if _, err := p.reserve("in-stock-column", p.options.InStockColumn, names, sample); err != nil {
		return err
	}
	for _, choice := range p.options.ItemColumns {
		c, err := p.reserve("item-column", choice, names, sample)
		if err != nil {
			return err
		}
		if c != nil {
			p.items = append(p.items, c)
		}
	}
	return nil
}

// reserve takes the column that a flag names from the free ones. It returns nil if the flag names none.
func (p *planner) reserve(flag, choice string, names []string, sample []row) (*column, error) {
	if choice == "" || isNone(choice) {
		return nil, nil
	}
	index, err := findColumn(names, choice, flag, p.options)
	if err != nil {
		return nil, err
	}
	isChosen := func(c *column) bool { return c.index == index }
	if at := slices.IndexFunc(p.free, isChosen); at >= 0 {
		c := p.free[at]
		p.free = slices.Delete(p.free, at, at+1)
		return c, nil
	}
	if slices.ContainsFunc(p.all, isChosen) {
		return nil, fmt.Errorf("%s: that column has been given another job", p.options.spell(flag, choice))
	}
	// The survey passed it over as the numbers of the rows.
	c := &column{index: index, name: cmp.Or(names[index], unnamed(index))}
	c.read(sample)
	p.all = append(p.all, c)
	return c, nil
}

func (p *planner) nothingFits() error {
	if p.options.Layout == "rows" {
		return errors.New("found no columns of periods beside one that names the items; name that with " +
			p.options.spell("item-column", "NAME"))
	}
	return errors.New("found no column of quantities; name it with " + p.options.spell("quantity-column", "NAME"))
}

// ask words the likely readings, each with its flags.
func (p *planner) ask(likely []reading) error {
	text := "it is not clear how to read this table. Choose a reading by adding its flags:"
	for i, r := range likely {
		text += fmt.Sprintf("\n\n%d. %s\n   %s", i+1, r.describe(true), strings.Join(p.flags(r), " "))
	}
	return errors.New(text)
}

// flags returns those that choose a reading, less any that are already given.
func (p *planner) flags(r reading) (flags []string) {
	add := func(flag string, columns []*column) {
		if len(columns) == 0 {
			flags = append(flags, p.options.spell(flag, "none"))
		}
		for _, c := range columns {
			flags = append(flags, p.options.spell(flag, flagFor(c, p.all)))
		}
	}
	if r.shape == itemColumns && p.options.Layout == "" {
		flags = append(flags, p.options.spell("layout", "columns"))
	}
	if r.shape == itemRows && p.options.Layout == "" {
		flags = append(flags, p.options.spell("layout", "rows"))
	}
	if r.shape != itemRows && p.options.DateColumn == "" {
		finestPart := r.when.columns[max(0, len(r.when.columns)-1):]
		add("date-column", finestPart)
	}
	if r.shape != itemColumns && p.options.ItemColumns == nil {
		add("item-column", r.items)
	}
	if r.shape == long && p.options.QuantityColumn == "" {
		add("quantity-column", r.values)
	}
	return flags
}

// flagFor names a column by its header, or by its number if that is safer.
func flagFor(c *column, all []*column) string {
	_, isNumber := digits(c.name)
	meansAnother := isNumber || isNone(c.name) || c.name == unnamed(c.index)
	breaksFlag := strings.HasPrefix(c.name, "-") || strings.ContainsAny(c.name, "=\n")
	isShared := slices.ContainsFunc(all, func(other *column) bool {
		return other != c && strings.EqualFold(other.name, c.name)
	})
	if meansAnother || breaksFlag || isShared {
		return strconv.Itoa(c.index + 1)
	}
	return c.name
}
