package machine

// A run that is checked for slips in its model is slower than any other: it shows an
// observer all that it passes through, and may settle a tie against the file's order.

import "slices"

// Observer is told what a run does. slots has the values of the model's names, and is valid
// only during the call.
type Observer interface {
	// Passed is called at a few times within each step. Each stands for a part of its duration.
	Passed(slots []float64, duration float64)
	// Fired is called after an event's statements. clock is what t was before them.
	Fired(event int, slots []float64, clock float64)
	// Tied reports two events that are due together, of which the first is about to fire.
	Tied(tie Tie)
}

// Tie is two events that are due at one instant, in the file's order.
type Tie struct{ First, Second int }

// watching is how a run is observed.
type watching struct {
	observer Observer
	reversed Tie // fires in the other order, unless it is zero
	slots    []float64
}

// Observe has the rest of this run shown to an observer.
func (m *Machine) Observe(o Observer) { m.watch().observer = o }

// Reverse has two events fire in the other order, whenever they tie in the rest of this run.
func (m *Machine) Reverse(tie Tie) { m.watch().reversed = tie }

func (m *Machine) watch() *watching {
	if m.run.watching == nil {
		m.run.watching = new(watching)
	}
	return m.run.watching
}

func (m *Machine) isObserved() bool { return m.run.watching != nil && m.run.watching.observer != nil }

// The shares of a step at which it is shown. They lie inside it, since its ends belong to
// the instants, and all but at those ends, where a stock is often least.
var (
	readingsIfMoving = []float64{1e-4, 0.25, 0.5, 0.75, 1 - 1e-4}
	readingsIfSteady = []float64{0.5}
)

func (m *Machine) showStep(length float64) {
	w := m.run.watching
	duration := length * m.tape.Unit()
	if duration == 0 {
		return
	}
	readings := readingsIfSteady
	if m.tape.Moves() {
		readings = readingsIfMoving
	}
	w.slots = append(w.slots[:0], m.slots...)
	for _, share := range readings {
		w.slots[m.clock] = m.now() + share*duration
		for _, s := range m.states {
			w.slots[s.slot] = m.tape.Polynomial(s.cell).At(share * length)
		}
		w.observer.Passed(w.slots, duration/float64(len(readings)))
	}
}

// settleTies is given what nextDue returned, and returns what is to fire.
func (m *Machine) settleTies(event, place int) (int, int) {
	w := m.run.watching
	for other := event + 1; other < len(m.events); other++ {
		otherPlace, isDue := m.placeIfDue(other)
		tie := Tie{event, other}
		switch {
		case isDue && tie == w.reversed:
			return other, otherPlace
		case isDue && w.observer != nil:
			w.observer.Tied(tie)
		}
	}
	return event, place
}

func (m *Machine) placeIfDue(event int) (place int, isDue bool) {
	if slices.Contains(m.conditional, event) {
		return none, m.events[event].armed && m.tape.Holds(m.events[event].when)
	}
	for i := range m.agenda.due {
		if m.agenda.due[i].Subject == event {
			return i, true
		}
	}
	return none, false
}

// IsStuck reports whether an event's condition is true, and has been since it last fired.
func (m *Machine) IsStuck(event int) bool {
	return slices.Contains(m.conditional, event) && !m.events[event].armed
}
