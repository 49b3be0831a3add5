package validation

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// Limits that catch a mistyped number before it exhausts time or memory.
const (
	maxPoints  = 100_000
	maxWorkers = 4096
)

// Options say how to run. The zero value suits most uses.
type Options struct {
	Seed uint64
	// Replications fixes their number, at least 2. With 0, a run goes on until it
	// reaches Precision.
	Replications int
	// Horizon is the time measured in each replication, and Warmup the time
	// before it. They override a scenario's own; left out, they are chosen.
	Horizon float64
	Warmup  *float64
	// Precision is the half-width to reach: relative, and absolute for a service
	// level. With 0 it is 0.0025, and a run then goes on until its verdicts are
	// decided.
	Precision float64
	// Workers is how many cores to use; 0 for all.
	Workers int
	// Points is how often a formula is tried across its ranges; 0 for 1000, or for
	// 20 where each point needs a random run.
	Points int

	// Quantities names the only rows wanted, beside those of claims.
	Quantities []string
	// Brief leaves out the parts of costs and other details.
	Brief bool

	// Curves adds to the first formula that differs its [Curve].
	Curves bool
	// WithinRanges leaves out the probes beyond what was asked.
	WithinRanges bool

	// Progress, if set, is told how far a task has got. It is called often, and
	// from any goroutine.
	Progress func(task string, done, total int)

	// approach lets the tests of sampling use models whose exact values are known, which are mostly chains.
	approach quantity.Approach
}

// Check reports an option that is out of range.
func (o Options) Check() error {
	switch {
	case o.Replications != 0 && (o.Replications < 2 || o.Replications > montecarlo.MaxReplications):
		return fmt.Errorf("replications: %d is not allowed; an interval needs from 2 to %d",
			o.Replications, montecarlo.MaxReplications)
	case !numeric.NonNegative(o.Horizon):
		return errors.New("horizon: expected a time above 0")
	case o.Warmup != nil && !numeric.NonNegative(*o.Warmup):
		return errors.New("warmup: expected a time of 0 or more")
	case !numeric.NonNegative(o.Precision) || o.Precision >= 1:
		return errors.New("precision: expected a share between 0 and 1, such as 0.001 for 0.1%")
	case o.Workers < 0 || o.Workers > maxWorkers:
		return fmt.Errorf("workers: expected a number from 1 to %d", maxWorkers)
	case o.Points < 0 || o.Points > maxPoints:
		return fmt.Errorf("points: expected a number from 1 to %d", maxPoints)
	}
	return nil
}

func (o Options) run(s *scenarios.Scenario) quantity.Run {
	return quantity.Run{Settings: o.settings(s), Precision: o.Precision, Approach: o.approach}
}

// settings join the options with a scenario's own run lengths.
func (o Options) settings(s *scenarios.Scenario) montecarlo.Settings {
	settings := montecarlo.Settings{
		Seed:         o.Seed,
		Replications: o.Replications,
		Workers:      o.Workers,
		Horizon:      o.Horizon,
		Warmup:       o.Warmup,
	}
	if s == nil {
		return settings
	}
	settings.Warmup = cmp.Or(o.Warmup, s.Warmup)
	if o.Horizon == 0 && s.Horizon != nil {
		settings.Horizon = *s.Horizon
	}
	if o.Progress != nil {
		settings.Progress = func(done, planned int) { o.Progress(s.Name, done, planned) }
	}
	return settings
}
