package custom

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/kernel"
)

// Outcome is what a deterministic model does over its repeating cycles, or up to its end.
type Outcome struct {
	Totals      []float64
	Least, Peak []float64 // of each state
	// Error is that of a total, relative to its size.
	Error float64
	// Piece differs between runs that took other branches, or fired other numbers of events.
	Piece uint64
	// Transient is the number of cycles before those measured, and Period how many those are.
	Transient, Period int
	// Of a quadrature: each total's variance from cycle to cycle, and whether Least and
	// Peak were too costly to get right.
	Variances     []float64
	RoughExtremes bool
	// Fired says whether each event ever did.
	Fired []bool
}

// Run simulates a model that has no draws. It reuses the outcome's slices. A model
// that cannot be run, or a policy that is infeasible, gives a *[Fault].
func (m *Model) Run(ctx context.Context, values []float64, options Options, into *Outcome) (err error) {
	machine := m.machine(true)
	defer m.release(machine)
	defer catch(&err)
	machine.reset(ctx, values, options)
	machine.runSteady(into)
	return nil
}

func (m *machine) runSteady(into *Outcome) {
	m.begin()
	m.cycles.start(m)
	m.run(math.Inf(1))
	c := &m.cycles
	*into = Outcome{
		Totals: append(into.Totals[:0], m.totals...), Least: append(into.Least[:0], m.least...), Peak: append(into.Peak[:0], m.peak...),
		Fired: append(into.Fired[:0], m.everFired...), Transient: c.marked, Period: c.count - c.marked,
		Error: m.inexact + 4e-16*float64(m.steps+8) + c.mismatch*float64(c.count), Piece: m.piece(),
	}
}

func (m *machine) piece() uint64 {
	hash := m.marks()
	for _, count := range m.totals[m.EventTotal(0):m.ClosedTotal()] {
		hash = mix(hash, math.Float64bits(count/max(1, float64(m.cycles.count-m.cycles.marked))))
	}
	return hash
}

// marks sums up the branches that the compiled formulas have taken.
func (m *machine) marks() (hash uint64) {
	for _, slot := range m.compiler.Watched() {
		hash = mix(hash, math.Float64bits(m.slots[slot]))
	}
	return hash
}

// snapshot is all that decides the future, just before a cycle begins.
type snapshot struct {
	states  []float64 // and t, if the cycle's event reads it
	armed   []bool
	pending []kernel.Event // with times from now
	held    []float64
	clock   float64
}

func (s *snapshot) take(m *machine) {
	s.states, s.armed, s.held, s.clock = s.states[:0], s.armed[:0], s.held[:0], m.now()
	for i := range m.States {
		s.states = append(s.states, m.slots[m.States[i].Slot])
	}
	if m.cycleReadsClock {
		s.states = append(s.states, m.now())
	}
	for _, i := range m.triggered {
		s.armed = append(s.armed, m.events[i].armed)
	}
	s.pending = append(s.pending[:0], m.queue.Pending()...)
	for i := range s.pending {
		s.pending[i].Time -= m.now()
	}
	for _, e := range m.due {
		e.Time = 0
		s.pending = append(s.pending, e)
	}
	slices.SortFunc(s.pending, func(a, b kernel.Event) int { return cmp.Or(a.Subject-b.Subject, a.Compare(b)) })
	for _, e := range s.pending {
		if e.Units != None {
			s.held = append(s.held, m.held[int(e.Units)]...)
		}
	}
}

// mismatch returns the largest relative difference from another snapshot, and the
// state that has it, or None if it lies in what is pending.
func (s *snapshot) mismatch(other *snapshot, m *machine, length float64) (most float64, state int) {
	state = None
	if !slices.Equal(s.armed, other.armed) || !slices.EqualFunc(s.pending, other.pending, func(a, b kernel.Event) bool { return a.Subject == b.Subject }) {
		most = 1
	} else {
		for i := range s.pending {
			most = max(most, relative(s.pending[i].Time, other.pending[i].Time, length))
		}
		for i := range s.held {
			most = max(most, relative(s.held[i], other.held[i], 0))
		}
	}
	for i := range s.states {
		if i == len(m.States) {
			most = max(most, relative(s.states[i], other.states[i], 0))
		} else if gap := relative(s.states[i], other.states[i], m.largest[i]); gap > most {
			most, state = gap, i
		}
	}
	return most, state
}

func relative(a, b, size float64) float64 {
	if a == b {
		return 0
	}
	return math.Abs(a-b) / max(math.Abs(a), math.Abs(b), size)
}

// Limits on the cycles before they repeat, and on their steps.
const (
	maxCycles, maxHastyCycles         = 1 << 20, 1 << 16
	maxDrifting, maxHastyDrifting     = 1 << 17, 1 << 10
	maxRunSteps, maxHastyRunSteps int = 1e7, 3e5
)

// cycles finds the repeating part of a run in constant memory, by Brent's method:
// each cycle's start is held against a mark, which moves up at every power of 2.
type cycles struct {
	machine       *machine
	mark, current snapshot
	count, marked int
	mismatch      float64
	drift         float64 // of the worst state in a cycle, when the mark last moved
	atCycle       func() bool
}

func (c *cycles) start(m *machine) {
	if c.atCycle == nil {
		c.machine, c.atCycle = m, c.see
	}
	c.count, c.marked, c.mismatch, c.drift, m.atCycle = -1, 0, 0, 0, c.atCycle
	if m.Cycle == None {
		c.count = 0
	}
}

func (c *cycles) see() (repeated bool) {
	m := c.machine
	m.cycleBegan = m.steps
	if c.count++; c.count == 0 {
		c.mark.take(m)
		m.startMeasuring()
		return false
	}
	c.current.take(m)
	mismatch, state := c.current.mismatch(&c.mark, m, m.totals[0])
	// A run that took n cycles to come this near has about n/10 times as far to go.
	if m.totals[0] > 0 && (mismatch <= 2e-15 || mismatch*max(1, float64(c.count)/10) <= 1e-11) {
		c.mismatch = mismatch
		return true
	}
	if c.count >= 2*c.marked || m.steps > maxRunSteps || (m.steps > maxHastyRunSteps && !m.Patient) {
		c.checkProgress(state)
		c.mark, c.current, c.marked = c.current, c.mark, c.count
		m.startMeasuring()
	}
	return false
}

// checkProgress gives up on cycles that will not repeat: sooner where a state
// drifts steadily, or faster and faster.
func (c *cycles) checkProgress(state int) {
	m, before := c.machine, c.drift
	most, mostDrifting, mostSteps := maxHastyCycles, maxHastyDrifting, maxHastyRunSteps
	if m.Patient {
		most, mostDrifting, mostSteps = maxCycles, maxDrifting, maxRunSteps
	}
	spent := c.count >= most || m.steps > mostSteps
	if state == None {
		if spent {
			m.fail("cycle", "the cycles do not repeat: after %d of them, what is pending still differs", c.count)
		}
		return
	}
	c.drift = (c.current.states[state] - c.mark.states[state]) / float64(c.count-c.marked)
	if steady := before != 0 && c.drift/before > 0.999; steady && (spent || c.count >= mostDrifting) {
		m.fail("state."+m.States[state].Name, "%s drifts by %+.4g a cycle, so the cycles never repeat", m.States[state].Name, c.drift)
	} else if spent {
		m.fail("state."+m.States[state].Name, "the cycles do not repeat: after %d of them, %s still starts each one elsewhere", c.count, m.States[state].Name)
	}
}
