package validation

import (
	"context"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/binding"
)

// Event is one line of a trace.
type Event struct {
	Scenario string  `json:"scenario"`
	Time     float64 `json:"time"`
	Kind     string  `json:"event"` // as [sim.EventKind] names it
	Buyer    int     `json:"buyer"` // from 1: whose stock is shown
	Units    float64 `json:"units"` // shipped or ordered
	// Stocks just before and just after. A buyer's is net: negative is backlog.
	VendorBefore float64 `json:"vendor_before"`
	VendorAfter  float64 `json:"vendor_after"`
	BuyerBefore  float64 `json:"buyer_before"`
	BuyerAfter   float64 `json:"buyer_after"`
}

// Offer is one move of a bargaining game.
type Offer struct {
	Scenario string  `json:"scenario"`
	Round    int     `json:"round"`
	By       string  `json:"by"` // buyer or vendor
	Payment  float64 `json:"payment"`
	Accepted bool    `json:"accepted"`
}

// Trace returns the events of one production cycle, or of the start of one
// random run, and the offers of a bargaining game if there is one. A random
// trace covers the horizon if one is given, up to 1000 reviews, and has
// observations of the stock between its events.
func Trace(ctx context.Context, s *scenarios.Scenario, options Options) ([]Event, []Offer, error) {
	if err := options.Check(); err != nil {
		return nil, nil, err
	}
	c, err := binding.Bind(ctx, s, options.run(s))
	if err != nil {
		return nil, nil, err
	}
	traced, err := c.Trace(ctx)
	if err != nil {
		return nil, nil, err
	}
	var events []Event
	for _, e := range traced {
		events = append(events, Event{s.Name, e.Time, e.Kind.String(), e.Buyer + 1, e.Units, e.VendorBefore, e.VendorAfter, e.BuyerBefore, e.BuyerAfter})
	}
	moves, err := c.Offers()
	var offers []Offer
	for i, move := range moves {
		offer := Offer{s.Name, i + 1, "buyer", move.Payment, i == len(moves)-1}
		if move.ByVendor {
			offer.By = "vendor"
		}
		offers = append(offers, offer)
	}
	return events, offers, err
}
