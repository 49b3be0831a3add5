// Speed measures the simulator against SimPy, SciPy and bare loops, and fails
// unless all of them find the same service levels. docs/performance.md has its
// figures.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"
	"slices"
	"time"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/periodic"
)

const simpyReviews = 30_000

type meter struct {
	rounds int
	rows   [][]render.Cell
}

func main() {
	python := flag.String("python", "/usr/bin/python3", "a Python that has SimPy and SciPy")
	rounds := flag.Int("rounds", 7, "runs of each contestant, of which the fastest counts")
	flag.Parse()
	log.SetFlags(0)
	if err := (&meter{rounds: max(1, *rounds)}).run(context.Background(), *python); err != nil {
		log.Fatal(err)
	}
}

func (m *meter) run(ctx context.Context, python string) error {
	page := render.NewPage(os.Stdout, render.Text, fmt.Sprintf("Speed on %d cores, with %s", runtime.NumCPU(), runtime.Version()))
	var notes []string
	races := []func(context.Context, string, int) (string, error){raceOptimum, raceChain, raceCustomers, raceDepot}
	for _, race := range races {
		note, err := race(ctx, python, m.rounds)
		if err != nil {
			return err
		}
		notes = append(notes, note)
	}
	for i, j := range jobs() {
		bare, reference, err := m.race(ctx, j)
		if err == nil && i == 0 {
			var speed float64
			var found service
			if speed, found, err = runSimPy(ctx, python, simpyReviews); err == nil {
				err = m.add(j, "SimPy", speed, bare, found, reference, simpyReviews)
			}
		}
		if err != nil {
			return err
		}
		note, err := memory(ctx, j)
		if err != nil {
			return err
		}
		notes = append(notes, note)
	}
	page.Table(render.Table{Keys: 2, Rows: slices.Values(m.rows), Columns: []render.Column{
		{Header: "job"}, {Header: "contestant"}, {Header: "million/s"}, {Header: "× bare"},
		{Header: "fill rate", Style: render.Even}, {Header: "cycle service", Style: render.Even}, {Header: "stock", Style: render.Even},
	}})
	gains, err := controlGains(ctx)
	page.List(append(notes, gains...))
	if err != nil {
		return err
	}
	return page.Close()
}

// race runs the contestants in turn, so that a busy moment hits them alike.
func (m *meter) race(ctx context.Context, j job) (bareSpeed float64, reference service, err error) {
	names := []string{"bare loop", "stocktake", "stocktake, 2 workers"}
	if j.unit == "shipments" {
		names = names[:2] // one replay has nothing to share out
	}
	speeds, found := make([]float64, len(names)), make([]service, len(names))
	for range m.rounds {
		for workers := range names {
			start := time.Now()
			if workers == 0 {
				found[0] = j.bare(j.reviews)
			} else if found[workers], err = j.simulate(ctx, j.reviews, workers); err != nil {
				return 0, service{}, err
			}
			speeds[workers] = max(speeds[workers], j.perReview*float64(j.reviews)/time.Since(start).Seconds())
		}
	}
	for i := 0; err == nil && i < len(names); i++ {
		err = m.add(j, names[i], speeds[i], speeds[0], found[i], found[0], j.reviews)
	}
	return speeds[0], found[0], err
}

// add records a result if it lies within about five standard errors of the bare loop's.
func (m *meter) add(j job, contestant string, speed, bareSpeed float64, found, reference service, reviews int) error {
	noise := 1 / math.Sqrt(float64(reviews))
	if math.Abs(found.fill-reference.fill) > 0.25*noise || math.Abs(found.cycle-reference.cycle) > 2.5*noise || math.Abs(found.stock-reference.stock) > 100*noise {
		return fmt.Errorf("%s: %s found %+v, and the bare loop %+v", j.name, contestant, found, reference)
	}
	round := func(x float64) render.Cell { return render.Number(math.Round(x*1000) / 1000) }
	m.rows = append(m.rows, []render.Cell{
		render.Word(j.name + " " + j.unit), render.Word(contestant), round(speed / 1e6), round(speed / bareSpeed),
		render.Number(found.fill), render.Number(found.cycle), render.Number(found.stock),
	})
	return nil
}

func memory(ctx context.Context, j job) (string, error) {
	var bytes [2]uint64
	for i, reviews := range []int{j.reviews / 10, j.reviews} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if _, err := j.simulate(ctx, reviews, 1); err != nil {
			return "", err
		}
		runtime.ReadMemStats(&after)
		bytes[i] = (after.TotalAlloc - before.TotalAlloc) >> 10
	}
	return fmt.Sprintf("%s allocates %d KB in all, and %d KB at ten times the horizon.", j.name, bytes[0], bytes[1]), nil
}

// controlGains times the way to a ±0.1% interval on one core, with and without
// the control variate.
func controlGains(ctx context.Context) (notes []string, err error) {
	system := sim.System{Demand: sim.Poisson{Mean: mean}, LeadTime: sim.Constant(half), Review: 1, Level: level}
	model := sealed.Open(periodic.New(periodic.Item{System: system}))
	cost := singlestage.Prices{Order: 10, Holding: 1, Shortage: 5}.Cost()
	for i, metric := range []montecarlo.Metric{singlestage.Stock, cost} {
		var seconds [2]float64
		for way := range seconds {
			metric.Plain = way == 1
			sample := montecarlo.New(model, montecarlo.Settings{Seed: 1, Workers: 1, Horizon: 100})
			start := time.Now()
			err := sample.Until(ctx, func() (float64, error) {
				e := sample.Estimate(metric)
				return e.HalfWidth / (0.001 * e.Value), nil
			})
			if err != nil {
				return nil, err
			}
			seconds[way] = time.Since(start).Seconds()
		}
		notes = append(notes, fmt.Sprintf("The poisson job's %s is known to ±0.1%% in %.0f ms, and in %.0f ms without the control variate.",
			[]string{"stock", "cost"}[i], 1000*seconds[0], 1000*seconds[1]))
	}
	return notes, nil
}
