package description

// A Markov chain's state need not hold what the model overwrites before it reads it, such as the
// last demand. This file is the analysis of live variables that finds those. It errs towards live.

import (
	"slices"

	"example.com/stocktake.git/internal/formula"
)

// IsLive reports whether a state's value may be read after the instant at which it was set.
func (m *Model) IsLive(state State) bool {
	readsIt := func(e Expression) bool { return e.Reads(state.Slot) }
	if state.Rate.Formula != nil || slices.ContainsFunc(m.followed(), readsIt) {
		return true
	}
	for position := range m.Events {
		if m.readsOldValue(position, state.Slot) && !m.isSetJustBefore(position, state.Slot, len(m.Events)) {
			return true
		}
	}
	return false
}

// sets reports whether an event's choices or statements give a slot a value.
func (e *Event) sets(slot int) bool {
	return slices.ContainsFunc(e.Choices, func(c Choice) bool { return c.Slot == slot }) ||
		slices.ContainsFunc(e.Do, func(s Statement) bool { return s.Slot == slot })
}

// readsOldValue reports whether an event reads a slot before it has set it: in its bounds, its statements,
// its amounts, or the waits that it begins.
func (m *Model) readsOldValue(position, slot int) bool {
	e := &m.Events[position]
	for _, c := range e.Choices {
		if c.Low.Reads(slot) || c.High.Reads(slot) {
			return true
		}
		if c.Slot == slot {
			return false
		}
	}
	for _, s := range e.Do {
		if s.Value.Reads(slot) || (s.Slot == slot && s.Op != formula.Constant) {
			return true
		}
		if s.Slot == slot {
			return false
		}
	}
	for i := range m.Events {
		next := &m.Events[i]
		isScheduled := slices.Contains(next.After, position) || (i == position && next.Every.Formula != nil)
		fixesIt := slices.ContainsFunc(next.With, func(s Statement) bool { return s.Value.Reads(slot) })
		if isScheduled && (fixesIt || next.Wait().Reads(slot)) {
			return true
		}
	}
	return slices.ContainsFunc(m.Flows, func(f Flow) bool { return f.Event == position && f.Amount.Reads(slot) })
}

// isSetJustBefore reports whether an event only ever follows, with no delay, events that have set a slot.
// A choice cuts an instant in two, so it is false in a model that has any.
func (m *Model) isSetJustBefore(position, slot, depth int) bool {
	e := &m.Events[position]
	if depth == 0 || e.After == nil || e.Delay.Formula != nil || m.HasChoices() {
		return false
	}
	return !slices.ContainsFunc(e.After, func(leader int) bool {
		return leader == Start || (!m.Events[leader].sets(slot) && !m.isSetJustBefore(leader, slot, depth-1))
	})
}

// ReadsClock reports whether any formula reads t.
func (m *Model) ReadsClock() bool {
	return slices.ContainsFunc(m.Expressions(), func(e Expression) bool { return e.Reads(m.Clock) })
}

// MemorylessDraws returns the draws of a wait that is exponential, however it is scaled or chosen.
// It is nil for any other.
func MemorylessDraws(wait *formula.Node) []*formula.Node {
	draws := func(n *formula.Node) bool { return n.Any((*formula.Node).IsDraw) }
	switch {
	case wait.IsDraw() && wait.Func.Name == "exponential":
		return []*formula.Node{wait}
	case (wait.Op == formula.Multiply || wait.Op == formula.Divide) && !draws(wait.Args[1]):
		return MemorylessDraws(wait.Args[0])
	case wait.Op == formula.Multiply && !draws(wait.Args[0]):
		return MemorylessDraws(wait.Args[1])
	case wait.Op == formula.If:
		then, otherwise := MemorylessDraws(wait.Args[1]), MemorylessDraws(wait.Args[2])
		if then != nil && otherwise != nil {
			return append(then, otherwise...)
		}
	}
	return nil
}

func isContinuousDraw(n *formula.Node) bool {
	return n.IsDraw() && n.Func.Name != "poisson" && n.Func.Name != "binomial"
}

// CutsDraws reports whether the model has a continuous draw that is not an exponential wait.
func (m *Model) CutsDraws() bool {
	var waits []*formula.Node
	for i := range m.Events {
		if wait := m.Events[i].Wait(); wait.Formula != nil {
			waits = append(waits, MemorylessDraws(wait.Root)...)
		}
	}
	isCut := func(n *formula.Node) bool { return isContinuousDraw(n) && !slices.Contains(waits, n) }
	return slices.ContainsFunc(m.Expressions(), func(e Expression) bool { return e.Root.Any(isCut) })
}

// MayHoldDraw reports whether a continuous draw may reach a state without being compared or rounded on the way.
func (m *Model) MayHoldDraw(state State) bool { return m.mayHoldDraw(state.Slot, map[int]bool{}) }

func (m *Model) mayHoldDraw(slot int, seen map[int]bool) bool {
	if seen[slot] {
		return false
	}
	seen[slot] = true
	var passes func(n *formula.Node) bool
	passes = func(n *formula.Node) bool {
		isRounding := n.Op == formula.Call && slices.Contains([]string{"round", "floor", "ceil"}, n.Func.Name)
		switch {
		case n.IsDraw() || n.IsCondition() || isRounding:
			return isContinuousDraw(n)
		case n.Op == formula.Name && m.Scope.Definition(n.Slot) != nil:
			return passes(m.Scope.Definition(n.Slot))
		case n.Op == formula.Name:
			return m.mayHoldDraw(n.Slot, seen)
		}
		return slices.ContainsFunc(n.Args, passes)
	}
	setsToDraw := func(s Statement) bool { return s.Slot == slot && passes(s.Value.Root) }
	return slices.ContainsFunc(m.Events, func(e Event) bool {
		return slices.ContainsFunc(e.Do, setsToDraw) || slices.ContainsFunc(e.With, setsToDraw)
	})
}
