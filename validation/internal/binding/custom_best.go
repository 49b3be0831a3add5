package binding

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/internal/custom"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/scenarios"
)

// free returns the decisions that are to be found.
func (m *customCase) free() (terms []custom.Term, decisions []optimize.Decision) {
	for _, t := range m.Terms {
		if t.Free {
			terms, decisions = append(terms, t), append(decisions, optimize.Decision{Low: t.Low, High: t.High, Whole: t.Whole})
		}
	}
	if terms != nil {
		m.c.Objective = "total.cost"
		if m.money("", 0, 1, m.FlowTotal) != nil {
			m.c.Objective = "total.profit"
		}
	}
	return terms, decisions
}

func place(values []float64, terms []custom.Term, at []float64) []float64 {
	for i := range terms {
		values[terms[i].Position] = at[i]
	}
	return values
}

// solve finds the free decisions, if there are any.
func (m *customCase) solve(ctx context.Context) (*optimize.Optimum, error) {
	terms, decisions := m.free()
	if terms == nil {
		return nil, nil
	}
	ctx, abandon := context.WithCancelCause(ctx)
	defer abandon(nil)
	var outcome custom.Outcome
	var failed []float64 // a policy whose run failed: one that broke no requirement, if there is any
	broken := false
	cost := func(at []float64) optimize.Value {
		err := m.run(ctx, place(m.values, terms, at), custom.Options{Quiet: true}, &outcome)
		if err == nil {
			return optimize.Value{Cost: m.loss.Of(outcome.Totals), Error: outcome.Error * sizeOf(m.loss, outcome.Totals), Piece: outcome.Piece}
		}
		fault, isFault := errors.AsType[*custom.Fault](err)
		if !isFault {
			abandon(err)
		} else if unwanted := !fault.Infeasible && isInside(terms, at); failed == nil || (unwanted && !broken) {
			failed, broken = slices.Clone(at), unwanted
		}
		return optimize.Value{Cost: math.Inf(1)}
	}
	optimum, err := m.c.run.Memo.optimum(m.Instance, func() (optimize.Optimum, error) {
		found, err := optimize.Global(ctx, decisions, cost)
		return found, cmp.Or(err, ctx.Err())
	})
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if errors.Is(err, optimize.ErrInfeasible) {
		key, reason := m.whyItFails(ctx, terms, failed)
		return nil, &analytic.InputError{Key: key, Reason: "no policy within the bounds could be run. " + reason}
	} else if err != nil {
		return nil, err
	}
	if broken && !m.c.run.Hasty {
		key, reason := m.whyItFails(ctx, terms, failed)
		m.c.note("Some policies could not be run, and count as infeasible; require would say so plainly. See %s. %s.", key, reason)
	}
	if m.c.Unproven = optimum.Unproven; optimum.Unproven {
		m.c.note("The search met its limit of work, or its starts disagreed, so a better policy may exist.")
	}
	place(m.values, terms, optimum.At)
	m.noteBounds(terms, optimum.At, optimum.Errors)
	return &optimum, nil
}

func isInside(terms []custom.Term, at []float64) bool {
	for i, t := range terms {
		if !t.Whole && (at[i] == t.Low || at[i] == t.High) {
			return false
		}
	}
	return true
}

func (m *customCase) whyItFails(ctx context.Context, terms []custom.Term, at []float64) (key, reason string) {
	reason = "With "
	for i, t := range terms {
		reason += fmt.Sprintf("%s = %.6g, ", m.Scope.Symbols()[t.Slot].Name, at[i])
	}
	if fault, ok := errors.AsType[*custom.Fault](m.run(ctx, place(slices.Clone(m.values), terms, at), custom.Options{}, new(custom.Outcome))); ok {
		return fault.Key, reason + fault.Reason
	}
	return "policy", reason + "the cost is not finite"
}

// noteBounds says which decisions lie on a bound, and offers wider ones where
// the bound may be only that of the search.
func (m *customCase) noteBounds(terms []custom.Term, at, errors []float64) {
	for i, t := range terms {
		low, high, side, factor := t.Low, t.High, "lower", 100.0
		if t.Whole {
			factor = 10
		}
		switch near := min(errors[i], 1e-6*(high-low)); {
		case low == high:
			continue
		case at[i] >= high-near:
			side, high = "upper", max(factor*high, high+(high-low))
		case at[i] > low+near:
			continue
		case t.Whole && (low == 0 || low == 1):
		default:
			low = min(low/factor, factor*low)
		}
		m.c.note("The best %s lies on its %s bound, so a better one may lie beyond.", t.Path, side)
		if m.c.Bounded = append(m.c.Bounded, t.Path); low != t.Low || high != t.High {
			bounds := fmt.Sprintf("[%v, %v]", low, high)
			if t.Whole {
				bounds = "{whole: " + bounds + "}"
			}
			m.c.Widened = append(m.c.Widened, scenarios.Setting{Key: t.Path, Value: bounds})
		}
	}
}

// addSolverErrors gives each result how far it moves within the decisions' errors.
func (m *customCase) addSolverErrors(ctx context.Context, optimum *optimize.Optimum, best *custom.Outcome) {
	c := m.c
	terms, _ := m.free()
	var outcome custom.Outcome
	var results []Quantity
	for i, t := range terms {
		moves := make([]float64, len(c.Quantities))
		for _, x := range []float64{optimum.At[i] - optimum.Errors[i], optimum.At[i] + optimum.Errors[i]} {
			values := slices.Clone(m.values)
			if values[t.Position] = x; x == optimum.At[i] || x < t.Low || x > t.High || m.run(ctx, values, custom.Options{}, &outcome) != nil {
				continue
			}
			// Across a jump lies another policy, which the search has turned down.
			if outcome.Piece != best.Piece && math.Abs(m.loss.Of(outcome.Totals)-optimum.Cost) > 1e-6*sizeOf(m.loss, best.Totals) {
				continue
			}
			results = m.appendTerms(m.appendResults(results[:0], &outcome), values)
			for j := range results {
				if at := c.position(results[j].Name); at >= 0 {
					moves[at] = max(moves[at], math.Abs(results[j].Truth().X-c.Quantities[at].Truth().X))
				}
			}
		}
		moves[c.position(t.Path)] = optimum.Errors[i]
		for at := range moves {
			c.Quantities[at].SolverError += moves[at]
		}
	}
	c.Quantities[c.position(c.Objective)].SolverError = optimum.Error
}

// appendTerms adds the parameters and decisions that are formulas.
func (m *customCase) appendTerms(all []Quantity, values []float64) []Quantity {
	for i := range m.Terms {
		if x, ok := m.termValue(&m.Terms[i], values); ok && m.Terms[i].Formula != nil {
			all = append(all, Quantity{Name: m.Terms[i].Path, Exact: known(x)})
		}
	}
	return all
}
