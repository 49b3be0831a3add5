package custom

import (
	"slices"

	"example.com/stocktake.git/internal/formula"
)

// Counts returns the slots that seem to hold whole numbers: those that are added to
// a counter, or compared with one, and the limits of sums. A counter is a state with
// no rate, which some event moves by 1.
func (m *Model) Counts() (slots []int) {
	var counters []int
	for _, e := range m.Events {
		for _, s := range e.Do {
			if m.movesByOne(s) && slices.ContainsFunc(m.States, func(state State) bool { return state.Slot == s.Slot && state.Rate.Formula == nil }) {
				counters = append(counters, s.Slot)
			}
		}
	}
	for _, e := range m.Events {
		for _, s := range e.Do {
			if slices.Contains(counters, s.Slot) {
				slots = append(slots, m.summands(s.Value.Root)...)
			}
		}
	}
	for _, e := range m.Expressions() {
		e.Root.Any(func(n *formula.Node) bool {
			switch {
			case n.IsDraw() && n.Func.Name == lawNames[binomialLaw]:
				slots = append(slots, m.summands(n.Args[0])...)
			case n.Op == formula.Sum || n.Op == formula.Product:
				slots = slices.Concat(slots, m.summands(n.Args[1]), m.summands(n.Args[2]))
			case n.Op.IsComparison():
				sides := append(m.summands(n.Args[0]), m.summands(n.Args[1])...)
				if slices.ContainsFunc(sides, func(slot int) bool { return slices.Contains(counters, slot) }) {
					slots = append(slots, sides...)
				}
			}
			return false
		})
	}
	return slots
}

func (m *Model) movesByOne(s Statement) bool {
	isOne := func(n *formula.Node) bool { return n.Op == formula.Constant && n.Value == 1 }
	if s.Op != formula.Constant {
		return isOne(s.Value.Root)
	}
	return s.Value.Root.Any(func(n *formula.Node) bool {
		return (n.Op == formula.Add || n.Op == formula.Subtract) && n.Args[0].Op == formula.Name && n.Args[0].Slot == s.Slot && isOne(n.Args[1])
	})
}

// summands returns the slots that a formula adds or subtracts as they are.
func (m *Model) summands(n *formula.Node) (slots []int) {
	switch n.Op {
	case formula.Name:
		return []int{n.Slot}
	case formula.Add, formula.Subtract, formula.Negate:
		for _, arg := range n.Args {
			slots = append(slots, m.summands(arg)...)
		}
	}
	return slots
}
