package binding

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/custom"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/scenarios"
)

// decision is a key under policy, with the values that it was given or solved to.
type decision struct {
	key    string
	kind   decisionKind
	values []float64
	list   bool
}

type decisionKind uint8

const (
	plain decisionKind = iota
	count
	size // in proportion to the batch
)

func (d decision) name(i int) string {
	if d.list {
		return d.key + "." + strconv.Itoa(i+1)
	}
	return d.key
}

func (c *Case) record(d decision) {
	c.decisions = append(c.decisions, d)
	for i, x := range d.values {
		c.exact(Headline, d.name(i), x)
	}
}

func (c *Case) decide(key string, kind decisionKind, x float64) {
	c.record(decision{key, kind, []float64{x}, false})
}

func (c *Case) decideEach(key string, kind decisionKind, xs []float64) {
	c.record(decision{key, kind, xs, true})
}

func asFloats(counts []int) []float64 {
	xs := make([]float64, len(counts))
	for i, n := range counts {
		xs[i] = float64(n)
	}
	return xs
}

func (d decision) setting() scenarios.Setting {
	texts := make([]string, len(d.values))
	for i, x := range d.values {
		texts[i] = scenarios.Set(d.key, x).Value
	}
	if d.list {
		return scenarios.Setting{Key: d.key, Value: "[" + strings.Join(texts, ", ") + "]"}
	}
	return scenarios.Setting{Key: d.key, Value: texts[0]}
}

// ObjectiveOf names the quantity that a decision was chosen for. Where the
// vendor leads, each entry of a list is a buyer's own choice.
func (c *Case) ObjectiveOf(name string) string {
	entry := name[strings.LastIndexByte(name, '.')+1:]
	if _, err := strconv.Atoi(entry); err == nil && c.Objective == "vendor.cost" {
		return "buyer." + entry + ".cost"
	}
	return c.Objective
}

// Follow returns the case in which the solved quantity at a position takes
// another value. Where the solver can work around that value, it does. Otherwise
// a size rescales all the lots, and any other decision changes alone.
func (c *Case) Follow(ctx context.Context, at int, value float64) (*Case, error) {
	name, solved := c.Quantities[at].Name, c.Quantities[at].Exact.X
	decisions := slices.Clone(c.decisions)
	for i := range decisions {
		decisions[i].values = slices.Clone(decisions[i].values)
	}
	changed := slices.IndexFunc(decisions, func(d decision) bool { return name == d.key || strings.HasPrefix(name, d.key+".") })
	switch {
	case changed >= 0 && (decisions[changed].kind != size || decisions[changed].list):
		d := decisions[changed]
		if d.kind == count {
			value = math.Round(value)
		}
		entry, _ := strconv.Atoi(strings.TrimPrefix(name, d.key+".")) // 0 if it is no list
		d.values[max(0, entry-1)] = value
		if s, err := c.Scenario.With(d.setting()); err == nil {
			return c.rebind(ctx, s)
		}
	case c.follow != nil:
		return c.follow(ctx, name, value)
	case slices.ContainsFunc(decisions, func(d decision) bool { return d.kind == size }):
		for _, d := range decisions {
			for i := range d.values {
				if d.kind == size {
					d.values[i] *= value / solved
				}
			}
		}
	default:
		return nil, errors.New(name + " is not a decision")
	}
	return c.with(ctx, decisions)
}

// IsDecision reports whether a quantity is part of the policy.
func (c *Case) IsDecision(name string) bool {
	return strings.HasPrefix(name, "policy.") || slices.ContainsFunc(c.decisions, func(d decision) bool { return d.key == name })
}

// Standing is how another value of a decision fares against the solver's.
type Standing uint8

// The standings.
const (
	Worse Standing = iota // or it cannot be told
	Tied
	Better
)

// StandingOf tries another value of a decision that solve: best found. Near a real
// optimum all values cost almost the same, so only a far one can tie.
func (c *Case) StandingOf(ctx context.Context, at int, value float64) Standing {
	q := c.Quantities[at]
	if c.Scenario.Policy.Solve != "best" || c.Searched || c.Objective == "" || !c.IsDecision(q.Name) {
		return Worse
	}
	whole := q.Exact.X == math.Trunc(q.Exact.X) && value == math.Trunc(value)
	if _, given := c.Scenario.Input(q.Name); given || (!whole && !c.mayTake(q.Name, value)) {
		return Worse
	}
	other, err := c.Follow(ctx, at, value)
	if err != nil {
		return Worse
	}
	own, rival := &c.Quantities[c.position(c.Objective)], &other.Quantities[other.position(c.Objective)]
	loss, rounding := rival.Truth().X-own.Truth().X, 1e-12*math.Abs(own.Truth().X)
	if strings.HasSuffix(c.Objective, ".profit") {
		loss = -loss
	}
	switch {
	case !rival.Exact.Known && rival.Metric != nil:
	case math.Abs(loss) <= rounding && (whole || math.Abs(value-q.Exact.X) > 0.01*max(math.Abs(q.Exact.X), q.Scale)):
		return Tied
	case loss < -1000*rounding-own.SolverError-rival.SolverError && c.mayTake(q.Name, value):
		return Better
	}
	return Worse
}

// mayTake reports whether a value lies where a custom model's decision was sought.
func (c *Case) mayTake(name string, value float64) bool {
	return c.Scenario.Custom() != nil && slices.ContainsFunc(c.Scenario.Custom().Terms, func(t custom.Term) bool {
		return t.Path == name && t.Free && value >= t.Low && value <= t.High && (!t.Whole || value == math.Trunc(value))
	})
}

// with returns the case whose policy is given by the decisions, then the settings.
func (c *Case) with(ctx context.Context, decisions []decision, more ...scenarios.Setting) (*Case, error) {
	settings := []scenarios.Setting{{Key: "policy.solve"}}
	for _, d := range decisions {
		settings = append(settings, d.setting())
	}
	s, err := c.Scenario.With(append(settings, more...)...)
	if err != nil {
		return nil, err
	}
	return c.rebind(ctx, s)
}

// rebind binds a changed scenario, replaying no more than one cycle.
func (c *Case) rebind(ctx context.Context, s *scenarios.Scenario) (*Case, error) {
	run := c.run
	if c.Random == nil {
		run.Horizon = 0
	}
	return Bind(ctx, s, run)
}

// addSearchErrors reports a search by simulation. It gives each result its spread over
// the policies that may be best, whose exact values the others hold.
func (c *Case) addSearchErrors(result *optimize.Result, others []*Case, cost montecarlo.Metric, objectives ...string) {
	for i := range c.Quantities {
		switch q := &c.Quantities[i]; {
		case slices.Contains(objectives, q.Name):
			q.SearchError = result.Gap
		case q.Metric != nil && !q.Exact.Known:
			q.SearchError = result.Spread(*q.Metric)
		default:
			for _, other := range others {
				q.SearchError = max(q.SearchError, q.moved(other))
			}
		}
	}
	c.Searched = true
	c.exact(Headline, "optimum.gap", result.Gap)
	c.note("solve: best has minimised the simulated cost, and confirmed it on fresh random numbers. With 95%% confidence, no other policy tried saves more than optimum.gap, %.3g (%.2g%%).",
		result.Gap, 100*result.Gap/max(math.Abs(result.Sample.Estimate(cost).Value), math.SmallestNonzeroFloat64))
}
