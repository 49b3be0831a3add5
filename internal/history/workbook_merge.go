package history

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// headingRows is how many filled rows may hold the headings of columns.
const headingRows = 50

// area is a rectangle of cells, with both corners in it.
type area struct{ first, last position }

func areaBetween(a, b position) area {
	return area{position{min(a.line, b.line), min(a.column, b.column)}, position{max(a.line, b.line), max(a.column, b.column)}}
}

var mergeListTag = regexp.MustCompile(`^([\w.-]+:)?mergeCells[\s>]`)

// mergedAreas returns a sheet's merged cells in reading order. They are listed
// after the rows, which are passed over unparsed, since parsing takes most of the time.
func (b *workbook) mergedAreas(sheet worksheet) ([]area, error) {
	part, err := b.open(sheet.part)
	if err != nil {
		return nil, err
	}
	defer func() { _ = part.Close() }() // it was only read
	input := bufio.NewReader(part)
	for {
		_, err := input.ReadSlice('<')
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case errors.Is(err, io.EOF):
			return nil, nil
		case err != nil:
			return nil, err
		}
		// Near the end there is less to see, and a read error shows again.
		if tag, _ := input.Peek(64); bytes.Contains(tag, []byte("mergeCells")) && mergeListTag.Match(tag) {
			return readMergeList(io.MultiReader(strings.NewReader("<"), input))
		}
	}
}

func readMergeList(input io.Reader) (areas []area, err error) {
	var list struct {
		Cells []struct {
			Range string `xml:"ref,attr"`
		} `xml:"mergeCell"`
	}
	if err := newXMLDecoder(input).Decode(&list); err != nil {
		return nil, err
	}
	for _, merged := range list.Cells {
		from, to, _ := strings.Cut(merged.Range, ":")
		first, errFirst := parsePosition(from)
		last, errLast := parsePosition(cmp.Or(to, from))
		if err := cmp.Or(errFirst, errLast); err != nil {
			return nil, err
		}
		if first != last {
			areas = append(areas, areaBetween(first, last))
		}
	}
	slices.SortFunc(areas, func(a, b area) int {
		return cmp.Or(a.first.line-b.first.line, a.first.column-b.first.column)
	})
	return slices.Compact(areas), nil
}

// merge is a merged cell, and where its value is repeated.
type merge struct {
	area
	text         string
	typed        bool
	down, across bool
}

// merges fills in the merged cells of a sheet's lines, which come in order.
type merges struct {
	options Options
	waiting []area
	open    []merge

	columns     []columnAbove
	filledRows  int
	countedOnce sighting
}

// columnAbove is what a column has held so far.
type columnAbove struct {
	filled     bool
	quantities bool // its heading says that it holds quantities
	labels     bool // its heading says that it holds items or periods
}

// apply gives r its merged values. below is the next row that the sheet stores.
func (m *merges) apply(r *row, below row) {
	m.open = slices.DeleteFunc(m.open, func(open merge) bool { return open.last.line < r.line })
	for ; len(m.waiting) > 0 && m.waiting[0].first.line == r.line; m.waiting = m.waiting[1:] {
		m.open = append(m.open, m.begin(m.waiting[0], *r, below))
	}
	for _, open := range m.open {
		// What a merged cell covers is not shown, so it does not count.
		for column := open.first.column; column <= open.last.column && column < len(r.cells); column++ {
			r.set(column, "", false)
		}
		if open.text == "" || r.line > open.first.line && !open.down {
			continue
		}
		r.set(open.first.column, open.text, open.typed)
		for column := open.first.column + 1; open.across && column <= open.last.column; column++ {
			r.set(column, open.text, open.typed)
		}
	}
	if len(m.waiting) > 0 {
		m.remember(*r)
	}
}

func (m *merges) begin(a area, r, below row) merge {
	column := a.first.column
	merged := merge{area: a, text: r.cell(column)}
	if merged.text == "" {
		return merged
	}
	merged.typed = r.typed[column]
	merged.across = m.headsPeriods(merged, below)
	merged.down = merged.across || !isNumber(merged.text) || m.isLabel(r, column)
	if !merged.down {
		m.countedOnce.add(r.line, merged.text)
	}
	return merged
}

// isLabel reports whether a number names an item or a period, and so is no quantity.
func (m *merges) isLabel(r row, column int) bool {
	above := m.above(column)
	if above.labels || m.isChosen(strconv.Itoa(column+1)) {
		return true
	}
	// Under any other heading, only the table's first column holds labels.
	for left := range column {
		if r.cells[left] != "" || m.above(left).filled {
			return false
		}
	}
	return !above.quantities && slices.ContainsFunc(r.cells[column+1:], isNumber)
}

func (m *merges) above(column int) columnAbove {
	if column < len(m.columns) {
		return m.columns[column]
	}
	return columnAbove{}
}

func (m *merges) isChosen(column string) bool {
	return slices.ContainsFunc(append(slices.Clip(m.options.ItemColumns), m.options.DateColumn), func(chosen string) bool { return strings.EqualFold(column, chosen) })
}

var yearHeading = regexp.MustCompile(`^(?:FY ?)?((?:19|20)\d\d)$`)

// headsPeriods reports whether a merged cell is a year over the headers of its
// weeks, months or quarters. A title has other headers under it, and a quantity
// has headers over it.
func (m *merges) headsPeriods(merged merge, below row) bool {
	year := yearHeading.FindStringSubmatch(merged.text)
	if year == nil || below.line != merged.last.line+1 {
		return false
	}
	periods, topmost := 0, false
	for column := merged.first.column; column <= merged.last.column && column < len(below.cells); column++ {
		cell := below.cells[column]
		if cell == "" || isTotal(cell) {
			continue
		}
		alone, inYear := parseDate(cell), parseDate(cell+" "+year[1])
		isPeriod := alone.valid() && (!alone.number || alone.dayFirst <= 53) || inYear.valid() && !inYear.number
		if !isPeriod {
			return false
		}
		periods, topmost = periods+1, topmost || !m.above(column).filled
	}
	return periods >= 2 && topmost
}

func (m *merges) remember(r row) {
	filled := r.filled()
	if m.filledRows >= headingRows || filled == 0 {
		return
	}
	m.filledRows++
	m.columns = append(m.columns, make([]columnAbove, max(0, len(r.cells)-len(m.columns)))...)
	for column, cell := range r.cells {
		if cell == "" {
			continue
		}
		above := &m.columns[column]
		above.filled = true
		if !isNumber(cell) {
			above.labels = above.labels || m.isChosen(cell) || namesLabels(cell)
			above.quantities = above.quantities || meaningOf(cell).any(saysQuantity|saysAmount) && filled > 1 // not a title
		}
	}
}

// namesLabels reports whether each word of a heading is about items or periods:
// "Item code", but not "Item 7" or "Week 1", which head quantities.
func namesLabels(heading string) bool {
	says := meaningOf(heading)
	return says.any(namesItems|saysTime) && says&^(namesItems|saysTime|saysNumber) == 0
}
