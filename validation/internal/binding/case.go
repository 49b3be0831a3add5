// Package binding runs a scenario through both sides, the formulas and the
// simulator, and lays their results side by side under common names.
//
// Each model defines itself in a file of its own.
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
	quantityTable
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
	// Method says how a custom model's expectations were found, and Work how many
	// cycles were simulated for them.
	Method string
	Work   int
	// Unproven reports that the solver may have missed a better policy.
	Unproven bool
	// Ordered reports that the solver chose an order of deliveries, which need not be the only best.
	Ordered bool
	// Bounded are the decisions whose best value lies on a bound.
	Bounded []string
	// Widened moves out those bounds that may be only the search's.
	Widened []scenarios.Setting
	// Variants are near models, under which a claim that differs may agree.
	Variants []Variant

	run       Run
	decisions []decision
	targets   []target
	// What a model offers beside its quantities. Any of these may be nil.
	trace        func(context.Context) ([]sim.Event, error)
	readings     func(context.Context) ([]Reading, error)
	afterRun     func() error
	offers       func() ([]Offer, error)
	audit        func(context.Context, *audit)
	alternatives func() []Alternative
	// follow is for a result that is no decision, but can take the place of one.
	follow func(ctx context.Context, name string, value float64) (*Case, error)
}

// Variant is a change to a scenario, and what it means if a claim agrees only with it.
type Variant struct {
	Settings []scenarios.Setting
	Finding  string
}

// Run says how a case is simulated.
type Run struct {
	montecarlo.Settings
	// Precision is the relative half-width that was asked for, or 0.
	Precision float64
	// Hasty marks one of many trials, which gives up early on a model that will not end.
	Hasty bool
	Memo  *Memo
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

// target is a quantity that should be at least so large.
type target struct {
	name  string
	least float64
}

// MissedTarget words a target that the policy surely misses, or is "".
func (c *Case) MissedTarget() string {
	for _, t := range c.targets {
		q, doubt := &c.Quantities[c.position(t.name)], 1e-6
		if !q.Exact.Known && q.Estimate != nil {
			doubt = q.Estimate.SureHalfWidth
		}
		if q.Truth().Known && q.Truth().X+doubt < t.least {
			return fmt.Sprintf("%s is %.4g, and misses its target of %g.", t.name, q.Truth().X, t.least)
		}
	}
	return ""
}

// Alternative is another policy for the same chain.
type Alternative struct {
	Name     string
	Settings []scenarios.Setting
	place    int // among the policies for a steady chain, from the plainest
}

func alternative(place int, name, policy string) Alternative {
	return Alternative{name, []scenarios.Setting{{Key: "policy", Value: policy}}, place}
}

// model is how a scenario's model is bound.
type model struct {
	bind func(context.Context, *Case) error
	// steady, if set, lists its policies for any chain with steady demand.
	steady func(buyers int) []Alternative
}

var models = map[string]model{}

// define is called by each model's file.
func define(name string, m model) { models[name] = m }

// Bind solves and evaluates a scenario. A deterministic one is replayed for one
// cycle, or for as many as cover the run's horizon. Inputs that the model has no answer
// for give a *[scenarios.Error].
func Bind(ctx context.Context, s *scenarios.Scenario, run Run) (*Case, error) {
	if s == nil || models[s.Model].bind == nil {
		return nil, errors.New("a scenario must come from package scenarios")
	}
	c := &Case{Scenario: s, run: run}
	c.Quantities = make([]Quantity, 0, 16+6*len(s.Buyers))
	if err := models[s.Model].bind(ctx, c); err != nil {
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

// Trace returns the events of one cycle, or of the start of one replication.
func (c *Case) Trace(ctx context.Context) ([]sim.Event, error) {
	if c.trace == nil {
		return nil, nil
	}
	events, err := c.trace(ctx)
	return events, c.blame(simulatorError(ctx, "policy", err))
}

// Reading is one named stock at one moment of a trace.
type Reading struct {
	Time          float64
	Event, Stock  string // Event is "" between events
	Before, After float64
}

// Readings is Trace for a model whose stocks have names.
func (c *Case) Readings(ctx context.Context) ([]Reading, error) {
	if c.readings == nil {
		return nil, nil
	}
	readings, err := c.readings(ctx)
	return readings, c.blame(err)
}

// ReviewRun lets the model note, or refuse, what its finished random run has shown.
func (c *Case) ReviewRun() error {
	if c.afterRun == nil {
		return nil
	}
	return c.blame(c.afterRun())
}

// Offer is one move of a game.
type Offer struct {
	ByVendor bool
	Payment  float64
}

// Offers returns the moves of the case's game, if it has one.
func (c *Case) Offers() ([]Offer, error) {
	if c.offers == nil {
		return nil, nil
	}
	return c.offers()
}

// simulatorError blames an input for a limit that the simulator has met.
func simulatorError(ctx context.Context, key string, err error) error {
	if _, breach := errors.AsType[*sim.Breach](err); err == nil || breach || refused(err) || ctx.Err() != nil {
		return err
	}
	return &analytic.InputError{Key: key, Reason: err.Error()}
}

// RunError gives an error from running the random model its place in the file.
func (c *Case) RunError(ctx context.Context, err error) error {
	if _, located := errors.AsType[*scenarios.Error](err); located {
		return err
	}
	return c.blame(simulatorError(ctx, "run", located(err)))
}
