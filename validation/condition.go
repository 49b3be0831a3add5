package validation

// A condition is an inequality between a quantity and an "other side": a formula, the same quantity in another case,
// or the same quantity a step along an input. It is compared like an equality, except that only a miss on the wrong
// side counts.

import (
	"context"

	"example.com/stocktake.git/scenarios"
)

// side says where a claim's value may lie, as the sign of value − quantity.
type side float64

const (
	below side = -1
	equal side = 0
	above side = 1
)

func sideOf(relation scenarios.Relation) side {
	switch relation {
	case scenarios.AtMost, scenarios.RisesWith:
		return above
	case scenarios.AtLeast, scenarios.FallsWith:
		return below
	}
	return equal
}

// hasOtherScenario reports a condition whose other side is its own quantity elsewhere.
func (c *evaluatedClaim) hasOtherScenario() bool { return c.Relation != "" && c.Formula == "" }

// evaluateOtherCase gives a claim the value of its own quantity in the case that it names.
func (e *evaluation) evaluateOtherCase(ctx context.Context, c *evaluatedClaim) error {
	s, err := e.Scenario.OtherCase(c.Claim)
	if err != nil {
		return err
	}
	_, err = e.takeValueFrom(ctx, c, s)
	return err
}

// takeValueFrom gives a claim the value and the uncertainty of its quantity in another scenario, and returns that
// scenario's evaluation.
func (e *evaluation) takeValueFrom(ctx context.Context, c *evaluatedClaim, s *scenarios.Scenario) (*evaluation, error) {
	other, err := e.evaluateVariant(ctx, s, e.rigour())
	if err != nil {
		return nil, err
	}
	position, err := other.locate(ctx, c.Quantity, c.Line)
	if err != nil {
		return nil, err
	}
	if !other.Quantities[position].Truth().Known {
		if err := other.simulate(ctx, []int{position}, nil); err != nil {
			return nil, err
		}
	}
	q := &other.Quantities[position]
	c.value = q.Truth().X
	c.otherSideUnproven = other.Unproven
	c.uncertainty = uncertainty{solver: q.SolverError, coarse: q.CoarseError + q.SearchError}
	if !q.Exact.Known && q.Estimate != nil {
		c.uncertainty.coarse += q.Estimate.SureHalfWidth
	}
	return other, nil
}
