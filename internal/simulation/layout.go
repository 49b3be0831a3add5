package simulation

import "example.com/stocktake.git/internal/description"

// Layout says where each total of a run stands among the others. Every result is a ratio
// of totals, so runs can be added up and averaged as plain vectors.
type Layout struct{ flows, states, events int }

// LayoutOf returns a model's layout.
func LayoutOf(m *description.Model) Layout {
	return Layout{flows: len(m.Flows), states: len(m.States), events: len(m.Events)}
}

// TimeTotal is where the measured time stands.
const TimeTotal = 0

// FlowTotal is where a flow's sum stands.
func (l Layout) FlowTotal(flow int) int { return TimeTotal + 1 + flow }

// StateTotal is where a state's integral stands.
func (l Layout) StateTotal(state int) int { return l.FlowTotal(l.flows) + state }

// EventTotal is where an event's count stands.
func (l Layout) EventTotal(event int) int { return l.StateTotal(l.states) + event }

// ClosedTotal counts the whole cycles or runs of a random model. The totals after it
// are sums over those.
func (l Layout) ClosedTotal() int { return l.EventTotal(l.events) }

// PeakTotal is where the sum of a state's peaks stands.
func (l Layout) PeakTotal(state int) int { return l.ClosedTotal() + 1 + state }

// LeastTotal is the same for its least values.
func (l Layout) LeastTotal(state int) int { return l.PeakTotal(l.states) + state }

// RateTotal is where the sum of a flow per unit time stands, under CycleMean.
func (l Layout) RateTotal(flow int) int { return l.LeastTotal(l.states) + flow }

// TotalCount is the number of totals.
func (l Layout) TotalCount() int { return l.RateTotal(l.flows) }
