package formula

// This file parses the operands, each of which is known by its first character.
// Names and calls go on in resolve.go, ∑, ∏ and ∫ in binders.go, and cases in
// cases.go.

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// operand reads an operand, and gives it a column if none of its parts has.
func (p *parser) operand() *Node {
	p.skipSpace()
	start := p.pos
	n := p.primary()
	if n.column == 0 {
		n.column = p.columns[start]
	}
	return n
}

func (p *parser) primary() *Node {
	r := p.peek()
	switch {
	case p.startsNumber():
		return p.number()
	case unicode.IsLetter(r) || r == markWord || r == markDifferential:
		return p.nameOrCall()
	case r == '⌊':
		return call("floor", p.bracketed(p.expression))
	case r == '⌈':
		return call("ceil", p.bracketed(p.expression))
	case isOneOf(r, openers):
		return p.bracketed(p.expression)
	case r == '|':
		return p.absolute()
	case p.accept("∞"):
		return namedConstant("inf", math.Inf(1))
	case p.accept(fractions):
		return p.reparse(Canonical(string(r)), p.pos-1)
	case p.accept(string(markFraction)):
		return p.nested(p.fraction)
	case p.accept(string(markBinomial)):
		return p.nested(p.binomial)
	case p.accept("√"):
		return p.nested(p.radical)
	case p.accept("∑"):
		return p.nested(func() *Node { return p.series(Sum) })
	case p.accept("∏"):
		return p.nested(func() *Node { return p.series(Product) })
	case p.accept("∫"):
		return p.nested(p.integral)
	case p.accept(string(markCases)):
		return p.nested(p.cases)
	}
	panic(p.unexpected())
}

func (p *parser) startsNumber() bool {
	r := p.peek()
	return isASCIIDigit(r) || (r == '.' && isASCIIDigit(p.runeAt(p.pos+1)))
}

var numberPattern = regexp.MustCompile(`^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+−]?[0-9]+)?`)

// number reads a decimal number, which will be printed as it was written.
func (p *parser) number() *Node {
	match := numberPattern.FindString(string(p.runes[p.pos:p.end]))
	text := strings.ReplaceAll(match, "−", "-")
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		p.fail(p.pos, "%.20q is not a usable number", text)
	}
	p.pos += len([]rune(match))
	return namedConstant(strings.TrimSuffix(text, "."), value)
}

// latexArgument reads what LaTeX takes as one argument: a group, a command, or a
// single character with its accents.
func (p *parser) latexArgument() *Node {
	switch p.peek() {
	case '{':
		return p.bracketed(p.expression)
	case markWord, markFraction:
		return p.operand()
	}
	end := p.pos + 1
	for unicode.IsMark(p.runeAt(end)) {
		end++
	}
	return p.upTo(min(end, p.end), p.operand)
}

// signedLaTeXArgument also allows a minus before the argument, as in \Phi^-1.
func (p *parser) signedLaTeXArgument() *Node {
	if p.accept(minusSigns) {
		return apply(Negate, p.latexArgument())
	}
	return p.latexArgument()
}

// fraction reads what follows \frac.
func (p *parser) fraction() *Node {
	numerator := p.latexArgument()
	denominator := p.latexArgument()
	return apply(Divide, numerator, denominator)
}

// binomial reads what follows \binom.
func (p *parser) binomial() *Node {
	n := p.latexArgument()
	k := p.latexArgument()
	return call("choose", n, k)
}

// absolute reads |x|.
func (p *parser) absolute() *Node {
	start := p.pos
	p.pos++
	outer := p.inBars
	p.inBars = true
	n := p.nested(p.sum)
	p.inBars = outer
	if !p.accept("|") {
		p.fail(start, "this bar is never closed")
	}
	return call("abs", n)
}

// radical reads what follows √ or \sqrt.
func (p *parser) radical() *Node {
	if !p.latex {
		return p.callOf(findFunction("sqrt"))
	}
	if p.peek() == '[' {
		degree := p.bracketed(p.expression)
		return apply(Power, p.latexArgument(), apply(Divide, constant(1), degree))
	}
	// LaTeX would take only the first character of \sqrt(x) or \sqrt12, which no writer means.
	isLongNumber := p.startsNumber() && isOneOf(p.runeAt(p.pos+1), ".0123456789")
	if p.peek() == '(' || isLongNumber {
		return p.callOf(findFunction("sqrt"))
	}
	return call("sqrt", p.latexArgument())
}
