package render

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// latexWidth is the characters that fit a line of an article in \footnotesize.
const latexWidth = 100

// latex needs booktabs and nothing else, and writes only ASCII.
type latex struct{ out *output }

// The kernel's \@nodocument is \relax inside a document.
const latexOpening = `% Compile this file alone, or \input it in a document that loads booktabs.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\stocktakeBegin{}\def\stocktakeEnd{}
\else
  \documentclass{article}
  \usepackage{booktabs}
  \addtolength{\textwidth}{3cm}\addtolength{\oddsidemargin}{-1.5cm}
  \def\stocktakeBegin{\begin{document}}\def\stocktakeEnd{\end{document}}
\fi
\stocktakeBegin
`

func (l latex) begin(title string) {
	l.out.print(latexOpening, "\n\\section*{", escapeLaTeX(title), "}\n")
}
func (l latex) heading(text string) { l.out.print("\n\\subsection*{", escapeLaTeX(text), "}\n") }
func (l latex) paragraph(text string) {
	l.out.print("\n{\\sloppy\\noindent ", escapeLaTeX(text), "\\par}\\smallskip\n")
}
func (latex) blockRows() int     { return 45 } // a tabular cannot break across pages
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
	for _, panel := range b.panels(latexWidth) {
		var alignment string
		for _, c := range panel.columns {
			if c.numeric {
				alignment += "r"
			} else {
				alignment += "l"
			}
		}
		l.out.print("\n\\begin{center}\\footnotesize\\setlength{\\tabcolsep}{4pt}\n\\begin{tabular}{", alignment, "}\n\\toprule\n")
		for _, line := range panel.headers() {
			for i, header := range line {
				line[i] = escapeLaTeX(header)
			}
			l.out.print(strings.Join(line, " & "), " \\\\\n")
		}
		l.out.print("\\midrule\n")
		for r := range panel.rows() {
			l.out.print(strings.Join(panel.row(r, latexCell), " & "), " \\\\\n")
		}
		l.out.print("\\bottomrule\n\\end{tabular}\n\\end{center}\n")
	}
}

// latexCell turns the padding that lines up numbers into phantom digits.
func latexCell(c *writtenColumn, text string) string {
	if !c.numeric || strings.Trim(text, "0123456789.e+-±% ") != "" {
		return escapeLaTeX(text)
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

var latexSymbols = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	// After \\ or \item, these would be read as arguments; the others form ligatures.
	'[': `{[}`, '*': `{*}`, '`': "{`}", '"': `{\ttfamily\char34}`,
	'±': `$\pm$`, '≤': `$\le$`, '≥': `$\ge$`, '×': `$\times$`, '·': `$\cdot$`, '−': `$-$`, '√': `$\surd$`, '→': `$\to$`,
	'–': `--`, '—': `---`, '…': `\dots{}`, '‘': "{`}", '’': `'`, '“': "``", '”': `''`, '£': `\pounds{}`, '€': `EUR`, '°': `$^\circ$`,
	'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
	'Γ': `$\Gamma$`, 'Δ': `$\Delta$`, 'Θ': `$\Theta$`, 'Λ': `$\Lambda$`, 'Ξ': `$\Xi$`, 'Π': `$\Pi$`, 'Σ': `$\Sigma$`,
	'Φ': `$\Phi$`, 'Ψ': `$\Psi$`, 'Ω': `$\Omega$`, 'ο': `o`, 'ƒ': `$f$`,
}

var (
	greekLetters = strings.Fields("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon phi chi psi omega")
	latexAccents = map[rune]string{
		'\u0300': "`", '\u0301': "'", '\u0302': "^", '\u0303': "~", '\u0304': "=", '\u0306': "u", '\u0307': ".",
		'\u0308': `"`, '\u030a': "r", '\u030b': "H", '\u030c': "v", '\u0327': "c",
	}
)

// escapeLaTeX writes a character that plain LaTeX has no glyph for as its code.
func escapeLaTeX(text string) string {
	var escaped strings.Builder
	previous := ' '
	for _, r := range norm.NFC.String(text) {
		letter := []rune(norm.NFD.String(string(r)))
		switch symbol, known := latexSymbols[r]; {
		case known:
			escaped.WriteString(symbol)
		case r == '-' && previous == '-':
			escaped.WriteString("{}-")
		case r <= unicode.MaxASCII:
			escaped.WriteRune(r)
		case unicode.IsSpace(r):
			escaped.WriteByte(' ')
		case r >= 'α' && r <= 'ω':
			escaped.WriteString(`$\` + greekLetters[r-'α'] + `$`)
		case r >= '₀' && r <= '₉':
			fmt.Fprintf(&escaped, "$_%d$", r-'₀')
		case strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹", r):
			escaped.WriteString("$^" + norm.NFKD.String(string(r)) + "$")
		case len(letter) == 2 && letter[0] <= unicode.MaxASCII && unicode.IsLetter(letter[0]) && latexAccents[letter[1]] != "":
			fmt.Fprintf(&escaped, `\%s{%c}`, latexAccents[letter[1]], letter[0])
		default:
			fmt.Fprintf(&escaped, "{[}U+%04X]", r)
		}
		previous = r
	}
	return escaped.String()
}
