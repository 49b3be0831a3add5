package render

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// longestWord is the width, in digits, that fits a cell without a break.
const longestWord = 24

// glyphWidth is about how many digits a character is as wide as.
func glyphWidth(r rune) int {
	if unicode.IsUpper(r) || strings.ContainsRune("mw@%&#жмфшщыюæœ—…→", r) {
		return 2
	}
	return narrow.RuneWidth(r)
}

// escapeLaTeX writes text so that it stays text, and can break across lines.
func escapeLaTeX(text string) string {
	text = strings.Join(strings.Fields(norm.NFC.String(text)), " ")
	var escaped strings.Builder
	width, start := 0, 0
	for at, r := range text {
		if width += glyphWidth(r); r == ' ' {
			width = 0
		} else if width > longestWord {
			escaped.WriteString(escapeScripts(text[start:at]) + "\\stocktakeBreak\n")
			width, start = glyphWidth(r), at
		}
	}
	return escaped.String() + escapeScripts(text[start:])
}

// escapeScripts gives each stretch of one script twice, unless it is ASCII: as it
// is for a Unicode engine, and in plain LaTeX for when no font has it.
func escapeScripts(line string) string {
	var escaped strings.Builder
	runes := []rune(line)
	for start := 0; start < len(runes); {
		first := runes[start]
		script := scriptOf(first)
		end := start + 1
		for script != nil && end < len(runes) && continues(script, runes[end:]) {
			end++
		}
		text := string(runes[start:end])
		switch plain := plainLaTeX(text); {
		case start > 0 && first == runes[start-1] && strings.ContainsRune("-',", first):
			escaped.WriteString(`{\kern0pt}` + plain) // or the two would form a ligature
		case len(text) == end-start || !unicode.IsGraphic(first) || first == unicode.ReplacementChar:
			escaped.WriteString(plain)
		case script == unicode.Arabic:
			escaped.WriteString(`\stocktakeRTL{arab}{` + text + "}{" + plain + "}")
		case script == unicode.Hebrew:
			escaped.WriteString(`\stocktakeRTL{hebr}{` + text + "}{" + plain + "}")
		default:
			escaped.WriteString(`\stocktakeText{` + text + "}{" + plain + "}")
		}
		start = end
	}
	return escaped.String()
}

// continues says whether the rest of a line opens with more of a script. Words
// that run from right to left stay together, since their order is reversed too.
func continues(script *unicode.RangeTable, rest []rune) bool {
	if len(rest) > 1 && rest[0] == ' ' && (script == unicode.Arabic || script == unicode.Hebrew) {
		return scriptOf(rest[1]) == script
	}
	return unicode.IsMark(rest[0]) || scriptOf(rest[0]) == script
}

var scripts = []*unicode.RangeTable{
	unicode.Latin, unicode.Cyrillic, unicode.Greek, unicode.Arabic, unicode.Hebrew,
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Letter,
}

// scriptOf returns nil for what is not a letter.
func scriptOf(r rune) *unicode.RangeTable {
	for _, script := range scripts {
		if unicode.IsLetter(r) && unicode.Is(script, r) {
			return script
		}
	}
	return nil
}
