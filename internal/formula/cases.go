package formula

// This file parses LaTeX's cases. The rows become nested Ifs, so the first row
// whose condition holds gives the value. If none does, the value is 0/0.

import "slices"

// cases reads what follows \begin{cases}.
func (p *parser) cases() *Node {
	outerCases, outerBars := p.inCases, p.inBars
	p.inCases = true
	p.inBars = false

	type row struct{ condition, value *Node }
	var rows []row
	var otherwise *Node
	for !p.accept(string(markCasesEnd)) {
		if otherwise != nil {
			p.fail(p.pos, "no case can follow otherwise")
		}
		p.skipAll("&")
		value := p.sum()
		p.skipAll(",;&")
		if p.acceptKeyword("otherwise", "else") {
			otherwise = value
		} else {
			rows = append(rows, row{p.caseCondition(), value})
		}
		p.skipAll(",.;" + string(markRow))
	}
	p.inCases, p.inBars = outerCases, outerBars

	n := otherwise
	if n == nil {
		n = apply(Divide, constant(0), constant(0))
	}
	for _, row := range slices.Backward(rows) {
		n = apply(If, row.condition, row.value, n)
	}
	return n
}

// caseCondition reads a row's condition, in which a comma means "and" unless it ends the row.
func (p *parser) caseCondition() *Node {
	p.acceptKeyword("if", "for", "when", "where")
	condition := p.expression()
	for p.peek() == ',' {
		next := p.runeAt(p.afterSpace(p.pos + 1))
		if next == markRow || next == markCasesEnd {
			break
		}
		p.pos++
		condition = apply(And, condition, p.expression())
	}
	if !condition.IsCondition() {
		p.fail(p.pos, "each case needs a condition, such as n > 1, or the word otherwise")
	}
	return condition
}
