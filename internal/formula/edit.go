package formula

import (
	"fmt"
	"slices"
)

// Edit is a formula with one small change.
type Edit struct {
	Root *Node
	// Cost ranks it: the likelier a slip, the lower.
	Cost int

	wording string
	parts   []*Node
	within  string // the symbol whose definition it changes, if any
}

// String names the change in words.
func (e Edit) String() string {
	parts := make([]any, len(e.parts))
	for i, part := range e.parts {
		text := []rune(part.String())
		if len(text) > 32 {
			text = slices.Concat(text[:18], []rune("…"), text[len(text)-12:])
		}
		parts[i] = string(text)
	}
	if e.within != "" {
		return fmt.Sprintf(e.wording, parts...) + " in the definition of " + e.within
	}
	return fmt.Sprintf(e.wording, parts...)
}

// editor offers the edits of one tree.
type editor struct {
	names  []*Node
	within string
	yield  func(Edit) bool
	done   bool
}

// site is a node, and the way to put another in its place.
type site struct {
	*editor
	*Node
	rebuild func(*Node) *Node
}

func (s site) offer(cost int, replacement *Node, wording string, parts ...*Node) {
	if !s.done {
		s.done = !s.yield(Edit{s.rebuild(replacement), cost + count(s.editor.within != ""), wording, parts, s.editor.within})
	}
}

// Edits yields the formula with each small change: of a sign, a coefficient, an
// exponent, a symbol, a factor or a bracket. Then come those in the definitions
// of the symbols that it names.
func (f *Formula) Edits(yield func(Edit) bool) {
	e := &editor{yield: yield}
	for slot := range f.Scope.symbols {
		e.names = append(e.names, f.Scope.node(slot))
	}
	e.visit(f.Root, Constant, func(n *Node) *Node { return n })
	for slot, body := range f.Scope.bodies {
		if body != nil && f.Root.Any(func(n *Node) bool { return n.Op == Name && n.Slot == slot }) {
			e.within = f.Scope.symbols[slot].Name
			e.visit(body, Constant, func(edited *Node) *Node { return substitute(f.Root, slot, edited) })
		}
	}
}

func substitute(n *Node, slot int, by *Node) *Node {
	if n.Op == Name && n.Slot == slot {
		return by
	}
	for i, arg := range n.Args {
		if changed := substitute(arg, slot, by); changed != arg {
			n = n.with(i, changed)
		}
	}
	return n
}

func (n *Node) with(i int, arg *Node) *Node {
	changed := *n
	changed.Args = slices.Clone(n.Args)
	changed.Args[i] = arg
	return &changed
}

func (n *Node) as(op Op) *Node { return apply(op, n.Args...) }

func isProduct(op Op) bool { return op == Multiply || op == Divide }
func isSum(op Op) bool     { return op == Add || op == Subtract }

func (e *editor) visit(n *Node, parent Op, rebuild func(*Node) *Node) {
	if e.done {
		return
	}
	s := site{e, n, rebuild}
	s.changeOperation(parent)
	if !isProduct(parent) && !n.Op.IsComparison() {
		s.addFactor()
		s.moveFactor()
	}
	if isSum(n.Op) {
		s.moveTerm()
	}
	for i, arg := range n.Args {
		e.visit(arg, n.Op, func(edited *Node) *Node { return rebuild(n.with(i, edited)) })
	}
}

func (s site) changeOperation(parent Op) {
	n := s.Node
	switch n.Op {
	case Constant:
		kind := "the coefficient"
		if parent == Power {
			kind = "the exponent"
		}
		for _, x := range []float64{1, 2, 3, 4, 6, 0.5, n.Value + 1, n.Value - 1, 2 * n.Value, n.Value / 2} {
			if x != n.Value && x > 0 {
				s.offer(2, constant(x), "change "+kind+" %s to %s", n, constant(x))
			}
		}
	case Name, Index:
		for _, other := range s.names {
			s.offer(2, other, "write %s for %s", other, n)
		}
		s.offer(3, apply(Add, n, constant(1)), "write %s + 1 for %[1]s", n)
		s.offer(3, apply(Subtract, n, constant(1)), "write %s - 1 for %[1]s", n)
	case Add, Subtract:
		s.offer(1, n.as(Add+Subtract-n.Op), "change the sign of %s", n.Args[1])
		s.offer(3, n.Args[0], "drop the term %s", n.Args[1])
	case Multiply:
		s.offer(1, n.Args[0], "drop the factor %s", n.Args[1])
		s.offer(1, n.Args[1], "drop the factor %s", n.Args[0])
		s.offer(2, n.as(Divide), "divide by the factor %s", n.Args[1])
	case Divide:
		s.offer(1, n.Args[0], "drop the divisor %s", n.Args[1])
		s.offer(2, n.as(Multiply), "multiply by the divisor %s", n.Args[1])
		s.offer(2, n.with(0, constant(1)), "drop the factor %s", n.Args[0])
		s.offer(3, apply(Divide, n.Args[1], n.Args[0]), "turn the fraction %s upside down", n)
	case Power:
		s.offer(1, n.Args[0], "drop the exponent of %s", n)
	case Negate:
		s.offer(1, n.Args[0], "change the sign of %s", n)
	case Call:
		if n.Func.Name == "sqrt" {
			s.offer(2, n.Args[0], "drop the root of %s", n.Args[0])
		} else if other := map[string]string{"min": "max", "max": "min", "floor": "ceil", "ceil": "floor", "pdf": "cdf", "cdf": "pdf"}[n.Func.Name]; other != "" {
			s.offer(2, call(other, n.Args...), "write "+other+" for "+n.Func.Name)
		}
	}
	if n.Op != Constant && parent != Power {
		s.offer(2, apply(Power, n, constant(2)), "square %s", n)
		s.offer(3, call("sqrt", n), "take the root of %s", n)
	}
}

func (s site) addFactor() {
	scaled := func(cost int, factor *Node) {
		s.offer(cost, join(append([]part{{factor, false}}, split(s.Node, Multiply)...), Multiply), "multiply %s by %s", s.Node, factor)
		s.offer(cost, apply(Divide, s.Node, factor), "divide %s by %s", s.Node, factor)
	}
	s.offer(2, apply(Negate, s.Node), "change the sign of %s", s.Node)
	s.offer(4, apply(Add, s.Node, constant(1)), "add 1 to %s", s.Node)
	s.offer(4, apply(Subtract, s.Node, constant(1)), "subtract 1 from %s", s.Node)
	for _, x := range []float64{2, 3, 4} {
		scaled(2+count(x > 2), constant(x))
	}
	for _, name := range s.names {
		scaled(2, name)
		scaled(3, apply(Power, name, constant(2)))
	}
}

// part is a term of a sum, or a factor of a product.
type part struct {
	*Node
	inverse bool // it is subtracted, or divided by
}

// split returns the parts that an Add or a Multiply, and its inverse, join.
func split(n *Node, op Op) []part {
	if n.Op != op && n.Op != op+1 {
		return []part{{n, false}}
	}
	if n.Op == op {
		return append(split(n.Args[0], op), split(n.Args[1], op)...)
	}
	return append(split(n.Args[0], op), part{n.Args[1], true})
}

func join(parts []part, op Op) *Node {
	n := constant(truth(op == Multiply))
	for i, p := range parts {
		switch {
		case i == 0 && !p.inverse:
			n = p.Node
		case i == 0 && op == Add:
			n = apply(Negate, p.Node)
		default:
			n = apply(op+Op(count(p.inverse)), n, p.Node)
		}
	}
	return n
}

func without(parts []part, i int) []part { return slices.Delete(slices.Clone(parts), i, i+1) }

func replacing(parts []part, i int, by *Node) []part {
	parts = slices.Clone(parts)
	parts[i].Node = by
	return parts
}

// times puts a factor before a product, or a divisor after it.
func times(factor part, n *Node) *Node {
	if factor.inverse {
		return apply(Divide, n, factor.Node)
	}
	return join(append([]part{factor}, split(n, Multiply)...), Multiply)
}

// moveFactor narrows what a factor applies to, or moves it across a root.
func (s site) moveFactor() {
	factors := split(s.Node, Multiply)
	for at, group := range factors {
		if at > 0 && !group.inverse {
			s.offer(3, apply(Add, join(factors[:at], Multiply), join(factors[at:], Multiply)), "write + for * before %s", group.Node)
		}
		isRoot := group.Op == Call && group.Func.Name == "sqrt"
		for i, factor := range factors {
			moved := part{factor.Node, factor.inverse != group.inverse}
			put := func(n *Node) *Node { return join(without(replacing(factors, at, n), i), Multiply) }
			if i == at {
				continue
			} else if isRoot {
				s.offer(3, put(call("sqrt", times(moved, group.Args[0]))), "move %s under the root", factor.Node)
			}
			if group.inverse && !factor.inverse {
				s.offer(3, join(replacing(replacing(factors, at, factor.Node), i, group.Node), Multiply), "exchange %s and %s", factor.Node, group.Node)
			}
			terms := split(group.Node, Add)
			for t := 0; len(terms) > 1 && t < len(terms); t++ {
				s.offer(2, put(join(replacing(terms, t, times(moved, terms[t].Node)), Add)), "move the bracket, so that %s applies only to %s", factor.Node, terms[t].Node)
			}
		}
		if !isRoot {
			continue
		}
		under := split(group.Args[0], Multiply)
		for i := 0; len(under) > 1 && i < len(under); i++ {
			outside := times(under[i], call("sqrt", join(without(under, i), Multiply)))
			s.offer(3, join(replacing(factors, at, outside), Multiply), "move %s out of the root", under[i].Node)
		}
	}
}

// moveTerm widens what a factor applies to, or moves a closing bracket past a term.
func (s site) moveTerm() {
	terms := split(s.Node, Add)
	for t, term := range terms {
		factors := split(term.Node, Multiply)
		if t > 0 && !term.inverse {
			merged := join(slices.Concat(split(terms[t-1].Node, Multiply), factors), Multiply)
			s.offer(3, join(without(replacing(terms, t-1, merged), t), Add), "write * for + before %s", term.Node)
		}
		for i, factor := range factors {
			if t == 0 && i > 1 && !factor.inverse {
				rest := join(replacing(terms, 0, join(factors[i:], Multiply)), Add)
				s.offer(3, apply(Multiply, join(factors[:i], Multiply), rest), "put brackets around %s", rest)
			}
			if len(factors) > 1 {
				rest := join(replacing(terms, t, join(without(factors, i), Multiply)), Add)
				s.offer(2, times(factor, rest), "move the bracket, so that %s applies to all of %s", factor.Node, rest)
			}
			inside, wrap := factor.Node, func(n *Node) *Node { return n }
			if factor.Op == Call && factor.Func.Unary != nil {
				inside, wrap = factor.Args[0], func(n *Node) *Node { return factor.with(0, n) }
			}
			put := func(inner []part) []part {
				return replacing(terms, t, join(replacing(factors, i, wrap(join(inner, Add))), Multiply))
			}
			inner := split(inside, Add)
			if t+1 < len(terms) {
				s.offer(3, join(without(put(append(slices.Clone(inner), terms[t+1])), t+1), Add), "move the bracket, so that %s is inside with %s", terms[t+1].Node, inside)
			}
			if last := len(inner) - 1; last > 0 {
				s.offer(3, join(slices.Insert(put(inner[:last]), t+1, inner[last]), Add), "move the bracket, so that %s is outside it", inner[last].Node)
			}
		}
	}
}
