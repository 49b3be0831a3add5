package montecarlo

// A sample's spread says nothing of what the sample has not met. A model may therefore list
// its extremes: rare causes with a large effect, such as an outage, or the far end of a heavy
// tail. An estimate allows for them in two ways.
//
//   - One that the sample may well have missed counts as a rare episode, of its size times the
//     chance of meeting it. That allowance ends once the sample has seen anything as large.
//   - One that outlasts the warm-up is cut short in every replication. That is a bias, which only
//     a longer warm-up removes.

import "math"

// Extreme is a rare cause, with what it did in some trials.
type Extreme struct {
	// Cause words it for the user.
	Cause string
	// Frequency is how often it happens in a unit of time, or +Inf if that is not known.
	Frequency float64
	Trials    []Aftermath
}

// Aftermath is what one occurrence added to the totals, and for how long it went on doing so.
type Aftermath struct {
	Effect   Totals
	Duration float64
}

// effects returns the root mean square of the trials' effects on a metric's amount, and the
// mean effect of those that last beyond a time. ratio is the metric's value.
func (x *Extreme) effects(m Metric, ratio, beyond float64) (size, lasting float64) {
	for _, trial := range x.Trials {
		effect := m.Amount.In(trial.Effect) - ratio*m.Per.In(trial.Effect)
		size += effect * effect
		if trial.Duration > beyond {
			lasting += effect
		}
	}
	n := float64(len(x.Trials))
	return math.Sqrt(size / n), math.Abs(lasting) / n
}

// allowance is what a model's extremes may add to a metric's amount.
type allowance struct {
	episode, bias float64
	cause         string // of the largest part
}

// allowanceFor is that of a sample that has measured so much time, after a warm-up. seen is the
// largest deviation of one of its replications: its spread already stands for effects of that size.
func (p *Profile) allowanceFor(m Metric, ratio, time, warmup, seen float64) (a allowance) {
	var largestMet, largestPart float64
	for i := range p.Extremes {
		x := &p.Extremes[i]
		size, lasting := x.effects(m, ratio, warmup)
		size = math.Sqrt(max(0, size*size-seen*seen))
		expected := x.Frequency * time
		if expected < 1 {
			size *= expected
			a.episode += size
		} else {
			largestMet = max(largestMet, size)
		}
		if lasting > 0 {
			lasting *= expected
			a.bias += lasting
		}
		if size+lasting > largestPart {
			largestPart = size + lasting
			a.cause = x.Cause
		}
	}
	a.episode += largestMet
	return a
}

// UnseenShare returns how much of a metric may come of extremes that runs of so much time in
// all cannot measure, and the chief of those.
func (p *Profile) UnseenShare(m Metric, time float64) (share float64, cause string) {
	if p.Extremes == nil {
		return 0, ""
	}
	a := p.allowanceFor(m, m.Of(p.Typical), time, p.Warmup, 0)
	return (a.episode + a.bias) / (time * m.Amount.magnitudeIn(p.Typical)), a.cause
}

const (
	// negligibleBias, relative, is a twenty-fifth of the tolerance against a random run.
	negligibleBias = 2e-4
	// maxWarmupDoublings is how far a warm-up is lengthened for that.
	maxWarmupDoublings = 8
)

// coverExtremes lengthens the warm-up until next to nothing outlasts it, if it can afford to.
func (s *Sample) coverExtremes() {
	if s.profile.Extremes == nil {
		return
	}
	warmup := s.Warmup
	for range maxWarmupDoublings + 1 {
		covers := true
		for _, m := range s.profile.Watched {
			a := s.profile.allowanceFor(m, m.Of(s.profile.Typical), 1, warmup, 0)
			covers = covers && a.bias <= negligibleBias*m.Amount.magnitudeIn(s.profile.Typical)
		}
		if covers {
			s.Warmup = warmup
			return
		}
		warmup *= 2
		if !s.affordsRound(warmup) {
			return
		}
	}
}
