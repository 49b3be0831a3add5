package rolling

import (
	"math"
	"slices"
)

// given holds the user's own forecasts, with the last known one repeated where they are missing.
type given []float64

func newGiven(forecasts []float64) given {
	g := slices.Clone(forecasts)
	for t := 1; t < len(g); t++ {
		if math.IsNaN(g[t]) {
			g[t] = g[t-1]
		}
	}
	return g
}

// covers is false before the first known forecast.
func (g given) covers(period int) bool { return len(g) > 0 && !math.IsNaN(g[min(period, len(g)-1)]) }

// exists reports whether any period has a forecast.
func (g given) exists() bool { return g.covers(len(g)) }

// over expects nothing before the first known forecast.
func (g given) over(period int, span float64) float64 {
	sum := 0.0
	for ; span > 0 && period < len(g); span, period = span-1, period+1 {
		if g.covers(period) {
			sum += min(span, 1) * g[period]
		}
	}
	return sum + max(span, 0)*g[len(g)-1]
}
