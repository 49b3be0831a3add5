// Package montecarlo turns independent replications into estimates with
// confidence intervals, and decides how long and how many they are. It knows no
// model, only the totals that one reports.
//
// A [Model] runs replications, and each returns its [Totals]. A [Metric] is a ratio
// of two weighted sums of those, such as cost over time. A [Sample] holds the
// replications of one model: [Sample.Settle] finds their warm-up, [Sample.Until] adds
// more until the caller's intervals are narrow enough, and [Sample.Estimate] gives a
// metric with its intervals.
//
// Every result depends on the model and the [Settings] alone, and never on the number
// of workers or on the clock. Work is counted in events, as the model declares them.
// docs/statistics.md describes the method for users, with its measured coverage.
package montecarlo

import "context"

// Model is a random system that can be run again and again.
type Model interface {
	// Profile describes the model without running it.
	Profile() Profile
	// Replicate runs count replications, numbered from first, and returns their totals
	// in that order. A replication's random numbers depend only on the seed and its
	// number. [Run.Each] does the bookkeeping.
	Replicate(ctx context.Context, run Run, first, count int) ([]Totals, error)
	// Episode is given the totals of a whole sample. It returns the totals of one
	// unusual episode, such as a shortage, and how many such episodes the sample saw.
	// Intervals are widened by a few such episodes. A model that has none returns zeros.
	Episode(seen Totals) (one Totals, count float64)
}

// Profile is what a model knows of itself before it is run.
type Profile struct {
	// Step is the time of which every warm-up and horizon is a multiple, such as a
	// review period. It must be positive.
	Step float64
	// Warmup and Horizon are first guesses at the time that a replication discards, and
	// at the time that it then measures. Warmup must be positive unless Forgets is set.
	Warmup, Horizon float64
	// Forgets promises that nothing at all is left of the initial state after Warmup.
	Forgets bool
	// Events is the work in one unit of time.
	Events float64
	// Typical is each total's natural size in one unit of time. It tells rounding from
	// a difference between two initial states. Totals beyond its length are not compared.
	Typical Totals
	// Watched are the metrics for whose sake the runs are lengthened, if they are skewed or an
	// extreme outlasts the warm-up. They need Typical.
	Watched []Metric
	// Extremes are the rare causes with a large effect that the model knows of. They need Typical.
	Extremes []Extreme
	// Controls are the control variates, the most useful first.
	Controls []Control
}

// Control is a control variate: an amount whose expected value is known to be 0.
type Control struct {
	Amount Amount
	// Variance is that of the amount per unit time, or 0 if it is not known.
	Variance float64
}
