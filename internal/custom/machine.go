package custom

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/kernel"
	"example.com/stocktake.git/internal/numeric"
)

// Options say how one run goes.
type Options struct {
	// Patient allows the longest runs before a model is called endless. Searches do without.
	Patient bool
	// Quiet leaves out the words of a fault, and the peaks of the states.
	Quiet bool
	// Window asks about one stretch of time, and not about the long run.
	Window bool
}

// machine is a compiled model, and the state of one run of it.
type machine struct {
	*Model
	Options
	tape
	chance
	ctx      context.Context
	compiler *formula.Compiler
	slots    []float64

	starts     []formula.Func
	events     []event
	triggered  []int // the events with a when
	stocks     []int // each state's cell
	integrands []integrand
	required   []int

	queue  kernel.Queue
	due    []kernel.Event // at this instant
	held   [][]float64    // the with values of pending firings
	unused []int          // entries of held

	epoch       numeric.Sum // the time at which the clock was last set to 0
	totals      []float64
	least, peak []float64
	largest     []float64 // size of each state in the run
	inexact     float64   // the relative error of the totals
	steps       int
	// A run pauses at pauseAt steps, and fails at mostSteps in one cycle.
	pauseAt, mostSteps int
	seesTurns          bool  // it looks for peaks between events
	blindSteps         int   // in a row, past a point with no series
	poles              []int // the outputs that the last step began at infinity
	coasting           bool  // the last step ended for accuracy's sake, at no event
	firings            int
	last               [rememberedFirings]firing
	everFired          []bool

	// atCycle is called before each firing of the cycle's event, and may end the run.
	atCycle         func() (stop bool)
	pauser          func() bool
	cycles          cycles
	cycleBegan      int // at which step
	cycleReadsClock bool
	stopped         bool
	trace           *tracer
}

// event is an Event, compiled.
type event struct {
	when         int // its cell
	every, delay formula.Func
	with, do     []statement
	amounts      []amount
	followers    []int
	sets, moves  []int // states, and cells
	armed        bool
}

type statement struct {
	Statement
	value formula.Func // or nil, if the value stands in a slot
	from  int
}

func (s *statement) evaluate(slots []float64) float64 {
	if s.value == nil {
		return slots[s.from]
	}
	return s.value(slots)
}

type amount struct {
	total int
	value formula.Func
	key   string
}

type integrand struct{ total, cell int }

func newMachine(model *Model, watching bool) *machine {
	b := newBuilder(model)
	m := &machine{Model: model, compiler: b.compiler, events: make([]event, len(model.Events))}
	m.compiler.Watch, m.compiler.Kinks, m.pauser = watching, watching && model.Random(), m.pause
	compile := func(e Expression) formula.Func {
		if e.Formula == nil {
			return nil
		}
		m.compiler.Draw = func(n *formula.Node, args []formula.Func) formula.Func { return m.compileDraw(n, args, e.Key) }
		return m.compiler.Compile(e.Root)
	}
	statements := func(all []Statement) (compiled []statement) {
		for _, s := range all {
			own := statement{Statement: s}
			if from, held := m.compiler.SlotOf(s.Value.Root); held {
				own.from = from
			} else {
				own.value = compile(s.Value)
			}
			compiled = append(compiled, own)
		}
		return compiled
	}
	for i, s := range model.States {
		own := b.symbol(s.Slot)
		if s.Rate.Formula != nil {
			rate := b.output(s.Rate, b.number)
			b.cells[own].a = rate
		}
		b.outputs = append(b.outputs, own)
		m.starts, m.stocks = append(m.starts, compile(s.Start)), append(m.stocks, own)
		m.integrands = append(m.integrands, integrand{model.StateTotal(i), own})
	}
	for i, e := range model.Events {
		own := &m.events[i]
		own.every, own.delay, own.with, own.do = compile(e.Every), compile(e.Delay), statements(e.With), statements(e.Do)
		if e.When.Formula != nil {
			own.when, m.triggered = b.output(e.When, b.condition), append(m.triggered, i)
		}
		for _, leader := range e.After {
			if leader != Start {
				m.events[leader].followers = append(m.events[leader].followers, i)
			}
		}
	}
	for i, f := range model.Flows {
		if f.Event == None {
			m.integrands = append(m.integrands, integrand{model.FlowTotal(i), b.output(f.Amount, b.number)})
		} else {
			m.events[f.Event].amounts = append(m.events[f.Event].amounts, amount{model.FlowTotal(i), compile(f.Amount), f.Amount.Key})
		}
	}
	for _, e := range model.Require {
		m.required = append(m.required, b.output(e, b.condition))
	}
	if model.Cycle != None {
		m.cycleReadsClock = slices.ContainsFunc(model.Events[model.Cycle].Do, func(s Statement) bool { return s.Value.Reads(model.Clock) })
	}
	b.findDegrees()
	m.tape, m.slots = b.tape, m.compiler.Slots()
	m.findEffects(b.reads)
	m.layOut()
	m.totals, m.everFired = make([]float64, model.randomTotalCount()), make([]bool, len(model.Events))
	m.least, m.peak, m.largest = make([]float64, len(model.States)), make([]float64, len(model.States)), make([]float64, len(model.States))
	return m
}

func (m *machine) now() float64  { return m.slots[m.Clock] }
func (m *machine) time() float64 { return m.epoch.Value() + m.now() }

// reset puts the machine at time 0, before any event.
func (m *machine) reset(ctx context.Context, values []float64, options Options) {
	m.ctx, m.Options, m.unit, m.cycleBegan, m.blindSteps = ctx, options, 1, 0, 0
	m.epoch, m.inexact, m.steps, m.firings, m.coasting, m.stopped, m.trace, m.atCycle = numeric.Sum{}, 0, 0, 0, false, false, nil, nil
	m.integrating, m.wanted, m.resuming, m.path, m.lastBranches = false, nil, false, 0, 0
	m.pauseAt, m.mostSteps, m.seesTurns = math.MaxInt, maxHastySteps, !options.Quiet
	if options.Patient {
		m.mostSteps = maxSteps
	}
	m.queue.Clear()
	m.due, m.unused, m.poles = m.due[:0], m.unused[:0], m.poles[:0]
	for i := range m.held {
		m.unused = append(m.unused, i)
	}
	clear(m.slots[:len(m.Scope.Symbols())])
	for i, slot := range m.Fixed {
		m.slots[slot] = values[i]
	}
	m.compiler.Prepare(m.slots)
	for i := range m.cells {
		m.cells[i].peak, m.cells[i].live = 0, true
	}
	m.evaluate(m.fixed, m.slots, false)
	clear(m.largest)
	clear(m.everFired)
	for i, s := range m.States {
		m.set(s.Slot, m.starts[i](m.slots), s.Start.Key)
	}
	m.startMeasuring()
}

// begin schedules the first events.
func (m *machine) begin() {
	for i := range m.events {
		m.events[i].armed = true
		if m.events[i].every != nil || slices.Contains(m.Events[i].After, Start) {
			m.schedule(i)
		}
	}
}

func (m *machine) startMeasuring() {
	clear(m.totals)
	for i := range m.States {
		m.least[i], m.peak[i] = math.Inf(1), math.Inf(-1)
	}
	m.seeStates()
}

func (m *machine) seeStates() {
	for i := range m.States {
		m.see(i, m.slots[m.States[i].Slot])
	}
}

func (m *machine) see(state int, x float64) {
	if x < m.least[state] {
		m.least[state], m.largest[state] = x, max(m.largest[state], -x)
	}
	if x > m.peak[state] {
		m.peak[state], m.largest[state] = x, max(m.largest[state], x)
	}
}

func (m *machine) set(slot int, x float64, key string) {
	if !finite(x) {
		m.failSetting(slot, x, key)
	}
	m.slots[slot] = x
}

func (m *machine) failSetting(slot int, x float64, key string) {
	m.fail(key, "%s would become %v", m.Scope.Symbols()[slot].Name, x)
}

// finite is the quickest such test.
func finite(x float64) bool { return x*0 == 0 }

const checkEvery = 1024 // steps

// runSteps goes on until it has taken so many steps in all.
func (m *machine) runSteps(steps int) {
	if m.pauseAt = steps; m.Cycle == None {
		m.mostSteps = math.MaxInt
	}
	m.run(math.Inf(1))
}

// run goes on until something stops it, or until a time.
func (m *machine) run(until float64) {
	for !m.stopped && m.steps < m.pauseAt {
		if m.steps++; m.steps%checkEvery == 0 {
			m.checkWork()
		}
		m.settle()
		if m.stopped {
			return
		}
		if m.degree == 0 && m.trace == nil && !m.integrating && !m.jump(until) {
			continue
		}
		if m.advance(until) {
			return
		}
	}
}
