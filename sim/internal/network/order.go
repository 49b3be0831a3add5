package network

// An order raises its stage's position at once, and is demand to the supplier. What the
// supplier lacks joins its backlog, which customers and orders share first come, first
// served. Only the orders are listed there. Waiting customers need no shipment, so they
// are just the units that stand before each order.

import (
	"math"

	"example.com/stocktake.git/internal/multistage"
)

// reorder places the order that a stage's policy calls for, if any.
func (r *run) reorder(s *stock) {
	if s.position > s.point+s.tolerance && !s.returnsExcess {
		return
	}
	units := s.level - s.position
	if s.quantity > 0 {
		lots := 1 + math.Floor((s.point+s.tolerance-s.position)/s.quantity)
		units = s.quantity * lots
	} else if math.Abs(units) <= s.tolerance {
		if !s.soldSinceOrder {
			return
		}
		// A sale that rounding has hidden still costs an order.
		units = max(units, math.SmallestNonzeroFloat64)
	}
	s.position += units
	s.soldSinceOrder = false
	s.tally[multistage.Orders]++
	s.tally[multistage.Ordered] += units

	supplier := s.supplier
	if supplier == nil {
		r.ship(s, units, arrival)
		return
	}
	r.update(supplier)
	switch available := supplier.net; {
	case available >= units-supplier.tolerance:
		r.ship(s, units, arrival)
	case available > supplier.tolerance:
		r.ship(s, available, partArrival)
		supplier.backlog.add(s, units-available, 0)
	default:
		supplier.backlog.add(s, units, -available)
	}
	const mayLose = false // only customers are ever lost
	supplier.withdraw(units, mayLose)
	// An echelon position is the same wherever in the echelon the units are.
	if !r.Echelon {
		r.lowerPosition(supplier, units)
	} else if supplier.lostSales {
		r.scheduleCrossing(supplier)
	}
}

// ship sends units on their way. The kind is arrival or partArrival.
func (r *run) ship(to *stock, units float64, kind uint8) {
	lead := to.inbound.lead
	if to.inbound.drawLead != nil {
		lead = to.inbound.drawLead()
	}
	to.tally[multistage.TransitTime] += units * lead
	time := r.now + lead
	if r.tick > 0 {
		time = r.snapToReview(to, time)
	}
	if lane := to.inbound.lane; lane != nil {
		lane.Push(time, kind, to.index, units)
	} else {
		r.queue.Push(time, kind, to.index, units)
	}
}

// meetingTicks is how near an arrival must be to a review to meet it on paper. The grid
// may have moved its dispatch by half a tick, and the rest is margin.
const meetingTicks = 2

// snapToReview puts an arrival exactly on a review that it meets on paper: the stage's
// own, or one of a stage that it supplies.
func (r *run) snapToReview(s *stock, time float64) float64 {
	interval := s.Review
	if s.continuous && s.supplied != nil {
		interval = s.supplied[0].Review
	}
	if interval == 0 {
		return time
	}
	nearest := math.Round(time/interval) * interval
	if math.Abs(nearest-time) <= meetingTicks*r.tick {
		return max(r.now, r.onGrid(nearest))
	}
	return time
}

// receive takes in a shipment, which may be the last of its order.
func (r *run) receive(s *stock, units float64, completesOrder bool) {
	r.update(s)
	if completesOrder {
		s.tally[multistage.Arrivals]++
		if s.net < -s.tolerance || s.lostSinceArrival {
			s.tally[multistage.LateArrivals]++
		}
		s.lostSinceArrival = false
	}
	if s.lostSales && units < 0 && s.net+units < 0 {
		// A return cannot take more than the shelf holds.
		s.position -= s.net + units
		units = -s.net
	}
	s.net += units
	s.books.received += units
	if s.backlog.owed > 0 {
		r.fillBacklog(s, units)
	}
	if s.lostSales && s.stream != nil {
		r.scheduleCrossing(s)
	}
}

// fillBacklog gives units to those who wait at a stage, first come, first served.
func (r *run) fillBacklog(s *stock, units float64) {
	b := &s.backlog
	for units > s.tolerance && b.first < len(b.orders) {
		order := &b.orders[b.first]
		toCustomers := min(units, order.customersAhead)
		order.customersAhead -= toCustomers
		units -= toCustomers

		shipped := 0.0
		kind := partArrival
		if units >= order.units-s.tolerance {
			shipped = order.units
			kind = arrival
			b.first++
		} else if units > s.tolerance {
			shipped = units
		}
		if shipped > 0 {
			r.ship(order.from, shipped, kind)
		}
		order.units -= shipped
		units -= shipped
		b.owed -= shipped
		b.queued = b.queued - toCustomers - shipped
	}
	if b.first == len(b.orders) {
		// This also drops the rounding in its sums.
		*b = orderBacklog{orders: b.orders[:0]}
	}
}

// orderBacklog holds the orders that a stage has yet to fill.
type orderBacklog struct {
	owed   float64     // units in those orders
	queued float64     // the same, with the customers ahead of each
	orders []backorder // those before first have been filled
	first  int
}

// backorder is what is left of another stage's order.
type backorder struct {
	from  *stock
	units float64
	// customersAhead is the units that customers wait for between the previous order and this.
	customersAhead float64
}

// add puts an order behind a backlog of so many units, the customers' included.
func (b *orderBacklog) add(from *stock, units, backlog float64) {
	// Filled orders are dropped once they are many and the greater part, so that each
	// order is copied about once.
	const fewFilled = 64
	if b.first > fewFilled && 2*b.first > len(b.orders) {
		waiting := copy(b.orders, b.orders[b.first:])
		b.orders = b.orders[:waiting]
		b.first = 0
	}
	ahead := max(0, backlog-b.queued)
	b.orders = append(b.orders, backorder{from: from, units: units, customersAhead: ahead})
	b.queued = b.queued + ahead + units
	b.owed += units
}
