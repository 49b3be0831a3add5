package networks

// solve: best finds the decisions that a scenario leaves out. The exact formulas are tried first, and where they
// decline, the simulation is searched (search.go). The results exist only once there is a policy, so each solver
// returns a function that gives them their errors afterwards.

import (
	"context"
	"errors"
	"slices"

	"example.com/stocktake.git/analytic"
	formulas "example.com/stocktake.git/analytic/network"
	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim/network"
	"example.com/stocktake.git/validation/internal/quantity"
)

// smoothError is how well an exact solver places a real decision, against its stage's spread.
const smoothError = 1e-6

func findsPoint(in *scenarios.Stage) bool    { return in.Level == nil && in.ReorderPoint == nil }
func findsQuantity(in *scenarios.Stage) bool { return hasLots(in) && in.OrderQuantity == nil }

// solve finds what is left out. addErrors is nil if there was nothing to find.
func (n *networkCase) solve(ctx context.Context) (addErrors func(), err error) {
	c := n.c
	if c.Scenario.Policy.Solve == "" {
		return nil, nil
	}
	isOpen := func(in scenarios.Stage) bool { return findsPoint(&in) || findsQuantity(&in) }
	if !slices.ContainsFunc(n.inputs, isOpen) {
		c.Note("solve: best has nothing to find, since every stage's policy is given.")
		return nil, nil
	}
	c.Objective = quantity.Everyone.LeastCost()
	for i, load := range networkEngine(n.Network).Loads() {
		if load.Mean == 0 {
			return nil, &multistage.Fault{Stage: i, Key: "demand", Reason: multistage.NoDemand}
		}
	}
	err = n.solveExactly(ctx)
	if errors.Is(err, formulas.ErrNoFormula) {
		return n.searchSimulation(ctx)
	}
	if err != nil {
		return nil, err
	}
	c.Note("solve: best has minimised the exact cost.")
	return func() { n.addSolverErrors(ctx) }, nil
}

// solveExactly returns [formulas.ErrNoFormula] if no exact solver covers the network.
func (n *networkCase) solveExactly(ctx context.Context) error {
	if buyer, ok := n.periodicBuyer(); ok {
		return n.solvePeriodic(ctx, buyer)
	}
	view, ok := n.formulasFor(n.Network)
	if !ok {
		return formulas.ErrNoFormula
	}
	for i := range view.Stages {
		view.Stages[i].FindPoint = findsPoint(&n.inputs[i])
		view.Stages[i].FindQuantity = findsQuantity(&n.inputs[i])
	}
	best, err := formulas.Best(ctx, view)
	if err != nil {
		return err
	}
	n.Network = n.policyOf(best)
	n.solved = true
	return nil
}

// solvePeriodic is solveExactly by the order-up-to formulas.
func (n *networkCase) solvePeriodic(ctx context.Context, buyer orderupto.Buyer) error {
	stage := &n.Stages[0]
	best, err := orderupto.Best(ctx, buyer, orderupto.Goal{Review: &stage.Review, MinFillRate: n.inputs[0].MinFillRate})
	if refusal, ok := errors.AsType[*analytic.InputError](err); ok {
		return &analytic.InputError{Key: "stage.1", Reason: refusal.Reason}
	}
	if errors.Is(err, orderupto.ErrNoFormula) {
		return formulas.ErrNoFormula
	}
	if err != nil {
		return err
	}
	stage.Level = best.Level
	stage.Point = best.Level
	return nil
}

// addSolverErrors carries the errors of a single stage's real decisions into its results. Each decision is moved by
// its error, and what that does to a result is added to the result's own.
func (n *networkCase) addSolverErrors(ctx context.Context) {
	if n.loads[0].Whole || len(n.Stages) > 1 {
		return
	}
	addDistancesTo := func(moved network.Stage) {
		other := n.resultsUnder(ctx, network.Network{Stages: []network.Stage{moved}, Echelon: n.Echelon})
		for i := range n.c.Quantities {
			q := &n.c.Quantities[i]
			q.SolverError += q.DistanceIn(other)
		}
	}
	step := smoothError * (n.loads[0].Spread + n.Stages[0].Quantity)
	if findsPoint(&n.inputs[0]) {
		moved := n.Stages[0]
		moved.Point += step
		moved.Level += step
		addDistancesTo(moved)
	}
	if findsQuantity(&n.inputs[0]) {
		moved := n.Stages[0]
		moved.Quantity += step
		addDistancesTo(moved)
	}
}

// resultsUnder returns the case as it would be under another policy.
func (n *networkCase) resultsUnder(ctx context.Context, policy network.Network) *quantity.Case {
	other := n.withPolicy(policy)
	_ = other.addResults(ctx) // a result that is missing counts as one that has not moved
	return other.c
}
