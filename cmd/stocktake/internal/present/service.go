package present

import (
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/cmd/stocktake/internal/service"
	"example.com/stocktake.git/validation"
)

// Service shows, for each item, the answer, the textbook's, the backtest and the demand.
// Curves are drawn whenever the report has them, and listed only on request. So many of
// the notes open the page.
func Service(r *validation.Report, q service.Question, file string, opening int, tabulateCurves bool) *View {
	var items, curves []group
	for rows := range runs(r.Rows, func(first, next *row) bool {
		return first.Scenario == next.Scenario && slices.Equal(first.Point, next.Point)
	}) {
		if rows[0].Point == nil {
			items = append(items, rows)
		} else {
			curves = append(curves, rows)
		}
	}
	level := numeric("level", render.Exact, func(g group) *float64 {
		x, _ := numberIn(g[0].Point[0].Value) // a curve's points are levels
		return &x
	})
	v := reportView("Service levels for "+file, r)
	v.Figure = func() (*plots.Figure, error) { return serviceFigure(curves, q.TargetCycle != nil) }
	v.data = func() render.Table {
		if tabulateCurves {
			return wideTable(curves, nameField("item"), level)
		}
		return wideTable(items, nameField("item"), text("problem", func(g group) string { return g[0].Problem }))
	}
	v.notes = func() []string { return r.Notes[opening:] }
	v.lay = func(page *render.Page) {
		for _, note := range r.Notes[:opening] {
			page.Paragraph(note)
		}
		layService(page, q, items)
		if tabulateCurves {
			page.Heading("Service against stock")
			page.Table(compact(curves, slices.Insert(serviceFields("curve."), 1, level)...))
		}
		page.Paragraph(fmt.Sprintf("Stock is the average on hand, and cost is per period. ± is the half-width of the 95%% interval, with seed %d.", r.Seed))
	}
	return v
}

func serviceFields(prefix string) []field[group] {
	return []field[group]{
		nameField("item"), pivot("fill rate", prefix+"fill_rate"), pivot("cycle service", prefix+"cycle_service"),
		pivot("stock", prefix+"stock"), pivot("cost", prefix+"cost"),
	}
}

func layService(page *render.Page, q service.Question, items []group) {
	lead, leadSD := q.Buyer.System().LeadTime.Moments()
	setting := fmt.Sprintf("Review every %s, lead time %s", number(q.Review), number(lead))
	if leadSD > 0 {
		setting += " on average"
	}
	unmet := "waits"
	if q.Buyer.LostSales {
		unmet = "is lost"
	}
	page.Paragraph(fmt.Sprintf("%s (in periods of the history); unmet demand %s.", setting, unmet))

	heading := "What the given level gives"
	if q.TargetFill != nil {
		heading = "The least level with a fill rate of " + number(100**q.TargetFill) + "%"
	} else if q.TargetCycle != nil {
		heading = "The least level with a cycle service of " + number(100**q.TargetCycle) + "%"
	}
	page.Heading(heading)
	page.Table(compact(items, append(slices.Insert(serviceFields(""), 1, pivot("level", "policy.level")), text("status", func(g group) string {
		if g[0].Problem != "" {
			return "unusable"
		}
		return ""
	}))...))

	usable := slices.DeleteFunc(slices.Clone(items), func(g group) bool { return g[0].Problem != "" })
	if q.Level == nil {
		page.Heading("The textbook normal level, and what it really gives")
		page.Table(compact(usable, slices.Insert(serviceFields("textbook."), 1, pivot("level", "textbook.level"))...))
	} else {
		promised := func(header, quantity string) field[group] {
			return numeric(header, render.Even, func(g group) *float64 { return g.find(quantity).Approximation })
		}
		page.Heading("What the textbook normal formulas promise for it")
		page.Table(compact(usable, nameField("item"), promised("fill rate", "fill_rate"), promised("cycle service", "cycle_service")))
	}
	if q.Holdout > 0 {
		page.Heading(fmt.Sprintf("Backtest: the level on the last %d periods, which were held out", q.Holdout))
	} else {
		page.Heading("Backtest: the level on the history as it happened (in-sample)")
	}
	page.Table(compact(usable, serviceFields("backtest.")...))
	page.Heading("Demand per period")
	page.Table(compact(usable, nameField("item"), pivot("mean", "demand.mean"), pivot("standard deviation", "demand.sd"), pivot("share empty", "demand.empty_share")))
}

func serviceFigure(curves []group, byCycle bool) (*plots.Figure, error) {
	var panels []plots.Panel
	for _, g := range curves {
		if len(panels) == 0 || panels[len(panels)-1].Title != g[0].Scenario {
			panels = append(panels, plots.Panel{
				Title: g[0].Scenario, X: "average stock on hand (units)", Y: "service level",
				Series: []plots.Series{{Name: "fill rate"}, {Name: "cycle service"}},
			})
			if byCycle {
				slices.Reverse(panels[len(panels)-1].Series)
			}
		}
		series := panels[len(panels)-1].Series
		for i := range series {
			y := g.cell("curve." + strings.ReplaceAll(series[i].Name, " ", "_"))
			series[i].Points = append(series[i].Points, plots.Point{X: g.cell("curve.stock").Value, Y: y.Value, HalfWidth: y.HalfWidth})
		}
	}
	return plots.Curves(fmt.Sprintf("Service against stock, for at most the first %d items.", plots.MaxPanels), panels)
}
