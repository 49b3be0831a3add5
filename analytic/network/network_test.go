package network

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"example.com/stocktake.git/analytic"
	. "example.com/stocktake.git/internal/testkit"
)

var background = context.Background()

func alone(s Stage) Network {
	s.Supplier = Outside
	return Network{Stages: []Stage{s}}
}

func outcomeOf(s Stage) Outcome { return Must(Evaluate(background, alone(s)))[0] }
func bestOf(s Stage) Stage      { return Must(Best(background, alone(s))).Stages[0] }
func costOf(n Network) float64  { return totalCost(Must(Evaluate(background, n))) }

func (s Stage) with(point, lot float64) Stage {
	s.ReorderPoint, s.Quantity = point, lot
	return s
}

func (s Stage) free() Stage {
	s.FindPoint, s.FindQuantity = true, true
	return s
}

func (n Network) at(levels ...float64) Network {
	n.Stages = slices.Clone(n.Stages)
	for i, level := range levels {
		n.Stages[i].ReorderPoint = level - 1
	}
	return n
}

func (n Network) levels() (levels []float64) {
	for _, s := range n.Stages {
		levels = append(levels, s.ReorderPoint+1)
	}
	return levels
}

// chain has its lead times and echelon holding rates from the root down, and charges transit at the sender's rate.
func chain(demand, backorder float64, leads, echelonRates []float64) Network {
	n, rate := Network{Echelon: true}, 0.0
	for i, lead := range leads {
		n.Stages = append(n.Stages, Stage{Supplier: i - 1, LeadTime: lead, TransitCost: rate, HoldingCost: rate + echelonRates[i], Quantity: 1, FindPoint: true})
		rate += echelonRates[i]
	}
	n.Stages[len(leads)-1].Demand, n.Stages[len(leads)-1].BackorderCost = demand, backorder
	return n
}

func shops(depotLead float64, demands ...float64) Network {
	n := alone(Stage{LeadTime: depotLead, HoldingCost: 0.5, Quantity: 1, FindPoint: true})
	for _, demand := range demands {
		n.Stages = append(n.Stages, Stage{Demand: demand, LeadTime: 1, HoldingCost: 1, BackorderCost: 10, Quantity: 1, FindPoint: true})
	}
	return n
}

var (
	smallLots  = Stage{Demand: 1.5, LeadTime: 2, HoldingCost: 20, BackorderCost: 150, OrderCost: 100}
	normalCase = Stage{Demand: 1300, DemandSD: 150, LeadTime: 1.0 / 12, HoldingCost: 0.225, BackorderCost: 7.5, OrderCost: 8}
	quarters   = []float64{0.25, 0.25, 0.25, 0.25}
)

func wantLevels(t *testing.T, n Network, want ...float64) {
	t.Helper()
	if got := n.levels(); !slices.Equal(got, want) {
		t.Errorf("levels %v, want %v", got, want)
	}
}

func TestPublishedLots(t *testing.T) {
	for _, c := range []struct {
		stage            Stage
		point, lot, cost float64
	}{
		{smallLots, 3, 5, 107.92358},
		{Stage{Demand: 12, LeadTime: 0.5, HoldingCost: 4, BackorderCost: 28, OrderCost: 4}, 6, 7, 28.241313},
	} {
		best := bestOf(c.stage.free())
		Near(t, "point", best.ReorderPoint, c.point, 0)
		Near(t, "lot", best.Quantity, c.lot, 0)
		Close(t, "cost", outcomeOf(best).Cost(), c.cost, 5e-8)
	}
	o := outcomeOf(smallLots.with(3, 5))
	Near(t, "stock", o.Stock, 3.105433, 5e-7)
	Near(t, "backlog", o.Backlog, 0.105433, 5e-7)
	Near(t, "fill rate", o.FillRate, 0.866633, 5e-7)
	Close(t, "order service", o.OrderService, 13*math.Exp(-3), 1e-14)
}

func TestPublishedNormal(t *testing.T) {
	textbookCost := func(s Stage) float64 { return Must(Approximate(background, alone(s), false))[0].Outcomes[0].Cost() }
	Near(t, "published", textbookCost(normalCase.with(126.8, 328.5)), 78.07116, 5e-6)
	Near(t, "textbook", textbookCost(normalCase.with(100, 250)), 87.346, 5e-4)
	Near(t, "truth", outcomeOf(normalCase.with(100, 250)).Cost(), 84.627, 5e-4)
	advice := Must(Approximate(background, alone(normalCase), true))[0].Advice.Stages[0]
	Near(t, "point", advice.ReorderPoint, 126.8, 0.1)
	Near(t, "lot", advice.Quantity, 328.5, 0.1)

	s := normalCase
	s.BackorderCost, s.ShortageCost = 0, 7.5
	methods := Must(Approximate(background, alone(s), true))
	if len(methods) != 2 || methods[0].Name != "hadley_whitin" || methods[1].Name != "normal" {
		t.Fatalf("methods %+v", methods)
	}
	Near(t, "Hadley and Whitin's point", methods[0].Advice.Stages[0].ReorderPoint, 213.970, 5e-4)
	Near(t, "their lot", methods[0].Advice.Stages[0].Quantity, 318.590, 5e-4)
	Near(t, "their cost", methods[0].AdvisedCost, 95.4511, 5e-5)
}

func TestPeriodicLots(t *testing.T) {
	s := Stage{Demand: 6, Review: 1, LeadTime: 2, HoldingCost: 1, BackorderCost: 9, OrderCost: 5}.with(20, 10)
	Near(t, "cost", outcomeOf(s).Cost(), 13.955991, 5e-7)
	s.PeriodEnd = true
	Near(t, "period-end cost", outcomeOf(s).Cost(), 12.248689, 5e-7)
}

func TestLostSales(t *testing.T) {
	for _, random := range []bool{false, true} {
		o := outcomeOf(Stage{Demand: 1.5, LeadTime: 2, RandomLead: random, LostSales: true, HoldingCost: 1, ShortageCost: 10}.with(4, 1))
		Near(t, "fill rate", o.FillRate, 0.8899457, 5e-8)
		Near(t, "cost", o.Cost(), 3.980978, 5e-7)
	}
	Close(t, "ample stock", outcomeOf(Stage{Demand: 3, LeadTime: 1, LostSales: true}.with(1e8-1, 1)).Stock, 1e8-3, 1e-15)
}

func TestPublishedChains(t *testing.T) {
	for _, c := range []struct {
		chain         Network
		levels        []float64
		cost, transit float64
	}{
		{chain(16, 9, quarters, quarters), []float64{22, 18, 13, 8}, 12.687898, 6},
		{chain(16, 99, quarters, []float64{0.25, 2.5, 2.5, 0.25}), []float64{26, 18, 14, 11}, 74.563640, 33},
		{chain(5, 37.12, []float64{2, 1, 1}, []float64{2, 2, 3}), []float64{26, 15, 9}, 72.046741, 30},
	} {
		best := Must(Best(background, c.chain))
		wantLevels(t, best, c.levels...)
		Near(t, "cost", costOf(best), c.cost, 5e-7)
		transit := 0.0
		for _, o := range Must(Evaluate(background, best)) {
			transit += o.TransitCost
		}
		Near(t, "transit", transit, c.transit, 1e-12)

		bounds := Must(Approximate(background, c.chain, true))[0]
		Close(t, "the cost of the heuristic", costOf(*bounds.Advice), c.cost, 0.015)
		if bounds.Name != "shang_song" || bounds.Outcomes != nil || !(bounds.AdvisedCost >= c.cost) {
			t.Errorf("got %+v, want an upper bound on %g", bounds, c.cost)
		}
		c.chain.Echelon = false
		Near(t, "cost with local levels", costOf(Must(Best(background, c.chain))), c.cost, 5e-7)
	}
}

func TestShangSongBoundIsOneNewsvendor(t *testing.T) {
	bounds := Must(Approximate(background, chain(16, 9, quarters, quarters), true))[0]
	wantLevels(t, *bounds.Advice, 22, 18, 13, 8)
	one := bestOf(Stage{Demand: 16, LeadTime: 1, HoldingCost: 1, BackorderCost: 9, Quantity: 1, FindPoint: true})
	Close(t, "cost", bounds.AdvisedCost, outcomeOf(one).Cost()+6, 1e-13)
}

func TestPublishedDepots(t *testing.T) {
	bases := shops(0.02531, 18.56, 18.56, 18.56, 18.56, 18.56)
	for i := range 5 {
		bases.Stages[i+1].LeadTime = 0.0125
	}
	waiting := func(outcomes []Outcome) (sum float64) {
		for _, o := range outcomes {
			sum += o.CustomerBacklog
		}
		return sum
	}
	methods := Must(Approximate(background, bases, false))
	Near(t, "exact", waiting(Must(Evaluate(background, bases))), 0.607830, 5e-7)
	Near(t, "METRIC", waiting(methods[0].Outcomes), 0.574329, 5e-7)
	Near(t, "Graves", waiting(methods[1].Outcomes), 0.605843, 5e-7)

	three := shops(1, 1, 2, 3).at(5, 3, 4, 6)
	Near(t, "exact cost", costOf(three), 10.547672, 5e-7)
	Near(t, "METRIC's cost", totalCost(Must(Approximate(background, three, false))[0].Outcomes), 9.814696, 5e-7)
}

func TestNoFormula(t *testing.T) {
	randomShop, lotsAtDepot, overdrawn := shops(1, 1, 2), shops(1, 1, 2), shops(1, 1, 2).at(3, 2, 2)
	randomShop.Stages[1].RandomLead, lotsAtDepot.Stages[0].Quantity, overdrawn.Echelon = true, 2, true
	for name, n := range map[string]Network{
		"part of a unit":         alone(smallLots.with(2.5, 5)),
		"no demand":              alone(Stage{Quantity: 1}),
		"lots that cross":        alone(Stage{Demand: 1, LeadTime: 1, RandomLead: true, Quantity: 2}),
		"periodic, crossing":     alone(Stage{Demand: 1, LeadTime: 1, RandomLead: true, Review: 1, Quantity: 1}),
		"lost sales with lots":   alone(Stage{Demand: 1, LeadTime: 1, LostSales: true, Quantity: 2}),
		"periodic lost sales":    alone(Stage{Demand: 1, Review: 1, LostSales: true, Quantity: 1}),
		"periodic Brownian":      alone(Stage{Demand: 1, DemandSD: 1, Review: 1, Quantity: 1}),
		"a huge mean":            alone(Stage{Demand: 1e300, LeadTime: 1, Quantity: 1}),
		"a huge tree":            shops(1, 1e7, 2e7),
		"a shop's orders cross":  randomShop,
		"lots at a depot":        lotsAtDepot,
		"a negative local level": overdrawn,
	} {
		if _, err := Evaluate(background, n); !errors.Is(err, ErrNoFormula) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	partlyGiven := chain(16, 9, quarters, quarters)
	partlyGiven.Stages[1].FindPoint = false
	for name, n := range map[string]Network{
		"a chain partly given": partlyGiven,
		"lots that cross":      alone(Stage{Demand: 1, LeadTime: 1, RandomLead: true, HoldingCost: 1, BackorderCost: 1}.free()),
		"a huge depot":         shops(1, 1e7, 2e7),
	} {
		if _, err := Best(background, n); !errors.Is(err, ErrNoFormula) {
			t.Errorf("the best of %s: got %v", name, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	change := func(n Network, edit func(s []Stage)) Network {
		edit(n.Stages)
		return n
	}
	for _, c := range []struct {
		key string
		n   Network
	}{
		{"stages", Network{}},
		{"stage.1.supplier", Network{Stages: []Stage{{Supplier: 1}, {Supplier: 0}}}},
		{"stage.1.supplier", Network{Stages: []Stage{{Supplier: 7}}}},
		{"stage.1.lead_time", alone(Stage{LeadTime: math.NaN()})},
		{"stage.1.holding_cost", alone(Stage{Demand: 1, BackorderCost: 1}.free())},
		{"stage.1.backorder_cost", alone(Stage{Demand: 1, HoldingCost: 1}.free())},
		{"stage.1.shortage_cost", alone(Stage{Demand: 1, LeadTime: 1, HoldingCost: 1, OrderCost: 50, ShortageCost: 1}.free())},
		{"stage.1.shortage_cost", alone(Stage{Demand: 1, DemandSD: 1, LeadTime: 1, HoldingCost: 1, OrderCost: 50, ShortageCost: 1}.free())},
		{"stage.1.order_cost", alone(Stage{Demand: 1, DemandSD: 1, LeadTime: 1, HoldingCost: 1, BackorderCost: 1}.free())},
		{"stage.1.order_cost", alone(Stage{Demand: 1, DemandSD: 1, LeadTime: 1, HoldingCost: 1, ReorderPoint: 5, FindQuantity: true})},
		{"stage.1.min_fill_rate", alone(Stage{Demand: 1, HoldingCost: 1, MinFillRate: 1}.free())},
		{"stage.1.min_fill_rate", alone(Stage{Demand: 1, LeadTime: 1, Quantity: 1, MinFillRate: 0.9})},
		{"stage.2.holding_cost", change(shops(1, 1, 2), func(s []Stage) { s[1].HoldingCost = 0 })},
		{"stage.3.min_fill_rate", change(shops(1, 1, 2), func(s []Stage) { s[2].FindPoint, s[2].MinFillRate = false, 0.9 })},
		{"stage.1.holding_cost", chain(1, 9, []float64{1, 1}, []float64{0, 1})},
		{"stage.2.backorder_cost", chain(1, 0, []float64{1, 1}, []float64{1, 1})},
	} {
		_, err := Best(background, c.n)
		if input, ok := errors.AsType[*analytic.InputError](err); !ok || input.Key != c.key {
			t.Errorf("got %v, want a refusal of %s", err, c.key)
		}
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(background)
	cancel()
	_, evaluated := Evaluate(ctx, shops(1, 1, 2))
	_, solved := Best(ctx, shops(1, 1, 2))
	_, approximated := Approximate(ctx, shops(1, 1, 2), true)
	for _, err := range []error{evaluated, solved, approximated} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestForestInAnyOrder(t *testing.T) {
	tree, single := shops(1, 1, 2), alone(smallLots.free())
	mixed := Network{Stages: []Stage{tree.Stages[2], single.Stages[0], tree.Stages[1], tree.Stages[0]}}
	mixed.Stages[0].Supplier, mixed.Stages[2].Supplier = 3, 3
	best, want := Must(Best(background, mixed)), Must(Best(background, tree))
	wantLevels(t, best, want.levels()[2], 4, want.levels()[1], want.levels()[0])
	wantLevels(t, mixed, 1, 1, 1, 1)
	Close(t, "cost", costOf(best), costOf(want)+costOf(Must(Best(background, single))), 1e-14)
}

func manyShops(count int) Network {
	demands := make([]float64, count)
	for i := range demands {
		demands[i] = 1 + float64(i)/float64(count)
	}
	return shops(1, demands...).at(1.5 * float64(count))
}

func Benchmark(b *testing.B) {
	for _, c := range []struct {
		name string
		n    Network
	}{
		{"lots", alone(smallLots.with(3, 5).free())},
		{"periodic", alone(Stage{Demand: 6, Review: 1, LeadTime: 2, HoldingCost: 1, BackorderCost: 9, OrderCost: 5}.with(20, 10).free())},
		{"large lots", alone(Stage{Demand: 1e5, LeadTime: 1, HoldingCost: 1, OrderCost: 500, MinFillRate: 0.99}.with(1e5, 1e4).free())},
		{"Brownian", alone(normalCase.with(100, 250).free())},
		{"chain", chain(16, 9, quarters, quarters).at(22, 18, 13, 8)},
		{"large chain", chain(1e5, 9, quarters, quarters).at(1e5, 75e3, 5e4, 25e3)},
		{"depot", shops(1, 1, 2, 3).at(5, 3, 4, 6)},
		{"large depot", shops(1, 2e4, 3e4, 5e4).at(1e5, 2e4, 3e4, 5e4)},
		{"1000 shops", manyShops(1000)},
	} {
		b.Run("Evaluate/"+c.name, func(b *testing.B) {
			for b.Loop() {
				Must(Evaluate(background, c.n))
			}
		})
		b.Run("Best/"+c.name, func(b *testing.B) {
			for b.Loop() {
				Must(Best(background, c.n))
			}
		})
	}
}
