// Package schedule prices any timetable of shipments by adding up how long each
// unit is held.
package schedule

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/price"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

const (
	// Shares of a cycle, or of its demand, that differ by less are equal on paper.
	rounding = 1e-10
	// Later than this, a time says too little about its place in the cycle.
	maxCycles = 10_000
)

// Shipment is one lot.
type Shipment struct {
	Buyer      int     // index
	At         float64 // time from the start of its batch; up to 10,000 cycles
	Size       float64
	VendorPays bool // otherwise it costs its buyer's order cost
}

// Evaluate returns each party's stock and costs in the steady state. openings
// are the buyers' stocks at time 0 of a cycle; nil means the least that avoid
// a shortage.
//
// It checks that the cycle closes, and takes for granted that nobody runs
// short: finding the first shortage is a job for the simulator.
func Evaluate(c analytic.Chain, shipments []Shipment, openings []float64) (analytic.Outcome, error) {
	cycle, err := cycleOf(c, shipments)
	if err != nil {
		return analytic.Outcome{}, err
	}
	if openings != nil && len(openings) != len(c.Buyers) {
		return analytic.Outcome{}, refuse.Input("policy.opening", "has %d entries; give one for each of the %d buyers", len(openings), len(c.Buyers))
	}
	type account struct {
		received, unitTime numeric.Sum
		need, surplus      float64 // the most by which demand led, and trailed, deliveries
		paid               int
	}
	accounts := make([]account, len(c.Buyers))
	// The vendor holds a lot for all its wait, however many cycles that spans.
	// A buyer sees only where in a cycle it arrives.
	var held numeric.Sum
	arrivals := slices.Clone(shipments)
	for i, s := range shipments {
		held.Add(s.Size * s.At)
		arrivals[i].At = withinCycle(s.At, cycle)
	}
	slices.SortStableFunc(arrivals, func(a, b Shipment) int { return cmp.Compare(a.At, b.At) })
	vendorPaid := 0
	for _, s := range arrivals {
		a, used := &accounts[s.Buyer], c.Buyers[s.Buyer].Demand*s.At
		a.need = max(a.need, used-a.received.Value())
		a.received.Add(s.Size)
		a.surplus = max(a.surplus, a.received.Value()-used)
		a.unitTime.Add(s.Size * (cycle - s.At))
		if s.VendorPays {
			vendorPaid++
		} else {
			a.paid++
		}
	}
	batch := cycle * c.Demand()
	held.Add(-batch * batch / (2 * c.Vendor.ProductionRate))
	o := analytic.Outcome{Cycle: cycle, Vendor: price.Vendor(c.Vendor, cycle, vendorPaid, held.Value()/cycle)}
	for i, b := range c.Buyers {
		a := &accounts[i]
		opening := a.need
		if openings != nil {
			opening = openings[i]
		}
		o.Buyers = append(o.Buyers, price.Buyer(b, cycle, a.paid, opening+a.unitTime.Value()/cycle-b.Demand*cycle/2, opening+a.surplus))
	}
	return o, nil
}

// withinCycle takes the whole cycles off a time. The end of a cycle belongs to
// that cycle, and not to the next.
func withinCycle(time, cycle float64) float64 {
	whole := math.Floor(time / cycle)
	if whole > 0 && time <= cycle*(whole+rounding) {
		whole--
	}
	return time - whole*cycle
}

func cycleOf(c analytic.Chain, shipments []Shipment) (float64, error) {
	if err := c.Check(); err != nil {
		return 0, err
	}
	const key = "policy.shipments"
	received := make([]numeric.Sum, len(c.Buyers))
	var batch numeric.Sum
	for i, s := range shipments {
		if s.Buyer < 0 || s.Buyer >= len(c.Buyers) || !numeric.Positive(s.Size) || !numeric.NonNegative(s.At) {
			return 0, refuse.Input(fmt.Sprintf("%s.%d", key, i+1), "needs one of the %d buyers, a positive size and a time of 0 or more", len(c.Buyers))
		}
		received[s.Buyer].Add(s.Size)
		batch.Add(s.Size)
	}
	if len(shipments) == 0 {
		return 0, refuse.Input(key, "a cycle needs a shipment")
	}
	cycle := batch.Value() / c.Demand()
	for i, b := range c.Buyers {
		if got, used := received[i].Value(), b.Demand*cycle; math.Abs(got-used) > rounding*used {
			return 0, refuse.Input(key, "the cycle does not close: it lasts %.10g, in which buyer %d uses %.12g units but gets %.12g", cycle, i+1, used, got)
		}
	}
	for _, s := range shipments {
		if s.At > cycle*(maxCycles+rounding) {
			return 0, refuse.Input(key, "a lot leaves at time %.10g; it must leave within %d cycles, and one lasts %.10g", s.At, maxCycles, cycle)
		}
	}
	return cycle, nil
}
