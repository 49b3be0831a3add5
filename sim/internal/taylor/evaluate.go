package taylor

// This file works out the present values: the terms of order 0.

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// guardReading says whether an evaluation decides each guard's side afresh.
type guardReading uint8

const (
	rereadGuards guardReading = iota
	keepGuards
	// rereadJumpedGuards follows a change of choice, which may have made an operand jump.
	rereadJumpedGuards
	// rereadClearGuards follows a sliver in which no guard reached 0. One that has just left its
	// boundary is still within rounding of it, and must not be taken to be back there.
	rereadClearGuards
)

// Evaluate works out the present values from the slots.
func (t *Tape) Evaluate(slots []float64) { t.evaluate(t.varying, slots, rereadGuards) }

// EvaluateOnly is Evaluate for some of the cells, as [Tape.Dependents] lists them.
func (t *Tape) EvaluateOnly(cells []Cell, slots []float64) { t.evaluate(cells, slots, rereadGuards) }

// EvaluateAfterStep is Evaluate at the end of a step, or at time 0. It puts each stock
// that has reached a bound exactly on it.
func (t *Tape) EvaluateAfterStep(slots []float64) {
	t.extinguish(slots)
	reading := rereadGuards
	if t.accuracyLimited {
		// The step saw no guard reach 0, so one that is within rounding of it has not.
		reading = keepGuards
	} else if t.crossedSliver {
		reading = rereadClearGuards
	}
	t.evaluate(t.varying, slots, reading)
	if t.singularSteps == 0 {
		t.snapToBounds(t.guards, slots)
	} else if t.crossed != zero {
		// Any other stock within rounding of a bound may be leaving it, by steps that short.
		t.snapToBounds([]Cell{t.crossed}, slots)
	}
}

func (t *Tape) evaluate(cells []Cell, slots []float64, reading guardReading) {
	for _, i := range cells {
		c := &t.cells[i]
		if c.kind.readsSlot() {
			t.terms[i][0] = slots[c.slot]
			continue
		}
		if c.kind == leaf {
			t.terms[i][0] = c.value(slots)
			continue
		}
		a, b := t.terms[c.a][0], t.terms[c.b][0]
		var x float64
		switch c.kind {
		case sum:
			x = a + b
		case difference:
			x = a - b
		case product:
			x = a * b
		case guard:
			if c.magnitude == 0 && c.degree > 1 {
				t.allowForCancellation(c) // a run may begin where the terms cancel
			}
			x = c.compare(a, b, t.terms[i][0], reading)
			if math.IsNaN(x) {
				t.sawNaN = true
			}
		case nearestWhole:
			// Its guards compare with it, so it may change only when they can be read again.
			x = t.terms[i][0]
			if reading != keepGuards {
				x = math.Round(a)
			}
		default:
			x = t.valueOfRarer(c, a, b)
		}
		t.terms[i][0] = x
	}
}

// saveValues keeps the present values, while others are tried.
func (t *Tape) saveValues() {
	t.saved = t.saved[:0]
	for i := range t.terms {
		t.saved = append(t.saved, t.terms[i][0])
	}
}

func (t *Tape) restoreValues() {
	for i, x := range t.saved {
		t.terms[i][0] = x
	}
}

// valueOfRarer is kept apart so that the loop over the usual cells stays small.
func (t *Tape) valueOfRarer(c *cell, a, b float64) float64 {
	switch c.kind {
	case quotient:
		return a / b
	case power:
		// A base that is 0 on paper may be below it by rounding.
		if t.cells[c.c].onBoundary {
			a = max(a, 0)
		}
		return math.Pow(a, b)
	case exponential:
		// The guard decides at the edge itself, but is out of date while other values are tried.
		if a < underflowExponent+1 && t.cells[c.c].sign < 0 {
			return 0
		}
		return math.Exp(a)
	case logarithm:
		return math.Log(a)
	case sine:
		return math.Sin(a)
	case cosine:
		return math.Cos(a)
	case normalCDF:
		if b == 0 {
			return numeric.Indicator(a > 0) // its tail ends where its density does
		}
		return math.Erfc(-a/math.Sqrt2) / 2
	case and:
		return numeric.Indicator(t.Holds(c.a) && t.Holds(c.b))
	case or:
		return numeric.Indicator(t.Holds(c.a) || t.Holds(c.b))
	case not:
		return numeric.Indicator(!t.Holds(c.a))
	}
	return t.terms[t.chosen(c)][0]
}

// Holds reports whether a condition is true.
func (t *Tape) Holds(condition Cell) bool {
	if c := &t.cells[condition]; c.kind == guard {
		return c.holds
	}
	return t.terms[condition][0] != 0
}

func (t *Tape) chosen(c *cell) Cell {
	if t.Holds(c.a) {
		return c.b
	}
	return c.c
}

// markLive finds the cells that the present choices leave in use. The others may
// have no value, and must not limit a step.
func (t *Tape) markLive() {
	for i := range t.cells {
		t.cells[i].live = false
	}
	for _, i := range t.outputs {
		t.cells[i].live = true
	}
	for i := len(t.cells) - 1; i >= 0; i-- {
		c := &t.cells[i]
		if !c.live || c.kind == leaf || c.kind.readsSlot() {
			continue
		}
		t.cells[c.a].live = true
		switch {
		case c.kind == choice:
			t.cells[t.chosen(c)].live = true
		case t.isCutShort(c):
		default:
			t.cells[c.b].live = true
			t.cells[c.c].live = true
		}
	}
}

// isCutShort reports a condition such as x > 0 and log(x) < 1, whose first part decides
// it while its second has no value.
func (t *Tape) isCutShort(c *cell) bool {
	switch c.kind {
	case and:
		return math.IsNaN(t.terms[c.b][0]) && !t.Holds(c.a)
	case or:
		return math.IsNaN(t.terms[c.b][0]) && t.Holds(c.a)
	}
	return false
}

// SawNaN reports whether a guard has compared NaN since the last [Tape.CheckGuards].
func (t *Tape) SawNaN() bool { return t.sawNaN }

// CheckGuards refuses a comparison of NaN that is in use. One that is no polynomial is
// let pass at t = 0, where x/t is usual.
func (t *Tape) CheckGuards(now float64) *Failure {
	t.sawNaN = false
	t.markLive()
	for _, i := range t.guards {
		g := &t.cells[i]
		if g.live && math.IsNaN(t.terms[i][0]) && (g.degree < nonPolynomial || now > 0) {
			return t.NotFinite(i, math.NaN())
		}
	}
	if t.IsPolynomial() {
		// Such a tape is expanded without marking, so all its cells must stay in use.
		for i := range t.cells {
			t.cells[i].live = true
		}
	}
	return nil
}
