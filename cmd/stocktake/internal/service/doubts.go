package service

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/stocktake.git/cmd/stocktake/internal/rolling"
	"example.com/stocktake.git/internal/history"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
)

// doubt is a reason to distrust an item's result.
type doubt uint8

const (
	short doubt = iota
	trend
	seasonal
	runs
	poorFit
	capped
	unsettled
	launched
	dead
	unsold
	fewSales
	unforecast
	longLead
)

// statuses mark the level of an item with such a doubt.
var statuses = map[doubt]string{launched: "new", dead: "dead", unsold: "new", fewSales: "few sales"}

var doubtTexts = [...]string{
	short:      "the history is short (under 30 periods, or under 10 with a sale), so it may not show how high demand can go.",
	trend:      "demand has a trend, and drawing from the whole history ignores it. Try --rolling, or --last.",
	seasonal:   "demand has a season, which draws of single periods scramble. One level for all seasons falls short at the peak; try --rolling.",
	runs:       "high periods follow high periods, so independent draws understate the risk; try --block.",
	poorFit:    "the history's variance is far from its mean, so a Poisson distribution fits it poorly.",
	capped:     "the run stopped at its cap, so the interval is wider than usual; --precision sets a longer one.",
	unsettled:  "the run has not settled: its results still depend on how it started.",
	launched:   "it is new, and the time before its first sale counts as no demand; --since first-sale leaves that out.",
	dead:       "it seems dead: it has not sold for far longer than ever before.",
	unsold:     "it has no sales history, so its level rests on its forecasts alone, with no allowance for their errors.",
	fewSales:   "it has sold in only one or two periods, too few to tell a launch from a rare sale. Its level may be far too low; --forecast-column can say what you expect.",
	unforecast: "it has no forecast of yours for the next period, so the built-in methods forecast it.",
	longLead:   "the history is short for this lead time, so the level is little tested. The backtest leaves out the periods before a first order could arrive.",
}

// A pattern must be this many standard errors from chance, since a file may
// test thousands of items.
const significant = 3.5

func doubtsAbout(history []float64, season int, b scenarios.Buyer) (doubts []doubt) {
	n := float64(len(history))
	if n < 30 || floats.Count(func(x float64) bool { return x > 0 }, history) < 10 {
		doubts = append(doubts, short)
	}
	mean, variance := stat.MeanVariance(history, nil)
	if b.DemandModel == "poisson" && math.Abs(variance/mean-1) > max(0.25, significant*math.Sqrt(2/n)) {
		doubts = append(doubts, poorFit)
	}
	if n < 8 || variance <= 1e-18*mean*mean {
		return doubts
	}
	times := floats.Span(make([]float64, len(history)), 0, n-1)
	intercept, slope := stat.LinearRegression(times, history, nil, false)
	residuals := make([]float64, len(history))
	for i, x := range history {
		residuals[i] = x - intercept - slope*times[i]
	}
	slopeError := math.Sqrt(12 * floats.Dot(residuals, residuals) / (n - 2) / (n * (n*n - 1)))
	if season > 0 && len(history) >= 2*season && correlated(residuals, season) {
		// A season tilts a fitted line, so the trend is taken from season to season.
		doubts = append(doubts, seasonal)
		growth, spread := stat.MeanStdDev(floats.SubTo(make([]float64, len(history)-season), history[season:], history[:len(history)-season]), nil)
		slope, slopeError = growth/float64(season), spread/math.Sqrt(float64(season))/(n-float64(season))
	} else if b.Block == 1 && correlated(residuals, 1) {
		doubts = append(doubts, runs)
	}
	if math.Abs(slope)*n > 0.15*mean && math.Abs(slope) > significant*slopeError {
		doubts = append(doubts, trend)
	}
	return doubts
}

// leastSales is how many periods with a sale it takes to see a pattern.
const leastSales = 3

// lifeDoubts finds a stretch without sales, at either end, that chance does not explain.
func lifeDoubts(history []float64) (doubts []doubt) {
	first, last, sales, longestGap := -1, 0, 0.0, 0
	for period, x := range history {
		if x > 0 && first < 0 {
			first, last = period, period
		}
		if x > 0 {
			longestGap, last, sales = max(longestGap, period-last-1), period, sales+1
		}
	}
	idle := (float64(last-first+1) - sales + 0.5) / float64(last-first+2) // the chance of a period with no sale
	for i, gap := range []int{first, len(history) - 1 - last} {
		if sales >= leastSales && gap >= 3 && gap > 2*longestGap && 20*gap >= len(history) && math.Pow(idle, float64(gap)) < 1e-4 {
			doubts = append(doubts, launched+doubt(i))
		}
	}
	return doubts
}

// planDoubts are those about a level that follows a forecast.
func planDoubts(item history.Item, plan *rolling.Plan) []doubt {
	if forecastOnly(item) {
		return []doubt{unsold}
	}
	doubts := lifeDoubts(known(item.Demand))
	if plan.Method == rolling.Given {
		return doubts
	}
	if floats.Count(func(x float64) bool { return x > 0 }, item.Demand) < leastSales {
		doubts = append(doubts, fewSales)
	}
	if item.Forecasts != nil {
		doubts = append(doubts, unforecast)
	}
	return doubts
}

func correlated(residuals []float64, lag int) bool {
	correlation := stat.Correlation(residuals[lag:], residuals[:len(residuals)-lag], nil)
	return correlation > numeric.Clamp(significant/math.Sqrt(float64(len(residuals)-lag)), 0.2, 0.85)
}

// warnings says each doubt once, with the items that it concerns.
func warnings(results []*experiment) (notes []string) {
	const mostReasons = 5
	var reasons []string
	sharing := map[string][]string{}
	for _, e := range results {
		reason := e.problem
		if sharing[reason] == nil && len(reasons) >= mostReasons {
			reason = "see its problem in CSV or JSON"
		}
		if e.problem != "" && sharing[reason] == nil {
			reasons = append(reasons, reason)
		}
		if e.problem != "" {
			sharing[reason] = append(sharing[reason], e.name)
		}
	}
	for _, reason := range reasons {
		verb := "is"
		if len(sharing[reason]) > 1 {
			verb = "are"
		}
		notes = append(notes, fmt.Sprintf("%s %s unusable: %s.", few(sharing[reason]), verb, reason))
	}
	for d, text := range doubtTexts {
		var names []string
		for _, e := range results {
			if slices.Contains(e.doubts, doubt(d)) {
				names = append(names, e.name)
			}
		}
		if names != nil {
			notes = append(notes, fmt.Sprintf("Warning for %s: %s", few(names), text))
		}
	}
	return notes
}

// few keeps a note on many items short.
func few(names []string) string {
	const most = 3
	if len(names) > most+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
