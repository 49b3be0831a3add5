package machine

// A Markov chain is built by running the machine from one situation to the next. A situation is all
// that decides the future, just before something happens. It is of one of two kinds.
//
//   - Some event is due. Every other that is pending has a fixed time to go.
//   - Nothing is due, and all that is pending races: exponential waits, and events with a rate.
//
// A transit settles the instant, and lets the time pass that follows. In a race that is its mean, since
// nothing moves. An exponential wait is never drawn: it is kept as its mean.
//
// In a model with choices, a transit goes on into the next instant, up to the first choice or draw. That
// spares the chain the situations in between, such as those before a delivery.

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/simulation"
)

// chainState is what a machine has besides while it makes transits.
type chainState struct {
	active bool
	// waiting has the exponential waits that are pending.
	waiting []waitingFiring
	// firedFirst says whether each event fired before any time passed.
	firedFirst []bool
	transit
}

type waitingFiring struct {
	event, entry int
	mean         float64
}

// transit is the part that starts as its zero value.
type transit struct {
	races bool // in the situation that was loaded or has been reached
	// choices are the values for the first event's decisions. They are allowed only if it is the first.
	choices    []float64
	mayChoose  bool
	isSigning  bool
	isAhead    bool // in the next instant
	wantedFrom *WantedChoice
}

// WantedChoice is a decision for which a transit had no value.
type WantedChoice struct {
	Event     int
	Low, High float64
}

// BeginChain resets the machine for transits.
func (m *Machine) BeginChain(ctx context.Context, values []float64, options simulation.Options) {
	m.Reset(ctx, values, options)
	m.chain.active = true
	m.atStart = m.appendStates(m.atStart[:0])
}

// beginTransit forgets the last transit.
func (m *Machine) beginTransit() {
	m.run = runState{}
	m.restart()
	m.agenda.clear()
	m.chain.waiting = m.chain.waiting[:0]
	m.chain.transit = transit{}
	for _, mark := range m.compiler.Watched() {
		m.slots[mark] = 0
	}
}

// LoadStart puts the machine at time 0. The first events are scheduled by its transit.
func (m *Machine) LoadStart() {
	m.beginTransit()
	m.slots[m.clock] = 0
	for i := range m.states {
		m.slots[m.states[i].slot] = m.atStart[i]
		m.Least[i], m.Peak[i] = m.atStart[i], m.atStart[i]
	}
}

// Racer is one that may come first in a race.
type Racer struct {
	Rate float64
	// event fires from the place waiting in the list of waits, or from its rate if that is none.
	event, waiting int
}

// AppendRacers adds those of the situation that has been loaded. Waits that are alike count as one.
func (m *Machine) AppendRacers(racers []Racer) []Racer {
	if !m.chain.races {
		return racers
	}
	for i, w := range m.chain.waiting {
		if i > 0 && m.compareWaiting(m.chain.waiting[i-1], w) == 0 {
			racers[len(racers)-1].Rate += 1 / w.mean
		} else {
			racers = append(racers, Racer{Rate: 1 / w.mean, event: w.event, waiting: i})
		}
	}
	if m.hazards != nil {
		m.tape.Evaluate(m.slots)
	}
	for _, h := range m.hazards {
		if rate := m.tape.Value(h.rate); rate > 0 {
			racers = append(racers, Racer{Rate: rate, event: h.event, waiting: none})
		}
	}
	return racers
}

// Win makes a racer's event due.
func (m *Machine) Win(r Racer) {
	entry := none
	if r.waiting != none {
		entry = m.chain.waiting[r.waiting].entry
		m.chain.waiting = slices.Delete(m.chain.waiting, r.waiting, r.waiting+1)
	}
	m.agenda.push(m.now(), r.event, entry)
	m.chain.mayChoose = false
}

// Choose gives the values of the decisions that are due. If a transit needs more, it stops, and
// [Machine.WantedChoice] says for which.
func (m *Machine) Choose(values []float64) { m.chain.choices = values }

// WantedChoice returns nil unless the transit has stopped for want of one.
func (m *Machine) WantedChoice() *WantedChoice { return m.chain.wantedFrom }

// HasEnded reports whether the event that ends the run has fired.
func (m *Machine) HasEnded() bool { return m.model.Until != none && m.Fired[m.model.Until] }

// maxTransitSteps is far more than lie between two scheduled events in any model with few situations.
const maxTransitSteps = 10_000

// Transit goes on to the next situation. It is abandoned with a *simulation.Obstacle if that is not countable.
func (m *Machine) Transit() {
	m.chain.races = false
	for m.run.steps < maxTransitSteps {
		m.run.steps++
		m.settle()
		if m.run.stopped {
			return
		}
		if m.run.steps == 1 {
			m.endFirstInstant()
		}
		if rate := m.raceRate(); rate > 0 {
			m.checkRace()
			m.chain.races = true
			m.accrueStep(1 / rate)
			return
		}
		// A rule may be asked whenever a stock reaches a level. Without one, such a model has no need of a chain.
		awaitsLevel := m.hasChoices && m.tape.Moves()
		if m.agenda.queue.Empty() && !awaitsLevel {
			m.rest()
			return
		}
		m.step(math.Inf(1))
		if m.agenda.queue.Empty() || m.agenda.nextTime() <= endOfInstant(m.now()) {
			m.goAhead()
			return
		}
	}
	notCountable("too much happens between two scheduled events")
}

func (m *Machine) endFirstInstant() {
	m.chain.mayChoose = false
	m.chain.firedFirst = append(m.chain.firedFirst[:0], m.Fired...)
	if m.chain.isSigning {
		m.signer.signSettled()
	}
}

func (m *Machine) goAhead() {
	if m.hasChoices {
		m.chain.isAhead = true
		m.run.steps++
		m.settle()
	}
}

func notCountable(reason string) {
	Abandon(&simulation.Obstacle{Kind: simulation.NotCountable, Reason: reason})
}

func (m *Machine) raceRate() (rate float64) {
	for _, w := range m.chain.waiting {
		rate += 1 / w.mean
	}
	for _, h := range m.hazards {
		if m.tape.CellMoves(h.rate) {
			notCountable("the rate of " + m.model.Events[h.event].Name + " moves between events")
		}
		rate += max(0, m.tape.Value(h.rate))
	}
	return rate
}

// checkRace refuses a race during which anything else goes on, since it would end at any point of that.
func (m *Machine) checkRace() {
	switch {
	case m.tape.Moves() || m.readsClock:
		notCountable("a stock or t moves during a random wait")
	case !m.agenda.queue.Empty():
		name := m.model.Events[m.agenda.queue.Pending()[0].Subject].Name
		notCountable("the wait for " + name + ", which is not written as exponential(…), runs beside one that is")
	}
}

// rest lets a unit of time pass where nothing will ever happen.
func (m *Machine) rest() {
	if m.tape.Moves() {
		notCountable("a stock moves, and no event has a fixed period")
	}
	m.accrueStep(1)
}

// pausesBefore makes an event's choices, and reports whether the transit ends before that event. It does so that
// each choice is made in a situation of its own.
func (m *Machine) pausesBefore(position int) bool {
	e := &m.events[position]
	c := &m.chain
	if e.choices == nil {
		return c.isAhead && e.mayDraw
	}
	if !c.mayChoose || m.run.firings > 0 {
		return true
	}
	for i := range e.choices {
		if i == len(c.choices) {
			low, high := m.boundsOf(&e.choices[i])
			c.wantedFrom = &WantedChoice{Event: position, Low: low, High: high}
			return true
		}
		m.slots[e.choices[i].Slot] = c.choices[i]
	}
	return false
}

// choice is a decision that is made before each firing of an event.
type choice struct {
	description.Choice
	low, high formula.Func
}

// boundsOf returns whole numbers. The lower one wins, as 0 should in [0, 30 − I].
func (m *Machine) boundsOf(c *choice) (low, high float64) {
	low = math.Ceil(numeric.SnapToWhole(c.low(m.slots)))
	high = math.Floor(numeric.SnapToWhole(c.high(m.slots)))
	if !finite(low + high) {
		m.Fail(c.Low.Key, "its bounds are %v and %v, and must be finite", low, high)
	}
	if low > high && m.model.IsFixed(c.Low.Formula) && m.model.IsFixed(c.High.Formula) {
		m.Fail(c.Low.Key, "no whole number lies within its bounds; expected [low, high]")
	}
	return low, max(low, high)
}

// Chooser returns the values of the decisions that are due in a plain run, or nil for their lower bounds.
type Chooser func(*Machine) []float64

// SetChooser gives this run its chooser.
func (m *Machine) SetChooser(choose Chooser) { m.run.chooser = choose }

func (m *Machine) chooseInPlainRun(e *event) {
	var values []float64
	if m.run.chooser != nil {
		values = m.run.chooser(m)
	}
	for i := range e.choices {
		c := &e.choices[i]
		if values == nil {
			m.slots[c.Slot], _ = m.boundsOf(c)
		} else {
			m.slots[c.Slot] = values[i]
		}
	}
}
