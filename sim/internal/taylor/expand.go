package taylor

// This file works out the higher terms, one order at a time. A stock's term of order k is
// its rate's of order k − 1, integrated. Every other cell's follows from its operands'
// terms up to order k, and its own below that, by the recurrences of Griewank and
// Walther (2008), chapter 13.

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

// operation is a moving cell, with its operands looked up for the inner loop.
type operation struct {
	kind      cellKind
	degree    int
	position  Cell
	cell      *cell
	own, a, b *series
}

func (t *Tape) layOut() {
	t.terms = make([]series, len(t.cells))
	for _, i := range t.moving {
		c := &t.cells[i]
		op := &operation{
			kind: c.kind, degree: c.degree, position: i, cell: c,
			own: &t.terms[i], a: &t.terms[c.a], b: &t.terms[c.b],
		}
		switch {
		case c.kind == product && !t.CellMoves(c.a):
			op.kind = scaling
		case c.kind == product && !t.CellMoves(c.b):
			op.kind = scaling
			op.a, op.b = op.b, op.a
		}
		t.operations = append(t.operations, op)
		if c.kind == stock {
			t.stocks = append(t.stocks, i)
		} else if c.kind != clock && c.kind != guard {
			t.derived = append(t.derived, i)
		}
	}
}

const (
	// A term of order k is in proportion to the unit to the power k, so this shrinks
	// the highest by 1e-192, which is most of the range of a float.
	unitShrink = 1e-12
	// After so many shrinks no series is to be had.
	maxShrinks = 6
	// largestTerm leaves room for the sums and products that a step takes of the terms.
	largestTerm = 1e280
)

// expandInRange expands the tape in a unit of time that keeps its terms finite.
// Where none does, as for the root of 0, it keeps only the slopes.
func (t *Tape) expandInRange() {
	if t.IsPolynomial() {
		t.expand(t.operations, t.degree)
		return
	}
	t.markLive()
	t.inUse = t.inUse[:0]
	for _, op := range t.operations {
		if op.cell.live {
			t.inUse = append(t.inUse, op)
		}
	}
	unit := t.unit
	for range maxShrinks {
		t.expand(t.inUse, order)
		if t.expansionIsFinite() {
			if t.holdVanishing() {
				t.expand(t.inUse, order)
			}
			return
		}
		t.unit *= unitShrink
	}
	t.unit = unit
	t.expandSlopes()
}

// expandSlopes takes a slope that is not finite as 0.
func (t *Tape) expandSlopes() {
	t.expand(t.inUse, 1)
	for _, i := range t.moving {
		if !numeric.Finite(t.terms[i][1]) {
			t.terms[i][1] = 0
		}
	}
}

func (t *Tape) expansionIsFinite() bool {
	for _, op := range t.inUse {
		size := math.Abs(op.own[1]) + math.Abs(op.own[min(op.degree, order)])
		if !(size < largestTerm) {
			return false
		}
	}
	return true
}

func (t *Tape) expand(operations []*operation, highest int) {
	t.expandedTo = highest
	for k := 1; k <= highest && k <= order; k++ {
		integration := t.unit * reciprocals[k]
		for _, op := range operations {
			if k > op.degree {
				continue
			}
			switch op.kind {
			case stock:
				op.own[k] = integration * op.a[k-1]
			case sum:
				op.own[k] = op.a[k] + op.b[k]
			case difference, guard:
				op.own[k] = op.a[k] - op.b[k]
			case scaling:
				op.own[k] = op.a[0] * op.b[k]
			default:
				op.own[k] = t.term(op, k)
			}
		}
	}
}

// term returns an operation's term of order k.
func (t *Tape) term(op *operation, k int) float64 {
	c := op.cell
	switch op.kind {
	case clock:
		return t.unit
	case product:
		x := 0.0
		for j := max(0, k-t.cells[c.b].degree); j <= min(k, t.cells[c.a].degree); j++ {
			x += op.a[j] * op.b[k-j]
		}
		return x
	case quotient:
		x := op.a[k]
		for j := 1; j <= min(k, t.cells[c.b].degree); j++ {
			x -= op.b[j] * op.own[k-j]
		}
		return x / op.b[0]
	case power:
		if t.cells[c.c].onBoundary && op.a[0] <= 0 {
			return powerOfZeroTerm(op.a[1:k+1], op.b[0])
		}
		return powerTerm(op.own, op.a, op.b[0], k)
	case exponential:
		return chainRule(op.a, op.own, k)
	case logarithm:
		x := 0.0
		for j := 1; j < k; j++ {
			x += float64(j) * op.own[j] * op.a[k-j]
		}
		return (op.a[k] - x/float64(k)) / op.a[0]
	case sine, normalCDF:
		return chainRule(op.a, op.b, k)
	case cosine:
		return -chainRule(op.a, op.b, k)
	}
	return t.terms[t.chosen(c)][k]
}

// chainRule is the term of order k of f(a), given the series of f′(a).
func chainRule(a, derivative *series, k int) float64 {
	x := 0.0
	for j := 1; j <= k; j++ {
		x += float64(j) * a[j] * derivative[k-j]
	}
	return x / float64(k)
}

func powerTerm(own, base *series, exponent float64, k int) float64 {
	x := 0.0
	perBase := 1 / base[0] // taken in first, since the product of two tiny terms would underflow
	for j := 1; j <= k; j++ {
		x += (exponent*float64(j) - float64(k-j)) * (base[j] * perBase) * own[k-j]
	}
	return x * reciprocals[k]
}

// powerOfZeroTerm is NaN if the base moves away from 0, since there is no series then.
func powerOfZeroTerm(baseTerms []float64, exponent float64) float64 {
	if exponent != 0 && slices.ContainsFunc(baseTerms, func(x float64) bool { return x != 0 }) {
		return math.NaN()
	}
	return 0
}
