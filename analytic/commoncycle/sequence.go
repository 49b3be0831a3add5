package commoncycle

import (
	"cmp"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/analytic/internal/stepcount"
	"example.com/stocktake.git/internal/numeric"
)

const (
	// maxSequenced is the most lots in a cycle whose order is searched.
	maxSequenced = 100_000
	// stageWork is how many lots each stage of the search may price. Counting
	// work, and not time, gives every machine the same answer.
	stageWork = 10_000_000
	// tie is the share of a cost that rounding could explain.
	tie = 1e-12
)

// JointSequence returns the policy with the least total cost over all orders
// of delivery. It holds the cycle unless that is 0, and the counts unless they
// are nil.
//
// Its work is bounded. If proven is false, it could not rule out every other
// policy, and returns the best that a local search found, which is never dearer
// than lots in a row.
func JointSequence(c analytic.Chain, cycle float64, shipments []int) (p Policy, proven bool, err error) {
	counts, err := startingCounts(c, cycle, shipments)
	if err != nil {
		return Policy{}, false, err
	}
	if lots := lotCount(counts); lots > maxSequenced {
		return Policy{}, false, refuse.Input("policy.shipments", "%d lots in a cycle are too many to put in order (the limit is %d); give fewer", lots, maxSequenced)
	}
	s := &sequencer{chain: c, demand: c.Demand(), cycle: cycle, freeCounts: shipments == nil, leads: make([]lead, len(counts)), least: math.Inf(1)}
	if !s.try(inRow(counts)) {
		return Policy{}, false, refuse.Input("policy", "the cost is out of range at these magnitudes; choose other units")
	}
	s.descend()
	if proven = s.exhaust(); !proven {
		s.descend()
	}
	return s.best, proven, nil
}

// startingCounts returns the given counts, or the best for lots in a row.
func startingCounts(c analytic.Chain, cycle float64, shipments []int) ([]int, error) {
	switch {
	case cycle == 0:
		p, err := Joint(c, shipments)
		return p.Shipments, err
	case !numeric.Positive(cycle):
		return nil, refuse.Input("policy.cycle", "must be positive")
	case shipments != nil:
		return shipments, cmp.Or(c.Check(), refuse.Counts("policy.shipments", shipments, len(c.Buyers)))
	}
	if err := c.Check(); err != nil {
		return nil, err
	}
	paces, err := newTotalCost(c).paces()
	return stepcount.All(paces, cycle), err
}

// sequencer keeps the best policy that it has been shown. Every stock is in
// proportion to the cycle, so it prices stocks at a cycle of 1.
type sequencer struct {
	chain      analytic.Chain
	demand     float64
	cycle      float64 // 0 if free
	freeCounts bool

	best  Policy
	least float64
	work  int // left in this stage
	leads []lead
}

// cost is fixed/T + holding·T, at the held cycle or else the best.
func (s *sequencer) cost(fixed, holding float64) (cycle, cost float64) {
	cycle = cmp.Or(s.cycle, math.Sqrt(fixed/holding))
	return cycle, fixed/cycle + holding*cycle
}

func (s *sequencer) beats(cost float64) bool { return cost < s.least*(1-tie) }

// unordered returns the costs that the order of the lots does not affect: the
// fixed ones, and the vendor's holding.
func (s *sequencer) unordered(counts []int) (fixed, holding float64) {
	v := s.chain.Vendor
	fixed = v.SetupCost
	for i, b := range s.chain.Buyers {
		fixed += float64(counts[i]) * b.OrderCost
	}
	return fixed, v.HoldingCost * lotSquares(s.chain, counts) / (2 * v.ProductionRate)
}

// try keeps a copy of a sequence if it is the best so far, and reports that.
func (s *sequencer) try(sequence []int) bool {
	s.work -= len(sequence) + len(s.leads)
	counts := make([]int, len(s.leads))
	for _, i := range sequence {
		counts[i]++
	}
	if len(sequence) > maxSequenced || slices.Contains(counts, 0) {
		return false
	}
	clear(s.leads)
	made := 0.0
	for _, i := range sequence {
		demand := s.chain.Buyers[i].Demand
		lot := demand / float64(counts[i])
		made += lot
		s.leads[i].receive(demand*made/s.chain.Vendor.ProductionRate, lot)
	}
	fixed, holding := s.unordered(counts)
	for i, b := range s.chain.Buyers {
		holding += b.HoldingCost * s.leads[i].stock(b.Demand/float64(counts[i]))
	}
	cycle, cost := s.cost(fixed, holding)
	if !s.beats(cost) {
		return false
	}
	s.best, s.least = Policy{Cycle: cycle, Shipments: counts, Sequence: slices.Clone(sequence)}, cost
	return true
}

func lotCount(counts []int) (lots int) {
	for _, n := range counts {
		lots += n
	}
	return lots
}

// inRow returns the sequence with each buyer's lots in a row.
func inRow(counts []int) []int {
	sequence := make([]int, 0, lotCount(counts))
	for i, n := range counts {
		for range n {
			sequence = append(sequence, i)
		}
	}
	return sequence
}
