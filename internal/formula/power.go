package formula

// This file parses what may follow an operand: exponents, the positive and
// negative parts x^+ and x^{-}, and factorials. The two notations differ on how
// far an exponent reaches. In plain text it is a signed power, so 2^3^2 is
// 2^(3^2). In LaTeX it is a group or one letter, so A^nq is (A^n)*q.

import "unicode"

// power reads an operand, and the exponents and factorials after it.
func (p *parser) power() *Node {
	n := p.operand()
	for {
		switch {
		case p.acceptText("**") || p.accept("^"):
			n = p.raise(n)
		case p.accept("⁺") || p.acceptText("_+") || p.acceptText("_{+}"):
			n = positivePart(n)
		case p.nextIs(raisedDigits + raisedLetters + "⁻"):
			n = apply(Power, n, p.raisedExponent())
		case p.peek() == '!' && p.runeAt(p.pos+1) != '=':
			p.pos++
			if p.runeAt(p.pos) == '!' {
				p.fail(p.pos, "a double factorial is not among the functions")
			}
			n = call("factorial", n)
		default:
			return n
		}
	}
}

func positivePart(n *Node) *Node { return call("max", n, constant(0)) }

// raisedExponent reads an exponent in raised characters, as in x⁻¹.
func (p *parser) raisedExponent() *Node {
	start := p.pos
	p.pos++
	for isOneOf(p.runeAt(p.pos), raisedDigits+raisedLetters) {
		p.pos++
	}
	lowered := Canonical(string(p.runes[start:p.pos]))
	exponent := p.reparse(lowered, start)
	if p.accept("^") {
		return p.raise(exponent)
	}
	return exponent
}

// raise reads what follows a ^, and returns it applied to the base.
func (p *parser) raise(base *Node) *Node {
	if p.acceptSequence("{", "+", "}") {
		return positivePart(base)
	}
	if p.acceptSequence("{", minusSigns, "}") {
		return positivePart(apply(Negate, base))
	}
	p.checkBracketedNumber()
	if p.accept("+") {
		if !p.plusIsSign() {
			return positivePart(base)
		}
		if !p.startsNumber() {
			p.failIfTypeset(p.ambiguity(p.pos, positivePart(base).String()+"*…", base.asOperandOf(Power)+"^(…)"))
		}
	}
	if !p.startsLaTeXExponent() {
		return apply(Power, base, p.plainExponent(base))
	}
	exponent := p.latexArgument()
	if p.peek() == '^' {
		p.fail(p.pos, "a second exponent needs brackets")
	}
	return apply(Power, base, exponent)
}

// checkBracketedNumber refuses the exponent of h^{(2)}, and otherwise does not move.
func (p *parser) checkBracketedNumber() {
	start := p.pos
	if p.acceptSequence("{", "(") && p.startsNumber() {
		p.number()
		if p.acceptSequence(")", "}") {
			p.fail(start, "a raised number in brackets may be a label or a derivative; for a power, drop the brackets")
		}
	}
	p.pos = start
}

// plusIsSign follows ^+, and reports whether the plus is an exponent's sign, as
// in 2^+3, and does not mark a positive part.
func (p *parser) plusIsSign() bool {
	if p.isSpace(p.runeAt(p.pos)) || !p.startsFactor() {
		return false
	}
	return !p.latex || p.startsNumber()
}

// startsLaTeXExponent reports whether the exponent is a group or one letter. A
// number or a longer name is read as in plain text, since x^12 cannot mean x^1*2.
func (p *parser) startsLaTeXExponent() bool {
	if !p.latex {
		return false
	}
	r := p.peek()
	return r == '{' || (unicode.IsLetter(r) && p.runeAt(p.pos+1) != '_' && !p.startsWholeName())
}

// plainExponent reads an exponent by the rule of plain text. It refuses one that
// may be meant to take in the next factor too, as in e^-θT or e^2A.
func (p *parser) plainExponent(base *Node) *Node {
	isBracketed := p.nextIs(openers)
	exponent := p.signed()
	if isBracketed || !p.startsFactor() {
		return exponent
	}
	if exponent.Op == Constant && base.text != "e" {
		return exponent // everyone reads q^2h as (q^2)*h
	}
	isAdjacent := !unicode.IsSpace(p.runeAt(p.pos - 1))
	if exponent.Op != Negate && (p.latex || !isAdjacent) {
		return exponent
	}
	at := p.pos
	next := p.power()
	narrow := apply(Multiply, apply(Power, base, exponent), next)
	wide := apply(Power, base, apply(Multiply, exponent, next))
	panic(p.ambiguity(at, narrow.String(), wide.String()))
}
