package orderupto

import (
	"math"

	"gonum.org/v1/gonum/mathext"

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

// customers returns their rate, and the probability of each size.
func (d Demand) customers() (rate float64, sizes []float64) {
	if d.SizeWeights == nil {
		return d.Mean, []float64{0, 1}
	}
	// A customer who takes nothing is no customer.
	total, units := numeric.Total(d.SizeWeights[1:]), 0.0
	sizes = make([]float64, len(d.SizeWeights))
	for size := 1; size < len(sizes); size++ {
		sizes[size] = d.SizeWeights[size] / total
		units += float64(size) * sizes[size]
	}
	return d.Mean / units, sizes
}

// spread is the standard deviation over one unit of time.
func (d Demand) spread() float64 {
	if d.Distribution != Poisson {
		return d.SD
	}
	rate, sizes := d.customers()
	squares := 0.0
	for size, p := range sizes {
		squares += float64(size) * float64(size) * p
	}
	return math.Sqrt(rate * squares)
}

// standing is how demand X stands against a level y.
type standing struct {
	surplus, loss float64 // E(y − X)⁺ and E(X − y)⁺
	below, atMost float64 // P(X < y) and P(X ≤ y)
}

// over returns the standing of X(t) against any level up to top. Surplus and
// loss each have a formula of their own: taking one from the other would lose
// the tail.
func (d Demand) over(t, top float64) func(level float64) standing {
	mean, sd := d.Mean*t, d.SD*math.Sqrt(t)
	switch {
	case t == 0 || (d.Distribution != Poisson && d.SD == 0):
		return func(y float64) standing { return certain(mean, y) }
	case d.Distribution == Normal:
		return func(y float64) standing {
			z := (y - mean) / sd
			p := numeric.NormalCDF(z)
			return standing{sd * numeric.NormalLoss(-z), sd * numeric.NormalLoss(z), p, p}
		}
	case d.Distribution == Gamma:
		return func(y float64) standing { return gammaStanding(mean, d.SD*d.SD/d.Mean, y) }
	case d.SizeWeights == nil:
		return func(y float64) standing { return poissonStanding(mean, y) }
	}
	return tabulate(d.probabilities(t, top))
}

func certain(x, y float64) standing {
	slack := 1e-12 * math.Abs(y)
	s := standing{surplus: max(0, y-x)}
	if x > y+slack {
		s.loss = x - y
	} else {
		s.atMost = 1
	}
	if x < y-slack {
		s.below = 1
	}
	return s
}

func gammaStanding(mean, scale, y float64) standing {
	if y <= 0 {
		return standing{loss: mean - y}
	}
	a, x := mean/scale, y/scale
	p, q := incompleteGamma(a, x)
	edge := a * poissonTerm(a, x)
	return standing{scale * max(0, (x-a)*p+edge), scale * max(0, (a-x)*q+edge), p, p}
}

func poissonStanding(mean, y float64) standing {
	if y < 0 {
		return standing{loss: mean - y}
	}
	whole := math.Floor(y)
	above, atMost := incompleteGamma(whole+1, mean)
	mass := poissonTerm(whole, mean)
	s := standing{max(0, (y-mean)*atMost+mean*mass), max(0, (mean-y)*above+mean*mass), atMost, atMost}
	switch y {
	case 0:
		s.surplus, s.below = 0, 0
	case whole:
		s.below = max(0, atMost-mass)
	}
	return s
}

// incompleteGamma returns the regularised P(a, x) and Q(a, x), computing the
// smaller directly.
func incompleteGamma(a, x float64) (p, q float64) {
	if x < a {
		if p = mathext.GammaIncReg(a, x); p < 0.9 {
			return p, 1 - p
		}
	}
	if q = mathext.GammaIncRegComp(a, x); q < 0.9 {
		return 1 - q, q
	}
	return mathext.GammaIncReg(a, x), q
}

// poissonTerm is xᵃ·e⁻ˣ/Γ(a+1). For large a it uses Stirling's series, in a
// form whose big terms cancel on paper (Loader, 2000).
func poissonTerm(a, x float64) float64 {
	if a < 30 {
		logGamma, _ := math.Lgamma(a + 1)
		return math.Exp(a*math.Log(x) - x - logGamma)
	}
	inverse := 1 / (a * a)
	stirling := (1.0/12 - inverse*(1.0/360-inverse*(1.0/1260-inverse/1680))) / a
	u := (x - a) / a
	return math.Exp(-a*(u-math.Log1p(u))-stirling) / math.Sqrt(2*math.Pi*a)
}

// reach is how many units probabilities must cover to include the tail.
func (d Demand) reach(t, top float64) float64 {
	return max(top, d.Mean*t) + 12*d.spread()*math.Sqrt(t) + 20*float64(max(1, len(d.SizeWeights)-1))
}

// probabilities returns P(X(t) = 0, 1, …) for Poisson demand, by Panjer's
// recursion. It runs unscaled, since P(X = 0) underflows for a large mean.
func (d Demand) probabilities(t, top float64) []float64 {
	rate, sizes := d.customers()
	p := make([]float64, int(d.reach(t, top))+1)
	p[0] = 1
	live := 0 // everything below has underflowed
	for x := 1; x < len(p); x++ {
		for size := 1; size < len(sizes) && size <= x; size++ {
			p[x] += float64(size) * sizes[size] * p[x-size]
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
	above := make([]float64, len(p))
	table[0].atMost = p[0]
	for x := 1; x < len(p); x++ {
		before := table[x-1]
		table[x] = standing{surplus: before.surplus + before.atMost, below: before.atMost, atMost: before.atMost + p[x]}
	}
	for x := len(p) - 2; x >= 0; x-- {
		above[x] = above[x+1] + p[x+1]
		table[x].loss = table[x+1].loss + above[x]
	}
	return func(y float64) standing {
		if y < 0 {
			return standing{loss: table[0].loss - y}
		}
		s, part := table[int(y)], y-math.Floor(y)
		if part > 0 {
			s.surplus, s.loss, s.below = s.surplus+part*s.atMost, s.loss-part*above[int(y)], s.atMost
		}
		return s
	}
}
