package demand

// The first passage of Brownian motion with drift has the inverse Gaussian law, which is
// drawn as by Michael, Schucany and Haas (1976). Given that time, the distance still to
// go is a three-dimensional Bessel bridge to 0, whatever the drift: the length of a
// Brownian bridge in space. So the path is exact at every time that is asked for, and
// never arrives early.

import (
	"math"
	"math/rand/v2"
)

// Brownian is Brownian motion with drift. It can run backwards.
type Brownian struct {
	rng       *rand.Rand
	mean, sd  float64 // of a unit of time
	passage   float64 // the time of the first passage, or +Inf
	remaining float64 // the demand until then
}

// NewBrownian takes the mean and the standard deviation over a unit of time.
func NewBrownian(rng *rand.Rand, mean, sd float64) *Brownian {
	return &Brownian{rng: rng, mean: mean, sd: sd, passage: math.Inf(1)}
}

// increment is the demand over a duration, given a standard normal draw.
func (b *Brownian) increment(duration, z float64) float64 {
	return b.mean*duration + b.sd*math.Sqrt(duration)*z
}

// Fill is part of [Increments].
func (b *Brownian) Fill(demands, durations []float64) {
	rng := b.rng
	for i := range demands {
		demands[i] = rng.NormFloat64()
	}
	// With no call in this loop, the square roots overlap.
	for i, duration := range durations {
		demands[i] = b.increment(duration, demands[i])
	}
}

// FirstPassage is part of [Stream].
func (b *Brownian) FirstPassage(now, distance float64) float64 {
	b.remaining = distance
	if math.IsInf(distance, 1) {
		b.passage = math.Inf(1)
		return b.passage
	}
	// A chi-square draw gives two times: the mean time multiplied by a ratio, and divided
	// by it. The ratio is found from the larger, whose terms do not cancel.
	z := b.rng.NormFloat64()
	w := z * z * b.sd * b.sd / (2 * distance * b.mean)
	ratio := 1 + w + math.Sqrt(w*(w+2))
	// The smaller has the probability ratio/(1 + ratio).
	if b.rng.Float64()*(1+ratio) <= ratio {
		ratio = 1 / ratio
	}
	b.passage = now + distance/b.mean*ratio
	return b.passage
}

// Advance is part of [Stream].
func (b *Brownian) Advance(from, to float64) float64 {
	if math.IsInf(b.passage, 1) {
		return b.increment(to-from, b.rng.NormFloat64())
	}
	before := b.remaining
	b.remaining = 0
	if to < b.passage {
		// One coordinate of the bridge points at its end. The squares of the two across
		// it add up to an exponential draw.
		shareLeft := (b.passage - to) / (b.passage - from)
		variance := b.sd * b.sd * (to - from) * shareLeft
		along := before*shareLeft + math.Sqrt(variance)*b.rng.NormFloat64()
		acrossSquared := 2 * variance * b.rng.ExpFloat64()
		b.remaining = math.Sqrt(along*along + acrossSquared)
	}
	return before - b.remaining
}
