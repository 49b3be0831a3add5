package formula

// This file parses calls: of functions, of distributions, and of the special
// forms such as if(…) and sum(…), whose arguments are not all evaluated.
//
// A name before a bracket may also be a factor, as in n(1 - ρ). A user's symbol
// hides a function of the same name, so that a function added to the language
// changes no stored formula. The reserved functions are the exceptions.

import "strings"

// specialForms are the names that are followed by arguments, and are no Function.
var specialForms = map[string]Op{
	"if":       If,
	"sum":      Sum,
	"Σ":        Sum,
	"product":  Product,
	"integral": Integral,
	"root":     Root,
}

// spelledOut has the names of the reserved functions that are also written as one letter.
var spelledOut = map[string]string{"φ": "pdf", "Φ": "cdf", "Σ": "sum"}

func isCallable(name string) bool {
	_, isForm := specialForms[name]
	return isForm || findFunction(name) != nil
}

// tryCall reads the rest of a call, if the word begins one here. Otherwise it returns nil.
func (p *parser) tryCall(w word) *Node {
	name, logBase := cutLogBase(Canonical(w.text))
	isSymbol := p.resolve(w.text, w.start) != nil
	if n := p.tryDraw(w, isSymbol); n != nil {
		return n
	}
	hasList := p.nextIs(listOpeners)
	if name == "Φ"+string(combiningMacron) && !isSymbol && hasList {
		// The normal's upper tail is Φ(-x), which does not cancel as 1 - Φ(x) does.
		x := p.callOf(findFunction("cdf")).Args[0]
		return call("cdf", apply(Negate, x))
	}
	if !p.beginsCall(w, name, isSymbol) {
		return nil
	}
	if isSymbol && isOneLetter(name) {
		p.failIfTypeset(p.ambiguity(w.start, name+"*(…)", spelledOut[name]+"(…)"))
	}
	op, isForm := specialForms[name]
	if !isForm {
		return p.functionCall(w, findFunction(name), logBase)
	}
	if !hasList {
		p.fail(w.start, "%s needs its arguments in brackets", name)
	}
	return p.bracketed(func() *Node { return p.specialForm(op, w.start) })
}

// cutLogBase splits log_2 into log and 2. Any other name has no base.
func cutLogBase(word string) (name, base string) {
	name, base, _ = strings.Cut(word, "_")
	if name != "log" || base == "" {
		return word, ""
	}
	return name, base
}

func isOneLetter(name string) bool { return len([]rune(name)) == 1 }

// beginsCall reports whether a word with this name is a function or a special form here.
func (p *parser) beginsCall(w word, name string, isSymbol bool) bool {
	hasList := p.nextIs(listOpeners)
	switch {
	case !isCallable(name):
		return false
	case !isSymbol:
		// A lone Φ is likelier a symbol that the user has forgotten to define.
		return hasList || !isOneLetter(name) || p.nextIs("^⁻")
	case !hasList:
		return false
	case w.splittable == 0:
		return true // it was written as a command, such as \max or \operatorname{round}
	}
	return isReserved(name)
}

// isReserved reports whether a name stays a function before a bracket, even if
// the user has a symbol of that name. Max is a function too, but is not reserved.
func isReserved(name string) bool {
	if specialForms[name] == Sum {
		return true
	}
	f := findFunction(name)
	return f != nil && f.reserved && (isOneLetter(name) || name == strings.ToLower(name))
}

// functionCall reads what follows a function's name. As in print, \sin^2 x is the
// square of the result, and Φ^{-1} is the inverse function.
func (p *parser) functionCall(w word, f *Function, logBase string) *Node {
	exponent := w.exponent
	if p.acceptText("⁻¹") {
		exponent = apply(Negate, constant(1))
	} else if p.accept("^") {
		exponent = p.signedLaTeXArgument()
	}
	if exponent != nil && exponent.Op == Negate {
		if f.Name != "cdf" || exponent.String() != "-1" {
			p.fail(w.start, "only Φ has an inverse here; for a reciprocal, write 1/%s(…)", f.Name)
		}
		f = findFunction("quantile")
		exponent = nil
	}
	n := p.nested(func() *Node { return p.callOf(f) })
	if logBase != "" {
		n = apply(Divide, n, call("log", p.reparse(logBase, w.start)))
	}
	if exponent != nil {
		n = apply(Power, n, exponent)
	}
	return n
}

// callOf reads a function's arguments: a list in brackets, or one factor without.
func (p *parser) callOf(f *Function) *Node {
	start := p.pos
	n := &Node{Op: Call, Func: f}
	if p.nextIs(listOpeners) {
		n.Args = p.bracketedArguments()
	} else {
		n.Args = []*Node{p.signed()}
		p.checkBareArgument(n)
	}
	switch {
	case f.variadic && len(n.Args) < 2:
		p.fail(start, "%s takes two or more arguments", f.Name)
	case f.Binary != nil && !f.variadic && len(n.Args) != 2:
		p.fail(start, "%s takes two arguments", f.Name)
	case f.Unary != nil && len(n.Args) != 1:
		p.fail(start, "%s takes one argument", f.Name)
	}
	return n
}

// checkBareArgument follows a call without brackets. It refuses ln 2x and ln x/2.
func (p *parser) checkBareArgument(n *Node) {
	op := Multiply
	if p.accept(divisionSigns) {
		op = Divide
	} else if !p.startsFactor() {
		return
	}
	at := p.pos
	next := p.power()
	narrow := apply(op, n, next)
	wide := call(n.Func.Name, apply(op, n.Args[0], next))
	panic(p.ambiguity(at, narrow.String(), wide.String()))
}

func (p *parser) bracketedArguments() []*Node {
	b := p.open()
	args := p.arguments()
	p.close(b)
	return args
}

// arguments reads a list of one expression or more.
func (p *parser) arguments() []*Node {
	// An equation editor puts the whole list in braces of its own.
	if p.peek() == '{' && len(p.commas(p.pos+1)) > 0 {
		return p.bracketedArguments()
	}
	args := []*Node{p.expression()}
	for p.accept(",;") {
		args = append(args, p.expression())
	}
	return args
}

// specialForm reads the arguments of if, or of a loop, whose name stands at an offset.
func (p *parser) specialForm(op Op, at int) *Node {
	commas := p.commas(p.pos)
	count := len(commas) + 1
	switch {
	case op == If && count == 3:
		return apply(If, p.arguments()...)
	case op == If:
		p.fail(at, "if takes a condition and two values")
	case op == Sum && count == 1:
		return p.sumOverBuyers(&variable{}, p.expression)
	case count != 4:
		p.fail(at, "this takes a formula, its variable and two limits, as in sum(j^2, j, 1, n)")
	}

	// The variable comes second, but the body cannot be read without it.
	start := p.pos
	p.pos = commas[0] + 1
	v := p.loopVariable()
	p.skipSpace()
	if p.pos != commas[1] {
		p.fail(commas[0]+1, "the second argument must be the name of a variable")
	}
	p.pos = start
	body := p.inLoop(v, func() *Node { return p.upTo(commas[0], p.expression) })
	p.pos = commas[1] + 1
	return p.loop(op, v, at, body, p.arguments())
}
