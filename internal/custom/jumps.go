package custom

import (
	"slices"
)

// findEffects lists, for each event, the states that it sets and the cells that those move.
func (m *machine) findEffects(reads map[int][]int) {
	for i := range m.events {
		e, moved := &m.events[i], make([]bool, len(m.cells))
		for state, s := range m.States {
			if slices.ContainsFunc(e.do, func(st statement) bool { return st.Slot == s.Slot }) {
				e.sets = append(e.sets, state)
			}
		}
		isSet := func(slot int) bool {
			return slices.ContainsFunc(e.sets, func(state int) bool { return m.States[state].Slot == slot })
		}
		for _, at := range m.varying {
			switch c := &m.cells[at]; c.kind {
			case leaf:
				moved[at] = slices.ContainsFunc(reads[at], isSet)
			case variable:
				moved[at] = isSet(c.slot)
			default:
				moved[at] = moved[c.a] || moved[c.b] || moved[c.c]
			}
			if moved[at] {
				e.moves = append(e.moves, at)
			}
		}
	}
}

// jump is the quick way through a model in which nothing moves between events. It
// fires lone events from the queue, and returns when an instant needs settling, or
// when it is time for [machine.checkWork].
func (m *machine) jump(until float64) (settled bool) {
	terms, totals := m.terms, m.totals
	end, last := until-m.epoch.Value(), min(m.pauseAt, m.steps|(checkEvery-1))
	for m.steps < last && !m.queue.Empty() {
		next := m.queue.Pending()[0]
		if next.Time >= end || next.Subject == m.Cycle {
			return true
		}
		duration, all := next.Time-m.now(), 0.0
		for _, in := range m.integrands {
			x := terms[in.cell][0] * duration
			totals[in.total] += x
			all += x
		}
		if !finite(all) {
			return true // the usual step says which
		}
		m.totals[0] += duration
		m.slots[m.Clock] = next.Time
		if m.queue.SecondTime() <= next.Time+sameInstant*next.Time {
			return false
		}
		m.queue.Pop()
		m.steps++
		if !m.fireAlone(next.Subject, int(next.Units)) {
			return false
		}
	}
	return true
}

// fireAlone fires an event, and the one that its effects may set off. It reports
// whether that was all for this instant.
func (m *machine) fireAlone(event, held int) (settled bool) {
	for range 2 {
		if m.perform(event, held); m.stopped {
			return false
		}
		m.evaluate(m.events[event].moves, m.slots, false)
		event, held = None, None
		for _, i := range m.triggered {
			if e := &m.events[i]; !m.holds(e.when) {
				e.armed = true
			} else if e.armed && event == None {
				event = i
			}
		}
		if now := m.now(); m.sawNaN || m.queue.Empty() || m.queue.Pending()[0].Time <= now+sameInstant*now {
			return false
		}
		if event == None {
			return len(m.required) == 0 || !slices.ContainsFunc(m.required, func(condition int) bool { return !m.holds(condition) })
		}
		if event == m.Cycle {
			return false
		}
	}
	return false
}
