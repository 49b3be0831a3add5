package custom

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// ruleTolerance is the relative error allowed to each panel.
	ruleTolerance = 1e-10
	// narrowest is the share of a draw's range below which nothing is split.
	narrowest = 1e-13
)

// rule integrates a vector over one draw. It cuts the range wherever the
// function's mark changes, so that each panel is smooth.
type rule struct {
	f          func(x, weight float64, into []float64) (piece uint64)
	controlled []int
	floors     func(size []float64)
	density

	sum, size, miss []float64
	// pieces marks the sequence of pieces met, for the rule around this one.
	pieces, lastPiece uint64
	// Room for one panel.
	value, fine, coarse, own, scale []float64
}

func newRule(length int, controlled []int, floors func([]float64), f func(x, weight float64, into []float64) uint64) *rule {
	room := make([]float64, 8*length)
	next := func() (v []float64) { v, room = room[:length:length], room[length:]; return v }
	return &rule{f: f, controlled: controlled, floors: floors, sum: next(), size: next(), miss: next(), value: next(), fine: next(), coarse: next(), own: next(), scale: next()}
}

func (r *rule) meet(piece uint64) {
	if piece != r.lastPiece {
		r.pieces, r.lastPiece = mix(r.pieces, piece), piece
	}
}

// sumOver adds up a whole-valued draw, from its centre outwards.
func (r *rule) sumOver(l law) {
	add := func(k, weight float64) (matters bool) {
		// With whole values, each term's own kink is one of the sum's.
		r.pieces = mix(r.pieces, r.f(k, weight, r.value))
		for i, x := range r.value {
			r.sum[i], r.size[i] = r.sum[i]+weight*x, r.size[i]+weight*math.Abs(x)
		}
		return weight > math.Exp(negligible) || slices.ContainsFunc(r.controlled, func(i int) bool { return weight*math.Abs(r.value[i]) > 1e-15*r.size[i] })
	}
	for k, weight := l.centre(), 1.0; weight > 0 && add(k, weight); k++ {
		weight *= l.rise(k + 1)
	}
	for k, weight := l.centre(), 1.0; k > 0; k-- {
		if weight /= l.rise(k); weight == 0 || !add(k-1, weight) {
			break
		}
	}
}

// sample leaves the weighted function at a point in into.
func (r *rule) sample(y float64, into []float64) (piece uint64) {
	x, logWeight := r.at(y)
	weight := math.Exp(logWeight)
	piece = r.f(x, weight, into)
	floats.Scale(weight, into)
	return piece
}

func (r *rule) integrateOver(l law) {
	r.density = l.density()
	breaks := r.breaks
	last := len(breaks) - 1
	if (l.kind == normalLaw || l.kind == lognormalLaw) && r.trapezoid(breaks[0], breaks[last]) {
		return
	}
	// The very ends may have no value, as where a yield is 0.
	inset := narrowest * (breaks[last] - breaks[0])
	pieces := make([]uint64, len(breaks))
	for i, y := range breaks {
		pieces[i] = r.sample(numeric.Clamp(y, breaks[0]+inset, breaks[last]-inset), r.value)
		if (i == 0 && r.cutLow) || (i == last && r.cutHigh) {
			r.addMiss(r.value, 1)
		}
		// A first idea of the sizes keeps the tails from being refined for nothing.
		for j, x := range r.value {
			if i > 0 && i < last {
				r.size[j] = max(r.size[j], math.Abs(x)*min(breaks[i+1]-y, y-breaks[i-1])/4)
			}
		}
	}
	for i := range last {
		r.panel(breaks[i], breaks[i+1], pieces[i], pieces[i+1])
	}
}

func (r *rule) addMiss(v []float64, factor float64) {
	for i, x := range v {
		r.miss[i] += factor * math.Abs(x)
	}
}

func (r *rule) startPanel() { clear(r.fine); clear(r.coarse); clear(r.own) }

func (r *rule) addNode(fine, coarse float64) {
	for i, x := range r.value {
		r.fine[i], r.coarse[i], r.own[i] = r.fine[i]+fine*x, r.coarse[i]+coarse*x, r.own[i]+fine*math.Abs(x)
	}
}

// trapezoid is the quickest rule for a smooth function of a normal draw. It reports
// whether the function was one.
func (r *rule) trapezoid(low, high float64) bool {
	const spacing = 0.45
	r.startPanel()
	var first uint64
	for i := 0.0; low+i*spacing <= high; i++ {
		if piece := r.sample(low+i*spacing, r.value); i == 0 {
			first = piece
		} else if piece != first {
			return false
		}
		r.addNode(spacing, 2*spacing*math.Mod(i, 2))
	}
	if !r.accept(first, false) {
		return false
	}
	r.addMiss(r.value, 1)
	return true
}

// accept adds a panel if its two rules agree, or if it must.
func (r *rule) accept(piece uint64, must bool) bool {
	floats.AddTo(r.scale, r.size, r.own)
	r.floors(r.scale)
	for _, i := range r.controlled {
		// The finer rule is far better than the gap to the coarser, once that is small.
		gap := math.Abs(r.fine[i] - r.coarse[i])
		if gap > 0 {
			gap *= min(1, math.Sqrt(1e6*gap/r.scale[i]))
		}
		if r.coarse[i] = gap; gap > ruleTolerance*r.scale[i] && !must {
			return false
		}
	}
	for _, i := range r.controlled {
		r.miss[i] += r.coarse[i]
	}
	floats.Add(r.sum, r.fine)
	floats.Add(r.size, r.own)
	r.meet(piece)
	return true
}

func (r *rule) panel(low, high float64, atLow, atHigh uint64) {
	middle, half := (low+high)/2, (high-low)/2
	tiny := half <= narrowest*(r.breaks[len(r.breaks)-1]-r.breaks[0])
	r.startPanel()
	last := low
	for _, node := range numeric.Kronrod {
		y := middle + half*node.At
		if piece := r.sample(y, r.value); piece != atLow && !tiny {
			r.cut(low, last, y, high, atLow, atHigh)
			return
		}
		r.addNode(half*node.Weight, half*node.GaussWeight)
		last = y
	}
	if atHigh != atLow && !tiny {
		r.cut(low, last, high, high, atLow, atHigh)
	} else if !r.accept(atLow, tiny) {
		r.panel(low, middle, atLow, atLow)
		r.panel(middle, high, atLow, atLow)
	}
}

// cut splits a panel where its first piece ends, between before and after.
func (r *rule) cut(low, before, after, high float64, atLow, atHigh uint64) {
	next, width := atHigh, r.breaks[len(r.breaks)-1]-r.breaks[0]
	if after < high {
		next = r.sample(after, r.value)
	}
	for middle := (before + after) / 2; after-before > narrowest*width && middle > before && middle < after; middle = (before + after) / 2 {
		if piece := r.sample(middle, r.value); piece == atLow {
			before = middle
		} else {
			after, next = middle, piece
		}
	}
	if before > low {
		r.panel(low, before, atLow, atLow)
	}
	r.sample(before+(after-before)/2, r.value)
	floats.AddScaled(r.sum, after-before, r.value)
	if r.addMiss(r.value, after-before); after < high {
		r.panel(after, high, next, atHigh)
	}
}

func (r *rule) relativeError() (worst float64) {
	copy(r.scale, r.size)
	r.floors(r.scale)
	for _, i := range r.controlled {
		if r.miss[i] > 0 {
			worst = max(worst, r.miss[i]/r.scale[i])
		}
	}
	return worst
}
