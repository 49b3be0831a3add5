package machine

// An event with a rate fires when the integral of that rate reaches a draw from the unit
// exponential distribution. That is exact however the rate moves, with time or with the
// states, and is the random time change behind the next reaction method (Anderson, 2007).
//
// What is left of the draw has no memory, so a snapshot leaves it out. It is drawn only once
// the rate is above 0, which spares a quadrature the draws that cannot matter.

import (
	"math"

	"example.com/stocktake.git/sim/internal/law"
	"example.com/stocktake.git/sim/internal/taylor"
)

// hazard is the trigger of an event with a rate.
type hazard struct {
	event             int
	rate, notNegative taylor.Cell
	site              int // of its draws

	left     float64 // of the draw, or undrawn
	integral float64 // of the rate, in this run
}

const undrawn = -1

func (m *Machine) compileHazard(builder *taylor.Builder, position int) {
	source := &m.model.Events[position]
	h := hazard{event: position, rate: builder.Number(source.Rate)}
	h.notNegative = builder.NotNegative(h.rate, source.Rate.Key)
	h.site = m.draws.newSite(source.Name+"\n"+forWait, DrawSite{Event: position, Key: source.Rate.Key})
	m.hazards = append(m.hazards, h)
}

// stopAtHazard cuts a step short where the first such event fires, and returns that event, or none.
func (m *Machine) stopAtHazard(step taylor.Step) (_ taylor.Step, event int) {
	event = none
	for i := range m.hazards {
		h := &m.hazards[i]
		rate := m.tape.Polynomial(h.rate)
		if rate.Degree() == 0 && !(rate[0] > 0) {
			continue
		}
		if h.left == undrawn {
			h.left = m.draw(h.site, law.Law{Family: law.Exponential, A: 1})
		}
		if length := rate.ReachesIntegral(h.left/m.tape.Unit(), step.Length); length < step.Length {
			step = taylor.Step{Length: length}
			event = h.event
		}
	}
	return step, event
}

// spendHazards takes a step's integrals off the draws. The event, unless it is none, ends that step.
func (m *Machine) spendHazards(length float64, event int) {
	for i := range m.hazards {
		h := &m.hazards[i]
		spent := m.tape.Polynomial(h.rate).Integral(length) * m.tape.Unit()
		h.integral += spent
		switch {
		case h.event == event:
			h.left = undrawn
		case h.left != undrawn:
			h.left = math.Max(0, h.left-spent)
		}
	}
}

func (m *Machine) checkRates() {
	for i := range m.hazards {
		h := &m.hazards[i]
		key := m.model.Events[h.event].Rate.Key
		if !m.tape.CellMoves(h.rate) && math.IsInf(m.tape.Value(h.rate), 1) {
			m.Fail(key, "a rate must be finite, and it is not, as after a division by 0")
		}
		if !m.tape.Holds(h.notNegative) {
			m.Fail(key, "a rate must be 0 or more, and it is about to be negative; "+
				"if it reads a stock that may run short, write max(I, 0)")
		}
	}
}

// ExpectedFirings returns the integral of an event's rate in this run.
func (m *Machine) ExpectedFirings(event int) float64 {
	for i := range m.hazards {
		if m.hazards[i].event == event {
			return m.hazards[i].integral
		}
	}
	return 0
}
