package custom

import (
	"context"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/validation/internal/quantity"
)

// bindSampled finds the free decisions, if there are any, and gives the case a model to replicate.
func (m *model) bindSampled(ctx context.Context, c *quantity.Case) error {
	search := new(quantity.SimulatedSearch)
	if m.free != nil {
		var err error
		search, err = m.searchSampled(ctx, c)
		if err != nil {
			return err
		}
	}
	values := m.ValuesUnder(search.Result.At)
	options := optionsFor(c)
	if m.Renews {
		if err := m.engine.CheckRenews(ctx, values, options); err != nil {
			return err
		}
	}
	options.Transient = c.Transient()
	sampler, err := m.engine.Sampler(ctx, values, options)
	if err != nil {
		return err
	}
	c.Random = sampler
	c.Method = quantity.MonteCarlo
	m.adopt(c, search.Result.At)
	m.addSampledResults(c, sampler)
	c.Hooks.ReviewRun = func() error { return m.reviewRun(c, sampler) }
	if m.Until != description.None {
		c.Note("Under until, a replication's length counts runs, and not time.")
	}
	if m.free != nil {
		m.addSearchErrors(c, search)
		m.voidBlindSearch(c, search, sampler)
	}
	m.raise(c, sampler.Doubts...)
	if c.Doubts == nil {
		m.raiseIdleDecisions(c, search.Result.At, m.pilotCostUnder(ctx))
	}
	m.offerDoubts(c, search.Result.At, nil)
	return nil
}

// addSampledResults adds all of them, or only the states' that a chain has left out.
func (m *model) addSampledResults(c *quantity.Case, sampler simulation.Sampler) {
	hasExtremes := m.Ending() != description.None && !c.Transient()
	for _, measure := range m.measures.All {
		q := quantity.Quantity{Name: measure.Name, Role: roleOf(measure.Kind), Metric: &measure.Metric}
		q.Scale = m.sampledScale(&measure, sampler)
		if c.Method != quantity.Markov || (measure.Kind == simulation.StateMean && c.Named(q.Name) == nil) {
			c.Add(q)
		}
		if measure.Kind != simulation.StateMean || !hasExtremes {
			continue
		}
		addExtreme := func(name string, total int) {
			q.Name = name
			q.Warning = extremesWarning
			q.Metric = &montecarlo.Metric{Amount: montecarlo.Total(total), Per: montecarlo.Total(m.measures.ClosedTotal())}
			c.Add(q)
		}
		peak, least := m.extremeNames(measure.State)
		addExtreme(peak, m.measures.PeakTotal(measure.State))
		addExtreme(least, m.measures.LeastTotal(measure.State))
	}
}

// sampledScale is the size of what surrounds a measure in the pilot run: all the money for
// one cost, a state's extent for its mean, and the commonest event for a rare one.
func (m *model) sampledScale(measure *simulation.Measure, sampler simulation.Sampler) float64 {
	switch measure.Kind {
	case simulation.FlowMoney:
		if !m.CycleMean { // a pilot closes no cycles
			return m.turnover(sampler.Pilot)
		}
	case simulation.StateMean:
		return sampler.Extents[measure.State]
	case simulation.EventRate, simulation.EventCount:
		if per := measure.Per.In(sampler.Pilot); per > 0 {
			return slices.Max(sampler.Pilot[m.measures.EventTotal(0):m.measures.ClosedTotal()]) / per
		}
	}
	return 0
}

func (m *model) reviewRun(c *quantity.Case, sampler simulation.Sampler) error {
	for _, s := range m.States {
		mean := c.Named("state." + s.Name + ".mean")
		if mean.Estimate.Unsettled && c.Run.Warmup == nil && mean.Void == "" && mean.Estimate.Unseen == "" {
			return &description.Fault{Key: "state." + s.Name, Reason: "the model has no steady state within reach: " +
				"after the longest warm-up, " + s.Name + " still depends on the age of the run"}
		}
	}
	fired := make([]bool, len(m.Events))
	for i, e := range m.Events {
		fired[i] = c.Named("event."+e.Name+".rate").Simulated.X > 0 || sampler.Pilot[m.measures.EventTotal(i)] > 0
	}
	m.noteSilent(c, fired)
	return nil
}
