package history

import (
	"fmt"
	"slices"
	"strconv"
)

// column is what the header and the first rows show of a column.
type column struct {
	index                  int
	role                   role
	rank                   int
	numbers, dates, filled int
}

func (c column) numeric() bool { return c.filled > 0 && 2*c.numbers > c.filled }
func (c column) dated() bool   { return c.filled > 0 && 2*c.dates > c.filled }

// survey lists the columns that hold something, from the header and a sample of rows.
func (p *planner) survey(header *row, sample []row) {
	var names row
	width := 0
	if header == nil {
		for _, r := range sample {
			width = max(width, len(r.cells))
		}
	} else {
		if names = *header; hasUnheadedRowNames(names, sample) {
			names.cells = slices.Concat([]string{""}, names.cells)
		}
		width = len(names.cells)
	}
	for i := range width {
		c, name := column{index: i}, names.cell(i)
		c.role, c.rank = classify(name)
		for _, r := range sample {
			if cell := r.cell(i); cell != "" {
				c.filled++
				c.numbers += count(isNumber(cell))
				c.dates += count(isDate(cell))
			}
		}
		if rowNumbers := i == 0 && width > 1 && countsRows(name, sample); !rowNumbers && (name != "" || c.filled > 0) {
			p.columns = append(p.columns, c)
		}
		if name == "" {
			name = fmt.Sprintf("column %d", i+1)
		}
		p.headers = append(p.headers, name)
	}
}

// hasUnheadedRowNames reports whether every row has one cell more than the
// header, as R writes them.
func hasUnheadedRowNames(header row, sample []row) bool {
	width := len(header.cells)
	return sample[0].cell(0) == "1" && !slices.ContainsFunc(sample, func(r row) bool { return len(r.cells) != width+1 || r.cells[width] == "" })
}

// countsRows reports whether the first column only numbers the rows, from 0 or 1.
func countsRows(name string, sample []row) bool {
	if w := words(name); len(w) > 0 && !slices.Contains([]string{"index", "row", "no", "nr", "id", "unnamed"}, w[0]) {
		return false
	}
	first := atoi(sample[0].cell(0))
	for at, r := range sample {
		if cell := r.cell(0); cell != strconv.Itoa(first+at) && !isTotal(cell) {
			return false
		}
	}
	return first <= 1 && len(sample) > 2
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}
