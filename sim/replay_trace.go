package sim

import (
	"context"
	"fmt"
	"math"
)

// Trace replays one steady cycle and returns its events, with the shipments of
// earlier batches that fall in it. Events that concern no one buyer appear once
// for each, to show every stock.
func (p Plan) Trace(ctx context.Context) ([]Event, error) {
	r, err := newReplay(ctx, p)
	if err != nil {
		return nil, err
	}
	if r.shipments > MaxTraceEvents {
		return nil, fmt.Errorf("a trace may have at most %d shipments; this cycle has %d", MaxTraceEvents, r.shipments)
	}
	r.trace = make([]Event, 0, r.shipments+fixedEvents*len(p.Buyers))
	err = r.cycle()
	return r.trace, err
}

// observe records, for each buyer, an event that moves no stock.
func (r *replay) observe(time float64, kind EventKind) {
	if r.trace == nil {
		return
	}
	vendor := r.vendorStockAt(time)
	for i := range r.buyers {
		buyer := r.buyers[i].levelAt(time)
		r.record(Event{
			Time: time, Kind: kind, Buyer: i,
			VendorBefore: vendor, VendorAfter: vendor,
			BuyerBefore: buyer, BuyerAfter: buyer,
		})
	}
}

// recordShipment records a lot that is about to move.
func (r *replay) recordShipment(time float64, lots *Lots) {
	vendor := r.vendorStockAt(time)
	buyer := r.buyers[lots.Buyer].level
	r.record(Event{
		Time: time, Kind: Arrival, Buyer: lots.Buyer, Units: lots.Size,
		VendorBefore: vendor, VendorAfter: vendor - lots.Size,
		BuyerBefore: buyer, BuyerAfter: buyer + lots.Size,
	})
}

func (r *replay) record(e Event) {
	buyer := &r.buyers[e.Buyer]
	e.VendorBefore = r.vendor.shown(e.VendorBefore)
	e.VendorAfter = r.vendor.shown(e.VendorAfter)
	e.BuyerBefore = buyer.shown(e.BuyerBefore)
	e.BuyerAfter = buyer.shown(e.BuyerAfter)
	r.trace = append(r.trace, e)
}

// shown gives as 0 a level that is 0 but for rounding.
func (p *party) shown(level float64) float64 {
	// The slack errs on the large side, so that no sound plan is refused. A trace errs on
	// the small side, so that no real stock is hidden.
	const margin = 100
	if math.Abs(level) <= p.slack/margin {
		return 0
	}
	return level
}
