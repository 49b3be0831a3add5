package periodic

import (
	"context"
	"errors"
	"math"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/shelf"
)

// lotModel is an item with a minimum order or packs. It is played on a shelf, in whole
// periods, and a period's demand that is drawn below 0 counts as 0.
type lotModel struct {
	Model
	minOrder, pack float64
}

func (m lotModel) rule() shelf.Rule {
	return shelf.Rule{
		Review:    m.Review,
		LeadTime:  m.LeadTime,
		LostSales: m.LostSales,
		MinOrder:  m.minOrder,
		Pack:      m.pack,
	}
}

// Check is part of [singlestage.Model].
func (m lotModel) Check() error {
	if err := m.Model.Check(); err != nil {
		return err
	}
	if !m.isPlainOrderUpTo() {
		return errors.New("a minimum order or a pack needs demand from a history, " +
			"and no reorder point, opening stock or supplier")
	}
	rule := m.rule()
	return rule.Check()
}

// Levels is part of [singlestage.Simulator].
func (m lotModel) Levels() singlestage.Levels {
	return unsharedLevels(func(level float64) singlestage.Model {
		other := m
		other.Level = level
		return other
	})
}

// Profile is part of [montecarlo.Model].
func (m lotModel) Profile() montecarlo.Profile {
	const (
		// The position takes some order cycles to spread over the range that lots give it.
		warmupCycles = 8
		// The horizon is at least so many warm-ups, so that most of the work is measured.
		fewestWarmups = 4
	)
	mean, _ := m.Demand.Moments()
	p := m.profileWithoutSurprises()
	p.Forgets = false
	p.Step = math.Ceil(p.Step)
	p.Warmup += warmupCycles * (m.minOrder + m.pack) / mean
	p.Horizon = max(p.Horizon, fewestWarmups*p.Warmup)
	return p
}

// Replicate is part of [montecarlo.Model].
func (m lotModel) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	replicate := func(ctx context.Context, streams random.Streams) (montecarlo.Totals, error) {
		nextDemand := m.Demand.(sim.Periodic).Draws(streams.Open(random.Demand))
		stock := shelf.New(m.rule(), m.Level, streams)
		play := func(periods float64) {
			for range int(periods) {
				stock.Play(m.Level, max(0, nextDemand()))
			}
		}
		play(run.WarmupOf(streams) + run.HeadStart(0))
		stock.Tally = sim.Tally{}
		play(run.Horizon)
		return singlestage.Tally(stock.Tally).Totals(), ctx.Err()
	}
	return run.Each(ctx, m.Events(1), first, count, replicate)
}
