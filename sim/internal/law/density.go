package law

// A rule converges fast only on a smooth integrand. A gamma or a beta density may be
// infinite at an end, so each law is integrated in a variable y in which its density is a
// smooth bell, or constant. Densities are not normalised: their peak is about 1, at y = 0.

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/stocktake.git/internal/numeric"
)

// logNegligible is the logarithm of a density, against its peak, at which a tail is cut
// off. e⁻⁴⁰ is below rounding.
const logNegligible = -40

// logUpperMargin takes an upper tail further, since what is averaged often grows along it.
const logUpperMargin = -8

// density is a continuous law in its smooth variable.
type density struct {
	at func(y float64) (x, logWeight float64)
	// breaks part the range into panels on which the density changes by a modest factor.
	breaks []float64
	// These say at which ends a tail has been cut off.
	lowTail, highTail bool
}

// normalBreaks are in standard deviations. At 9 the density has fallen to negligible.
func normalBreaks() []float64 { return []float64{-9, -5, -2.5, 0, 2.5, 5, 9} }

func (l Law) density() density {
	d := density{lowTail: true, highTail: true}
	switch l.Family {
	case Uniform:
		d = density{breaks: []float64{0, 1}}
		d.at = func(y float64) (float64, float64) { return l.A + (l.B-l.A)*y, 0 }
	case Exponential:
		d = density{breaks: []float64{0, 3, 9, 22, -(logNegligible + logUpperMargin)}, highTail: true}
		d.at = func(y float64) (float64, float64) { return l.A * y, -y }
	case Normal:
		d.at = func(z float64) (float64, float64) { return l.A + l.B*z, -z * z / 2 }
		d.breaks = normalBreaks()
	case Lognormal:
		sigma := l.logSigma()
		d.at = func(z float64) (float64, float64) { return l.A * math.Exp(sigma*(z-sigma/2)), -z * z / 2 }
		d.breaks = normalBreaks()
		d.breaks[len(d.breaks)-1] += 2 * sigma // the bell of x² lies that much higher
	case Gamma: // y is the logarithm of x over its mean
		shape := l.shape()
		d.at = func(y float64) (float64, float64) { return l.A * math.Exp(y), shape * (y - math.Expm1(y)) }
		d.breaks = d.breaksByLevel()
	default:
		d.at = l.betaAt
		d.breaks = d.breaksByLevel()
	}
	return d
}

// betaAt takes y as the log odds of x, less those of the mean. Each side of 0 has the form
// in which no exponential overflows.
func (l Law) betaAt(y float64) (x, logWeight float64) {
	mean := l.Centre()
	if y > 0 {
		change := (1 - mean) * math.Expm1(-y)
		return mean / (1 + change), -l.B*y - (l.A+l.B)*math.Log1p(change)
	}
	change := mean * math.Expm1(y)
	return mean * math.Exp(y) / (1 + change), l.A*y - (l.A+l.B)*math.Log1p(change)
}

// breaksByLevel puts the breaks where the density has fallen as far as a normal's has at its own.
func (d density) breaksByLevel() []float64 {
	const shoulder, foot = -3, -12
	return []float64{
		d.fallenTo(logNegligible, -1), d.fallenTo(foot, -1), d.fallenTo(shoulder, -1),
		0,
		d.fallenTo(shoulder, 1), d.fallenTo(foot, 1), d.fallenTo(logNegligible+logUpperMargin, 1),
	}
}

// fallenTo returns where, in a direction from its peak, the density's logarithm is at a level.
func (d density) fallenTo(level, direction float64) float64 {
	excess := func(distance float64) float64 {
		_, logWeight := d.at(direction * distance)
		return max(logWeight, 2*level) - level // kept finite for the root finder
	}
	far := 1.0
	for excess(far) > 0 {
		far *= 4
	}
	return direction * numeric.Root(excess, 0, far)
}

// Tail is one end of a law.
type Tail float64

// The tails.
const (
	Lower Tail = -1
	Upper Tail = 1
)

// largestWalk is the variance up to which a whole law's tail is found value by value.
const largestWalk = 1e6

// Extreme returns a value that a draw passes, towards one end, with about a small chance. For
// the gamma, the beta and the whole laws it is where the density has fallen to that share of its peak.
func (l Law) Extreme(tail Tail, chance float64) float64 {
	direction := float64(tail)
	z := -direction * distuv.UnitNormal.Quantile(chance)
	var y float64
	switch {
	case l.IsCertain():
		return l.Centre()
	case l.IsWhole():
		return l.wholeExtreme(tail, chance, z)
	case l.Family == Normal || l.Family == Lognormal:
		y = z
	case l.Family == Gamma || l.Family == Beta:
		y = l.density().fallenTo(math.Log(chance), direction)
	case tail == Lower:
		y = chance
	case l.Family == Uniform:
		y = 1 - chance
	default:
		y = -math.Log(chance)
	}
	x, _ := l.density().at(y)
	return x
}

func (l Law) wholeExtreme(tail Tail, chance, z float64) float64 {
	variance := l.A
	if l.Family == Binomial {
		variance *= l.B * (1 - l.B)
	}
	k := l.Centre()
	if variance > largestWalk {
		return math.Round(k + z*math.Sqrt(variance))
	}
	for mass := 1.0; ; k += float64(tail) {
		if tail == Upper {
			mass *= l.massRatio(k + 1)
		} else {
			mass /= l.massRatio(k) // which is infinite at 0
		}
		if !(mass >= chance) {
			return k
		}
	}
}
