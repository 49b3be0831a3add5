package periodic

// With a review in every period and a lead time of whole periods, a period's stock
// depends only on the demand in the lead time before it, and on its own. For a slow mover
// those are small whole numbers, and the same few pairs recur. A path is then reduced to
// how often each pair came, and a level is measured once for each pair.

import (
	"math"
	"math/rand/v2"

	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/demand"
	"example.com/stocktake.git/sim/internal/kernel"
)

const (
	// Demands and lead times are below these limits, so that a pair's index fits an int32.
	smallDemandLimit, smallLeadLimit = 1000, 1000
	// maxPairsPerPeriod keeps the table of all pairs about as cheap to scan as the path.
	maxPairsPerPeriod = 4
	// windowPeriods is how much of a path is held at once. It exceeds any lead time here.
	windowPeriods = 1024
	// usualBins is room for the pairs of most slow movers.
	usualBins = 96
)

// smallHistory is a history of small whole numbers.
type smallHistory struct {
	periods []int32
	values  int // that a period's demand may take: 1 more than the largest
}

// newSmallHistory returns nil if any demand is not small and whole.
func newSmallHistory(periods []float64) *smallHistory {
	for _, units := range periods {
		if units >= smallDemandLimit || units != math.Trunc(units) {
			return nil
		}
	}
	h := &smallHistory{periods: make([]int32, len(periods))}
	for i, units := range periods {
		h.periods[i] = int32(units)
		h.values = max(h.values, int(units)+1)
	}
	return h
}

// suits reports whether a histogram is worth making for such a path.
func (h *smallHistory) suits(lead, horizon float64) bool {
	pairs := (lead + 1) * float64(h.values*h.values) // at most
	return lead < smallLeadLimit && pairs <= maxPairsPerPeriod*horizon
}

// histogram has a bin for each pair that came.
type histogram []bin

// bin is a period's demand, that of the lead time before it, and how often a path has both.
type bin struct{ leadDemand, demand, count float64 }

const numbersInBin = 3

// drawHistogram draws the path that [paths.draw] would, and counts its pairs.
func (h *smallHistory) drawHistogram(source *rand.PCG, periods, lead int) histogram {
	leadValues := lead*(h.values-1) + 1
	counts := make([]int32, leadValues*h.values)

	// The window holds a lead time of periods, and then those to be counted.
	var room [windowPeriods]int32
	window := room[:min(windowPeriods, lead+periods)]
	demand.Resample(window, h.periods, source)
	for {
		countPairs(counts, window, lead, int32(h.values))
		periods -= len(window) - lead
		if periods == 0 {
			break
		}
		copy(room[:], window[len(window)-lead:])
		// Only the last call of Resample may draw an odd number.
		evenRoom := (windowPeriods - lead) / 2 * 2
		window = room[:lead+min(evenRoom, periods)]
		demand.Resample(window[lead:], h.periods, source)
	}

	bins := make(histogram, 0, min(len(counts), usualBins))
	for pair, count := range counts {
		if count > 0 {
			leadDemand, own := pair/h.values, pair%h.values
			bins = append(bins, bin{leadDemand: float64(leadDemand), demand: float64(own), count: float64(count)})
		}
	}
	return bins
}

// countPairs counts each period of a window after its first lead time. The table has a
// row of so many values for each lead-time demand.
func countPairs(counts, window []int32, lead int, values int32) {
	var leadDemand int32
	for _, units := range window[:lead] {
		leadDemand += units
	}
	counted := window[lead:]
	leaving := window[:len(counted)]
	for i, units := range counted {
		counts[leadDemand*values+units]++
		leadDemand += units - leaving[i]
	}
}

// measure adds a level's results to a tally.
func (h histogram) measure(t *sim.Tally, level float64) {
	for _, b := range h {
		from := level - b.leadDemand
		to := from - b.demand
		onHand, backlog, _ := kernel.Trapezoid(from, to, b.count)
		t.StockTime += onHand
		t.BacklogTime += backlog
		t.Short += b.count * kernel.Shortfall(from, to)
		t.Demand += b.count * b.demand
		if b.demand > 0 {
			t.Orders += b.count
		}
		if to < 0 {
			t.Stockouts += b.count
		}
	}
}
