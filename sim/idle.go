package sim

import "math"

// skipIdleReviews moves from a review to the last one before anything can
// happen, and tallies the reviews between at once.
func (r *replication) skipIdleReviews() {
	last := r.now + math.Floor(r.sparse.wait/r.Review)
	if due := r.pipeline.nextInterval(); due < last {
		last = due
	}
	stopBefore := func(time float64) {
		if time >= r.now && time <= last {
			last = math.Ceil(time) - 1
		}
	}
	stopBefore(r.start)
	stopBefore(r.end)
	if !r.queue.Empty() {
		stopBefore(r.queue.Pending()[0].Time)
	}
	reviews := last - r.now
	if reviews < 1 {
		return
	}
	t, still := &r.tally, areas{}.held(r.net, reviews*r.Review)
	t.StockTime += still.onHand
	t.BacklogTime += still.backlog
	t.ReadyTime += still.ready
	t.PeriodEndStockTime += still.onHand
	t.PeriodEndBacklogTime += still.backlog
	if r.holds(r.now) {
		t.Reviews += reviews
	}
	if cycles := last - max(r.now, r.pipeline.lag); cycles > 0 {
		t.Cycles += cycles
		if r.net < -r.slack {
			t.Stockouts += cycles
		} else if r.lostInCycle {
			t.Stockouts++
		}
		r.lostInCycle = false
	}
	r.surprises.idle(reviews, &t.Surprises)
	r.sparse.wait -= reviews * r.Review
	r.work += reviews
	r.now, r.nextReview = last, last+1
}
