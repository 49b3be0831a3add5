package formula

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

// This file reads from the tree of an integral's body where that body may turn sharply.

// maxLandmarks bounds the cuts that an integral begins with.
const maxLandmarks = 4

// landmarks returns the terms of an integral's body that do not depend on its
// variable, and are added to or compared with one that does. A narrow peak or a
// kink lies near such a value, as at μ in (x − μ)/σ.
func (n *Node) landmarks() (found []*Node) {
	if n.Op != Integral {
		return nil
	}
	moving := []*variable{n.variable}
	moves := func(term *Node) bool {
		return term.Any(func(part *Node) bool { return part.Op == Index && slices.Contains(moving, part.variable) })
	}
	n.Args[0].Any(func(term *Node) bool {
		if term.Op.isLoop() {
			moving = append(moving, term.variable)
		}
		isBinaryCall := term.Op == Call && term.Func.Binary != nil
		joins := term.Op == Add || term.Op == Subtract || term.Op.IsComparison() || isBinaryCall
		for _, arg := range term.Args {
			if joins && len(found) < maxLandmarks && !moves(arg) && moves(term) {
				found = append(found, arg)
			}
		}
		return term.Op == BuyerSum
	})
	return found
}

// switches returns the terms of an integral's body whose values stay the same on each smooth
// piece of it: its comparisons, its roundings, the sides of max, min and abs, and the sign
// of what is raised to a power or given to a bell-shaped function, since a peak lies at 0.
func (n *Node) switches() (found []*Node) {
	if n.Op != Integral {
		return nil
	}
	var inner []*variable
	reads := func(term *Node, variables ...*variable) bool {
		return term.Any(func(part *Node) bool { return part.Op == Index && slices.Contains(variables, part.variable) })
	}
	var visit func(term *Node)
	visit = func(term *Node) {
		if term.Op == BuyerSum {
			return
		}
		if term.Op.isLoop() {
			inner = append(inner, term.variable)
		}
		for _, s := range term.ownSwitches() {
			if reads(s, n.variable) && !reads(s, inner...) && !s.Any((*Node).IsDraw) {
				found = append(found, s)
			}
		}
		for _, arg := range term.Args {
			visit(arg)
		}
	}
	visit(n.Args[0])
	return found
}

// ownSwitches returns the switches of a node's own operation.
func (n *Node) ownSwitches() (found []*Node) {
	switch {
	case n.Op.IsComparison(), n.isCallOf("floor"), n.isCallOf("ceil"), n.isCallOf("round"):
		return []*Node{n}
	case n.isCallOf("max"), n.isCallOf("min"):
		for i, a := range n.Args {
			for _, b := range n.Args[:i] {
				found = append(found, apply(Greater, a, b))
			}
		}
		return found
	case n.Op == Power && n.Args[0].Op != Index, n.isCallOf("abs"), n.isCallOf("pdf"), n.isCallOf("cdf"),
		n.isCallOf("loss"), n.isCallOf("erf"):
		return []*Node{apply(Greater, n.Args[0], constant(0))}
	}
	return nil
}

// shape is what an integral knows of its body beside the values.
type shape struct {
	landmarks []float64
	// piece digests the switches where the body was last evaluated. It is nil if there are none.
	piece func() uint64
}

// withSwitch adds the value of a switch to a digest.
func withSwitch(digest uint64, value float64) uint64 {
	if math.IsNaN(value) {
		return digest
	}
	return numeric.Mix(digest, math.Float64bits(value+0)) // adding 0 turns −0 into 0
}
