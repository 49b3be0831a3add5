package network

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim"
)

// Model is a checked network, as package montecarlo sees it.
type Model struct {
	Network
	loads         []Load
	fromTheBottom []int
	// tick is the grid on which reviews lie, so that those that meet on paper do; or 0.
	tick float64
}

// New checks a network, whose suppliers must form no loop. Its error is a *[Fault].
func New(n Network) (*Model, error) {
	m := &Model{Network: n, loads: n.Loads()}
	m.fromTheBottom = n.fromTheTop(m.loads)
	slices.Reverse(m.fromTheBottom)
	for i := range n.Stages {
		if review := n.Stages[i].Review; review > 0 {
			m.tick = min(cmp.Or(m.tick, math.Inf(1)), math.Exp2(math.Floor(math.Log2(review))-24))
		}
	}
	return m, n.check(m.loads)
}

func (m *Model) onGrid(time float64) float64 {
	if m.tick == 0 {
		return time
	}
	return math.Round(time/m.tick) * m.tick
}

// slack is the amount at a stage that is only rounding.
func (m *Model) slack(stage int) float64 {
	s, l := &m.Stages[stage], &m.loads[stage]
	rounding := 1e-11 * (math.Abs(s.Point) + s.lot() + l.Mean*l.Delay + l.Batch)
	if l.streams > 0 {
		return 100*rounding + 4*l.Mean*m.tick
	}
	return min(rounding, 1e-4)
}

// Spread is about how far a stage's net stock strays by chance, and by others' lots.
func (m *Model) Spread(stage int) float64 {
	l := &m.loads[stage]
	_, leadSD := m.Stages[stage].LeadTime.Moments()
	return math.Sqrt(l.Variance*l.Delay) + l.Variance/l.Mean + l.Mean*leadSD + l.Batch
}

// Work, in the events of the simpler simulators: of an event, and of one at a stream.
const eventWork, streamWork = 2, 20

// Profile is part of [montecarlo.Model].
func (m *Model) Profile() montecarlo.Profile {
	p := montecarlo.Profile{Forgets: true, Typical: make(montecarlo.Totals, Total(len(m.Stages), 0))}
	p.Typical[0] = 1
	var control montecarlo.Amount
	for i := range m.Stages {
		s, l := &m.Stages[i], &m.loads[i]
		events, memory := customerRate(s.Demand)+l.orders, l.memory
		if s.Review > 0 {
			events += 1 / s.Review
		}
		_, history := s.Demand.(sim.Periodic)
		if history {
			events++
		}
		if p.Events += eventWork * events; s.flows() {
			p.Events += streamWork * (events + l.requests)
		}
		gamma, _ := s.LeadTime.(sim.Gamma)
		if s.lot() > 0 || s.LostSales || s.Opening != nil || history || gamma.SD > 0 || (len(m.Stages) > 1 && (m.Echelon || s.flows() || s.Level < 0)) {
			p.Forgets = false
			memory = 2*memory + (8*(s.lot()+l.Batch)+max(0, *cmp.Or(s.Opening, new(0.0))-s.top()))/l.Mean + 8*l.Variance/(l.Mean*l.Mean)
		}
		// A window holds whole intervals only of the longest review.
		p.Forgets = p.Forgets && (s.Review == 0 || p.Step == 0 || s.Review == p.Step)
		p.Warmup, p.Step = max(p.Warmup, memory), max(p.Step, s.Review)
		for t := range tallies {
			p.Typical[Total(i, t)] = math.Abs(s.Point) + s.lot() + l.Mean*(1+l.Delay) + l.orders + 1
		}
		if s.Demand != nil {
			if mean, sd := s.Demand.Moments(); sd > 0 {
				control = append(control, montecarlo.Term{Total: Total(i, Demanded), Weight: 1 / sd}, montecarlo.Term{Weight: -mean / sd})
			}
		}
	}
	const fewestEvents, mostEvents = 8000, 2e6
	p.Horizon = max(min(max(fewestEvents/p.Events, 20*p.Warmup), mostEvents/p.Events), 2*p.Warmup, 10*p.Step)
	if p.Step == 0 {
		p.Step = math.Pow10(int(math.Floor(math.Log10(p.Horizon))) - 3)
	}
	if control != nil {
		p.Controls = []montecarlo.Control{{Amount: control}}
	}
	return p
}

// Replicate is part of [montecarlo.Model].
func (m *Model) Replicate(ctx context.Context, how montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	const maxTotals = 2e8
	if totals := float64(Total(len(m.Stages), 0)) * float64(random.PlaceInBlock(first)+count); totals > maxTotals {
		return nil, fmt.Errorf("so many replications of so many stages are past the limit of %.0g numbers; ask for fewer and longer ones", maxTotals)
	}
	return how.Each(ctx, m.Profile().Events, first, count, func(ctx context.Context, streams random.Streams) (montecarlo.Totals, error) {
		// The start fixes which positions lots can reach, so the opposite is an older run.
		from := how.WarmupOf(streams) + how.HeadStart(0)
		r := m.newRun(streams)
		if from = m.onGrid(from); from > 0 {
			if err := r.runTo(ctx, from); err != nil {
				return nil, err
			}
			for i := range r.stocks {
				clear(r.stocks[i].tally[:])
			}
		}
		end := m.onGrid(from + how.Horizon)
		if err := r.runTo(ctx, end); err != nil {
			return nil, err
		}
		totals := append(make(montecarlo.Totals, 0, Total(len(r.stocks), 0)), end-from)
		for i := range r.stocks {
			totals = append(totals, r.stocks[i].tally[:]...)
		}
		return totals, r.checkBooks()
	})
}

// Episode is part of [montecarlo.Model]. A shortage is about as large as the stage's
// spread. Of a tally that has seen a hundred, the replications show the noise.
func (m *Model) Episode(seen montecarlo.Totals) (one montecarlo.Totals, count float64) {
	one = make(montecarlo.Totals, len(seen))
	for i := range m.Stages {
		s, l, units := &m.Stages[i], &m.loads[i], m.Spread(i)
		if _, leadSD := s.LeadTime.Moments(); l.Variance == 0 && leadSD == 0 {
			continue
		}
		time := units/l.Mean + s.Review
		waits := units * time
		if s.LostSales && l.Batch == 0 {
			waits = 0
		}
		for t, size := range [tallies]float64{
			StockTime: units * time, EndStockTime: units * time, BacklogTime: waits, EndBacklogTime: waits, EmptyTime: time,
			Short: units, Orders: 1, Ordered: units, LateArrivals: max(1, l.orders*time),
		} {
			if total := Total(i, Tally(t)); math.Abs(seen[total]) < 100*size {
				one[total] = size / math.Sqrt(1+math.Abs(seen[total])/size)
			}
		}
	}
	return one, 0
}
