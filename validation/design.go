package validation

import (
	"math"
	"math/rand/v2"

	"example.com/stocktake.git/scenarios"
)

// design is the points at which a formula is tried. Each follows from its number
// alone, so they can be tried in any order.
type design struct {
	ranges     []scenarios.Range
	seed       uint64
	size       int
	corners    int  // the first points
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
		d.size, d.exhaustive = int(distinct), true
	}
	corners := math.Exp2(float64(len(ranges)))
	d.corners, d.allCorners = int(min(corners, float64(points/2))), corners <= float64(points/2)
	return d
}

func (d design) point(number int) []float64 {
	rng := rand.New(rand.NewPCG(d.seed, uint64(number)*0x9e3779b97f4a7c15+1))
	values, rest := make([]float64, len(d.ranges)), number
	for i, r := range d.ranges {
		ends := [2]float64{r.Low, r.High}
		switch {
		case d.exhaustive:
			choices := int(r.High-r.Low) + 1
			values[i], rest = r.Low+float64(rest%choices), rest/choices
		case number < d.corners && d.allCorners:
			values[i], rest = ends[rest%2], rest/2
		case number < d.corners || rng.IntN(10) == 0: // edges as well as corners
			values[i] = ends[rng.IntN(2)]
		default:
			values[i] = min(max(draw(r, rng), r.Low), r.High)
		}
	}
	return values
}

// draw takes a wide range on a log scale, so that every magnitude gets its share.
func draw(r scenarios.Range, rng *rand.Rand) float64 {
	u := rng.Float64()
	switch {
	case r.Whole && r.High-r.Low > 20:
		return r.Low + math.Floor(math.Pow(r.High-r.Low+2, u)) - 1
	case r.Whole:
		return r.Low + math.Floor(u*(r.High-r.Low+1))
	case r.Low > 0 && r.High >= 10*r.Low:
		return r.Low * math.Pow(r.High/r.Low, u)
	case r.Low == 0 && rng.IntN(2) == 0:
		return r.High * math.Pow(1e-4, u)
	}
	return r.Low + u*(r.High-r.Low)
}
