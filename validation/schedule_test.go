package validation_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/validation"
)

func TestShippingOnceTheBatchIsMadeCostsWhatGoyalFound(t *testing.T) {
	const text = `
model: schedule
vendor: {production_rate: 3200, setup_cost: 400, holding_cost: 4}
buyers: [{demand: %g, order_cost: 25, holding_cost: 5}]
symbols: {P: vendor.production_rate, D: buyer.1.demand, n: %d, q: 198}
policy: {shipments: [{at: n*q/P + (j-1)*q/D, size: q, repeat: n}]}
claims: [{quantity: total.cost, formula: D/q*(25 + 400/n) + q/2*(5 + 4*(n*(1 + D/P) - 1))}]`
	for n := 1; n <= 8; n++ {
		for _, demand := range []float64{100, 800, 1000, 1600, 3000} {
			scenario := fmt.Sprintf(text, demand, n)
			settled(t, validate(t, scenario, validation.Options{}), scenario)
		}
	}
}

func TestALotTooManyCyclesLateIsRefused(t *testing.T) {
	_, err := validation.Validate(t.Context(), read(`
model: schedule
vendor: {production_rate: 20, setup_cost: 1, holding_cost: 1}
buyers: [{demand: 10, order_cost: 1, holding_cost: 1}]
policy: {shipments: [{at: 10001, size: 10}]}`), validation.Options{})
	Refused(t, err, "policy.shipments", "within 10000 cycles")
}

// timetable has whole times and sizes, so that its unrolling has no rounding.
type timetable struct {
	cycle, productionTime int
	rate                  float64
	demands               []float64
	lots                  []lot
}

type lot struct {
	buyer, at int
	size      float64
}

// No lot of a random timetable waits for longer than so many cycles.
const longestWait = 5

func randomTimetable(r Random, buyers int) timetable {
	tt := timetable{productionTime: r.Between(1, 6)}
	speed := r.Between(2, 4)
	tt.cycle = speed * tt.productionTime
	for buyer := range buyers {
		demand := r.Between(1, 9)
		tt.demands = append(tt.demands, float64(demand))
		tt.rate += float64(speed * demand)
		for left := demand * tt.cycle; left > 0; {
			size := r.Between(1, left)
			tt.lots, left = append(tt.lots, lot{buyer: buyer, size: float64(size)}), left-size
		}
	}
	made := 0.0
	for _, i := range r.Perm(len(tt.lots)) {
		made += tt.lots[i].size
		ready := int(math.Ceil(made / tt.rate))
		tt.lots[i].at = []int{ready, r.Between(ready, longestWait*tt.cycle), r.Between(1, longestWait) * tt.cycle}[r.IntN(3)]
	}
	return tt
}

// unroll starts from nothing, runs batch after batch one unit of time at a
// time, and returns the quantities of the last cycle. Each buyer is given the
// least stock that avoids a shortage in it, and a spare amount.
func (tt timetable) unroll(spare float64) map[string]float64 {
	const cycles = 4 * longestWait
	start := (cycles - 1) * tt.cycle
	var due []lot
	for batch := range cycles {
		for _, l := range tt.lots {
			due = append(due, lot{l.buyer, batch*tt.cycle + l.at, l.size})
		}
	}
	slices.SortStableFunc(due, func(a, b lot) int { return cmp.Compare(a.at, b.at) })
	// A party's path has its stock at both ends of each step; the vendor's is last.
	vendor := len(tt.demands)
	levels, paths := make([]float64, vendor+1), make([][]float64, vendor+1)
	want, shipments := map[string]float64{}, 0
	for time := range cycles * tt.cycle {
		before := slices.Clone(levels)
		if time%tt.cycle < tt.productionTime {
			levels[vendor] += tt.rate
		}
		for i, demand := range tt.demands {
			levels[i] -= demand
		}
		if time >= start {
			for i := range paths {
				paths[i] = append(paths[i], before[i], levels[i])
			}
			if len(due) > 0 && due[0].at == time+1 {
				// The first of several lots at one instant is the same whatever their order.
				name := fmt.Sprint("shipment.", shipments+1)
				want[name+".time"], want[name+".vendor_before"] = float64(time+1-start), levels[vendor]
			}
		}
		for ; len(due) > 0 && due[0].at == time+1; due = due[1:] {
			levels[vendor] -= due[0].size
			levels[due[0].buyer] += due[0].size
			if time >= start {
				shipments++
			}
		}
		if time+1 == start+tt.productionTime {
			want["production_end.vendor.stock"] = levels[vendor]
		}
	}
	for i, path := range paths {
		name, raise, total := "vendor", 0.0, 0.0
		if i != vendor {
			name, raise = fmt.Sprint("buyer.", i+1), spare-slices.Min(path)
			want[name+".opening_stock"] = path[0] + raise
		}
		for _, level := range path {
			total += level
		}
		want[name+".stock"], want[name+".peak_stock"] = total/float64(len(path))+raise, slices.Max(path)+raise
	}
	return want
}

func (tt timetable) scenario(opening string, quantities map[string]float64) string {
	var text strings.Builder
	fmt.Fprintf(&text, "model: schedule\nvendor: {production_rate: %g, setup_cost: 400, holding_cost: 4}\nbuyers:\n", tt.rate)
	for _, demand := range tt.demands {
		fmt.Fprintf(&text, "  - {demand: %g, order_cost: 25, holding_cost: 5}\n", demand)
	}
	fmt.Fprintf(&text, "policy:\n%s  shipments:\n", opening)
	for _, l := range tt.lots {
		fmt.Fprintf(&text, "    - {buyer: %d, at: %d, size: %g}\n", l.buyer+1, l.at, l.size)
	}
	text.WriteString("claims:\n")
	for name, value := range quantities {
		fmt.Fprintf(&text, "  - {quantity: %s, value: %.10f}\n", name, value)
	}
	return text.String()
}

func TestSchedulesPastTheirCycleMatchTheirUnrolling(t *testing.T) {
	t.Parallel()
	r := NewRandom(1)
	for range 300 {
		tt := randomTimetable(r, []int{1, r.Between(2, 5)}[r.IntN(2)])
		spare := float64(r.IntN(3))
		want := tt.unroll(spare)
		opening := func(less float64) string {
			return "  opening: " + list(len(tt.demands), func(i int) float64 { return want[fmt.Sprintf("buyer.%d.opening_stock", i+1)] - less }) + "\n"
		}
		text := tt.scenario("", want)
		if spare > 0 {
			text = tt.scenario(opening(0), want)
		}
		report := validate(t, text, validation.Options{Horizon: float64(r.IntN(4) * tt.cycle)})
		settled(t, report, text)
		for name, value := range want {
			Near(t, name, *find(t, report, name).Simulated, value, 1e-9)
		}
		_, err := validation.Validate(t.Context(), read(tt.scenario(opening(spare+0.5), want)), validation.Options{})
		Refused(t, err, "runs out, and is 0.5 units short")
		if t.Failed() {
			t.Fatal(text)
		}
	}
}
