// Package consignment is the generalised consignment stock model of Bylka
// (2013), for one vendor and one buyer.
//
// The vendor ships k early lots, each as it is finished, and pays for them.
// Then it ships n late lots, each as the buyer runs out, and the buyer pays.
// Equation numbers are the paper's.
package consignment

import (
	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/price"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// Policy is a CS(k, n) policy. The size of lots whose count is 0 is ignored.
type Policy struct {
	Early, Late         int     // k and n
	EarlySize, LateSize float64 // qᵛ and qᵇ, in units
}

// Batch returns the units made in one cycle, Q.
func (p Policy) Batch() float64 {
	return float64(p.Early)*p.EarlySize + float64(p.Late)*p.LateSize
}

// terms are the paper's constants for given counts.
type terms struct {
	vendor      analytic.Vendor
	buyer       analytic.Buyer
	early, late int
	k, n        float64
	lambda, g   float64 // P/D, and the largest feasible ratio of sizes (Eq. 6)
	// Each party's stock-time in a cycle is (c·qᵛ² + b·qᵛqᵇ + a·qᵇ²)/2P.
	c0, b0, a0 float64 // the vendor's, Eq. 10
	c1, a1     float64 // the buyer's, Eq. 11
}

func newTerms(c analytic.Chain, early, late int) terms {
	t := terms{vendor: c.Vendor, buyer: c.Buyers[0], early: early, late: late, k: float64(early), n: float64(late)}
	excess := (t.vendor.ProductionRate - t.buyer.Demand) / t.buyer.Demand // λ − 1
	t.lambda, t.g = 1+excess, 1+t.k*excess
	t.c0, t.c1, t.a1 = t.k, t.k*t.g, t.lambda*t.n
	if early > 0 {
		t.b0, t.a0 = 2*t.n*t.g, t.n*(excess*(t.n-1)-1)
	} else {
		t.a0 = t.n * (excess*(t.n-1) + 1)
	}
	return t
}

func checkCounts(c analytic.Chain, early, late *int) error {
	if err := refuse.UnlessOneBuyer(c, "the consignment model"); err != nil {
		return err
	}
	if early != nil {
		if err := refuse.Count("policy.early", *early, 0); err != nil {
			return err
		}
	}
	if late == nil {
		return nil
	}
	if early != nil && *early == 0 && *late == 0 {
		return refuse.Input("policy.late", "a cycle needs a shipment: policy.early and policy.late may not both be 0")
	}
	return refuse.Count("policy.late", *late, 0)
}

// Evaluate returns each party's stock and costs (Eqs. 5 and 10 to 12), or an
// *[analytic.InputError] with the feasible range if the policy breaks Eq. 6.
func Evaluate(c analytic.Chain, p Policy) (analytic.Outcome, error) {
	if err := checkCounts(c, &p.Early, &p.Late); err != nil {
		return analytic.Outcome{}, err
	}
	if p.Early == 0 {
		p.EarlySize = 0
	} else if !numeric.Positive(p.EarlySize) {
		return analytic.Outcome{}, refuse.Input("policy.early_size", "must be positive")
	}
	if p.Late == 0 {
		p.LateSize = 0
	} else if !numeric.Positive(p.LateSize) {
		return analytic.Outcome{}, refuse.Input("policy.late_size", "must be positive")
	}
	t := newTerms(c, p.Early, p.Late)
	const slack = 1e-13
	low, high := p.EarlySize/t.lambda, p.EarlySize*t.g
	if p.Early > 0 && p.Late > 0 && (p.LateSize < low*(1-slack) || p.LateSize > high*(1+slack)) {
		return analytic.Outcome{}, refuse.Input("policy.late_size",
			"%g is infeasible: with %d early lots of %g, the feasible range is %.10g to %.10g",
			p.LateSize, p.Early, p.EarlySize, low, high)
	}
	vendor, buyer := t.parties(p)
	return analytic.Outcome{Cycle: p.Batch() / t.buyer.Demand, Vendor: vendor, Buyers: []analytic.Party{buyer}}, nil
}

func (t terms) parties(p Policy) (vendor, buyer analytic.Party) {
	v, b := p.EarlySize, p.LateSize
	cycle := p.Batch() / t.buyer.Demand
	perTime := 1 / (2 * t.vendor.ProductionRate * cycle)
	return price.Vendor(t.vendor, cycle, p.Early, (t.c0*v*v+t.b0*v*b+t.a0*b*b)*perTime),
		price.Buyer(t.buyer, cycle, p.Late, (t.c1*v*v+t.a1*b*b)*perTime, max(v*t.g/t.lambda, b))
}

func (t terms) cost(p Policy) float64 {
	vendor, buyer := t.parties(p)
	return vendor.Cost() + buyer.Cost()
}

// policy returns the policy with early lots of q and late lots of ratio·q.
func (t terms) policy(q, ratio float64) Policy {
	return Policy{t.early, t.late, q, ratio * q}
}
