package custom

import (
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/formula"
)

// motion says how often a value can change.
type motion uint8

const (
	fixed   motion = iota // never in a run
	stepped               // at events
	flowing               // all the time
)

// builder writes formulas onto a tape.
type builder struct {
	tape
	scope    *formula.Scope
	compiler *formula.Compiler
	motions  []motion      // by slot
	symbols  map[int]int   // the cell of a slot
	reads    map[int][]int // the slots that a leaf reads
	key      string        // of the formula being written
}

func newBuilder(m *Model) *builder {
	b := &builder{scope: m.Scope, symbols: map[int]int{}, reads: map[int][]int{}, motions: slices.Repeat([]motion{stepped}, len(m.Scope.Symbols()))}
	for _, slot := range m.Fixed {
		b.motions[slot] = fixed
	}
	b.constant(0) // cell 0, for operands that an operation does not have
	b.motions[m.Clock] = flowing
	for _, s := range m.States {
		if s.Rate.Formula != nil {
			b.motions[s.Slot], b.symbols[s.Slot] = flowing, b.add(cell{kind: stock, slot: s.Slot, key: s.Rate.Key})
		}
	}
	for changed := true; changed; {
		changed = false
		for slot, before := range b.motions {
			if body := m.Scope.Definition(slot); body != nil {
				b.motions[slot] = b.motionOf(body)
				changed = changed || b.motions[slot] != before
			}
		}
	}
	b.compiler = formula.NewCompiler(m.Scope)
	b.compiler.Fixed = func(n *formula.Node) bool { return b.motionOf(n) == fixed }
	return b
}

func (b *builder) motionOf(n *formula.Node) (most motion) {
	if n.Op == formula.Name {
		return b.motions[n.Slot]
	}
	if n.IsDraw() {
		most = stepped
	}
	for _, arg := range n.Args {
		most = max(most, b.motionOf(arg))
	}
	return most
}

// slotsRead adds the slots that a formula reads, itself or through definitions.
func (b *builder) slotsRead(n *formula.Node, slots []int) []int {
	if n.Op == formula.Name && !slices.Contains(slots, n.Slot) {
		if slots = append(slots, n.Slot); b.scope.Definition(n.Slot) != nil {
			return b.slotsRead(b.scope.Definition(n.Slot), slots)
		}
	}
	for _, arg := range n.Args {
		slots = b.slotsRead(arg, slots)
	}
	return slots
}

func (b *builder) add(c cell) int {
	if c.key == "" {
		c.key = b.key
	}
	b.cells, b.varying = append(b.cells, c), append(b.varying, len(b.cells))
	if c.kind == guard {
		b.guards = append(b.guards, len(b.cells)-1)
	}
	return len(b.cells) - 1
}

func (b *builder) leaf(value formula.Func, isFixed bool) int {
	i := b.add(cell{kind: leaf, value: value})
	if isFixed {
		b.fixed, b.varying = append(b.fixed, i), b.varying[:len(b.varying)-1]
	}
	return i
}

func (b *builder) constant(x float64) int { return b.leaf(func([]float64) float64 { return x }, true) }

func (b *builder) apply(kind cellKind, x, y int) int { return b.add(cell{kind: kind, a: x, b: y}) }

func (b *builder) guard(x int, relation formula.Op, y int) int {
	return b.add(cell{kind: guard, a: x, b: y, holdsAt: [3]bool{formula.Compare(relation, -1, 0), formula.Compare(relation, 0, 0), formula.Compare(relation, 1, 0)}})
}

func (b *builder) choose(condition, then, otherwise int) int {
	b.steer(condition)
	return b.add(cell{kind: choice, a: condition, b: then, c: otherwise})
}

func (b *builder) steer(condition int) {
	switch c := &b.cells[condition]; c.kind {
	case guard:
		c.steers = true
	case both, either, negation:
		b.steer(c.a)
		b.steer(c.b)
	}
}

// output writes a formula whose series is wanted.
func (b *builder) output(e Expression, write func(*formula.Node) int) int {
	b.key = e.Key
	i := write(e.Root)
	b.outputs = append(b.outputs, i)
	return i
}

// condition writes a test. One on a state allows for rounding, even if the state
// does not flow.
func (b *builder) condition(n *formula.Node) int {
	switch {
	case b.motionOf(n) == fixed:
		return b.number(n)
	case n.Op == formula.Name && b.scope.Definition(n.Slot) != nil:
		return b.condition(b.scope.Definition(n.Slot))
	case n.Op == formula.And:
		return b.apply(both, b.condition(n.Args[0]), b.condition(n.Args[1]))
	case n.Op == formula.Or:
		return b.apply(either, b.condition(n.Args[0]), b.condition(n.Args[1]))
	case n.Op == formula.Not:
		return b.apply(negation, b.condition(n.Args[0]), 0)
	case n.Op.IsComparison():
		return b.guard(b.number(n.Args[0]), n.Op, b.number(n.Args[1]))
	}
	return b.guard(b.number(n), formula.Unequal, 0)
}

func (b *builder) number(n *formula.Node) int {
	if motion := b.motionOf(n); motion != flowing && (n.Op != formula.Name || motion == fixed || b.scope.Definition(n.Slot) != nil) {
		cell := b.leaf(b.compiler.Compile(n), motion == fixed)
		b.reads[cell] = b.slotsRead(n, nil)
		return cell
	}
	switch n.Op {
	case formula.Name:
		return b.symbol(n.Slot)
	case formula.Add, formula.Subtract, formula.Multiply, formula.Divide:
		return b.apply(sum+cellKind(n.Op-formula.Add), b.number(n.Args[0]), b.number(n.Args[1]))
	case formula.Negate:
		return b.apply(difference, 0, b.number(n.Args[0]))
	case formula.Power:
		return b.raise(n.Args[0], n.Args[1])
	case formula.If:
		return b.choose(b.condition(n.Args[0]), b.number(n.Args[1]), b.number(n.Args[2]))
	case formula.Call:
		return b.call(n)
	}
	if n.IsCondition() {
		return b.choose(b.condition(n), b.constant(1), 0)
	}
	panic(b.cannotFollow("a sum, an integral or a root"))
}

func (b *builder) cannotFollow(what string) *Fault {
	return &Fault{Key: b.key, Reason: fmt.Sprintf("%s cannot be followed while its argument moves; write it in terms of other functions, or as a state with a rate", what)}
}

func (b *builder) symbol(slot int) int {
	if _, known := b.symbols[slot]; !known {
		if body := b.scope.Definition(slot); body != nil {
			b.symbols[slot] = b.number(body)
		} else if b.motions[slot] == stepped {
			b.symbols[slot] = b.add(cell{kind: variable, slot: slot})
		} else {
			b.symbols[slot] = b.add(cell{kind: clock, slot: slot})
		}
	}
	return b.symbols[slot]
}

func (b *builder) raise(base, exponent *formula.Node) int {
	switch whole := exponent.Value; {
	case base.Op == formula.Constant && base.Value == math.E:
		return b.exp(b.number(exponent))
	case b.motionOf(exponent) == flowing:
		return b.exp(b.apply(product, b.number(exponent), b.apply(logarithm, b.number(base), 0)))
	case exponent.Op == formula.Constant && whole == math.Trunc(whole) && whole >= 1 && whole <= order:
		x := b.number(base)
		result := x
		for range int(whole) - 1 {
			result = b.apply(product, result, x)
		}
		return result
	}
	return b.power(b.number(base), b.number(exponent))
}

func (b *builder) power(base, exponent int) int {
	return b.add(cell{kind: power, a: base, b: exponent, c: b.guard(base, formula.Greater, 0)})
}

// exp stops a step where its value comes back from underflow, since a series of
// zeros would not show that coming.
func (b *builder) exp(x int) int {
	return b.add(cell{kind: exponential, a: x, c: b.guard(x, formula.Greater, b.constant(-600))})
}

func (b *builder) scaled(x int, factor float64) int { return b.apply(product, b.constant(factor), x) }

func (b *builder) density(x int) int {
	return b.scaled(b.exp(b.scaled(b.apply(product, x, x), -0.5)), 1/math.Sqrt(2*math.Pi))
}

func (b *builder) distribution(x int) int { return b.apply(normal, x, b.density(x)) }

// floor is the nearest whole number, or one less. The last two guards only stop a
// step before another is nearest.
func (b *builder) floor(x int) int {
	whole, one := b.apply(nearestWhole, x, 0), b.constant(1)
	below := b.apply(difference, whole, one)
	b.outputs = append(b.outputs, b.guard(x, formula.Less, b.apply(sum, whole, one)), b.guard(x, formula.Greater, below))
	return b.choose(b.guard(x, formula.AtLeast, whole), whole, below)
}

func (b *builder) call(n *formula.Node) int {
	x := b.number(n.Args[0])
	switch name := n.Func.Name; name {
	case "min", "max":
		for _, arg := range n.Args[1:] {
			y := b.number(arg)
			x = b.choose(b.guard(x, map[string]formula.Op{"min": formula.AtMost, "max": formula.AtLeast}[name], y), x, y)
		}
		return x
	case "abs":
		return b.choose(b.guard(x, formula.AtLeast, 0), x, b.scaled(x, -1))
	case "floor":
		return b.floor(x)
	case "ceil":
		return b.scaled(b.floor(b.scaled(x, -1)), -1)
	case "round":
		return b.floor(b.apply(sum, x, b.constant(0.5)))
	case "sqrt":
		return b.power(x, b.constant(0.5))
	case "exp":
		return b.exp(x)
	case "log":
		return b.apply(logarithm, x, 0)
	case "sin", "cos":
		first := b.add(cell{kind: sine, a: x, b: len(b.cells) + 1})
		b.add(cell{kind: cosine, a: x, b: first})
		b.outputs = append(b.outputs, first, first+1)
		return first + int(indicator(name == "cos"))
	case "pdf":
		return b.density(x)
	case "cdf":
		return b.distribution(x)
	case "erf":
		return b.apply(difference, b.scaled(b.distribution(b.scaled(x, math.Sqrt2)), 2), b.constant(1))
	case "loss":
		return b.apply(difference, b.density(x), b.apply(product, x, b.distribution(b.scaled(x, -1))))
	}
	panic(b.cannotFollow(n.Func.Name))
}
