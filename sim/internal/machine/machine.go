// Package machine plays one run of a user's model.
//
// A run takes turns at two things. It settles an instant, by firing every event that is
// due there (instant.go). Then it steps to the next stop (step.go): a scheduled event, or
// a time at which a condition may change, which package taylor finds. All that is
// measured on the way goes into a ledger (ledger.go).
//
// What a run is for is up to its user, package engine: the machine knows nothing of
// repeating cycles, quadrature or statistics.
//
// A run that cannot go on panics with its fault, and [Catch] makes that an error again.
// A fault may arise deep inside a compiled formula, which has no way to return one.
package machine

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/simulation"
)

const none = description.None

// Machine is a compiled model, and one run of it. It serves one goroutine, and once it
// has been through a run, the next allocates nothing.
type Machine struct {
	program
	Ledger
	slots   []float64 // the values of the model's names, and the compiled formulas' own
	agenda  agenda
	draws   drawSource
	limits  limits
	run     runState
	chain   chainState
	atStart []float64 // the states, for a chain
	signer  *signer   // made at first use
}

// limits say how far a run may go, and how closely it is watched.
type limits struct {
	ctx     context.Context
	options simulation.Options
	// A run pauses after pauseAt steps in all, and fails after cycleSteps in one cycle.
	pauseAt, cycleSteps int
	// findsTurns has it look for the states' peaks between events too.
	findsTurns bool
}

// Limits on the steps from one cycle to the next, or to the end. The full one is about a
// second's work.
const fullCycleSteps, searchCycleSteps = 2_000_000, 50_000

// runState is the part of a run that starts as its zero value.
type runState struct {
	epoch      numeric.Sum // the time at which the clock was last set to 0
	steps      int
	cycleBegan int // at which step
	firings    int
	recent     [rememberedFirings]firing
	stopped    bool
	restored   bool // from a snapshot, which remembers no firings
	// atCycle is called before each firing of the cycle's event, and may stop the run.
	atCycle func() (stop bool)
	// resuming lets the cycle's event fire, before which the run has paused.
	resuming bool
	// path is a digest of the events and the choices so far.
	path, lastChoices uint64
	recorder          *Recorder
	watching          *watching
	chooser           Chooser
}

// Reset puts the machine at time 0, before any event.
func (m *Machine) Reset(ctx context.Context, values []float64, options simulation.Options) {
	m.run = runState{}
	m.limits = limits{
		ctx: ctx, options: options,
		pauseAt: math.MaxInt, cycleSteps: searchCycleSteps, findsTurns: !options.CostOnly,
	}
	if options.FullLimits {
		m.limits.cycleSteps = fullCycleSteps
	}
	m.draws.reset()
	m.chain.active = false
	m.chain.transit = transit{}
	for i := range m.hazards {
		m.hazards[i].left = undrawn
		m.hazards[i].integral = 0
	}
	m.agenda.clear()
	clear(m.slots[:len(m.model.Scope.Symbols())])
	for i, slot := range m.model.Fixed {
		m.slots[slot] = values[i]
	}
	m.compiler.Prepare(m.slots)
	m.tape.Reset(m.slots)
	m.restart()
	for i := range m.states {
		s := &m.states[i]
		x := s.start(m.slots)
		if !finite(x) {
			m.failSetting(s.slot, x, m.model.States[i].Start.Key)
		}
		m.slots[s.slot] = x
		m.Least[i], m.Peak[i] = x, x
	}
}

// Begin schedules the first events. [Snapshot.Restore] may take its place.
func (m *Machine) Begin() {
	for i := range m.events {
		m.events[i].armed = true
		if m.events[i].repeats || slices.Contains(m.model.Events[i].After, description.Start) {
			m.schedule(i)
		}
	}
}

// AtCycle has a function called before each firing of the cycle's event, until the next
// Reset. If it returns true, the run stops there.
func (m *Machine) AtCycle(f func() (stop bool)) { m.run.atCycle = f }

// FindTurns says whether this run looks for the states' peaks between events.
func (m *Machine) FindTurns(finds bool) { m.limits.findsTurns = finds }

// ShortenSteps multiplies the integrator's steps in this run by a factor below 1.
func (m *Machine) ShortenSteps(factor float64) { m.tape.ShortenSteps(factor) }

// IsPolynomial reports whether the model's stocks are followed exactly, in steps of any length.
func (m *Machine) IsPolynomial() bool { return m.tape.IsPolynomial() }

// AllowSteps raises the limit on the steps of one cycle. A model with no cycle has only one.
func (m *Machine) AllowSteps(more int) { m.limits.cycleSteps += more }

// Run goes on until something stops it.
func (m *Machine) Run() { m.RunUntil(math.Inf(1)) }

// LimitSteps has the run pause once it has taken so many steps in all.
func (m *Machine) LimitSteps(steps int) {
	m.limits.pauseAt = steps
	if m.model.Cycle == none {
		m.limits.cycleSteps = math.MaxInt
	}
}

// RunSteps goes on until it has taken so many steps in all.
func (m *Machine) RunSteps(steps int) {
	m.LimitSteps(steps)
	m.Run()
}

// stepsBetweenChecks, a power of 2, keeps the cost of checkWork out of sight.
const stepsBetweenChecks = 1024

// RunUntil goes on until something stops it, or until a time.
func (m *Machine) RunUntil(end float64) {
	takesShortCut := m.allowsShortCut && !m.draws.quadrature.active && m.run.watching == nil
	for !m.run.stopped && m.run.steps < m.limits.pauseAt {
		m.run.steps++
		if m.run.steps%stepsBetweenChecks == 0 {
			m.checkWork()
		}
		m.settle()
		if m.run.stopped {
			return
		}
		if takesShortCut && m.run.recorder == nil && !m.fireLoneEvents(end) {
			continue
		}
		if m.step(end) {
			return
		}
	}
}

func (m *Machine) checkWork() {
	if err := m.limits.ctx.Err(); err != nil {
		Abandon(err)
	}
	if m.run.steps-m.run.cycleBegan > m.limits.cycleSteps {
		m.failTooLong()
	}
}

// now is the model's t: the time since the cycle's event last fired.
func (m *Machine) now() float64 { return m.slots[m.clock] }

// Time returns the time since the run began.
func (m *Machine) Time() float64 { return m.run.epoch.Value() + m.now() }

// Steps returns the number of steps so far.
func (m *Machine) Steps() int { return m.run.steps }

// Firings returns the number of events that have fired.
func (m *Machine) Firings() int { return m.run.firings }

// Stopped reports whether something has stopped the run.
func (m *Machine) Stopped() bool { return m.run.stopped }

// Slots returns the values of the model's names. The run goes on to change them.
func (m *Machine) Slots() []float64 { return m.slots }

// States returns a copy of the states' values.
func (m *Machine) States() []float64 { return m.appendStates(make([]float64, 0, len(m.states))) }

func (m *Machine) appendStates(values []float64) []float64 {
	for i := range m.states {
		values = append(values, m.slots[m.states[i].slot])
	}
	return values
}

// Error returns the error of a total, relative to its size.
func (m *Machine) Error() float64 {
	const (
		stepRounding = 4e-16 // two roundings of each total at each step
		setupSteps   = 8     // stands for the arithmetic on the parameters
	)
	return m.tape.Error() + stepRounding*float64(m.run.steps+setupSteps)
}

// Branches returns a digest of the branches that the compiled formulas have taken. It needs
// a machine that marks them.
func (m *Machine) Branches() (digest uint64) {
	for _, slot := range m.compiler.Watched() {
		digest = numeric.Mix(digest, math.Float64bits(m.slots[slot]))
	}
	return digest
}

// Path returns a digest of the order of the events and, under [Machine.GiveDraws], of
// the choices between them.
func (m *Machine) Path() uint64 { return m.run.path }

// finite is the quickest such test.
func finite(x float64) bool { return x*0 == 0 }
