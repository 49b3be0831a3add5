package orderupto

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// Distribution is the kind of demand process.
type Distribution uint8

// The demand processes.
const (
	Normal  Distribution = iota // Brownian motion with drift
	Gamma                       // a gamma process
	Poisson                     // customers, who take whole units
)

// Demand is a process with independent increments, X(t).
type Demand struct {
	Distribution Distribution
	Mean         float64 // units per unit time
	SD           float64 // over one unit of time; not read for Poisson
	// SizeWeights[j] is the weight of Poisson customers who take j units. Nil
	// means one unit each.
	SizeWeights []float64
}

// customer is the chance that a Poisson customer takes size units.
type customer struct {
	size   int
	chance float64
}

// customers returns their rate, and the sizes that occur, in rising order.
func (d Demand) customers() (rate float64, sizes []customer) {
	if d.SizeWeights == nil {
		return d.Mean, []customer{{1, 1}}
	}
	// A customer who takes nothing is no customer.
	total, units := numeric.Total(d.SizeWeights[1:]), 0.0
	for size, weight := range d.SizeWeights {
		if size > 0 && weight > 0 {
			sizes = append(sizes, customer{size, weight / total})
			units += float64(size) * weight / total
		}
	}
	return d.Mean / units, sizes
}

// compound reports whether customers have sizes, so that demand must be tabulated.
func (d Demand) compound() bool { return d.Distribution == Poisson && d.SizeWeights != nil }

// steady reports whether demand is certain.
func (d Demand) steady() bool { return d.Distribution != Poisson && d.SD == 0 }

// spread is the standard deviation over one unit of time.
func (d Demand) spread() float64 {
	if d.Distribution != Poisson {
		return d.SD
	}
	rate, sizes := d.customers()
	squares := 0.0
	for _, c := range sizes {
		squares += float64(c.size) * float64(c.size) * c.chance
	}
	return math.Sqrt(rate * squares)
}

// anyIn is the chance that demand over t is not zero.
func (d Demand) anyIn(t float64) float64 {
	if d.Distribution != Poisson {
		return 1
	}
	rate, _ := d.customers()
	return -math.Expm1(-rate * t)
}

// standing is how demand X stands against a level y. Each part has a formula of
// its own: taking one from another would lose the tail.
type standing struct {
	surplus, loss        float64 // E(y − X)⁺ and E(X − y)⁺
	below, atMost, above float64 // P(X < y), P(X ≤ y) and P(X > y)
}

func (s standing) plus(weight float64, t standing) standing {
	return standing{s.surplus + weight*t.surplus, s.loss + weight*t.loss, s.below + weight*t.below, s.atMost + weight*t.atMost, s.above + weight*t.above}
}

// over returns the standing of X(t) against any level. Tails keep their relative
// accuracy up to the level top.
func (d Demand) over(t, top float64) func(level float64) standing {
	if d.compound() && t > 0 {
		return tabulate(d.probabilities(t, top))
	}
	return func(y float64) standing { return d.against(t, y) }
}

// against returns the standing of X(t), where it needs no table.
func (d Demand) against(t, y float64) standing {
	mean := d.Mean * t
	switch {
	case t == 0 || d.steady():
		return certain(mean, y)
	case d.Distribution == Normal:
		return normalStanding(mean, d.SD*math.Sqrt(t), y)
	case d.Distribution == Gamma:
		return gammaStanding(mean, d.SD*d.SD/d.Mean, y)
	}
	return poissonStanding(mean, y)
}

func certain(x, y float64) standing {
	slack := 1e-12 * math.Abs(y)
	s := standing{surplus: max(0, y-x)}
	if x > y+slack {
		s.loss, s.above = x-y, 1
	} else {
		s.atMost = 1
	}
	if x < y-slack {
		s.below = 1
	}
	return s
}

func normalStanding(mean, sd, y float64) standing {
	z := math.Abs(y-mean) / sd
	tail, loss := numeric.NormalCDF(-z), 0.0
	if tail > 0 {
		loss = sd * max(0, numeric.NormalPDF(z)-z*tail)
	}
	if y < mean {
		return standing{loss, loss + (mean - y), tail, tail, 1 - tail}
	}
	return standing{loss + (y - mean), loss, 1 - tail, 1 - tail, tail}
}

func gammaStanding(mean, scale, y float64) standing {
	if y <= 0 {
		return standing{loss: mean - y, above: 1}
	}
	a, x := mean/scale, y/scale
	p, q := numeric.IncompleteGamma(a, x)
	edge := a * numeric.PoissonTerm(a, x)
	surplus := (x-a)*p + edge
	if x < a/100 { // those two terms all but cancel
		next, _ := numeric.IncompleteGamma(a+1, x)
		surplus = x*p - a*next
	}
	return standing{scale * max(0, surplus), scale * max(0, (a-x)*q+edge), p, p, q}
}

func poissonStanding(mean, y float64) standing {
	if y < 0 {
		return standing{loss: mean - y, above: 1}
	}
	whole := math.Floor(y)
	above, atMost := numeric.IncompleteGamma(whole+1, mean)
	mass := numeric.PoissonTerm(whole, mean)
	s := standing{max(0, (y-mean)*atMost+mean*mass), max(0, (mean-y)*above+mean*mass), atMost, atMost, above}
	if whole == 0 {
		s.surplus = y * mass
	}
	switch y {
	case 0:
		s.loss, s.below = mean, 0
	case whole:
		s.below = max(0, atMost-mass)
	}
	return s
}

// reach is how many units probabilities must cover to include the tail.
func (d Demand) reach(t, top float64) float64 {
	return max(top, d.Mean*t) + 12*d.spread()*math.Sqrt(t) + 20*float64(max(1, len(d.SizeWeights)-1))
}

// tooWide reports whether a table of X(t) up to the level top is past the limit.
func (d Demand) tooWide(t, top float64) bool {
	if !d.compound() {
		return false
	}
	_, sizes := d.customers()
	return d.reach(t, top)*float64(len(sizes)+1) > maxWork
}

// probabilities returns P(X(t) = 0, 1, …) for Poisson demand, by Panjer's
// recursion. It runs unscaled, since P(X = 0) underflows for a large mean.
func (d Demand) probabilities(t, top float64) []float64 {
	rate, sizes := d.customers()
	p := make([]float64, int(d.reach(t, top))+1)
	p[0] = 1
	live := 0 // everything below has underflowed
	for x := 1; x < len(p); x++ {
		for _, c := range sizes {
			if c.size <= x {
				p[x] += float64(c.size) * c.chance * p[x-c.size]
			}
		}
		if p[x] *= rate * t / float64(x); p[x] > 1e200 {
			for i := live; i <= x; i++ {
				if p[i] *= 1e-200; p[i] == 0 && i == live {
					live++
				}
			}
		}
	}
	total := numeric.Total(p)
	for x := range p {
		p[x] /= total
	}
	return p
}

// tabulate sums a distribution on the whole numbers from both ends.
func tabulate(p []float64) func(float64) standing {
	table := make([]standing, len(p))
	table[0].atMost = p[0]
	for x := 1; x < len(p); x++ {
		before := table[x-1]
		table[x] = standing{surplus: before.surplus + before.atMost, below: before.atMost, atMost: before.atMost + p[x]}
	}
	for x := len(p) - 2; x >= 0; x-- {
		table[x].above = table[x+1].above + p[x+1]
		table[x].loss = table[x+1].loss + table[x].above
	}
	return func(y float64) standing {
		if y < 0 {
			return standing{loss: table[0].loss - y, above: 1}
		}
		whole := min(math.Floor(y), float64(len(table)-1))
		s := table[int(whole)]
		if part := y - whole; part > 0 {
			s.surplus, s.loss, s.below = s.surplus+part*s.atMost, s.loss-part*s.above, s.atMost
		}
		return s
	}
}
