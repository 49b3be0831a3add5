package network

import (
	"context"

	"example.com/stocktake.git/internal/kernel"
	"example.com/stocktake.git/internal/random"
)

// Moment is one line of a trace.
type Moment struct {
	Time  float64
	Event string // "" between events
	Stage int    // at which it happens
	// Before and After hold the net stocks of the first MaxTraced stages.
	Before, After []float64
}

// Limits on a trace.
const (
	MaxTraced  = 24
	maxMoments = 4000
)

type tracer struct {
	moments []Moment
	stocks  []float64
}

func (r *run) read() (stocks []float64) {
	for i := range r.stocks[:min(len(r.stocks), MaxTraced)] {
		r.update(&r.stocks[i])
		stocks = append(stocks, r.stocks[i].net)
	}
	return stocks
}

func (t *tracer) before(r *run) { t.stocks = r.read() }

// after reports whether the trace is full.
func (t *tracer) after(r *run, e kernel.Event) (full bool) {
	name := "review"
	switch e.Kind() {
	case periodEnd:
		return false
	case arrival, partArrival:
		name = "arrival"
	case customer:
		name = "customer"
	case crossing:
		if name = ""; r.stocks[e.Subject].tally[Orders] > 0 {
			name = "order"
		}
	}
	r.stocks[e.Subject].tally[Orders] = 0 // so that the next crossing shows whether it ordered
	t.moments = append(t.moments, Moment{r.now, name, e.Subject, t.stocks, r.read()})
	return len(t.moments) >= maxMoments
}

// Trace returns the start of a run, up to a horizon if that is not 0.
func (m *Model) Trace(ctx context.Context, seed uint64, horizon float64) ([]Moment, error) {
	const readings, events = 200, 80
	if horizon == 0 {
		rate := 0.0
		for i := range m.Stages {
			rate += customerRate(m.Stages[i].Demand) + 2*m.loads[i].orders
		}
		horizon = max(events/rate, min(3*m.loads[m.fromTheBottom[0]].Delay, 10*events/rate))
	}
	r := m.newRun(random.Streams{Seed: seed})
	r.tracer = new(tracer)
	for i := 0.0; i <= readings && len(r.tracer.moments) < maxMoments; i++ {
		if err := r.runTo(ctx, horizon*i/readings); err != nil {
			return nil, err
		}
		stocks := r.read()
		r.tracer.moments = append(r.tracer.moments, Moment{Time: r.now, Before: stocks, After: stocks})
	}
	return r.tracer.moments, nil
}
