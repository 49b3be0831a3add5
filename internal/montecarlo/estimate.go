package montecarlo

// The ratio estimator and its intervals. A metric is estimated by the ratio of its two
// amounts, each summed over all replications, since a mean of ratios keeps its bias
// however large the sample. The delta method gives each replication a residual, and
// Student's interval on those is the basis. Four things adjust it:
//
//   - Control variates take out the noise that they explain (control.go).
//   - A skewed sample widens it (skew.go).
//   - The spread of a sample says nothing of episodes too rare to be in it, so an
//     allowance for those is added in quadrature. A sample that saw none is left with the
//     rule of three, and never with an interval of no width. The model's extremes count
//     as such episodes (extreme.go).
//   - Any bias that is left of the initial state is added in full (warmup.go).

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// alpha and sureAlpha are the chances that the two intervals miss the true value.
	alpha, sureAlpha = 0.05, 0.0001
	// minCommonEpisodes is how many episodes' worth a value must be not to be rare. A count
	// of that many has a standard error of 1%.
	minCommonEpisodes = 10_000
	// minControlledEpisodes is how many episodes' worth a value must be to be controlled. A
	// slope that is fitted to fewer follows their noise.
	minControlledEpisodes = 100
)

// Estimate is a metric's value, with its confidence intervals.
type Estimate struct {
	Value float64
	// HalfWidth is that of the 95% interval.
	HalfWidth float64
	// SureHalfWidth is that of the 99.99% interval. A refutation must clear it,
	// because one run makes hundreds of comparisons.
	SureHalfWidth float64
	// Unsettled reports that the value still depends on the initial state. The intervals
	// include the bias that was seen, unless the settings gave the warm-up.
	Unsettled bool
	// Rare reports that the value rests on few episodes.
	Rare bool
	// Unseen words the extreme that makes up most of the interval, if one does.
	Unseen string

	// skewness is that of the residuals, and shortSide the sure half-width on the side of their short tail.
	skewness, shortSide float64
	bias                float64   // of the extremes that outlast the warm-up
	residuals           []float64 // one for each replication, in the units of Value
	perEpisode          float64   // what one rare episode more would add to the ratio
	episodes            float64   // how many the sample saw
}

// ratio is a metric's amounts, summed over replications and then divided.
type ratio struct {
	value       float64
	denominator float64   // 0 if there was nothing to divide by
	residuals   []float64 // to first order, the error of value is the mean of such terms
}

func (r ratio) defined() bool { return r.denominator != 0 }

func ratioOf(totals []Totals, m Metric) ratio {
	var amount, per numeric.Sum
	for _, t := range totals {
		amount.Add(m.Amount.In(t))
		per.Add(m.Per.In(t))
	}
	r := ratio{residuals: make([]float64, len(totals))}
	if !(per.Value() > 0) {
		return r
	}
	r.denominator = per.Value()
	r.value = amount.Value() / r.denominator
	n := float64(len(totals))
	for i, t := range totals {
		r.residuals[i] = (m.Amount.In(t) - r.value*m.Per.In(t)) * n / r.denominator
	}
	return r
}

// summary is what the estimates of one sample share.
type summary struct {
	episode  Totals  // one rare episode
	episodes float64 // how many the sample saw
	controls []orthogonalControl
}

func (s *Sample) summarise() *summary {
	if s.summary == nil {
		seen := make(Totals, len(s.totals[0]))
		for _, t := range s.totals {
			floats.Add(seen, t)
		}
		s.summary = &summary{controls: orthogonalise(s.profile.Controls, s.totals)}
		s.summary.episode, s.summary.episodes = s.model.Episode(seen)
	}
	return s.summary
}

// Estimate returns the ratio of the metric's totals over all replications, of which
// there must be at least two.
func (s *Sample) Estimate(m Metric) Estimate {
	shared := s.summarise()
	r := ratioOf(s.totals, m)
	if !r.defined() {
		// No demand, or no cycle, was seen: a share could be anything.
		return Estimate{
			Value:         m.Of(make(Totals, len(shared.episode))),
			HalfWidth:     1,
			SureHalfWidth: math.Inf(1),
			residuals:     r.residuals,
			perEpisode:    1,
		}
	}
	e := Estimate{
		Value:      r.value,
		residuals:  r.residuals,
		perEpisode: m.Amount.In(shared.episode) / r.denominator,
		episodes:   shared.episodes,
	}
	extremes := s.allowance(m, r)
	e.perEpisode = math.Copysign(max(math.Abs(e.perEpisode), extremes.episode), e.perEpisode)
	e.bias = extremes.bias
	e.Rare = math.Abs(e.perEpisode)*minCommonEpisodes > math.Abs(e.Value)

	n := float64(s.Size())
	degreesOfFreedom := n - 1
	leverage := 1 / n
	if !m.Plain && math.Abs(e.perEpisode)*minControlledEpisodes <= math.Abs(e.Value) {
		for _, c := range shared.controls {
			c.regressOut(&e)
			degreesOfFreedom--
			leverage += c.leverage()
		}
	}
	if m.Complement {
		e.Value = 1 - e.Value
		floats.Scale(-1, e.residuals)
	}
	e.setWidths(degreesOfFreedom, leverage)
	if 2*(unseenEpisodes(alpha)*extremes.episode+extremes.bias) > e.HalfWidth {
		e.Unseen = extremes.cause
	}

	startBias, unsettled := s.initialBias(m)
	e.Unsettled = unsettled
	if unsettled && s.settings.Warmup == nil {
		e.HalfWidth += startBias
		e.SureHalfWidth += startBias
	}
	return e
}

// allowance is that for the model's extremes, in the units of a metric's value.
func (s *Sample) allowance(m Metric, r ratio) allowance {
	warmup := s.Warmup
	if !s.longRun {
		warmup = math.Inf(1) // what is cut short is no part of the question
	}
	n := float64(s.Size())
	seen := floats.Norm(r.residuals, math.Inf(1)) * r.denominator / n
	a := s.profile.allowanceFor(m, r.value, n*s.Horizon, warmup, seen)
	a.episode /= r.denominator
	a.bias /= r.denominator
	return a
}

// unseenEpisodes is the mean of a Poisson count that is 0 with chance alpha. For 5%, it is 3.
func unseenEpisodes(alpha float64) float64 { return -math.Log(alpha) }

// sureBiasFactor allows for an extreme whose frequency is known only to a factor of 3.
const sureBiasFactor = 3

// setWidths joins Student's interval with the allowances. leverage is the variance of the
// value over that of one residual: 1/n for a plain mean.
func (e *Estimate) setWidths(degreesOfFreedom, leverage float64) {
	standardError := math.Sqrt(floats.Dot(e.residuals, e.residuals) / degreesOfFreedom * leverage)
	e.skewness = skewnessOf(e.residuals)
	halfWidth := func(alpha, skewness float64) float64 {
		widening := skewWidening(skewness, len(e.residuals), alpha)
		return math.Hypot(widening*studentsT(degreesOfFreedom, alpha)*standardError, unseenEpisodes(alpha)*e.perEpisode)
	}
	e.HalfWidth = halfWidth(alpha, e.skewness) + e.bias
	e.SureHalfWidth = halfWidth(sureAlpha, e.skewness) + sureBiasFactor*e.bias
	e.shortSide = halfWidth(sureAlpha, 0) + sureBiasFactor*e.bias
}

// SureTowards returns how far the 99.99% interval reaches towards a value. That is less than its
// half-width on the side on which a skewed sample has its short tail.
func (e *Estimate) SureTowards(x float64) float64 {
	if (x-e.Value)*e.skewness < 0 && !e.Unsettled {
		return e.shortSide
	}
	return e.SureHalfWidth
}

// Difference returns a − b. Their samples must have equal sizes, and are paired
// replication by replication, so the noise that they share cancels. If either is
// unsettled, the half-widths are the sums of theirs.
func Difference(a, b Estimate) Estimate {
	d := Estimate{
		Value:     a.Value - b.Value,
		Unsettled: a.Unsettled || b.Unsettled,
		bias:      a.bias + b.bias,
		residuals: floats.SubTo(make([]float64, len(a.residuals)), a.residuals, b.residuals),
		// The allowance shrinks as episodes are seen, since the pairs then show how they differ.
		perEpisode: max(math.Abs(a.perEpisode)/math.Sqrt(1+a.episodes), math.Abs(b.perEpisode)/math.Sqrt(1+b.episodes)),
	}
	if d.Unsettled {
		d.HalfWidth = a.HalfWidth + b.HalfWidth
		d.SureHalfWidth = a.SureHalfWidth + b.SureHalfWidth
		return d
	}
	n := float64(len(a.residuals))
	d.setWidths(n-1, 1/n)
	return d
}

type quantileKey struct{ degreesOfFreedom, alpha float64 }

// quantiles caches those of Student's t, which take longer than a small estimate.
var quantiles = struct {
	sync.Mutex
	known map[quantileKey]float64
}{known: map[quantileKey]float64{}}

// studentsT returns the value that |t| exceeds with chance alpha.
func studentsT(degreesOfFreedom, alpha float64) float64 {
	quantiles.Lock()
	defer quantiles.Unlock()
	key := quantileKey{degreesOfFreedom, alpha}
	t, ok := quantiles.known[key]
	if !ok {
		t = distuv.StudentsT{Sigma: 1, Nu: degreesOfFreedom}.Quantile(1 - alpha/2)
		quantiles.known[key] = t
	}
	return t
}
