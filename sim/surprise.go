package sim

import "math"

// surprises sums each review's excess of demand over its mean, weighted by how
// high demand has lately been, and by the square of that. The weight is known
// before the excess, so each sum has a mean of 0, whatever the stocks do. They
// still move with the shortages, which is what a control variate needs.
type surprises struct {
	mean, scale float64 // a review's demand, and 1 over its spread
	decay       float64 // of the past, in one review
	logDecay    float64
	recent      float64 // past excesses, decayed
	pending     float64 // demand since the last review
}

func newSurprises(s System) surprises {
	mean, sd := s.Demand.Moments()
	if p, ok := s.Demand.(Periodic); sd == 0 || (ok && !p.independentOver(s.Review)) {
		return surprises{logDecay: -1}
	}
	lead, _ := s.LeadTime.Moments()
	logDecay := -2 / (lead/s.Review + 1)
	return surprises{
		mean:     mean * s.Review,
		scale:    1 / (sd * math.Sqrt(s.Review)),
		decay:    math.Exp(logDecay),
		logDecay: logDecay,
	}
}

func (s *surprises) review(sums *[2]float64) {
	excess := (s.pending - s.mean) * s.scale
	sums[0] += s.recent * excess
	sums[1] += s.recent * s.recent * excess
	s.recent, s.pending = s.recent*s.decay+excess, 0
}

// idle is so many calls of review with no demand. The weight then nears its
// floor geometrically.
func (s *surprises) idle(reviews float64, sums *[2]float64) {
	excess, left := -s.mean*s.scale, math.Exp(reviews*s.logDecay)
	floor := excess / (1 - s.decay)
	above := s.recent - floor
	sum, squares := above*(1-left)/(1-s.decay), above*above*(1-left*left)/(1-s.decay*s.decay)
	sums[0] += (reviews*floor + sum) * excess
	sums[1] += (reviews*floor*floor + 2*floor*sum + squares) * excess
	s.recent = floor + above*left
}
