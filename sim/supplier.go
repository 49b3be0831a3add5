package sim

// supply fills an order from the supplier's stock, and plans the production
// that restores its level by the next review.
func (r *replication) supply(order float64) {
	s := &r.supplier
	measured := r.holds(r.now)
	s.advance(r.now, 0)
	s.level -= order
	if s.level < 0 {
		if measured {
			r.tally.Outsourced -= s.level
		}
		s.level = 0
	}
	need := r.Supplier.Level - s.level
	// With no order, a need within this share of the level is rounding left by the last run.
	const leftByRounding = 1e-6
	if need <= 0 || (order == 0 && need <= leftByRounding*r.Supplier.Level) {
		return
	}
	if measured {
		r.tally.Setups++
	}
	duration := min(1, need/(r.Supplier.ProductionRate*r.Review))
	r.queue.Push(r.nextReview-duration, uint8(ProductionStart), 0, 0)
	r.queue.Push(r.nextReview, uint8(ProductionEnd), 0, 0)
}

func (r *replication) switchLine(time float64, kind EventKind) {
	s := &r.supplier
	s.advance(time, 0)
	s.rate = 0
	if kind == ProductionStart {
		s.rate = r.Supplier.ProductionRate * r.Review
	}
	if r.trace != nil {
		// Demand is drawn only as far as the trace needs it.
		for r.now < time {
			r.serveUntil(time)
		}
		r.record(kind, 0, s.level, r.net)
	}
}
