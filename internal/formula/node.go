package formula

// This file defines the syntax tree. Brackets leave no node, and notation such
// as |x|, x! or cases is lowered to calls and operators. A subtree may be shared,
// as b is in a < b < c, and a symbol's definition is never copied into a tree.

// Op is the kind of a node. Stored files hold digests of these numbers, so they
// must never change.
type Op uint8

// The operations. A condition's value is 1 if it holds and 0 if not, and any
// number but 0 counts as true.
const (
	// The leaves.
	Constant Op = iota // the number Value
	Name               // the symbol in Slot
	Index              // the variable of an enclosing loop
	Repeat             // j, the number of a repeat

	// Arithmetic. Negate has one operand, and the others have two.
	Add
	Subtract
	Multiply
	Divide
	Power
	Negate

	// Conditions. Not has one operand, and the others have two.
	Less
	AtMost
	Greater
	AtLeast
	Equal
	Unequal
	And
	Or
	Not

	If       // Args are a condition, the value if it holds, and the value if not
	Call     // Func, applied to Args
	BuyerSum // Args are the term and, if one was written, the number of buyers

	// The loops, which bind a variable. Args are the body and the two limits.
	Sum
	Product
	Integral
	Root // the one zero of the body between the limits
)

// IsComparison reports whether the operation is one of Less to Unequal.
func (op Op) IsComparison() bool { return op >= Less && op <= Unequal }

func (op Op) isLoop() bool    { return op >= Sum }
func (op Op) isSum() bool     { return op == Add || op == Subtract }
func (op Op) isProduct() bool { return op == Multiply || op == Divide }

// Node is a node of a formula's syntax tree. It never changes once it is parsed.
type Node struct {
	Op    Op
	Value float64   // of a Constant
	Slot  int       // of a Name, in its scope
	Func  *Function // of a Call
	Args  []*Node   // the operands, as listed with each Op

	text     string    // how a constant or a name is printed
	variable *variable // that a loop binds, or an Index reads
	column   int       // in the source, from 1, or 0 if the node stands for no text
}

// variable is a loop's bound variable. It is identified by its address, so an
// inner loop may use an outer one's name.
type variable struct {
	name string

	// The parser notes how the loop's body uses the variable, since that decides
	// whether the loop is a sum over the buyers.
	asNumber bool // by itself, as in j^2
	asBuyer  bool // as the subscript of a symbol that has a value for each buyer
	// outerBuyer is the error to report if this turns out to be a sum over the
	// buyers, because its body names the buyer of a sum further out.
	outerBuyer *Error
}

// apply returns the node for an operation on at least one operand.
func apply(op Op, args ...*Node) *Node {
	return &Node{Op: op, Args: args, column: args[0].column}
}

// call returns the node for a call of a built-in function.
func call(name string, args ...*Node) *Node {
	return &Node{Op: Call, Func: findFunction(name), Args: args, column: args[0].column}
}

func constant(x float64) *Node { return &Node{Op: Constant, Value: x} }

// namedConstant returns a constant that is printed as the given text.
func namedConstant(text string, x float64) *Node { return &Node{Op: Constant, Value: x, text: text} }

// IsCondition reports whether the node is a comparison, or an And, Or or Not.
func (n *Node) IsCondition() bool { return n.Op >= Less && n.Op <= Not }

func (n *Node) isConstant(x float64) bool { return n.Op == Constant && n.Value == x }

// isEuler reports whether the node is the constant e, and not a symbol of that name.
func (n *Node) isEuler() bool { return n.Op == Constant && n.text == "e" }

func (n *Node) isCallOf(name string) bool { return n.Op == Call && n.Func.Name == name }

// Any reports whether the node, or one below it, passes a test. It tests a node
// before its operands, and does not look into the definitions of symbols.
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

// size returns the number of nodes in the tree.
func (n *Node) size() int {
	size := 1
	for _, arg := range n.Args {
		size += arg.size()
	}
	return size
}
