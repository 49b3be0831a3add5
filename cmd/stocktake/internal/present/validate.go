package present

import (
	"fmt"
	"slices"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// Detail says how much of a validation is shown.
type Detail uint8

// The details.
const (
	// Summary is a count for each paper, the errata, and what is not settled.
	Summary Detail = iota
	// Claims is every claim, and the product's own checks in a line.
	Claims
	Everything
)

// Validation opens with the claims. A web page of many scenarios has the summary too.
func Validation(r *validation.Report, all []*scenarios.Scenario, detail Detail) *View {
	v := reportView(titleOf(all, "Formulas and claims against the simulation"), r)
	claims, several := where(r.Rows, isClaim), len(all) > 1
	if v.closing = conclusion(r, detail == Summary); detail == Summary {
		v.closing = summaryConclusion(r, all)
	}
	v.lay = func(page *render.Page) {
		web := page.Format() == render.HTML
		if web {
			page.Paragraph(v.closing)
		}
		if detail == Summary {
			laySummary(page, r, all)
		}
		if detail == Summary && !web {
			v.notes = func() []string { return nil }
			layClaims(page, where(claims, isUnsettled), true)
			layScenarios(page, where(r.Rows, func(r row) bool { return !isClaim(r) && isUnsettled(r) }), origin{all, r.Seed}, true)
			return
		}
		layClaims(page, claims, several)
		own := where(r.Rows, func(r row) bool { return !isClaim(r) })
		switch {
		case detail == Claims && claims != nil:
			layOwnChecks(page, r, own, all)
		case claims != nil && own != nil:
			page.Heading("The other quantities")
			fallthrough
		default:
			page.Paragraph(unitsOf(all))
			layScenarios(page, own, origin{all, r.Seed}, several)
		}
	}
	return v
}

func isUnsettled(r row) bool {
	return r.Verdict == validation.Differs || r.Verdict == validation.Inconclusive
}

// layOwnChecks shows of the product's own checks only those that are not settled.
func layOwnChecks(page *render.Page, r *validation.Report, own []row, all []*scenarios.Scenario) {
	several := len(all) > 1
	agreeing, open := len(where(own, func(r row) bool { return r.Verdict == validation.Agrees })), where(own, isUnsettled)
	sentence := "Of stocktake's own formulas, " + counted(agreeing, "other value agrees", "other values agree") + " with the simulation"
	if open != nil {
		page.Paragraph(sentence + ", and these are not confirmed:")
		layScenarios(page, open, origin{all, r.Seed}, several)
		return
	}
	if agreeing == 0 {
		sentence = "The claims are held against the simulation alone"
	}
	page.Paragraph(sentence + ". --all shows every row.")
	if at := slices.IndexFunc(r.Rows, func(r row) bool { return isClaim(r) && r.Replications > 0 }); at >= 0 && !several {
		page.Paragraph(origin{all, r.Seed}.runLength(r.Rows[at]))
	}
}

func layScenarios(page *render.Page, rows []row, from origin, headed bool) {
	for rows := range byScenario(rows) {
		if headed {
			page.Heading(rows[0].Scenario)
		}
		layResults(page, rows, from)
	}
}

func unitsOf(all []*scenarios.Scenario) string {
	isPerUnitTime := func(s *scenarios.Scenario) bool {
		model := description.Of(s)
		return model == nil || model.Until == description.None
	}
	if !slices.ContainsFunc(all, isPerUnitTime) {
		return "Costs and profits are totals over the run; stocks are averages over time."
	}
	return "Costs and profits are per unit time; stocks are averages over time."
}

func conclusion(r *validation.Report, brief bool) string {
	differs, open := r.Count(validation.Differs), r.Count(validation.Inconclusive)
	rest := counted(r.Count(validation.Agrees), "check agrees", "checks agree")
	if errata := r.Count(validation.Erratum); errata > 0 {
		rest += ", and " + counted(errata, "claim is wrong as recorded", "claims are wrong as recorded")
	}
	if beyond := len(where(r.Rows, func(r row) bool { return r.Beyond != nil && r.Verdict == validation.Agrees })); beyond > 0 && !brief {
		rest += "; " + counted(beyond, "formula fails", "formulas fail") + " beyond what was asked"
	}
	switch {
	case differs > 0 && open > 0:
		return fmt.Sprintf("%s, and %d inconclusive; %s.", counted(differs, "check differs", "checks differ"), open, rest)
	case differs > 0:
		return fmt.Sprintf("%s; %s.", counted(differs, "check differs", "checks differ"), rest)
	case open > 0:
		return fmt.Sprintf("Nothing differs, but %s; %s.", counted(open, "check is inconclusive", "checks are inconclusive"), rest)
	case r.Count(validation.Agrees)+r.Count(validation.Erratum)+r.Count(validation.Approximate) == 0:
		return "Nothing was checked: there is no exact formula and no claim to hold against the simulation."
	}
	return "Nothing differs: " + rest + "."
}
