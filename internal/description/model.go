// Package description is a user's model as plain data: stocks with their rates,
// events, and what they cost. docs/custom.md is its manual.
//
// Package scenarios builds a description, and nothing changes it afterwards, so it may
// be shared between goroutines. It runs nothing: its methods only read its formulas.
//
// Every name in a model has a slot, which is its position in the scope. Events refer to
// each other by their positions in [Model.Events].
package description

import (
	"slices"

	"example.com/stocktake.git/internal/formula"
)

// Model says what happens, for any values of its parameters and decisions.
type Model struct {
	Scope *formula.Scope
	// Fixed are the slots of the parameters and decisions that are numbers. A run
	// takes their values in this order.
	Fixed  []int
	Clock  int // the slot of t
	States []State
	Events []Event
	Flows  []Flow
	// Require are conditions that must always hold.
	Require []Expression
	// Cycle and Until are events, or None. At most one is set.
	Cycle, Until int
	// Renews promises that every cycle starts alike. CycleMean asks for the mean of
	// each cycle's own cost per unit time.
	Renews, CycleMean bool
	// Intended are the keys, such as costs.interest, on which no doubt is to be raised.
	Intended []string
}

// In place of a position.
const (
	None  = -1
	Start = -2 // the event of time 0
)

// Expression is a formula, and its key in the file. One that was left out has no formula.
type Expression struct {
	*formula.Formula
	Key string
}

// Reads reports whether a formula reads a slot, itself or through a definition.
func (e Expression) Reads(slot int) bool {
	return e.Formula != nil && slices.ContainsFunc(e.Inputs, func(in formula.Input) bool { return in.Slot == slot })
}

// Draws reports whether a formula draws a random number.
func (e Expression) Draws() bool { return e.Formula != nil && e.Root.Any((*formula.Node).IsDraw) }

// State is a stock, a clock or a flag.
type State struct {
	Name        string
	Slot        int
	Start, Rate Expression // Rate has no formula if only events change it
}

// Key is the state's in the file.
func (s *State) Key() string { return "state." + s.Name }

// Event has one of When, Every, After and Rate.
type Event struct {
	Name               string
	When, Every, Delay Expression
	After              []int
	// Rate is the chance of firing in a unit of time.
	Rate Expression
	// With is worked out when the event is scheduled, and Do when it fires.
	With, Do []Statement
	// Choices are the decisions that are made just before each firing, in order.
	Choices []Choice
}

// Choice is a whole decision that a rule makes anew each time. It is one of the model's states too.
type Choice struct {
	Name      string
	Slot      int
	Low, High Expression
}

// Path is the decision's.
func (c Choice) Path() string { return "policy." + c.Name }

// WaitsForStates reports whether only the states can make the event fire. Any other is scheduled by some event.
func (e *Event) WaitsForStates() bool { return e.When.Formula != nil || e.Rate.Formula != nil }

// Key is the event's in the file.
func (e *Event) Key() string { return "events." + e.Name }

// Wait returns the formula for the time until a scheduled firing, if there is one.
func (e *Event) Wait() Expression {
	if e.Every.Formula != nil {
		return e.Every
	}
	return e.Delay
}

// Statement gives a slot a value.
type Statement struct {
	Slot int
	// Op is Add or Subtract to change the slot by the value, and otherwise Constant.
	Op    formula.Op
	Value Expression
}

// Flow is something that is added up: over time, or at each firing of an event.
type Flow struct {
	Kind        FlowKind
	Name, Party string
	Event       int // or None, for time
	Amount      Expression
}

// Key is the flow's in the file.
func (f Flow) Key() string { return FlowSections[f.Kind] + "." + f.Name }

// Quantity is the name of the flow's result.
func (f Flow) Quantity() string {
	return [...]string{Cost: "cost.", Revenue: "revenue.", Average: "average."}[f.Kind] + f.Name
}

// FlowSections are the keys under which the flows of each kind stand.
var FlowSections = [...]string{Cost: "costs", Revenue: "revenues", Average: "averages"}

// IsMoney reports whether the flow is a cost or a revenue.
func (f Flow) IsMoney() bool { return f.Kind != Average }

// FlowKind says what a flow counts towards.
type FlowKind uint8

// The kinds.
const (
	Cost FlowKind = iota
	Revenue
	Average
)

// Expressions returns all of the model's formulas.
func (m *Model) Expressions() []Expression {
	all := slices.Clone(m.Require)
	for _, s := range m.States {
		all = append(all, s.Start, s.Rate)
	}
	for _, e := range m.Events {
		all = append(all, e.When, e.Every, e.Delay, e.Rate)
		for _, c := range e.Choices {
			all = append(all, c.Low, c.High)
		}
		for _, s := range e.With {
			all = append(all, s.Value)
		}
		for _, s := range e.Do {
			all = append(all, s.Value)
		}
	}
	for _, f := range m.Flows {
		all = append(all, f.Amount)
	}
	return slices.DeleteFunc(all, func(e Expression) bool { return e.Formula == nil })
}

// Random reports whether any formula draws, or any event has a rate.
func (m *Model) Random() bool {
	return slices.ContainsFunc(m.Expressions(), Expression.Draws) ||
		slices.ContainsFunc(m.Events, func(e Event) bool { return e.Rate.Formula != nil })
}

// Choices returns those of all the events.
func (m *Model) Choices() (all []Choice) {
	for i := range m.Events {
		all = append(all, m.Events[i].Choices...)
	}
	return all
}

// HasChoices reports whether any decision is made by a rule.
func (m *Model) HasChoices() bool {
	return slices.ContainsFunc(m.Events, func(e Event) bool { return e.Choices != nil })
}

// Intends reports whether the model waives the doubts on a key.
func (m *Model) Intends(key string) bool { return slices.Contains(m.Intended, key) }

// Earns reports whether the model has a revenue, and so a profit.
func (m *Model) Earns() bool {
	return slices.ContainsFunc(m.Flows, func(f Flow) bool { return f.Kind == Revenue })
}

// Ending returns the event that ends each cycle, or the run; or None.
func (m *Model) Ending() int {
	if m.Cycle != None {
		return m.Cycle
	}
	return m.Until
}

// IsFixed reports whether a formula reads only parameters and decisions.
func (m *Model) IsFixed(f *formula.Formula) bool {
	return !slices.ContainsFunc(f.Inputs, func(in formula.Input) bool { return !slices.Contains(m.Fixed, in.Slot) })
}

// Evaluate returns the value of a formula that is fixed.
func (m *Model) Evaluate(f *formula.Formula, values []float64) (formula.Number, error) {
	symbols := m.Scope.Symbols()
	x, _, err := f.At(0, 0, func(path string) (float64, error) {
		position := slices.IndexFunc(m.Fixed, func(slot int) bool { return symbols[slot].Path == path })
		return values[position], nil
	})
	return x, err
}

// Accumulates reports whether a state can build on its past. One that events only ever
// set to fixed values cannot.
func (m *Model) Accumulates(state State) bool {
	buildsOnPast := func(s Statement) bool {
		return s.Slot == state.Slot && (s.Op != formula.Constant || !m.IsFixed(s.Value.Formula))
	}
	return state.Rate.Formula != nil ||
		slices.ContainsFunc(m.Events, func(e Event) bool { return slices.ContainsFunc(e.Do, buildsOnPast) })
}
