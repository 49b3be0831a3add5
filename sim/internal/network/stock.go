package network

// A stock is integrated lazily: its tallies are complete up to its own clock, and an
// event brings up to date only the stages that it touches.

import (
	"math/rand/v2"

	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/sim/internal/demand"
	"example.com/stocktake.git/sim/internal/kernel"
)

// tallies are what one stage has added up.
type tallies [multistage.Tallies]float64

// stock is a stage in a run. What every customer touches comes first, and is copied
// from the Stage, since a large network does not fit in the cache.
type stock struct {
	net      float64 // on hand, less the backlog
	position float64 // what its policy watches: local, or that of its echelon
	clock    float64
	supplier *stock // or nil
	index    int
	policy
	lostSinceArrival bool
	soldSinceOrder   bool // anything, however little
	tally            tallies

	inbound   inbound
	customers demand.Customers // if its demand is Poisson
	stream    demand.Stream    // if it has other demand
	// watched is the stage whose stream moves this one's position between events, or nil.
	watched *stock
	backlog orderBacklog

	*Stage
	supplied  []*stock
	offsets   *rand.Rand // of the times at which a random stream's stock is read
	crossings float64    // scheduled so far, which tells the latest from those it replaced
	reviews   float64    // so far
	books     books
}

// policy is when and how much a stage orders.
type policy struct {
	point, level, quantity float64
	tolerance              float64 // an amount that is only rounding
	continuous             bool
	lostSales              bool
	returnsExcess          bool // it sends back what lifts it above its level
}

// inbound is how shipments reach a stage.
type inbound struct {
	lead     float64
	drawLead func() float64 // nil if the lead time is fixed
	lane     *kernel.Lane   // nil if its arrivals go through the heap
}

// integrateConstant brings up to a time a net stock that has stood still.
func (s *stock) integrateConstant(now float64) {
	duration := now - s.clock
	s.clock = now
	if s.net > s.tolerance {
		s.tally[multistage.StockTime] += s.net * duration
		return
	}
	s.tally[multistage.EmptyTime] += duration
	if s.net < -s.tolerance {
		s.tally[multistage.BacklogTime] -= s.net * duration
		s.tally[multistage.OwedTime] += s.backlog.owed * duration
	}
}

// integrateStream brings up to a time a net stock that a stream has drawn on. It returns
// the stream's demand meanwhile, which the caller must still withdraw.
func (s *stock) integrateStream(now float64) (demanded float64) {
	backlogTime := s.tally[multistage.BacklogTime]
	if piecewise, ok := s.stream.(*demand.Piecewise); ok {
		demanded = s.integrateExactly(piecewise, now)
	} else {
		demanded = s.integrateBySampling(now)
	}
	owedTime := s.backlog.owed * (now - s.clock)
	s.tally[multistage.OwedTime] += owedTime
	if s.lostSales {
		// What went below 0 was lost, so only other stages have waited.
		s.tally[multistage.BacklogTime] = backlogTime + owedTime
	}
	s.clock = now
	return demanded
}

// integrateExactly adds a trapezoid for each piece of constant demand.
func (s *stock) integrateExactly(stream *demand.Piecewise, now float64) (demanded float64) {
	for from := s.clock; from < now; {
		to := min(now, stream.PieceEnd(from))
		piece := stream.Advance(from, to)
		onHand, backlog, ready := kernel.Trapezoid(s.net-demanded, s.net-demanded-piece, to-from)
		s.tally[multistage.StockTime] += onHand
		s.tally[multistage.BacklogTime] += backlog
		s.tally[multistage.EmptyTime] += to - from - ready
		demanded += piece
		from = to
	}
	return demanded
}

// readings is how often a random stream's stock is read between two events. More would
// lower the noise of the integrals, at the price of a draw each.
const readings = 4

// integrateBySampling reads the stock at evenly spaced times with a random offset. That
// is systematic sampling: every instant is as likely to be read as any other, so the
// integrals have noise and no bias.
func (s *stock) integrateBySampling(now float64) (demanded float64) {
	step := (now - s.clock) / readings
	offset := s.offsets.Float64()
	from := s.clock
	for i := 0.0; i < readings && step > 0; i++ {
		to := min(now, s.clock+(i+offset)*step)
		demanded += s.stream.Advance(from, to)
		from = to
		if net := s.net - demanded; net > 0 {
			s.tally[multistage.StockTime] += net * step
		} else {
			s.tally[multistage.BacklogTime] -= net * step
			s.tally[multistage.EmptyTime] += step
		}
	}
	return demanded + s.stream.Advance(from, now)
}

// withdraw takes units off the net stock, and returns those that were not lost. A return
// is a negative number of units.
func (s *stock) withdraw(units float64, mayLose bool) float64 {
	s.tally[multistage.Asked] += units
	empty := s.net <= s.tolerance
	if empty || s.net-units < -s.tolerance {
		short := kernel.Shortfall(s.net, s.net-units)
		if mayLose {
			if empty && units > 0 {
				short = units
			}
			short = s.lose(short)
			units -= short
		}
		s.tally[multistage.Short] += short
	}
	s.net -= units
	s.books.withdrawn += units
	return units
}

// lose writes off a shortfall, and returns what was lost. A return regains no lost sale.
func (s *stock) lose(short float64) float64 {
	if short <= 0 {
		return 0
	}
	s.lostSinceArrival = true
	s.tally[multistage.Lost] += short
	return short
}
