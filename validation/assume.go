package validation

// A paper's assumptions confine its claims. One that reads only inputs is tested before a point is solved,
// and any other after. A point that breaks one is excluded: it is not counted as tried, and another is drawn.

import (
	"context"
	"errors"

	"example.com/stocktake.git/scenarios"
)

// excludedError reports a point that breaks an assumption.
type excludedError struct{ assumption string }

func (e *excludedError) Error() string { return "it breaks the assumption " + e.assumption }

var errNotAnInput = errors.New("not an input")

// excludeByInputs returns an *excludedError if a scenario's inputs alone break an assumption.
func excludeByInputs(s *scenarios.Scenario, claim scenarios.Claim) error {
	broken, _ := s.BrokenAssumption(claim, func(path string) (float64, error) { // the others are tested later
		if x, isInput := s.Input(path); isInput {
			return x, nil
		}
		return 0, errNotAnInput
	})
	if broken != "" {
		return &excludedError{broken}
	}
	return nil
}

// brokenAssumption returns the first of a claim's assumptions that does not hold here, or "".
func (e *evaluation) brokenAssumption(ctx context.Context, c *evaluatedClaim) (string, error) {
	broken, err := e.Scenario.BrokenAssumption(c.Claim, e.lookupFor(ctx, &evaluatedClaim{Claim: c.Claim, position: -1}))
	if _, located := errors.AsType[*scenarios.Error](err); err != nil && !located && ctx.Err() == nil {
		err = e.errorAt(c.Line, "assume: "+err.Error())
	}
	return broken, err
}
