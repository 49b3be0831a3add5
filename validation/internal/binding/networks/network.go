// Package networks binds trees of stages. A policy is simulated, and set beside the exact
// formulas and the textbook's approximations where those cover it.
package networks

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"example.com/stocktake.git/analytic"
	formulas "example.com/stocktake.git/analytic/network"
	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/network"
	singlebuyer "example.com/stocktake.git/validation/internal/binding/orderupto"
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

// networkEngine returns the simulator of a policy, with what only this module may use.
func networkEngine(policy network.Network) multistage.Simulator {
	return sealed.Open(network.New(policy))
}

func stageName(index int) string { return "stage." + strconv.Itoa(index+1) }

// Bind is the [quantity.Binder] of the model network.
func Bind(ctx context.Context, c *quantity.Case) (err error) {
	n := &networkCase{c: c, inputs: c.Scenario.Network.Stages}
	n.Echelon = c.Scenario.Network.Echelon
	for _, in := range n.inputs {
		system := in.System()
		s := network.Stage{
			Name: in.Name, Supplier: in.Supplier - 1, LeadTime: system.LeadTime, LostSales: in.LostSales,
			PeriodEnd: in.PeriodEnd, Opening: in.OpeningStock, Review: in.Review,
			Level: numeric.OrZero(in.Level), Point: numeric.OrZero(cmp.Or(in.ReorderPoint, in.Level)), Quantity: numeric.OrZero(in.OrderQuantity),
		}
		if in.DemandModel != "" {
			s.Demand = system.Demand
		}
		n.Stages = append(n.Stages, s)
	}
	addErrors, err := n.solve(ctx)
	var model montecarlo.Model
	if err == nil {
		engine := networkEngine(n.Network)
		n.loads = engine.Loads()
		model, err = engine.Model(n.solved)
	}
	if fault, ok := errors.AsType[*multistage.Fault](err); ok {
		return &analytic.InputError{Key: stageName(fault.Stage) + "." + fault.Key, Reason: fault.Reason}
	} else if err != nil {
		return err
	}
	if err := n.addResults(ctx); err != nil {
		return err
	}
	for i, in := range n.inputs {
		if in.MinFillRate > 0 {
			c.Targets = append(c.Targets, quantity.Target{Name: stageName(i) + ".fill_rate", Least: in.MinFillRate})
			c.Named(stageName(i) + ".fill_rate").Role = quantity.Headline
		}
		if n.solved && in.LostSales && !hasLots(&in) && n.Stages[i].Level <= 0 {
			c.Note("Never stocking is best for %s: its lost sales cost less than any stock that would prevent them.", stageName(i))
		}
	}
	c.Random = model
	c.Hooks.NamedTrace = n.trace
	c.Hooks.Details = n.addApproximations
	c.Hooks.Alternatives = n.alternatives
	if addErrors != nil {
		addErrors()
	}
	return nil
}

// hasLots reports whether a stage's policy is a reorder point and a quantity.
func hasLots(in *scenarios.Stage) bool {
	return in.Level == nil && (in.ReorderPoint != nil || in.OrderQuantity != nil || in.OrderCost > 0)
}

// formulasFor returns the formulas' view of a policy, and false if they have none.
func (n *networkCase) formulasFor(policy network.Network) (view formulas.Network, ok bool) {
	view.Echelon = n.Echelon
	for i := range n.inputs {
		in, s := &n.inputs[i], &policy.Stages[i]
		lead, leadSD := s.LeadTime.Moments()
		stage := formulas.Stage{
			Supplier: s.Supplier, Demand: in.Demand, DemandSD: in.DemandSD, LeadTime: lead, RandomLead: leadSD > 0, Review: in.Review, LostSales: in.LostSales, PeriodEnd: in.PeriodEnd,
			OrderCost: in.OrderCost, ShortageCost: in.ShortageCost, UnitCost: in.UnitCost, HoldingCost: in.HoldingCost, BackorderCost: in.BackorderCost, TransitCost: in.TransitCost,
			ReorderPoint: s.Point, Quantity: s.Quantity, MinFillRate: in.MinFillRate,
		}
		single := in.DemandModel == "" || (in.DemandModel == "poisson" && in.CustomerSizes == nil)
		switch {
		case in.History != nil, !single && (in.DemandModel != "normal" || in.DemandSD == 0), in.OpeningStock != nil && *in.OpeningStock != math.Trunc(*in.OpeningStock) && single:
			return view, false
		case hasLots(in):
		case single && s.Level-s.Point <= 1 && s.Level == math.Trunc(s.Level):
			stage.ReorderPoint, stage.Quantity = s.Level-1, 1
		case in.Review == 0 && in.DemandModel != "" && s.Level > s.Point && !slices.ContainsFunc(policy.Stages, func(other network.Stage) bool { return other.Supplier == i }):
			// Such demand meets the point exactly, so each order is the same.
			stage.Quantity = s.Level - s.Point
		default:
			return view, false
		}
		view.Stages = append(view.Stages, stage)
	}
	return view, true
}

// policyOf is the other way round.
func (n *networkCase) policyOf(view formulas.Network) network.Network {
	policy := network.Network{Stages: slices.Clone(n.Stages), Echelon: n.Echelon}
	for i, found := range view.Stages {
		switch s := &policy.Stages[i]; {
		case hasLots(&n.inputs[i]):
			s.Point, s.Quantity = found.ReorderPoint, found.Quantity
		case n.inputs[i].Level == nil:
			s.Point, s.Level = found.ReorderPoint+1, found.ReorderPoint+1
		}
	}
	return policy
}

// periodicBuyer returns a network's only stage, if the order-up-to formulas may cover it.
func (n *networkCase) periodicBuyer() (orderupto.Buyer, bool) {
	in := &n.inputs[0]
	_, leadSD := n.Stages[0].LeadTime.Moments()
	if len(n.inputs) > 1 || in.Review == 0 || hasLots(in) || in.DemandModel == "" || leadSD > 0 || in.LostSales || in.History != nil {
		return orderupto.Buyer{}, false
	}
	return singlebuyer.ExactBuyer(in.Buyer), true
}

// exactOutcomes returns nil where only simulation can tell.
func (n *networkCase) exactOutcomes(ctx context.Context) ([]formulas.Outcome, error) {
	if buyer, ok := n.periodicBuyer(); ok {
		s, in := n.Stages[0], &n.inputs[0]
		o, err := orderupto.Evaluate(buyer, orderupto.Policy{Review: s.Review, Level: s.Level, ReorderPoint: in.ReorderPoint})
		if errors.Is(err, orderupto.ErrNoFormula) {
			return nil, nil
		}
		return []formulas.Outcome{{
			Stock: o.Stock, Backlog: o.Backlog, CustomerBacklog: o.Backlog, FillRate: o.FillRate, ReadyRate: o.ReadyRate, Wait: o.Backlog / in.Demand, OrderService: o.OrderService,
			OrderCost: o.OrderCost, ShortageCost: o.ShortageCost, UnitCost: o.UnitCost, HoldingCost: o.HoldingCost, BackorderCost: o.BackorderCost,
			TransitCost: in.TransitCost * in.Demand * buyer.LeadTime,
		}}, err
	}
	view, ok := n.formulasFor(n.Network)
	if !ok {
		return nil, nil
	}
	outcomes, err := formulas.Evaluate(ctx, view)
	if errors.Is(err, formulas.ErrNoFormula) {
		return nil, nil
	}
	return outcomes, err
}

func (n *networkCase) alternatives() (all []quantity.Alternative) {
	best := []scenarios.Setting{{Key: "policy.solve", Value: "best"}}
	for _, key := range []string{"level", "reorder_point", "order_quantity"} {
		best = append(best, scenarios.Setting{Key: "stage.i." + key})
	}
	all = []quantity.Alternative{{Name: "best", Settings: slices.Clone(best)}}
	for i, in := range n.inputs {
		// With free orders a solver would find no lot, so the one given stays.
		if in.OrderCost == 0 && in.OrderQuantity != nil {
			all[0].Settings = append(all[0].Settings, scenarios.Set(stageName(i)+".order_quantity", *in.OrderQuantity))
		}
	}
	view, ok := n.formulasFor(n.Network)
	if !ok {
		return all
	}
	methods, _ := formulas.Approximate(context.Background(), view, true) // they are only left out
	for _, method := range methods {
		if method.Advice != nil {
			all = append(all, quantity.Alternative{Name: method.Name, Settings: append(slices.Clone(best[1:]), append(adviceSettings(*method.Advice), scenarios.Setting{Key: "policy.solve"})...)})
		}
	}
	return all
}

func adviceSettings(advice formulas.Network) (settings []scenarios.Setting) {
	for i, s := range advice.Stages {
		if s.Quantity == 1 && s.DemandSD == 0 && s.OrderCost == 0 {
			settings = append(settings, scenarios.Set(stageName(i)+".level", s.ReorderPoint+1))
		} else {
			settings = append(settings, scenarios.Set(stageName(i)+".reorder_point", s.ReorderPoint), scenarios.Set(stageName(i)+".order_quantity", s.Quantity))
		}
	}
	return settings
}

func (n *networkCase) trace(ctx context.Context) (sim.Trace, error) {
	return network.New(n.Network).Trace(ctx, n.c.Run.Seed, n.c.Run.Horizon)
}
