package sim

// Trace is the record of a run whose stocks have names.
type Trace struct {
	Stocks  []string
	Moments []Moment
}

// Moment is one instant of a [Trace].
type Moment struct {
	Time float64
	// Event names what happened. It is "" where the stocks were only read.
	Event string
	// Before and After hold each of the trace's stocks.
	Before, After []float64
}
