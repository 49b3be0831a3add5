package taylor

// A step ends at the first of three places: the target, the first zero of a guard, and
// the end of the series' accuracy (accuracy.go). Two kinds of place need more: a singular
// point, where there is no series (singular.go), and a stock that is too small for a
// float (vanishing.go).
//
// Steps are measured in the tape's unit of time, which follows the last step's length,
// so that the terms stay near the size of the values.

import "math"

// stepper is the state of the step-size control.
type stepper struct {
	unit       float64
	expandedTo int     // the highest term that has been worked out
	error      float64 // of all steps so far, relative to the values
	// reach is the length that accuracy allows the present step. It is 0 if that is not limited, or
	// if the step is along slopes.
	reach float64
	// startedAt is the clock at the start of the present step, unless the tape is polynomial.
	startedAt float64
	// shortening multiplies every length that the control is free to choose.
	shortening float64
	// accuracyLimited reports that the last step ended for accuracy's sake alone, and that
	// nothing has happened since.
	accuracyLimited bool
	// crossedSliver reports the same of a step along slopes, unless that led up to a pole.
	crossedSliver bool
	singularSteps int // in a row
	// crossed is the guard whose zero ends the step, or zero.
	crossed Cell
	// poleShare is the part of a total that the present step may hold, if it adjoins a pole.
	poleShare float64
	// crossingError is that of the time of any event after the last step, relative to the clock.
	crossingError float64
}

const (
	// stepError is the relative error of an accurate step: a few roundings.
	stepError = 4e-16
	// SameInstant is the share of the clock within which two times are one on paper, as
	// 0.1 + 0.2 and 0.3 are.
	SameInstant = 1e-12
	// peakPerMean allows for a value that is, at one time, so many times its mean.
	peakPerMean = 10
	// shortestStep is the share of the clock below which an accurate step makes no headway.
	shortestStep = singularStep / 10
)

// Unit returns the time that a step of length 1 takes.
func (t *Tape) Unit() float64 { return t.unit }

// Error returns the relative error that the steps of this run have brought in. It leaves
// out how the model itself may magnify that, which only a run with other steps can show.
func (t *Tape) Error() float64 { return t.error }

// ShortenSteps multiplies the steps of this run by a factor below 1.
func (t *Tape) ShortenSteps(factor float64) { t.shortening = factor }

// EndsAtStop reports whether the step that was chosen ends where something may happen,
// and not merely where the series give out.
func (t *Tape) EndsAtStop() bool {
	return t.IsPolynomial() || (!t.accuracyLimited && t.expandedTo > 1)
}

// Step is how far to go.
type Step struct {
	// Length is in units. It is infinite if nothing would ever end the step.
	Length        float64
	ReachesTarget bool
}

// ChooseStep returns the next step from now towards a target, which may be infinite. The
// tape must have looked ahead.
func (t *Tape) ChooseStep(now, target float64) (Step, *Failure) {
	limit := math.Inf(1)
	t.crossedSliver = false
	if !t.IsPolynomial() {
		var failure *Failure
		limit, failure = t.accuracyLimit(now)
		if failure != nil {
			return Step{}, failure
		}
	}
	step := Step{Length: (target - now) / t.unit, ReachesTarget: true}
	if limit < step.Length {
		step = Step{Length: limit}
	}
	t.accuracyLimited = !step.ReachesTarget && t.singularSteps == 0
	if len(t.vanishing) > 0 {
		if failure := t.checkVanishing(); failure != nil {
			return Step{}, failure
		}
		step = t.stopAtExtinction(step, now)
	}
	t.crossingError = 0
	if left := target - now - step.Length*t.unit; !step.ReachesTarget && left <= 2*SameInstant*now {
		t.crossingError = peakPerMean * left / now // the target's event may count as due
	}
	t.resetUnderflowGuards(now)
	crossing, guard := t.firstCrossing(step.Length)
	if t.isFarReturn(guard, crossing, now) {
		crossing /= 2
	}
	t.crossed = guard
	if guard != zero {
		step = Step{Length: crossing}
		t.accuracyLimited = false
		if t.CellDegree(guard) > 2 {
			if t.isFalseExtinction(guard) {
				return Step{}, t.unfinished(guard, "a stock nears 0, and at its present rate never reaches it")
			}
			t.crossingError = t.timeError(guard, crossing) / (now/t.unit + crossing)
		}
	}
	t.crossedSliver = t.crossedSliver && step == Step{Length: 1}
	if t.poleShare > 0 {
		t.error += t.poleShare * (1 - step.Length) // its mean rates are right only for the whole of it
		t.poleShare = 0
	}
	return step, nil
}

// firstCrossing returns the first guard that reaches 0 before a length, or zero, and where it does.
func (t *Tape) firstCrossing(length float64) (crossing float64, first Cell) {
	for _, i := range t.guards {
		g := &t.cells[i]
		if g.degree == 0 || !g.live || g.sign == 0 {
			continue
		}
		p := t.Polynomial(i)
		// A value that only nears its bound must not cross it by rounding.
		if t.accuracyLimited && first == zero && p.variation(length) <= g.tolerance() {
			continue
		}
		x := p.firstZero(g.sign, length, g.tolerance())
		if x < length && g.degree > 1 && t.allowForCancellation(g) {
			x = p.firstZero(g.sign, length, g.tolerance()) // it may only touch
		}
		if x < length {
			length, first = x, i
		}
	}
	return length, first
}

// timeError is how far rounding may move a guard's zero. That is far if it creeps up to it.
func (t *Tape) timeError(guard Cell, crossing float64) float64 {
	p := t.Polynomial(guard)
	size := max(t.cells[guard].magnitude, p.variation(crossing))
	if !(size > 0 && crossing > 0) {
		return 0
	}
	return p.zeroError(crossing, stepError*size)
}

// FinishStep records that a step of some length has been taken. It changes the unit.
func (t *Tape) FinishStep(length float64) {
	if !t.IsPolynomial() {
		t.findCreeping(length)
	}
	for _, i := range t.guards {
		g := &t.cells[i]
		if g.degree == 0 || !g.live {
			continue
		}
		// The guard may have been far from 0 within the step, and its rounding is of that size.
		variation := t.Polynomial(i).variation(length)
		if variation > g.magnitude && variation <= math.MaxFloat64 {
			g.magnitude = variation
		} else if t.reach > 0 && i != t.crossed {
			t.forgetRounding(i, length)
		}
		if g.sign != 0 {
			g.onBoundary = false
		}
	}
	for i := range t.vanishing {
		v := &t.vanishing[i]
		v.shareLeft -= length * t.unit / v.lifetime
	}
	if t.accuracyLimited {
		t.unit *= length
	}
}

// NoteEvent records that something has happened since the last step.
func (t *Tape) NoteEvent() {
	t.accuracyLimited = false
	t.crossedSliver = false
	t.error += t.crossingError
	t.crossingError = 0
}

// accuracyLimit returns the longest step that the series allow. It may change the unit.
func (t *Tape) accuracyLimit(now float64) (length float64, failure *Failure) {
	t.reach = 0
	t.startedAt = now
	if t.expandedTo < order {
		return 1, t.prepareSingularStep(now)
	}
	length = t.accurateStep()
	duration := length * t.unit
	if duration < nearPoleStep*now && t.findPoles(now) {
		return 1, t.preparePoleStep(now)
	}
	if !(duration > shortestStep*now) {
		return 1, t.prepareSingularStep(now)
	}
	t.error += stepError
	t.singularSteps = 0
	length = onClock(now, t.shortening*duration) / t.unit
	if !math.IsInf(length, 1) {
		t.reach = length
	}
	return length, nil
}

// onClock rounds a duration to one that the clock can add exactly. Near a pole, a rate is
// so large that the difference would count.
func onClock(now, duration float64) float64 { return (now + duration) - now }
