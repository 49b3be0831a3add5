// Package binding runs a scenario through both sides, the formulas and the
// simulator, and lays their results side by side under common names.
//
// Each model has one file here, and one entry in [Bind].
package binding

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
)

// Case is a scenario with its policy solved and its quantities worked out.
// A deterministic one has been replayed too; a random one has a model to run.
type Case struct {
	sheet
	Scenario *scenarios.Scenario
	Notes    []string
	// Random is the model to replicate, if the case has chance in it.
	Random montecarlo.Model
	// Objective names the quantity that the solver made best, if one ran.
	Objective string
	// Searched reports that the solver had only the simulation to go by.
	Searched bool
	// ManyBuyers reports that the model takes any number of buyers.
	ManyBuyers bool
	// Payer says who pays for the shipments.
	Payer string

	run          Run
	system       *sim.System
	decisions    []decision
	plan         *sim.Plan
	game         *haggle
	audit        func(context.Context, *audit)
	alternatives func() []Alternative
}

// Run says how a case is simulated.
type Run struct {
	montecarlo.Settings
	// Precision is the relative half-width that was asked for, or 0.
	Precision float64
}

// DefaultPrecision is the relative half-width that a run reaches unasked.
const DefaultPrecision = 0.0025

// effort scales a search's work to the precision.
func (r Run) effort() float64 {
	return numeric.Clamp(math.Pow(DefaultPrecision/cmp.Or(r.Precision, DefaultPrecision), 2), 0.05, 100)
}

// searchSettings leave the run lengths to a search, unless they are part of the question.
func (c *Case) searchSettings() montecarlo.Settings {
	settings := c.run.Settings
	if !c.Transient() {
		settings.Horizon, settings.Warmup = 0, nil
	}
	return settings
}

// Transient reports whether the scenario asks about one stretch of time, and
// not about the long run.
func (c *Case) Transient() bool { return c.Scenario.Horizon != nil && c.Scenario.Warmup != nil }

// Alternative is another policy for the same chain.
type Alternative struct {
	Name     string
	Settings []scenarios.Setting
}

func alternative(name, model, policy string) Alternative {
	return Alternative{name, []scenarios.Setting{{Key: "model", Value: model}, {Key: "policy", Value: policy}}}
}

func binderOf(model string) func(context.Context, *Case) error {
	switch model {
	case "consignment":
		return bindConsignment
	case "geometric":
		return bindGeometric
	case "common-cycle":
		return bindCommonCycle
	case "pricing":
		return bindPricing
	case "schedule":
		return bindSchedule
	case "order-up-to":
		return bindOrderUpTo
	case "bargaining":
		return bindBargaining
	}
	return nil
}

// Bind solves and evaluates a scenario. A deterministic one is replayed for one
// cycle, or for as many as cover the run's horizon. Inputs that the model has no answer
// for give a *[scenarios.Error].
func Bind(ctx context.Context, s *scenarios.Scenario, run Run) (*Case, error) {
	if s == nil || binderOf(s.Model) == nil {
		return nil, errors.New("a scenario must come from package scenarios")
	}
	c := &Case{Scenario: s, run: run}
	c.Quantities = make([]Quantity, 0, 16+6*len(s.Buyers))
	if err := binderOf(s.Model)(ctx, c); err != nil {
		return nil, c.blame(err)
	}
	return c, c.checkFinite()
}

// blame gives a model's refusal its place in the file.
func (c *Case) blame(err error) error {
	if refusal, ok := errors.AsType[*analytic.InputError](err); ok {
		return c.Scenario.Blame(refusal.Key, refusal.Reason)
	}
	if breach, ok := errors.AsType[*sim.Breach](err); ok {
		return fmt.Errorf("%s: the formulas call a policy feasible, but its replay broke down: %w", c.Scenario.Name, breach)
	}
	return err
}

func refused(err error) bool {
	_, ok := errors.AsType[*analytic.InputError](err)
	return ok
}

func (c *Case) checkFinite() error {
	for i := range c.Quantities {
		if q := &c.Quantities[i]; !numeric.Finite(q.Exact.X + q.Approximation.X + q.Simulated.X) {
			return c.Scenario.Blame("policy", q.Name+" is out of range at these magnitudes; choose other units")
		}
	}
	return nil
}

func (c *Case) note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// Alternatives returns the other policies that may apply to the chain.
func (c *Case) Alternatives() []Alternative {
	if c.alternatives == nil {
		return nil
	}
	return c.alternatives()
}

const (
	observations = 24 // between two reviews of a trace
	// The reviews that a random trace shows by default, and at most.
	tracedReviews, maxTracedReviews = 12, 1000
)

// Trace returns the events of one cycle, or of the start of one replication,
// for the horizon if one is given.
func (c *Case) Trace(ctx context.Context) (events []sim.Event, err error) {
	switch s := c.system; {
	case c.plan != nil:
		events, err = c.plan.Trace(ctx)
	case s != nil:
		lead, _ := s.LeadTime.Moments()
		horizon := numeric.Clamp(cmp.Or(c.run.Horizon, tracedReviews*s.Review+2*lead), s.Review, maxTracedReviews*s.Review)
		events, err = s.Trace(ctx, sim.Run{Seed: c.run.Seed, Horizon: s.WholeReviews(horizon)}, observations)
	}
	return events, c.blame(simulatorError(ctx, "policy", err))
}

// simulatorError blames an input for a limit that the simulator has met.
func simulatorError(ctx context.Context, key string, err error) error {
	if _, breach := errors.AsType[*sim.Breach](err); err == nil || breach || ctx.Err() != nil {
		return err
	}
	return &analytic.InputError{Key: key, Reason: err.Error()}
}

// RunError gives an error from running the random model its place in the file.
func (c *Case) RunError(ctx context.Context, err error) error {
	if _, located := errors.AsType[*scenarios.Error](err); located {
		return err
	}
	return c.blame(simulatorError(ctx, "run", err))
}
