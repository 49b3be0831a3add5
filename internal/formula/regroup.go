package formula

// This file has the edits that move a bracket. Those do not depend on how a run
// of sums or of products happens to be nested, so each works on a flat list of
// terms or factors, and joins the edited list into a tree again. No list is
// changed in place.

import "slices"

// part is a term of a sum, or a factor of a product.
type part struct {
	node    *Node
	inverse bool // it is subtracted, or divided by
}

// parts are the terms of one sum, or the factors of one product.
type parts []part

// inverseOf returns the operation that undoes Add, Subtract or Multiply.
func inverseOf(op Op) Op {
	switch op {
	case Add:
		return Subtract
	case Subtract:
		return Add
	}
	return Divide
}

func termsOf(n *Node) parts   { return partsOf(n, Add) }
func factorsOf(n *Node) parts { return partsOf(n, Multiply) }

// partsOf returns the parts that Add or Multiply, and its inverse, join. What is
// subtracted or divided by stays one part.
func partsOf(n *Node, op Op) parts {
	switch n.Op {
	case op:
		return append(partsOf(n.Args[0], op), partsOf(n.Args[1], op)...)
	case inverseOf(op):
		return append(partsOf(n.Args[0], op), part{node: n.Args[1], inverse: true})
	}
	return parts{{node: n}}
}

// sum joins one term or more.
func (ps parts) sum() *Node {
	first := ps[0].node
	if ps[0].inverse {
		first = apply(Negate, first)
	}
	return ps[1:].joinTo(first, Add)
}

// product joins one factor or more.
func (ps parts) product() *Node {
	if ps[0].inverse {
		return ps.joinTo(constant(1), Multiply)
	}
	return ps[1:].joinTo(ps[0].node, Multiply)
}

func (ps parts) joinTo(n *Node, op Op) *Node {
	for _, p := range ps {
		if p.inverse {
			n = apply(inverseOf(op), n, p.node)
		} else {
			n = apply(op, n, p.node)
		}
	}
	return n
}

func (ps parts) without(i int) parts { return slices.Delete(slices.Clone(ps), i, i+1) }

// with replaces a part's node, and keeps whether it is an inverse.
func (ps parts) with(i int, n *Node) parts {
	changed := slices.Clone(ps)
	changed[i].node = n
	return changed
}

// withFactor puts a factor before a product, or a divisor after it.
func withFactor(factor part, n *Node) *Node {
	if factor.inverse {
		return apply(Divide, n, factor.node)
	}
	return factorsOf(n).joinTo(factor.node, Multiply)
}

// regroupFactors offers the edits that change what a product's factors apply to.
func (s site) regroupFactors() {
	factors := factorsOf(s.node)
	for at, factor := range factors {
		if at > 0 && !factor.inverse {
			// a*b becomes a + b.
			sum := apply(Add, factors[:at].product(), factors[at:].product())
			s.offer(costUnlikely, sum, "write + for * before %s", factor.node)
		}
		for from := range factors {
			if from != at {
				s.moveFactor(factors, from, at)
			}
		}
		if factor.node.isCallOf("sqrt") {
			s.moveOutOfRoot(factors, at)
		}
	}
}

// moveFactor offers the edits that move one factor into another, or into its place.
func (s site) moveFactor(factors parts, from, to int) {
	source, target := factors[from], factors[to]
	// A factor that moves into a divisor must divide there.
	moved := part{node: source.node, inverse: source.inverse != target.inverse}
	withTarget := func(n *Node) *Node { return factors.with(to, n).without(from).product() }

	if target.node.isCallOf("sqrt") {
		// a*sqrt(b) becomes sqrt(a*b).
		root := call("sqrt", withFactor(moved, target.node.Args[0]))
		s.offer(costUnlikely, withTarget(root), "move %s under the root", source.node)
	}
	if target.inverse && !source.inverse {
		// a/b becomes b/a.
		exchanged := factors.with(to, source.node).with(from, target.node)
		s.offer(costUnlikely, exchanged.product(), "exchange %s and %s", source.node, target.node)
	}
	terms := termsOf(target.node)
	if len(terms) == 1 {
		return
	}
	for i, term := range terms {
		// a*(b + c) becomes a*b + c.
		sum := terms.with(i, withFactor(moved, term.node)).sum()
		s.offer(costLikely, withTarget(sum), "move the bracket, so that %s applies only to %s", source.node, term.node)
	}
}

// moveOutOfRoot makes a*sqrt(b) of sqrt(a*b), which is the factor at an index.
func (s site) moveOutOfRoot(factors parts, at int) {
	under := factorsOf(factors[at].node.Args[0])
	if len(under) == 1 {
		return
	}
	for i, moved := range under {
		root := call("sqrt", under.without(i).product())
		edited := factors.with(at, withFactor(moved, root))
		s.offer(costUnlikely, edited.product(), "move %s out of the root", moved.node)
	}
}

// regroupTerms offers the edits that change which of a sum's terms a factor or a function applies to.
func (s site) regroupTerms() {
	terms := termsOf(s.node)
	for t, term := range terms {
		factors := factorsOf(term.node)
		if t > 0 && !term.inverse {
			// a + b becomes a*b.
			merged := slices.Concat(factorsOf(terms[t-1].node), factors).product()
			s.offer(costUnlikely, terms.with(t-1, merged).without(t).sum(), "write * for + before %s", term.node)
		}
		for i, factor := range factors {
			if t == 0 && i > 1 && !factor.inverse {
				// a*b*c + d becomes a*b*(c + d).
				rest := terms.with(0, factors[i:].product()).sum()
				s.offer(costUnlikely, apply(Multiply, factors[:i].product(), rest), "put brackets around %s", rest)
			}
			if len(factors) > 1 {
				// a*b + c becomes a*(b + c).
				rest := terms.with(t, factors.without(i).product()).sum()
				s.offer(costLikely, withFactor(factor, rest),
					"move the bracket, so that %s applies to all of %s", factor.node, rest)
			}
			s.moveClosingBracket(terms, t, factors, i)
		}
	}
}

// moveClosingBracket moves the bracket that closes factor i of term t, or the
// argument of that factor if it is a call, by one term each way.
func (s site) moveClosingBracket(terms parts, t int, factors parts, i int) {
	factor := factors[i].node
	isCall := factor.Op == Call && factor.Func.Unary != nil
	inside := factor
	if isCall {
		inside = factor.Args[0]
	}
	// withInside returns the sum's terms, with these in the bracket.
	withInside := func(inner parts) parts {
		edited := inner.sum()
		if isCall {
			edited = factor.withArg(0, edited)
		}
		return terms.with(t, factors.with(i, edited).product())
	}

	inner := termsOf(inside)
	if t+1 < len(terms) {
		// f(a) + b becomes f(a + b).
		next := terms[t+1]
		edited := withInside(append(slices.Clone(inner), next)).without(t + 1)
		s.offer(costUnlikely, edited.sum(), "move the bracket, so that %s is inside with %s", next.node, inside)
	}
	if last := len(inner) - 1; last > 0 {
		// f(a + b) becomes f(a) + b.
		edited := slices.Insert(withInside(inner[:last]), t+1, inner[last])
		s.offer(costUnlikely, edited.sum(), "move the bracket, so that %s is outside it", inner[last].node)
	}
}
