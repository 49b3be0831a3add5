package slip

// t is the time since the cycle's event, so a season that is written as sin(2πt) starts again with
// every order. That is no slip if the cycle is a whole number of its periods, or if the wave is
// written in terms of the cycle's own length.

import (
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/simulation"
)

// season is a sine or a cosine of t.
type season struct {
	wave  *formula.Node
	key   string
	phase formula.Func
	// restartsAt is a t at which a cycle cut it short, or 0.
	restartsAt float64
}

func (w *Watcher) findSeasons() {
	if w.model.Cycle == description.None {
		return
	}
	for _, e := range w.model.Expressions() {
		w.anyNode(e.Root, func(n *formula.Node) bool {
			isWave := n.Op == formula.Call && (n.Func.Name == "sin" || n.Func.Name == "cos")
			if isWave && w.reads(n, w.model.Clock) && !w.followsCycle(n) {
				w.seasons = append(w.seasons, season{wave: n, key: e.Key, phase: w.compiler.Compile(n.Args[0])})
			}
			return false
		})
	}
}

// followsCycle reports whether a wave reads a number that sets the cycle's length, as sin(πt/T) does.
func (w *Watcher) followsCycle(wave *formula.Node) bool {
	e := &w.model.Events[w.model.Cycle]
	return slices.ContainsFunc(w.model.Fixed, func(slot int) bool {
		return (e.Wait().Reads(slot) || e.When.Reads(slot)) && w.reads(wave, slot)
	})
}

// watchSeasons is told the t at which a cycle has ended.
func (w *Watcher) watchSeasons(clock float64) {
	const wholeTurns = 1e-5 // lets π be typed to six digits
	for i := range w.seasons {
		s := &w.seasons[i]
		turns := (w.valueWith(s.phase, w.model.Clock, clock) - s.phase(w.slots)) / (2 * math.Pi)
		if math.Abs(turns-math.Round(turns)) > wholeTurns*math.Abs(turns) {
			s.restartsAt = clock
		}
	}
}

func (w *Watcher) seasonDoubts() []simulation.Doubt {
	for _, s := range w.seasons {
		if s.restartsAt == 0 {
			continue
		}
		text := fmt.Sprintf("%s, in %s, is periodic in t, but t restarts at 0 each time that %s fires, in mid-season "+
			"(as at t = %.4g). For a season that runs on, follow a fixed horizon with until, or make the season the cycle.",
			s.wave, s.key, w.model.Events[w.model.Cycle].Name, s.restartsAt)
		return []simulation.Doubt{{Key: "cycle", Kind: simulation.RestartedSeason, Text: text}}
	}
	return nil
}
