// Package released keeps what Scenario.Custom handed out in the second release, when a
// description could also run itself. Nothing in this module uses it, and it must not grow.
// scenarios/testdata/release-2 holds it to its promise.
package released

import (
	"context"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/custom"
)

// Instance is a model with its numbers.
type Instance struct {
	*Model
	Terms      []description.Term
	Values     []float64
	BoundsRead []int
}

// Model is a description, with its totals' positions and the methods that run it.
type Model struct {
	*description.Model
	simulation.Layout
}

// InstanceOf wraps an instance.
func InstanceOf(in *description.Instance) *Instance {
	model := &Model{Model: in.Model, Layout: simulation.LayoutOf(in.Model)}
	return &Instance{Model: model, Terms: in.Terms, Values: in.Values, BoundsRead: in.BoundsRead}
}

// String is a text that differs between any two instances that behave differently.
func (in *Instance) String() string {
	return (&description.Instance{Model: in.Model.Model, Terms: in.Terms, Values: in.Values}).String()
}

// Options are [simulation.Options] under their released names.
type Options struct{ Patient, Quiet, Window bool }

func (o Options) current() simulation.Options {
	return simulation.Options{FullLimits: o.Patient, CostOnly: o.Quiet, Transient: o.Window}
}

// simulator returns that of the model with all its values given.
func (m *Model) simulator(values []float64) *custom.Simulator {
	simulator, _ := custom.New(sealed.New(&description.Instance{Model: m.Model, Values: values})) // it is custom
	return simulator
}

func (m *Model) engine() simulation.Engine { return sealed.Open(m.simulator(nil)) }

// Run simulates a model that has no draws.
func (m *Model) Run(ctx context.Context, values []float64, options Options, into *simulation.Outcome) error {
	return m.engine().Evaluate(ctx, values, options.current(), into)
}

// CheckRenews runs some cycles, and reports one that starts unlike the others.
func (m *Model) CheckRenews(ctx context.Context, values []float64, options Options) error {
	return m.engine().CheckRenews(ctx, values, options.current())
}

// Sampler is a random model, after its pilot run.
type Sampler struct {
	*Model
	replicator
	Guess   montecarlo.Profile
	Pilot   montecarlo.Totals
	Extents []float64
}

type replicator = montecarlo.Model

// Sampler makes a pilot run.
func (m *Model) Sampler(ctx context.Context, values []float64, options Options) (*Sampler, error) {
	s, err := m.engine().Sampler(ctx, values, options.current())
	if err != nil {
		return nil, err
	}
	return &Sampler{Model: m, replicator: s, Guess: s.Profile(), Pilot: s.Pilot, Extents: s.Extents}, nil
}

// Moment is one line of a trace, with its event's position, or -1.
type Moment struct {
	Time          float64
	Event         int
	Before, After []float64
}

// Trace returns the repeating cycles, the whole run, or the start of a replication.
func (m *Model) Trace(ctx context.Context, values []float64, seed uint64, horizon float64) ([]Moment, error) {
	trace, err := m.simulator(values).Trace(ctx, custom.Options{Seed: seed, Horizon: horizon})
	var moments []Moment
	for _, moment := range trace.Moments {
		event := slices.IndexFunc(m.Events, func(e description.Event) bool { return e.Name == moment.Event })
		moments = append(moments, Moment{Time: moment.Time, Event: event, Before: moment.Before, After: moment.After})
	}
	return moments, err
}
