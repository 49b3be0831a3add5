package machine

import (
	"math"

	"example.com/stocktake.git/sim/internal/taylor"
)

// step moves to the next scheduled event, or as far towards it as the tape can go. It
// reports whether it has reached the time at which the run is to end.
func (m *Machine) step(end float64) (ended bool) {
	end -= m.run.epoch.Value()
	target := m.agenda.nextTime()
	if end < target {
		target = end
	}
	step, failure := m.tape.ChooseStep(m.now(), target)
	m.check(failure)
	firing := none
	if m.hazards != nil {
		step, firing = m.stopAtHazard(step)
		if m.run.stopped {
			return true // a quadrature has no more draws to give
		}
	}
	if math.IsInf(step.Length, 1) {
		m.failAtRest()
	}
	if math.IsInf(target, 1) && m.tape.AwaitsVanished() {
		m.checkProspect()
	}
	if m.run.recorder != nil {
		m.recordStep(step.Length)
	}
	if m.isObserved() {
		m.showStep(step.Length)
	}
	if m.draws.quadrature.active {
		m.noteChoices()
	}
	duration := step.Length * m.tape.Unit()
	m.accrueStep(step.Length)
	if m.hazards != nil {
		m.spendHazards(step.Length, firing)
	}
	if m.tape.Moves() {
		m.moveStocks(step.Length)
		m.tape.FinishStep(step.Length)
	}
	if step.ReachesTarget {
		m.slots[m.clock] = target // exactly, so that its event is due
	} else {
		m.slots[m.clock] += duration
	}
	if m.tape.Creeps() && (m.tape.EndsAtStop() || firing != none) {
		m.check(m.tape.CheckCreeping(m.slots))
	}
	if step.ReachesTarget {
		return target == end
	}
	if firing != none {
		m.agenda.push(m.now(), firing, none)
	}
	return false
}

// largestStock is the size at which a stock is said to blow up. Its cube is still a number.
const largestStock = 1e100

func (m *Machine) moveStocks(length float64) {
	for i := range m.states {
		s := &m.states[i]
		if !s.hasRate {
			continue
		}
		p := m.tape.Polynomial(s.cell)
		if m.limits.findsTurns {
			var room taylor.TurningRoom
			for _, turn := range p.TurningPoints(length, &room) {
				m.observe(i, p.At(turn))
			}
		}
		x := p.At(length)
		if !(math.Abs(x) <= largestStock) {
			m.check(m.tape.NotFinite(s.cell, x))
		}
		m.slots[s.slot] = x
		m.observe(i, x)
	}
}
