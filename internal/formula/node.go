// Package formula reads and evaluates users' arithmetic, in plain text or LaTeX.
//
// The steps are separate: LaTeX is flattened to text (latex.go), parsed against a
// [Scope] into a tree whose names are slots (parse.go), and then either evaluated
// with a bound on its error (evaluate.go) or compiled for speed (compile.go).
package formula

import (
	"fmt"
	"strings"
	"unicode"
)

// Op is what a node does.
type Op uint8

// The operations. A condition is 1 if true, and 0 if not.
const (
	Constant Op = iota
	Name        // a symbol of the scope
	Index       // the variable of a loop around it
	Repeat      // j, the number of a repeat

	Add
	Subtract
	Multiply
	Divide
	Power
	Negate

	Less
	AtMost
	Greater
	AtLeast
	Equal
	Unequal
	And
	Or
	Not
	If

	Call
	// BuyerSum has its term and, if one was written, the number of buyers.
	BuyerSum
	// The loops have their body and their two limits.
	Sum
	Product
	Integral
	Root
)

// IsComparison reports whether the operation is one of Less to Unequal.
func (op Op) IsComparison() bool { return op >= Less && op <= Unequal }

// IsCondition reports whether the node is a comparison, or joins some.
func (n *Node) IsCondition() bool { return n.Op >= Less && n.Op <= Not }

func (op Op) isLoop() bool { return op >= Sum }

// Node is part of a formula. It never changes once it is parsed.
type Node struct {
	Op    Op
	Value float64 // of a Constant
	Slot  int     // of a Name, in its scope
	Func  *Function
	Args  []*Node

	text     string    // how a constant or a name is printed
	variable *variable // that a loop binds, or an Index reads
	column   int
}

// variable is a loop's.
type variable struct {
	name string
	// What the loop's body has used it for.
	asNumber, asBuyer bool
	// outerBuyer is the fault to report if this turns out to be a sum over buyers.
	outerBuyer *Error
}

func apply(op Op, args ...*Node) *Node { return &Node{Op: op, Args: args, column: args[0].column} }

func call(name string, args ...*Node) *Node {
	return &Node{Op: Call, Func: findFunction(name), Args: args, column: args[0].column}
}

func constant(x float64) *Node { return &Node{Value: x} }

// Any reports whether the node, or one below it, passes a test. It does not look
// into the definitions of symbols.
func (n *Node) Any(test func(*Node) bool) bool {
	if test(n) {
		return true
	}
	for _, arg := range n.Args {
		if arg.Any(test) {
			return true
		}
	}
	return false
}

// Error is a fault in a formula.
type Error struct {
	Text   string
	Column int // in characters, from 1
	Reason string
}

// Error gives the reason, then the formula with a mark under the place.
func (e *Error) Error() string {
	text := []rune(strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.IsControl(r) {
			return ' '
		}
		return r
	}, e.Text))
	at := min(e.Column-1, len(text))
	from := max(0, at-50)
	return fmt.Sprintf("column %d: %s\n    %s\n    %s^", e.Column, e.Reason,
		string(text[from:min(len(text), from+90)]), strings.Repeat(" ", at-from))
}

// catch turns the panic with which a parser gives up into its error.
func catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case *Error:
		*err = fault
	default:
		panic(fault)
	}
}
