package present

import (
	"slices"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation"
)

// Simulation shows each policy and its measures, and the report's trace if it
// has one. In CSV a trace takes the place of the measures.
func Simulation(r *validation.Report, all []*scenarios.Scenario) *View {
	r.Trace = slices.DeleteFunc(r.Trace, func(e validation.Event) bool {
		return e.Kind == "" || (e.Buyer > 0 && e.Kind == sim.Observation.String())
	})
	v := reportView(titleOf(all, "Policies and their measures"), r)
	v.lay = func(page *render.Page) {
		page.Paragraph(unitsOf(all))
		layScenarios(page, r.Rows, origin{all, r.Seed}, len(all) > 1)
		layRules(page, r.Rule, len(all) > 1)
		if r.Trace != nil {
			page.Heading("Trace: each stock just before and just after an event")
			layTrace(page, r.Trace, len(all) > 1)
		}
		if r.Offers != nil {
			page.Heading("Offers")
			page.Table(offersTable(r.Offers, len(all) > 1))
		}
	}
	if len(r.Trace) > 0 {
		v.data = func() render.Table { return traceTable(r.Trace, true) }
	} else if r.Offers != nil {
		v.data = func() render.Table { return offersTable(r.Offers, true) }
	}
	return v
}

func offersTable(offers []validation.Offer, named bool) render.Table {
	type offer = validation.Offer
	fields := []field[offer]{
		text("scenario", func(o offer) string { return o.Scenario }),
		numeric("round", render.Even, func(o offer) *float64 { return new(float64(o.Round)) }),
		text("by", func(o offer) string { return o.By }),
		numeric("payment", render.Mixed, func(o offer) *float64 { return &o.Payment }),
		text("answer", func(o offer) string {
			if o.Accepted {
				return "accepted"
			}
			return "refused"
		}),
	}
	if !named {
		fields = fields[1:]
	}
	return tabulate(slices.Values(offers), fields...)
}
