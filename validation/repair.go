package validation

// A repair is one small edit that makes a refuted formula hold. Every edit is screened at a few trials, and the
// survivors are held against all of them. That needs no solving, since each trial kept its truth and its symbols'
// values. Among thousands of edits some fit by chance, so those that are left must also hold at fresh points, on which
// none was chosen. A repair never changes a verdict, and never reads the claim's own quantity.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/stocktake.git/internal/formula"
)

// Limits on the work of repairing.
const (
	// maxScreeningSteps bounds the arithmetic spent on screening edits: about half a second. maxRepairSteps leaves as
	// much again for the survivors.
	maxScreeningSteps = 30_000_000
	maxRepairSteps    = 2 * maxScreeningSteps
	// One evaluation of an edit may take editStepFactor times the original's steps, and editStepAllowance more. That
	// cuts short an edit that sends a loop far beyond its old limit.
	editStepFactor, editStepAllowance = 50, 10_000
	// screeningTrials is enough to reject nearly every wrong edit.
	screeningTrials = 3
	// maxKeptValues bounds the symbols × buyers that each trial keeps.
	maxKeptValues = 2000
)

// What a repair must pass, and which are offered.
const (
	// Fresh points in the ranges and beyond them, and the same where each takes a random run.
	freshPoints, freshProbes               = 40, 80
	freshSampledPoints, freshSampledProbes = 4, 8
	// minFreshTrials is the fewest fresh trials in the ranges that confirm an edit with no probe's help.
	minFreshTrials = 3
	// maxRepairHalfWidth is the widest relative interval of a truth that can still tell edits apart.
	maxRepairHalfWidth = 0.05
	// Where the claim fails, a repair must mostly miss by so many times less. Within a tolerance that the claim only
	// just exceeds, many edits fit by chance.
	minRepairGain = 10
	// Misses are ranked in so many classes of the allowed miss, so that rounding does not decide the order.
	missClasses = 4
	// At most maxRepairs are offered, and none that costs over maxExtraCost more than the likeliest.
	maxRepairs, maxExtraCost = 3, 1
)

// repair is an edit that has passed the screening.
type repair struct {
	formula.Edit
	parsed *formula.Formula // read back from the edit's text
	// confined marks one that holds in the ranges, and fails when another input moves.
	confined  bool
	worstMiss float64 // so far, as a share of what is allowed
}

// repairer holds edits of one formula against trials, and counts the work.
type repairer struct {
	search   *search
	original *formula.Formula
	// One evaluator for each trial, which remembers the sub-expressions there.
	evaluators   map[*trial]*formula.Evaluator
	steps        int // taken so far
	stepsPerEdit int // allowed for one evaluation
}

// addRepairs adds to the row of a refuted formula the simplest few edits that hold.
func (s *search) addRepairs(ctx context.Context, asWritten trial, row *Row) error {
	if s.base.Searched || s.claim.Relation != "" || s.claim.rule != nil {
		return nil
	}
	if doubts, err := s.base.doubts(ctx); err != nil || doubts != nil || row.Doubts != nil {
		return err
	}
	repairs, err := s.findRepairs(ctx, asWritten)
	if err != nil {
		return err
	}
	for _, r := range repairs {
		row.Repairs = append(row.Repairs, r.parsed.String())
		where := "at every point"
		if r.confined {
			where = "at every point of the ranges, though not beyond them and so perhaps by chance,"
		}
		row.addFinding(fmt.Sprintf("It would hold %s if you %s: %s", where, r.Edit, r.parsed))
	}
	return nil
}

func (s *search) findRepairs(ctx context.Context, asWritten trial) ([]repair, error) {
	original, err := parseFormula(s.base.Scenario, s.claim.Claim)
	if err != nil {
		return nil, nil //nolint:nilerr // a Go function has no text to edit
	}
	trials := usableForRepairs(append([]trial{asWritten}, s.trials...))
	refutes := func(t *trial) bool { return t.onClaim == Differs }
	if !slices.ContainsFunc(trials, refutes) {
		return nil, nil
	}
	// Nearly every edit fails where the original does, so those trials come first.
	slices.SortStableFunc(trials, func(a, b *trial) int { return compareBools(refutes(b), refutes(a)) })

	r := &repairer{
		search:       s,
		original:     original,
		evaluators:   map[*trial]*formula.Evaluator{},
		stepsPerEdit: editStepFactor*s.formulaSteps(ctx) + editStepAllowance,
	}
	candidates := r.screen(ctx, firstN(trials, screeningTrials))
	candidates = r.withoutDuplicates(candidates, trials[0])
	candidates = r.holdingAt(candidates, trials)
	candidates = slices.DeleteFunc(candidates, func(c repair) bool { return !r.isFarCloser(c, trials) })
	if len(candidates) == 0 {
		return nil, ctx.Err()
	}
	confirmed, err := r.confirm(ctx, candidates)
	if err != nil {
		return nil, err
	}
	return likeliest(confirmed), nil
}

func usableForRepairs(trials []trial) (usable []*trial) {
	for i := range trials {
		t := &trials[i]
		if !t.skipped() && t.symbols != nil && t.onExact != Differs && t.precise {
			usable = append(usable, t)
		}
	}
	return usable
}

// valueAt evaluates an edit at a trial.
func (r *repairer) valueAt(f *formula.Formula, t *trial) (formula.Number, error) {
	evaluator := r.evaluators[t]
	if evaluator == nil {
		evaluator = &formula.Evaluator{Scope: f.Scope, Values: t.symbols}
		r.evaluators[t] = evaluator
	}
	// An evaluator stops at MaxSteps, so it starts that far short of them.
	start := max(0, formula.MaxSteps-r.stepsPerEdit)
	evaluator.Steps = start
	n, err := evaluator.Evaluate(f)
	r.steps += evaluator.Steps - start
	return n, err
}

// isFarCloser reports whether an edit is far closer to the truth than the claim, at most of the trials that refute that.
func (r *repairer) isFarCloser(candidate repair, trials []*trial) bool {
	var refuting, closer int
	for _, t := range trials {
		if t.onClaim != Differs {
			continue
		}
		refuting++
		n, _ := r.valueAt(candidate.parsed, t) // it has held there
		if !t.hasValue() || minRepairGain*math.Abs(n.X-t.truth) <= math.Abs(t.claimed-t.truth) {
			closer++
		}
	}
	return 2*closer > refuting
}

// miss returns how far an edit is from a trial's truth, as a share of what is allowed, or +Inf if it is too far.
func (r *repairer) miss(f *formula.Formula, t *trial) float64 {
	n, err := r.valueAt(f, t)
	allowed := t.allowedMiss + min(roundingMargin*n.Bound, maxGrantedRounding*math.Abs(t.truth))
	gap := math.Abs(n.X - t.truth)
	if err == nil && gap <= allowed {
		return gap / max(allowed, math.SmallestNonzeroFloat64)
	}
	return math.Inf(1)
}

// worstMiss returns an edit's largest miss, and whether it holds at every trial.
func (r *repairer) worstMiss(f *formula.Formula, trials []*trial) (worst float64, holds bool) {
	for _, t := range trials {
		worst = max(worst, r.miss(f, t))
		if worst > 1 {
			return worst, false
		}
	}
	return worst, true
}

// screen returns the edits that hold at a few trials, the cheapest and shortest first.
func (r *repairer) screen(ctx context.Context, trials []*trial) (candidates []repair) {
	for edit := range r.original.Edits {
		if r.steps > maxScreeningSteps || ctx.Err() != nil {
			break
		}
		edited := &formula.Formula{Root: edit.Root, Scope: r.original.Scope}
		if _, holds := r.worstMiss(edited, trials); !holds {
			continue
		}
		// What is offered is the text, so that is what must hold.
		claim := r.search.claim.Claim
		claim.Formula = edit.Root.String()
		if parsed, err := parseFormula(r.search.base.Scenario, claim); err == nil {
			candidates = append(candidates, repair{Edit: edit, parsed: parsed})
		}
	}
	slices.SortStableFunc(candidates, func(a, b repair) int {
		return cmp.Or(a.Cost-b.Cost, len(a.parsed.String())-len(b.parsed.String()))
	})
	return candidates
}

const (
	// To leave a trial's coincidences behind, each symbol moves by up to one of jitterParts parts of itself, and by up
	// to one of jitterUnitParts parts of 1, in case it is 0.
	jitterParts, jitterUnitParts = 100, 1000
	// duplicateTolerance is the relative difference that rounding leaves between two forms of one formula.
	duplicateTolerance = 1e-11
)

// withoutDuplicates keeps the first of the edits that are one formula in different words. Those are the ones that are
// equal at a random point near a trial.
func (r *repairer) withoutDuplicates(candidates []repair, near *trial) (distinct []repair) {
	rng := rand.New(rand.NewPCG(1, 1))
	jittered := near.symbols.Map(func(x float64) float64 {
		relative := rng.Float64() / jitterParts
		absolute := rng.Float64() / jitterUnitParts
		return x*(1+relative) + absolute
	})
	evaluator := formula.Evaluator{Scope: r.original.Scope, Values: jittered}
	var seen []float64
	for _, candidate := range candidates {
		n, _ := evaluator.Evaluate(candidate.parsed) // with no value it equals no other
		if !slices.ContainsFunc(seen, func(x float64) bool { return withinRelative(x, n.X, duplicateTolerance) }) {
			distinct = append(distinct, candidate)
		}
		seen = append(seen, n.X)
	}
	return distinct
}

// holdingAt returns the candidates that hold at every trial, as far as the work allows.
func (r *repairer) holdingAt(candidates []repair, trials []*trial) (kept []repair) {
	for _, candidate := range candidates {
		worst, holds := r.worstMiss(candidate.parsed, trials)
		if holds && r.steps <= maxRepairSteps {
			candidate.worstMiss = max(candidate.worstMiss, worst)
			kept = append(kept, candidate)
		}
	}
	return kept
}

// confirm tries the candidates at fresh points of the ranges, and then beyond them. Those that hold beyond are
// preferred, and are the only ones to be trusted if the ranges gave too few fresh trials.
func (r *repairer) confirm(ctx context.Context, candidates []repair) ([]repair, error) {
	s := r.search
	pointCount, probeCount := freshPoints, freshProbes
	if s.sampled() {
		pointCount, probeCount = freshSampledPoints, freshSampledProbes
	}
	if len(s.ranges) == 0 {
		pointCount = 0
	}
	fresh := design{ranges: s.ranges, seed: ^s.base.options.Seed}
	trials, err := s.tryAll(ctx, pointCount, fresh.point)
	if err != nil {
		return nil, err
	}
	usable := usableForRepairs(trials)
	candidates = r.holdingAt(candidates, usable)

	general, err := r.holdingBeyond(ctx, candidates, probeCount)
	if err != nil {
		return nil, err
	}
	if len(general) > 0 || len(usable) < minFreshTrials {
		return general, nil
	}
	for i := range candidates {
		candidates[i].confined = true
	}
	return candidates, nil
}

// holdingBeyond returns the candidates that hold when each input that they read is moved alone. That parts a 2 from
// an n that happened to be 2. If some hold when any input is, it returns only those.
func (r *repairer) holdingBeyond(ctx context.Context, candidates []repair, probeCount int) ([]repair, error) {
	p := r.search.newProbe(func(path string) bool {
		return slices.ContainsFunc(candidates, func(c repair) bool { return r.reads(c, path) })
	})
	points := slices.DeleteFunc(p.points(), func(at coordinates) bool { return len(p.point(at)) != 1 })
	points = firstN(points, probeCount)
	probes, err := p.tryAll(ctx, len(points), func(i int) coordinates { return points[i] })
	if err != nil {
		return nil, err
	}
	var general, universal []repair
	for _, candidate := range candidates {
		relevant := slices.DeleteFunc(usableForRepairs(probes), func(t *trial) bool {
			moved := p.point(t.at)[0]
			return !r.reads(candidate, moved.Key)
		})
		if _, holds := r.worstMiss(candidate.parsed, relevant); holds && len(relevant) > 0 {
			general = append(general, candidate)
			if _, holds := r.worstMiss(candidate.parsed, usableForRepairs(probes)); holds {
				universal = append(universal, candidate)
			}
		}
	}
	if universal != nil {
		return universal, nil
	}
	return general, nil
}

// likeliest returns the few repairs to offer: the cheapest, and among those the closest.
func likeliest(repairs []repair) []repair {
	if len(repairs) == 0 {
		return nil
	}
	missClass := func(r repair) int { return int(missClasses * r.worstMiss) }
	slices.SortStableFunc(repairs, func(a, b repair) int { return cmp.Or(a.Cost-b.Cost, missClass(a)-missClass(b)) })
	maxCost := repairs[0].Cost + maxExtraCost
	repairs = slices.DeleteFunc(repairs, func(r repair) bool { return r.Cost > maxCost })
	return firstN(repairs, maxRepairs)
}

// reads reports whether an edit, or the formula before it, reads an input.
func (r *repairer) reads(c repair, path string) bool {
	symbols := r.original.Scope.Symbols()
	buyers := r.search.base.Scenario.Members()
	for _, input := range slices.Concat(c.parsed.Inputs, r.original.Inputs) {
		pattern := symbols[input.Slot].Path
		if samePath(pattern, path) {
			return true
		}
		if !formula.PerBuyer(pattern) {
			continue
		}
		for buyer := 1; buyer <= buyers; buyer++ {
			if formula.ForBuyer(pattern, buyer) == path {
				return true
			}
		}
	}
	return false
}

var errWithheld = errors.New("withheld from repairs")

// symbolValues returns the values of all the symbols that an edit might bring in, or nil if they are too many. The
// claim's own quantity, and any that would take further solving, stay without a value, so an edit that reads one fails.
func (e *evaluation) symbolValues(ctx context.Context, c *evaluatedClaim) *formula.Values {
	parsed, err := parseFormula(e.Scenario, c.Claim)
	if err != nil || len(parsed.Scope.Symbols())*e.Scenario.Members() > maxKeptValues {
		return nil
	}
	value := e.lookupFor(ctx, c)
	available := func(path string) (float64, error) {
		if !e.AtHand(path) || e.namesOwnQuantity(ctx, c, path) {
			return 0, errWithheld
		}
		return value(path)
	}
	values := parsed.Scope.NewValues(e.Scenario.Members(), c.Buyer())
	for slot, symbol := range parsed.Scope.Symbols() {
		if symbol.Path != "" {
			input := formula.Input{Slot: slot, Summed: formula.PerBuyer(symbol.Path)}
			_ = values.Read(parsed.Scope, input, available) // a failure leaves it without a value
		}
	}
	return values
}
