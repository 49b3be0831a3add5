package taylor

// A guard compares two values, and is on its boundary where they are equal but for
// rounding. There it has two truths: the one at this instant, as for equal values, and
// the one just after it, which the first moving term of its series decides. So I <= 0
// holds as a falling stock reaches 0, and I < 0 only once the tape has looked ahead.

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

// boundaryTolerance is the share of its operands' magnitude within which a guard is on
// its boundary. It is some thousand roundings, which a long cycle can gather.
const boundaryTolerance = 1e-12

// guardState is what a guard knows beside its series, which is a − b.
type guardState struct {
	// The comparison's result where a − b is below 0, at it, and above it.
	holdsBelow, holdsAt, holdsAbove bool
	steers                          bool // a choice depends on it

	holds      bool
	onBoundary bool    // at this instant
	sign       float64 // of a − b; 0 while it is on its boundary, and has not been seen to leave
	magnitude  float64 // the largest that its operands have had in this run
	// cameFrom is its sign when it was last outside its tolerance, or 0 if it has surely met its boundary since.
	cameFrom float64
	crept    bool // in the last step
}

func (g *guardState) tolerance() float64 { return boundaryTolerance * g.magnitude }

// holdsBySign returns the result that goes with the sign.
func (g *guardState) holdsBySign() bool {
	switch {
	case g.sign < 0:
		return g.holdsBelow
	case g.sign > 0:
		return g.holdsAbove
	}
	return g.holdsAt
}

// compare returns a − b, which is exactly 0 on the boundary. last is what it returned before.
func (g *guardState) compare(a, b, last float64, reading guardReading) float64 {
	gap := a - b
	if size := math.Abs(a) + math.Abs(b); size > g.magnitude && size <= math.MaxFloat64 {
		g.magnitude = size
	}
	if reading == rereadGuards || g.needsReading(gap, last, reading) {
		g.onBoundary = false
		if gap > g.tolerance() {
			g.sign = 1
			g.holds = g.holdsAbove
			return gap
		}
		if gap < -g.tolerance() {
			g.sign = -1
			g.holds = g.holdsBelow
			return gap
		}
		g.sign = 0
		g.onBoundary = !math.IsNaN(gap)
	}
	g.holds = g.holdsBySign()
	if g.onBoundary {
		return 0
	}
	return gap
}

func (g *guardState) needsReading(gap, last float64, reading guardReading) bool {
	switch reading {
	case rereadJumpedGuards:
		return !(math.Abs(gap-last) <= g.tolerance()) // it may have had no value before
	case rereadClearGuards:
		return !(gap*g.sign > 0)
	}
	return false
}

// snapToBounds puts each stock that has reached the bound of one of some guards exactly on it.
func (t *Tape) snapToBounds(guards []Cell, slots []float64) {
	moved := false
	for _, i := range guards {
		g := &t.cells[i]
		if !g.onBoundary {
			continue
		}
		compared := &t.cells[g.a]
		bound := t.terms[g.b][0]
		if compared.kind == stock && !t.CellMoves(g.b) && slots[compared.slot] != bound {
			slots[compared.slot] = bound
			moved = true
		}
	}
	if moved {
		t.evaluate(t.varying, slots, keepGuards)
	}
}

// flipsPerGuard bounds the choices that one look ahead may change. More than a few for
// each guard can only be a chatter, in which each change undoes the last.
const flipsPerGuard = 4

// LookAhead expands the tape, and gives each guard on its boundary the sign with
// which it leaves. That may change a choice, and so a rate, and so the sign again.
func (t *Tape) LookAhead(slots []float64) *Failure {
	for flips := 0; ; flips++ {
		t.expandInRange()
		changed, flipped := t.leaveBoundaries()
		if changed {
			t.evaluate(t.varying, slots, rereadJumpedGuards)
		}
		if flipped == zero {
			if t.Creeps() {
				return t.checkCreepingAhead(slots)
			}
			return nil
		}
		if flips > flipsPerGuard*len(t.guards) {
			return t.failure(flipped, "the rates push a value onto a condition's boundary from both sides; "+
				"switch them with events, or give the rate that keeps it there")
		}
	}
}

// leaveBoundaries signs the guards on their boundaries. It stops at the first that flips
// a choice, since the later series are then out of date. If none does, flipped is zero.
func (t *Tape) leaveBoundaries() (changed bool, flipped Cell) {
	for _, i := range t.guards {
		g := &t.cells[i]
		if !g.onBoundary || !g.live || g.degree == 0 {
			continue
		}
		if g.sign != 0 && t.expandedTo < min(g.degree, order) {
			continue // a slope alone cannot tell a touch from a crossing
		}
		if g.degree > 1 {
			t.allowForCancellation(g)
		}
		p := t.Polynomial(i)
		p.flattenTouch(g.tolerance())
		sign := p.initialDirection()
		if sign == 0 || sign == g.sign {
			continue
		}
		g.sign = sign
		changed = true
		if g.steers && g.holds != g.holdsBySign() {
			return true, i
		}
	}
	return changed, zero
}

// MayBe reports whether a condition may have a truth value just after this instant,
// before the tape has looked ahead.
func (t *Tape) MayBe(condition Cell, truth bool) bool {
	c := &t.cells[condition]
	switch {
	case c.kind == guard && (t.mayFlip(condition) || slices.ContainsFunc(t.steeredBy[condition], t.mayFlip)):
		return true
	case c.kind == not:
		return t.MayBe(c.a, !truth)
	case c.kind == and && truth, c.kind == or && !truth:
		return t.MayBe(c.a, truth) && t.MayBe(c.b, truth)
	case c.kind == and, c.kind == or:
		return t.MayBe(c.a, truth) || t.MayBe(c.b, truth)
	}
	return t.Holds(condition) == truth
}

// mayFlip reports whether looking ahead may change a guard's result by itself.
func (t *Tape) mayFlip(g Cell) bool { return t.cells[g].onBoundary && t.cells[g].degree > 0 }

// findSteering lists, for each cell, the guards at whose flip its value may jump.
func (t *Tape) findSteering() {
	t.steeredBy = make([][]Cell, len(t.cells))
	for i := range t.cells {
		c := &t.cells[i]
		if c.kind == leaf || c.kind.readsSlot() {
			continue // a stock never jumps between events
		}
		var guards []Cell
		for _, operand := range []Cell{c.a, c.b, c.c} {
			guards = append(guards, t.steeredBy[operand]...)
			if t.cells[operand].kind == guard {
				guards = append(guards, operand)
			}
		}
		slices.Sort(guards)
		t.steeredBy[i] = slices.Compact(guards)
	}
}

// Choices returns a digest of the present choices.
func (t *Tape) Choices() (digest uint64) {
	for _, i := range t.guards {
		if g := &t.cells[i]; g.steers {
			digest = numeric.Mix(digest, uint64(numeric.Indicator(g.holds)))
		}
	}
	return digest
}

// MayChange reports whether a condition may ever have another truth than at the last stop, if only
// some slots are set by events. It is false only where exact polynomials, or a stock's decay, prove that.
func (t *Tape) MayChange(condition Cell, isSet func(slot int) bool) bool {
	seen := make([]bool, len(t.cells))
	var mayChange func(i Cell) bool
	mayChange = func(i Cell) bool {
		if seen[i] {
			return false
		}
		seen[i] = true
		c := &t.cells[i]
		switch {
		case c.kind == leaf:
			return slices.ContainsFunc(t.slotsRead[i], isSet)
		case c.kind.readsSlot() && isSet(c.slot), c.kind == guard && t.mayReachZero(i):
			return true
		}
		return mayChange(c.a) || mayChange(c.b) || mayChange(c.c)
	}
	return mayChange(condition)
}

func (t *Tape) mayReachZero(guard Cell) bool {
	g := &t.cells[guard]
	switch {
	case g.degree == 0, t.nearsZeroForEver(guard):
		return false
	case !g.live || g.degree == nonPolynomial || g.degree > t.expandedTo:
		return true
	}
	return !math.IsInf(t.Polynomial(guard).firstZero(g.sign, math.Inf(1), g.tolerance()), 1)
}
