package montecarlo

import (
	"math"
	"slices"
)

// Totals are what one replication added up over its measured time. That time is
// the first of them, and the model chooses the others.
type Totals []float64

// Term is one total, by its position, times a weight.
type Term struct {
	Total  int
	Weight float64
}

// Amount is a weighted sum of totals.
type Amount []Term

// Elapsed is the measured time.
var Elapsed = Total(0)

// Total is the total at a position.
func Total(position int) Amount { return Amount{{Total: position, Weight: 1}} }

// In returns the amount in one replication.
func (a Amount) In(t Totals) (sum float64) {
	for _, term := range a {
		sum += term.Weight * t[term.Total]
	}
	return sum
}

// magnitudeIn returns the amount with every weight made positive, so that no terms cancel.
func (a Amount) magnitudeIn(t Totals) (sum float64) {
	for _, term := range a {
		sum += math.Abs(term.Weight) * t[term.Total]
	}
	return sum
}

// Metric is the ratio of two amounts' expected values, such as units short per unit
// demanded. Per must not be negative.
type Metric struct {
	Amount, Per Amount
	// Complement reports 1 less the ratio, so that Amount counts the rare thing.
	Complement bool
	// NeverNegative promises that no replication's Amount is below 0. It is for the
	// caller that judges an estimate, and changes none.
	NeverNegative bool
	// Plain leaves out the control variates, as a check of their own means must.
	Plain bool
}

// PerTime is the long-run average of an amount.
func PerTime(a Amount) Metric { return Metric{Amount: a, Per: Elapsed} }

// Reads reports whether the metric's Amount includes a total at any of the positions.
func (m Metric) Reads(totals []int) bool {
	return slices.ContainsFunc(m.Amount, func(t Term) bool { return slices.Contains(totals, t.Total) })
}

// Of returns the metric of one replication. If there was nothing to divide by,
// nothing went wrong either, and the ratio is 0.
func (m Metric) Of(t Totals) float64 {
	ratio := 0.0
	per := m.Per.In(t)
	if per != 0 {
		ratio = m.Amount.In(t) / per
	}
	if m.Complement {
		return 1 - ratio
	}
	return ratio
}
