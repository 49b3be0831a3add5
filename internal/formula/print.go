package formula

import (
	"strconv"
	"strings"
)

var signOf = [...]string{
	Add: " + ", Subtract: " - ", Multiply: "*", Divide: "/", Power: "^",
	Less: " < ", AtMost: " <= ", Greater: " > ", AtLeast: " >= ", Equal: " == ", Unequal: " != ", And: " and ", Or: " or ",
	Negate: "-", Not: "not ", If: "if", BuyerSum: "sum", Sum: "sum", Product: "product", Integral: "integral", Root: "root",
}

// binding is how tightly an operation holds its operands.
func (op Op) binding() int {
	switch {
	case op == Or:
		return 1
	case op == And:
		return 2
	case op == Not:
		return 3
	case op.IsComparison():
		return 4
	case op == Add || op == Subtract:
		return 5
	case op == Multiply || op == Divide:
		return 6
	case op == Negate:
		return 7
	case op == Power:
		return 8
	}
	return 9
}

// String returns the formula in plain form, with every product written out.
func (n *Node) String() string {
	var text strings.Builder
	n.print(&text, 0)
	return text.String()
}

// within returns the node as an operand of op.
func (n *Node) within(op Op) string {
	var text strings.Builder
	n.print(&text, op.binding()+1)
	return text.String()
}

// print puts the node in brackets if it binds less tightly than least.
func (n *Node) print(to *strings.Builder, least int) {
	own := n.Op.binding()
	if own < least {
		to.WriteString("(")
		defer to.WriteString(")")
	}
	switch {
	case n.Op == Constant && n.text == "":
		to.WriteString(strconv.FormatFloat(n.Value, 'g', -1, 64))
	case n.Op <= Name:
		to.WriteString(n.text)
	case n.Op == Index:
		to.WriteString(n.variable.name)
	case n.Op == Repeat:
		to.WriteString(Counter)
	case n.Op == Negate || n.Op == Not:
		to.WriteString(signOf[n.Op])
		n.Args[0].print(to, own+1)
	case n.Op >= If:
		n.printCall(to)
	default:
		n.printInfix(to, own)
	}
}

func (n *Node) printInfix(to *strings.Builder, own int) {
	left, right := own, own+1
	switch b := n.Args[1]; {
	case n.Op == Power || n.Op.IsComparison():
		left++
	case b.Op == Negate:
		right = Power.binding()
	case n.Op == Multiply && b.Op == Multiply && !b.Any(func(n *Node) bool { return n.Op == Divide || n.Op == Negate }):
		right = own
	}
	n.Args[0].print(to, left)
	to.WriteString(signOf[n.Op])
	n.Args[1].print(to, right)
}

func (n *Node) printCall(to *strings.Builder) {
	name, args := signOf[min(n.Op, Root)], n.Args
	switch n.Op {
	case Call:
		name = n.Func.Name
	case BuyerSum:
		args = args[:1]
	}
	to.WriteString(name + "(")
	for i, arg := range args {
		if i == 1 && n.Op.isLoop() {
			to.WriteString(", " + n.variable.name)
		}
		if i > 0 {
			to.WriteString(", ")
		}
		arg.print(to, 0)
	}
	to.WriteString(")")
}
