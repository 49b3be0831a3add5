package engine

import (
	"context"
	"math"

	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// readings is how many a curved trace has, which draws smoothly.
	readings = 200
	// tracedFirings is about how many events a random trace has, unasked.
	tracedFirings = 60
)

// Trace returns the repeating cycles of a model with no draws, with a clock that
// starts with them, or its run up to the end. Of a random model it returns the start of
// the first replication: up to a horizon, if that is not 0.
func (e *Engine) Trace(ctx context.Context, values []float64, seed uint64, horizon float64) (_ sim.Trace, err error) {
	w := e.borrow(machine.Unmarked)
	defer w.release()
	defer machine.Catch(&err)
	j := job{ctx: ctx, values: values, options: simulation.Options{FullLimits: true}}
	var trace sim.Trace
	for _, s := range e.model.States {
		trace.Stocks = append(trace.Stocks, s.Name)
	}
	if e.random {
		trace.Moments = e.traceReplication(w, j, seed, horizon)
		return trace, nil
	}
	var outcome simulation.Outcome
	if err := e.runToRepetition(j, &outcome); err != nil {
		return sim.Trace{}, err
	}
	trace.Moments = e.traceCycles(w, j, &outcome)
	return trace, nil
}

// traceCycles runs a model again, now that its outcome says where the repetition lies.
func (e *Engine) traceCycles(w *worker, j job, outcome *simulation.Outcome) []sim.Moment {
	recorder := &machine.Recorder{Spacing: outcome.Totals[simulation.TimeTotal] / readings}
	w.reset(j)
	w.Begin()
	if e.model.Cycle == none {
		w.Record(recorder)
	}
	cycle := -1
	w.AtCycle(func() (stop bool) {
		cycle++
		if cycle == outcome.Transient {
			w.Record(recorder)
		}
		if cycle < outcome.Transient+outcome.Period {
			return false
		}
		w.RecordUnfired(e.model.Cycle) // which closes the last cycle
		return true
	})
	w.Run()
	return recorder.Moments
}

func (e *Engine) traceReplication(w *worker, j job, seed uint64, horizon float64) []sim.Moment {
	begin := func() {
		w.reset(j)
		w.Seed(random.Streams{Seed: seed})
		w.Begin()
	}
	endsByItself := e.model.Until != none
	if horizon == 0 || endsByItself {
		// A first run finds the length, on which the readings' spacing depends.
		begin()
		for !w.Stopped() && (endsByItself || w.Firings() < tracedFirings) {
			w.RunSteps(w.Steps() + 1)
		}
		horizon = w.Time()
	}
	recorder := &machine.Recorder{Spacing: horizon / readings}
	if endsByItself {
		horizon = math.Inf(1)
	}
	begin()
	w.Record(recorder)
	w.RunUntil(horizon)
	return recorder.Moments
}
