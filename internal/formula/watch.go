package formula

// This file instruments the operations at which a compiled formula jumps or has a
// kink. Each gets a slot, its mark, that sums up the branches that it has taken
// since Prepare: as a set of bits, or as the largest result of a rounding. So a
// mark does not depend on how often, or in what order, its formula was evaluated.
// A search compares the marks of two runs to tell whether they lie on one smooth
// piece of its objective. The reason for go:noinline is in closures.go.

import "math"

// markBits is how many branches a mark tells apart. A float64 holds a set of up to 53 exactly.
const markBits = 50

// Watched returns the slots of the marks that Watch and Kinks ask for. Where they
// differ between two runs, a formula may have jumped or passed a kink.
func (c *Compiler) Watched() []int { return c.marks }

func (c *Compiler) newMark() int {
	slot := c.newSlot(0)
	c.marks = append(c.marks, slot)
	return slot
}

// withBranch returns a mark with a branch added to its set.
func withBranch(mark float64, branch uint) float64 { return float64(int(mark) | 1<<branch) }

// watch returns a compiled node with a mark, if it can jump and Watch is set.
func (c *Compiler) watch(n *Node, o operand) operand {
	switch {
	case !c.Watch:
		return o
	case n.Op.IsComparison():
		return operand{call: markedComparisonFunc(o.call, c.newMark())}
	case n.isCallOf("floor") || n.isCallOf("ceil") || n.isCallOf("round"):
		return operand{call: markedRoundingFunc(o.call, c.newMark())}
	}
	return o
}

//go:noinline
func markedComparisonFunc(comparison Func, mark int) Func {
	return func(s []float64) float64 {
		x := comparison(s)
		if x == 1 {
			s[mark] = withBranch(s[mark], 1)
		} else {
			s[mark] = withBranch(s[mark], 0)
		}
		return x
	}
}

//go:noinline
func markedRoundingFunc(rounding Func, mark int) Func {
	return func(s []float64) float64 {
		x := rounding(s)
		s[mark] = max(s[mark], math.Abs(x))
		return x
	}
}

//go:noinline
func markedAbsFunc(f Func, mark int) Func {
	return func(s []float64) float64 {
		x := f(s)
		if x < 0 {
			s[mark] = withBranch(s[mark], 1)
		} else {
			s[mark] = withBranch(s[mark], 0)
		}
		return math.Abs(x)
	}
}

// markedExtremeFunc is max, or min if the direction is −1. Its branch is the argument that it
// chooses, and the first of them in a tie.
//
//go:noinline
func markedExtremeFunc(args []Func, direction float64, mark int) Func {
	return func(s []float64) float64 {
		x := args[0](s)
		chosen := 0
		for i := 1; i < len(args); i++ {
			y := args[i](s)
			if direction*y > direction*x || math.IsNaN(y) {
				x = y
				chosen = i
			} else if y == x {
				x = direction * max(direction*x, direction*y) // they may be 0 and -0
			}
		}
		s[mark] = withBranch(s[mark], uint(chosen)%markBits)
		return x
	}
}
