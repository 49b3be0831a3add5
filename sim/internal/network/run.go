package network

// The event loop takes the earliest event from a heap, or from one of a few lanes.
// Shipments with the same fixed lead time arrive in the order in which they left, so a
// first-in, first-out lane keeps them sorted at no cost. At one instant a lane goes
// before the heap. That would put an arrival before a period's end, so a network with
// reviews has no lanes.

import (
	"context"
	"math"

	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/sim/internal/kernel"
)

// The kinds of event, in their order at one instant. Each depth has a kind of review,
// from the bottom of the network up, so that an order is seen by a supplier who reviews
// at the same time.
const (
	periodEnd   uint8 = iota
	partArrival       // of a shipment that leaves part of its order still to come
	arrival
	deepestReview
	topReview = math.MaxUint8 - 2
	crossing  = math.MaxUint8 - 1 // of a reorder point, by a stream
	customer  = math.MaxUint8
)

const (
	// maxLanes is small because every event looks at each lane.
	maxLanes = 4
	// eventsPerPoll is the number of events between two looks at the context.
	eventsPerPoll = 4096
)

// run is one replication.
type run struct {
	*Model
	stocks    []stock
	queue     kernel.Queue
	lanes     [maxLanes]kernel.Lane
	laneLeads []float64 // the lead time of each lane in use
	now       float64
	events    int
	tracer    *tracer // or nil
}

// runTo plays the events up to a time, and those at it. It then brings every stage up
// to that time, unless a trace is full first.
func (r *run) runTo(ctx context.Context, end float64) error {
	for {
		time, lane := r.firstInLanes(r.firstInHeap())
		if !(time <= end) { // a NaN ends the loop too
			break
		}
		r.events++
		if r.events%eventsPerPoll == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		r.now = time
		if r.tracer != nil {
			r.tracer.beforeEvent(r)
		}

		var e kernel.Event
		switch {
		case lane != nil:
			e = lane.Pop()
			r.receive(&r.stocks[e.Subject], e.Units, e.Kind() == arrival)
		case r.queue.Pending()[0].Kind() == customer:
			e = r.queue.Pending()[0]
			s := &r.stocks[e.Subject]
			r.queue.Replace(r.now+s.customers.Gap(), customer, e.Subject, 0)
			r.serveCustomer(s)
		default:
			e = r.queue.Pop()
			r.handle(&r.stocks[e.Subject], e)
		}

		if r.tracer != nil {
			r.tracer.afterEvent(r, e)
			if r.tracer.full() {
				return nil
			}
		}
	}
	r.now = end
	for i := range r.stocks {
		r.update(&r.stocks[i])
	}
	return nil
}

// firstInHeap returns the time of the heap's next event, or +Inf.
func (r *run) firstInHeap() float64 {
	if r.queue.Empty() {
		return math.Inf(1)
	}
	return r.queue.Pending()[0].Time
}

// firstInLanes returns the lane with the earliest event up to a time, and that event's time.
// If there is none, it returns nil and the same time.
func (r *run) firstInLanes(time float64) (float64, *kernel.Lane) {
	var first *kernel.Lane
	for i := range r.laneLeads {
		if lane := &r.lanes[i]; lane.Len() > 0 && lane.At(0).Time <= time {
			time = lane.At(0).Time
			first = lane
		}
	}
	return time, first
}

// handle plays any event but a customer.
func (r *run) handle(s *stock, e kernel.Event) {
	switch e.Kind() {
	case arrival, partArrival:
		r.receive(s, e.Units, e.Kind() == arrival)
	case periodEnd:
		r.update(s)
		s.tally[multistage.EndStockTime] += max(0, s.net) * s.Review
		s.tally[multistage.EndBacklogTime] += max(0, -s.net) * s.Review
	case crossing:
		// Its Units hold its number. One that was replaced stays queued, and is ignored.
		if e.Units == s.crossings {
			r.update(s)
			r.reviewWatchers(s)
		}
	default:
		r.review(s)
	}
}

// review lets a stage under periodic review order, and schedules its next review.
func (r *run) review(s *stock) {
	r.updateEchelon(s)
	r.reorder(s)
	s.reviews++
	next := r.onGrid(s.reviews * s.Review)
	r.queue.Push(next, r.reviewKind(s), s.index, 0)
	if s.PeriodEnd {
		r.queue.Push(next, periodEnd, s.index, 0)
	}
}

func (r *run) reviewKind(s *stock) uint8 {
	return uint8(max(int(deepestReview), topReview-r.loads[s.index].depth))
}
