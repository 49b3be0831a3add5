package custom

import (
	"fmt"
	"strings"
)

// Fault is a run that could not go on, or a policy that is infeasible.
type Fault struct {
	Key    string // in the file
	Reason string
	// Infeasible marks a policy that breaks a requirement.
	Infeasible bool
}

func (f *Fault) Error() string { return f.Key + ": " + f.Reason }

// A machine gives up by panicking with a *Fault, or with its context's error.
type interruption struct{ error }

func catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case *Fault:
		*err = fault
	case interruption:
		*err = fault.error
	default:
		panic(fault)
	}
}

// firing is one of the last events, for a fault's message.
type firing struct {
	event int
	time  float64
}

const rememberedFirings = 8

// fail stops the run, and says where it stood.
func (m *machine) fail(key, format string, args ...any) {
	infeasible := strings.HasPrefix(key, "require")
	if m.Quiet {
		panic(&Fault{Key: key, Infeasible: infeasible})
	}
	var states, events []string
	for _, s := range m.States[:min(len(m.States), 12)] {
		states = append(states, fmt.Sprintf("%s = %.7g", s.Name, m.slots[s.Slot]))
	}
	for i := max(0, m.firings-rememberedFirings); i < m.firings; i++ {
		f := m.last[i%rememberedFirings]
		events = append(events, fmt.Sprintf("%s at %.7g", m.Events[f.event].Name, f.time))
	}
	where := fmt.Sprintf("At time %.7g", m.time())
	if states != nil {
		where += ": " + strings.Join(states, ", ")
	}
	if events == nil {
		where += ". No event has fired"
	} else {
		where += ". Last events: " + strings.Join(events, ", ")
	}
	panic(&Fault{key, fmt.Sprintf(format, args...) + ". " + where, infeasible})
}
