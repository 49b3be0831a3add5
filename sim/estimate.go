package sim

// Estimate is a long-run average, as replications measured it.
type Estimate struct {
	Value float64
	// HalfWidth is that of the 95% confidence interval. Where the runs had not forgotten
	// how they started, it includes the difference that the start still made.
	HalfWidth float64
}
