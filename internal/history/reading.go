package history

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/suggest"
)

// reading is one way to take a table's columns, and the evidence for it.
type reading struct {
	when  timing
	items []*column
	// values are the columns of quantities: one, or one for each item or each period.
	// With none, each row is a unit.
	values []*column
	shape  shape
	score  float64
	// thin marks one that is too doubtful to be taken unasked, even with no rival.
	thin bool
}

type shape uint8

const (
	long shape = iota
	itemColumns
	itemRows
)

// planner weighs the readings of a table.
type planner struct {
	options    Options
	hasHeader  bool
	all        []*column
	free       []*column // those that no option has given a job
	quantities map[*column]float64
	rows       int

	// What the options have settled, if anything:
	date, quantity *column
	items          []*column
}

func isNone(choice string) bool { return strings.EqualFold(choice, "none") }

// findColumn returns the position of the column with a header, or a number from 1.
func findColumn(names []string, choice, flag string, options Options) (int, error) {
	index := slices.Index(names, choice)
	if index < 0 {
		index = slices.IndexFunc(names, func(h string) bool { return strings.EqualFold(h, cleanCell(choice)) })
	}
	if number, ok := digits(strings.TrimPrefix(choice, "column ")); index < 0 && ok && number >= 1 && number <= len(names) {
		index = number - 1
	}
	if index < 0 {
		return index, fmt.Errorf("%s: %s", options.spell(flag, choice), suggest.Unknown("column", choice, names))
	}
	return index, nil
}

// chooseReading returns the reading that clearly wins, or else asks.
func chooseReading(names []string, hasHeader bool, sample []row, options Options) (reading, []*column, error) {
	p := planner{options: options, hasHeader: hasHeader, all: survey(names, sample), rows: len(sample)}
	if err := p.applyOptions(names, sample); err != nil {
		return reading{}, nil, err
	}
	p.quantities = weighQuantities(p.free)
	var readings []reading
	for _, when := range p.timings() {
		readings = slices.Concat(readings, p.longReadings(when), p.columnReadings(when))
	}
	readings = append(readings, p.rowReadings()...)
	if readings == nil {
		return reading{}, nil, p.nothingFits()
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(b.score, a.score) })
	likely := readings[:1:1]
	for _, r := range readings[1:] {
		if len(likely) < 4 && (r.score > readings[0].score-3*clearMargin || (likely[0].thin && len(likely) == 1)) && !slices.ContainsFunc(likely, r.amountsTo) {
			likely = append(likely, r)
		}
	}
	if best := likely[0]; !best.thin && (len(likely) == 1 || likely[1].score <= best.score-clearMargin) {
		return best, p.all, nil
	}
	return reading{}, nil, p.ask(likely)
}

func (p *planner) applyOptions(names []string, sample []row) (err error) {
	p.free = slices.Clone(p.all)
	named := func(flag, choice string) *column {
		if choice == "" || isNone(choice) || err != nil {
			return nil
		}
		var index int
		if index, err = findColumn(names, choice, flag, p.options); err != nil {
			return nil
		}
		at := slices.IndexFunc(p.all, func(c *column) bool { return c.index == index })
		if at < 0 {
			// It was passed over as the numbers of the rows.
			at, p.all = len(p.all), append(p.all, &column{index: index, name: cmp.Or(names[index], unnamed(index))})
			p.all[at].read(sample)
		} else if !slices.Contains(p.free, p.all[at]) {
			err = fmt.Errorf("%s: that column has been given another job", p.options.spell(flag, choice))
		}
		p.free = slices.DeleteFunc(p.free, func(c *column) bool { return c.index == index })
		return p.all[at]
	}
	p.date, p.quantity = named("date-column", p.options.DateColumn), named("quantity-column", p.options.QuantityColumn)
	named("forecast-column", p.options.ForecastColumn)
	named("in-stock-column", p.options.InStockColumn)
	for _, choice := range p.options.ItemColumns {
		if c := named("item-column", choice); c != nil {
			p.items = append(p.items, c)
		}
	}
	return err
}

func (p *planner) timings() []timing {
	switch {
	case p.options.Layout == "rows":
		return nil
	case isNone(p.options.DateColumn):
		return []timing{{}}
	case p.date != nil:
		// The other parts of a date follow from the one that is named.
		coarser := slices.DeleteFunc(slices.Clone(p.free), func(c *column) bool {
			return !c.says.any(saysYear) && (!c.says.any(saysMonth) || !p.date.says.any(saysDay))
		})
		if parts, ok := datesInParts(append(coarser, p.date)); ok && parts.columns[len(parts.columns)-1] == p.date {
			return []timing{{parts.columns, parts.prefix, 7}}
		}
		return []timing{{columns: []*column{p.date}, score: 7}}
	}
	found := weighDates(p.free)
	return append(found, timing{score: -points(found != nil, 3)})
}

// best returns the few columns that score highest, and above a floor.
func best(scores map[*column]float64, floor float64) []*column {
	found := slices.SortedFunc(maps.Keys(scores), func(a, b *column) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), a.index-b.index) })
	found = slices.DeleteFunc(found, func(c *column) bool { return scores[c] < floor })
	return found[:min(len(found), 4)]
}

// itemChoices returns the readings that differ in their items.
func (p *planner) itemChoices(when timing, taken []*column) (choices []reading) {
	if p.options.ItemColumns != nil {
		return []reading{{when: when, items: p.items, score: when.score + 7}}
	}
	scores := map[*column]float64{}
	for _, c := range p.free {
		if c.filled > 0 && (!c.dated() || c.says.any(saysItem|saysProduct)) && !slices.Contains(when.columns, c) && !slices.Contains(taken, c) {
			scores[c] = weighItem(c, when.columns)
		}
	}
	for _, c := range best(scores, -1) {
		choices = append(choices, reading{when: when, items: []*column{c}, score: when.score + scores[c]})
	}
	// One row for each date is a single series.
	single := when.columns != nil && combinations(when.columns...) == p.rows
	choices = append(choices, reading{when: when, score: when.score + points(single, 2.5)})
	for i := range choices {
		if r := &choices[i]; r.items != nil && !r.items[0].varies() && scores[r.items[0]] >= 2 {
			r.score = max(r.score, choices[len(choices)-1].score+0.1) // it gives the series its name
		}
	}
	return choices
}

func (p *planner) longReadings(when timing) (readings []reading) {
	if p.options.Layout == "columns" && p.quantity == nil {
		return nil
	}
	for _, r := range p.itemChoices(when, nil) {
		if p.options.QuantityColumn != "" {
			if r.score += 7; p.quantity != nil {
				r.values = []*column{p.quantity}
			}
			readings = append(readings, p.weighRest(r))
			continue
		}
		scores := maps.Clone(p.quantities)
		maps.DeleteFunc(scores, func(c *column, _ float64) bool { return r.uses(c) })
		candidates := best(scores, excluded-4)
		for _, c := range candidates {
			own, score := r, scores[c]
			doubtful := c.mayBeMoney()
			others := slices.ContainsFunc(candidates, func(other *column) bool { return other != c && scores[other] > -3 })
			switch plain := len(p.all) <= len(when.columns)+len(r.items)+1; {
			case quantityHeader(c.says) >= 0 && !others && plain && (r.items == nil || score > -3):
				score, doubtful = max(score+2, 2), false // what else could the table be for?
			case quantityHeader(c.says) < 5 && r.items != nil && c.varies() && 3*len(r.items[0].distinct) < p.rows && c.follows(r.items...):
				score -= 3 // a price goes with its item
			case quantityHeader(c.says) >= 0 && !others && score >= 0:
				score++
			}
			own.values, own.score, own.thin = []*column{c}, own.score+score, score < 2 || doubtful
			readings = append(readings, p.weighRest(own))
		}
		if when.columns != nil {
			// In a till's log the same item sells again and again on one day.
			repeats := r.items != nil && combinations(append(slices.Clip(when.columns), r.items...)...) < p.rows
			counted := slices.ContainsFunc(candidates, func(c *column) bool { return scores[c] >= 0 || c.says.any(saysUnits|saysDemand) })
			isLog := r.items != nil && (itemHeader(r.items[0]) >= 4 || p.items != nil) && (repeats || p.hasReceipts(when)) && !counted
			r.score, r.thin = r.score+points(isLog, 6)-3, !isLog
			readings = append(readings, p.weighRest(r))
		}
	}
	return readings
}

func (p *planner) hasReceipts(when timing) bool {
	return strings.Contains(when.columns[0].firstCell(), ":") ||
		slices.ContainsFunc(p.free, func(c *column) bool { return c.says.any(saysDocument) && !c.says.any(saysTime|saysQuantity) })
}

func (r reading) uses(c *column) bool {
	return slices.Contains(r.when.columns, c) || slices.Contains(r.items, c) || slices.Contains(r.values, c)
}

// weighRest holds against a reading what it leaves unexplained.
func (p *planner) weighRest(r reading) reading {
	stray := 0
	for _, c := range p.all {
		if c.text() && c.varies() && !r.uses(c) && !c.says.any(saysRemark|saysAside) && !c.follows(slices.Concat(r.when.columns, r.items)...) {
			stray++
		}
	}
	if r.score -= points(stray > 0, 0.5); r.shape == itemColumns {
		r.score -= points(stray > 0, 4)
	}
	// Rows stand for periods only in a plain list, and never in a log.
	if r.when.columns == nil && r.shape != itemRows && p.options.DateColumn == "" {
		r.thin = r.thin || (stray > 0 && len(p.all) > 2) || len(weighDates(p.free)) > 0
	}
	// Dates that start again within a longer period need more than one column.
	r.thin = r.thin || (r.when.columns != nil && r.when.score < 0)
	return r
}

// columnReadings has the reading with a column for each item.
func (p *planner) columnReadings(when timing) []reading {
	given := p.options.Layout == "columns"
	if (p.options.Layout != "" && !given) || p.options.QuantityColumn != "" || (p.items != nil && !given) {
		return nil
	}
	r := reading{when: when, shape: itemColumns}
	var headers []float64
	for _, c := range p.free {
		header := quantityHeader(c.says)
		isSeries := header >= 0 || (given && !c.says.any(saysTotal|saysTime)) || !c.says.any(saysMoney|saysTotal|saysAside|saysTime|saysCode|saysNumber|saysPlace|saysDocument|saysReversal)
		if isSeries && !r.uses(c) && !c.dated() && (c.numeric() || (c.filled == 0 && c.says.any(saysUnknown)) || (c.numbers > 0 && given)) {
			r.values, headers = append(r.values, c), append(headers, header)
		}
	}
	if len(r.values) < 2-count(given) {
		return nil
	}
	// The columns must be peers: none is called the quantity, or all are, each with a name.
	named := slices.ContainsFunc(r.values, func(c *column) bool { return quantityHeader(c.says) >= 1 && !c.says.any(saysUnknown) })
	peers := !named && (slices.Max(headers) < 3 || slices.Min(headers) >= 3 || len(headers) > 4)
	derived := len(r.values) <= 40 && slices.ContainsFunc(r.values, func(c *column) bool { a, _ := c.factors(r.values); return a != nil || c.looksLikeYears() })
	repeats := when.columns != nil && 10*combinations(when.columns...) < 9*p.rows
	r.score = when.score + 2.5 + points(peers, 4+max(0, slices.Min(headers))) - points(derived, 4) - points(repeats, 4) - points(!p.hasHeader, 3)
	r.thin = !given && (!peers || derived || !p.hasHeader)
	return []reading{p.weighRest(r)}
}

// rowReadings has those with a row for each item.
func (p *planner) rowReadings() (readings []reading) {
	given := p.options.Layout == "rows"
	if !given && (p.options.Layout != "" || p.date != nil || p.options.QuantityColumn != "" || !p.hasHeader) {
		return nil
	}
	periods, score := periodColumns(p.free)
	if periods == nil {
		// Any columns of numbers will do, if nothing says otherwise.
		periods = slices.DeleteFunc(slices.Clone(p.free), func(c *column) bool { return !c.numeric() || (quantityHeader(c.says) < 0 && !c.says.any(saysTime)) })
		score = points(len(periods) >= 4 && !slices.ContainsFunc(periods, func(c *column) bool { return quantityHeader(c.says) > 0 }), 4)
	}
	if len(periods) < 2 {
		return nil
	}
	var years timing
	if at := slices.IndexFunc(p.free, func(c *column) bool {
		return c.says.any(saysYear) && c.looksLikeYears() && !slices.Contains(periods, c)
	}); at >= 0 && needsYear(periods[0].name) {
		years.columns = []*column{p.free[at]}
	} else if !given && score < 10 && len(weighDates(slices.DeleteFunc(slices.Clone(p.free), func(c *column) bool { return slices.Contains(periods, c) }))) > 0 {
		return nil
	}
	for _, r := range p.itemChoices(timing{}, slices.Concat(periods, years.columns)) {
		if r.items == nil && years.columns == nil && p.rows > 1 {
			continue
		}
		r.when, r.values, r.shape, r.thin = years, periods, itemRows, score == 0 && !given
		r.score += score + points(r.items != nil && combinations(slices.Concat(years.columns, r.items)...) == p.rows, 7)
		// A first column that spells out the item and more, as item and store, is the finer key.
		if first := p.free[0]; r.items != nil && r.items[0] != first && p.items == nil && first.says.any(saysCode) && len(first.distinct) == p.rows &&
			first.firstCell() != r.items[0].firstCell() && strings.HasPrefix(first.firstCell(), r.items[0].firstCell()) {
			continue
		}
		readings = append(readings, r)
	}
	// The first column names the rows, whatever it holds.
	if first := p.free[0]; readings == nil && !slices.Contains(periods, first) && (score > 0 || given) {
		readings = []reading{{items: []*column{first}, values: periods, shape: itemRows, score: score + 2}}
	}
	return readings
}

// amountsTo reports whether two readings give the same demand, or differ only in which
// of an item's names they take.
func (r reading) amountsTo(other reading) bool {
	if r.shape != other.shape || len(r.values) != len(other.values) || (r.when.columns == nil) != (other.when.columns == nil) {
		return false
	}
	sameCells := func(a, b *column) bool {
		return a == b || (slices.Equal(a.codes, b.codes) && slices.Equal(a.distinct, b.distinct))
	}
	sameDays := slices.EqualFunc(r.when.columns, other.when.columns, sameCells)
	if !sameDays && len(r.when.columns) == 1 && len(other.when.columns) == 1 {
		a, b := r.when.columns[0], other.when.columns[0]
		sameDays = slices.EqualFunc(a.codes, b.codes, func(i, j int32) bool {
			return i >= 0 && j >= 0 && withoutClock(a.distinct[i]) == withoutClock(b.distinct[j])
		})
	}
	joint := combinations(slices.Concat(r.items, other.items)...)
	sameItems := joint == combinations(r.items...) && joint == combinations(other.items...)
	bothName := len(r.items) == 1 && len(other.items) == 1 && min(itemHeader(r.items[0]), itemHeader(other.items[0])) >= 4.5
	return sameDays && slices.EqualFunc(r.values, other.values, sameCells) && (sameItems || bothName)
}

func (p *planner) nothingFits() error {
	if p.options.Layout == "rows" {
		return errors.New("found no columns of periods beside one that names the items; name that with " + p.options.spell("item-column", "NAME"))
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

// flagFor names a column by its header, or by its number if that is safer.
func flagFor(c *column, all []*column) string {
	_, isNumber := digits(c.name)
	if isNumber || isNone(c.name) || c.name == unnamed(c.index) || strings.HasPrefix(c.name, "-") || strings.ContainsAny(c.name, "=\n") ||
		slices.ContainsFunc(all, func(other *column) bool { return other != c && strings.EqualFold(other.name, c.name) }) {
		return strconv.Itoa(c.index + 1)
	}
	return c.name
}

func (p *planner) flags(r reading) (flags []string) {
	add := func(flag string, columns []*column) {
		if len(columns) == 0 {
			flags = append(flags, p.options.spell(flag, "none"))
		}
		for _, c := range columns {
			flags = append(flags, p.options.spell(flag, flagFor(c, p.all)))
		}
	}
	if r.shape != long && p.options.Layout == "" {
		flags = append(flags, p.options.spell("layout", [...]string{itemColumns: "columns", itemRows: "rows"}[r.shape]))
	}
	if r.shape != itemRows && p.options.DateColumn == "" {
		add("date-column", r.when.columns[max(0, len(r.when.columns)-1):])
	}
	if r.shape != itemColumns && p.options.ItemColumns == nil {
		add("item-column", r.items)
	}
	if r.shape == long && p.options.QuantityColumn == "" {
		add("quantity-column", r.values)
	}
	return flags
}

// describe says which columns a reading takes, and if asked, some of their cells.
func (r reading) describe(examples bool) string {
	list := func(columns []*column) string {
		var names []string
		for _, c := range columns {
			name := strconv.Quote(c.name)
			if examples && c.filled > 0 {
				name += fmt.Sprintf(" (%.60s)", strings.Join(strings.Fields(strings.Join(c.distinct[:min(3, len(c.distinct))], ", ")), " "))
			}
			names = append(names, name)
		}
		return strings.Join(names, " and ")
	}
	var parts []string
	if r.when.columns != nil {
		parts = append(parts, "dates from "+list(r.when.columns))
	} else if r.shape != itemRows {
		parts = append(parts, "each row as a period")
	}
	if r.items != nil {
		parts = append(parts, "items from "+list(r.items))
	} else if r.shape == long && examples {
		parts = append(parts, "all rows as one item")
	}
	switch last := len(r.values) - 1; {
	case r.shape != long:
		what := [...]string{itemColumns: "items", itemRows: "dates"}[r.shape]
		parts = append(parts, fmt.Sprintf("a column for each of %d %s, %q to %q", len(r.values), what, r.values[0].name, r.values[last].name))
	case r.values == nil:
		parts = append(parts, "each row as one unit")
	default:
		parts = append(parts, "quantities from "+list(r.values))
	}
	return strings.Join(parts, ", ")
}
