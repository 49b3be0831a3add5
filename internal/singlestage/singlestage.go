// Package singlestage is what the periodic-review simulators share with the rest of this
// module and not with other programs: the interface that package sim/periodic seals, the
// layout of a replication's totals, and the metrics that read them.
package singlestage

import "example.com/stocktake.git/internal/montecarlo"

// Model is one item under one policy.
type Model interface {
	montecarlo.Model
	// Check reports what keeps it from being run.
	Check() error
}

// Simulator is a [Model] whose order-up-to level can be varied.
type Simulator interface {
	Model
	Levels() Levels
}

// Levels gives an item's model at any order-up-to level. All of them meet the same
// demands, which may be drawn once and stored.
type Levels interface {
	At(level float64) Model
	// Release frees the stored demands. No model may be running.
	Release()
}
