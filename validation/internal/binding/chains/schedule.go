package chains

import (
	"context"
	"errors"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/schedule"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

// BindSchedule is the [quantity.Binder] of the model schedule.
func BindSchedule(ctx context.Context, c *quantity.Case) error {
	given := c.Scenario.Policy
	shipments := make([]schedule.Shipment, len(given.Schedule))
	for i, s := range given.Schedule {
		shipments[i] = schedule.Shipment{Buyer: s.Buyer - 1, At: s.At, Size: s.Size, VendorPays: s.VendorPays}
	}
	m := cycleModel[[]schedule.Shipment]{
		chain: chainOf(c.Scenario),
		evaluate: func(chain analytic.Chain, shipments []schedule.Shipment) (analytic.Outcome, error) {
			return schedule.Evaluate(chain, shipments, given.Opening)
		},
		fill: func(_ analytic.Chain, shipments []schedule.Shipment, plan *sim.Plan) error {
			fillSchedule(shipments, given.Opening, plan)
			return nil
		},
	}
	if slices.ContainsFunc(shipments, func(s schedule.Shipment) bool { return s.VendorPays }) {
		c.Payer = "the vendor pays for the shipments that the schedule gives it"
	} else {
		c.Payer = buyersPayAll
		noteUnusedShipmentCost(c)
	}
	// Here no formula vouches for feasibility, so a breach is the schedule's fault.
	err := m.bind(ctx, c, shipments)
	if breach, ok := errors.AsType[*sim.Breach](err); ok {
		return &analytic.InputError{Key: "policy.shipments", Reason: "the schedule is infeasible: " + breach.Error()}
	}
	return err
}

func fillSchedule(shipments []schedule.Shipment, openings []float64, plan *sim.Plan) {
	plan.Lots = make([]sim.Lots, len(shipments))
	for i, s := range shipments {
		plan.Lots[i] = sim.Lots{
			Buyer:      s.Buyer,
			Size:       s.Size,
			Count:      1,
			Rule:       sim.AtTime,
			At:         s.At,
			VendorPays: s.VendorPays,
		}
	}
	for i := range openings {
		plan.Buyers[i].Opening = &openings[i]
	}
}
