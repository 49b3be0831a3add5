package network

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/quadrature"
)

// diffusion is one stage under continuous (r, Q) whose lead-time demand X is normal. Its
// position is uniform from r to r + Q, plus an independent exponential E.
type diffusion struct {
	*node
	mean, sd float64 // of X
	lift     float64 // the mean of E
}

// brownian is exact. Returns lift the position above r + Q: it is Brownian motion that
// restarts there on reaching r, and its stationary law has an E of mean σ²/2μ.
func brownian(n *node) diffusion {
	d := textbook(n)
	d.lift = n.DemandSD * n.DemandSD / (2 * n.rate)
	return d
}

// textbook takes the position to be uniform, as in Zheng (1992), and Poisson demand to be normal.
func textbook(n *node) diffusion {
	sd := n.DemandSD
	if sd == 0 {
		sd = math.Sqrt(n.rate)
	}
	return diffusion{node: n, mean: n.rate * n.LeadTime, sd: sd * math.Sqrt(n.LeadTime)}
}

// edge is how demand stands against a position y.
type edge struct {
	over, under    moments // of X − y and y − X
	backlog, stock moments // of X − y − E and y + E − X
}

func (d diffusion) at(y float64) edge {
	var e edge
	e.over, e.under = normalMoments(y-d.mean, d.sd)
	// Since E has no memory, each moment follows from the one before.
	shift := overtaken(y-d.mean, d.sd, d.lift)
	e.backlog[0], e.stock[0] = e.over[0]-shift, e.under[0]+shift
	for i := 1; i < len(e.over); i++ {
		e.backlog[i], e.stock[i] = e.over[i]-d.lift*e.backlog[i-1], e.under[i]+d.lift*e.stock[i-1]
	}
	return e
}

// thin reports whether a lot is so small that differences across it would cancel.
func (d diffusion) thin(lot float64) bool { return lot < 1e-4*(d.sd+d.lift) }

// service returns the shares of demand that are served at once and short. The units short
// are the net growth of the backlog between arrivals, which is what each arrival clears.
func (d diffusion) service(point, lot float64) standing {
	if d.thin(lot) && d.sd > lot {
		shares := quadrature.Integrate(func(u float64) quadrature.Triple {
			over, under := normalMoments(point-d.mean+u*lot, d.sd)
			return quadrature.Triple{under[0], over[0]}
		}, []float64{0, 1})
		return standing{ready: shares[0], short: shares[1]}.balanced()
	}
	lowOver, lowUnder := normalMoments(point-d.mean, d.sd)
	highOver, highUnder := normalMoments(point-d.mean+lot, d.sd)
	if point+lot/2 < d.mean {
		ready := (highUnder[1] - lowUnder[1]) / lot
		return standing{ready: ready, short: 1 - ready}
	}
	short := (lowOver[1] - highOver[1]) / lot
	return standing{ready: 1 - short, short: short}
}

// averages returns the mean stock and backlog, and the share of time with stock. It finds
// the smaller of the first two, and the other from the mean net stock.
func (d diffusion) averages(point, lot float64) (stock, backlog, readyRate float64) {
	if d.thin(lot) {
		return d.integrate(point, lot)
	}
	low, high := d.at(point), d.at(point+lot)
	net := point - d.mean + lot/2 + d.lift
	if net < 0 {
		stock = (high.stock[2] - low.stock[2]) / lot
		return stock, stock - net, (high.stock[1] - low.stock[1]) / lot
	}
	area := low.backlog[2] - high.backlog[2]
	if area < 1e-4*(low.over[2]+d.lift*(low.over[1]+d.lift*low.over[0])) {
		return d.integrate(point, lot) // too many digits have cancelled
	}
	return area/lot + net, area / lot, 1 - (low.backlog[1]-high.backlog[1])/lot
}

// integrate is averages by quadrature over the position: slower, but nothing cancels.
func (d diffusion) integrate(point, lot float64) (stock, backlog, readyRate float64) {
	end := lot + 700*d.lift
	breaks := []float64{0, lot, end}
	for _, lifts := range []float64{1, 4, 16, 64, 200} {
		breaks = append(breaks, min(lot, lifts*d.lift), lot+lifts*d.lift)
	}
	for _, z := range []float64{-38, -20, -8, -2, 0, 2, 8, 20, 38} {
		breaks = append(breaks, numeric.Clamp(d.mean-point+z*d.sd, 0, end))
	}
	slices.Sort(breaks)
	sums := quadrature.Integrate(func(v float64) quadrature.Triple {
		density := 1 / lot
		if d.lift > 0 {
			density *= -math.Expm1(-min(v, lot)/d.lift) * math.Exp(-max(0, v-lot)/d.lift)
		}
		over, under := normalMoments(point-d.mean+v, d.sd)
		return quadrature.Triple{density * under[1], density * over[1], density * under[0]}
	}, slices.Compact(breaks))
	return sums[0], sums[1], min(1, sums[2])
}

func (d diffusion) evaluate(point, lot float64) Outcome {
	s := d.service(point, lot)
	var readyRate float64
	s.stock, s.backlog, readyRate = d.averages(point, lot)
	// Every order is placed at the point exactly, and arrives after all earlier ones.
	_, covered := normalMoments(point-d.mean, d.sd)
	o := d.outcome(s, d.rate/lot, covered[0])
	o.ReadyRate = readyRate
	return o
}
