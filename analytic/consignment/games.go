package consignment

import (
	"math"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// NashBatch returns the one equilibrium of the game Γ, in which the vendor
// chooses the batch and the buyer the part of it that comes late (Theorem 3).
// The paper has the counts agreed beforehand; those left out are the ones
// whose equilibrium costs the chain least.
func NashBatch(c analytic.Chain, counts Counts) (Policy, error) {
	earlyHolding := func(early int) float64 { return c.Demand() / c.Vendor.ProductionRate / float64(early) }
	return solveGame(c, counts, earlyHolding, func(t terms) Policy {
		share := t.n * t.g / (t.k*t.lambda + t.n*t.g)
		batch := math.Sqrt(t.vendorWish() / (1 + t.g*share))
		return t.policy(batch*t.lambda/(t.k*t.lambda+t.n*t.g), t.g/t.lambda)
	})
}

// NashSize returns an equilibrium of the game G, in which each party chooses
// the size of its own lots: the first of [SizeEquilibria], at its cheapest.
// Counts left out are chosen as in [NashBatch].
func NashSize(c analytic.Chain, counts Counts) (Policy, error) {
	return solveGame(c, counts, nil, func(t terms) Policy {
		first := t.sizeEquilibria()[0]
		ratio := first.To.LateSize / first.To.EarlySize
		return t.policy(numeric.Clamp(t.bestAt(ratio).EarlySize, first.From.EarlySize, first.To.EarlySize), ratio)
	})
}

// Equilibria is a straight run of equilibria, or a single one if From == To.
type Equilibria struct{ From, To Policy }

// SizeEquilibria returns every equilibrium of the game G for given counts,
// those inside the feasible cone first. There is always at least one.
func SizeEquilibria(c analytic.Chain, early, late int) ([]Equilibria, error) {
	if err := checkGame(c, Counts{&early, &late}); err != nil {
		return nil, err
	}
	return newTerms(c, early, late).sizeEquilibria(), nil
}

func checkGame(c analytic.Chain, counts Counts) error {
	if err := checkCounts(c, counts.Early, counts.Late); err != nil {
		return err
	}
	switch {
	case counts.Early != nil && *counts.Early == 0:
		return refuse.Input("policy.early", "the game needs at least 1 early lot")
	case counts.Late != nil && *counts.Late == 0:
		return refuse.Input("policy.late", "the game needs at least 1 late lot")
	case c.Buyers[0].HoldingCost == 0:
		return refuse.Input("buyer.1.holding_cost", "the game has no single equilibrium if the buyer's stock costs nothing")
	}
	return refuse.NoBestSize(c.Vendor.SetupCost+c.Vendor.ShipmentCost, c.Vendor.HoldingCost, "vendor.setup_cost", "vendor.holding_cost")
}

func solveGame(c analytic.Chain, counts Counts, earlyHolding func(int) float64, equilibrium func(terms) Policy) (Policy, error) {
	if err := checkGame(c, counts); err != nil {
		return Policy{}, err
	}
	// No equilibrium beats the joint optimum, so the same bound holds.
	f := family(c)
	f.MinEarly, f.MinLate, f.EarlyHolding = 1, 1, earlyHolding
	return solve(f, counts, equilibrium)
}

// vendorWish is 2·P·k·(A + k·A₀)/h₀, which scales the vendor's best response
// in both games.
func (t terms) vendorWish() float64 {
	return 2 * t.vendor.ProductionRate * t.k * (t.vendor.SetupCost + t.k*t.vendor.ShipmentCost) / t.vendor.HoldingCost
}

// sizeEquilibria solves for the fixed point directly, because repeated best
// responses need not converge. With α = qᵇ/qᵛ, the vendor's cost rises with its
// size where qᵛ²·F(α) > X, and the buyer's where qᵛ²·G(α) > Y. Inside the cone
// both hold with equality, so X·G − Y·F = 0. On an edge each party can move one
// way only, and inequalities are enough. X·G − Y·F either changes sign between
// the edges or has the sign that one of them needs, so an equilibrium exists.
func (t terms) sizeEquilibria() []Equilibria {
	x, y := t.vendorWish(), 2*t.vendor.ProductionRate*t.n*t.buyer.OrderCost/t.buyer.HoldingCost
	f2, f1, f0 := t.n*t.n*(t.g+1)+t.k*t.lambda*t.n, 2*t.k*t.n, t.k*t.k
	g2, g1, g0 := t.lambda*t.n, 2*t.lambda*t.k, -t.k*t.g
	vendorSize := func(a float64) float64 { return math.Sqrt(x / (f2*a*a + f1*a + f0)) }
	buyerSize := func(a float64) float64 { return math.Sqrt(y / (g2*a*a + g1*a + g0)) } // NaN where G < 0

	var found []Equilibria
	low, high, weight := 1/t.lambda, t.g, y/x
	for _, alpha := range numeric.QuadraticRoots(g2-weight*f2, g1-weight*f1, g0-weight*f0) {
		if alpha > low*(1-1e-9) && alpha < high*(1+1e-9) {
			alpha = numeric.Clamp(alpha, low, high)
			p := t.policy(vendorSize(alpha), alpha)
			found = append(found, Equilibria{p, p})
		}
	}
	if from, to := vendorSize(high), buyerSize(high); from < to {
		found = append(found, Equilibria{t.policy(from, high), t.policy(to, high)})
	}
	if from, to := buyerSize(low), vendorSize(low); from < to && g2*low*low+g1*low+g0 > 0 {
		found = append(found, Equilibria{t.policy(from, low), t.policy(to, low)})
	}
	return found
}
