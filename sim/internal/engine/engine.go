// Package engine turns runs of the machine into a policy's totals, by the strongest
// method that applies:
//
//   - With no draws, it runs until the cycles repeat, or to the end (cycles.go).
//   - If every cycle starts alike (renewal.go), or the run ends, and there are few draws,
//     it integrates one simulated cycle over them (expectation.go).
//   - If the states can be counted, package chain solves them as a Markov chain (chain.go).
//   - Otherwise it offers replications to package montecarlo (pilot.go, sampler.go).
//
// An exact result is run again with other steps (rerun.go), and a sampled one is first tried
// under rare draws (stress.go). Either can be searched for slips in the model (doubts.go).
//
// No method knows any inventory formula: each only runs the machine, and counts.
package engine

import (
	"context"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"weak"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
	"example.com/stocktake.git/sim/internal/slip"
)

const none = description.None

// Engine is a [simulation.Engine]. All that it keeps between calls only saves time.
type Engine struct {
	// model is a copy, so that the engine does not keep its own key in engines alive.
	model description.Model
	simulation.Layout
	measures   *simulation.Measures
	random     bool
	hasChoices bool

	idleMarked, idleUnmarked sync.Pool // of *worker
	lastPilot                atomic.Pointer[sampler]
	lastRule                 atomic.Pointer[rule]
}

// engines holds the engine of each model that is still in use, by a weak pointer to it.
// The points of a search or a sweep share one model, and so compile it only once.
var engines sync.Map

// Of returns the engine of a model that has passed its Check.
func Of(model *description.Model) *Engine {
	key := weak.Make(model)
	if known, ok := engines.Load(key); ok {
		return known.(*Engine)
	}
	fresh := &Engine{
		model:      *model,
		Layout:     simulation.LayoutOf(model),
		measures:   simulation.MeasuresOf(model),
		random:     model.Random(),
		hasChoices: model.HasChoices(),
	}
	// A rule with no cycle is run for a while, as a model with chance is.
	fresh.random = fresh.random || (fresh.hasChoices && model.Ending() == none)
	stored, loaded := engines.LoadOrStore(key, fresh)
	if !loaded {
		runtime.AddCleanup(model, func(key weak.Pointer[description.Model]) { engines.Delete(key) }, key)
	}
	return stored.(*Engine)
}

// Measures is part of [simulation.Engine].
func (e *Engine) Measures() *simulation.Measures { return e.measures }

// Evaluate is part of [simulation.Engine].
func (e *Engine) Evaluate(
	ctx context.Context, values []float64, options simulation.Options, into *simulation.Outcome,
) error {
	j := job{ctx: ctx, values: values, options: options}
	err := e.evaluate(j, into)
	if err != nil || !options.Rerun || e.isExact() {
		return err
	}
	return e.rerun(j, into)
}

func (e *Engine) evaluate(j job, into *simulation.Outcome) error {
	if e.random {
		return e.integrate(j, into)
	}
	return e.runToRepetition(j, into)
}

// isExact reports whether the model's steps have no error but rounding, however long they are.
func (e *Engine) isExact() bool {
	w := e.borrow(machine.Marked)
	defer w.release()
	return w.IsPolynomial()
}

// job is one policy to be run, and how.
type job struct {
	ctx     context.Context
	values  []float64
	options simulation.Options
	// shortening multiplies the integrator's steps, unless it is 0.
	shortening float64
	// reversed fires in the other order, unless it is zero.
	reversed machine.Tie
}

// worker is a machine, with the memory that is worth keeping from one run to the next.
type worker struct {
	*machine.Machine
	engine  *Engine
	rule    *rule // the last that it followed
	cycles  cycleFinder
	watcher *slip.Watcher // made at first use
	home    *sync.Pool
}

func (e *Engine) borrow(marking machine.Marking) *worker {
	pool := &e.idleUnmarked
	if marking == machine.Marked {
		pool = &e.idleMarked
	}
	if idle, ok := pool.Get().(*worker); ok {
		return idle
	}
	return &worker{Machine: machine.New(&e.model, marking), engine: e, home: pool}
}

func (w *worker) release() { w.home.Put(w) }

func (w *worker) snapshot() *machine.Snapshot {
	s := new(machine.Snapshot)
	s.Take(w.Machine)
	return s
}

func (w *worker) reset(j job) {
	w.Reset(j.ctx, j.values, j.options)
	if j.shortening != 0 {
		w.ShortenSteps(j.shortening)
	}
	if j.reversed != (machine.Tie{}) {
		w.Reverse(j.reversed)
	}
}

// attempt reports whether some runs went without a fault. If the context has ended, it abandons
// its caller too.
func attempt(ctx context.Context, runs func()) (ok bool) {
	err := func() (err error) {
		defer machine.Catch(&err)
		runs()
		return nil
	}()
	if ctx.Err() != nil {
		machine.Abandon(ctx.Err())
	}
	return err == nil
}

// relativeGap is the difference of two values, over the larger of them and a size.
func relativeGap(a, b, size float64) float64 {
	if a == b {
		return 0
	}
	return math.Abs(a-b) / max(math.Abs(a), math.Abs(b), size)
}
