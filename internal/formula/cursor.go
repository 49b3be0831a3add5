package formula

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Limits on one formula.
const (
	maxLength = 4000 // characters
	maxDepth  = 64   // nested brackets
)

const (
	endOfText = rune(-1)
	openers   = "([{⌊⌈"
	closers   = ")]}⌋⌉"
)

// parser reads flattened text character by character, since where a name or an
// argument ends depends on the symbols and on what came before. It gives up by
// panicking with an *Error.
type parser struct {
	*flat
	scope   *Scope
	context Context
	at, end int
	depth   int
	inBars  bool // so that | closes
	inCases bool // so that & and a row's end are not layout
	loops   []*variable
	// typeset is set once anything is written as only print has it: a command, or
	// a product with no sign. A program's text is never ambiguous, and print may be.
	typeset bool
	doubt   *Error // the first such ambiguity
}

func newParser(text *flat, scope *Scope, context Context) *parser {
	return &parser{flat: text, scope: scope, context: context, end: len(text.runes), typeset: text.latex}
}

func (p *parser) errorAt(at int, format string, args ...any) *Error {
	return &Error{p.source, p.columns[min(at, len(p.runes))], fmt.Sprintf(format, args...)}
}

func (p *parser) fail(at int, format string, args ...any) { panic(p.errorAt(at, format, args...)) }

func (p *parser) ambiguity(at int, one, other string) *Error {
	return p.errorAt(at, "this can be read in two ways; write either %s or %s", one, other)
}

func (p *parser) runeAt(at int) rune {
	if at < 0 || at >= p.end {
		return endOfText
	}
	return p.runes[at]
}

func (p *parser) afterSpace(at int) int {
	for r := p.runeAt(at); unicode.IsSpace(r) || (!p.inCases && (r == '&' || r == markRow)); r = p.runeAt(at) {
		at++
	}
	return at
}

// peek moves to the next character that counts, and returns it.
func (p *parser) peek() rune {
	p.at = p.afterSpace(p.at)
	return p.runeAt(p.at)
}

func isOneOf(r rune, set string) bool { return r != endOfText && strings.ContainsRune(set, r) }

// take moves past the next character if it is in the set.
func (p *parser) take(set string) bool {
	found := isOneOf(p.peek(), set)
	if found {
		p.at++
	}
	return found
}

// takeText moves past the next characters if they are these.
func (p *parser) takeText(text string) bool {
	p.peek()
	runes := []rune(text)
	found := slices.Equal(p.runes[p.at:min(p.end, p.at+len(runes))], runes)
	if found {
		p.at += len(runes)
	}
	return found
}

// keyword returns the next word if it is one of these, and not a user's symbol.
func (p *parser) keyword(words ...string) string {
	p.peek()
	end := p.at
	for inName(p.runeAt(end)) {
		end++
	}
	word := string(p.runes[p.at:end])
	if _, taken := p.scope.exact[word]; taken || !slices.Contains(words, strings.ToLower(word)) {
		return ""
	}
	return word
}

func (p *parser) takeKeyword(words ...string) bool {
	word := p.keyword(words...)
	p.at += len(word)
	return word != ""
}

// within parses with the text cut off at end, and requires all of it to be used.
func (p *parser) within(end int, parse func() *Node) *Node {
	outer := p.end
	p.end = end
	n := parse()
	p.expectEnd()
	p.end = outer
	return n
}

func (p *parser) expectEnd() {
	switch r := p.peek(); {
	case r == endOfText:
	case isOneOf(r, closers):
		p.fail(p.at, "this bracket has no partner")
	default:
		p.unexpected()
	}
}

func (p *parser) unexpected() {
	switch r := p.peek(); {
	case r == endOfText || isOneOf(r, closers):
		p.fail(p.at, "a number or a symbol is missing here")
	case r == ',':
		p.fail(p.at, "a comma only separates a function's arguments; write decimals with a point")
	case r == '.' && inName(p.runeAt(p.at-1)) && inName(p.runeAt(p.at+1)):
		p.fail(p.at, "a path cannot stand in a formula; give it a name under symbols")
	case r == '=' || r == '≈':
		p.fail(p.at, "only a name may stand before =, and only once; keep the side that is claimed, or write == for a condition")
	case inName(r) || isOneOf(r, timesSigns+divisionSigns+minusSigns+"+^<>≤≥≠|!.&") || r >= markFraction && r <= markDifferential:
		p.fail(p.at, "this cannot stand here")
	default:
		p.fail(p.at, "%q is not arithmetic; allowed: numbers, symbols, functions, + - * / ^, comparisons and brackets", r)
	}
}

// outside calls visit for each character from at on that is in no deeper bracket,
// until visit returns false or the bracket around them closes.
func (p *parser) outside(at int, visit func(at int) bool) {
	for depth := 0; at < p.end; at++ {
		switch r := p.runes[at]; {
		case isOneOf(r, openers) || r == markCases:
			depth++
		case isOneOf(r, closers) || r == markCasesEnd:
			if depth--; depth < 0 {
				return
			}
		case depth == 0 && !visit(at):
			return
		}
	}
}

// bracketed parses what stands between the next bracket and its partner.
func (p *parser) bracketed(parse func() *Node) *Node {
	opener := p.peek()
	at, closer := p.at, []rune(closers)[slices.Index([]rune(openers), opener)]
	if p.depth++; p.depth > maxDepth {
		p.fail(at, "brackets may nest at most %d deep", maxDepth)
	}
	inBars := p.inBars
	p.at, p.inBars = at+1, false
	n := parse()
	if r := p.peek(); r == endOfText {
		p.fail(at, "this bracket is never closed")
	} else if r != closer {
		p.expectEnd()
	}
	p.at, p.depth, p.inBars = p.at+1, p.depth-1, inBars
	return n
}
