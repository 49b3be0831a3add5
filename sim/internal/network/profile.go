package network

// Package montecarlo asks a model how long its runs should be, and how much one rare
// shortage would add to its totals. The answers are orders of magnitude from the loads.
// Only Forgets is a promise: any other warm-up is tested, and lengthened if need be.

import (
	"math"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/sim"
)

// Work is counted in the events of the periodic-review simulator.
const (
	eventWork  = 2  // of any event here
	streamWork = 20 // of bringing a stream up to date, which draws at several times
)

// The default horizon.
const (
	// fewestEvents outweighs the cost of setting a run up, and mostEvents leaves the
	// budget room for many replications.
	fewestEvents, mostEvents = 8000, 2e6
	// The horizon is so many warm-ups if it can be, so that little work is thrown away.
	wantedWarmups, fewestWarmups = 20, 2
	// fewestReviews lets every stage go through several review intervals.
	fewestReviews = 10
	// Without reviews, run lengths are rounded to about so many digits after their first.
	horizonDigits = 3
)

// Profile is part of [montecarlo.Model].
func (m *Model) Profile() montecarlo.Profile {
	p := montecarlo.Profile{Forgets: true, Typical: m.typicalTotals(), Controls: m.controls()}
	for i := range m.Stages {
		s, l := &m.Stages[i], &m.loads[i]
		events := m.eventRate(i)
		p.Events += eventWork * events
		if s.hasStream() {
			p.Events += streamWork * (events + l.requestRate)
		}
		if m.forgetsStart(i) {
			p.Warmup = max(p.Warmup, l.memory)
		} else {
			p.Forgets = false
			p.Warmup = max(p.Warmup, m.guessWarmup(i))
		}
		// The measured time holds whole intervals only of the longest review.
		if s.Review > 0 && p.Step > 0 && s.Review != p.Step {
			p.Forgets = false
		}
		p.Step = max(p.Step, s.Review)
	}
	wanted := max(fewestEvents/p.Events, wantedWarmups*p.Warmup)
	p.Horizon = max(min(wanted, mostEvents/p.Events), fewestWarmups*p.Warmup, fewestReviews*p.Step)
	if p.Step == 0 {
		p.Step = math.Pow10(int(math.Floor(math.Log10(p.Horizon))) - horizonDigits)
	}
	return p
}

// eventRate counts a stage's customers, orders, reviews and periods in a unit of time.
func (m *Model) eventRate(stage int) float64 {
	s := &m.Stages[stage]
	rate := s.customerRate() + m.loads[stage].orderRate
	if s.Review > 0 {
		rate += 1 / s.Review
	}
	if _, history := s.Demand.(sim.Periodic); history {
		rate++
	}
	return rate
}

// forgetsStart reports whether a stage's stock depends only on the demand within its
// memory. That holds for base stock with backorders and a bounded lead time.
func (m *Model) forgetsStart(stage int) bool {
	s := &m.Stages[stage]
	_, history := s.Demand.(sim.Periodic)
	gammaLead, _ := s.LeadTime.(sim.Gamma)
	if s.leastOrder() > 0 || s.LostSales || s.Opening != nil || history || gammaLead.SD > 0 {
		return false
	}
	// Among other stages, these can leave a position above its level for any time.
	mayExceedLevel := m.Echelon || s.hasStream() || s.Level < 0
	return len(m.Stages) == 1 || !mayExceedLevel
}

// guessWarmup is for a stage that never quite forgets its start.
func (m *Model) guessWarmup(stage int) float64 {
	const (
		memories = 2 // for the first orders to arrive, and then those that they affect
		cycles   = 8 // of ordering, and of the time in which demand's noise outweighs its mean
	)
	s, l := &m.Stages[stage], &m.loads[stage]
	opening := 0.0
	if s.Opening != nil {
		opening = *s.Opening
	}
	excess := max(0, opening-s.highestPosition())
	timeToSell := (cycles*(s.leastOrder()+l.batch) + excess) / l.Mean
	return memories*l.memory + timeToSell + cycles*l.Variance/(l.Mean*l.Mean)
}

// typicalTotals gives all the tallies of a stage one size, which bounds each of them.
func (m *Model) typicalTotals() montecarlo.Totals {
	typical := make(montecarlo.Totals, multistage.TotalCount(len(m.Stages)))
	typical[0] = 1
	for i := range m.Stages {
		s, l := &m.Stages[i], &m.loads[i]
		size := math.Abs(s.Point) + s.leastOrder() + l.Mean*(1+l.Delay) + l.orderRate + 1
		for t := range multistage.Tallies {
			typical[multistage.Total(i, t)] = size
		}
	}
	return typical
}

// controls returns one control variate if any demand is random: the sum over the stages
// of demand's excess over its mean, in standard deviations.
func (m *Model) controls() []montecarlo.Control {
	var excess montecarlo.Amount
	for i := range m.Stages {
		if m.Stages[i].Demand == nil {
			continue
		}
		mean, sd := m.Stages[i].Demand.Moments()
		if sd > 0 {
			demanded := montecarlo.Term{Total: multistage.Total(i, multistage.Demanded), Weight: 1 / sd}
			expected := montecarlo.Term{Total: 0, Weight: -mean / sd} // of the measured time
			excess = append(excess, demanded, expected)
		}
	}
	if excess == nil {
		return nil
	}
	return []montecarlo.Control{{Amount: excess}}
}

// Episode is part of [montecarlo.Model]. A shortage is about as large as the stage's
// spread, and counts for less the more of them a tally has seen.
func (m *Model) Episode(seen montecarlo.Totals) (one montecarlo.Totals, count float64) {
	// Once a tally has seen so many, the replications themselves show its noise.
	const enoughEpisodes = 100
	one = make(montecarlo.Totals, len(seen))
	for i := range m.Stages {
		for t, size := range m.shortage(i) {
			total := multistage.Total(i, multistage.Tally(t))
			amount := math.Abs(seen[total])
			if amount < enoughEpisodes*size {
				one[total] = size / math.Sqrt(1+amount/size)
			}
		}
	}
	return one, 0
}

// shortage is what one adds to a stage's tallies. It is nothing where nothing is random.
func (m *Model) shortage(stage int) tallies {
	s, l := &m.Stages[stage], &m.loads[stage]
	if _, leadSD := s.LeadTime.Moments(); l.Variance == 0 && leadSD == 0 {
		return tallies{}
	}
	units := l.Spread
	duration := units/l.Mean + s.Review
	waiting := units * duration
	if s.LostSales && l.batch == 0 {
		waiting = 0
	}
	return tallies{
		multistage.StockTime:      units * duration,
		multistage.EndStockTime:   units * duration,
		multistage.BacklogTime:    waiting,
		multistage.EndBacklogTime: waiting,
		multistage.EmptyTime:      duration,
		multistage.Short:          units,
		multistage.Orders:         1,
		multistage.Ordered:        units,
		multistage.LateArrivals:   max(1, l.orderRate*duration),
	}
}
