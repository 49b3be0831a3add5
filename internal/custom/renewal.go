package custom

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/random"
)

// alikeTolerance is the relative difference within which two cycles start alike.
const alikeTolerance = 1e-9

// renewal checks that cycles start alike. A state may differ if the next cycle
// overwrites it unread, which is tried by running that cycle from both starts.
type renewal struct {
	*Model
	// overwritten marks such states, and after them t.
	overwritten []bool
	// Carried marks the states whose own results still depend on the last cycle.
	Carried []bool
}

func newRenewal(m *Model) renewal {
	return renewal{m, make([]bool, len(m.States)+1), make([]bool, len(m.States))}
}

// checkSeed is that of the checks, whose outcome must not depend on the user's.
const checkSeed = 0x5eed

// findStart runs until two cycles in a row start alike.
func (r *renewal) findStart(m *machine, values []float64, start *snapshot) {
	m.seed(random.Streams{Seed: checkSeed})
	m.begin()
	m.atCycle = m.pauser
	m.run(math.Inf(1))
	var last snapshot
	for cycle := 0; ; cycle++ {
		last.take(m)
		m.runCycle()
		start.take(m)
		if difference := r.difference(m, values, &last, start); difference == "" {
			return
		} else if cycle > min(1000, 8+2*len(start.pending)) { // a pipeline takes a while to fill
			m.failRenewal(difference)
		}
	}
}

func (m *machine) failRenewal(difference string) {
	m.fail("renews", "the cycles do not start alike: %s. Leave renews out, or choose a cycle after which nothing is left over", difference)
}

// CheckRenews runs some cycles, and reports one that starts unlike the others as a *[Fault].
func (m *Model) CheckRenews(ctx context.Context, values []float64, options Options) (err error) {
	machine := m.machine(false)
	defer m.release(machine)
	defer catch(&err)
	machine.reset(ctx, values, options)
	r, steps := newRenewal(m), 20_000
	if options.Patient {
		steps *= 25
	}
	var start, next snapshot
	for r.findStart(machine, values, &start); machine.steps < steps; {
		machine.runCycle()
		next.take(machine)
		if difference := r.difference(machine, values, &start, &next); difference != "" {
			machine.failRenewal(difference)
		}
	}
	return nil
}

// forgets reports whether an event's wait is exponential, so that what is left of
// it has the same law at any time.
func (m *Model) forgets(event int) bool {
	e := &m.Events[event]
	wait := e.Every
	if wait.Formula == nil {
		wait = e.Delay
	}
	return wait.Formula != nil && wait.Root.IsDraw() && wait.Root.Func.Name == lawNames[exponentialLaw] &&
		!wait.Root.Args[0].Any((*formula.Node).IsDraw) && m.IsFixed(wait.Formula)
}

// difference says how two starts differ in a way that matters, or is "".
func (r *renewal) difference(m *machine, values []float64, a, b *snapshot) string {
	for i := range max(len(a.pending), len(b.pending)) {
		if i >= min(len(a.pending), len(b.pending)) || a.pending[i].Subject != b.pending[i].Subject {
			return "not always the same events are pending"
		}
		if event := a.pending[i].Subject; relative(a.pending[i].Time, b.pending[i].Time, m.totals[0]) > alikeTolerance && !r.forgets(event) {
			return fmt.Sprintf("%s is due in %.7g at one start, and in %.7g at another", r.Events[event].Name, a.pending[i].Time, b.pending[i].Time)
		}
	}
	if !slices.EqualFunc(a.held, b.held, func(x, y float64) bool { return relative(x, y, 0) <= alikeTolerance }) {
		return "a pending event's with values differ"
	}
	var differing []int
	for i := range a.states {
		size := 0.0
		if i < len(r.States) {
			size = m.largest[i]
		}
		if !r.overwritten[i] && relative(a.states[i], b.states[i], size) > alikeTolerance {
			differing = append(differing, i)
		}
	}
	if differing == nil && slices.Equal(a.armed, b.armed) {
		return ""
	}
	if r.sameCycles(m.ctx, values, a, b) {
		for _, i := range differing {
			r.overwritten[i] = true
		}
		return ""
	}
	kept := slices.IndexFunc(differing, func(state int) bool { return state < len(r.States) && r.accumulates(r.States[state]) })
	if differing == nil {
		return "a condition is true at one start, and not at another"
	}
	name, i := "t", differing[max(0, kept)]
	if i < len(r.States) {
		name = r.States[i].Name
	}
	return fmt.Sprintf("%s is %.7g at one start and %.7g at another, and the next cycle depends on it", name, a.states[i], b.states[i])
}

// accumulates reports whether a state can build on its past.
func (m *Model) accumulates(state State) bool {
	return state.Rate.Formula != nil || slices.ContainsFunc(m.Events, func(e Event) bool {
		return slices.ContainsFunc(e.Do, func(s Statement) bool {
			return s.Slot == state.Slot && (s.Op != formula.Constant || !m.IsFixed(s.Value.Formula))
		})
	})
}

// sameCycles runs a cycle from each of two starts, on the same random numbers.
func (r *renewal) sameCycles(ctx context.Context, values []float64, a, b *snapshot) bool {
	const tries = 64
	m := r.machine(false)
	defer r.release(m)
	other := *b
	other.pending, other.held = a.pending, a.held // they may differ only in what is forgotten
	carried := slices.Clone(r.Carried)
	for try := range uint64(tries) {
		var totals, ends [2][]float64
		for side, start := range []*snapshot{a, &other} {
			m.reset(ctx, values, Options{})
			m.seed(random.Streams{Seed: checkSeed, Replication: 1 + try})
			start.restore(m)
			m.runCycle()
			totals[side], ends[side] = slices.Clone(m.totals), m.states()
		}
		differs := func(total int) bool { return relative(totals[0][total], totals[1][total], 0) > alikeTolerance }
		for total := range r.ClosedTotal() {
			if isState := total >= r.StateTotal(0) && total < r.EventTotal(0); !isState && differs(total) {
				return false
			}
		}
		for i, state := range r.States {
			// A counter may matter only many cycles later.
			if r.accumulates(state) && relative(ends[0][i], ends[1][i], m.largest[i]) > alikeTolerance {
				return false
			}
			carried[i] = carried[i] || differs(r.StateTotal(i)) || differs(r.PeakTotal(i))
		}
	}
	r.Carried = carried
	return true
}

// restore puts a machine that has been reset where the snapshot was taken.
func (s *snapshot) restore(m *machine) {
	for i := range m.States {
		m.slots[m.States[i].Slot] = s.states[i]
	}
	m.slots[m.Clock] = s.clock
	for i, event := range m.triggered {
		m.events[event].armed = s.armed[i]
	}
	held := s.held
	for _, e := range s.pending {
		entry := None
		if count := len(m.events[e.Subject].with); e.Units != None {
			entry = m.newHeld()
			m.held[entry], held = append(m.held[entry], held[:count]...), held[count:]
		}
		m.queue.Push(s.clock+e.Time, 0, e.Subject, float64(entry))
	}
}
