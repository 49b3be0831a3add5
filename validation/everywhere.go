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
	var paths []string
	switch s.claim.Holds {
	case scenarios.AtBest:
		return
	case scenarios.Everywhere:
		paths = s.decisionsBehind(append(s.leftArguments(), s.claim.read...))
		if paths == nil {
			paths = s.allDecisions()
		}
	default:
		paths = s.decisionsBehind(s.leftArguments())
	}
	ranges := s.decisionRanges(paths)
	if len(ranges) < len(paths) && !s.base.Heuristic && s.base.Objective.Exists() {
		// The solver cannot work around those decisions, so the whole policy is given. That is fair only to a
		// formula that reads all the rest of it, since another may mean them to be at their best.
		s.unvaried = slices.DeleteFunc(s.base.SolvedDecisions(), func(path string) bool {
			return containsPath(paths, path) || containsPath(s.claim.read, path)
		})
		s.unvaried = slices.DeleteFunc(firstN(s.unvaried, maxProbedInputs), func(path string) bool {
			return s.leavesQuantityAlone(ctx, path)
		})
		if len(s.unvaried) > 0 {
			return
		}
		s.given = s.base.GivenSettings()
		ranges = s.decisionRanges(paths)
	}
	if ranges == nil {
		s.given = nil
	}
	s.variedDecisions = ranges
	s.ranges = slices.Concat(s.ranges, ranges)
}

// leavesQuantityAlone reports a decision on which the claim's quantity does not depend, such as the size of lots of
// which there are none.
func (s *search) leavesQuantityAlone(ctx context.Context, decision string) bool {
	other, err := s.base.Given(ctx, scenarios.Set(decision, farCount(s.base.Named(decision).Exact.X)))
	if err != nil {
		return false
	}
	here := &s.base.Quantities[s.claim.position]
	position, _ := other.Find(ctx, here.Name) // on an error there is no position
	if position < 0 || !here.Exact.Known {
		return false
	}
	return withinRelative(here.Exact.X, other.Quantities[position].Exact.X, idleTolerance)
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

// allDecisions returns those that the scenario has found or, if it has found none, gives.
func (s *search) allDecisions() (paths []string) {
	for _, setting := range s.base.SolvedPolicy() {
		paths = append(paths, setting.Key)
	}
	for _, v := range s.base.Scenario.Variables() {
		if !s.base.Objective.Exists() && s.base.IsDecision(v.Key) && !v.Default {
			paths = append(paths, v.Key)
		}
	}
	return slices.DeleteFunc(firstN(paths, maxProbedInputs), func(path string) bool { return !s.canVary(path) })
}

// decisionsBehind returns the decisions among some paths. A result, such as the cycle's length, stands for a decision
// too, if the results are enough to stand for all the others.
func (s *search) decisionsBehind(paths []string) (decisions []string) {
	if len(paths) == 0 {
		return nil
	}
	all := s.allDecisions()
	results := 0
	for _, path := range slices.Compact(slices.Sorted(slices.Values(firstN(paths, maxShownInputs)))) {
		_, isInput := s.base.Scenario.Input(path)
		switch {
		case slices.Contains(all, path), isInput && s.base.IsDecision(path) && s.canVary(path):
			decisions = append(decisions, path)
		case !isInput && !samePath(path, s.claim.Quantity) && !s.base.IsConstant(path):
			results++
		}
	}
	if results > 0 && len(decisions)+results >= len(all) {
		return all
	}
	return decisions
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

// judgeUnvaried is for a claim on every policy that could be tried only at the solver's. A left side is no firm promise
// that more was meant, so it leaves the verdict alone.
func (s *search) judgeUnvaried(result *outcome) {
	if len(s.unvaried) == 0 || result.onClaim != Agrees {
		return
	}
	if s.claim.Holds == scenarios.Everywhere {
		result.onClaim = Inconclusive
	}
	const format = "It was tried only at the solver's policy, since the solver cannot find %s around a given decision. " +
		"To try others, let the formula read that too, or give it under policy."
	result.findings = append(result.findings, fmt.Sprintf(format, listBriefly(s.unvaried, " and ")))
}

// addAwayFromBest has a probe move the solved decisions that the formula reads, unless the claim says where it holds.
func (p *probe) addAwayFromBest() {
	if p.claim.Holds != "" || p.variedDecisions != nil || p.base.IsDecision(p.claim.Quantity) {
		return
	}
	read := slices.DeleteFunc(slices.Clone(p.claim.read), func(path string) bool { return !p.base.IsDecision(path) })
	for _, path := range p.decisionsBehind(read) {
		_, isInput := p.base.Scenario.Input(path)
		if v, ok := p.decisionVariable(path); ok && !isInput {
			p.addAround(v)
			p.awayFromBest = append(p.awayFromBest, v.Key)
		}
	}
}
