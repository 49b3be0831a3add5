package history

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// cleanCell gives each letter and digit one form. It drops padding, and the
// marks that make a spreadsheet keep a code as text: ="007" and '007.
func cleanCell(cell string) string {
	if isPlain(cell) {
		return cell
	}
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == 0 })
	if strings.ContainsFunc(cell, func(r rune) bool { return r > unicode.MaxLatin1 }) {
		if strings.ContainsFunc(cell, func(r rune) bool { return width.LookupRune(r).Folded() != 0 }) {
			cell = width.Fold.String(cell) // which allocates even if nothing changes
		}
		if norm.NFC.QuickSpanString(cell) < len(cell) {
			cell = norm.NFC.String(cell)
		}
	}
	if len(cell) >= 3 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	if len(cell) >= 2 && cell[0] == '\'' {
		if cell[len(cell)-1] == '\'' {
			return cell[1 : len(cell)-1]
		}
		if cell[1] >= '0' && cell[1] <= '9' {
			return cell[1:]
		}
	}
	return cell
}

// isPlain reports whether a cell is ASCII with no padding or marks, as most are.
func isPlain(cell string) bool {
	if cell == "" {
		return true
	}
	if first := cell[0]; first <= ' ' || first == '=' || first == '\'' || cell[len(cell)-1] <= ' ' {
		return false
	}
	var all byte
	for i := range len(cell) {
		all |= cell[i]
	}
	return all < utf8.RuneSelf
}
