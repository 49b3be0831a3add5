package formula

// This file holds the parser's state, and its movements over the flattened text.
// There is no stream of tokens, because where a name or an argument ends depends
// on the scope and on what came before: 2AD has two factors or three, and the
// 12 of \frac12 is two numbers. To backtrack is to set pos again.
//
// Each method that looks at the next character first moves past white space.

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"
)

// maxDepth is how deep brackets and other constructs may nest. It bounds the
// recursion through them, and is far beyond any printed formula.
const maxDepth = 64

const endOfText = rune(-1)

// Sets of characters. Most signs have several forms in text copied from a paper.
const (
	openers       = "([{⌊⌈"
	closers       = ")]}⌋⌉" // in the order of openers
	listOpeners   = "([{"   // those that may hold a function's arguments
	minusSigns    = "-−–"
	timesSigns    = "*×·⋅∗∙"
	divisionSigns = "/÷∕⁄"
	raisedDigits  = "⁰¹²³⁴⁵⁶⁷⁸⁹"
	raisedLetters = "ⁿⁱᵏᵐʲˣᵗᵀᵃᵇ"
	fractions     = "½⅓⅔¼¾⅕⅙⅛"
)

func isOneOf(r rune, set string) bool { return r != endOfText && strings.ContainsRune(set, r) }

func isASCIIDigit(r rune) bool { return r >= '0' && r <= '9' }

// parser reads one formula. It gives up by panicking with an *Error.
type parser struct {
	*flatText
	scope   *Scope
	context Context

	pos int // the offset in runes of the next character
	end int // where the text ends, for the construct being read

	// What encloses pos:
	depth   int         // how many brackets and other constructs
	inBars  bool        // |…|, so that a bar closes
	inCases bool        // cases, so that & and a row's end are not white space
	loops   []*variable // the loops, outermost first

	// typeset is set once anything is written as only print has it: a command, a
	// subscript in braces, or a product with no sign.
	typeset bool
	// ifTypeset is the first ambiguity that exists only in print. AD is one name in
	// a program's text, but may be a product in print, and which of the two a
	// formula is may show only at its end.
	ifTypeset *Error
}

func newParser(text *flatText, scope *Scope, context Context) *parser {
	return &parser{flatText: text, scope: scope, context: context, end: len(text.runes), typeset: text.latex}
}

func (p *parser) errorAt(at int, format string, args ...any) *Error {
	column := p.columns[min(at, len(p.runes))]
	return &Error{Text: p.source, Column: column, Reason: fmt.Sprintf(format, args...)}
}

func (p *parser) fail(at int, format string, args ...any) { panic(p.errorAt(at, format, args...)) }

// ambiguity returns the error for a text with two readings.
func (p *parser) ambiguity(at int, one, other string) *Error {
	return p.errorAt(at, "this can be read in two ways; write either %s or %s", one, other)
}

// failIfTypeset keeps an error for the end, unless it has an earlier one.
func (p *parser) failIfTypeset(err *Error) {
	if p.ifTypeset == nil {
		p.ifTypeset = err
	}
}

func (p *parser) runeAt(at int) rune {
	if at < 0 || at >= p.end {
		return endOfText
	}
	return p.runes[at]
}

// isSpace reports whether a character is only layout here.
func (p *parser) isSpace(r rune) bool {
	return unicode.IsSpace(r) || (!p.inCases && (r == '&' || r == markRow))
}

// afterSpace returns the first offset from at on that is not white space.
func (p *parser) afterSpace(at int) int {
	for p.isSpace(p.runeAt(at)) {
		at++
	}
	return at
}

// afterName returns the first offset from at on that cannot be part of a name.
func (p *parser) afterName(at int) int {
	for inName(p.runeAt(at)) {
		at++
	}
	return at
}

func (p *parser) skipSpace() { p.pos = p.afterSpace(p.pos) }

// peek returns the next character.
func (p *parser) peek() rune {
	p.skipSpace()
	return p.runeAt(p.pos)
}

// nextIs reports whether the next character is in a set.
func (p *parser) nextIs(set string) bool { return isOneOf(p.peek(), set) }

// accept moves past the next character if it is in a set.
func (p *parser) accept(set string) bool {
	if !p.nextIs(set) {
		return false
	}
	p.pos++
	return true
}

// skipAll moves past any number of characters from a set.
func (p *parser) skipAll(set string) {
	for p.nextIs(set) {
		p.pos++
	}
}

// acceptSequence moves past one character from each set in turn, or not at all.
func (p *parser) acceptSequence(sets ...string) bool {
	start := p.pos
	for _, set := range sets {
		if !p.accept(set) {
			p.pos = start
			return false
		}
	}
	return true
}

// acceptText moves past the next characters if they are these, with no space between.
func (p *parser) acceptText(text string) bool {
	p.skipSpace()
	want := []rune(text)
	end := min(p.end, p.pos+len(want))
	if !slices.Equal(p.runes[p.pos:end], want) {
		return false
	}
	p.pos = end
	return true
}

// peekKeyword returns the next word if it is one of these, in either case, and
// is not a user's symbol. Otherwise it returns "".
func (p *parser) peekKeyword(keywords ...string) string {
	p.skipSpace()
	word := string(p.runes[p.pos:p.afterName(p.pos)])
	_, isSymbol := p.scope.byCanonical[word]
	if isSymbol || !slices.Contains(keywords, strings.ToLower(word)) {
		return ""
	}
	return word
}

func (p *parser) acceptKeyword(keywords ...string) bool {
	word := p.peekKeyword(keywords...)
	p.pos += len(word)
	return word != ""
}

// sameLevel yields the offsets from start on that are in no deeper bracket, until
// the bracket around them closes. It leaves out the brackets themselves.
func (p *parser) sameLevel(start int) iter.Seq[int] {
	return func(yield func(int) bool) {
		depth := 0
		for at := start; at < p.end && depth >= 0; at++ {
			r := p.runes[at]
			switch {
			case isOneOf(r, openers) || r == markCases:
				depth++
			case isOneOf(r, closers) || r == markCasesEnd:
				depth--
			case depth == 0:
				if !yield(at) {
					return
				}
			}
		}
	}
}

// commas returns the offsets of the commas that divide the list that begins at start.
func (p *parser) commas(start int) []int {
	var found []int
	for at := range p.sameLevel(start) {
		if p.runes[at] == ',' {
			found = append(found, at)
		}
	}
	return found
}

// upTo parses with the text cut off at end, and requires all of it to be used.
func (p *parser) upTo(end int, parse func() *Node) *Node {
	outer := p.end
	p.end = end
	n := parse()
	p.expectEnd()
	p.end = outer
	return n
}

// reparse parses a text that stands for the characters at an offset, as 1⁄2 does for ½.
func (p *parser) reparse(text string, at int) *Node {
	runes := []rune(text)
	columns := slices.Repeat([]int{p.columns[at]}, len(runes)+1)
	inner := *p
	inner.flatText = &flatText{source: p.source, runes: runes, columns: columns}
	inner.pos = 0
	return inner.upTo(len(runes), inner.expression)
}

// descend counts one more level of nesting. The caller takes it off again.
func (p *parser) descend() {
	p.depth++
	if p.depth > maxDepth {
		p.fail(p.pos, "brackets may nest at most %d deep", maxDepth)
	}
}

// nested parses a construct that counts against the limit on depth, as a bracket does.
func (p *parser) nested(parse func() *Node) *Node {
	p.descend()
	n := parse()
	p.depth--
	return n
}

// bracket is a bracket that has been opened, and is yet to be closed.
type bracket struct {
	at     int
	closer rune
	inBars bool // outside it
}

// open moves past the next character, which must be one of the openers.
func (p *parser) open() bracket {
	kind := slices.Index([]rune(openers), p.peek())
	b := bracket{at: p.pos, closer: []rune(closers)[kind], inBars: p.inBars}
	p.descend()
	p.pos++
	p.inBars = false
	return b
}

// close moves past a bracket's partner, which must be next.
func (p *parser) close(b bracket) {
	switch p.peek() {
	case b.closer:
	case endOfText:
		p.fail(b.at, "this bracket is never closed")
	default:
		p.expectEnd()
	}
	p.pos++
	p.depth--
	p.inBars = b.inBars
}

// bracketed parses what stands between the next bracket and its partner.
func (p *parser) bracketed(parse func() *Node) *Node {
	b := p.open()
	n := parse()
	p.close(b)
	return n
}

func (p *parser) expectEnd() {
	switch {
	case p.peek() == endOfText:
	case p.nextIs(closers):
		p.fail(p.pos, "this bracket has no partner")
	default:
		panic(p.unexpected())
	}
}

// unexpected returns the error for a next character that no rule can use.
func (p *parser) unexpected() *Error {
	const operators = timesSigns + divisionSigns + minusSigns + "+^<>≤≥≠|!.&"
	r := p.peek()
	switch {
	case r == endOfText || isOneOf(r, closers):
		return p.errorAt(p.pos, "a number or a symbol is missing here")
	case r == ',':
		return p.errorAt(p.pos, "a comma only separates a function's arguments; write decimals with a point")
	case r == '.' && inName(p.runeAt(p.pos-1)) && inName(p.runeAt(p.pos+1)):
		return p.errorAt(p.pos, "a path cannot stand in a formula; give it a name under symbols")
	case r == '=' || r == '≈':
		return p.errorAt(p.pos, "only a name may stand before =, and only once; "+
			"keep the side that is claimed, or write == for a condition")
	case inName(r) || isOneOf(r, operators) || isMark(r):
		return p.errorAt(p.pos, "this cannot stand here")
	}
	return p.errorAt(p.pos, "%q is not arithmetic; "+
		"allowed: numbers, symbols, functions, + - * / ^, comparisons and brackets", r)
}
