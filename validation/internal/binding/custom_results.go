package binding

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/custom"
	"example.com/stocktake.git/internal/montecarlo"
)

// measure is a result that is a ratio of a run's totals.
type measure struct {
	name string
	role Role
	montecarlo.Metric
	state int // whose mean it is, or custom.None
	money bool
}

// money returns the sum of a party's flows, or of all, with a weight for costs and one for revenues.
func (m *customCase) money(party string, cost, revenue float64, total func(flow int) int) (sum montecarlo.Amount) {
	for i, f := range m.Flows {
		if weight := [...]float64{cost, revenue, 0}[f.Kind]; weight != 0 && (party == "" || party == f.Party) {
			sum = append(sum, montecarlo.Term{Total: total(i), Weight: weight})
		}
	}
	return sum
}

func (m *customCase) listMeasures() {
	count := func(event int) montecarlo.Amount { return montecarlo.Total(m.EventTotal(event)) }
	per, cycles := montecarlo.Elapsed, max(m.Cycle, m.Until)
	if m.Until != custom.None {
		per = count(m.Until)
	}
	total := m.FlowTotal
	if m.CycleMean && m.random {
		total, per = m.RateTotal, montecarlo.Total(m.ClosedTotal())
	}
	add := func(role Role, name string, amount, per montecarlo.Amount) *measure {
		m.measures = append(m.measures, measure{name: name, role: role, Metric: montecarlo.Metric{Amount: amount, Per: per}, state: custom.None})
		return &m.measures[len(m.measures)-1]
	}
	earns, parties := m.money("", 0, 1, total) != nil, []string{""}
	for _, f := range m.Flows {
		if !slices.Contains(parties, f.Party) {
			parties = append(parties, f.Party)
		}
	}
	for _, party := range parties {
		name := party
		if party == "" {
			name = "total"
		}
		if add(Headline, name+".cost", m.money(party, 1, 0, total), per).money = true; earns {
			add(Headline, name+".revenue", m.money(party, 0, 1, total), per).money = true
			add(Headline, name+".profit", m.money(party, -1, 1, total), per).money = true
		}
	}
	m.loss = montecarlo.Metric{Amount: m.money("", 1, -1, total), Per: per}
	for i, f := range m.Flows {
		switch name, amount := [...]string{"cost.", "revenue.", "average."}[f.Kind]+f.Name, montecarlo.Total(m.FlowTotal(i)); {
		case f.Kind != custom.Average:
			add(Detail, name, montecarlo.Total(total(i)), per).money = true
		case f.Event == custom.None:
			add(Headline, name, amount, montecarlo.Elapsed)
		default:
			add(Headline, name, amount, count(f.Event))
		}
	}
	if cycles != custom.None {
		add(Headline, "cycle.length", montecarlo.Elapsed, count(cycles))
	}
	for i, s := range m.States {
		add(Detail, "state."+s.Name+".mean", montecarlo.Total(m.StateTotal(i)), montecarlo.Elapsed).state = i
	}
	for i, e := range m.Events {
		if add(Detail, "event."+e.Name+".rate", count(i), montecarlo.Elapsed).NeverNegative = true; cycles != custom.None {
			add(OnRequest, "event."+e.Name+".count", count(i), count(cycles)).NeverNegative = true
		}
	}
}

// sizeOf is a metric with all its terms counted as positive.
func sizeOf(metric montecarlo.Metric, totals []float64) (size float64) {
	for _, term := range metric.Amount {
		size += math.Abs(totals[term.Total])
	}
	return size / metric.Per.In(totals)
}

// appendResults adds the results that an outcome has.
func (m *customCase) appendResults(all []Quantity, o *custom.Outcome) []Quantity {
	add := func(role Role, name string, x, size, scale float64) {
		all = append(all, Quantity{Name: name, Role: role, Simulated: known(x), Scale: scale, SolverError: o.Error * size})
	}
	for i := range m.measures {
		q := &m.measures[i]
		extent := 0.0
		if q.state != custom.None {
			extent = max(o.Peak[q.state], -o.Least[q.state])
		}
		if q.Per.In(o.Totals) > 0 {
			size := max(extent, sizeOf(q.Metric, o.Totals))
			scale := size
			if q.money {
				scale = Resolution * sizeOf(m.loss, o.Totals)
			}
			add(q.role, q.name, q.Of(o.Totals), size, scale)
		}
		if q.state != custom.None && !o.RoughExtremes {
			add(Detail, "state."+m.States[q.state].Name+".peak", o.Peak[q.state], extent, extent)
			add(Detail, "state."+m.States[q.state].Name+".least", o.Least[q.state], extent, extent)
			if m.random {
				all[len(all)-2].Warning, all[len(all)-1].Warning = extremesWarning, extremesWarning
			}
		}
	}
	return all
}
