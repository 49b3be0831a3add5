package networks

// Two sets of formulas may cover a network. A single stage with periodic review and no fixed lot goes to the
// order-up-to formulas. The network formulas know only a reorder point and a quantity, so any other policy must be
// restated as one of those.

import (
	"context"
	"errors"
	"math"
	"slices"

	formulas "example.com/stocktake.git/analytic/network"
	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim/network"
	singlebuyer "example.com/stocktake.git/validation/internal/binding/orderupto"
)

// hasUnitDemand reports whether a stage's own customers, if it has any, are Poisson and take one unit each.
func hasUnitDemand(in *scenarios.Stage) bool {
	return in.DemandModel == "" || (in.DemandModel == "poisson" && in.CustomerSizes == nil)
}

// formulasCover reports whether the network formulas know a stage's demand and opening stock.
func formulasCover(in *scenarios.Stage) bool {
	switch {
	case in.History != nil:
		return false
	case hasUnitDemand(in):
		return in.OpeningStock == nil || *in.OpeningStock == math.Trunc(*in.OpeningStock)
	}
	return in.DemandModel == "normal" && in.DemandSD != 0
}

func suppliesOthers(policy network.Network, stage int) bool {
	return slices.ContainsFunc(policy.Stages, func(other network.Stage) bool { return other.Supplier == stage })
}

// formulasFor returns the formulas' view of a policy, and false if they have none.
func (n *networkCase) formulasFor(policy network.Network) (view formulas.Network, ok bool) {
	view.Echelon = n.Echelon
	for i := range n.inputs {
		in := &n.inputs[i]
		if !formulasCover(in) {
			return view, false
		}
		s := &policy.Stages[i]
		stage := formulaStage(in, s)
		switch {
		case hasLots(in):
			// The policy is in the formulas' terms already.
		case hasUnitDemand(in) && s.Level-s.Point <= 1 && s.Level == math.Trunc(s.Level):
			// A base-stock policy orders one unit for each that is taken.
			stage.ReorderPoint = s.Level - 1
			stage.Quantity = 1
		case in.Review == 0 && in.DemandModel != "" && s.Level > s.Point && !suppliesOthers(policy, i):
			// Such demand meets the point exactly, so each order is the same.
			stage.Quantity = s.Level - s.Point
		default:
			return view, false
		}
		view.Stages = append(view.Stages, stage)
	}
	return view, true
}

func formulaStage(in *scenarios.Stage, s *network.Stage) formulas.Stage {
	lead, leadSD := s.LeadTime.Moments()
	return formulas.Stage{
		Supplier:      s.Supplier,
		Demand:        in.Demand,
		DemandSD:      in.DemandSD,
		LeadTime:      lead,
		RandomLead:    leadSD > 0,
		Review:        in.Review,
		LostSales:     in.LostSales,
		PeriodEnd:     in.PeriodEnd,
		OrderCost:     in.OrderCost,
		ShortageCost:  in.ShortageCost,
		UnitCost:      in.UnitCost,
		HoldingCost:   in.HoldingCost,
		BackorderCost: in.BackorderCost,
		TransitCost:   in.TransitCost,
		ReorderPoint:  s.Point,
		Quantity:      s.Quantity,
		MinFillRate:   in.MinFillRate,
	}
}

// policyOf returns the simulator's view of a policy that the formulas have found.
func (n *networkCase) policyOf(view formulas.Network) network.Network {
	policy := network.Network{Stages: slices.Clone(n.Stages), Echelon: n.Echelon}
	for i, found := range view.Stages {
		s := &policy.Stages[i]
		switch {
		case hasLots(&n.inputs[i]):
			s.Point = found.ReorderPoint
			s.Quantity = found.Quantity
		case n.inputs[i].Level == nil:
			s.Level = found.ReorderPoint + 1
			s.Point = s.Level
		}
	}
	return policy
}

// periodicBuyer returns a network's only stage, if the order-up-to formulas may cover it.
func (n *networkCase) periodicBuyer() (orderupto.Buyer, bool) {
	in := &n.inputs[0]
	if len(n.inputs) > 1 || in.Review == 0 || hasLots(in) || in.DemandModel == "" {
		return orderupto.Buyer{}, false
	}
	if _, leadSD := n.Stages[0].LeadTime.Moments(); leadSD > 0 || in.LostSales || in.History != nil {
		return orderupto.Buyer{}, false
	}
	return singlebuyer.ExactBuyer(in.Buyer), true
}

// exactOutcomes returns nil where only simulation can tell.
func (n *networkCase) exactOutcomes(ctx context.Context) (outcomes, error) {
	if buyer, ok := n.periodicBuyer(); ok {
		return n.periodicOutcomes(buyer)
	}
	view, ok := n.formulasFor(n.Network)
	if !ok {
		return nil, nil
	}
	found, err := formulas.Evaluate(ctx, view)
	if errors.Is(err, formulas.ErrNoFormula) {
		return nil, nil
	}
	return found, err
}

// periodicOutcomes is exactOutcomes by the order-up-to formulas.
func (n *networkCase) periodicOutcomes(buyer orderupto.Buyer) (outcomes, error) {
	in := &n.inputs[0]
	policy := orderupto.Policy{Review: n.Stages[0].Review, Level: n.Stages[0].Level, ReorderPoint: in.ReorderPoint}
	o, err := orderupto.Evaluate(buyer, policy)
	if errors.Is(err, orderupto.ErrNoFormula) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return outcomes{{
		Stock:           o.Stock,
		Backlog:         o.Backlog,
		CustomerBacklog: o.Backlog,
		FillRate:        o.FillRate,
		ReadyRate:       o.ReadyRate,
		Wait:            o.Backlog / in.Demand, // Little's law
		OrderService:    o.OrderService,
		OrderCost:       o.OrderCost,
		ShortageCost:    o.ShortageCost,
		UnitCost:        o.UnitCost,
		HoldingCost:     o.HoldingCost,
		BackorderCost:   o.BackorderCost,
		TransitCost:     in.TransitCost * in.Demand * buyer.LeadTime,
	}}, nil
}
