// Package custom simulates a model that a user has written down: stocks with their
// rates, events, and what they cost. docs/custom.md describes the file.
//
// It runs one given policy. Package validation finds the best policy, and judges claims.
package custom

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/engine"
	"example.com/stocktake.git/sim/internal/estimate"
)

// Scenario is a *Scenario of package scenarios.
type Scenario interface{ describedScenario }

type (
	describedScenario = sealed.Carrier[*description.Instance]
	sealedEngine      = sealed.Value[simulation.Engine]
)

// Simulator runs one scenario's model. It may be shared between goroutines.
type Simulator struct {
	sealedEngine // for package validation, which needs more of it than Simulate shows
	engine       *engine.Engine
	instance     *description.Instance
}

// New returns the simulator of a scenario whose model is custom.
func New(scenario Scenario) (*Simulator, error) {
	instance := description.Of(scenario)
	if instance == nil {
		return nil, errors.New("the scenario's model is not custom")
	}
	e := engine.Of(instance.Model)
	return &Simulator{sealedEngine: sealed.New[simulation.Engine](e), engine: e, instance: instance}, nil
}

// Options say what to run. All but Policy matter only to a model that draws random numbers.
// The scenario's own run lengths are not used.
type Options struct {
	// Policy has a value for each decision that the scenario leaves to be found, in the
	// file's order.
	Policy []float64
	Seed   uint64
	// Replications is for Simulate: 2 or more, or 0 for 32. Their warm-up and their length
	// are chosen for them.
	Replications int
	// Horizon is for Trace: the time to record, or 0 for about 60 events.
	Horizon float64
}

const defaultReplications = 32

// values checks the options, and returns the model's numbers under their policy.
func (s *Simulator) values(o Options) ([]float64, error) {
	var decisions []string
	for _, t := range s.instance.FreeTerms() {
		decisions = append(decisions, t.Path)
	}
	notFinite := func(x float64) bool { return !numeric.Finite(x) }
	switch {
	case len(o.Policy) != len(decisions) || slices.ContainsFunc(o.Policy, notFinite):
		return nil, fmt.Errorf("the policy is %v; expected a finite number for each of %v", o.Policy, decisions)
	case !numeric.NonNegative(o.Horizon):
		return nil, fmt.Errorf("the horizon is %v; expected a finite time of 0 or more", o.Horizon)
	}
	return s.instance.ValuesUnder(o.Policy), nil
}

// Result is a cost, a revenue, a profit, an average, the cycle's length, a state's mean,
// or an event's rate or count.
type Result struct {
	Name string // as in a claim, such as total.cost
	// If the model has no draws, the HalfWidth is the estimated numerical error.
	sim.Estimate
}

// Simulate runs a policy. A model with no draws is measured over its repeating cycles, or
// up to its end. One that draws is sampled. It is an error if the model cannot be run, or
// if the policy breaks a requirement.
func (s *Simulator) Simulate(ctx context.Context, o Options) ([]Result, error) {
	values, err := s.values(o)
	if err != nil {
		return nil, err
	}
	if s.instance.Random() {
		return s.sample(ctx, values, o)
	}
	var outcome simulation.Outcome
	if err := s.engine.Evaluate(ctx, values, simulation.Options{FullLimits: true, Rerun: true}, &outcome); err != nil {
		return nil, err
	}
	var results []Result
	for _, m := range s.engine.Measures().All {
		if m.Per.In(outcome.Totals) > 0 {
			value := sim.Estimate{Value: m.Of(outcome.Totals), HalfWidth: m.ErrorIn(&outcome)}
			results = append(results, Result{Name: m.Name, Estimate: value})
		}
	}
	return results, nil
}

func (s *Simulator) sample(ctx context.Context, values []float64, o Options) ([]Result, error) {
	options := simulation.Options{FullLimits: true}
	if s.instance.Renews {
		if err := s.engine.CheckRenews(ctx, values, options); err != nil {
			return nil, err
		}
	}
	sampler, err := s.engine.Sampler(ctx, values, options)
	if err != nil {
		return nil, err
	}
	sample, err := estimate.Run(ctx, sampler, o.Seed, cmp.Or(o.Replications, defaultReplications))
	if err != nil {
		return nil, err
	}
	var results []Result
	for _, m := range s.engine.Measures().All {
		results = append(results, Result{Name: m.Name, Estimate: sample.Of(m.Metric)})
	}
	return results, nil
}

// Trace records the repeating cycles of a model with no draws, or its run up to the end.
// Of one that draws, it records the start of the first replication.
func (s *Simulator) Trace(ctx context.Context, o Options) (sim.Trace, error) {
	values, err := s.values(o)
	if err != nil {
		return sim.Trace{}, err
	}
	return s.engine.Trace(ctx, values, o.Seed, o.Horizon)
}
