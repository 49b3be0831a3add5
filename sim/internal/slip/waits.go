package slip

// A wait is worked out once, as it begins. Written as exponential(1/(θ*I)), it is usually meant as
// a rate, which would follow I.

import (
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/law"
)

// wait is an event's every or delay, where that reads a state or the time.
type wait struct {
	event int
	mean  formula.Func
	read  []int // those slots
	waitSeen
}

type waitSeen struct {
	pending int
	// The mean, and the slots that it read, as the last wait began.
	meanThen float64
	readThen []float64
	changed  string // the name of one that then changed it, if one has
}

func (w *Watcher) findWaits() {
	for i := range w.model.Events {
		e := &w.model.Events[i]
		length := e.Wait()
		if length.Formula == nil {
			continue
		}
		// A delay such as I/D is fixed by the states as they stand, and is meant so.
		isRandom := length.Root.Any(isExponential) || (e.Every.Formula != nil && length.Draws())
		var read []int
		for _, s := range w.model.States {
			if length.Reads(s.Slot) && (isRandom || (e.Every.Formula != nil && s.Rate.Formula == nil)) {
				read = append(read, s.Slot)
			}
		}
		if isRandom && length.Reads(w.model.Clock) {
			read = append(read, w.model.Clock)
		}
		if read != nil {
			w.waits = append(w.waits, wait{event: i, mean: w.compiler.Compile(length.Root), read: read})
		}
	}
}

func isExponential(n *formula.Node) bool {
	return n.IsDraw() && law.Named(n.Func.Name) == law.Exponential
}

func (w *Watcher) watchScheduling(fired int) {
	for i := range w.waits {
		own := &w.waits[i]
		e := &w.model.Events[own.event]
		if fired == own.event {
			own.pending = max(0, own.pending-1)
		}
		if slices.Contains(e.After, fired) || (fired == own.event && e.Every.Formula != nil) {
			w.begin(own)
		}
	}
}

// Begin is told the values at time 0, where some waits begin.
func (w *Watcher) Begin(slots []float64) {
	w.load(slots)
	for i := range w.waits {
		own := &w.waits[i]
		own.pending = 0
		if e := &w.model.Events[own.event]; e.Every.Formula != nil || slices.Contains(e.After, description.Start) {
			w.begin(own)
		}
	}
}

func (w *Watcher) begin(own *wait) {
	own.pending++
	own.meanThen = own.mean(w.slots)
	own.readThen = own.readThen[:0]
	for _, slot := range own.read {
		own.readThen = append(own.readThen, w.slots[slot])
	}
}

func (w *Watcher) watchPendingWaits() {
	for i := range w.waits {
		own := &w.waits[i]
		if own.pending == 0 || own.changed != "" {
			continue
		}
		if change := math.Abs(own.mean(w.slots) - own.meanThen); !(change > RoundingShare*own.meanThen) {
			continue
		}
		for k, slot := range own.read {
			if w.slots[slot] != own.readThen[k] {
				own.changed = w.model.Scope.Symbols()[slot].Name
			}
		}
	}
}

func (w *Watcher) waitDoubts() (doubts []simulation.Doubt) {
	for i := range w.waits {
		own := &w.waits[i]
		if own.changed == "" {
			continue
		}
		e := &w.model.Events[own.event]
		text := fmt.Sprintf("The wait of the event %s reads %s, which changes while that wait is pending, and the wait "+
			"is not drawn again. For something that happens at random, at a rate that follows %[2]s, give the event "+
			"the trigger rate%s.", e.Name, own.changed, exampleOfRate(e.Wait().Root))
		doubts = append(doubts, simulation.Doubt{Key: e.Key(), Kind: simulation.StaleWait, Text: text})
	}
	return doubts
}

// exampleOfRate words the rate of a wait that is written as exponential(1/rate), or is "".
func exampleOfRate(length *formula.Node) string {
	if !isExponential(length) {
		return ""
	}
	mean := length.Args[0]
	if mean.Op != formula.Divide || mean.Args[0].Op != formula.Constant || mean.Args[0].Value != 1 {
		return ""
	}
	return fmt.Sprintf(", as in rate: '%s'", mean.Args[1])
}
