package sim_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim"
)

func ExampleSystem_Replicate() {
	system := sim.System{Demand: sim.Poisson{Mean: 100}, LeadTime: sim.Constant(0.5), Review: 1, Level: 165}
	tallies, _ := system.Replicate(context.Background(), sim.Run{Seed: 1, Warmup: system.Warmup(), Horizon: 1000}, 0, 40)
	var short, demand float64
	for _, t := range tallies {
		short, demand = short+t.Short, demand+t.Demand
	}
	fmt.Printf("fill rate %.2f\n", 1-short/demand)
	// Output: fill rate 0.99
}

func once(t *testing.T, s sim.System, warmup, horizon float64) sim.Tally {
	t.Helper()
	return Must(s.Replicate(t.Context(), sim.Run{Seed: 1, Warmup: warmup, Horizon: horizon}, 0, 1))[0]
}

// Four periods, worked by hand. With backorders the net stock goes
// 10→6, 6→−2, 2→1, 9→3; with lost sales 10→6, 6→0, 4→3, 9→3.
func TestAHistoryWorkedByHand(t *testing.T) {
	s := sim.System{Demand: sim.FromHistory([]float64{4, 8, 1, 6}, sim.InOrder, 1), LeadTime: sim.Constant(1), Review: 1, Level: 10}
	want := sim.Tally{
		Time: 4, Demand: 19, Short: 2, StockTime: 17.75, BacklogTime: 0.25, ReadyTime: 3.75, PeriodEndStockTime: 10, PeriodEndBacklogTime: 2,
		Cycles: 4, Stockouts: 1, Reviews: 4, Orders: 3, Ordered: 13,
	}
	if got := once(t, s, 0, 4); got != want {
		t.Errorf("with backorders:\n got %+v\nwant %+v", got, want)
	}
	s.LostSales = true
	want.StockTime, want.BacklogTime, want.PeriodEndStockTime, want.PeriodEndBacklogTime, want.Ordered = 19.75, 0, 12, 0, 11
	if got := once(t, s, 0, 4); got != want {
		t.Errorf("with lost sales:\n got %+v\nwant %+v", got, want)
	}
}

// An order of 10 a period, made in a quarter of it, on a safety stock of 2 or −2.
func TestSupplierProducesAsLateAsItCan(t *testing.T) {
	s := sim.System{Demand: sim.Normal{Mean: 10}, LeadTime: sim.Constant(0), Review: 1, Level: 10, Supplier: &sim.Supplier{ProductionRate: 40, Level: 12}}
	got := once(t, s, 5, 100)
	Near(t, "stock", got.SupplierStockTime, 100*(2+10*0.25/2), 1e-9)
	Near(t, "setups", got.Setups, 100, 0)
	s.Supplier.Level = 8
	Near(t, "bought outside", once(t, s, 5, 100).Outsourced, 200, 1e-9)
	s.Supplier = &sim.Supplier{ProductionRate: 7, Level: 30}
	Near(t, "bought outside at capacity", once(t, s, 50, 100).Outsourced, 300, 1e-9)
}

func TestAnOrderDueAtAReviewArrivesFirst(t *testing.T) {
	s := sim.System{Demand: sim.Normal{Mean: 10}, LeadTime: sim.Constant(0.3), Review: 0.1, Level: 4}
	events := Must(s.Trace(t.Context(), sim.Run{Horizon: 50}, 0))
	for i, e := range events {
		if e.Kind == sim.Arrival && (events[i+1].Kind != sim.Review || events[i+1].Time != e.Time) {
			t.Fatalf("%+v is followed by %+v", e, events[i+1])
		}
	}
	Near(t, "stockouts", once(t, s, 1, 1e4).Stockouts, 0, 0)
}

func TestOrdersMayOvertake(t *testing.T) {
	s := sim.System{Demand: sim.Gamma{Mean: 10, SD: 3}, LeadTime: sim.Discrete{Values: []float64{0.5, 3.5}, Weights: []float64{1, 1}}, Review: 1, Level: 50}
	var ordered []float64
	overtaken := 0
	for _, e := range Must(s.Trace(t.Context(), sim.Run{Horizon: 200}, 0)) {
		if e.Kind == sim.Review && e.Units > 0 {
			ordered = append(ordered, e.Units)
		} else if e.Kind == sim.Arrival {
			at := slices.Index(ordered, e.Units)
			ordered, overtaken = slices.Delete(ordered, at, at+1), overtaken+at
		}
	}
	if overtaken == 0 {
		t.Error("no order overtook another")
	}
}

// By Little's law the mean net stock is S − μ·(R/2 + E L), whatever the lead time's shape.
func TestRandomLeadTimesKeepTheirMean(t *testing.T) {
	for _, lead := range []sim.LeadTime{sim.Uniform{Low: 1, High: 3}, sim.Gamma{Mean: 2, SD: 1.5}, sim.Discrete{Values: []float64{0, 8}, Weights: []float64{3, 1}}} {
		s := sim.System{Demand: sim.Normal{Mean: 10}, LeadTime: lead, Review: 1, Level: 30}
		got := once(t, s, s.Warmup(), 200_000)
		Near(t, fmt.Sprintf("net stock under %+v", lead), (got.StockTime-got.BacklogTime)/got.Time, 5, 0.35)
	}
}

func TestReplicationsDifferAndIgnoreTheWorkers(t *testing.T) {
	for _, demand := range []sim.Demand{sim.Normal{Mean: 10, SD: 3}, sim.Gamma{Mean: 10, SD: 3}, sim.Poisson{Mean: 10}, sim.FromHistory([]float64{1, 7, 22}, sim.Resample, 2)} {
		s := sim.System{Demand: demand, LeadTime: sim.Uniform{High: 2}, Review: 1, Level: 25}
		run := func(seed uint64, workers, first, count int) []sim.Tally {
			return Must(s.Replicate(t.Context(), sim.Run{Seed: seed, Horizon: 100, Workers: workers}, first, count))
		}
		all := run(1, 1, 0, 40)
		if !slices.Equal(all, slices.Concat(run(1, 7, 0, 15), run(1, 2, 15, 25))) {
			t.Errorf("%T: the workers or the batches changed the result", demand)
		}
		distinct := map[sim.Tally]bool{}
		for _, tally := range slices.Concat(all, run(2, 0, 0, 40)) {
			distinct[tally] = true
		}
		if len(distinct) != 80 {
			t.Errorf("%T: only %d of 80 replications differ", demand, len(distinct))
		}
	}
}

// Brownian demand with drift 1, over one period from an empty shelf, has a mean
// backlog of ∫ √t·(φ(√t) + √t·Φ(√t)) dt.
func TestIntegrationHasNoBiasAtAnyStep(t *testing.T) {
	const want, runs = 0.5913447461, 100_000
	s := sim.System{Demand: sim.Normal{Mean: 1, SD: 1}, LeadTime: sim.Constant(0), Review: 1}
	for _, steps := range []int{1, 4, 16} {
		var backlogs []float64
		for _, tally := range Must(s.Replicate(t.Context(), sim.Run{Seed: 1, Horizon: 1, Steps: steps}, 0, runs)) {
			backlogs = append(backlogs, tally.BacklogTime)
		}
		mean, variance := stat.MeanVariance(backlogs, nil)
		Near(t, fmt.Sprintf("backlog at %d steps", steps), mean, want, 4*math.Sqrt(variance/runs))
	}
}

func TestReplicationAllocatesNothingPerEvent(t *testing.T) {
	for _, demand := range []sim.Demand{sim.Normal{Mean: 10, SD: 3}, sim.Gamma{Mean: 10, SD: 3}, sim.Poisson{Mean: 10}} {
		s := sim.System{Demand: demand, LeadTime: sim.Constant(2.5), Review: 1, Level: 40}
		allocations := func(horizon float64) float64 { return testing.AllocsPerRun(3, func() { once(t, s, 0, horizon) }) }
		Near(t, "allocations in a long run", allocations(10_000), allocations(100), 0)
	}
}

func TestReplicateLimits(t *testing.T) {
	s := sim.System{Demand: sim.Poisson{Mean: 100}, LeadTime: sim.Constant(0), Review: 1e-12, Level: 1}
	_, err := s.Replicate(t.Context(), sim.Run{Horizon: 1}, 0, 2)
	Refused(t, err, "the limit is")
	s.LeadTime = sim.Constant(1)
	Refused(t, s.Check(), "at most 1000000 reviews")
	s.Review = 1
	ctx, cancel := context.WithCancel(t.Context())
	_, err = s.Replicate(ctx, sim.Run{Horizon: 1e4, Done: func(int) { cancel() }}, 0, 10_000)
	Refused(t, err, "canceled")
}

// Under a lead time that varies by a hair, no review is skipped.
func TestSkippingIdleReviewsChangesNothing(t *testing.T) {
	r := NewRandom(3)
	for range 200 {
		lead := float64(r.Between(0, 12)) + 0.5
		s := sim.System{Demand: sim.Poisson{Mean: r.Log(0.01, 1)}, LeadTime: sim.Constant(lead), Review: 1, Level: float64(r.Between(0, 6)), LostSales: r.IntN(2) == 0}
		if r.IntN(2) == 0 {
			s.ReorderPoint = new(s.Level - float64(r.Between(1, 4)))
		}
		if r.IntN(2) == 0 {
			s.Supplier = &sim.Supplier{ProductionRate: r.Log(0.2, 5), Level: 3}
		}
		run := sim.Run{Seed: r.Uint64(), Warmup: float64(r.Between(0, 50)), Horizon: 700, LongRun: r.IntN(2) == 0, Opposite: r.IntN(2) == 0}
		skipped := reflect.ValueOf(Must(s.Records(t.Context(), run, 0, 1))[0])
		s.LeadTime = sim.Uniform{Low: lead, High: lead + 1e-12}
		stepped := reflect.ValueOf(Must(s.Records(t.Context(), run, 0, 1))[0])
		for _, field := range reflect.VisibleFields(skipped.Type()) {
			switch got, want := skipped.FieldByIndex(field.Index), stepped.FieldByIndex(field.Index); got.Kind() {
			case reflect.Float64:
				Near(t, field.Name, got.Float(), want.Float(), 1e-6)
			case reflect.Array:
				Near(t, field.Name, got.Index(0).Float(), want.Index(0).Float(), 1e-6)
				Near(t, field.Name, got.Index(1).Float(), want.Index(1).Float(), 1e-5)
			}
		}
	}
}

// With 30 customers in a period from a stock of 28.5, the stock is 28.5 − j for
// as long as exactly j have come.
func TestAHeadcountIntegratesAsSingleCustomersDo(t *testing.T) {
	const periods = 200_000
	var stock, backlog float64
	for j := 0.0; j < 100; j++ {
		time := distuv.Poisson{Lambda: 30}.Survival(j) / 30
		stock, backlog = stock+max(0, 28.5-j)*time, backlog+max(0, j-28.5)*time
	}
	got := once(t, sim.System{Demand: sim.Poisson{Mean: 30}, LeadTime: sim.Constant(0), Review: 1, Level: 28.5}, 0, periods)
	Close(t, "stock", got.StockTime/periods, stock, 0.002)
	Close(t, "backlog", got.BacklogTime/periods, backlog, 0.02)
}
