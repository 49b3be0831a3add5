package history

import (
	"cmp"
	"maps"
	"slices"
)

// The planner lists whole readings of a table, in each of its three shapes, and scores each as a sum of points for
// and against it. The points are heuristic weights on the scale of evidence.go, and are not probabilities. The best
// reading is taken only if it is not doubtful, and beats by clearMargin every reading that gives other demand.
// Otherwise the user is asked.

// Limits on the search, and on the question.
const (
	maxCandidates = 4               // columns tried for one job
	maxOffered    = 4               // readings that the user is asked to choose from
	offerMargin   = 3 * clearMargin // below the best, beyond which a reading is not offered
)

// Points that readings of any shape may gain or lose.
const (
	givenPoints        = 7   // an option names the column, which counts like a plain header
	unusedDatesPenalty = 3   // a column of dates is there, and the reading takes none
	singleSeriesPoints = 2.5 // no column of items is needed, since each date has one row
	namedSeriesPoints  = 0.1 // breaks the tie between a series with its name and the same one without
	strayTextPenalty   = 0.5 // a column of text varies in a way that the reading does not explain
	strayKeyPenalty    = 4   // the same, where the columns are the items: it is more likely the item itself

	minItemScore       = -1 // below which a column is not tried as the items
	minSeriesNameScore = 2  // that of a column of text whose header says nothing against it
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
	likely := shortlist(readings)
	best := likely[0]
	isClear := len(likely) == 1 || likely[1].score <= best.score-clearMargin
	if best.doubtful || !isClear {
		return reading{}, nil, p.ask(likely)
	}
	return best, p.all, nil
}

// shortlist returns the best reading, and then its nearest rivals that give other demand. A doubtful one keeps a
// rival however far behind, so that the user has a choice.
func shortlist(readings []reading) []reading {
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(b.score, a.score) })
	best := readings[0]
	likely := []reading{best}
	for _, r := range readings[1:] {
		isNear := r.score > best.score-offerMargin
		needsRival := best.doubtful && len(likely) == 1
		if len(likely) < maxOffered && (isNear || needsRival) && !slices.ContainsFunc(likely, r.amountsTo) {
			likely = append(likely, r)
		}
	}
	return likely
}

// timings returns the ways to date a row. One with no columns takes the rows as periods.
func (p *planner) timings() []timing {
	switch {
	case p.options.Layout == "rows":
		return nil
	case isNone(p.options.DateColumn):
		return []timing{{}}
	case p.date != nil:
		return []timing{p.givenTiming()}
	}
	found := weighDates(p.free)
	return append(found, timing{score: -points(found != nil, unusedDatesPenalty)})
}

// givenTiming completes the column of dates that an option names with any coarser parts of the date.
func (p *planner) givenTiming() timing {
	coarser := columnsWhere(p.free, func(c *column) bool {
		return c.says.any(saysYear) || (c.says.any(saysMonth) && p.date.says.any(saysDay))
	})
	parts, ok := datesInParts(append(coarser, p.date))
	if ok && parts.columns[len(parts.columns)-1] == p.date {
		return timing{columns: parts.columns, prefix: parts.prefix, score: givenPoints}
	}
	return timing{columns: []*column{p.date}, score: givenPoints}
}

// itemChoices returns the readings that differ in their items.
func (p *planner) itemChoices(when timing, taken []*column) (choices []reading) {
	if p.options.ItemColumns != nil {
		return []reading{{when: when, items: p.items, score: when.score + givenPoints}}
	}
	scores := map[*column]float64{}
	for _, c := range p.free {
		mayBeItems := c.filled > 0 && (!c.dated() || c.says.any(saysItem|saysProduct))
		if mayBeItems && !slices.Contains(when.columns, c) && !slices.Contains(taken, c) {
			scores[c] = weighItem(c, when.columns)
		}
	}
	oneRowPerDate := when.columns != nil && combinations(when.columns...) == p.rows
	single := reading{when: when, score: when.score + points(oneRowPerDate, singleSeriesPoints)}
	for _, c := range topColumns(scores, minItemScore) {
		r := reading{when: when, items: []*column{c}, score: when.score + scores[c]}
		if !c.varies() && scores[c] >= minSeriesNameScore {
			r.score = max(r.score, single.score+namedSeriesPoints)
		}
		choices = append(choices, r)
	}
	return append(choices, single)
}

// weighRest holds against a reading what it leaves unexplained.
func (p *planner) weighRest(r reading) reading {
	key := slices.Concat(r.when.columns, r.items)
	hasStrayText := slices.ContainsFunc(p.all, func(c *column) bool {
		return c.text() && c.varies() && !r.uses(c) && !c.says.any(saysRemark|saysAside) && !c.follows(key...)
	})
	r.score -= points(hasStrayText, strayTextPenalty)
	r.score -= points(hasStrayText && r.shape == itemColumns, strayKeyPenalty)

	// Rows stand for periods only in a plain list, and never in a log.
	if r.when.columns == nil && r.shape != itemRows && p.options.DateColumn == "" {
		r.doubtful = r.doubtful || (hasStrayText && len(p.all) > 2) || len(weighDates(p.free)) > 0
	}
	// Dates that start again within a longer period need more than one column.
	if r.when.columns != nil && r.when.score < 0 {
		r.doubtful = true
	}
	return r
}

// topColumns returns the few columns that score highest, and at least a floor. Ties go to the leftmost.
func topColumns(scores map[*column]float64, floor float64) []*column {
	found := slices.SortedFunc(maps.Keys(scores), func(a, b *column) int {
		return cmp.Or(cmp.Compare(scores[b], scores[a]), a.index-b.index)
	})
	found = slices.DeleteFunc(found, func(c *column) bool { return scores[c] < floor })
	return found[:min(len(found), maxCandidates)]
}

// columnsWhere returns a copy with only the columns that pass a test.
func columnsWhere(columns []*column, keep func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return !keep(c) })
}
