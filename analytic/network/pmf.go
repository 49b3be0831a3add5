package network

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// negligible is the chance below which a tail is dropped.
	negligible = 1e-60
	// maxMean bounds the mean of a tabulated distribution.
	maxMean = 1e8
	// maxWork bounds the products summed in the convolutions of one tree.
	maxWork = 2e9
)

// pmf is a distribution on the whole numbers: p[i] is the chance of first + i.
// Nothing here subtracts chances, so tails keep their relative accuracy.
type pmf struct {
	first int
	p     []float64
}

func certain(x int) pmf { return pmf{x, []float64{1}} }

func (d pmf) last() int { return d.first + len(d.p) - 1 }

// fromMode walks both ways from the mode, where ratio(k) is P(k+1)/P(k). Starting
// from 0 would underflow for a large mean.
func fromMode(mode int, ratio func(k float64) float64) pmf {
	d := pmf{mode, append(make([]float64, 0, 64), 1)}
	for term := 1.0; d.first > 0 && term > negligible; {
		d.first--
		term /= ratio(float64(d.first))
		d.p = append(d.p, term)
	}
	slices.Reverse(d.p)
	for term := ratio(float64(mode)); term > 0; term *= ratio(float64(d.last())) {
		if d.p = append(d.p, term); term < negligible {
			break
		}
	}
	scale := 1 / numeric.Total(d.p)
	for i := range d.p {
		d.p[i] *= scale
	}
	return d
}

func poisson(mean float64) pmf {
	return fromMode(int(mean), func(k float64) float64 { return mean / (k + 1) })
}

// negativeBinomial has the given moments. It is Poisson if the variance is too small for that.
func negativeBinomial(mean, variance float64) pmf {
	if variance <= mean || mean == 0 {
		return poisson(mean)
	}
	start, growth := mean*mean/variance, (variance-mean)/variance
	mode := max(0, mean+1-variance/mean)
	return fromMode(int(mode), func(k float64) float64 { return (start + growth*k) / (k + 1) })
}

// coin is the chance that a unit belongs to a part of a stream, and that it does not.
type coin struct{ heads, tails float64 }

func share(part, all float64) coin { return coin{part / all, (all - part) / all} }

func binomial(n int, c coin) pmf {
	if n == 0 || c.tails == 0 {
		return certain(n)
	}
	mode, odds := min(n, int(float64(n+1)*c.heads)), c.heads/c.tails
	return fromMode(mode, func(k float64) float64 { return odds * (float64(n) - k) / (k + 1) })
}

// excess returns the distribution of (X − level)⁺.
func (d pmf) excess(level int) pmf {
	switch {
	case level <= d.first:
		return pmf{d.first - level, d.p}
	case level >= d.last():
		return certain(0)
	}
	p := slices.Clone(d.p[level-d.first:])
	p[0] = numeric.Total(d.p[:level-d.first+1])
	return pmf{0, p}
}

// trimmed drops both tails.
func (d pmf) trimmed() pmf {
	for len(d.p) > 1 && d.p[0] < negligible {
		d.first, d.p = d.first+1, d.p[1:]
	}
	for len(d.p) > 1 && d.p[len(d.p)-1] < negligible {
		d.p = d.p[:len(d.p)-1]
	}
	return d
}

// toss adds the outcome of a coin to the variable, in place.
func (d *pmf) toss(c coin) {
	previous := 0.0
	for i, p := range d.p {
		d.p[i], previous = c.tails*p+c.heads*previous, p
	}
	// The bar is lower than elsewhere, since what is dropped adds up over many tosses.
	if top := c.heads * previous; top > negligible*1e-6 {
		d.p = append(d.p, top)
	}
}

// mix adds weight times the chances of e, which starts where d does, in place.
func (d *pmf) mix(weight float64, e pmf) {
	for len(d.p) < len(e.p) {
		d.p = append(d.p, 0)
	}
	for i, p := range e.p {
		d.p[i] += weight * p
	}
}

// budget stops a calculation that is cancelled, or would take too long.
type budget struct {
	ctx   context.Context
	spent float64
}

func (b *budget) spend(work float64) error {
	if b.spent += work; b.spent > maxWork {
		return ErrNoFormula
	}
	return b.ctx.Err()
}

// sum returns the distribution of the sum of two independent variables.
func (b *budget) sum(d, e pmf) (pmf, error) {
	if err := b.spend(float64(len(d.p)) * float64(len(e.p))); err != nil {
		return pmf{}, err
	}
	p := make([]float64, len(d.p)+len(e.p)-1)
	for i, weight := range d.p {
		shifted := p[i:][:len(e.p)]
		for j, chance := range e.p {
			shifted[j] += weight * chance
		}
	}
	return pmf{d.first + e.first, p}.trimmed(), nil
}

// thin returns the distribution of the heads among a random number of coins. It is
// Horner's rule, applied to the generating function.
func (b *budget) thin(d pmf, c coin) (pmf, error) {
	if c.tails == 0 {
		return d, nil
	}
	if float64(d.first) > maxMean {
		return pmf{}, ErrNoFormula
	}
	n := float64(len(d.p))
	if err := b.spend(n * min(n, n*c.heads+17*math.Sqrt(n*c.heads)+50) / 2); err != nil {
		return pmf{}, err
	}
	heads := pmf{0, make([]float64, 1, 64)}
	for _, chance := range slices.Backward(d.p) {
		heads.toss(c)
		heads.p[0] += chance
	}
	return b.sum(binomial(d.first, c), heads)
}
