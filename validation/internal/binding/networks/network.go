// Package networks binds trees of stages. A policy is simulated, and set beside the exact
// formulas and the textbook's approximations where those cover it.
package networks

import (
	"cmp"
	"context"
	"errors"
	"strconv"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/network"
	"example.com/stocktake.git/validation/internal/quantity"
)

// networkCase is a network scenario on its way to a policy.
type networkCase struct {
	c      *quantity.Case
	inputs []scenarios.Stage
	network.Network
	// solved reports that a solver chose the policy, which may then never order.
	solved bool
	loads  []multistage.Load // under that policy
}

// Bind is the [quantity.Binder] of the model network.
func Bind(ctx context.Context, c *quantity.Case) error {
	n := &networkCase{c: c, inputs: c.Scenario.Network.Stages}
	n.Echelon = c.Scenario.Network.Echelon
	for i := range n.inputs {
		n.Stages = append(n.Stages, simulatedStage(&n.inputs[i]))
	}
	addErrors, err := n.solve(ctx)
	if err != nil {
		return blameStage(err)
	}
	engine := networkEngine(n.Network)
	n.loads = engine.Loads()
	model, err := engine.Model(n.solved)
	if err != nil {
		return blameStage(err)
	}
	if err := n.addResults(ctx); err != nil {
		return err
	}
	n.addTargets()
	n.noteEmptyStages()
	c.Random = model
	c.Hooks.NamedTrace = n.trace
	c.Hooks.Details = n.addApproximations
	c.Hooks.Alternatives = n.alternatives
	if addErrors != nil {
		addErrors()
	}
	return nil
}

// simulatedStage is the simulator's view of a stage. A decision that is left out is 0.
func simulatedStage(in *scenarios.Stage) network.Stage {
	system := in.System()
	stage := network.Stage{
		Name:      in.Name,
		Supplier:  in.Supplier - 1,
		LeadTime:  system.LeadTime,
		LostSales: in.LostSales,
		PeriodEnd: in.PeriodEnd,
		Opening:   in.OpeningStock,
		Review:    in.Review,
		Level:     numeric.OrZero(in.Level),
		Point:     numeric.OrZero(cmp.Or(in.ReorderPoint, in.Level)),
		Quantity:  numeric.OrZero(in.OrderQuantity),
	}
	if in.DemandModel != "" {
		stage.Demand = system.Demand
	}
	return stage
}

// networkEngine returns the simulator of a policy, with what only this module may use.
func networkEngine(policy network.Network) multistage.Simulator {
	return sealed.Open(network.New(policy))
}

func stageName(index int) string { return "stage." + strconv.Itoa(index+1) }

// blameStage gives a stage's fault its key in the scenario's file. Any other error stays as it is.
func blameStage(err error) error {
	if fault, ok := errors.AsType[*multistage.Fault](err); ok {
		return &analytic.InputError{Key: stageName(fault.Stage) + "." + fault.Key, Reason: fault.Reason}
	}
	return err
}

// hasLots reports whether a stage's policy is a reorder point and a quantity.
func hasLots(in *scenarios.Stage) bool {
	return in.Level == nil && (in.ReorderPoint != nil || in.OrderQuantity != nil || in.OrderCost > 0)
}

// addTargets records each fill rate that is asked for, and makes it a headline.
func (n *networkCase) addTargets() {
	for i := range n.inputs {
		if least := n.inputs[i].MinFillRate; least > 0 {
			name := stageName(i) + ".fill_rate"
			n.c.Targets = append(n.c.Targets, quantity.Target{Name: name, Least: least})
			n.c.Named(name).Role = quantity.Headline
		}
	}
}

// noteEmptyStages explains each stage that the solver leaves without stock.
func (n *networkCase) noteEmptyStages() {
	for i := range n.inputs {
		in := &n.inputs[i]
		if n.solved && in.LostSales && !hasLots(in) && n.Stages[i].Level <= 0 {
			n.c.Note("Never stocking is best for %s: its lost sales cost less than any stock that would prevent them.",
				stageName(i))
		}
	}
}

// withPolicy returns a copy that has another policy, and no results yet.
func (n *networkCase) withPolicy(policy network.Network) *networkCase {
	other := *n
	other.c = &quantity.Case{Scenario: n.c.Scenario}
	other.Network = policy
	return &other
}

func (n *networkCase) trace(ctx context.Context) (sim.Trace, error) {
	return network.New(n.Network).Trace(ctx, n.c.Run.Seed, n.c.Run.Horizon)
}
