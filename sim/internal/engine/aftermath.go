package engine

// A pair of runs is compared over stretches that double in length, until one stretch shows no
// large difference. Only the totals that differed by much keep their difference: in the others
// it is noise, since the two runs have lost step.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/montecarlo"
)

const (
	// A pair is followed for maxFollowedSteps if its shock counts, and otherwise for brieflyFollowedSteps.
	maxFollowedSteps, brieflyFollowedSteps = 1 << 20, 1 << 14
	// remoteFrequency, for each step, is so far out in a tail that no model is meant to recover from it.
	remoteFrequency = 1e-9
	// A pending wait is long if it is so many times the time that has been followed, and the other
	// run's longest. Its effect is then extrapolated.
	longWait = 4
	// regularFirings, in one stretch, show that an event's silence in the other run is no chance.
	regularFirings = 10
)

// aftermath is what one shock did. It has no Effect if the shock never struck.
type aftermath struct {
	montecarlo.Aftermath
	// unending is by how much the totals still drew apart in a unit of time, if the pair was given up.
	// stuck is then an event that the shock has stopped with its condition true, or none.
	unending montecarlo.Totals
	stuck    int
}

func (t *stress) follow(s shock, pair int) aftermath {
	struck := false
	began := t.begin(t.bent, pair, t.bendOf(s, pair, &struck))
	t.advance(t.bent, began+t.window)
	if !struck {
		return aftermath{}
	}
	c := comparison{stress: t, isGrowing: make([]bool, t.TotalCount()), isLarge: make([]bool, t.TotalCount())}
	differs := c.compare(t.usual[pair], t.window)
	if t.starts == nil || (!differs && !t.hasLongWait(t.window)) {
		return c.result(0)
	}

	t.begin(t.plain, pair, nil)
	for length := t.window; ; length *= 2 {
		t.advance(t.plain, began+2*length)
		t.advance(t.bent, began+2*length)
		if max(t.plain.Steps(), t.bent.Steps()) >= maxFollowedSteps {
			return c.givenUp(length) // one has paused, so this stretch cannot be compared
		}
		differs = c.compare(t.plain.Totals, length)
		if wait := t.bent.LongestWait(); t.hasLongWait(length) && wait > longWait*t.plain.LongestWait() {
			floats.AddScaled(c.difference, wait/length, c.growth)
			return aftermath{Aftermath: montecarlo.Aftermath{Effect: c.difference, Duration: 2*length + wait}}
		}
		if !differs {
			return c.result(length)
		}
		if t.plain.Steps() >= brieflyFollowedSteps && !c.isWorthFollowing(s) {
			return c.givenUp(2 * length)
		}
	}
}

func (t *stress) hasLongWait(followed float64) bool { return t.bent.LongestWait() > longWait*followed }

// counts reports whether a model is meant to recover from a shock.
func (t *stress) counts(s shock) bool {
	return s.isMeant || s.frequency*stepWork/t.profile.Events > remoteFrequency
}

// settleUnending is for a shock that has not worn off. For all that is known, it lasts until the next.
// The long run may then be anything up to what follows the shock, and the interval spans that.
func (t *stress) settleUnending(s *shock, after *aftermath) {
	switch {
	case !t.counts(*s):
	case after.stuck != none:
		t.noteStuck(*s, after.stuck)
	case !s.isSettled:
		s.isSettled = true
		after.Duration += 1 / s.frequency
		floats.AddScaled(after.Effect, 1/s.frequency, after.unending)
	}
}

// comparison is what is known of a pair so far.
type comparison struct {
	*stress
	// difference is of the totals, and growth its change in the last stretch.
	difference, growth montecarlo.Totals
	// The plain run's totals, and their change in the last stretch.
	plainTotals, plainGrowth montecarlo.Totals
	stretch                  float64 // its length
	// These say of each total whether it grew by much in the last stretch, and in any.
	isGrowing, isLarge []bool
}

// compare takes in one more stretch, and reports whether the runs differed by much in it.
func (c *comparison) compare(plain montecarlo.Totals, length float64) bool {
	difference := floats.SubTo(make([]float64, len(plain)), c.bent.Totals, plain)
	c.growth = slices.Clone(difference)
	c.plainGrowth = slices.Clone(plain)
	if c.difference != nil {
		floats.Sub(c.growth, c.difference)
		floats.Sub(c.plainGrowth, c.plainTotals)
	}
	c.difference = difference
	c.plainTotals = slices.Clone(plain)
	for total, growth := range c.growth {
		noise := c.spread[total] * math.Sqrt(length/c.window)
		if c.spread[total] == 0 {
			noise = math.Abs(c.plainGrowth[total]) // it is too rare for the first stretches to have shown
		}
		c.isGrowing[total] = math.Abs(growth) > largeEffect*noise
		c.isLarge[total] = c.isLarge[total] || c.isGrowing[total]
	}
	c.stretch = length
	return slices.Contains(c.isGrowing, true)
}

// isWorthFollowing is false once an event is stuck, or if only a state differs, as one does that merely
// keeps a draw.
func (c *comparison) isWorthFollowing(s shock) bool {
	flowsDiffer := slices.Contains(c.isGrowing[:c.StateTotal(0)], true)
	firingsDiffer := slices.Contains(c.isGrowing[c.EventTotal(0):], true)
	return c.counts(s) && !s.isSettled && (flowsDiffer || firingsDiffer) && c.stuckEvent() == none
}

func (c *comparison) result(duration float64) aftermath {
	for total, isLarge := range c.isLarge {
		if !isLarge {
			c.difference[total] = 0
		}
	}
	return aftermath{Aftermath: montecarlo.Aftermath{Effect: c.difference, Duration: duration}}
}

func (c *comparison) givenUp(duration float64) aftermath {
	after := c.result(duration)
	after.stuck = c.stuckEvent()
	after.unending = make(montecarlo.Totals, len(c.growth))
	for total, isGrowing := range c.isGrowing {
		if isGrowing {
			after.unending[total] = c.growth[total] / c.stretch
		}
	}
	return after
}

// stuckEvent returns one whose condition is true, and that only the plain run has fired in the last stretch.
func (c *comparison) stuckEvent() int {
	for event := range c.model.Events {
		total := c.EventTotal(event)
		isSilent := c.plainGrowth[total] >= regularFirings && c.growth[total] == -c.plainGrowth[total]
		if isSilent && c.bent.IsStuck(event) {
			return event
		}
	}
	return none
}
