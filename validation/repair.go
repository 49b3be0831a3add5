package validation

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/stocktake.git/internal/formula"
)

const (
	maxRepairs = 3
	// maxRepairSteps bounds the arithmetic spent on edits: about half a second.
	maxRepairSteps = 30_000_000
	// maxKeptValues bounds the symbols × buyers that each trial keeps for repairs.
	maxKeptValues = 2000
	// Points that no edit was chosen on: in the ranges, and beyond them.
	freshPoints, freshNoisyPoints, freshProbes = 40, 4, 80
	// A random run that knows the truth less well than this share cannot tell edits apart.
	vaguestTruth = 0.05
)

// repairer looks for small edits that make a refuted formula hold. It needs no
// new simulation for them, since each trial kept its truth and its symbols' values.
type repairer struct {
	*search
	original *formula.Formula
	// One evaluator for each trial, which remembers the sub-expressions there.
	evaluators map[*trial]*formula.Evaluator
	steps      int
	// stepsEach cuts short an edit that sends a loop far beyond its old limit.
	stepsEach int
}

type repair struct {
	formula.Edit
	parsed *formula.Formula
	worst  float64 // its largest miss, as a share of the tolerance
}

// miss returns how far an edit is from a trial's truth, as a share of what is
// allowed.
func (r *repairer) miss(f *formula.Formula, t *trial) float64 {
	e := r.evaluators[t]
	if e == nil {
		e = &formula.Evaluator{Scope: f.Scope, Values: t.symbols}
		r.evaluators[t] = e
	}
	start := max(0, formula.MaxSteps-r.stepsEach)
	e.Steps = start
	n, err := e.Evaluate(f)
	r.steps += e.Steps - start
	allowed := t.allowed + min(2*n.Bound, excusedRounding*math.Abs(t.truth))
	if gap := math.Abs(n.X - t.truth); err == nil && gap <= allowed {
		return gap / max(allowed, math.SmallestNonzeroFloat64)
	}
	return math.Inf(1)
}

func (r *repairer) worst(f *formula.Formula, trials []*trial) (worst float64) {
	for i := 0; worst <= 1 && i < len(trials); i++ {
		worst = max(worst, r.miss(f, trials[i]))
	}
	return worst
}

func usable(trials []trial) (kept []*trial) {
	for i := range trials {
		if t := &trials[i]; !t.skipped() && t.symbols != nil && t.onExact != Differs && t.precise {
			kept = append(kept, t)
		}
	}
	return kept
}

// repairs returns the simplest few edits that hold at every trial, and at fresh points.
func (s *search) repairs(ctx context.Context, written trial) ([]repair, error) {
	original, err := s.asWritten.Scenario.Parsed(s.claim.Claim)
	trials := usable(append([]trial{written}, s.trials...))
	if err != nil || !slices.ContainsFunc(trials, func(t *trial) bool { return t.onClaim == Differs }) {
		return nil, nil //nolint:nilerr // a Go function has no text to edit
	}
	// Nearly every edit fails where the original does.
	slices.SortStableFunc(trials, func(a, b *trial) int { return count(b.onClaim == Differs) - count(a.onClaim == Differs) })
	r := &repairer{search: s, original: original, evaluators: map[*trial]*formula.Evaluator{}, stepsEach: 50*s.steps(ctx) + 10_000}
	var found []repair
	for edit := range original.Edits {
		if r.steps > maxRepairSteps || ctx.Err() != nil {
			break
		}
		if r.worst(&formula.Formula{Root: edit.Root, Scope: original.Scope}, trials[:min(len(trials), 3)]) > 1 {
			continue
		}
		// What is offered is the text, so that is what must hold.
		claim := s.claim.Claim
		claim.Formula = edit.Root.String()
		if parsed, err := s.asWritten.Scenario.Parsed(claim); err == nil {
			found = append(found, repair{Edit: edit, parsed: parsed})
		}
	}
	slices.SortStableFunc(found, func(a, b repair) int {
		return cmp.Or(a.Cost-b.Cost, len(a.parsed.String())-len(b.parsed.String()))
	})
	if found = r.holding(r.distinct(found, trials[0]), trials); len(found) == 0 {
		return nil, ctx.Err()
	}
	return r.confirm(ctx, found)
}

// distinct keeps the first of the edits that are one formula in different words.
func (r *repairer) distinct(found []repair, at *trial) []repair {
	rng := rand.New(rand.NewPCG(1, 1))
	e := formula.Evaluator{Scope: r.original.Scope, Values: at.symbols.Map(func(x float64) float64 { return x*(1+rng.Float64()/100) + rng.Float64()/1e3 })}
	var seen []float64
	return slices.DeleteFunc(found, func(candidate repair) bool {
		n, _ := e.Evaluate(candidate.parsed) // with no value it equals no other
		known := slices.ContainsFunc(seen, func(x float64) bool { return math.Abs(x-n.X) <= 1e-11*math.Abs(x) })
		seen = append(seen, n.X)
		return known
	})
}

func (r *repairer) holding(found []repair, trials []*trial) (kept []repair) {
	for _, candidate := range found {
		if candidate.worst = max(candidate.worst, r.worst(candidate.parsed, trials)); candidate.worst <= 1 && r.steps <= 2*maxRepairSteps {
			kept = append(kept, candidate)
		}
	}
	return kept
}

// confirm tries the edits at new points of the ranges, and then moves each input
// that an edit reads. That parts a 2 from an n that happened to be 2.
func (r *repairer) confirm(ctx context.Context, found []repair) ([]repair, error) {
	inRanges, beyond := freshPoints, freshProbes
	if r.noisy() {
		inRanges, beyond = freshNoisyPoints, 2*freshNoisyPoints
	}
	fresh := design{ranges: r.ranges, seed: ^r.asWritten.options.Seed}
	trials, err := r.tryAll(ctx, min(inRanges, inRanges*len(r.ranges)), fresh.point)
	if err != nil {
		return nil, err
	}
	found = r.holding(found, usable(trials))
	p := r.newProbe(func(path string) bool {
		return slices.ContainsFunc(found, func(c repair) bool { return r.reads(c, path) })
	})
	points := slices.DeleteFunc(p.points(), func(values []float64) bool { return len(p.point(values)) != 1 })
	probes, err := p.tryAll(ctx, min(beyond, len(points)), func(i int) []float64 { return points[i] })
	if err != nil {
		return nil, err
	}
	general := slices.DeleteFunc(slices.Clone(found), func(c repair) bool {
		relevant := slices.DeleteFunc(usable(probes), func(t *trial) bool { return !r.reads(c, p.point(t.values)[0].Key) })
		return len(relevant) == 0 || r.worst(c.parsed, relevant) > 1
	})
	if len(general) > 0 || len(usable(trials)) < min(inRanges, 3) {
		found = general
	}
	slices.SortStableFunc(found, func(a, b repair) int { return cmp.Or(a.Cost-b.Cost, int(4*a.worst)-int(4*b.worst)) })
	found = slices.DeleteFunc(slices.Clone(found), func(c repair) bool { return c.Cost > found[0].Cost+1 })
	return found[:min(len(found), maxRepairs)], nil
}

// reads reports whether an edit, or the formula before it, reads an input.
func (r *repairer) reads(c repair, path string) bool {
	return slices.ContainsFunc(slices.Concat(c.parsed.Inputs, r.original.Inputs), func(in formula.Input) bool {
		pattern := r.original.Scope.Symbols()[in.Slot].Path
		for buyer := 1; formula.PerBuyer(pattern) && buyer <= r.asWritten.Scenario.Members(); buyer++ {
			if formula.ForBuyer(pattern, buyer) == path {
				return true
			}
		}
		return samePath(pattern, path)
	})
}

var errNotAtHand = errors.New("not at hand")

// keepSymbols returns the values of all the symbols that an edit might bring in.
func (e *evaluation) keepSymbols(ctx context.Context, c *claimed) *formula.Values {
	parsed, err := e.Scenario.Parsed(c.Claim)
	if err != nil || len(parsed.Scope.Symbols())*e.Scenario.Members() > maxKeptValues {
		return nil
	}
	values, lookup := parsed.Scope.NewValues(e.Scenario.Members(), c.Buyer()), e.lookupFor(ctx, c)
	for slot, symbol := range parsed.Scope.Symbols() {
		if symbol.Path == "" {
			continue
		}
		// A symbol that is not at hand would take further solving, and stays without a value.
		_ = values.Read(parsed.Scope, formula.Input{Slot: slot, Summed: formula.PerBuyer(symbol.Path)}, func(path string) (float64, error) {
			if !e.AtHand(path) {
				return 0, errNotAtHand
			}
			return lookup(path)
		})
	}
	return values
}
