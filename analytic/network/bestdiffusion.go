package network

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

// A cost per unit short can give the cost several dips, in the point and in the lot. So both
// searches lay a grid over all that could be best, and descend into every dip.

// trial is a policy, with the part of the cost that depends on it.
type trial struct{ point, lot, cost float64 }

func (t trial) or(u trial) trial {
	if u.cost < t.cost {
		return u
	}
	return t
}

func (d diffusion) try(point, lot float64) trial {
	s := d.service(point, lot)
	s.stock, s.backlog, _ = d.averages(point, lot)
	return trial{point, lot, d.OrderCost*d.rate/lot + d.stockCost(s)}
}

// best returns the policy of least cost, by minimising over the point within a search over the lot.
func (d diffusion) best(ctx context.Context) (trial, error) {
	if err := d.checkCosts(); err != nil {
		return trial{}, err
	}
	var best trial
	allShort := d.ShortageCost * d.rate // the cost as the point falls without end, if waiting is free
	if d.FindQuantity {
		var err error
		if best, err = d.bestLot(ctx); err != nil {
			return trial{}, err
		}
	} else {
		best = d.bestPoint(d.Quantity)
		allShort += d.OrderCost * d.rate / d.Quantity
	}
	switch {
	case !numeric.Finite(best.cost):
		return trial{}, ErrNoFormula
	case d.FindPoint && d.mayWaitForever() && !cheaper(best.cost, allShort):
		return trial{}, d.neverStocks()
	}
	return best, nil
}

// positionCost is the function whose mean from r to r + Q is the cost of stock, backlog and shortages.
func (d diffusion) positionCost(y float64) float64 {
	e := d.at(y)
	return d.stockCost(standing{stock: e.stock[1], backlog: e.backlog[1], short: e.over[0]})
}

// reaching returns the least x from low to high at which a rising fill rate meets the target.
func (d diffusion) reaching(low, high float64, service func(x float64) standing) float64 {
	x := numeric.Root(func(x float64) float64 { return service(x).ready - d.MinFillRate }, low, high)
	for step := 1e-16 * (high - low); x < high && service(x).ready < d.MinFillRate; step *= 2 {
		x += step
	}
	return x
}

func (d diffusion) bestPoint(lot float64) trial {
	// The cost bends where either end of the lot passes the mean. With no lead time that is a kink.
	width := max(d.sd, 1e-9*(lot+d.lift))
	low, high := d.mean-lot-14*width-100*d.lift, d.mean+14*width
	if d.MinFillRate > 0 {
		low = d.reaching(d.mean-lot-14*width, high, func(r float64) standing { return d.service(r, lot) })
	}
	grid := append(make([]float64, 0, 32), low, high)
	for _, z := range []float64{-8, -5, -3, -2, -1, 0, 1, 2, 4, 8} {
		grid = append(grid, max(low, d.mean+z*width), max(low, d.mean+z*width-lot))
	}
	slices.Sort(grid)
	grid = slices.Compact(grid)

	slope := func(r float64) float64 { return d.positionCost(r+lot) - d.positionCost(r) }
	best, falling := d.try(low, lot), false
	for i, r := range grid {
		rising := slope(r) >= 0
		switch {
		case !falling || !rising:
		case d.sd == 0 && r == 0 && slope(-1e-9*width) < 0:
			best = best.or(d.try(0, lot))
		default:
			best = best.or(d.try(numeric.Root(slope, grid[i-1], r), lot))
		}
		falling = !rising
	}
	return best
}

func (d diffusion) bestLot(ctx context.Context) (trial, error) {
	fixed := d.OrderCost * d.rate
	at, scale := d.bestPoint, d.sd+d.lift
	if !d.FindPoint {
		at, scale = func(lot float64) trial { return d.try(d.ReorderPoint, lot) }, scale+math.Abs(d.ReorderPoint-d.mean)
	}
	noOrderCost := d.blame("order_cost", "no optimum exists: with no order cost, a smaller lot is always cheaper")
	if fixed == 0 && d.FindPoint {
		return trial{}, noOrderCost
	}
	smallest := d.smallestLot()
	vanishing := smallest == 0 && fixed == 0
	if vanishing {
		smallest = 1e-7 * scale
	}

	best := at(max(smallest, scale, math.Sqrt(2*fixed/d.HoldingCost)))
	grid := []trial{best}
	for t := best; t.lot > smallest && fixed/t.lot < best.cost; {
		t = at(max(smallest, t.lot/math.Sqrt2))
		grid, best = append(grid, t), best.or(t)
	}
	slices.Reverse(grid)
	for t := grid[len(grid)-1]; numeric.Finite(t.cost) && !d.tooLarge(t, best.cost); {
		t = at(t.lot * math.Sqrt2)
		grid, best = append(grid, t), best.or(t)
	}
	for i, t := range grid {
		before, after := grid[max(0, i-1)], grid[min(len(grid)-1, i+1)]
		if t.cost <= min(before.cost, after.cost) {
			lot, _ := numeric.Minimize(func(lot float64) float64 { return at(lot).cost }, before.lot, after.lot, 1e-9*t.lot)
			best = best.or(at(lot))
		}
	}
	if vanishing && grid[0].cost <= best.cost*(1+1e-11) {
		return trial{}, noOrderCost
	}
	return best, ctx.Err()
}

// smallestLot is the least that meets the target at a point that is given.
func (d diffusion) smallestLot() float64 {
	over, under := normalMoments(d.ReorderPoint-d.mean, d.sd)
	if d.FindPoint || under[0] >= d.MinFillRate {
		return 0
	}
	enough := 2 * over[1] / (1 - d.MinFillRate) // no order clears more than E(X − r)⁺
	return d.reaching(0, enough, func(lot float64) standing {
		if lot == 0 {
			return standing{ready: under[0]}
		}
		return d.service(d.ReorderPoint, lot)
	})
}

// tooLarge reports whether no lot beyond t's can cost less than least.
func (d diffusion) tooLarge(t trial, least float64) bool {
	h, p, allShort := d.HoldingCost, d.BackorderCost, d.ShortageCost*d.rate
	switch {
	case !d.FindPoint:
		stock, _, _ := d.averages(t.point, t.lot)
		return h*stock >= least
	case d.mayWaitForever() && t.lot > 2*allShort/h+40*(d.sd+d.lift):
		return true // a larger lot only adds positions at which all demand is short
	}
	// Steady demand would cost less. At a fill rate β, its stock is β²Q/2.
	fillRate := numeric.Clamp(allShort/(h*t.lot), d.MinFillRate, 1)
	return max(h*p/(h+p)*t.lot/2, h*fillRate*fillRate*t.lot/2+allShort*(1-fillRate)) >= least
}
