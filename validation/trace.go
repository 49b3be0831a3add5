package validation

import (
	"context"
	"slices"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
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
	// A model that names its stocks has an Event for each at each moment, with Buyer 0.
	// Between its events, Kind is empty.
	Stock  string   `json:"stock,omitempty"`
	Before *float64 `json:"before,omitempty"`
	After  *float64 `json:"after,omitempty"`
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
	named, err := c.NamedTrace(ctx)
	if err != nil {
		return nil, nil, err
	}
	events := namedEvents(s, named)
	for _, e := range traced {
		events = append(events, Event{
			Scenario: s.Name, Time: e.Time, Kind: e.Kind.String(), Buyer: e.Buyer + 1, Units: e.Units,
			VendorBefore: e.VendorBefore, VendorAfter: e.VendorAfter, BuyerBefore: e.BuyerBefore, BuyerAfter: e.BuyerAfter,
		})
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

// namedEvents gives each moment an event for each stock, or one for none.
func namedEvents(s *scenarios.Scenario, trace sim.Trace) (events []Event) {
	for _, moment := range trace.Moments {
		e := Event{Scenario: s.Name, Time: moment.Time, Kind: moment.Event, Before: reported(0), After: reported(0)}
		if len(trace.Stocks) == 0 {
			events = append(events, e)
		}
		for i, stock := range trace.Stocks {
			e.Stock = stock
			e.Before = reported(moment.Before[i])
			e.After = reported(moment.After[i])
			events = append(events, e)
		}
	}
	return events
}

// shortTraceEvents is as many as can be checked by hand.
const shortTraceEvents = 20

// shortTrace lets the reader of a refutation see whether the model is the one meant.
func (e *evaluation) shortTrace(ctx context.Context) []Event {
	trace, _ := e.NamedTrace(ctx) // the verdict stands without it
	firings := slices.DeleteFunc(trace.Moments, func(m sim.Moment) bool { return m.Event == "" })
	trace.Moments = firstN(firings, shortTraceEvents)
	return namedEvents(e.Scenario, trace)
}
