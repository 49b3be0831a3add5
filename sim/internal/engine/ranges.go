package engine

// Interval arithmetic on a model's formulas bounds the values that its states can take, and so can
// show that a condition is never met. The bounds are widened until no event leads out of them. They
// ignore how states depend on each other, so they can rule a thing out, and never show that it happens.
// A draw is taken to stay within its values at rarestChance.

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim/internal/law"
)

// interval includes its ends. That of a condition has 0 if it may fail, and 1 if it may hold.
type interval struct{ low, high float64 }

var (
	anyNumber   = interval{math.Inf(-1), math.Inf(1)}
	notNegative = interval{0, math.Inf(1)}
)

func exactly(x float64) interval { return spanning(x, x) }

// spanning returns the least interval that holds some numbers. NaN stands for any.
func spanning(xs ...float64) interval {
	if slices.ContainsFunc(xs, math.IsNaN) {
		return anyNumber
	}
	return interval{slices.Min(xs), slices.Max(xs)}
}

func (x interval) hull(y interval) interval { return interval{min(x.low, y.low), max(x.high, y.high)} }

func (x interval) isPoint() bool { return x.low == x.high }

func (x interval) mayHold() bool { return x != interval{} }

func (x interval) mayFail() bool { return x.low <= 0 && x.high >= 0 }

func truthOf(mayHold, mayFail bool) interval {
	return interval{numeric.Indicator(!mayFail), numeric.Indicator(mayHold)}
}

// atCorners is the range of a function that is monotone in each argument.
func atCorners(f func(a, b float64) float64, x, y interval) interval {
	return spanning(f(x.low, y.low), f(x.low, y.high), f(x.high, y.low), f(x.high, y.high))
}

func arithmetic(op formula.Op, x, y interval) interval {
	switch {
	case op == formula.Add:
		return spanning(x.low+y.low, x.high+y.high)
	case op == formula.Subtract:
		return spanning(x.low-y.high, x.high-y.low)
	case op == formula.Multiply:
		return atCorners(times, x, y)
	case op == formula.Divide && !y.mayFail():
		return atCorners(func(a, b float64) float64 { return a / b }, x, y)
	case op == formula.Power && (x.low >= 0 || (x.isPoint() && y.isPoint())):
		return atCorners(math.Pow, x, y)
	}
	return anyNumber
}

// times takes 0 times an infinite bound as 0, since no value reaches that bound.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func comparisonOf(op formula.Op, x, y interval) interval {
	gap := arithmetic(formula.Subtract, x, y)
	nearestZero := min(max(0, gap.low), gap.high)
	holdsAt := func(difference float64) float64 { return numeric.Indicator(formula.Compare(op, difference, 0)) }
	return spanning(holdsAt(gap.low), holdsAt(nearestZero), holdsAt(gap.high))
}

var risingFunctions = []string{"floor", "ceil", "round", "sqrt", "exp", "log", "cdf", "erf"}

func callOf(f *formula.Function, args []interval) interval {
	x := args[0]
	switch {
	case f.Binary != nil:
		for _, y := range args[1:] {
			isMonotone := f.Name == "min" || f.Name == "max"
			if !isMonotone && (!x.isPoint() || !y.isPoint()) {
				return anyNumber
			}
			x = atCorners(f.Binary, x, y)
		}
		return x
	case f.Unary == nil:
		return drawOf(law.Named(f.Name), x, args[len(args)-1])
	case f.Name == "abs":
		return spanning(max(0, x.low, -x.high), max(-x.low, x.high))
	case x.isPoint() || slices.Contains(risingFunctions, f.Name):
		return spanning(f.Unary(x.low), f.Unary(x.high))
	}
	return anyNumber
}

func drawOf(family law.Family, a, b interval) interval {
	l := law.Law{Family: family, A: a.low, B: b.low}
	switch {
	case family == law.Uniform:
		return a.hull(b)
	case family == law.Beta:
		return interval{0, 1}
	case family == law.Binomial:
		return interval{0, a.high}
	case a.isPoint() && b.isPoint() && l.Valid():
		return spanning(l.Extreme(law.Lower, rarestChance), l.Extreme(law.Upper, rarestChance))
	case family == law.Normal:
		return anyNumber
	}
	return notNegative
}

// box has an interval for each of a scope's slots.
type box struct {
	scope *formula.Scope
	slots []interval
	// forced are the conditions that are taken to go either way.
	forced []*formula.Node
	// defined keeps the definitions' ranges within one formula, which may reach each in very many ways.
	defined map[int]interval
}

// boxAt returns the box of one point.
func boxAt(scope *formula.Scope, values []float64) box {
	b := box{scope: scope, slots: make([]interval, len(scope.Symbols())), defined: map[int]interval{}}
	b.moveTo(values)
	return b
}

func (b box) moveTo(values []float64) {
	for slot := range b.slots {
		b.slots[slot] = exactly(values[slot])
	}
}

func (b box) clone() box {
	return box{scope: b.scope, slots: slices.Clone(b.slots), defined: b.defined}
}

// rangeOf bounds a formula's values in the box.
func (b box) rangeOf(n *formula.Node) interval {
	clear(b.defined)
	return b.bound(n)
}

func (b box) bound(n *formula.Node) interval {
	if slices.Contains(b.forced, n) {
		return truthOf(true, true)
	}
	switch n.Op {
	case formula.Constant:
		return exactly(n.Value)
	case formula.Name:
		return b.boundName(n.Slot)
	case formula.Negate:
		return arithmetic(formula.Subtract, interval{}, b.bound(n.Args[0]))
	case formula.Add, formula.Subtract, formula.Multiply, formula.Divide, formula.Power:
		return arithmetic(n.Op, b.bound(n.Args[0]), b.bound(n.Args[1]))
	case formula.If:
		return b.boundChoice(n)
	case formula.Call:
		args := make([]interval, len(n.Args))
		for i, arg := range n.Args {
			args[i] = b.bound(arg)
		}
		return callOf(n.Func, args)
	}
	if n.IsCondition() {
		return b.boundCondition(n)
	}
	return anyNumber
}

func (b box) boundName(slot int) interval {
	body := b.scope.Definition(slot)
	if body == nil {
		return b.slots[slot]
	}
	x, known := b.defined[slot]
	if !known {
		x = b.bound(body)
		b.defined[slot] = x
	}
	return x
}

func (b box) boundChoice(n *formula.Node) interval {
	condition := b.bound(n.Args[0])
	switch {
	case !condition.mayFail():
		return b.bound(n.Args[1])
	case !condition.mayHold():
		return b.bound(n.Args[2])
	}
	return b.bound(n.Args[1]).hull(b.bound(n.Args[2]))
}

func (b box) boundCondition(n *formula.Node) interval {
	x := b.bound(n.Args[0])
	if n.Op == formula.Not {
		return truthOf(x.mayFail(), x.mayHold())
	}
	y := b.bound(n.Args[1])
	switch n.Op {
	case formula.And:
		return truthOf(x.mayHold() && y.mayHold(), x.mayFail() || y.mayFail())
	case formula.Or:
		return truthOf(x.mayHold() || y.mayHold(), x.mayFail() && y.mayFail())
	}
	return comparisonOf(n.Op, x, y)
}

// after returns the box that an event leads to from this one.
func (b box) after(e *description.Event) box {
	next := b.clone()
	if e.When.Formula != nil {
		next.assume(e.When.Root)
	}
	for _, s := range slices.Concat(e.With, e.Do) {
		x := next.rangeOf(s.Value.Root)
		if s.Op != formula.Constant {
			x = arithmetic(s.Op, next.slots[s.Slot], x)
		}
		next.slots[s.Slot] = x
	}
	return next
}

// assume narrows the box by a condition such as I <= r.
func (b box) assume(condition *formula.Node) {
	if !condition.Op.IsComparison() || condition.Args[0].Op != formula.Name {
		return
	}
	x := &b.slots[condition.Args[0].Slot]
	bound := b.rangeOf(condition.Args[1])
	if !formula.Compare(condition.Op, 1, 0) {
		x.high = max(x.low, min(x.high, bound.high))
	}
	if !formula.Compare(condition.Op, -1, 0) {
		x.low = min(x.high, max(x.low, bound.low))
	}
}

// reachable returns a box that holds every state of a model that starts in this one.
func (b box) reachable(m *description.Model) box {
	// A value may be handed from state to state. A bound that moves for longer than that takes is given up.
	patience := len(m.States) + 1
	all := b
	for round := 0; ; round++ {
		next := b.withSuccessors(m, all)
		grew := false
		for slot, old := range all.slots {
			x := old.hull(next.slots[slot])
			if round > patience && x.low < old.low {
				x.low = math.Inf(-1)
			}
			if round > patience && x.high > old.high {
				x.high = math.Inf(1)
			}
			grew = grew || x != old
			next.slots[slot] = x
		}
		if !grew {
			return b.withSuccessors(m, all) // which wins back a bound such as that of min(n + 1, 9)
		}
		all = next
	}
}

// withSuccessors returns this box, with all that the events and the rates make of another.
func (b box) withSuccessors(m *description.Model, from box) box {
	all := b.clone()
	all.slots[m.Clock] = notNegative
	for i := range m.Events {
		e := &m.Events[i]
		next := from.after(e)
		for _, s := range slices.Concat(e.With, e.Do) {
			all.slots[s.Slot] = all.slots[s.Slot].hull(next.slots[s.Slot])
		}
	}
	for _, s := range m.States {
		if s.Rate.Formula != nil {
			change := arithmetic(formula.Multiply, from.rangeOf(s.Rate.Root), notNegative)
			all.slots[s.Slot] = arithmetic(formula.Add, all.slots[s.Slot], change)
		}
	}
	return all
}
