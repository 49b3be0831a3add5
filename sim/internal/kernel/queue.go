// Package kernel is what the simulators share: the event queue, and the area
// under a stock.
package kernel

import (
	"cmp"
	"math"
)

// Event is something that will happen. Events are totally ordered by time,
// then kind, then the order in which they were scheduled.
type Event struct {
	Time float64
	// rank holds the kind in its top byte and the sequence number below, so
	// that one comparison breaks a tie.
	rank    uint64
	Units   float64
	Subject int // whom or what it concerns
}

const kindShift = 56

// Kind is the kind that it was pushed with.
func (e Event) Kind() uint8 { return uint8(e.rank >> kindShift) }

func (e Event) before(other Event) bool {
	return e.Time < other.Time || (e.Time == other.Time && e.rank < other.rank)
}

// Queue is a binary heap of events. container/heap would box every event.
type Queue struct {
	heap      []Event
	scheduled uint64
}

// Empty reports whether nothing is left to happen.
func (q *Queue) Empty() bool { return len(q.heap) == 0 }

// Pending returns the events still to happen: the next first, the rest in no order.
func (q *Queue) Pending() []Event { return q.heap }

// Push schedules an event.
func (q *Queue) Push(time float64, kind uint8, subject int, units float64) {
	q.scheduled++
	e := Event{time, uint64(kind)<<kindShift | q.scheduled, units, subject}
	q.heap = append(q.heap, e)
	heap, hole := q.heap, len(q.heap)-1
	for hole > 0 {
		parent := (hole - 1) / 2
		if !e.before(heap[parent]) {
			break
		}
		heap[hole], hole = heap[parent], parent
	}
	heap[hole] = e
}

// Pop removes the next event.
func (q *Queue) Pop() Event {
	size := len(q.heap) - 1
	first := q.heap[0]
	q.sink(q.heap[size], size)
	q.heap = q.heap[:size]
	return first
}

// sink puts an event in place of the first of so many.
func (q *Queue) sink(e Event, size int) {
	heap, hole := q.heap, 0
	for child := 1; child < size; child = 2*hole + 1 {
		if child+1 < size && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(e) {
			break
		}
		heap[hole], hole = heap[child], child
	}
	heap[hole] = e
}

// Clear empties the queue, and keeps its room.
func (q *Queue) Clear() { q.heap, q.scheduled = q.heap[:0], 0 }

// Shift moves every pending event by a time.
func (q *Queue) Shift(by float64) {
	for i := range q.heap {
		q.heap[i].Time += by
	}
}

// Compare orders events as the queue does.
func (e Event) Compare(other Event) int {
	return cmp.Or(cmp.Compare(e.Time, other.Time), cmp.Compare(e.rank, other.rank))
}

// SecondTime is the time of the event after the next, or +Inf.
func (q *Queue) SecondTime() float64 {
	switch heap := q.heap; {
	case len(heap) < 2:
		return math.Inf(1)
	case len(heap) == 2 || heap[1].Time < heap[2].Time:
		return heap[1].Time
	}
	return q.heap[2].Time
}

// Replace is Pop and then Push, in one pass.
func (q *Queue) Replace(time float64, kind uint8, subject int, units float64) {
	q.scheduled++
	q.sink(Event{time, uint64(kind)<<kindShift | q.scheduled, units, subject}, len(q.heap))
}
