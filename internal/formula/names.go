package formula

// One name can be typed in many ways. This file has three normal forms, each
// coarser than the last:
//
//	Canonical       h₀ is h0, and 𝐴 is A
//	spelling        rho is ρ, h_{b} is h_b, and q̄ is q_bar
//	looseSpelling   h_0 is h0
//
// No two symbols of a scope have the same canonical form. They may share a
// coarser one, since a lookup uses the strictest form that matches.

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// primes are the characters that are typed for the prime of a′.
const primes = "'′″’"

// Canonical returns the spelling under which two names are always one, as h₀ and h0 are.
func Canonical(name string) string { return norm.NFKC.String(name) }

// inName reports whether a character may be part of a name.
func inName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) ||
		(r >= '₀' && r <= '₉') || strings.ContainsRune("_"+primes, r)
}

func allInName(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return !inName(r) })
}

// decorations spells out accents and stars, and drops a subscript's punctuation.
var decorations = strings.NewReplacer(
	string(combiningMacron), "_bar_",
	string(combiningOverline), "_bar_",
	string(combiningCircumflex), "_hat_",
	string(combiningTilde), "_tilde_",
	string(combiningCircle), "_cal_",
	"^*", "_star",
	"'", "′",
	"’", "′",
	"{", "",
	"}", "",
	",", "",
)

// spelledLetter splits a part of a name such as rhobar2 into what may be a Greek
// letter's name, and its decorations.
var spelledLetter = regexp.MustCompile(`^([A-Za-z]+?)((?:bar|hat|tilde|star)?[0-9′]*)$`)

// spelling returns a name without what only differs between ways to type it.
func spelling(name string) string {
	plain := decorations.Replace(norm.NFKD.String(name))
	parts := strings.FieldsFunc(plain, func(r rune) bool { return r == '_' })
	// A Greek letter's name must lie within one part, so that x_i is not ξ.
	for i, part := range parts {
		match := spelledLetter.FindStringSubmatch(part)
		if match != nil && greekLetters[match[1]] != 0 {
			parts[i] = string(greekLetters[match[1]]) + match[2]
		}
	}
	return strings.Join(parts, "_")
}

// looseSpelling drops the underscores too.
func looseSpelling(name string) string { return strings.ReplaceAll(spelling(name), "_", "") }

// ReadName returns a symbol's name as formulas print it, and false if the text
// is not one name.
func ReadName(text string) (name string, ok bool) {
	var ignored error // a syntax error leaves ok false
	defer catch(&ignored)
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
