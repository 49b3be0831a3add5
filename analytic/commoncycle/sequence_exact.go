package commoncycle

import "math"

// exhaust is a branch and bound over the counts and then the orders. It reports
// whether it finished within the stage's work.
func (s *sequencer) exhaust() bool {
	s.work = stageWork
	if s.freeCounts {
		s.branchOnCounts()
	} else {
		s.branchOnOrders(s.best.Shipments)
	}
	return s.work > 0
}

// branchOnCounts visits all counts that might beat the best policy.
//
// No lot comes while the line is idle, a share 1 − u of the cycle, nor faster
// than it is made. So in any order a buyer holds at least
// d(1 − u)²/2(1 − d/P) + d·u/2n, and the chain's holding is at least
// steady + Σ divided/n. Whatever its count and the cycle, a buyer's orders and
// its divided part cost at least 2√(A₂·divided).
func (s *sequencer) branchOnCounts() {
	v, buyers := s.chain.Vendor, s.chain.Buyers
	busy := s.demand / v.ProductionRate
	steady, divided, fromBuyer := 0.0, make([]float64, len(buyers)), make([]float64, len(buyers)+1)
	for i := len(buyers) - 1; i >= 0; i-- {
		b := buyers[i]
		share := b.Demand / v.ProductionRate
		steady += b.HoldingCost * b.Demand * (1 - busy) * (1 - busy) / (2 * (1 - share))
		divided[i] = b.Demand * (v.HoldingCost*share + b.HoldingCost*busy) / 2
		fromBuyer[i] = fromBuyer[i+1] + 2*math.Sqrt(b.OrderCost*divided[i])
	}
	counts := make([]int, len(buyers))
	var branch func(i int, fixed, holding float64)
	branch = func(i int, fixed, holding float64) {
		if i == len(buyers) {
			s.branchOnOrders(counts)
			return
		}
		// The bound falls and then rises with the count.
		for n, previous := 1, math.Inf(1); s.work > 0; n++ {
			s.work--
			f, h := fixed+float64(n)*buyers[i].OrderCost, holding+divided[i]/float64(n)
			_, bound := s.cost(f, h)
			if s.beats(bound + fromBuyer[i+1]) {
				counts[i] = n
				branch(i+1, f, h)
			} else if bound > previous {
				return
			}
			previous = bound
		}
	}
	branch(0, v.SetupCost, steady)
}

// branchOnOrders visits all orders of these lots that might beat the best policy.
func (s *sequencer) branchOnOrders(counts []int) {
	lots := lotCount(counts)
	if lots > maxSequenced {
		s.work = 0
		return
	}
	fixed, vendorHolding := s.unordered(counts)
	leads, sequence := make([]lead, len(counts)), make([]int, lots)
	var branch func(at int, made float64)
	branch = func(at int, made float64) {
		if at == lots {
			s.try(sequence)
			return
		}
		s.work -= lots - at + len(counts)
		holding := vendorHolding
		for i, b := range s.chain.Buyers {
			holding += b.HoldingCost * s.leastStock(leads[i], b.Demand, counts[i], made)
		}
		_, bound := s.cost(fixed, holding)
		for i, b := range s.chain.Buyers {
			if s.work <= 0 || !s.beats(bound) {
				return
			}
			if before := leads[i]; before.lots < counts[i] {
				lot := b.Demand / float64(counts[i])
				leads[i].receive(b.Demand*(made+lot)/s.chain.Vendor.ProductionRate, lot)
				sequence[at] = i
				branch(at+1, made+lot)
				leads[i] = before
			}
		}
	}
	branch(0, 0)
}

// leastStock bounds a buyer's stock from below, once so much has been made. Its
// opening stock is least if its next lot is made at once, and each lot waits
// least if it comes just in time or, failing that, as late as the run allows.
func (s *sequencer) leastStock(l lead, demand float64, count int, made float64) float64 {
	lot, share := demand/float64(count), demand/s.chain.Vendor.ProductionRate
	opening := l.highest
	if next := share*(made+lot) - float64(l.lots)*lot; l.lots == 0 || l.lots < count && next > opening {
		opening = next
	}
	early := float64(l.lots)*opening - l.sum.Value()
	for j := l.lots; j < count; j++ {
		latest := share*(s.demand-float64(count-1-j)*lot) - float64(j)*lot
		early += max(0, opening-latest)
	}
	return early/float64(count) + lot/2
}
