package montecarlo

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/stocktake.git/internal/numeric"
)

// rareEpisodes is how many episodes' worth a value must be to be common.
const rareEpisodes = 10_000

// Estimate is a metric's value, with its confidence intervals.
type Estimate struct {
	Value     float64
	HalfWidth float64 // of the 95% interval
	// SureHalfWidth is that of the 99.99% interval. A refutation must clear it,
	// because one run makes hundreds of comparisons.
	SureHalfWidth float64
	// Unsettled reports that the value still depends on how the runs started.
	Unsettled bool
	// Rare reports that the value rests on few episodes.
	Rare bool

	residuals []float64 // each replication's pull on Value
	unseen    float64   // what one rare episode more would add to Value
	episodes  float64   // that the sample saw
}

// ratio is a metric's amounts, summed over replications and then divided.
type ratio struct {
	value, per float64 // per is 0 if there was nothing to divide by
	residuals  []float64
}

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
	r.value, r.per = amount.Value()/per.Value(), per.Value()
	for i, t := range totals {
		r.residuals[i] = (m.Amount.In(t) - r.value*m.Per.In(t)) * float64(len(totals)) / r.per
	}
	return r
}

// summary is what the estimates of one sample share.
type summary struct {
	episode  Totals
	episodes float64
	controls []fittedControl
}

func (s *Sample) summarise() *summary {
	if s.summary == nil {
		seen := make(Totals, len(s.totals[0]))
		for _, t := range s.totals {
			floats.Add(seen, t)
		}
		s.summary = &summary{controls: fitControls(s.profile.Controls, s.totals)}
		s.summary.episode, s.summary.episodes = s.model.Episode(seen)
	}
	return s.summary
}

// Estimate returns the ratio of the metric's totals over all replications.
func (s *Sample) Estimate(m Metric) Estimate {
	r, shared, n := ratioOf(s.totals, m), s.summarise(), float64(s.Size())
	e := Estimate{Value: r.value, residuals: r.residuals}
	if r.per == 0 {
		// No demand, or no cycle, was seen: a share could be anything.
		e.Value, e.HalfWidth, e.SureHalfWidth, e.unseen = m.Of(make(Totals, len(shared.episode))), 1, math.Inf(1), 1
		return e
	}
	e.unseen, e.episodes = m.Amount.In(shared.episode)/r.per, shared.episodes
	e.Rare = math.Abs(e.unseen)*rareEpisodes > math.Abs(e.Value)
	freedom, leverage := n-1, 1/n
	// A few rare episodes cannot carry a slope.
	if !m.Plain && math.Abs(e.unseen)*minEpisodes <= math.Abs(e.Value) {
		for _, c := range shared.controls {
			freedom, leverage = freedom-1, leverage+c.apply(&e)
		}
	}
	if m.Complement {
		e.Value = 1 - e.Value
		floats.Scale(-1, e.residuals)
	}
	e.setWidths(freedom, leverage)

	var gap float64
	if gap, e.Unsettled = s.startGap(m); e.Unsettled && s.settings.Warmup == nil {
		e.HalfWidth, e.SureHalfWidth = e.HalfWidth+gap, e.SureHalfWidth+gap
	}
	return e
}

// setWidths joins Student's interval with an allowance for what is too rare to
// have been seen: if nothing was, the usual rule of three is left.
func (e *Estimate) setWidths(freedom, leverage float64) {
	standardError := math.Sqrt(floats.Dot(e.residuals, e.residuals) / freedom * leverage)
	width := func(miss float64) float64 {
		return math.Hypot(studentsT(freedom, miss)*standardError, math.Log(miss)*e.unseen)
	}
	e.HalfWidth, e.SureHalfWidth = width(0.05), width(0.0001)
}

// quantiles keeps Student's, which take longer than a small estimate.
var quantiles sync.Map

func studentsT(freedom, miss float64) float64 {
	key := [2]float64{freedom, miss}
	if t, known := quantiles.Load(key); known {
		return t.(float64)
	}
	t := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(1 - miss/2)
	quantiles.Store(key, t)
	return t
}

// Difference returns a − b. Their samples must have equal sizes, and are paired
// replication by replication, so the noise that they share cancels.
func Difference(a, b Estimate) Estimate {
	n := float64(len(a.residuals))
	d := Estimate{
		Value: a.Value - b.Value, Unsettled: a.Unsettled || b.Unsettled,
		residuals: floats.SubTo(make([]float64, len(a.residuals)), a.residuals, b.residuals),
		// Once shortages have been seen, the pairs show how they differ.
		unseen: max(a.unseen/math.Sqrt(1+a.episodes), b.unseen/math.Sqrt(1+b.episodes)),
	}
	d.setWidths(n-1, 1/n)
	if d.Unsettled {
		d.HalfWidth, d.SureHalfWidth = a.HalfWidth+b.HalfWidth, a.SureHalfWidth+b.SureHalfWidth
	}
	return d
}
