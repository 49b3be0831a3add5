package sim

// The opening stocks of a steady cycle are found by playing, as everything else is, so
// that they owe nothing to the formulas that they are held against.

import (
	"fmt"

	"example.com/stocktake.git/internal/numeric"
)

// findVendorOpening follows what one batch has left after its own cycle, until the
// last lot is gone. A steady cycle opens with one batch of every age, so the
// vendor's opening stock is all that this batch is seen to hold as cycles end.
func (r *replay) findVendorOpening() error {
	var held, opening numeric.Sum
	for i := range r.plan.Lots {
		if lots := &r.plan.Lots[i]; lots.Count > 0 && r.outlastsCycle(lots) {
			held.Add(lots.Size)
			r.queue.Push(lots.At, uint8(Arrival), fromTimetable-i, lots.Size)
		}
	}
	if r.queue.Empty() {
		return nil
	}
	r.departures = make([]float64, len(r.plan.Lots))
	r.queue.Push(r.lastInstant(1), uint8(CycleEnd), 0, 0)
	cyclesEnded := 0
	for !r.queue.Empty() {
		if err := r.countEvent(); err != nil {
			return err
		}
		e := r.queue.Pop()
		switch {
		case EventKind(e.Kind()) == Arrival:
			held.Add(-e.Units)
			r.departures[fromTimetable-e.Subject] = e.Time - float64(cyclesEnded)*r.length
		case !r.queue.Empty(): // a cycle ends with lots still to leave
			cyclesEnded++
			if cyclesEnded == maxCycles {
				return fmt.Errorf("a lot must leave within %d cycles of the start of its batch", maxCycles)
			}
			opening.Add(held.Value())
			r.queue.Push(r.lastInstant(cyclesEnded+1), uint8(CycleEnd), 0, 0)
		}
	}
	r.vendor.opening = opening.Value()
	return nil
}

// findBuyerOpenings makes a dry run of a cycle from empty shelves, with the timed lots
// only, and raises each opening stock by the deepest shortage that it sees.
func (r *replay) findBuyerOpenings() error {
	r.dryRun = true
	if err := r.cycle(); err != nil {
		return err
	}
	r.dryRun = false
	for i, b := range r.plan.Buyers {
		state := &r.buyers[i]
		opening := state.opening - b.Backlog
		if b.Opening != nil {
			opening = *b.Opening
		}
		state.party = party{opening: opening, slack: state.slack}
	}
	return nil
}

// receiveInDryRun keeps as the opening the deepest shortage before any lot so far.
func (b *buyerState) receiveInDryRun(time, units float64) {
	before := b.levelAt(time)
	b.opening = max(b.opening, -before)
	b.level = before + units
	b.clock = time
}
