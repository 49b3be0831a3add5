package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// The bare loops below know their one job by heart: R 1, L 0.5, S 165, a mean of
// 100 and a variance of 100. They have no queue, no checks and three measures.
const (
	mean, sd, level = 100.0, 10.0, 165.0
	half            = 0.5 // from a review to an arrival, and on to the next review
)

// service is what every contestant must agree on.
type service struct{ fill, cycle, stock float64 }

func barePoisson(reviews int) service {
	rng := rand.New(rand.NewPCG(1, 2))
	var demand, short, stockouts, area, order float64
	net, sold, wait := level, 0.0, rng.ExpFloat64()/mean
	for step := range 2 * reviews {
		left := half
		for wait < left {
			if net > 0 {
				area += net * wait
			} else {
				short++
			}
			left -= wait
			net--
			sold++
			wait = rng.ExpFloat64() * (1 / mean)
		}
		area += max(net, 0) * left
		wait -= left
		if step%2 == 1 {
			order, demand, sold = sold, demand+sold, 0
			continue
		}
		if net < 0 {
			stockouts++
		}
		net += order
	}
	return service{1 - short/demand, 1 - stockouts/float64(reviews), area / float64(reviews)}
}

// bareContinuous reads the stock as the simulator does: twice in each half of a
// review, at a random offset.
func bareContinuous(reviews int, rng *rand.Rand, increment func(time float64) float64) service {
	const step = half / 2
	var demand, short, stockouts, area, order, sold float64
	net := level
	for turn := range 2 * reviews {
		offset := step * rng.Float64()
		first := net - increment(offset)
		second := first - increment(step)
		last := second - increment(step-offset)
		if first > 0 {
			area += first * step
		}
		if second > 0 {
			area += second * step
		}
		if last < 0 {
			short -= last
		}
		if net < 0 {
			short += net
		}
		sold, net = sold+net-last, last
		if turn%2 == 1 {
			order, demand, sold = sold, demand+sold, 0
			continue
		}
		if net < 0 {
			stockouts++
		}
		net += order
	}
	return service{1 - short/demand, 1 - stockouts/float64(reviews), area / float64(reviews)}
}

func bareNormal(reviews int) service {
	rng := rand.New(rand.NewPCG(1, 2))
	return bareContinuous(reviews, rng, func(time float64) float64 { return mean*time + sd*math.Sqrt(time)*rng.NormFloat64() })
}

func bareGamma(reviews int) service {
	source := rand.NewPCG(1, 2)
	return bareContinuous(reviews, rand.New(source), func(time float64) float64 {
		return distuv.Gamma{Alpha: max(mean*time, 1e-9), Beta: 1, Src: source}.Rand()
	})
}

// The deterministic job is a consignment cycle of equal lots.
const (
	productionRate, steadyDemand = 3200.0, 1000.0
	earlyLots, lateLots, lotSize = 30, 70, 10.0
)

// bareReplay returns the average stock of the vendor and the buyer together.
func bareReplay(cycles int) service {
	var area, time float64
	for range cycles {
		vendor, buyer, unmade := 0.0, lotSize*steadyDemand/productionRate, (earlyLots+lateLots)*lotSize
		opening := buyer
		for lot := range earlyLots + lateLots + 1 {
			wait := lotSize / productionRate
			if lot == earlyLots+lateLots {
				wait = (buyer - opening) / steadyDemand
			} else if lot >= earlyLots {
				wait = buyer / steadyDemand
			}
			made := unmade
			if wait*productionRate < made {
				made = wait * productionRate
			}
			area += (vendor+made)*wait - made*made/(2*productionRate) + (buyer-steadyDemand*wait/2)*wait
			vendor, buyer, unmade, time = vendor+made-lotSize, buyer-steadyDemand*wait+lotSize, unmade-made, time+wait
		}
	}
	return service{1, 1, area / time}
}
