package engine

// A sample cannot show what it has not met, so the rare things are made to happen. Pairs of short
// runs start alike and meet the same random numbers, but for one draw, which in one of them is
// taken from far out in its tail. Their difference is what such a draw does, and its chance is
// known. That finds a branch that is hardly ever taken, a heavy tail, and an event with a tiny
// rate, whatever the formula. Package montecarlo makes an allowance of them.
//
// It rests on one large draw being the usual way to a large effect. A penalty that takes many
// unlucky draws in a row is sought apart, in burst.go, and one that no run meets in branches.go.

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/law"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// stressPairs is how many starts are tried. A draw that matters in one state of five escapes
	// them all about once in fifteen times.
	stressPairs = 12
	// maxWindowSteps bounds the first stretch over which a pair is compared.
	maxWindowSteps = 1 << 13
	// The chances that are tried, by factors of chanceStep. Each stands for those up to the
	// next, and so for about chanceWeight times its own.
	rarestChance, commonestChance = 1e-12, 0.02
	chanceStep                    = 10
	chanceWeight                  = 3
	// largeEffect is in standard deviations of a total over the same stretch. Two runs that have
	// only lost step with each other differ by 1.4 of those.
	largeEffect = 6
	// seldom is the expected firings in a stretch below which an event with a rate is made to fire.
	seldom = 0.1
)

// stress is the state of one policy's trials.
type stress struct {
	*sampler
	ctx         context.Context
	plain, bent *worker

	// window is the first stretch. Under until it is 1, for one whole run, and there are no starts.
	window float64
	starts []*machine.Snapshot
	usual  []montecarlo.Totals // over the window, from each start
	spread montecarlo.Totals   // their standard deviation
	// These are means over the window: of the draws at each site, and of the integral of each event's rate.
	draws, expectedFirings []float64
	usualSteps, usualStep  float64 // the mean number of steps in the window, and the time that one takes
	// commonestLarge is the chance of the commonest draw with a large effect, for each tail that has one.
	commonestLarge map[siteTail]float64
	// tailExtremes is how many of the profile's extremes, from the first, are draws from a tail.
	tailExtremes int
}

// findExtremes adds the extremes to the profile. The worker holds the end of a pilot run, from
// which the starts follow one another. It returns the last of those, if there are any.
func (s *sampler) findExtremes(ctx context.Context, w *worker) (lastStart *machine.Snapshot) {
	t := &stress{sampler: s, ctx: ctx, plain: w, bent: s.borrow(machine.Unmarked), window: 1}
	defer t.bent.release()
	t.commonestLarge = map[siteTail]float64{}
	if !attempt(t.ctx, t.measureUsual) {
		return nil // the sample will meet that fault too, or it is too rare to matter
	}
	for site, at := range w.DrawSites() {
		if at.Draw != nil && t.draws[site] > 0 {
			t.tryTail(siteTail{site, law.Lower})
			t.tryTail(siteTail{site, law.Upper})
		}
	}
	t.tailExtremes = len(t.profile.Extremes)
	for site, at := range w.DrawSites() {
		if at.Draw == nil {
			t.tryFiring(site, at.Event)
		}
	}
	t.tryPenalties()
	if t.starts == nil {
		return nil
	}
	return t.starts[stressPairs-1]
}

func (t *stress) measureUsual() {
	w := t.plain
	t.draws = make([]float64, len(w.DrawSites()))
	t.expectedFirings = make([]float64, len(t.model.Events))
	if t.model.Until == none {
		t.window = min(t.profile.Warmup, maxWindowSteps*stepWork/t.profile.Events)
	}
	for pair := range stressPairs {
		if t.model.Until == none {
			t.starts = append(t.starts, w.snapshot())
		}
		began := t.begin(w, pair, func(site int, _ law.Law, x float64) float64 {
			t.draws[site] += 1.0 / stressPairs
			return x
		})
		t.advance(w, began+t.window)
		t.usualStep += w.Totals[simulation.TimeTotal] / float64(w.Steps()) / stressPairs
		t.usualSteps += float64(w.Steps()) / stressPairs
		t.usual = append(t.usual, slices.Clone(w.Totals))
		for event := range t.expectedFirings {
			t.expectedFirings[event] += w.ExpectedFirings(event) / stressPairs
		}
	}
	const rounding = 1e-9 // relative: the accuracy that is promised of a run
	column := make([]float64, stressPairs)
	for total := range t.TotalCount() {
		for pair, totals := range t.usual {
			column[pair] = totals[total]
		}
		mean, deviation := stat.MeanStdDev(column, nil)
		t.spread = append(t.spread, deviation+rounding*math.Abs(mean))
	}
}

// begin puts a worker at a pair's start, and returns its time there. bend may be nil.
func (t *stress) begin(w *worker, pair int, bend machine.Bend) float64 {
	w.Reset(t.ctx, t.values, simulation.Options{CostOnly: true})
	w.Seed(random.Streams{Seed: random.CheckSeed, Replication: uint64(pilotRuns + pair)})
	w.BendDraws(bend)
	if pair >= len(t.starts) {
		w.Begin()
		return 0
	}
	t.starts[pair].Restore(w.Machine)
	w.LimitSteps(maxFollowedSteps)
	return w.Time()
}

func (t *stress) advance(w *worker, to float64) {
	if t.starts == nil {
		w.RunToEnd()
	} else {
		w.RunUntil(to)
	}
}

// shock is one draw that is replaced.
type shock struct {
	site      int
	value     func(law.Law) float64
	frequency float64 // in a unit of time
	cause     string
	// isMeant reports that the model spells it out, as a rate or a chance, however small.
	isMeant bool
	// isSettled reports that a rarer shock from the same tail has been found never to wear off.
	isSettled bool
}

// tryTail goes inwards from the rarest draws, for as long as they have a large effect.
func (t *stress) tryTail(end siteTail) {
	at := t.plain.DrawSites()[end.site]
	side := "high"
	if end.tail == law.Lower {
		side = "low"
	}
	s := shock{site: end.site, isMeant: t.isChance(at.Draw)}
	for chance := rarestChance; chance < commonestChance && chance*t.draws[end.site] < 1; chance *= chanceStep {
		s.value = func(l law.Law) float64 { return l.Extreme(end.tail, chance) }
		s.frequency = chanceWeight * chance * t.draws[end.site] / t.window
		s.cause = fmt.Sprintf("%s in %s draws a value so %s that its chance is about 1e%.0f",
			at.Draw, at.Key, side, math.Log10(chance))
		if !t.try(&s) {
			return
		}
		t.commonestLarge[end] = chance
	}
}

// isChance recognises the ways of writing that something happens with a chance: binomial(1, p),
// and uniform(0, 1) < p.
func (t *stress) isChance(draw *formula.Node) bool {
	compares := func(n *formula.Node) bool { return n.Op.IsComparison() && slices.Contains(n.Args, draw) }
	return law.Named(draw.Func.Name) == law.Binomial ||
		slices.ContainsFunc(t.model.Expressions(), func(e description.Expression) bool { return e.Root.Any(compares) })
}

func (t *stress) tryFiring(site, event int) {
	expected := t.expectedFirings[event]
	if expected == 0 || expected > seldom {
		return
	}
	frequency := expected / t.window
	t.try(&shock{
		site:      site,
		isMeant:   true,
		value:     func(law.Law) float64 { return 0 },
		frequency: frequency,
		cause:     fmt.Sprintf("the event %s fires, at a mean rate of only %.2g", t.model.Events[event].Name, frequency),
	})
}

// try adds a shock to the extremes if it has a large effect, and reports whether it may have.
func (t *stress) try(s *shock) (mayMatter bool) {
	extreme := montecarlo.Extreme{Cause: s.cause, Frequency: s.frequency}
	matters, failed := false, false
	for pair := range stressPairs {
		var after aftermath
		if !attempt(t.ctx, func() { after = t.follow(*s, pair) }) {
			failed = true // a far tail may well break a model, as a normal time below 0 does
			continue
		}
		if after.Effect == nil {
			continue // the run made no such draw
		}
		if after.unending != nil {
			t.settleUnending(s, &after)
		}
		extreme.Trials = append(extreme.Trials, after.Aftermath)
		matters = matters || floats.Norm(after.Effect, 1) > 0
		if after.unending != nil {
			break // each of the others would take as long
		}
	}
	if matters {
		t.profile.Extremes = append(t.profile.Extremes, extreme)
	}
	return matters || failed
}

// bendOf replaces one of the site's draws: the first, or under until one further on in each pair.
func (t *stress) bendOf(s shock, pair int, struck *bool) machine.Bend {
	skipped := 0
	if t.starts == nil {
		skipped = int(t.draws[s.site] * float64(pair) / stressPairs)
	}
	return func(site int, l law.Law, x float64) float64 {
		if site != s.site || *struck {
			return x
		}
		if skipped > 0 {
			skipped--
			return x
		}
		*struck = true
		return s.value(l)
	}
}
