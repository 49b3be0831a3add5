package machine

import (
	"math"
	"slices"

	"example.com/stocktake.git/sim"
)

// maxMoments is the longest trace. A run stops when its trace is full.
const maxMoments = 20_000

// Recorder keeps the moments of a run: each firing, each stop, and enough readings in
// between to draw a curved stock.
type Recorder struct {
	// Spacing is the time between those readings.
	Spacing float64
	Moments []sim.Moment

	origin float64   // the time at which recording began
	before []float64 // the states as the present event began to fire
}

// Record has the rest of this run recorded, with a clock that starts now.
func (m *Machine) Record(r *Recorder) {
	r.origin = m.Time()
	m.run.recorder = r
}

// RecordUnfired adds a moment for an event that is about to fire, and will not.
func (m *Machine) RecordUnfired(event int) {
	m.run.recorder.before = m.States()
	m.recordFiring(event)
}

func (m *Machine) recordFiring(event int) {
	r := m.run.recorder
	m.record(sim.Moment{Time: m.Time() - r.origin, Event: m.model.Events[event].Name, Before: r.before, After: m.States()})
}

// recordStep reads the states within a step that is about to be taken, and at its end.
func (m *Machine) recordStep(length float64) {
	r := m.run.recorder
	unit := m.tape.Unit()
	from := m.Time() - r.origin
	read := func(part float64) {
		states := make([]float64, len(m.states))
		for i, s := range m.states {
			states[i] = m.tape.Polynomial(s.cell).At(part)
		}
		m.record(sim.Moment{Time: from + part*unit, Before: states, After: states})
	}
	if len(r.Moments) == 0 {
		read(0)
	}
	isCurved := func(s state) bool { return m.tape.Polynomial(s.cell).Degree() > 1 }
	if slices.ContainsFunc(m.states, isCurved) {
		for n := math.Floor(from/r.Spacing) + 1; n*r.Spacing < from+length*unit && !m.run.stopped; n++ {
			read((n*r.Spacing - from) / unit)
		}
	}
	if m.tape.EndsAtStop() {
		read(length)
	}
}

func (m *Machine) record(moment sim.Moment) {
	r := m.run.recorder
	r.Moments = append(r.Moments, moment)
	if len(r.Moments) >= maxMoments {
		m.run.stopped = true
	}
}
