package custom

// A quadrature and a chain both run the simulator in ways that a plain run does not. So a short plain run must
// confirm their results.

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/validation/internal/quantity"
)

var (
	errUnconfirmed = errors.New("which sampling does not confirm")
	errUnsettled   = errors.New("the longest run is still on its way to the exact results")
)

const (
	confirmingReplications = 32
	// A short run may see nothing of a rare, large amount, and so have too narrow an interval.
	// The exact method knows each total's variance, and allows so many of its standard errors.
	confirmingErrors = 5
	// confirmingTolerance is relative, for a result that does not vary at all.
	confirmingTolerance = 1e-6
	// A chain may forget its start slowly. So a run that misses is made again, each time settlingFactor times as long,
	// for as long as it takes at most maxConfirmingEvents.
	settlingFactor, maxConfirmingEvents = 8, 2e7
	// maxStepsToEnding, in a mean cycle or run, is what one replication can afford.
	maxStepsToEnding = 3e4
)

// confirm holds the exact results against a short Monte Carlo run.
func (m *model) confirm(ctx context.Context, c *quantity.Case, best *evaluated) error {
	stepsToEnding := 0.0
	if best.outcome.Chain != nil {
		stepsToEnding = m.stepsToEnding(&best.outcome)
	}
	if stepsToEnding > maxStepsToEnding {
		return errUnsettled
	}
	options := simulation.Options{CostOnly: true, FullLimits: true}
	sampler, err := m.engine.Sampler(ctx, m.ValuesUnder(best.policy), options)
	if err != nil {
		return err
	}
	settings := montecarlo.Settings{Seed: c.Run.Seed, Workers: c.Run.Workers}
	if m.Until != description.None && stepsToEnding > longRun {
		settings.Horizon = math.Ceil(maxStepsToEnding / stepsToEnding) // in runs
	}
	var shorter *montecarlo.Sample
	for {
		sample := montecarlo.New(sampler, settings)
		if shorter != nil {
			half := settlingFactor * (shorter.Warmup + shorter.Horizon) / 2
			sample.Lengthen(half, half)
		}
		sample.TakeAsSettled()
		if err := sample.GrowTo(ctx, confirmingReplications); err != nil {
			return err
		}
		missed := m.firstMiss(c, &best.outcome, sample)
		if missed == nil {
			return nil
		}
		canLengthen := settlingFactor*sample.Events()*confirmingReplications <= maxConfirmingEvents
		if best.outcome.Chain != nil && canLengthen && m.Until == description.None {
			shorter = sample
			continue
		}
		exact := c.Named(missed.Name).Simulated.X
		if shorter != nil && approaches(shorter.Estimate(missed.Metric), sample.Estimate(missed.Metric), exact) {
			return errUnsettled
		}
		return fmt.Errorf("it gave %.7g for %s, %w", exact, missed.Name, errUnconfirmed)
	}
}

// approaches reports whether the longer of two runs is clearly the nearer to a value.
func approaches(shorter, longer montecarlo.Estimate, x float64) bool {
	return math.Abs(shorter.Value-x)-math.Abs(longer.Value-x) > math.Hypot(shorter.HalfWidth, longer.HalfWidth)
}

// firstMiss returns a measure that the sample does not confirm, or nil.
func (m *model) firstMiss(c *quantity.Case, o *simulation.Outcome, sample *montecarlo.Sample) *simulation.Measure {
	// The outcome's totals are those of one cycle, or of one step of a chain. The sample has seen so many.
	count := float64(sample.Size()) * sample.Horizon / o.Totals[simulation.TimeTotal]
	if m.Until != description.None {
		count = float64(sample.Size()) * sample.Horizon / o.Totals[m.measures.EventTotal(m.Until)]
	}
	for _, measure := range m.measures.All {
		q := c.Named(measure.Name)
		if q == nil {
			continue
		}
		e := sample.Estimate(measure.Metric)
		allowed := e.SureHalfWidth + q.CoarseError + confirmingTolerance*max(q.Scale, math.Abs(e.Value))
		per := measure.Per.In(o.Totals)
		for _, term := range measure.Amount {
			allowed += confirmingErrors * math.Sqrt(o.Variances[term.Total]/count) / per
		}
		if o.Chain != nil {
			allowed += rareAllowance(measure.Metric, o.Chain.Rare, e.Value) / per
		}
		if math.Abs(e.Value-q.Simulated.X) > allowed {
			return &measure
		}
	}
	return nil
}

// rareAllowance is how far the rare parts of the totals can move a metric's amount from what a run has seen.
func rareAllowance(metric montecarlo.Metric, rare []float64, seen float64) float64 {
	allowance := math.Abs(seen) * metric.Per.In(rare)
	for _, term := range metric.Amount {
		allowance += rare[term.Total]
	}
	return allowance
}
