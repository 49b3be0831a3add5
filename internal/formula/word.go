package formula

// This file scans a word: a run of letters, with the subscript and superscripts
// that belong to it. A superscript belongs to it if it is a star, a prime, or the
// label of a symbol such as q^v. Any other is an exponent, and is left for
// power.go, unless more of the name follows it, as in h^2_b.
//
// The word's text is normalised, so h_{b} gives h_b, and Q* gives Q^*. What the
// word means is decided in resolve.go.

import (
	"slices"
	"strings"
	"unicode"
)

// stars are the characters that are typed for the star of Q*.
const stars = "*∗⋆"

// word may be one name, or a product of several.
type word struct {
	text  string
	start int
	// splittable is how many of its first characters stand as typed, and so may be
	// cut into names. It is 0 for a word such as \mathit{AD}.
	splittable int
	// exponent is one that was written before the subscript, or beside a star.
	exponent *Node
}

// scanWord reads a word, which must be next.
func (p *parser) scanWord() word {
	p.skipSpace()
	w := word{start: p.pos}
	var stem string
	switch p.runes[p.pos] {
	case markDifferential:
		stem = "d"
		p.pos++
	case markWord:
		stem = p.scanMarkedWord()
	default:
		stem = p.scanLetters()
		w.splittable = p.pos - w.start
	}

	// These may be written in any order.
	var subscript, superscripts string
	for {
		end := p.pos
		if subscript == "" && p.accept("_") {
			subscript = p.scanSubscript()
			continue
		}
		p.pos = end
		text, ok := p.scanSuperscript(&w, stem+subscript)
		superscripts += text
		if !ok {
			p.pos = end
			w.text = stem + subscript + superscripts
			return w
		}
	}
}

// scanLetters reads the characters of a name as plain text has it, such as h_b2.
func (p *parser) scanLetters() string {
	start := p.pos
	for inName(p.runeAt(p.pos)) && !p.startsLaTeXSubscript() {
		isExponent := p.pos > start && !p.scope.raisedNames && isOneOf(p.runes[p.pos], raisedLetters)
		if isExponent {
			break
		}
		p.pos++
	}
	return string(p.runes[start:p.pos])
}

// scanMarkedWord reads what stands between markWord and markWordEnd.
func (p *parser) scanMarkedWord() string {
	p.pos++
	start := p.pos
	for p.pos < p.end && p.runes[p.pos] != markWordEnd {
		p.pos++
	}
	text := string(p.runes[start:p.pos])
	p.pos = min(p.pos+1, p.end)
	return text
}

// startsLaTeXSubscript reports an underscore that is followed by a group or a command.
func (p *parser) startsLaTeXSubscript() bool {
	if p.runeAt(p.pos) != '_' {
		return false
	}
	next := p.runeAt(p.pos + 1)
	return next == '{' || next == markWord || next == markDifferential || (p.latex && unicode.IsSpace(next))
}

// scanSubscript reads what follows an underscore. It returns the subscript with
// its underscore, and in braces only if it needs them.
func (p *parser) scanSubscript() string {
	p.typeset = true
	var text string
	switch r := p.peek(); r {
	case markWord:
		text = p.scanMarkedWord()
	case '{':
		text = p.scanSubscriptGroup()
	default:
		text = string(r)
		p.pos = min(p.pos+1, p.end)
	}
	text = strings.ReplaceAll(text, string(markDifferential), "d")
	if text == "" || !allInName(text) {
		return "_{" + text + "}"
	}
	return "_" + text
}

// scanSubscriptGroup reads a group in braces, and returns it without any braces or spaces.
func (p *parser) scanSubscriptGroup() string {
	end := p.afterGroup(p.pos + 1)
	if end < 0 {
		p.fail(p.pos, "this bracket is never closed")
	}
	var text []rune
	for _, r := range p.runes[p.pos:end] {
		if r != '{' && r != '}' && r != markWord && r != markWordEnd && !unicode.IsSpace(r) {
			text = append(text, r)
		}
	}
	p.pos = end
	return string(text)
}

// afterGroup returns the offset after the brace that closes the group around at, or -1.
func (p *parser) afterGroup(at int) int {
	depth := 1
	for ; at < p.end; at++ {
		switch p.runes[at] {
		case '{':
			depth++
		case '}':
			depth--
			if depth == 0 {
				return at + 1
			}
		}
	}
	return -1
}

// scanSuperscript reads one superscript that belongs to the word, which so far has
// this name, and returns what it adds to the word's text. If it reports false,
// the word has ended, and the caller must set pos back.
func (p *parser) scanSuperscript(w *word, name string) (text string, ok bool) {
	r := p.runeAt(p.pos)
	if isOneOf(r, primes) {
		p.pos++
		return string(r), true
	}
	if isOneOf(r, stars) && p.asteriskIsStar(w) {
		p.pos++
		return "^*", true
	}
	if label := p.scanLabel(name); label != "" {
		return label, true
	}
	if !p.accept("^") {
		return "", false
	}
	braced := p.accept("{")
	if p.nextIs(stars + "′") {
		return p.scanStars(w, braced)
	}
	return "", p.scanExponentBeforeSubscript(w, braced)
}

// scanLabel reads a raised word that is part of a symbol's name, as in q^v. If
// there is none, it returns "" and does not move.
func (p *parser) scanLabel(name string) string {
	start := p.pos
	if p.runeAt(start) != '^' || (len(p.scope.labelled) == 0 && !p.scope.isBlank()) {
		return ""
	}
	p.pos++
	braced := p.accept("{")
	var letters []rune
	for braced || letters == nil {
		r := p.runeAt(p.pos)
		if unicode.IsLetter(r) {
			letters = append(letters, r)
		} else if r != markWord && r != markWordEnd {
			break
		}
		p.pos++
	}
	label := string(letters)
	raised := "^{" + label + "}"
	if len(letters) == 1 {
		raised = "^" + label
	}
	if label == "" || !p.isLabel(name, raised) || (braced && !p.accept("}")) {
		p.pos = start
		return ""
	}
	if p.scope.has(name) && p.scope.has(label) {
		p.fail(start, "%s%s is both a symbol and a power; rename the symbol, or write %[1]s^(%[3]s)",
			name, raised, label)
	}
	return raised
}

// isLabel reports whether the end of a name, with raised letters after it, is a
// symbol. In a name that is being declared, all raised letters are a label.
func (p *parser) isLabel(name, raised string) bool {
	return p.scope.isBlank() || slices.ContainsFunc(p.scope.labelled, func(symbol string) bool {
		stem, ok := strings.CutSuffix(symbol, looseSpelling(raised))
		return ok && strings.HasSuffix(looseSpelling(name), stem)
	})
}

// scanStars reads the stars and primes after ^ or ^{. Braces may hold an exponent
// too, as in Q^{*2}.
func (p *parser) scanStars(w *word, braced bool) (text string, ok bool) {
	for p.nextIs(stars + "′") {
		if p.peek() == '′' {
			text += "′"
		} else {
			text += "^*"
		}
		p.pos++
		if !braced {
			p.skipSpace() // so that Q^* ′ is one word
			return text, true
		}
	}
	if p.peek() != '}' {
		p.accept("^")
		w.exponent = p.nested(p.sum)
	}
	return text, p.accept("}")
}

// scanExponentBeforeSubscript reads the exponent after ^ or ^{, if the word's
// subscript follows it, as in h^2_b.
func (p *parser) scanExponentBeforeSubscript(w *word, braced bool) bool {
	end := p.pos + 1 // of the exponent
	next := end
	if braced {
		next = p.afterGroup(p.pos)
		end = next - 1
	}
	if p.runeAt(next) != '_' || w.exponent != nil {
		return false
	}
	// In x^a_b the subscript is x's, unless a_b is a symbol.
	if !braced && unicode.IsLetter(p.peek()) && p.startsWholeName() {
		return false
	}
	w.exponent = p.upTo(end, p.expression)
	p.pos = next
	return true
}

// asteriskIsStar reports whether the asterisk straight after a word is part of
// its name, and does not multiply.
func (p *parser) asteriskIsStar(w *word) bool {
	adjacent := p.runeAt(p.pos + 1)
	next := p.runeAt(p.afterSpace(p.pos + 1))
	if next == endOfText || isOneOf(next, closers+divisionSigns+raisedDigits+"^,=×·") {
		return true // no factor follows
	}
	if adjacent == '*' {
		return false // a power
	}
	// The word may be a product, so any end of it may be a starred symbol.
	typed := p.runes[w.start:p.pos]
	for from := range typed {
		name := string(typed[from:])
		switch {
		case !p.scope.has(name + "^*"):
			continue
		case !p.scope.has(name):
			return true
		case isOneOf(next, "+"+minusSigns+timesSigns):
			return true // Q* + 1 is likelier than Q * +1
		case unicode.IsSpace(adjacent):
			panic(p.ambiguity(p.pos, name+"^* …", name+"*…"))
		}
		return false
	}
	return false
}

// startsWholeName reports whether the next characters are one symbol or function
// of more than one letter.
func (p *parser) startsWholeName() bool {
	end := p.afterName(p.pos)
	name := string(p.runes[p.pos:end])
	return end > p.pos+1 && (p.scope.has(name) || isCallable(name) || findDistribution(name) != nil)
}
