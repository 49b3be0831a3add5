package taylor

// A step ends at the first of three places: the target, the first zero of a guard, and
// the end of the series' accuracy. That last follows Jorba and Zou (2005): it is where
// the two highest terms of some series reach the rounding of its two lowest.
//
// At a singular point, such as the root of 0, there is no series. A few very short steps
// along the slopes (Euler's method) then lead away from it, and add to the error.
//
// Steps are measured in the tape's unit of time, which follows the last step's length,
// so that the terms stay near the size of the values.

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// stepper is the state of the step-size control.
type stepper struct {
	unit       float64
	expandedTo int     // the highest term that has been worked out
	error      float64 // of all steps so far, relative to the values
	// accuracyLimited reports that the last step ended for accuracy's sake alone, and that
	// nothing has happened since.
	accuracyLimited bool
	singularSteps   int    // in a row
	poles           []Cell // the outputs that were infinite where the last step began
}

const (
	// log₂ of the share of a series that its highest terms may be: one rounding.
	logTruncation = -53
	// stepError is the relative error of an accurate step: a few such roundings.
	stepError = 4e-16

	// singularStep is the length of a step past a singular point, as a share of the clock,
	// or as a time at t = 0. It is some hundred roundings, so that the clock does advance.
	singularStep = 1e-13
	// singularStepError allows for a slope that is wrong by its whole size, ten times over.
	singularStepError = 10 * singularStep
	// shortestStep is the share of the clock below which an accurate step makes no headway.
	shortestStep = singularStep / 10
	// While there is no series, each singular step is twice the last, since a base may take
	// long to leave the rounding around 0. This stops them below 1e-6 of the clock.
	maxDoublings = 23
	// maxSingularSteps in a row mean that the point is never left.
	maxSingularSteps = 1000

	// stepPastPole is the first step where a rate is infinite at t = 0, as t^−0.5 is. The
	// integral over it is left out, so it is as short as leaves the next series in range.
	stepPastPole = 1e-60
	// steepestPole is the lowest power of t that is followed: at −1 the integral is infinite.
	steepestPole = -0.99
	// poleSafety covers the factor, which is not known, on what that step left out.
	poleSafety = 10
)

// Unit returns the time that a step of length 1 takes.
func (t *Tape) Unit() float64 { return t.unit }

// Error returns the relative error that the steps of this run have brought in.
func (t *Tape) Error() float64 { return t.error }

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
	for _, i := range t.guards {
		g := &t.cells[i]
		if g.degree == 0 || !g.live || g.sign == 0 {
			continue
		}
		p := t.Polynomial(i)
		// A value that only nears its bound must not cross it by rounding.
		if t.accuracyLimited && p.variation(step.Length) <= g.tolerance() {
			continue
		}
		if crossing := p.firstZero(g.sign, step.Length, g.tolerance()); crossing < step.Length {
			step = Step{Length: crossing}
			t.accuracyLimited = false
		}
	}
	return step, nil
}

// FinishStep records that a step of some length has been taken. It changes the unit.
func (t *Tape) FinishStep(length float64) {
	for _, i := range t.guards {
		g := &t.cells[i]
		if g.degree == 0 || !g.live {
			continue
		}
		// The guard may have been far from 0 within the step, and its rounding is of that size.
		variation := t.Polynomial(i).variation(length)
		if variation > g.magnitude && variation <= math.MaxFloat64 {
			g.magnitude = variation
		}
		if g.sign != 0 {
			g.onBoundary = false
		}
	}
	if t.accuracyLimited {
		t.unit *= length
	}
}

// NoteEvent records that something has happened since the last step.
func (t *Tape) NoteEvent() { t.accuracyLimited = false }

// accuracyLimit returns the longest step that the series allow. It may change the unit.
func (t *Tape) accuracyLimit(now float64) (length float64, failure *Failure) {
	if t.expandedTo == order {
		length = t.accurateStep()
		if length*t.unit > shortestStep*now {
			failure = t.accountForPoles(now)
			t.error += stepError
			t.singularSteps = 0
			return length, failure
		}
	}
	return 1, t.prepareSingularStep(now)
}

// accurateStep returns how far all the series can be trusted.
func (t *Tape) accurateStep() float64 {
	logLimit := math.Inf(1)
	for _, op := range t.inUse {
		// These are as accurate as their operands, and their own low terms may have cancelled.
		onlyCombines := op.kind == sum || op.kind == difference || op.kind == choice || op.kind == guard
		if op.degree == nonPolynomial && !onlyCombines {
			logLimit = min(logLimit, op.own.logAccurateStep())
		}
	}
	return math.Exp2(logLimit)
}

// logAccurateStep is log₂ of the step at which one of the two highest terms is no longer
// negligible against either of the two lowest. Terms that are 0 do not count, since a
// series may be odd or even, or begin late.
func (s *series) logAccurateStep() float64 {
	low := 0
	for low < order/2 && s[low] == 0 {
		low++
	}
	allowedByFirst := roughLog(s[low]) + logTruncation
	allowedBySecond := roughLog(s[low+1]) + logTruncation
	limit := math.Inf(1)
	used := 0
	for k := order; k > low+1 && k > order/2 && used < 2; k-- {
		if s[k] == 0 {
			continue
		}
		size := roughLog(s[k])
		againstFirst := (allowedByFirst - size) * reciprocals[k-low]
		againstSecond := (allowedBySecond - size) * reciprocals[k-low-1]
		limit = min(limit, max(againstFirst, againstSecond))
		used++
	}
	return limit
}

// roughLog is log₂ |x| to within 0.09, which is plenty for choosing a step. It reads the
// float's exponent and fraction as one number.
func roughLog(x float64) float64 {
	const fractionBits, exponentBias = 52, 1023
	return float64(math.Float64bits(math.Abs(x)))/(1<<fractionBits) - exponentBias
}

// prepareSingularStep cuts the series down to their slopes, and makes the step the unit.
func (t *Tape) prepareSingularStep(now float64) *Failure {
	duration := singularStep
	if now != 0 {
		duration *= now
	}
	if t.expandedTo == 1 {
		duration *= math.Exp2(float64(min(t.singularSteps, maxDoublings)))
	}
	t.expandedTo = 1
	t.error += singularStepError
	t.singularSteps++
	for _, i := range t.outputs {
		value := t.terms[i][0]
		switch {
		case t.singularSteps > maxSingularSteps && t.cells[i].degree == nonPolynomial:
			return t.failure(i, "a value blows up, or stays at a point where it has no slope")
		case numeric.Finite(value) || t.cells[i].kind == guard:
			continue
		case now > 0 && math.IsNaN(value):
			return t.NotFinite(i, value)
		case now > 0:
			return t.failure(i, "it is infinite; that can be followed only at t = 0")
		}
		t.terms[i][0] = 0
		t.poles = append(t.poles, i)
		duration = stepPastPole
	}
	for _, i := range t.moving {
		t.terms[i][1] *= duration / t.unit
	}
	t.unit = duration
	return nil
}

// accountForPoles adds to the error what the first step left out of each value that was
// infinite at t = 0. Just after that it is like a power of t, whose exponent is t·f′/f.
func (t *Tape) accountForPoles(now float64) *Failure {
	for _, i := range t.poles {
		exponent := t.terms[i][1] / t.unit * now / t.terms[i][0]
		if exponent < steepestPole {
			return t.failure(i, "it rises so steeply towards t = 0 that its integral is infinite, or out of reach")
		}
		if exponent < 0 {
			t.error += poleSafety * math.Pow(stepPastPole, 1+exponent)
		}
	}
	t.poles = t.poles[:0]
	return nil
}
