package machine

// A run that meets its limit of steps may be hopeless, or may only be long. A hopeless policy is
// infeasible, while a long one's cost is unknown. No stretch of a run tells the two apart, since a
// rate may change at any later time. So a run counts as hopeless only on a proof: the events that
// may still fire are gathered, each from those before it, and the one that ends it is not among them.

import (
	"slices"

	"example.com/stocktake.git/internal/description"
)

// checkProspect fails if the event that ends the run or the cycle surely never fires.
func (m *Machine) checkProspect() {
	if ending := m.model.Ending(); ending != none && !m.mayStillFire(ending) {
		m.failHopeless()
	}
}

// mayStillFire is false only for an event that surely never fires again.
func (m *Machine) mayStillFire(event int) bool {
	mayFire := make([]bool, len(m.events))
	for _, firing := range slices.Concat(m.agenda.queue.Pending(), m.agenda.due) {
		mayFire[firing.Subject] = true
	}
	for i := range m.hazards {
		mayFire[m.hazards[i].event] = true
	}
	isSet := func(slot int) bool {
		sets := func(s description.Statement) bool { return s.Slot == slot }
		for i, e := range m.model.Events {
			if mayFire[i] && (slices.ContainsFunc(e.Do, sets) || (i == m.model.Cycle && slot == m.clock)) {
				return true
			}
		}
		return false
	}
	for before := []bool(nil); !slices.Equal(before, mayFire); {
		before = slices.Clone(mayFire)
		for i := range m.events {
			for _, follower := range m.events[i].followers {
				mayFire[follower] = mayFire[follower] || mayFire[i]
			}
		}
		for _, i := range m.conditional {
			e := &m.events[i]
			isDue := e.armed && m.tape.Holds(e.when)
			mayFire[i] = mayFire[i] || isDue || m.tape.MayChange(e.when, isSet)
		}
	}
	return mayFire[event]
}
