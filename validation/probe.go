package validation

// A probe looks beyond what was asked: at other numbers of buyers, at the inputs that have no range, and past the
// ends of the ranges. It moves each input alone, by its nearest step first, and then a few at once. It stops at the
// first failure, which is shrunk and reported. A probe never changes a verdict, since a formula may be meant for its
// special case.

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
)

// Limits on the work of probing.
const (
	maxProbes         = 400
	maxSampledProbes  = 24 // where each takes a random run
	maxSearchedProbes = 4  // where each takes a search by simulation
	// searchedProbePrecision gives such a search a sixteenth of the usual work, which is enough to refute.
	searchedProbePrecision = 0.01
	// A probe's chain may take probeWorkFactor times the work of the scenario's own, or leastProbeWork.
	probeWorkFactor, leastProbeWork = 4, 50_000
	// maxProbeWork bounds formulas × probes × buyers.
	maxProbeWork = 2e6
	// maxProbedInputs bounds the inputs of each kind, of which a chain with many buyers has thousands.
	maxProbedInputs = 40
	// probeBatch is how many points are tried at once. It is fixed, so that the first failure does not depend on the
	// number of workers.
	probeBatch = 16
)

// Where probes go.
const (
	// mixedProbes is the number of points at which several inputs move.
	mixedProbes = 120
	// Such points move on average fewestMixed inputs, then one more, and so on through mixedSizes sizes. Moving few at
	// once keeps most points feasible.
	fewestMixed, mixedSizes = 2, 4
	// extraBuyers is the most buyers that are added to a chain.
	extraBuyers = 3
	// negativeReach is how many times its low end a negative range may be widened to, if its input states no limits.
	negativeReach = 4
	// probeDigits drops the binary rounding of a step, which the report would show.
	probeDigits = 12
)

// probe is a search whose ranges reach beyond the scenario's.
type probe struct {
	search
	// steps are the values at which the input of each range is tried alone, the nearest first.
	steps [][]float64
	// awayFromBest are the paths of the solved decisions that it moves.
	awayFromBest []string
}

// newProbe chooses the inputs to move. It puts first those that the formula reads, or that alsoRead names.
func (s *search) newProbe(alsoRead func(path string) bool) *probe {
	var ranged, read, others []scenarios.Variable
	for _, v := range s.base.Scenario.Variables() {
		switch {
		case slices.ContainsFunc(s.ranges, func(r scenarios.Range) bool { return samePath(r.Key, v.Key) }):
			ranged = append(ranged, v)
		case v.Pinned:
			// What a case sets is part of what is claimed.
		case containsPath(s.claim.read, v.Key), alsoRead != nil && alsoRead(v.Key):
			read = append(read, v)
		case !v.Default:
			others = append(others, v)
		}
	}

	p := &probe{search: s.asProbing()}
	p.ranges = nil
	if s.buyerCountMatters() {
		p.addBuyerCounts()
	}
	for _, v := range firstN(read, maxProbedInputs) {
		p.addAround(v)
	}
	for _, r := range s.base.Scenario.Ranges {
		if r.Whole && slices.Contains(s.base.GuessedCounts, r.Key) {
			p.addBetweenCounts(r)
		} else if limits, ok := limitsOf(r, ranged); ok {
			p.addWidened(r, limits)
		}
	}
	for _, v := range firstN(others, maxProbedInputs) {
		p.addAround(v)
	}
	return p
}

// limitsOf returns the values that a range's input may take, and false if it is not to leave its range.
func limitsOf(r scenarios.Range, variables []scenarios.Variable) (scenarios.Range, bool) {
	for _, v := range variables {
		if samePath(r.Key, v.Key) {
			return v.Range, true
		}
	}
	if strings.HasPrefix(r.Key, "symbols.") {
		return scenarios.Range{}, false
	}
	// The range is on a decision that the scenario leaves to its solver.
	return scenarios.Range{Low: min(0, negativeReach*r.Low), High: math.Inf(1)}, true
}

// add adds an input, with those of its steps that lie in its range.
func (p *probe) add(r scenarios.Range, steps []float64) {
	steps = slices.DeleteFunc(steps, func(x float64) bool { return x < r.Low || x > r.High })
	p.ranges = append(p.ranges, r)
	p.steps = append(p.steps, slices.Compact(steps))
}

func (p *probe) addBuyerCounts() {
	n := float64(len(p.base.Scenario.Buyers))
	r := scenarios.Range{Key: buyersPath, Low: 1, High: n + extraBuyers, Whole: true}
	p.add(r, []float64{n + 1, n - 1, r.Low, r.High})
}

// addBetweenCounts adds an input whose range is whole only by a guess, with the halves after its first and before
// its last value, and then the counts beyond them.
func (p *probe) addBetweenCounts(r scenarios.Range) {
	steps := []float64{r.Low + 0.5, r.High + 1, r.High - 0.5, r.Low - 1, farCount(r.High)}
	r.Whole = false
	r.Low = max(min(r.Low, 1), r.Low-1)
	r.High = farCount(r.High)
	p.add(r, steps)
}

// farCount is a count well above n, even where n is 0.
func farCount(n float64) float64 { return 2*n + 3 }

// addAround adds an input that has no range, from a tenth to ten times its value.
func (p *probe) addAround(v scenarios.Variable) {
	x := v.Value
	var steps []float64
	switch {
	case v.Whole:
		steps = []float64{x + 1, x - 1, x + 2, farCount(x)}
	case x == 0:
		steps = []float64{1, 0.1, 10}
	default:
		for _, step := range []float64{2 * x, x / 2, 10 * x, x / 10, 1.1 * x, 0.9 * x} {
			steps = append(steps, numeric.RoundToDigits(step, probeDigits))
		}
	}
	r := v.Range
	r.Low = max(r.Low, min(x, slices.Min(steps)))
	r.High = min(r.High, max(x, slices.Max(steps)))
	p.add(r, steps)
}

// addWidened adds an input that has a range, with a near step and a far one past each end.
func (p *probe) addWidened(r, limits scenarios.Range) {
	var steps []float64
	switch {
	case r.Whole:
		steps = []float64{r.High + 1, r.Low - 1, farCount(r.High)}
	case r.Low > 0:
		steps = []float64{2 * r.High, r.Low / 2, 10 * r.High, r.Low / 10}
	default:
		width := r.High - r.Low
		steps = []float64{r.High + width, r.Low - width, r.High + 3*width, r.Low - 3*width}
	}
	if r.Low >= 0 {
		limits.Low = max(0, limits.Low) // a formula for a positive number says nothing of negative ones
	}
	r.Low = max(limits.Low, min(r.Low, slices.Min(steps)))
	r.High = min(limits.High, slices.Max(steps))
	p.add(r, steps)
}

// origin is the scenario as written.
func (p *probe) origin() coordinates { return slices.Repeat(coordinates{unchanged}, len(p.ranges)) }

// points lists as many points as the probe can afford, in the order in which they are tried.
func (p *probe) points() []coordinates {
	return firstN(append(p.singlePoints(), p.mixedPoints()...), p.pointLimit())
}

// singlePoints move one input each: every input by its first step, then every input by its second, and so on.
func (p *probe) singlePoints() (points []coordinates) {
	rounds := 0
	for _, steps := range p.steps {
		rounds = max(rounds, len(steps))
	}
	origin := p.origin()
	for round := range rounds {
		for input, steps := range p.steps {
			if round < len(steps) {
				points = append(points, origin.with(input, steps[round]))
			}
		}
	}
	return points
}

// mixedPoints move a few inputs each, at random. The number of buyers stays, since it decides which inputs exist.
func (p *probe) mixedPoints() (points []coordinates) {
	if len(p.ranges) < 2 {
		return nil
	}
	rng := rand.New(rand.NewPCG(p.base.options.Seed, 0))
	for n := range mixedProbes {
		meanMoved := fewestMixed + n%mixedSizes
		at := p.origin()
		for input, r := range p.ranges {
			if r.Key == buyersPath {
				continue
			}
			moves := rng.IntN(len(p.ranges)) < meanMoved
			if moves {
				at[input] = draw(r, rng)
			}
		}
		points = append(points, at)
	}
	return points
}

func (p *probe) pointLimit() int {
	s := p.base.Scenario
	workPerPoint := max(1, s.Members()) * max(1, len(s.Claims))
	limit := int(min(maxProbes, maxProbeWork/float64(workPerPoint)))
	switch {
	case p.base.Searched:
		return min(limit, max(1, maxSearchedProbes/max(1, len(s.Claims))))
	case p.sampled():
		return min(limit, maxSampledProbes)
	}
	return min(limit, p.affordablePoints(maxSearchedProbes, maxProbes))
}

// run adds to the row of a claim that holds as asked the first point at which it fails, if there is one.
func (p *probe) run(ctx context.Context, row *Row) error {
	for batch := range slices.Chunk(p.points(), probeBatch) {
		trials, err := p.tryAll(ctx, len(batch), func(i int) coordinates { return batch[i] })
		if err != nil {
			return err
		}
		for i := range trials {
			t := &trials[i]
			if t.provisional {
				if *t, err = p.tryWith(ctx, t.at, thorough); err != nil {
					return err
				}
			}
			if t.skipped() || t.onClaim == Inconclusive && p.base.Heuristic {
				continue
			}
			row.Search.Probes++
			if p.fails(t) {
				return p.addFailure(ctx, t, row)
			}
		}
	}
	return nil
}

func (p *probe) addFailure(ctx context.Context, failure *trial, row *Row) error {
	failure, err := p.shrink(ctx, failure)
	if err != nil {
		return err
	}
	var changes []string
	for input, x := range failure.at {
		if !isUnchanged(x) {
			changes = append(changes, nameOf(p.ranges[input])+" = "+settingText(x))
		}
	}
	format := "It holds as asked; it fails at %s. There it gives %.7g, and the right value is %.7g."
	if p.claim.Relation != "" {
		format = "It holds as asked; it fails at %s. There the other side is %.10g, and the quantity %.10g."
	}
	row.Beyond = p.point(failure.at)
	row.addFinding(fmt.Sprintf(format, strings.Join(changes, ", "), failure.claimed, failure.truth))
	if slices.ContainsFunc(row.Beyond, func(s scenarios.Setting) bool { return slices.Contains(p.awayFromBest, s.Key) }) {
		row.addFinding("That is away from the best policy. Write holds: everywhere if the formula is meant for every " +
			"policy, and holds: at-best if it is not.")
	}
	return nil
}
