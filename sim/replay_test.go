package sim_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim"
)

// This is Example 1 of Bylka (2013). The plan has no times: the replay finds them.
func ExamplePlan_Trace() {
	plan := sim.Plan{ProductionRate: 21, Buyers: []sim.Buyer{{Demand: 7}}, Lots: []sim.Lots{
		{Size: 84, Count: 3, Rule: sim.WhenFinished},
		{Size: 42, Count: 4, Rule: sim.WhenEmpty},
	}}
	events, _ := plan.Trace(context.Background())
	for _, e := range events {
		fmt.Println(e.Time, e.Kind, e.VendorAfter, e.BuyerAfter)
	}
	// Output:
	// 0 production starts 0 28
	// 4 arrival 0 84
	// 8 arrival 0 140
	// 12 arrival 0 196
	// 20 production ends 168 140
	// 40 arrival 126 42
	// 46 arrival 84 42
	// 52 arrival 42 42
	// 58 arrival 0 42
	// 60 cycle ends 0 28
}

// The second lot leaves two cycles on, so a cycle opens with two of them waiting.
func ExamplePlan_Trace_pastTheCycle() {
	plan := sim.Plan{ProductionRate: 20, Buyers: []sim.Buyer{{Demand: 10}}, Lots: []sim.Lots{
		{Size: 60, Count: 1, Rule: sim.AtTime, At: 6},
		{Size: 40, Count: 1, Rule: sim.AtTime, At: 22},
	}}
	events, _ := plan.Trace(context.Background())
	for _, e := range events {
		fmt.Println(e.Time, e.Kind, e.VendorAfter, e.BuyerAfter)
	}
	// Output:
	// 0 production starts 80 20
	// 2 arrival 80 40
	// 5 production ends 140 10
	// 6 arrival 80 60
	// 10 cycle ends 80 20
}

func TestALotAtTheEndOfACycleBelongsToIt(t *testing.T) {
	for _, cycles := range []float64{1, 2, 3, 7, 10_000} {
		plan := sim.Plan{ProductionRate: 0.7, Buyers: []sim.Buyer{{Demand: 0.3}}, Lots: []sim.Lots{
			{Size: 0.1, Count: 1, Rule: sim.AtTime, At: cycles / 3},
		}}
		m := Must(plan.Replay(t.Context(), 5))
		Close(t, "vendor's opening", m.Vendor.Opening, 0.1*(cycles-1), 1e-12)
		Close(t, "vendor's peak", m.Vendor.PeakStock, 0.1*cycles, 1e-12)
		Close(t, "buyer's opening", m.Buyers[0].Opening, 0.1, 1e-10)
	}
}

// The late lot is finished just as the buyer runs out, at a time that floats cannot hold.
func coincident() sim.Plan {
	return sim.Plan{ProductionRate: 0.7, Buyers: []sim.Buyer{{Demand: 0.3}}, Lots: []sim.Lots{
		{Size: 0.1, Count: 1, Rule: sim.WhenFinished}, {Size: 0.1 * 0.7 / 0.3, Count: 3, Rule: sim.WhenEmpty},
	}}
}

func TestAMillionCyclesDoNotDrift(t *testing.T) {
	one := Must(coincident().Replay(t.Context(), 0))
	many := Must(coincident().Replay(t.Context(), 1e6*one.Cycle))
	Close(t, "vendor's stock", many.Vendor.Stock, one.Vendor.Stock, 1e-13)
	Close(t, "buyer's stock", many.Buyers[0].Stock, one.Buyers[0].Stock, 1e-13)
	Near(t, "backlog", many.Buyers[0].Backlog, 0, 0)
}

func TestReplayAllocatesNothingPerEvent(t *testing.T) {
	allocations := func(horizon float64) float64 {
		return testing.AllocsPerRun(3, func() { Must(coincident().Replay(t.Context(), horizon)) })
	}
	Near(t, "allocations in a long run", allocations(10_000), allocations(10), 0)
}

func TestBreachesNameTimePartyAndAmount(t *testing.T) {
	timed := func(at float64) []sim.Lots { return []sim.Lots{{Size: 100, Count: 1, Rule: sim.AtTime, At: at}} }
	for name, c := range map[string]struct {
		buyers []sim.Buyer
		lots   []sim.Lots
		want   string
	}{
		"vendor short":           {[]sim.Buyer{{Demand: 10}}, timed(2), "at time 2, the vendor is 60 units short of a shipment"},
		"buyer short":            {[]sim.Buyer{{Demand: 10, Opening: new(30.0)}}, timed(5), "at time 3, buyer 1 runs out, and is 20 units short"},
		"never empty":            {[]sim.Buyer{{Demand: 10, Opening: new(110.0)}}, []sim.Lots{{Size: 100, Count: 1, Rule: sim.WhenEmpty}}, "still awaits a lot of 100 units"},
		"short of a carried lot": {[]sim.Buyer{{Demand: 10, Opening: new(5.0)}}, timed(21), "at time 0.5, buyer 1 runs out, and is 5 units short"},
		"not yet made": {
			[]sim.Buyer{{Demand: 10}},
			[]sim.Lots{{Size: 50, Count: 1, Rule: sim.AtTime, At: 2}, {Size: 50, Count: 1, Rule: sim.AtTime, At: 38}},
			"at time 2, the vendor is 10 units short of a shipment",
		},
		"wrong buyer": {[]sim.Buyer{{Demand: 5}, {Demand: 5, Opening: new(99.0)}}, timed(5), "at time 10, buyer 1 is +50 units from its opening stock"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := sim.Plan{ProductionRate: 20, Buyers: c.buyers, Lots: c.lots}.Replay(t.Context(), 0)
			if _, ok := errors.AsType[*sim.Breach](err); !ok {
				t.Fatalf("error %v is no breach", err)
			}
			Refused(t, err, c.want)
		})
	}
}

func TestASmallRealShortageIsNoRounding(t *testing.T) {
	plan := coincident()
	plan.Lots[1].Size *= 1 + 1e-7
	_, err := plan.Replay(t.Context(), 0)
	Refused(t, err, "the vendor is")
}

func TestReplayLimits(t *testing.T) {
	plan := coincident()
	_, err := plan.Replay(t.Context(), 1e30)
	Refused(t, err, "the limit is")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = plan.Replay(ctx, 1e9)
	Refused(t, err, "canceled")
	plan.Lots[1].Count = sim.MaxShipments
	_, err = plan.Replay(t.Context(), 0)
	Refused(t, err, "at most 10000000 shipments")
	plan.Lots = []sim.Lots{{Size: 1, Count: 1, Rule: sim.AtTime, At: 1e300}}
	_, err = plan.Replay(t.Context(), 0)
	Refused(t, err, "within 10000 cycles")
}
