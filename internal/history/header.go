package history

import "slices"

// namesDates reports whether a cell is one word, such as Date or Week.
func namesDates(cell string) bool { return len(words(cell)) == 1 && meaningOf(cell)&^saysTime == 0 }

const namesItems = saysItem | saysProduct | saysCode | saysName

// datesAcross reports whether a row is the header of a table with a column for
// each period.
func datesAcross(r row) bool {
	spelt, serials, counted := 0, 0, 0
	var previous day
	for _, cell := range r.cells {
		d := parseDate(cell)
		switch {
		case !d.valid():
		case !d.number:
			spelt++
		case d.dayFirst >= firstSerial && d.dayFirst <= lastSerial && d.dayFirst > previous && (serials == 0 || d.dayFirst-previous <= 92):
			serials++
		case counted == 0 || d.dayFirst == previous+1:
			counted++
		}
		previous = d.dayFirst
	}
	if meaningOf(r.cell(0)).any(namesItems) || r.cell(0) == "" {
		spelt += serials + counted
	}
	return spelt >= 3 && 2*spelt >= r.filled() || spelt == 2 && r.filled() <= 3 && !slices.ContainsFunc(r.cells, isNumber)
}

// headerScore counts the signs that a row is the header.
func headerScore(r row) (score int) {
	for _, job := range []meaning{saysQuantity | saysAmount, saysTime, namesItems} {
		score += count(slices.ContainsFunc(r.cells, func(cell string) bool { return meaningOf(cell).any(job) && !isDate(cell) }))
	}
	return score + 2*count(datesAcross(r))
}

// findHeader returns the index of the header among a file's first rows, or -1,
// and the index of the first row of data. What comes before them is titles.
func findHeader(rows []row) (header, data int) {
	width := commonWidth(rows)
	wideEnough := func(r row) bool {
		// pandas leaves the header of its index empty.
		indexed := width == 2 && len(r.cells) == 2 && r.cell(0) == "" && !isNumber(r.cell(1))
		return indexed || r.filled() >= min(2, width) && 2*r.filled() >= width
	}
	isData := func(r row) bool {
		// Item codes may be numbers: "date,1001,1002" is a header.
		codes := meaningOf(r.cell(0)).any(saysTime) && !parseDate(r.cell(0)).valid() || r.cell(0) == "" && width > 2 ||
			slices.ContainsFunc(r.cells, namesDates) && !slices.ContainsFunc(r.cells, isDate)
		// In a till's log the only numbers may be in the dates.
		isLog := slices.ContainsFunc(r.cells, isDate) && headerScore(r) == 0
		return wideEnough(r) && (isLog || slices.ContainsFunc(r.cells, isNumber)) && !codes && !datesAcross(r)
	}
	// The data has begun by the first full row of numbers that another follows.
	begun := len(rows)
	for i, r := range rows {
		if isData(r) && (i+1 == len(rows) || isData(rows[i+1])) {
			begun = i
			break
		}
	}
	header, best := -1, -1
	for i, r := range rows[:begun] {
		hasDate := slices.ContainsFunc(r.cells, isDate) && !datesAcross(r)
		if !wideEnough(r) || isData(r) || hasDate {
			continue
		}
		// A later row is no header merely for being later: it may be data with a gap.
		if score := 4*headerScore(r) + 3*min(r.filled(), width)/width; score > best || (score == best && (width == 1 && score > 3 || width > 1 && score > 7)) {
			header, best = i, score
		}
	}
	if header >= 0 {
		return header, header + 1
	}
	return -1, max(0, slices.IndexFunc(rows, wideEnough))
}

// commonWidth returns how many cells the table's rows fill: the most that a
// fair share of them do.
func commonWidth(rows []row) int {
	widths := make([]int, len(rows))
	for i, r := range rows {
		widths[i] = r.filled()
	}
	slices.Sort(widths)
	return widths[len(widths)*3/4]
}
