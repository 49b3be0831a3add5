package networks

// A textbook method may estimate the given policy's results, and may advise a policy of its own. Its estimates are
// held against the exact values. Its advice is priced by the exact formulas, and offered as an alternative.

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	formulas "example.com/stocktake.git/analytic/network"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// regretTolerance is the share by which advice may seem to beat the best policy, through the errors of the two costs.
// Advice that beats it by more gets no regret, since the best was then not the best of all.
const regretTolerance = 1e-9

// addApproximations gives each textbook method's values, its advice, and what that costs.
func (n *networkCase) addApproximations(ctx context.Context) error {
	view, ok := n.formulasFor(n.Network)
	if !ok {
		return nil
	}
	const advise = true
	methods, err := formulas.Approximate(ctx, view, advise)
	if err != nil || methods == nil {
		return ctx.Err() // a method with no answer is only left out
	}
	for i := range view.Stages {
		in := &n.inputs[i]
		stage := &view.Stages[i]
		stage.FindPoint = true
		stage.FindQuantity = hasLots(in) || in.OrderCost > 0 || stage.Quantity > 1
	}
	var leastCost quantity.Value
	if best, err := formulas.Best(ctx, view); err == nil {
		leastCost = costOf(ctx, best)
	}
	for _, method := range methods {
		prefix := method.Name + "."
		remarks := n.addEstimate(method, "total.cost", formulas.Outcome.Cost)
		remarks += n.addEstimate(method, "total.backlog", customerBacklog)
		remarks += n.addAdvice(ctx, method, leastCost)
		n.c.Note("%s… is by %s.%s", prefix, method.Title, remarks)
	}
	return ctx.Err()
}

func costOf(ctx context.Context, view formulas.Network) quantity.Value {
	found, _ := formulas.Evaluate(ctx, view) // without outcomes, the sum is not known
	return outcomes(found).sum(stageRange{to: len(found)}, formulas.Outcome.Cost)
}

// addEstimate adds a method's value for a total, if it has one. The remark, which may be "", says how far off it is.
func (n *networkCase) addEstimate(method formulas.Approximation, key string, of field) (remark string) {
	estimate := outcomes(method.Outcomes).sum(n.allStages(), of)
	if !estimate.Known {
		return ""
	}
	n.c.AddExact(quantity.Detail, method.Name+"."+key, estimate.X)
	if exact := n.c.Named(key).Exact; exact.Known && exact.X > 0 {
		return fmt.Sprintf(" Its %s is off by %+.3g%%.", key, 100*(estimate.X/exact.X-1))
	}
	return ""
}

// addAdvice adds a method's policy and its costs, if it has one. The remark, which may be "", gives its regret.
func (n *networkCase) addAdvice(
	ctx context.Context, method formulas.Approximation, leastCost quantity.Value,
) (remark string) {
	if method.Advice == nil {
		return ""
	}
	prefix := method.Name + "."
	for _, setting := range adviceSettings(*method.Advice) {
		x, _ := strconv.ParseFloat(setting.Value, 64) // it was written from a number
		n.c.AddExact(n.stageRole(quantity.Detail), prefix+setting.Key, x)
	}
	if !math.IsNaN(method.AdvisedCost) {
		n.c.AddExact(quantity.Detail, prefix+"expected_cost", method.AdvisedCost)
	}
	cost := costOf(ctx, *method.Advice)
	if !cost.Known {
		return ""
	}
	n.c.AddExact(quantity.Detail, prefix+"true_cost", cost.X)
	hasRegret := leastCost.Known && leastCost.X > 0 && cost.X >= leastCost.X*(1-regretTolerance)
	if !hasRegret {
		return ""
	}
	n.c.AddExact(quantity.Detail, prefix+"regret", max(0, cost.X-leastCost.X))
	return fmt.Sprintf(" Following its advice costs %.7g, against %.7g at the best policy (%+.3g%%).",
		cost.X, leastCost.X, roundedPercent(cost.X/leastCost.X-1))
}

// roundedPercent gives a share to the nearest millionth, so that the error of two equal costs is printed as +0.
func roundedPercent(share float64) float64 {
	const million = 1e6
	millionths := math.Round(million * share)
	if millionths == 0 {
		return 0 // it may be −0
	}
	return millionths / (million / 100)
}

// adviceSettings write an advised policy as a scenario would. Free orders of one unit are a base-stock level.
func adviceSettings(advice formulas.Network) (settings []scenarios.Setting) {
	for i, s := range advice.Stages {
		name := stageName(i)
		if s.Quantity == 1 && s.DemandSD == 0 && s.OrderCost == 0 {
			settings = append(settings, scenarios.Set(name+".level", s.ReorderPoint+1))
			continue
		}
		settings = append(settings,
			scenarios.Set(name+".reorder_point", s.ReorderPoint),
			scenarios.Set(name+".order_quantity", s.Quantity))
	}
	return settings
}

// alternatives are the best policy, and each textbook method's advice.
func (n *networkCase) alternatives() []quantity.Alternative {
	// A setting with no value removes its key.
	removePolicies := []scenarios.Setting{
		{Key: "stage.i.level"}, {Key: "stage.i.reorder_point"}, {Key: "stage.i.order_quantity"},
	}
	best := slices.Concat([]scenarios.Setting{{Key: "policy.solve", Value: "best"}}, removePolicies)
	for i, in := range n.inputs {
		// With free orders a solver would find no lot, so the one given stays.
		if in.OrderCost == 0 && in.OrderQuantity != nil {
			best = append(best, scenarios.Set(stageName(i)+".order_quantity", *in.OrderQuantity))
		}
	}
	all := []quantity.Alternative{{Name: "best", Settings: best}}
	view, ok := n.formulasFor(n.Network)
	if !ok {
		return all
	}
	const advise = true
	methods, _ := formulas.Approximate(context.Background(), view, advise) // a method with no answer is only left out
	removeSolver := []scenarios.Setting{{Key: "policy.solve"}}
	for _, method := range methods {
		if method.Advice != nil {
			settings := slices.Concat(removePolicies, adviceSettings(*method.Advice), removeSolver)
			all = append(all, quantity.Alternative{Name: method.Name, Settings: settings})
		}
	}
	return all
}
