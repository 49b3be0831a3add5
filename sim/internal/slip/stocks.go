package slip

// Below 0 a stock stands for a backlog, which neither decays nor is paid for as stock. A formula
// treats it as on hand all the same if it has the stock as a factor, and the same slope on both
// sides of 0. Flags may switch a formula from one phase to another, so it must also have been
// in use under the same flags while the stock was above 0.

import (
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/simulation"
)

// stockReader is a rate or an amount that has a stock as a factor.
type stockReader struct {
	formulaOfModel
	stock description.State
	value formula.Func
	flags []int // the slots of the other states that it reads
	readerSeen
}

// formulaOfModel is a rate or an amount, with its place.
type formulaOfModel struct {
	description.Expression
	key, subject string
	event        int // at which it is read, or None
	isMoney      bool
}

type readerSeen struct {
	// The phases, as digests of the flags, in which it was read above 0, and was on hand below it.
	above, below []uint64
	peak, least  float64
}

func (w *Watcher) ratesAndAmounts() (all []formulaOfModel) {
	add := func(e description.Expression, key, subject string, event int, isMoney bool) {
		if e.Formula != nil {
			all = append(all, formulaOfModel{Expression: e, key: key, subject: subject, event: event, isMoney: isMoney})
		}
	}
	for _, s := range w.model.States {
		add(s.Rate, s.Key(), "The rate of "+s.Name, description.None, false)
	}
	for _, e := range w.model.Events {
		add(e.Rate, e.Key(), "The rate of "+e.Name, description.None, false)
	}
	for _, f := range w.model.Flows {
		if f.IsMoney() {
			add(f.Amount, f.Key(), f.Quantity(), f.Event, true)
		}
	}
	return all
}

func (w *Watcher) findStockReaders() {
	for _, f := range w.ratesAndAmounts() {
		for _, stock := range w.model.States {
			if !f.Reads(stock.Slot) || !w.hasFactor(f.Root, stock.Slot) {
				continue
			}
			r := stockReader{formulaOfModel: f, stock: stock, value: w.compiler.Compile(f.Root)}
			for _, other := range w.model.States {
				if other.Slot != stock.Slot && other.Rate.Formula == nil && f.Reads(other.Slot) {
					r.flags = append(r.flags, other.Slot)
				}
			}
			w.readers = append(w.readers, r)
		}
	}
}

// hasFactor is true of θ*I, and not of k*(S − I), where I is meant as a position.
func (w *Watcher) hasFactor(root *formula.Node, slot int) bool {
	return isName(root, slot) || w.anyNode(root, func(n *formula.Node) bool {
		isProduct := n.Op == formula.Multiply || n.Op == formula.Divide || n.Op == formula.Negate
		return isProduct && slices.ContainsFunc(n.Args, func(arg *formula.Node) bool { return isName(arg, slot) })
	})
}

// maxPhases bounds the digests that a reader keeps.
const maxPhases = 16

func (w *Watcher) watchStocks(event int) {
	for i := range w.readers {
		r := &w.readers[i]
		if r.event != event {
			continue
		}
		x := w.slots[r.stock.Slot]
		r.peak = max(r.peak, x)
		switch {
		case x > 0:
			r.above = withPhase(r.above, w.phaseOf(r))
		case x < -RoundingShare*r.peak && w.treatsAsOnHand(r, x):
			r.below = withPhase(r.below, w.phaseOf(r))
			r.least = min(r.least, x)
		}
	}
}

func withPhase(phases []uint64, phase uint64) []uint64 {
	if len(phases) == maxPhases || slices.Contains(phases, phase) {
		return phases
	}
	return append(phases, phase)
}

// phaseOf tells only whether each flag is 0, since a state with many values is no phase.
func (w *Watcher) phaseOf(r *stockReader) (digest uint64) {
	for _, slot := range r.flags {
		digest = numeric.Mix(digest, uint64(numeric.Indicator(w.slots[slot] != 0)))
	}
	return digest
}

func (w *Watcher) treatsAsOnHand(r *stockReader, x float64) bool {
	const sameSlope = 1e-6 // relative; far above rounding, and far below any two real prices
	at := func(x float64) float64 { return w.valueWith(r.value, r.stock.Slot, x) }
	riseBelow := at(x/2) - at(x)
	riseAbove := at(-x) - at(-x/2)
	if r.isMoney && riseBelow < 0 {
		return false // it charges for the backlog
	}
	return riseBelow != 0 && math.Abs(riseAbove-riseBelow) <= sameSlope*math.Abs(riseBelow)
}

func (w *Watcher) stockDoubts() (doubts []simulation.Doubt) {
	for i := range w.readers {
		r := &w.readers[i]
		inBoth := slices.ContainsFunc(r.below, func(phase uint64) bool { return slices.Contains(r.above, phase) })
		shareAllowed := RoundingShare
		if w.model.Random() {
			shareAllowed = tailShare
		}
		if !inBoth || r.least >= -shareAllowed*r.peak {
			continue
		}
		effect := "so it acts on the backlog too"
		if r.isMoney {
			effect = "so it counts a negative amount for the backlog"
		}
		text := fmt.Sprintf("%s treats %[2]s as stock on hand while %[2]s is negative (down to %.4[3]g), %[4]s. "+
			"The stock on hand is max(%[2]s, 0).", r.subject, r.stock.Name, r.least, effect)
		doubts = append(doubts, simulation.Doubt{Key: r.key, Kind: simulation.NegativeStock, Text: text})
	}
	return doubts
}

// watchLevels keeps the states' extremes.
func (w *Watcher) watchLevels() {
	for i, s := range w.model.States {
		w.peaks[i] = max(w.peaks[i], w.slots[s.Slot])
		w.leasts[i] = min(w.leasts[i], w.slots[s.Slot])
	}
}

// DescribeEmptyStock names, after a space, a stock that a flow reads and that is always a backlog; or is "".
func (w *Watcher) DescribeEmptyStock(f description.Flow) string {
	for i, s := range w.model.States {
		if f.Amount.Reads(s.Slot) && w.leasts[i] < 0 && w.peaks[i] <= -RoundingShare*w.leasts[i] {
			return fmt.Sprintf(" %s is never above 0, so check its start: an event with every first fires after its "+
				"interval, and not at time 0.", s.Name)
		}
	}
	return ""
}
