package custom

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/validation/internal/quantity"
)

func roleOf(kind simulation.MeasureKind) quantity.Role {
	switch kind {
	case simulation.PartyMoney, simulation.Average, simulation.CycleLength:
		return quantity.Headline
	case simulation.EventCount:
		return quantity.OnRequest
	}
	return quantity.Detail
}

// termValue returns a parameter or a decision, and false if it moves with the states.
func (m *model) termValue(t *description.Term, values []float64) (float64, bool) {
	if t.Formula == nil {
		return values[t.Position], true
	}
	if !m.IsFixed(t.Formula) {
		return 0, false
	}
	x, err := m.Evaluate(t.Formula, values)
	return x.X, err == nil
}

// addTerms adds the decisions, and the parameters that are formulas. The other parameters
// are the scenario's inputs.
func (m *model) addTerms(c *quantity.Case, values []float64) {
	for i := range m.Terms {
		t := &m.Terms[i]
		x, isFixed := m.termValue(t, values)
		if t.Decision {
			addDecision(c, t, x)
		} else if isFixed && t.Formula != nil {
			c.AddExact(quantity.OnRequest, t.Path, x)
			if !slices.ContainsFunc(t.Formula.Inputs, func(in formula.Input) bool { return m.Terms[in.Slot].Decision }) {
				c.Constants = append(c.Constants, t.Path)
			}
		}
	}
}

func addDecision(c *quantity.Case, t *description.Term, x float64) {
	d := quantity.Decision{Key: t.Path, Values: []float64{x}}
	if t.Whole {
		d.Kind = quantity.Count
	}
	if t.Free {
		d.Sought = new(rangeOf(*t))
	}
	c.AddDecision(d)
	if t.Free && !t.Whole {
		// A best value of 0 has no size of its own.
		c.Named(t.Path).Scale = min(t.High-t.Low, max(math.Abs(x), 1))
	}
}

// appendFormulaTerms adds the parameters and decisions that are formulas.
func (m *model) appendFormulaTerms(all []quantity.Quantity, values []float64) []quantity.Quantity {
	for i := range m.Terms {
		t := &m.Terms[i]
		if x, isFixed := m.termValue(t, values); isFixed && t.Formula != nil {
			all = append(all, quantity.Quantity{Name: t.Path, Exact: quantity.Known(x)})
		}
	}
	return all
}

const extremesWarning = "Under chance, a peak or a least is the mean of each cycle's own."

func (m *model) extremeNames(state int) (peak, least string) {
	name := m.States[state].Name
	return "state." + name + ".peak", "state." + name + ".least"
}

// appendResults adds the results that an outcome has.
func (m *model) appendResults(all []quantity.Quantity, o *simulation.Outcome) []quantity.Quantity {
	for i := range m.measures.All {
		measure := &m.measures.All[i]
		isMean := measure.Kind == simulation.StateMean
		// One cycle cannot tell the results of a state that outlives it.
		if isMean && o.Carried != nil && o.Carried[measure.State] {
			continue
		}
		if measure.Per.In(o.Totals) > 0 {
			all = append(all, m.resultOf(measure, o))
		}
		if isMean && !o.RoughExtremes {
			all = m.appendExtremes(all, measure.State, o)
		}
	}
	return all
}

func (m *model) resultOf(measure *simulation.Measure, o *simulation.Outcome) quantity.Quantity {
	q := quantity.Quantity{
		Name:        measure.Name,
		Role:        roleOf(measure.Kind),
		Simulated:   quantity.Known(measure.Of(o.Totals)),
		Scale:       measure.SizeIn(o),
		SolverError: measure.ErrorIn(o),
	}
	if measure.IsMoney() {
		q.Scale = quantity.Resolution * m.turnover(o.Totals)
	}
	if o.Chain != nil && q.Simulated.X == 0 {
		q.Scale = max(q.Scale, scaleOfNever)
	}
	return q
}

// scaleOfNever lets a claim of 0 agree with a result that is 0 in all of a chain, though that has left out what is
// rarer than about 1e-16.
const scaleOfNever = 1e-7

// turnover is all the costs and revenues together.
func (m *model) turnover(totals []float64) float64 {
	return simulation.GrossValue(m.measures.Loss, totals)
}

func (m *model) appendExtremes(all []quantity.Quantity, state int, o *simulation.Outcome) []quantity.Quantity {
	peak := quantity.Quantity{Scale: o.Extent(state)}
	if m.random {
		peak.Warning = extremesWarning
	}
	least := peak
	peak.Name, least.Name = m.extremeNames(state)
	peak.Simulated = quantity.Known(o.Peak[state])
	least.Simulated = quantity.Known(o.Least[state])
	peak.SolverError = o.ErrorOf(peak.Scale, func(o *simulation.Outcome) float64 { return o.Peak[state] })
	least.SolverError = o.ErrorOf(least.Scale, func(o *simulation.Outcome) float64 { return o.Least[state] })
	return append(all, peak, least)
}
