package validation

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
)

// Curve is a refuted formula beside the truth, along the input that matters most.
type Curve struct {
	Input  string       `json:"input"` // its path
	Points []CurvePoint `json:"points"`
	// Marked is the counterexample, which is one of the points.
	Marked CurvePoint `json:"marked"`
}

// CurvePoint is one value of the input. A side that has no value there is nil.
type CurvePoint struct {
	At      float64  `json:"at"`
	Claimed *float64 `json:"claimed"`
	Right   *float64 `json:"right"`
}

// The points along an input: to choose it, and to draw it.
const glancePoints, curvePoints, noisyCurvePoints = 5, 41, 9

// curve goes through a failing trial. The input that matters most is one along
// which the formula comes right; or else that which moves its error most, or the truth.
func (s *search) curve(ctx context.Context, through *trial) (*Curve, error) {
	glance := *s
	glance.budget, glance.probing = probeBudget, true
	best, most := -1, [3]float64{-1}
	for i, r := range s.ranges[:min(len(s.ranges), maxProbedInputs)] {
		if r.Low == r.High {
			continue
		}
		trials, err := glance.along(ctx, through, i, glancePoints)
		if err != nil {
			return nil, err
		}
		trials = slices.DeleteFunc(trials, func(t trial) bool { return t.skipped() })
		change := [3]float64{
			float64(count(slices.ContainsFunc(trials, func(t trial) bool { return t.onClaim == Agrees }))),
			spreadOf(trials, func(t *trial) float64 { return min(t.miss(), 10) }),
			spreadOf(trials, func(t *trial) float64 { return t.truth }),
		}
		if change[1] < 1e-3*min(through.miss(), 10) {
			change[1] = 0
		}
		if len(trials) > 1 && slices.Compare(change[:], most[:]) > 0 {
			best, most = i, change
		}
	}
	if best < 0 {
		return nil, nil
	}
	points := curvePoints
	if s.noisy() {
		points = noisyCurvePoints
	}
	trials, err := glance.along(ctx, through, best, points)
	curve := &Curve{Input: s.ranges[best].Key, Marked: through.curvePoint(s.valueAt(through, best))}
	for i := range trials {
		curve.Points = append(curve.Points, trials[i].curvePoint(trials[i].values[best]))
	}
	return curve, err
}

// valueAt is an input's value in a trial, also where that left it as it is.
func (s *search) valueAt(t *trial, input int) float64 {
	if !math.IsNaN(t.values[input]) {
		return t.values[input]
	}
	if s.ranges[input].Key == buyersPath {
		return float64(len(s.asWritten.Scenario.Buyers))
	}
	x, _ := s.asWritten.Scenario.Input(s.ranges[input].Key)
	return x
}

func (s *search) along(ctx context.Context, through *trial, input, count int) ([]trial, error) {
	xs := append(spaced(s.ranges[input], count), s.valueAt(through, input))
	slices.Sort(xs)
	xs = slices.Compact(xs)
	return s.tryAll(ctx, len(xs), func(i int) []float64 { return with(through.values, input, xs[i]) })
}

func spaced(r scenarios.Range, count int) []float64 {
	xs := make([]float64, count)
	for i := range xs {
		share := float64(i) / float64(count-1)
		if xs[i] = r.Low + share*(r.High-r.Low); r.Whole {
			xs[i] = math.Round(xs[i])
		} else if r.Low > 0 && r.High >= 10*r.Low {
			xs[i] = min(r.High, r.Low*math.Pow(r.High/r.Low, share))
		}
	}
	return xs
}

func spreadOf(trials []trial, of func(*trial) float64) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for i := range trials {
		low, high = min(low, of(&trials[i])), max(high, of(&trials[i]))
	}
	return high - low
}

func (t *trial) curvePoint(at float64) CurvePoint {
	point := CurvePoint{At: at}
	if t.infeasible == "" {
		point.Right = new(t.truth)
	}
	if !t.skipped() && numeric.Finite(t.claimed) {
		point.Claimed = new(t.claimed)
	}
	return point
}
