package history

import (
	"math"
	"slices"
	"strings"
)

// Evidence is counted in points. A header that plainly names a job gives about 7,
// and one that plainly names another takes off as many.
const (
	clearMargin = 2 // by which a reading must beat every other
	excluded    = -8
)

// The least scores at which a header says something of its column.
const (
	// From quantityHeader:
	neutralHeader = 0 // nothing against its being the quantities
	amountHeader  = 1 // an amount of something
	salesHeader   = 3 // sales, in units or in money
	unitsHeader   = 5 // units or demand, and so not money

	// From itemHeader:
	productHeader = 4   // something about a product
	nameHeader    = 4.5 // an item's name or code
)

func points(yes bool, worth float64) float64 { return worth * float64(count(yes)) }

// quantityHeader weighs a header as that of the quantities.
func quantityHeader(says meaning) float64 {
	const identifies = saysCode | saysNumber
	switch {
	case says.any(saysMoney | saysTotal), says.any(saysAmount) && says.any(saysSales|saysFiller|saysDocument|saysLabel) && !says.any(saysUnits|saysDemand):
		return excluded
	case says.any(saysQuantity) && says.any(saysAside|saysReversal|saysRemark):
		return -2
	case says.any(saysUnits):
		return 7 - points(says.any(saysUnknown), 1) - points(says.any(saysLater), 2) - points(says.any(saysCode), 9)
	case says.any(saysDemand):
		return 6 - points(says.any(saysUnknown), 1) - points(says.any(saysCode|saysPerson|saysPlace), 9)
	case says.any(saysSales) && !says.any(saysCode|saysPerson|saysLabel) && (!says.any(saysDocument) || !says.any(identifies)):
		return 3
	case says == saysLater:
		return 3 // shipped
	case says.any(saysNumber) && says.any(saysFiller):
		return 2 // number of
	case says.any(saysAmount):
		return 1
	case says.any(saysAside | saysReversal | identifies):
		return excluded
	case says.any(saysUnknown) || says&^saysFiller == 0:
		return 0 // "Product A" names an item, and does not hold one
	}
	return excluded
}

// weighQuantities scores each column of numbers as the quantities.
func weighQuantities(columns []*column) map[*column]float64 {
	numbers := slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return !c.numeric() || c.dated() })
	scores := map[*column]float64{}
	for _, c := range numbers {
		header := quantityHeader(c.says)
		if scores[c] += header + points(c.share(isWhole) == 1, 1); header < 5 {
			scores[c] -= points(c.looksLikeFlags() && c.filled > 5, 3) + points(c.looksLikeYears() && header < 3, 5) +
				points(c.looksLikeIdentifiers() && header < 3, 6) + points(c.share(isWhole) < 0.5, 1.5)
		}
		if len(numbers) > maxFactorColumns {
			continue
		}
		if a, b := c.factors(numbers); a != nil {
			scores[c] -= 6
			scores[a] += points(a.share(isWhole) == 1 && b.share(isWhole) < 1, 2)
			scores[b] += points(b.share(isWhole) == 1 && a.share(isWhole) < 1, 2)
		}
	}
	// Between two that are called alike, their numbers alone do not decide.
	for _, c := range numbers {
		for _, other := range numbers {
			if header := quantityHeader(c.says); len(numbers) <= 40 && header >= 3 && header == quantityHeader(other.says) && scores[c] > 0 {
				scores[c] = max(scores[c], scores[other]-1)
			}
		}
	}
	// A column of quantities with many faults is still that, and its faults are reported.
	for _, c := range columns {
		if header := quantityHeader(c.says); !c.numeric() && !c.dated() && header >= 6 && !c.says.any(saysUnknown) {
			scores[c] = header - 4
		}
	}
	return scores
}

// itemHeader weighs a header as that of the items.
func itemHeader(c *column) float64 {
	switch says := c.says; {
	case says.any(saysMoney|saysUnits|saysAside|saysTotal|saysStatus|saysRemark|saysTime) && (c.numeric() || !says.any(saysItem|saysProduct)), says.any(saysPerson):
		return excluded
	case says.any(saysQuantity|saysAmount) && c.numeric():
		return excluded
	case says.any(saysItem|saysProduct) && says.any(saysLabel|saysStatus|saysRemark|saysAside|saysMoney) && !says.any(saysItem) || says.any(saysItem) && says.any(saysStatus|saysRemark):
		return 2
	case says.any(saysItem|saysProduct) && says.any(saysDocument) && c.numeric():
		return -2 // the number of a line in its order
	case says.any(saysItem|saysProduct) && says.any(saysUnknown) && !says.any(saysCode|saysNumber|saysName):
		return 4 - points(c.numeric(), 6)
	case says.any(saysItem | saysProduct):
		return 7 + points(says.any(saysItem), 0.5) - points(says.any(saysName), 1) - points(says.any(saysLabel) && !says.any(saysCode|saysNumber) && c.name != "", 0.25)
	case says.any(saysDocument | saysLater | saysReversal):
		return excluded
	case says.any(saysPlace | saysRegion | saysLabel):
		return 1 + points(says.any(saysPlace), 0.5)
	case says.any(saysName):
		return 4.5 + points(says.any(saysFiller), 1.5) // Lineitem name
	case says.any(saysCode):
		return 3
	}
	return 2 - points(c.numeric(), 5)
}

// weighItem scores a column as the items, given those of the date.
func weighItem(c *column, when []*column) float64 {
	rows, header := len(c.codes), itemHeader(c)
	score := header - points(5*c.filled < 4*rows, 8) - points(c.filled < rows, 1)
	if (c.numeric() && c.share(isWhole) < 1) || c.isMoney() {
		return excluded
	}
	if when == nil || !c.varies() {
		return score
	}
	dates := combinations(when...)
	switch {
	case rows >= 20 && 10*len(c.distinct) > (7+2*count(header >= 6))*rows:
		score -= 6 // nearly every row would be an item
	case header < 4 && c.follows(when...):
		score -= 6 // it describes the date
	case dates < rows && 50*combinations(append(slices.Clip(when), c)...) >= 49*rows:
		score += 3 // with the date, it tells the rows apart
	}
	return score
}

// timing is where the date stands: in one column, or in parts.
type timing struct {
	// columns are the year, the month and the day, as far as there are such.
	columns []*column
	prefix  string // that marks the last as a week or a quarter
	score   float64
}

// weighDates lists the ways to date a row.
func weighDates(columns []*column) (found []timing) {
	for at, c := range columns {
		named, d := c.says.any(saysTime) && !c.says.any(saysQuantity|saysMoney|saysAside), parseDate(c.firstCell())
		isSerial := d.number && c.share(func(x float64) bool { return x >= float64(firstSerial) && x <= float64(lastSerial) }) > 0.9
		score := 7 + points(named, 1) + points(c.says&^saysFiller == saysDate, 2) + points(c.says.any(saysDocument|saysSales|saysDemand), 2) -
			points(c.says.any(saysLater|saysReversal|saysPerson|saysMoney|saysStatus), 3) - points(5*c.filled < 4*len(c.codes), 4) - points(!c.varies(), 3) -
			points(c.says.any(saysWeek|saysMonth|saysQuarter|saysYear), 2)
		switch {
		case c.dated() && (named || !c.numeric() || !c.says.any(saysQuantity|saysCode|saysNumber|saysItem|saysMoney)), isSerial && named:
			found = append(found, timing{columns: []*column{c}, score: score})
		case isSerial && at == 0 && len(columns) > 1 && c.says&^saysUnknown == 0:
			found = append(found, timing{columns: []*column{c}, score: 4})
		}
	}
	parts, ok := datesInParts(columns)
	if ok && len(parts.columns) > 1 {
		// Parts that only repeat a whole date add nothing.
		ok = !slices.ContainsFunc(found, func(t timing) bool {
			return parts.columns[len(parts.columns)-1].follows(t.columns...) && t.columns[0].varies()
		})
	}
	if ok {
		found = append(found, parts)
	}
	return found
}

func (c *column) firstCell() string {
	if c.filled == 0 {
		return ""
	}
	return c.distinct[0]
}

// datesInParts finds the finest period that columns of numbers or names give.
func datesInParts(columns []*column) (timing, bool) {
	part := func(says meaning, most float64) *column {
		at := slices.IndexFunc(columns, func(c *column) bool {
			if !c.says.any(says) || c.says.any(saysQuantity|saysMoney|saysAside|saysAmount) || c.filled == 0 || c.dated() {
				return false
			}
			fits := c.share(func(x float64) bool { return isWhole(x) && x >= 0 && x <= most }) > 0.9
			return fits || (c.text() && (parseDate(c.firstCell()).valid() || parseDate("2000 "+c.firstCell()).valid()))
		})
		if at < 0 {
			return nil
		}
		return columns[at]
	}
	year, month, day := part(saysYear, 2200), part(saysMonth, 12), part(saysDay|saysDate, 31)
	week, quarter := part(saysWeek, 53), part(saysQuarter, 4)
	switch {
	case year != nil && month != nil && day != nil && day.share(func(x float64) bool { return x > 7 }) > 0:
		return timing{columns: []*column{year, month, day}, score: 7}, true
	case year != nil && week != nil && week != year && (month == nil || month.follows(year, week) || week.share(func(x float64) bool { return x > 6 }) > 0):
		return timing{[]*column{year, week}, "W", 7}, true
	case year != nil && month != nil && month != year:
		return timing{columns: []*column{year, month}, score: 7}, true
	case year != nil && quarter != nil && quarter != year:
		return timing{[]*column{year, quarter}, "Q", 7}, true
	}
	var counted []*column
	for _, says := range []meaning{saysDate, saysDay, saysWeek, saysMonth, saysPeriod, saysQuarter, saysYear} {
		if c := part(says, math.MaxInt32); c != nil && !slices.Contains(counted, c) {
			counted = append(counted, c)
		}
	}
	if counted == nil {
		// A column that is called a date, and is none, must not pass in silence.
		at := slices.IndexFunc(columns, func(c *column) bool {
			return c.says.any(saysDate) && !c.says.any(saysQuantity) && c.filled > 0 && !c.dated()
		})
		return timing{columns: columns[max(0, at) : at+1], score: 2}, at >= 0
	}
	// A count that starts again within a longer period would fold the periods together.
	folds := slices.ContainsFunc(counted[1:], func(longer *column) bool { return !longer.follows(counted[0]) })
	return timing{columns: counted[:1], score: 4 - points(folds, 6)}, true
}

// mayBeMoney reports a column called sales or amount, most of whose numbers have cents.
func (c *column) mayBeMoney() bool {
	inCents := func(x float64) bool { return !isWhole(x) && math.Abs(100*x-math.Round(100*x)) < 1e-6 }
	return quantityHeader(c.says) < unitsHeader && c.says.any(saysSales|saysAmount) && c.share(inCents) > 0.5
}

// isMoney reports a column of numbers with a currency sign.
func (c *column) isMoney() bool {
	cell := c.firstCell()
	return strings.ContainsAny(cell, "$€£¥₹") && isNumber(strings.Trim(cell, "$€£¥₹ "))
}
