package engine

// A policy is run once more, under the eye of package slip. Two kinds of suspicion then take
// further runs to settle: a part of the model that did nothing (idle.go), and events that were
// due together (ties.go).

import (
	"context"
	"slices"

	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
	"example.com/stocktake.git/sim/internal/slip"
)

const (
	// watchedSteps is a few milliseconds' work.
	watchedSteps = 1 << 13
	// A random run is watched after unwatchedSteps, since its start need not be typical.
	unwatchedSteps = watchedSteps / earlyShare
)

// inquiry is the search for slips in one policy.
type inquiry struct {
	*Engine
	simulation.Inquiry
	ctx     context.Context
	worker  *worker
	watcher *slip.Watcher
	moved   []bool // by state
	fired   []bool // by event
	// usualStep is the mean time that a step of the watched run took.
	usualStep float64
}

// Doubts is part of [simulation.Engine].
func (e *Engine) Doubts(ctx context.Context, about simulation.Inquiry) (doubts []simulation.Doubt, err error) {
	w := e.borrow(machine.Unmarked)
	defer w.release()
	defer machine.Catch(&err)
	if w.watcher == nil {
		w.watcher = slip.NewWatcher(&e.model)
	}
	w.watcher.Reset()
	q := &inquiry{
		Engine: e, Inquiry: about, ctx: ctx, worker: w, watcher: w.watcher,
		moved: make([]bool, len(e.model.States)), fired: make([]bool, len(e.model.Events)),
	}
	attempt(ctx, q.watch) // what was seen up to a fault still counts
	q.usualStep = w.Time() / float64(max(1, w.Steps()))
	doubts = q.watcher.Doubts()
	if !e.hasChoices { // under other numbers, or in another order, the rule would have to be found again
		doubts = slices.Concat(doubts, q.idleDoubts(), q.tieDoubts())
	}
	return slices.DeleteFunc(doubts, func(d simulation.Doubt) bool { return e.model.Intends(d.Key) }), nil
}

// begin starts a run on the random numbers that all the runs of an inquiry share.
func (q *inquiry) begin(values []float64) {
	q.worker.Seed(random.Streams{Seed: random.CheckSeed})
	q.beginAgain(values)
}

func (q *inquiry) beginAgain(values []float64) {
	q.worker.Reset(q.ctx, values, simulation.Options{FullLimits: true})
	q.worker.Begin()
}

func (q *inquiry) watch() {
	w := q.worker
	q.begin(q.Values)
	defer q.noteActivity()
	switch {
	case q.model.Until != none:
		q.forWholeRuns(q.Values, watchedSteps, func() {
			q.watcher.Begin(w.Slots())
			w.Observe(q.watcher)
		})
	case q.random:
		w.RunSteps(unwatchedSteps)
		w.Observe(q.watcher)
		w.RunSteps(watchedSteps)
	default:
		q.watchRepeatingCycles()
	}
}

// forWholeRuns makes one run up to the end or, if the model draws, as many as take so many steps.
// It calls prepare as each begins.
func (q *inquiry) forWholeRuns(values []float64, steps int, prepare func()) {
	w := q.worker
	for taken := 0; taken < steps; taken += 1 + w.Steps() {
		q.beginAgain(values)
		prepare()
		w.Run()
		q.noteActivity()
		if !q.random {
			return
		}
	}
}

func (q *inquiry) watchRepeatingCycles() {
	w := q.worker
	if q.Outcome == nil {
		q.Outcome = new(simulation.Outcome)
		if err := q.Evaluate(q.ctx, q.Values, simulation.Options{FullLimits: true}, q.Outcome); err != nil {
			machine.Abandon(err)
		}
	}
	cycle := -1
	w.AtCycle(func() (stop bool) {
		cycle++
		if cycle == q.Outcome.Transient {
			w.Observe(q.watcher)
		}
		// One more lets the watcher see the last cycle end.
		return cycle > q.Outcome.Transient+q.Outcome.Period
	})
	w.Run()
}

// noteActivity records which states have moved, and which events have fired, in the worker's run.
func (q *inquiry) noteActivity() {
	w := q.worker
	for i := range q.moved {
		q.moved[i] = q.moved[i] || w.Least[i] < w.Peak[i]
	}
	for i := range q.fired {
		q.fired[i] = q.fired[i] || w.Fired[i]
	}
}
