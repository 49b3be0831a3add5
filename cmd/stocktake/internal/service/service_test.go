package service_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/cmd/stocktake/internal/service"
	"example.com/stocktake.git/internal/history"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func question(model string, lead float64) service.Question {
	return service.Question{Review: 1, Buyer: scenarios.Buyer{DemandModel: model, Block: 1, LeadTime: scenarios.LeadTime{Mean: lead}}}
}

func generate(periods int, draw func(period float64) float64) []float64 {
	demand := make([]float64, periods)
	for i := range demand {
		demand[i] = draw(float64(i))
	}
	return demand
}

// poisson counts arrivals, since gonum's sampler is off from a mean of 10 up.
func poisson(r Random, mean float64) (count float64) {
	for time := r.ExpFloat64(); time < mean; time += r.ExpFloat64() {
		count++
	}
	return count
}

type answer struct{ *service.Result }

func ask(t testing.TB, q service.Question, season int, demands ...[]float64) answer {
	t.Helper()
	h := &history.History{Season: season}
	for i, demand := range demands {
		h.Items = append(h.Items, history.Item{Name: fmt.Sprint("item", i), Demand: demand})
	}
	return answer{Must(service.Answer(t.Context(), h, q))}
}

func (a answer) row(quantity string) validation.Row {
	for _, row := range a.Rows {
		if row.Quantity == quantity {
			return row
		}
	}
	panic("no row for " + quantity)
}

// The recommended level must lie between the exact levels for the target less
// and plus the sampling error.
func TestLevelMatchesTheExactFormula(t *testing.T) {
	r := NewRandom(1)
	for _, c := range []struct {
		model string
		exact orderupto.Demand
	}{
		{"resample", orderupto.Demand{Distribution: orderupto.Poisson, Mean: 0.05}},
		{"poisson", orderupto.Demand{Distribution: orderupto.Poisson, Mean: 0.3}},
		{"resample", orderupto.Demand{Distribution: orderupto.Poisson, Mean: 20}},
		{"negative-binomial", orderupto.Demand{Distribution: orderupto.Poisson, Mean: 4}},
		{"resample", orderupto.Demand{Distribution: orderupto.Gamma, Mean: 50, SD: 30}},
		{"gamma", orderupto.Demand{Distribution: orderupto.Gamma, Mean: 2, SD: 4}},
		{"normal", orderupto.Demand{Mean: 100, SD: 15}},
	} {
		d := c.exact
		demand := generate(200_000, func(float64) float64 {
			switch d.Distribution {
			case orderupto.Poisson:
				return poisson(r, d.Mean)
			case orderupto.Gamma:
				return distuv.Gamma{Alpha: d.Mean * d.Mean / (d.SD * d.SD), Beta: d.Mean / (d.SD * d.SD), Src: r}.Rand()
			}
			return d.Mean + d.SD*r.NormFloat64()
		})
		d.Mean, d.SD = stat.MeanStdDev(demand, nil)
		for _, measure := range []string{"fill_rate", "cycle_service"} {
			q, target := question(c.model, 2), 0.97
			if q.TargetFill = &target; measure == "cycle_service" {
				q.TargetFill, q.TargetCycle = nil, &target
			}
			a := ask(t, q, 0, demand)
			level, got := *a.row("policy.level").Analytic, a.row(measure)
			exact := func(level float64) float64 {
				o := Must(orderupto.Evaluate(orderupto.Buyer{Demand: d, LeadTime: 2}, orderupto.Policy{Review: 1, Level: level}))
				return map[string]float64{"fill_rate": o.FillRate, "cycle_service": o.CycleService}[measure]
			}
			noise, step := 2**got.HalfWidth, 0.0
			if d.Distribution == orderupto.Poisson {
				step = 1
			}
			if *got.Simulated < target || exact(level) < target-noise || exact(level-step) > target+noise {
				t.Errorf("%s %+v: the level %g gives %s %g, and exactly %g", c.model, d, level, measure, *got.Simulated, exact(level))
			}
			Near(t, measure, *got.Simulated, exact(level), noise)
		}
	}
}

// With a lead time of 1 the net stock ends its periods at 6, −2, 1 and 3.
func TestBacktestWorkedByHand(t *testing.T) {
	q := question("resample", 1)
	q.Level, q.Buyer.ShortageCost = new(10.0), 4
	a := ask(t, q, 0, []float64{4, 8, 1, 6})
	Close(t, "fill rate", *a.row("backtest.fill_rate").Simulated, 17.0/19, 1e-15)
	Close(t, "cycle service", *a.row("backtest.cycle_service").Simulated, 0.75, 1e-15)
	Close(t, "cost", *a.row("backtest.cost").Simulated, 2, 1e-15)
	q.Holdout = 4
	a = ask(t, q, 0, []float64{1, 3, 4, 8, 1, 6})
	Close(t, "held-out fill rate", *a.row("backtest.fill_rate").Simulated, 17.0/19, 1e-15)
	Close(t, "mean before the hold-out", *a.row("demand.mean").Analytic, 2, 0)
}

func TestSteadyDemandNeedsNoSafetyStock(t *testing.T) {
	q := question("resample", 2)
	q.TargetCycle = new(0.99)
	Near(t, "level", *ask(t, q, 0, []float64{7, 7, 7}).row("policy.level").Analytic, 21, 0)
}

func TestTheCurveRises(t *testing.T) {
	q, r := question("resample", 1), NewRandom(1)
	q.TargetFill, q.Curves, q.Buyer.LostSales = new(0.9), 1, true
	last, points := -1.0, 0
	for _, row := range ask(t, q, 0, generate(100, func(float64) float64 { return poisson(r, 30) })).Rows {
		if row.Quantity == "curve.fill_rate" {
			if points++; *row.Simulated < last {
				t.Errorf("the fill rate falls at %v", row.Point)
			}
			last = *row.Simulated
		}
	}
	if points < 10 || last < 0.999 {
		t.Errorf("%d points, up to %g", points, last)
	}
}

func TestWarnings(t *testing.T) {
	q, r := question("resample", 1), NewRandom(1)
	q.Level, q.Options.Replications, q.Options.Horizon = new(100.0), 2, 10
	notes := func(demands ...[]float64) string { return strings.Join(ask(t, q, 12, demands...).Notes, "\n") }
	for want, demand := range map[string][]float64{
		"has a trend":  generate(60, func(x float64) float64 { return poisson(r, 50+x) }),
		"has a season": generate(60, func(x float64) float64 { return poisson(r, 80+40*math.Sin(x*math.Pi/6)) }),
		"is short":     {4, 9, 5},
	} {
		if got := notes(demand); !strings.Contains(got, want) || strings.Count(got, "Warning") != 1 {
			t.Errorf("want only %q in:\n%s", want, got)
		}
	}
	var plain [][]float64
	for range 100 {
		plain = append(plain, generate(60, func(float64) float64 { return poisson(r, 50) }))
	}
	if got := notes(append(plain, []float64{0, 0})...); strings.Contains(got, "Warning") || !strings.Contains(got, "item100 is unusable") {
		t.Errorf("independent demand, and one item without any:\n%s", got)
	}
}

func BenchmarkThousandItems(b *testing.B) {
	r := NewRandom(1)
	var demands [][]float64
	for range 1000 {
		mean, lumpy := r.Log(0.05, 500), r.Log(0.5, 50)
		demands = append(demands, generate(730, func(float64) float64 {
			return poisson(r, distuv.Gamma{Alpha: lumpy, Beta: lumpy / mean, Src: r}.Rand())
		}))
	}
	q := question("resample", 2)
	q.TargetFill = new(0.98)
	for b.Loop() {
		ask(b, q, 7, demands...)
	}
}

// BenchmarkSlowMovers is shaped like the M5 data: 1941 days, most without a sale.
func BenchmarkSlowMovers(b *testing.B) {
	r := NewRandom(1)
	var demands [][]float64
	for range 100 {
		mean := r.Log(0.04, 0.8)
		demands = append(demands, generate(1941, func(float64) float64 { return poisson(r, mean*r.ExpFloat64()) }))
	}
	for _, rolling := range []bool{false, true} {
		b.Run(fmt.Sprint("rolling=", rolling), func(b *testing.B) {
			q := question("resample", 2)
			q.TargetFill, q.Rolling, q.Options.Workers = new(0.95), rolling, 1
			for b.Loop() {
				ask(b, q, 7, demands...)
			}
			b.ReportMetric(b.Elapsed().Seconds()*10/float64(b.N), "ms/item")
		})
	}
}

// A lead time with a spread too small to matter takes the simulator of package sim.
func TestSharedPathsMatchTheSimulator(t *testing.T) {
	r := NewRandom(2)
	for _, c := range []struct{ review, lead, mean, level float64 }{{1, 2, 0.4, 3}, {2, 1, 300, 930}, {0.5, 1.3, 5, 11}, {1, 0, 2, 3}} {
		demand := generate(300, func(float64) float64 { return poisson(r, c.mean) })
		q := question("resample", c.lead)
		q.Review, q.Level, q.Buyer.OrderCost, q.Buyer.BackorderCost, q.Options.Replications = c.review, &c.level, 1, 2, 32
		shared := ask(t, q, 0, demand)
		q.Buyer.LeadTime = scenarios.LeadTime{Distribution: "uniform", Low: c.lead, High: c.lead + 1e-12}
		simulated := ask(t, q, 0, demand)
		q.Buyer.LeadTime, q.Pack = scenarios.LeadTime{Mean: c.lead}, 1e-6
		for _, other := range []answer{simulated, ask(t, q, 0, demand)} {
			for _, name := range []string{"fill_rate", "cycle_service", "stock", "cost"} {
				a, b := shared.row(name), other.row(name)
				Near(t, fmt.Sprint(name, c), *a.Simulated, *b.Simulated, 2.2*math.Hypot(*a.HalfWidth, *b.HalfWidth))
			}
		}
	}
}

// Lots of 50 come every fifth period, so a level of 10 holds 25 on average.
func TestMinimumsAndPacksAreSimulated(t *testing.T) {
	q := question("resample", 0)
	q.Level, q.MinOrder, q.Pack, q.Buyer.OrderCost = new(10.0), 42, 25, 1
	a := ask(t, q, 0, generate(51, func(float64) float64 { return 10 }))
	Near(t, "stock", *a.row("stock").Simulated, 25, 0.05)
	Near(t, "orders", *a.row("cost").Simulated, 0.2, 0.002)
}

func TestGrowingDemandIsNoticedAndFollowed(t *testing.T) {
	q, r := question("resample", 2), NewRandom(3)
	q.TargetFill = new(0.95)
	var demands [][]float64
	for range 12 {
		demands = append(demands, generate(120, func(x float64) float64 { return poisson(r, 20+x) }))
	}
	if a := ask(t, q, 0, demands...); !strings.Contains(a.Notes[0], "--rolling") || a.Catalogue.Recent.FillRate() > 0.6 {
		t.Error(a.Notes)
	}
	q.Rolling, q.Holdout = true, 30
	a := ask(t, q, 0, demands...)
	Near(t, "fill rate", a.Catalogue.Own.FillRate(), 0.955, 0.02)
	Near(t, "next level", *a.row("policy.level").Analytic, 3*141, 45)
}

func TestWorkersChangeNoLevel(t *testing.T) {
	r := NewRandom(1)
	demands := make([][]float64, 6)
	for i := range demands {
		demands[i] = generate(60, func(float64) float64 { return poisson(r, 4) })
	}
	withWorkers := func(workers int) *service.Result {
		q := question("resample", 2)
		q.TargetFill = new(0.9)
		q.Options.Workers = workers
		return ask(t, q, 0, demands...).Result
	}
	if !reflect.DeepEqual(withWorkers(1), withWorkers(4)) {
		t.Error("the results differ")
	}
}
