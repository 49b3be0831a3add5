package network

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/kernel"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim"
)

// The kinds of event, in their order at one instant. Reviews follow from the bottom of
// the network up, so that an order is seen by a supplier who reviews at the same time.
const (
	periodEnd uint8 = iota
	partArrival
	arrival
	firstReview
	lastReview = 253
	crossing   = 254 // of a reorder point, by a stream
	customer   = 255
)

// run is one replication.
type run struct {
	*Model
	stocks []stock
	queue  kernel.Queue
	// lanes take the arrivals after the first few fixed lead times, in a network with no reviews.
	lanes  [4]kernel.Lane
	leads  []float64
	now    float64
	events int
	tracer *tracer
}

func (m *Model) newRun(streams random.Streams) *run {
	r := &run{Model: m, stocks: make([]stock, len(m.Stages))}
	for i := range m.Stages {
		stage, s := &m.Stages[i], &r.stocks[i]
		s.Stage, s.index, s.continuous, s.lost = stage, i, stage.Review == 0, stage.LostSales
		s.point, s.level, s.lot, s.slack = stage.Point, stage.Level, stage.Quantity, m.slack(i)
		s.lead, _ = stage.LeadTime.Moments()
		if s.net += stage.top(); stage.Supplier != Outside {
			s.supplier = &r.stocks[stage.Supplier]
			if s.supplier.supplied = append(s.supplier.supplied, s); m.Echelon {
				s.supplier.net -= stage.top()
			}
		}
		if s.continuous && stage.flows() {
			s.watched = s
		} else if s.continuous && m.Echelon && m.loads[i].streams > 0 {
			s.watched = &r.stocks[m.loads[i].stream]
		}
	}
	for _, i := range m.fromTheBottom {
		r.open(&r.stocks[i], streams)
	}
	// A position may start at or below its point.
	for _, i := range m.fromTheBottom {
		if s := &r.stocks[i]; s.continuous {
			r.decide(s)
		}
	}
	for i := range r.stocks {
		r.aim(&r.stocks[i])
	}
	return r
}

func (r *run) open(s *stock, streams random.Streams) {
	if s.Opening != nil {
		s.net = *s.Opening
	} else if s.lost || s.supplied != nil {
		s.net = max(0, s.net)
	}
	if s.opened, s.position = s.net, s.position+s.net; r.Echelon && s.supplier != nil {
		s.supplier.position += s.position
	}
	if _, sd := s.LeadTime.Moments(); sd > 0 {
		s.drawLead = sim.Draws(s.LeadTime, streams.Open(random.LeadTimes.AtStage(s.index)))
	} else if r.tick == 0 {
		s.lane = r.laneFor(s.lead)
	}
	if s.Demand != nil {
		s.rng = streams.Open(random.Demand.AtStage(s.index))
	}
	if p, ok := s.Demand.(sim.Poisson); ok {
		if s.meanGap = 1 / customerRate(p); p.Sizes != nil {
			s.drawSize = sim.Draws(*p.Sizes, streams.Open(random.Sizes.AtStage(s.index)))
		}
		r.queue.Push(s.meanGap*s.rng.ExpFloat64(), customer, s.index, 0)
	} else if s.Demand != nil {
		s.stream = newStream(s.Demand, s.rng)
		s.returns = sim.RunsBackwards(s.Demand) && s.supplier == nil && s.supplied == nil && s.Stage.lot() == 0
	}
	if !s.continuous {
		r.queue.Push(0, r.reviewKind(s), s.index, 0)
	}
}

func (r *run) laneFor(lead float64) *kernel.Lane {
	if at := slices.Index(r.leads, lead); at >= 0 {
		return &r.lanes[at]
	} else if len(r.leads) == len(r.lanes) {
		return nil
	}
	r.leads = append(r.leads, lead)
	return &r.lanes[len(r.leads)-1]
}

// next returns the time of the next event, and its lane if it is in one.
func (r *run) next() (time float64, lane *kernel.Lane) {
	if time = math.Inf(1); !r.queue.Empty() {
		time = r.queue.Pending()[0].Time
	}
	for i := range r.leads {
		if own := &r.lanes[i]; own.Len() > 0 && own.At(0).Time <= time {
			time, lane = own.At(0).Time, own
		}
	}
	return time, lane
}

func (r *run) reviewKind(s *stock) uint8 {
	return uint8(max(int(firstReview), lastReview-r.loads[s.index].depth))
}

// runTo plays the events up to a time, and those at it.
func (r *run) runTo(ctx context.Context, end float64) error {
	for time, lane := r.next(); time <= end; time, lane = r.next() {
		if r.events++; r.events%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if r.now = time; r.tracer != nil {
			r.tracer.before(r)
		}
		var e kernel.Event
		if lane != nil {
			e = lane.Pop()
			r.receive(&r.stocks[e.Subject], e.Units, e.Kind() == arrival)
		} else if e = r.queue.Pending()[0]; e.Kind() == customer {
			s := &r.stocks[e.Subject]
			r.queue.Replace(r.now+s.meanGap*s.rng.ExpFloat64(), customer, e.Subject, 0)
			r.serveCustomer(s)
		} else {
			r.queue.Pop()
			r.handle(&r.stocks[e.Subject], e)
		}
		if r.tracer != nil && r.tracer.after(r, e) {
			return nil
		}
	}
	r.now = end
	for i := range r.stocks {
		r.update(&r.stocks[i])
	}
	return nil
}

func (r *run) handle(s *stock, e kernel.Event) {
	switch e.Kind() {
	case arrival, partArrival:
		r.receive(s, e.Units, e.Kind() == arrival)
	case periodEnd:
		r.update(s)
		s.tally[EndStockTime] += max(0, s.net) * s.Review
		s.tally[EndBacklogTime] += max(0, -s.net) * s.Review
	case crossing:
		if e.Units == s.aims {
			r.update(s)
			r.react(s)
		}
	default:
		r.updateEchelon(s)
		r.decide(s)
		s.reviews++
		next := r.onGrid(s.reviews * s.Review)
		if r.queue.Push(next, e.Kind(), s.index, 0); s.PeriodEnd {
			r.queue.Push(next, periodEnd, s.index, 0)
		}
	}
}

// update brings a stage up to the present. A stream cannot have passed a reorder point
// meanwhile, since that would have been an event.
func (r *run) update(s *stock) {
	if s.stream == nil {
		s.hold(r.now)
		return
	}
	demand, before := s.flow(r.now), s.net
	s.tally[Demanded] += demand
	sold := s.ask(demand, s.lost)
	if demand < 0 && s.owed > 0 {
		// A return first cancels what the last customers wait for.
		r.release(s, -demand-max(0, -before-s.queued))
	}
	// Gamma demand is never 0, though it may be far below rounding.
	_, certain := s.stream.(*gamma)
	for at := s; at != nil; at = at.supplier {
		if at.position, at.sold = at.position-sold, at.sold || (certain && sold > 0); !r.Echelon {
			break
		}
	}
}

func (r *run) updateEchelon(s *stock) {
	r.update(s)
	for i := 0; r.Echelon && r.loads[s.index].streams > 0 && i < len(s.supplied); i++ {
		r.updateEchelon(s.supplied[i])
	}
}

// ask takes units off the net stock, and returns those that were not lost.
func (s *stock) ask(units float64, mayLose bool) float64 {
	s.tally[Asked] += units
	if s.net-units < -s.slack || s.net <= s.slack {
		short := max(0, units-s.net) - max(0, -s.net)
		if mayLose && units > 0 && s.net <= s.slack {
			short = units
		}
		if mayLose && short > 0 {
			units, s.lostSinceArrival = units-short, true
			s.tally[Lost] += short
		} else if mayLose {
			short = 0
		}
		s.tally[Short] += short
	}
	s.net, s.taken = s.net-units, s.taken+units
	return units
}

func (r *run) serveCustomer(s *stock) {
	units := 1.0
	if s.drawSize != nil {
		units = s.drawSize()
	}
	s.hold(r.now)
	s.tally[Demanded] += units
	units = s.ask(units, s.lost)
	for at := s; ; at = at.supplier {
		if r.lower(at, units); !r.Echelon || at.supplier == nil {
			return
		}
	}
}

// lower moves a position down, and lets the stage order.
func (r *run) lower(s *stock, units float64) {
	if s.sold = s.sold || units > 0; s.watched != nil {
		r.update(s.watched)
		s.position -= units
		r.react(s.watched)
	} else if s.position -= units; s.continuous {
		r.decide(s)
	}
}

// react lets all who watch a stream order, and finds its next crossing.
func (r *run) react(s *stock) {
	for at := s; at != nil; at = at.supplier {
		if at.watched == s {
			r.decide(at)
		}
		if !r.Echelon {
			break
		}
	}
	r.aim(s)
}

// aim schedules the time at which a stage's stream next reaches a reorder point.
func (r *run) aim(s *stock) {
	if s.stream == nil {
		return
	}
	distance := math.Inf(1)
	for at := s; at != nil; at = at.supplier {
		if at.watched == s {
			distance = min(distance, at.position-at.point)
		}
		if !r.Echelon {
			break
		}
	}
	// Sales that are lost lower no position.
	if s.lost && distance > max(0, s.net)+s.slack {
		distance = math.Inf(1)
	}
	s.aims++
	if time := s.stream.aim(r.now, max(distance, s.slack)); !math.IsInf(time, 1) {
		r.queue.Push(time, crossing, s.index, s.aims)
	}
}

// decide places the order that the policy calls for, if any.
func (r *run) decide(s *stock) {
	if s.position > s.point+s.slack && !s.returns {
		return
	}
	units := s.level - s.position
	switch {
	case s.lot > 0:
		units = s.lot * (1 + math.Floor((s.point+s.slack-s.position)/s.lot))
	case math.Abs(units) > s.slack:
	case s.sold:
		units = max(units, math.SmallestNonzeroFloat64)
	default:
		return
	}
	s.position, s.sold = s.position+units, false
	s.tally[Orders]++
	s.tally[Ordered] += units
	up := s.supplier
	if up == nil {
		r.dispatch(s, units, arrival)
		return
	}
	r.update(up)
	switch had := up.net; {
	case had >= units-up.slack:
		r.dispatch(s, units, arrival)
	case had > up.slack:
		r.dispatch(s, had, partArrival)
		up.enqueue(s, units-had, 0)
	default:
		up.enqueue(s, units, -had)
	}
	if up.ask(units, false); !r.Echelon {
		r.lower(up, units)
	} else if up.lost && up.stream != nil {
		r.aim(up)
	}
}

func (r *run) dispatch(to *stock, units float64, kind uint8) {
	lead := to.lead
	if to.drawLead != nil {
		lead = to.drawLead()
	}
	time := r.now + lead
	if r.tick > 0 {
		time = r.meetReview(to, time)
	}
	if to.tally[TransitTime] += units * lead; to.lane != nil {
		to.lane.Push(time, kind, to.index, units)
	} else {
		r.queue.Push(time, kind, to.index, units)
	}
}

// meetReview puts an arrival exactly on a review that it meets on paper: the stage's
// own, or one of a stage that it supplies.
func (r *run) meetReview(s *stock, time float64) float64 {
	review := s.Review
	if s.continuous && s.supplied != nil {
		review = s.supplied[0].Review
	}
	if count := math.Round(time / review); review > 0 && math.Abs(count*review-time) <= 2*r.tick {
		return max(r.now, r.onGrid(count*review))
	}
	return time
}

func (r *run) receive(s *stock, units float64, completes bool) {
	if r.update(s); completes {
		s.tally[Arrivals]++
		if s.net < -s.slack || s.lostSinceArrival {
			s.tally[LateArrivals]++
		}
		s.lostSinceArrival = false
	}
	if s.lost && s.net+units < 0 && units < 0 {
		// A return cannot take more than the shelf holds.
		s.position, units = s.position-(s.net+units), -s.net
	}
	if s.net, s.received = s.net+units, s.received+units; s.owed > 0 {
		r.release(s, units)
	}
	if s.lost && s.stream != nil {
		r.aim(s)
	}
}

// release gives units to those who wait, first come, first served.
func (r *run) release(s *stock, units float64) {
	for units > s.slack && s.first < len(s.waiting) {
		next := &s.waiting[s.first]
		served := min(units, next.behind)
		next.behind, units = next.behind-served, units-served
		sent, kind := units, partArrival
		if units >= next.units-s.slack {
			sent, kind, s.first = next.units, arrival, s.first+1
		} else if units <= s.slack {
			sent = 0
		}
		if sent > 0 {
			r.dispatch(next.from, sent, kind)
		}
		next.units, units, s.owed, s.queued = next.units-sent, units-sent, s.owed-sent, s.queued-served-sent
	}
	if s.first == len(s.waiting) {
		s.waiting, s.first, s.owed, s.queued = s.waiting[:0], 0, 0, 0
	}
}

// checkBooks fails if units have appeared or vanished.
func (r *run) checkBooks() error {
	positions := make([]float64, len(r.stocks))
	for _, e := range r.queue.Pending() {
		if e.Kind() == arrival || e.Kind() == partArrival {
			positions[e.Subject] += e.Units
		}
	}
	for i := range r.lanes {
		for at := range r.lanes[i].Len() {
			positions[r.lanes[i].At(at).Subject] += r.lanes[i].At(at).Units
		}
	}
	for i := range r.stocks {
		for _, waiting := range r.stocks[i].waiting[r.stocks[i].first:] {
			positions[waiting.from.index] += waiting.units
		}
	}
	for _, i := range r.fromTheBottom {
		s := &r.stocks[i]
		if positions[i] += s.net; r.Echelon && s.supplier != nil {
			positions[s.supplier.index] += positions[i]
		}
		slack := 1e-9*math.Abs(s.taken) + 1000*s.slack
		for _, gap := range []float64{s.net - (s.opened + s.received - s.taken), positions[i] - s.position} {
			if !(math.Abs(gap) <= slack) {
				return fmt.Errorf("the simulation broke down: at time %.7g, stage %d has %+.6g units against its books", r.now, i+1, gap)
			}
		}
	}
	return nil
}
