package formula

// This file prints a tree in plain text, which reports show as the way a formula
// was read. An operand is put in brackets if its precedence is too low for its
// place. Parsing the text and printing it again gives the same text.

import (
	"strconv"
	"strings"
)

// opText has each operator's sign, and each special form's name.
var opText = [...]string{
	Add: " + ", Subtract: " - ", Multiply: "*", Divide: "/", Power: "^", Negate: "-",
	Less: " < ", AtMost: " <= ", Greater: " > ", AtLeast: " >= ", Equal: " == ", Unequal: " != ",
	And: " and ", Or: " or ", Not: "not ",
	If: "if", BuyerSum: "sum", Sum: "sum", Product: "product", Integral: "integral", Root: "root",
}

// precedence is how tightly an operation binds. The levels are the rules of the grammar.
type precedence int

const (
	precedenceOr precedence = iota
	precedenceAnd
	precedenceNot
	precedenceComparison
	precedenceSum
	precedenceProduct
	precedenceSign
	precedencePower
	precedenceOperand
)

func (op Op) precedence() precedence {
	switch op {
	case Or:
		return precedenceOr
	case And:
		return precedenceAnd
	case Not:
		return precedenceNot
	case Less, AtMost, Greater, AtLeast, Equal, Unequal:
		return precedenceComparison
	case Add, Subtract:
		return precedenceSum
	case Multiply, Divide:
		return precedenceProduct
	case Negate:
		return precedenceSign
	case Power:
		return precedencePower
	}
	return precedenceOperand
}

// String returns the formula in plain text, with every product written out.
func (n *Node) String() string {
	var text strings.Builder
	n.print(&text, precedenceOr)
	return text.String()
}

// asOperandOf is String, in brackets unless the node binds more tightly than op.
func (n *Node) asOperandOf(op Op) string {
	var text strings.Builder
	n.print(&text, op.precedence()+1)
	return text.String()
}

// print writes the node, in brackets if its precedence is below least.
func (n *Node) print(to *strings.Builder, least precedence) {
	own := n.Op.precedence()
	if own < least {
		to.WriteString("(")
		n.print(to, own)
		to.WriteString(")")
		return
	}
	switch n.Op {
	case Constant, Name:
		if n.Op == Constant && n.text == "" {
			to.WriteString(strconv.FormatFloat(n.Value, 'g', -1, 64))
		} else {
			to.WriteString(n.text)
		}
	case Index:
		to.WriteString(n.variable.name)
	case Repeat:
		to.WriteString(Counter)
	case Negate, Not:
		to.WriteString(opText[n.Op])
		n.Args[0].print(to, own+1)
	case If, Call, BuyerSum, Sum, Product, Integral, Root:
		n.printCall(to)
	default:
		n.printInfix(to)
	}
}

func (n *Node) printInfix(to *strings.Builder) {
	left, right := n.Args[0], n.Args[1]
	own := n.Op.precedence()
	// Most operators group from the left.
	leftLeast, rightLeast := own, own+1
	switch {
	case n.Op == Power || n.Op.IsComparison():
		leftLeast = own + 1 // (a^b)^c and (a < b) < c
	case right.Op == Negate:
		rightLeast = precedencePower // a*(-b)
	case n.Op == Multiply && right.Op == Multiply && !right.Any(dividesOrNegates):
		rightLeast = own // a*b*c, however it is grouped
	}
	left.print(to, leftLeast)
	to.WriteString(opText[n.Op])
	right.print(to, rightLeast)
}

func dividesOrNegates(n *Node) bool { return n.Op == Divide || n.Op == Negate }

func (n *Node) printCall(to *strings.Builder) {
	name := opText[n.Op]
	args := n.Args
	switch n.Op {
	case Call:
		name = n.Func.Name
	case BuyerSum:
		args = args[:1] // the number of buyers is only checked
	}
	to.WriteString(name + "(")
	for i, arg := range args {
		if i == 1 && n.Op.isLoop() {
			to.WriteString(", " + n.variable.name)
		}
		if i > 0 {
			to.WriteString(", ")
		}
		arg.print(to, precedenceOr)
	}
	to.WriteString(")")
}
