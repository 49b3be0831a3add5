package machine

import (
	"cmp"
	"slices"

	"example.com/stocktake.git/sim/internal/kernel"
)

// Snapshot is all that decides a run's future. Two runs with equal snapshots, and the
// same draws, go on alike.
type Snapshot struct {
	// States has each state and then, if the cycle's event reads it, t.
	States []float64
	// Armed has an entry for each event with a when.
	Armed []bool
	// Pending has the scheduled firings, by event and then in order. Subject is the event,
	// and Time the wait from now.
	Pending []kernel.Event
	// WithValues has those of all the pending firings, in the same order.
	WithValues []float64

	clock float64
}

// Take overwrites the snapshot with where a machine stands.
func (s *Snapshot) Take(m *Machine) {
	s.clock = m.now()
	s.States = m.appendStates(s.States[:0])
	if m.cycleReadsClock {
		s.States = append(s.States, s.clock)
	}
	s.Armed = s.Armed[:0]
	for _, i := range m.conditional {
		s.Armed = append(s.Armed, m.events[i].armed)
	}
	s.Pending = s.Pending[:0]
	for _, firing := range m.agenda.queue.Pending() {
		firing.Time -= s.clock
		s.Pending = append(s.Pending, firing)
	}
	for _, firing := range m.agenda.due {
		firing.Time = 0
		s.Pending = append(s.Pending, firing)
	}
	slices.SortFunc(s.Pending, func(a, b kernel.Event) int { return cmp.Or(a.Subject-b.Subject, a.Compare(b)) })
	s.WithValues = s.WithValues[:0]
	for _, firing := range s.Pending {
		if entry := entryOf(firing); entry != none {
			s.WithValues = append(s.WithValues, m.agenda.withValues[entry]...)
		}
	}
}

// Clone returns a copy that a later Take leaves alone.
func (s *Snapshot) Clone() *Snapshot {
	return &Snapshot{
		States:     slices.Clone(s.States),
		Armed:      slices.Clone(s.Armed),
		Pending:    slices.Clone(s.Pending),
		WithValues: slices.Clone(s.WithValues),
		clock:      s.clock,
	}
}

// Restore puts a machine that has just been reset where the snapshot was taken.
func (s *Snapshot) Restore(m *Machine) {
	for i := range m.states {
		m.slots[m.states[i].slot] = s.States[i]
	}
	m.slots[m.clock] = s.clock
	m.run.restored = true
	for i, event := range m.conditional {
		m.events[event].armed = s.Armed[i]
	}
	a := &m.agenda
	withValues := s.WithValues
	for _, firing := range s.Pending {
		entry := none
		if count := len(m.events[firing.Subject].with); count > 0 {
			entry = a.newEntry()
			a.withValues[entry] = append(a.withValues[entry], withValues[:count]...)
			withValues = withValues[count:]
		}
		a.push(s.clock+firing.Time, firing.Subject, entry)
	}
}
