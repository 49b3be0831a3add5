package validation_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// chain is a random chain as text, with magnitudes from 1e-3 to 1e9 and P/D from 1.001 to 1000.
type chain struct {
	text    string
	rate    float64
	demands []float64
}

func randomChain(r Random, buyers int) chain {
	var c chain
	var text strings.Builder
	units, money, holding := r.Log(1e-3, 1e9), r.Log(1e-3, 1e9), r.Log(1e-3, 1e9)
	text.WriteString("buyers:\n")
	for i := range buyers {
		c.demands = append(c.demands, units*r.Log(0.2, 5))
		c.rate += c.demands[i]
		fmt.Fprintf(&text, "  - {demand: %g, order_cost: %g, holding_cost: %g}\n", c.demands[i], money*r.Log(0.2, 5), holding*r.Log(0.2, 5))
	}
	c.rate *= 1 + r.Log(0.001, 999)
	fmt.Fprintf(&text, "vendor: {production_rate: %g, setup_cost: %g, shipment_cost: %g, holding_cost: %g}\n",
		c.rate, money*r.Log(0.5, 30), money*r.Log(0.2, 5), holding*r.Log(0.2, 5))
	c.text = text.String()
	return c
}

func list[T int | float64](length int, entry func(i int) T) string {
	var entries []string
	for i := range length {
		entries = append(entries, fmt.Sprint(entry(i)))
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

func randomMarket(r Random, buyers int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "model: pricing\nvendor: {production_rate: %g, setup_cost: %g, holding_cost: %g, unit_cost: 10}\nbuyers:\n",
		float64(buyers)*r.Log(100, 1e5), r.Log(1, 500), r.Log(0.01, 1))
	for range buyers {
		e := 1 + r.Log(0.1, 3)
		fmt.Fprintf(&text, "  - {market_size: %g, elasticity: %g, order_cost: %g, holding_cost: %g, backorder_cost: %g, transport_cost: %g, inventory_charge: %g}\n",
			r.Log(1e3, 1e5)*math.Pow(10*e/(e-1), e), e, r.Log(1, 50), r.Log(0.01, 1), r.Log(0.01, 10), r.Log(0.01, 1), r.Log(0.01, 1))
	}
	return text.String()
}

// forAll validates so many scenarios. Each must settle, but for the share that
// the model may refuse as infeasible.
func forAll(t *testing.T, count int, mayRefuse float64, scenario func(r Random) string) {
	t.Helper()
	t.Parallel()
	r, refused := NewRandom(1), 0
	for range count {
		text := scenario(r)
		report, err := validation.Validate(t.Context(), read(text), validation.Options{})
		if _, infeasible := errors.AsType[*scenarios.Error](err); infeasible {
			if refused++; float64(refused) <= mayRefuse*float64(count) {
				continue
			}
		}
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		settled(t, report, text)
	}
}

func TestGivenConsignmentPoliciesMatchTheirReplay(t *testing.T) {
	forAll(t, 5000, 0, func(r Random) string {
		c := randomChain(r, 1)
		early, size, lambda := r.Between(0, 40), r.Log(1e-3, 1e9), c.rate/c.demands[0]
		low, high := 1/lambda, 1+float64(early)*(c.rate-c.demands[0])/c.demands[0]
		ratio := []float64{low, high, r.Log(low, high)}[r.IntN(3)]
		return fmt.Sprintf("%smodel: consignment\npolicy: {early: %d, late: %d, early_size: %g, late_size: %g}", c.text, early, r.Between(max(0, 1-early), 40), size, size*ratio)
	})
}

func TestSolvedConsignmentPoliciesPassTheirAudit(t *testing.T) {
	forAll(t, 3000, 0, func(r Random) string {
		counts := []string{"", fmt.Sprintf(", early: %d, late: %d", r.Between(1, 9), r.Between(1, 9)), ", early: 2", ", late: 3"}[r.IntN(4)]
		return randomChain(r, 1).text + "model: consignment\npolicy: {solve: " + []string{"joint", "equal-size", "nash-batch", "nash-size"}[r.IntN(4)] + counts + "}"
	})
}

func TestGivenGeometricPoliciesMatchTheirReplay(t *testing.T) {
	forAll(t, 3000, 0.7, func(r Random) string {
		c := randomChain(r, r.Between(1, 20))
		cycle, share, spread, demand := r.Log(0.01, 100), r.Float64(), r.Log(1e-4, 0.3), 0.0
		for _, d := range c.demands {
			demand += d
		}
		policy := fmt.Sprintf("batch: %g, late: %s, early: ", cycle*demand, list(len(c.demands), func(int) int { return r.Between(1, 6) }))
		if early := r.Between(0, 5); early == 0 {
			policy += "0"
		} else {
			policy += fmt.Sprintf("%d, late_totals: %s", early, list(len(c.demands), func(i int) float64 { return c.demands[i] * cycle * share * (1 + spread*(r.Float64()-0.5)) }))
		}
		return c.text + "model: geometric\npolicy: {" + policy + "}"
	})
}

func TestGeometricGamesPassTheirAudit(t *testing.T) {
	forAll(t, 400, 0.15, func(r Random) string {
		buyers := r.Between(1, 20)
		late := ", late: " + list(buyers, func(int) int { return r.Between(2, 4) })
		counts := []string{"", ", early: 0", ", early: 2", late, fmt.Sprint(late, ", early: ", r.Between(0, 6))}[r.IntN(5)]
		return randomChain(r, buyers).text + "model: geometric\npolicy: {solve: stackelberg" + counts + "}"
	})
}

func TestAVendorNearFullLoadSendsManyRounds(t *testing.T) {
	const text = `
model: geometric
vendor: {production_rate: 398.6, setup_cost: 444, shipment_cost: 1.06, holding_cost: 16.5}
buyers: [{demand: 394, order_cost: 1.89, holding_cost: 0.981}]
policy: {solve: stackelberg}`
	report := Must(validation.Validate(t.Context(), read(text), validation.Options{}))
	settled(t, report, text)
	Near(t, "the vendor's cost", *find(t, report, "vendor.cost").Simulated, 243.36, 5e-3)
}

func TestHillsPoliciesPassTheirAudit(t *testing.T) {
	forAll(t, 1500, 0, func(r Random) string {
		counts := []string{"", fmt.Sprintf(", early: %d, late: %d", r.Between(1, 9), r.Between(1, 9))}[r.IntN(2)]
		return randomChain(r, 1).text + "model: geometric\npolicy: {solve: " + []string{"joint", "nash"}[r.IntN(2)] + counts + "}"
	})
}

func TestCommonCyclePoliciesMatchTheirReplay(t *testing.T) {
	forAll(t, 1000, 0, func(r Random) string {
		buyers := r.Between(1, 20)
		order := r.Perm(4 * buyers)
		buyerOf := func(lot int) int {
			if order[lot] < buyers {
				return 1 + order[lot] // so that each has a lot
			}
			return r.Between(1, buyers)
		}
		policy := []string{
			"solve: joint", "solve: sequential", "solve: sequential-integer",
			fmt.Sprintf("cycle: %g, shipments: %s", r.Log(1e-3, 1e3), list(buyers, func(int) int { return r.Between(1, 9) })),
			"solve: joint, sequence: " + list(len(order), buyerOf),
		}[r.IntN(5)]
		return randomChain(r, buyers).text + "model: common-cycle\npolicy: {" + policy + "}"
	})
}

func TestPricingPoliciesMatchTheirReplay(t *testing.T) {
	forAll(t, 600, 0.15, func(r Random) string {
		buyers := r.Between(1, 20)
		given := fmt.Sprintf("wholesale_price: %g, cycle: %g, backlog_fractions: %s", r.Log(100, 1e4), r.Log(0.01, 10),
			list(buyers, func(int) float64 { return []float64{0, 1, r.Float64()}[r.IntN(3)] }))
		return randomMarket(r, buyers) + "policy: {" + []string{"solve: stackelberg", given}[r.IntN(2)] + "}"
	})
}

func TestRationedPricingMatchesItsReplay(t *testing.T) {
	forAll(t, 100, 0, func(r Random) string {
		return randomMarket(r, r.Between(1, 20)) + fmt.Sprintf("policy: {solve: stackelberg, ration: true, wholesale_price: %g}", r.Log(0.1, 30))
	})
}

func TestPricingWhereStockIsFarDearerThanBacklog(t *testing.T) {
	s := Must(Must(scenarios.Builtin("yu"))[0].With(scenarios.Set("buyer.i.holding_cost", 1e40)))
	expect(t, find(t, Must(validation.Validate(t.Context(), []*scenarios.Scenario{s}, validation.Options{})), "audit.vendor.gain"), validation.Agrees)
}

func TestSchedulesMatchTheirReplay(t *testing.T) {
	forAll(t, 1000, 0, func(r Random) string {
		c := randomChain(r, r.Between(1, 20))
		cycle, made := r.Log(0.01, 100), 0.0
		kinds := 2 * r.Between(1, 2) // of wait: half the schedules stay within their cycle
		var shipments []string
		for _, lot := range r.Perm(3 * len(c.demands)) {
			size := c.demands[lot/3] * cycle * float64(1+lot%3) / 6
			made += size
			ready := made / c.rate
			wait := []float64{0, r.Float64() * (cycle - ready), r.Log(0.1, 9000) * cycle, float64(r.Between(1, 9))*cycle - ready}[r.IntN(kinds)]
			shipments = append(shipments, fmt.Sprintf("{buyer: %d, at: %g, size: %g}", 1+lot/3, ready+wait, size))
		}
		return c.text + "model: schedule\npolicy: {shipments: [" + strings.Join(shipments, ", ") + "]}"
	})
}

func TestModelsThatCoincideAgree(t *testing.T) {
	r := NewRandom(2)
	for range 300 {
		c, lots := randomChain(r, 1), r.Between(1, 12)
		cost := func(model, policy string, settings ...scenarios.Setting) float64 {
			s := Must(read(c.text + "model: " + model + "\npolicy: {solve: joint, " + policy + "}")[0].With(settings...))
			return *find(t, Must(validation.Simulate(t.Context(), []*scenarios.Scenario{s}, validation.Options{Brief: true})), "total.cost").Simulated
		}
		// The two differ in who pays for a shipment, so it must cost both the same.
		same := []scenarios.Setting{scenarios.Set("vendor.shipment_cost", 7), scenarios.Set("buyer.1.order_cost", 7)}
		Close(t, "common-cycle", cost("common-cycle", fmt.Sprint("shipments: ", lots), same...), cost("consignment", fmt.Sprint("late: 0, early: ", lots), same...), 1e-9)
		Close(t, "geometric", cost("geometric", fmt.Sprint("early: 0, late: ", lots)), cost("consignment", fmt.Sprint("early: 0, late: ", lots)), 1e-9)
	}
}

func BenchmarkManyBuyers(b *testing.B) {
	for _, job := range []struct{ name, policy string }{
		{"geometric", "{solve: stackelberg}"},
		{"geometric", "{solve: stackelberg, early: 0}"},
		{"common-cycle", "{solve: joint}"},
		{"common-cycle", "{solve: sequential-integer}"},
		{"pricing", "{solve: stackelberg}"},
	} {
		for _, buyers := range []int{1000, 10_000} {
			b.Run(fmt.Sprintf("%s %s/%d", job.name, job.policy, buyers), func(b *testing.B) {
				r := NewRandom(1)
				text := randomMarket(r, buyers)
				if job.name != "pricing" {
					// The vendor grows with its buyers, so each buyer's count stays much the same.
					text = fmt.Sprintf("model: %s\nvendor: {production_rate: %d, setup_cost: %d, shipment_cost: %d, holding_cost: 4}\nbuyers: %s\n",
						job.name, 2500*buyers, 400*buyers, 25*buyers, strings.NewReplacer("[", "[{order_cost: 25, holding_cost: 5, demand: ", ",", "}, {order_cost: 25, holding_cost: 5, demand:", "]", "}]").
							Replace(list(buyers, func(int) float64 { return r.Log(300, 2000) })))
				}
				all := read(text + "policy: " + job.policy)
				for b.Loop() {
					settled(b, Must(validation.Simulate(b.Context(), all, validation.Options{Brief: true})), "")
				}
			})
		}
	}
}
