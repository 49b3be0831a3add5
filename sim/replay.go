package sim

// A replay plays a Plan one cycle at a time. The plan gives sizes and rules, and the
// replay finds the times: the line says when a lot is finished, and a buyer's stock says
// when it runs out. Each cycle starts its clock at 0 and its stocks at their openings, so
// the millionth is resolved as finely as the first. That is sound because the cycle
// before was seen to close.
//
//	replay_opening.go   the opening stocks of a steady cycle
//	replay_shipping.go  production and shipments
//	replay_books.go     the checks for shortages and for units that appear or vanish
//	replay_trace.go     the record of a cycle

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim/internal/kernel"
)

// Amounts that differ by less than this share of a party's throughput in one
// cycle are equal on paper. So are times within this share of a cycle.
const rounding = 1e-10

// eventsPerPoll is the number of a replay's events between two looks at the context.
const eventsPerPoll = 1 << 16

// The subject of an Arrival is its cause: the index of a buyer who has run out, or one of these.
const (
	fromLine      = -1
	fromTimetable = -2 // and below: fromTimetable - i is lots i
)

// Replay runs the plan for a whole number of cycles: one, or as many as cover
// horizon. An infeasible plan gives a *[Breach] for its first shortage.
func (p Plan) Replay(ctx context.Context, horizon float64) (Measures, error) {
	r, err := newReplay(ctx, p)
	if err != nil {
		return Measures{}, err
	}
	cycles := max(1, math.Ceil(numeric.SnapToWhole(horizon/r.length)))
	events := cycles * float64(r.shipments+len(p.Buyers)+fixedEvents)
	if !(events <= MaxEvents) { // a NaN fails too
		return Measures{}, fmt.Errorf("a horizon of %g takes %.3g events; the limit is %.3g",
			horizon, events, float64(MaxEvents))
	}
	for range int64(cycles) {
		if err := r.cycle(); err != nil {
			return Measures{}, err
		}
	}
	return r.measures(cycles), nil
}

// fixedEvents are in every cycle: production starts, production ends, and the cycle ends.
const fixedEvents = 3

// party is the running state of the vendor or a buyer.
type party struct {
	stock
	opening    float64
	slack      float64 // an amount that is only rounding
	shipments  int64   // that it has paid for
	throughput numeric.Sum
}

// buyerState is a buyer, and how far it has come through its lots.
type buyerState struct {
	party
	timed     int   // lots in a cycle that do not wait for it to run out
	timedLeft int   // of those, still to come in this cycle
	pulls     []int // indices of its WhenEmpty lots
	nextPull  int   // index into pulls
	pulled    int   // lots of that run already received
}

// cycleLayout is what is the same in every cycle.
type cycleLayout struct {
	plan           Plan
	shipments      int
	batch          numeric.Sum // units
	length         float64
	productionTime float64
	// departures has the time of each lot that outlasts its cycle, by the lot's index, on
	// the clock of the cycle in which it leaves.
	departures []float64
}

// lastInstant is the latest time that counts as within the first so many cycles.
func (c *cycleLayout) lastInstant(cycles int) float64 { return c.length * (float64(cycles) + rounding) }

func (c *cycleLayout) outlastsCycle(lots *Lots) bool {
	return lots.Rule == AtTime && lots.At > c.lastInstant(1)
}

// replay is a plan under way.
type replay struct {
	cycleLayout
	ctx    context.Context
	queue  kernel.Queue
	events int64

	line      line
	unshipped numeric.Sum // of this cycle's batch
	// carried is what earlier batches still hold. It is kept apart from the batch being
	// made, so that it cannot cover for a lot that leaves too soon.
	carried numeric.Sum
	vendor  party // its level leaves out what is carried; its opening, peak and integrals do not
	buyers  []buyerState
	setups  int64

	dryRun bool // the cycle only finds the buyers' opening stocks
	breach *Breach
	trace  []Event // nil unless one is wanted
}

func newReplay(ctx context.Context, p Plan) (*replay, error) {
	shipments, err := p.check()
	if err != nil {
		return nil, err
	}
	r := &replay{ctx: ctx, buyers: make([]buyerState, len(p.Buyers))}
	r.plan = p
	r.shipments = shipments
	for i, lots := range p.Lots {
		r.batch.AddProduct(lots.Size, float64(lots.Count))
		buyer := &r.buyers[lots.Buyer]
		if lots.Rule != WhenEmpty {
			buyer.timed += lots.Count
		} else if lots.Count > 0 {
			buyer.pulls = append(buyer.pulls, i)
		}
	}
	var demand numeric.Sum
	for _, b := range p.Buyers {
		demand.Add(b.Demand)
	}
	r.length = r.batch.Value() / demand.Value()
	r.productionTime = r.batch.Value() / p.ProductionRate
	if r.productionTime > r.length*(1+rounding) {
		return nil, errors.New("production is slower than demand")
	}
	r.setSlacks()
	if err := r.findVendorOpening(); err != nil {
		return nil, err
	}
	return r, r.findBuyerOpenings()
}

func (r *replay) setSlacks() {
	const (
		// A time is taken to be rounded by this share of the cycle. A fast line turns that
		// into a larger share of the batch.
		timeRounding = 1e-12
		// However fast the line, a shortage of this share of the batch is real.
		maxVendorShare = 1e-6
	)
	r.vendor.slack = r.batch.Value() * min(maxVendorShare, rounding+timeRounding*r.length/r.productionTime)
	for i, b := range r.plan.Buyers {
		r.buyers[i].slack = rounding * b.Demand * r.length
	}
}

// countEvent looks now and then whether the run was cancelled.
func (r *replay) countEvent() error {
	r.events++
	if r.events%eventsPerPoll == 0 {
		return r.ctx.Err()
	}
	return nil
}

// cycle runs one cycle, and returns its earliest breach.
func (r *replay) cycle() error {
	r.startCycle()
	for !r.queue.Empty() {
		if err := r.countEvent(); err != nil {
			return err
		}
		e := r.queue.Pop()
		switch {
		case EventKind(e.Kind()) == ProductionEnd:
			r.stopLine(e.Time)
		case e.Subject == fromLine:
			r.shipFinished(e.Time)
		case e.Subject <= fromTimetable:
			r.ship(e.Time, &r.plan.Lots[fromTimetable-e.Subject])
		default:
			r.shipPulled(e.Time, e.Subject)
		}
	}
	if r.dryRun {
		return nil
	}
	r.closeBooks()
	if r.breach != nil {
		return r.breach
	}
	return nil
}

// startCycle puts every party at its opening, and queues the events whose times are known.
func (r *replay) startCycle() {
	r.vendor.level = 0
	r.vendor.clock = 0
	r.vendor.rate = r.plan.ProductionRate
	r.unshipped = r.batch
	r.carried = numeric.Sum{}
	r.carried.Add(r.vendor.opening)
	for i := range r.buyers {
		b := &r.buyers[i]
		b.clock = 0
		b.rate = -r.plan.Buyers[i].Demand
		b.set(b.opening)
		b.timedLeft = b.timed
		b.nextPull = 0
		b.pulled = 0
		r.awaitEmpty(i)
	}
	for i := range r.plan.Lots {
		lots := &r.plan.Lots[i]
		if lots.Rule != AtTime || lots.Count == 0 {
			continue
		}
		departure := lots.At
		if r.outlastsCycle(lots) {
			departure = r.departures[i]
		}
		r.queue.Push(departure, uint8(Arrival), fromTimetable-i, 0)
	}
	r.line = line{lots: r.plan.Lots, rate: r.plan.ProductionRate}
	r.awaitLine()
	r.queue.Push(r.productionTime, uint8(ProductionEnd), 0, 0)
	r.observe(0, ProductionStart)
}

func (r *replay) measures(cycles float64) Measures {
	time := cycles * r.length
	m := Measures{
		Cycle:          r.length,
		ProductionTime: r.productionTime,
		Setups:         float64(r.setups) / time,
		Vendor:         r.vendor.measures(time),
		Buyers:         make([]PartyMeasures, len(r.buyers)),
	}
	for i := range r.buyers {
		m.Buyers[i] = r.buyers[i].measures(time)
	}
	return m
}

func (p *party) measures(time float64) PartyMeasures {
	return PartyMeasures{
		Opening:    p.opening,
		PeakStock:  p.peak,
		Stock:      p.onHand.Value() / time,
		Backlog:    p.backlog.Value() / time,
		ReadyRate:  max(0, 1-p.empty.Value()/time),
		Shipments:  float64(p.shipments) / time,
		Throughput: p.throughput.Value() / time,
	}
}
