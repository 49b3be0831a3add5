package network

import (
	"context"
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// normalLots is the usual cost of (r, Q), with a uniform position and normal lead-time demand.
// Under Poisson demand its advice is rounded the way that it finds cheaper.
var normalLots = method{
	name: "normal", title: "the normal approximation (Zheng, 1992)",
	outcomes: atGivenLots(diffusion.evaluate),
	advise: func(ctx context.Context, t tree) (float64, error) {
		d := textbook(&t.nodes[0])
		best, err := d.best(ctx)
		if err != nil {
			return 0, err
		}
		if d.DemandSD == 0 {
			best = d.rounded(best.lot)
		}
		d.ReorderPoint, d.Quantity = best.point, best.lot
		return d.evaluate(best.point, best.lot).Cost(), nil
	},
}

// hadleyWhitin is the approximation of Hadley and Whitin (1963), which charges holding on the
// expected net stock. It takes backlogs to be too brief to count, so it charges no
// BackorderCost; nor does its advice look at a target.
var hadleyWhitin = method{
	name: "hadley_whitin", title: "the expected-inventory-level approximation (Hadley and Whitin, 1963)",
	outcomes: atGivenLots(diffusion.expectedLevel),
	advise: func(_ context.Context, t tree) (float64, error) {
		d := textbook(&t.nodes[0])
		point, lot, err := d.iterate()
		if err != nil {
			return 0, err
		}
		if d.DemandSD == 0 {
			point, lot = math.Round(point), max(1, math.Round(lot))
		}
		d.ReorderPoint, d.Quantity = point, lot
		return d.expectedLevel(point, lot).Cost(), nil
	},
}

// atGivenLots applies a formula to the policy of a tree's one stage.
func atGivenLots(formula func(d diffusion, point, lot float64) Outcome) func(context.Context, tree) ([]Outcome, error) {
	return func(_ context.Context, t tree) ([]Outcome, error) {
		n := &t.nodes[0]
		if !numeric.Finite(n.ReorderPoint) || !numeric.Positive(n.Quantity) {
			return nil, ErrNoFormula
		}
		return []Outcome{formula(textbook(n), n.ReorderPoint, n.Quantity)}, nil
	}
}

// rounded returns the best whole policy with a lot next to the one given.
func (d diffusion) rounded(near float64) trial {
	best := trial{cost: math.Inf(1)}
	for _, lot := range []float64{max(1, math.Floor(near)), math.Ceil(near)} {
		point := d.bestPoint(lot).point
		if down := math.Floor(point); d.meets(d.service(down, lot).ready) {
			best = best.or(d.try(down, lot))
		}
		best = best.or(d.try(math.Ceil(point), lot))
	}
	return best
}

// expectedLevel has a stock of r − μL + Q/2, and E(X − r)⁺ units short in each cycle.
func (d diffusion) expectedLevel(point, lot float64) Outcome {
	over, under := normalMoments(point-d.mean, d.sd)
	short := over[1] / lot
	o := d.outcome(standing{stock: point - d.mean + lot/2, ready: 1 - short, short: short}, d.rate/lot, under[0])
	o.Backlog, o.CustomerBacklog, o.Wait, o.ReadyRate = math.NaN(), math.NaN(), math.NaN(), math.NaN()
	return o
}

// iterate solves the two conditions for a minimum of expectedLevel in turn, from the economic
// order quantity up. If shortages are too cheap, the lot grows until no point fits it.
func (d diffusion) iterate() (point, lot float64, err error) {
	lot = math.Sqrt(2 * d.rate * d.OrderCost / d.HoldingCost)
	for range 10_000 {
		risk := d.HoldingCost * lot / (d.ShortageCost * d.rate)
		if !(risk > 0 && risk < 1) {
			break
		}
		point = d.mean - d.sd*numeric.NormalQuantile(risk)
		over, _ := normalMoments(point-d.mean, d.sd)
		next := math.Sqrt(2 * d.rate * (d.OrderCost + d.ShortageCost*over[1]) / d.HoldingCost)
		if next <= lot*(1+tie) {
			return point, next, nil
		}
		lot = next
	}
	return 0, 0, ErrNoFormula
}
