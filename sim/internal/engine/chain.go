package engine

import (
	"context"
	"slices"

	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/chain"
	"example.com/stocktake.git/sim/internal/machine"
)

// SolveChain is part of [simulation.Engine].
func (e *Engine) SolveChain(
	ctx context.Context, values []float64, options simulation.Options, into *simulation.Outcome,
) error {
	if e.model.CycleMean {
		return &simulation.Obstacle{Kind: simulation.NotCountable, Reason: "its criterion is cycle-mean"}
	}
	values = slices.Clone(values) // a rule outlives the call
	problem := chain.Problem{Model: &e.model, Values: values, Options: options, Loss: e.measures.Loss}
	problem.Borrow = func() (*machine.Machine, func()) {
		// The marks tell apart the stretches of a continuous draw.
		w := e.borrow(machine.Marking(e.model.CutsDraws()))
		return w.Machine, w.release
	}
	chooser, err := chain.Solve(ctx, problem, into)
	if chooser != nil && !options.CostOnly {
		e.lastRule.Store(&rule{values: values, choose: chooser})
	}
	return err
}

// rule is the best under some values.
type rule struct {
	values []float64
	choose machine.Chooser
}

// Reset is the machine's, and has any choices made by the best rule.
func (w *worker) Reset(ctx context.Context, values []float64, options simulation.Options) {
	w.Machine.Reset(ctx, values, options)
	if !w.engine.hasChoices {
		return
	}
	for w.rule == nil || !slices.Equal(w.rule.values, values) {
		w.rule = w.engine.lastRule.Load()
		if w.rule != nil && slices.Equal(w.rule.values, values) {
			break
		}
		if err := w.engine.SolveChain(ctx, values, simulation.Options{}, new(simulation.Outcome)); err != nil {
			machine.Abandon(err)
		}
	}
	w.SetChooser(w.rule.choose)
}
