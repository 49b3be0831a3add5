package formula

import (
	"math"
	"strings"
	"unicode"
)

// called reads a function's arguments, if the word is a function here.
func (p *parser) called(w word) *Node {
	name, base, _ := strings.Cut(Canonical(w.text), "_")
	if name != "log" || base == "" {
		name, base = Canonical(w.text), ""
	}
	f, isSymbol := findFunction(name), p.meaning(w.text, w.start) != nil
	if n := p.draw(w, isSymbol); n != nil {
		return n
	}
	if name == "Φ\u0304" && !isSymbol && isOneOf(p.peek(), "([{") {
		return call("cdf", apply(Negate, p.calledWith(findFunction("cdf")).Args[0]))
	}
	op, isForm := forms[name]
	bracket, isLetter := isOneOf(p.peek(), "([{"), len([]rune(name)) == 1
	switch {
	case f == nil && !isForm, !bracket && isSymbol, !bracket && isLetter && p.peek() != '^' && p.peek() != '⁻':
		return nil
	case isSymbol && w.loose > 0 && op != Sum && (f == nil || !f.reserved || strings.ToLower(name) != name && !isLetter):
		return nil
	case isSymbol && isLetter && p.doubt == nil:
		p.doubt = p.ambiguity(w.start, name+"*(…)", map[string]string{"φ": "pdf", "Φ": "cdf", "Σ": "sum"}[name]+"(…)")
	}
	if isForm {
		if !bracket {
			p.fail(w.start, "%s needs its arguments in brackets", name)
		}
		return p.bracketed(func() *Node { return p.form(op, w.start) })
	}
	// \sin^2 x is the square, and Φ^{-1} the inverse.
	exponent := w.exponent
	if p.takeText("⁻¹") {
		exponent = apply(Negate, constant(1))
	} else if p.take("^") {
		exponent = p.functionExponent()
	}
	if exponent != nil && exponent.Op == Negate {
		if f.Name != "cdf" || exponent.String() != "-1" {
			p.fail(w.start, "only Φ has an inverse here; for a reciprocal, write 1/%s(…)", f.Name)
		}
		f, exponent = findFunction("quantile"), nil
	}
	n := p.nested(func() *Node { return p.calledWith(f) })
	if base != "" {
		n = apply(Divide, n, call("log", p.reread(base, w.start)))
	}
	if exponent != nil {
		return apply(Power, n, exponent)
	}
	return n
}

func (p *parser) functionExponent() *Node {
	if p.take(minusSigns) {
		return apply(Negate, p.argument())
	}
	return p.argument()
}

func (p *parser) arguments() (args []*Node) {
	// An equation editor puts the whole list in braces of its own.
	list := false
	if p.peek() == '{' {
		p.outside(p.at+1, func(at int) bool { list = p.runes[at] == ','; return !list })
	}
	if list {
		p.bracketed(func() *Node { args = p.arguments(); return nil })
		return args
	}
	for args = append(args, p.expression()); p.take(",;"); {
		args = append(args, p.expression())
	}
	return args
}

// calledWith reads a function's arguments: in brackets, or one factor without.
func (p *parser) calledWith(f *Function) *Node {
	at, n := p.at, &Node{Op: Call, Func: f}
	if isOneOf(p.peek(), "([{") {
		p.bracketed(func() *Node { n.Args = p.arguments(); return n })
	} else if n.Args = []*Node{p.signed()}; p.startsFactor() || isOneOf(p.peek(), divisionSigns) {
		op := Multiply
		if p.take(divisionSigns) {
			op = Divide
		}
		at := p.at
		next := p.power()
		panic(p.ambiguity(at, apply(op, n, next).String(), call(f.Name, apply(op, n.Args[0], next)).String()))
	}
	switch {
	case f.folds && len(n.Args) < 2:
		p.fail(at, "%s takes two or more arguments", f.Name)
	case f.Binary != nil && !f.folds && len(n.Args) != 2:
		p.fail(at, "%s takes two arguments", f.Name)
	case f.Unary != nil && len(n.Args) != 1:
		p.fail(at, "%s takes one argument", f.Name)
	}
	return n
}

// form reads the arguments of if, or of a loop.
func (p *parser) form(op Op, at int) *Node {
	var commas []int
	p.outside(p.at, func(at int) bool {
		if p.runes[at] == ',' {
			commas = append(commas, at)
		}
		return true
	})
	switch {
	case op == If && len(commas) == 2:
		return apply(If, p.arguments()...)
	case op == If:
		p.fail(at, "if takes a condition and two values")
	case op == Sum && commas == nil:
		return p.overBuyers(&variable{}, p.expression)
	case len(commas) != 3:
		p.fail(at, "this takes a formula, its variable and two limits, as in sum(j^2, j, 1, n)")
	}
	start := p.at
	p.at = commas[0] + 1
	v := p.loopVariable()
	if p.peek(); p.at != commas[1] {
		p.fail(commas[0]+1, "the second argument must be the name of a variable")
	}
	p.at = start
	body := p.inLoop(v, func() *Node { return p.within(commas[0], p.expression) })
	p.at = commas[1] + 1
	return p.loop(op, v, at, body, p.arguments())
}

func (p *parser) loopVariable() *variable {
	if !unicode.IsLetter(p.peek()) {
		p.fail(p.at, "the name of a variable is missing here")
	}
	return &variable{name: p.scanWord().text}
}

func (p *parser) inLoop(v *variable, parse func() *Node) *Node {
	p.loops = append(p.loops, v)
	defer func() { p.loops = p.loops[:len(p.loops)-1] }()
	return parse()
}

// loop joins a body with its limits. One whose variable numbers the buyers is a
// sum over all of them.
func (p *parser) loop(op Op, v *variable, at int, body *Node, limits []*Node) *Node {
	if !v.asBuyer {
		return &Node{Op: op, Args: append([]*Node{body}, limits...), variable: v}
	}
	if v.outerBuyer != nil {
		panic(v.outerBuyer)
	}
	if op != Sum || v.asNumber || limits[0].String() != "1" {
		p.fail(at, "%s numbers the buyers here, so this must be a sum over all of them, from 1, with %[1]s only in subscripts", v.name)
	}
	if limits[1].Op == Constant && math.IsNaN(limits[1].Value) {
		return apply(BuyerSum, body)
	}
	return apply(BuyerSum, body, limits[1])
}

func (p *parser) overBuyers(v *variable, parse func() *Node) *Node {
	v.asBuyer = true
	return p.loop(Sum, v, p.at, p.inLoop(v, parse), []*Node{constant(1), constant(math.NaN())})
}

// findIndexed finds D_j where D or D_i has a value for each buyer, and j is a sum's.
func (p *parser) findIndexed(name string) []int {
	letters := []rune(looseSpelling(name))
	base, index := string(letters[:max(0, len(letters)-1)]), string(letters[max(0, len(letters)-1):])
	if !strings.Contains(name, "_") || (index != "i" && p.loopNamed(index) == nil) {
		return nil
	}
	for _, candidate := range []string{base + "_i", base + "_j", base} {
		if found := p.scope.find(candidate); len(found) == 1 && p.scope.perBuyer(found[0], p, p.at) {
			return found
		}
	}
	return nil
}

func (p *parser) loopNamed(name string) *variable {
	for i := len(p.loops) - 1; i >= 0; i-- {
		if p.loops[i].name == name {
			return p.loops[i]
		}
	}
	return nil
}

// use notes what a name says of the loops around it.
func (p *parser) use(n *Node, written string, at int) {
	if n.Op == Index {
		n.variable.asNumber = true
	}
	if n.Op != Name || !p.scope.perBuyer(n.Slot, p, at) {
		return
	}
	letters := []rune(looseSpelling(written))
	index := string(letters[len(letters)-1:])
	if len(letters) == 1 || (!strings.Contains(written, "_") && p.loopNamed(index) == nil) {
		return
	}
	if v := p.loopNamed(index); v != nil {
		v.asBuyer = true
	}
	for i := len(p.loops) - 1; i >= 0 && p.loops[i].name != index; i-- {
		if v := p.loops[i]; v.name != "" && (index == "i" || p.loopNamed(index) != nil) {
			v.outerBuyer = p.errorAt(at, "inside the sum over %s, %s cannot stand for another buyer than %[1]s; move it out of that sum", v.name, written)
		}
	}
}

// series reads what follows ∑ or ∏: its limits, and a product.
func (p *parser) series(op Op) *Node {
	at, v := p.at-1, &variable{}
	var limits [2]*Node
	var unknownTop *Error
	for range 2 {
		if p.take("_") {
			v, limits[0] = p.lowerLimit()
		} else if p.take("^") {
			limits[1], unknownTop = p.upperLimit()
		}
	}
	switch {
	case op == Sum && v.name == "" && isOneOf(p.peek(), "([{") && !p.latex:
		return p.bracketed(func() *Node { return p.form(Sum, at) })
	case op == Sum && limits[0] == nil:
		return p.overBuyers(v, p.product)
	case limits[0] == nil || limits[1] == nil:
		p.fail(at, "both limits are needed, as in _{j=1}^{n}")
	}
	body := p.inLoop(v, p.product)
	if unknownTop != nil && !v.asBuyer {
		panic(unknownTop)
	}
	return p.loop(op, v, at, body, limits[:])
}

func (p *parser) lowerLimit() (v *variable, from *Node) {
	if p.peek() != '{' {
		p.within(min(p.at+1, p.end), func() *Node { v = p.loopVariable(); return nil })
		return v, nil
	}
	from = p.bracketed(func() *Node {
		if v = p.loopVariable(); !p.take("=") {
			return nil
		}
		return p.sum()
	})
	return v, from
}

// upperLimit may be a letter that is no symbol, if it counts the buyers. It is
// then NaN, and comes with the error to give if it does not.
func (p *parser) upperLimit() (*Node, *Error) {
	start := p.at
	braced := p.take("{")
	if r := p.peek(); unicode.IsLetter(r) && p.meaning(string(r), p.at) == nil {
		unknown := p.errorAt(p.at, "%s", p.unknown(string(r)))
		if p.at++; !braced || p.take("}") {
			return constant(math.NaN()), unknown
		}
	}
	p.at = start
	return p.argument(), nil
}

// integral reads what follows ∫. Its variable is named only at its end.
func (p *parser) integral() *Node {
	at, limits := p.at-1, make([]*Node, 2)
	for i := 0; i < 2; i++ {
		if p.take("_") {
			limits[0] = p.functionExponent()
		} else if p.take("^") {
			limits[1] = p.functionExponent()
		}
	}
	if p.differential() < 0 && p.peek() == '{' {
		return p.bracketed(func() *Node { return p.integrand(at, limits) })
	}
	return p.integrand(at, limits)
}

func (p *parser) integrand(at int, limits []*Node) *Node {
	start, end := p.at, p.differential()
	if limits[0] == nil || limits[1] == nil || end < 0 {
		p.fail(at, `an integral needs both limits, and dx or the like at its very end (not in a fraction, nor dF(x)), as in \int_0^T f \,dt`)
	}
	after := p.afterSpace(end+1) + 1
	v, body := &variable{name: string(p.runes[after-1])}, constant(1)
	if p.at = start; p.afterSpace(start) < end {
		body = p.inLoop(v, func() *Node { return p.within(end, p.sum) })
	}
	p.at = after
	return p.loop(Integral, v, at, body, limits)
}

// differential returns where the d of this integral's dx stands, or -1. A d that
// may be the user's own symbol is passed over if a likelier one follows.
func (p *parser) differential() int {
	found, inner := -1, 0
	p.outside(p.at, func(at int) bool {
		r, letter := p.runes[at], p.afterSpace(at+1)
		if r == '∫' {
			inner++
			return found < 0
		}
		if (r != 'd' && r != markDifferential) || !unicode.IsLetter(p.runeAt(letter)) || (inName(p.runeAt(letter+1)) && p.runeAt(letter+1) != 'd') || p.runeAt(letter+1) == '(' {
			return true
		}
		sure := r == markDifferential || p.scope.find("d") == nil || p.scope.find(string(p.runes[letter])) == nil && letter == at+1
		if p.runeAt(at-1) == '_' || (inner > 0 && !sure) {
			return true
		}
		if inner--; inner >= 0 {
			return true
		}
		found, inner = at, 0
		return !sure || (r == 'd' && p.scope.find("d") != nil)
	})
	return found
}

// cases reads the rows of a piecewise formula. If none applies, it has no value.
func (p *parser) cases() *Node {
	inCases, inBars := p.inCases, p.inBars
	p.inCases, p.inBars = true, false
	defer func() { p.inCases, p.inBars = inCases, inBars }()
	skip := func(set string) {
		for p.take(set) {
			continue
		}
	}
	n := apply(Divide, constant(0), constant(0))
	for last, open := n, true; !p.take(string(markCasesEnd)); skip(",.;" + string(markRow)) {
		if !open {
			p.fail(p.at, "no case can follow otherwise")
		}
		skip("&")
		value := p.sum()
		if skip(",;&"); p.takeKeyword("otherwise", "else") {
			*last, open = *value, false
			continue
		}
		p.takeKeyword("if", "for", "when", "where")
		condition := p.expression()
		for p.peek() == ',' && !isOneOf(p.runeAt(p.afterSpace(p.at+1)), string([]rune{markRow, markCasesEnd})) {
			p.at++
			condition = apply(And, condition, p.expression())
		}
		if !condition.IsCondition() {
			p.fail(p.at, "each case needs a condition, such as n > 1, or the word otherwise")
		}
		rest := *last
		*last = *apply(If, condition, value, &rest)
		last = &rest
	}
	return n
}
