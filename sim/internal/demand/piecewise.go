package demand

import "math"

// Piecewise is demand whose rate is constant within each piece of time.
type Piecewise struct {
	nextRate  func() float64
	rate, end float64 // of the piece under way
}

// Steady returns demand at one rate for ever.
func Steady(rate float64) Piecewise { return Piecewise{rate: rate, end: math.Inf(1)} }

// ByPeriod returns demand that draws a quantity for each unit of time from 0, and lets it
// flow out evenly.
func ByPeriod(next func() float64) Piecewise { return Piecewise{nextRate: next} }

// PieceEnd returns the end of the piece that is under way just after a time, which may
// be no later than the last end.
func (p *Piecewise) PieceEnd(now float64) float64 {
	if now >= p.end {
		p.rate = p.nextRate()
		p.end++
	}
	return p.end
}

// Advance is part of [Stream]. Both times must lie in the piece under way.
func (p *Piecewise) Advance(from, to float64) float64 { return p.rate * (to - from) }

// FirstPassage is part of [Stream]. It looks no further than the piece under way.
func (p *Piecewise) FirstPassage(now, distance float64) float64 {
	end := p.PieceEnd(now)
	switch {
	case math.IsInf(distance, 1):
		return math.Inf(1)
	case p.rate <= 0:
		return end
	}
	return min(end, now+distance/p.rate)
}
