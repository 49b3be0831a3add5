package sim

// A replication takes reviews, arrivals and the supplier's runs from an event queue, and
// between two events lets demand flow in a loop of its own. It keeps the deficit below
// the level and not the position, so a review that follows no demand orders exactly
// nothing. At its end the net stock and the position are both held against the books.

import (
	"cmp"
	"context"
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim/internal/kernel"
)

const (
	// defaultSteps keeps the noise of reading a stock on a grid well below demand's own.
	defaultSteps = 4
	// drawsPerPoll is about how many draws of demand lie between two looks at the context.
	drawsPerPoll = 1e6
)

// replication is one run of a System. Its clock counts review intervals, so
// reviews fall on whole numbers, and an order whose lead time is a multiple of
// the interval meets its review exactly.
type replication struct {
	System
	window
	queue      kernel.Queue
	flow       flow
	pipeline   *pipeline      // under a fixed lead time
	leadTime   func() float64 // under a random one
	sparse     *customers     // set where reviews with no demand may be skipped
	now        float64
	nextReview float64
	longestRun float64 // of demand, between two looks at the context
	work       float64 // time simulated since the last look

	net               float64
	deficit           float64 // Level less the inventory position
	trigger           float64 // the least deficit that is ordered
	slack             float64 // a backlog this small is rounding
	lostInCycle       bool
	lostSinceDelivery bool
	supplier          stock

	opened, received, demanded, lost float64 // since time 0, for the books
	surprises                        surprises
	tally                            Record

	trace        []Event
	observations int
}

func newReplication(s System, run Run, number int) *replication {
	streams := random.Streams{Seed: run.Seed, Replication: uint64(number)}
	r := &replication{
		System:     s,
		window:     newWindow(s, run, streams),
		flow:       s.Demand.start(streams, s.Review, s.Review/float64(cmp.Or(run.Steps, defaultSteps))),
		longestRun: drawsPerPoll / s.Events(s.Review),
		net:        s.opening(),
		deficit:    s.Level - s.opening(),
		slack:      s.slack(),
		surprises:  newSurprises(s),
	}
	if lead, sd := s.LeadTime.Moments(); sd > 0 {
		r.leadTime = s.LeadTime.sampler(streams.Open(random.LeadTimes))
	} else {
		r.pipeline = newPipeline(lead / s.Review)
		r.sparse, _ = r.flow.(*customers)
	}
	if s.ReorderPoint != nil {
		r.trigger = max(0, s.Level-*s.ReorderPoint-r.slack)
	} else if RunsBackwards(s.Demand) {
		r.trigger = math.Inf(-1)
	}
	if s.Supplier != nil {
		r.supplier.level = s.Supplier.Level
	}
	if run.Opposite {
		r.startOpposite(run, streams)
	}
	r.opened = r.net
	return r
}

// slack is the backlog that is only rounding.
func (s System) slack() float64 {
	const (
		// levelShare leaves room for the rounding of a stock that many events have moved.
		levelShare = 1e-9
		// Where the level dwarfs demand, these keep real shortages from being taken for
		// rounding: a share of a review's standard deviation, and of a customer's one unit.
		spreadShare, unitShare = 1e-5, 1e-3
	)
	slack := levelShare * math.Abs(s.Level)
	if _, sd := s.Demand.Moments(); sd > 0 {
		slack = min(slack, spreadShare*sd*math.Sqrt(s.Review))
	}
	if _, whole := s.Demand.(Poisson); whole {
		slack = min(slack, unitShare)
	}
	return slack
}

func (r *replication) run(ctx context.Context) error {
	r.queue.Push(0, uint8(Review), 0, 0)
	for {
		e := r.queue.Pop()
		kind := EventKind(e.Kind())
		if kind == ProductionStart || kind == ProductionEnd {
			r.switchLine(e.Time, kind)
			continue
		}
		for r.now < e.Time {
			if r.work >= r.longestRun {
				r.work = 0
				if ctx.Err() != nil {
					return ctx.Err()
				}
			}
			r.serveUntil(e.Time)
		}
		switch kind {
		case Arrival:
			r.arrive(e.Units)
		case Review:
			r.review()
		case Observation:
			r.record(Observation, 0, r.supplier.levelAt(r.now), r.net)
		case warmupEnd:
			r.startMeasuring()
		default:
			return cmp.Or(ctx.Err(), r.finish())
		}
	}
}

// serveUntil lets demand run to the given time, or part of the way if that
// would keep a cancelled run waiting.
func (r *replication) serveUntil(time float64) {
	if time-r.now > r.longestRun {
		time = r.now + r.longestRun
	}
	demand, swept := r.flow.serve(r.net, r.now*r.Review, time*r.Review)
	before := r.net
	r.work += time - r.now
	r.now = time
	r.net -= demand
	r.deficit += demand
	r.demanded += demand
	r.surprises.pending += demand

	t := &r.tally
	t.Demand += demand
	t.StockTime += swept.onHand
	t.BacklogTime += swept.backlog
	t.ReadyTime += swept.ready
	if r.net < -r.slack {
		t.Short -= r.net
	}
	if before < -r.slack {
		t.Short += before
	}
	if time == r.nextReview {
		closing := areas{}.held(r.net, r.Review)
		t.PeriodEndStockTime += closing.onHand
		t.PeriodEndBacklogTime += closing.backlog
	}
}

func (r *replication) writeOffLostSales() {
	if r.LostSales && r.net < 0 {
		if r.net < -r.slack {
			r.lostInCycle, r.lostSinceDelivery = true, true
		}
		r.lost -= r.net
		r.deficit += r.net
		r.net = 0
	}
}

func (r *replication) arrive(units float64) {
	r.writeOffLostSales()
	r.tally.Cycles++
	if r.lostInCycle || r.net < -r.slack {
		r.tally.Stockouts++
	}
	r.lostInCycle = false
	if units != 0 {
		r.tally.Deliveries++
		if r.lostSinceDelivery || r.net < -r.slack {
			r.tally.LateDeliveries++
		}
		r.lostSinceDelivery = false
	}
	if r.LostSales && r.net+units < 0 {
		// A return cannot take more than the shelf holds.
		r.deficit += r.net + units
		units = -r.net
	}
	r.net += units
	r.received += units
	if r.trace != nil && units != 0 {
		r.record(Arrival, units, r.supplier.levelAt(r.now), r.net-units)
	}
}

func (r *replication) review() {
	r.writeOffLostSales()
	order := 0.0
	if r.deficit >= r.trigger {
		order, r.deficit = r.deficit, 0
	}
	if order != 0 {
		r.seeOrder(r.now)
	}
	if r.holds(r.now) {
		r.countOrder(order)
	}
	if r.now > 0 {
		r.surprises.review(&r.tally.Surprises)
	}
	r.nextReview++
	supplierBefore := r.supplier.levelAt(r.now)
	if r.Supplier != nil {
		r.supply(order)
	}
	r.dispatch(order)
	r.queue.Push(r.nextReview, uint8(Review), 0, 0)
	r.scheduleMarks()
	if r.trace != nil {
		r.record(Review, order, supplierBefore, r.net)
		for i := 1; i <= r.observations; i++ {
			r.queue.Push(r.now+float64(i)/float64(r.observations+1), uint8(Observation), 0, 0)
		}
	}
}

// dispatch sends an order on its way. An empty one is due too: it ends a cycle,
// and keeps the lead times in step between policies.
func (r *replication) dispatch(order float64) {
	p := r.pipeline
	if p == nil {
		r.queue.Push(r.now+numeric.SnapToWhole(r.leadTime()/r.Review), uint8(Arrival), 0, order)
		return
	}
	if order != 0 {
		p.send(r.now, order)
	}
	if r.sparse != nil && r.sparse.wait >= r.Review {
		r.skipIdleReviews()
	}
	if r.now >= p.lag {
		r.queue.Push(r.now+p.offset, uint8(Arrival), 0, p.take(r.now))
	}
}

func (r *replication) countOrder(order float64) {
	r.tally.Reviews++
	r.tally.Ordered += order
	if order != 0 {
		r.tally.Orders++
	}
	if order < 0 {
		r.tally.NegativeOrders++
	}
}

// scheduleMarks queues the start and the end of measuring only when they are
// near, which keeps the heap small.
func (r *replication) scheduleMarks() {
	if r.start >= r.now && r.start < r.nextReview {
		r.queue.Push(r.start, uint8(warmupEnd), 0, 0)
	}
	if r.end < r.nextReview {
		r.queue.Push(r.end, uint8(runEnd), 0, 0)
	}
}

// startMeasuring comes last in its instant. What ended then belongs to the
// warm-up; what was decided then belongs to the measured time.
func (r *replication) startMeasuring() {
	t := r.tally
	r.tally = Record{Tally: Tally{
		Reviews: t.Reviews, Orders: t.Orders, NegativeOrders: t.NegativeOrders, Ordered: t.Ordered,
		Setups: t.Setups, Outsourced: t.Outsourced,
	}}
	r.supplier.advance(r.now, 0)
	r.supplier.onHand = numeric.Sum{}
}

// finish closes the tally, and checks that no unit appeared or vanished.
func (r *replication) finish() error {
	r.supplier.advance(r.now, 0)
	r.tally.SupplierStockTime = r.supplier.onHand.Value() * r.Review
	r.tally.Time = (r.end - r.start) * r.Review
	if r.LostSales {
		r.tally.BacklogTime, r.tally.PeriodEndBacklogTime = 0, 0
	}
	inTransit := 0.0
	if r.pipeline != nil {
		inTransit = r.pipeline.units()
	}
	for _, e := range r.queue.Pending() {
		inTransit += e.Units
	}
	_, sd := r.Demand.Moments()
	// The running sums gather rounding in proportion to all that has passed through.
	const throughputShare = 1e-6
	now := r.now * r.Review
	slack := throughputShare * (math.Abs(r.demanded) + math.Abs(r.Level) + math.Abs(r.opened) + sd*math.Sqrt(now))
	if gap := r.net - (r.opened + r.received - r.demanded + r.lost); !(math.Abs(gap) <= slack) {
		return &Breach{Time: now, Amount: gap, what: "holds %+.6g units against what came in and went out"}
	}
	if gap := r.net + inTransit - (r.Level - r.deficit); !(math.Abs(gap) <= slack) {
		const what = "has %+.6g units on hand and in transit against its inventory position"
		return &Breach{Time: now, Amount: gap, what: what}
	}
	return nil
}

func (r *replication) record(kind EventKind, units, supplierBefore, netBefore float64) {
	r.trace = append(r.trace, Event{
		Time: r.now * r.Review, Kind: kind, Units: units,
		VendorBefore: supplierBefore, VendorAfter: r.supplier.levelAt(r.now),
		BuyerBefore: netBefore, BuyerAfter: r.net,
	})
}
