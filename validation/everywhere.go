package validation

// A formula that reads a decision may be meant for every policy, as a cost function is, or only for the best. Two cost
// functions can meet at the optimum and nowhere else, so the first kind has its decisions varied like any input. Where
// the claim does not say which it is, it is judged at the best policy, and probed away from it.

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/scenarios"
)

// decisionReach is the factor by which a decision that has no bounds is varied, both ways.
const decisionReach = 4

// varyDecisions adds to the ranges the decisions over which the claim is said to hold.
func (s *search) varyDecisions(ctx context.Context) {
	if s.claim.Holds == scenarios.AtBest {
		return
	}
	s.findRead(ctx)
	named := s.leftArguments()
	if s.claim.Holds == scenarios.Everywhere {
		named = append(named, s.claim.read...)
	}
	varied := s.decisionsBehind(ctx, named)
	if s.claim.Holds == scenarios.Everywhere && !slices.ContainsFunc(named, s.isFreeDecision) {
		if varied.chosen == nil || varied.entangled != nil {
			varied = standIns{chosen: s.freeDecisions()}
		}
	}
	if varied.chosen == nil {
		return
	}
	ranges := s.decisionRanges(varied.chosen)
	held := varied.entangled
	switch {
	case !s.base.Objective.Exists():
		held = slices.DeleteFunc(held, s.base.IsCount) // a given count is meant to stay
	case len(ranges) < len(varied.chosen):
		ranges, held = s.giveDecisions(ctx, varied)
	}
	// A decision that is held, or found again for the wrong constraint, is fair only to a formula that reads it, since
	// another may mean it to be at its best.
	if len(held) > 0 {
		read := s.decisionsBehind(ctx, slices.Concat(named, s.claim.read)).chosen
		s.unvaried = slices.DeleteFunc(firstN(held, maxProbedInputs), func(path string) bool {
			return containsPath(varied.chosen, path) || containsPath(read, path) ||
				s.leavesQuantityAlone(ctx, path, varied.chosen)
		})
	}
	if len(s.unvaried) == 0 && len(ranges) < len(varied.chosen) {
		s.unvaried = slices.DeleteFunc(varied.chosen, func(path string) bool {
			_, ok := s.decisionVariable(path)
			return ok
		})
	}
	if len(s.unvaried) > 0 {
		s.given = nil
		return
	}
	s.variedDecisions = ranges
	s.ranges = slices.Concat(s.ranges, ranges)
}

// findRead records what the formula reads, if a broken assumption has kept it from being evaluated.
func (s *search) findRead(ctx context.Context) {
	if s.claim.brokenAssumption == "" || s.claim.Formula == "" {
		return
	}
	evaluated := *s.claim
	evaluated.read = nil
	_ = s.base.evaluateFormula(ctx, &evaluated) // an error comes again at each point that meets the assumption
	s.claim.read = evaluated.read
}

// giveDecisions is for decisions that cannot be set one by one. It gives their lists to the solver or, if that cannot
// work around them, gives the whole policy. held are the decisions that are then no longer at their best.
func (s *search) giveDecisions(ctx context.Context, varied standIns) (ranges []scenarios.Range, held []string) {
	s.given, held = s.base.ListsOf(varied.chosen)
	ranges = s.decisionRanges(varied.chosen)
	if len(ranges) == len(varied.chosen) && s.solvesAroundGiven(ctx) {
		return ranges, append(held, varied.entangled...)
	}
	s.given = s.base.GivenSettings()
	return s.decisionRanges(varied.chosen), s.base.SolvedDecisions()
}

func (s *search) solvesAroundGiven(ctx context.Context) bool {
	scenario, err := s.base.Scenario.With(s.given...)
	if err == nil {
		_, err = s.base.Rebind(ctx, scenario)
	}
	return err == nil
}

// leavesQuantityAlone reports a decision on which the claim's quantity does not depend, such as the size of lots of
// which there are none. That must still be so once the varied counts have risen.
func (s *search) leavesQuantityAlone(ctx context.Context, decision string, varied []string) bool {
	var risen []scenarios.Setting
	for _, path := range varied {
		if s.base.IsCount(path) {
			risen = append(risen, scenarios.Set(path, s.decisionValue(path)+1))
		}
	}
	quantityWith := func(settings ...scenarios.Setting) (float64, bool) {
		moved, err := s.base.Moved(ctx, settings...)
		if err != nil {
			return 0, false
		}
		return valueIn(ctx, moved, s.claim.Quantity)
	}
	compared := false
	for _, others := range [][]scenarios.Setting{nil, risen} {
		here, known := quantityWith(others...)
		for _, x := range append(s.stepsOf(decision), farCount(s.decisionValue(decision))) {
			there, ok := quantityWith(append(slices.Clip(others), scenarios.Set(decision, x))...)
			if known && ok && !withinRelative(here, there, idleTolerance) {
				return false
			}
			compared = compared || (known && ok)
		}
	}
	return compared
}

// leftArguments returns the paths that the formula's left side names, as TC(Q) does.
func (s *search) leftArguments() (paths []string) {
	parsed, err := parseFormula(s.base.Scenario, s.claim.Claim)
	if err != nil {
		return nil
	}
	symbols := parsed.Scope.Symbols()
	for _, slot := range parsed.Scope.LeftArguments(s.claim.Formula) {
		// A symbol may be defined by others, or have a value for each buyer.
		argument, err := parsed.Scope.Parse(symbols[slot].Name, formula.Context{Buyer: true})
		if err != nil {
			continue
		}
		for _, in := range argument.Inputs {
			path := symbols[in.Slot].Path
			if !formula.PerBuyer(path) {
				paths = append(paths, path)
				continue
			}
			for buyer := range min(s.base.Scenario.Members(), maxProbedInputs) {
				paths = append(paths, formula.ForBuyer(path, buyer+1))
			}
		}
	}
	return paths
}

// freeDecisions returns those that may be varied, of all that the scenario has found or, if it has found none, gives.
func (s *search) freeDecisions() (paths []string) {
	if s.base.Scenario.Policy.Solve != "" {
		paths = slices.DeleteFunc(s.base.SolvedDecisions(), s.base.IsFormula)
	}
	for _, v := range s.base.Scenario.Variables() {
		if !s.base.Objective.Exists() && s.base.IsDecision(v.Key) && !v.Default {
			paths = append(paths, v.Key)
		}
	}
	return slices.DeleteFunc(firstN(paths, maxProbedInputs), func(path string) bool { return !s.canVary(path) })
}

// isFreeDecision reports a path that is itself to be varied, and is no result of those that are.
func (s *search) isFreeDecision(path string) bool {
	if !s.base.IsDecision(path) || !s.canVary(path) || s.base.IsFormula(path) {
		return false
	}
	if _, isInput := s.base.Scenario.Input(path); isInput || containsPath(s.freeDecisions(), path) {
		return true
	}
	_, canBeSet := s.decisionVariable(path)
	return canBeSet
}

// canVary is false for the claim's own quantity, and for a decision that has a range or that a setting has fixed.
func (s *search) canVary(path string) bool {
	isRanged := slices.ContainsFunc(s.base.Scenario.Ranges, func(r scenarios.Range) bool { return samePath(r.Key, path) })
	isPinned := slices.ContainsFunc(s.base.Scenario.Variables(), func(v scenarios.Variable) bool {
		return v.Pinned && samePath(v.Key, path)
	})
	return !isRanged && !isPinned && !samePath(path, s.claim.Quantity)
}

// decisionRanges gives a range to each of the decisions that can be set.
func (s *search) decisionRanges(paths []string) (ranges []scenarios.Range) {
	for _, path := range paths {
		if v, ok := s.decisionVariable(path); ok {
			ranges = append(ranges, v.Range)
		}
	}
	return ranges
}

// decisionVariable returns a decision's value, and the range over which to vary it: its bounds, or else the values
// around it that it may take. It fails if the decision cannot be set.
func (s *search) decisionVariable(path string) (scenarios.Variable, bool) {
	x, known := s.base.Scenario.Input(path)
	if q := s.base.Named(path); q != nil && q.Exact.Known {
		x, known = q.Exact.X, true
	}
	changed, err := s.base.Scenario.With(append(slices.Clone(s.given), scenarios.Set(path, x))...)
	if !known || err != nil {
		return scenarios.Variable{}, false
	}
	variables := changed.Variables()
	at := slices.IndexFunc(variables, func(v scenarios.Variable) bool { return samePath(v.Key, path) })
	if at < 0 {
		return scenarios.Variable{}, false
	}
	v := variables[at]
	if sought := s.base.Sought(path); sought != nil {
		v.Low, v.High, v.Whole = sought.Low, sought.High, sought.Whole
		return v, true
	}
	low, high := min(x/decisionReach, x*decisionReach), max(x/decisionReach, x*decisionReach)
	switch {
	case v.Whole || s.base.IsCount(path):
		v.Whole = true
		low, high = math.Ceil(low), max(math.Floor(high), farCount(x))
	case x == 0:
		high = 1
	}
	v.Low, v.High = max(v.Low, low), min(v.High, high)
	return v, true
}

// describeVariedDecisions tells the reader of a refutation why decisions were varied, or is "".
func (s *search) describeVariedDecisions(asWritten *trial) string {
	if s.variedDecisions == nil || asWritten.onClaim != Agrees {
		return ""
	}
	var names []string
	for _, r := range s.variedDecisions {
		names = append(names, nameOf(r))
	}
	const format = "It holds at the scenario's own policy, but is claimed for every %s. If it is meant only for some, " +
		"say which under assume; if only for the best, write holds: at-best."
	return fmt.Sprintf(format, strings.Join(names, " and "))
}

// judgeUnvaried is for a claim on every policy that could be tried only at the solver's.
func (s *search) judgeUnvaried(result *outcome) {
	if len(s.unvaried) == 0 || result.onClaim == Differs {
		return
	}
	result.onClaim = Inconclusive
	format := "It was tried only at the solver's policy, since the solver cannot find %s around a given decision. " +
		"To try others, let the formula read that too, or give it under policy. " +
		"If it is meant only for the best policy, write holds: at-best."
	if !s.base.Objective.Exists() {
		format = "It was tried only at the given policy, since what it names does not say what becomes of %s. " +
			"To try others, name the decisions themselves. If it is meant only for this policy, write holds: at-best."
	}
	result.findings = append(result.findings, fmt.Sprintf(format, listBriefly(s.unvaried, " and ")))
}

// addAwayFromBest has a probe move the solved decisions that the formula reads, unless the claim says where it holds.
func (p *probe) addAwayFromBest() {
	if p.claim.Holds != "" || p.variedDecisions != nil || p.base.IsDecision(p.claim.Quantity) {
		return
	}
	for _, path := range slices.Sorted(slices.Values(firstN(p.claim.read, maxShownInputs))) {
		if _, isInput := p.base.Scenario.Input(path); isInput || !p.isFreeDecision(path) {
			continue
		}
		if v, ok := p.decisionVariable(path); ok {
			p.addAround(v)
			p.awayFromBest = append(p.awayFromBest, v.Key)
		}
	}
}
