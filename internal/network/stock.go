package network

import (
	"math/rand/v2"

	"example.com/stocktake.git/internal/kernel"
)

// Tally is one of the things that are added up for each stage.
type Tally int

// The tallies. Those that end in Time are integrals.
const (
	StockTime Tally = iota
	BacklogTime
	OwedTime // the part of the backlog that is owed to other stages
	EmptyTime
	Asked // units, by customers and by other stages
	Short // of those, the ones that were not there at once
	Lost
	Demanded // by its own customers
	Orders
	Ordered // units
	TransitTime
	Arrivals
	LateArrivals
	EndStockTime // as if each review interval's last moment stood for all of it
	EndBacklogTime
	tallies
)

// Total is where a stage's tally stands among a replication's totals.
func Total(stage int, t Tally) int { return 1 + stage*int(tallies) + int(t) }

// stock is a stage in a run.
type stock struct {
	net, position, clock float64
	owed                 float64 // to other stages
	supplier             *stock
	point, level, lot    float64
	slack                float64 // an amount that is only rounding
	lead, meanGap        float64
	rng                  *rand.Rand
	index                int
	continuous, lost     bool
	lostSinceArrival     bool
	sold                 bool // something since its last order, however little
	returns              bool // it sends back what lifts it above its level
	tally                [tallies]float64

	lane               *kernel.Lane // of its arrivals, or nil if they take the heap
	drawLead, drawSize func() float64
	stream             stream
	// watched is the stage whose stream moves this one's position between events.
	watched *stock
	aims    float64 // counts them, so that an outdated one is known

	// waiting holds the orders that it has yet to fill, from the entry first on.
	waiting []request
	first   int
	queued  float64 // all that those stand for, with the customers between them

	supplied []*stock
	reviews  float64
	*Stage
	// Since time 0, for the books:
	opened, received, taken float64
}

// request is another stage's order, behind so many units that customers wait for.
type request struct {
	from          *stock
	behind, units float64
}

// hold integrates a net stock that has stood still.
func (s *stock) hold(now float64) {
	duration := now - s.clock
	if s.clock = now; s.net > s.slack {
		s.tally[StockTime] += s.net * duration
		return
	}
	s.tally[EmptyTime] += duration
	if s.net < -s.slack {
		s.tally[BacklogTime] -= s.net * duration
		s.tally[OwedTime] += s.owed * duration
	}
}

// strata is how often a random stream's stock is read between two events.
const strata = 4

// flow integrates the stock up to now, and returns the stream's demand meanwhile,
// which it leaves to be taken. It reads a random stream at evenly spaced times with a
// random offset, so the integrals have noise and no bias.
func (s *stock) flow(now float64) (demand float64) {
	add := func(onHand, backlog, empty float64) {
		s.tally[StockTime] += onHand
		s.tally[EmptyTime] += empty
		s.tally[BacklogTime] += backlog
	}
	from, backlogBefore := s.clock, s.tally[BacklogTime]
	if line, ok := s.stream.(*straight); ok {
		for at := from; at < now; {
			to := min(now, line.until(at))
			taken := line.take(at, to)
			onHand, backlog, ready := kernel.Trapezoid(s.net-demand, s.net-demand-taken, to-at)
			add(onHand, backlog, to-at-ready)
			at, demand = to, demand+taken
		}
	} else {
		step, at, offset := (now-from)/strata, from, s.rng.Float64()
		for i := 0.0; i < strata && step > 0; i++ {
			to := min(now, from+(i+offset)*step)
			demand, at = demand+s.stream.take(at, to), to
			if net := s.net - demand; net > 0 {
				add(net*step, 0, 0)
			} else {
				add(0, -net*step, step)
			}
		}
		demand += s.stream.take(at, now)
	}
	if s.tally[OwedTime] += s.owed * (now - from); s.lost {
		s.tally[BacklogTime] = backlogBefore + s.owed*(now-from)
	}
	s.clock = now
	return demand
}

func (s *stock) enqueue(from *stock, units, backlog float64) {
	if s.first > 64 && 2*s.first > len(s.waiting) {
		s.waiting, s.first = s.waiting[:copy(s.waiting, s.waiting[s.first:])], 0
	}
	behind := max(0, backlog-s.queued)
	s.waiting, s.queued, s.owed = append(s.waiting, request{from, behind, units}), s.queued+behind+units, s.owed+units
}
