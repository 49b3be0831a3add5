package formula

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const (
	minusSigns    = "-−–"
	timesSigns    = "*×·⋅∗∙"
	divisionSigns = "/÷∕⁄"
	raisedDigits  = "⁰¹²³⁴⁵⁶⁷⁸⁹"
	raisedLetters = "ⁿⁱᵏᵐʲˣᵗᵀᵃᵇ"
	fractions     = "½⅓⅔¼¾⅕⅙⅛"
)

// parse reads a whole formula.
func parse(text string, scope *Scope, context Context) (root *Node, err error) {
	defer catch(&err)
	checkEscapes(text, func(name string) bool { return len(scope.find(name)) > 0 })
	p := newParser(flatten(text), scope, context)
	for p.end > 0 && (unicode.IsSpace(p.runes[p.end-1]) || isOneOf(p.runes[p.end-1], ".,;"+string(markRow))) {
		p.end--
	}
	if !context.Condition {
		p.skipLeftSide()
	}
	root = p.within(p.end, p.expression)
	if p.doubt != nil && p.typeset {
		return nil, p.doubt
	}
	return root, nil
}

// leftSide is a name, perhaps with arguments. Anything that could be arithmetic,
// such as Q^2 or 2Q, is not, because dropping it would change the claim.
var leftSide = regexp.MustCompile(`^[\s&]*\p{Co}?\pL(?:[\pL\pM\d₀-₉\p{Co}_'′*∗]|_\s*\{[^{}]*\}|\^\s*(?:[*∗′\pL]|\{[\s*∗′\pL\p{Co}]*\}))*\s*(?:[(\[][^=+/]*[)\]])?[\s&:]*$`)

// skipLeftSide moves past a leading "Q* =".
func (p *parser) skipLeftSide() {
	p.outside(0, func(at int) bool {
		if !isOneOf(p.runes[at], "=≈≔≡") {
			return true
		}
		if p.runeAt(at+1) != '=' && leftSide.MatchString(string(p.runes[:at])) {
			p.at = at + 1
		}
		return false
	})
}

func (p *parser) expression() *Node {
	n := p.conjunction()
	for p.takeKeyword("or") || p.takeLogical("∨", n, "max") {
		n = apply(Or, n, p.conjunction())
	}
	if p.take(string(markOver)) {
		return apply(Divide, n, p.conjunction())
	}
	if p.take(string(markChoose)) {
		return call("choose", n, p.conjunction())
	}
	return n
}

func (p *parser) conjunction() *Node {
	n := p.negation()
	for p.takeKeyword("and") || p.takeLogical("∧", n, "min") {
		n = apply(And, n, p.negation())
	}
	return n
}

// takeLogical takes a sign that joins conditions. Between numbers, papers mean a function by it.
func (p *parser) takeLogical(sign string, left *Node, function string) bool {
	found := p.take(sign)
	if found && !left.IsCondition() {
		p.fail(p.at-1, "%s joins conditions; between numbers, write %s(a, b)", sign, function)
	}
	return found
}

func (p *parser) negation() *Node {
	if p.takeKeyword("not") || p.take("¬") {
		return apply(Not, p.negation())
	}
	// a < b ≤ c is a < b and b ≤ c.
	var chain *Node
	left := p.sum()
	for op, ok := p.relation(); ok; op, ok = p.relation() {
		link := apply(op, left, p.sum())
		if left = link.Args[1]; chain != nil {
			link = apply(And, chain, link)
		}
		chain = link
	}
	if chain == nil {
		return left
	}
	return chain
}

func (p *parser) relation() (Op, bool) {
	switch {
	case p.takeText("<=") || p.take("≤⩽"):
		return AtMost, true
	case p.takeText(">=") || p.take("≥⩾"):
		return AtLeast, true
	case p.takeText("!=") || p.take("≠"):
		return Unequal, true
	case p.takeText("==") || ((p.inCases || p.context.Condition || p.depth > 0) && p.take("=")):
		return Equal, true
	case p.take("<"):
		return Less, true
	}
	return Greater, p.take(">")
}

func (p *parser) sum() *Node {
	for n := p.product(); ; {
		switch {
		case p.take("+"):
			n = apply(Add, n, p.product())
		case p.take(minusSigns):
			if from := p.at; isOneOf(p.peek(), minusSigns) && slices.Contains(p.runes[from:p.at], markRow) {
				p.fail(p.at, "a minus on both sides of a line break may be one or two; keep one, or use brackets")
			}
			n = apply(Subtract, n, p.product())
		default:
			return n
		}
	}
}

func (p *parser) product() *Node {
	for n := p.signed(); ; {
		switch {
		case p.take(timesSigns):
			n = apply(Multiply, n, p.signed())
		case p.take(divisionSigns):
			divisor := p.signed()
			if p.startsFactor() {
				at := p.at
				next := p.power()
				panic(p.ambiguity(at, "("+apply(Divide, n, divisor).String()+")*"+next.within(Multiply), apply(Divide, n, apply(Multiply, divisor, next)).String()))
			}
			n = apply(Divide, n, divisor)
		case p.startsFactor():
			n = apply(Multiply, n, p.juxtaposed(n))
		default:
			return n
		}
	}
}

func (p *parser) startsFactor() bool {
	r := p.peek()
	if unicode.IsLetter(r) {
		return p.keyword("and", "or", "otherwise", "else", "for", "when", "where") == "" && (!p.inCases || p.keyword("if") == "")
	}
	return p.startsNumber() || isOneOf(r, openers+fractions+"√∑∏∫∞") || (r == '|' && !p.inBars) ||
		r == markFraction || r == markBinomial || r == markCases || r == markWord || r == markDifferential
}

func (p *parser) startsNumber() bool {
	isDigit := func(r rune) bool { return r >= '0' && r <= '9' }
	return isDigit(p.peek()) || (p.peek() == '.' && isDigit(p.runeAt(p.at+1)))
}

// juxtaposed reads a factor that has no sign before it, unless print could mean
// something else by it.
func (p *parser) juxtaposed(left *Node) *Node {
	p.typeset = true
	at, first, digit := p.at, p.peek(), p.startsNumber()
	right := p.power()
	for left.Op == Multiply || left.Op == Negate {
		left = left.Args[len(left.Args)-1]
	}
	isWhole := func(n *Node) bool { return n.Op == Constant && n.Value == math.Trunc(n.Value) }
	switch times := left.within(Multiply) + "*" + right.within(Multiply); {
	case digit && left.Op == Constant:
		p.fail(at, "a number has no spaces in it; for a product, write *")
	case first == '¼' && left.Op == Name:
		p.fail(at, "text copied from some PDFs has ¼ for =; write = or *1/4")
	case digit && right.Op != Power:
		p.fail(at, "an operator is missing: write %s, or %s^%s for a power", times, left.within(Power), right.within(Power))
	case first == '(' && right.Op == Constant:
		p.fail(at, "(%s) may be an equation's number or an argument; remove it, or write %s", right, times)
	case first == '(' && left.Op == Name && (right.Op == Name || right.Op == Index):
		p.fail(at, "%s(%s) may be a function of %[2]s; write %[1]s alone, or %[3]s", left, right, times)
	case isWhole(left) && (first == markFraction || isOneOf(first, fractions)) && right.Op == Divide && isWhole(right.Args[0]) && isWhole(right.Args[1]):
		panic(p.ambiguity(at, times, "("+apply(Add, left, right).String()+")"))
	}
	return right
}

func (p *parser) signed() *Node {
	switch {
	case p.take("+"):
		return p.signed()
	case p.take(minusSigns):
		return apply(Negate, p.signed())
	}
	return p.power()
}

// power reads an operand, and the exponents and factorials after it.
func (p *parser) power() *Node {
	for n := p.operand(); ; {
		switch r := p.peek(); {
		case p.takeText("**") || p.take("^"):
			n = p.raise(n)
		case p.take("⁺") || p.takeText("_+") || p.takeText("_{+}"):
			n = call("max", n, constant(0))
		case isOneOf(r, raisedDigits+raisedLetters+"⁻"):
			start := p.at
			for p.at++; isOneOf(p.runeAt(p.at), raisedDigits+raisedLetters); {
				p.at++
			}
			exponent := p.reread(Canonical(string(p.runes[start:p.at])), start)
			if p.take("^") {
				exponent = p.raise(exponent)
			}
			n = apply(Power, n, exponent)
		case r == '!' && p.runeAt(p.at+1) != '=':
			if p.at++; p.runeAt(p.at) == '!' {
				p.fail(p.at, "a double factorial is not among the functions")
			}
			n = call("factorial", n)
		default:
			return n
		}
	}
}

// reread parses a text that stands for the characters from a place on.
func (p *parser) reread(text string, at int) *Node {
	inner := *p
	inner.flat = &flat{source: p.source, runes: []rune(text)}
	for range len(inner.runes) + 1 {
		inner.columns = append(inner.columns, p.columns[at])
	}
	inner.at = 0
	return inner.within(len(inner.runes), inner.expression)
}

// raise reads what follows a ^.
func (p *parser) raise(base *Node) *Node {
	start := p.at
	if p.take("{") && p.take("+") && p.take("}") {
		return call("max", base, constant(0))
	}
	if p.at = start; p.take("{") && p.take(minusSigns) && p.take("}") {
		return call("max", apply(Negate, base), constant(0))
	}
	if p.at = start; p.take("{") && p.take("(") && p.startsNumber() && p.number() != nil && p.take(")") && p.take("}") {
		p.fail(start, "a raised number in brackets may be a label or a derivative; for a power, drop the brackets")
	}
	if p.at = start; p.take("+") {
		adjacent := p.afterSpace(p.at) == p.at
		if !adjacent || !p.startsFactor() || (p.latex && !p.startsNumber()) {
			return call("max", base, constant(0))
		}
		if p.doubt == nil && !p.startsNumber() {
			p.doubt = p.ambiguity(p.at, call("max", base, constant(0)).String()+"*…", base.within(Power)+"^(…)")
		}
	}
	if p.latex && (p.peek() == '{' || unicode.IsLetter(p.peek()) && p.runeAt(p.at+1) != '_' && !p.startsWholeName()) {
		exponent := p.argument()
		if p.peek() == '^' {
			p.fail(p.at, "a second exponent needs brackets")
		}
		return apply(Power, base, exponent)
	}
	first := p.peek()
	exponent := p.signed()
	adjacent := !unicode.IsSpace(p.runeAt(p.afterSpace(p.at) - 1))
	plain := exponent.Op == Constant && base.text != "e"
	if !isOneOf(first, openers) && p.startsFactor() && !plain && (adjacent && !p.latex || exponent.Op == Negate) {
		at := p.at
		next := p.power()
		panic(p.ambiguity(at, apply(Multiply, apply(Power, base, exponent), next).String(), apply(Power, base, apply(Multiply, exponent, next)).String()))
	}
	return apply(Power, base, exponent)
}

// argument reads what LaTeX takes as one: a group, or a single character.
func (p *parser) argument() *Node {
	switch r := p.peek(); r {
	case '{':
		return p.bracketed(p.expression)
	case markWord, markFraction:
		return p.operand()
	}
	end := p.at + 1
	for unicode.IsMark(p.runeAt(end)) {
		end++
	}
	return p.within(min(end, p.end), p.operand)
}

var numberPattern = regexp.MustCompile(`^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+−]?[0-9]+)?`)

func (p *parser) number() *Node {
	match := numberPattern.FindString(string(p.runes[p.at:p.end]))
	text := strings.ReplaceAll(match, "−", "-")
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		p.fail(p.at, "%.20q is not a usable number", text)
	}
	p.at += len([]rune(match))
	return &Node{Value: value, text: strings.TrimSuffix(text, ".")}
}

func (p *parser) operand() *Node {
	r := p.peek()
	at := p.at
	n := p.operandFrom(r)
	if n.column == 0 {
		n.column = p.columns[at]
	}
	return n
}

func (p *parser) operandFrom(r rune) *Node {
	switch {
	case p.startsNumber():
		return p.number()
	case unicode.IsLetter(r) || r == markWord || r == markDifferential:
		return p.word()
	case r == '⌊':
		return call("floor", p.bracketed(p.expression))
	case r == '⌈':
		return call("ceil", p.bracketed(p.expression))
	case isOneOf(r, openers):
		return p.bracketed(p.expression)
	case r == '|':
		return p.absolute()
	case p.take("∞"):
		return &Node{Value: math.Inf(1), text: "inf"}
	case p.take(fractions):
		return p.reread(Canonical(string(r)), p.at-1)
	case p.take(string(markFraction)):
		return p.nested(func() *Node { return apply(Divide, p.argument(), p.argument()) })
	case p.take(string(markBinomial)):
		return p.nested(func() *Node { return call("choose", p.argument(), p.argument()) })
	case p.take("√"):
		return p.nested(p.radical)
	case p.take("∑"):
		return p.nested(func() *Node { return p.series(Sum) })
	case p.take("∏"):
		return p.nested(func() *Node { return p.series(Product) })
	case p.take("∫"):
		return p.nested(p.integral)
	case p.take(string(markCases)):
		return p.nested(p.cases)
	}
	p.unexpected()
	return nil
}

// nested counts a construct against the limit on depth, as a bracket is.
func (p *parser) nested(parse func() *Node) *Node {
	if p.depth++; p.depth > maxDepth {
		p.fail(p.at, "brackets may nest at most %d deep", maxDepth)
	}
	defer func() { p.depth-- }()
	return parse()
}

func (p *parser) absolute() *Node {
	at, inBars := p.at, p.inBars
	p.at, p.inBars = at+1, true
	n := p.nested(p.sum)
	if p.inBars = inBars; !p.take("|") {
		p.fail(at, "this bar is never closed")
	}
	return call("abs", n)
}

func (p *parser) radical() *Node {
	switch {
	case p.latex && p.peek() == '[':
		degree := p.bracketed(p.expression)
		return apply(Power, p.argument(), apply(Divide, constant(1), degree))
	case p.latex && p.peek() != '(' && (!p.startsNumber() || !isOneOf(p.runeAt(p.at+1), ".0123456789")):
		return call("sqrt", p.argument())
	}
	return p.calledWith(findFunction("sqrt"))
}
