package taylor

// A stock whose rate has the stock itself as a factor decays. With the factor I^β it runs
// out in a finite time if β < 1, and otherwise never. At β = 0.99 it is too small for a float
// while a few thousandths of that time are still to go.
//
// So a stock that has all but vanished is held still, and only its remaining lifetime is
// followed. That is where I^(1−β) reaches 0, which it does on a smooth and nearly straight path.

import (
	"fmt"
	"math"
	"slices"
)

// vanishingSize leaves a stock's highest terms above smallestTerm.
const vanishingSize = 1e-250

// vanishingStock is one that is held still.
type vanishingStock struct {
	cell  Cell
	value float64
	// lifetime is the time from that value to 0 under the present rates. It may be infinite.
	lifetime, lifetimeError float64
	shareLeft               float64 // of the lifetime
}

// heldStocks stands for all the stocks that are held still, as if they were one.
const heldStocks Cell = -1

// vanishingOrder returns the power of a stock to which a cell is in proportion, as that
// stock nears 0. It is 0 for a cell that need not vanish with it.
func (t *Tape) vanishingOrder(i, of Cell) float64 {
	c := &t.cells[i]
	switch {
	case i == of, of == heldStocks && t.IsVanishing(i):
		return 1
	case (c.degree == 0 || c.kind == exponential) && t.Value(i) == 0:
		return math.Inf(1)
	case c.degree == 0:
		return 0
	}
	switch c.kind {
	case sum, difference:
		return min(t.vanishingOrder(c.a, of), t.vanishingOrder(c.b, of))
	case product:
		return t.vanishingOrder(c.a, of) + t.vanishingOrder(c.b, of)
	case quotient:
		return t.vanishingOrder(c.a, of) - t.vanishingOrder(c.b, of)
	case power:
		return t.vanishingOrder(c.a, of) * t.Value(c.b)
	case choice:
		return t.vanishingOrder(t.chosen(c), of)
	}
	return 0
}

// decayOrder is the β of a stock that decays, and otherwise not above 0.
func (t *Tape) decayOrder(i Cell) float64 { return t.vanishingOrder(t.cells[i].a, i) }

// holdVanishing takes the stocks that have all but vanished out of use, and reports whether
// there are any. The tape must have been expanded with them.
func (t *Tape) holdVanishing() bool {
	earlier := t.vanishing
	t.vanishing = nil
	for _, i := range t.stocks {
		s := &t.terms[i]
		isTiny := s[0] != 0 && math.Abs(s[0]) < vanishingSize
		if !isTiny || signOf(s[1]) != -signOf(s[0]) || !(t.decayOrder(i) > 0) {
			continue
		}
		v := vanishingStock{cell: i, value: s[0], shareLeft: 1}
		v.lifetime, v.lifetimeError = t.lifetime(i)
		known := slices.IndexFunc(earlier, func(e vanishingStock) bool { return e.cell == i && e.value == s[0] })
		if known >= 0 {
			v.shareLeft = earlier[known].shareLeft
			v.lifetimeError = earlier[known].lifetimeError
			// The rates have changed at some time since, and it is not known when.
			if change := math.Abs(v.lifetime - earlier[known].lifetime); change <= math.MaxFloat64 {
				v.lifetimeError += change
			}
		}
		t.vanishing = append(t.vanishing, v)
		t.holdStill(i)
	}
	if t.vanishing == nil {
		return false
	}
	// A rate that vanishes with those would otherwise keep its last trickle for ever, and so empty any stock.
	for _, i := range t.stocks {
		s := &t.terms[i]
		if math.Abs(s[1]) < stepError*math.Abs(s[0]) && t.vanishingOrder(t.cells[i].a, heldStocks) > 0 {
			t.holdStill(i)
		}
	}
	return true
}

func (t *Tape) holdStill(stock Cell) {
	clear(t.terms[stock][1:])
	t.inUse = slices.DeleteFunc(t.inUse, func(op *operation) bool { return op.position == stock })
}

// lifetime extrapolates I^(1−β) to 0. Its higher terms come of ever more cancellation, so it
// takes the degree at which the answer changes least, and that change as the error.
func (t *Tape) lifetime(i Cell) (lifetime, errorBound float64) {
	const highestDegree, safety = 5, 10
	exponent := 1 - t.decayOrder(i)
	if exponent <= 0 {
		return math.Inf(1), 0
	}
	root := series{1}
	root[1] = powerTerm(&root, &t.terms[i], exponent, 1)
	last := -1 / root[1]
	lifetime, errorBound = last, last
	for k := 2; k <= highestDegree; k++ {
		root[k] = powerTerm(&root, &t.terms[i], exponent, k)
		next := trimmed(root[:k+1]).firstZero(1, 2*last, 0)
		if math.IsInf(next, 1) {
			break
		}
		if change := math.Abs(next - last); change < errorBound {
			lifetime, errorBound = next, change
		}
		last = next
	}
	return lifetime * t.unit, safety * errorBound * t.unit
}

// checkVanishing gives up if a guard would change sides on the way from the held stocks' values to 0,
// since the time of that is not followed.
func (t *Tape) checkVanishing() *Failure {
	t.saveValues()
	defer t.restoreValues()
	for _, v := range t.vanishing {
		t.terms[v.cell][0] = 0
	}
	t.evaluate(t.derived, nil, keepGuards)
	for _, i := range t.guards {
		g := &t.cells[i]
		gapAtZero := t.Value(g.a) - t.Value(g.b)
		if g.live && signOf(t.saved[i])*signOf(gapAtZero) < 0 {
			return t.unfinished(i, fmt.Sprintf("it changes only once a stock is below %v", vanishingSize))
		}
	}
	return nil
}

// stopAtExtinction cuts a step short where a stock that is held still runs out.
func (t *Tape) stopAtExtinction(step Step, now float64) Step {
	for i := range t.vanishing {
		v := &t.vanishing[i]
		left := v.shareLeft * v.lifetime
		if left/t.unit < step.Length {
			step = Step{Length: left / t.unit}
			t.accuracyLimited = false
			t.error += v.lifetimeError / (now + left)
			v.lifetimeError = 0
		}
	}
	return step
}

// extinguish sets to 0 the stocks whose lifetime is over.
func (t *Tape) extinguish(slots []float64) {
	for _, v := range t.vanishing {
		if v.shareLeft <= stepError {
			slots[t.cells[v.cell].slot] = 0
		}
	}
}

// nearsZeroForEver reports whether a guard compares 0 with a stock that is held still, and never runs out.
func (t *Tape) nearsZeroForEver(guard Cell) bool {
	stock := t.comparedWithZero(guard)
	isEndless := func(v vanishingStock) bool { return v.cell == stock && math.IsInf(v.lifetime, 1) }
	return slices.ContainsFunc(t.vanishing, isEndless)
}

// comparedWithZero returns the stock that a guard compares with a 0 that does not move, or zero.
func (t *Tape) comparedWithZero(guard Cell) Cell {
	isZero := func(i Cell) bool { return !t.CellMoves(i) && t.Value(i) == 0 }
	switch g := &t.cells[guard]; {
	case t.cells[g.a].kind == stock && isZero(g.b):
		return g.a
	case t.cells[g.b].kind == stock && isZero(g.a):
		return g.b
	}
	return zero
}

// AwaitsVanished reports whether some guard waits for a stock that nears 0, and never reaches it.
func (t *Tape) AwaitsVanished() bool {
	return len(t.vanishing) > 0 && slices.ContainsFunc(t.guards, t.nearsZeroForEver)
}

// isFalseExtinction reports whether a guard's crossing comes of a step along the slope of a stock that has all but
// vanished, and that never runs out. Such a step is taken once its rate of decay is too high for any series.
func (t *Tape) isFalseExtinction(guard Cell) bool {
	if t.expandedTo == order {
		return false
	}
	return slices.ContainsFunc(t.vanishing, func(v vanishingStock) bool {
		g := &t.cells[guard]
		return math.IsInf(v.lifetime, 1) && t.vanishingOrder(g.a, v.cell) > 0 && t.vanishingOrder(g.b, v.cell) > 0
	})
}

// IsVanishing reports whether a stock is so near to 0 that it is held still.
func (t *Tape) IsVanishing(stock Cell) bool {
	return slices.ContainsFunc(t.vanishing, func(v vanishingStock) bool { return v.cell == stock })
}
