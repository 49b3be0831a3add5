package formula

import (
	"fmt"
	"math"
	"slices"
)

// MaxSteps bounds the work of one Evaluator, however its loops, repeats and
// sub-expressions multiply.
const MaxSteps = 50_000_000

// Evaluator evaluates a scope's formulas at one set of values, each with a bound
// on its error.
type Evaluator struct {
	Scope  *Scope
	Values *Values
	// Steps is the work done so far.
	Steps int

	repeat float64
	bound  []binding
	// Remembering symbols and sums keeps nested ones from taking exponential time.
	symbols []remembered
	sums    map[*Node]Number
	err     error
}

type binding struct {
	variable *variable
	value    float64
}

type remembered struct {
	Number
	buyer int // plus 1, so that 0 is none
}

// Evaluate returns a formula's value, which may be NaN or infinite.
func (e *Evaluator) Evaluate(f *Formula) (Number, error) { return e.Repeat(f, e.Values.Buyer, 0) }

// Repeat is Evaluate for a buyer, with a value for j.
func (e *Evaluator) Repeat(f *Formula, buyer, j int) (Number, error) {
	if e.symbols == nil {
		e.symbols = make([]remembered, len(e.Scope.symbols))
	}
	if e.repeat != float64(j) {
		e.repeat = float64(j)
		clear(e.symbols)
		clear(e.sums)
	}
	e.err = nil
	value := e.value(f.Root, buyer)
	return value, e.err
}

func (e *Evaluator) value(n *Node, buyer int) Number {
	if e.Steps++; e.Steps > MaxSteps && e.err == nil {
		e.err = fmt.Errorf("the formulas take more than %d steps to evaluate", MaxSteps)
	}
	switch {
	case e.err != nil:
		return lost
	case n.Op == Constant:
		return Rounded(n.Value)
	case n.Op == Name:
		return e.symbol(n.Slot, buyer)
	case n.Op == Index:
		return Number{X: e.bound[slices.IndexFunc(e.bound, func(b binding) bool { return b.variable == n.variable })].value}
	case n.Op == Repeat:
		return Number{X: e.repeat}
	case n.Op == BuyerSum:
		return e.buyerSum(n)
	case n.Op.isLoop():
		return e.loop(n, buyer)
	}
	a := e.value(n.Args[0], buyer)
	switch n.Op {
	case Negate:
		return negate(a)
	case Not:
		return compare(Equal, a, Number{})
	case If:
		return e.branch(n, compare(Unequal, a, Number{}), buyer)
	case Call:
		if n.Func.Unary != nil {
			return through(n.Func.Unary, a)
		}
		for _, arg := range n.Args[1:] {
			a = n.Func.apply(a, e.value(arg, buyer))
		}
		return a
	}
	return operate(n.Op, a, e.value(n.Args[1], buyer))
}

// branch takes one side of an if. Where rounding decides which, the other side is its error.
func (e *Evaluator) branch(n *Node, condition Number, buyer int) Number {
	if math.IsNaN(condition.X) || condition.isLost() {
		return Number{math.NaN(), condition.Bound}
	}
	taken := e.value(n.Args[2-int(condition.X)], buyer)
	if condition.Bound > 0 {
		other := e.value(n.Args[1+int(condition.X)], buyer)
		if gap := math.Abs(other.X - taken.X); !math.IsNaN(other.X) {
			if taken.Bound += gap; math.IsNaN(gap) {
				return lost
			}
		}
	}
	return taken
}

func (e *Evaluator) symbol(slot, buyer int) Number {
	if !e.Scope.byBuyer[slot] {
		buyer = 0
	}
	body := e.Scope.bodies[slot]
	if body == nil {
		switch values := e.Values.bySlot[slot]; {
		case len(values) == 1:
			return Rounded(values[0])
		case buyer > 0 && buyer <= len(values):
			return Rounded(values[buyer-1])
		}
		return lost
	}
	if e.symbols[slot].buyer != buyer+1 {
		value := e.value(body, buyer)
		e.symbols[slot] = remembered{value, (buyer + 1) * count(e.err == nil)}
	}
	return e.symbols[slot].Number
}

func (e *Evaluator) buyerSum(n *Node) Number {
	if known, ok := e.sums[n]; ok {
		return known
	}
	if len(n.Args) > 1 {
		if top := e.value(n.Args[1], 0).X; top != float64(e.Values.Buyers) && e.err == nil {
			e.err = fmt.Errorf("a sum over the buyers must run to their number, %d, and %s is %g", e.Values.Buyers, n.Args[1], top)
		}
	}
	var sum series
	for buyer := 1; buyer <= e.Values.Buyers; buyer++ {
		sum.add(e.value(n.Args[0], buyer))
	}
	if len(e.bound) == 0 && e.err == nil {
		if e.sums == nil {
			e.sums = map[*Node]Number{}
		}
		e.sums[n] = sum.value()
	}
	return sum.value()
}

func (e *Evaluator) loop(n *Node, buyer int) Number {
	from, to := e.value(n.Args[1], buyer), e.value(n.Args[2], buyer)
	var landmarks []float64
	for _, landmark := range n.landmarks() {
		landmarks = append(landmarks, e.value(landmark, buyer).X)
	}
	at := len(e.bound)
	e.bound = append(e.bound, binding{variable: n.variable})
	defer func() { e.bound = e.bound[:at] }()
	return runLoop(n.Op, from, to, landmarks, func(x float64) (Number, bool) {
		e.bound[at].value = x
		return e.value(n.Args[0], buyer), e.err == nil
	})
}
