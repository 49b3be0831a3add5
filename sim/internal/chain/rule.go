package chain

// Once the best rule is known it is put to three uses: it is shown as a table, it makes the choices of a plain run,
// and a rule that a paper claims is held against it.

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/markov"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

// bestRule does not change once it is made, and needs no machine of its own.
type bestRule struct {
	problem Problem
	process markov.Process
	control markov.Solution
	// choices and choiceOf are the builder's.
	choices  table
	choiceOf []int32
	// known has the situations in which there is a choice, as a plain run can tell them, and situationOf their numbers.
	coding      machine.Coding
	known       table
	situationOf []int32
	// runs is the work that it took.
	runs int
	// unchanging are the paths of the times to go that are the same in every row, and so tell nothing.
	unchanging []string
}

const (
	// matters is the share of the choices below which a situation is not shown, and its choice cannot bind a bound.
	matters = 1e-9
	// maxRows bounds the table's memory.
	maxRows = 2000
)

// bestRule completes an outcome with the rule.
func (s *solver) bestRule(into *simulation.Outcome) *bestRule {
	best := &bestRule{
		problem:  s.Problem,
		process:  s.process,
		control:  s.control,
		choices:  s.choices,
		choiceOf: s.choiceOf,
		coding:   s.coding,
	}
	best.coding.NoMeans = true
	best.runs = s.runs
	loss, lossError := s.Loss.Of(into.Totals), into.ErrorOfMetric(s.Loss)
	rule := &simulation.Rule{Follow: best.follow, IsExhaustive: len(s.process.Order) == len(s.process.States)}
	rule.Loss = markov.Interval{Low: min(s.leastLoss(into), loss-lossError), High: loss + lossError}
	into.Chain.Rule = rule
	if s.Options.CostOnly {
		return best
	}
	for _, situation := range s.process.Order {
		if !s.isChoice(situation) {
			continue
		}
		s.machine.Load(&s.coding, s.situations.at(situation))
		s.words = s.machine.AppendSituation(s.words[:0], &best.coding)
		if int(best.known.add(s.words)) == len(best.situationOf) {
			best.situationOf = append(best.situationOf, situation)
		}
	}
	s.tabulate(rule)
	best.unchanging = unchangingTimes(rule.Rows)
	for i := range rule.Rows {
		rule.Rows[i].State = best.telling(rule.Rows[i].State)
	}
	return best
}

func unchangingTimes(rows []simulation.RuleRow) (paths []string) {
	if rows == nil {
		return nil
	}
	for _, v := range rows[0].State {
		differs := func(row simulation.RuleRow) bool { return !slices.Contains(row.State, v) }
		if strings.HasSuffix(v.Path, machine.TimeToGo) && !slices.ContainsFunc(rows, differs) {
			paths = append(paths, v.Path)
		}
	}
	return paths
}

func (r *bestRule) telling(state []simulation.Named) []simulation.Named {
	return slices.DeleteFunc(state, func(v simulation.Named) bool { return slices.Contains(r.unchanging, v.Path) })
}

// chosenIn returns the values of the decisions that are made in a situation.
func (s *solver) chosenIn(situation int32) []float64 {
	return s.choices.at(s.choiceOf[s.actionIn(situation)])
}

func (s *solver) isChoice(situation int32) bool { return len(s.chosenIn(situation)) > 0 }

// likeliestChoices returns the positions, among the recurrent situations, of those with a choice, and their chance
// together.
func (s *solver) likeliestChoices() (positions []int, total float64) {
	for i, situation := range s.recurrent {
		if s.isChoice(situation) {
			positions = append(positions, i)
			total += s.Chance[i]
		}
	}
	slices.SortStableFunc(positions, func(a, b int) int { return cmp.Compare(s.Chance[b], s.Chance[a]) })
	return positions, total
}

func (s *solver) tabulate(rule *simulation.Rule) {
	positions, total := s.likeliestChoices()
	for _, i := range positions {
		share := s.Chance[i] / total
		if share < matters {
			break
		}
		situation := s.recurrent[i]
		chosen := s.chosenIn(situation)
		row := simulation.RuleRow{Share: share}
		rule.HasTies = rule.HasTies || s.hasTie(situation)
		for k, x := range chosen {
			c, bounds := s.choiceAfter(situation, chosen[:k])
			row.Choice = append(row.Choice, simulation.Named{Path: c.Path(), Value: x})
			if bounds.Low == 0 && bounds.High == 1 {
				continue // yes or no
			}
			// Nobody means an order below 0 to be tried.
			if x == bounds.High && x != 0 && !slices.Contains(rule.OnUpperBound, c.Path()) {
				rule.OnUpperBound = append(rule.OnUpperBound, c.Path())
			}
			if x == bounds.Low && x != 0 && !slices.Contains(rule.OnLowerBound, c.Path()) {
				rule.OnLowerBound = append(rule.OnLowerBound, c.Path())
			}
		}
		if len(rule.Rows) < maxRows {
			row.State = s.describe(situation)
			rule.Rows = append(rule.Rows, row)
		}
	}
}

// tieWorth is the difference, in steps' costs, within which two actions are equally good.
const tieWorth = 1e-9

func (s *solver) hasTie(situation int32) bool {
	span, best := s.process.States[situation], s.actionIn(situation)
	limit := s.process.Worth(best, &s.control) + tieWorth*s.usualStepCost()
	for action := span.First; action < span.End; action++ {
		if action != best && s.process.Worth(action, &s.control) <= limit {
			return true
		}
	}
	return false
}

func (b *builder) describe(situation int32) []simulation.Named {
	b.machine.Load(&b.coding, b.situations.at(situation))
	return b.machine.Describe(&b.coding)
}

// choiceAfter returns the decision that comes next in a situation once some have been made, and its bounds.
func (b *builder) choiceAfter(situation int32, chosen []float64) (description.Choice, *machine.WantedChoice) {
	b.from = situation
	b.chosen = append(b.chosen[:0], chosen...)
	b.winner, b.draws = nil, b.draws[:0]
	b.run()
	wanted := b.machine.WantedChoice()
	return b.Model.Events[wanted.Event].Choices[len(chosen)], wanted
}

func (r *bestRule) find(m *machine.Machine) (situation int32, found bool) {
	var room [32]float64
	number, found := r.known.find(m.AppendSituation(room[:0], &r.coding))
	if !found {
		return 0, false
	}
	return r.situationOf[number], true
}

// choose is a [machine.Chooser].
func (r *bestRule) choose(m *machine.Machine) []float64 {
	situation, found := r.find(m)
	if !found {
		return nil
	}
	return r.choices.at(r.choiceOf[r.control.Action[situation]])
}

// followGiven returns the given rule's choice, while the machine stands before it. It may lie beyond the bounds,
// which are only where to look.
func (b *builder) followGiven(wanted *machine.WantedChoice) float64 {
	x, err := b.given.Choose(b.machine.Slots())
	if err != nil {
		machine.Abandon(err)
	}
	x = numeric.SnapToWhole(x)
	var reason string
	switch {
	case !numeric.Finite(x):
		reason = "has no finite value"
	case x != math.Trunc(x):
		reason = fmt.Sprintf("chooses %.7g, which is not a whole number,", x)
	case x < 0 && wanted.Low >= 0:
		reason = fmt.Sprintf("chooses %.7g, which is negative,", x)
	default:
		b.leavesBounds = b.leavesBounds || x < wanted.Low || x > wanted.High
		return x
	}
	where := simulation.Word(b.machine.Describe(&b.coding))
	machine.Abandon(&description.Fault{Key: "policy", Reason: "it " + reason + " with " + where, Infeasible: true})
	return 0
}

// leastFollowingRuns, about a second, may be spent on a given rule even if the best one took less.
const leastFollowingRuns = 2_000_000

// follow is [simulation.Rule.Follow].
func (r *bestRule) follow(ctx context.Context, given simulation.GivenRule) (f simulation.Followed, err error) {
	problem := r.problem
	limit := max(leastFollowingRuns, r.runs)
	problem.Options.MostRuns = min(limit, cmp.Or(problem.Options.MostRuns, limit))
	if len(problem.Model.Choices()) > 1 {
		problem.Options.MostRuns *= 2 // the others' rule must be found again
	}
	err = solve(ctx, problem, &given, &f.Outcome, func(s *solver, _ *simulation.Outcome) {
		f.Mistake = r.costliestMistake(s)
		f.LeavesBounds = s.leavesBounds
	})
	return f, err
}

// wrongChoice is a situation of a followed rule, in which the best rule chooses otherwise.
type wrongChoice struct {
	situation      int32
	better         []float64
	loss, weighted float64
}

// costliestMistake weighs what each choice of a followed rule loses by how often it is made. If it can price none, it
// takes the likeliest that lies beyond the bounds.
func (r *bestRule) costliestMistake(s *solver) *simulation.Mistake {
	var worst wrongChoice
	positions, _ := s.likeliestChoices()
	for _, i := range positions {
		situation := s.recurrent[i]
		s.machine.Load(&s.coding, s.situations.at(situation))
		own, found := r.find(s.machine)
		if !found {
			continue
		}
		loss, isPriced := r.lossOf(own, s.chosenIn(situation))
		weighted := s.Chance[i] * loss
		if weighted > worst.weighted || (!isPriced && worst.better == nil) {
			better := r.choices.at(r.choiceOf[r.control.Action[own]])
			worst = wrongChoice{situation: situation, better: better, loss: loss, weighted: weighted}
		}
	}
	if worst.better == nil {
		return nil
	}
	mistake := &simulation.Mistake{State: r.telling(s.describe(worst.situation)), Loss: worst.loss}
	chosen := s.chosenIn(worst.situation)
	for k := range chosen {
		c, _ := s.choiceAfter(worst.situation, chosen[:k])
		mistake.Chosen = append(mistake.Chosen, simulation.Named{Path: c.Path(), Value: chosen[k]})
		mistake.Better = append(mistake.Better, simulation.Named{Path: c.Path(), Value: worst.better[k]})
	}
	return mistake
}

// lossOf is what some choices lose in a situation against the best. It fails if they lie beyond the bounds.
func (r *bestRule) lossOf(situation int32, chosen []float64) (loss float64, ok bool) {
	span := r.process.States[situation]
	least := r.process.Worth(r.control.Action[situation], &r.control)
	for action := span.First; action < span.End; action++ {
		if slices.Equal(r.choices.at(r.choiceOf[action]), chosen) {
			return r.process.Worth(action, &r.control) - least, true
		}
	}
	return 0, false
}
