package rolling

import "math"

// A method forecasts demand. It is shown the known periods in order, from the first sale on.
type method interface {
	name() string
	observe(period int, demand float64)
	// over is the demand expected in a span of time that opens with a period.
	over(period int, span float64) float64
}

// average is smoothed exponentially. It is a plain mean while that moves faster, so that
// its first value has no undue weight.
type average struct{ rate, value, count float64 }

func (a *average) add(x float64) {
	a.count++
	a.value += (x - a.value) * max(a.rate, 1/a.count)
}

// level is simple exponential smoothing.
type level struct{ average }

func (*level) name() string                       { return "level" }
func (l *level) observe(_ int, demand float64)    { l.add(demand) }
func (l *level) over(_ int, span float64) float64 { return l.value * span }

// trend is Holt's method, with a slope that dies away.
type trend struct {
	level average
	slope float64
}

const damping, slopeRate = 0.95, 0.05

func (*trend) name() string { return "damped trend" }

func (m *trend) observe(_ int, demand float64) {
	m.slope *= damping
	m.level.value = max(0, m.level.value+m.slope)
	if m.level.count > 0 {
		m.slope += slopeRate * (demand - m.level.value)
	}
	m.level.add(demand)
}

func (m *trend) over(_ int, span float64) float64 {
	const reach = damping / (1 - damping) // all that a slope of 1 will ever add
	remaining := damping
	if span != 1 {
		remaining = math.Pow(damping, span)
	}
	return max(0, m.level.value*span+m.slope*reach*(span-reach*(1-remaining)))
}

// intermittent is Croston's method: the size of a sale, over the periods between two.
type intermittent struct {
	size, gap average
	idle      float64
}

func (*intermittent) name() string { return "intermittent" }

func (m *intermittent) observe(_ int, demand float64) {
	if m.idle++; demand > 0 {
		m.size.add(demand)
		m.gap.add(m.idle)
		m.idle = 0
	}
}

func (m *intermittent) over(_ int, span float64) float64 { return span * m.size.value / m.gap.value }

// seasonal expects what the same period of earlier cycles sold, scaled by how recent periods
// compare with theirs. Unlike a mean of ratios, this ratio of means is safe from zeros.
type seasonal struct {
	strength     float64 // the share of the pattern that is believed
	slots        []average
	total, seen  float64 // of the slots that have a value
	recent, then average
}

func newSeasonal(season int, strength, rate float64) *seasonal {
	const slotRate = 0.25
	m := &seasonal{strength: strength, slots: make([]average, season), recent: average{rate: rate}, then: average{rate: rate}}
	for i := range m.slots {
		m.slots[i].rate = slotRate
	}
	return m
}

func (*seasonal) name() string { return "season" }

func (m *seasonal) observe(period int, demand float64) {
	slot := &m.slots[period%len(m.slots)]
	if slot.count > 0 {
		m.recent.add(demand)
		m.then.add(m.usual(period))
	} else {
		m.seen++
	}
	m.total -= slot.value
	slot.add(demand)
	m.total = max(0, m.total+slot.value)
}

func (m *seasonal) usual(period int) float64 {
	mean := m.total / m.seen
	if slot := m.slots[period%len(m.slots)]; slot.count > 0 {
		return mean + m.strength*(slot.value-mean)
	}
	return mean
}

func (m *seasonal) over(period int, span float64) float64 {
	season := float64(len(m.slots))
	cycles := math.Floor(span / season)
	sum := cycles * season * m.total / m.seen
	for left := span - cycles*season; left > 0; left, period = left-1, period+1 {
		sum += min(left, 1) * m.usual(period)
	}
	// A little on both sides keeps the ratio in bounds after a closed season.
	if ballast := 0.1 * m.total / m.seen; ballast > 0 {
		sum *= (m.recent.value + ballast) / (m.then.value + ballast)
	}
	return sum
}
