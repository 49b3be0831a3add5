package network

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/estimate"
	engine "example.com/stocktake.git/sim/internal/network"
)

// Simulator runs one network. It is safe for concurrent use.
type Simulator struct {
	sealedEngine
	network Network
}

type sealedEngine = sealed.Value[multistage.Simulator]

// New returns a simulator of a network. Its methods report what is wrong with that.
func New(n Network) Simulator {
	n.Stages = slices.Clone(n.Stages)
	return Simulator{sealed.New[multistage.Simulator](n.forEngine()), n}
}

func (n Network) forEngine() engine.Network {
	stages := make([]engine.Stage, len(n.Stages))
	for i, s := range n.Stages {
		stages[i] = engine.Stage(s)
	}
	return engine.Network{Stages: stages, Echelon: n.Echelon}
}

func (s Simulator) model() (*engine.Model, error) {
	if err := s.network.check(); err != nil {
		return nil, err
	}
	const mayNeverOrder = true
	model, err := engine.New(s.network.forEngine(), mayNeverOrder)
	if fault, ok := errors.AsType[*multistage.Fault](err); ok {
		return nil, fmt.Errorf("stage %d: %s", fault.Stage+1, fault.Reason)
	}
	return model, err
}

// Measures are one stage's long-run averages.
type Measures struct {
	Stock     sim.Estimate // on hand
	Backlog   sim.Estimate // owed to customers and to other stages
	FillRate  sim.Estimate // share of the units asked of it that it had at once
	ReadyRate sim.Estimate // share of time with stock on hand
	Orders    sim.Estimate // that it places in a unit of time
}

// Simulate runs two or more replications, and returns the measures of each stage. It
// chooses their warm-up and their length. The same seed gives the same result on any
// number of cores.
func (s Simulator) Simulate(ctx context.Context, seed uint64, replications int) ([]Measures, error) {
	model, err := s.model()
	if err != nil {
		return nil, err
	}
	sample, err := estimate.Run(ctx, model, seed, replications)
	if err != nil {
		return nil, err
	}
	measures := make([]Measures, len(s.network.Stages))
	for i, stage := range s.network.Stages {
		stock, backlog := multistage.StockTime, multistage.BacklogTime
		if stage.PeriodEnd {
			stock, backlog = multistage.EndStockTime, multistage.EndBacklogTime
		}
		measures[i] = Measures{
			Stock:     sample.Of(montecarlo.PerTime(multistage.Amount(i, stock))),
			Backlog:   sample.Of(montecarlo.PerTime(multistage.Amount(i, backlog))),
			FillRate:  sample.Of(multistage.FillRate(i)),
			ReadyRate: sample.Of(multistage.ReadyRate(i)),
			Orders:    sample.Of(montecarlo.PerTime(multistage.Amount(i, multistage.Orders))),
		}
	}
	return measures, nil
}

// Trace returns the net stocks at the start of one run: at each event, and at evenly
// spaced times. A horizon of 0 stands for the time of some dozens of events. The trace
// shows at most the first 24 stages, and stops after about 4000 moments.
func (s Simulator) Trace(ctx context.Context, seed uint64, horizon float64) (sim.Trace, error) {
	if !numeric.NonNegative(horizon) {
		return sim.Trace{}, errors.New("the horizon must be 0 or more")
	}
	model, err := s.model()
	if err != nil {
		return sim.Trace{}, err
	}
	return model.Trace(ctx, seed, horizon)
}
