package machine

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/sim/internal/law"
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

// GiveUp is Fail for a run that has met a limit of the simulator.
func (m *Machine) GiveUp(key, format string, args ...any) {
	fault := m.fault(key, format, args...)
	fault.Unfinished = true
	panic(fault)
}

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
	if m.chain.active {
		return "That can happen with " + cmp.Or(strings.Join(states, ", "), "any state")
	}
	where := fmt.Sprintf("At time %.7g", m.Time())
	if states != nil {
		where += ": " + strings.Join(states, ", ")
	}
	if events == nil && m.run.restored {
		return where + ", in a run that was taken up from an earlier one's state"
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

func (m *Machine) failOnTape(failure *taylor.Failure) {
	if failure.Unfinished {
		m.GiveUp(failure.Key, "%s", failure.Reason)
	}
	m.Fail(failure.Key, "%s", failure.Reason)
}

func (m *Machine) failEvent(event int, format string, args ...any) {
	m.Fail("events."+m.model.Events[event].Name, format, args...)
}

func (m *Machine) failSetting(slot int, x float64, key string) {
	m.Fail(key, "%s would become %v", m.nameOf(slot), x)
}

func (m *Machine) failDraw(n *formula.Node, l law.Law, key string) {
	advice := ""
	if l.Family == law.Exponential && math.IsInf(l.A, 1) {
		advice = "; for something that happens at a rate which may be 0, give its event a rate in place of a wait"
	}
	m.Fail(key, "%s needs %s, and has %.7g%s", n, l.Needs(), []float64{l.A, l.B}[:len(n.Args)], advice)
}

func (m *Machine) failRequirement(position int) {
	requirement := m.model.Require[position]
	fault := m.fault(requirement.Key, "the policy is infeasible: %s does not hold", requirement.Formula)
	fault.Infeasible = true
	panic(fault)
}

func (m *Machine) failTooLong() {
	limit := m.limits.cycleSteps
	key, subject := m.endingKey()
	if m.model.Ending() == none {
		m.GiveUp(key, "%s cannot go on: time hardly advances in %d steps, which is the limit", subject, limit)
	}
	ending := m.model.Events[m.model.Ending()].Name
	if m.mayStillFire(m.model.Ending()) {
		m.GiveUp(key, "%s takes over the limit of %d steps, and %s is still to fire; it may never do so, or "+
			"the model may have very many events, or a rate that changes very fast%s",
			subject, limit, ending, m.describeStuckStocks())
	}
	m.failHopeless()
}

// failHopeless is for a run whose last event is proven never to fire.
func (m *Machine) failHopeless() {
	key, subject := m.endingKey()
	m.Fail(key, "%s never ends: %s is still to fire, and nothing that can still happen brings it about%s",
		subject, m.model.Events[m.model.Ending()].Name, m.describeStuckStocks())
}

// failAtRest is for a run with nothing scheduled, and no condition that will ever change.
func (m *Machine) failAtRest() {
	reason := "nothing more can happen" + m.describeStuckStocks()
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
	key, subject := m.endingKey()
	if m.model.Ending() == none {
		m.Fail(key, "%s cannot go on: %s", subject, reason)
	}
	m.Fail(key, "%s never ends: %s is still to fire, and %s", subject, m.model.Events[m.model.Ending()].Name, reason)
}

// describeStuckStocks names the stocks that their own rates hold where they are, as x^0.1 holds x at 0.
func (m *Machine) describeStuckStocks() (text string) {
	for i, s := range m.model.States {
		x := m.slots[s.Slot]
		switch {
		case !s.Rate.Reads(s.Slot) || m.tape.Polynomial(m.states[i].cell).Degree() > 0:
		case m.tape.IsVanishing(m.states[i].cell):
			text += fmt.Sprintf("; %s nears 0, and never reaches it", s.Name)
		default:
			text += fmt.Sprintf("; %s stays at %.7g, since its rate is 0 there", s.Name, x)
		}
	}
	return text
}

// endingKey returns the key to blame for a run that does not end, and what to call that.
func (m *Machine) endingKey() (key, subject string) {
	switch {
	case m.model.Until != none:
		return "until", "the run"
	case m.model.Cycle != none:
		return "cycle", "the cycle"
	}
	return "events", "the run"
}
