package custom

// A model with decisions that are chosen anew in each state has no other method than its chain. This file binds its
// best rule, and prices a claimed one.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/validation/internal/quantity"
)

// largestGap, relative, is that between the bounds on the least loss within which a rule is taken as the best.
const largestGap = 1e-4

func (m *model) bindRule(ctx context.Context, c *quantity.Case) error {
	choices := m.Choices()
	if c.Transient() {
		return &description.Fault{Key: "run", Reason: "a rule is found for the long run, or until an event; " +
			"for a fixed stretch of time, end the run with until"}
	}
	best, err := m.solveChain(ctx, c)
	if obstacle, ok := errors.AsType[*simulation.Obstacle](err); ok {
		return refusalOfRule(choices[0], obstacle)
	}
	if err != nil {
		return err
	}
	found := best.outcome.Chain.Rule
	objective := c.Named(c.Objective.Quantity)
	objective.SolverError = max(objective.SolverError+objective.CoarseError, found.Loss.Width())
	objective.CoarseError = 0
	objective.ClassifyError()
	if found.Loss.Width() > largestGap*max(m.turnover(best.outcome.Totals), objective.Scale) {
		reason := fmt.Sprintf("the best rule's cost is known only to within about %.3g; "+
			"that happens where something very unlikely has a very large or a lasting effect", found.Loss.Width())
		m.voidResults(c, reason)
		c.Notes = slices.DeleteFunc(c.Notes, func(note string) bool { return strings.HasPrefix(note, resultsAreExact) })
		c.Note("Warning: %s.", reason)
	}
	if !found.IsExhaustive {
		c.Note("Other rules could reach states that were not explored. Exploring more of them found no better rule.")
	}
	const onBound = "Warning: the best rule for %s chooses its %s bound in some states, so a better one may lie beyond."
	for _, path := range found.OnUpperBound {
		c.Note(onBound, path, "upper")
	}
	for _, path := range found.OnLowerBound {
		c.Note(onBound, path, "lower")
	}
	c.Bounded = slices.Concat(c.Bounded, found.OnUpperBound, found.OnLowerBound)
	slices.Sort(c.Bounded)
	c.Bounded = slices.Compact(c.Bounded)
	c.Rule = &quantity.Rule{Rows: found.Rows, HasTies: found.HasTies}
	for _, choice := range choices {
		c.Rule.Decisions = append(c.Rule.Decisions, choice.Path())
	}
	c.Rule.Follow = func(ctx context.Context, path string, f quantity.RuleFormula) (quantity.FollowedRule, error) {
		return m.follow(ctx, found, choices[slices.Index(c.Rule.Decisions, path)], f)
	}
	return nil
}

func refusalOfRule(choice description.Choice, obstacle *simulation.Obstacle) *description.Fault {
	fault := &description.Fault{Key: choice.Path(), Unfinished: obstacle.Kind == simulation.TooLarge}
	switch obstacle.Kind {
	case simulation.NotCountable:
		fault.Reason = "a rule can be found only if the model's states can be counted, and " + obstacle.Reason +
			". Round its draws and its stocks to whole numbers, and let its events follow a fixed period or exponential waits"
	case simulation.TooLarge:
		fault.Reason = "the model is too large for its best rule to be found: " + obstacle.Reason +
			". Narrow the bounds, as with [0, 30 - I], or count in larger units"
	case simulation.Drifts:
		fault.Reason = "no rule within the bounds keeps the model stable: " + obstacle.Reason +
			". Is an upper bound too low?"
	default:
		fault.Reason = "the best rule within the bounds has no single cost: " + obstacle.Reason
	}
	return fault
}

// errReadsMore stops a rule that has read a state which its chain does not keep.
var errReadsMore = errors.New("the rule reads one more state")

// follow finds out which states the formula reads by running it, and starts again whenever it meets another that is not
// kept anyway.
func (m *model) follow(
	ctx context.Context, best *simulation.Rule, choice description.Choice, formula quantity.RuleFormula,
) (quantity.FollowedRule, error) {
	slots := map[string]int{m.Scope.Symbols()[m.Clock].Path: m.Clock}
	given := simulation.GivenRule{Slot: choice.Slot}
	for _, s := range m.States {
		slots[m.Scope.Symbols()[s.Slot].Path] = s.Slot
		if m.IsLive(s) {
			given.Reads = append(given.Reads, s.Slot)
		}
	}
	given.Choose = func(values []float64) (float64, error) {
		known := len(given.Reads)
		x, err := formula(func(path string) (float64, bool) {
			slot, isState := slots[path]
			if isState && !slices.Contains(given.Reads, slot) {
				given.Reads = append(given.Reads, slot)
			}
			return values[slot], isState
		})
		if len(given.Reads) > known {
			return 0, errReadsMore
		}
		return x, err
	}
	for {
		followed, err := best.Follow(ctx, given)
		if !errors.Is(err, errReadsMore) {
			return m.priceFollowed(best, &followed, err)
		}
	}
}

// surelyWorse is the share by which a rule that drifts must already have lost more than the best, to be refuted.
const surelyWorse = 0.01

func (m *model) priceFollowed(best *simulation.Rule, f *simulation.Followed, err error) (quantity.FollowedRule, error) {
	if obstacle, ok := errors.AsType[*simulation.Obstacle](err); ok {
		least := best.Loss.High
		isWorse := obstacle.Kind == simulation.Drifts && obstacle.LossSoFar-least > surelyWorse*math.Abs(least)
		return quantity.FollowedRule{Refusal: obstacle.Reason, IsUnknown: !isWorse && !obstacle.LosesWithoutEnd}, nil
	}
	if fault, ok := errors.AsType[*description.Fault](err); ok {
		return quantity.FollowedRule{Refusal: fault.Reason, IsUnknown: fault.Unfinished}, nil
	}
	if err != nil {
		return quantity.FollowedRule{}, err
	}
	objective := m.measures.Loss.Of(f.Totals)
	if m.Earns() {
		objective = -objective
	}
	bound := f.ErrorOfMetric(m.measures.Loss)
	priced := quantity.FollowedRule{Objective: quantity.Known(objective), Error: bound, Mistake: f.Mistake}
	priced.LeavesBounds = f.LeavesBounds
	return priced, nil
}
