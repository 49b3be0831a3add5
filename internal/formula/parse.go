package formula

// This file is the top of a recursive-descent parser, with one method for each
// rule of this grammar. Each sign stands for all its forms.
//
//	formula     = [ name "=" ] expression [ "." ]
//	expression  = conjunction { "or" conjunction } [ ( \over | \choose ) conjunction ]
//	conjunction = negation { "and" negation }
//	negation    = "not" negation | comparison
//	comparison  = sum { relation sum }
//	sum         = product { ( "+" | "-" ) product }
//	product     = signed { ( "*" | "/" ) signed | power }
//	signed      = { "+" | "-" } power
//	power       = operand { "^" exponent | "^+" | "!" }              (power.go)
//	operand     = number | name | call | "(" expression ")" | …      (operand.go)
//
// A wrong reading could refute a right formula. So where conventions differ, as
// in a/2b, the parser does not choose: it fails, and prints both readings.

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// parse reads a whole formula.
func parse(text string, scope *Scope, context Context) (root *Node, err error) {
	defer catch(&err)
	checkEscapes(text, scope)
	p := newParser(flatten(text), scope, context)
	p.trimPunctuation()
	if !context.Condition {
		p.skipLeftSide()
	}
	root = p.upTo(p.end, p.expression)
	if p.typeset && p.ifTypeset != nil {
		return nil, p.ifTypeset
	}
	return root, nil
}

// trimPunctuation cuts off what ends the sentence in which the formula stood.
func (p *parser) trimPunctuation() {
	for p.end > 0 {
		last := p.runes[p.end-1]
		if !unicode.IsSpace(last) && !isOneOf(last, ".,;") && last != markRow {
			return
		}
		p.end--
	}
}

// leftSide is a name, perhaps with arguments. Anything that could be arithmetic,
// such as Q^2 or 2Q, is not, because dropping it would change the claim. The
// class \p{Co} has the marks.
var leftSide = regexp.MustCompile(`^[\s&]*` +
	`\p{Co}?\pL` + // the first letter, then any number of
	`(?:[\pL\pM\d₀-₉\p{Co}_'′*∗]` + // further characters,
	`|_\s*\{[^{}]*\}` + // subscripts in braces,
	`|\^\s*(?:[*∗′\pL]|\{[\s*∗′\pL\p{Co}]*\}))*` + // and raised stars, primes or letters;
	`\s*(?:[(\[][^=+/]*[)\]])?` + // the arguments;
	`[\s&:]*$`) // and the colon of :=

// skipLeftSide moves past a leading "Q* =".
func (p *parser) skipLeftSide() {
	for at := range p.sameLevel(0) {
		if !isOneOf(p.runes[at], "=≈≔≡") {
			continue
		}
		if p.runeAt(at+1) != '=' && leftSide.MatchString(string(p.runes[:at])) {
			p.pos = at + 1
		}
		return
	}
}

// LeftArguments returns the slots of the symbols that a formula's left side has as arguments, such as Q and
// B in "TC(Q, B) =". One with a star stands for its best value, and is left out.
func (s *Scope) LeftArguments(text string) (slots []int) {
	p := newParser(flatten(text), s, Context{})
	p.skipLeftSide()
	left := string(p.runes[:p.pos])
	opening := strings.LastIndexAny(left, "([")
	if opening < 0 {
		return nil
	}
	arguments := left[opening+1:]
	arguments = arguments[:max(0, strings.IndexAny(arguments, ")]"))]
	for argument := range strings.FieldsFuncSeq(arguments, func(r rune) bool { return isOneOf(r, ",;") }) {
		n, err := parse(argument, s, Context{})
		if err == nil && n.Op == Name && !strings.ContainsAny(argument, "*∗") {
			slots = append(slots, n.Slot)
		}
	}
	return slots
}

func (p *parser) expression() *Node {
	n := p.conjunction()
	for p.acceptKeyword("or") || p.acceptConnective("∨", n, "max") {
		n = apply(Or, n, p.conjunction())
	}
	switch {
	case p.accept(string(markOver)):
		return apply(Divide, n, p.conjunction())
	case p.accept(string(markChoose)):
		return call("choose", n, p.conjunction())
	}
	return n
}

func (p *parser) conjunction() *Node {
	n := p.negation()
	for p.acceptKeyword("and") || p.acceptConnective("∧", n, "min") {
		n = apply(And, n, p.negation())
	}
	return n
}

// acceptConnective moves past a sign that joins conditions. It refuses one after
// a number, where papers mean a function by it.
func (p *parser) acceptConnective(sign string, left *Node, function string) bool {
	if !p.accept(sign) {
		return false
	}
	if !left.IsCondition() {
		p.fail(p.pos-1, "%s joins conditions; between numbers, write %s(a, b)", sign, function)
	}
	return true
}

func (p *parser) negation() *Node {
	if p.acceptKeyword("not") || p.accept("¬") {
		return apply(Not, p.negation())
	}
	return p.comparison()
}

// comparison reads a chain such as a < b ≤ c, which is a < b and b ≤ c.
func (p *parser) comparison() *Node {
	left := p.sum()
	var chain *Node
	for {
		op, ok := p.relation()
		if !ok {
			break
		}
		right := p.sum()
		link := apply(op, left, right)
		if chain == nil {
			chain = link
		} else {
			chain = apply(And, chain, link)
		}
		left = right
	}
	if chain == nil {
		return left
	}
	return chain
}

// relation moves past the sign of a comparison, if one is next.
func (p *parser) relation() (op Op, ok bool) {
	// Anywhere else, a single = would be a second equation, as in C = a = b.
	equalsCompares := p.inCases || p.context.Condition || p.depth > 0
	switch {
	case p.acceptText("<=") || p.accept("≤⩽"):
		return AtMost, true
	case p.acceptText(">=") || p.accept("≥⩾"):
		return AtLeast, true
	case p.acceptText("!=") || p.accept("≠"):
		return Unequal, true
	case p.acceptText("==") || (equalsCompares && p.accept("=")):
		return Equal, true
	case p.accept("<"):
		return Less, true
	case p.accept(">"):
		return Greater, true
	}
	return 0, false
}

func (p *parser) sum() *Node {
	n := p.product()
	for {
		switch {
		case p.accept("+"):
			n = apply(Add, n, p.product())
		case p.accept(minusSigns):
			p.checkRepeatedMinus()
			n = apply(Subtract, n, p.product())
		default:
			return n
		}
	}
}

// checkRepeatedMinus follows a minus. Some journals repeat the sign at which a line is broken.
func (p *parser) checkRepeatedMinus() {
	afterFirst := p.pos
	p.skipSpace()
	if p.nextIs(minusSigns) && slices.Contains(p.runes[afterFirst:p.pos], markRow) {
		p.fail(p.pos, "a minus on both sides of a line break may be one or two; keep one, or use brackets")
	}
}

func (p *parser) product() *Node {
	n := p.signed()
	for {
		switch {
		case p.accept(timesSigns):
			n = apply(Multiply, n, p.signed())
		case p.accept(divisionSigns):
			n = p.quotient(n)
		case p.startsFactor():
			n = apply(Multiply, n, p.implicitFactor(n))
		default:
			return n
		}
	}
}

// quotient reads what follows a division sign. It refuses a/2b.
func (p *parser) quotient(dividend *Node) *Node {
	divisor := p.signed()
	n := apply(Divide, dividend, divisor)
	if !p.startsFactor() {
		return n
	}
	at := p.pos
	next := p.power()
	multiplied := "(" + n.String() + ")*" + next.asOperandOf(Multiply)
	divided := apply(Divide, dividend, apply(Multiply, divisor, next))
	panic(p.ambiguity(at, multiplied, divided.String()))
}

// startsFactor reports whether an operand is next, which after another is a
// product with no sign.
func (p *parser) startsFactor() bool {
	r := p.peek()
	switch r {
	case markFraction, markBinomial, markCases, markWord, markDifferential:
		return true
	case '|':
		return !p.inBars
	}
	if !unicode.IsLetter(r) {
		return p.startsNumber() || isOneOf(r, openers+fractions+"√∑∏∫∞")
	}
	if p.inCases && p.peekKeyword("if") != "" {
		return false // elsewhere it is the function
	}
	return p.peekKeyword("and", "or", "otherwise", "else", "for", "when", "where") == ""
}

// implicitFactor reads a factor that follows a product with no sign between
// them, unless print could mean something else by it.
func (p *parser) implicitFactor(product *Node) *Node {
	p.typeset = true
	first := p.peek()
	at := p.pos
	isNumber := p.startsNumber()
	right := p.power()

	left := product // the factor that stands just before it
	for left.Op == Multiply || left.Op == Negate {
		left = left.Args[len(left.Args)-1]
	}
	explicit := left.asOperandOf(Multiply) + "*" + right.asOperandOf(Multiply)
	isFraction := first == markFraction || isOneOf(first, fractions)
	switch {
	case isNumber && left.Op == Constant: // 1 000
		p.fail(at, "a number has no spaces in it; for a product, write *")
	case first == '¼' && left.Op == Name: // q ¼ a
		p.fail(at, "text copied from some PDFs has ¼ for =; write = or *1/4")
	case isNumber && right.Op != Power: // q 2
		p.fail(at, "an operator is missing: write %s, or %s^%s for a power",
			explicit, left.asOperandOf(Power), right.asOperandOf(Power))
	case first == '(' && right.Op == Constant: // q (12)
		p.fail(at, "(%s) may be an equation's number or an argument; remove it, or write %s", right, explicit)
	case first == '(' && left.Op == Name && (right.Op == Name || right.Op == Index): // G(k)
		p.fail(at, "%s(%s) may be a function of %[2]s; write %[1]s alone, or %[3]s", left, right, explicit)
	case isFraction && isMixedNumber(left, right): // 2½
		panic(p.ambiguity(at, explicit, "("+apply(Add, left, right).String()+")"))
	}
	return right
}

// isMixedNumber reports whether the nodes are a whole number and a ratio of two more.
func isMixedNumber(whole, fraction *Node) bool {
	isWhole := func(n *Node) bool { return n.Op == Constant && n.Value == math.Trunc(n.Value) }
	return isWhole(whole) && fraction.Op == Divide && isWhole(fraction.Args[0]) && isWhole(fraction.Args[1])
}

func (p *parser) signed() *Node {
	switch {
	case p.accept("+"):
		return p.signed()
	case p.accept(minusSigns):
		return apply(Negate, p.signed())
	}
	return p.power()
}
