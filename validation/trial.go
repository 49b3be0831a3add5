package validation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/scenarios"
)

// trial is the formula at one point.
type trial struct {
	values           []float64 // one for each range
	infeasible       string    // why, if it is
	strict           bool      // an inequality held with room to spare
	excused          bool      // it is passed over, though it missed
	unreliable       bool      // the formula's arithmetic broke down
	claimed, truth   float64
	onClaim, onExact Verdict

	// For repairs: the symbols' values, how far another formula may be from the
	// truth, and whether that is near enough to mean anything.
	symbols *formula.Values
	allowed float64
	precise bool
}

func (t *trial) skipped() bool { return t.infeasible != "" || t.unreliable }

// miss is the size of the relative error, and +Inf for a value that is no number.
func (t *trial) miss() float64 {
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

func (t *trial) matches(other *trial) bool {
	same := func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(a) }
	return same(t.claimed, other.claimed) && same(t.truth, other.truth)
}

// fails counts a fault of the product's own only where the user asked.
func (s *search) fails(t *trial) bool {
	return t.onClaim == Differs || (t.onExact == Differs && !s.probing)
}

func (s *search) point(values []float64) (point Point) {
	for i, x := range values {
		if !math.IsNaN(x) {
			point = append(point, scenarios.Set(s.ranges[i].Key, x))
		}
	}
	return point
}

// visit evaluates the claim at a point. Unless full is set, a random run is made
// only where there is no exact value to hold the claim against.
func (s *search) visit(ctx context.Context, values []float64, full bool) (*evaluation, claimed, error) {
	scenario, err := s.asWritten.Scenario.With(s.point(values)...)
	if err != nil {
		return nil, claimed{}, err
	}
	e, err := s.asWritten.evaluateNear(ctx, scenario)
	if err != nil {
		return nil, claimed{}, err
	}
	c, err := e.readClaim(ctx, s.claim.Claim, s.formula)
	if err != nil || e.sample == nil || (!full && e.Quantities[c.at].Exact.Known) {
		return e, c, err
	}
	settings := e.options.settings(scenario)
	if settings.Budget = s.budget; s.probing {
		settings.Replications = 0
	}
	if e.sample = montecarlo.New(e.Random, settings); s.probing && e.sample.Events() > s.budget {
		return nil, c, scenario.Blame("run", "too long a run for a probe")
	}
	return e, c, e.simulate(ctx, nil, []claimed{c})
}

func (s *search) try(ctx context.Context, values []float64) (t trial, err error) {
	if s.probing {
		// A Go function need not be ready for inputs that nobody asked about.
		defer func() {
			if fault := recover(); fault != nil {
				t, err = trial{values: values, infeasible: fmt.Sprint(fault)}, nil
			}
		}()
	}
	e, c, err := s.visit(ctx, values, false)
	if located, ok := errors.AsType[*scenarios.Error](err); ok {
		return trial{values: values, infeasible: located.Reason}, nil
	} else if err != nil && s.probing {
		return trial{values: values, infeasible: err.Error()}, ctx.Err()
	} else if err != nil {
		return trial{}, err
	}
	if s.probing && e.Widened != nil {
		return trial{values: values, infeasible: "the optimum lies on a bound"}, ctx.Err()
	}
	if c.excuse != "" {
		return trial{values: values, infeasible: c.excuse, excused: true}, ctx.Err()
	}
	return e.trial(ctx, &c, values), ctx.Err()
}

func (e *evaluation) trial(ctx context.Context, c *claimed, values []float64) trial {
	symbols := e.keepSymbols(ctx, c)
	q := &e.Quantities[c.at]
	result, size := c.against(q), math.Abs(q.Truth().X)
	if q.Share {
		size = tail(size)
	}
	return trial{
		values: values, unreliable: c.unreliable(q), claimed: c.value, truth: q.Truth().X, onClaim: e.holds(c), onExact: e.checkExact(q),
		strict: result.strict, symbols: symbols, allowed: result.tolerance + result.sureHalfWidth, precise: result.halfWidth <= vaguestTruth*size && !e.unsettled(q),
	}
}

func (s *search) tryAll(ctx context.Context, count int, point func(i int) []float64) ([]trial, error) {
	options, trials := s.asWritten.options, make([]trial, count)
	var done atomic.Int64
	return trials, parallel.Each(ctx, options.Workers, count, func(ctx context.Context, i int) (err error) {
		trials[i], err = s.try(ctx, point(i))
		if options.Progress != nil && !s.probing {
			options.Progress(s.asWritten.Scenario.Name, int(done.Add(1)), count)
		}
		return err
	})
}

func worse(a, b Verdict) Verdict {
	if a == Differs || b == Differs {
		return Differs
	}
	if a == Inconclusive || b == Inconclusive {
		return Inconclusive
	}
	return cmp.Or(a, b)
}
