package validation

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/scenarios"
)

// The share by which a trend's input is moved: for an exact or replayed value, and for a sampled one.
const trendStep, noisyTrendStep = 0.01, 0.25

// evaluateOtherCase gives a claim the value of its own quantity in the case that it
// is held against: the one that it names, or one with its input a step away.
func (e *evaluation) evaluateOtherCase(ctx context.Context, c *claimed) error {
	s, err := e.Scenario.OtherCase(c.Claim)
	if c.Input != "" {
		s, err = e.stepped(c)
	}
	if err != nil {
		return err
	}
	other, err := e.evaluateNear(ctx, s)
	if err != nil {
		return err
	}
	at, err := other.locate(ctx, c.Quantity, c.Line)
	if err == nil && !other.Quantities[at].Truth().Known {
		err = other.simulate(ctx, []int{at}, nil)
	}
	if err != nil {
		return err
	}
	q := &other.Quantities[at]
	if c.value, c.noise, c.imprecision = q.Truth().X, q.SolverError, q.Imprecision+q.SearchError; !q.Exact.Known && q.Estimate != nil {
		c.imprecision += q.Estimate.SureHalfWidth
	}
	return nil
}

// stepped moves a trend's input up or, at the top of its range, down.
func (e *evaluation) stepped(c *claimed) (*scenarios.Scenario, error) {
	x, _ := e.Scenario.Input(c.Input) // the loader has checked it
	step, high := trendStep*math.Abs(x), math.Inf(1)
	if q := &e.Quantities[c.at]; e.Searched || !q.Truth().Known {
		step = noisyTrendStep * math.Abs(x)
	}
	if step == 0 {
		step = trendStep
	}
	if slices.ContainsFunc(e.Scenario.Variables(), func(v scenarios.Variable) bool { return v.Whole && samePath(v.Key, c.Input) }) {
		step = 1
	}
	for _, r := range e.asked {
		if samePath(r.Key, c.Input) && r.Whole {
			step = 1
		}
		if samePath(r.Key, c.Input) && x <= r.High && x-step >= r.Low {
			high = r.High
		}
	}
	if x+step > high {
		step, c.side = -step, -c.side
	}
	c.read = []string{c.Input}
	return e.Scenario.With(scenarios.Set(c.Input, roundTo(x+step, 14)))
}

// sideOf is 1 if a claim's value may lie anywhere above its quantity, −1 if below, and 0 if
// they are said to be equal.
func sideOf(relation scenarios.Relation) float64 {
	switch relation {
	case scenarios.AtMost, scenarios.RisesWith:
		return 1
	case scenarios.AtLeast, scenarios.FallsWith:
		return -1
	}
	return 0
}

// oneSided keeps of a comparison only the miss on the wrong side. Room on the right side
// takes up so much of its interval.
func (c comparison) oneSided(side float64) comparison {
	if room := side * c.difference; room > 0 {
		c.strict = room > c.tolerance+c.halfWidth
		c.difference, c.halfWidth = 0, max(0, c.halfWidth-room)
	}
	return c
}

// neverMoves reports a trend whose quantity stayed as it was at every point.
func (s *search) neverMoves(written *trial) bool {
	return s.claim.Input != "" && !written.strict && !slices.ContainsFunc(s.trials, func(t trial) bool { return t.strict })
}
