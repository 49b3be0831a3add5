// Package periodic simulates one item under periodic review, with minimum orders and packs.
//
// A [Simulator] estimates the long-run service of one policy under random demand. A
// [Shelf] is handed each period's demand and level, as in a backtest of forecasts. Both
// keep the conventions of [sim.System].
package periodic

import (
	"context"

	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/estimate"
	engine "example.com/stocktake.git/sim/internal/periodic"
)

// Item is a system, and the sizes in which it may order.
type Item struct {
	System sim.System
	// An order is raised to MinOrder, and then to whole packs. Unless both are 0, demand
	// must be a [sim.Periodic], and there may be no reorder point, opening stock or supplier.
	MinOrder, Pack float64
}

// Simulator runs one item, and must come from [New]. It is safe for concurrent use.
type Simulator struct{ sealedEngine }

type sealedEngine = sealed.Value[singlestage.Simulator]

// New returns a simulator of an item. Its methods report what is wrong with that.
func New(item Item) Simulator {
	return Simulator{sealed.New(engine.New(item.System, item.MinOrder, item.Pack))}
}

// Measures are an item's long-run averages.
type Measures struct {
	Stock        sim.Estimate // on hand
	Backlog      sim.Estimate
	FillRate     sim.Estimate // share of demand that is served from stock
	CycleService sim.Estimate // share of reviews whose order is due before any shortage
}

// Simulate runs two or more replications. It chooses their warm-up and their length. The
// same seed gives the same result on any number of cores.
func (s Simulator) Simulate(ctx context.Context, seed uint64, replications int) (Measures, error) {
	model := sealed.Open(s)
	if err := model.Check(); err != nil {
		return Measures{}, err
	}
	sample, err := estimate.Run(ctx, model, seed, replications)
	if err != nil {
		return Measures{}, err
	}
	return Measures{
		Stock:        sample.Of(singlestage.Stock),
		Backlog:      sample.Of(singlestage.Backlog),
		FillRate:     sample.Of(singlestage.FillRate),
		CycleService: sample.Of(singlestage.CycleService),
	}, nil
}
