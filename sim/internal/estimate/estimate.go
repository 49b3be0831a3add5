// Package estimate gives the public simulators the estimates that the command reports.
package estimate

import (
	"context"
	"fmt"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/sim"
)

// minReplications is the fewest that have a variance.
const minReplications = 2

// Sample is the replications of a model.
type Sample struct{ sample *montecarlo.Sample }

// Run finds a model's warm-up and horizon, and replicates it.
func Run(ctx context.Context, model montecarlo.Model, seed uint64, replications int) (Sample, error) {
	if replications < minReplications || replications > montecarlo.MaxReplications {
		return Sample{}, fmt.Errorf("expected from %d to %d replications", minReplications, montecarlo.MaxReplications)
	}
	sample := montecarlo.New(model, montecarlo.Settings{Seed: seed})
	return Sample{sample}, sample.GrowTo(ctx, replications)
}

// Of estimates a metric.
func (s Sample) Of(metric montecarlo.Metric) sim.Estimate {
	found := s.sample.Estimate(metric)
	return sim.Estimate{Value: found.Value, HalfWidth: found.HalfWidth}
}
