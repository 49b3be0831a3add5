package sim

import "example.com/stocktake.git/internal/random"

// Demand is a random demand process: [Normal], [Gamma], [Poisson] or [Periodic].
type Demand interface {
	// Moments returns the mean and the standard deviation of the demand over
	// one unit of time.
	Moments() (mean, sd float64)
	valid() bool
	// draws is about how many random numbers one unit of time takes, apart
	// from those taken at each event.
	draws(review float64) float64
	start(s random.Streams, review, step float64) flow
}

// flow is a demand process under way. Under periodic review no customer
// triggers anything, so demand runs in its own loop between two events and
// never passes through the queue.
type flow interface {
	// serve takes the demand between two times from a net stock. It returns
	// that demand, and the stock's integrals.
	serve(net, from, to float64) (demand float64, swept areas)
}

// RunsBackwards reports whether a demand can be negative.
func RunsBackwards(d Demand) bool {
	switch d := d.(type) {
	case Normal:
		return d.SD > 0
	case Periodic:
		return d.sampling == FitNormal
	}
	return false
}
