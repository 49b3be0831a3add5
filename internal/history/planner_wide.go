package history

import (
	"slices"
	"strings"
)

// A wide table has many columns of quantities: one for each item, or one for each period. The evidence for it is
// that those columns are alike, and that the rest of a row tells it from every other.

// Points for a column for each item.
const (
	itemColumnsPoints    = 2.5 // no column of items is needed, as for a single series
	peerPoints           = 4   // no header singles out one column as the quantities
	derivedPenalty       = 4   // a column is the product of two others, or holds years
	repeatedDatesPenalty = 4   // over a tenth of the rows repeat a date, as in a long table
	noHeaderPenalty      = 3   // the items would have no names

	// maxMeasures is the most columns that are taken for different measures of one item, if only some are headed
	// as sales. More than that are items.
	maxMeasures = 4
	// maxFactorColumns bounds the search for products, whose time is cubic in the columns.
	maxFactorColumns = 40
)

// Points for a row for each item.
const (
	uniqueItemPoints  = 7 // no item has a second row
	firstColumnPoints = 2 // nothing looks like the items, so the first column is taken

	// So many columns of numbers, none headed as a quantity, suggest periods even if their headers do not.
	minUnnamedPeriods    = 4
	unnamedPeriodsPoints = 4
	// datedHeadersScore is a score of periodColumns that only whole dates reach.
	datedHeadersScore = 10
)

// saysNoSeries is what a header may say that rules its column out as an item's sales.
const saysNoSeries = saysMoney | saysTotal | saysAside | saysTime | saysCode | saysNumber | saysPlace |
	saysDocument | saysReversal

// columnReadings has the reading with a column for each item.
func (p *planner) columnReadings(when timing) []reading {
	given := p.options.Layout == "columns"
	if p.options.QuantityColumn != "" || (!given && (p.options.Layout != "" || p.items != nil)) {
		return nil
	}
	series := columnsWhere(p.free, func(c *column) bool {
		return mayBeSeries(c, given) && !slices.Contains(when.columns, c)
	})
	if len(series) == 0 || (len(series) == 1 && !given) {
		return nil
	}
	var headers []float64
	for _, c := range series {
		headers = append(headers, quantityHeader(c.says))
	}
	// The columns must be peers: none is called the quantity, or all are, each with a name.
	hasBareQuantity := slices.ContainsFunc(series, func(c *column) bool {
		return quantityHeader(c.says) >= amountHeader && !c.says.any(saysUnknown)
	})
	headedAlike := slices.Max(headers) < salesHeader || slices.Min(headers) >= salesHeader
	arePeers := !hasBareQuantity && (headedAlike || len(series) > maxMeasures)
	derived := hasDerivedColumn(series)
	datesRepeat := when.columns != nil && 10*combinations(when.columns...) < 9*p.rows

	r := reading{when: when, values: series, shape: itemColumns, score: when.score + itemColumnsPoints}
	r.score += points(arePeers, peerPoints+max(0, slices.Min(headers)))
	r.score -= points(derived, derivedPenalty)
	r.score -= points(datesRepeat, repeatedDatesPenalty)
	r.score -= points(!p.hasHeader, noHeaderPenalty)
	r.doubtful = !given && (!arePeers || derived || !p.hasHeader)
	return []reading{p.weighRest(r)}
}

// mayBeSeries reports whether a column may be one item's sales. Less is asked of it if the layout is given.
func mayBeSeries(c *column, given bool) bool {
	headerFits := quantityHeader(c.says) >= neutralHeader || !c.says.any(saysNoSeries)
	neverSold := c.filled == 0 && c.says.any(saysUnknown)
	cellsFit := c.numeric() || neverSold
	if given {
		headerFits = headerFits || !c.says.any(saysTotal|saysTime)
		cellsFit = cellsFit || c.numbers > 0
	}
	return headerFits && cellsFit && !c.dated()
}

func hasDerivedColumn(series []*column) bool {
	return len(series) <= maxFactorColumns && slices.ContainsFunc(series, func(c *column) bool {
		factor, _ := c.factors(series)
		return factor != nil || c.looksLikeYears()
	})
}

// rowReadings has those with a row for each item.
func (p *planner) rowReadings() (readings []reading) {
	given := p.options.Layout == "rows"
	if !given && (p.options.Layout != "" || p.date != nil || p.options.QuantityColumn != "" || !p.hasHeader) {
		return nil
	}
	periods, score := periodColumns(p.free)
	if periods == nil {
		periods, score = unnamedPeriodColumns(p.free)
	}
	if len(periods) < 2 {
		return nil
	}
	rest := columnsWhere(p.free, func(c *column) bool { return !slices.Contains(periods, c) })
	var years timing
	yearsAt := slices.IndexFunc(rest, func(c *column) bool { return c.says.any(saysYear) && c.looksLikeYears() })
	if yearsAt >= 0 && needsYear(periods[0].name) {
		years.columns = []*column{rest[yearsAt]}
	} else if !given && score < datedHeadersScore && len(weighDates(rest)) > 0 {
		return nil // the dates run down the table
	}

	for _, r := range p.itemChoices(timing{}, slices.Concat(periods, years.columns)) {
		rowsLackKey := r.items == nil && years.columns == nil && p.rows > 1
		if rowsLackKey || p.firstColumnRefines(r.items) {
			continue
		}
		isUnique := r.items != nil && combinations(slices.Concat(years.columns, r.items)...) == p.rows
		r.when = years
		r.values = periods
		r.shape = itemRows
		r.score += score + points(isUnique, uniqueItemPoints)
		r.doubtful = score == 0 && !given
		readings = append(readings, r)
	}
	// The first column names the rows, whatever it holds.
	first := p.free[0]
	if readings == nil && !slices.Contains(periods, first) && (score > 0 || given) {
		return []reading{{items: []*column{first}, values: periods, shape: itemRows, score: score + firstColumnPoints}}
	}
	return readings
}

// unnamedPeriodColumns takes any columns of numbers as periods, if nothing says otherwise.
func unnamedPeriodColumns(columns []*column) (periods []*column, score float64) {
	periods = columnsWhere(columns, func(c *column) bool {
		return c.numeric() && (quantityHeader(c.says) >= neutralHeader || c.says.any(saysTime))
	})
	hasQuantity := slices.ContainsFunc(periods, func(c *column) bool { return quantityHeader(c.says) > neutralHeader })
	return periods, points(len(periods) >= minUnnamedPeriods && !hasQuantity, unnamedPeriodsPoints)
}

// firstColumnRefines reports whether the first column spells out the item and more, as item and store, and so is the
// finer key.
func (p *planner) firstColumnRefines(items []*column) bool {
	first := p.free[0]
	if items == nil || items[0] == first || p.items != nil {
		return false
	}
	isKey := first.says.any(saysCode) && len(first.distinct) == p.rows
	code, item := first.firstCell(), items[0].firstCell()
	return isKey && code != item && strings.HasPrefix(code, item)
}
