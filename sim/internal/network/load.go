package network

// Demand is summed from the bottom of each tree up, and delays from its top down. The
// loads set run lengths, tolerances and the starts of searches. No result is read from them.

import (
	"cmp"
	"math"
	"slices"

	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/sim"
)

// load is what passes through a stage. Its rates are for a unit of time.
type load struct {
	multistage.Load
	depth       int     // stages between it and the outside source
	batch       float64 // the largest lot that a stage it supplies may order
	streams     int     // stages at or below it whose demand is a stream
	stream      int     // one of those
	requestRate float64 // customers and orders that reach it
	orderRate   float64 // orders that it places, at most
	memory      float64 // the longest time for which the past may show in it
}

// Loads is part of [multistage.Simulator].
func (n Network) Loads() []multistage.Load {
	loads, _ := n.findLoads()
	shared := make([]multistage.Load, len(loads))
	for i := range loads {
		shared[i] = loads[i].Load
	}
	return shared
}

// findLoads also lists the stages, with each before its supplier.
func (n Network) findLoads() (loads []load, bottomUp []int) {
	loads = make([]load, len(n.Stages))
	bottomUp = make([]int, len(n.Stages))
	for i := range n.Stages {
		n.setDepth(loads, i)
		bottomUp[i] = i
	}
	slices.SortStableFunc(bottomUp, func(a, b int) int { return cmp.Compare(loads[a].depth, loads[b].depth) })
	slices.Reverse(bottomUp)

	for _, i := range bottomUp {
		n.addOwnDemand(&loads[i], i)
		if s := &n.Stages[i]; s.Supplier != Outside {
			loads[s.Supplier].addSupplied(s, &loads[i])
		}
	}
	for _, i := range slices.Backward(bottomUp) {
		s, l := &n.Stages[i], &loads[i]
		lead, leadSD := s.LeadTime.Moments()
		l.Delay = lead + s.Review
		l.memory = sim.Longest(s.LeadTime) + s.Review
		if s.Supplier != Outside {
			l.Delay += loads[s.Supplier].Delay
			l.memory += loads[s.Supplier].memory
		}
		// The terms are the noise of demand over the delay, the size of one lump of
		// demand, the noise of the lead time, and the lots of the stages below.
		l.Spread = math.Sqrt(l.Variance*l.Delay) + l.Variance/l.Mean + l.Mean*leadSD + l.batch
	}
	return loads, bottomUp
}

// setDepth sets the depth of a stage, and of those above it.
func (n Network) setDepth(loads []load, stage int) {
	supplier := n.Stages[stage].Supplier
	if supplier == Outside || loads[stage].depth > 0 {
		return
	}
	n.setDepth(loads, supplier)
	loads[stage].depth = loads[supplier].depth + 1
}

// addOwnDemand completes the rates of a load that already holds those of the stages below.
func (n Network) addOwnDemand(l *load, stage int) {
	s := &n.Stages[stage]
	if s.Demand != nil {
		mean, sd := s.Demand.Moments()
		l.Mean += mean
		l.Variance += sd * sd
		l.requestRate += s.customerRate()
	}
	if s.hasStream() {
		l.streams++
		l.stream = stage
	}
	l.Whole = l.streams == 0

	// An order takes a lot's worth of demand, a review or a request, and a whole unit.
	l.orderRate = l.Mean / s.leastOrder()
	if s.Review > 0 {
		l.orderRate = min(l.orderRate, 1/s.Review)
	} else if !s.hasStream() && !n.Echelon {
		l.orderRate = min(l.orderRate, l.requestRate)
	}
	if l.Whole {
		l.orderRate = min(l.orderRate, l.Mean)
	}
}

// addSupplied adds to a supplier's load that of a stage which orders from it.
func (l *load) addSupplied(s *Stage, supplied *load) {
	lead, _ := s.LeadTime.Moments()
	l.Mean += supplied.Mean
	l.Variance += supplied.Variance
	l.Below += supplied.Below + supplied.Mean*(lead+s.Review)
	l.requestRate += supplied.orderRate
	l.batch = max(l.batch, s.leastOrder(), supplied.Mean*s.Review)
	if supplied.streams > 0 {
		l.streams += supplied.streams
		l.stream = supplied.stream
	}
}
