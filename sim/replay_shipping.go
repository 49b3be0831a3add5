package sim

// Only the line's next shipment and each buyer's next stockout are queued, so a cycle of
// a million lots under those rules keeps a queue as small as its number of buyers.

// awaitLine queues the next shipment that leaves as it is finished.
func (r *replay) awaitLine() {
	if time, ok := r.line.finish(); ok {
		r.queue.Push(time, uint8(Arrival), fromLine, 0)
	}
}

// awaitEmpty queues a buyer's stockout, if its next lot waits for that.
func (r *replay) awaitEmpty(buyer int) {
	b := &r.buyers[buyer]
	if b.timedLeft == 0 && b.nextPull < len(b.pulls) && !r.dryRun {
		empty := b.clock
		if b.level > 0 {
			empty += b.level / -b.rate
		}
		r.queue.Push(empty, uint8(Arrival), buyer, 0)
	}
}

// shipFinished sends the lots of the shipment that the line has just finished.
func (r *replay) shipFinished(time float64) {
	for i := r.line.first; i <= r.line.last; i++ {
		if lots := &r.plan.Lots[i]; lots.Rule.leavesFromLine() && lots.Count > 0 {
			r.ship(time, lots)
		}
	}
	r.awaitLine()
}

// shipPulled sends its next lot to a buyer who has run out.
func (r *replay) shipPulled(time float64, buyer int) {
	b := &r.buyers[buyer]
	lots := &r.plan.Lots[b.pulls[b.nextPull]]
	b.pulled++
	if b.pulled == lots.Count {
		b.nextPull++
		b.pulled = 0
	}
	r.ship(time, lots)
}

// ship moves one lot from the vendor to its buyer.
func (r *replay) ship(time float64, lots *Lots) {
	v, b := &r.vendor, &r.buyers[lots.Buyer]
	if r.dryRun {
		b.receiveInDryRun(time, lots.Size)
		return
	}
	r.advanceVendor(time)
	b.advance(time, b.slack)
	r.checkShipment(time, lots)
	if r.trace != nil {
		r.recordShipment(time, lots)
	}

	if r.outlastsCycle(lots) {
		r.carried.Add(-lots.Size)
	} else {
		v.level -= lots.Size
		r.unshipped.Add(-lots.Size)
	}
	v.throughput.Add(lots.Size)
	if v.rate == 0 {
		r.countVendorStock(time)
	}
	b.set(b.level + lots.Size)
	b.throughput.Add(lots.Size)

	switch {
	case lots.Rule == WithNext: // the lot that it travels with pays
	case lots.VendorPays:
		v.shipments++
	default:
		b.shipments++
	}
	if lots.Rule != WhenEmpty {
		b.timedLeft--
	}
	r.awaitEmpty(lots.Buyer)
}

// vendorStockAt is the vendor's stock of all batches.
func (r *replay) vendorStockAt(time float64) float64 {
	return r.vendor.levelAt(time) + r.carried.Value()
}

// advanceVendor integrates the vendor's stock of all batches up to time.
func (r *replay) advanceVendor(time float64) {
	v := &r.vendor
	if carried := r.carried.Value(); carried != 0 {
		v.onHand.Add(carried * (time - v.clock))
		v.peak = max(v.peak, r.vendorStockAt(time))
	}
	v.advance(time, v.slack)
}

func (r *replay) stopLine(time float64) {
	if r.dryRun {
		return
	}
	r.advanceVendor(time)
	r.vendor.rate = 0
	r.countVendorStock(time)
	// A line that is still running when the next cycle starts needs no setup. A pause
	// within this share of the cycle is only the rounding of two equal rates.
	const shortestPause = 1e-11
	if r.length-time > shortestPause*r.length {
		r.setups++
	}
	r.observe(time, ProductionEnd)
}
