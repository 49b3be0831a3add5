package formula

import (
	"math"
	"slices"
)

// Func is a compiled formula. It reads its inputs from the slots, and uses the
// rest of them as its own.
type Func func(slots []float64) float64

// Compiler compiles a scope's formulas to work on one slice of slots, in which
// each symbol with a path has its own. It knows no buyers.
type Compiler struct {
	// Fixed, if set, says which parts keep their value from one Prepare to the next,
	// and so are worked out only there.
	Fixed func(*Node) bool
	// Watch has each comparison and rounding leave a mark of its results in a slot.
	Watch bool
	// Kinks has max, min and abs leave marks too.
	Kinks bool
	// Draw compiles a draw, given its arguments.
	Draw func(n *Node, args []Func) Func

	prepared []assignment
	watched  []int
	hoisted  map[*Node]int
	open     []*variable // of the loops being compiled
	scope    *Scope
	initial  []float64
	indices  map[*variable]int
	// Of the formula being compiled: the sub-expressions that it works out first.
	prologue []assignment
	loops    bool
}

type assignment struct {
	slot  int
	value Func
}

// NewCompiler returns a compiler for the scope.
func NewCompiler(s *Scope) *Compiler {
	// The slot after the symbols' counts the work of loops.
	return &Compiler{scope: s, initial: make([]float64, len(s.symbols)+1), indices: map[*variable]int{}, hoisted: map[*Node]int{}}
}

// Slots returns slots for all that has been compiled, with the symbols' at 0.
// Each goroutine needs its own.
func (c *Compiler) Slots() []float64 { return slices.Clone(c.initial) }

// Prepare works out the fixed parts from the symbols' slots, and clears the marks.
func (c *Compiler) Prepare(slots []float64) {
	for _, slot := range c.watched {
		slots[slot] = 0
	}
	slots[len(c.scope.symbols)] = 0
	for _, a := range c.prepared {
		slots[a.slot] = a.value(slots)
	}
}

// Watched returns the slots of the marks. Where they differ between two runs, a
// formula may have jumped.
func (c *Compiler) Watched() []int { return c.watched }

func (c *Compiler) newSlot(value float64) int {
	c.initial = append(c.initial, value)
	return len(c.initial) - 1
}

// Compile returns a function that looks nothing up and allocates nothing. Past
// the limit on steps, its value is NaN.
func (c *Compiler) Compile(n *Node) Func {
	c.prologue, c.loops = nil, false
	f := c.operand(n).function()
	if c.loops {
		c.prologue = slices.Insert(c.prologue, 0, assignment{len(c.scope.symbols), func([]float64) float64 { return 0 }})
	}
	prologue := c.prologue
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

// operand is a slot to read, or else a function to call.
type operand struct {
	slot int
	call Func
}

func (o operand) function() Func {
	if slot := o.slot; o.call == nil {
		return func(s []float64) float64 { return s[slot] }
	}
	return o.call
}

func (c *Compiler) operand(n *Node) operand {
	if n.Op == Name && c.scope.bodies[n.Slot] != nil && c.Fixed != nil && c.Fixed(n) {
		return c.operand(c.scope.bodies[n.Slot])
	}
	if len(n.Args) == 0 || c.Fixed == nil || !c.Fixed(n) || c.readsIndex(n) {
		return c.watch(n, c.operation(n))
	}
	if _, known := c.hoisted[n]; !known {
		value := c.watch(n, c.operation(n)).function()
		c.hoisted[n] = c.newSlot(0)
		c.prepared = append(c.prepared, assignment{c.hoisted[n], value})
	}
	return operand{slot: c.hoisted[n]}
}

// readsIndex reports whether a part reads the variable of a loop around it.
func (c *Compiler) readsIndex(n *Node) bool {
	return n.Any(func(part *Node) bool { return part.Op == Index && slices.Contains(c.open, part.variable) })
}

func (c *Compiler) watch(n *Node, o operand) operand {
	rounds := n.Op == Call && slices.Contains([]string{"floor", "ceil", "round"}, n.Func.Name)
	if !c.Watch || (!rounds && !n.Op.IsComparison()) {
		return o
	}
	f, mark := o.call, c.newSlot(0)
	c.watched = append(c.watched, mark)
	// A mark must not depend on how often its formula was evaluated.
	return operand{call: func(s []float64) float64 {
		x := f(s)
		if rounds {
			s[mark] = max(s[mark], math.Abs(x))
		} else {
			s[mark] = float64(int(s[mark]) | 1<<int(x))
		}
		return x
	}}
}

func (c *Compiler) operation(n *Node) operand {
	switch {
	case n.Op == Constant:
		return operand{slot: c.newSlot(n.Value)}
	case n.Op == Index:
		return operand{slot: c.indices[n.variable]}
	case n.Op == Name:
		body := c.scope.bodies[n.Slot]
		if body != nil && !slices.ContainsFunc(c.prologue, func(a assignment) bool { return a.slot == n.Slot }) {
			value := c.operand(body).function()
			c.prologue = append(c.prologue, assignment{n.Slot, value})
		}
		return operand{slot: n.Slot}
	case n.Op == Repeat || n.Op == BuyerSum:
		return operand{slot: c.newSlot(math.NaN())}
	case n.Op.isLoop():
		return operand{call: c.loop(n)}
	case n.Op == Power && n.Args[1].Op == Constant && n.Args[1].Value == 2:
		base := c.operand(n.Args[0]).function()
		return operand{call: func(s []float64) float64 { x := base(s); return x * x }}
	case n.Op == Power && n.Args[0].text == "e" && n.Args[0].Op == Constant:
		return c.operand(call("exp", n.Args[1]))
	}
	args := make([]operand, len(n.Args))
	for i, arg := range n.Args {
		args[i] = c.operand(arg)
	}
	if part := n.Args[len(args)-1]; n.Op == Multiply && args[0].call == nil && args[1].call != nil && !c.Kinks {
		if slot, sign, ok := c.positivePart(part); ok {
			factor := args[0].slot
			return operand{call: func(s []float64) float64 { return s[factor] * max(sign*s[slot], 0) }}
		}
	}
	if n.Op >= Add && n.Op <= Divide {
		return operand{call: arithmetic(n.Op, args[0], args[1])}
	}
	if n.IsDraw() {
		return operand{call: c.Draw(n, functionsOf(args))}
	}
	if c.Kinks && n.Op == Call && (n.Func.folds || n.Func.Name == "abs") {
		return operand{call: c.kink(n.Func.Name, functionsOf(args))}
	}
	if a, b := args[0], args[len(args)-1]; n.Op == Call && n.Func.folds && len(args) == 2 && b.call == nil {
		return operand{call: clip(n.Func.Name == "max", a, b.slot)}
	} else if slot := a.slot; n.Op == Negate && a.call == nil {
		return operand{call: func(s []float64) float64 { return -s[slot] }}
	}
	return operand{call: general(n, args)}
}

// positivePart recognises max(x, 0) and max(-x, 0), of which most costs are made.
func (c *Compiler) positivePart(n *Node) (slot int, sign float64, ok bool) {
	if n.Op != Call || n.Func.Name != "max" || len(n.Args) != 2 || n.Args[1].Op != Constant || n.Args[1].Value != 0 {
		return 0, 0, false
	}
	x, sign := n.Args[0], 1.0
	if x.Op == Negate {
		x, sign = x.Args[0], -1
	}
	return x.Slot, sign, x.Op == Name && c.scope.bodies[x.Slot] == nil
}

// SlotOf returns the slot that always holds a formula's value, if there is one.
func (c *Compiler) SlotOf(n *Node) (slot int, ok bool) {
	if (n.Op == Name && c.scope.bodies[n.Slot] == nil) || (c.Fixed != nil && c.Fixed(n) && !c.readsIndex(n)) {
		o := c.operand(n)
		return o.slot, o.call == nil
	}
	return 0, false
}

func functionsOf(args []operand) (all []Func) {
	for _, arg := range args {
		all = append(all, arg.function())
	}
	return all
}

// kink is max, min or abs, with a mark of the arguments that it has chosen.
func (c *Compiler) kink(name string, args []Func) Func {
	mark := c.newSlot(0)
	c.watched = append(c.watched, mark)
	return func(s []float64) float64 {
		x, chosen := args[0](s), 0
		if name == "abs" && x < 0 {
			x, chosen = -x, 1
		}
		for i := 1; i < len(args); i++ {
			if y := args[i](s); math.IsNaN(y) || (name == "max" && y > x) || (name == "min" && y < x) {
				x, chosen = y, i
			}
		}
		s[mark] = float64(int(s[mark]) | 1<<(chosen%50))
		return x
	}
}

// arithmetic has a function for each operation and kind of operands, because a
// call to read a slot would cost more than the operation.
func arithmetic(op Op, a, b operand) Func {
	i, j, f, g := a.slot, b.slot, a.call, b.call
	return [...][4]Func{
		{
			func(s []float64) float64 { return s[i] + s[j] }, func(s []float64) float64 { return s[i] + g(s) },
			func(s []float64) float64 { return f(s) + s[j] }, func(s []float64) float64 { return f(s) + g(s) },
		}, {
			func(s []float64) float64 { return s[i] - s[j] }, func(s []float64) float64 { return s[i] - g(s) },
			func(s []float64) float64 { return f(s) - s[j] }, func(s []float64) float64 { return f(s) - g(s) },
		}, {
			func(s []float64) float64 { return s[i] * s[j] }, func(s []float64) float64 { return s[i] * g(s) },
			func(s []float64) float64 { return f(s) * s[j] }, func(s []float64) float64 { return f(s) * g(s) },
		}, {
			func(s []float64) float64 { return s[i] / s[j] }, func(s []float64) float64 { return s[i] / g(s) },
			func(s []float64) float64 { return f(s) / s[j] }, func(s []float64) float64 { return f(s) / g(s) },
		},
	}[op-Add][2*count(f != nil)+count(g != nil)]
}

// clip is max or min against a slot, as in max(x, 0).
func clip(upwards bool, a operand, j int) Func {
	i, f := a.slot, a.call
	return [...]Func{
		func(s []float64) float64 { return min(s[i], s[j]) }, func(s []float64) float64 { return min(f(s), s[j]) },
		func(s []float64) float64 { return max(s[i], s[j]) }, func(s []float64) float64 { return max(f(s), s[j]) },
	}[2*count(upwards)+count(f != nil)]
}

func general(n *Node, args []operand) Func {
	op, f := n.Op, args[0].function()
	switch {
	case op == Negate:
		return func(s []float64) float64 { return -f(s) }
	case op == Not:
		return func(s []float64) float64 { return truth(f(s) == 0) }
	case op == Call && n.Func.Name == "sqrt":
		return func(s []float64) float64 { return math.Sqrt(f(s)) }
	case op == Call && n.Func.Unary != nil:
		unary := n.Func.Unary
		return func(s []float64) float64 { return unary(f(s)) }
	case op == Call:
		binary := n.Func.Binary
		for _, arg := range args[1:] {
			left, right := f, arg.function()
			f = func(s []float64) float64 { return binary(left(s), right(s)) }
		}
		return f
	}
	if i, j := args[0].slot, args[1].slot; op.IsComparison() && args[0].call == nil && args[1].call == nil {
		return func(s []float64) float64 { return truth(Compare(op, s[i], s[j])) }
	}
	g := args[1].function()
	switch op {
	case Power:
		return func(s []float64) float64 { return math.Pow(f(s), g(s)) }
	case And:
		return func(s []float64) float64 { return truth(f(s) != 0 && g(s) != 0) }
	case Or:
		return func(s []float64) float64 { return truth(f(s) != 0 || g(s) != 0) }
	case If:
		otherwise := args[2].function()
		return func(s []float64) float64 {
			if f(s) != 0 {
				return g(s)
			}
			return otherwise(s)
		}
	}
	return func(s []float64) float64 { return truth(Compare(op, f(s), g(s))) }
}

func (c *Compiler) loop(n *Node) Func {
	op, index, work, size := n.Op, c.newSlot(0), len(c.scope.symbols), 0.0
	c.loops, c.indices[n.variable] = true, index
	c.open = append(c.open, n.variable)
	defer func() { c.open = c.open[:len(c.open)-1] }()
	n.Any(func(*Node) bool { size++; return false })
	body, from, to := c.operand(n.Args[0]).function(), c.operand(n.Args[1]).function(), c.operand(n.Args[2]).function()
	var landmarks []Func
	for _, landmark := range n.landmarks() {
		landmarks = append(landmarks, c.operand(landmark).function())
	}
	return func(s []float64) float64 {
		var places [maxLandmarks]float64
		for i, landmark := range landmarks {
			places[i] = landmark(s)
		}
		result := runLoop(op, Number{X: from(s)}, Number{X: to(s)}, places[:len(landmarks)], func(x float64) (Number, bool) {
			s[index], s[work] = x, s[work]+size
			return Number{X: body(s)}, s[work] <= MaxSteps
		})
		if s[work] > MaxSteps {
			return math.NaN()
		}
		return result.X
	}
}
