package sim

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/stocktake.git/internal/kernel"
	"example.com/stocktake.git/internal/numeric"
)

// Amounts that differ by less than this share of a party's throughput in one
// cycle are equal on paper.
const rounding = 1e-10

// Causes of an Arrival that are not one buyer running out.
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
	if events := cycles * float64(r.shipments+len(p.Buyers)+3); !(events <= MaxEvents) {
		return Measures{}, fmt.Errorf("a horizon of %g takes %.3g events; the limit is %.3g", horizon, events, float64(MaxEvents))
	}
	for range int64(cycles) {
		if err := r.cycle(); err != nil {
			return Measures{}, err
		}
	}
	return r.measures(cycles), nil
}

// Trace replays one steady cycle and returns its events, with the shipments of
// earlier batches that fall in it. Events that concern no one buyer appear once
// for each, to show every stock.
func (p Plan) Trace(ctx context.Context) ([]Event, error) {
	r, err := newReplay(ctx, p)
	if err != nil {
		return nil, err
	}
	if r.shipments > MaxTraceEvents {
		return nil, fmt.Errorf("a trace may have at most %d shipments; this cycle has %d", MaxTraceEvents, r.shipments)
	}
	r.trace = make([]Event, 0, r.shipments+3*len(p.Buyers))
	err = r.cycle()
	return r.trace, err
}

// party is the running state of the vendor or a buyer.
type party struct {
	stock
	opening, slack float64
	shipments      int64
	throughput     numeric.Sum

	timed     int   // lots in a cycle that do not wait for it to run out
	timedLeft int   // of those, still to come in this cycle
	pulls     []int // indices of its WhenEmpty lots
	nextPull  int   // index into pulls
	pulled    int   // lots of that run already received
}

type replay struct {
	ctx  context.Context
	plan Plan

	shipments      int
	batch          numeric.Sum
	length         float64
	productionTime float64

	// Lots that outlast their cycle are kept apart from the batch being made,
	// so that they cannot cover for a lot that leaves too soon.
	carried    numeric.Sum // what earlier batches still hold
	departures []float64   // by index of such lots, on the clock of the cycle in which they leave

	queue       kernel.Queue
	line        line
	first, last int         // the shipment that the line is working on
	unshipped   numeric.Sum // of this cycle's batch
	vendor      party       // its level leaves out what is carried; its opening, peak and integrals do not
	buyers      []party
	setups      int64
	events      int64
	rehearsing  bool
	breach      *Breach
	trace       []Event
}

func newReplay(ctx context.Context, p Plan) (*replay, error) {
	shipments, err := p.check()
	if err != nil {
		return nil, err
	}
	r := &replay{ctx: ctx, plan: p, shipments: shipments, buyers: make([]party, len(p.Buyers))}
	for i, lots := range p.Lots {
		r.batch.AddProduct(lots.Size, float64(lots.Count))
		if buyer := &r.buyers[lots.Buyer]; lots.Rule != WhenEmpty {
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
	// A fast line turns a rounding error in time into a larger one in units.
	r.vendor.slack = r.batch.Value() * min(1e-6, rounding+1e-12*r.length/r.productionTime)
	for i, b := range p.Buyers {
		r.buyers[i].slack = rounding * b.Demand * r.length
	}
	if err := r.followBatch(); err != nil {
		return nil, err
	}
	return r, r.findOpenings()
}

// lastInstant is the latest time that counts as within the first so many cycles.
func (r *replay) lastInstant(cycles int) float64 { return r.length * (float64(cycles) + rounding) }

func (r *replay) outlastsCycle(lots *Lots) bool {
	return lots.Rule == AtTime && lots.At > r.lastInstant(1)
}

// followBatch follows what one batch has left after its own cycle, until the
// last lot is gone. A steady cycle opens with one batch of every age, so the
// vendor's opening stock is all that this batch is seen to hold as cycles end.
func (r *replay) followBatch() error {
	var held, opening numeric.Sum
	for i := range r.plan.Lots {
		if lots := &r.plan.Lots[i]; lots.Count > 0 && r.outlastsCycle(lots) {
			held.Add(lots.Size)
			r.queue.Push(lots.At, uint8(Arrival), fromTimetable-i, lots.Size)
		}
	}
	if r.queue.Empty() {
		return nil
	}
	r.departures = make([]float64, len(r.plan.Lots))
	r.queue.Push(r.lastInstant(1), uint8(CycleEnd), 0, 0)
	for ended := 0; !r.queue.Empty(); {
		if err := r.countEvent(); err != nil {
			return err
		}
		switch e := r.queue.Pop(); {
		case EventKind(e.Kind()) == Arrival:
			held.Add(-e.Units)
			r.departures[fromTimetable-e.Subject] = e.Time - float64(ended)*r.length
		case !r.queue.Empty():
			if ended++; ended == maxCycles {
				return fmt.Errorf("a lot must leave within %d cycles of the start of its batch", maxCycles)
			}
			opening.Add(held.Value())
			r.queue.Push(r.lastInstant(ended+1), uint8(CycleEnd), 0, 0)
		}
	}
	r.vendor.opening = opening.Value()
	return nil
}

// countEvent looks now and then whether the run was cancelled.
func (r *replay) countEvent() error {
	if r.events++; r.events%(1<<16) == 0 {
		return r.ctx.Err()
	}
	return nil
}

// findOpenings rehearses a cycle from empty shelves, with the timed lots only,
// and raises each opening stock by the deepest shortage that it sees.
func (r *replay) findOpenings() error {
	r.rehearsing = true
	if err := r.cycle(); err != nil {
		return err
	}
	r.rehearsing, r.breach, r.setups = false, nil, 0
	r.vendor = party{opening: r.vendor.opening, slack: r.vendor.slack}
	for i, b := range r.plan.Buyers {
		rehearsed := &r.buyers[i]
		opening := rehearsed.opening - b.Backlog
		if b.Opening != nil {
			opening = *b.Opening
		}
		*rehearsed = party{opening: opening, slack: rehearsed.slack, timed: rehearsed.timed, pulls: rehearsed.pulls}
	}
	return nil
}

// cycle runs one cycle on a clock that starts at 0, so that the millionth
// cycle is resolved as finely as the first.
func (r *replay) cycle() error {
	r.start()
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
	if r.rehearsing {
		return nil
	}
	r.closeBooks()
	if r.breach != nil {
		return r.breach
	}
	return nil
}

func (r *replay) start() {
	r.vendor.level, r.vendor.clock, r.vendor.rate = 0, 0, r.plan.ProductionRate
	r.unshipped, r.carried = r.batch, numeric.Sum{}
	r.carried.Add(r.vendor.opening)
	for i := range r.buyers {
		b := &r.buyers[i]
		b.clock, b.rate = 0, -r.plan.Buyers[i].Demand
		b.set(b.opening)
		b.timedLeft, b.nextPull, b.pulled = b.timed, 0, 0
		r.awaitEmpty(i)
	}
	for i := range r.plan.Lots {
		switch lots := &r.plan.Lots[i]; {
		case lots.Rule != AtTime || lots.Count == 0:
		case r.outlastsCycle(lots):
			r.queue.Push(r.departures[i], uint8(Arrival), fromTimetable-i, 0)
		default:
			r.queue.Push(lots.At, uint8(Arrival), fromTimetable-i, 0)
		}
	}
	r.line = line{lots: r.plan.Lots, rate: r.plan.ProductionRate}
	r.awaitLine()
	r.queue.Push(r.productionTime, uint8(ProductionEnd), 0, 0)
	r.observe(0, ProductionStart)
}

func (r *replay) awaitLine() {
	if time, first, last, ok := r.line.finish(); ok {
		r.first, r.last = first, last
		r.queue.Push(time, uint8(Arrival), fromLine, 0)
	}
}

func (r *replay) awaitEmpty(i int) {
	if b := &r.buyers[i]; b.timedLeft == 0 && b.nextPull < len(b.pulls) && !r.rehearsing {
		r.queue.Push(b.clock+max(0, b.level/-b.rate), uint8(Arrival), i, 0)
	}
}

func (r *replay) shipFinished(time float64) {
	for i := r.first; i <= r.last; i++ {
		if lots := &r.plan.Lots[i]; lots.Rule <= WithNext && lots.Count > 0 {
			r.ship(time, lots)
		}
	}
	r.awaitLine()
}

func (r *replay) shipPulled(time float64, buyer int) {
	b := &r.buyers[buyer]
	lots := &r.plan.Lots[b.pulls[b.nextPull]]
	if b.pulled++; b.pulled == lots.Count {
		b.nextPull, b.pulled = b.nextPull+1, 0
	}
	r.ship(time, lots)
}

func (r *replay) ship(time float64, lots *Lots) {
	v, b := &r.vendor, &r.buyers[lots.Buyer]
	if r.rehearsing {
		b.level, b.clock = b.levelAt(time), time
		b.opening = max(b.opening, -b.level)
		b.level += lots.Size
		return
	}
	r.advanceVendor(time)
	b.advance(time, b.slack)
	r.checkShipment(time, lots)
	if r.trace != nil {
		held := r.vendorStockAt(time)
		r.record(Event{time, Arrival, lots.Buyer, lots.Size, held, held - lots.Size, b.level, b.level + lots.Size})
	}
	if r.outlastsCycle(lots) {
		r.carried.Add(-lots.Size)
	} else {
		v.level -= lots.Size
		r.unshipped.Add(-lots.Size)
	}
	v.throughput.Add(lots.Size)
	if v.rate == 0 {
		r.countVendorStock(time)
	}
	b.set(b.level + lots.Size)
	b.throughput.Add(lots.Size)
	switch {
	case lots.Rule == WithNext:
	case lots.VendorPays:
		v.shipments++
	default:
		b.shipments++
	}
	if lots.Rule != WhenEmpty {
		b.timedLeft--
	}
	r.awaitEmpty(lots.Buyer)
}

// vendorStockAt is the vendor's stock of all batches.
func (r *replay) vendorStockAt(time float64) float64 {
	return r.vendor.levelAt(time) + r.carried.Value()
}

// advanceVendor integrates the vendor's stock of all batches up to time.
func (r *replay) advanceVendor(time float64) {
	v := &r.vendor
	if carried := r.carried.Value(); carried != 0 {
		v.onHand.Add(carried * (time - v.clock))
		v.peak = max(v.peak, r.vendorStockAt(time))
	}
	v.advance(time, v.slack)
}

func (r *replay) stopLine(time float64) {
	if r.rehearsing {
		return
	}
	r.advanceVendor(time)
	r.vendor.rate = 0
	r.countVendorStock(time)
	// A line that is still running when the next cycle starts needs no setup.
	if r.length-time > 1e-11*r.length {
		r.setups++
	}
	r.observe(time, ProductionEnd)
}

func (r *replay) observe(time float64, kind EventKind) {
	if r.trace == nil {
		return
	}
	for i := range r.buyers {
		vendor, buyer := r.vendorStockAt(time), r.buyers[i].levelAt(time)
		r.record(Event{time, kind, i, 0, vendor, vendor, buyer, buyer})
	}
}

// record appends to the trace, showing as 0 what is 0 but for rounding.
func (r *replay) record(e Event) {
	tidy := func(level, slack float64) float64 {
		if math.Abs(level) <= slack/100 {
			return 0
		}
		return level
	}
	vendor, buyer := r.vendor.slack, r.buyers[e.Buyer].slack
	e.VendorBefore, e.VendorAfter = tidy(e.VendorBefore, vendor), tidy(e.VendorAfter, vendor)
	e.BuyerBefore, e.BuyerAfter = tidy(e.BuyerBefore, buyer), tidy(e.BuyerAfter, buyer)
	r.trace = append(r.trace, e)
}

func (r *replay) measures(cycles float64) Measures {
	time := cycles * r.length
	measure := func(p *party) PartyMeasures {
		return PartyMeasures{
			Opening: p.opening, PeakStock: p.peak,
			Stock: p.onHand.Value() / time, Backlog: p.backlog.Value() / time, ReadyRate: max(0, 1-p.empty.Value()/time),
			Shipments: float64(p.shipments) / time, Throughput: p.throughput.Value() / time,
		}
	}
	m := Measures{
		Cycle: r.length, ProductionTime: r.productionTime, Setups: float64(r.setups) / time,
		Vendor: measure(&r.vendor), Buyers: make([]PartyMeasures, len(r.buyers)),
	}
	for i := range r.buyers {
		m.Buyers[i] = measure(&r.buyers[i])
	}
	return m
}
