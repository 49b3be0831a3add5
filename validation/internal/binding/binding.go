// Package binding runs a scenario through both sides, the formulas and the
// simulator, and lays their results side by side under common names.
//
// Each family of models has a package below this one, which fills in a [quantity.Case].
package binding

import (
	"context"
	"errors"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/binding/chains"
	"example.com/stocktake.git/validation/internal/binding/custom"
	"example.com/stocktake.git/validation/internal/binding/networks"
	"example.com/stocktake.git/validation/internal/binding/orderupto"
	"example.com/stocktake.git/validation/internal/quantity"
)

// binders has an entry for each value of a scenario's model.
var binders = map[string]quantity.Binder{
	"consignment":  chains.BindConsignment,
	"geometric":    chains.BindGeometric,
	"common-cycle": chains.BindCommonCycle,
	"pricing":      chains.BindPricing,
	"schedule":     chains.BindSchedule,
	"order-up-to":  orderupto.Bind,
	"bargaining":   orderupto.BindBargaining,
	"network":      networks.Bind,
	"custom":       custom.Bind,
}

// Bind solves and evaluates a scenario. A deterministic one is replayed for one cycle, or
// for as many as cover the run's horizon. Inputs that the model has no answer for give a
// *[scenarios.Error].
func Bind(ctx context.Context, s *scenarios.Scenario, run quantity.Run) (*quantity.Case, error) {
	if s == nil || binders[s.Model] == nil {
		return nil, errors.New("a scenario must come from package scenarios")
	}
	return quantity.NewCase(ctx, s, run, binders[s.Model])
}
