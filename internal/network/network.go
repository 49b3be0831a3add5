// Package network simulates a forest of stages, order by order. docs/network.md is
// its manual.
package network

import (
	"cmp"
	"slices"

	"example.com/stocktake.git/sim"
)

// Outside is the supplier of a stage whose source never runs short.
const Outside = -1

// Stage is one stock, with its policy.
type Stage struct {
	Supplier  int        // a position in the network, or Outside
	Demand    sim.Demand // of its own customers, or nil
	LeadTime  sim.LeadTime
	LostSales bool
	PeriodEnd bool     // its stock is also read as each review interval ends
	Opening   *float64 // net stock at time 0

	Review float64 // 0 for continuous review
	// At or below Point it orders the fewest lots of Quantity that pass it; or, if
	// Quantity is 0, up to Level. With Point at Level, that is base stock.
	Point, Level, Quantity float64
}

// top is the highest position that the policy reaches.
func (s *Stage) top() float64 {
	if s.Quantity > 0 {
		return s.Point + s.Quantity
	}
	return s.Level
}

// lot is about the least that it orders, or 0 under base stock.
func (s *Stage) lot() float64 { return s.top() - s.Point }

// flows reports whether its demand comes as a stream, and not as customers.
func (s *Stage) flows() bool {
	_, customers := s.Demand.(sim.Poisson)
	return s.Demand != nil && !customers
}

// Network is a forest of stages.
type Network struct {
	Stages []Stage
	// Echelon has each policy watch the sum of the positions from its stage down.
	Echelon bool
	// Solved allows a policy that never orders, since that may be the cheapest.
	Solved bool
}

// Load is what passes through a stage.
type Load struct {
	// Mean and Variance are those of the demand at and below it, in a unit of time.
	Mean, Variance float64
	// Batch is the largest lot that a stage it supplies may order.
	Batch float64
	// Delay is the mean time from the outside source to it, with the reviews on the way.
	Delay float64
	// Below is the mean demand in the lead times and reviews of the stages below it.
	Below float64

	depth    int
	streams  int     // stages at or below it whose demand flows
	stream   int     // one of those
	requests float64 // customers and orders that reach it in a unit of time
	orders   float64 // that it places in that time
	memory   float64 // the longest time for which the past may show in it
}

// Whole reports whether all the demand at and below the stage comes in whole units.
func (l Load) Whole() bool { return l.streams == 0 }

// NoDemand is why a stage with no load is refused.
const NoDemand = "this stage has no demand and supplies no stage that has, so it would never order"

// Loads returns each stage's load. The suppliers must form no loop.
func (n Network) Loads() []Load {
	loads := make([]Load, len(n.Stages))
	order := n.fromTheTop(loads)
	for _, i := range slices.Backward(order) {
		s, l := &n.Stages[i], &loads[i]
		if s.Demand != nil {
			mean, sd := s.Demand.Moments()
			l.Mean, l.Variance = l.Mean+mean, l.Variance+sd*sd
			if l.requests += customerRate(s.Demand); s.flows() {
				l.streams, l.stream = l.streams+1, i
			}
		}
		if l.orders = l.Mean / s.lot(); s.Review > 0 {
			l.orders = min(l.orders, 1/s.Review)
		} else if !s.flows() && !n.Echelon {
			l.orders = min(l.orders, l.requests)
		}
		if l.streams == 0 {
			l.orders = min(l.orders, l.Mean)
		}
		if s.Supplier != Outside {
			up := &loads[s.Supplier]
			up.Mean, up.Variance, up.requests = up.Mean+l.Mean, up.Variance+l.Variance, up.requests+l.orders
			lead, _ := s.LeadTime.Moments()
			up.Below += l.Below + l.Mean*(lead+s.Review)
			if up.Batch = max(up.Batch, s.lot(), l.Mean*s.Review); l.streams > 0 {
				up.streams, up.stream = up.streams+l.streams, l.stream
			}
		}
	}
	for _, i := range order {
		s, l := &n.Stages[i], &loads[i]
		lead, _ := s.LeadTime.Moments()
		if l.Delay, l.memory = lead+s.Review, sim.Longest(s.LeadTime)+s.Review; s.Supplier != Outside {
			l.Delay, l.memory = l.Delay+loads[s.Supplier].Delay, l.memory+loads[s.Supplier].memory
		}
	}
	return loads
}

// fromTheTop sets the depths, and lists the stages with each after its supplier.
func (n Network) fromTheTop(loads []Load) (order []int) {
	var depthOf func(i int) int
	depthOf = func(i int) int {
		if up := n.Stages[i].Supplier; up != Outside && loads[i].depth == 0 {
			loads[i].depth = 1 + depthOf(up)
		}
		return loads[i].depth
	}
	for i := range n.Stages {
		depthOf(i)
		order = append(order, i)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(loads[a].depth, loads[b].depth) })
	return order
}

func customerRate(d sim.Demand) float64 {
	p, customers := d.(sim.Poisson)
	if !customers {
		return 0
	}
	size := 1.0
	if p.Sizes != nil {
		size, _ = p.Sizes.Moments()
	}
	return p.Mean / size
}

// Fault is a stage that cannot be simulated, and the key to blame.
type Fault struct {
	Stage       int
	Key, Reason string
}

func (f *Fault) Error() string { return f.Key + ": " + f.Reason }

// maxUnderWay is the most orders that may be on the way at once, on average.
const maxUnderWay = 2e6

func (n Network) check(loads []Load) error {
	for i := range n.Stages {
		s, l := &n.Stages[i], &loads[i]
		watchesStream := s.Review == 0 && (s.flows() || (n.Echelon && l.streams > 0))
		switch {
		case l.Mean == 0:
			return &Fault{i, "demand", NoDemand}
		case watchesStream && s.lot() == 0:
			return &Fault{i, "level", "under continuous review, base stock would order without pause, since this demand is a stream; give review, or a reorder_point, or demand_model: poisson"}
		case watchesStream && n.Echelon && l.streams > 1:
			return &Fault{i, "review", "under continuous review, an echelon position may follow only one stream of demand; give review, or Poisson demand"}
		case s.LostSales && !n.Solved && !n.Echelon && l.Batch == 0 && (s.Point < 0 || s.top() <= 0) && !n.supplies(i):
			return &Fault{i, map[bool]string{true: "level", false: "reorder_point"}[s.lot() == 0], "the policy can never order: under lost sales the position does not fall below 0"}
		}
	}
	underWay := 0.0
	for i, l := range loads {
		if underWay += l.orders * l.Delay; underWay > maxUnderWay {
			return &Fault{i, "lead_time", "more than 2 million orders would be on the way at once"}
		}
	}
	return nil
}

func (n Network) supplies(stage int) bool {
	return slices.ContainsFunc(n.Stages, func(s Stage) bool { return s.Supplier == stage })
}
