package network

import "slices"

// standing is how a position y stands against the units X that it must cover. Each
// part is kept apart: taking one from another would lose the tail.
type standing struct {
	stock, backlog float64 // E(y − X)⁺ and E(X − y)⁺
	ready, short   float64 // P(X < y) and P(X ≥ y)
}

// balanced takes the larger chance from the smaller, which has the less rounding in it.
func (s standing) balanced() standing {
	if s.ready < s.short {
		s.short = 1 - s.ready
	} else {
		s.ready = 1 - s.short
	}
	return s
}

// table holds the standings from the least value of X to one past the greatest.
// Beyond those they are straight lines.
type table struct {
	first int
	rows  []standing
}

func tabulate(d pmf) table {
	var t table
	t.fill(d)
	return t
}

// fill makes it the table of d, in the memory that it has.
func (t *table) fill(d pmf) {
	rows := slices.Grow(t.rows[:0], len(d.p)+1)[:len(d.p)+1]
	var stock, ready, backlog, short float64
	rows[0] = standing{}
	for i, p := range d.p {
		ready += p
		stock += ready
		rows[i+1] = standing{stock: stock, ready: ready}
	}
	rows[len(d.p)].ready = 1
	for i, p := range slices.Backward(d.p) {
		backlog += short
		short += p
		rows[i] = standing{rows[i].stock, backlog, rows[i].ready, short}.balanced()
	}
	t.first, t.rows = d.first, rows
}

func (t table) last() int { return t.first + len(t.rows) - 1 }

func (t table) at(y int) standing {
	switch {
	case y < t.first:
		return standing{backlog: t.rows[0].backlog + float64(t.first-y), short: 1}
	case y > t.last():
		return standing{stock: t.rows[len(t.rows)-1].stock + float64(y-t.last()), ready: 1}
	}
	return t.rows[y-t.first]
}

// windows averages a table over any run of positions, in constant time.
type windows struct {
	table
	// sums[i] adds each part from the side where it is small: stock and ready over
	// the rows before i, and backlog and short over the rest.
	sums []standing
}

func windowsOf(d pmf) windows {
	t := tabulate(d)
	sums := make([]standing, len(t.rows)+1)
	for i, row := range t.rows {
		sums[i+1].stock, sums[i+1].ready = sums[i].stock+row.stock, sums[i].ready+row.ready
	}
	for i, row := range slices.Backward(t.rows) {
		sums[i].backlog, sums[i].short = sums[i+1].backlog+row.backlog, sums[i+1].short+row.short
	}
	return windows{t, sums}
}

// mean averages the positions from point + 1 to point + lot.
func (w windows) mean(point, lot int) standing {
	low, high := point+1, point+lot
	if lot == 1 {
		return w.at(low)
	}
	var s standing
	if from, to := max(low, w.first), min(high, w.last()); from <= to {
		a, b := w.sums[from-w.first], w.sums[to-w.first+1]
		s = standing{b.stock - a.stock, a.backlog - b.backlog, b.ready - a.ready, a.short - b.short}
	}
	if to := min(high, w.first-1); low <= to {
		count := float64(to - low + 1)
		s.backlog, s.short = s.backlog+count*(w.at(low).backlog+w.at(to).backlog)/2, s.short+count
	}
	if from := max(low, w.last()+1); from <= high {
		count := float64(high - from + 1)
		s.stock, s.ready = s.stock+count*(w.at(from).stock+w.at(high).stock)/2, s.ready+count
	}
	count := float64(lot)
	return standing{s.stock / count, s.backlog / count, s.ready / count, s.short / count}.balanced()
}
