package network

// A run starts with each position at the highest that its policy reaches, and nothing on
// order. Events at one instant keep the order in which they were scheduled, so the order
// of the steps here is part of what a seed gives.

import (
	"slices"

	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/demand"
	"example.com/stocktake.git/sim/internal/kernel"
)

func (m *Model) newRun(streams random.Streams) *run {
	r := &run{Model: m, stocks: make([]stock, len(m.Stages))}
	for i := range r.stocks {
		r.link(i)
	}
	for _, i := range m.bottomUp {
		s := &r.stocks[i]
		r.openStock(s)
		r.openInbound(s, streams)
		r.openDemand(s, streams)
		if !s.continuous {
			r.queue.Push(0, r.reviewKind(s), i, 0)
		}
	}
	// A position may start at or below its point.
	for _, i := range m.bottomUp {
		if s := &r.stocks[i]; s.continuous {
			r.reorder(s)
		}
	}
	for i := range r.stocks {
		r.scheduleCrossing(&r.stocks[i])
	}
	return r
}

// link gives a stock its policy and its neighbours, and its share of the highest positions.
func (r *run) link(index int) {
	stage, s := &r.Stages[index], &r.stocks[index]
	s.Stage = stage
	s.index = index
	s.policy = policy{
		point:      stage.Point,
		level:      stage.Level,
		quantity:   stage.Quantity,
		tolerance:  r.tolerance(index),
		continuous: stage.Review == 0,
		lostSales:  stage.LostSales,
	}
	s.net += stage.highestPosition()
	if stage.Supplier != Outside {
		s.supplier = &r.stocks[stage.Supplier]
		s.supplier.supplied = append(s.supplier.supplied, s)
		if r.Echelon {
			s.supplier.net -= stage.highestPosition()
		}
	}
	switch {
	case !s.continuous:
	case stage.hasStream():
		s.watched = s
	case r.Echelon && r.loads[index].streams > 0:
		s.watched = &r.stocks[r.loads[index].stream]
	}
}

// openStock settles the net stock and the position. The stages below must be open.
func (r *run) openStock(s *stock) {
	if s.Opening != nil {
		s.net = *s.Opening
	} else if s.lostSales || s.supplied != nil {
		s.net = max(0, s.net)
	}
	s.books.opening = s.net
	s.position += s.net
	if r.Echelon && s.supplier != nil {
		s.supplier.position += s.position
	}
}

func (r *run) openInbound(s *stock, streams random.Streams) {
	lead, sd := s.LeadTime.Moments()
	s.inbound.lead = lead
	if sd > 0 {
		s.inbound.drawLead = sim.Draws(s.LeadTime, streams.Open(random.LeadTimes.AtStage(s.index)))
	} else if r.tick == 0 {
		s.inbound.lane = r.laneFor(lead)
	}
}

// laneFor returns the lane of a fixed lead time, or nil if others have taken them all.
func (r *run) laneFor(lead float64) *kernel.Lane {
	if at := slices.Index(r.laneLeads, lead); at >= 0 {
		return &r.lanes[at]
	}
	if len(r.laneLeads) == maxLanes {
		return nil
	}
	r.laneLeads = append(r.laneLeads, lead)
	return &r.lanes[len(r.laneLeads)-1]
}

func (r *run) openDemand(s *stock, streams random.Streams) {
	if s.Demand == nil {
		return
	}
	rng := streams.Open(random.Demand.AtStage(s.index))
	if poisson, ok := s.Demand.(sim.Poisson); ok {
		var drawSize func() float64
		if poisson.Sizes != nil {
			drawSize = sim.Draws(*poisson.Sizes, streams.Open(random.Sizes.AtStage(s.index)))
		}
		s.customers = demand.NewCustomers(rng, s.customerRate(), drawSize)
		r.queue.Push(s.customers.Gap(), customer, s.index, 0)
		return
	}

	mean, sd := s.Demand.Moments()
	history, fromHistory := s.Demand.(sim.Periodic)
	_, gamma := s.Demand.(sim.Gamma)
	switch {
	case fromHistory:
		s.stream = new(demand.ByPeriod(history.Draws(rng)))
	case sd == 0:
		s.stream = new(demand.Steady(mean))
	case gamma:
		s.stream = demand.NewGamma(rng, mean*mean/(sd*sd), sd*sd/mean)
	default:
		s.stream = demand.NewBrownian(rng, mean, sd)
	}
	s.offsets = rng
	alone := s.supplier == nil && s.supplied == nil
	s.returnsExcess = alone && s.leastOrder() == 0 && sim.RunsBackwards(s.Demand)
}
