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
