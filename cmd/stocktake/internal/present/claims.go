package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/validation"
)

// urgency puts first what a reader must not miss.
func urgency(r row) int {
	switch {
	case r.Verdict == validation.Differs:
		return 0
	case r.Verdict == validation.Inconclusive:
		return 1
	case r.Beyond != nil:
		return 2
	}
	return 3
}

// layClaims writes the claims, the worst first: each formula with its sentences,
// and the values in one table.
func layClaims(page *render.Page, claims []row, named bool) {
	slices.SortStableFunc(claims, func(a, b row) int { return cmp.Compare(urgency(a), urgency(b)) })
	layDoubts(page, claims, named)
	values := where(claims, func(r row) bool { return r.Search == nil })
	for _, r := range claims {
		if r.Search != nil {
			layClaim(page, r, named)
		} else if values != nil {
			layValues(page, values, named)
			values = nil
		}
	}
}

// layDoubts says each doubt once. They come before all else, since a wrong model refutes a right formula.
func layDoubts(page *render.Page, rows []row, named bool) {
	var doubts []string
	for _, r := range rows {
		for _, doubt := range r.Doubts {
			if named {
				doubt = r.Scenario + ": " + doubt
			}
			if !slices.Contains(doubts, doubt) {
				doubts = append(doubts, doubt)
			}
		}
	}
	if doubts != nil {
		page.Paragraph("The model may not be what you meant:")
		page.List(doubts)
	}
}

func layValues(page *render.Page, values []row, named bool) {
	fields := []field[row]{text("quantity", markedQuantity), numeric("claimed", render.Mixed, func(r row) *float64 { return r.Claimed }), {
		render.Column{Header: "right"}, func(r row) render.Cell {
			if r.Analytic != nil {
				return render.Number(*r.Analytic)
			}
			return simulatedCell(r)
		},
	}}
	if named {
		fields = slices.Insert(fields, 0, text("case", func(r row) string { return r.Scenario[strings.LastIndexByte(r.Scenario, '/')+1:] }))
	}
	page.Table(compact(values, slices.Concat(fields, verdictFields)...))
	layWarnings(page, values)
	for _, r := range values {
		if r.Erratum != "" || r.Findings != nil || (r.Trace != nil && r.Verdict == validation.Differs) {
			layClaim(page, r, named)
		}
	}
}

// statement is what a claim says of its quantity.
func statement(r row) string {
	switch {
	case r.Condition != "":
		return r.Condition
	case r.ReadAs != "":
		return "= " + r.ReadAs
	}
	return "= " + number(*r.Claimed)
}

func layClaim(page *render.Page, r row, named bool) {
	claim := statement(r)
	var whence []string
	if named {
		whence = append(whence, r.Scenario)
	}
	if r.Source != "" {
		whence = append(whence, r.Source)
	}
	if whence != nil {
		claim += " (" + strings.Join(whence, ", ") + ")"
	}
	verdict := string(r.Verdict)
	if r.Beyond != nil {
		verdict += " as asked, and fails beyond"
	}
	if r.Doubts != nil && r.Verdict == validation.Differs {
		verdict += ", but see the doubts on the model"
	}
	page.Paragraph(fmt.Sprintf("%s %s: %s", r.Quantity, claim, verdict))
	var sentences []string
	if r.Counterexample != nil {
		sentences = append(sentences, "Counterexample: "+r.Counterexample.String()+".")
	}
	if r.Search != nil {
		sentences = append(sentences, standing(r))
	}
	if sentences = append(sentences, findings(r)...); r.Warning != "" && r.Search != nil {
		sentences = append(sentences, r.Warning)
	}
	page.List(sentences)
	if r.Trace != nil && r.Verdict == validation.Differs {
		page.Paragraph("What the model does there; a wrong model would refute a right formula:")
		page.Table(momentsTable(r.Trace))
	}
	if r.Reproduce != "" {
		page.Command(r.Reproduce)
	}
}

// standing gives a formula's value, its error and its tolerance.
func standing(r row) string {
	place, parts := "At the given values", []string{}
	if r.Counterexample != nil {
		place = "There"
	}
	add := func(name string, x *float64) {
		if x != nil {
			parts = append(parts, name+" "+number(*x))
		}
	}
	if r.Condition != "" {
		add("the other side", r.Claimed)
	} else {
		add("claimed", r.Claimed)
	}
	add("exact", r.Analytic)
	if add("simulated", r.Simulated); r.HalfWidth != nil && *r.HalfWidth > 0 {
		parts[len(parts)-1] += " ± " + roughly(*r.HalfWidth)
	}
	sentence := place + ": " + strings.Join(parts, ", ") + "."
	if r.Difference == nil || (r.Condition != "" && *r.Difference == 0) {
		return sentence
	}
	sentence += " Off by " + roughly(*r.Difference)
	if r.ClaimError != nil && math.Abs(*r.ClaimError) > 1e-9 {
		sentence += " (" + render.Percentage(*r.ClaimError) + ")"
	}
	if r.Tolerance != nil {
		sentence += "; tolerance " + roughly(*r.Tolerance)
	}
	return sentence + "."
}

// findings returns all the sentences on a claim.
func findings(r row) (sentences []string) {
	if r.Erratum != "" {
		sentences = append(sentences, r.Erratum)
	}
	sentences = append(sentences, r.Findings...)
	s := r.Search
	if s == nil {
		return sentences
	}
	if s.WorstError != nil {
		sentences = append(sentences, fmt.Sprintf("Its error has a median of %s and a 95th percentile of %s. The worst is %s, at %s.",
			render.Percentage(*s.MedianError), render.Percentage(*s.P95Error), render.Percentage(*s.WorstError), rounded(s.WorstAt)))
	}
	return append(sentences, scope(r)...)
}

// scope says where a formula was tried, and where not.
func scope(r row) []string {
	s, tried := r.Search, "Tried only at the given values: there is no range, or its input was set"
	if s.Points > 0 {
		tried = "Tried at " + counted(s.Points, "point", "points")
		if s.Varied != nil {
			tried += ", varying " + listed(s.Varied)
		}
		if s.Excluded > 0 {
			tried += ", within the assumptions"
		}
		if s.Feasible < s.Points {
			tried += fmt.Sprintf("; %d were infeasible and skipped", s.Points-s.Feasible)
		}
		if s.Failed > 0 {
			tried += fmt.Sprintf("; it failed at %d", s.Failed)
		} else if s.WorstError == nil {
			tried += "; it failed at none"
		}
	}
	sentences := []string{tried + "."}
	if r.Verdict == validation.Differs || r.Verdict == validation.Erratum {
		return sentences
	}
	if len(s.Fixed) > 0 {
		sentences = append(sentences, "Not varied: "+listed(s.Fixed)+", and any input that it does not read.")
	}
	if s.Results != nil {
		sentences = append(sentences, "It reads the results "+listed(s.Results)+", and is tested only given those.")
	}
	if s.Probes > 0 && r.Beyond == nil {
		sentences = append(sentences, fmt.Sprintf("Beyond what was asked, it held at %s.", counted(s.Probes, "more point", "more points")))
	}
	return sentences
}

const maxListed = 8

func listed(paths []string) string {
	names := slices.Clone(paths)
	if last := len(names) - 1; names[last] == "buyers" {
		names = slices.Insert(names[:last], 0, "the number of buyers")
	}
	if len(names) > maxListed {
		names = append(names[:maxListed-1], fmt.Sprintf("%d more", len(names)-maxListed+1))
	}
	return strings.Join(names, ", ")
}

func rounded(point validation.Point) string {
	point = slices.Clone(point)
	for i, setting := range point {
		if x, ok := numberIn(setting.Value); ok {
			point[i].Value = render.Significant(x, 4)
		}
	}
	return point.String()
}

// Refutation draws the first refuted formula against the truth. It returns nil if
// the report has no such curve.
func Refutation(r *validation.Report) func() (*plots.Figure, error) {
	at := slices.IndexFunc(r.Rows, func(r row) bool { return r.Curve != nil })
	if at < 0 {
		return nil
	}
	claim, curve := r.Rows[at], r.Rows[at].Curve
	point := func(x float64, y *float64) plots.Point { return plots.Point{X: x, Y: *cmp.Or(y, new(math.NaN()))} }
	series := []plots.Series{{Name: "right"}, {Name: "claimed"}, {
		Name: "counterexample", Marked: true, Points: []plots.Point{point(curve.Marked.At, curve.Marked.Right), point(curve.Marked.At, curve.Marked.Claimed)},
	}}
	subject := "The claimed and the right " + claim.Quantity
	if claim.Condition != "" {
		series[0].Name, series[1].Name, subject = "quantity", "other side", claim.Quantity+" and the other side"
	}
	for _, p := range curve.Points {
		series[0].Points, series[1].Points = append(series[0].Points, point(p.At, p.Right)), append(series[1].Points, point(p.At, p.Claimed))
	}
	return func() (*plots.Figure, error) {
		caption := fmt.Sprintf("%s, along %s through the counterexample.", subject, curve.Input)
		return plots.Curves(caption, []plots.Panel{{X: curve.Input, Y: claim.Quantity, Series: series}})
	}
}
