package render

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"
)

const lineWidth = 100

// plainText is for a terminal. A blank line goes before each part.
type plainText struct{ out *output }

func (t plainText) begin(title string)    { t.out.print(Wrap(title, "", "")) }
func (t plainText) heading(text string)   { t.paragraph(text) }
func (t plainText) paragraph(text string) { t.out.print("\n", Wrap(text, "", "")) }
func (plainText) blockRows() int          { return 500 }
func (plainText) figure(_, _ string)      {}
func (plainText) end()                    {}

func (t plainText) list(items []string) {
	t.out.print("\n")
	for _, item := range items {
		t.out.print(Wrap(item, "- ", "  "))
	}
}

func (t plainText) command(text string) { t.out.print("\n", breakCommand(text, "    ", lineWidth)) }

func (t plainText) table(b *block) {
	for _, panel := range b.panels(lineWidth) {
		var drawn bytes.Buffer
		t.out.err = cmp.Or(t.out.err, drawTable(&drawn, panel, func(text string) string { return text },
			tablewriter.WithPadding(tw.Padding{Right: strings.Repeat(" ", gutter), Overwrite: true}),
			tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
				Borders: tw.BorderNone, Symbols: tw.NewSymbols(tw.StyleASCII),
				Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
			})),
		))
		t.out.print("\n")
		for line := range strings.Lines(drawn.String()) {
			if line = strings.TrimRight(line, " \n"); strings.Trim(line, "-") == "" && len(line) > gutter {
				line = line[gutter:]
			}
			t.out.print(line, "\n")
		}
	}
}

func drawTable(w *bytes.Buffer, b *block, escape func(string) string, options ...tablewriter.Option) error {
	lines := b.headers()
	headers := slices.Clone(lines[len(lines)-1])
	var alignment tw.Alignment
	for i, c := range b.columns {
		if headers[i] = escape(headers[i]); len(lines) > 1 {
			headers[i] = cmp.Or(lines[0][i], " ") + "\n" + headers[i]
		}
		if alignment = append(alignment, tw.AlignLeft); c.numeric {
			alignment[len(alignment)-1] = tw.AlignRight
		}
	}
	table := tablewriter.NewTable(w, append(options,
		tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithEastAsian(tw.Off), tablewriter.WithTrimSpace(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone), tablewriter.WithAlignment(alignment),
	)...)
	table.Header(headers)
	for r := range b.rows() {
		row := b.row(r, func(c *writtenColumn, text string) string {
			if c.numeric && strings.Trim(text, "0123456789.e+-±% ") == "" {
				return text
			}
			return escape(text)
		})
		if err := table.Append(row); err != nil {
			return err
		}
	}
	return table.Render()
}

// Wrap breaks text into lines of at most 100 columns, each ended by a newline.
// first goes before the first line, and rest before the others.
func Wrap(text, first, rest string) string {
	var lines strings.Builder
	line, empty := first, true
	for word := range strings.FieldsSeq(Clean(text)) {
		if !empty && narrow.StringWidth(line)+1+narrow.StringWidth(word) > lineWidth {
			lines.WriteString(line + "\n")
			line, empty = rest, true
		}
		if !empty {
			line += " "
		}
		line, empty = line+word, false
	}
	return lines.String() + line + "\n"
}

// breakCommand continues a long command on further lines, before an option that
// is not inside quotation marks.
func breakCommand(command, indent string, width int) string {
	var lines strings.Builder
	line, quoted := "", false
	for i, part := range strings.Split(command, " --") {
		switch {
		case i == 0:
			line = indent + part
		case !quoted && narrow.StringWidth(line+part)+5 > width:
			lines.WriteString(line + " \\\n")
			line = indent + "  --" + part
		default:
			line += " --" + part
		}
		quoted = quoted != ((strings.Count(part, "'")-strings.Count(part, `'\''`))%2 == 1)
	}
	return lines.String() + line + "\n"
}
