package engine

// An event may stop firing for good, as an order does whose condition is never false again. A run
// then measures a mixture of the times before and after, which depends on its length and is no
// long-run average. The pilot runs find such an event, and so does a shock that sets it off.

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// An event is regular if every pilot run fires it, and one of them so often.
	regularInPilot = 3
	// stallLengths is how many more lengths of a pilot run a silence must last. A regular event
	// fires in about one.
	stallLengths = 64
	// If a replication meets a stall with less than this chance, its average is not moved.
	likelyEnough = 1e-4
)

func (s *sampler) firingsIn(totals []float64) []float64 {
	return totals[s.EventTotal(0):s.ClosedTotal()]
}

// regularEvents are those that may stall, and have fired in every run of a round.
func (s *sampler) regularEvents(round pilotRound) (regular []int) {
	for event := range s.model.Events {
		fewest, most := math.Inf(1), 0.0
		for _, firings := range round.firings {
			fewest, most = min(fewest, firings[event]), max(most, firings[event])
		}
		e := &s.model.Events[event]
		if e.WaitsForStates() && fewest > 0 && most >= regularInPilot && !s.model.Intends(e.Key()) {
			regular = append(regular, event)
		}
	}
	return regular
}

// findStall goes on from where some runs ended, until every regular event has fired again. It
// reports whether one never does.
func (s *sampler) findStall(ctx context.Context, round pilotRound, ends ...*machine.Snapshot) bool {
	const stepsBetweenLooks = 64
	w := s.borrow(machine.Unmarked)
	defer w.release()
	regular := s.regularEvents(round)
	for run, end := range ends {
		w.Reset(ctx, s.values, s.options)
		w.Seed(random.Streams{Seed: random.CheckSeed, Replication: uint64(run)}.Independent())
		end.Restore(w.Machine)
		for _, event := range regular {
			for !w.Fired[event] && w.Steps() < min(stallLengths*round.steps, fullPilotSteps*pilotGrowth) {
				w.RunSteps(w.Steps() + stepsBetweenLooks)
			}
			if !w.Fired[event] {
				return s.addDoubt(s.stallDoubt(w, event, "it did so in a trial run", true))
			}
		}
	}
	return false
}

// noteStuck is told of a shock that has stopped an event.
func (t *stress) noteStuck(s shock, event int) {
	if t.options.Transient || (t.doubts != nil && t.doubts[0].Voids) {
		return
	}
	t.doubts = nil // a likelier shock takes the place of a rarer one
	isLikely := s.frequency*t.profile.Horizon > likelyEnough
	t.addDoubt(t.stallDoubt(t.bent, event, "it does so when "+s.cause, isLikely))
}

func (s *sampler) stallDoubt(w *worker, event int, when string, voids bool) simulation.Doubt {
	e := &s.model.Events[event]
	text := fmt.Sprintf("The event %s can stop firing for good: %s.", e.Name, when)
	if w.IsStuck(event) {
		text += fmt.Sprintf(" Its condition %s then stays true, and an event fires again only after its condition "+
			"has been false. Have its statements make it false, as by ordering as many lots as it takes.", e.When.Formula)
	}
	if voids {
		text += " A run's average depends on its length, and is not that of the long run."
	}
	return simulation.Doubt{Key: e.Key(), Text: text, Voids: voids}
}

// addDoubt reports whether the doubt stands, and is not waived by the model.
func (s *sampler) addDoubt(d simulation.Doubt) bool {
	if s.model.Intends(d.Key) {
		return false
	}
	s.doubts = append(s.doubts, d)
	return true
}

// describeStuck names an event whose condition has stayed true, as the likely reason for a drift.
func (s *sampler) describeStuck(w *worker, round pilotRound) string {
	before := slices.Clone(s.firingsIn(w.Totals))
	w.RunSteps(w.Steps() + round.steps/earlyShare)
	for event, e := range s.model.Events {
		if w.IsStuck(event) && s.firingsIn(w.Totals)[event] == before[event] {
			return fmt.Sprintf("; the event %s has stopped firing, since %s has stayed true, and an event fires "+
				"again only after its condition has been false", e.Name, e.When.Formula)
		}
	}
	return ""
}
