// Package shelf plays one item's stock period by period, under a level that may change
// and with minimum orders and packs.
//
// Its conventions are those of sim.System: at one instant arrivals come first, then the
// review, then demand, and every review ends a cycle when its order is due. A test holds
// the two against each other. They share the queue, the trapezoid and the tally, but not
// the loop. A System's loop also queues its reviews and keeps books and control variates,
// and on it rolling plans, which play a dozen shelves for each item, take half as long again.
package shelf

import (
	"errors"
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/kernel"
)

const (
	// Times this close are one instant, so that a lead time of 0.3 meets the third review of 0.1.
	sameInstant = 1e-9
	// An amount within this share of the largest level and demand so far is only rounding.
	relativeTolerance = 1e-10
	// Hardly any lead time is more than so many standard deviations above its mean.
	leadTimeSDs = 3
)

// Rule has the fields of the public Rule, which explains them and converts to it.
type Rule struct {
	Review         float64
	LeadTime       sim.LeadTime
	LostSales      bool
	MinOrder, Pack float64
}

// Check reports what is wrong with the rule, if anything.
func (r *Rule) Check() error {
	// A System checks the distribution. No lead time is too long for this review.
	system := sim.System{Demand: sim.Normal{Mean: 1}, LeadTime: r.LeadTime, Review: math.MaxFloat64}
	switch {
	case !numeric.Positive(r.Review):
		return errors.New("the review period must be above 0")
	case system.Check() != nil:
		return errors.New("the lead time must be 0 or more")
	case !numeric.NonNegative(r.MinOrder, r.Pack):
		return errors.New("the minimum order and the pack must be 0 or more")
	}
	return nil
}

// Order is what to order, to make up a deficit.
func (r *Rule) Order(deficit float64) float64 {
	if deficit <= 0 {
		return 0
	}
	units := max(deficit, r.MinOrder)
	if r.Pack > 0 {
		return r.Pack * math.Ceil(numeric.SnapToWhole(units/r.Pack))
	}
	return units
}

// Shelf is an item under way. A level that falls sends nothing back.
type Shelf struct {
	// Tally adds up what has happened since it was last cleared.
	Tally sim.Tally

	rule        Rule
	drawLead    func() float64
	arrivals    kernel.Queue
	net         float64 // on hand, less the backlog
	position    float64 // the same, with what is on order
	tolerance   float64 // an amount that is only rounding
	nextPeriod  float64 // by its number from 0, which is its start
	nextReview  float64 // by its number from 0
	lostInCycle bool
}

// New returns a shelf with some stock, and nothing on order. The streams give any random
// lead times.
func New(rule Rule, stock float64, streams random.Streams) *Shelf {
	drawLead := sim.Draws(rule.LeadTime, streams.Open(random.LeadTimes))
	return &Shelf{rule: rule, drawLead: drawLead, net: stock, position: stock}
}

// FillPipeline has a shelf that is yet to be played meet a steady demand for a lead time
// before time 0, with its stock as the level. Part of that level is then on order.
func (s *Shelf) FillPipeline(demand float64) {
	lead, sd := s.rule.LeadTime.Moments()
	s.nextReview = -math.Ceil((lead + leadTimeSDs*sd) / s.rule.Review)
	s.run(s.position, demand, s.nextReview*s.rule.Review, 0)
	s.Tally = sim.Tally{}
}

// Play runs one period, whose reviews order up to a level, and whose demand flows out evenly.
func (s *Shelf) Play(level, demand float64) {
	s.run(level, demand, s.nextPeriod, s.nextPeriod+1)
	s.nextPeriod++
	s.Tally.Time++
}

// run plays the time from now to the end, under demand at a constant rate. An event at
// the end is left for the next call, which may have another level.
func (s *Shelf) run(level, rate, now, end float64) {
	s.tolerance = max(s.tolerance, relativeTolerance*(math.Abs(level)+rate))
	for now < end {
		arrival := math.Inf(1)
		if !s.arrivals.Empty() {
			arrival = s.arrivals.Pending()[0].Time
		}
		review := s.nextReview * s.rule.Review
		switch {
		case arrival <= now+sameInstant:
			s.receive(s.arrivals.Pop().Units)
		case review <= now+sameInstant:
			s.review(now, level)
		default:
			next := min(arrival, review)
			if next > end-sameInstant {
				next = end
			}
			s.serve(rate*(next-now), next-now)
			now = next
		}
	}
}

func (s *Shelf) review(now, level float64) {
	order := 0.0
	if deficit := level - s.position; deficit > s.tolerance {
		order = s.rule.Order(deficit)
		s.position += order
		s.Tally.Orders++
		s.Tally.Ordered += order
	}
	s.nextReview++
	s.Tally.Reviews++
	// Even a review that orders nothing ends a cycle, when its order would be due.
	s.arrivals.Push(now+s.drawLead(), 0, 0, order)
}

func (s *Shelf) receive(units float64) {
	s.Tally.Cycles++
	if s.lostInCycle || s.net < -s.tolerance {
		s.Tally.Stockouts++
	}
	s.lostInCycle = false
	s.net += units
}

// serve meets a demand that flows out evenly over a duration.
func (s *Shelf) serve(demand, duration float64) {
	onHand, backlog, ready := kernel.Trapezoid(s.net, s.net-demand, duration)
	short := kernel.Shortfall(s.net, s.net-demand)
	s.Tally.Demand += demand
	s.Tally.Short += short
	s.Tally.StockTime += onHand
	s.Tally.ReadyTime += ready
	sold := demand
	if s.rule.LostSales {
		sold -= short
		s.lostInCycle = s.lostInCycle || short > s.tolerance
	} else {
		s.Tally.BacklogTime += backlog
	}
	s.net -= sold
	s.position -= sold
}
