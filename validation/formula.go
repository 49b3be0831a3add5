package validation

import (
	"context"
	"errors"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// lookup gives the value of an input or a quantity.
type lookup func(path string) (float64, error)

// formulaFunc is a claim's formula, from a file or from Go. bound is how far floating point may have taken its value
// from the one on paper, or unknownBound.
type formulaFunc func(s *scenarios.Scenario, value lookup) (x, bound float64, err error)

// unknownBound is the bound of a Go function, which keeps no account of its rounding.
const unknownBound = -1

// formulaOf returns the formula of a claim in a file, or nil if the claim is a plain number.
func formulaOf(c scenarios.Claim) formulaFunc {
	if c.Value != nil {
		return nil
	}
	return func(s *scenarios.Scenario, value lookup) (float64, float64, error) {
		parsed, err := parseFormula(s, c)
		if err != nil {
			return 0, 0, err
		}
		n, _, err := parsed.At(s.Members(), c.Buyer(), value)
		return n.X, n.Bound, err
	}
}

// parseFormula returns a claim's formula as a scenario reads it.
func parseFormula(s *scenarios.Scenario, c scenarios.Claim) (*formula.Formula, error) {
	return s.Parsed(c) //nolint:staticcheck // It is deprecated only for other modules, which cannot name its type.
}

// isSampled reports whether only a random run can measure a quantity.
func isSampled(q *quantity.Quantity) bool { return !q.Exact.Known && q.Metric != nil }

// lookupFor gives a claim's formula the values of inputs and results. It refuses a random estimate of another
// quantity, whose error the verdict would ignore.
func (e *evaluation) lookupFor(ctx context.Context, c *evaluatedClaim) lookup {
	return func(path string) (float64, error) {
		position, err := e.locate(ctx, path, c.Line)
		if err != nil {
			return 0, err
		}
		q := &e.Quantities[position]
		switch {
		case position == c.position:
			return ownValue(q), nil
		case isSampled(q):
			return 0, e.errorAt(c.Line, path+" has no exact value here, and a formula cannot read a random estimate")
		}
		return q.Truth().X, nil
	}
}

// evaluateFormula gives a claim its formula's value and uncertainty, and records the paths that the formula read.
func (e *evaluation) evaluateFormula(ctx context.Context, c *evaluatedClaim) error {
	value := e.lookupFor(ctx, c)
	seen := map[string]bool{}
	x, bound, err := c.formula(e.Scenario, func(path string) (float64, error) {
		if !seen[path] {
			seen[path] = true
			c.read = append(c.read, path)
		}
		return value(path)
	})
	if err != nil {
		if _, located := errors.AsType[*scenarios.Error](err); located || ctx.Err() != nil {
			return err
		}
		return e.errorAt(c.Line, err.Error())
	}
	c.value = x
	c.uncertainty = e.propagatedUncertainty(ctx, c)

	q := &e.Quantities[c.position]
	if bound != unknownBound {
		c.uncertainty.setRounding(bound, x, q)
	} else if q.Truth().Known && c.compare(q).verdict() == Differs {
		c.uncertainty.rounding = estimateRounding(e.Scenario, c, value, q.Truth().X)
	}
	e.checkCircularity(ctx, c)
	return nil
}
