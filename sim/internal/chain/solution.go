package chain

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/markov"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

// Problem is one policy of a model.
type Problem struct {
	Model   *description.Model
	Values  []float64
	Options simulation.Options
	// Loss is what a rule makes least.
	Loss montecarlo.Metric
	// Borrow returns a machine for the model, and a function that gives it back.
	Borrow func() (*machine.Machine, func())

	tail float64 // of a whole draw, or 0 for the usual
}

// solver is a chain with its latest solution.
type solver struct {
	*builder
	steadyState
	control markov.Solution
	// stepCost is the usual size of a step's cost, in a controlled chain.
	stepCost float64
	// dearerRounds is how many rounds in a row have made the best rule much dearer, and lastStepCost the last one's.
	dearerRounds int
	lastStepCost float64
	// coarser is the last round's solution, unless the chain is controlled.
	coarser coarseSolution
	// failed is the chance of the outcomes that failed, and were left out.
	failed float64
}

// coarseSolution is the totals of a mean step, and the flow across the cut that they were found with.
type coarseSolution struct {
	totals []float64
	flow   float64
}

// Solve writes the totals of a mean step. It returns the best rule's chooser, if the model has choices. If the method
// does not apply, the error is a *simulation.Obstacle.
func Solve(ctx context.Context, p Problem, into *simulation.Outcome) (machine.Chooser, error) {
	var chooser machine.Chooser
	err := solve(ctx, p, nil, into, func(s *solver, o *simulation.Outcome) {
		if p.Model.HasChoices() {
			best := s.bestRule(o)
			chooser = best.choose
		}
	})
	return chooser, err
}

// finish completes an outcome, while its solver still has the machine.
type finish func(*solver, *simulation.Outcome)

// solve builds the chain once more if its draws need longer tails.
func solve(
	ctx context.Context, p Problem, given *simulation.GivenRule, into *simulation.Outcome, then finish,
) error {
	isRough := false
	err := solveOnce(ctx, p, given, into, func(s *solver, o *simulation.Outcome) {
		isRough = s.needsLongerTails(o, s.tailErrors())
		then(s, o)
	})
	if err != nil || !isRough {
		return err
	}
	// Longer tails may take so many times the work, or about a second.
	const longerWork, leastRuns = 20, 2_000_000
	limit := max(leastRuns, longerWork*into.Runs)
	p.Options.MostRuns = min(limit, cmp.Or(p.Options.MostRuns, limit))
	p.tail = longTail
	var finer simulation.Outcome
	first := *into
	if err := solveOnce(ctx, p, given, &finer, then); err == nil {
		*into = finer // otherwise the first result stands, with its error
	}
	into.Runs, into.Steps = first.Runs+finer.Runs, first.Steps+finer.Steps
	return ctx.Err()
}

func solveOnce(
	ctx context.Context, p Problem, given *simulation.GivenRule, into *simulation.Outcome, then finish,
) (err error) {
	m, release := p.Borrow()
	defer release()
	defer machine.Catch(&err)
	*into = simulation.Outcome{}
	s := &solver{builder: newBuilder(ctx, m, p, given)}
	defer func() { into.Runs, into.Steps = s.runs, stepsInRun*s.runs }()
	s.explore()
	if s.isControlled {
		s.challengeRule()
	}
	s.checkFailures()
	s.checkClasses()
	s.writeOutcome(into)
	then(s, into)
	return nil
}

// stepsInRun is the work of one transit, with its share of the solving, in the steps of a plain run.
const stepsInRun = 8

// totalSums are means over the steps of the closed class.
type totalSums struct {
	net, gross []float64
	// beyondCut bounds what the situations that were left out would add.
	beyondCut []float64
}

const (
	// cutSafety allows for amounts that go on growing beyond the cut.
	cutSafety = 10
	// roundSafety allows for a crossing that costs more, the further out the cut lies.
	roundSafety = 100
)

// sumTotals takes a run that has crossed the cut to stay beyond it for as many steps as there are situations within it.
// Each of those adds as much as the largest on the cut. A chain that mixes slowly stays longer. That shows in how far
// the totals have moved since the last round, for each unit by which the flow has fallen.
func (s *solver) sumTotals() totalSums {
	width := s.ClosedTotal()
	sums := totalSums{net: make([]float64, width), gross: make([]float64, width), beyondCut: make([]float64, width)}
	stay := cutSafety * float64(len(s.recurrent))
	for i, situation := range s.recurrent {
		crossing := 0.0
		if s.flow > 0 {
			crossing = s.Chance[i] * s.crossing(situation) * stay
		}
		for total, x := range s.totalsOf(situation, s.actionIn(situation)) {
			sums.net[total] += s.Chance[i] * x
			sums.gross[total] += s.Chance[i] * math.Abs(x)
			sums.beyondCut[total] += crossing * math.Abs(x)
		}
	}
	for total, before := range s.coarser.totals {
		moved := math.Abs(sums.net[total] - before)
		sums.beyondCut[total] = max(sums.beyondCut[total], roundSafety*moved*s.flow/s.coarser.flow)
	}
	return sums
}

// transitError is the relative error of a transit's chances and totals: some roundings of each.
const transitError = 1e-14

func (s *solver) writeOutcome(into *simulation.Outcome) {
	sums := s.sumTotals()
	if sums.net[simulation.TimeTotal] == 0 && s.Model.Until == description.None {
		stop(simulation.NoSingleAverage, "time does not advance in it")
	}
	errors := s.solvingErrors(&sums)
	missed := cutSafety * (s.flow*float64(len(s.recurrent)) + s.failed)
	floats.Add(errors, s.tailErrors())
	for total, gross := range sums.gross {
		// A total that is always 0 here may not be so in what was missed, and is allowed for as an amount of 1.
		errors[total] += sums.beyondCut[total] + missed*max(gross, cmp.Or(s.firstAmounts[total], 1))
	}
	*into = simulation.Outcome{
		Totals:        append(sums.net, make([]float64, s.TotalCount()-len(sums.net))...),
		Errors:        errors,
		Error:         transitError + s.chanceError + s.situations.mismatch + s.shared.signatures.mismatch,
		Period:        1,
		RoughExtremes: true,
		Carried:       s.carried,
		Least:         make([]float64, len(s.Model.States)),
		Chain:         &simulation.Chain{States: len(s.all), IsCut: s.flow > 0},
	}
	if s.flow == 0 {
		into.Piece = uint64(len(s.recurrent))
	}
	time := max(math.SmallestNonzeroFloat64, sums.net[simulation.TimeTotal])
	for state := range s.Model.States {
		into.Peak = append(into.Peak, sums.gross[s.StateTotal(state)]/time) // a scale for its mean
	}
	if !s.Options.CostOnly {
		into.Fired = s.firedEvents(&sums)
	}
	if s.Options.FullLimits && !s.Options.CostOnly {
		into.Chain.Period = s.period(&sums)
		into.Chain.Rare = s.rareParts()
		into.Variances = s.stepVariances()
	}
}

// solvingErrors bounds each total's error from the law. After iteration that takes the bounds of value iteration or, if
// those do not meet, an elimination, which then gives new sums.
func (s *solver) solvingErrors(sums *totalSums) []float64 {
	errors := make([]float64, len(sums.net))
	if !math.IsInf(s.Error, 1) {
		floats.ScaleTo(errors, s.Error, sums.gross)
		return errors
	}
	rewards := make([][]float64, len(errors))
	for _, situation := range s.recurrent {
		for total, x := range s.totalsOf(situation, s.actionIn(situation)) {
			if s.isWanted(total) {
				rewards[total] = append(rewards[total], x)
			}
		}
	}
	for total, reward := range rewards {
		if reward == nil {
			continue
		}
		bounds, err := s.closed.Bounds(s.ctx, reward)
		if err != nil && s.ctx.Err() == nil {
			s.Law, err = s.closed.Eliminate()
			s.check(err)
			*sums = s.sumTotals()
			return s.solvingErrors(sums)
		}
		s.check(err)
		errors[total] = max(math.Abs(bounds.High-sums.net[total]), math.Abs(sums.net[total]-bounds.Low))
	}
	return errors
}

// isWanted is false for a total that a search does not read.
func (s *solver) isWanted(total int) bool {
	isIt := func(t montecarlo.Term) bool { return t.Total == total }
	return !s.Options.CostOnly || slices.ContainsFunc(s.Loss.Amount, isIt) || slices.ContainsFunc(s.Loss.Per, isIt)
}

// firedEvents says whether each does, in the long run or on the way there.
func (s *solver) firedEvents(sums *totalSums) []bool {
	firings := slices.Clone(sums.gross)
	if slices.Contains(firings[s.EventTotal(0):], 0) {
		for _, situation := range s.all {
			floats.Add(firings, s.totalsOf(situation, s.actionIn(situation)))
		}
	}
	fired := make([]bool, len(s.Model.Events))
	for event := range fired {
		fired[event] = firings[s.EventTotal(event)] > 0
	}
	return fired
}

// period is the chain's in time, if all its fixed periods go into that more than once.
func (s *solver) period(sums *totalSums) float64 {
	steps := float64(s.closed.Period())
	hasFixedPeriod := false
	for i, e := range s.Model.Events {
		if e.Every.Formula == nil || e.Every.Draws() {
			continue
		}
		hasFixedPeriod = true
		if math.Round(steps*sums.net[s.EventTotal(i)]) < 2 {
			return 0
		}
	}
	if !hasFixedPeriod || s.Model.Until != description.None {
		return 0
	}
	return steps * sums.net[simulation.TimeTotal]
}
