package validation

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/validation/internal/quantity"
)

// report gives each candidate's rows, the best first.
func (r *ranking) report() *Report {
	baseline := r.candidates[0]
	ranked := r.ranked()
	best := ranked[0]
	report := NewReport(r.options)
	var notes noteSet
	for i, c := range ranked {
		rows := []Row{{Quantity: "rank", Analytic: new(float64(i + 1))}}
		for _, position := range c.positions {
			rows = append(rows, c.quantityRow(position))
		}
		rows = append(rows, r.gapRows(c, best)...)
		rows = append(rows, r.gainRows(c, baseline)...)
		for _, row := range rows {
			row.Scenario = c.name
			report.Rows = append(report.Rows, row)
		}
		if c != best && r.tied(c, best) {
			r.note(fmt.Sprintf("%s cannot be told from %s at this precision.", c.name, best.name))
		}
		c.noteDoubts()
		notes.add(c.name, c.allNotes())
	}
	r.note("A gain is how much better off a party is than under " + baseline.name + "; a negative one is a loss.")
	r.notePayers(ranked)
	report.Notes = slices.Concat(r.notes, notes.lines(len(ranked)))
	return report
}

// notePayers says who pays for a shipment under each policy, if they differ in that.
func (r *ranking) notePayers(ranked []*candidate) {
	var payers noteSet
	for _, c := range ranked {
		if c.Payer != "" {
			payers.add(c.name, []string{c.Payer + "."})
		}
	}
	if len(payers.texts) < 2 {
		return
	}
	r.note("The policies differ in who pays for a shipment, which moves cost between the parties.")
	for _, text := range payers.texts {
		r.note(fmt.Sprintf("In %s, %s", strings.Join(payers.names[text], ", "), text))
	}
}

// gapRows say how much worse a candidate is than the best: in all, and as a share.
func (r *ranking) gapRows(c, best *candidate) []Row {
	gap := differenceRow(r.sign, r.total(c), r.total(best))
	gap.Quantity = "gap"
	size := math.Abs(r.total(best).Truth().X)
	if size == 0 {
		return []Row{gap}
	}
	share := Row{
		Quantity:  "gap.share",
		Analytic:  scaled(gap.Analytic, 1/size),
		Simulated: scaled(gap.Simulated, 1/size),
		HalfWidth: scaled(gap.HalfWidth, 1/size),
	}
	return []Row{gap, share}
}

func scaled(x *float64, factor float64) *float64 {
	if x == nil {
		return nil
	}
	return new(*x * factor)
}

// gainRows say how much better off each party is than under the baseline.
func (r *ranking) gainRows(c, baseline *candidate) (rows []Row) {
	before := map[string]*quantity.Quantity{}
	for _, position := range baseline.positions {
		q := &baseline.Quantities[position]
		before[q.Name] = q
	}
	for _, position := range c.positions {
		q := &c.Quantities[position]
		party, isMeasure := strings.CutSuffix(q.Name, "."+r.measure)
		if isMeasure && party != "total" && before[q.Name] != nil {
			row := differenceRow(r.sign, before[q.Name], q)
			row.Quantity = party + ".gain"
			rows = append(rows, row)
		}
	}
	return rows
}

// differenceRow holds the values of sign·(a − b), and no names.
func differenceRow(sign float64, a, b *quantity.Quantity) Row {
	var row Row
	if a.Exact.Known && b.Exact.Known {
		row.Analytic = reported(sign * (a.Exact.X - b.Exact.X))
	}
	if a.Simulated.Known && b.Simulated.Known {
		row.Simulated = reported(sign * (a.Simulated.X - b.Simulated.X))
		row.HalfWidth = new(differenceHalfWidth(a, b))
	}
	return row
}

func differenceHalfWidth(a, b *quantity.Quantity) float64 {
	switch {
	case a == b:
		return 0
	case a.Estimate != nil && b.Estimate != nil:
		return montecarlo.Difference(*a.Estimate, *b.Estimate).HalfWidth
	case a.Estimate != nil:
		return a.Estimate.HalfWidth
	case b.Estimate != nil:
		return b.Estimate.HalfWidth
	}
	return 0
}
