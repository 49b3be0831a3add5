package sim

import "math"

// report keeps the earliest breach. A buyer's shortage is found only at its
// next event, so the cycle runs on to be sure which came first.
func (r *replay) report(time float64, party int, amount float64, what string) {
	if r.breach == nil || time < r.breach.Time {
		r.breach = &Breach{Time: time, Party: party, Amount: amount, what: what}
	}
}

func (r *replay) checkShipment(time float64, lots *Lots) {
	available := r.vendor.level
	if r.outlastsCycle(lots) {
		available = r.carried.Value()
	}
	if short := lots.Size - available; short > r.vendor.slack {
		r.report(time, Vendor, short, "is %.6g units short of a shipment")
	}
	r.checkShelf(lots.Buyer)
	// A timed lot is carried into a later cycle; one that waits for its buyer is not.
	if lots.Rule != AtTime && time > r.lastInstant(1) {
		r.report(r.length, lots.Buyer, lots.Size, "still awaits a lot of %.6g units, so the cycle does not close")
	}
}

func (r *replay) checkShelf(buyer int) {
	b := &r.buyers[buyer]
	if short := -b.level - r.plan.Buyers[buyer].Backlog; short > b.slack {
		r.report(max(0, b.clock+short/b.rate), buyer, short, "runs out, and is %.6g units short before it is supplied")
	}
}

// countVendorStock holds the integrated level against the ledger of what is
// still to ship, then adopts the ledger: rounding left in an idle stock would
// be charged for the rest of the cycle.
func (r *replay) countVendorStock(time float64) {
	if gap := r.vendor.level - r.unshipped.Value(); math.Abs(gap) > r.vendor.slack {
		r.report(time, Vendor, gap, "holds %.6g units more than it made and has not shipped")
	}
	r.vendor.level = r.unshipped.Value()
}

// closeBooks checks that every party ends the cycle as it began. The next
// cycle then starts from the opening stocks, so rounding cannot pile up.
func (r *replay) closeBooks() {
	const unclosed = "is %+.6g units from its opening stock, so the cycle does not close"
	end := max(r.length, r.vendor.clock)
	r.advanceVendor(end)
	if gap := r.vendorStockAt(end) - r.vendor.opening; math.Abs(gap) > r.vendor.slack {
		r.report(end, Vendor, gap, unclosed)
	}
	for i := range r.buyers {
		b := &r.buyers[i]
		b.advance(max(r.length, b.clock), b.slack)
		if gap := b.level - b.opening; math.Abs(gap) > b.slack+rounding*math.Abs(b.opening) {
			r.report(r.length, i, gap, unclosed)
		}
	}
	r.observe(r.length, CycleEnd)
}
