// Package shelf plays one item's stock period by period, under a level that may change
// and with minimum orders and packs. Its conventions are those of package sim.
package shelf

import (
	"math"

	"example.com/stocktake.git/internal/kernel"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim"
)

// Rule is how an item is reordered. Times are in periods.
type Rule struct {
	Review    float64
	LeadTime  sim.LeadTime
	LostSales bool
	// An order is raised to MinOrder, and then to whole packs. Either may be 0.
	MinOrder, Pack float64
}

// Order is what to order, to make up a deficit.
func (r Rule) Order(deficit float64) float64 {
	if deficit <= 0 {
		return 0
	}
	if deficit = max(deficit, r.MinOrder); r.Pack > 0 {
		return r.Pack * math.Ceil(numeric.SnapToWhole(deficit/r.Pack))
	}
	return deficit
}

// Shelf is an item under way. A level that falls sends nothing back.
type Shelf struct {
	// Tally adds up what has happened since it was last cleared.
	Tally sim.Record
	// Net is the stock on hand, less the backlog.
	Net float64

	rule             Rule
	lead             func() float64
	pending          kernel.Queue
	position, slack  float64
	periods, reviews float64
	lost             bool // a sale, in this cycle
}

// New returns a shelf with some stock, and nothing on order. The streams give any random lead times.
func New(rule Rule, stock float64, streams random.Streams) *Shelf {
	return &Shelf{rule: rule, Net: stock, position: stock, lead: sim.Draws(rule.LeadTime, streams.Open(random.LeadTimes))}
}

// UnderWay returns a shelf that has met a steady demand under a level for a lead time, and so
// has part of that level on order.
func UnderWay(rule Rule, level, demand float64, streams random.Streams) *Shelf {
	s := New(rule, level, streams)
	if demand == 0 {
		return s
	}
	lead, sd := rule.LeadTime.Moments()
	s.reviews = -math.Ceil((lead + 3*sd) / rule.Review)
	s.run(level, demand, s.reviews*rule.Review, 0)
	s.Tally = sim.Record{}
	return s
}

// Play runs one period, whose reviews order up to a level, and whose demand flows out evenly.
func (s *Shelf) Play(level, demand float64) {
	s.run(level, demand, s.periods, s.periods+1)
	s.periods++
	s.Tally.Time++
}

func (s *Shelf) run(level, demand, now, end float64) {
	s.slack = max(s.slack, 1e-10*(math.Abs(level)+demand))
	for now < end {
		// Times within rounding of each other are one, and then an arrival comes first.
		soon, review := now+1e-9, s.reviews*s.rule.Review
		if !s.pending.Empty() && s.pending.Pending()[0].Time <= soon {
			s.receive(s.pending.Pop().Units)
			continue
		} else if review <= soon {
			s.review(now, level)
			continue
		}
		next := min(end, review)
		if !s.pending.Empty() {
			next = min(next, s.pending.Pending()[0].Time)
		}
		if next > end-1e-9 {
			next = end
		}
		s.serve(demand*(next-now), next-now)
		now = next
	}
}

func (s *Shelf) review(now, level float64) {
	order := 0.0
	if level-s.position > s.slack {
		order = s.rule.Order(level - s.position)
		s.position, s.Tally.Orders, s.Tally.Ordered = s.position+order, s.Tally.Orders+1, s.Tally.Ordered+order
	}
	s.reviews, s.Tally.Reviews = s.reviews+1, s.Tally.Reviews+1
	// Even a review that orders nothing ends a cycle, when its order would be due.
	s.pending.Push(now+s.lead(), 0, 0, order)
}

func (s *Shelf) receive(units float64) {
	if s.Tally.Cycles++; s.lost || s.Net < -s.slack {
		s.Tally.Stockouts++
	}
	s.Net, s.lost = s.Net+units, false
}

func (s *Shelf) serve(demand, duration float64) {
	t := &s.Tally
	onHand, backlog, ready := kernel.Trapezoid(s.Net, s.Net-demand, duration)
	short := max(0, demand-s.Net) - max(0, -s.Net)
	t.Demand, t.Short, t.StockTime, t.ReadyTime = t.Demand+demand, t.Short+short, t.StockTime+onHand, t.ReadyTime+ready
	if s.rule.LostSales {
		s.lost, demand = s.lost || short > s.slack, demand-short
	} else {
		t.BacklogTime += backlog
	}
	s.Net, s.position = s.Net-demand, s.position-demand
}
