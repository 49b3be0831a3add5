package sim

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
)

// maxOpeningLots bounds the orders in transit at an opposite start.
const maxOpeningLots = 1000

// window is a replication's measured time, in review intervals. Under whole
// cycles each end is unknown until the first order from its earliest time on.
type window struct {
	start, end                 float64
	earliestStart, earliestEnd float64
}

func newWindow(s System, run Run, streams random.Streams) window {
	start, end := numeric.SnapToWhole(run.Warmup/s.Review), numeric.SnapToWhole((run.Warmup+run.Horizon)/s.Review)
	if run.LongRun {
		// The delay is in whole reviews, so that each is measured whole.
		delay := math.Floor(start * random.Triangular(streams.Open(random.Start)))
		start, end = start+delay, end+delay
		// Lost sales keep the position from falling to a reorder point below 0.
		if s.ReorderPoint != nil && (!s.LostSales || *s.ReorderPoint >= 0) {
			return window{math.Inf(1), math.Inf(1), start, end}
		}
	}
	return window{start, end, math.Inf(1), math.Inf(1)}
}

func (w *window) seeOrder(now float64) {
	if now >= w.earliestStart {
		w.start, w.earliestStart = now, math.Inf(1)
	}
	// If that is the same order, nothing is measured. Waiting for another would
	// favour the cycles that follow a long one.
	if now >= w.earliestEnd {
		w.end, w.earliestEnd = now, math.Inf(1)
	}
}

func (w *window) holds(now float64) bool { return now >= w.start && now < w.end }

// startOpposite empties the supplier's shelf, and spreads the buyer's position
// evenly over the lead time.
func (r *replication) startOpposite(run Run, streams random.Streams) {
	tidy := func(units float64) float64 { return units }
	if _, whole := r.Demand.(Poisson); whole {
		tidy = math.Floor
	}
	r.supplier.level, r.deficit = 0, 0
	// Whole cycles make the place in the order cycle irrelevant.
	if r.ReorderPoint != nil && !run.LongRun {
		r.deficit = tidy((r.Level - *r.ReorderPoint) * streams.Open(random.Start).Float64())
	}
	lead, _ := r.LeadTime.Moments()
	due, position := newPipeline(lead/r.Review), r.Level-r.deficit
	if r.LostSales {
		position = max(0, position)
		r.deficit = r.Level - position
	}
	lots := min(due.lag, maxOpeningLots)
	upTo := func(lot float64) float64 { return tidy(position * lot / (lots + 2)) }
	for lot := 0.0; lot < lots; lot++ {
		r.queue.Push(math.Floor(lot*due.lag/lots)+due.offset, uint8(Arrival), 0, upTo(lot+1)-upTo(lot))
	}
	r.net = position - upTo(lots)
	if r.ReorderPoint == nil {
		r.deficit = upTo(lots+1) - upTo(lots)
		r.net -= r.deficit
	}
}
