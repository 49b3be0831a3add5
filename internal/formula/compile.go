package formula

// This file compiles a tree into nested closures over one slice of slots:
//
//	the scope's symbols | the step counter | constants, loop variables, hoisted values and marks
//
// Each node is compiled to an operand, which is a slot to read or a closure to
// call, and closures.go picks the cheapest closure for the operands at hand. All
// that changes in a run is in the slots, so goroutines may share the closures.
//
// Two kinds of value are computed ahead. A subtree that the caller declares fixed
// is hoisted into Prepare. Any other defined symbol is computed into its own slot
// once, in a prologue of the formula that uses it.

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

// Func is a compiled formula. It reads its inputs from the slots, and uses the
// rest of them as its own.
type Func func(slots []float64) float64

// Compiler compiles a scope's formulas to work on one slice of slots, in which
// each symbol has its own. It knows no buyers and no repeats: a sum over the
// buyers is NaN, and so is j. Its conditions treat NaN as Go's operators do, and so
// are always 0 or 1, where an [Evaluator]'s are NaN. It keeps no error bounds, so an
// integral whose integrand has cancelled to rounding noise is NaN.
//
// Set the options, compile every formula, and then call [Compiler.Slots]. Before
// each run, store the inputs in their symbols' slots and call [Compiler.Prepare].
type Compiler struct {
	// Fixed, if set, says which subtrees keep their value from one Prepare to the
	// next, and so are computed only there.
	Fixed func(*Node) bool
	// Watch has each comparison, floor, ceil and round leave a mark of its results
	// in a slot. See [Compiler.Watched].
	Watch bool
	// Kinks has each max, min and abs leave a mark of the sides that it has taken.
	Kinks bool
	// Draw compiles a draw, given its arguments. It must be set if a formula has one.
	Draw func(n *Node, args []Func) Func

	scope   *Scope
	initial []float64         // of each slot
	indices map[*variable]int // the slots of loop variables
	hoisted map[*Node]int     // the slots of fixed subtrees
	setup   []assignment      // what Prepare computes, each after all that it reads
	marks   []int             // the slots of the marks

	unit compilation
}

// compilation is the state of compiling one formula.
type compilation struct {
	prologue  []assignment // its defined symbols, each after all that it reads
	hasLoops  bool
	enclosing []*variable // of the loops around the node being compiled
}

// assignment computes a value into a slot.
type assignment struct {
	slot  int
	value Func
}

// NewCompiler returns a compiler for the scope, with no option set.
func NewCompiler(s *Scope) *Compiler {
	c := &Compiler{scope: s, indices: map[*variable]int{}, hoisted: map[*Node]int{}}
	c.initial = make([]float64, c.stepSlot()+1)
	return c
}

// stepSlot returns the slot that counts the steps of loops against MaxSteps.
func (c *Compiler) stepSlot() int { return len(c.scope.symbols) }

func (c *Compiler) newSlot(initial float64) int {
	c.initial = append(c.initial, initial)
	return len(c.initial) - 1
}

// Slots returns slots for all that has been compiled, with the symbols' at 0.
// Each goroutine needs its own.
func (c *Compiler) Slots() []float64 { return slices.Clone(c.initial) }

// Prepare clears the marks, and computes the fixed subtrees from the symbols' slots.
func (c *Compiler) Prepare(slots []float64) {
	for _, slot := range c.marks {
		slots[slot] = 0
	}
	slots[c.stepSlot()] = 0
	for _, a := range c.setup {
		slots[a.slot] = a.value(slots)
	}
}

// Compile returns a function that looks nothing up and allocates nothing. A loop
// that takes it past [MaxSteps] is NaN.
func (c *Compiler) Compile(n *Node) Func {
	c.unit = compilation{}
	f := c.compile(n).function()
	if c.unit.hasLoops {
		resetSteps := assignment{c.stepSlot(), func([]float64) float64 { return 0 }}
		c.unit.prologue = slices.Insert(c.unit.prologue, 0, resetSteps)
	}
	prologue := c.unit.prologue
	if prologue == nil {
		return f
	}
	return func(s []float64) float64 {
		for _, a := range prologue {
			s[a.slot] = a.value(s)
		}
		return f(s)
	}
}

// SlotOf returns the slot that always holds a formula's value, if there is one:
// that of an input, or of a fixed subtree. Like Compile, it must come before Slots.
func (c *Compiler) SlotOf(n *Node) (slot int, ok bool) {
	if !c.isInput(n) && !c.isInvariant(n) {
		return 0, false
	}
	o := c.compile(n)
	return o.slot, o.isSlot()
}

// isInput reports whether the node is a symbol whose slot the caller fills.
func (c *Compiler) isInput(n *Node) bool { return n.Op == Name && c.scope.definitions[n.Slot] == nil }

// isInvariant reports whether a subtree is fixed, and reads no enclosing loop's variable.
func (c *Compiler) isInvariant(n *Node) bool {
	if c.Fixed == nil || !c.Fixed(n) {
		return false
	}
	return !n.Any(func(part *Node) bool {
		return part.Op == Index && slices.Contains(c.unit.enclosing, part.variable)
	})
}

// compile compiles a node, and hoists it if it can.
func (c *Compiler) compile(n *Node) operand {
	switch n.Op {
	case Constant:
		return operand{slot: c.newSlot(n.Value)}
	case Name:
		return c.symbol(n)
	case Index:
		return operand{slot: c.indices[n.variable]}
	case Repeat:
		return operand{slot: c.newSlot(math.NaN())}
	}
	if !c.isInvariant(n) {
		return c.watch(n, c.operation(n))
	}
	slot, known := c.hoisted[n]
	if !known {
		value := c.watch(n, c.operation(n)).function()
		slot = c.newSlot(0)
		c.hoisted[n] = slot
		c.setup = append(c.setup, assignment{slot, value})
	}
	return operand{slot: slot}
}

func (c *Compiler) compileAll(nodes []*Node) []operand {
	operands := make([]operand, len(nodes))
	for i, n := range nodes {
		operands[i] = c.compile(n)
	}
	return operands
}

func (c *Compiler) symbol(n *Node) operand {
	definition := c.scope.definitions[n.Slot]
	if definition == nil {
		return operand{slot: n.Slot}
	}
	if c.isInvariant(n) {
		return c.compile(definition)
	}
	isAssigned := slices.ContainsFunc(c.unit.prologue, func(a assignment) bool { return a.slot == n.Slot })
	if !isAssigned {
		value := c.compile(definition).function()
		c.unit.prologue = append(c.unit.prologue, assignment{n.Slot, value})
	}
	return operand{slot: n.Slot}
}

// operation compiles a node that has operands.
func (c *Compiler) operation(n *Node) operand {
	switch {
	case n.Op == BuyerSum:
		return operand{slot: c.newSlot(math.NaN())}
	case n.Op.isLoop():
		return operand{call: c.loop(n)}
	case n.Op == Power && n.Args[1].isConstant(2):
		return operand{call: squareFunc(c.compile(n.Args[0]).function())}
	case n.Op == Power && n.Args[0].isEuler():
		return c.compile(call("exp", n.Args[1]))
	}
	return operand{call: c.closure(n, c.compileAll(n.Args))}
}

// closure returns the closure for an operator or a call, given its compiled operands.
func (c *Compiler) closure(n *Node, args []operand) Func {
	switch n.Op {
	case Add:
		return addFunc(args[0], args[1])
	case Subtract:
		return subtractFunc(args[0], args[1])
	case Multiply:
		return c.product(n, args[0], args[1])
	case Divide:
		return divideFunc(args[0], args[1])
	case Power:
		return powerFunc(args[0].function(), args[1].function())
	case Negate:
		return negateFunc(args[0])
	case And:
		return andFunc(args[0].function(), args[1].function())
	case Or:
		return orFunc(args[0].function(), args[1].function())
	case Not:
		return notFunc(args[0].function())
	case If:
		return ifFunc(args[0].function(), args[1].function(), args[2].function())
	case Call:
		return c.call(n, args)
	}
	return compareFunc(n.Op, args[0], args[1])
}

// product has one closure for all of h*max(x, 0) or h*max(-x, 0), of which most
// costs are made, unless the max must leave a mark.
func (c *Compiler) product(n *Node, a, b operand) Func {
	part := n.Args[1]
	isPositivePart := part.isCallOf("max") && len(part.Args) == 2 && part.Args[1].isConstant(0)
	if !isPositivePart || !a.isSlot() || b.isSlot() || c.Kinks {
		return multiplyFunc(a, b)
	}
	x := part.Args[0]
	sign := 1.0
	if x.Op == Negate {
		x = x.Args[0]
		sign = -1
	}
	if !c.isInput(x) {
		return multiplyFunc(a, b)
	}
	return scaledPositivePartFunc(a.slot, sign, x.Slot)
}

func (c *Compiler) call(n *Node, args []operand) Func {
	f := n.Func
	switch {
	case n.IsDraw():
		return c.Draw(n, functionsOf(args))
	case c.Kinks && f.Name == "abs":
		return markedAbsFunc(args[0].function(), c.newMark())
	case c.Kinks && f.Name == "max":
		return markedExtremeFunc(functionsOf(args), 1, c.newMark())
	case c.Kinks && f.Name == "min":
		return markedExtremeFunc(functionsOf(args), -1, c.newMark())
	case f.variadic && len(args) == 2 && args[1].isSlot():
		return clampFunc(f.Name == "max", args[0], args[1].slot)
	case f.Name == "sqrt":
		return sqrtFunc(args[0].function())
	case f.Unary != nil:
		return unaryFunc(f.Unary, args[0].function())
	}
	folded := args[0].function()
	for _, arg := range args[1:] {
		folded = binaryFunc(f.Binary, folded, arg.function())
	}
	return folded
}

// loop compiles a sum, a product, an integral or a root, which runs by the same
// method as in an Evaluator.
func (c *Compiler) loop(n *Node) Func {
	indexSlot := c.newSlot(0)
	c.indices[n.variable] = indexSlot
	c.unit.hasLoops = true

	outer := c.unit.enclosing
	c.unit.enclosing = append(c.unit.enclosing, n.variable)
	term := c.compile(n.Args[0]).function()
	from := c.compile(n.Args[1]).function()
	to := c.compile(n.Args[2]).function()
	landmarks := functionsOf(c.compileAll(n.landmarks()))
	switches := functionsOf(c.compileAll(n.switches()))
	c.unit.enclosing = outer

	op := n.Op
	stepSlot := c.stepSlot()
	stepsPerTerm := float64(n.size())
	if op == Integral && len(outer) > 0 {
		stepsPerTerm /= innerIntegralDiscount
	}
	return func(s []float64) float64 {
		var places [maxLandmarks]float64
		for i, landmark := range landmarks {
			places[i] = landmark(s)
		}
		known := shape{landmarks: places[:len(landmarks)]}
		if switches != nil {
			known.piece = func() (digest uint64) {
				for _, value := range switches {
					digest = withSwitch(digest, value(s))
				}
				return digest
			}
		}
		f := func(x float64) (Number, bool) {
			s[indexSlot] = x
			s[stepSlot] += stepsPerTerm
			y := term(s)
			return Number{X: y}, s[stepSlot] <= MaxSteps
		}
		low := Number{X: from(s)}
		high := Number{X: to(s)}
		result := runLoop(op, low, high, known, f)
		if !numeric.Finite(result.X) && hasTail(op, low, high) {
			// A tail may end at a term that has overflowed, but only a bound tells that
			// from a term with no value on paper. Try again, and take both as overflow.
			result = runLoop(op, low, high, known, func(x float64) (Number, bool) {
				y, ok := f(x)
				if !numeric.Finite(y.X) {
					return lostAt(y.X), ok
				}
				return y, ok
			})
		}
		if s[stepSlot] > MaxSteps {
			return math.NaN()
		}
		return result.X
	}
}

// hasTail reports whether a loop is a sum or an integral with an infinite limit.
func hasTail(op Op, from, to Number) bool {
	return (op == Sum || op == Integral) && (math.IsInf(from.X, 0) || math.IsInf(to.X, 0))
}
