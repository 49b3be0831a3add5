package montecarlo

// The cost of a queue comes mostly from a few long busy spells, so its replications are skewed.
// A sample that met too few of those spells has a low mean and a small spread as well, and
// Student's interval then misses more often than it should. Two things allow for that. Longer
// replications are less skewed, in proportion to the root of their length. And the interval is
// widened by the term in the skewness of the Edgeworth expansion (Hall, 1992).

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/numeric"
)

// skewnessOf estimates that of the residuals' law. It leaves out what chance alone would give.
func skewnessOf(residuals []float64) float64 {
	const fewest = 8 // fewer show none, and Student's quantile is then large by itself
	if len(residuals) < fewest {
		return 0
	}
	var squares, cubes float64
	for _, r := range residuals {
		squares += r * r
		cubes += r * r * r
	}
	n := float64(len(residuals))
	byChance := 6 * (n - 2) / ((n + 1) * (n + 3)) // the mean of its square in a normal sample
	skewness := cubes / squares * math.Sqrt(n/squares)
	if !numeric.Finite(skewness) {
		return 0
	}
	return math.Copysign(math.Sqrt(max(0, skewness*skewness-byChance)), skewness)
}

// maxSkewWidening is where the expansion is cut off. It overshoots for a sample with one outlier.
const maxSkewWidening = 2.5

// skewWidening is the factor on a symmetric interval that should miss with chance alpha.
func skewWidening(skewness float64, size int, alpha float64) float64 {
	z := math.Sqrt2 * math.Erfcinv(alpha)
	term := (z*z*z*z + 2*z*z - 3) / 18
	return min(maxSkewWidening, 1+term*skewness*skewness/float64(size))
}

const (
	// targetSkewness is that of a replication, as the warm-up's short runs predict it. It is low
	// because so few runs show only about half of a large skewness.
	targetSkewness = 0.25
	// maxSkewLengthening is the largest factor on the horizon.
	maxSkewLengthening = 16
	// firstBatchShare is the share of the budget that a first batch may then take.
	firstBatchShare = 0.1
)

// lengthenForSkew is given some runs of another length, which no estimate will use.
func (s *Sample) lengthenForSkew(runs []Totals, length float64) {
	worst := 0.0
	for _, m := range s.profile.Watched {
		if r := ratioOf(runs, m); r.defined() && !s.onlyRounding(r, m) {
			worst = max(worst, math.Abs(skewnessOf(r.residuals)))
		}
	}
	excess := worst / targetSkewness
	needed := length * excess * excess
	affordable := firstBatchShare * s.budget() / (defaultFirstBatch * s.profile.Events)
	horizon := s.Horizon
	for horizon < min(needed, maxSkewLengthening*s.Horizon, affordable/2) {
		horizon *= 2
	}
	s.Lengthen(0, horizon)
}

// onlyRounding reports whether the runs behind a ratio are equal on paper.
func (s *Sample) onlyRounding(r ratio, m Metric) bool {
	typical := s.profile.Typical
	return floats.Norm(r.residuals, math.Inf(1)) <= relativeRounding*m.Amount.magnitudeIn(typical)/m.Per.In(typical)
}
