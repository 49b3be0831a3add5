package history

import (
	"maps"
	"slices"
	"strings"
)

// A long table has a row for each sale, or for each item and date. For each choice of items there is a reading for
// each likely column of quantities, and one with none, as in a till's log, where each row is a unit.

// Thresholds on a column's score as the quantities.
const (
	minQuantityScore   = excluded - 4 // even an excluded column is tried, to be offered if nothing is better
	rivalQuantityScore = -3           // above which a column competes for the job
	sureQuantityScore  = 2            // below which the user is asked
)

// Points for the readings of a long table.
const (
	onlyColumnPoints  = 2 // the table has no other column, so what else could it be for?
	unrivalledPoints  = 1 // it has others, but none that competes
	priceLikePenalty  = 3 // the column is constant for each item, as a price is
	noQuantityPenalty = 3 // the reading takes each row as a unit
	logPoints         = 6 // and the table looks like a till's log

	// minRowsPerItem is the mean number of rows above which a constant for each item is no chance.
	minRowsPerItem = 3
)

func (p *planner) longReadings(when timing) (readings []reading) {
	if p.options.Layout == "columns" && p.quantity == nil {
		return nil
	}
	for _, r := range p.itemChoices(when, nil) {
		if p.options.QuantityColumn != "" {
			r.score += givenPoints
			if p.quantity != nil {
				r.values = []*column{p.quantity}
			}
			readings = append(readings, p.weighRest(r))
			continue
		}
		scores := maps.Clone(p.quantities)
		maps.DeleteFunc(scores, func(c *column, _ float64) bool { return r.uses(c) })
		candidates := topColumns(scores, minQuantityScore)
		for _, c := range candidates {
			readings = append(readings, p.weighRest(p.withQuantities(r, c, candidates)))
		}
		if when.columns != nil {
			readings = append(readings, p.weighRest(p.withUnitRows(r, candidates)))
		}
	}
	return readings
}

// withQuantities completes a reading with one of the candidates as its quantities.
func (p *planner) withQuantities(r reading, c *column, candidates []*column) reading {
	score := p.quantities[c]
	header := quantityHeader(c.says)
	mayBeMoney := c.mayBeMoney()
	hasRival := slices.ContainsFunc(candidates, func(other *column) bool {
		return other != c && p.quantities[other] > rivalQuantityScore
	})
	unopposed := header >= neutralHeader && !hasRival
	isOnlyColumn := len(p.all) <= len(r.when.columns)+len(r.items)+1
	switch {
	case unopposed && isOnlyColumn && (r.items == nil || score > rivalQuantityScore):
		score = max(score+onlyColumnPoints, sureQuantityScore)
		mayBeMoney = false
	case header < unitsHeader && p.isConstantForEach(r.items, c):
		score -= priceLikePenalty
	case unopposed && score >= 0:
		score += unrivalledPoints
	}
	r.values = []*column{c}
	r.score += score
	r.doubtful = score < sureQuantityScore || mayBeMoney
	return r
}

// isConstantForEach reports whether a column varies between items, and never within one.
func (p *planner) isConstantForEach(items []*column, c *column) bool {
	return items != nil && c.varies() && minRowsPerItem*len(items[0].distinct) < p.rows && c.follows(items...)
}

// withUnitRows completes a reading with no column of quantities, though there are those candidates.
func (p *planner) withUnitRows(r reading, candidates []*column) reading {
	hasQuantities := slices.ContainsFunc(candidates, func(c *column) bool {
		return p.quantities[c] >= 0 || c.says.any(saysUnits|saysDemand)
	})
	hasItems := r.items != nil && (itemHeader(r.items[0]) >= productHeader || p.items != nil)
	isLog := hasItems && !hasQuantities && (p.sellsAgainOnOneDay(r) || p.hasReceipts(r.when))
	r.score += points(isLog, logPoints)
	r.score -= noQuantityPenalty
	r.doubtful = !isLog
	return r
}

func (p *planner) sellsAgainOnOneDay(r reading) bool {
	return combinations(slices.Concat(r.when.columns, r.items)...) < p.rows
}

// hasReceipts reports whether the rows have a time of day, or the number of a document.
func (p *planner) hasReceipts(when timing) bool {
	isDocument := func(c *column) bool { return c.says.any(saysDocument) && !c.says.any(saysTime|saysQuantity) }
	return strings.Contains(when.columns[0].firstCell(), ":") || slices.ContainsFunc(p.free, isDocument)
}
