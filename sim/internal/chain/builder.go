// Package chain solves a user's model exactly, if its states can be counted.
//
// It builds a Markov chain by running the machine from each situation, under each of its draws (builder.go, draws.go,
// tails.go, sharing.go). So it borrows no formula of any inventory model. Situations are explored in the order of
// their likelihood, until those that are left no longer matter (explore.go, drift.go). Package markov solves the
// chain, and solution.go makes totals of that, with their errors, unless classes.go finds that there is no one long
// run. Where the model has choices, the chain is a decision process (control.go, challenge.go, rule.go).
//
// A run that ends goes on to start again, so the long run and a run up to an event are solved alike.
package chain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/markov"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

// The situations that the machine does not describe.
const (
	start int32 = iota // time 0
	end                // just after the event that ends the run
)

// limits are those of one chain.
type limits struct {
	situations, runs, transitions int
	// leastExplored situations are explored however unlikely they seem, since a chain that gets there may stay.
	leastExplored int
}

var (
	// A search, or one of many trials, gives up after a second, and any other chain after some five.
	searchLimits = limits{situations: 100_000, runs: 2e6, transitions: 2e6, leastExplored: 256}
	fullLimits   = limits{situations: 400_000, runs: 1e7, transitions: 1e7, leastExplored: 1024}
	// A model with choices cannot be sampled instead, so it may take half a minute.
	choiceLimits = limits{situations: 1_000_000, runs: 6e7, transitions: 2.5e7}
)

// productsInRun take about as long as one run of a step.
const productsInRun = 150

// maxChoices of one decision in one situation would fill the limits with a few thousand situations.
const maxChoices = 10_000

func limitsOf(p Problem) limits {
	l := searchLimits
	if p.Model.HasChoices() {
		l = choiceLimits
	} else if p.Options.FullLimits {
		l = fullLimits
	}
	if p.Options.MostRuns > 0 {
		l.runs = min(l.runs, p.Options.MostRuns)
	}
	return l
}

// stop abandons the chain.
func stop(kind simulation.ObstacleKind, format string, args ...any) {
	machine.Abandon(&simulation.Obstacle{Kind: kind, Reason: fmt.Sprintf(format, args...)})
}

// builder is one policy's chain, as far as it has been explored.
type builder struct {
	Problem
	simulation.Layout
	ctx     context.Context
	machine *machine.Machine
	coding  machine.Coding
	limits  limits
	// given makes one decision, unless it is nil.
	given *simulation.GivenRule
	// leavesBounds reports that it has chosen beyond them.
	leavesBounds bool
	// isControlled reports that some decision is left to be chosen.
	isControlled bool

	situations table
	process    markov.Process
	// choiceOf has the number, in choices, of the values that each action chooses.
	choices  table
	choiceOf []int32
	// failure has the chance, for each row, that its outcome has failed.
	failure []float64
	shared  sharedRows
	// totals has those of each action in turn, unless the chain is controlled.
	totals []float64
	// carried marks the states that are not kept, and whose own mean would need them.
	carried []bool
	// holdsDraw marks those that may be set to a continuous draw, and so to any value within its cell.
	holdsDraw []bool

	// firstAmounts has the first that each total was given, but for 0. It stands for the size of a rare one.
	firstAmounts []float64
	// tail is where a whole draw's values are cut off. hasCutTails reports that some draw's were, and hasCutAxis that a
	// continuous one's were, whose tails cannot be made longer.
	tail                    float64
	hasCutTails, hasCutAxis bool
	// edges has what the rarest outcomes add to each total, for the few rows in which that is much.
	edges map[int32][]float64
	// chanceError is the relative error of a value's chance.
	chanceError float64

	runs  int
	cache drawCache
	transit
}

// transit is the one being listed.
type transit struct {
	from    int32
	chosen  []float64
	winner  *machine.Racer
	draws   []float64
	signs   bool
	fault   *description.Fault // of the last run
	words   []float64
	racers  []machine.Racer
	outcome outcomeSums
}

// outcomeSums add up an action's outcomes, each times its chance.
type outcomeSums struct {
	totals  []float64
	edge    []float64 // the part of their sizes that the rarest outcomes add
	squares []float64 // of the totals; nil unless they are wanted
	chance  []float64 // by situation
	to      []int32   // those that have any
	failed  float64
	fault   *description.Fault // the first
}

func newBuilder(ctx context.Context, m *machine.Machine, p Problem, given *simulation.GivenRule) *builder {
	b := &builder{Problem: p, Layout: simulation.LayoutOf(p.Model), ctx: ctx, machine: m, given: given}
	b.limits = limitsOf(p)
	b.process.MaxWork = productsInRun * float64(b.limits.runs)
	choices := len(p.Model.Choices())
	b.isControlled = choices > 1 || (choices == 1 && given == nil)
	b.coding = codingOf(p.Model, func(slot int) bool {
		isRead := given != nil && slices.Contains(given.Reads, slot)
		return isRead || (p.Options.KeepStates && slot != p.Model.Clock)
	})
	b.carried = make([]bool, len(p.Model.States))
	for _, s := range p.Model.States {
		b.holdsDraw = append(b.holdsDraw, p.Model.MayHoldDraw(s))
	}
	b.tail = cmp.Or(p.tail, usualTail)
	b.edges = map[int32][]float64{}
	b.outcome.edge = make([]float64, b.ClosedTotal())
	b.firstAmounts = make([]float64, b.ClosedTotal())
	b.outcome.totals = make([]float64, b.ClosedTotal())
	m.BeginChain(ctx, p.Values, p.Options)
	if p.Model.FoldsDraws() {
		stop(simulation.NotCountable, "a continuous draw goes through a square or a wave, which may hide a narrow branch")
	}
	if !m.IsPolynomial() {
		stop(simulation.NotCountable, "a stock or a cost moves between events, and not as a polynomial of the time")
	}
	b.shared = sharedRows{isOff: !m.CanSign(), rows: map[rowKey]int32{}}
	b.addSituation([]float64{-1}) // start
	b.addSituation([]float64{-2}) // end
	b.addEnd()
	return b
}

// codingOf keeps the live states, and any others that are wanted.
func codingOf(model *description.Model, isWanted func(slot int) bool) machine.Coding {
	coding := machine.Coding{Clock: model.ReadsClock() || isWanted(model.Clock)}
	for i, s := range model.States {
		if model.IsLive(s) || isWanted(s.Slot) {
			coding.States = append(coding.States, i)
		}
	}
	return coding
}

// addSituation returns its number, and makes room for it if it is new.
func (b *builder) addSituation(words []float64) int32 {
	number := b.situations.add(words)
	if int(number) == len(b.process.States) {
		b.process.States = append(b.process.States, markov.Span{})
		b.outcome.chance = append(b.outcome.chance, 0)
	}
	return number
}

func (b *builder) addEnd() {
	b.outcome.add(start, 1)
	b.addAction(b.addRow())
	b.process.States[end] = markov.Span{End: 1}
	b.process.Order = append(b.process.Order, end)
}

func (o *outcomeSums) reset() {
	clear(o.totals)
	clear(o.edge)
	o.failed = 0
	o.fault = nil
}

func (o *outcomeSums) add(to int32, chance float64) {
	if o.chance[to] == 0 {
		o.to = append(o.to, to)
	}
	o.chance[to] += chance
}

// expand adds the actions of a situation.
func (b *builder) expand(situation int32) {
	b.from = situation
	first := numberOf(len(b.choiceOf))
	b.chosen = b.chosen[:0]
	b.eachChoice(len(b.Model.Choices()))
	b.process.States[situation] = markov.Span{First: first, End: numberOf(len(b.choiceOf))}
	b.process.Order = append(b.process.Order, situation)
	if b.situations.size() > b.limits.situations {
		stop(simulation.TooLarge, "it has over %d states", b.limits.situations)
	}
	if b.size() > b.limits.transitions {
		stop(simulation.TooLarge, "it has over %d transitions", b.limits.transitions)
	}
}

// size is the transitions and the actions.
func (b *builder) size() int { return b.process.Rows.Transitions() + len(b.process.Actions) }

// eachChoice adds an action for each way to make the decisions after those chosen, of which there are at most so many.
func (b *builder) eachChoice(most int) {
	var wanted *machine.WantedChoice
	if most > 0 {
		b.winner, b.draws = nil, b.draws[:0]
		b.run()
		wanted = b.machine.WantedChoice()
	}
	if wanted == nil {
		b.addChosen()
		return
	}
	earlier := len(b.chosen)
	choices := b.Model.Events[wanted.Event].Choices
	low, high := wanted.Low, wanted.High
	if b.given != nil && choices[earlier].Slot == b.given.Slot {
		low = b.followGiven(wanted)
		high = low
	}
	if high-low >= maxChoices {
		stop(simulation.TooLarge, "%s has over %d values to choose from", choices[earlier].Name, maxChoices)
	}
	for i := 0.0; i <= high-low; i++ {
		b.chosen = append(b.chosen[:earlier], low+i)
		b.eachChoice(len(choices) - earlier - 1)
	}
	b.chosen = b.chosen[:earlier]
}

// sumOutcomes lists those of the present situation and choices.
func (b *builder) sumOutcomes() {
	b.outcome.reset()
	b.winner, b.draws = nil, b.draws[:0]
	b.load()
	b.racers = b.machine.AppendRacers(b.racers[:0])
	if len(b.racers) == 0 {
		b.eachOutcome(1, b.addOutcome)
		return
	}
	total := 0.0
	for _, r := range b.racers {
		total += r.Rate
	}
	for i := range b.racers {
		b.winner = &b.racers[i]
		b.eachOutcome(b.winner.Rate/total, b.addOutcome)
	}
}

func (b *builder) load() {
	if b.from == start {
		b.machine.LoadStart()
	} else {
		b.machine.Load(&b.coding, b.situations.at(b.from))
	}
}

// runsBetweenChecks keeps the cost of asking the context out of sight.
const runsBetweenChecks = 4096

// run makes the present transit, and keeps its fault if it has one.
func (b *builder) run() {
	b.runs++
	if b.runs > b.limits.runs {
		stop(simulation.TooLarge, "it would take over %d runs of a step to build", b.limits.runs)
	}
	if b.runs%runsBetweenChecks == 0 && b.ctx.Err() != nil {
		machine.Abandon(b.ctx.Err())
	}
	b.fault = nil
	if err := b.tryTransit(); err != nil {
		fault, isFault := errors.AsType[*description.Fault](err)
		if !isFault {
			machine.Abandon(err)
		}
		b.fault = fault
	}
}

func (b *builder) tryTransit() (err error) {
	defer machine.Catch(&err)
	m := b.machine
	b.load()
	m.GiveDraws(b.draws)
	m.Choose(b.chosen)
	if b.signs {
		m.Sign()
	}
	if b.from == start {
		m.Begin()
	}
	if b.winner != nil {
		m.Win(*b.winner)
	}
	m.Transit()
	return nil
}

func (b *builder) addOutcome(chance float64) {
	m, o := b.machine, &b.outcome
	if b.fault != nil {
		o.failed += chance
		o.fault = cmp.Or(o.fault, b.fault)
		return
	}
	floats.AddScaled(o.totals, chance, m.Totals[:len(o.totals)])
	for i, first := range b.firstAmounts {
		if first == 0 {
			b.firstAmounts[i] = math.Abs(m.Totals[i])
		}
	}
	b.noteEdge(chance)
	for i := range o.squares {
		o.squares[i] += chance * m.Totals[i] * m.Totals[i]
	}
	o.add(b.nextSituation(), chance)
	if !b.Options.CostOnly && b.from != start && m.Totals[simulation.TimeTotal] > 0 {
		b.noteCarried()
	}
}

// nextSituation is the one that the last run has reached.
func (b *builder) nextSituation() int32 {
	if b.machine.HasEnded() {
		return end
	}
	b.words = b.machine.AppendSituation(b.words[:0], &b.coding)
	return b.addSituation(b.words)
}

// noteCarried marks each state that is not kept, if time has passed without its being set.
func (b *builder) noteCarried() {
	kept := b.coding.States
	for state := range b.carried {
		if len(kept) > 0 && kept[0] == state {
			kept = kept[1:]
		} else if !b.carried[state] {
			b.carried[state] = !b.machine.HasSet(state) || b.holdsDraw[state]
		}
	}
}

// ignorableFailure is the chance below which a failed outcome is left out, as in a quadrature.
const ignorableFailure = 1e-10

// addRow makes the sums a row, and returns its number. The outcomes that failed are left out, and the others take their
// place. If all have, it leads back to the start.
func (b *builder) addRow() int32 {
	o, rows := &b.outcome, &b.process.Rows
	if len(o.to) == 0 {
		o.add(start, 1)
	}
	total := 0.0
	for _, to := range o.to {
		total += o.chance[to]
	}
	for _, to := range o.to {
		rows.Add(to, o.chance[to]/total)
		o.chance[to] = 0
	}
	rows.EndRow()
	o.to = o.to[:0]
	floats.Scale(1/total, o.totals)
	b.failure = append(b.failure, o.failed)
	row := numberOf(rows.Size() - 1)
	if b.hasLargeEdge() {
		b.edges[row] = slices.Clone(o.edge)
	}
	return row
}

// addAction adds one that has a row, and the outcome's totals.
func (b *builder) addAction(row int32) {
	o, p := &b.outcome, &b.process
	cost := b.Loss.Amount.In(o.totals)
	if b.isControlled && b.failure[row] > ignorableFailure {
		cost = math.Inf(1)
	}
	p.Actions = append(p.Actions, markov.Action{Row: row, Cost: cost, Time: o.totals[simulation.TimeTotal]})
	b.choiceOf = append(b.choiceOf, b.choices.add(b.chosen))
	if !b.isControlled {
		b.totals = append(b.totals, o.totals...)
	}
}

// failureOf is the chance that an action fails.
func (b *builder) failureOf(action int32) float64 { return b.failure[b.process.Actions[action].Row] }

// recall makes an action the present one.
func (b *builder) recall(situation, action int32) {
	b.from = situation
	b.chosen = append(b.chosen[:0], b.choices.at(b.choiceOf[action])...)
}

// repeat lists the outcomes of an action again, for its totals or its fault. The sums are valid until the next call.
func (b *builder) repeat(situation, action int32) *outcomeSums {
	b.recall(situation, action)
	o := &b.outcome
	if situation == end {
		clear(o.totals)
		return o
	}
	b.sumOutcomes()
	for _, to := range o.to {
		o.chance[to] = 0
	}
	o.to = o.to[:0]
	return o
}

// totalsOf returns an action's mean totals. They are valid until the next call.
func (b *builder) totalsOf(situation, action int32) []float64 {
	if !b.isControlled {
		width := b.ClosedTotal()
		return b.totals[int(action)*width:][:width]
	}
	b.recall(situation, action)
	if b.findSharedTotals() {
		return b.outcome.totals
	}
	return b.repeat(situation, action).totals
}
