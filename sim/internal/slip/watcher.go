// Package slip watches a run for signs that its model is not what the author meant. A wrong
// model refutes a right formula, and the run itself cannot tell.
//
// A [Watcher] is shown the values that a run passes through. It evaluates the model's own
// formulas there, and beside there, and keeps what it has seen of each kind of slip. The
// kinds that take further runs to find are in package engine.
package slip

import (
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/law"
	"example.com/stocktake.git/sim/internal/machine"
)

// Watcher is a [machine.Observer]. It serves one goroutine.
type Watcher struct {
	model    *description.Model
	compiler *formula.Compiler
	slots    []float64

	peaks, leasts []float64 // of each state, or 0 if that is further out
	amounts       []amount
	readers       []stockReader
	waits         []wait
	seasons       []season
	// Ties are the first few pairs of events that were due together.
	Ties []machine.Tie
}

// maxTies bounds the runs that are made in another order.
const maxTies = 12

// NewWatcher returns a watcher of a model that has passed its Check.
func NewWatcher(model *description.Model) *Watcher {
	w := &Watcher{model: model, compiler: formula.NewCompiler(model.Scope)}
	w.compiler.Draw = centreOf
	w.findAmounts()
	w.findStockReaders()
	w.findWaits()
	w.findSeasons()
	w.slots = w.compiler.Slots()
	w.peaks = make([]float64, len(model.States))
	w.leasts = make([]float64, len(model.States))
	return w
}

// centreOf compiles a draw as its usual value.
func centreOf(n *formula.Node, args []formula.Func) formula.Func {
	return func(slots []float64) float64 {
		l := law.Law{Family: law.Named(n.Func.Name), A: args[0](slots)}
		if len(args) > 1 {
			l.B = args[1](slots)
		}
		return l.Centre()
	}
}

// Reset forgets all that has been seen.
func (w *Watcher) Reset() {
	w.Ties = nil
	clear(w.peaks)
	clear(w.leasts)
	for i := range w.amounts {
		w.amounts[i].amountSeen = amountSeen{}
	}
	for i := range w.readers {
		w.readers[i].readerSeen = readerSeen{}
	}
	for i := range w.waits {
		w.waits[i].waitSeen = waitSeen{}
	}
	for i := range w.seasons {
		w.seasons[i].restartsAt = 0
	}
}

func (w *Watcher) load(slots []float64) { copy(w.slots, slots[:len(w.model.Scope.Symbols())]) }

// Passed is part of [machine.Observer].
func (w *Watcher) Passed(slots []float64, duration float64) {
	w.load(slots)
	w.watchLevels()
	w.watchAmounts(description.None, duration)
	w.watchStocks(description.None)
	w.watchPendingWaits()
}

// Fired is part of [machine.Observer].
func (w *Watcher) Fired(event int, slots []float64, clock float64) {
	w.load(slots)
	w.watchAmounts(event, 1)
	w.watchStocks(event)
	w.watchScheduling(event)
	if event == w.model.Cycle {
		w.watchSeasons(clock)
	}
}

// Tied is part of [machine.Observer].
func (w *Watcher) Tied(tie machine.Tie) {
	if len(w.Ties) < maxTies && !slices.Contains(w.Ties, tie) {
		w.Ties = append(w.Ties, tie)
	}
}

// Doubts returns what has been seen since the last Reset.
func (w *Watcher) Doubts() []simulation.Doubt {
	doubts := w.stockDoubts()
	for _, d := range w.amountDoubts() {
		// A stock below 0 is the better explanation.
		if !slices.ContainsFunc(doubts, func(other simulation.Doubt) bool { return other.Key == d.Key }) {
			doubts = append(doubts, d)
		}
	}
	return slices.Concat(doubts, w.cancelledTermDoubts(), w.waitDoubts(), w.seasonDoubts())
}

// valueWith returns a formula's value with one slot changed.
func (w *Watcher) valueWith(f formula.Func, slot int, x float64) float64 {
	kept := w.slots[slot]
	w.slots[slot] = x
	value := f(w.slots)
	w.slots[slot] = kept
	return value
}

// anyNode is [formula.Node.Any], and looks into the definitions of names too.
func (w *Watcher) anyNode(root *formula.Node, test func(*formula.Node) bool) bool {
	seen := map[int]bool{}
	var visit func(*formula.Node) bool
	visit = func(n *formula.Node) bool {
		if test(n) {
			return true
		}
		if n.Op != formula.Name || seen[n.Slot] {
			return false
		}
		seen[n.Slot] = true
		body := w.model.Scope.Definition(n.Slot)
		return body != nil && body.Any(visit)
	}
	return root.Any(visit)
}

func isName(n *formula.Node, slot int) bool { return n.Op == formula.Name && n.Slot == slot }

func (w *Watcher) reads(root *formula.Node, slot int) bool {
	return w.anyNode(root, func(n *formula.Node) bool { return isName(n, slot) })
}
