package custom

// A doubt that takes all meaning from the results is raised as the case is bound, since no verdict
// may rest on them. The others cost a run of their own, and are sought only for a case that is shown.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/validation/internal/quantity"
)

// voidByDoubt is why such a result decides nothing.
const voidByDoubt = "the number means nothing while the doubt on the model stands"

// offerDoubts lets a case look for slips under a policy. outcome is nil if that was sampled.
func (m *model) offerDoubts(c *quantity.Case, policy []float64, outcome *simulation.Outcome) {
	c.Hooks.Doubts = func(ctx context.Context) ([]simulation.Doubt, error) {
		inquiry := simulation.Inquiry{Values: m.ValuesUnder(policy), Outcome: outcome}
		if outcome != nil && outcome.Chain != nil {
			inquiry.Outcome = nil
			inquiry.ChainTotals = outcome.Totals
		}
		for _, t := range m.free {
			if !t.Whole {
				inquiry.Found = append(inquiry.Found, t.Position)
			}
		}
		return m.engine.Doubts(ctx, inquiry)
	}
}

// raise adds doubts to a case that has all its quantities.
func (m *model) raise(c *quantity.Case, doubts ...simulation.Doubt) {
	for _, d := range doubts {
		c.Doubts = append(c.Doubts, d)
		if d.Voids {
			m.voidResults(c, voidByDoubt)
		}
	}
}

// voidResults marks all that was simulated or found.
func (m *model) voidResults(c *quantity.Case, reason string) {
	for i := range c.Quantities {
		q := &c.Quantities[i]
		_, isGiven := c.Scenario.Input(q.Name)
		if !q.Exact.Known || (m.free != nil && !isGiven && !slices.Contains(c.Constants, q.Name)) {
			q.Void = reason
			q.Warning = "It decides no claim: " + reason + "."
		}
	}
}

var errFaded = errors.New("the costs fade under every policy")

// fadingPolicies ends a search among costs that all fade to 0, which would be long, and find only rounding.
type fadingPolicies struct {
	first        []float64
	tried, faded int
}

// add reports whether enough policies have been tried, and all have faded but for one, which may cost nothing.
func (f *fadingPolicies) add(policy []float64, o *simulation.Outcome) bool {
	const enough = 4
	f.tried++
	if slices.ContainsFunc(o.Doubts, func(d simulation.Doubt) bool { return d.Kind == simulation.Faded }) {
		f.faded++
		if f.first == nil {
			f.first = slices.Clone(policy)
		}
	}
	return f.faded >= enough && f.faded >= f.tried-1
}

// costUnder is a policy's cost with its error. It fails if the policy cannot be run.
type costUnder func(policy []float64) (cost, errorBound float64, ok bool)

// raiseIdleDecisions raises a doubt if no decision moves the objective. One alone may well be idle,
// as the time of a ninth order is when there are eight.
func (m *model) raiseIdleDecisions(c *quantity.Case, best []float64, cost costUnder) {
	if c.Run.Trial || m.Intends("policy") {
		return
	}
	var idle []string
	for i, t := range m.free {
		if t.Low == t.High {
			continue
		}
		if !m.isIdle(i, best, cost) {
			return
		}
		idle = append(idle, t.Path)
	}
	if idle == nil {
		return
	}
	for _, path := range idle {
		c.Named(path).Void = voidByDoubt
	}
	text := fmt.Sprintf("%s does not depend on %s, so no policy is better than another. Is a cost or an event missing?",
		c.Objective.Quantity, strings.Join(idle, " or on "))
	m.raise(c, simulation.Doubt{Key: "policy", Kind: simulation.IdleDecisions, Text: text})
}

// A decision is moved idleTrials times, the first half of them from the best policy. It is idle
// if at least idleEvidence of those can be run, and none changes the cost.
const idleTrials, idleEvidence = 24, 6

func (m *model) isIdle(decision int, best []float64, cost costUnder) bool {
	rng := rand.New(rand.NewPCG(1, 7)) //nolint:gosec // a fixed design, not a secret
	from := best
	base, baseError, ok := cost(from)
	evidence := 0
	for trial := range idleTrials {
		if trial >= idleTrials/2 {
			from = m.randomPolicy(rng, true)
			base, baseError, ok = cost(from)
		}
		moved := slices.Clone(from)
		moved[decision] = m.randomPolicy(rng, trial%2 == 0)[decision]
		if !ok || moved[decision] == from[decision] {
			continue
		}
		other, otherError, canRun := cost(moved)
		if canRun && math.Abs(other-base) > baseError+otherError {
			return false
		}
		if canRun {
			evidence++
		}
	}
	return evidence >= idleEvidence
}
