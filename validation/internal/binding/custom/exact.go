package custom

import (
	"context"

	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/validation/internal/quantity"
)

// exactMethod evaluates policies with no sampling: over their repeating cycles, as a
// mean by quadrature, or as a Markov chain. All that it keeps is a count of the work.
type exactMethod struct {
	*model
	// chain is nil unless the model is solved as one.
	chain *chainMethod
	runs  int
	// leastError, relative, is that of every cost in a search. It is what a rerun has shown.
	leastError float64
	values     []float64 // room for those of the policy being evaluated
}

// maxSearchRuns is the simulated cycles, some twenty seconds' worth, after which a search
// gives up on quadrature.
const maxSearchRuns = 2e7

func (e *exactMethod) evaluate(
	ctx context.Context, policy []float64, options simulation.Options, into *simulation.Outcome,
) error {
	if e.chain != nil {
		return e.evaluateChain(ctx, policy, options, into)
	}
	if e.random && e.runs > maxSearchRuns {
		return simulation.ErrNotIntegrable
	}
	e.values = e.CopyValuesUnder(e.values, policy)
	err := e.engine.Evaluate(ctx, e.values, options, into)
	e.runs += into.Runs
	return err
}

// evaluated is a policy with its outcome.
type evaluated struct {
	policy  []float64
	outcome simulation.Outcome
}

// bind finds the free decisions, if there are any, and adds the results.
func (e *exactMethod) bind(ctx context.Context, c *quantity.Case) (*evaluated, error) {
	unsolved := *c
	optimum, best, err := e.solveAndEvaluate(ctx, c)
	if err == nil && e.free != nil && e.raiseLeastError(&best.outcome) {
		*c = unsolved
		optimum, best, err = e.solveAndEvaluate(ctx, c)
	}
	if err != nil {
		return nil, err
	}
	e.adopt(c, best.policy)
	c.Quantities = e.appendResults(c.Quantities, &best.outcome)
	e.noteSilent(c, best.outcome.Fired)
	if best.outcome.Period > 1 {
		c.Note("The cycles repeat every %d, and the results are averages over those.", best.outcome.Period)
	}
	if e.free != nil {
		e.addSolverErrors(ctx, c, &optimum, &best.outcome)
	}
	e.raise(c, best.outcome.Doubts...)
	if c.Doubts == nil {
		e.raiseIdleDecisions(c, best.policy, e.costUnder(ctx))
	}
	e.offerDoubts(c, best.policy, &best.outcome)
	for i := range c.Quantities {
		c.Quantities[i].ClassifyError()
	}
	return best, ctx.Err()
}

func (e *exactMethod) solveAndEvaluate(ctx context.Context, c *quantity.Case) (optimize.Optimum, *evaluated, error) {
	optimum, err := e.solve(ctx, c)
	if err != nil {
		return optimum, nil, err
	}
	best := &evaluated{policy: optimum.At}
	return optimum, best, e.evaluate(ctx, best.policy, optionsFor(c), &best.outcome)
}

// raiseLeastError reports whether the reruns of the best policy show a far larger error than its
// search allowed for. The search must then be made again.
func (e *exactMethod) raiseLeastError(o *simulation.Outcome) bool {
	const (
		farLarger = 100
		harmless  = 1e-12 // a search allows for so much noise by itself
	)
	size := e.turnover(o.Totals)
	shown := o.ErrorOf(size, func(o *simulation.Outcome) float64 { return e.measures.Loss.Of(o.Totals) }) / size
	if !(shown > max(harmless, farLarger*o.Error)) {
		return false
	}
	e.leastError = shown
	return true
}

// costError bounds the error of the loss in an outcome that has no reruns.
func (e *exactMethod) costError(o *simulation.Outcome) float64 {
	bound := max(o.ErrorOfMetric(e.measures.Loss), e.leastError*e.turnover(o.Totals))
	if o.Chain != nil && o.Chain.Rule != nil {
		bound = max(bound, e.measures.Loss.Of(o.Totals)-o.Chain.Rule.Loss.Low)
	}
	return bound
}

func (e *exactMethod) costUnder(ctx context.Context) costUnder {
	var o simulation.Outcome
	return func(policy []float64) (cost, errorBound float64, ok bool) {
		if e.evaluate(ctx, policy, simulation.Options{CostOnly: true}, &o) != nil {
			return 0, 0, false
		}
		return e.measures.Loss.Of(o.Totals), e.costError(&o), true
	}
}

func (m *model) bindByQuadrature(ctx context.Context, c *quantity.Case) error {
	exact := &exactMethod{model: m}
	best, err := exact.bind(ctx, c)
	if err != nil {
		return err
	}
	c.Method = quantity.Quadrature
	c.Work = exact.runs
	for i, s := range m.States {
		if best.outcome.Carried[i] {
			c.Note("%s is left over from the last cycle for a while, so its mean and extremes are not given; "+
				"leave renews out to have them sampled.", s.Name)
		}
	}
	if c.Run.Trial {
		return nil
	}
	if err := m.confirm(ctx, c, best); err != nil {
		return err
	}
	c.Note("The results are by quadrature, of simulated cycles over their draws (at most %d in each). "+
		"A short Monte Carlo run confirms them.", best.outcome.Draws)
	return nil
}
