package machine

// An instant is settled by firing one event at a time: the first in the file that is
// scheduled for now, or whose condition holds. The conditions are read again after each.
// A condition that is true only just after the instant, as I < 0 is at 0, waits until no
// other event is due, since one of those may change that.
//
// An event with a when fires once each time that its condition becomes true. It is
// disarmed as it fires, and armed again once the condition has been false.

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/numeric"
)

// Limits on the firings at one instant, past which they are taken to be endless.
const fullInstantFirings, searchInstantFirings = 100_000, 1000

// settle fires all that is due at this instant, and leaves the tape ready for a step.
func (m *Machine) settle() {
	// Where nothing moves, the tape is kept up to date from its first evaluation on.
	if m.tape.Moves() || m.run.steps == 1 {
		m.tape.EvaluateAfterStep(m.slots)
		m.rearm()
	}
	for firings := 0; ; firings++ {
		event, place := m.nextDue()
		if event == none {
			event, place = m.nextDueJustAfter()
		}
		if event == none {
			m.checkDefined()
			m.checkRates()
			return
		}
		if m.run.watching != nil {
			event, place = m.settleTies(event, place)
		}
		if firings == fullInstantFirings || (firings == searchInstantFirings && !m.limits.options.FullLimits) {
			m.failEvent(event, "events fire without end at one instant")
		}
		m.tape.NoteEvent()
		m.fireDue(event, place)
		if m.run.stopped {
			return
		}
		if m.tape.Moves() {
			m.tape.Evaluate(m.slots)
		} else {
			m.tape.EvaluateOnly(m.events[event].affects, m.slots)
		}
		m.rearmWithinInstant()
	}
}

// nextDue returns the first event in the file that is due, or none. If it was scheduled,
// place is where it stands among those due, and otherwise none.
func (m *Machine) nextDue() (event, place int) {
	a := &m.agenda
	for last := endOfInstant(m.now()); !a.queue.Empty() && a.nextTime() <= last; {
		a.due = append(a.due, a.queue.Pop())
	}
	event, place = len(m.events), none
	for i := range a.due {
		if a.due[i].Subject < event {
			event, place = a.due[i].Subject, i
		}
	}
	for _, i := range m.conditional {
		if i < event && m.events[i].armed && m.tape.Holds(m.events[i].when) {
			return i, none
		}
	}
	if place == none {
		return none, none
	}
	return event, place
}

// nextDueJustAfter is nextDue once the tape has looked ahead. The requirements are read
// both at the instant and just after it, each time when nothing more is due.
func (m *Machine) nextDueJustAfter() (event, place int) {
	m.checkRequired()
	if !m.tape.Moves() {
		m.rearm()
		return none, none
	}
	m.check(m.tape.LookAhead(m.slots))
	m.rearm()
	event, place = m.nextDue()
	if event == none {
		m.checkRequired()
	}
	return event, place
}

// rearm lets each event whose condition is false fire again.
func (m *Machine) rearm() {
	for _, i := range m.conditional {
		e := &m.events[i]
		e.armed = e.armed || !m.tape.Holds(e.when)
	}
}

// rearmWithinInstant is rearm between two firings. There a condition on its boundary may
// be false now and true at once again, which is no new occasion.
func (m *Machine) rearmWithinInstant() {
	for _, i := range m.conditional {
		e := &m.events[i]
		if !e.armed && !m.tape.Holds(e.when) {
			e.armed = !m.tape.Moves() || !m.tape.MayBe(e.when, true)
		}
	}
}

// fireDue fires what nextDue returned, unless the run stops before it.
func (m *Machine) fireDue(event, place int) {
	if m.chain.active && m.pausesBefore(event) {
		m.run.stopped = true
		return
	}
	if event == m.model.Cycle {
		m.run.cycleBegan = m.run.steps
		if m.run.atCycle != nil && m.run.atCycle() {
			m.run.stopped = true
			return
		}
	}
	if e := &m.events[event]; e.choices != nil && !m.chain.active {
		m.chooseInPlainRun(e)
	}
	entry := none
	if place != none {
		entry = entryOf(m.agenda.due[place])
		m.agenda.due = slices.Delete(m.agenda.due, place, place+1)
	}
	m.fire(event, entry)
}

// fire runs an event's statements, books it, and schedules what follows from it. entry
// holds its with values, unless it is none.
func (m *Machine) fire(position, entry int) {
	e := &m.events[position]
	if m.run.recorder != nil {
		m.run.recorder.before = m.States()
	}
	e.armed = false
	m.run.recent[uint(m.run.firings)%rememberedFirings] = firing{event: position, time: m.Time()}
	m.run.firings++
	m.run.path = numeric.Mix(m.run.path, uint64(position))
	if entry != none {
		for i := range e.with {
			m.slots[e.with[i].Slot] = m.agenda.withValues[entry][i]
		}
		m.agenda.freeEntries = append(m.agenda.freeEntries, entry)
	}
	if m.chain.isSigning {
		m.signer.signFiring(position, e.draws, m.slots)
	}
	for i := range e.do {
		s := &e.do[i]
		x := s.evaluate(m.slots)
		switch s.Op {
		case formula.Add:
			x = m.slots[s.Slot] + x
		case formula.Subtract:
			x = m.slots[s.Slot] - x
		}
		if !finite(x) {
			m.failSetting(s.Slot, x, s.Value.Key)
		}
		if m.keepsLattice && x != math.Trunc(x) {
			x = s.onLattice(x, m.slots[s.Slot])
		}
		m.slots[s.Slot] = x
	}
	clock := m.now()
	if position == m.model.Cycle {
		m.restartClock()
	}
	m.accrueFiring(position)
	if m.isObserved() {
		m.run.watching.observer.Fired(position, m.slots, clock)
	}
	if m.run.recorder != nil {
		m.recordFiring(position)
	}
	if position == m.model.Until {
		m.endRun()
	}
	if m.run.stopped {
		return
	}
	if e.repeats {
		m.schedule(position)
	}
	for _, follower := range e.followers {
		m.schedule(follower)
	}
}

// endRun stops the run. No later event can mend a requirement, so those are read at once.
func (m *Machine) endRun() {
	m.run.stopped = true
	if m.required != nil {
		m.tape.Evaluate(m.slots)
		m.checkRequired()
	}
}

// restartClock counts time from the present, so that late cycles are resolved as
// finely as the first.
func (m *Machine) restartClock() {
	now := m.now()
	m.run.epoch.Add(now)
	m.agenda.queue.Shift(-now)
	m.slots[m.clock] = 0
}

// brokenRequirement returns the first requirement that does not hold, or none.
func (m *Machine) brokenRequirement() int {
	for i, condition := range m.required {
		if !m.tape.Holds(condition) {
			return i
		}
	}
	return none
}

func (m *Machine) checkRequired() {
	if broken := m.brokenRequirement(); broken != none {
		m.failRequirement(broken)
	}
}

func (m *Machine) checkDefined() {
	if m.tape.SawNaN() {
		m.check(m.tape.CheckGuards(m.now()))
	}
}
