package validation

// A curve shows a refuted formula beside the truth along one input, through the counterexample. The input is chosen
// by a coarse scan along each: first one on which the formula comes right, then the one that moves its error most,
// and then the one that moves the truth most.

import (
	"cmp"
	"context"
	"slices"

	"example.com/stocktake.git/internal/numeric"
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

const (
	// The points along an input: to choose it, to draw it, and to draw it where each takes a random run.
	scanPoints         = 5
	curvePoints        = 41
	sampledCurvePoints = 9
	// maxScannedMiss caps a relative miss, so that one pole does not decide the choice of input.
	maxScannedMiss = 10
	// A miss that varies by less than this share of itself is constant but for numerical error.
	leastMissVariation = 1e-3
)

// curve goes through a failing trial. It is nil if no input can be varied there.
func (s *search) curve(ctx context.Context, through *trial) (*Curve, error) {
	scan := s.asProbing()
	input, err := scan.mostInfluentialInput(ctx, through)
	if err != nil || input < 0 {
		return nil, err
	}
	points := curvePoints
	if s.sampled() {
		points = sampledCurvePoints
	}
	trials, err := scan.tryAlong(ctx, through, input, points)
	if err != nil {
		return nil, err
	}
	curve := &Curve{Input: s.ranges[input].Key, Marked: through.curvePoint(s.valueAt(through, input))}
	for i := range trials {
		curve.Points = append(curve.Points, trials[i].curvePoint(trials[i].at[input]))
	}
	return curve, nil
}

// influence is what a scan along one input has shown.
type influence struct {
	comesRight  bool
	missSpread  float64
	truthSpread float64
}

func (a influence) exceeds(b influence) bool {
	return cmp.Or(
		compareBools(a.comesRight, b.comesRight),
		cmp.Compare(a.missSpread, b.missSpread),
		cmp.Compare(a.truthSpread, b.truthSpread),
	) > 0
}

// mostInfluentialInput returns the position of an input's range, or −1.
func (s *search) mostInfluentialInput(ctx context.Context, through *trial) (int, error) {
	best := -1
	var greatest influence
	for input, r := range firstN(s.ranges, maxProbedInputs) {
		if r.Low == r.High {
			continue
		}
		trials, err := s.tryAlong(ctx, through, input, scanPoints)
		if err != nil {
			return -1, err
		}
		trials = slices.DeleteFunc(trials, func(t trial) bool { return t.skipped() })
		if len(trials) < 2 {
			continue
		}
		if found := influenceIn(trials, through); best < 0 || found.exceeds(greatest) {
			best, greatest = input, found
		}
	}
	return best, nil
}

func influenceIn(trials []trial, through *trial) influence {
	cappedMiss := func(t *trial) float64 { return min(t.relativeMiss(), maxScannedMiss) }
	leastMiss, greatestMiss := extent(trials, cappedMiss)
	leastTruth, greatestTruth := extent(trials, func(t *trial) float64 { return t.truth })
	found := influence{
		comesRight:  slices.ContainsFunc(trials, func(t trial) bool { return t.onClaim == Agrees }),
		missSpread:  greatestMiss - leastMiss,
		truthSpread: greatestTruth - leastTruth,
	}
	if found.missSpread < leastMissVariation*cappedMiss(through) {
		found.missSpread = 0
	}
	return found
}

// tryAlong moves one input of a trial to n evenly spaced values and to its own, in rising order.
func (s *search) tryAlong(ctx context.Context, through *trial, input, n int) ([]trial, error) {
	xs := append(evenlySpaced(s.ranges[input], n), s.valueAt(through, input))
	slices.Sort(xs)
	xs = slices.Compact(xs)
	return s.tryAll(ctx, len(xs), func(i int) coordinates { return through.at.with(input, xs[i]) })
}

// valueAt is an input's value in a trial, also where the trial left it unchanged.
func (s *search) valueAt(t *trial, input int) float64 {
	if !isUnchanged(t.at[input]) {
		return t.at[input]
	}
	path := s.ranges[input].Key
	if path == buyersPath {
		return float64(len(s.base.Scenario.Buyers))
	}
	x, _ := s.base.Scenario.Input(path)
	return x
}

func (t *trial) curvePoint(x float64) CurvePoint {
	point := CurvePoint{At: x}
	if t.infeasible == "" {
		point.Right = new(t.truth)
	}
	if !t.skipped() && numeric.Finite(t.claimed) {
		point.Claimed = new(t.claimed)
	}
	return point
}
