// Package commoncycle is the multi-buyer consignment stock model of Zavanella
// and Zanoni (2009).
//
// In each cycle buyer i gets nᵢ equal lots and pays for each. Lots leave as
// they come off the line, and a buyer starts with just enough never to run
// short. Equation numbers are the
// paper's.
package commoncycle

import (
	"cmp"
	"fmt"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/price"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// Policy is a cycle and its deliveries.
type Policy struct {
	Cycle     float64 // T
	Shipments []int   // nᵢ
	// Sequence lists, by index, the buyer of each lot in the order made. Nil
	// means each buyer's lots in a row, the only order for which Eq. 2 holds.
	Sequence []int
}

// Evaluate returns each party's stock and costs: Eqs. 1 and 2 for lots in a
// row, and the exact values for any other sequence.
func Evaluate(c analytic.Chain, p Policy) (analytic.Outcome, error) {
	if err := cmp.Or(c.Check(), refuse.Counts("policy.shipments", p.Shipments, len(c.Buyers))); err != nil {
		return analytic.Outcome{}, err
	}
	if !numeric.Positive(p.Cycle) {
		return analytic.Outcome{}, refuse.Input("policy.cycle", "must be positive")
	}
	o := analytic.Outcome{Cycle: p.Cycle, Buyers: make([]analytic.Party, len(c.Buyers))}
	rate := c.Vendor.ProductionRate
	o.Vendor = price.Vendor(c.Vendor, p.Cycle, 0, p.Cycle*lotSquares(c, p.Shipments)/(2*rate))
	if p.Sequence != nil {
		return o, priceSequence(c, p, o.Buyers)
	}
	for i, b := range c.Buyers {
		n := float64(p.Shipments[i])
		peak := p.Cycle * b.Demand * ((rate-b.Demand)/rate + b.Demand/(n*rate))
		o.Buyers[i] = price.Buyer(b, p.Cycle, p.Shipments[i], peak/2, peak)
	}
	return o, nil
}

// lotSquares is Σ dᵢ²/nᵢ.
func lotSquares(c analytic.Chain, shipments []int) float64 {
	sum := 0.0
	for i, b := range c.Buyers {
		sum += b.Demand * b.Demand / float64(shipments[i])
	}
	return sum
}

// lead follows one buyer through a sequence. When its jth lot arrives, demand
// has run ahead of its deliveries by eⱼ = d·tⱼ − (j−1)·q. It must open with
// max e, and so holds max e − mean e + q/2 on average.
type lead struct {
	lots           int
	highest, least float64
	sum            numeric.Sum
}

// receive adds a lot that arrives when the cycle's demand has come to demanded.
func (l *lead) receive(demanded, lot float64) {
	e := demanded - float64(l.lots)*lot
	if l.lots == 0 {
		l.highest, l.least = e, e
	}
	l.highest, l.least = max(l.highest, e), min(l.least, e)
	l.sum.Add(e)
	l.lots++
}

func (l *lead) stock(lot float64) float64 { return l.highest - l.sum.Value()/float64(l.lots) + lot/2 }

// priceSequence fills in the buyers.
func priceSequence(c analytic.Chain, p Policy, parties []analytic.Party) error {
	leads := make([]lead, len(c.Buyers))
	lot := func(i int) float64 { return c.Buyers[i].Demand * p.Cycle / float64(p.Shipments[i]) }
	var made numeric.Sum
	for at, i := range p.Sequence {
		if i < 0 || i >= len(leads) {
			return refuse.Input(fmt.Sprintf("policy.sequence.%d", at+1), "there is no buyer %d; allowed: 1 to %d", i+1, len(leads))
		}
		made.Add(lot(i))
		leads[i].receive(c.Buyers[i].Demand*made.Value()/c.Vendor.ProductionRate, lot(i))
	}
	for i, l := range leads {
		if l.lots != p.Shipments[i] {
			return refuse.Input("policy.sequence", "names buyer %d %d times, but policy.shipments gives it %d", i+1, l.lots, p.Shipments[i])
		}
		parties[i] = price.Buyer(c.Buyers[i], p.Cycle, l.lots, l.stock(lot(i)), l.highest-l.least+lot(i))
	}
	return nil
}
