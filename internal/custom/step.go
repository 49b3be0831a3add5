package custom

import (
	"math"
	"strings"

	"example.com/stocktake.git/internal/numeric"
)

// lookAhead expands the tape, and gives each guard on its boundary the sign with
// which it leaves. That may change a rate, and so the sign again.
func (m *machine) lookAhead() {
	for attempt := 0; ; attempt++ {
		m.expandInRange()
		changed, steered := false, None
		for _, i := range m.guards {
			g := &m.cells[i]
			if !g.onEdge || !g.live || g.degree == 0 {
				continue
			}
			if sign := m.polynomial(i).setsOut(edgeTolerance * g.peak); sign != 0 && sign != g.sign {
				if g.sign, changed = sign, true; g.steers && g.truth != g.wouldHold() {
					steered = i
					break
				}
			}
		}
		if changed {
			m.evaluate(m.varying, m.slots, true)
		}
		if steered == None {
			return
		}
		if attempt > 4*len(m.guards) {
			m.fail(m.cells[steered].key, "the rates push a value onto a condition's boundary from both sides; switch them with events, or give the rate that keeps it there")
		}
	}
}

func (m *machine) polynomial(i int) polynomial {
	return trimmed(m.terms[i][:min(m.cells[i].degree, m.known)+1])
}

// expandInRange expands the tape in a unit of time that keeps its terms finite.
// Where none does, as for the root of 0, it keeps only the slopes.
func (m *machine) expandInRange() {
	if m.known = min(m.degree, order); m.degree < endless {
		m.expand(m.known)
		return
	}
	m.markLive()
	unit := m.unit
	for range 6 {
		if m.expand(order); m.expansionIsFinite() {
			return
		}
		m.unit *= 1e-12
	}
	m.unit, m.known = unit, 1
	m.expand(1)
	for _, i := range m.moving {
		if !numeric.Finite(m.terms[i][1]) {
			m.terms[i][1] = 0
		}
	}
}

func (m *machine) expansionIsFinite() bool {
	for _, i := range m.moving {
		if c := &m.cells[i]; c.live && !(math.Abs(m.terms[i][1])+math.Abs(m.terms[i][min(c.degree, order)]) < 1e280) {
			return false
		}
	}
	return true
}

// roughLog is log₂ x to within 0.09, which is plenty for choosing a step.
func roughLog(x float64) float64 { return float64(math.Float64bits(math.Abs(x)))*0x1p-52 - 1023 }

// logTolerance is log₂ of the share of a series that its last terms may be.
const logTolerance = -53

// accurateStep returns how far, in units, the series can be trusted: until one of
// the upper terms is no longer negligible against the two lowest.
func (m *machine) accurateStep() float64 {
	limit := math.Inf(1)
	for _, i := range m.moving {
		c, terms := &m.cells[i], &m.terms[i]
		if c.degree < endless || !c.live || c.kind == sum || c.kind == difference || c.kind == choice || c.kind == guard {
			continue
		}
		low := 0
		for low < order/2 && terms[low] == 0 {
			low++
		}
		first, second := roughLog(terms[low])+logTolerance, roughLog(terms[low+1])+logTolerance
		for k, used := order, 0; k > low+1 && k > order/2 && used < 2; k-- {
			if terms[k] != 0 {
				size := roughLog(terms[k])
				limit, used = min(limit, max((first-size)*reciprocals[k-low], (second-size)*reciprocals[k-low-1])), used+1
			}
		}
	}
	return math.Exp2(limit)
}

// A step past a point with no series is this share of the clock or, at time 0,
// this long. Where a rate is infinite there, as that of t^-0.5 is, it is far shorter.
const singularStep, unboundedStep = 1e-13, 1e-60

const maxBlindSteps = 1000

// advance moves to the next event, or as far as the series are accurate. It
// reports whether that was the end of the run.
func (m *machine) advance(until float64) (ended bool) {
	now, end := m.now(), until-m.epoch.Value()
	target := end
	if !m.queue.Empty() && m.queue.Pending()[0].Time < end {
		target = m.queue.Pending()[0].Time
	}
	accurate, singular := math.Inf(1), false
	if m.degree == endless {
		accurate, singular = m.stepLimit() // it may change the unit
	}
	step, reached := (target-now)/m.unit, true
	if accurate < step {
		step, reached = accurate, false
	}
	m.coasting = !reached && !singular
	for _, i := range m.guards {
		g := &m.cells[i]
		if g.degree == 0 || !g.live || g.sign == 0 {
			continue
		}
		p, tolerance := m.polynomial(i), edgeTolerance*g.peak
		// A value that only nears its bound must not cross it by rounding.
		if m.coasting && p.travel(step) <= tolerance {
			continue
		}
		if zero := p.firstZero(g.sign, step, tolerance); zero < step {
			step, reached, m.coasting = zero, false, false
		}
	}
	if math.IsInf(step, 1) {
		m.failEndless("nothing more can happen%s", m.trends())
	}
	m.move(step)
	if reached {
		m.slots[m.Clock] = target
	}
	if m.degree == endless && m.coasting {
		m.unit *= step
	}
	return reached && target == end
}

// stepLimit returns the longest accurate step, and whether it must be taken blind.
func (m *machine) stepLimit() (step float64, singular bool) {
	now := m.now()
	if m.known == order {
		if step = m.accurateStep(); step*m.unit > singularStep/10*now {
			m.accountForPoles()
			m.inexact, m.blindSteps = m.inexact+4e-16, 0
			return step, false
		}
	}
	if step = singularStep * now; now == 0 {
		step = singularStep
	}
	// A base may take long to leave the rounding around 0.
	if m.known == 1 {
		step *= math.Exp2(float64(min(m.blindSteps, 23)))
	}
	m.known, m.inexact, m.blindSteps = 1, m.inexact+1e-12, m.blindSteps+1
	for _, i := range m.outputs {
		if m.blindSteps > maxBlindSteps && m.cells[i].degree == endless {
			m.fail(m.cells[i].key, "a value blows up, or stays at a point where it has no slope")
		}
		if numeric.Finite(m.terms[i][0]) || m.cells[i].kind == guard {
			continue
		}
		if math.IsNaN(m.terms[i][0]) && now > 0 {
			m.failValue(i, math.NaN())
		}
		if m.terms[i][0] = 0; now > 0 {
			m.fail(m.cells[i].key, "it is infinite; that can be followed only at t = 0")
		}
		step, m.poles = unboundedStep, append(m.poles, i)
	}
	m.rescale(step)
	return 1, true
}

// accountForPoles adds to the error what the first step left out of each value
// that was infinite at t = 0, and is like t^power just after.
func (m *machine) accountForPoles() {
	for _, i := range m.poles {
		power := m.terms[i][1] / m.unit * m.now() / m.terms[i][0]
		if power < -0.99 {
			m.fail(m.cells[i].key, "it rises so steeply towards t = 0 that its integral is infinite, or out of reach")
		} else if power < 0 {
			m.inexact += 10 * math.Pow(unboundedStep, 1+power)
		}
	}
	m.poles = m.poles[:0]
}

// rescale makes a time the unit, of series that have only their slopes.
func (m *machine) rescale(unit float64) {
	for _, i := range m.moving {
		m.terms[i][1] *= unit / m.unit
	}
	m.unit = unit
}

// move takes a step, in units, and adds up what happens in it.
func (m *machine) move(step float64) {
	duration := step * m.unit
	if m.trace != nil {
		m.trace.observe(m, step)
	}
	if m.integrating {
		m.noteBranches()
	}
	m.totals[0] += duration
	for _, in := range m.integrands {
		x := m.terms[in.cell][0] * duration
		if m.cells[in.cell].degree > 0 {
			x = m.polynomial(in.cell).integral(step) * m.unit
		}
		if !(math.Abs(x) <= math.MaxFloat64) {
			m.failValue(in.cell, x)
		}
		m.totals[in.total] += x
	}
	if m.degree > 0 {
		m.moveStocks(step)
	}
	m.slots[m.Clock] += duration
}

func (m *machine) moveStocks(step float64) {
	for state, i := range m.stocks {
		if m.cells[i].kind != stock {
			continue
		}
		p := m.polynomial(i)
		var room [order]float64
		if m.seesTurns {
			for _, turn := range p.turns(step, room[:0]) {
				m.see(state, p.at(turn))
			}
		}
		x := p.at(step)
		if !(math.Abs(x) <= maxStock) {
			m.failValue(i, x)
		}
		m.slots[m.cells[i].slot] = x
		m.see(state, x)
	}
	for _, i := range m.guards {
		if g := &m.cells[i]; g.degree > 0 && g.live {
			if travel := m.polynomial(i).travel(step); travel > g.peak && travel <= math.MaxFloat64 {
				g.peak = travel
			}
			g.onEdge = g.onEdge && g.sign == 0
		}
	}
}

// maxStock is the size at which a stock is said to blow up.
const maxStock = 1e100

func (m *machine) failValue(cell int, x float64) {
	if math.IsNaN(x) || math.IsNaN(m.terms[cell][0]) {
		m.fail(m.cells[cell].key, "it is not a number, as after a division of 0 by 0 or the root of a negative number")
	}
	m.fail(m.cells[cell].key, "a value blows up")
}

// Limits on the steps from one cycle to the next, or to the end.
const maxSteps, maxHastySteps = 2_000_000, 50_000

func (m *machine) checkWork() {
	if err := m.ctx.Err(); err != nil {
		panic(interruption{err})
	}
	if steps := m.steps - m.cycleBegan; steps > m.mostSteps {
		m.failEndless("it has not fired in %d steps", steps)
	}
}

func (m *machine) failEndless(format string, args ...any) {
	if m.Until != None {
		m.fail("until", "the run never ends: "+m.Events[m.Until].Name+" is still to fire, and "+format, args...)
	}
	if m.Cycle == None {
		m.fail("events", "the run cannot go on: "+strings.Replace(format, "it has not fired in", "time hardly advances in", 1), args...)
	}
	m.fail("cycle", "the cycle never ends: "+m.Events[m.Cycle].Name+" is still to fire, and "+format, args...)
}

// trends says which way the stocks are going.
func (m *machine) trends() (text string) {
	for state, i := range m.stocks {
		if p := m.polynomial(i); len(p) > 1 {
			text += "; " + m.States[state].Name + [...]string{" falls", " rises"}[int(indicator(p[len(p)-1] > 0))] + " for ever"
		}
	}
	return text
}
