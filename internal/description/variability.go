package description

import (
	"slices"

	"example.com/stocktake.git/internal/formula"
)

// Variability says how often a value can change in a run.
type Variability uint8

// The levels. A formula has the highest of its parts'.
const (
	Constant   Variability = iota // never
	Discrete                      // at events
	Continuous                    // between events too
)

// Variabilities has the variability of each slot.
type Variabilities []Variability

// Variabilities works out how often each of the model's names can change.
func (m *Model) Variabilities() Variabilities {
	slots := Variabilities(slices.Repeat([]Variability{Discrete}, len(m.Scope.Symbols())))
	for _, slot := range m.Fixed {
		slots[slot] = Constant
	}
	slots[m.Clock] = Continuous
	for _, s := range m.States {
		if s.Rate.Formula != nil {
			slots[s.Slot] = Continuous
		}
	}
	// A definition may read a later one, so the passes go on until none changes.
	for changed := true; changed; {
		changed = false
		for slot, before := range slots {
			if body := m.Scope.Definition(slot); body != nil {
				slots[slot] = slots.Of(body)
				changed = changed || slots[slot] != before
			}
		}
	}
	return slots
}

// Of returns a formula's variability.
func (v Variabilities) Of(n *formula.Node) Variability {
	if n.Op == formula.Name {
		return v[n.Slot]
	}
	highest := Constant
	if n.IsDraw() {
		highest = Discrete
	}
	for _, arg := range n.Args {
		highest = max(highest, v.Of(arg))
	}
	return highest
}

// ContinuousFunctions are the functions whose argument may move between events.
var ContinuousFunctions = []string{
	"min", "max", "abs", "floor", "ceil", "round", "sqrt", "exp", "log", "sin", "cos", "pdf", "cdf", "erf", "loss",
}

// Check refuses a model that applies something else to a moving value, in a formula
// that must be followed between events. Its error is a *[Fault].
func (m *Model) Check() error {
	walk := continuityCheck{scope: m.Scope, variabilities: m.Variabilities(), seen: map[int]bool{}}
	for _, e := range m.followed() {
		if what := walk.unsupported(e.Root); what != "" {
			return &Fault{Key: e.Key, Reason: what + " cannot be followed while its argument moves; " +
				"write it in terms of other functions, or as a state with a rate"}
		}
	}
	return nil
}

// followed returns the formulas whose values matter between events.
func (m *Model) followed() (all []Expression) {
	for _, s := range m.States {
		all = append(all, s.Rate)
	}
	for _, e := range m.Events {
		all = append(all, e.When, e.Rate)
	}
	for _, f := range m.Flows {
		if f.Event == None {
			all = append(all, f.Amount)
		}
	}
	all = append(all, m.Require...)
	return slices.DeleteFunc(all, func(e Expression) bool { return e.Formula == nil })
}

type continuityCheck struct {
	scope         *formula.Scope
	variabilities Variabilities
	seen          map[int]bool // the slots of the definitions that have been checked
}

// unsupported names the first part of a formula that cannot be followed, or is "".
func (c continuityCheck) unsupported(n *formula.Node) string {
	if c.variabilities.Of(n) != Continuous {
		return ""
	}
	switch n.Op {
	case formula.Name:
		body := c.scope.Definition(n.Slot)
		if body == nil || c.seen[n.Slot] {
			return ""
		}
		c.seen[n.Slot] = true
		return c.unsupported(body)
	case formula.BuyerSum, formula.Sum, formula.Product, formula.Integral, formula.Root:
		return "a sum, an integral or a root"
	}
	for _, arg := range n.Args {
		if what := c.unsupported(arg); what != "" {
			return what
		}
	}
	if n.Op == formula.Call && !slices.Contains(ContinuousFunctions, n.Func.Name) {
		return n.Func.Name
	}
	return ""
}
