package formula

// This file is the interpreter. It walks the tree, and computes each node as a
// Number, by the rules in number.go. It remembers the values of defined symbols,
// sums over the buyers and inner loops, since nested ones would otherwise take exponential
// time. After an error every node is lost at once, and nothing more is remembered.

import (
	"fmt"
	"math"
	"slices"
)

// MaxSteps bounds the work of one Evaluator, or of one call of a compiled
// formula, however its loops, repeats and sub-expressions multiply. A step is
// the evaluation of one node.
const MaxSteps = 50_000_000

// So many steps of an inner integral count as one. Two infinite ranges, each scanned for peaks, would take
// more than MaxSteps.
const innerIntegralDiscount = 8

// Evaluator evaluates a scope's formulas at one set of values, each with a bound
// on its error. It is ready for use once Scope and Values are set, and may not be
// shared between goroutines. It cannot evaluate a draw.
type Evaluator struct {
	Scope *Scope
	// Values may gain inputs between calls. One that has been used must not change,
	// since results are remembered.
	Values *Values
	// Steps is the work done so far, by all calls.
	Steps int

	counter   float64   // the value of j
	bindings  []binding // of the loops being run, outermost first
	err       error
	integrals int  // how many of those loops are integrals
	bounding  bool // the magnitude of a lost value is being worked out

	symbols    []cachedSymbol // by slot
	buyerSums  map[*Node]Number
	innerLoops map[innerLoop]Number
}

// innerLoop is a loop that reads no variable of those around it, such as a density's normalising integral.
type innerLoop struct {
	node  *Node
	buyer int
}

// binding is the present value of a loop's variable.
type binding struct {
	variable *variable
	value    float64
}

// cachedSymbol is a defined symbol's value for the buyer for whom it was last evaluated.
type cachedSymbol struct {
	value Number
	buyer int
	valid bool
}

// Evaluate returns a formula's value, which may be NaN or infinite. It is an
// error to pass [MaxSteps], or to sum over another number of buyers than there are.
func (e *Evaluator) Evaluate(f *Formula) (Number, error) { return e.Repeat(f, e.Values.Buyer, 0) }

// Repeat is Evaluate for a buyer, with a value for j.
func (e *Evaluator) Repeat(f *Formula, buyer, j int) (Number, error) {
	if e.symbols == nil {
		e.symbols = make([]cachedSymbol, len(e.Scope.symbols))
	}
	if e.counter != float64(j) {
		e.counter = float64(j)
		clear(e.symbols)
		clear(e.buyerSums)
		clear(e.innerLoops)
	}
	e.err = nil
	value := e.eval(f.Root, buyer)
	return value, e.err
}

// eval returns a node's value for a buyer, or for none if that is 0.
func (e *Evaluator) eval(n *Node, buyer int) Number {
	e.Steps++
	if e.Steps > MaxSteps && e.err == nil {
		e.err = fmt.Errorf("the formulas take more than %d steps to evaluate", MaxSteps)
	}
	if e.err != nil {
		return lost
	}
	var value Number
	switch n.Op {
	case Constant:
		return Rounded(n.Value)
	case Name:
		return e.symbol(n.Slot, buyer)
	case Index:
		return e.index(n.variable)
	case Repeat:
		return Number{X: e.counter}
	case Negate:
		return negate(e.eval(n.Args[0], buyer))
	case Not:
		return compare(Equal, e.eval(n.Args[0], buyer), exactZero)
	case If:
		return e.branch(n, buyer)
	case Call:
		value = e.call(n, buyer)
	case BuyerSum:
		return e.buyerSum(n)
	case Sum, Product, Integral, Root:
		return e.rememberedLoop(n, buyer)
	default:
		a := e.eval(n.Args[0], buyer)
		b := e.eval(n.Args[1], buyer)
		value = operate(n.Op, a, b)
	}
	if value.isLost() {
		return e.unlessVanishing(value, n, buyer)
	}
	return value
}

func (e *Evaluator) symbol(slot, buyer int) Number {
	if !e.Scope.perBuyer[slot] {
		buyer = 0
	}
	definition := e.Scope.definitions[slot]
	if definition == nil {
		return e.Values.of(slot, buyer)
	}
	cached := &e.symbols[slot]
	if !cached.valid || cached.buyer != buyer {
		value := e.eval(definition, buyer)
		*cached = cachedSymbol{value: value, buyer: buyer, valid: e.err == nil}
	}
	return cached.value
}

func (e *Evaluator) index(v *variable) Number {
	i := slices.IndexFunc(e.bindings, func(b binding) bool { return b.variable == v })
	return Number{X: e.bindings[i].value}
}

// branch takes one side of an If. Where rounding may have decided which, the
// distance to the other side is added to the error.
func (e *Evaluator) branch(n *Node, buyer int) Number {
	condition := asCondition(e.eval(n.Args[0], buyer))
	if math.IsNaN(condition.X) || condition.isLost() {
		return Number{math.NaN(), condition.Bound}
	}
	taken, other := n.Args[1], n.Args[2]
	if condition.X == 0 {
		taken, other = other, taken
	}
	value := e.eval(taken, buyer)
	if condition.Bound > 0 {
		alternative := e.eval(other, buyer).X
		if math.IsNaN(alternative) {
			return value // the condition guards against a side that has no value
		}
		gap := math.Abs(alternative - value.X)
		if math.IsNaN(gap) {
			return lost
		}
		value.Bound += gap
	}
	return value
}

func (e *Evaluator) call(n *Node, buyer int) Number {
	value := e.eval(n.Args[0], buyer)
	if n.Func.Unary != nil {
		return applyUnary(n.Func.Unary, value)
	}
	for _, arg := range n.Args[1:] {
		value = applyBinary(n.Func, value, e.eval(arg, buyer))
	}
	return value
}

func (e *Evaluator) buyerSum(n *Node) Number {
	if known, ok := e.buyerSums[n]; ok {
		return known
	}
	buyers := e.Values.Buyers
	if len(n.Args) > 1 {
		limit := e.eval(n.Args[1], 0).X
		if limit != float64(buyers) && e.err == nil {
			e.err = fmt.Errorf("a sum over the buyers must run to their number, %d, and %s is %g",
				buyers, n.Args[1], limit)
		}
	}
	var sum accumulator
	for buyer := 1; buyer <= buyers; buyer++ {
		sum.add(e.eval(n.Args[0], buyer))
	}
	value := sum.value()
	// Inside a loop, the sum may depend on the loop's variable.
	if len(e.bindings) == 0 && e.err == nil {
		if e.buyerSums == nil {
			e.buyerSums = map[*Node]Number{}
		}
		e.buyerSums[n] = value
	}
	return value
}

func (e *Evaluator) rememberedLoop(n *Node, buyer int) Number {
	readsOuter := func(part *Node) bool {
		bindsIt := func(b binding) bool { return b.variable == part.variable }
		return part.Op == Index && slices.ContainsFunc(e.bindings, bindsIt)
	}
	if len(e.bindings) == 0 || n.Any(readsOuter) {
		return e.loop(n, buyer)
	}
	key := innerLoop{n, buyer}
	value, known := e.innerLoops[key]
	if known {
		return value
	}
	value = e.loop(n, buyer)
	if e.err == nil && !e.bounding {
		if e.innerLoops == nil {
			e.innerLoops = map[innerLoop]Number{}
		}
		e.innerLoops[key] = value
	}
	return value
}

func (e *Evaluator) loop(n *Node, buyer int) Number {
	from := e.eval(n.Args[1], buyer)
	to := e.eval(n.Args[2], buyer)
	var known shape
	for _, landmark := range n.landmarks() {
		known.landmarks = append(known.landmarks, e.eval(landmark, buyer).X)
	}
	if switches := n.switches(); switches != nil {
		known.piece = func() (digest uint64) {
			for _, s := range switches {
				digest = withSwitch(digest, e.eval(s, buyer).X)
			}
			return digest
		}
	}
	if n.Op == Integral {
		e.integrals++
		defer func() { e.integrals-- }()
	}
	before := e.Steps
	depth := len(e.bindings)
	e.bindings = append(e.bindings, binding{variable: n.variable})
	result := runLoop(n.Op, from, to, known, func(x float64) (Number, bool) {
		e.bindings[depth].value = x
		value := e.eval(n.Args[0], buyer)
		return value, e.err == nil
	})
	e.bindings = e.bindings[:depth]
	if n.Op == Integral && e.integrals == 2 && e.err == nil {
		e.Steps = before + (e.Steps-before)/innerIntegralDiscount
	}
	return result
}
