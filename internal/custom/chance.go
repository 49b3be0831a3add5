package custom

import (
	"math"
	"math/rand/v2"
	"slices"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/random"
)

// chance is where a machine's draws come from: a stream for each draw in the file,
// or values that a quadrature gives it.
type chance struct {
	streams []*rand.Rand

	integrating bool
	given       []float64
	// wanted is the law of the first draw past those given, which stops the run.
	wanted *law
	// path tells apart the runs whose events or branches differ.
	path, lastBranches uint64

	// cycleStart holds the totals at which the present cycle began.
	cycleStart []float64
	// resuming lets the cycle's event fire, before which the run has paused.
	resuming bool
}

// compileDraw gives a draw its stream.
func (m *machine) compileDraw(n *formula.Node, args []formula.Func, key string) formula.Func {
	site, kind, first, second := len(m.streams), lawKind(slices.Index(lawNames, n.Func.Name)), args[0], args[len(args)-1]
	m.streams = append(m.streams, nil)
	general := func(slots []float64) float64 {
		l := law{kind: kind, a: first(slots)}
		if len(args) > 1 {
			l.b = second(slots)
		}
		if !l.valid() {
			m.fail(key, "%s needs %s, and has %.7g", n, lawNeeds[kind], []float64{l.a, l.b}[:len(args)])
		}
		if m.integrating {
			return m.take(l)
		}
		return l.sample(m.streams[site])
	}
	mean, held := m.compiler.SlotOf(n.Args[0])
	if kind != exponentialLaw || !held {
		return general
	}
	// Most draws of most runs are the times between customers.
	return func(slots []float64) float64 {
		if x := slots[mean]; x >= 0 && !m.integrating {
			return x * m.streams[site].ExpFloat64()
		}
		return general(slots)
	}
}

func (m *machine) take(l law) (x float64) {
	switch {
	case l.certain() || m.wanted != nil:
		return l.centre()
	case len(m.given) == 0:
		m.wanted, m.stopped = new(l), true
		return l.centre()
	}
	x, m.given = m.given[0], m.given[1:]
	return x
}

// seed opens a replication's streams. Purpose 0 is kept for the length of its warm-up.
func (m *machine) seed(streams random.Streams) {
	for site := range m.streams {
		m.streams[site] = streams.Open(random.Purpose(1 + site))
	}
}

func mix(hash, x uint64) uint64 { return (hash^x)*0x9e3779b97f4a7c15 + hash>>29 + 1 }

// noteBranches adds the present choices to the path, if they have changed.
func (m *machine) noteBranches() {
	var branches uint64
	for _, i := range m.guards {
		if g := &m.cells[i]; g.steers {
			branches = mix(branches, uint64(indicator(g.truth)))
		}
	}
	if branches != m.lastBranches {
		m.path, m.lastBranches = mix(m.path, branches), branches
	}
}

// openCycle starts the extremes afresh. What stands before the cycle's event belongs
// to the last cycle.
func (m *machine) openCycle() {
	m.cycleStart = append(m.cycleStart[:0], m.totals[:m.StateTotal(0)]...)
	for i := range m.States {
		m.least[i], m.peak[i] = math.Inf(1), math.Inf(-1)
	}
}

// closeCycle adds up what is known only of a whole cycle, or of a whole run.
func (m *machine) closeCycle() {
	m.totals[m.ClosedTotal()]++
	for i := range m.States {
		m.totals[m.PeakTotal(i)] += m.peak[i]
		m.totals[m.LeastTotal(i)] += m.least[i]
	}
	if !m.CycleMean {
		return
	}
	length := m.totals[0] - m.cycleStart[0]
	if length <= 0 {
		m.fail("criterion", "a cycle takes no time, so it has no cost per unit time")
	}
	for i := range m.Flows {
		m.totals[m.RateTotal(i)] += (m.totals[m.FlowTotal(i)] - m.cycleStart[m.FlowTotal(i)]) / length
	}
}

// pause is an atCycle that stops before each firing, and lets it pass on resuming.
func (m *machine) pause() (stop bool) {
	if stop, m.resuming = !m.resuming, false; !stop {
		m.cycleBegan = m.steps
		clear(m.totals)
		m.openCycle()
	}
	return stop
}

// runCycle goes on from a pause to the next, with that cycle's totals.
func (m *machine) runCycle() {
	m.atCycle, m.resuming, m.stopped = m.pauser, true, false
	if m.run(math.Inf(1)); m.wanted == nil {
		m.closeCycle()
	}
}

// runToEnd goes from time 0 to the until event.
func (m *machine) runToEnd() {
	m.openCycle()
	m.seeStates()
	if m.run(math.Inf(1)); m.wanted == nil {
		m.closeCycle()
	}
}
