package quantity

// The formulas and the simulators refuse an input by its key. This file gives such a
// refusal its line in the scenario's file.

import (
	"context"
	"errors"
	"fmt"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
)

func (c *Case) blame(err error) error {
	if refusal, ok := errors.AsType[*analytic.InputError](err); ok {
		return c.Scenario.Blame(refusal.Key, refusal.Reason)
	}
	if fault, ok := errors.AsType[*description.Fault](err); ok {
		return c.Scenario.Blame(fault.Key, fault.Reason)
	}
	if breach, ok := errors.AsType[*sim.Breach](err); ok {
		const format = "%s: the formulas call a policy feasible, but its replay broke down: %w"
		return fmt.Errorf(format, c.Scenario.Name, breach)
	}
	return err
}

// UnfinishedError is the error of a case that the simulator could not finish. Its results are
// unknown, and nothing need be wrong with its policy.
type UnfinishedError struct{ Located error }

func (e *UnfinishedError) Error() string { return e.Located.Error() }
func (e *UnfinishedError) Unwrap() error { return e.Located }

func markUnfinished(located, cause error) error {
	if IsUnfinished(cause) {
		return &UnfinishedError{located}
	}
	return located
}

// IsUnfinished reports whether an error comes of a run that met a limit of the simulator.
func IsUnfinished(err error) bool {
	_, marked := errors.AsType[*UnfinishedError](err)
	fault, isFault := errors.AsType[*description.Fault](err)
	return marked || (isFault && fault.Unfinished)
}

// IsRefusal reports whether an error blames an input by its key.
func IsRefusal(err error) bool {
	_, byFormulas := errors.AsType[*analytic.InputError](err)
	_, bySimulator := errors.AsType[*description.Fault](err)
	return byFormulas || bySimulator
}

// SimulatorError blames an input for a limit that the simulator has met.
func SimulatorError(ctx context.Context, key string, err error) error {
	_, isBreach := errors.AsType[*sim.Breach](err)
	if err == nil || isBreach || IsRefusal(err) || ctx.Err() != nil {
		return err
	}
	return &analytic.InputError{Key: key, Reason: err.Error()}
}

// RunError gives an error from running the random model its place in the file.
func (c *Case) RunError(ctx context.Context, err error) error {
	if _, located := errors.AsType[*scenarios.Error](err); located {
		return err
	}
	return c.blame(SimulatorError(ctx, "run", err))
}

func (c *Case) checkFinite() error {
	for i := range c.Quantities {
		q := &c.Quantities[i]
		if !numeric.Finite(q.Exact.X + q.Approximation.X + q.Simulated.X) {
			return c.Scenario.Blame("policy", q.Name+" is out of range at these magnitudes; choose other units")
		}
	}
	return nil
}
