package montecarlo

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim"
)

// With fewer replications, fitting the control costs more than it saves.
const minControlled = 16

// Estimate is a metric's value, with its confidence intervals.
type Estimate struct {
	Value     float64
	HalfWidth float64 // of the 95% interval
	// SureHalfWidth is that of the 99.99% interval. A refutation must clear it,
	// because one run makes hundreds of comparisons.
	SureHalfWidth float64

	residuals []float64 // each replication's pull on Value
	unseen    float64   // what one rare event more would add to Value
	stockouts float64   // that the sample saw
}

// Estimate returns the ratio of the metric's totals over all replications.
func (s *Sample) Estimate(m Metric) Estimate {
	var amount, per numeric.Sum
	for i := range s.Tallies {
		amount.Add(m.Amount(&s.Tallies[i]))
		per.Add(m.Per(&s.Tallies[i]))
	}
	n := float64(len(s.Tallies))
	e := Estimate{residuals: make([]float64, len(s.Tallies))}
	if !(per.Value() > 0) {
		// No demand, or no cycle, was seen: a share could be anything.
		e.Value, e.HalfWidth, e.SureHalfWidth, e.unseen = m.Of(&sim.Tally{}), 1, math.Inf(1), 1
		return e
	}
	rare, stockouts := s.rareEvent()
	e.Value, e.unseen, e.stockouts = amount.Value()/per.Value(), m.Amount(rare)/per.Value(), stockouts
	for i := range s.Tallies {
		t := &s.Tallies[i]
		e.residuals[i] = (m.Amount(t) - e.Value*m.Per(t)) * n / per.Value()
	}
	freedom, leverage := n-1, 1/n
	if m.Controlled && n >= minControlled {
		if extra, ok := s.control(&e); ok {
			freedom, leverage = n-2, leverage+extra
		}
	}
	if m.Complement {
		e.Value = 1 - e.Value
		floats.Scale(-1, e.residuals)
	}
	e.setWidths(freedom, leverage)
	return e
}

// control regresses the residuals on each replication's excess of demand over
// its known mean. It returns what fitting the slope adds to the leverage.
func (s *Sample) control(e *Estimate) (extra float64, ok bool) {
	mean, sd := s.System.Demand.Moments()
	excess := make([]float64, len(s.Tallies))
	for i := range s.Tallies {
		excess[i] = s.Tallies[i].Demand/s.Tallies[i].Time - mean
	}
	average := floats.Sum(excess) / float64(len(excess))
	floats.AddConst(-average, excess)
	squares := floats.Dot(excess, excess)
	// A sample with far less spread than demand has could not carry the slope.
	if sd == 0 || squares < 0.1*float64(len(excess))*sd*sd/s.Horizon {
		return 0, false
	}
	slope := floats.Dot(excess, e.residuals) / squares
	e.Value -= slope * average
	floats.AddScaled(e.residuals, -slope, excess)
	return average * average / squares, true
}

// setWidths joins Student's interval with an allowance for what is too rare to
// have been seen: if nothing was, the usual rule of three is left.
func (e *Estimate) setWidths(freedom, leverage float64) {
	standardError := math.Sqrt(floats.Dot(e.residuals, e.residuals) / freedom * leverage)
	width := func(miss float64) float64 {
		t := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(1 - miss/2)
		return math.Hypot(t*standardError, math.Log(miss)*e.unseen)
	}
	e.HalfWidth, e.SureHalfWidth = width(0.05), width(0.0001)
}

// rareEvent is the tally of one unusual episode, such as a shortage. Its size
// is that of the shortages seen, counting one more as large as demand's spread.
func (s *Sample) rareEvent() (rare *sim.Tally, stockouts float64) {
	system := s.System
	mean, sd := system.Demand.Moments()
	lead, leadSD := system.LeadTime.Moments()
	if sd == 0 && leadSD == 0 {
		return &sim.Tally{}, 0
	}
	// One run of high demand spoils every cycle whose lead time overlaps it.
	cycles := 1 + lead/system.Review
	spread := sd*math.Sqrt(system.Review+lead) + sd*sd/mean + mean*leadSD
	var short float64
	for i := range s.Tallies {
		short, stockouts = short+math.Abs(s.Tallies[i].Short), stockouts+s.Tallies[i].Stockouts
	}
	units, time := (spread*cycles+short)/(stockouts+1), system.Review*(cycles+stockouts)/(stockouts+1)
	backlog := units * max(time, system.Review)
	if system.LostSales {
		backlog = 0
	}
	return &sim.Tally{
		Time: time, Demand: spread, Short: units, Stockouts: time / system.Review,
		StockTime: spread * time, PeriodEndStockTime: spread * time, BacklogTime: backlog, PeriodEndBacklogTime: backlog,
		Orders: 1, NegativeOrders: 1, Ordered: spread,
		Setups: 1, SupplierStockTime: spread * system.Review, Outsourced: spread,
	}, stockouts
}

// Difference returns a − b. Their samples must have equal sizes, and are paired
// replication by replication, so the noise that they share cancels.
func Difference(a, b Estimate) Estimate {
	n := float64(len(a.residuals))
	d := Estimate{
		Value:     a.Value - b.Value,
		residuals: floats.SubTo(make([]float64, len(a.residuals)), a.residuals, b.residuals),
		// Once shortages have been seen, the pairs show how they differ.
		unseen: max(a.unseen/math.Sqrt(1+a.stockouts), b.unseen/math.Sqrt(1+b.stockouts)),
	}
	d.setWidths(n-1, 1/n)
	return d
}
