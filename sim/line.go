package sim

import "example.com/stocktake.git/internal/numeric"

// line walks through the lots that leave as they are finished, and finds when
// each shipment is ready from what the line has had to make before it.
type line struct {
	lots []Lots
	rate float64
	next int // index of the run of lots being made
	done int // lots of that run already finished
	made numeric.Sum
}

// finish makes the next shipment. It returns when that is ready, and its lots
// as lots[first:last+1], of which those under other rules are no part.
func (l *line) finish() (time float64, first, last int, ok bool) {
	first = -1
	for ; l.next < len(l.lots); l.next, l.done = l.next+1, 0 {
		lots := &l.lots[l.next]
		if lots.Rule > WithNext || l.done == lots.Count {
			continue
		}
		if first < 0 {
			first = l.next
		}
		l.made.Add(lots.Size)
		if lots.Rule == WhenFinished {
			l.done++
			return l.made.Value() / l.rate, first, l.next, true
		}
	}
	return 0, 0, 0, false
}
