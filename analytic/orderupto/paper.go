package orderupto

import (
	"cmp"
	"math"

	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// Vendor makes what the buyer orders, and buys any shortfall outside.
type Vendor struct {
	ProductionRate float64 // ρ, units per unit time
	SetupCost      float64 // B, per production run
	HoldingCost    float64 // per unit per unit time
	ShortageCost   float64 // per unit bought outside
}

// Plan is one party's decisions, in the paper's terms.
type Plan struct{ Review, SafetyFactor float64 }

// Level returns the buyer's order-up-to level (Eq. 18).
func (b Buyer) Level(p Plan) float64 {
	exposure := p.Review + b.LeadTime
	return b.Demand.Mean*exposure + p.SafetyFactor*b.Demand.spread()*math.Sqrt(exposure)
}

// Level returns the vendor's produce-up-to level (Eq. 3).
func (v Vendor) Level(d Demand, p Plan) float64 { return Buyer{Demand: d}.Level(p) }

// Approximation is the paper's view of one party. Costs are per unit time.
type Approximation struct {
	Stock                                float64
	Short                                float64 // units per unit time
	FixedCost, HoldingCost, ShortageCost float64
}

// Cost returns the sum of the costs: Eq. 23 for a buyer, Eq. 7 for a vendor.
func (a Approximation) Cost() float64 { return a.FixedCost + a.HoldingCost + a.ShortageCost }

// Party is a buyer or a vendor as the paper prices it. The two costs have one
// form, and differ in the lead time and in how much cycle stock is held.
type Party struct {
	key, fixedKey            string
	fixed, holding, shortage float64
	cycleStock               float64 // average stock per unit of review interval
	sd, leadTime             float64
	target                   float64
}

// BuyerParty returns the buyer of Eq. 23, who will not go below the safety
// factor target.
func BuyerParty(b Buyer, target float64) (Party, error) {
	if err := b.check(); err != nil {
		return Party{}, err
	}
	if !numeric.Finite(target) {
		return Party{}, refuse.Input("policy.min_safety_factor", "must be finite")
	}
	return Party{"buyer.1", "order_cost", b.OrderCost, b.HoldingCost, b.ShortageCost, b.Demand.Mean / 2, b.Demand.spread(), b.LeadTime, target}, nil
}

// VendorParty returns the vendor of Eq. 7. Its safety factor is at least 0,
// because Eq. 7 rewards negative stock without limit.
func VendorParty(v Vendor, d Demand) (Party, error) {
	if err := (Buyer{Demand: d}).check(); err != nil {
		return Party{}, err
	}
	if !numeric.NonNegative(v.ProductionRate, v.SetupCost, v.HoldingCost, v.ShortageCost) {
		return Party{}, refuse.Input("vendor", "rates and costs must be finite, and 0 or more")
	}
	if v.ProductionRate <= d.Mean {
		return Party{}, refuse.Input("vendor.production_rate", "production (%g) must be faster than demand (%g)", v.ProductionRate, d.Mean)
	}
	return Party{"vendor", "setup_cost", v.SetupCost, v.HoldingCost, v.ShortageCost, d.Mean * d.Mean / (2 * v.ProductionRate), d.spread(), 0, 0}, nil
}

// Approximate returns the paper's costs for a plan.
func (p Party) Approximate(plan Plan) Approximation {
	spread := p.sd * math.Sqrt(plan.Review+p.leadTime)
	stock := p.cycleStock*plan.Review + plan.SafetyFactor*spread
	short := spread * numeric.NormalLoss(plan.SafetyFactor) / plan.Review
	return Approximation{stock, short, p.fixed / plan.Review, p.holding * stock, p.shortage * short}
}

// unconstrained is the safety factor of Eqs. 10 and 27, or −∞ if stock costs
// more than the shortage that it prevents.
func (p Party) unconstrained(review float64) float64 {
	if risk := p.holding * review / p.shortage; risk < 1 {
		return -numeric.NormalQuantile(risk)
	}
	return math.Inf(-1)
}

func (p Party) planAt(review float64) Plan {
	return Plan{review, max(p.target, p.unconstrained(review))}
}

// At returns the party's best plan for a given review interval.
func (p Party) At(review float64) (Plan, error) {
	if !numeric.Positive(review) {
		return Plan{}, refuse.Input("policy.review", "must be positive")
	}
	if p.holding == 0 && p.shortage > 0 {
		return Plan{}, refuse.Input(p.key+".holding_cost", "no optimum exists: with no holding cost, more safety stock is always cheaper")
	}
	return p.planAt(review), nil
}

// slope is the derivative of the cost in the review interval (Eqs. A.1 and 28).
func (p Party) slope(plan Plan) float64 {
	r, root := plan.Review, math.Sqrt(plan.Review+p.leadTime)
	return -p.fixed/(r*r) + p.holding*p.cycleStock + plan.SafetyFactor*p.sd*p.holding/(2*root) -
		p.shortage*p.sd*numeric.NormalLoss(plan.SafetyFactor)*(r+2*p.leadTime)/(2*r*r*root)
}

// Optimum returns the review interval that makes the parties' summed costs
// least, each at its best safety factor. One party gives its own optimum, also
// where its target binds; both give the joint cycle.
func Optimum(party Party, others ...Party) (review float64, err error) {
	parties := append([]Party{party}, others...)
	var fixed, holding float64
	for _, p := range parties {
		fixed, holding = fixed+p.fixed, holding+p.holding*p.cycleStock
		_, refusal := p.At(1)
		err = cmp.Or(err, refusal)
	}
	if err = cmp.Or(err, refuse.NoBestSize(fixed, holding, party.key+"."+party.fixedKey, party.key+".holding_cost")); err != nil {
		return 0, err
	}
	sum := func(r float64, term func(Party, Plan) float64) (total float64) {
		for _, p := range parties {
			total += term(p, p.planAt(r))
		}
		return total
	}
	slope := func(r float64) float64 { return sum(r, Party.slope) }
	// The cost need not be convex, so compare every minimum. Far enough below
	// the economic order interval it falls, and far enough above, it rises.
	low, high := math.Sqrt(fixed/holding), math.Sqrt(fixed/holding)
	for slope(low) >= 0 {
		low /= 2
	}
	for slope(high) <= 0 {
		high *= 2
	}
	least := math.Inf(1)
	for r, falling := low/16, false; r < high*64; r *= 1.1 {
		rising := slope(r) > 0
		if falling && rising {
			root := numeric.Root(slope, r/1.1, r)
			if cost := sum(root, func(p Party, plan Plan) float64 { return p.Approximate(plan).Cost() }); cost < least {
				review, least = root, cost
			}
		}
		falling = !rising
	}
	if review == 0 {
		return 0, refuse.Input(party.key, "no optimum could be found at these magnitudes")
	}
	return review, nil
}

// Printed returns the result of RK_Buyer or RK_Supplier as the paper prints
// them. Where the target binds, RK_Buyer keeps Eq. 27, which no longer holds,
// so its plan costs more than the [Optimum].
func (p Party) Printed() (Plan, error) {
	if err := refuse.NoBestSize(p.fixed, p.holding, p.key+"."+p.fixedKey, p.key+".holding_cost"); err != nil {
		return Plan{}, err
	}
	onCurve := func(k float64) Plan { return Plan{p.shortage / p.holding * numeric.NormalCDF(-k), k} } // Eqs. 10 and 27
	condition := func(k float64) float64 { return p.slope(onCurve(k)) }                                // Eqs. 11 and 31
	const step = 0.05
	for k := 12.0; k > -6; k -= step {
		if condition(k) < 0 && condition(k-step) >= 0 {
			return onCurve(max(p.target, numeric.Root(condition, k-step, k))), nil
		}
	}
	return Plan{}, refuse.Input(p.key+".shortage_cost", "the paper's condition for an optimum has no root")
}
