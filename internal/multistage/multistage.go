// Package multistage is what the network simulator shares with the rest of this module
// and not with other programs: the interface that package sim/network seals, and the
// layout of a replication's totals.
package multistage

import "example.com/stocktake.git/internal/montecarlo"

// Simulator is a network whose suppliers form no loop.
type Simulator interface {
	// Loads returns each stage's load. The policies may be incomplete.
	Loads() []Load
	// Model checks the policies, and its error is a *[Fault]. With mayNeverOrder it allows
	// a policy that never orders, which is a slip in a user's file but may be a solver's best.
	Model(mayNeverOrder bool) (montecarlo.Model, error)
}

// Load is what passes through a stage.
type Load struct {
	// Mean and Variance are those of the demand at and below it, in a unit of time.
	Mean, Variance float64
	// Whole reports that all that demand comes in whole units.
	Whole bool
	// Delay is the mean time from the outside source to it, with the reviews on the way.
	Delay float64
	// Below is the mean demand in the lead times and reviews of the stages below it.
	Below float64
	// Spread is about how far its net stock strays by chance, and by other stages' lots.
	Spread float64
}

// Fault is a stage that cannot be simulated, and the key of a scenario file to blame.
type Fault struct {
	Stage       int
	Key, Reason string
}

func (f *Fault) Error() string { return f.Key + ": " + f.Reason }

// NoDemand is why a stage with no load is refused.
const NoDemand = "this stage has no demand and supplies no stage that has, so it would never order"
