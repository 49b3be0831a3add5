package main

// event is a customer at a stage, or the arrival of a unit there.
type event struct {
	time    float64
	stage   int
	arrival bool
}

// eventHeap is a binary heap with the earliest event first. A bare loop shares no code
// with the simulator that it is timed against, and container/heap would box every event.
type eventHeap []event

func (h *eventHeap) push(e event) {
	*h = append(*h, e)
	heap := *h
	hole := len(heap) - 1
	for hole > 0 {
		parent := (hole - 1) / 2
		if heap[parent].time <= e.time {
			break
		}
		heap[hole] = heap[parent]
		hole = parent
	}
	heap[hole] = e
}

// dropFirst removes the earliest event, which must not be the only one.
func (h *eventHeap) dropFirst() {
	last := len(*h) - 1
	e := (*h)[last]
	*h = (*h)[:last]
	h.replaceFirst(e)
}

// replaceFirst is dropFirst and then push, in one pass.
func (h eventHeap) replaceFirst(e event) {
	hole := 0
	for child := 1; child < len(h); child = 2*hole + 1 {
		if child+1 < len(h) && h[child+1].time < h[child].time {
			child++
		}
		if e.time <= h[child].time {
			break
		}
		h[hole] = h[child]
		hole = child
	}
	h[hole] = e
}
