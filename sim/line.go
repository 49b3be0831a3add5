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
	// The last shipment made is lots[first:last+1], less those under other rules.
	first, last int
}

// finish makes the next shipment, if there is one, and returns when it is ready.
func (l *line) finish() (time float64, ok bool) {
	first := -1
	for l.next < len(l.lots) {
		lots := &l.lots[l.next]
		if lots.Rule.leavesFromLine() && l.done < lots.Count {
			if first < 0 {
				first = l.next
			}
			l.made.Add(lots.Size)
			if lots.Rule == WhenFinished {
				l.done++
				l.first, l.last = first, l.next
				return l.made.Value() / l.rate, true
			}
		}
		l.next++
		l.done = 0
	}
	return 0, false
}
