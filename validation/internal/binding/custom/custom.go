// Package custom binds a model that the user has described. It has no formulas of its
// own, so all but its parameters and decisions are simulated.
//
// A policy is evaluated without sampling where that is possible (exact.go): over its cycles, by
// quadrature, or as a Markov chain (chain.go, leftout.go, rule.go). It is sampled otherwise (sampled.go). The exact
// methods share one search for the best policy, and sampling has its own.
package custom

import (
	"context"
	"errors"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	simulator "example.com/stocktake.git/sim/custom"
	"example.com/stocktake.git/validation/internal/quantity"
)

// model is a custom scenario, ready to be run. It never changes. A policy is passed around
// as the values of its free decisions.
type model struct {
	*description.Instance
	free      []description.Term
	random    bool
	simulator *simulator.Simulator
	engine    simulation.Engine
	measures  *simulation.Measures
}

// Bind is the [quantity.Binder] of the model custom.
func Bind(ctx context.Context, c *quantity.Case) error {
	s, err := simulator.New(c.Scenario)
	if err != nil {
		return err
	}
	in := description.Of(c.Scenario)
	m := &model{Instance: in, free: in.FreeTerms(), random: in.Random(), simulator: s, engine: sealed.Open(s)}
	m.measures = m.engine.Measures()
	c.GuessedCounts = in.GuessedCounts
	if m.free != nil || m.HasChoices() {
		c.Objective = m.objective()
	}
	if m.Until != description.None {
		c.Note("Under until, costs and revenues are totals over the run, and not per unit time.")
	}
	if !c.Run.Trial {
		m.noteUnread(c)
	}
	if m.HasChoices() {
		return m.bindRule(ctx, c)
	}
	if m.random {
		return m.bindRandom(ctx, c)
	}
	if c.Scenario.Horizon != nil || c.Scenario.Warmup != nil {
		c.Note("run is not used: nothing in this model is random, so it is measured over its repeating cycles.")
	}
	exact := &exactMethod{model: m}
	_, err = exact.bind(ctx, c)
	c.Work = exact.runs
	return err
}

func (m *model) objective() quantity.Objective {
	if m.Earns() {
		return quantity.Everyone.MostProfit()
	}
	return quantity.Everyone.LeastCost()
}

// bindRandom uses the strongest method that applies.
func (m *model) bindRandom(ctx context.Context, c *quantity.Case) error {
	if m.Renews {
		c.Variants = []quantity.Variant{m.otherCriterion()}
	}
	if c.Transient() {
		return m.bindSampled(ctx, c)
	}
	untouched := *c
	var notIntegrated error
	if (m.Renews || m.Until != description.None) && c.Run.Approach != quantity.OnlyChain {
		notIntegrated = m.bindByQuadrature(ctx, c)
		if !errors.Is(notIntegrated, simulation.ErrNotIntegrable) && !errors.Is(notIntegrated, errUnconfirmed) {
			return notIntegrated
		}
		*c = untouched
	}
	err := m.bindByChain(ctx, c)
	obstacle, isDeclined := errors.AsType[*simulation.Obstacle](err)
	if !isDeclined {
		return err
	}
	if c.Run.Approach == quantity.OnlyChain {
		return faultOf(obstacle)
	}
	*c = untouched
	c.Run.Approach = quantity.OnlySample
	if notIntegrated != nil {
		c.Note("The results are by Monte Carlo, and not by quadrature: %v.", notIntegrated)
	}
	c.Note("The model is sampled, and not solved as a Markov chain: %v.", obstacle)
	err = m.bindSampled(ctx, c)
	isVoid := slices.ContainsFunc(c.Doubts, func(d simulation.Doubt) bool { return d.Voids })
	if err == nil && obstacle.Doubt != nil && m.free == nil && !isVoid {
		m.raise(c, *obstacle.Doubt)
	}
	return err
}

func (m *model) otherCriterion() quantity.Variant {
	other := "cycle-mean"
	if m.CycleMean {
		other = "long-run"
	}
	return quantity.Variant{
		Settings: []scenarios.Setting{{Key: "criterion", Value: other}},
		Finding:  "It agrees there under criterion: " + other + ". Papers often confuse the two criteria.",
	}
}

// optionsFor returns those of the run that gives a case its results.
func optionsFor(c *quantity.Case) simulation.Options {
	return simulation.Options{FullLimits: !c.Run.Trial, Rerun: true}
}

// adopt makes a policy the case's.
func (m *model) adopt(c *quantity.Case, policy []float64) {
	m.addTerms(c, m.ValuesUnder(policy))
	c.Hooks.NamedTrace = func(ctx context.Context) (sim.Trace, error) {
		return m.simulator.Trace(ctx, simulator.Options{Policy: policy, Seed: c.Run.Seed, Horizon: c.Run.Horizon})
	}
}

func (m *model) noteUnread(c *quantity.Case) {
	var unread []string
	expressions := m.Expressions()
	for _, t := range m.Terms {
		isRead := slices.ContainsFunc(expressions, func(e description.Expression) bool { return e.Reads(t.Slot) })
		if t.Formula == nil && !isRead && !slices.Contains(m.BoundsRead, t.Slot) {
			unread = append(unread, t.Path)
		}
	}
	if unread != nil {
		c.Note("Warning: nothing in the model reads %s. Is a cost or an event missing?", strings.Join(unread, ", "))
	}
}

func (m *model) noteSilent(c *quantity.Case, fired []bool) {
	var silent []string
	for i, e := range m.Events {
		if !fired[i] {
			silent = append(silent, e.Name)
		}
	}
	if silent != nil {
		c.Note("Warning: the event %s never fires.", strings.Join(silent, ", and the event "))
	}
}
