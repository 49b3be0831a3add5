package kernel

// Lane holds events that are scheduled in the order of their times, as after one fixed
// delay. It stands beside a [Queue], and spares them the heap.
type Lane struct {
	ring        []Event // its length is a power of 2
	first, size int
}

// Len is the number of events pending.
func (l *Lane) Len() int { return l.size }

// At returns a pending event, from 0 for the next.
func (l *Lane) At(i int) *Event { return &l.ring[(l.first+i)&(len(l.ring)-1)] }

// Push schedules an event that is no earlier than the last.
func (l *Lane) Push(time float64, kind uint8, subject int, units float64) {
	if l.size == len(l.ring) {
		ring := make([]Event, max(16, 2*l.size))
		copy(ring[copy(ring, l.ring[l.first:]):], l.ring[:l.first])
		l.ring, l.first = ring, 0
	}
	*l.At(l.size) = Event{time, uint64(kind) << kindShift, units, subject}
	l.size++
}

// Pop removes the next event.
func (l *Lane) Pop() Event {
	e := l.ring[l.first]
	l.first, l.size = (l.first+1)&(len(l.ring)-1), l.size-1
	return e
}
