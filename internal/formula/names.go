package formula

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Canonical returns the spelling under which two names are always one, as h₀ and h0 are.
func Canonical(name string) string { return norm.NFKC.String(name) }

func inName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || (r >= '₀' && r <= '₉') || strings.ContainsRune("_'′″’", r)
}

var (
	decorations = strings.NewReplacer("\u0304", "_bar_", "\u0305", "_bar_", "\u0302", "_hat_", "\u0303", "_tilde_", "\u20dd", "_cal_", "^*", "_star", "'", "′", "’", "′", "{", "", "}", "", ",", "")
	// A Greek letter's name counts as the letter only where it stands alone, so
	// that x_i is not ξ.
	spelledLetter = regexp.MustCompile(`^([A-Za-z]+?)((?:bar|hat|tilde|star)?[0-9′]*)$`)
)

// spelling returns a name without what only differs between ways to type it:
// \rho, rho and ρ; h_{b} and h_b; \bar{Q} and Q_bar.
func spelling(name string) string {
	parts := strings.FieldsFunc(decorations.Replace(norm.NFKD.String(name)), func(r rune) bool { return r == '_' })
	for i, part := range parts {
		if match := spelledLetter.FindStringSubmatch(part); match != nil && greek[match[1]] != 0 {
			parts[i] = string(greek[match[1]]) + match[2]
		}
	}
	return strings.Join(parts, "_")
}

// looseSpelling drops the underscores too, so that h_0 is h0.
func looseSpelling(name string) string { return strings.ReplaceAll(spelling(name), "_", "") }

// ReadName returns a symbol's name as formulas print it, and false if the text
// is not one name.
func ReadName(text string) (name string, ok bool) {
	var err error
	defer catch(&err)
	p := newParser(flatten(text), &Scope{}, Context{})
	if r := p.peek(); !unicode.IsLetter(r) && r != markWord {
		return "", false
	}
	w := p.scanWord()
	return w.text, p.peek() == endOfText && w.exponent == nil
}

// SameName reports whether two spellings may stand for one symbol.
func SameName(a, b string) bool {
	a, _ = ReadName(a)
	b, ok := ReadName(b)
	return ok && looseSpelling(a) == looseSpelling(b)
}
