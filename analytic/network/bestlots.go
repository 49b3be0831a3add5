package network

import (
	"context"
	"math"
	"sort"
)

// maxLotsTried bounds the order quantities that a search goes through.
const maxLotsTried = 4_000_000

// The searches here rest on the cost of a position falling and then rising. A cost per
// unit short spoils its convexity but not that, since Poisson demand is log-concave.

// best sets what is free to the policy of least cost.
func (l *lots) best(ctx context.Context) error {
	if err := l.checkCosts(); err != nil {
		return err
	}
	point, lot := int(l.ReorderPoint), int(l.Quantity)
	var err error
	switch {
	case !l.FindQuantity:
		point = l.bestPoint(lot)
	case !l.FindPoint:
		lot, err = l.bestLot(ctx, point)
	default:
		point, lot, err = l.bestPair(ctx)
	}
	l.ReorderPoint, l.Quantity = float64(point), float64(lot)
	return err
}

// meanCost averages the cost of the positions from point + 1 to point + lot.
func (l *lots) meanCost(point, lot int) float64 {
	s := l.exposed.mean(point, lot)
	if l.PeriodEnd {
		charged := l.charged.mean(point, lot)
		s.stock, s.backlog = charged.stock, charged.backlog
	}
	return l.stockCost(s)
}

func (l *lots) positionCost(y int) float64 { return l.meanCost(y-1, 1) }

// cost is the part of the total that depends on the policy.
func (l *lots) cost(point, lot int) float64 {
	return l.OrderCost*l.orders(lot) + l.meanCost(point, lot)
}

func (l *lots) feasible(point, lot int) bool {
	return l.MinFillRate == 0 || l.meets(l.exposed.mean(point, lot).ready)
}

func (l *lots) cheapestPosition() int {
	best, least := 0, math.Inf(1)
	for y := min(l.exposed.first, l.charged.first); y <= max(l.exposed.last(), l.charged.last()); y++ {
		if cost := l.positionCost(y); cheaper(cost, least) {
			best, least = y, cost
		}
	}
	return best
}

// firstFrom returns the least number from low to high that passes a test which, once
// passed, stays so. If none does, it returns high.
func firstFrom(low, high int, passes func(int) bool) int {
	return low + sort.Search(high-low, func(i int) bool { return passes(low + i) })
}

// bestPoint slides a lot over the cheapest position while that pays, and then on to the target.
func (l *lots) bestPoint(lot int) int {
	cheapest := l.cheapestPosition()
	point := firstFrom(cheapest-lot, cheapest-1, func(r int) bool {
		return !cheaper(l.positionCost(r+lot+1), l.positionCost(r+1))
	})
	return firstFrom(point, max(point, l.exposed.last()), func(r int) bool { return l.feasible(r, lot) })
}

// bestLot grows the lot from the least that meets the target, until each further
// position costs more than the best average.
func (l *lots) bestLot(ctx context.Context, point int) (int, error) {
	cheapest := l.cheapestPosition()
	smallest := firstFrom(1, maxUnits, func(lot int) bool { return l.feasible(point, lot) })
	best, least := 0, math.Inf(1)
	for lot := smallest; lot < min(maxUnits, smallest+maxLotsTried); lot++ {
		if cost := l.cost(point, lot); cheaper(cost, least) {
			best, least = lot, cost
		}
		if next := point + lot + 1; next >= cheapest && !cheaper(l.positionCost(next), least) {
			return best, nil
		}
		if lot%4096 == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
	}
	return 0, ErrNoFormula
}

// bestPair is the algorithm of Federgruen and Zheng (1992): the lot grows by the cheaper
// of the two positions beside it. A target lifts each lot to the least point that meets
// it, and the search then goes on until a bound rules out all larger lots.
func (l *lots) bestPair(ctx context.Context) (bestPoint, bestLot int, err error) {
	free, lifted := l.cheapestPosition()-1, l.bestPoint(1)
	least := math.Inf(1)
	for lot := 1; lot <= maxLotsTried; lot++ {
		for lifted > free && l.feasible(lifted-1, lot) {
			lifted--
		}
		if cost := l.cost(lifted, lot); cheaper(cost, least) {
			bestPoint, bestLot, least = lifted, lot, cost
		}
		// A larger lot costs at least an average of this one's free cost and the next position's.
		below, above := l.positionCost(free), l.positionCost(free+lot+1)
		next := min(below, above)
		if !cheaper(max(min(l.cost(free, lot), next), l.holdingFloor(lot)), least) {
			return bestPoint, bestLot, nil
		}
		if l.mayWaitForever() && !cheaper(next, l.ShortageCost*l.rate) {
			return 0, 0, l.neverStocks()
		}
		if !cheaper(above, below) {
			free--
		}
		if lot%4096 == 0 && ctx.Err() != nil {
			return 0, 0, ctx.Err()
		}
	}
	return 0, 0, ErrNoFormula
}

// holdingFloor is the least holding cost of a lot that meets the target β. Even under steady
// demand its stock is β²Q/2, and the end of a period sees at most a review's demand less.
func (l *lots) holdingFloor(lot int) float64 {
	stock := l.MinFillRate * l.MinFillRate * float64(lot) / 2
	if l.PeriodEnd {
		stock -= l.rate * l.Review
	}
	return l.HoldingCost * stock
}
