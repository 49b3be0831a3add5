package taylor

// At a singular point there is no series, and beside one the accurate steps shrink without
// end. So the last sliver of time is crossed in one step, along slopes alone.
//
// Where all values stay finite, as at the root of 0, their present slopes will do (Euler's
// method). At a pole, such as that of t^−0.95, the sliver may hold a fifth of the integral.
// There a rate is a constant plus a power of the distance from the pole. The ratios of its
// series' terms give that power and that distance, as in the ratio method of series analysis,
// and so its mean over the sliver. Higher terms give a second mean, and the difference of
// the two measures the error.

import (
	"cmp"
	"fmt"
	"math"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// singularStep is the length of one of Euler's steps, as a share of the clock, or as a
	// time at t = 0. It is some hundred roundings, so that the clock does advance.
	singularStep = 1e-13
	// singularStepError allows for a slope that is wrong by its whole size, ten times over.
	singularStepError = 10 * singularStep
	// While there is no series, each such step is twice the last, since a base may take
	// long to leave the rounding around 0. This stops them below 1e-6 of the clock.
	maxDoublings = 23
	// maxSingularSteps in a row mean that the point is never left.
	maxSingularSteps = 1000
)

// prepareSingularStep cuts the series down to their slopes, and makes the step the unit.
func (t *Tape) prepareSingularStep(now float64) *Failure {
	t.poles = t.poles[:0]
	for _, i := range t.outputs {
		c := &t.cells[i]
		switch {
		case t.singularSteps >= maxSingularSteps && c.degree == nonPolynomial:
			return t.unfinished(i, "it stays at a point where it has no slope, or changes too fast for the clock")
		case !numeric.Finite(t.Value(i)) && c.kind != guard:
			t.poles = append(t.poles, pole{cell: i})
		}
	}
	if len(t.poles) > 0 {
		return t.preparePoleStep(now)
	}
	duration := singularStep * t.shortening
	if now != 0 {
		duration *= now
	}
	if t.expandedTo == 1 {
		duration *= math.Exp2(float64(min(t.singularSteps, maxDoublings)))
	}
	t.error += singularStepError
	t.singularSteps++
	t.crossedSliver = true
	t.unit = onClock(now, duration)
	t.cutToSlopes()
	t.allowForClock(now)
	return nil
}

// allowForClock widens the tolerance of each guard that only the clock moves, to what one rounding
// of that moves it. The zero of sin(t) lies between two times, and would otherwise never be reached.
func (t *Tape) allowForClock(now float64) {
	for _, i := range t.guards {
		if g := &t.cells[i]; g.live && g.degree > 0 && !g.readsStock {
			g.magnitude = max(g.magnitude, t.clockMagnitude(i, now))
		}
	}
}

// cutToSlopes expands the tape to its slopes. A guard that only touches its boundary has
// none, since by its slope alone it would cross.
func (t *Tape) cutToSlopes() {
	t.expandSlopes()
	for _, i := range t.guards {
		if g := &t.cells[i]; g.onBoundary && t.terms[i][1]*g.sign < 0 {
			t.terms[i][1] = 0
		}
	}
}

// pole is an output that is infinite at a point nearby.
type pole struct {
	cell Cell
	powerLaw
	// mean is over the time between here and there, and meanError is relative to it.
	mean, meanError float64
}

// powerLaw is a constant plus a power of the distance to a point, which is ahead if that is positive.
type powerLaw struct{ exponent, distance float64 }

// powerLawOf fits one to three terms of a series, from order k. The distance is in units.
func powerLawOf(s *series, k int) powerLaw {
	ratio := float64(k+1) * s[k+1] / s[k]
	nextRatio := float64(k+2) * s[k+2] / s[k+1]
	distance := 1 / (nextRatio - ratio)
	return powerLaw{exponent: float64(k) - ratio*distance, distance: distance}
}

// meanOf is the mean of a series that follows the law, from here to its point.
func (l powerLaw) meanOf(s *series) float64 { return s[0] + s[1]*l.distance/(1+l.exponent) }

const (
	// fittedOrder is the highest term that the two fits read.
	fittedOrder = 4
	// fitAgreement is the relative difference of their distances, past which it is no power law.
	fitAgreement = 0.1
	// weakestPole lets in a logarithm, whose exponent is 0.
	weakestPole = 0.01
	// Up to mildPole a value grows so slowly that Euler's steps are as good, as long as it is finite.
	mildPole = -0.01
	// steepestPole is the lowest exponent that is followed, since the mean's error grows without bound towards −1.
	steepestPole = -0.9999
	// From −1 down the integral is infinite. divergentPole allows for the error of a fitted exponent.
	divergentPole = -1 + 1e-9
	// poleSafety covers the factor between the fits' difference and their error. That grows
	// besides as 1/(1 + exponent).
	poleSafety = 10

	// Poles are sought once an accurate step is nearPoleStep of the clock. That is well before
	// times count as equal, and leaves the distance seven good digits.
	nearPoleStep = 1e-10
	// A pole is left by a step of leavingStep of the clock, after which it is no longer near.
	leavingStep = 100 * nearPoleStep
	// shortestCycle stands for the clock at t = 0, in judging how much of a total a sliver holds.
	shortestCycle = 1e-4
)

// fit finds the pole's law and mean from its series, and reports whether that looks like one.
func (p *pole) fit(s *series) bool {
	first, second := powerLawOf(s, 1), powerLawOf(s, 2)
	agree := math.Abs(second.distance-first.distance) < fitAgreement*math.Abs(first.distance)
	if !agree || !(first.exponent < weakestPole) {
		return false
	}
	p.powerLaw = first
	p.mean = first.meanOf(s)
	p.meanError = poleSafety * (math.Abs(second.meanOf(s)/p.mean-1) + stepError) / (1 + first.exponent)
	return true
}

// findPoles lists the outputs with a pole just ahead, or one that has only just been passed.
func (t *Tape) findPoles(now float64) (found bool) {
	t.poles = t.poles[:0]
	for _, i := range t.outputs {
		c := &t.cells[i]
		p := pole{cell: i}
		if c.degree < nonPolynomial || c.kind == guard || c.kind == stock || !p.fit(&t.terms[i]) {
			continue
		}
		if distance := p.distance * t.unit / now; distance > -nearPoleStep && distance < leavingStep && p.exponent < mildPole {
			t.poles = append(t.poles, p)
		}
	}
	return len(t.poles) > 0
}

// preparePoleStep gives each pole's cell its mean over a step up to the pole, or away from
// it. That step becomes the unit.
func (t *Tape) preparePoleStep(now float64) *Failure {
	t.singularSteps++
	ahead := t.poles[0].distance * t.unit
	if ahead <= 0 {
		return t.leavePoles(now)
	}
	t.unit = cmp.Or(onClock(now, ahead), ahead) // a stock may still have a way to go where the clock has none
	t.takeMeans()
	t.error += t.poleStepError(now)
	return t.checkPoles()
}

// firstSlivers are the steps that are tried in turn from a pole at t = 0. A shorter one is
// more accurate, and leaves more steps to take.
var firstSlivers = []float64{1e-15, 1e-30, 1e-60, 1e-120, 1e-240}

// goodPoleError is small enough to try no shorter sliver.
const goodPoleError = 1e-11

func (t *Tape) leavePoles(now float64) *Failure {
	slivers := firstSlivers
	if now > 0 {
		slivers = []float64{leavingStep * now}
	}
	var stepError float64
	for _, duration := range slivers {
		t.unit = onClock(now, t.shortening*duration)
		if failure := t.fitFromBeyond(now); failure != nil {
			return failure
		}
		t.takeMeans()
		if failure := t.checkPoles(); failure != nil {
			return failure
		}
		stepError = t.poleStepError(now)
		if _, guard := t.firstCrossing(1); guard == zero && stepError <= goodPoleError {
			break
		}
	}
	t.error += stepError
	t.crossedSliver = true
	return nil
}

// fitRounds lets the stocks at a sliver's end, and the means that move them there, settle on each other.
const fitRounds = 4

// fitFromBeyond fits the poles to the series at the end of a step of one unit. It leaves the
// values as they were.
func (t *Tape) fitFromBeyond(now float64) *Failure {
	t.saveValues()
	defer t.restoreValues()
	for i := range t.poles {
		t.poles[i].mean = 0
	}
	for range fitRounds {
		for _, op := range t.inUse {
			switch op.kind {
			case clock:
				op.own[0] = now + t.unit
			case stock:
				op.own[0] = t.saved[op.position] + t.unit*t.meanRate(op.cell.a)
			}
		}
		t.evaluate(t.derived, nil, keepGuards)
		t.expand(t.inUse, fittedOrder)
		for i := range t.poles {
			if failure := t.fitBehind(&t.poles[i]); failure != nil {
				return failure
			}
		}
		if failure := t.checkPoles(); failure != nil {
			return failure
		}
	}
	return nil
}

// meanRate is a rate over the sliver, as far as it is known.
func (t *Tape) meanRate(rate Cell) float64 {
	for _, p := range t.poles {
		if p.cell == rate {
			return p.mean
		}
	}
	return t.saved[rate]
}

// fitBehind fits a pole that should lie one unit back.
func (t *Tape) fitBehind(p *pole) *Failure {
	s := &t.terms[p.cell]
	switch {
	case math.IsNaN(s[0]):
		return t.NotFinite(p.cell, s[0])
	case math.IsInf(s[0], 0):
		return t.unfinished(p.cell, "it is too large for a number, or infinite until a stock moves that only it can move")
	case !p.fit(s) || math.Abs(p.distance+1) > fitAgreement:
		// It only lacked a value at the point itself, as x/t does.
		*p = pole{cell: p.cell, mean: s[0], meanError: math.Abs(s[1]) / max(math.Abs(s[0]), math.Abs(s[1]), negligible)}
	}
	return nil
}

func (t *Tape) checkPoles() *Failure {
	for _, p := range t.poles {
		if p.exponent < divergentPole {
			return t.failure(p.cell, "a value blows up here, so steeply that its integral is infinite")
		}
		if p.exponent < steepestPole {
			return t.unfinished(p.cell, fmt.Sprintf("it has a pole like a power of %.9g, and the steepest that can be "+
				"followed is %v", p.exponent, steepestPole))
		}
	}
	return nil
}

// takeMeans makes each pole's cell a constant, and the other series slopes.
func (t *Tape) takeMeans() {
	for _, p := range t.poles {
		t.terms[p.cell][0] = p.mean
	}
	t.cutToSlopes()
	for _, p := range t.poles {
		t.terms[p.cell][1] = 0
	}
}

// poleStepError returns the relative error of a step of one unit, and notes its share of the totals.
func (t *Tape) poleStepError(now float64) (relative float64) {
	clock := now
	if now == 0 {
		clock = shortestCycle
	}
	// The distance to the pole is known only to the clock's rounding. A shorter step is the rest
	// of a stock's way, and can be wrong by no more than itself.
	distanceError := min(1, stepError*now/t.unit)
	t.poleShare = 0
	for _, p := range t.poles {
		share := math.Pow(t.unit/clock, 1+p.exponent)
		t.poleShare = max(t.poleShare, share)
		relative += share * (p.meanError + distanceError)
	}
	return relative
}
