package sim

import (
	"errors"
	"fmt"

	"example.com/stocktake.git/internal/numeric"
)

// Limits on a run, so that every run ends.
const (
	MaxShipments = 10_000_000     // in one cycle of a Plan
	MaxEvents    = 20_000_000_000 // in one call of Replay or Replicate
	maxCycles    = 10_000         // from the start of a batch to its last shipment
)

// Rule says when a lot leaves the vendor. It reaches its buyer at once.
type Rule uint8

// The shipping rules.
const (
	// WhenFinished ships a lot as the line finishes it. The line makes these
	// lots first, in the order listed.
	WhenFinished Rule = iota
	// WithNext holds a finished lot until the next WhenFinished lot leaves.
	// They travel as one shipment.
	WithNext
	// WhenEmpty ships a lot as its buyer runs out, once that buyer has had all
	// its lots under the other rules.
	WhenEmpty
	// AtTime ships a lot at a stated time from the start of its batch, which
	// may be up to 10,000 cycles later.
	AtTime
)

// leavesFromLine reports whether such a lot leaves as a shipment is finished.
func (r Rule) leavesFromLine() bool { return r <= WithNext }

// Lots is a run of equal lots for one buyer.
type Lots struct {
	Buyer      int
	Size       float64
	Count      int // at most 1 under WithNext and AtTime
	Rule       Rule
	At         float64 // for AtTime
	VendorPays bool    // otherwise the shipment counts against the buyer
}

// Buyer is a buyer with steady demand.
type Buyer struct {
	Demand float64
	// Opening is its net stock at time 0. If nil, it is the least with which
	// the buyer lasts until each lot that does not wait for it to run out.
	Opening *float64
	// Backlog is how far below zero its stock may go.
	Backlog float64
}

// Plan is one production cycle of a steady state. The vendor makes all the lots
// in one run from time 0; the cycle ends when demand has used as much. The
// vendor opens with the AtTime lots that earlier batches have yet to ship, and
// each of those leaves at its time less the cycles that have ended before it.
type Plan struct {
	ProductionRate float64
	Buyers         []Buyer
	Lots           []Lots
}

// Measures are what a replay saw. Stocks are averages over time; counts and
// flows are per unit time.
type Measures struct {
	Cycle          float64 // length of one cycle
	ProductionTime float64 // time in each cycle for which the line ran
	Setups         float64 // 0 if the line never stopped
	Vendor         PartyMeasures
	Buyers         []PartyMeasures
}

// PartyMeasures are one party's part of the Measures.
type PartyMeasures struct {
	Opening    float64
	Stock      float64 // on hand
	PeakStock  float64
	Backlog    float64
	ReadyRate  float64 // share of time with stock on hand
	Shipments  float64 // that this party pays for
	Throughput float64 // units shipped by the vendor, or received by a buyer
}

// Vendor is the Party of a Breach that concerns the vendor.
const Vendor = -1

// Breach is a run that broke its own books: a shortage, units that were not
// conserved, or a cycle that did not close.
type Breach struct {
	Time   float64
	Party  int // a buyer's index, or Vendor
	Amount float64
	what   string // what the party did, with a verb for the amount
}

func (b *Breach) Error() string {
	party := "the vendor"
	if b.Party != Vendor {
		party = fmt.Sprintf("buyer %d", b.Party+1)
	}
	return fmt.Sprintf("at time %.6g, %s %s", b.Time, party, fmt.Sprintf(b.what, b.Amount))
}

// check returns the number of shipments in a cycle, or what is wrong.
func (p Plan) check() (int, error) {
	if !numeric.Positive(p.ProductionRate) || len(p.Buyers) == 0 {
		return 0, errors.New("a plan needs a positive production rate and a buyer")
	}
	for i, b := range p.Buyers {
		finiteOpening := b.Opening == nil || numeric.Finite(*b.Opening)
		if !numeric.Positive(b.Demand) || !numeric.NonNegative(b.Backlog) || !finiteOpening {
			return 0, fmt.Errorf("buyer %d needs a positive demand, a finite opening and a backlog of 0 or more", i+1)
		}
	}
	shipments := 0
	units := 0.0
	waiting := false // a WithNext lot, for one to leave with
	for i, l := range p.Lots {
		single := l.Rule == WithNext || l.Rule == AtTime
		switch {
		case l.Buyer < 0 || l.Buyer >= len(p.Buyers):
			return 0, fmt.Errorf("lots %d: there is no buyer %d", i+1, l.Buyer+1)
		case !numeric.NonNegative(l.Size, l.At) || l.Count < 0 || l.Rule > AtTime || (single && l.Count > 1):
			return 0, fmt.Errorf("lots %d: the size, time, count or rule is out of range", i+1)
		case l.Count > MaxShipments-shipments:
			return 0, fmt.Errorf("a cycle may have at most %d shipments", MaxShipments)
		}
		shipments += l.Count
		units += l.Size * float64(l.Count)
		if l.Count > 0 && l.Rule.leavesFromLine() {
			waiting = l.Rule == WithNext
		}
	}
	if waiting {
		return 0, errors.New("a WithNext lot has no WhenFinished lot to leave with")
	}
	if !numeric.Positive(units) {
		return 0, errors.New("a plan must ship something")
	}
	return shipments, nil
}
