package chains

import (
	"slices"
	"strings"
	"testing"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/commoncycle"
	"example.com/stocktake.git/analytic/consignment"
	"example.com/stocktake.git/analytic/geometric"
	"example.com/stocktake.git/analytic/pricing"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// Each audit is handed a policy that is 3% off, or has the wrong count.
func TestAuditsCatchAWrongSolution(t *testing.T) {
	builtin := func(name string) *scenarios.Scenario { return Must(scenarios.Builtin(name))[0] }
	goyal, two, yu := builtin("goyal"), builtin("bylka-game"), builtin("yu")
	one, counts := chainOf(goyal), consignment.Counts{Early: new(2), Late: new(3)}
	lots := func(solve string, early, late float64, free consignment.Counts) func(*audit) {
		p := Must(consignmentSolverOf(solve)(one, counts))
		p.EarlySize, p.LateSize = early*p.EarlySize, late*p.LateSize
		return func(a *audit) { auditConsignment(t.Context(), a, consignmentModel(one), solve, free, p) }
	}
	given := geometric.Counts{Early: new(2), Late: []int{2, 3}}
	rounds := func(batch, late float64) func(*audit) {
		p := rescaled(Must(geometric.Stackelberg(chainOf(two), given)).Policy, batch, late)
		return func(a *audit) { auditGeometric(t.Context(), a, geometricModel(chainOf(two)), "stackelberg", given, p) }
	}
	cycle := func(solve string) func(*audit) {
		p := Must(solveCommonCycle(chainOf(two), solve, []int{1, 30}))
		return func(a *audit) { auditCommonCycle(t.Context(), a, commonCycleModel(chainOf(two)), solve, p, true) }
	}
	for name, c := range map[string]struct {
		scenario *scenarios.Scenario
		run      func(*audit)
		gainer   string
	}{
		"joint sizes":          {goyal, lots("joint", 1.03, 1.03, counts), "total"},
		"joint counts":         {goyal, lots("joint", 1, 1, consignment.Counts{}), "total"},
		"nash-batch":           {goyal, lots("nash-batch", 1, 1.03, counts), "buyer.1"},
		"nash-size":            {goyal, lots("nash-size", 1.03, 1, counts), "vendor"},
		"stackelberg leader":   {two, rounds(1.03, 1.03), "vendor"},
		"stackelberg follower": {two, rounds(1, 1.03), "buyer.2"},
		"common cycle":         {two, cycle("joint"), "total"},
		"sequential":           {two, cycle("sequential-integer"), "buyer.2"},
		"pricing": {yu, func(a *audit) {
			auditPricing(t.Context(), a, marketOf(yu), Must(pricing.AtPrice(marketOf(yu), 615)), true)
		}, "vendor"},
	} {
		t.Run(name, func(t *testing.T) {
			a := &audit{c: &quantity.Case{Scenario: c.scenario}}
			c.run(a)
			at := a.c.Position("audit." + c.gainer + ".gain")
			if a.err != nil || at < 0 || a.c.Quantities[at].Simulated.X < 0.01 {
				t.Errorf("no gain was found: %v, %+v", a.err, a.c.Quantities)
			}
		})
	}
}

// No rounds are a local minimum for this vendor, and far from its best.
func TestTheAuditCatchesACountWhoseNeighboursAreWorse(t *testing.T) {
	m := geometricModel(analytic.Chain{
		Vendor: analytic.Vendor{ProductionRate: 398.6, SetupCost: 444, ShipmentCost: 1.06, HoldingCost: 16.5},
		Buyers: []analytic.Buyer{{Demand: 394, OrderCost: 1.89, HoldingCost: 0.981}},
	})
	gain := func(solved geometric.Counts) float64 {
		a := &audit{c: &quantity.Case{Scenario: Must(scenarios.Builtin("goyal"))[0]}}
		auditGeometric(t.Context(), a, m, "stackelberg", geometric.Counts{}, Must(geometric.Stackelberg(m.chain, solved)).Policy)
		if a.err != nil {
			t.Fatal(a.err)
		}
		return a.c.Named("audit.vendor.gain").Simulated.X
	}
	if got := gain(geometric.Counts{Early: new(0)}); got < 567.63-335.35 {
		t.Errorf("with no rounds the gain is %g, less than 60 rounds would bring", got)
	}
	Near(t, "gain at the solution", gain(geometric.Counts{}), 0, 1e-9)
}

func TestTheLadderSpansAllCounts(t *testing.T) {
	want := []int{50, 12, 3, 1, 0, 200, 800, 3200, 12_800, 51_200, 204_800, 819_200}
	if got := ladder(100); !slices.Equal(got, want) {
		t.Errorf("ladder(100) = %v, want %v", got, want)
	}
}

// The simulated side must not follow the formula when that is wrong.
func TestTheReplayIsIndependentOfTheFormula(t *testing.T) {
	s := Must(scenarios.Builtin("zavanella"))[0]
	m := commonCycleModel(chainOf(s))
	p := Must(commoncycle.Joint(m.chain, nil))
	m.evaluate = func(chain analytic.Chain, p commoncycle.Policy) (analytic.Outcome, error) {
		o, err := commoncycle.Evaluate(chain, p)
		o.Vendor.HoldingCost, o.Vendor.Stock, o.Cycle = 0, 0, 1
		return o, err
	}
	c := &quantity.Case{Scenario: s}
	if err := m.bind(t.Context(), c, p); err != nil {
		t.Fatal(err)
	}
	Near(t, "simulated cost", c.Named("vendor.cost").Simulated.X, 1134.135, 5e-4)
	if !strings.Contains(c.Unknown("vendor.cots"), `did you mean "vendor.cost"`) {
		t.Error(c.Unknown("vendor.cots"))
	}
}
