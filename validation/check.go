package validation

import (
	"cmp"
	"context"

	"example.com/stocktake.git/scenarios"
)

// Formula computes a quantity. value gives any input or other quantity by its
// path, such as "buyer.1.demand".
type Formula func(value func(path string) float64) float64

// Check tries a Go function as [Validate] tries a formula claim: at the
// scenario's own values, across its ranges, and beyond them.
// Unless options.Workers says
// otherwise, f is called from one goroutine at a time.
func Check(ctx context.Context, s *scenarios.Scenario, quantity string, f Formula, options Options) (Row, error) {
	if err := options.Check(); err != nil {
		return Row{}, err
	}
	options.Workers = cmp.Or(options.Workers, 1)
	e, err := evaluate(ctx, s, options)
	if err != nil {
		return Row{}, err
	}
	wrapped := func(_ *scenarios.Scenario, value lookup) (x, bound float64, failure error) {
		x = f(func(path string) float64 {
			found, err := value(path)
			failure = cmp.Or(failure, err)
			return found
		})
		return x, unbounded, failure
	}
	c, err := e.readClaim(ctx, scenarios.Claim{Quantity: quantity}, wrapped)
	if err == nil {
		err = e.simulate(ctx, nil, []claimed{c})
	}
	if err != nil {
		return Row{}, err
	}
	return e.judge(ctx, &c, wrapped)
}
