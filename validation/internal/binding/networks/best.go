package networks

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	formulas "example.com/stocktake.git/analytic/network"
	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim/network"
	"example.com/stocktake.git/validation/internal/quantity"
)

func findsPoint(in *scenarios.Stage) bool    { return in.Level == nil && in.ReorderPoint == nil }
func findsQuantity(in *scenarios.Stage) bool { return hasLots(in) && in.OrderQuantity == nil }

// solve finds what is left out: exactly if it can, and otherwise on the simulation. What
// it returns gives the results their errors, once they are there.
func (n *networkCase) solve(ctx context.Context) (addErrors func(), err error) {
	c := n.c
	if c.Scenario.Policy.Solve == "" {
		return nil, nil
	} else if !slices.ContainsFunc(n.inputs, func(in scenarios.Stage) bool { return findsPoint(&in) || findsQuantity(&in) }) {
		c.Note("solve: best has nothing to find, since every stage's policy is given.")
		return nil, nil
	}
	c.Objective = quantity.Everyone.LeastCost()
	for i, load := range networkEngine(n.Network).Loads() {
		if load.Mean == 0 {
			return nil, &multistage.Fault{Stage: i, Key: "demand", Reason: multistage.NoDemand}
		}
	}
	if addErrors, err = n.solveExactly(ctx); errors.Is(err, formulas.ErrNoFormula) {
		return n.searchSimulation(ctx)
	} else if err == nil {
		c.Note("solve: best has minimised the exact cost.")
	}
	return addErrors, err
}

// smoothError is how well an exact solver places a real decision, against its stage's spread.
const smoothError = 1e-6

func (n *networkCase) solveExactly(ctx context.Context) (addErrors func(), err error) {
	addErrors = func() { n.addSolverErrors(ctx) }
	if buyer, ok := n.periodicBuyer(); ok {
		best, err := orderupto.Best(ctx, buyer, orderupto.Goal{Review: &n.Stages[0].Review, MinFillRate: n.inputs[0].MinFillRate})
		if refusal, ok := errors.AsType[*analytic.InputError](err); ok {
			return nil, &analytic.InputError{Key: "stage.1", Reason: refusal.Reason}
		} else if errors.Is(err, orderupto.ErrNoFormula) {
			return nil, formulas.ErrNoFormula
		}
		n.Stages[0].Level, n.Stages[0].Point = best.Level, best.Level
		return addErrors, err
	}
	view, ok := n.formulasFor(n.Network)
	if !ok {
		return nil, formulas.ErrNoFormula
	}
	for i := range view.Stages {
		view.Stages[i].FindPoint, view.Stages[i].FindQuantity = findsPoint(&n.inputs[i]), findsQuantity(&n.inputs[i])
	}
	if view, err = formulas.Best(ctx, view); err == nil {
		n.Network = n.policyOf(view)
		n.solved = true
	}
	return addErrors, err
}

// addSolverErrors carries the errors of a single stage's real decisions into its results.
func (n *networkCase) addSolverErrors(ctx context.Context) {
	if n.loads[0].Whole || len(n.Stages) > 1 {
		return
	}
	step := smoothError * (n.loads[0].Spread + n.Stages[0].Quantity)
	for _, move := range []network.Stage{{Point: step * numeric.Indicator(findsPoint(&n.inputs[0]))}, {Quantity: step * numeric.Indicator(findsQuantity(&n.inputs[0]))}} {
		s := n.Stages[0]
		s.Point, s.Level, s.Quantity = s.Point+move.Point, s.Level+move.Point, s.Quantity+move.Quantity
		other := n.resultsUnder(ctx, network.Network{Stages: []network.Stage{s}, Echelon: n.Echelon})
		for i := range n.c.Quantities {
			n.c.Quantities[i].SolverError += n.c.Quantities[i].DistanceIn(other)
		}
	}
}

// resultsUnder returns the case as it would be under another policy.
func (n *networkCase) resultsUnder(ctx context.Context, policy network.Network) *quantity.Case {
	other := *n
	other.c, other.Network = &quantity.Case{Scenario: n.c.Scenario}, policy
	_ = other.addResults(ctx) // what is missing has not moved
	return other.c
}

// maxNested is the most decisions that are searched one inside another, and
// maxSearched the most that are searched at all.
const maxNested, maxSearched = 3, 60

// searchAxis is a decision. A point is an offset from what demand takes, so that it
// stays near its best as the lot changes.
type searchAxis struct {
	stage int
	isLot bool
}

func (n *networkCase) searchAxes(loads []multistage.Load) (decisions []searchAxis, axes []optimize.Axis) {
	for i := range n.inputs {
		in, load, whole := &n.inputs[i], loads[i], loads[i].Whole
		if findsQuantity(in) {
			// The economic order quantity only says where to start.
			start := max(math.Sqrt(2*in.OrderCost*load.Mean/in.HoldingCost), load.Mean*load.Delay/100, load.Variance/load.Mean/10, numeric.Indicator(whole))
			axis := optimize.Axis{Start: start, Step: math.Log(1.4), Low: start / 50, High: 50 * start, Log: true, Whole: whole}
			if whole {
				axis.Start, axis.Low, axis.High, axis.Firm = math.Round(start), 1, math.Round(axis.High), true
			}
			decisions, axes = append(decisions, searchAxis{i, true}), append(axes, axis)
		}
		if findsPoint(in) {
			_, leadSD := n.Stages[i].LeadTime.Moments()
			step := max(math.Sqrt(load.Variance*load.Delay)+load.Mean*leadSD, load.Mean*load.Delay/20, load.Mean*1e-3) / 2
			decisions, axes = append(decisions, searchAxis{i, false}), append(axes, optimize.Axis{Step: step, Low: math.Inf(-1), High: math.Inf(1), Firm: true, Whole: whole})
		}
	}
	return decisions, axes
}

func (n *networkCase) policyAt(decisions []searchAxis, at []float64, loads []multistage.Load) network.Network {
	policy := network.Network{Stages: slices.Clone(n.Stages), Echelon: n.Echelon}
	for axis, d := range decisions {
		s, load := &policy.Stages[d.stage], loads[d.stage]
		if d.isLot {
			s.Quantity = at[axis]
			continue
		}
		lead, _ := s.LeadTime.Moments()
		base := load.Mean * (lead + s.Review)
		if n.Echelon {
			base += load.Below
		}
		if loads[d.stage].Whole {
			base = math.Round(base)
		}
		// Below this, a stage never holds stock, and only the waits grow.
		s.Point = max(base+at[axis], -s.Quantity)
		if s.LostSales {
			s.Point = max(s.Point, 0)
		}
		s.Level = s.Point * numeric.Indicator(s.Quantity == 0)
	}
	return policy
}

func (n *networkCase) checkSearchable(decisions []searchAxis) error {
	shortageCosts := slices.ContainsFunc(n.inputs, func(in scenarios.Stage) bool {
		return in.ShortageCost > 0 || in.MinFillRate > 0 || (in.BackorderCost > 0 && !in.LostSales)
	})
	for _, d := range decisions {
		if n.inputs[d.stage].HoldingCost == 0 {
			return &multistage.Fault{Stage: d.stage, Key: "holding_cost", Reason: "no optimum exists: with no holding cost, more stock is never dearer"}
		} else if !shortageCosts && !d.isLot {
			return &multistage.Fault{Stage: d.stage, Key: "backorder_cost", Reason: "no optimum exists: shortage is free, so less stock is always cheaper; give backorder_cost, shortage_cost or min_fill_rate"}
		}
	}
	if len(decisions) > maxSearched {
		return &analytic.InputError{Key: "policy.solve", Reason: "no exact solver covers this network, and a search by simulation can find at most 60 decisions"}
	}
	return nil
}

func (n *networkCase) searchSimulation(ctx context.Context) (addErrors func(), err error) {
	c, loads := n.c, networkEngine(n.Network).Loads()
	decisions, axes := n.searchAxes(loads)
	if err := n.checkSearchable(decisions); err != nil {
		return nil, err
	}
	start := make([]float64, len(axes))
	for i := range axes {
		start[i], axes[i].Apart = axes[i].Start, len(axes) > maxNested && i > 0
	}
	const mayNeverOrder = true
	first, err := networkEngine(n.policyAt(decisions, start, loads)).Model(mayNeverOrder)
	if err != nil {
		return nil, err
	}
	common := first.Profile()
	problem := optimize.Problem{Axes: axes, Cost: n.cost(0, len(n.Stages)), Effort: c.Run.SearchEffort(), Starts: c.Run.Starts, Model: func(at []float64) montecarlo.Model {
		if model, err := networkEngine(n.policyAt(decisions, at, loads)).Model(mayNeverOrder); err == nil {
			return optimize.Paired(model, common)
		}
		return nil
	}}
	for i, in := range n.inputs {
		if in.MinFillRate > 0 {
			problem.Targets = append(problem.Targets, optimize.Target{Metric: multistage.FillRate(i), Least: in.MinFillRate})
		}
	}
	result, err := optimize.Noisy(ctx, problem, c.SearchSettings())
	switch {
	case errors.Is(err, optimize.ErrInfeasible):
		return nil, &analytic.InputError{Key: "policy.solve", Reason: "no policy that was tried can be shown to reach every min_fill_rate; lower it, or leave more to be found"}
	case err != nil:
		return nil, quantity.SimulatorError(ctx, "policy.solve", err)
	}
	if c.Unproven = len(axes) > maxNested; c.Unproven {
		c.Note("With more than %d decisions, all but the first are moved one at a time, so the policy may be only a local optimum.", maxNested)
	}
	rivals := make([]network.Network, len(result.Rivals))
	for i, rival := range result.Rivals {
		rivals[i] = n.policyAt(decisions, rival.At, loads)
	}
	n.Network = n.policyAt(decisions, result.At, loads)
	n.solved = true
	decisionsAt := func(at []float64) *quantity.Case {
		other := *n
		other.c = &quantity.Case{Scenario: c.Scenario}
		other.Network = n.policyAt(decisions, at, loads)
		other.addPolicy()
		return other.c
	}
	return func() {
		others := make([]*quantity.Case, len(rivals))
		for i := range rivals {
			others[i] = n.resultsUnder(ctx, rivals[i])
		}
		c.AddSearchErrors(&quantity.SimulatedSearch{Problem: problem, Result: result, PolicyAt: decisionsAt}, others, "total.cost")
	}, nil
}
