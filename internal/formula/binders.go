package formula

// This file parses the constructs that bind a variable: ∑, ∏ and ∫, and what they
// share with sum(…) and the other loops of plain text.
//
// Whether a ∑ runs over numbers or over the buyers shows only in its body. While
// that is read, noteUse records how each variable is used. If one is the subscript
// of a symbol that has a value for each buyer, its loop becomes a BuyerSum.

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// loopVariable reads the name that a loop binds.
func (p *parser) loopVariable() *variable {
	if !unicode.IsLetter(p.peek()) {
		p.fail(p.pos, "the name of a variable is missing here")
	}
	return &variable{name: p.scanWord().text}
}

// inLoop parses a loop's body, with its variable in scope.
func (p *parser) inLoop(v *variable, parse func() *Node) *Node {
	p.loops = append(p.loops, v)
	body := parse()
	p.loops = p.loops[:len(p.loops)-1]
	return body
}

// loopNamed returns the innermost variable with a name, or nil.
func (p *parser) loopNamed(name string) *variable {
	for _, v := range slices.Backward(p.loops) {
		if v.name == name {
			return v
		}
	}
	return nil
}

// noteUse records what a resolved name, as it was written, says of the loops around it.
func (p *parser) noteUse(n *Node, written string, at int) {
	if n.Op == Index {
		n.variable.asNumber = true
	}
	if n.Op != Name || !p.isPerBuyer(n.Slot, at) {
		return
	}
	stem, index := cutLastLetter(written)
	if stem == "" {
		return
	}
	owner := p.loopNamed(index)
	if owner != nil {
		owner.asBuyer = true
	} else if index != "i" || !strings.Contains(written, "_") {
		return // the last letter names no buyer
	}
	// An Evaluator has one current buyer, which each sum over the buyers replaces.
	for _, v := range slices.Backward(p.loops) {
		if v == owner {
			break
		}
		if v.name != "" {
			v.outerBuyer = p.errorAt(at, "inside the sum over %s, %s cannot stand for another buyer than %[1]s; "+
				"move it out of that sum", v.name, written)
		}
	}
}

// allBuyers is the upper limit of a sum that leaves the number of buyers unsaid.
// It never stays in a tree.
func allBuyers() *Node { return constant(math.NaN()) }

func (n *Node) isAllBuyers() bool { return n.Op == Constant && math.IsNaN(n.Value) }

// loop joins a body with its two limits. A loop whose variable numbers the buyers
// must be a sum over all of them.
func (p *parser) loop(op Op, v *variable, at int, body *Node, limits []*Node) *Node {
	if !v.asBuyer {
		return &Node{Op: op, Args: append([]*Node{body}, limits...), variable: v}
	}
	if v.outerBuyer != nil {
		panic(v.outerBuyer)
	}
	if op != Sum || v.asNumber || limits[0].String() != "1" {
		p.fail(at, "%s numbers the buyers here, so this must be a sum over all of them, from 1, "+
			"with %[1]s only in subscripts", v.name)
	}
	if limits[1].isAllBuyers() {
		return apply(BuyerSum, body)
	}
	return apply(BuyerSum, body, limits[1])
}

// sumOverBuyers reads the term of a sum that has no limits. Its variable may have no name.
func (p *parser) sumOverBuyers(v *variable, parse func() *Node) *Node {
	v.asBuyer = true
	term := p.inLoop(v, parse)
	return p.loop(Sum, v, p.pos, term, []*Node{constant(1), allBuyers()})
}

// series reads what follows ∑ or ∏: its limits in either order, and a product.
func (p *parser) series(op Op) *Node {
	at := p.pos - 1
	v := &variable{}
	var lower, upper *Node
	var unknownUpper *Error
	for range 2 {
		if p.accept("_") {
			v, lower = p.lowerLimit()
		} else if p.accept("^") {
			upper, unknownUpper = p.upperLimit()
		}
	}
	switch {
	case op == Sum && v.name == "" && p.nextIs(listOpeners) && !p.latex:
		return p.bracketed(func() *Node { return p.specialForm(Sum, at) })
	case op == Sum && lower == nil:
		return p.sumOverBuyers(v, p.product)
	case lower == nil || upper == nil:
		p.fail(at, "both limits are needed, as in _{j=1}^{n}")
	}
	body := p.inLoop(v, p.product)
	if unknownUpper != nil && !v.asBuyer {
		panic(unknownUpper)
	}
	return p.loop(op, v, at, body, []*Node{lower, upper})
}

// lowerLimit reads j, {j} or {j=1}. Only the last has a limit.
func (p *parser) lowerLimit() (v *variable, limit *Node) {
	if p.peek() != '{' {
		p.upTo(min(p.pos+1, p.end), func() *Node {
			v = p.loopVariable()
			return nil
		})
		return v, nil
	}
	b := p.open()
	v = p.loopVariable()
	if p.accept("=") {
		limit = p.sum()
	}
	p.close(b)
	return v, limit
}

// upperLimit reads a limit, which may be a letter that is no symbol if it counts
// the buyers. That comes with the error to give if it does not.
func (p *parser) upperLimit() (limit *Node, unknown *Error) {
	start := p.pos
	braced := p.accept("{")
	r := p.peek()
	if unicode.IsLetter(r) && p.resolve(string(r), p.pos) == nil {
		unknown = p.errorAt(p.pos, "%s", p.unknownName(string(r)))
		p.pos++
		if !braced || p.accept("}") {
			return allBuyers(), unknown
		}
	}
	p.pos = start
	return p.latexArgument(), nil
}

// integral reads what follows ∫: its limits in either order, and the rest.
func (p *parser) integral() *Node {
	at := p.pos - 1
	var lower, upper *Node
	for range 2 {
		if p.accept("_") {
			lower = p.signedLaTeXArgument()
		} else if p.accept("^") {
			upper = p.signedLaTeXArgument()
		}
	}
	// An equation editor puts the integrand and its dx in braces together.
	if p.findDifferential() < 0 && p.peek() == '{' {
		return p.bracketed(func() *Node { return p.integrand(at, lower, upper) })
	}
	return p.integrand(at, lower, upper)
}

// integrand reads an integral's body and its dx. The body cannot be read without
// the variable, so the dx is found first.
func (p *parser) integrand(at int, lower, upper *Node) *Node {
	end := p.findDifferential()
	if lower == nil || upper == nil || end < 0 {
		p.fail(at, `an integral needs both limits, and dx or the like at its very end `+
			`(not in a fraction, nor dF(x)), as in \int_0^T f \,dt`)
	}
	letter := p.afterSpace(end + 1)
	v := &variable{name: string(p.runes[letter])}
	body := constant(1) // as in ∫ dt
	if p.afterSpace(p.pos) < end {
		body = p.inLoop(v, func() *Node { return p.upTo(end, p.sum) })
	}
	p.pos = letter + 1
	return p.loop(Integral, v, at, body, []*Node{lower, upper})
}

// findDifferential returns the offset of the d of this integral's dx, or -1. A d
// that may be the user's own symbol is passed over if another follows.
func (p *parser) findDifferential() int {
	dIsSymbol := p.scope.has("d")
	found := -1
	unclosed := 0 // inner integrals that still lack their own dx
	for at := range p.sameLevel(p.pos) {
		if p.runes[at] == '∫' {
			if found >= 0 {
				break
			}
			unclosed++
		}
		if !p.mayBeDifferential(at) {
			continue
		}
		isCertain := p.runes[at] == markDifferential || !dIsSymbol
		if unclosed > 0 {
			// If d is a symbol, dx can still be no product unless x is one too.
			isAdjacent := p.afterSpace(at+1) == at+1
			if isCertain || (isAdjacent && !p.scope.has(string(p.runes[at+1]))) {
				unclosed--
			}
			continue
		}
		found = at
		if isCertain {
			break
		}
	}
	return found
}

// mayBeDifferential reports whether a d stands at an offset, with a single letter
// after it, and is neither a subscript nor the start of dF(x).
func (p *parser) mayBeDifferential(at int) bool {
	r := p.runes[at]
	if (r != 'd' && r != markDifferential) || p.runeAt(at-1) == '_' {
		return false
	}
	letter := p.afterSpace(at + 1)
	next := p.runeAt(letter + 1)
	endsName := !inName(next) || next == 'd' // as in dxdy
	return unicode.IsLetter(p.runeAt(letter)) && endsName && next != '('
}
