// Package custom simulates a model that a user has written down: stocks with
// their rates, events, and what they cost. docs/custom.md is its manual.
//
// Between events the stocks follow Taylor series (tape.go), which are exact where
// the rates are constant or polynomial. Every comparison of a moving value is a
// polynomial too, so its crossings and touches are all found (roots.go).
package custom

import (
	"slices"
	"sync"
	"sync/atomic"

	"example.com/stocktake.git/internal/formula"
)

// Model is a checked description. It may be shared between goroutines.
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

	// Idle machines: plain ones, and those that mark their branches.
	plain, watching sync.Pool
	lastPilot       atomic.Pointer[Sampler]
}

// In place of an event's position.
const (
	None  = -1
	Start = -2 // time 0
)

// Expression is a formula, and its key in the file.
type Expression struct {
	*formula.Formula
	Key string
}

// State is a stock, a clock or a flag.
type State struct {
	Name        string
	Slot        int
	Start, Rate Expression // Rate has no formula if only events change it
}

// Event has one of When, Every and After.
type Event struct {
	Name               string
	When, Every, Delay Expression
	After              []int
	With, Do           []Statement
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

// FlowKind says what a flow counts towards.
type FlowKind uint8

// The kinds.
const (
	Cost FlowKind = iota
	Revenue
	Average
)

// The totals of a run are its time, then one for each flow, state and event.

// FlowTotal is where a flow's sum stands among the totals.
func (m *Model) FlowTotal(flow int) int { return 1 + flow }

// StateTotal is where a state's integral stands.
func (m *Model) StateTotal(state int) int { return 1 + len(m.Flows) + state }

// EventTotal is where an event's count stands.
func (m *Model) EventTotal(event int) int { return m.StateTotal(len(m.States)) + event }

// ClosedTotal counts the whole cycles or runs of a random model. The totals after it
// are sums over those.
func (m *Model) ClosedTotal() int { return m.EventTotal(len(m.Events)) }

// PeakTotal is where the sum of a state's peaks stands.
func (m *Model) PeakTotal(state int) int { return m.ClosedTotal() + 1 + state }

// LeastTotal is the same for its least values.
func (m *Model) LeastTotal(state int) int { return m.PeakTotal(len(m.States) + state) }

// RateTotal is where the sum of a flow per unit time stands, under CycleMean.
func (m *Model) RateTotal(flow int) int { return m.LeastTotal(len(m.States)) + flow }

func (m *Model) randomTotalCount() int { return m.RateTotal(len(m.Flows)) }

// Expressions returns all of the model's formulas.
func (m *Model) Expressions() []Expression {
	all := append([]Expression{}, m.Require...)
	for _, s := range m.States {
		all = append(all, s.Start, s.Rate)
	}
	for _, e := range m.Events {
		all = append(all, e.When, e.Every, e.Delay)
		for _, statements := range [][]Statement{e.With, e.Do} {
			for _, s := range statements {
				all = append(all, s.Value)
			}
		}
	}
	for _, f := range m.Flows {
		all = append(all, f.Amount)
	}
	present := all[:0]
	for _, e := range all {
		if e.Formula != nil {
			present = append(present, e)
		}
	}
	return present
}

// Reads reports whether a formula reads a slot, itself or through a definition.
func (e Expression) Reads(slot int) bool {
	for i := 0; e.Formula != nil && i < len(e.Inputs); i++ {
		if e.Inputs[i].Slot == slot {
			return true
		}
	}
	return false
}

// Random reports whether any formula draws.
func (m *Model) Random() bool {
	return slices.ContainsFunc(m.Expressions(), func(e Expression) bool { return e.Root.Any((*formula.Node).IsDraw) })
}

// Check reports a formula that the simulator cannot follow, as a *[Fault].
func (m *Model) Check() (err error) {
	defer catch(&err)
	m.release(m.machine(true))
	return nil
}

func (m *Model) pool(watching bool) *sync.Pool {
	if watching {
		return &m.watching
	}
	return &m.plain
}

func (m *Model) machine(watching bool) *machine {
	if idle, ok := m.pool(watching).Get().(*machine); ok {
		return idle
	}
	return newMachine(m, watching)
}

func (m *Model) release(idle *machine) { m.pool(idle.compiler.Watch).Put(idle) }
