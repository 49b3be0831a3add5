package machine

import (
	"fmt"
	"strings"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/sim/internal/taylor"
)

// abandonment carries an error that is no fault of the model.
type abandonment struct{ error }

// Abandon ends a run, and all that waits on it up to a [Catch], with an error.
func Abandon(err error) { panic(abandonment{err}) }

// Catch turns a fault or an abandonment into an error, when deferred. Any other panic is
// a bug, and goes on.
func Catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *description.Fault:
		*err = cause
	case abandonment:
		*err = cause.error
	default:
		panic(cause)
	}
}

// How much a fault's message shows.
const rememberedFirings, statesShown = 8, 12

type firing struct {
	event int
	time  float64
}

// Fail ends the run with a fault of a key, and says where it stood.
func (m *Machine) Fail(key, format string, args ...any) { panic(m.fault(key, format, args...)) }

func (m *Machine) fault(key, format string, args ...any) *description.Fault {
	if m.limits.options.CostOnly {
		return &description.Fault{Key: key}
	}
	return &description.Fault{Key: key, Reason: fmt.Sprintf(format, args...) + ". " + m.whereabouts()}
}

func (m *Machine) whereabouts() string {
	var states, events []string
	for _, s := range m.model.States[:min(len(m.states), statesShown)] {
		states = append(states, fmt.Sprintf("%s = %.7g", s.Name, m.slots[s.Slot]))
	}
	for i := max(0, m.run.firings-rememberedFirings); i < m.run.firings; i++ {
		f := m.run.recent[i%rememberedFirings]
		events = append(events, fmt.Sprintf("%s at %.7g", m.model.Events[f.event].Name, f.time))
	}
	where := fmt.Sprintf("At time %.7g", m.Time())
	if states != nil {
		where += ": " + strings.Join(states, ", ")
	}
	if events == nil {
		return where + ". No event has fired"
	}
	return where + ". Last events: " + strings.Join(events, ", ")
}

// check fails if the tape has.
func (m *Machine) check(failure *taylor.Failure) {
	if failure != nil {
		m.failOnTape(failure)
	}
}

func (m *Machine) failOnTape(failure *taylor.Failure) { m.Fail(failure.Key, "%s", failure.Reason) }

func (m *Machine) failEvent(event int, format string, args ...any) {
	m.Fail("events."+m.model.Events[event].Name, format, args...)
}

func (m *Machine) failSetting(slot int, x float64, key string) {
	m.Fail(key, "%s would become %v", m.nameOf(slot), x)
}

func (m *Machine) failRequirement(position int) {
	requirement := m.model.Require[position]
	fault := m.fault(requirement.Key, "the policy is infeasible: %s does not hold", requirement.Formula)
	fault.Infeasible = true
	panic(fault)
}

func (m *Machine) failTooLong(steps int) {
	if m.model.Ending() == none {
		m.failEndless(fmt.Sprintf("time hardly advances in %d steps", steps))
	}
	m.failEndless(fmt.Sprintf("it has not fired in %d steps", steps))
}

// failAtRest is for a run with nothing scheduled, and no condition that will ever change.
func (m *Machine) failAtRest() {
	reason := "nothing more can happen"
	for i, s := range m.states {
		p := m.tape.Polynomial(s.cell)
		if p.Degree() == 0 {
			continue
		}
		trend := "falls"
		if p[p.Degree()] > 0 {
			trend = "rises"
		}
		reason += fmt.Sprintf("; %s %s for ever", m.model.States[i].Name, trend)
	}
	m.failEndless(reason)
}

func (m *Machine) failEndless(reason string) {
	model := m.model
	switch {
	case model.Until != none:
		m.Fail("until", "the run never ends: %s is still to fire, and %s", model.Events[model.Until].Name, reason)
	case model.Cycle != none:
		m.Fail("cycle", "the cycle never ends: %s is still to fire, and %s", model.Events[model.Cycle].Name, reason)
	}
	m.Fail("events", "the run cannot go on: %s", reason)
}
