package rolling

import "math"

// The rates of smoothing, and that at which errors are forgotten.
const slow, moderate, fast, errorRate = 0.02, 0.1, 0.3, 0.03

// forecaster follows one item with every method, and trusts that with the least recent squared error.
type forecaster struct {
	given   given
	season  int
	entries []entry // none before the first sale
	best    int

	variance         average // of the errors made, one period ahead
	overall          average // the same, with nothing forgotten
	bias             average // the mean of those errors: demand less forecast
	size             average // of a sale
	sold, largest    float64
	idle, longestGap float64
}

type entry struct {
	method
	loss float64
}

func newForecaster(forecasts []float64, season int) forecaster {
	return forecaster{given: newGiven(forecasts), season: season, variance: average{rate: errorRate}, bias: average{rate: errorRate}, size: average{rate: moderate}}
}

// start enters the methods, of which the earlier wins a tie. Only one counts the periods before
// the first sale, so the errors will tell a new item from a slow one.
func (f *forecaster) start() {
	f.entries = []entry{
		{method: &intermittent{size: average{rate: moderate}, gap: average{rate: moderate}, idle: f.idle}},
		{method: &level{average{rate: slow}}},
		{method: &level{average{rate: moderate}}},
		{method: &level{average{rate: fast}}},
		{method: &level{average{rate: 2 * fast}}},
		{method: &trend{level: average{rate: fast}}},
	}
	if f.season > 1 {
		f.entries = append(f.entries, entry{method: newSeasonal(f.season, 0.5, fast)}, entry{method: newSeasonal(f.season, 1, 2*moderate)})
	}
}

func (f *forecaster) observe(period int, demand float64) {
	if expected := f.over(period, 1); expected > 0 || demand > 0 || f.entries != nil {
		squared := (demand - expected) * (demand - expected)
		f.overall.add(squared)
		f.variance.add(squared)
		if f.entries == nil && !f.given.covers(period) {
			// A first sale stands in for the errors only until there is a true one.
			f.variance, f.overall.count = average{rate: errorRate, value: squared / (f.idle + 1)}, 0
		} else {
			f.bias.add(demand - expected)
		}
	}
	f.score(period, demand)
	if f.entries == nil && demand > 0 {
		f.start()
	}
	for _, e := range f.entries {
		e.observe(period, demand)
	}
	if f.idle++; demand > 0 {
		f.size.add(demand)
		f.sold, f.largest = f.sold+demand, max(f.largest, demand)
		// An old gap, such as that before a launch, counts for less with each sale.
		const kept = 0.95
		f.idle, f.longestGap = 0, max(kept*f.longestGap, f.idle)
	}
}

func (f *forecaster) score(period int, demand float64) {
	f.best = 0
	for i := range f.entries {
		e := &f.entries[i]
		miss := demand - e.over(period, 1)
		if e.loss += errorRate * (miss*miss - e.loss); e.loss < f.entries[f.best].loss {
			f.best = i
		}
	}
}

// followsGiven holds from the first given forecast on, and for a launch before it too.
func (f *forecaster) followsGiven(period int) bool {
	return f.given.covers(period) || (f.entries == nil && f.given.exists())
}

func (f *forecaster) over(period int, span float64) float64 {
	switch {
	case f.followsGiven(period):
		return f.given.over(period, span)
	case f.entries == nil:
		return 0
	}
	return f.entries[f.best].over(period, span) * f.alive()
}

// alive is 1, until the item has gone unsold for far longer than it used to. Then it falls to 0.
func (f *forecaster) alive() float64 {
	const shortestPatience, gone = 12, 3
	patience := max(3*f.longestGap, float64(f.season), shortestPatience)
	if f.idle <= patience {
		return 1
	}
	overdue := 2 * (f.idle/patience - 1)
	if overdue > gone {
		return 0
	}
	return math.Exp(-overdue * overdue)
}

// deviation is that of the errors one period ahead, given what is expected of the periods to come.
func (f *forecaster) deviation(period int, expected float64) float64 {
	if f.given.covers(period) && expected > 0 {
		return math.Sqrt(f.variance.value)
	}
	return math.Sqrt(f.variance.value) * f.alive()
}

func (f *forecaster) name(period int) string {
	switch {
	case f.followsGiven(period):
		return Given
	case f.entries == nil:
		return "no sales"
	}
	return f.entries[f.best].name()
}
