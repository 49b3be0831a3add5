package network

import (
	"math"
	"math/rand/v2"

	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim"
)

// stream is demand that comes all the time. It is drawn only when it is asked for.
type stream interface {
	// take returns the demand from the last time that was asked about to a later one.
	take(from, to float64) float64
	// aim returns when the demand from now on reaches a distance, which may be +Inf; or
	// an earlier time at which to ask again. Later takes agree with that.
	aim(now, distance float64) float64
}

func newStream(d sim.Demand, rng *rand.Rand) stream {
	mean, sd := d.Moments()
	switch d := d.(type) {
	case sim.Periodic:
		return &straight{next: d.Draws(rng)}
	case sim.Gamma:
		if sd > 0 {
			return &gamma{rng: rng, scale: sd * sd / mean, shape: mean * mean / (sd * sd), hit: math.Inf(1)}
		}
	default:
		if sd > 0 {
			return &brownian{rng: rng, mean: mean, sd: sd, hit: math.Inf(1)}
		}
	}
	return &straight{rate: mean, end: math.Inf(1)}
}

// straight is demand at a rate that is constant within each period.
type straight struct {
	next      func() float64
	rate, end float64
}

// until is the end of the period that is under way just after a time.
func (s *straight) until(now float64) float64 {
	if now >= s.end {
		s.rate, s.end = s.next(), s.end+1
	}
	return s.end
}

func (s *straight) take(from, to float64) float64 { return s.rate * (to - from) }

func (s *straight) aim(now, distance float64) float64 {
	if end := s.until(now); math.IsInf(distance, 1) {
		return distance
	} else if s.rate <= 0 {
		return end
	}
	return min(s.end, now+distance/s.rate)
}

// brownian is Brownian motion with drift. Its first passage is inverse Gaussian, and
// until then its distance is a Bessel bridge: the length of a Brownian bridge in space.
type brownian struct {
	rng                *rand.Rand
	mean, sd           float64
	hit, distanceToHit float64
}

func (b *brownian) aim(now, distance float64) float64 {
	if b.hit, b.distanceToHit = distance, distance; math.IsInf(distance, 1) {
		return b.hit
	}
	// Michael, Schucany and Haas (1976), in a form that does not cancel.
	z := b.rng.NormFloat64()
	w := z * z * b.sd * b.sd / (2 * distance * b.mean)
	ratio := 1 + w + math.Sqrt(w*(w+2))
	if b.rng.Float64()*(1+ratio) <= ratio {
		ratio = 1 / ratio
	}
	b.hit = now + distance/b.mean*ratio
	return b.hit
}

func (b *brownian) take(from, to float64) float64 {
	if math.IsInf(b.hit, 1) {
		return b.mean*(to-from) + b.sd*math.Sqrt(to-from)*b.rng.NormFloat64()
	}
	before := b.distanceToHit
	if b.distanceToHit = 0; to < b.hit {
		left := (b.hit - to) / (b.hit - from)
		variance := b.sd * b.sd * (to - from) * left
		along := before*left + math.Sqrt(variance)*b.rng.NormFloat64()
		b.distanceToHit = math.Sqrt(along*along + 2*variance*b.rng.ExpFloat64())
	}
	return before - b.distanceToHit
}

// gamma is a gamma process. Between two known points it is split by beta draws.
type gamma struct {
	rng          *rand.Rand
	shape, scale float64 // of a unit of time
	// It passes its aim by a jump at the time hit, after a further amount.
	hit, beforeJump, jump float64
}

func (g *gamma) aim(now, distance float64) float64 {
	if g.hit, g.beforeJump = distance, 0; math.IsInf(distance, 1) {
		return g.hit
	}
	span := max(distance/g.scale, 1) / g.shape
	for g.hit = now; ; g.hit, g.beforeJump = g.hit+span, g.beforeJump+g.jump {
		if g.jump = g.scale * random.Gamma(g.rng, g.shape*span); g.beforeJump+g.jump >= distance {
			break
		}
	}
	// This places the jump to within a ten-millionth of the span.
	for range 23 {
		span /= 2
		if first := g.jump * random.Beta(g.rng, g.shape*span, g.shape*span); g.beforeJump+first >= distance {
			g.jump = first
		} else {
			g.hit, g.beforeJump, g.jump = g.hit+span, g.beforeJump+first, g.jump-first
		}
	}
	g.hit += span / 2
	return g.hit
}

func (g *gamma) take(from, to float64) (demand float64) {
	switch {
	case math.IsInf(g.hit, 1) && to > from:
		return g.scale * random.Gamma(g.rng, g.shape*(to-from))
	case to >= g.hit:
		demand, g.beforeJump, g.jump = g.beforeJump+g.jump, 0, 0
	case to > from:
		demand = g.beforeJump * random.Beta(g.rng, g.shape*(to-from), g.shape*(g.hit-to))
		g.beforeJump -= demand
	}
	return demand
}
