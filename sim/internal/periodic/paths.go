package periodic

// Under backorders and a fixed lead time, all that was ordered up to a review has arrived
// a lead time later, and nothing ordered since. Until the next order arrives, the net
// stock is then the level less the demand since that review. So a replication needs no
// events and no warm-up, and one sample path of cumulative demand serves every level.
// This file draws and stores the paths. cycles.go and histogram.go measure a level on them.

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/demand"
)

// maxStored bounds the numbers that one item stores. Further paths are drawn again for
// each level.
const maxStored = 4e6

// sparePaths lets the items of a catalogue use the same memory in turn.
var sparePaths = sync.Pool{New: func() any { return new([]float64) }}

// paths holds an item's demand in each replication.
type paths struct {
	model  Model
	demand sim.Periodic
	// independent is the history if its periods are drawn one by one, and otherwise nil.
	independent []float64
	// small is the same if it has only small whole numbers.
	small *smallHistory

	mutex      sync.Mutex // guards what follows
	cumulative map[random.Streams]*[]float64
	histograms map[random.Streams]histogram
	stored     int // numbers offered to the two maps
}

// newPaths takes a model whose demand is from a history.
func newPaths(m Model) *paths {
	p := &paths{model: m, demand: m.Demand.(sim.Periodic)}
	if history := sealed.Open(p.demand); history.Resampled && history.Block == 1 {
		p.independent = history.Periods
		p.small = newSmallHistory(history.Periods)
	}
	return p
}

// At is part of [singlestage.Levels].
func (p *paths) At(level float64) singlestage.Model { return pathModel{p.model.at(level), p} }

// Release is part of [singlestage.Levels].
func (p *paths) Release() {
	for _, path := range p.cumulative {
		sparePaths.Put(path)
	}
	p.cumulative = nil
	p.stored = 0
}

// path returns a replication's demand from time 0 to each whole time, up to at least
// so many periods.
func (p *paths) path(streams random.Streams, periods int) []float64 {
	p.mutex.Lock()
	path := p.cumulative[streams]
	p.mutex.Unlock()
	if path != nil && len(*path) > periods {
		return *path
	}

	length := periods + 2 // with time 0, and one period to spare
	path = sparePaths.Get().(*[]float64)
	if cap(*path) < length {
		*path = make([]float64, length)
	}
	*path = (*path)[:length]
	p.draw(*path, streams.Source(random.Demand))

	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.cumulative == nil {
		p.cumulative = map[random.Streams]*[]float64{}
	}
	p.stored += periods
	if p.stored <= maxStored {
		p.cumulative[streams] = path
	}
	return *path
}

// draw fills a path with cumulative demand.
func (p *paths) draw(path []float64, source *rand.PCG) {
	path[0] = 0
	periods := path[1:]
	sum := 0.0
	if p.independent == nil {
		next := p.demand.Draws(rand.New(source))
		for i := range periods {
			sum += next()
			periods[i] = sum
		}
		return
	}
	demand.Resample(periods, p.independent, source)
	for i, units := range periods {
		sum += units
		periods[i] = sum
	}
}

// histogram returns that of a replication's demand. The periods must be the same at every call.
func (p *paths) histogram(streams random.Streams, periods, lead int) histogram {
	p.mutex.Lock()
	found := p.histograms[streams]
	p.mutex.Unlock()
	if found != nil {
		return found
	}

	found = p.small.drawHistogram(streams.Source(random.Demand), periods, lead)

	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.histograms == nil {
		p.histograms = map[random.Streams]histogram{}
	}
	p.stored += numbersInBin * len(found)
	if p.stored <= maxStored {
		p.histograms[streams] = found
	}
	return found
}

// pathModel is an item at one level, measured on its paths.
type pathModel struct {
	Model
	paths *paths
}

// Profile is part of [montecarlo.Model].
func (m pathModel) Profile() montecarlo.Profile {
	p := m.profileWithoutSurprises()
	p.Forgets = true
	p.Warmup = 0
	return p
}

// Replicate is part of [montecarlo.Model].
func (m pathModel) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	const eventsPerPeriod = 1
	replicate := func(_ context.Context, streams random.Streams) (montecarlo.Totals, error) {
		return singlestage.Tally(m.measure(streams, run.Horizon)).Totals(), nil
	}
	return run.Each(ctx, eventsPerPeriod, first, count, replicate)
}

// A backlog is only rounding if it is within these shares of the level, and of the
// path's last sum. Every net stock is a difference of such sums.
const levelRounding, sumRounding = 1e-9, 1e-14

// measure tallies one replication by the quickest method that applies.
func (m pathModel) measure(streams random.Streams, horizon float64) sim.Tally {
	lead, _ := m.LeadTime.Moments()
	reviews := math.Round(horizon / m.Review)
	wholeTimes := m.Review == math.Trunc(m.Review) && lead == math.Trunc(lead)
	t := sim.Tally{Time: horizon, Cycles: reviews, Reviews: reviews}

	if small := m.paths.small; small != nil && wholeTimes && m.Review == 1 && small.suits(lead, horizon) {
		m.paths.histogram(streams, int(reviews), int(lead)).measure(&t, m.Level)
	} else {
		// Interpolating within the last period reads its end, which rounding may put one further.
		const periodsBeyond = 2
		path := m.paths.path(streams, int(horizon+lead)+periodsBeyond)
		c := cycles{
			path:      path,
			review:    m.Review,
			lead:      lead,
			level:     m.Level,
			tolerance: levelRounding*m.Level + sumRounding*math.Abs(path[len(path)-1]),
		}
		if wholeTimes {
			c.measureWholePeriods(&t)
		} else {
			c.measure(&t)
		}
	}
	t.Ordered = t.Demand
	return t
}
