package simulation

import (
	"cmp"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/montecarlo"
)

// Measures are a model's named results, each a ratio of a run's totals.
type Measures struct {
	Layout
	All []Measure
	// Loss is all the costs less all the revenues, under the model's criterion.
	Loss montecarlo.Metric
	// LossPerTime is the same over the whole time, whatever the criterion.
	LossPerTime montecarlo.Metric
}

// Measure is one result.
type Measure struct {
	Name string
	Kind MeasureKind
	montecarlo.Metric
	// State is the position of a StateMean's state.
	State int
}

// MeasureKind says what a measure is of.
type MeasureKind uint8

// The kinds.
const (
	PartyMoney MeasureKind = iota // the cost, revenue or profit of a party, or of all
	FlowMoney                     // one cost or revenue
	Average
	CycleLength
	StateMean
	EventRate
	EventCount
)

// IsMoney reports whether the measure is a cost, a revenue or a profit.
func (m *Measure) IsMoney() bool { return m.Kind == PartyMoney || m.Kind == FlowMoney }

// The names of the money of all parties together.
const (
	TotalCost   = "total.cost"
	TotalProfit = "total.profit"
)

// MeasuresOf lists a model's results, in the order in which they are shown.
func MeasuresOf(model *description.Model) *Measures {
	m := &Measures{Layout: LayoutOf(model)}
	books := accounts{flows: model.Flows, total: m.FlowTotal, per: montecarlo.Elapsed}
	m.LossPerTime = books.sum(allParties, loss)
	if model.Until != description.None {
		books.per = m.firings(model.Until)
	}
	if model.CycleMean && model.Random() {
		books.total = m.RateTotal
		books.per = montecarlo.Total(m.ClosedTotal())
	}
	m.Loss = books.sum(allParties, loss)
	m.addParties(model, books)
	m.addFlows(model, books)

	ending := model.Ending()
	if ending != description.None {
		m.add("cycle.length", CycleLength, montecarlo.Metric{Amount: montecarlo.Elapsed, Per: m.firings(ending)})
	}
	for i, s := range model.States {
		mean := montecarlo.PerTime(montecarlo.Total(m.StateTotal(i)))
		m.All = append(m.All, Measure{Name: "state." + s.Name + ".mean", Kind: StateMean, Metric: mean, State: i})
	}
	for i, e := range model.Events {
		firings := montecarlo.Metric{Amount: m.firings(i), Per: montecarlo.Elapsed, NeverNegative: true}
		m.add("event."+e.Name+".rate", EventRate, firings)
		if ending != description.None {
			firings.Per = m.firings(ending)
			m.add("event."+e.Name+".count", EventCount, firings)
		}
	}
	return m
}

func (m *Measures) add(name string, kind MeasureKind, metric montecarlo.Metric) {
	m.All = append(m.All, Measure{Name: name, Kind: kind, Metric: metric})
}

func (m *Measures) firings(event int) montecarlo.Amount { return montecarlo.Total(m.EventTotal(event)) }

func (m *Measures) addParties(model *description.Model, books accounts) {
	parties := []string{allParties}
	for _, f := range model.Flows {
		if !slices.Contains(parties, f.Party) {
			parties = append(parties, f.Party)
		}
	}
	for _, party := range parties {
		name := cmp.Or(party, "total")
		m.add(name+".cost", PartyMoney, books.sum(party, weights{cost: 1}))
		if model.Earns() {
			m.add(name+".revenue", PartyMoney, books.sum(party, weights{revenue: 1}))
			m.add(name+".profit", PartyMoney, books.sum(party, weights{cost: -1, revenue: 1}))
		}
	}
}

func (m *Measures) addFlows(model *description.Model, books accounts) {
	for i, f := range model.Flows {
		if f.IsMoney() {
			m.add(f.Quantity(), FlowMoney, montecarlo.Metric{Amount: montecarlo.Total(books.total(i)), Per: books.per})
			continue
		}
		average := montecarlo.PerTime(montecarlo.Total(m.FlowTotal(i)))
		if f.Event != description.None {
			average.Per = m.firings(f.Event)
		}
		m.add(f.Quantity(), Average, average)
	}
}

// accounts says how money is reported: from which totals, and per what.
type accounts struct {
	flows []description.Flow
	total func(flow int) int
	per   montecarlo.Amount
}

const allParties = ""

type weights struct{ cost, revenue float64 }

var loss = weights{cost: 1, revenue: -1}

// sum is the weighted sum of a party's flows.
func (a accounts) sum(party string, w weights) montecarlo.Metric {
	metric := montecarlo.Metric{Per: a.per}
	for i, f := range a.flows {
		weight := 0.0
		switch f.Kind {
		case description.Cost:
			weight = w.cost
		case description.Revenue:
			weight = w.revenue
		}
		if weight != 0 && (party == allParties || party == f.Party) {
			metric.Amount = append(metric.Amount, montecarlo.Term{Total: a.total(i), Weight: weight})
		}
	}
	return metric
}

// SizeIn is the size to which the measure's error in an outcome is relative: its value if
// nothing in it had cancelled.
func (m *Measure) SizeIn(o *Outcome) float64 {
	size := GrossValue(m.Metric, o.Totals)
	if m.Kind == StateMean {
		return max(size, o.Extent(m.State))
	}
	return size
}

// ErrorIn bounds the measure's error in an outcome.
func (m *Measure) ErrorIn(o *Outcome) float64 {
	return o.ErrorOf(m.SizeIn(o), func(o *Outcome) float64 { return m.Of(o.Totals) }) + o.chainError(m.Metric)
}

// GrossValue is a metric with all its totals counted as positive.
func GrossValue(metric montecarlo.Metric, totals []float64) float64 {
	sum := 0.0
	for _, term := range metric.Amount {
		sum += math.Abs(totals[term.Total])
	}
	return sum / metric.Per.In(totals)
}
