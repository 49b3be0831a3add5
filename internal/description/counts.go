package description

import (
	"slices"

	"example.com/stocktake.git/internal/formula"
)

// Counts returns the slots that seem to hold whole numbers: those that are added to
// a counter, or compared with one, the limits of sums, and a binomial's trials.
func (m *Model) Counts() (slots []int) {
	counters := m.counters()
	isCounter := func(slot int) bool { return slices.Contains(counters, slot) }
	for _, e := range m.Events {
		for _, s := range e.Do {
			if isCounter(s.Slot) {
				slots = append(slots, summands(s.Value.Root)...)
			}
		}
	}
	for _, e := range m.Expressions() {
		e.Root.Any(func(n *formula.Node) bool {
			switch {
			case n.IsDraw() && n.Func.Name == "binomial":
				slots = append(slots, summands(n.Args[0])...)
			case n.Op == formula.Sum || n.Op == formula.Product:
				slots = slices.Concat(slots, summands(n.Args[1]), summands(n.Args[2]))
			case n.Op.IsComparison():
				sides := append(summands(n.Args[0]), summands(n.Args[1])...)
				if slices.ContainsFunc(sides, isCounter) {
					slots = append(slots, sides...)
				}
			}
			return false
		})
	}
	return slots
}

// counters returns the slots of the states with no rate that some event moves by 1.
func (m *Model) counters() (slots []int) {
	for _, state := range m.States {
		counts := func(s Statement) bool { return s.Slot == state.Slot && movesByOne(s) }
		isCounted := slices.ContainsFunc(m.Events, func(e Event) bool { return slices.ContainsFunc(e.Do, counts) })
		if isCounted && state.Rate.Formula == nil {
			slots = append(slots, state.Slot)
		}
	}
	return slots
}

// movesByOne recognises k += 1, and k + 1 anywhere in what k is set to.
func movesByOne(s Statement) bool {
	isOne := func(n *formula.Node) bool { return n.Op == formula.Constant && n.Value == 1 }
	if s.Op != formula.Constant {
		return isOne(s.Value.Root)
	}
	return s.Value.Root.Any(func(n *formula.Node) bool {
		if n.Op != formula.Add && n.Op != formula.Subtract {
			return false
		}
		return n.Args[0].Op == formula.Name && n.Args[0].Slot == s.Slot && isOne(n.Args[1])
	})
}

// summands returns the slots that a formula adds or subtracts as they are.
func summands(n *formula.Node) (slots []int) {
	switch n.Op {
	case formula.Name:
		return []int{n.Slot}
	case formula.Add, formula.Subtract, formula.Negate:
		for _, arg := range n.Args {
			slots = append(slots, summands(arg)...)
		}
	}
	return slots
}
