package network

// A run keeps each net stock and each position as a running sum. At its end both are
// found again in another way: the net stock from all that came in and went out, and the
// position from the shipments and backorders that are really there.

import (
	"fmt"
	"math"
)

// books are a stage's units since time 0.
type books struct{ opening, received, withdrawn float64 }

// checkBooks fails if units have appeared or vanished.
func (r *run) checkBooks() error {
	const (
		// The running sums gather rounding in proportion to all that has passed through.
		throughputShare = 1e-9
		// So many amounts within the stage's tolerance may have been taken for 0.
		tolerances = 1000
	)
	positions := r.onOrder()
	for _, i := range r.bottomUp {
		s := &r.stocks[i]
		positions[i] += s.net
		if above := r.echelonAbove(s); above != nil {
			positions[above.index] += positions[i]
		}
		allowed := throughputShare*math.Abs(s.books.withdrawn) + tolerances*s.tolerance
		stockGap := s.net - (s.books.opening + s.books.received - s.books.withdrawn)
		positionGap := positions[i] - s.position
		for _, gap := range []float64{stockGap, positionGap} {
			if !(math.Abs(gap) <= allowed) { // a NaN fails too
				return fmt.Errorf("the simulation broke down: at time %.7g, stage %d has %+.6g units against its books",
					r.now, i+1, gap)
			}
		}
	}
	return nil
}

// onOrder counts each stage's units in transit, and in its supplier's backlog.
func (r *run) onOrder() []float64 {
	units := make([]float64, len(r.stocks))
	for _, e := range r.queue.Pending() {
		if e.Kind() == arrival || e.Kind() == partArrival {
			units[e.Subject] += e.Units
		}
	}
	for i := range r.lanes {
		for at := range r.lanes[i].Len() {
			e := r.lanes[i].At(at)
			units[e.Subject] += e.Units
		}
	}
	for i := range r.stocks {
		b := &r.stocks[i].backlog
		for _, order := range b.orders[b.first:] {
			units[order.from.index] += order.units
		}
	}
	return units
}
