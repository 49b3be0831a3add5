package custom

// A chain keeps only the states that decide the future. So it gives no peak of a cycle, and no mean of a state that
// merely lingers, such as the size of the last lot. Those come from a larger chain, or else from a sample.

import (
	"context"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/validation/internal/quantity"
)

// longRun is the steps of a chain, in a mean cycle or run, past which a sample of those takes seconds.
const longRun = 100

// offerLeftOut has the results that the chain leaves out added once one is named. They are among the details too, as
// they are under sampling, unless they would take long.
func (e *exactMethod) offerLeftOut(c *quantity.Case, best *evaluated) {
	isAdded := false
	addOnce := func(ctx context.Context) error {
		if isAdded {
			return nil
		}
		isAdded = true
		return e.addLeftOut(ctx, c, best)
	}
	c.AddOnRequest(func(ctx context.Context, _ string) error { return addOnce(ctx) })
	if !e.HasChoices() && e.stepsToEnding(&best.outcome) <= longRun {
		c.Hooks.Details = addOnce
	}
}

// stepsToEnding is the mean steps of a chain in a cycle or a run, or 0 if the model has neither.
func (m *model) stepsToEnding(o *simulation.Outcome) float64 {
	if m.Ending() == description.None {
		return 0
	}
	return 1 / o.Totals[m.measures.EventTotal(m.Ending())]
}

// addLeftOut adds the states' results that the smallest chain does not give.
func (e *exactMethod) addLeftOut(ctx context.Context, c *quantity.Case, best *evaluated) error {
	first, void := len(c.Quantities), c.Named(simulation.TotalCost).Void
	carried := best.outcome.Carried
	// An exact mean would need the error of a real decision too.
	if slices.Contains(carried, true) && !e.HasChoices() && e.findsOnlyWholes() {
		var larger simulation.Outcome
		if e.evaluate(ctx, best.policy, simulation.Options{KeepStates: true}, &larger) == nil {
			carried = larger.Carried
			e.addMissingResults(c, &larger)
		}
	}
	if slices.Contains(carried, true) || e.Ending() != description.None {
		e.sampleMissingResults(ctx, c, best.policy)
	}
	for i := first; i < len(c.Quantities); i++ {
		c.Quantities[i].Void = void
	}
	return ctx.Err()
}

func (m *model) addMissingResults(c *quantity.Case, o *simulation.Outcome) {
	for _, q := range m.appendResults(nil, o) {
		if c.Named(q.Name) == nil {
			q.ClassifyError()
			c.Add(q)
		}
	}
}

func (m *model) sampleMissingResults(ctx context.Context, c *quantity.Case, policy []float64) {
	sampler, err := m.engine.Sampler(ctx, m.ValuesUnder(policy), optionsFor(c))
	if err != nil {
		c.Note("Some of the states' own results are not given, since they could not be sampled.")
		return
	}
	c.Random = sampler
	m.addSampledResults(c, sampler)
}
