package custom

// A random model whose states can be counted is solved as a Markov chain. That is one more exact method, with the same
// search.

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/validation/internal/quantity"
)

// chainMethod is what the exact method keeps besides for chains.
type chainMethod struct {
	memo     *quantity.Memo
	mostRuns int // of one chain, or 0
	// declined is the last obstacle that left a policy's cost unknown, and declinedSteps the work spent on all such.
	declined      *simulation.Obstacle
	declinedSteps int
	// leastLoss is that of the best policy so far, and runsOfBest the work of its chain.
	leastLoss  float64
	runsOfBest int
}

func (c *chainMethod) noteSolved(loss float64, runs int) {
	if c.runsOfBest == 0 || loss < c.leastLoss {
		c.leastLoss = loss
		c.runsOfBest = runs
	}
}

const (
	// A search gives up on chains once it has spent maxDeclinedSteps on those that were too large, or maxChainRuns on
	// all. They are about two seconds, and eight.
	maxDeclinedSteps, maxChainRuns = 2e7, 2e7
	// A policy whose chain takes runsOverBest times as long as the best one's, and over leastRunsInSearch, is left
	// unknown. It is mostly one at the edge of a steady state.
	runsOverBest, leastRunsInSearch = 50, 50_000
)

// evaluateChain is evaluate.
func (e *exactMethod) evaluateChain(
	ctx context.Context, policy []float64, options simulation.Options, into *simulation.Outcome,
) error {
	if options.CostOnly && e.runs > maxChainRuns && !e.HasChoices() {
		return errChainsTooCostly
	}
	isTrial := options == simulation.Options{Rerun: true}
	options.MostRuns = e.chain.mostRuns
	if options.CostOnly && e.chain.runsOfBest > 0 {
		limit := max(leastRunsInSearch, runsOverBest*e.chain.runsOfBest)
		options.MostRuns = min(limit, cmp.Or(options.MostRuns, limit))
	}
	solve := func() (solved quantity.SolvedChain, err error) {
		err = e.engine.SolveChain(ctx, e.ValuesUnder(policy), options, &solved.Outcome)
		if errors.As(err, &solved.Obstacle) {
			err = nil
		}
		return solved, err
	}
	memo := e.chain.memo
	if !isTrial || e.HasChoices() {
		memo = nil // only trials come back to a point, and a rule is too large to keep
	}
	solved, err := memo.Chain(e.Instance, policy, options.MostRuns, solve)
	*into = solved.Outcome
	e.runs += into.Runs
	if err == nil && solved.Obstacle == nil && options.CostOnly && e.isTooRough(into) {
		solved.Obstacle = errTooRough
	}
	if solved.Obstacle == nil {
		if err == nil {
			e.chain.noteSolved(e.measures.Loss.Of(into.Totals), into.Runs)
		}
		return err
	}
	if solved.Obstacle.LeavesUnknown() {
		e.chain.declined = solved.Obstacle
		e.chain.declinedSteps += into.Steps
	}
	return solved.Obstacle
}

// isTooRough reports a cost that a search would take to tie with others, only because it is not known.
func (e *exactMethod) isTooRough(o *simulation.Outcome) bool {
	turnover := e.turnover(o.Totals)
	return turnover > 0 && e.costError(o) > largestGap*turnover
}

var errTooRough = &simulation.Obstacle{
	Kind:   simulation.TooLarge,
	Reason: "the cost of some policies lies in states or draws that are too rare to be reached",
}

var errChainsTooCostly = &simulation.Obstacle{
	Kind:   simulation.NotCountable,
	Reason: "the search for the best policy would have to solve too many large chains",
}

// asFault is an error as a search sees it. An obstacle fails one policy, unless it is likely to stop them all.
func (e *exactMethod) asFault(err error) error {
	obstacle, ok := errors.AsType[*simulation.Obstacle](err)
	if !ok || obstacle.Kind == simulation.NotCountable || e.chain.declinedSteps > maxDeclinedSteps {
		return err
	}
	return faultOf(obstacle)
}

func faultOf(obstacle *simulation.Obstacle) *description.Fault {
	if obstacle.LeavesUnknown() {
		reason := "it cannot be solved as a Markov chain: " + obstacle.Reason
		return &description.Fault{Key: "policy", Reason: reason, Unfinished: true}
	}
	return &description.Fault{Key: "policy", Reason: obstacle.Reason}
}

// obstacleToSearch returns what has kept a search of chains from a sure result, if sampling may do better.
func (e *exactMethod) obstacleToSearch(optimum optimize.Optimum, err error) *simulation.Obstacle {
	hasFailed := optimum.Unproven || errors.Is(err, errMostlyUnknown) || errors.Is(err, optimize.ErrInfeasible)
	if e.chain == nil || e.HasChoices() || !hasFailed {
		return nil
	}
	return e.chain.declined
}

// bindByChain returns a *simulation.Obstacle if the model is to be sampled instead.
func (m *model) bindByChain(ctx context.Context, c *quantity.Case) error {
	switch {
	case c.Run.Approach == quantity.OnlySample:
		return &simulation.Obstacle{Reason: "the scenario that it is made from was sampled"}
	case asksForRun(c):
		return &simulation.Obstacle{Reason: "replications, a horizon or a warm-up were asked for"}
	}
	_, err := m.solveChain(ctx, c)
	return err
}

func asksForRun(c *quantity.Case) bool {
	return c.Run.Replications != 0 || c.Run.Horizon != 0 || c.Run.Warmup != nil
}

// solveChain gives a case its results, and has them confirmed.
func (m *model) solveChain(ctx context.Context, c *quantity.Case) (*evaluated, error) {
	exact := &exactMethod{model: m, chain: &chainMethod{memo: c.Run.Memo, mostRuns: c.Run.MostWork / cyclesInRun}}
	best, err := exact.bind(ctx, c)
	if err != nil {
		return nil, err
	}
	c.Method = quantity.Markov
	c.Work = cyclesInRun * exact.runs
	exact.offerLeftOut(c, best)
	if c.Run.Trial || c.Run.Rebound {
		return best, nil
	}
	if m.Renews {
		if err := m.engine.CheckRenews(ctx, m.ValuesUnder(best.policy), optionsFor(c)); err != nil {
			return nil, err
		}
	}
	return best, m.confirmChain(ctx, c, best)
}

// cyclesInRun is the work of one step of a chain, with its share of the solving, in simulated cycles.
const cyclesInRun = 8

const resultsAreExact = "The results are exact"

func (m *model) confirmChain(ctx context.Context, c *quantity.Case, best *evaluated) error {
	chain := best.outcome.Chain
	sentence := fmt.Sprintf("%s: the model was solved as a Markov chain of %d states.", resultsAreExact, chain.States)
	if chain.IsCut {
		sentence += " Rarer states were left out, and counted in the error."
	}
	err := m.confirm(ctx, c, best)
	switch {
	case err == nil:
		c.Note("%s A short plain run confirms them.", sentence)
	case errors.Is(err, errUnsettled), quantity.IsUnfinished(err):
		c.Note("%s The model settles too slowly for a plain run to confirm them.", sentence)
	case errors.Is(err, errUnconfirmed):
		// Either may be wrong: the run, if the chain forgets its start more slowly than any run can follow.
		m.voidChain(c, err.Error())
	case quantity.IsRefusal(err):
		m.voidChain(c, "a plain run of it has failed")
	default:
		return err
	}
	if chain.Period > 0 {
		c.Note("The chain is periodic: a state can return only after a multiple of %.6g. "+
			"The results are averages over that.", chain.Period)
	}
	return nil
}

func (m *model) voidChain(c *quantity.Case, cause string) {
	reason := "the model was solved as a Markov chain, and " + cause
	m.voidResults(c, reason)
	c.Note("Warning: %s.", reason)
}
