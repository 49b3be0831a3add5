package machine

// A random model's results are sums over whole cycles, or whole runs. Some are known only
// when a cycle closes: its extremes, and its own cost per unit time.

import "example.com/stocktake.git/internal/simulation"

// OpenCycle starts the extremes afresh. It is called just before the cycle's event, and
// what stands then belongs to the last cycle.
func (m *Machine) OpenCycle() {
	m.cycleOpening = append(m.cycleOpening[:0], m.Totals[:m.layout.StateTotal(0)]...)
	m.forgetExtremes()
}

// CloseCycle adds to the totals what is known only of a whole cycle.
func (m *Machine) CloseCycle() {
	m.Totals[m.layout.ClosedTotal()]++
	for i := range m.states {
		m.Totals[m.layout.PeakTotal(i)] += m.Peak[i]
		m.Totals[m.layout.LeastTotal(i)] += m.Least[i]
	}
	if !m.model.CycleMean {
		return
	}
	inCycle := func(total int) float64 { return m.Totals[total] - m.cycleOpening[total] }
	length := inCycle(simulation.TimeTotal)
	if length <= 0 {
		m.Fail("criterion", "a cycle takes no time, so it has no cost per unit time")
	}
	for i := range m.model.Flows {
		m.Totals[m.layout.RateTotal(i)] += inCycle(m.layout.FlowTotal(i)) / length
	}
}

// RunToCycle goes on until just before the cycle's event, and pauses there.
func (m *Machine) RunToCycle() {
	m.run.atCycle = m.pause
	m.Run()
}

// RunCycle goes from one such pause to the next, and leaves that cycle's totals.
func (m *Machine) RunCycle() {
	m.run.resuming = true
	m.run.stopped = false
	m.RunToCycle()
	m.closeIfComplete()
}

// pauseOrResume stops the run before each firing of the cycle's event, but for the one
// at which it was paused.
func (m *Machine) pauseOrResume() (stop bool) {
	if !m.run.resuming {
		return true
	}
	m.run.resuming = false
	clear(m.Totals)
	m.OpenCycle()
	return false
}

// RunToEnd goes from time 0 to the until event, as one cycle.
func (m *Machine) RunToEnd() {
	m.OpenCycle()
	m.observeStates()
	m.Run()
	m.closeIfComplete()
}

func (m *Machine) closeIfComplete() {
	if !m.draws.quadrature.ranOut {
		m.CloseCycle()
	}
}
