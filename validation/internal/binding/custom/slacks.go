package custom

import (
	"math"

	"example.com/stocktake.git/internal/formula"
)

// limit is a requirement that one formula of the parameters and decisions is at most another.
type limit struct{ lesser, greater *formula.Formula }

// slacks returns [optimize.Exact.Slacks] for the requirements that read no state, or nil if there are
// none. They only guide the search: the simulator still decides what is feasible.
func (m *model) slacks() func(slacks, policy []float64) []float64 {
	var limits []limit
	for _, requirement := range m.Require {
		if m.IsFixed(requirement.Formula) {
			limits = appendLimits(limits, requirement.Formula, requirement.Root)
		}
	}
	if limits == nil {
		return nil
	}
	var values []float64
	return func(slacks, policy []float64) []float64 {
		values = m.CopyValuesUnder(values, policy)
		side := func(f *formula.Formula) float64 {
			x, err := m.Evaluate(f, values)
			if err != nil {
				return math.NaN()
			}
			return x.X
		}
		for _, l := range limits {
			slacks = append(slacks, side(l.greater)-side(l.lesser))
		}
		return slacks
	}
}

// appendLimits adds the inequalities that a part of a requirement needs, all of them together.
func appendLimits(limits []limit, whole *formula.Formula, n *formula.Node) []limit {
	part := func(root *formula.Node) *formula.Formula {
		return &formula.Formula{Root: root, Scope: whole.Scope, Inputs: whole.Inputs}
	}
	switch n.Op {
	case formula.And:
		return appendLimits(appendLimits(limits, whole, n.Args[0]), whole, n.Args[1])
	case formula.Less, formula.AtMost:
		return append(limits, limit{lesser: part(n.Args[0]), greater: part(n.Args[1])})
	case formula.Greater, formula.AtLeast:
		return append(limits, limit{lesser: part(n.Args[1]), greater: part(n.Args[0])})
	case formula.Name:
		if definition := whole.Scope.Definition(n.Slot); definition != nil {
			return appendLimits(limits, whole, definition)
		}
	}
	return limits
}
