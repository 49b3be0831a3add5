// Package render writes headings, sentences and tables as text, Markdown, LaTeX
// or HTML, and one table as CSV. Whatever it is given stays text in each.
package render

import (
	"io"
	"iter"
	"strings"
	"unicode"
)

// Format is a way to write a result.
type Format string

// The formats.
const (
	Text     Format = "text"
	Markdown Format = "markdown"
	CSV      Format = "csv"
	JSON     Format = "json"
	LaTeX    Format = "latex"
	HTML     Format = "html"
)

// Cell is text or a number. The zero value is empty.
type Cell struct {
	Text      string
	IsNumber  bool
	Value     float64
	HalfWidth float64
}

// Word returns a cell of text.
func Word(text string) Cell { return Cell{Text: text} }

// Number returns a cell of a number.
func Number(x float64) Cell { return Cell{IsNumber: true, Value: x} }

// Optional returns a number's cell, or an empty one.
func Optional(x *float64) Cell {
	if x == nil {
		return Cell{}
	}
	return Number(*x)
}

// Style says how a column's numbers are rounded.
type Style uint8

// The styles.
const (
	Mixed   Style = iota // each number to the table's significant digits
	Even                 // all to the same decimal place, since they are of one kind
	Percent              // a share, times 100
	Exact                // as few digits as give the number back
)

// Column is a table's column.
type Column struct {
	Header string
	Style  Style
	// Interval gives the half-widths a column of their own in CSV.
	Interval bool
}

// Table is rows of cells. They are read once, and only a block is held at a time.
type Table struct {
	Title   string
	Columns []Column
	// Keys is how many columns name a row. They are repeated when a wide table is
	// split into panels.
	Keys   int
	Digits int // for Mixed columns; 0 for 7
	Rows   iter.Seq[[]Cell]
}

// markup is what differs between the formats.
type markup interface {
	begin(title string)
	heading(text string)
	paragraph(text string)
	list(items []string)
	command(text string)
	// table writes one block of a table, and blockRows is the most rows in one.
	table(b *block)
	blockRows() int
	figure(caption, svg string)
	end()
}

// Page is a document being written. It keeps the first write error.
type Page struct {
	out    *output
	markup markup
	format Format
}

// output drops everything after an error, so that callers need not check each write.
type output struct {
	w   io.Writer
	err error
}

func (o *output) Write(p []byte) (int, error) {
	if o.err == nil {
		_, o.err = o.w.Write(p)
	}
	return len(p), nil
}

func (o *output) print(parts ...string) {
	for _, part := range parts {
		if o.err == nil {
			_, o.err = io.WriteString(o.w, part)
		}
	}
}

// NewPage starts a document in Text, Markdown, LaTeX or HTML.
func NewPage(w io.Writer, format Format, title string) *Page {
	p := &Page{out: &output{w: w}, format: format}
	switch format {
	case Markdown:
		p.markup = markdown{p.out}
	case LaTeX:
		p.markup = latex{p.out}
	case HTML:
		p.markup = webPage{p.out}
	default:
		p.markup = plainText{p.out}
	}
	p.markup.begin(Clean(title))
	return p
}

// Format returns the page's format.
func (p *Page) Format() Format { return p.format }

// Heading starts a section.
func (p *Page) Heading(text string) { p.markup.heading(Clean(text)) }

// Paragraph writes sentences, if there are any.
func (p *Page) Paragraph(text string) {
	if text != "" {
		p.markup.paragraph(Clean(text))
	}
}

// List writes a list, if it has items.
func (p *Page) List(items []string) {
	cleaned := make([]string, len(items))
	for i, item := range items {
		cleaned[i] = Clean(item)
	}
	if len(items) > 0 {
		p.markup.list(cleaned)
	}
}

// Command writes a shell command so that it can be copied.
func (p *Page) Command(text string) { p.markup.command(Clean(text)) }

// Figure includes a picture, in the formats that can.
func (p *Page) Figure(caption, svg string) { p.markup.figure(Clean(caption), svg) }

// Table writes a table, block by block.
func (p *Page) Table(t Table) {
	if t.Title != "" {
		p.Heading(t.Title)
	}
	var rows [][]Cell
	for row := range t.Rows {
		if rows = append(rows, row); len(rows) == p.markup.blockRows() {
			p.markup.table(newBlock(t, rows))
			rows = rows[:0]
		}
		if p.out.err != nil {
			return
		}
	}
	if len(rows) > 0 {
		p.markup.table(newBlock(t, rows))
	}
}

// Close ends the document, and returns the first write error.
func (p *Page) Close() error {
	p.markup.end()
	return p.out.err
}

// Clean blanks what would move a terminal's cursor, break a row or reorder a line.
func Clean(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return ' '
		}
		return r
	}, text)
}
