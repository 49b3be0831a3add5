// Package quantity is what a verdict sees of a model: a case, its named quantities with
// their errors, its decisions, and the players whose objectives those serve.
//
// A family of models, under package binding, fills in a [Case]. Package validation reads
// it, and so needs to know no model.
package quantity

import (
	"context"
	"fmt"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
)

// Case is a scenario with its policy solved and its quantities worked out.
// A deterministic one has been replayed too; a random one has a model to run.
type Case struct {
	table
	Scenario *scenarios.Scenario
	Run      Run
	Notes    []string
	// Doubts are the reasons, so far, to think that the model is not what was meant.
	Doubts []simulation.Doubt
	// Random is the model to replicate, if the case has chance in it.
	Random montecarlo.Model
	// ManyBuyers reports that the model takes any number of buyers.
	ManyBuyers bool
	// Payer says who pays for the shipments.
	Payer string
	// Method says how a custom model's expectations were found, and Work how many
	// cycles were simulated for them.
	Method string
	Work   int
	// Constants are the quantities that are formulas of the parameters alone.
	Constants []string
	// GuessedCounts are the inputs whose ranges were taken as whole only because of their names.
	GuessedCounts []string
	// Variants are near models, under which a claim that differs may agree.
	Variants []Variant
	// Targets are the service levels that the policy should reach.
	Targets []Target
	Solution
	Hooks Hooks

	decisions []Decision
	binder    Binder
	search    *SimulatedSearch // nil unless the policy was Searched
}

// Solution is what is known of how the policy was found. It is zero for a given policy.
type Solution struct {
	// Objective is that of the player who moves first, or of all together.
	Objective Objective
	// Heuristic reports that the solver was a numerical search, which can miss.
	Heuristic bool
	// Confirmed reports that it tried every policy, or that a second method agrees.
	Confirmed bool
	// Searched reports that the solver had only the simulation to go by.
	Searched bool
	// Unproven reports that the solver may have missed a better policy.
	Unproven bool
	// Ordered reports that the solver chose an order of deliveries, which need not be the only best.
	Ordered bool
	// Bounded are the decisions whose best value lies on a bound.
	Bounded []string
	// Ties each confine the search to one of several policies that are equally good.
	Ties [][]scenarios.Setting
	// MoreTies reports that there may well be others.
	MoreTies bool
	// Widened moves out those bounds that may be only the search's.
	Widened []scenarios.Setting
	// Rule is the best rule, if some decisions are chosen anew in each state.
	Rule *Rule
}

// Hooks are what a model offers beside its quantities. Any may be nil. Each is called
// through the case's method of the same purpose.
type Hooks struct {
	// Details adds the quantities that take further solving.
	Details func(context.Context) error
	// Trace records the vendor's and the buyers' stocks, and NamedTrace stocks that have names.
	Trace      func(context.Context) ([]sim.Event, error)
	NamedTrace func(context.Context) (sim.Trace, error)
	// Doubts looks for slips in the model.
	Doubts func(context.Context) ([]simulation.Doubt, error)
	// ReviewRun notes, or refuses, what a finished random run has shown.
	ReviewRun    func() error
	Offers       func() ([]Offer, error)
	Audit        func(context.Context) error
	Alternatives func() []Alternative
	// Follow is for a result that is no decision, but can take the place of one.
	Follow func(ctx context.Context, name string, value float64) (*Case, error)
}

// Binder fills in the case of one model.
type Binder func(context.Context, *Case) error

// NewCase solves and evaluates a scenario.
func NewCase(ctx context.Context, s *scenarios.Scenario, run Run, binder Binder) (*Case, error) {
	const usualQuantities, usualPerBuyer = 16, 6
	c := &Case{Scenario: s, Run: run, binder: binder}
	c.Quantities = make([]Quantity, 0, usualQuantities+usualPerBuyer*len(s.Buyers))
	if err := binder(ctx, c); err != nil {
		return nil, markUnfinished(c.blame(err), err)
	}
	return c, c.checkFinite()
}

// Rebind binds a changed scenario of the same model, replaying no more than one cycle.
func (c *Case) Rebind(ctx context.Context, s *scenarios.Scenario) (*Case, error) {
	run := c.Run
	run.Starts = nil
	run.Rebound = true
	if c.Random == nil {
		run.Horizon = 0
	}
	return NewCase(ctx, s, run, c.binder)
}

// SolveFrom binds the same scenario again, with policies that its search must try.
func (c *Case) SolveFrom(ctx context.Context, starts []Start) (*Case, error) {
	run := c.Run
	run.Starts = starts
	return NewCase(ctx, c.Scenario, run, c.binder)
}

// Note adds a sentence for the reader.
func (c *Case) Note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// Variant is a change to a scenario, and what it means if a claim agrees only with it.
type Variant struct {
	Settings []scenarios.Setting
	Finding  string
}

// Target is a quantity that should be at least so large.
type Target struct {
	Name  string
	Least float64
}

// targetTolerance is how far an exact solver may leave a service level below its target.
const targetTolerance = 1e-6

// MissedTarget words a target that the policy surely misses, or is "".
func (c *Case) MissedTarget() string {
	for _, t := range c.Targets {
		q := c.Named(t.Name)
		margin := targetTolerance
		if !q.Exact.Known && q.Estimate != nil {
			margin = q.Estimate.SureHalfWidth
		}
		if q.Truth().Known && q.Truth().X+margin < t.Least {
			return fmt.Sprintf("%s is %.4g, and misses its target of %g.", t.Name, q.Truth().X, t.Least)
		}
	}
	return ""
}

// Alternative is another policy for the same chain.
type Alternative struct {
	Name     string
	Settings []scenarios.Setting
}

// AlternativePolicy is the alternative whose policy is given as YAML.
func AlternativePolicy(name, policy string) Alternative {
	return Alternative{Name: name, Settings: []scenarios.Setting{{Key: "policy", Value: policy}}}
}

// Alternatives returns the other policies that may apply to the chain.
func (c *Case) Alternatives() []Alternative {
	if c.Hooks.Alternatives == nil {
		return nil
	}
	return c.Hooks.Alternatives()
}

// Trace returns the events of one cycle, or of the start of one replication.
func (c *Case) Trace(ctx context.Context) ([]sim.Event, error) {
	if c.Hooks.Trace == nil {
		return nil, nil
	}
	events, err := c.Hooks.Trace(ctx)
	return events, c.blame(SimulatorError(ctx, "policy", err))
}

// NamedTrace is Trace for a model whose stocks have names.
func (c *Case) NamedTrace(ctx context.Context) (sim.Trace, error) {
	if c.Hooks.NamedTrace == nil {
		return sim.Trace{}, nil
	}
	trace, err := c.Hooks.NamedTrace(ctx)
	return trace, c.blame(err)
}

// ReviewRun lets the model note, or refuse, what its finished random run has shown.
func (c *Case) ReviewRun() error {
	if c.Hooks.ReviewRun == nil {
		return nil
	}
	return c.blame(c.Hooks.ReviewRun())
}

// SeekSlips adds the doubts that take further runs to find.
func (c *Case) SeekSlips(ctx context.Context) error {
	if c.Hooks.Doubts == nil {
		return nil
	}
	found, err := c.Hooks.Doubts(ctx)
	c.Doubts = append(c.Doubts, found...)
	return c.blame(err)
}

// Audit adds, for each party that chose something, the most that it gains in
// simulation by choosing otherwise. At an optimum or an equilibrium that is 0.
func (c *Case) Audit(ctx context.Context) error {
	if c.Hooks.Audit == nil {
		return nil
	}
	return c.blame(c.Hooks.Audit(ctx))
}

// Offer is one move of a game.
type Offer struct {
	ByVendor bool
	Payment  float64
}

// Offers returns the moves of the case's game, if it has one.
func (c *Case) Offers() ([]Offer, error) {
	if c.Hooks.Offers == nil {
		return nil, nil
	}
	return c.Hooks.Offers()
}
