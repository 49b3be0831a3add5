package machine

// This file compiles a description. What must be followed between events goes onto the
// tape, and the rest becomes functions of the slots.

import (
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/taylor"
)

// program is a model, compiled.
type program struct {
	model    *description.Model
	layout   simulation.Layout
	compiler *formula.Compiler
	tape     taylor.Tape
	clock    int // the slot of t

	states      []state
	events      []event
	conditional []int    // the events with a when
	hazards     []hazard // of the events with a rate
	required    []taylor.Cell
	// The integrands are kept apart by whether they move between events.
	steadyIntegrands, movingIntegrands []integrand
	// cycleReadsClock reports that the old t matters to the next cycle.
	cycleReadsClock bool
	readsClock      bool
	hasChoices      bool
	// keepsLattice has the results of statements put on simple fractions.
	keepsLattice bool
	// allowsShortCut reports a model that fireLoneEvents can run.
	allowsShortCut bool
	// pause is [Machine.pauseOrResume]. Taking a method's value anew would allocate.
	pause func() bool
}

type state struct {
	slot    int
	start   formula.Func
	cell    taylor.Cell
	hasRate bool
}

type event struct {
	when       taylor.Cell
	wait       formula.Func // its every or its delay, if it has either
	repeats    bool         // it has an every
	memoryless bool         // that wait is exponential
	draws      bool         // in its statements
	mayDraw    bool         // there, or in scheduling what follows
	choices    []choice
	with, do   []statement
	amounts    []amount
	followers  []int
	total      int           // where its count stands
	sets       []stateSlot   // the states that its statements change
	affects    []taylor.Cell // the cells that those change, if nothing moves between events
	// armed is false from a firing until its when has been false. It alone changes in a run.
	armed bool
}

type stateSlot struct{ state, slot int }

type statement struct {
	description.Statement
	value        formula.Func // or nil, if the value always stands in the slot from
	from         int
	addsToItself bool
}

func (s *statement) evaluate(slots []float64) float64 {
	if s.value == nil {
		return slots[s.from]
	}
	return s.value(slots)
}

// amount is a flow at each firing of an event.
type amount struct {
	total int
	value formula.Func
	key   string
}

// integrand is a state, or a flow over time.
type integrand struct {
	total int
	cell  taylor.Cell
}

// Marking says whether a machine's formulas leave marks for [Machine.Branches], which
// costs some speed.
type Marking bool

// The markings.
const (
	Unmarked Marking = false
	Marked   Marking = true
)

// New compiles a model that has passed its Check.
func New(model *description.Model, marking Marking) *Machine {
	m := &Machine{program: program{
		model:    model,
		layout:   simulation.LayoutOf(model),
		compiler: formula.NewCompiler(model.Scope),
		clock:    model.Clock,
		events:   make([]event, len(model.Events)),
	}}
	m.pause = m.pauseOrResume
	m.compiler.Watch = marking == Marked
	// A quadrature must cut its range at kinks too, and not only at jumps.
	m.compiler.Kinks = marking == Marked && model.Random()

	builder := taylor.NewBuilder(model, m.compiler)
	integrands := m.compileStates(builder)
	for i := range model.Events {
		m.compileEvent(builder, i)
	}
	integrands = append(integrands, m.compileFlows(builder)...)
	for _, condition := range model.Require {
		m.required = append(m.required, builder.Condition(condition))
	}
	m.tape = builder.Finish()

	for _, in := range integrands {
		if m.tape.CellMoves(in.cell) {
			m.movingIntegrands = append(m.movingIntegrands, in)
		} else {
			m.steadyIntegrands = append(m.steadyIntegrands, in)
		}
	}
	for i := range m.events {
		m.findEffects(&m.events[i])
		m.events[i].mayDraw = m.mayDraw(i)
	}
	if model.Cycle != none {
		readsClock := func(s description.Statement) bool { return s.Value.Reads(model.Clock) }
		m.cycleReadsClock = slices.ContainsFunc(model.Events[model.Cycle].Do, readsClock)
	}
	m.readsClock = model.ReadsClock()
	m.hasChoices = model.HasChoices()
	m.keepsLattice = m.hasChoices || model.Random()
	m.allowsShortCut = !m.tape.Moves() && m.hazards == nil && !m.hasChoices
	m.slots = m.compiler.Slots()
	m.Ledger = newLedger(model)
	return m
}

func (m *Machine) compileStates(builder *taylor.Builder) (integrands []integrand) {
	for i, s := range m.model.States {
		cell := builder.State(s)
		start := m.compiler.Compile(s.Start.Root)
		m.states = append(m.states, state{slot: s.Slot, start: start, cell: cell, hasRate: s.Rate.Formula != nil})
		integrands = append(integrands, integrand{total: m.layout.StateTotal(i), cell: cell})
	}
	return integrands
}

func (m *Machine) compileEvent(builder *taylor.Builder, position int) {
	source, e := &m.model.Events[position], &m.events[position]
	if wait := source.Wait(); wait.Formula != nil {
		m.compileDrawsOf(position, forWait, wait.Key)
		e.wait = m.compiler.Compile(wait.Root)
		e.memoryless = description.MemorylessDraws(wait.Root) != nil
	}
	for _, c := range source.Choices {
		low, high := m.compiler.Compile(c.Low.Root), m.compiler.Compile(c.High.Root)
		e.choices = append(e.choices, choice{Choice: c, low: low, high: high})
	}
	e.draws = slices.ContainsFunc(source.Do, statementDraws)
	e.total = m.layout.EventTotal(position)
	e.repeats = source.Every.Formula != nil
	e.with = m.compileStatements(position, source.With)
	e.do = m.compileStatements(position, source.Do)
	if source.When.Formula != nil {
		e.when = builder.Condition(source.When)
		m.conditional = append(m.conditional, position)
	}
	if source.Rate.Formula != nil {
		m.compileHazard(builder, position)
	}
	for _, leader := range source.After {
		if leader != description.Start {
			m.events[leader].followers = append(m.events[leader].followers, position)
		}
	}
}

func (m *Machine) compileStatements(event int, sources []description.Statement) (compiled []statement) {
	for _, source := range sources {
		s := statement{Statement: source, addsToItself: addsToItself(source)}
		if slot, inSlot := m.compiler.SlotOf(source.Value.Root); inSlot {
			s.from = slot
		} else {
			m.compileDrawsOf(event, m.nameOf(source.Slot), source.Value.Key)
			s.value = m.compiler.Compile(source.Value.Root)
		}
		compiled = append(compiled, s)
	}
	return compiled
}

func (m *Machine) compileFlows(builder *taylor.Builder) (integrands []integrand) {
	for i, f := range m.model.Flows {
		total := m.layout.FlowTotal(i)
		if f.Event == none {
			integrands = append(integrands, integrand{total: total, cell: builder.Number(f.Amount)})
			continue
		}
		e := &m.events[f.Event]
		e.amounts = append(e.amounts, amount{total: total, value: m.compiler.Compile(f.Amount.Root), key: f.Amount.Key})
	}
	return integrands
}

// mayDraw reports whether an event's firing may draw anything.
func (m *Machine) mayDraw(position int) bool {
	drawsWhenScheduled := func(event int) bool {
		source := &m.model.Events[event]
		return source.Wait().Draws() || slices.ContainsFunc(source.With, statementDraws)
	}
	e := &m.events[position]
	return e.draws || (e.repeats && drawsWhenScheduled(position)) || slices.ContainsFunc(e.followers, drawsWhenScheduled)
}

func statementDraws(s description.Statement) bool { return s.Value.Draws() }

// findEffects lists the states that an event sets, and the cells that those change.
func (m *Machine) findEffects(e *event) {
	isSet := func(slot int) bool {
		return slices.ContainsFunc(e.do, func(s statement) bool { return s.Slot == slot }) ||
			slices.ContainsFunc(e.choices, func(c choice) bool { return c.Slot == slot })
	}
	for i, s := range m.states {
		if isSet(s.slot) {
			e.sets = append(e.sets, stateSlot{i, s.slot})
		}
	}
	e.affects = m.tape.Dependents(isSet)
}

func (p *program) nameOf(slot int) string { return p.model.Scope.Symbols()[slot].Name }
