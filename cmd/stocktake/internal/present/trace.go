package present

import (
	"slices"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/validation"
)

type event = validation.Event

func layTrace(page *render.Page, events []event, named bool) {
	for len(events) > 0 {
		own := len(events)
		if next := slices.IndexFunc(events, func(e event) bool { return e.Scenario != events[0].Scenario }); next >= 0 && events[0].Buyer == 0 {
			own = next
		}
		if events[0].Buyer > 0 {
			page.Table(traceTable(events, named))
			return
		}
		if named {
			page.Paragraph(events[0].Scenario + ":")
		}
		page.Table(momentsTable(events[:own]))
		events = events[own:]
	}
}

// momentsTable has a row for each event, and a column for each named stock.
func momentsTable(events []event) render.Table {
	stocks := 1
	for stocks < len(events) && events[stocks].Stock != events[0].Stock {
		stocks++
	}
	fields := []field[[]event]{
		numeric("time", render.Mixed, func(moment []event) *float64 { return &moment[0].Time }),
		text("event", func(moment []event) string { return moment[0].Kind }),
	}
	for i := 0; i < stocks && events[0].Stock != ""; i++ {
		fields = append(fields, text(events[i].Stock, func(moment []event) string {
			before, after := render.Significant(*moment[i].Before, 6), render.Significant(*moment[i].After, 6)
			if before == after {
				return before
			}
			return before + " → " + after
		}))
	}
	t := tabulate(slices.Chunk(events, stocks), fields...)
	t.Digits = 6
	return t
}

func traceTable(events []validation.Event, named bool) render.Table {
	value := func(header string, x func(event) float64) field[event] {
		return numeric(header, render.Mixed, func(e event) *float64 { return new(x(e)) })
	}
	fields := []field[event]{
		text("scenario", func(e event) string { return e.Scenario }),
		value("time", func(e event) float64 { return e.Time }),
		text("event", func(e event) string { return e.Kind }),
		value("buyer", func(e event) float64 { return float64(e.Buyer) }),
		value("units", func(e event) float64 { return e.Units }),
		value("vendor_before", func(e event) float64 { return e.VendorBefore }),
		value("vendor_after", func(e event) float64 { return e.VendorAfter }),
		value("buyer_before", func(e event) float64 { return e.BuyerBefore }),
		value("buyer_after", func(e event) float64 { return e.BuyerAfter }),
	}
	if events[0].Buyer == 0 {
		fields = append(fields[:3], text("stock", func(e event) string { return e.Stock }),
			numeric("before", render.Mixed, func(e event) *float64 { return e.Before }), numeric("after", render.Mixed, func(e event) *float64 { return e.After }))
	}
	if !named {
		fields = fields[1:]
	}
	t := tabulate(slices.Values(events), fields...)
	t.Digits = 6
	return t
}
