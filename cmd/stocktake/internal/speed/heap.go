package main

// event is a customer at a stage, or the arrival of a unit there.
type event struct {
	time     float64
	sequence int // in which it was scheduled
	stage    int
	arrival  bool
}

// before breaks ties as a simulator must, by the order of scheduling.
func (e event) before(other event) bool {
	return e.time < other.time || (e.time == other.time && e.sequence < other.sequence)
}

// eventHeap is a binary heap with the earliest event first. A bare loop shares no code
// with the simulator that it is timed against, and container/heap would box every event.
type eventHeap struct {
	events    []event
	scheduled int
}

func (h *eventHeap) push(e event) {
	h.scheduled++
	e.sequence = h.scheduled
	h.events = append(h.events, e)
	events := h.events
	hole := len(events) - 1
	for hole > 0 {
		parent := (hole - 1) / 2
		if !e.before(events[parent]) {
			break
		}
		events[hole] = events[parent]
		hole = parent
	}
	events[hole] = e
}

// dropFirst removes the earliest event, which must not be the only one.
func (h *eventHeap) dropFirst() {
	last := len(h.events) - 1
	sink(h.events[:last], h.events[last])
	h.events = h.events[:last]
}

// replaceFirst is dropFirst and then push, in one pass.
func (h *eventHeap) replaceFirst(e event) {
	h.scheduled++
	e.sequence = h.scheduled
	sink(h.events, e)
}

// sink puts an event in place of the first of a heap.
func sink(events []event, e event) {
	hole := 0
	for child := 1; child < len(events); child = 2*hole + 1 {
		if child+1 < len(events) && events[child+1].before(events[child]) {
			child++
		}
		if !events[child].before(e) {
			break
		}
		events[hole] = events[child]
		hole = child
	}
	events[hole] = e
}
