package custom

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/random"
)

// Moment is one line of a trace.
type Moment struct {
	Time  float64
	Event int // or None, where the states are only read
	// Before and After hold each state.
	Before, After []float64
}

// MaxMoments is the longest trace.
const MaxMoments = 20_000

type tracer struct {
	moments []Moment
	origin  float64
	// spacing is the time between readings, where the states do not move in straight lines.
	spacing float64
	states  []float64
}

func (m *machine) states() []float64 {
	states := make([]float64, len(m.States))
	for i, s := range m.States {
		states[i] = m.slots[s.Slot]
	}
	return states
}

func (t *tracer) add(m *machine, moment Moment) {
	if t.moments = append(t.moments, moment); len(t.moments) >= MaxMoments {
		m.stopped = true
	}
}

func (t *tracer) before(m *machine) { t.states = m.states() }

func (t *tracer) after(m *machine, event int) {
	t.add(m, Moment{m.time() - t.origin, event, t.states, m.states()})
}

// observe reads the states within a step, and at its end.
func (t *tracer) observe(m *machine, step float64) {
	from := m.time() - t.origin
	read := func(part float64) {
		states := m.states()
		for i, cell := range m.stocks {
			states[i] = m.polynomial(cell).at(part)
		}
		t.add(m, Moment{from + part*m.unit, None, states, states})
	}
	if len(t.moments) == 0 {
		read(0)
	}
	curved := slices.ContainsFunc(m.stocks, func(cell int) bool { return len(m.polynomial(cell)) > 2 })
	for n := math.Floor(from/t.spacing) + 1; curved && n*t.spacing < from+step*m.unit && !m.stopped; n++ {
		read((n*t.spacing - from) / m.unit)
	}
	if !m.coasting && m.known > 1 || m.degree < endless {
		read(step)
	}
}

// readings is how many a curved trace has.
const readings = 200

// Trace returns the repeating cycles of a model with no draws, with a clock that
// starts with them, or its run up to the end. Of a random model it returns the start of
// the first replication: up to a horizon, if that is not 0.
func (m *Model) Trace(ctx context.Context, values []float64, seed uint64, horizon float64) (moments []Moment, err error) {
	if m.Random() {
		return m.traceRandom(ctx, values, seed, horizon)
	}
	var outcome Outcome
	if err := m.Run(ctx, values, Options{Patient: true}, &outcome); err != nil {
		return nil, err
	}
	machine := m.machine(false)
	defer m.release(machine)
	defer catch(&err)
	machine.reset(ctx, values, Options{Patient: true})
	machine.begin()
	trace, cycles := &tracer{spacing: outcome.Totals[0] / readings}, -1
	if m.Cycle == None {
		machine.trace = trace
	}
	machine.atCycle = func() bool {
		machine.cycleBegan = machine.steps
		if cycles++; cycles == outcome.Transient {
			machine.trace, trace.origin = trace, machine.time()
		}
		// The firing that closes the last cycle is shown too.
		if cycles == outcome.Transient+outcome.Period {
			states := machine.states()
			trace.add(machine, Moment{machine.time() - trace.origin, m.Cycle, states, states})
			return true
		}
		return false
	}
	machine.run(math.Inf(1))
	return trace.moments, nil
}

// tracedFirings is about how many events a random trace has, unasked.
const tracedFirings = 60

func (m *Model) traceRandom(ctx context.Context, values []float64, seed uint64, horizon float64) (moments []Moment, err error) {
	machine := m.machine(false)
	defer m.release(machine)
	defer catch(&err)
	start := func(trace *tracer) {
		machine.reset(ctx, values, Options{Patient: true})
		machine.seed(random.Streams{Seed: seed})
		machine.trace = trace
		machine.begin()
	}
	if horizon == 0 || m.Until != None {
		for start(nil); !machine.stopped && (machine.firings < tracedFirings || m.Until != None); {
			machine.runSteps(machine.steps + 1)
		}
		horizon = machine.time()
	}
	trace := &tracer{spacing: horizon / readings}
	if start(trace); m.Until != None {
		horizon = math.Inf(1)
	}
	machine.run(horizon)
	return trace.moments, nil
}
