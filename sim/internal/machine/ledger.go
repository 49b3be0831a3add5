package machine

// Every cost, revenue and average enters a run's totals through Ledger.post: over a step
// from accrueStep, or at an event from accrueFiring.

import (
	"math"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/simulation"
)

// Ledger is what a run has measured. Its slices are overwritten by the next run.
type Ledger struct {
	// Totals are as the model's [simulation.Layout] places them. They, and each state's
	// Least and Peak, count from where measuring last started.
	Totals      []float64
	Least, Peak []float64
	// Fired says whether each event has fired, in the whole run.
	Fired []bool

	pastExtents  []float64 // how far each state was from 0 before measuring last started
	cycleOpening []float64 // the time and the flows' totals, as the present cycle began
}

func newLedger(model *description.Model) Ledger {
	return Ledger{
		Totals:      make([]float64, simulation.LayoutOf(model).TotalCount()),
		Least:       make([]float64, len(model.States)),
		Peak:        make([]float64, len(model.States)),
		pastExtents: make([]float64, len(model.States)),
		Fired:       make([]bool, len(model.Events)),
	}
}

// post adds to a total, and reports whether the amount was a finite number.
func (l *Ledger) post(total int, amount float64) (ok bool) {
	l.Totals[total] += amount
	return finite(amount)
}

// accrueStep posts the integrals over a step, whose length is in the tape's units.
func (m *Machine) accrueStep(length float64) {
	unit := m.tape.Unit()
	duration := length * unit
	m.Totals[simulation.TimeTotal] += duration
	for _, in := range m.steadyIntegrands {
		x := m.tape.Value(in.cell) * duration
		if !m.post(in.total, x) {
			m.check(m.tape.NotFinite(in.cell, x))
		}
	}
	for _, in := range m.movingIntegrands {
		x := m.tape.Polynomial(in.cell).Integral(length) * unit
		if !m.post(in.total, x) {
			m.check(m.tape.NotFinite(in.cell, x))
		}
	}
}

// accrueFiring posts an event's count and amounts, once its statements have run.
func (m *Machine) accrueFiring(position int) {
	e := &m.events[position]
	m.Fired[position] = true
	m.Totals[e.total]++
	for i := range e.amounts {
		a := &e.amounts[i]
		x := a.value(m.slots)
		if !m.post(a.total, x) {
			m.Fail(a.key, "it is %v", x)
		}
	}
	if position == m.model.Cycle {
		m.observeStates() // a new cycle's extremes may have started afresh
		return
	}
	for _, s := range e.sets {
		m.observe(s.state, m.slots[s.slot])
	}
}

// observe takes a state's value into its extremes.
func (l *Ledger) observe(state int, x float64) {
	if x < l.Least[state] {
		l.Least[state] = x
	}
	if x > l.Peak[state] {
		l.Peak[state] = x
	}
}

func (m *Machine) observeStates() {
	for i := range m.states {
		m.observe(i, m.slots[m.states[i].slot])
	}
}

// Extent returns how far a state has been from 0 in the whole run.
func (l *Ledger) Extent(state int) float64 {
	extent := l.pastExtents[state]
	if l.Peak[state] > extent {
		extent = l.Peak[state]
	}
	if -l.Least[state] > extent {
		extent = -l.Least[state]
	}
	return extent
}

// restart empties the ledger for a new run, which must then set the extremes.
func (l *Ledger) restart() {
	clear(l.Totals)
	clear(l.Fired)
	clear(l.pastExtents)
}

func (l *Ledger) forgetExtremes() {
	for i := range l.Least {
		l.pastExtents[i] = l.Extent(i)
		l.Least[i] = math.Inf(1)
		l.Peak[i] = math.Inf(-1)
	}
}

// StartMeasuring forgets the totals and the extremes so far.
func (m *Machine) StartMeasuring() {
	clear(m.Totals)
	m.forgetExtremes()
	m.observeStates()
}
