package quantity

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/scenarios"
)

// Decision is a key under policy, with the values that it was given or solved to.
type Decision struct {
	Key    string
	Kind   DecisionKind
	Values []float64
	List   bool
	// ByBuyers reports that each entry of the list is one buyer's choice, for its own least cost.
	ByBuyers bool
	// Implied reports that it follows from the other decisions here, so that nobody chooses or gives it.
	Implied bool
	// Sought is where a numerical search looked for it, or nil.
	Sought *optimize.Decision
}

// DecisionKind says how a decision may change.
type DecisionKind uint8

// The kinds.
const (
	Real DecisionKind = iota
	Count
	Size // in proportion to the batch
)

func (d Decision) name(entry int) string {
	if d.List {
		return d.Key + "." + strconv.Itoa(entry+1)
	}
	return d.Key
}

// entry returns which of the decision's values a quantity is, or -1.
func (d Decision) entry(name string) int {
	if name == d.Key {
		return 0
	}
	suffix, isEntry := strings.CutPrefix(name, d.Key+".")
	number, err := strconv.Atoi(suffix)
	if !isEntry || err != nil {
		return -1
	}
	return number - 1
}

func (d Decision) setting() scenarios.Setting {
	texts := make([]string, len(d.Values))
	for i, x := range d.Values {
		texts[i] = scenarios.Set(d.Key, x).Value
	}
	if d.List {
		return scenarios.Setting{Key: d.Key, Value: "[" + strings.Join(texts, ", ") + "]"}
	}
	return scenarios.Setting{Key: d.Key, Value: texts[0]}
}

// AddDecision records a decision, and adds a quantity for each of its values.
func (c *Case) AddDecision(d Decision) {
	c.decisions = append(c.decisions, d)
	for i, x := range d.Values {
		c.AddExact(Headline, d.name(i), x)
	}
}

// Decide is AddDecision for one value.
func (c *Case) Decide(key string, kind DecisionKind, x float64) {
	c.AddDecision(Decision{Key: key, Kind: kind, Values: []float64{x}})
}

// DecideEach is AddDecision for a list.
func (c *Case) DecideEach(key string, kind DecisionKind, xs []float64) {
	c.AddDecision(Decision{Key: key, Kind: kind, Values: xs, List: true})
}

// decisionOf returns the position of the decision that a quantity is a value of, or -1.
func (c *Case) decisionOf(name string) int {
	return slices.IndexFunc(c.decisions, func(d Decision) bool { return d.entry(name) >= 0 })
}

// IsDecision reports whether a quantity is part of the policy.
func (c *Case) IsDecision(name string) bool {
	return strings.HasPrefix(name, "policy.") || c.decisionOf(name) >= 0
}

// Sought returns where a numerical search looked for a decision, or nil.
func (c *Case) Sought(name string) *optimize.Decision {
	if at := c.decisionOf(name); at >= 0 {
		return c.decisions[at].Sought
	}
	return nil
}

// IsConstant reports whether a quantity is known to be the same under every policy.
func (c *Case) IsConstant(name string) bool { return slices.Contains(c.Constants, name) }

// IsFormula reports a decision that a numerical search has not looked for, since it is a formula of those that it has.
func (c *Case) IsFormula(name string) bool {
	_, isInput := c.Scenario.Input(name)
	return !isInput && c.Sought(name) == nil && c.hasSought()
}

// IsCount reports whether a quantity is a decision that must be whole.
func (c *Case) IsCount(name string) bool {
	at := c.decisionOf(name)
	return at >= 0 && c.decisions[at].Kind == Count
}

// SolvedPolicy returns the decisions that the solver has found, by their paths.
func (c *Case) SolvedPolicy() (policy []scenarios.Setting) {
	for _, d := range c.decisions {
		if d.Sought != nil {
			policy = append(policy, d.setting())
		}
	}
	if policy != nil {
		return policy
	}
	for i := range c.Quantities {
		q := &c.Quantities[i]
		_, isInput := c.Scenario.Input(q.Name)
		if q.Role == Headline && q.Exact.Known && !isInput && c.IsDecision(q.Name) {
			policy = append(policy, scenarios.Set(q.Name, q.Exact.X))
		}
	}
	return policy
}

// SolvedDecisions names the decisions that the solver has chosen, without the results that follow from them.
func (c *Case) SolvedDecisions() (names []string) {
	for _, d := range c.decisions {
		for i := range d.Values {
			if _, isInput := c.Scenario.Input(d.name(i)); !isInput && !d.Implied {
				names = append(names, d.name(i))
			}
		}
	}
	return names
}

// StartWith returns the policy that an exact search has found, with other values for some decisions.
func (c *Case) StartWith(value func(name string) (x float64, ok bool)) (start Start) {
	for _, d := range c.decisions {
		if d.Sought == nil {
			continue
		}
		x, ok := value(d.Key)
		if !ok {
			x = d.Values[0]
		}
		start = append(start, x)
	}
	return start
}

// ObjectiveOf returns what a decision was chosen for.
func (c *Case) ObjectiveOf(name string) Objective {
	if at := c.decisionOf(name); at >= 0 && c.decisions[at].ByBuyers {
		return Buyer(c.decisions[at].entry(name)).LeastCost()
	}
	return c.Objective
}

// Follow returns the case in which the solved quantity at a position takes
// another value. Where the solver can work around that value, it does. Otherwise
// a size rescales all the lots, and any other decision changes alone.
func (c *Case) Follow(ctx context.Context, at int, value float64) (*Case, error) {
	q := c.Quantities[at]
	decisions := slices.Clone(c.decisions)
	for i := range decisions {
		decisions[i].Values = slices.Clone(decisions[i].Values)
	}
	changed := c.decisionOf(q.Name)
	isChosen := changed >= 0 && !decisions[changed].Implied
	switch {
	case isChosen && (decisions[changed].Kind != Size || decisions[changed].List):
		d := decisions[changed]
		if d.Kind == Count {
			value = math.Round(value)
		}
		d.Values[d.entry(q.Name)] = value
		if s, err := c.Scenario.With(d.setting()); err == nil {
			return c.Rebind(ctx, s)
		}
	case c.Hooks.Follow != nil:
		return c.Hooks.Follow(ctx, q.Name, value)
	case slices.ContainsFunc(decisions, func(d Decision) bool { return d.Kind == Size }):
		rescaleSizes(decisions, value/q.Exact.X)
	default:
		return nil, errors.New(q.Name + " is not a decision")
	}
	return c.given(ctx, decisions)
}

func rescaleSizes(decisions []Decision, factor float64) {
	for _, d := range decisions {
		if d.Kind != Size {
			continue
		}
		for i := range d.Values {
			d.Values[i] *= factor
		}
	}
}

// Given returns the case in which the solved policy is given, and then the settings apply.
func (c *Case) Given(ctx context.Context, settings ...scenarios.Setting) (*Case, error) {
	return c.given(ctx, c.decisions, settings...)
}

// Moved returns the case in which the settings apply, and every other decision keeps its value.
func (c *Case) Moved(ctx context.Context, settings ...scenarios.Setting) (*Case, error) {
	var held []scenarios.Setting
	switch {
	case c.hasSought():
		held = c.SolvedPolicy()
	case c.Objective.Exists():
		held = c.GivenSettings()
	}
	s, err := c.Scenario.With(append(held, settings...)...)
	if err != nil {
		return nil, err
	}
	return c.Rebind(ctx, s)
}

// ListsOf returns the settings that give the solved lists to which some decisions belong, and names all their entries.
// An entry can be set only once its list is given.
func (c *Case) ListsOf(names []string) (settings []scenarios.Setting, entries []string) {
	for _, d := range c.decisions {
		isNamed := slices.ContainsFunc(names, func(name string) bool { return d.entry(name) >= 0 })
		if _, isInput := c.Scenario.Input(d.name(0)); isInput || !d.List || !isNamed {
			continue
		}
		settings = append(settings, d.setting())
		for i := range d.Values {
			entries = append(entries, d.name(i))
		}
	}
	return settings, entries
}

// GivenSettings turn the solved policy into a given one.
func (c *Case) GivenSettings() []scenarios.Setting { return settingsThatGive(c.decisions) }

func settingsThatGive(decisions []Decision) []scenarios.Setting {
	settings := []scenarios.Setting{{Key: "policy.solve"}}
	for _, d := range decisions {
		if !d.Implied {
			settings = append(settings, d.setting())
		}
	}
	return settings
}

func (c *Case) given(ctx context.Context, decisions []Decision, more ...scenarios.Setting) (*Case, error) {
	s, err := c.Scenario.With(append(settingsThatGive(decisions), more...)...)
	if err != nil {
		return nil, err
	}
	return c.Rebind(ctx, s)
}
