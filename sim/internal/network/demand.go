package network

// Customers are events. A stream is not: its demand is drawn only when its stage is
// brought up to date. Under continuous review it must still set off an order at the
// instant that it reaches a reorder point, so that first-passage time is drawn in
// advance and queued as a crossing. Whatever else moves a position that watches the
// stream, or the stock of a stage with lost sales, schedules the crossing again. So
// between two events no stream passes a reorder point.

import (
	"math"

	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/sim/internal/demand"
)

// echelonAbove returns the next stage whose position includes that of s, or nil.
func (r *run) echelonAbove(s *stock) *stock {
	if r.Echelon {
		return s.supplier
	}
	return nil
}

func (r *run) serveCustomer(s *stock) {
	units := s.customers.Size()
	s.integrateConstant(r.now)
	s.tally[multistage.Demanded] += units
	sold := s.withdraw(units, s.lostSales)
	for at := s; at != nil; at = r.echelonAbove(at) {
		r.lowerPosition(at, sold)
	}
}

// lowerPosition moves a position down, and lets a stage under continuous review order.
func (r *run) lowerPosition(s *stock, units float64) {
	if units > 0 {
		s.soldSinceOrder = true
	}
	if s.watched != nil {
		r.update(s.watched)
		s.position -= units
		r.reviewWatchers(s.watched)
		return
	}
	s.position -= units
	if s.continuous {
		r.reorder(s)
	}
}

// update brings a stage up to the present.
func (r *run) update(s *stock) {
	if s.stream == nil {
		s.integrateConstant(r.now)
		return
	}
	r.serveStream(s)
}

// updateEchelon updates a stage, and every stream below it that its position includes.
func (r *run) updateEchelon(s *stock) {
	r.update(s)
	if !r.Echelon || r.loads[s.index].streams == 0 {
		return
	}
	for _, below := range s.supplied {
		r.updateEchelon(below)
	}
}

// serveStream meets a stream's demand since its stage was last brought up to date.
func (r *run) serveStream(s *stock) {
	backlogBefore := -s.net
	demanded := s.integrateStream(r.now)
	s.tally[multistage.Demanded] += demanded
	sold := s.withdraw(demanded, s.lostSales)
	if demanded < 0 && s.backlog.owed > 0 {
		// A return first cancels what the customers behind the last order wait for.
		cancelled := max(0, backlogBefore-s.backlog.queued)
		r.fillBacklog(s, -demanded-cancelled)
	}
	// Gamma demand is never 0, though it may be far below rounding.
	_, gamma := s.stream.(*demand.Gamma)
	for at := s; at != nil; at = r.echelonAbove(at) {
		at.position -= sold
		if gamma && sold > 0 {
			at.soldSinceOrder = true
		}
	}
}

// reviewWatchers lets all who watch a stage's stream order, and finds its next crossing.
func (r *run) reviewWatchers(s *stock) {
	for at := s; at != nil; at = r.echelonAbove(at) {
		if at.watched == s {
			r.reorder(at)
		}
	}
	r.scheduleCrossing(s)
}

// scheduleCrossing queues the time at which a stage's stream next brings a position that
// watches it down to its reorder point. The stage must be up to date.
func (r *run) scheduleCrossing(s *stock) {
	if s.stream == nil {
		return
	}
	distance := math.Inf(1)
	for at := s; at != nil; at = r.echelonAbove(at) {
		if at.watched == s {
			distance = min(distance, at.position-at.point)
		}
	}
	// Sales that are lost lower no position.
	if s.lostSales && distance > max(0, s.net)+s.tolerance {
		distance = math.Inf(1)
	}
	s.crossings++
	time := s.stream.FirstPassage(r.now, max(distance, s.tolerance))
	if !math.IsInf(time, 1) {
		r.queue.Push(time, crossing, s.index, s.crossings)
	}
}
