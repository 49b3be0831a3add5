package taylor

// Only the parts of a formula that move between events become operations on series. Each
// largest part that does not is one leaf, which package formula compiles.

import (
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
)

// Builder writes a model's formulas onto a tape. The model must have passed its Check.
type Builder struct {
	tape          Tape
	scope         *formula.Scope
	compiler      *formula.Compiler
	variabilities description.Variabilities
	cellOfSlot    map[int]Cell
	key           string // of the formula being written
	inExponent    bool   // the part being written is within an exponential's exponent
}

// NewBuilder returns a builder, whose leaves the compiler compiles. It tells the compiler
// which parts are constant.
func NewBuilder(m *description.Model, compiler *formula.Compiler) *Builder {
	b := &Builder{scope: m.Scope, compiler: compiler, variabilities: m.Variabilities(), cellOfSlot: map[int]Cell{}}
	b.tape.slotsRead = map[Cell][]int{}
	compiler.Fixed = func(n *formula.Node) bool { return b.variabilities.Of(n) == description.Constant }
	b.constant(0) // the cell zero
	// The stocks come first, since any rate may read any of them.
	for _, s := range m.States {
		if s.Rate.Formula != nil {
			b.cellOfSlot[s.Slot] = b.add(cell{kind: stock, slot: s.Slot, key: s.Rate.Key})
		}
	}
	return b
}

// State writes a state, with its rate if it has one.
func (b *Builder) State(s description.State) Cell {
	own := b.symbol(s.Slot)
	if s.Rate.Formula != nil {
		rate := b.Number(s.Rate)
		b.tape.cells[own].a = rate
	}
	return b.output(own)
}

// Number writes a formula whose series is wanted.
func (b *Builder) Number(e description.Expression) Cell {
	b.key = e.Key
	return b.output(b.number(e.Root))
}

// Condition writes a formula whose changes of truth are wanted.
func (b *Builder) Condition(e description.Expression) Cell {
	b.key = e.Key
	return b.output(b.condition(e.Root))
}

// NotNegative writes the condition that a cell is 0 or more. key is that of its formula.
func (b *Builder) NotNegative(x Cell, key string) Cell {
	b.key = key
	return b.output(b.guard(x, formula.AtLeast, zero))
}

// Finish returns the tape.
func (b *Builder) Finish() Tape {
	b.tape.findDegrees()
	b.tape.findSteering()
	b.tape.findStockReaders()
	b.tape.layOut()
	return b.tape
}

func (b *Builder) output(c Cell) Cell {
	b.tape.outputs = append(b.tape.outputs, c)
	return c
}

// next returns the position that the next cell will have.
func (b *Builder) next() Cell { return Cell(len(b.tape.cells)) }

func (b *Builder) add(c cell) Cell {
	position := b.next()
	if c.key == "" {
		c.key = b.key
	}
	b.tape.cells = append(b.tape.cells, c)
	b.tape.varying = append(b.tape.varying, position)
	if c.kind == guard {
		b.tape.guards = append(b.tape.guards, position)
	}
	return position
}

// constantLeaf adds a leaf that keeps its value through a run.
func (b *Builder) constantLeaf(value formula.Func) Cell {
	position := b.next()
	b.tape.cells = append(b.tape.cells, cell{kind: leaf, value: value, key: b.key})
	b.tape.constants = append(b.tape.constants, position)
	return position
}

func (b *Builder) constant(x float64) Cell {
	return b.constantLeaf(func([]float64) float64 { return x })
}

func (b *Builder) unary(kind cellKind, x Cell) Cell { return b.add(cell{kind: kind, a: x}) }

func (b *Builder) binary(kind cellKind, x, y Cell) Cell { return b.add(cell{kind: kind, a: x, b: y}) }

func (b *Builder) guard(x Cell, relation formula.Op, y Cell) Cell {
	return b.add(cell{kind: guard, a: x, b: y, guardState: guardState{
		holdsBelow: formula.Compare(relation, -1, 0),
		holdsAt:    formula.Compare(relation, 0, 0),
		holdsAbove: formula.Compare(relation, 1, 0),
	}})
}

func (b *Builder) choose(condition, then, otherwise Cell) Cell {
	b.markSteering(condition)
	return b.add(cell{kind: choice, a: condition, b: then, c: otherwise})
}

func (b *Builder) markSteering(condition Cell) {
	switch c := &b.tape.cells[condition]; c.kind {
	case guard:
		c.steers = true
	case and, or, not:
		b.markSteering(c.a)
		b.markSteering(c.b)
	}
}

// condition writes a test. One on a state allows for rounding, even if the state
// does not move between events.
func (b *Builder) condition(n *formula.Node) Cell {
	switch {
	case b.variabilities.Of(n) == description.Constant:
		return b.number(n)
	case n.Op == formula.Name && b.scope.Definition(n.Slot) != nil:
		return b.condition(b.scope.Definition(n.Slot))
	case n.Op == formula.And:
		return b.binary(and, b.condition(n.Args[0]), b.condition(n.Args[1]))
	case n.Op == formula.Or:
		return b.binary(or, b.condition(n.Args[0]), b.condition(n.Args[1]))
	case n.Op == formula.Not:
		return b.unary(not, b.condition(n.Args[0]))
	case n.Op.IsComparison():
		return b.guard(b.number(n.Args[0]), n.Op, b.number(n.Args[1]))
	}
	return b.guard(b.number(n), formula.Unequal, zero)
}

func (b *Builder) number(n *formula.Node) Cell {
	switch b.variabilities.Of(n) {
	case description.Constant:
		return b.constantLeaf(b.compiler.Compile(n))
	case description.Discrete:
		if n.Op == formula.Name && b.scope.Definition(n.Slot) == nil {
			return b.symbol(n.Slot)
		}
		position := b.add(cell{kind: leaf, value: b.compiler.Compile(n)})
		b.tape.slotsRead[position] = b.appendSlotsRead(nil, n)
		return position
	}
	return b.movingNumber(n)
}

func (b *Builder) movingNumber(n *formula.Node) Cell {
	arithmetic := func(kind cellKind) Cell { return b.binary(kind, b.number(n.Args[0]), b.number(n.Args[1])) }
	switch n.Op {
	case formula.Name:
		return b.symbol(n.Slot)
	case formula.Add:
		return arithmetic(sum)
	case formula.Subtract:
		return arithmetic(difference)
	case formula.Multiply:
		if b.mayOverflow(n.Args[0]) && b.mayOverflow(n.Args[1]) {
			return b.throughScaled(n)
		}
		return arithmetic(product)
	case formula.Divide:
		if b.mayOverflow(n.Args[1]) {
			return b.throughScaled(n)
		}
		return arithmetic(quotient)
	case formula.Negate:
		return b.binary(difference, zero, b.number(n.Args[0]))
	case formula.Power:
		return b.raise(n)
	case formula.If:
		return b.choose(b.condition(n.Args[0]), b.number(n.Args[1]), b.number(n.Args[2]))
	case formula.Call:
		return b.call(n)
	}
	if !n.IsCondition() {
		panic("taylor: the model's check let through " + n.String())
	}
	return b.choose(b.condition(n), b.constant(1), zero)
}

// symbol returns the one cell of a slot, and writes it at first use.
func (b *Builder) symbol(slot int) Cell {
	position, written := b.cellOfSlot[slot]
	if written {
		return position
	}
	switch body := b.scope.Definition(slot); {
	case body != nil:
		outer := b.inExponent
		b.inExponent = false // other formulas will share the cell
		position = b.number(body)
		b.inExponent = outer
	case b.variabilities[slot] == description.Discrete:
		position = b.add(cell{kind: variable, slot: slot})
	default: // the stocks have been written, and only the clock moves besides
		position = b.add(cell{kind: clock, slot: slot})
	}
	b.cellOfSlot[slot] = position
	return position
}

// appendSlotsRead adds the slots that a formula reads, itself or through definitions.
func (b *Builder) appendSlotsRead(slots []int, n *formula.Node) []int {
	if n.Op == formula.Name && !slices.Contains(slots, n.Slot) {
		slots = append(slots, n.Slot)
		if body := b.scope.Definition(n.Slot); body != nil {
			return b.appendSlotsRead(slots, body)
		}
	}
	for _, arg := range n.Args {
		slots = b.appendSlotsRead(slots, arg)
	}
	return slots
}
