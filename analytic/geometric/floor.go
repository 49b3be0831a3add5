package geometric

import (
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/internal/numeric"
)

// costFloor bounds the vendor's cost in the Stackelberg game from below.
//
// The vendor holds what the chain holds and the buyers do not. Per unit of a
// batch whose early share is x, that is
//
//	idle + tilt·x − sag·x(1−x),
//
// where idle is (1 − D/P)/2. With one buyer sag is 0. With more, condition (8)
// and their first-order conditions bound it.
type costFloor struct {
	chain        analytic.Chain
	late         []int // nil if the buyers choose them
	demand, idle float64
	largestShare float64
	fewest, most float64 // late lots for any one buyer
}

func newCostFloor(c analytic.Chain, late []int) costFloor {
	f := costFloor{chain: c, late: late, demand: c.Demand(), fewest: 1, most: mostLate}
	f.idle = (c.Vendor.ProductionRate - f.demand) / (2 * c.Vendor.ProductionRate)
	for _, b := range c.Buyers {
		f.largestShare = max(f.largestShare, b.Demand/f.demand)
	}
	if late != nil {
		f.fewest, f.most = float64(slices.Min(late)), float64(slices.Max(late))
	}
	return f
}

func (f costFloor) fixed(early int) float64 {
	return f.chain.Vendor.SetupCost + float64(early)*f.chain.Vendor.ShipmentCost
}

// between returns a cost that no number of rounds from low to high can beat,
// or infinity if fewer rounds than low are sure to be as good.
func (f costFloor) between(low, high int) float64 {
	rate := f.chain.Vendor.ProductionRate
	few, many := roundsAt(f.demand, rate, low), roundsAt(f.demand, rate, high)
	// Once the first round is lost in rounding, another only adds its cost.
	if f.late != nil && low > 1 && few.opening*f.most < 1e-17*few.load*few.load {
		return math.Inf(1)
	}
	var stock float64
	if len(f.chain.Buyers) == 1 {
		stock = f.stockWithOne(few, many, f.fixed(low), f.fixed(high))
	} else {
		stock = f.stockWithMany(few, many)
	}
	return 2 * math.Sqrt(f.fixed(low)*f.demand*f.chain.Vendor.HoldingCost*max(0, stock))
}

// stockWithOne is exact for one number of rounds and a given late count n, for
// which the buyer takes x = 1/(1 + n·spread).
func (f costFloor) stockWithOne(few, many rounds, leastFixed, mostFixed float64) float64 {
	tilt, late := many.tilt(), f.most
	if tilt >= 0 {
		if f.late == nil {
			share := f.idealShare(tilt, few.spread(), mostFixed)
			late = min(late, math.Floor((1/share-1)/many.spread())+1)
		}
		return f.idle + tilt/(1+late*few.spread())
	}
	if late = f.fewest; f.late == nil {
		share := f.idealShare(few.tilt(), many.spread(), leastFixed)
		late = numeric.Clamp(math.Floor((1/share-1)/few.spread()), 1, f.most)
	}
	return f.idle + tilt/(1+late*many.spread())
}

// idealShare is the early share that a lone buyer would take if its count could
// be a fraction, knowing how the vendor's batch will answer. Its cost has no
// other stationary point, so its whole count is next to that one. The share
// rises with tilt, and falls with spread and with the vendor's fixed cost.
func (f costFloor) idealShare(tilt, spread, fixed float64) float64 {
	b := f.chain.Buyers[0]
	weight := spread * math.Sqrt(b.HoldingCost*fixed/(2*b.OrderCost*f.chain.Vendor.HoldingCost))
	// The slope of the buyer's cost in its count, up to a positive factor.
	slope := func(x float64) float64 {
		return math.Sqrt(max(0, f.idle+tilt*x)*(f.idle+tilt*x*(1+x)/2)/(f.idle+tilt*x/2)) - weight*x
	}
	if slope(1) >= 0 {
		return 1
	}
	return numeric.Root(slope, 0, 1)
}

// stockWithMany holds for any late counts from fewest to most. It measures a
// buyer's lots against its share of the last round, in which the lots of that
// round average 1.
func (f costFloor) stockWithMany(few, many rounds) float64 {
	// A late lot is at most reach times as large, on average. By condition (8)
	// that is λ. It is near 1 unless one buyer has so many lots that the others
	// must take more than they like.
	load := few.load
	reach := 1 / load
	if few.opening*(f.most+load) <= 1 {
		reach = 1 + max(few.opening*(1-load), load*min(1-load, f.largestShare))
	}
	smallest := max(many.opening, 1-f.largestShare*(1-1/many.total))
	low, high := few.total/(few.total+f.most*reach), many.total/(many.total+f.fewest*smallest)
	tilt, sag := many.tilt(), (reach-many.spread()*many.total)/(2*few.total)
	x := numeric.Clamp((sag-tilt)/(2*sag), low, high)
	return f.idle + tilt*x - sag*x*(1-x)
}
