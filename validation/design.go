package validation

// A design is the points at which a claim is tried. If the ranges hold few enough points, it is all of them.
// Otherwise up to half are corners of the box, where special cases lie, and the rest are random, with some
// coordinates on an edge. Each point follows from the seed and its own number, so they can be tried in any order.

import (
	"math"
	"math/rand/v2"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
)

const (
	// One coordinate in edgeOdds of a random point lies on an end of its range.
	edgeOdds = 10
	// A positive range whose ends are this far apart, as a ratio, is taken on a log scale, so that every magnitude
	// gets its share.
	logScaleRatio = 10
	// maxUniformCounts is the widest range of counts that is drawn uniformly. In a wider one the small counts, at
	// which formulas have their special cases, would seldom come up.
	maxUniformCounts = 20
	// A range from 0 has no log scale, so half of its draws take one that starts at this share of its top.
	lowestLogShare = 1e-4
	// streamStride is 2⁶⁴ over the golden ratio. It spreads consecutive numbers over the generator's seeds.
	streamStride = 0x9e3779b97f4a7c15
)

type design struct {
	ranges     []scenarios.Range
	seed       uint64
	size       int
	corners    int  // how many of the first points are corners
	allCorners bool // otherwise they are drawn at random
	exhaustive bool // the ranges hold so few points that all are tried
}

func newDesign(ranges []scenarios.Range, points int, seed uint64) design {
	d := design{ranges: ranges, seed: seed, size: points}
	distinct := 1.0
	for _, r := range ranges {
		if r.Whole || r.Low == r.High {
			distinct *= r.High - r.Low + 1
		} else {
			distinct = math.Inf(1)
		}
	}
	if distinct <= float64(points) {
		d.size = int(distinct)
		d.exhaustive = true
	}
	corners := math.Exp2(float64(len(ranges)))
	room := float64(points / 2)
	d.corners = int(min(corners, room))
	d.allCorners = corners <= room
	return d
}

func (d design) point(number int) coordinates {
	rng := rand.New(rand.NewPCG(d.seed, uint64(number)*streamStride+1))
	at := make(coordinates, len(d.ranges))
	digits := number // where points are enumerated, each range takes one digit of it, in a mixed radix
	for i, r := range d.ranges {
		ends := [2]float64{r.Low, r.High}
		switch {
		case d.exhaustive:
			choices := int(r.High-r.Low) + 1
			at[i] = r.Low + float64(digits%choices)
			digits /= choices
		case number < d.corners && d.allCorners:
			at[i] = ends[digits%2]
			digits /= 2
		case number < d.corners:
			at[i] = ends[rng.IntN(2)]
		default:
			at[i] = drawWithEdges(r, rng)
		}
	}
	return at
}

func drawWithEdges(r scenarios.Range, rng *rand.Rand) float64 {
	onEdge := rng.IntN(edgeOdds) == 0
	if !onEdge {
		return draw(r, rng)
	}
	ends := [2]float64{r.Low, r.High}
	return ends[rng.IntN(2)]
}

// draw returns a random value of a range, on the range's own scale.
func draw(r scenarios.Range, rng *rand.Rand) float64 {
	u := rng.Float64()
	width := r.High - r.Low
	x := r.Low + u*width
	switch {
	case r.Whole && width > maxUniformCounts:
		x = r.Low + math.Floor(math.Pow(width+2, u)) - 1
	case r.Whole:
		x = r.Low + math.Floor(u*(width+1))
	case hasLogScale(r):
		x = alongLogScale(r, u)
	case r.Low == 0:
		nearZero := rng.IntN(2) == 0
		if nearZero {
			x = r.High * math.Pow(lowestLogShare, u)
		}
	}
	return numeric.Clamp(x, r.Low, r.High) // rounding may have taken it past an end
}

func hasLogScale(r scenarios.Range) bool { return r.Low > 0 && r.High >= logScaleRatio*r.Low }

// alongLogScale returns the value that lies a share of the way through a range, on a log scale.
func alongLogScale(r scenarios.Range, share float64) float64 {
	return r.Low * math.Pow(r.High/r.Low, share)
}

// alongRange returns the value that lies a share of the way through a range, on the range's own scale.
func alongRange(r scenarios.Range, share float64) float64 {
	x := r.Low + share*(r.High-r.Low)
	if hasLogScale(r) {
		x = alongLogScale(r, share)
	}
	if r.Whole {
		x = math.Round(x)
	}
	return numeric.Clamp(x, r.Low, r.High)
}

// shareOf is the inverse of alongRange.
func shareOf(r scenarios.Range, x float64) float64 {
	if hasLogScale(r) {
		return math.Log(x/r.Low) / math.Log(r.High/r.Low)
	}
	return (x - r.Low) / (r.High - r.Low)
}

// evenlySpaced returns n values from one end of a range to the other.
func evenlySpaced(r scenarios.Range, n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = alongRange(r, float64(i)/float64(n-1))
	}
	return xs
}
