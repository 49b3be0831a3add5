package history

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// column is what the header and the sample show of a column.
type column struct {
	index int
	name  string
	says  meaning
	// codes number each row's cell among the distinct ones, and are -1 for an empty one.
	codes    []int32
	distinct []string
	// values hold each row's number, or NaN.
	values                 []float64
	filled, numbers, dates int
}

func (c *column) numeric() bool { return c.filled > 0 && 2*c.numbers > c.filled }
func (c *column) dated() bool   { return c.filled > 0 && 2*c.dates > c.filled }
func (c *column) text() bool    { return c.filled > 0 && !c.numeric() && !c.dated() }
func (c *column) varies() bool  { return len(c.distinct) > 1 }

// share is the part of its numbers that pass a test.
func (c *column) share(test func(float64) bool) float64 {
	passed := 0
	for _, x := range c.values {
		passed += count(!math.IsNaN(x) && test(x))
	}
	return float64(passed) / float64(max(1, c.numbers))
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

// headersOf names every column, and says which are in the file only by number.
func headersOf(header *row, sample []row) (names []string) {
	width := 0
	if header == nil {
		for _, r := range sample {
			width = max(width, len(r.cells))
		}
		names = make([]string, width)
	} else if names = slices.Clone(header.cells); hasUnheadedRowNames(*header, sample) {
		names = slices.Insert(names, 0, "")
	}
	return names
}

func unnamed(index int) string { return fmt.Sprintf("column %d", index+1) }

// survey lists the columns that hold something.
func survey(names []string, sample []row) (columns []*column) {
	for i, name := range names {
		c := &column{index: i, name: name, says: meaningOf(name)}
		if c.read(sample); name == "" {
			c.name = unnamed(i)
		}
		if rowNumbers := i == 0 && len(names) > 1 && countsRows(name, sample); !rowNumbers && (name != "" || c.filled > 0) {
			columns = append(columns, c)
		}
	}
	return columns
}

func (c *column) read(sample []row) {
	type kind struct {
		code  int32
		value float64
		date  bool
	}
	kinds, dates := map[string]kind{}, 0
	c.codes, c.values = make([]int32, len(sample)), make([]float64, len(sample))
	for at, r := range sample {
		cell := r.cell(c.index)
		if c.codes[at], c.values[at] = -1, math.NaN(); cell == "" {
			continue
		}
		k, seen := kinds[cell]
		if !seen {
			k = kind{code: int32(len(kinds)), value: firstReading(parseQuantity(cell))}
			// Dates are slow to read, and a column shows early whether it has them.
			if len(kinds) < 200 {
				d := parseDate(cell)
				k.date = d.valid() && !d.number && (math.IsNaN(k.value) || len(cell) == 8 || (len(cell) == 6 && c.says.any(saysTime)))
				dates += count(k.date)
			} else {
				k.date = dates > 100
			}
			kinds[cell], c.distinct = k, append(c.distinct, cell)
		}
		c.codes[at], c.values[at] = k.code, k.value
		c.filled, c.numbers, c.dates = c.filled+1, c.numbers+count(!math.IsNaN(k.value)), c.dates+count(k.date)
	}
	// Some large numbers look like 20240131 by chance.
	if c.numeric() && 10*c.dates < 9*c.filled {
		c.dates = 0
	}
}

// combinations counts the distinct rows of some columns, of which any may be nil.
func combinations(columns ...*column) int {
	var keys []uint64
	for _, c := range columns {
		if c != nil && keys == nil {
			keys = make([]uint64, len(c.codes))
		}
		for at := 0; c != nil && at < len(keys); at++ {
			keys[at] = (keys[at]^uint64(c.codes[at]+2))*0x9e3779b97f4a7c15 + keys[at]>>31
		}
	}
	slices.Sort(keys)
	return max(1, len(slices.Compact(keys)))
}

// follows reports whether the others' cells settle this column's.
func (c *column) follows(others ...*column) bool {
	return combinations(append(slices.Clip(others), c)...) == combinations(others...)
}

func (c *column) looksLikeYears() bool {
	return c.share(func(x float64) bool { return x >= 1950 && x <= 2050 && isWhole(x) }) == 1
}

func (c *column) looksLikeFlags() bool {
	return c.share(func(x float64) bool { return x == 0 || x == 1 }) == 1
}

// looksLikeIdentifiers reports long or padded numbers, or ones that are given out in turn.
func (c *column) looksLikeIdentifiers() bool {
	if c.share(isWhole) < 1 {
		return false
	}
	long, rising, steps := 0, 0, 0
	for _, cell := range c.distinct {
		long += count(len(cell) >= 8 || (len(cell) > 1 && cell[0] == '0' && cell[1] != '.' && cell[1] != ','))
	}
	for at := 1; at < len(c.values); at++ {
		if step := c.values[at] - c.values[at-1]; step != 0 {
			steps, rising = steps+1, rising+count(step > 0 && step <= 3)
		}
	}
	return 2*long > len(c.distinct) || (steps >= 8 && 10*rising >= 9*steps)
}

// factors returns two other columns of which this is the product, if there are any.
func (c *column) factors(numbers []*column) (a, b *column) {
	const enough = 40
	for i, a := range numbers {
		for _, b := range numbers[:i] {
			tried, held, telling := 0, 0, 0
			for at := 0; a != c && b != c && at < len(c.values) && tried < enough && tried-held <= enough/10; at++ {
				if x, y, z := a.values[at], b.values[at], c.values[at]; !math.IsNaN(x+y+z) && z != 0 {
					holds := math.Abs(x*y-z) <= 0.006+1e-4*math.Abs(z)
					tried, held, telling = tried+1, held+count(holds), telling+count(holds && x != 1 && y != 1)
				}
			}
			if telling >= 2 && 10*held >= 9*tried {
				return a, b
			}
		}
	}
	return nil, nil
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
