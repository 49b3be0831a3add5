package service

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim"
)

// textbook takes demand over a review and a lead time to be normal.
type textbook struct {
	mean, spread float64
	perReview    float64 // mean demand between two reviews
}

func newTextbook(mean, sd, review float64, leadTime sim.LeadTime) textbook {
	lead, leadSD := leadTime.Moments()
	return textbook{mean * (review + lead), math.Hypot(sd*math.Sqrt(review+lead), mean*leadSD), mean * review}
}

// level returns the level for whichever target is set.
func (t textbook) level(fill, cycle *float64) float64 {
	if cycle != nil {
		return max(0, t.mean+t.spread*numeric.NormalQuantile(*cycle))
	}
	short := (1 - *fill) * t.perReview
	if t.spread < short/40 {
		return t.mean - short
	}
	k := numeric.Root(func(k float64) float64 { return t.spread*numeric.NormalLoss(k) - short }, -41, 40)
	return max(0, t.mean+t.spread*k)
}

// promise returns the service that the formulas expect of a level.
func (t textbook) promise(level float64) (fill, cycle float64, ok bool) {
	if t.spread == 0 {
		return 0, 0, false
	}
	k := (level - t.mean) / t.spread
	return 1 - t.spread*numeric.NormalLoss(k)/t.perReview, numeric.NormalCDF(k), true
}
