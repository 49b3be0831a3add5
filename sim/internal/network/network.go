// Package network is the engine of package sim/network: a discrete-event simulation of a
// forest of stages. docs/network.md is its manual.
//
// A [Network] is the description, and a [Model] is one that has been checked. Neither
// changes once it is made. Each replication is a run, which holds a stock for each stage.
//
//	load.go      what passes through each stage, which sizes runs and tolerances
//	model.go     the checks, the time grid, and one replication from start to end
//	profile.go   what package montecarlo needs to know beforehand
//	start.go     the state at time 0
//	run.go       the event loop
//	demand.go    customers, streams of demand, and the reorder points that they reach
//	order.go     orders, shipments and arrivals
//	stock.go     one stage's state, and its integrals
//	books.go     the check that no unit appears or vanishes
//	trace.go     the record of a run
package network

import (
	"slices"

	"example.com/stocktake.git/sim"
)

// Outside is the supplier of a stage whose source never runs short.
const Outside = -1

// Network is a forest of stages. Its suppliers must form no loop.
type Network struct {
	Stages  []Stage
	Echelon bool
}

// Stage has the fields of the public Stage, which explains them and converts to it.
type Stage struct {
	Name                   string
	Supplier               int
	Demand                 sim.Demand
	LeadTime               sim.LeadTime
	LostSales              bool
	Opening                *float64
	Review                 float64
	PeriodEnd              bool
	Point, Level, Quantity float64
}

// highestPosition is the most that the policy orders up to.
func (s *Stage) highestPosition() float64 {
	if s.Quantity > 0 {
		return s.Point + s.Quantity
	}
	return s.Level
}

// leastOrder is about the least that the stage orders, or 0 under base stock.
func (s *Stage) leastOrder() float64 { return s.highestPosition() - s.Point }

// hasStream reports whether its demand comes all the time, and not as customers.
func (s *Stage) hasStream() bool {
	_, customers := s.Demand.(sim.Poisson)
	return s.Demand != nil && !customers
}

// customerRate is the number of its customers in a unit of time. A stream has none.
func (s *Stage) customerRate() float64 {
	poisson, ok := s.Demand.(sim.Poisson)
	if !ok {
		return 0
	}
	if poisson.Sizes == nil {
		return poisson.Mean
	}
	size, _ := poisson.Sizes.Moments()
	return poisson.Mean / size
}

// isSupplier reports whether any stage orders from this one.
func (n Network) isSupplier(stage int) bool {
	return slices.ContainsFunc(n.Stages, func(s Stage) bool { return s.Supplier == stage })
}
