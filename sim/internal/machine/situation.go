package machine

// A situation is written as a list of numbers, so that equal ones can be found by hashing: whether it is a race, t, the
// states that are kept, which events are armed, the firings with a fixed time to go, and the exponential waits.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/kernel"
	"example.com/stocktake.git/sim/internal/taylor"
)

// Coding says what a situation holds.
type Coding struct {
	// States are the positions of those that it keeps.
	States []int
	Clock  bool
	// NoMeans leaves out the means of the exponential waits, which a plain run does not know.
	// Such a situation cannot be loaded.
	NoMeans bool
}

// Where t stands in a situation, and where the states begin.
const (
	ClockWord      = 1
	FirstStateWord = 2
)

// Load puts the machine in a situation.
func (m *Machine) Load(coding *Coding, words []float64) {
	m.beginTransit()
	next := func() float64 {
		word := words[0]
		words = words[1:]
		return word
	}
	entryOf := func(event int) int {
		count := len(m.events[event].with)
		if count == 0 {
			return none
		}
		entry := m.agenda.newEntry()
		m.agenda.withValues[entry] = append(m.agenda.withValues[entry], words[:count]...)
		words = words[count:]
		return entry
	}
	m.chain.races = next() == 1
	m.chain.mayChoose = true
	m.slots[m.clock] = next()
	for i := range m.states {
		m.slots[m.states[i].slot] = 0
	}
	for _, i := range coding.States {
		m.slots[m.states[i].slot] = next()
		m.Least[i], m.Peak[i] = m.slots[m.states[i].slot], m.slots[m.states[i].slot]
	}
	for _, event := range m.conditional {
		m.events[event].armed = next() == 1
	}
	for range int(next()) {
		event, wait := int(next()), next()
		m.agenda.push(m.now()+wait, event, entryOf(event))
	}
	for len(words) > 0 {
		event, mean := int(next()), next()
		m.chain.waiting = append(m.chain.waiting, waitingFiring{event: event, mean: mean, entry: entryOf(event)})
	}
}

// AppendSituation adds the one that the machine is in.
func (m *Machine) AppendSituation(words []float64, coding *Coding) []float64 {
	clock := 0.0
	if coding.Clock {
		clock = m.now()
	}
	words = append(words, numeric.Indicator(m.chain.races), clock)
	for _, i := range coding.States {
		x := m.slots[m.states[i].slot]
		if math.Abs(x) <= taylor.SameInstant*max(m.Peak[i], -m.Least[i]) {
			x = 0 // what is left of 0.3 − 0.1 − 0.2
		}
		words = append(words, x)
	}
	for _, event := range m.conditional {
		words = append(words, numeric.Indicator(m.events[event].armed))
	}
	fixed, waiting := m.sortPending()
	words = append(words, float64(len(fixed)))
	for _, firing := range fixed {
		words = append(words, float64(firing.Subject), firing.Time)
		words = append(words, m.withValuesOf(entryOf(firing))...)
	}
	for _, w := range waiting {
		if coding.NoMeans {
			w.mean = 0
		}
		words = append(words, float64(w.event), w.mean)
		words = append(words, m.withValuesOf(w.entry)...)
	}
	return words
}

func (m *Machine) withValuesOf(entry int) []float64 {
	if entry == none {
		return nil
	}
	return m.agenda.withValues[entry]
}

// sortPending returns the firings with a fixed time to go, which is their Time, and the exponential waits. Each is in
// an order that does not depend on how it came about.
func (m *Machine) sortPending() (fixed []kernel.Event, waiting []waitingFiring) {
	fixed = m.agenda.sorted[:0]
	if !m.chain.active {
		m.chain.waiting = m.chain.waiting[:0]
	}
	for _, firing := range m.agenda.due {
		firing.Time = 0
		fixed = append(fixed, firing)
	}
	for _, firing := range m.agenda.queue.Pending() {
		isDue := firing.Time <= endOfInstant(m.now())
		firing.Time = (firing.Time - m.now()) * numeric.Indicator(!isDue)
		if m.events[firing.Subject].memoryless && !isDue {
			m.chain.waiting = append(m.chain.waiting, waitingFiring{event: firing.Subject, entry: entryOf(firing)})
		} else {
			fixed = append(fixed, firing)
		}
	}
	m.agenda.sorted = fixed
	if len(fixed) > 1 {
		slices.SortFunc(fixed, func(a, b kernel.Event) int { return cmp.Or(a.Subject-b.Subject, a.Compare(b)) })
	}
	if len(m.chain.waiting) > 1 {
		slices.SortFunc(m.chain.waiting, m.compareWaiting)
	}
	return fixed, m.chain.waiting
}

func (m *Machine) compareWaiting(a, b waitingFiring) int {
	if a.event != b.event {
		return a.event - b.event
	}
	return cmp.Or(slices.Compare(m.withValuesOf(a.entry), m.withValuesOf(b.entry)), cmp.Compare(a.mean, b.mean))
}

// TimeToGo ends the path of the time until a pending event fires.
const TimeToGo = ".in"

// Describe names what a reader needs to know of the situation: t, the states that are kept, and each pending firing's
// time to go and with values, in the order in which they are due. Exponential waits are only counted.
func (m *Machine) Describe(coding *Coding) (values []simulation.Named) {
	if coding.Clock {
		values = append(values, simulation.Named{Path: "t", Value: m.now()})
	}
	for _, i := range coding.States {
		s := &m.model.States[i]
		values = append(values, simulation.Named{Path: s.Key(), Value: m.slots[s.Slot]})
	}
	counts := make([]int, len(m.events))
	describe := func(event, entry int, wait float64) {
		counts[event]++
		path := fmt.Sprintf("%s.%d", m.model.Events[event].Name, counts[event])
		if wait > 0 || (m.hasChoices && m.events[event].choices == nil) {
			const digits = 10 // as many as tell two situations apart
			values = append(values, simulation.Named{Path: path + TimeToGo, Value: numeric.RoundToDigits(wait, digits)})
		}
		for i, x := range m.withValuesOf(entry) {
			values = append(values, simulation.Named{Path: path + "." + m.nameOf(m.events[event].with[i].Slot), Value: x})
		}
	}
	fixed, waiting := m.sortPending()
	for _, firing := range fixed {
		describe(firing.Subject, entryOf(firing), firing.Time)
	}
	clear(counts)
	for _, w := range waiting {
		describe(w.event, w.entry, 0)
	}
	for event, count := range counts {
		if e := &m.events[event]; count > 0 && e.with == nil && !e.repeats {
			values = append(values, simulation.Named{Path: m.model.Events[event].Name + ".pending", Value: float64(count)})
		}
	}
	return values
}

// HasSet reports whether an event that sets a state has fired in this transit, before its time passed.
func (m *Machine) HasSet(state int) bool {
	for event, fired := range m.chain.firedFirst {
		if fired && slices.ContainsFunc(m.events[event].sets, func(s stateSlot) bool { return s.state == state }) {
			return true
		}
	}
	return false
}
