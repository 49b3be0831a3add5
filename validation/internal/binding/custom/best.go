package custom

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

const noPolicyRuns = "no policy within the bounds could be run. "

func rangeOf(t description.Term) optimize.Decision {
	return optimize.Decision{Low: t.Low, High: t.High, Whole: t.Whole}
}

// solve finds the free decisions, if there are any.
func (e *exactMethod) solve(ctx context.Context, c *quantity.Case) (optimize.Optimum, error) {
	if e.free == nil {
		return optimize.Optimum{}, nil
	}
	optimum, failed, err := e.search(ctx, c.Run)
	if errors.Is(err, errFaded) {
		return optimum, nil // any policy will do to show that
	}
	if obstacle := e.obstacleToSearch(optimum, err); obstacle != nil {
		return optimum, obstacle
	}
	if errors.Is(err, errMostlyUnknown) {
		fault := e.whyItFails(ctx, failed.at)
		fault.Reason = "the best policy cannot be found, since " + err.Error() + ". " + fault.Reason
		return optimum, &fault
	}
	if errors.Is(err, optimize.ErrInfeasible) {
		fault := e.whyItFails(ctx, failed.at)
		if fault.Infeasible && len(e.free) > 1 {
			fault.Reason += ". If the requirements leave no room, as an equality does, " +
				"give one decision as a formula of the others"
		}
		fault.Reason = noPolicyRuns + fault.Reason
		return optimum, &fault
	}
	if err != nil {
		return optimum, err
	}
	if failed.unexpected && !c.Run.Trial {
		fault := e.whyItFails(ctx, failed.at)
		standing := "could not be run, and count as infeasible; require would say so plainly"
		if fault.Unfinished {
			standing = "could not be followed to their end, so their cost is unknown; narrow the bounds to leave them out"
		}
		c.Note("Some policies %s. See %s. %s.", standing, fault.Key, fault.Reason)
	}
	c.Heuristic = true
	c.Confirmed = optimum.Confirmed
	c.Unproven = optimum.Unproven
	if optimum.Unproven {
		c.Note("The search met a limit of work, or its two methods disagreed, so a better policy may exist.")
	}
	e.noteBounds(c, optimum.At, optimum.Errors)
	c.MoreTies = optimum.MoreTies
	if optimum.Ties != nil {
		for _, policy := range append([][]float64{optimum.At}, optimum.Ties...) {
			c.Ties = append(c.Ties, e.boundsAround(policy))
		}
	}
	return optimum, nil
}

// search asks for a second opinion where the run wants one, or the first search is in doubt. A case that
// stands alone also gets one wherever the cost has shown several valleys, unless each policy is costly.
func (e *exactMethod) search(ctx context.Context, run quantity.Run) (optimize.Optimum, failedPolicy, error) {
	ctx, abandon := context.WithCancelCause(ctx)
	defer abandon(nil)
	objective := &searchObjective{exactMethod: e, ctx: ctx, abandon: abandon}
	problem := optimize.Exact{Cost: objective.cost, Slacks: e.slacks(), Starts: run.Starts}
	for _, t := range e.free {
		problem.Decisions = append(problem.Decisions, rangeOf(t))
	}
	isCostly := e.chain != nil && objective.isCostly()
	if isCostly {
		problem = problem.AsCostly()
	}
	memo := run.Memo
	if run.Starts != nil || e.leastError > 0 {
		memo = nil
	}
	optimum, err := memo.Optimum(e.Instance, false, func() (optimize.Optimum, error) {
		return objective.withinKnown(optimize.Global(ctx, problem))
	})
	inDoubt := optimum.Unproven
	if err == nil && (run.SecondOpinion || inDoubt || (optimum.Rugged && !run.Trial && !isCostly)) {
		firstRuns := e.runs
		e.runs = 0 // it has a limit of work of its own
		optimum, err = memo.Optimum(e.Instance, true, func() (optimize.Optimum, error) {
			return objective.withinKnown(optimize.SecondOpinion(ctx, problem, optimum))
		})
		if !inDoubt {
			e.runs = 0 // the count stands for the work of a trial, which would do without
		}
		e.runs = min(e.runs+firstRuns, maxSearchRuns)
	}
	if errors.Is(context.Cause(ctx), errFaded) {
		optimum = optimize.Optimum{At: objective.fading.first, Errors: make([]float64, len(e.free))}
	}
	return optimum, objective.failed, cmp.Or(context.Cause(ctx), err)
}

func (e *exactMethod) whyItFails(ctx context.Context, policy []float64) description.Fault {
	where := "With "
	for i, t := range e.free {
		where += fmt.Sprintf("%s = %.6g, ", e.Scope.Symbols()[t.Slot].Name, policy[i])
	}
	fault := description.Fault{Key: "policy", Reason: "the cost is not finite"}
	err := e.evaluate(ctx, policy, simulation.Options{}, new(simulation.Outcome))
	if found, ok := errors.AsType[*description.Fault](e.asFault(err)); ok {
		fault = *found
	}
	fault.Reason = where + fault.Reason
	return fault
}

const (
	// onBound is the largest share of its range by which a decision on a bound may miss it.
	onBound = 1e-6
	// The factors by which a bound is moved out. A count's costs more to scan.
	realWidening, wholeWidening = 100, 10
)

// noteBounds says which decisions lie on a bound, and offers wider ones where
// the bound may be only that of the search.
func (m *model) noteBounds(c *quantity.Case, policy, errors []float64) {
	for i, t := range m.free {
		margin := min(errors[i], onBound*(t.High-t.Low))
		onUpper := policy[i] >= t.High-margin
		onLower := policy[i] <= t.Low+margin
		if t.Low == t.High || (!onUpper && !onLower) {
			continue
		}
		side := "lower"
		if onUpper {
			side = "upper"
		}
		c.Note("The best %s lies on its %s bound, so a better one may lie beyond.", t.Path, side)
		c.Bounded = append(c.Bounded, t.Path)
		if wider := widened(rangeOf(t), onUpper); wider != rangeOf(t) {
			c.Widened = append(c.Widened, boundsSetting(t, wider))
		}
	}
}

func boundsSetting(t description.Term, d optimize.Decision) scenarios.Setting {
	bounds := fmt.Sprintf("[%v, %v]", d.Low, d.High)
	if t.Whole {
		bounds = "{whole: " + bounds + "}"
	}
	return scenarios.Setting{Key: t.Path, Value: bounds}
}

// boundsAround returns the settings that confine a search to the neighbourhood of a policy.
func (m *model) boundsAround(policy []float64) (settings []scenarios.Setting) {
	for i, t := range m.free {
		near := rangeOf(t).Around(policy[i])
		near.Low, near.High = max(near.Low, t.Low), min(near.High, t.High)
		settings = append(settings, boundsSetting(t, near))
	}
	return settings
}

// widened moves one bound out. A lower bound never changes its sign, and a count's of 0 or 1
// is taken as meant.
func widened(d optimize.Decision, upper bool) optimize.Decision {
	factor := float64(realWidening)
	if d.Whole {
		factor = wholeWidening
	}
	switch {
	case upper:
		d.High = max(factor*d.High, d.High+(d.High-d.Low))
	case !d.Whole || (d.Low != 0 && d.Low != 1):
		d.Low = min(d.Low/factor, factor*d.Low)
	}
	return d
}

// leastJump is the share of the turnover above which a change of cost between two pieces
// is a jump, and not a kink.
const leastJump = 1e-6

// addSolverErrors gives each result how far it moves within the decisions' errors.
func (e *exactMethod) addSolverErrors(
	ctx context.Context, c *quantity.Case, optimum *optimize.Optimum, best *simulation.Outcome,
) {
	var outcome simulation.Outcome
	var results []quantity.Quantity
	for i, t := range e.free {
		moves := make([]float64, len(c.Quantities))
		for _, x := range []float64{optimum.At[i] - optimum.Errors[i], optimum.At[i] + optimum.Errors[i]} {
			if x == optimum.At[i] || x < t.Low || x > t.High {
				continue
			}
			policy := slices.Clone(optimum.At)
			policy[i] = x
			if err := e.evaluate(ctx, policy, simulation.Options{}, &outcome); err != nil {
				continue
			}
			// Across a jump lies another policy, which the search has turned down.
			change := math.Abs(e.measures.Loss.Of(outcome.Totals) - optimum.Cost)
			if outcome.Piece != best.Piece && change > leastJump*e.turnover(best.Totals) {
				continue
			}
			results = e.appendResults(results[:0], &outcome)
			results = e.appendFormulaTerms(results, e.ValuesUnder(policy))
			for j := range results {
				if at := c.Position(results[j].Name); at >= 0 {
					moves[at] = max(moves[at], math.Abs(results[j].Truth().X-c.Quantities[at].Truth().X))
				}
			}
		}
		moves[c.Position(t.Path)] = optimum.Errors[i]
		for at, move := range moves {
			c.Quantities[at].SolverError += move
		}
	}
	c.Named(c.Objective.Quantity).SolverError = optimum.Error
}
