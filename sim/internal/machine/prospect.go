package machine

// A run that meets its limit of steps may be hopeless, as when demand outruns the line, or may
// only be long. A hopeless policy is infeasible, while a long one's cost is unknown. The run
// counts as long if something is in prospect: a firing that lies far ahead, or a condition that
// has come nearer at each of the last checks.

import (
	"math"
	"slices"
)

// prospect is what the checks of one cycle have seen.
type prospect struct {
	lastTime, lastStride float64 // of the last check, and since the one before
	// These have an entry for each comparison in the condition of an event.
	gaps    []float64
	nearing []int // at how many checks in a row
}

const (
	// steadyChecks in a row are too many for a wave to near a bound by chance.
	steadyChecks = 16
	// leastNearing is the share by which a gap must shrink between two checks. One that shrinks by
	// less would take over a billion steps to close.
	leastNearing = 1e-6
)

func (m *Machine) noteProspect() {
	p := &m.prospect
	p.lastStride = m.Time() - p.lastTime
	p.lastTime = m.Time()
	for i, guard := range m.awaited {
		gap := math.Abs(m.tape.Value(guard))
		p.nearing[i]++
		if !(gap < (1-leastNearing)*p.gaps[i]) {
			p.nearing[i] = 0
		}
		p.gaps[i] = gap
	}
}

func (m *Machine) hasProspect() bool {
	p := &m.prospect
	return m.LongestWait() > p.lastStride || slices.ContainsFunc(p.nearing, func(n int) bool { return n >= steadyChecks })
}
