package present

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// shownBuyers is how many buyers get columns of their own on a page.
const shownBuyers = plots.MaxSeries - 2

// ranking is a comparison's entrants, best first.
type ranking struct {
	groups  []group
	measure string   // cost or profit
	parties []string // those that are shown
	buyers  int
	prefix  string // that all the names share
}

// Comparison shows the ranking, who gains, and the policies.
func Comparison(r *validation.Report, all []*scenarios.Scenario) *View {
	k := ranking{groups: groupsOf(r.Rows), measure: "cost"}
	if k.groups[0].find("total.profit") != nil {
		k.measure = "profit"
	}
	seen := map[string]bool{"total": true}
	for _, g := range k.groups {
		for _, r := range g {
			if party, ok := strings.CutSuffix(r.Quantity, "."+k.measure); ok && !seen[party] {
				seen[party], k.parties = true, append(k.parties, party)
			}
		}
	}
	if at := slices.Index(k.parties, "vendor"); at > 0 {
		k.parties = slices.Insert(slices.Delete(k.parties, at, at+1), 0, "vendor")
	}
	k.buyers = len(k.parties) - max(0, slices.Index(k.parties, "vendor")+1)
	k.parties = k.parties[:len(k.parties)-max(0, k.buyers-shownBuyers)]
	first := k.groups[0][0].Scenario
	k.prefix = first[:strings.LastIndexByte(first, '/')+1]
	title := "Policies for " + strings.TrimSuffix(k.prefix, "/")
	if k.prefix == "" || slices.ContainsFunc(k.groups, func(g group) bool { return !strings.HasPrefix(g[0].Scenario, k.prefix) }) {
		title, k.prefix = "Scenarios side by side", ""
	}
	v := reportView(title, r)
	v.lay, v.Figure = func(page *render.Page) { k.lay(page, origin{all, r.Seed}) }, k.figure
	v.data = func() render.Table { return wideTable(k.groups, nameField("scenario"), text("verdict", group.verdict)) }
	return v
}

func (k ranking) name(g group) string { return strings.TrimPrefix(g[0].Scenario, k.prefix) }

func (k ranking) eachParty(suffix, label string) (fields []field[group]) {
	for _, party := range k.parties {
		fields = append(fields, pivot(strings.ReplaceAll(party, ".", " ")+label, party+"."+suffix))
	}
	return fields
}

func (k ranking) lay(page *render.Page, from origin) {
	best, total := k.groups[0], "total."+k.measure
	lead := fmt.Sprintf("Best: %s, with a total %s of %s", k.name(best), k.measure, render.Significant(best.cell(total).Value, 6))
	if len(k.parties) > 0 && best.find("cycle.length") == nil {
		lead += " per unit time. The values are simulated; the verdict holds them against the exact ones"
	}
	page.Paragraph(lead + ".")
	name := []field[group]{text("policy", k.name)}
	share := pivot("gap %", "gap.share")
	share.cell = func(g group) render.Cell {
		cell := g.cell("gap.share")
		return render.Cell{IsNumber: cell.IsNumber, Value: math.Round(cell.Value*1e4) / 100}
	}
	page.Table(compact(k.groups, slices.Concat(name, []field[group]{pivot("total "+k.measure, total)}, k.eachParty(k.measure, ""),
		[]field[group]{pivot("gap", "gap"), share, text("verdict", group.verdict)})...))

	service := k.eachParty("peak_stock", " peak stock")
	if len(k.parties) > 0 && strings.HasPrefix(k.parties[0], "stage.") {
		service = slices.Concat(k.eachParty("stock", " stock"), k.eachParty("fill_rate", " fill rate"))
	}
	gains := compact(k.groups, slices.Concat(name, k.eachParty("gain", " gain"), service, []field[group]{
		pivot("stock", "buyer.1.stock"), pivot("fill rate", "buyer.1.fill_rate"), pivot("cycle service", "buyer.1.cycle_service"),
		pivot("order service", "buyer.1.order_service"),
	})...)
	if len(gains.Columns) > 1 {
		page.Heading("Who gains, and the stock and service that it takes")
		page.Table(gains)
	}

	var policies []string
	for _, g := range k.groups {
		var parts []string
		for _, r := range g {
			if key := strings.TrimPrefix(r.Quantity, "policy."); isDecision(r.Quantity) && len(parts) <= 12 {
				parts = append(parts, key+" "+render.Significant(*r.Analytic, 6))
			}
		}
		if len(parts) > 12 {
			parts[12] = "…"
		}
		if parts != nil {
			policies = append(policies, k.name(g)+": "+strings.Join(parts, ", "))
		}
	}
	if policies != nil {
		page.Heading("The policies")
		page.List(policies)
	}
	if k.buyers > shownBuyers {
		page.Paragraph(fmt.Sprintf("The tables show the first %d of %d parties; CSV and JSON have them all.", shownBuyers, k.buyers))
	}
	if r := best.find(total); r.Replications > 0 {
		page.Paragraph(from.runLength(*r))
	}
}

func (k ranking) figure() (*plots.Figure, error) {
	var names []string
	parts := make([]plots.Part, len(k.parties), len(k.parties)+1)
	others, unassigned := plots.Part{Name: "the others"}, false
	for _, g := range k.groups {
		names = append(names, k.name(g))
		rest := g.cell("total." + k.measure).Value
		for i, party := range k.parties {
			value := g.cell(party + "." + k.measure).Value
			parts[i].Name, parts[i].Values, rest = strings.ReplaceAll(party, ".", " "), append(parts[i].Values, value), rest-value
		}
		others.Values = append(others.Values, rest)
		unassigned = unassigned || math.Abs(rest) > 1e-6*math.Abs(g.cell("total."+k.measure).Value)
	}
	if k.buyers <= shownBuyers {
		others.Name = "of no party"
	}
	if unassigned || len(parts) == 0 {
		parts = append(parts, others)
	}
	return plots.Stack("Each party's "+k.measure+", with the best policy on top.", k.measure+" per unit time", names, parts), nil
}
