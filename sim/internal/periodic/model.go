// Package periodic offers the simulators of one item under periodic review to package
// montecarlo. There are three, and they report the same totals:
//
//	Model      any sim.System, event by event
//	lotModel   demand from a history, with a minimum order or packs, on a shelf
//	pathModel  demand from a history, backorders and a fixed lead time, with no events
package periodic

import (
	"context"
	"fmt"
	"math"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/sim"
)

const (
	// maxNoisyReviews keeps the time in which demand's noise outweighs its mean within
	// reach of a run.
	maxNoisyReviews = 1e7
	// With more Poisson units in a review, a long run could not count them one by one.
	maxPoissonUnits = 2e10
	// maxCommonReviews ends the search for a common period of reviews and blocks.
	maxCommonReviews = 10_000
)

// The default horizon.
const (
	// fewestEvents outweighs the cost of setting a run up, and mostEvents leaves the
	// budget room for many replications.
	fewestEvents, mostEvents = 8000, 2e6
	// It has so many reviews if it can, so that its totals are nearly normal.
	wantedReviews, fewestReviews = 1000, 10
	// It is so many warm-ups if it can be, so that little work is thrown away.
	wantedWarmups = 20
	// After so many noisy times, the standard deviation of its demand is a tenth of the mean.
	wantedNoisyTimes = 100
)

// New returns the simulator of a system whose orders are raised to a minimum and then to
// whole packs. Either may be 0.
func New(system sim.System, minOrder, pack float64) singlestage.Simulator {
	if minOrder == 0 && pack == 0 {
		return Model{system}
	}
	return lotModel{Model: Model{system}, minOrder: minOrder, pack: pack}
}

// Model is a system to be replicated event by event.
type Model struct{ sim.System }

// Check is part of [singlestage.Model].
func (m Model) Check() error {
	if err := m.System.Check(); err != nil {
		return err
	}
	if noisy := m.noisyTime() / m.Review; noisy > maxNoisyReviews {
		return fmt.Errorf("the review interval is too short for this demand: "+
			"its noise outweighs its mean for %.3g reviews, and the limit is %.3g", noisy, maxNoisyReviews)
	}
	if p, ok := m.Demand.(sim.Poisson); ok && p.Mean*m.Review > maxPoissonUnits {
		return fmt.Errorf("a review brings %.3g units of Poisson demand; "+
			"the limit is %.3g, so take normal or gamma demand", p.Mean*m.Review, maxPoissonUnits)
	}
	return nil
}

// noisyTime is the time in which demand's mean catches up with its standard deviation.
func (m Model) noisyTime() float64 {
	mean, sd := m.Demand.Moments()
	return sd * sd / (mean * mean)
}

// Profile is part of [montecarlo.Model].
func (m Model) Profile() montecarlo.Profile {
	p := montecarlo.Profile{
		Step:    m.Review,
		Warmup:  m.Warmup(),
		Forgets: m.forgets(),
		Events:  m.Events(1),
		Typical: m.typicalTotals(),
	}
	wanted := max(fewestEvents/p.Events, wantedReviews*m.Review, wantedWarmups*p.Warmup, wantedNoisyTimes*m.noisyTime())
	p.Horizon = max(min(wanted, mostEvents/p.Events), fewestReviews*m.Review, p.Warmup)
	if period := m.commonPeriod(); period > 0 {
		p.Horizon = period * math.Ceil(numeric.SnapToWhole(p.Horizon/period))
	}
	if mean, sd := m.Demand.Moments(); sd > 0 {
		excess := montecarlo.Amount{
			{Total: singlestage.TotalDemand, Weight: 1},
			{Total: singlestage.TotalTime, Weight: -mean},
		}
		p.Controls = []montecarlo.Control{
			{Amount: excess, Variance: sd * sd},
			{Amount: montecarlo.Total(singlestage.TotalFirstSurprise)},
			{Amount: montecarlo.Total(singlestage.TotalSecondSurprise)},
		}
	}
	return p
}

// profileWithoutSurprises is for the simulators that tally no surprises. Of the control
// variates, it keeps only the demand.
func (m Model) profileWithoutSurprises() montecarlo.Profile {
	p := m.Profile()
	p.Controls = p.Controls[:min(1, len(p.Controls))]
	return p
}

// forgets reports whether every review restores the level, and all that was
// ordered before has arrived within a known time.
func (m Model) forgets() bool {
	gammaLead, _ := m.LeadTime.(sim.Gamma)
	opensAboveLevel := m.Opening != nil && *m.Opening > m.Level
	return m.ReorderPoint == nil && !m.LostSales && m.Supplier == nil && gammaLead.SD == 0 && !opensAboveLevel
}

// commonPeriod is the time after which reviews and a history's blocks meet again, or 0.
func (m Model) commonPeriod() float64 {
	history, ok := m.Demand.(sim.Periodic)
	if !ok {
		return 0
	}
	block := float64(sealed.Open(history).Block)
	for reviews := 1.0; block > 0 && reviews <= maxCommonReviews; reviews++ {
		blocks := numeric.SnapToWhole(reviews * m.Review / block)
		if blocks == math.Trunc(blocks) {
			return reviews * m.Review
		}
	}
	return 0
}

// typicalTotals are the natural sizes of the totals over a unit of time.
func (m Model) typicalTotals() montecarlo.Totals {
	mean, _ := m.Demand.Moments()
	stock := math.Abs(m.Level) + mean*m.Review
	reviews := 1 / m.Review
	return montecarlo.Totals{
		singlestage.TotalTime:      1,
		singlestage.TotalEmptyTime: 1,

		singlestage.TotalDemand:     mean,
		singlestage.TotalShort:      mean,
		singlestage.TotalOrdered:    mean,
		singlestage.TotalOutsourced: mean,

		singlestage.TotalStockTime:            stock,
		singlestage.TotalBacklogTime:          stock,
		singlestage.TotalPeriodEndStockTime:   stock,
		singlestage.TotalPeriodEndBacklogTime: stock,
		singlestage.TotalSupplierStockTime:    stock,

		singlestage.TotalCycles:         reviews,
		singlestage.TotalStockouts:      reviews,
		singlestage.TotalDeliveries:     reviews,
		singlestage.TotalLateDeliveries: reviews,
		singlestage.TotalReviews:        reviews,
		singlestage.TotalOrders:         reviews,
		singlestage.TotalNegativeOrders: reviews,
		singlestage.TotalSetups:         reviews,
		singlestage.TotalFirstSurprise:  reviews,
		singlestage.TotalSecondSurprise: reviews,
	}
}

// Replicate is part of [montecarlo.Model].
func (m Model) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	records, err := m.Records(ctx, sim.Run{
		Seed:     run.Seed,
		Warmup:   run.Warmup,
		Horizon:  run.Horizon,
		LongRun:  run.LongRun,
		Opposite: run.Opposite,
		Workers:  run.Workers,
		Done:     run.Done,
	}, first, count)
	all := make([]montecarlo.Totals, len(records))
	for i, record := range records {
		totals := singlestage.Tally(record.Tally).Totals()
		totals[singlestage.TotalDeliveries] = record.Deliveries
		totals[singlestage.TotalLateDeliveries] = record.LateDeliveries
		totals[singlestage.TotalFirstSurprise] = record.Surprises[0]
		totals[singlestage.TotalSecondSurprise] = record.Surprises[1]
		all[i] = totals
	}
	return all, err
}

// Episode is part of [montecarlo.Model]. An episode is as large as the mean of the
// shortages seen, counting one more that is as large as demand's spread.
func (m Model) Episode(seen montecarlo.Totals) (one montecarlo.Totals, count float64) {
	one = make(montecarlo.Totals, singlestage.TotalCount)
	mean, sd := m.Demand.Moments()
	lead, leadSD := m.LeadTime.Moments()
	if sd == 0 && leadSD == 0 {
		return one, 0
	}
	count = seen[singlestage.TotalStockouts]
	// One run of high demand spoils every cycle whose lead time overlaps it.
	spoiltCycles := 1 + lead/m.Review
	spread := sd*math.Sqrt(m.Review+lead) + sd*sd/mean + mean*leadSD
	units := (spread*spoiltCycles + math.Abs(seen[singlestage.TotalShort])) / (count + 1)
	time := m.Review * (spoiltCycles + count) / (count + 1)
	if _, whole := m.Demand.(sim.Poisson); whole {
		// However often it is reviewed, a customer is short only once.
		units = max(min(units, spread*max(1, mean*(lead+m.Review))), sd*sd/mean)
	}
	spoiltDeliveries := min(spoiltCycles, 1+lead*seen[singlestage.TotalDeliveries]/seen[singlestage.TotalTime])
	lateDeliveries := seen[singlestage.TotalLateDeliveries]

	one[singlestage.TotalTime] = time
	one[singlestage.TotalEmptyTime] = time
	one[singlestage.TotalDemand] = spread
	one[singlestage.TotalShort] = units
	one[singlestage.TotalStockouts] = time / m.Review
	one[singlestage.TotalLateDeliveries] = (spoiltDeliveries + lateDeliveries) / (lateDeliveries + 1)
	one[singlestage.TotalStockTime] = spread * time
	one[singlestage.TotalPeriodEndStockTime] = spread * time
	if !m.LostSales {
		one[singlestage.TotalBacklogTime] = units * time
		one[singlestage.TotalPeriodEndBacklogTime] = units * time
	}
	one[singlestage.TotalOrders] = 1
	one[singlestage.TotalNegativeOrders] = 1
	one[singlestage.TotalOrdered] = spread
	one[singlestage.TotalSetups] = 1
	one[singlestage.TotalSupplierStockTime] = spread * m.Review
	one[singlestage.TotalOutsourced] = spread
	return one, count
}

// isPlainOrderUpTo reports whether demand is from a history, and the system has none of
// the features that only package sim can play.
func (m Model) isPlainOrderUpTo() bool {
	_, fromHistory := m.Demand.(sim.Periodic)
	return fromHistory && m.ReorderPoint == nil && m.Opening == nil && m.Supplier == nil
}

// Levels is part of [singlestage.Simulator].
func (m Model) Levels() singlestage.Levels {
	if _, leadSD := m.LeadTime.Moments(); leadSD == 0 && !m.LostSales && m.isPlainOrderUpTo() {
		return newPaths(m)
	}
	return unsharedLevels(func(level float64) singlestage.Model { return m.at(level) })
}

func (m Model) at(level float64) Model {
	m.Level = level
	return m
}

// unsharedLevels are those that each draw the same demands for themselves.
type unsharedLevels func(level float64) singlestage.Model

func (at unsharedLevels) At(level float64) singlestage.Model { return at(level) }
func (unsharedLevels) Release()                              {}
