package validation

import (
	"cmp"
	"context"
	"fmt"

	"example.com/stocktake.git/scenarios"
)

// Formula computes a quantity. value gives any input or other quantity by its
// path, such as "buyer.1.demand".
type Formula func(value func(path string) float64) float64

// Check tries a Go function as [Validate] tries a formula claim: at the
// scenario's own values, across its ranges, and beyond them. A point beyond them
// at which f panics is passed over. Unless options.Workers says otherwise, f is
// called from one goroutine at a time.
func Check(ctx context.Context, s *scenarios.Scenario, quantity string, f Formula, options Options) (Row, error) {
	if err := options.Check(); err != nil {
		return Row{}, err
	}
	options.Workers = cmp.Or(options.Workers, 1)
	e, err := evaluateForClaims(ctx, s, options)
	if err != nil {
		return Row{}, err
	}
	claim := scenarios.Claim{Quantity: quantity}
	if err := e.tryClaimedDecisions(ctx, &evaluatedClaim{Claim: claim, formula: f.evaluate}); err != nil {
		return Row{}, err
	}
	c, err := e.evaluateClaim(ctx, claim, f.evaluate)
	if err != nil {
		return Row{}, err
	}
	if err := e.simulate(ctx, nil, []evaluatedClaim{c}); err != nil {
		return Row{}, err
	}
	search := newSearch(ctx, e, &c)
	search.probeFormula = f.evaluateInProbe
	return search.judge(ctx)
}

// evaluate is f as a [formulaFunc]. Its error is that of the first lookup that failed.
func (f Formula) evaluate(_ *scenarios.Scenario, value lookup) (x, bound float64, err error) {
	x = f(func(path string) float64 {
		found, lookupErr := value(path)
		err = cmp.Or(err, lookupErr)
		return found
	})
	return x, unknownBound, err
}

// evaluateInProbe turns a panic of the caller's function into an error, since that function need not be ready for
// inputs that nobody asked about. A panic inside a lookup is a bug of this module, and is never caught.
func (f Formula) evaluateInProbe(s *scenarios.Scenario, value lookup) (x, bound float64, err error) {
	inLookup := false
	defer func() {
		if inLookup {
			return
		}
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the function panicked: %v", cause)
		}
	}()
	return f.evaluate(s, func(path string) (float64, error) {
		inLookup = true
		found, err := value(path)
		inLookup = false
		return found, err
	})
}
