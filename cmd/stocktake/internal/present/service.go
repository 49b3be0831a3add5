package present

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/jsonstream"
	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/cmd/stocktake/internal/service"
)

// Service shows the catalogue, and a row for each item. Curves are listed and drawn
// only on request.
func Service(r *service.Result, q service.Question, file string, tabulateCurves bool) *View {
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
	v := reportView("Service levels for "+file, r.Report)
	v.json = func(w io.Writer) error {
		object := openJSON(w, r.Report)
		jsonstream.Members(object, catalogueJSON(r.Catalogue))
		return object.Close()
	}
	if v.Figure = func() (*plots.Figure, error) { return timelineFigure(r.Timelines) }; tabulateCurves {
		v.Figure = func() (*plots.Figure, error) { return serviceFigure(curves, q.TargetCycle != nil) }
	}
	v.data = func() render.Table {
		if tabulateCurves {
			return wideTable(curves, nameField("item"), level)
		}
		return wideTable(items, nameField("item"), text("problem", func(g group) string { return g[0].Problem }))
	}
	v.Workbook = func(w io.Writer) error { return render.WriteXLSX(w, planTable(items, q, r.Uniform, true), r.Notes) }
	v.lay = func(page *render.Page) {
		for _, note := range r.Notes[:r.Opening] {
			page.Paragraph(note)
		}
		v.notes = func() []string { return r.Notes[r.Opening:] }
		layCatalogue(page, q, r)
		page.Heading(planHeading(q, r.Uniform))
		if page.Table(planTable(items, q, r.Uniform, false)); tabulateCurves {
			page.Heading("Service against stock")
			page.Table(compact(curves, nameField("item"), level, pivot("fill rate", "curve.fill_rate"), pivot("cycle service", "curve.cycle_service"),
				pivot("stock", "curve.stock"), pivot("cost", "curve.cost")))
		}
		if !q.Rolling {
			page.Paragraph(fmt.Sprintf("Stock is the average on hand, and cost is per period. ± is the half-width of the 95%% interval, with seed %d.", r.Seed))
		}
	}
	return v
}

// backtestJSON is a backtest of the catalogue.
type backtestJSON struct {
	FillRate *float64 `json:"fill_rate,omitempty"`
	Stock    float64  `json:"stock"`
}

// catalogueJSON has each value under its quantity's name, and nested by the parts of that.
func catalogueJSON(c service.Catalogue) (top struct {
	Catalogue catalogueValues `json:"catalogue"`
}) {
	own := &top.Catalogue
	own.FillRate, own.Stock = fillRate(c.Own), c.Own.Stock
	if own.Backtest = (backtestJSON{own.FillRate, own.Stock}); c.Textbook != nil {
		own.TextbookFillRate, own.TextbookStock = fillRate(*c.Textbook), &c.Textbook.Stock
		own.Textbook.Backtest = backtestJSON{own.TextbookFillRate, c.Textbook.Stock}
	}
	if c.Recent != nil {
		own.RecentFillRate = new(c.Recent.FillRate())
	}
	return top
}

// fillRate is nil where there was no demand.
func fillRate(b service.Backtest) *float64 {
	if !b.Tested() {
		return nil
	}
	return new(b.FillRate())
}

type catalogueValues struct {
	FillRate         *float64     `json:"backtest.fill_rate,omitempty"`
	Stock            float64      `json:"backtest.stock"`
	TextbookFillRate *float64     `json:"textbook.backtest.fill_rate,omitempty"`
	TextbookStock    *float64     `json:"textbook.backtest.stock,omitempty"`
	RecentFillRate   *float64     `json:"recent.fill_rate,omitempty"`
	Backtest         backtestJSON `json:"backtest"`
	Textbook         struct {
		Backtest backtestJSON `json:"backtest"`
	} `json:"textbook,omitzero"`
}

func layCatalogue(page *render.Page, q service.Question, r *service.Result) {
	describe := func(b service.Backtest) string {
		return fmt.Sprintf("a fill rate of %.1f%% with a stock of %s", 100*b.FillRate(), render.Significant(b.Stock, 4))
	}
	periods := "the whole history (in-sample)"
	if q.Holdout > 0 {
		periods = fmt.Sprintf("the last %d periods, held out", q.Holdout)
	} else if q.Rolling {
		periods = "the latest periods"
	}
	line := "The catalogue, on " + periods + ": " + describe(r.Catalogue.Own)
	if textbook := r.Catalogue.Textbook; textbook != nil {
		line += "; the textbook's levels give " + describe(*textbook)
	}
	if !r.Catalogue.Own.Tested() {
		line = "Nothing could be tested: the backtest has no demand to serve in " + periods
	}
	page.Paragraph(line + ".")
	lead, leadSD := q.Buyer.System().LeadTime.Moments()
	setting, unmet := fmt.Sprintf("Review every %s, lead time %s", number(q.Review), number(lead)), "waits"
	if leadSD > 0 {
		setting += " on average"
	}
	if !r.Uniform {
		setting += ", unless an item has its own"
	}
	if q.Buyer.LostSales {
		unmet = "is lost"
	}
	page.Paragraph(fmt.Sprintf("%s (in periods of the history); unmet demand %s.", setting, unmet))
}

func planHeading(q service.Question, uniform bool) string {
	least := "The least level with"
	if q.Rolling {
		least = "The next level for"
	}
	switch {
	case !uniform:
		return "The items, worst backtest first"
	case q.TargetFill != nil:
		return least + " a fill rate of " + number(100**q.TargetFill) + "%, worst backtest first"
	case q.TargetCycle != nil:
		return least + " a cycle service of " + number(100**q.TargetCycle) + "%, worst backtest first"
	}
	return "What the given level gives, worst backtest first"
}

// planTable has a row for each item, with the untested and the unusable ones last. In full it has every column.
func planTable(items []group, q service.Question, uniform, full bool) render.Table {
	items = slices.Clone(items)
	standing := func(g group) float64 {
		if g[0].Problem != "" {
			return math.Inf(1)
		}
		if g.find("backtest.fill_rate") == nil {
			return math.MaxFloat64
		}
		return g.cell("backtest.fill_rate").Value
	}
	slices.SortStableFunc(items, func(a, b group) int { return cmp.Compare(standing(a), standing(b)) })
	fields := []field[group]{
		nameField("item"), pivot("level", "policy.level"), pivot("safety stock", "policy.safety_stock"), pivot("reorder point", "policy.reorder_point"),
		pivot("backtest fill rate", "backtest.fill_rate"), pivot("fill rate", "fill_rate"), pivot("cycle service", "cycle_service"), pivot("stock", "stock"), pivot("cost", "cost"),
		pivot("textbook level", "textbook.level"), pivot("textbook fill rate", "textbook.fill_rate"), pivot("mean demand", "demand.mean"),
	}
	if q.Level != nil {
		fields = append(fields, numeric("textbook promise", render.Even, func(g group) *float64 { return cmp.Or(g.find("fill_rate"), &g[0]).Approximation }))
	}
	if q.Rolling || full {
		fields = append(fields, pivot("backtest stock", "backtest.stock"), pivot("backtest cost", "backtest.cost"),
			pivot("textbook backtest", "textbook.backtest.fill_rate"), pivot("forecast error", "forecast.error"))
	}
	if !uniform || full {
		fields = append(fields, pivot("lead time", "policy.lead_time"))
	}
	t := compact(items, append(fields, text("status", func(g group) string {
		if g[0].Problem != "" && full {
			return "unusable: " + g[0].Problem
		} else if g[0].Problem != "" {
			return "unusable"
		}
		return g.find("policy.level").Warning
	}))...)
	t.Digits = 4
	return t
}

func timelineFigure(timelines []service.Timeline) (*plots.Figure, error) {
	var panels []plots.Panel
	for _, t := range timelines {
		panel := plots.Panel{Title: t.Item, X: "period", Y: "units"}
		for i, values := range [][]float64{t.Sales, t.Level, t.Short} {
			series := plots.Series{Name: [...]string{"sales", "level", "short"}[i]}
			for period, y := range values {
				series.Points = append(series.Points, plots.Point{X: float64(period + 1), Y: y})
			}
			panel.Series = append(panel.Series, series)
		}
		panels = append(panels, panel)
	}
	return plots.Curves("Sales, the level and the units short, as the history happened.", panels)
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
