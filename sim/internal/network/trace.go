package network

// A trace reads the net stocks before and after each event, and at evenly spaced times.
// Reading a random stream draws from it, so a traced run is not one of the replications.

import (
	"context"
	"strconv"

	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/kernel"
)

// The size of a trace, which is meant to be read or drawn.
const (
	maxTracedStages = 24
	maxMoments      = 4000
	traceIntervals  = 200 // between the evenly spaced readings
)

// Trace returns the start of a run, up to a horizon if that is not 0.
func (m *Model) Trace(ctx context.Context, seed uint64, horizon float64) (sim.Trace, error) {
	if horizon == 0 {
		horizon = m.traceHorizon()
	}
	t := &tracer{}
	for i := range min(len(m.Stages), maxTracedStages) {
		t.Stocks = append(t.Stocks, m.stageName(i))
	}
	r := m.newRun(random.Streams{Seed: seed})
	r.tracer = t
	for i := 0.0; i <= traceIntervals && !t.full(); i++ {
		if err := r.runTo(ctx, horizon*i/traceIntervals); err != nil {
			return sim.Trace{}, err
		}
		stocks := t.readStocks(r)
		t.Moments = append(t.Moments, sim.Moment{Time: r.now, Before: stocks, After: stocks})
	}
	return t.Trace, nil
}

// traceHorizon shows units passing down the whole network a few times, if that takes
// neither too few events nor too many.
func (m *Model) traceHorizon() float64 {
	const (
		fewestEvents, mostEvents = 80, 800
		passages                 = 3
		eventsPerOrder           = 2 // it is placed, and it arrives
	)
	rate := 0.0
	for i := range m.Stages {
		rate += m.Stages[i].customerRate() + eventsPerOrder*m.loads[i].orderRate
	}
	deepest := &m.loads[m.bottomUp[0]]
	return max(fewestEvents/rate, min(passages*deepest.Delay, mostEvents/rate))
}

func (m *Model) stageName(stage int) string {
	if name := m.Stages[stage].Name; name != "" {
		return name
	}
	return "stage " + strconv.Itoa(stage+1)
}

// tracer records a run.
type tracer struct {
	sim.Trace
	before []float64 // the stocks before the event under way
}

func (t *tracer) full() bool { return len(t.Moments) >= maxMoments }

func (t *tracer) readStocks(r *run) []float64 {
	stocks := make([]float64, len(t.Stocks))
	for i := range stocks {
		r.update(&r.stocks[i])
		stocks[i] = r.stocks[i].net
	}
	return stocks
}

func (t *tracer) beforeEvent(r *run) { t.before = t.readStocks(r) }

func (t *tracer) afterEvent(r *run, e kernel.Event) {
	if e.Kind() == periodEnd {
		return
	}
	// A trace has no use for the tally, so it counts the orders since the stage's last event.
	orders := &r.stocks[e.Subject].tally[multistage.Orders]
	event := eventName(e.Kind(), *orders > 0)
	*orders = 0
	if event != "" && len(r.stocks) > 1 {
		event += " at " + r.stageName(e.Subject)
	}
	t.Moments = append(t.Moments, sim.Moment{Time: r.now, Event: event, Before: t.before, After: t.readStocks(r)})
}

// eventName is "" for a crossing at which nothing was ordered.
func eventName(kind uint8, ordered bool) string {
	switch kind {
	case arrival, partArrival:
		return "arrival"
	case customer:
		return "customer"
	case crossing:
		if ordered {
			return "order"
		}
		return ""
	}
	return "review"
}
