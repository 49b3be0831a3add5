package render

import (
	_ "embed"
	"strings"
)

// Sizes in characters and lines of an article in \footnotesize.
const (
	latexWidth       = 80
	latexHeight      = 45 // a tabular cannot break across pages
	latexCellWidth   = 34 // where \stocktakeCell wraps
	latexLongestCell = 300
)

// latex needs booktabs and nothing else, under pdfLaTeX, LuaLaTeX or XeLaTeX.
type latex struct{ out *output }

//go:embed opening.tex
var latexOpening string

func (l latex) begin(title string) {
	l.out.print(latexOpening, "\n\\section*{\\raggedright ", escapeLaTeX(title), "}\n")
}
func (l latex) heading(text string) {
	l.out.print("\n\\subsection*{\\raggedright ", escapeLaTeX(text), "}\n")
}
func (l latex) paragraph(text string) {
	l.out.print("\n{\\sloppy\\noindent ", escapeLaTeX(text), "\\par}\\smallskip\n")
}
func (latex) blockRows() int     { return latexHeight }
func (latex) figure(_, _ string) {}
func (l latex) end()             { l.out.print("\n\\stocktakeEnd\n") }

func (l latex) list(items []string) {
	l.out.print("\n\\begin{itemize}\\small\\sloppy\n")
	for _, item := range items {
		l.out.print("\\item ", escapeLaTeX(item), "\n")
	}
	l.out.print("\\end{itemize}\n")
}

func (l latex) command(text string) {
	l.out.print("\n\\begin{flushleft}\\footnotesize\\ttfamily\n", escapeLaTeX(text), "\n\\end{flushleft}\n")
}

func (l latex) table(b *block) {
	b.cutText(latexLongestCell)
	if totalWidth(b.columns, latexCellWidth) > latexWidth+gutter {
		b.breakHeaders()
	}
	for _, panel := range b.split(latexWidth, latexCellWidth) {
		var rows []string
		used := 0
		for r := range panel.rows() {
			lines := 1
			row := panel.row(r, func(c *writtenColumn, text string) string {
				lines = max(lines, 1+plainWidth(text)/latexCellWidth)
				return latexCell(c, text)
			})
			if used += lines; used > latexHeight && rows != nil {
				l.tabular(panel, rows)
				rows, used = nil, lines
			}
			rows = append(rows, latexRow(row))
		}
		l.tabular(panel, rows)
	}
}

func (l latex) tabular(panel *block, rows []string) {
	var alignment string
	for _, c := range panel.columns {
		if c.numeric {
			alignment += "r"
		} else {
			alignment += "l"
		}
	}
	l.out.print("\n\\begin{stocktakeTable}\n\\begin{tabular}{", alignment, "}\n\\toprule\n")
	for _, line := range panel.headers() {
		for i, header := range line {
			line[i] = wrappedCell(narrow.Truncate(header, latexLongestCell, "…"))
		}
		l.out.print(latexRow(line))
	}
	l.out.print("\\midrule\n", strings.Join(rows, ""), "\\bottomrule\n\\end{tabular}\n\\end{stocktakeTable}\n")
}

func latexRow(cells []string) string { return strings.Join(cells, " & ") + " \\\\\n" }

func wrappedCell(text string) string {
	if plainWidth(text) <= longestWord {
		return escapeLaTeX(text)
	}
	return `\stocktakeCell{` + escapeLaTeX(text) + "}"
}

// latexCell turns the padding that lines up numbers into phantom digits.
func latexCell(c *writtenColumn, text string) string {
	if !c.numeric || strings.Trim(text, "0123456789.e+-±% ") != "" {
		return wrappedCell(text)
	}
	value, width, hasWidth := strings.Cut(text, " ± ")
	padded := func(number string) string {
		trimmed := strings.TrimRight(number, " ")
		written := strings.NewReplacer("%", `\%`, "-", "$-$").Replace(trimmed)
		if pad := len(number) - len(trimmed); pad > 0 && strings.Contains(trimmed, ".") {
			written += `\phantom{` + strings.Repeat("0", pad) + "}"
		} else if pad > 0 {
			written += `\phantom{.` + strings.Repeat("0", pad-1) + "}"
		}
		return written
	}
	if hasWidth {
		return padded(value) + ` $\pm$ ` + padded(width)
	}
	return padded(value)
}
