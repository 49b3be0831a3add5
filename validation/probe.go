package validation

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

// Limits on probing beyond the ranges.
const (
	maxProbes, maxNoisyProbes, maxSearchedProbes = 400, 24, 4
	mixedProbes                                  = 120
	maxProbedInputs                              = 40
	// maxProbeWork bounds formulas × probes × buyers.
	maxProbeWork = 2e6
	// probeBudget is the events of a random run, which need only refute.
	probeBudget = 1e7
)

// asIs is the value of an input that a point leaves as the scenario has it.
var asIs = math.NaN()

// probe looks beyond what was asked: at the inputs that have no range, at other
// numbers of buyers, and past the ends of the ranges.
type probe struct {
	search
	// steps are the values at which each input is tried alone, the nearest first.
	steps [][]float64
}

// newProbe puts first the inputs that the formula reads, or that alsoRead names.
func (s *search) newProbe(alsoRead func(path string) bool) *probe {
	p := &probe{search: search{asWritten: s.asWritten, claim: s.claim, formula: s.formula, budget: probeBudget, probing: true}}
	var read, ranged, others []scenarios.Variable
	for _, v := range s.asWritten.Scenario.Variables() {
		switch {
		case slices.ContainsFunc(s.ranges, func(r scenarios.Range) bool { return samePath(r.Key, v.Key) }):
			ranged = append(ranged, v)
		case v.Pinned:
		case slices.ContainsFunc(s.claim.read, func(path string) bool { return samePath(path, v.Key) }), alsoRead != nil && alsoRead(v.Key):
			read = append(read, v)
		case !v.Default:
			others = append(others, v)
		}
	}
	if count := float64(len(s.asWritten.Scenario.Buyers)); s.countsBuyers() {
		p.add(scenarios.Range{Key: buyersPath, Low: 1, High: count + 3, Whole: true}, count+1, count-1, 1, count+3)
	}
	for _, v := range read[:min(len(read), maxProbedInputs)] {
		p.addAround(v)
	}
	for _, r := range s.ranges {
		// A range may be on a decision that the scenario leaves to its solver.
		allowed := scenarios.Range{Low: min(0, 4*r.Low), High: math.Inf(1)}
		if at := slices.IndexFunc(ranged, func(v scenarios.Variable) bool { return samePath(r.Key, v.Key) }); at >= 0 {
			allowed = ranged[at].Range
		} else if strings.HasPrefix(r.Key, "symbols.") {
			continue
		}
		p.addWidened(r, allowed)
	}
	for _, v := range others[:min(len(others), maxProbedInputs)] {
		p.addAround(v)
	}
	return p
}

func (p *probe) add(r scenarios.Range, steps ...float64) {
	steps = slices.DeleteFunc(steps, func(x float64) bool { return x < r.Low || x > r.High })
	p.ranges, p.steps = append(p.ranges, r), append(p.steps, slices.Compact(steps))
}

func (p *probe) addAround(v scenarios.Variable) {
	x := v.Value
	steps := []float64{2 * x, x / 2, 10 * x, x / 10, 1.1 * x, 0.9 * x}
	if v.Whole {
		steps = []float64{x + 1, x - 1, x + 2, 2*x + 3}
	} else if x == 0 {
		steps = []float64{1, 0.1, 10}
	}
	for i := 0; !v.Whole && i < len(steps); i++ {
		steps[i] = roundTo(steps[i], 12)
	}
	v.Low, v.High = max(v.Low, min(x, slices.Min(steps))), min(v.High, max(x, slices.Max(steps)))
	p.add(v.Range, steps...)
}

func (p *probe) addWidened(r, allowed scenarios.Range) {
	width := r.High - r.Low
	steps := []float64{r.High + width, r.Low - width, r.High + 3*width, r.Low - 3*width}
	if r.Whole {
		steps = []float64{r.High + 1, r.Low - 1, 2*r.High + 3}
	} else if r.Low > 0 {
		steps = []float64{2 * r.High, r.Low / 2, 10 * r.High, r.Low / 10}
	}
	if r.Low >= 0 {
		allowed.Low = max(0, allowed.Low) // a formula for a positive number says nothing of negative ones
	}
	r.Low, r.High = max(allowed.Low, min(r.Low, slices.Min(steps))), min(allowed.High, slices.Max(steps))
	p.add(r, steps...)
}

// points lists each input alone, at its nearest step first, and then mixtures.
func (p *probe) points() (points [][]float64) {
	unchanged := slices.Repeat([]float64{asIs}, len(p.ranges))
	for step := 0; slices.ContainsFunc(p.steps, func(steps []float64) bool { return step < len(steps) }); step++ {
		for i, steps := range p.steps {
			if step < len(steps) {
				points = append(points, with(unchanged, i, steps[step]))
			}
		}
	}
	rng := rand.New(rand.NewPCG(p.asWritten.options.Seed, 0))
	for n := 0; n < mixedProbes && len(p.ranges) > 1; n++ {
		values := slices.Clone(unchanged)
		for i, r := range p.ranges {
			// Moving few inputs at once keeps most points feasible.
			if r.Key != buyersPath && rng.IntN(len(p.ranges)) < 2+n%4 {
				values[i] = numeric.Clamp(draw(r, rng), r.Low, r.High)
			}
		}
		points = append(points, values)
	}
	return points[:min(len(points), p.allowance())]
}

func (p *probe) allowance() int {
	s := p.asWritten.Scenario
	most := int(min(maxProbes, maxProbeWork/float64(max(1, s.Members())*max(1, len(s.Claims)))))
	switch {
	case p.asWritten.Searched:
		return min(most, maxSearchedProbes)
	case p.noisy():
		return min(most, maxNoisyProbes)
	}
	return min(most, p.affordable(maxProbes, maxSearchedProbes))
}

// run adds to the row of a formula that holds as asked the first probe at which it fails.
func (p *probe) run(ctx context.Context, row *Row) error {
	const batch = 16
	for points := range slices.Chunk(p.points(), batch) {
		trials, err := p.tryAll(ctx, len(points), func(i int) []float64 { return points[i] })
		if err != nil {
			return err
		}
		for i := range trials {
			if trials[i].skipped() {
				continue
			}
			if row.Search.Probes++; p.fails(&trials[i]) {
				return p.report(ctx, &trials[i], row)
			}
		}
	}
	return nil
}

func (p *probe) report(ctx context.Context, failure *trial, row *Row) error {
	failure, err := p.shrink(ctx, failure)
	if err != nil {
		return err
	}
	var place []string
	for i, x := range failure.values {
		if !math.IsNaN(x) {
			place = append(place, nameOf(p.ranges[i])+" = "+scenarios.Set("", x).Value)
		}
	}
	row.Beyond = p.point(failure.values)
	format := "It holds as asked; it fails at %s. There it gives %.7g, and the right value is %.7g."
	if p.claim.Relation != "" {
		format = "It holds as asked; it fails at %s. There the other side is %.10g, and the quantity %.10g."
	}
	row.Findings = append(row.Findings, fmt.Sprintf(format, strings.Join(place, ", "), failure.claimed, failure.truth))
	return nil
}
