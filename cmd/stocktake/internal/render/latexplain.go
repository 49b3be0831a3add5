package render

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var latexSymbols = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	// After \\ or \item, these would be read as arguments; the others form ligatures.
	'[': `{[}`, '*': `{*}`, '`': "{\\kern0pt`}", '"': `{\ttfamily\char34}`,
	'±': `$\pm$`, '≤': `$\le$`, '≥': `$\ge$`, '×': `$\times$`, '·': `$\cdot$`, '−': `$-$`, '√': `$\surd$`, '→': `$\to$`,
	'–': `--`, '—': `---`, '…': `\dots{}`, '‘': "{\\kern0pt`}", '’': `'`, '“': "``", '”': `''`, '£': `\pounds{}`, '€': `EUR`, '°': `$^\circ$`,
	'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
	'Γ': `$\Gamma$`, 'Δ': `$\Delta$`, 'Θ': `$\Theta$`, 'Λ': `$\Lambda$`, 'Ξ': `$\Xi$`, 'Π': `$\Pi$`, 'Σ': `$\Sigma$`,
	'Φ': `$\Phi$`, 'Ψ': `$\Psi$`, 'Ω': `$\Omega$`, 'ο': `o`, 'ƒ': `$f$`,
}

var (
	latinLookingGreek = "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ"
	greekLetters      = strings.Fields("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon phi chi psi omega")
	latexAccents      = map[rune]string{
		'\u0300': "`", '\u0301': "'", '\u0302': "^", '\u0303': "~", '\u0304': "=", '\u0306': "u", '\u0307': ".",
		'\u0308': `"`, '\u030a': "r", '\u030b': "H", '\u030c': "v", '\u0327': "c",
	}
)

// cyrillicSlots is the letters of the font wncyr10, in its order.
var cyrillicSlots = []rune("ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁ  ЅЯюжйё  ѕя" + strings.Repeat(" ", 32) +
	" АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ   ЬЪ абцдефгхијклмнопчрстувщшыз   ьъ")

// plainGlyph writes a character in ASCII with the fonts that every LaTeX has.
func plainGlyph(r rune) (written string, found bool) {
	if symbol, known := latexSymbols[r]; known {
		return symbol, true
	}
	if r <= unicode.MaxASCII {
		return string(r), true
	}
	switch letter := []rune(norm.NFD.String(string(r))); {
	case r >= 'α' && r <= 'ω':
		return `$\` + greekLetters[r-'α'] + `$`, true
	case strings.ContainsRune(latinLookingGreek, r):
		return string("ABEZHIKMNOPTYX"[slices.Index([]rune(latinLookingGreek), r)]), true
	case strings.ContainsRune("άέήίόύώ", r):
		base, _ := plainGlyph(letter[0])
		return `$\acute{` + strings.Trim(base, "$") + `}$`, true
	case r >= '₀' && r <= '₉':
		return fmt.Sprintf("$_%d$", r-'₀'), true
	case strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹", r):
		return "$^" + norm.NFKD.String(string(r)) + "$", true
	case slices.Contains(cyrillicSlots, r):
		return fmt.Sprintf(`\stocktakeCyr{%d}`, slices.Index(cyrillicSlots, r)), true
	case len(letter) == 2 && letter[0] <= unicode.MaxASCII && unicode.IsLetter(letter[0]) && latexAccents[letter[1]] != "":
		return fmt.Sprintf(`\%s{%c}`, latexAccents[letter[1]], letter[0]), true
	}
	return "", false
}

// plainLaTeX writes a character that has no plain glyph as its code.
func plainLaTeX(text string) string {
	var written strings.Builder
	for _, r := range text {
		if glyph, found := plainGlyph(r); found {
			written.WriteString(glyph)
		} else {
			fmt.Fprintf(&written, `{[}%U]\stocktakeBreak{}`, r)
		}
	}
	return written.String()
}

// plainWidth is about how many digits plainLaTeX's text is as wide as.
func plainWidth(text string) (width int) {
	for _, r := range text {
		if _, found := plainGlyph(r); found {
			width += glyphWidth(r)
		} else {
			width += len("[U+0000]") + 1
		}
	}
	return width
}
