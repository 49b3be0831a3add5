package validation_test

import (
	"flag"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/validation"
)

var coverageSeeds = flag.Int("seeds", 200, "seeds for each region of the coverage test")

// region is a scenario, and the true values of some of its quantities. NaN stands
// for the exact value that the product has.
type region struct {
	name, text string
	options    validation.Options
	truths     []truth
}

type truth struct {
	quantity string
	value    float64
	// cautious marks an interval that is known to cover too often, because what it
	// measures is too rare to be seen in a run of this length.
	cautious bool
}

func exactly(quantities ...string) (truths []truth) {
	for _, quantity := range quantities {
		truths = append(truths, truth{quantity: quantity, value: math.NaN()})
	}
	return truths
}

func cautiously(truths []truth) []truth {
	truths = slices.Clone(truths)
	for i := range truths {
		truths[i].cautious = true
	}
	return truths
}

// steadyState solves a Markov chain, whose step spreads the chance of a state.
func steadyState(states int, step func(from int, to func(state int, chance float64))) []float64 {
	balance, total := mat.NewDense(states, states, nil), mat.NewVecDense(states, nil)
	for from := range states {
		balance.Set(from, from, balance.At(from, from)-1)
		step(from, func(to int, chance float64) { balance.Set(to, from, balance.At(to, from)+chance) })
	}
	for state := range states {
		balance.Set(0, state, 1)
	}
	total.SetVec(0, 1)
	var chances mat.VecDense
	if err := chances.SolveVec(balance, total); err != nil {
		panic(err)
	}
	return chances.RawVector().Data
}

// vendorTruths follow a vendor's shelf from review to review, in steps of grain,
// under Poisson orders with a mean of 5.
func vendorTruths(capacity, level, grain float64) []truth {
	states, orders := int(math.Round(level/grain))+1, distuv.Poisson{Lambda: 5}
	each := func(from int, visit func(chance, left, made, bought float64)) {
		for order := 0.0; order < 40; order++ {
			left := max(0, float64(from)*grain-order)
			visit(orders.Prob(order), left, min(capacity, level-left), max(0, order-float64(from)*grain))
		}
	}
	var stock, outsourced float64
	for state, share := range steadyState(states, func(from int, to func(int, float64)) {
		each(from, func(chance, left, made, _ float64) { to(int(math.Round((left+made)/grain)), chance) })
	}) {
		each(state, func(chance, left, made, bought float64) {
			stock += share * chance * (left + made*made/capacity/2)
			outsourced += share * chance * bought
		})
	}
	return []truth{{quantity: "vendor.stock", value: stock}, {quantity: "vendor.cost.shortage", value: outsourced}}
}

// lostSalesTruths follow the last sales, which are the orders in transit, of a
// level of 3 over a lead time of 8 reviews. Poisson demand has a mean of 1.
func lostSalesTruths() []truth {
	const level, lead = 3, 8
	var states [][lead]int
	position := map[[lead]int]int{}
	var list func(sales [lead]int, at, left int)
	list = func(sales [lead]int, at, left int) {
		if at == lead {
			position[sales], states = len(states), append(states, sales)
			return
		}
		for sales[at] = 0; sales[at] <= left; sales[at]++ {
			list(sales, at+1, left-sales[at])
		}
	}
	list([lead]int{}, 0, level)
	each := func(from int, visit func(chance float64, sold int, lost bool)) {
		shelf := level
		for _, sold := range states[from] {
			shelf -= sold
		}
		for demand := range 20 {
			visit(distuv.Poisson{Lambda: 1}.Prob(float64(demand)), min(shelf, demand), demand > shelf)
		}
	}
	var sales, served float64
	for state, share := range steadyState(len(states), func(from int, to func(int, float64)) {
		each(from, func(chance float64, sold int, _ bool) {
			to(position[[lead]int(append([]int{sold}, states[from][:lead-1]...))], chance)
		})
	}) {
		each(state, func(chance float64, sold int, lost bool) {
			if sales += share * chance * float64(sold); !lost {
				served += share * chance
			}
		})
	}
	return []truth{{quantity: "buyer.1.fill_rate", value: sales}, {quantity: "buyer.1.cycle_service", value: served}}
}

func regions() []region {
	short := validation.Options{Replications: 20, Horizon: 300}
	six := exactly("total.cost", "buyer.1.stock", "buyer.1.backlog", "buyer.1.fill_rate", "buyer.1.cycle_service", "buyer.1.ready_rate")
	plain := func(name, demand string) region {
		return region{name, periodic("demand: 10, lead_time: 1.5, "+demand, "review: 1, safety_factor: 1"), short, six}
	}
	vendor := func(capacity string) string {
		return periodic("demand: 5, demand_model: poisson", "review: 1, level: 9, vendor_safety_factor: 6.708203932499369") +
			"vendor: {production_rate: " + capacity + ", setup_cost: 1, holding_cost: 1, shortage_cost: 1}"
	}
	few := exactly("total.cost", "buyer.1.backlog", "buyer.1.fill_rate", "buyer.1.order_service")
	return []region{
		plain("normal", "demand_sd: 4"), plain("gamma", "demand_sd: 4, demand_model: gamma"), plain("poisson", "demand_model: poisson"),
		plain("compound", "demand_model: poisson, customer_sizes: {1: 3, 3: 1}"),
		{"compound crowds", periodic("demand: 50, demand_model: poisson, customer_sizes: {1: 3, 3: 1}", "review: 1, safety_factor: 0.5"), validation.Options{Replications: 20, Horizon: 100}, six},
		{"every control", periodic("demand: 2, demand_model: poisson, lead_time: 6", "review: 1, level: 16"), validation.Options{Replications: 64, Horizon: 200}, six},
		{"long order cycle", periodic("demand: 2, demand_model: poisson, lead_time: 3", "review: 1, reorder_point: 5, level: 45"), validation.Options{Replications: 20, Horizon: 600}, few},
		{"nearly periodic cycle", periodic("demand: 100, demand_model: poisson, lead_time: 1", "review: 1, reorder_point: 150, level: 1100"), validation.Options{Replications: 20, Horizon: 500}, few},
		{"load near 1", vendor("5.1"), validation.Options{Replications: 20, Horizon: 600}, vendorTruths(5.1, 20, 0.1)},
		{"load of 1", vendor("5"), validation.Options{Replications: 20, Horizon: 600}, vendorTruths(5, 20, 1)},
		{"lost sales", periodic("demand: 1, demand_model: poisson, lead_time: 8, unmet: lost", "review: 1, level: 3"), validation.Options{Replications: 20, Horizon: 400}, lostSalesTruths()},
		{"slow mover", periodic("demand: 0.02, demand_model: poisson, lead_time: 14", "review: 1, level: 1"), validation.Options{Replications: 20, Horizon: 5000}, append(six, few[3])},
		{"rare shortages", periodic("demand: 10, demand_model: poisson, lead_time: 1", "review: 1, level: 32"), validation.Options{Replications: 20, Horizon: 1000}, append(cautiously(few[1:2]), few[0], few[2], few[3])},
		{"hardly any shortage", periodic("demand: 10, demand_model: poisson, lead_time: 1", "review: 1, level: 37"), validation.Options{Replications: 20, Horizon: 500}, cautiously(few[1:])},
	}
}

// slowRegions are left out of a run with fewer seeds than these.
var slowRegions = map[string]int{
	"nearly periodic cycle": 300, "custom outages": 300, "custom yield": 300, "custom lognormal sizes": 300,
	"custom queue at 0.8": 500, "custom queue at 0.95": 500, "custom queue, lognormal": 500,
}

// The share of seeds whose interval covers must lie between 93% and 97%, but for
// what chance in so few seeds explains. With -seeds 4000 that is next to nothing.
func TestIntervalsCoverTheTruth(t *testing.T) {
	seeds := float64(*coverageSeeds)
	allowed := max(0.02, 3.5*math.Sqrt(0.95*0.05/seeds))
	for _, r := range slices.Concat(regions(), customRegions(), networkRegions()) {
		t.Run(r.name, func(t *testing.T) {
			if needed := slowRegions[r.name]; *coverageSeeds < needed {
				t.Skipf("it is slow, so it needs -seeds of at least %d", needed)
			}
			t.Parallel()
			all, covered := read(r.text), make([]float64, len(r.truths))
			r.options.Workers = 1
			for _, truth := range r.truths {
				r.options.Quantities = append(r.options.Quantities, truth.quantity)
			}
			for r.options.Seed = range uint64(seeds) {
				for i, row := range Must(validation.Simulate(t.Context(), all, r.options)).Rows {
					want := r.truths[i].value
					if math.IsNaN(want) {
						want = *row.Analytic
					}
					if math.Abs(*row.Simulated-want) <= *row.HalfWidth {
						covered[i]++
					}
				}
			}
			for i, truth := range r.truths {
				share := covered[i] / seeds
				if t.Logf("%-24s %.1f%%", truth.quantity, 100*share); truth.cautious {
					share = min(share, 0.95)
				}
				Near(t, "coverage of "+truth.quantity, share, 0.95, allowed)
			}
		})
	}
}
