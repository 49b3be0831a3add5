package machine

// In most random models nothing moves between events, and nearly every instant has one
// scheduled event, which may set off one more. This file is the short cut for those
// instants. It does what settle and step would do, and hands over to them at anything else.

// fireLoneEvents goes from one scheduled event to the next. It reports true if it stopped
// at a settled instant, from which a step comes next, and false if the instant needs settling.
func (m *Machine) fireLoneEvents(end float64) (settled bool) {
	end -= m.run.epoch.Value()
	queue := &m.agenda.queue
	beforeCheck := m.run.steps | (stepsBetweenChecks - 1)
	lastStep := min(m.limits.pauseAt, beforeCheck)
	for m.run.steps < lastStep && !queue.Empty() {
		next := queue.Pending()[0]
		if next.Time >= end || next.Subject == m.model.Cycle {
			return true
		}
		m.accrueStep(next.Time - m.now()) // such a tape's unit is 1
		m.slots[m.clock] = next.Time
		if queue.SecondTime() <= endOfInstant(next.Time) {
			return false
		}
		queue.Pop()
		m.run.steps++
		if !m.fireAlone(next.Subject, entryOf(next)) {
			return false
		}
	}
	return true
}

// fireAlone fires an event, and the one that its effects may set off. It reports
// whether that was all for this instant.
func (m *Machine) fireAlone(event, entry int) (settled bool) {
	for range 2 {
		m.fire(event, entry)
		if m.run.stopped {
			return false
		}
		m.tape.EvaluateOnly(m.events[event].affects, m.slots)
		event, entry = none, none
		for _, i := range m.conditional {
			e := &m.events[i]
			if !m.tape.Holds(e.when) {
				e.armed = true
			} else if e.armed && event == none {
				event = i
			}
		}
		queue := &m.agenda.queue
		if m.tape.SawNaN() || queue.Empty() || queue.Pending()[0].Time <= endOfInstant(m.now()) {
			return false
		}
		if event == none {
			return m.brokenRequirement() == none
		}
		if event == m.model.Cycle {
			return false
		}
	}
	return false
}
