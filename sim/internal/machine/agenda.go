package machine

import (
	"math"

	"example.com/stocktake.git/sim/internal/kernel"
	"example.com/stocktake.git/sim/internal/taylor"
)

// maxPending bounds the memory of a model that schedules faster than it fires.
const maxPending = 1_000_000

// agenda is the firings that have been scheduled. In each, Subject is the event, and Units
// its entry in withValues, or none.
type agenda struct {
	queue  kernel.Queue
	due    []kernel.Event // taken from the queue at this instant, and not yet fired
	sorted []kernel.Event // room for all of both
	// withValues has an entry for each pending firing with any. Free entries are used again.
	withValues  [][]float64
	freeEntries []int
}

func entryOf(firing kernel.Event) int { return int(firing.Units) }

func (a *agenda) clear() {
	a.queue.Clear()
	a.due = a.due[:0]
	a.freeEntries = a.freeEntries[:0]
	for i := range a.withValues {
		a.freeEntries = append(a.freeEntries, i)
	}
}

func (a *agenda) push(time float64, event, entry int) { a.queue.Push(time, 0, event, float64(entry)) }

// nextTime is that of the first firing in the queue, or +Inf.
func (a *agenda) nextTime() float64 {
	if a.queue.Empty() {
		return math.Inf(1)
	}
	return a.queue.Pending()[0].Time
}

// endOfInstant is the latest time that counts as now.
func endOfInstant(now float64) float64 { return now + taylor.SameInstant*now }

// newEntry returns an empty entry of withValues.
func (a *agenda) newEntry() int {
	if len(a.freeEntries) == 0 {
		a.withValues = append(a.withValues, nil)
		return len(a.withValues) - 1
	}
	last := len(a.freeEntries) - 1
	entry := a.freeEntries[last]
	a.freeEntries = a.freeEntries[:last]
	a.withValues[entry] = a.withValues[entry][:0]
	return entry
}

// schedule queues a firing after the event's interval or delay.
func (m *Machine) schedule(position int) {
	e := &m.events[position]
	wait := 0.0
	if e.wait != nil {
		wait = e.wait(m.slots)
	}
	// A wait such as T − t may be below 0 by rounding.
	if !(wait >= -taylor.SameInstant*m.now() && wait <= math.MaxFloat64) {
		m.Fail(m.model.Events[position].Wait().Key, "it is %.7g, and a time must be 0 or more", wait)
	}
	if wait < 0 {
		wait = 0
	}
	entry := none
	if len(e.with) > 0 {
		entry = m.fixWithValues(e)
	}
	if len(m.agenda.queue.Pending()) == maxPending {
		m.failEvent(position, "more than %d firings are pending", maxPending)
	}
	if m.chain.active && e.memoryless && wait > 0 {
		m.chain.waiting = append(m.chain.waiting, waitingFiring{event: position, entry: entry, mean: wait})
		return
	}
	m.agenda.push(m.now()+wait, position, entry)
}

func (m *Machine) fixWithValues(e *event) (entry int) {
	entry = m.agenda.newEntry()
	for i := range e.with {
		m.agenda.withValues[entry] = append(m.agenda.withValues[entry], e.with[i].evaluate(m.slots))
	}
	return entry
}

// LongestWait returns the time until the last firing that is scheduled.
func (m *Machine) LongestWait() (wait float64) {
	for _, firing := range m.agenda.queue.Pending() {
		wait = max(wait, firing.Time-m.now())
	}
	return wait
}
