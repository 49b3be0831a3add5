package machine

// Each draw in a model has a random stream of its own, so that two policies, or two
// variants of a model, meet the same chance events. The stream is named after the draw's
// event and what the draw is for, and so stays the same wherever the event stands in the
// file. In place of the streams, a quadrature may give the values to be drawn.

import (
	"math/rand/v2"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim/internal/law"
)

// drawSource is where a machine's draws come from.
type drawSource struct {
	// These have an entry for each draw in the model.
	sites    []DrawSite
	purposes []random.Purpose
	streams  []*rand.Rand

	quadrature givenDraws
	bend       Bend
	// plain reports that every value comes from its stream as it is.
	plain bool
}

// DrawSite is a place in a model at which it draws.
type DrawSite struct {
	Event int
	Key   string
	Draw  *formula.Node // or nil, for the draws that the event's rate makes
	// IsWait reports that the draw is the whole of an every or a delay.
	IsWait bool
	// isMemoryless reports that it makes a wait exponential, which a chain keeps as its mean.
	isMemoryless bool
}

// Bend returns the value to use in place of x, which a site has drawn from a law.
type Bend func(site int, l law.Law, x float64) float64

// DrawSites lists the model's, by their positions.
func (m *Machine) DrawSites() []DrawSite { return m.draws.sites }

// BendDraws has the rest of this run's draws pass through a function, unless it is nil.
func (m *Machine) BendDraws(bend Bend) {
	m.draws.bend = bend
	m.draws.plain = bend == nil
}

func (d *drawSource) reset() {
	d.quadrature = givenDraws{}
	d.bend = nil
	d.plain = true
}

// givenDraws are the values that a quadrature has chosen for one run.
type givenDraws struct {
	active bool
	values []float64 // those still to be drawn
	// ranOut reports that the run wanted one more, from the law next, and has stopped.
	ranOut bool
	next   law.Law
	site   int
}

// forWait is what the draws in an every or a delay are for. No state can have this name.
const forWait = "(wait)"

// compileDrawsOf has the draws of the next formula compiled as an event's. target is the
// name that the formula gives a value to, or forWait.
func (m *Machine) compileDrawsOf(event int, target, key string) {
	m.compiler.Draw = func(n *formula.Node, args []formula.Func) formula.Func {
		e := &m.model.Events[event]
		at := DrawSite{Event: event, Key: key, Draw: n, IsWait: target == forWait && e.Wait().Root == n}
		at.isMemoryless = target == forWait && slices.Contains(description.MemorylessDraws(e.Wait().Root), n)
		site := m.draws.newSite(e.Name+"\n"+target, at)
		return m.compileDraw(n, args, site, key)
	}
}

// newSite returns the position of a new site. Several streams of one name are told apart
// by their order.
func (d *drawSource) newSite(name string, site DrawSite) int {
	for slices.Contains(d.purposes, random.Named(name)) {
		name += "\n"
	}
	d.sites = append(d.sites, site)
	d.purposes = append(d.purposes, random.Named(name))
	d.streams = append(d.streams, nil)
	return len(d.streams) - 1
}

func (m *Machine) compileDraw(n *formula.Node, args []formula.Func, site int, key string) formula.Func {
	family := law.Named(n.Func.Name)
	general := func(slots []float64) float64 {
		l := law.Law{Family: family, A: args[0](slots)}
		if len(args) > 1 {
			l.B = args[1](slots)
		}
		if !l.Valid() {
			m.failDraw(n, l, key)
		}
		return m.draw(site, l)
	}
	meanSlot, inSlot := m.compiler.SlotOf(n.Args[0])
	if family != law.Exponential || !inSlot {
		return general
	}
	// Most draws of most runs are the times between customers.
	return func(slots []float64) float64 {
		mean := slots[meanSlot]
		if mean >= 0 && m.draws.plain {
			return mean * m.draws.streams[site].ExpFloat64()
		}
		return general(slots)
	}
}

func (m *Machine) draw(site int, l law.Law) float64 {
	if m.chain.active && m.draws.sites[site].isMemoryless {
		return l.A
	}
	if m.draws.quadrature.active {
		return m.takeGiven(site, l)
	}
	x := l.Sample(m.draws.streams[site])
	if m.draws.bend != nil {
		return m.draws.bend(site, l, x)
	}
	return x
}

// Seed opens a replication's streams. They outlast a Reset.
func (m *Machine) Seed(streams random.Streams) {
	for i, purpose := range m.draws.purposes {
		m.draws.streams[i] = streams.Open(purpose)
	}
}

// GiveDraws has this run's draws take the values in turn. If it needs more, it stops, and
// [Machine.WantedDraw] says from which law.
func (m *Machine) GiveDraws(values []float64) {
	m.draws.quadrature = givenDraws{active: true, values: values}
	m.draws.plain = false
}

// WantedDraw returns the law of the first draw past those given, if there was one.
func (m *Machine) WantedDraw() (l law.Law, wanted bool) {
	return m.draws.quadrature.next, m.draws.quadrature.ranOut
}

// WantedSite returns where that draw stands.
func (m *Machine) WantedSite() DrawSite { return m.draws.sites[m.draws.quadrature.site] }

func (m *Machine) takeGiven(site int, l law.Law) float64 {
	given := &m.draws.quadrature
	if l.IsCertain() || given.ranOut || m.chain.isSigning {
		return l.Centre()
	}
	if len(given.values) == 0 {
		given.ranOut = true
		given.next = l
		given.site = site
		m.run.stopped = true
		return l.Centre() // any usual value lets the event finish
	}
	x := given.values[0]
	given.values = given.values[1:]
	return x
}

// noteChoices adds the tape's choices to the path, if they have changed.
func (m *Machine) noteChoices() {
	if choices := m.tape.Choices(); choices != m.run.lastChoices {
		m.run.path = numeric.Mix(m.run.path, choices)
		m.run.lastChoices = choices
	}
}
