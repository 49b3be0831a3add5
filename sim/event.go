package sim

// EventKind says what happened. Events at one instant happen in the order of
// their kinds.
type EventKind uint8

// The kinds of event.
const (
	ProductionStart EventKind = iota
	Arrival                   // a lot or an order reaches a buyer
	ProductionEnd
	Review
	Observation // stocks are read and nothing moves
	CycleEnd
	warmupEnd
	runEnd
)

// String names the kind in lower case.
func (k EventKind) String() string {
	names := [...]string{"production starts", "arrival", "production ends", "review", "observation", "cycle ends"}
	if int(k) >= len(names) {
		return "unknown"
	}
	return names[k]
}

// Event is one line of a trace.
type Event struct {
	Time  float64
	Kind  EventKind
	Buyer int     // index of the buyer whose stock is shown
	Units float64 // shipped or ordered
	// Stocks just before and just after. A buyer's is net: negative is backlog.
	VendorBefore, VendorAfter float64
	BuyerBefore, BuyerAfter   float64
}

// MaxTraceEvents is the longest trace that is recorded.
const MaxTraceEvents = 100_000
