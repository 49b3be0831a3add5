package validation

// A trial solves the scenario again at one point, and judges the claim there. A point that the model refuses is
// infeasible, and counts neither for the claim nor against it. One that the simulator cannot finish is undecided.
// Trials share nothing but the memo of optima, so they run in parallel and in any order.

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// coordinates are a point of a search: a value for each of its ranges, or unchanged.
type coordinates []float64

// unchanged is the coordinate of an input that keeps the value that the scenario gives it.
var unchanged = math.NaN()

func isUnchanged(x float64) bool { return math.IsNaN(x) }

// with returns a copy in which one input has the value x.
func (c coordinates) with(input int, x float64) coordinates {
	moved := slices.Clone(c)
	moved[input] = x
	return moved
}

// point names the inputs that the coordinates change.
func (s *search) point(at coordinates) (point Point) {
	for i, x := range at {
		if !isUnchanged(x) {
			point = append(point, scenarios.Set(s.ranges[i].Key, x))
		}
	}
	return point
}

// trial is a claim at one point.
type trial struct {
	at             coordinates
	claimed, truth float64
	truthError     float64
	rigour         rigour
	verdicts
	infeasible  string // why, if it is
	unknown     string // why its true value is not known, if it is not
	excluded    bool   // it counts as infeasible because it breaks an assumption
	provisional bool   // its verdict needs a review
	seemsToMiss bool   // the claim lies outside the tolerance and the 95% interval together
	circularity string // why the claim is circular there, if it is
	hasCaveat   bool   // it missed, and counts as infeasible because the optimiser may be to blame
	unreliable  bool   // the formula's arithmetic broke down
	strict      bool   // an inequality held with slack

	// These let a repair be tried without solving again.
	precise     bool            // the truth is known well enough to tell edits apart
	symbols     *formula.Values // nil if they were not kept
	allowedMiss float64         // how far another formula may be from the truth
}

func (t *trial) skipped() bool { return t.infeasible != "" || t.unreliable }

// relativeMiss is the size of the relative error. It is +Inf only for a value that is no number.
func (t *trial) relativeMiss() float64 {
	switch {
	case !numeric.Finite(t.claimed):
		return math.Inf(1)
	case t.claimed == t.truth:
		return 0
	case t.truth == 0:
		return 1
	}
	return min(math.Abs(t.claimed/t.truth-1), math.MaxFloat64)
}

// fails reports a refutation. A fault of the exact value counts only where the user asked.
func (s *search) fails(t *trial) bool {
	return t.onClaim == Differs || (t.onExact == Differs && !s.probing)
}

// solveAt solves the scenario at a point, unless its inputs break an assumption. It makes no random run.
func (s *search) solveAt(ctx context.Context, at coordinates, r rigour) (*evaluation, error) {
	scenario, err := s.base.Scenario.With(slices.Concat(s.given, s.point(at))...)
	if err != nil {
		return nil, err
	}
	if err := excludeByInputs(scenario, s.claim.Claim); err != nil {
		return nil, err
	}
	base := *s.base
	if s.probing && base.Searched {
		base.options.Precision = max(base.options.Precision, searchedProbePrecision)
	}
	if base.Method == quantity.Markov {
		limited := *base.Case
		limited.Run.Approach = s.approach
		limited.Run.MostWork = max(leastPointWork, pointWorkFactor*base.Work)
		if s.probing {
			limited.Run.MostWork = max(leastProbeWork, probeWorkFactor*base.Work)
		}
		base.Case = &limited
	}
	return base.evaluateVariant(ctx, scenario, r)
}

// evaluateAt is solveAt, and evaluates the claim there.
func (s *search) evaluateAt(ctx context.Context, at coordinates, r rigour) (*evaluation, evaluatedClaim, error) {
	e, err := s.solveAt(ctx, at, r)
	if err != nil {
		return nil, evaluatedClaim{}, err
	}
	e.trendTarget = s.trendTarget
	e.probing = s.probing
	f := s.claim.formula
	if s.probing {
		f = s.probeFormula
	}
	if r == thorough {
		if err := e.tryClaimedDecisions(ctx, &evaluatedClaim{Claim: s.claim.Claim, formula: f}); err != nil {
			return nil, evaluatedClaim{}, err
		}
	}
	c, err := e.evaluateClaim(ctx, s.claim.Claim, f)
	if c.brokenAssumption != "" {
		err = &excludedError{c.brokenAssumption}
	}
	return e, c, err
}

// simulateAt makes a point's random run, if it has one, within the search's budget.
func (s *search) simulateAt(ctx context.Context, e *evaluation, c *evaluatedClaim) error {
	if e.Random == nil {
		return nil
	}
	settings := e.options.settings(e.Scenario)
	settings.Budget = s.eventBudget
	if s.probing {
		settings.Replications = 0
	}
	e.sample = montecarlo.New(e.Random, settings)
	if s.probing && e.sample.Events() > s.eventBudget {
		return e.Scenario.Blame("run", "too long a run for a probe")
	}
	return e.simulate(ctx, nil, []evaluatedClaim{*c})
}

// try judges the claim at a point. It makes a random run only where there is no exact value to hold the claim against.
func (s *search) try(ctx context.Context, at coordinates) (trial, error) {
	return s.tryWith(ctx, at, quick)
}

func (s *search) tryWith(ctx context.Context, at coordinates, r rigour) (trial, error) {
	e, c, err := s.evaluateAt(ctx, at, r)
	if _, excluded := errors.AsType[*excludedError](err); excluded {
		return trial{at: at, infeasible: err.Error(), excluded: true}, nil
	}
	if err == nil && !e.Quantities[c.position].Exact.Known {
		err = s.simulateAt(ctx, e, &c)
	}
	if located, ok := errors.AsType[*scenarios.Error](err); ok {
		if quantity.IsUnfinished(err) && !s.probing {
			return unknownTrial(at, located.Reason), nil
		}
		return trial{at: at, infeasible: located.Reason}, nil
	}
	switch {
	case err != nil && s.probing:
		return trial{at: at, infeasible: err.Error()}, ctx.Err()
	case err != nil:
		return trial{}, err
	case s.probing && e.Widened != nil:
		return trial{at: at, infeasible: "the optimum lies on a bound"}, ctx.Err()
	case c.caveat != "":
		return trial{at: at, infeasible: c.caveat, hasCaveat: true}, ctx.Err()
	}
	return e.newTrial(ctx, &c, at), ctx.Err()
}

// unknownTrial is one that the simulator could not finish.
func unknownTrial(at coordinates, reason string) trial {
	return trial{at: at, truthError: math.Inf(1), verdicts: verdicts{onClaim: Inconclusive}, unknown: reason}
}

func (e *evaluation) newTrial(ctx context.Context, c *evaluatedClaim, at coordinates) trial {
	symbols := e.symbolValues(ctx, c)
	q := &e.Quantities[c.position]
	result := c.compare(q)
	size := math.Abs(q.Truth().X)
	if q.Share {
		size = tail(size)
	}
	return trial{
		at:          at,
		claimed:     c.value,
		truth:       q.Truth().X,
		truthError:  truthError(q),
		rigour:      e.rigour(),
		provisional: e.isProvisional(c),
		unknown:     q.Void,
		seemsToMiss: q.Void != "" || math.Abs(result.difference) > result.tolerance+result.halfWidth,
		verdicts:    verdicts{onClaim: e.verdictOnClaim(c), onExact: e.verdictOnExact(q)},
		circularity: c.circularity,
		unreliable:  c.unreliable(q),
		strict:      result.strict,
		precise:     result.halfWidth <= maxRepairHalfWidth*size && !e.unsettled(q) && q.Void == "",
		symbols:     symbols,
		allowedMiss: result.tolerance + result.sureHalfWidth,
	}
}

// truthError is how far a quantity's value may be off.
func truthError(q *quantity.Quantity) float64 {
	bound := roundingTolerance(q) + q.SolverError + q.CoarseError + q.SearchError
	if q.Estimate != nil && !q.Exact.Known {
		bound += q.Estimate.SureHalfWidth
	}
	return bound
}

// tryAll tries the points numbered 0 to n−1, and returns their trials in that order.
func (s *search) tryAll(ctx context.Context, n int, point func(i int) coordinates) ([]trial, error) {
	options := s.base.options
	trials := make([]trial, n)
	var done atomic.Int64
	err := parallel.Each(ctx, options.Workers, n, func(ctx context.Context, i int) (err error) {
		trials[i], err = s.try(ctx, point(i))
		if options.Progress != nil && !s.probing {
			options.Progress(s.base.Scenario.Name, int(done.Add(1)), n)
		}
		return err
	})
	return trials, err
}

// extent returns the least and the greatest value that a measure takes over some trials.
func extent(trials []trial, measure func(*trial) float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for i := range trials {
		x := measure(&trials[i])
		low, high = min(low, x), max(high, x)
	}
	return low, high
}
