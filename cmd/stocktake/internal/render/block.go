package render

import (
	"cmp"
	"math"
	"slices"

	"github.com/mattn/go-runewidth"
)

// gutter is the space between two columns.
const gutter = 2

// narrow measures text the same in every locale.
var narrow = runewidth.Condition{StrictEmojiNeutral: true}

// block is some rows of a table, with their numbers written out.
type block struct {
	columns []writtenColumn
	keys    int
}

type writtenColumn struct {
	header  []string // lines
	cells   []string
	numeric bool
}

func newBlock(t Table, rows [][]Cell) *block {
	b := &block{keys: t.Keys}
	cells := make([]Cell, len(rows))
	for i, column := range t.Columns {
		for r, row := range rows {
			cells[r] = row[i]
		}
		b.columns = append(b.columns, writtenColumn{
			header: []string{Clean(column.Header)}, cells: formatColumn(cells, column.Style, cmp.Or(t.Digits, 7)),
			numeric: slices.ContainsFunc(cells, func(c Cell) bool { return c.IsNumber }),
		})
	}
	return b
}

func (b *block) rows() int { return len(b.columns[0].cells) }

func (b *block) row(r int, write func(c *writtenColumn, text string) string) []string {
	texts := make([]string, len(b.columns))
	for i := range b.columns {
		texts[i] = write(&b.columns[i], b.columns[i].cells[r])
	}
	return texts
}

// headers returns the header's lines, with every column's last on the bottom one.
func (b *block) headers() [][]string {
	lines := [][]string{nil, nil}
	for _, c := range b.columns {
		padded := append([]string{""}, c.header...)
		lines[0], lines[1] = append(lines[0], padded[len(padded)-2]), append(lines[1], padded[len(padded)-1])
	}
	if widest(lines[0]) == 0 {
		return lines[1:]
	}
	return lines
}

func widest(texts []string) (width int) {
	for _, text := range texts {
		width = max(width, narrow.StringWidth(text))
	}
	return width
}

// breakHeader puts a long header on two lines, if that makes the column narrower.
func (c *writtenColumn) breakHeader() {
	header := c.header[0]
	if len(header) <= 12 || len(header) <= widest(c.cells) {
		return
	}
	for at := 1; at < len(header); at++ {
		if mark := header[at-1]; (mark == '.' || mark == ' ' || mark == '_') && (header[at] < '0' || header[at] > '9') {
			lines := []string{header[:at], header[at:]}
			if mark == ' ' {
				lines[0] = header[:at-1]
			}
			if widest(lines) < widest(c.header) {
				c.header = lines
			}
		}
	}
}

// panels makes a block fit a line of text, first by cutting very long text short.
func (b *block) panels(line int) []*block {
	if totalWidth(b.columns, math.MaxInt) > line+gutter {
		b.cutText(54)
		b.breakHeaders()
	}
	return b.split(line, math.MaxInt)
}

// totalWidth counts no column of text as wider than wrapAt.
func totalWidth(columns []writtenColumn, wrapAt int) (width int) {
	for _, c := range columns {
		cells := widest(c.cells)
		if !c.numeric {
			cells = min(cells, wrapAt)
		}
		width += max(min(widest(c.header), wrapAt), cells) + gutter
	}
	return width
}

func (b *block) cutText(width int) {
	for _, c := range b.columns {
		for r, text := range c.cells {
			if !c.numeric {
				c.cells[r] = narrow.Truncate(text, width, "…")
			}
		}
	}
}

func (b *block) breakHeaders() {
	for i := range b.columns {
		b.columns[i].breakHeader()
	}
}

// split deals the columns into blocks that fit a line and repeat the keys.
func (b *block) split(line, wrapAt int) []*block {
	line += gutter
	total := func(columns ...writtenColumn) int { return totalWidth(columns, wrapAt) }
	keys := b.columns[:b.keys:b.keys]
	panels, used := []*block{{columns: keys}}, total(keys...)
	for _, c := range b.columns[b.keys:] {
		last := panels[len(panels)-1]
		if used += total(c); used > line && len(last.columns) > b.keys {
			last, used = &block{columns: keys}, total(keys...)+total(c)
			panels = append(panels, last)
		}
		last.columns = append(last.columns, c)
	}
	return panels
}
