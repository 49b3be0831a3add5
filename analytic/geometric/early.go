package geometric

import (
	"container/heap"
	"math"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
)

const (
	// Far enough past analytic.MaxCount to show whether the best lies beyond it.
	mostRounds = 1 << 30
	// maxWork limits the proof that no number of rounds is better, in the units of workOf.
	maxWork = 3_000_000
	// Costs this close are tied, and the counts found first stand.
	tie = 1e-12
)

// workOf is the effort of pricing one set of counts, where a buyer takes 1.
func workOf(c analytic.Chain) int { return len(c.Buyers) + 8 }

// chooseEarly lets the vendor pick the number of rounds.
//
// Its cost is not unimodal: no rounds is a game of its own, and the cost jumps
// wherever the buyers change their counts. So every number is either tried or
// ruled out by a bound, and what maxWork leaves open is reported.
func chooseEarly(c analytic.Chain, late []int) (Equilibrium, error) {
	if c.Vendor.ShipmentCost == 0 {
		return Equilibrium{}, refuse.FreeShipments("vendor.shipment_cost", "policy.early")
	}
	none, err := solveRounds(c, 0, late)
	if err == nil {
		err = checkBuyersChoose(c)
	}
	if err != nil {
		return Equilibrium{}, err
	}
	s := roundSearch{floor: newCostFloor(c, late), best: none, least: lay(c, none.Policy).outcome().Vendor.Cost()}
	if late == nil {
		s.paces, _ = buyerPaces(c) // solveRounds has accepted them
	}
	s.climb()
	s.descend()
	if s.best.Early*len(c.Buyers) <= analytic.MaxCount {
		s.fillGaps()
		s.descend()
	}
	if limit := analytic.MaxCount / len(c.Buyers); s.best.Early > limit {
		return Equilibrium{}, refuse.Input("policy.early", "the vendor's cost still falls past %d rounds, which reach the limit of %d early lots; give the number", limit, analytic.MaxCount)
	}
	s.best.EarlyTried, s.best.EarlyGap = s.tried, s.openShare()
	return s.best, checkChosenLate(s.best.Late)
}

// roundSearch is a branch and bound over the number of rounds.
type roundSearch struct {
	floor costFloor
	paces []float64 // nil if the late counts are given
	best  Equilibrium
	least float64
	gaps  gaps
	costs map[int]float64 // of the numbers that were solved
	tried int             // the largest of them
	work  int
}

// rung is a number of rounds with the vendor's cost, or a bound that rules it out.
type rung struct {
	early int
	cost  float64
}

func (s *roundSearch) beats(cost float64) bool { return cost < s.least*(1-tie) }

func (s *roundSearch) try(early int) rung {
	if cost, solved := s.costs[early]; solved {
		return rung{early, cost}
	}
	if bound := s.floor.between(early, early); !s.beats(bound) {
		return rung{early, bound}
	}
	a := newAgreement(s.floor.chain, early)
	if s.paces == nil {
		a.try(s.floor.late)
	} else {
		a.search(s.paces)
	}
	s.work += a.tries * workOf(s.floor.chain)
	s.costs[early], s.tried = a.vendorCost, max(s.tried, early)
	if s.beats(a.vendorCost) {
		s.best, s.least = a.equilibrium(), a.vendorCost
	}
	return rung{early, a.vendorCost}
}

// climb doubles the rounds until no larger number can be better.
func (s *roundSearch) climb() {
	s.costs = map[int]float64{}
	below := s.try(1)
	for below.early < mostRounds && s.beats(s.floor.between(below.early+1, math.MaxInt)) {
		above := s.try(2 * below.early)
		s.open(below, above)
		below = above
	}
	s.open(below, rung{math.MaxInt, math.Inf(1)})
}

// descend moves the best number by ever smaller steps, for as long as that helps.
func (s *roundSearch) descend() {
	for step := (s.best.Early + 3) / 4; step > 0; {
		from := s.best.Early
		s.try(min(from+step, mostRounds))
		s.try(max(from-step, 1))
		if s.best.Early == from {
			step /= 2
		}
	}
}

// open records the numbers between two rungs, unless none of them can be better.
func (s *roundSearch) open(below, above rung) {
	if above.early-below.early < 2 {
		return
	}
	s.work += workOf(s.floor.chain)
	g := gap{below: below, above: above, bound: s.floor.between(below.early+1, above.early-1), promise: math.Inf(1)}
	if above.early <= mostRounds {
		// Fewer rounds seldom lower the stock, so at best they save their own cost.
		saving := math.Sqrt(s.floor.fixed(below.early+1) / s.floor.fixed(above.early))
		g.promise = max(g.bound, min(below.cost, above.cost*saving))
	}
	if s.beats(g.bound) {
		heap.Push(&s.gaps, g)
	}
}

// fillGaps halves the most promising gap, until none is left or the work runs out.
func (s *roundSearch) fillGaps() {
	var endless gaps
	for s.work = 0; len(s.gaps) > 0 && s.work < maxWork; {
		switch g, _ := heap.Pop(&s.gaps).(gap); {
		case g.above.early > mostRounds:
			endless = append(endless, g)
		case s.beats(g.bound):
			middle := s.try(g.below.early + (g.above.early-g.below.early)/2)
			s.open(g.below, middle)
			s.open(middle, g.above)
		}
	}
	s.gaps = append(s.gaps, endless...)
}

// openShare is the most that the gaps may hide, as a share of the least cost.
func (s *roundSearch) openShare() float64 {
	share := 0.0
	for _, g := range s.gaps {
		if s.beats(g.bound) {
			share = max(share, 1-g.bound/s.least)
		}
	}
	return share
}

// gap is the numbers of rounds strictly between two rungs.
type gap struct {
	below, above rung
	bound        float64 // none of them costs less
	promise      float64 // a guess at their least cost, which only orders the search
}

// gaps is a heap, with the most promising first.
type gaps []gap

func (h gaps) Len() int           { return len(h) }
func (h gaps) Less(i, j int) bool { return h[i].promise < h[j].promise }
func (h gaps) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }

func (h *gaps) Push(x any) {
	g, _ := x.(gap)
	*h = append(*h, g)
}

func (h *gaps) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
