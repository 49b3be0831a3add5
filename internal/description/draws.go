package description

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/formula"
)

// What a Markov chain needs to know of a model's continuous draws: which are exponential waits, and where the others
// go.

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
	setsToDraw := func(s Statement) bool { return s.Slot == slot && m.passesDraw(s.Value.Root, seen) }
	return slices.ContainsFunc(m.Events, func(e Event) bool {
		return slices.ContainsFunc(e.Do, setsToDraw) || slices.ContainsFunc(e.With, setsToDraw)
	})
}

// passesDraw is the same for a formula's value.
func (m *Model) passesDraw(n *formula.Node, seen map[int]bool) bool {
	isRounding := n.Op == formula.Call && slices.Contains([]string{"round", "floor", "ceil"}, n.Func.Name)
	switch {
	case n.IsDraw() || n.IsCondition() || isRounding:
		return isContinuousDraw(n)
	case n.Op == formula.Name && m.Scope.Definition(n.Slot) != nil:
		return m.passesDraw(m.Scope.Definition(n.Slot), seen)
	case n.Op == formula.Name:
		return m.mayHoldDraw(n.Slot, seen)
	}
	return slices.ContainsFunc(n.Args, func(arg *formula.Node) bool { return m.passesDraw(arg, seen) })
}

// FoldsDraws reports whether a continuous draw goes through a function that turns back smoothly, as (u − 0.4)^2 and
// u(1 − u) do. A branch can then lie between two values of the draw that both take the other.
func (m *Model) FoldsDraws() bool {
	passes := func(n *formula.Node) bool { return m.passesDraw(n, map[int]bool{}) }
	folds := func(n *formula.Node) bool {
		switch n.Op {
		case formula.Power:
			isEven := n.Args[1].Op == formula.Constant && math.Mod(n.Args[1].Value, 2) == 0
			return isEven && passes(n.Args[0])
		case formula.Multiply:
			return n.Args[0].Any(func(a *formula.Node) bool {
				isSame := func(b *formula.Node) bool { return b.Op == formula.Name && b.Slot == a.Slot }
				return a.Op == formula.Name && n.Args[1].Any(isSame) && passes(a)
			})
		case formula.Call:
			return slices.Contains([]string{"sin", "cos", "pdf"}, n.Func.Name) && passes(n.Args[0])
		}
		return false
	}
	return m.CutsDraws() && slices.ContainsFunc(m.Expressions(), func(e Expression) bool { return e.Root.Any(folds) })
}
