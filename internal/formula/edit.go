package formula

// This file generates the candidates for repairing a refuted formula: every tree
// that differs from it by one slip of the pen. It visits each node, and offers the
// changes that apply there. An edited tree shares all its other nodes with the
// original. The same tree may be offered more than once, and the order is fixed,
// so that a report is the same on every run.
//
// The changes to one node are here, and those that move a bracket are in regroup.go.

import (
	"fmt"
	"slices"
)

// The costs of edits, by how likely the slip is that each would mend.
const (
	costCommon   = 1 // a wrong sign, or a factor too many
	costLikely   = 2 // a wrong number, symbol or operator, or a missing factor
	costUnlikely = 3 // most misplaced brackets, or a count that is off by one
	costRare     = 4 // a missing term of 1
	// costInDefinition is added for an edit in a symbol's definition, so that one in
	// the formula itself comes first.
	costInDefinition = 1
)

// An edit's description quotes a long subtree by its two ends, so that it fits on a line.
const (
	maxQuoted  = 32 // characters
	quotedHead = 18
	quotedTail = 12
)

// Edit is a formula with one small change.
type Edit struct {
	// Root is the whole formula after the change. A definition that was changed is
	// written out in place of its symbol.
	Root *Node
	// Cost ranks it: the likelier a slip, the lower.
	Cost int

	// Most edits are never shown, so the description is made only by String.
	format string
	quoted []*Node // the format's arguments
	symbol string  // whose definition it changes, if any
}

// String names the change in words, such as "drop the factor 2".
func (e Edit) String() string {
	args := make([]any, len(e.quoted))
	for i, n := range e.quoted {
		args[i] = abbreviate(n.String())
	}
	description := fmt.Sprintf(e.format, args...)
	if e.symbol != "" {
		description += " in the definition of " + e.symbol
	}
	return description
}

func abbreviate(text string) string {
	runes := []rune(text)
	if len(runes) <= maxQuoted {
		return text
	}
	return string(runes[:quotedHead]) + "…" + string(runes[len(runes)-quotedTail:])
}

// Edits yields the formula with each small change: of a sign, a coefficient, an
// exponent, a symbol, a factor or a bracket. Then come those in the definitions
// of the symbols that it names.
func (f *Formula) Edits(yield func(Edit) bool) {
	e := &editor{yield: yield}
	for slot := range f.Scope.symbols {
		e.names = append(e.names, f.Scope.node(slot))
	}
	e.visit(f.Root, noParent, func(edited *Node) *Node { return edited })
	for slot, definition := range f.Scope.definitions {
		if definition == nil || !f.Root.Any(func(n *Node) bool { return n.Op == Name && n.Slot == slot }) {
			continue
		}
		e.symbol = f.Scope.symbols[slot].Name
		e.visit(definition, noParent, func(edited *Node) *Node { return substitute(f.Root, slot, edited) })
	}
}

// noParent stands for the operation above a tree's root. No true parent is a Constant.
const noParent = Constant

// editor offers the edits of one formula.
type editor struct {
	names  []*Node // a leaf for each of the scope's symbols
	symbol string  // whose definition is being visited, if any
	yield  func(Edit) bool
	done   bool // yield has asked for no more
}

// site is a node at which edits are offered.
type site struct {
	editor *editor
	node   *Node
	parent Op
	// rebuild returns the whole formula, with another node in this one's place.
	rebuild func(*Node) *Node
}

func (e *editor) visit(n *Node, parent Op, rebuild func(*Node) *Node) {
	if e.done {
		return
	}
	s := site{editor: e, node: n, parent: parent, rebuild: rebuild}
	s.changeNode()
	s.changePower()
	// A product is edited as a whole, at its topmost node.
	if !parent.isProduct() && !n.Op.IsComparison() {
		s.addTermOrFactor()
		s.regroupFactors()
	}
	if n.Op.isSum() {
		s.regroupTerms()
	}
	for i, arg := range n.Args {
		e.visit(arg, n.Op, func(edited *Node) *Node { return rebuild(n.withArg(i, edited)) })
	}
}

// offer yields the formula with a replacement at this site.
func (s site) offer(cost int, replacement *Node, format string, quoted ...*Node) {
	e := s.editor
	if e.done {
		return
	}
	if e.symbol != "" {
		cost += costInDefinition
	}
	edit := Edit{Root: s.rebuild(replacement), Cost: cost, format: format, quoted: quoted, symbol: e.symbol}
	e.done = !e.yield(edit)
}

// changeNode offers the edits that depend on the kind of node.
func (s site) changeNode() {
	n := s.node
	switch n.Op {
	case Constant:
		s.changeConstant()
	case Name, Index:
		for _, other := range s.editor.names {
			s.offer(costLikely, other, "write %s for %s", other, n)
		}
		s.offer(costUnlikely, apply(Add, n, constant(1)), "write %s + 1 for %[1]s", n)
		s.offer(costUnlikely, apply(Subtract, n, constant(1)), "write %s - 1 for %[1]s", n)
	case Add, Subtract:
		left, right := n.Args[0], n.Args[1]
		s.offer(costCommon, apply(inverseOf(n.Op), left, right), "change the sign of %s", right)
		s.offer(costUnlikely, left, "drop the term %s", right)
	case Multiply:
		left, right := n.Args[0], n.Args[1]
		s.offer(costCommon, left, "drop the factor %s", right)
		s.offer(costCommon, right, "drop the factor %s", left)
		s.offer(costLikely, apply(Divide, left, right), "divide by the factor %s", right)
	case Divide:
		dividend, divisor := n.Args[0], n.Args[1]
		s.offer(costCommon, dividend, "drop the divisor %s", divisor)
		s.offer(costLikely, apply(Multiply, dividend, divisor), "multiply by the divisor %s", divisor)
		s.offer(costLikely, n.withArg(0, constant(1)), "drop the factor %s", dividend)
		s.offer(costUnlikely, apply(Divide, divisor, dividend), "turn the fraction %s upside down", n)
	case Power:
		s.offer(costCommon, n.Args[0], "drop the exponent of %s", n)
	case Negate:
		s.offer(costCommon, n.Args[0], "change the sign of %s", n)
	case Call:
		s.changeFunction()
	}
}

// changeConstant tries the numbers that are commonest in formulas, and the constant's neighbours.
func (s site) changeConstant() {
	format := "change the coefficient %s to %s"
	if s.parent == Power {
		format = "change the exponent %s to %s"
	}
	old := s.node.Value
	for _, x := range []float64{1, 2, 3, 4, 6, 0.5, old + 1, old - 1, 2 * old, old / 2} {
		if x != old && x > 0 {
			s.offer(costLikely, constant(x), format, s.node, constant(x))
		}
	}
}

// confusable has, for a function, the one that is easily written for it.
var confusable = map[string]string{
	"min": "max", "max": "min",
	"floor": "ceil", "ceil": "floor",
	"pdf": "cdf", "cdf": "pdf",
}

func (s site) changeFunction() {
	name := s.node.Func.Name
	args := s.node.Args
	if name == "sqrt" {
		s.offer(costLikely, args[0], "drop the root of %s", args[0])
	}
	if other, ok := confusable[name]; ok {
		s.offer(costLikely, call(other, args...), "write "+other+" for "+name)
	}
}

// changePower offers a missing square or root, where changing a number would not do the same.
func (s site) changePower() {
	n := s.node
	if n.Op == Constant || s.parent == Power {
		return
	}
	s.offer(costLikely, apply(Power, n, constant(2)), "square %s", n)
	s.offer(costUnlikely, call("sqrt", n), "take the root of %s", n)
}

// addTermOrFactor offers a missing sign, term of 1, factor or divisor.
func (s site) addTermOrFactor() {
	n := s.node
	s.offer(costLikely, apply(Negate, n), "change the sign of %s", n)
	s.offer(costRare, apply(Add, n, constant(1)), "add 1 to %s", n)
	s.offer(costRare, apply(Subtract, n, constant(1)), "subtract 1 from %s", n)
	s.scale(costLikely, constant(2))
	s.scale(costUnlikely, constant(3))
	s.scale(costUnlikely, constant(4))
	for _, name := range s.editor.names {
		s.scale(costLikely, name)
		s.scale(costUnlikely, apply(Power, name, constant(2)))
	}
}

func (s site) scale(cost int, factor *Node) {
	n := s.node
	s.offer(cost, withFactor(part{node: factor}, n), "multiply %s by %s", n, factor)
	s.offer(cost, apply(Divide, n, factor), "divide %s by %s", n, factor)
}

// substitute returns a tree with another in place of each use of a symbol.
func substitute(n *Node, slot int, replacement *Node) *Node {
	if n.Op == Name && n.Slot == slot {
		return replacement
	}
	for i, arg := range n.Args {
		if changed := substitute(arg, slot, replacement); changed != arg {
			n = n.withArg(i, changed)
		}
	}
	return n
}

// withArg returns a copy of the node with one operand replaced.
func (n *Node) withArg(i int, arg *Node) *Node {
	changed := *n
	changed.Args = slices.Clone(n.Args)
	changed.Args[i] = arg
	return &changed
}
