package custom

import (
	"math"

	"example.com/stocktake.git/internal/formula"
)

const (
	// sameInstant is the share of the clock within which two times are one on paper.
	sameInstant = 1e-12
	// Limits on the events at one instant, and on those pending.
	maxAtInstant, maxPending = 100_000, 1_000_000
)

// settle fires all that is due at this instant, and leaves the tape ready for a
// step. A condition that is true only just after the instant, as I < 0 is at 0,
// waits until no other event has changed that.
func (m *machine) settle() {
	if m.degree > 0 || m.steps == 1 {
		m.evaluate(m.varying, m.slots, m.coasting)
		if m.blindSteps == 0 {
			m.snap()
		}
		m.rearm()
	}
	for count := 0; ; count++ {
		event, place := m.nextDue()
		if event == None {
			m.checkRequired()
			if m.degree == 0 {
				m.rearm()
				m.checkDefined()
				return
			}
			m.lookAhead()
			m.rearm()
			if event, place = m.nextDue(); event == None {
				m.checkRequired()
				m.checkDefined()
				return
			}
		}
		if count == maxAtInstant || (count == maxAtInstant/100 && !m.Patient) {
			m.fail("events."+m.Events[event].Name, "events fire without end at one instant")
		}
		if m.fire(event, place); m.stopped {
			return
		}
		m.coasting = false
		if m.degree == 0 {
			m.evaluate(m.events[event].moves, m.slots, false)
		} else {
			m.evaluate(m.varying, m.slots, false)
		}
		m.rearmClear()
	}
}

// snap puts a stock that has reached a bound exactly on it.
func (m *machine) snap() {
	moved := false
	for _, i := range m.guards {
		g := &m.cells[i]
		if own, bound := &m.cells[g.a], m.terms[g.b][0]; g.onEdge && own.kind == stock && m.cells[g.b].degree == 0 && m.slots[own.slot] != bound {
			m.slots[own.slot], moved = bound, true
		}
	}
	if moved {
		m.evaluate(m.varying, m.slots, true)
	}
}

// rearm lets each event whose condition is false fire again.
func (m *machine) rearm() {
	for _, i := range m.triggered {
		e := &m.events[i]
		e.armed = e.armed || !m.holds(e.when)
	}
}

// rearmClear is rearm within an instant. There a condition on its boundary may be
// false now and true at once again, which is no new occasion.
func (m *machine) rearmClear() {
	for _, i := range m.triggered {
		if e := &m.events[i]; !e.armed && !m.holds(e.when) {
			e.armed = m.degree == 0 || !m.couldHold(e.when, true)
		}
	}
}

// couldHold reports whether a condition may have a truth value just after this instant.
func (m *machine) couldHold(condition int, wanted bool) bool {
	switch c := &m.cells[condition]; {
	case c.kind == guard && c.onEdge && c.degree > 0:
		return true
	case c.kind == negation:
		return m.couldHold(c.a, !wanted)
	case c.kind == both && wanted, c.kind == either && !wanted:
		return m.couldHold(c.a, wanted) && m.couldHold(c.b, wanted)
	case c.kind == both, c.kind == either:
		return m.couldHold(c.a, wanted) || m.couldHold(c.b, wanted)
	}
	return m.holds(condition) == wanted
}

// nextDue returns the first event in the file that is due, and its place in due.
func (m *machine) nextDue() (event, place int) {
	for now := m.now(); !m.queue.Empty() && m.queue.Pending()[0].Time <= now+sameInstant*now; {
		m.due = append(m.due, m.queue.Pop())
	}
	event, first := len(m.events), None
	for i := range m.due {
		if m.due[i].Subject < event {
			event, first = m.due[i].Subject, i
		}
	}
	for _, i := range m.triggered {
		if i < event && m.events[i].armed && m.holds(m.events[i].when) {
			return i, None
		}
	}
	if first == None {
		return None, None
	}
	return event, first
}

// fire runs an event, which stands at a place in due unless it has a when.
func (m *machine) fire(i, place int) {
	if m.stopped = i == m.Cycle && m.atCycle != nil && m.atCycle(); m.stopped {
		return
	}
	held := None
	if place != None {
		held = int(m.due[place].Units)
		m.due = append(m.due[:place], m.due[place+1:]...)
	}
	m.perform(i, held)
}

// perform runs an event, with an entry of held unless that is None.
func (m *machine) perform(i, held int) {
	e := &m.events[i]
	if m.trace != nil {
		m.trace.before(m)
	}
	e.armed, m.everFired[i] = false, true
	m.last[m.firings%rememberedFirings] = firing{i, m.time()}
	m.firings, m.path = m.firings+1, mix(m.path, uint64(i))
	if held != None {
		for j := range e.with {
			m.slots[e.with[j].Slot] = m.held[held][j]
		}
		m.unused = append(m.unused, held)
	}
	for j := range e.do {
		s := &e.do[j]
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
		m.slots[s.Slot] = x
	}
	if i == m.Cycle {
		m.restartClock()
	}
	m.account(i)
	if m.stopped = m.stopped || i == m.Until; m.stopped {
		return
	}
	if e.every != nil {
		m.schedule(i)
	}
	for _, follower := range e.followers {
		m.schedule(follower)
	}
}

func (m *machine) account(i int) {
	m.totals[m.EventTotal(i)]++
	for j := range m.events[i].amounts {
		a := &m.events[i].amounts[j]
		x := a.value(m.slots)
		if !finite(x) {
			m.fail(a.key, "it is %v", x)
		}
		m.totals[a.total] += x
	}
	if i == m.Cycle {
		m.seeStates()
	}
	for _, state := range m.events[i].sets {
		m.see(state, m.slots[m.States[state].Slot])
	}
	if m.trace != nil {
		m.trace.after(m, i)
	}
}

// restartClock counts time from the present, so that late cycles are resolved as
// finely as the first.
func (m *machine) restartClock() {
	now := m.now()
	m.epoch.Add(now)
	m.queue.Shift(-now)
	m.slots[m.Clock] = 0
}

// schedule queues a firing after the event's interval or delay.
func (m *machine) schedule(i int) {
	e, wait, held := &m.events[i], 0.0, None
	if e.every != nil {
		wait = e.every(m.slots)
	} else if e.delay != nil {
		wait = e.delay(m.slots)
	}
	if !(wait >= -sameInstant*m.now() && wait <= math.MaxFloat64) {
		m.fail(max(m.Events[i].Every.Key, m.Events[i].Delay.Key), "it is %.7g, and a time must be 0 or more", wait)
	}
	if wait < 0 {
		wait = 0
	}
	if len(e.with) > 0 {
		held = m.hold(e.with)
	}
	if len(m.queue.Pending()) == maxPending {
		m.fail("events."+m.Events[i].Name, "more than %d firings are pending", maxPending)
	}
	m.queue.Push(m.now()+wait, 0, i, float64(held))
}

func (m *machine) newHeld() int {
	if len(m.unused) == 0 {
		m.held, m.unused = append(m.held, nil), append(m.unused, len(m.held))
	}
	entry := m.unused[len(m.unused)-1]
	m.unused, m.held[entry] = m.unused[:len(m.unused)-1], m.held[entry][:0]
	return entry
}

func (m *machine) hold(with []statement) int {
	entry := m.newHeld()
	for j := range with {
		m.held[entry] = append(m.held[entry], with[j].evaluate(m.slots))
	}
	return entry
}

func (m *machine) checkRequired() {
	for i, condition := range m.required {
		if !m.holds(condition) {
			m.fail(m.Require[i].Key, "the policy is infeasible: %s does not hold", m.Require[i].Formula)
		}
	}
}

// checkDefined refuses a comparison of NaN that is in use. One that moves is let
// pass at t = 0, where x/t is usual.
func (m *machine) checkDefined() {
	if !m.sawNaN {
		return
	}
	m.sawNaN = false
	m.markLive()
	for _, i := range m.guards {
		if g := &m.cells[i]; g.live && math.IsNaN(m.terms[i][0]) && (g.degree < endless || m.now() > 0) {
			m.failValue(i, math.NaN())
		}
	}
	for i := 0; i < len(m.cells) && m.degree < endless; i++ {
		m.cells[i].live = true
	}
}
