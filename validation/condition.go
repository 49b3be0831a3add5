package validation

import (
	"context"

	"example.com/stocktake.git/scenarios"
)

// evaluateOtherCase gives a claim the value of its own quantity in the case that it names.
func (e *evaluation) evaluateOtherCase(ctx context.Context, c *claimed) error {
	s, err := e.Scenario.OtherCase(c.Claim)
	if err == nil {
		_, err = e.holdAgainst(ctx, c, s)
	}
	return err
}

func (e *evaluation) holdAgainst(ctx context.Context, c *claimed, s *scenarios.Scenario) (*evaluation, error) {
	other, err := e.evaluateNear(ctx, s)
	if err != nil {
		return nil, err
	}
	at, err := other.locate(ctx, c.Quantity, c.Line)
	if err == nil && !other.Quantities[at].Truth().Known {
		err = other.simulate(ctx, []int{at}, nil)
	}
	if err != nil {
		return nil, err
	}
	q := &other.Quantities[at]
	if c.value, c.noise, c.imprecision = q.Truth().X, q.SolverError, q.Imprecision+q.SearchError; !q.Exact.Known && q.Estimate != nil {
		c.imprecision += q.Estimate.SureHalfWidth
	}
	return other, nil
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
