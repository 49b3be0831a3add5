package network

import (
	"context"
	"fmt"
	"math"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/internal/random"
)

const (
	// maxInTransit bounds the mean number of orders on their way, and so a run's memory.
	maxInTransit = 2e6
	// maxTotals bounds the numbers that the replications of one sample hold.
	maxTotals = 2e8
	// gridBits is how many binary places the time grid is finer than the shortest review
	// interval. That is coarse enough to absorb the rounding of a sum of times.
	gridBits = 24
)

// Model is a checked network, as package montecarlo sees it.
type Model struct {
	Network
	loads    []load
	bottomUp []int // the stages, with each before its supplier
	// tick is the step of the grid on which reviews lie, so that those that meet on paper
	// do; or 0 if there are no reviews. It is a power of 2, so its multiples are exact.
	tick float64
}

// New checks the policies as [multistage.Simulator] describes.
func New(n Network, mayNeverOrder bool) (*Model, error) {
	m := &Model{Network: n}
	m.loads, m.bottomUp = n.findLoads()
	if err := m.check(mayNeverOrder); err != nil {
		return nil, err
	}
	shortest := math.Inf(1)
	for i := range n.Stages {
		if review := n.Stages[i].Review; review > 0 {
			shortest = min(shortest, review)
		}
	}
	if !math.IsInf(shortest, 1) {
		m.tick = math.Exp2(math.Floor(math.Log2(shortest)) - gridBits)
	}
	return m, nil
}

// Model is part of [multistage.Simulator].
func (n Network) Model(mayNeverOrder bool) (montecarlo.Model, error) {
	model, err := New(n, mayNeverOrder)
	if err != nil {
		return nil, err
	}
	return model, nil
}

func (m *Model) check(mayNeverOrder bool) error {
	for i := range m.Stages {
		if key, reason := m.faultOf(i, mayNeverOrder); reason != "" {
			return &multistage.Fault{Stage: i, Key: key, Reason: reason}
		}
	}
	inTransit := 0.0
	for i, l := range m.loads {
		inTransit += l.orderRate * l.Delay
		if inTransit > maxInTransit {
			const reason = "more than 2 million orders would be on the way at once"
			return &multistage.Fault{Stage: i, Key: "lead_time", Reason: reason}
		}
	}
	return nil
}

// faultOf returns why a stage cannot be simulated, or "" if it can.
func (m *Model) faultOf(stage int, mayNeverOrder bool) (key, reason string) {
	s, l := &m.Stages[stage], &m.loads[stage]
	baseStock := s.leastOrder() == 0
	watchesStream := s.Review == 0 && (s.hasStream() || (m.Echelon && l.streams > 0))
	switch {
	case l.Mean == 0:
		return "demand", multistage.NoDemand
	case watchesStream && baseStock:
		return "level", "under continuous review, base stock would order without pause, " +
			"since this demand is a stream; give review, or a reorder_point, or demand_model: poisson"
	case watchesStream && m.Echelon && l.streams > 1:
		return "review", "under continuous review, an echelon position may follow only one stream of demand; " +
			"give review, or Poisson demand"
	case !mayNeverOrder && m.neverOrders(stage):
		key = "reorder_point"
		if baseStock {
			key = "level"
		}
		return key, "the policy can never order: under lost sales the position does not fall below 0"
	}
	return "", ""
}

// neverOrders reports whether a stage would order only at a negative position, which it
// cannot reach because nothing ever waits there.
func (m *Model) neverOrders(stage int) bool {
	s := &m.Stages[stage]
	needsBacklog := s.Point < 0 || s.highestPosition() <= 0
	return needsBacklog && s.LostSales && !m.Echelon && !m.isSupplier(stage)
}

// onGrid rounds a time to the grid of the reviews, if there is one.
func (m *Model) onGrid(time float64) float64 {
	if m.tick == 0 {
		return time
	}
	return math.Round(time/m.tick) * m.tick
}

// tolerance is the amount at a stage that is only rounding.
func (m *Model) tolerance(stage int) float64 {
	const (
		// relative leaves room for the rounding of a position that many events have moved.
		relative = 1e-11
		// streamFactor widens it for a stream, each of whose increments is rounded.
		streamFactor = 100
		// gridTicks adds the demand of the time by which an arrival may be moved, either way.
		gridTicks = 2 * meetingTicks
		// maxForCustomers keeps it far below the one unit that a customer takes.
		maxForCustomers = 1e-4
	)
	s, l := &m.Stages[stage], &m.loads[stage]
	rounding := relative * (math.Abs(s.Point) + s.leastOrder() + l.Mean*l.Delay + l.batch)
	if l.streams > 0 {
		return streamFactor*rounding + gridTicks*l.Mean*m.tick
	}
	return min(rounding, maxForCustomers)
}

// Replicate is part of [montecarlo.Model].
func (m *Model) Replicate(ctx context.Context, how montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	sampleSize := random.PlaceInBlock(first) + count
	if float64(multistage.TotalCount(len(m.Stages)))*float64(sampleSize) > maxTotals {
		return nil, fmt.Errorf("so many replications of so many stages are past the limit of %.0g numbers; "+
			"ask for fewer and longer ones", maxTotals)
	}
	replicate := func(ctx context.Context, streams random.Streams) (montecarlo.Totals, error) {
		return m.replicate(ctx, how, streams)
	}
	return how.Each(ctx, m.Profile().Events, first, count, replicate)
}

func (m *Model) replicate(ctx context.Context, how montecarlo.Run, streams random.Streams) (montecarlo.Totals, error) {
	// The start fixes which positions lots can reach, so the opposite start is an older run.
	start := m.onGrid(how.WarmupOf(streams) + how.HeadStart(0))
	end := m.onGrid(start + how.Horizon)
	r := m.newRun(streams)
	if start > 0 {
		if err := r.runTo(ctx, start); err != nil {
			return nil, err
		}
		for i := range r.stocks {
			clear(r.stocks[i].tally[:])
		}
	}
	if err := r.runTo(ctx, end); err != nil {
		return nil, err
	}
	totals := make(montecarlo.Totals, 0, multistage.TotalCount(len(r.stocks)))
	totals = append(totals, end-start)
	for i := range r.stocks {
		totals = append(totals, r.stocks[i].tally[:]...)
	}
	return totals, r.checkBooks()
}
