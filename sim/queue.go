package sim

// event is something that will happen. Events are totally ordered by time,
// then kind, then the order in which they were scheduled.
type event struct {
	time float64
	// rank holds the kind in its top byte and the sequence number below, so
	// that one comparison breaks a tie.
	rank  uint64
	units float64
	buyer int
}

const kindShift = 56

func (e event) kind() EventKind { return EventKind(e.rank >> kindShift) }

func (e event) before(other event) bool {
	return e.time < other.time || (e.time == other.time && e.rank < other.rank)
}

// queue is a binary heap of events. container/heap would box every event.
type queue struct {
	heap      []event
	scheduled uint64
}

func (q *queue) empty() bool { return len(q.heap) == 0 }

func (q *queue) push(time float64, kind EventKind, buyer int, units float64) {
	q.scheduled++
	e := event{time, uint64(kind)<<kindShift | q.scheduled, units, buyer}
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

func (q *queue) pop() event {
	heap, size := q.heap, len(q.heap)-1
	first, last := heap[0], heap[size]
	hole := 0
	for child := 1; child < size; child = 2*hole + 1 {
		if child+1 < size && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(last) {
			break
		}
		heap[hole], hole = heap[child], child
	}
	heap[hole] = last
	q.heap = heap[:size]
	return first
}
