package binding

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/internal/custom"
	"example.com/stocktake.git/internal/montecarlo"
)

func init() { define("custom", model{bind: bindCustom}) }

// customCase binds a model that the user has described. It has no formulas of its
// own, so all but its parameters and decisions are simulated.
type customCase struct {
	*custom.Instance
	c        *Case
	values   []float64 // with the decisions that were found
	measures []measure
	loss     montecarlo.Metric // what solve: best makes least
	outcome  custom.Outcome
	random   bool
	// run gives a policy's totals with no sampling: as they are, or as their mean by quadrature.
	run func(ctx context.Context, values []float64, options custom.Options, into *custom.Outcome) error
}

func bindCustom(ctx context.Context, c *Case) error {
	m := &customCase{Instance: c.Scenario.Custom(), c: c}
	m.random = m.Random()
	if m.values = slices.Clone(m.Values); m.Until != custom.None {
		c.note("Under until, costs and revenues are totals over the run, and not per unit time.")
	}
	m.listMeasures()
	m.noteUnread()
	c.readings = m.trace
	if m.random {
		return located(m.bindRandom(ctx))
	}
	if c.Scenario.Horizon != nil || c.Scenario.Warmup != nil {
		c.note("run is not used: nothing in this model is random, so it is measured over its repeating cycles.")
	}
	m.run = func(ctx context.Context, values []float64, options custom.Options, into *custom.Outcome) error {
		c.Work++
		return m.Run(ctx, values, options, into)
	}
	return located(m.bindExactly(ctx))
}

// located turns a run's fault into a refusal of the input.
func located(err error) error {
	if fault, ok := errors.AsType[*custom.Fault](err); ok {
		return &analytic.InputError{Key: fault.Key, Reason: fault.Reason}
	}
	return err
}

func (m *customCase) options() custom.Options { return custom.Options{Patient: !m.c.run.Hasty} }

func (m *customCase) bindExactly(ctx context.Context) error {
	optimum, err := m.solve(ctx)
	if err != nil {
		return err
	}
	outcome := &m.outcome
	if err := m.run(ctx, m.values, m.options(), outcome); err != nil {
		return err
	}
	m.addTerms()
	m.c.Quantities = m.appendResults(m.c.Quantities, outcome)
	m.noteSilent(outcome.Fired)
	if outcome.Period > 1 {
		m.c.note("The cycles repeat every %d, and the results are averages over those.", outcome.Period)
	}
	if optimum != nil {
		m.addSolverErrors(ctx, optimum, outcome)
	}
	for i := range m.c.Quantities {
		m.c.Quantities[i].classifyError()
	}
	return ctx.Err()
}

// termValue returns a parameter or a decision, and false if it moves with the states.
func (m *customCase) termValue(t *custom.Term, values []float64) (float64, bool) {
	if t.Formula == nil {
		return values[t.Position], true
	}
	if !m.IsFixed(t.Formula) {
		return 0, false
	}
	x, err := m.Evaluate(t.Formula, values)
	return x.X, err == nil
}

func (m *customCase) addTerms() {
	for i := range m.Terms {
		t := &m.Terms[i]
		switch x, ok := m.termValue(t, m.values); {
		case t.Decision && t.Whole:
			m.c.decide(t.Path, count, x)
		case t.Decision:
			m.c.decide(t.Path, plain, x)
			if t.Free {
				m.c.Quantities[len(m.c.Quantities)-1].Scale = min(t.High-t.Low, max(math.Abs(x), 1))
			}
		case ok && t.Formula != nil:
			m.c.exact(OnRequest, t.Path, x)
		}
	}
}

func (m *customCase) noteUnread() {
	if m.c.run.Hasty {
		return
	}
	var unread []string
	expressions := m.Expressions()
	for _, t := range m.Terms {
		if t.Formula == nil && !slices.ContainsFunc(expressions, func(e custom.Expression) bool { return e.Reads(t.Slot) }) && !slices.Contains(m.BoundsRead, t.Slot) {
			unread = append(unread, t.Path)
		}
	}
	if unread != nil {
		m.c.note("Warning: nothing in the model reads %s. Is a cost or an event missing?", strings.Join(unread, ", "))
	}
}

func (m *customCase) noteSilent(fired []bool) {
	var silent []string
	for i, e := range m.Events {
		if !fired[i] {
			silent = append(silent, e.Name)
		}
	}
	if silent != nil {
		m.c.note("Warning: the event %s never fires.", strings.Join(silent, ", and the event "))
	}
}

func (m *customCase) trace(ctx context.Context) (readings []Reading, err error) {
	moments, err := m.Trace(ctx, m.values, m.c.run.Seed, m.c.run.Horizon)
	for _, moment := range moments {
		reading := Reading{Time: moment.Time}
		if moment.Event != custom.None {
			reading.Event = m.Events[moment.Event].Name
		}
		for i, s := range m.States {
			reading.Stock, reading.Before, reading.After = s.Name, moment.Before[i], moment.After[i]
			readings = append(readings, reading)
		}
		if len(m.States) == 0 {
			readings = append(readings, reading)
		}
	}
	return readings, located(err)
}
