package taylor

// A guard creeps if it has come within its tolerance of 0, and hardly moves over the whole reach of its
// series, as 100·exp(−t) does when it is worked out by subtraction from 100. Whether it ever gets to 0, and
// when, is then lost in rounding. The next stop would put it on its boundary, though the time of that
// stop has nothing to do with it. The same goes for a guard whose sides are about to underflow.
//
// So the outputs are worked out with such a guard on either side. If they are the same, as they are
// for max(I, 0), the run goes on. If not, its result is unknown.

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// creepingTolerances is how many tolerances a creeping guard may move over the reach of its series.
	// A fading term changes by a few times its value there, while a crossing or a touch moves far more.
	creepingTolerances = 10
	// creepingStart is how many tolerances from 0 such a guard may begin a step. No term fades by more in one.
	creepingStart = 1e4
	// creepingReach is the least such reach, as a share of the clock. Reaches shrink below it on the way to a
	// singular point, where a stock may well run out, and at a known time.
	creepingReach = 1e-6
	// clearOvershoot is the share of its tolerance by which a guard has surely passed 0: some hundred roundings.
	clearOvershoot = 0.02
	// harmlessJump is the share of its peak by which an output may depend on a creeping guard. It leaves
	// room for an output that is a multiple of the guard's own gap.
	harmlessJump = 1e3 * boundaryTolerance
)

// creepingGuard is a guard that crept in the last step, with the sign from which it came.
type creepingGuard struct {
	cell Cell
	sign float64
}

// findCreeping lists the guards that creep at the end of a step of some length.
func (t *Tape) findCreeping(length float64) {
	t.creeping = t.creeping[:0]
	for _, i := range t.outputs {
		if size := math.Abs(t.Value(i)); size > t.cells[i].peak {
			t.cells[i].peak = size
		}
	}
	underflows := t.crossed != zero && slices.Contains(t.underflowGuards, t.crossed)
	for _, i := range t.guards {
		g := &t.cells[i]
		if g.degree < nonPolynomial || !g.live {
			continue
		}
		gap := math.Abs(t.Value(i))
		if gap > g.tolerance() {
			g.cameFrom = g.sign
		} else if g.onBoundary && !g.crept {
			g.cameFrom = 0
		}
		if g.cameFrom == 0 {
			g.crept = false
			continue // it is leaving its boundary, however slowly
		}
		isLost := underflows && gap < negligible && t.vanishesWithUnderflow(i)
		g.crept = isLost || (gap <= creepingStart*g.tolerance() && t.creeps(i, length))
		if g.crept {
			t.creeping = append(t.creeping, creepingGuard{cell: i, sign: g.cameFrom})
		}
	}
}

func (t *Tape) creeps(guard Cell, length float64) bool {
	p := t.Polynomial(guard)
	tolerance := t.cells[guard].tolerance()
	most := creepingTolerances * tolerance
	if guard == t.crossed {
		most = tolerance // a crossing that is any steeper can be placed, and timeError says how well
	}
	gap, slope := p.withSlopeAt(length)
	return t.reach*t.unit > creepingReach*t.startedAt && math.Abs(gap) <= tolerance &&
		math.Abs(slope)*t.reach <= most && math.Abs(p.At(t.reach)) <= most
}

// vanishesWithUnderflow reports whether a guard is 0 once the exponential that ends the step is.
func (t *Tape) vanishesWithUnderflow(guard Cell) bool {
	g := &t.cells[guard]
	for i := range t.cells {
		if c := &t.cells[i]; c.kind == exponential && c.c == t.crossed {
			return min(t.vanishingOrder(g.a, Cell(i)), t.vanishingOrder(g.b, Cell(i))) > 0
		}
	}
	return false
}

// Creeps reports whether the last step ended with a guard that creeps.
func (t *Tape) Creeps() bool { return len(t.creeping) > 0 }

// CheckCreeping gives up if a condition would change at the end of the last step, only because a creeping
// guard is taken to be on its boundary. It also does so if one has passed 0 at an unknown time, and that counts.
func (t *Tape) CheckCreeping(slots []float64) *Failure {
	for _, c := range t.creeping {
		g := &t.cells[c.cell]
		changesCondition, _ := t.compareSigns(c, 0, slots)
		if changesCondition {
			return t.lostInRounding(c.cell)
		}
		if c.sign*t.Value(c.cell) < -clearOvershoot*g.tolerance() && t.signCounts(c, -c.sign, slots) {
			return t.lostInRounding(c.cell)
		}
	}
	return nil
}

// checkCreepingAhead gives up if the side on which a creeping guard is taken to be, just after this instant, counts.
func (t *Tape) checkCreepingAhead(slots []float64) *Failure {
	for _, c := range t.creeping {
		if g := &t.cells[c.cell]; g.onBoundary && g.sign != c.sign && t.signCounts(c, g.sign, slots) {
			return t.lostInRounding(c.cell)
		}
	}
	return nil
}

func (t *Tape) lostInRounding(guard Cell) *Failure {
	return t.unfinished(guard, "the two sides of a comparison near each other so slowly that rounding or "+
		"underflow hides when they meet, and they may never do so")
}

func (t *Tape) signCounts(c creepingGuard, sign float64, slots []float64) bool {
	changesCondition, changesNumber := t.compareSigns(c, sign, slots)
	return changesCondition || changesNumber
}

// compareSigns reports which kinds of output differ if a creeping guard has another sign than it had.
// It leaves the tape as it was.
func (t *Tape) compareSigns(c creepingGuard, sign float64, slots []float64) (changesCondition, changesNumber bool) {
	g := &t.cells[c.cell]
	state := g.guardState
	t.saveValues()
	g.sign = c.sign
	t.evaluate(t.varying, slots, keepGuards)
	t.savedOutputs = t.savedOutputs[:0]
	for _, i := range t.outputs {
		t.savedOutputs = append(t.savedOutputs, t.outputValue(i))
	}
	g.sign = sign
	t.evaluate(t.varying, slots, keepGuards)
	for k, i := range t.outputs {
		jump := math.Abs(t.outputValue(i) - t.savedOutputs[k])
		switch output := &t.cells[i]; output.kind {
		case guard, and, or, not:
			changesCondition = changesCondition || jump > 0
		default:
			changesNumber = changesNumber || jump > harmlessJump*output.peak+negligible
		}
	}
	g.guardState = state
	t.restoreValues()
	return changesCondition, changesNumber
}

// outputValue is a cell's value, or 1 or 0 for the truth of a guard.
func (t *Tape) outputValue(i Cell) float64 {
	if t.cells[i].kind == guard {
		return numeric.Indicator(t.Holds(i))
	}
	return t.Value(i)
}
