package periodic

// A cycle runs from the arrival of one review's order to that of the next. Demand flows
// evenly within a period, so the net stock is linear there, and trapezoids are exact.

import (
	"math"

	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/kernel"
)

// cycles is one level on one path.
type cycles struct {
	path                []float64 // demand from time 0 to each whole time
	review, lead, level float64
	tolerance           float64 // an amount that is only rounding
}

// demandUntil interpolates the path.
func (c *cycles) demandUntil(time float64) float64 {
	period := int(time)
	return c.path[period] + (time-float64(period))*(c.path[period+1]-c.path[period])
}

// measure fills in a tally that holds the number of cycles.
func (c *cycles) measure(t *sim.Tally) {
	for cycle := 0.0; cycle < t.Cycles; cycle++ {
		reviewed := cycle * c.review
		// supply is the opening stock and all the orders up to this review.
		supply := c.level + c.demandUntil(reviewed)
		now := reviewed + c.lead
		end := now + c.review
		net := supply - c.demandUntil(now)
		for now < end {
			next := min(end, math.Floor(now)+1)
			nextNet := supply - c.demandUntil(next)
			addLinear(t, net, nextNet, next-now)
			now = next
			net = nextNet
		}
		if net < -c.tolerance {
			t.Stockouts++
		}
		if math.Abs(c.demandUntil(reviewed+c.review)-c.demandUntil(reviewed)) > c.tolerance {
			t.Orders++
		}
	}
	t.Demand = c.demandUntil(t.Cycles*c.review+c.lead) - c.demandUntil(c.lead)
}

// measureWholePeriods is measure for a review interval and a lead time of whole periods.
// It needs no interpolation, and a period with no shortage takes only a sum.
func (c *cycles) measureWholePeriods(t *sim.Tally) {
	path := c.path
	review, lead := int(c.review), int(c.lead)
	end := int(t.Cycles) * review
	twiceStockTime := 0.0
	orders := 0
	for reviewed := 0; reviewed < end; reviewed += review {
		supply := c.level + path[reviewed]
		arrived := reviewed + lead
		net := supply - path[arrived]
		for _, demanded := range path[arrived+1 : arrived+review+1] {
			nextNet := supply - demanded
			if nextNet >= 0 && net >= 0 {
				twiceStockTime += net + nextNet
			} else {
				addLinear(t, net, nextNet, 1)
			}
			net = nextNet
		}
		if net < -c.tolerance {
			t.Stockouts++
		}
		if path[reviewed+review] != path[reviewed] {
			orders++
		}
	}
	t.StockTime += twiceStockTime / 2
	t.Orders = float64(orders)
	t.Demand = path[end+lead] - path[lead]
}

// addLinear tallies a net stock that moves linearly from one level to another.
func addLinear(t *sim.Tally, from, to, duration float64) {
	onHand, backlog, _ := kernel.Trapezoid(from, to, duration)
	t.StockTime += onHand
	t.BacklogTime += backlog
	t.Short = t.Short + max(0, -to) - max(0, -from)
}
