// Package quadrature integrates functions of one variable, with an estimate of the
// error. It is the one adaptive quadrature of the closed forms, of users' formulas and
// of the simulator's draws, and knows nothing of any of them.
//
// The caller cuts the range into panels, with a cut wherever the integrand turns
// sharply: a rule cannot see what falls between its nodes. Each panel gets Kronrod's
// 15-point rule, and the gap to Gauss's 7-point rule estimates its error. A panel whose
// error is within the tolerance is accepted. Of the others the worst is halved, again
// and again, as in QUADPACK's QAG (Piessens et al., 1983). When that has to stop, the
// rest are accepted too, so the reported error always covers the whole range.
package quadrature

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// Integrand writes its components at x into values. Its result names the smooth piece
// that x lies on, and is 0 throughout if the integrand knows of no kinks or jumps.
type Integrand func(x float64, values []float64) (piece uint64)

// Accuracy says when a panel is good enough.
type Accuracy struct {
	// Tolerance is the error allowed to one panel, relative to a component's scale.
	// That scale is the integral of its absolute value over the whole range.
	Tolerance float64
	// Controlled lists the components whose error counts.
	Controlled []int
	// RaiseScales, if set, raises the scales of components that need fewer digits.
	RaiseScales func(scales []float64)
	// Smooth promises that the integrand is smooth within each panel, so that the fine
	// rule's error is far below its gap to the coarse one.
	Smooth bool
	// CheckEnds has each panel's ends evaluated too, and counts as error what the rule did
	// not foresee there. That exposes a narrow peak at a cut, which no node would meet.
	CheckEnds bool
	// BoundaryError is how far the integrand may misplace the end of a piece, relative to its place.
	BoundaryError float64
	// Resolution is the distance below which two points are not told apart.
	Resolution float64
	// MaxPanels, if not 0, ends the halving, which rounding noise could keep going.
	MaxPanels int
}

// Integral is an integral under way. It can be reset and used again, and then
// allocates nothing.
type Integral struct {
	accuracy Accuracy
	sums     []numeric.Sum // over the accepted panels
	errors   []float64     // likewise
	sizes    []float64     // over the pending panels too
	scales   []float64
	values   []float64 // at the last node
	jump     []float64 // at the last boundary
	atNodes  []float64 // at every node of the last panel, in turn; only under CheckEnds

	measured Panel
	pending  []Panel // those not yet within the tolerance
	accepted []span
}

// Reset begins an integral of so many components.
func (q *Integral) Reset(components int, accuracy Accuracy) {
	q.accuracy = accuracy
	q.sums = zeroed(q.sums, components)
	q.errors = zeroed(q.errors, components)
	q.sizes = zeroed(q.sizes, components)
	q.scales = zeroed(q.scales, components)
	q.values = zeroed(q.values, components)
	q.pending = q.pending[:0]
	q.accepted = q.accepted[:0]
}

// Add adds the integral over one panel of an integrand that has no pieces.
func (q *Integral) Add(f Integrand, low, high float64) { q.AddPieces(f, low, high, 0, 0) }

// Sample evaluates the integrand at one point, and adds nothing. The values are valid until the next call on q.
func (q *Integral) Sample(f Integrand, x float64) (values []float64, piece uint64) {
	return q.values, f(x, q.values)
}

// addMeasured accepts the panel that was measured last, or keeps it to be halved.
func (q *Integral) addMeasured() {
	for i, size := range q.measured.Size {
		q.sizes[i] += size
	}
	q.updateScales()
	if q.relativeError(&q.measured) <= q.accuracy.Tolerance {
		q.accept(&q.measured)
		return
	}
	// The panel changes places with a spare one, so that no memory is copied or lost.
	last := len(q.pending)
	if last == cap(q.pending) {
		q.pending = append(q.pending, Panel{})
	}
	q.pending = q.pending[:last+1]
	q.pending[last], q.measured = q.measured, q.pending[last]
}

// AddError adds the absolute values of a part that is left out, such as a far tail.
func (q *Integral) AddError(values []float64, weight float64) {
	for i, y := range values {
		q.errors[i] += weight * math.Abs(y)
	}
}

// Refine halves the worst panel until all are within the tolerance, or until that can
// help no more. The results are complete only after it.
func (q *Integral) Refine(f Integrand) {
	for {
		worst := q.acceptGoodPanels()
		if worst == nil {
			return
		}
		low, high := worst.low, worst.high
		if q.isFull() || q.tooNarrow(low, high) {
			break
		}
		piece := worst.piece
		for i, size := range worst.Size {
			q.sizes[i] -= size
		}
		q.remove(worst)
		middle := (low + high) / 2
		q.AddPieces(f, low, middle, piece, piece)
		q.AddPieces(f, middle, high, piece, piece)
	}
	for i := range q.pending {
		q.accept(&q.pending[i])
	}
	q.pending = q.pending[:0]
}

// acceptGoodPanels looks at the pending panels again, since the scales have changed.
// It returns the worst that is left, or nil.
func (q *Integral) acceptGoodPanels() (worst *Panel) {
	q.updateScales()
	largest := 0.0
	for i := 0; i < len(q.pending); {
		p := &q.pending[i]
		relative := q.relativeError(p)
		if relative <= q.accuracy.Tolerance {
			q.accept(p)
			q.remove(p)
			continue
		}
		if relative > largest {
			worst, largest = p, relative
		}
		i++
	}
	return worst
}

// remove puts the last pending panel in the place of one.
func (q *Integral) remove(p *Panel) {
	last := len(q.pending) - 1
	*p, q.pending[last] = q.pending[last], *p
	q.pending = q.pending[:last]
}

func (q *Integral) accept(p *Panel) {
	for i, value := range p.Value {
		q.sums[i].Add(value)
	}
	for _, i := range q.accuracy.Controlled {
		q.errors[i] += q.errorOf(p, i)
	}
	q.accepted = append(q.accepted, span{p.low, p.piece})
}

func (q *Integral) updateScales() {
	copy(q.scales, q.sizes)
	if q.accuracy.RaiseScales != nil {
		q.accuracy.RaiseScales(q.scales)
	}
}

// relativeError is that of a panel's worst component. A component that is not finite
// counts as exact, since halving would not mend it.
func (q *Integral) relativeError(p *Panel) (worst float64) {
	for _, i := range q.accuracy.Controlled {
		if relative := q.errorOf(p, i) / q.scales[i]; relative > worst {
			worst = relative
		}
	}
	return worst
}

// convergingGap is the relative gap between the rules below which both are taken to
// converge. The fine rule's error then falls at least as the gap to the power 1.5,
// which is QUADPACK's exponent.
const convergingGap = 1e-6

func (q *Integral) errorOf(p *Panel, component int) float64 {
	gap := math.Abs(p.Value[component] - p.coarse[component])
	if q.accuracy.CheckEnds {
		gap += p.unseen[component]
	}
	if threshold := convergingGap * q.scales[component]; q.accuracy.Smooth && gap < threshold {
		return gap * math.Sqrt(gap/threshold)
	}
	return gap
}

func (q *Integral) isFull() bool {
	limit := q.accuracy.MaxPanels
	return limit > 0 && len(q.accepted)+len(q.pending) >= limit
}

// narrowestPanel is relative to a panel's distance from 0. At a thousand roundings wide,
// the outer nodes of its halves are only a few roundings from their ends.
const narrowestPanel = 1000 * 0x1p-52

func (q *Integral) tooNarrow(low, high float64) bool {
	width := high - low
	return width <= 2*q.accuracy.Resolution || width < narrowestPanel*math.Abs(low+high)/2
}

// Value returns a component's integral.
func (q *Integral) Value(component int) float64 { return q.sums[component].Value() }

// Size returns the integral of a component's absolute value, over the panels so far.
func (q *Integral) Size(component int) float64 { return q.sizes[component] }

// Error returns the estimated error of a controlled component's integral.
func (q *Integral) Error(component int) float64 { return q.errors[component] }

// RelativeError returns the largest error of a controlled component, over its scale.
func (q *Integral) RelativeError() (worst float64) {
	q.updateScales()
	for _, i := range q.accuracy.Controlled {
		if q.errors[i] > 0 {
			worst = max(worst, q.errors[i]/q.scales[i])
		}
	}
	return worst
}
