package custom

import "example.com/stocktake.git/internal/formula"

// limit is a requirement that one formula of the parameters and decisions is at most another.
type limit struct{ lesser, greater formula.Func }

// slacks returns [optimize.Exact.Slacks] for the requirements that read no state, or nil if there are
// none. They only guide the search: the simulator still decides what is feasible.
func (m *model) slacks() func(slacks, policy []float64) []float64 {
	if m.Require == nil {
		return nil
	}
	compiler := formula.NewCompiler(m.Scope)
	var limits []limit
	for _, requirement := range m.Require {
		if m.IsFixed(requirement.Formula) {
			limits = m.appendLimits(limits, compiler, requirement.Root)
		}
	}
	if limits == nil {
		return nil
	}
	slots := compiler.Slots()
	var values []float64
	return func(slacks, policy []float64) []float64 {
		values = m.CopyValuesUnder(values, policy)
		for i, slot := range m.Fixed {
			slots[slot] = values[i]
		}
		for _, l := range limits {
			slacks = append(slacks, l.greater(slots)-l.lesser(slots))
		}
		return slacks
	}
}

// appendLimits adds the inequalities that a part of a requirement needs, all of them together.
func (m *model) appendLimits(limits []limit, compiler *formula.Compiler, n *formula.Node) []limit {
	switch n.Op {
	case formula.And:
		limits = m.appendLimits(limits, compiler, n.Args[0])
		return m.appendLimits(limits, compiler, n.Args[1])
	case formula.Less, formula.AtMost:
		return append(limits, limit{lesser: compiler.Compile(n.Args[0]), greater: compiler.Compile(n.Args[1])})
	case formula.Greater, formula.AtLeast:
		return append(limits, limit{lesser: compiler.Compile(n.Args[1]), greater: compiler.Compile(n.Args[0])})
	case formula.Name:
		if definition := m.Scope.Definition(n.Slot); definition != nil {
			return m.appendLimits(limits, compiler, definition)
		}
	}
	return limits
}
