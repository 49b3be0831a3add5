package quantity

import (
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/suggest"
)

// table holds a case's quantities. Those that cost time are added on demand.
type table struct {
	Quantities []Quantity
	onRequest  []func(ctx context.Context, name string) error
	index      map[string]int // of the first so many quantities
}

// Add adds a quantity.
func (t *table) Add(q Quantity) { t.Quantities = append(t.Quantities, q) }

// AddPair adds a quantity that both sides have.
func (t *table) AddPair(role Role, name string, exact, simulated, scale float64) {
	t.Add(Quantity{Name: name, Role: role, Exact: Known(exact), Simulated: Known(simulated), Scale: scale})
}

// AddExact adds a quantity that only the formulas have.
func (t *table) AddExact(role Role, name string, x float64) {
	t.Add(Quantity{Name: name, Role: role, Exact: Known(x)})
}

// AddMeasured adds a quantity that only the simulator has, to be shown on request.
func (t *table) AddMeasured(name string, x, scale float64) {
	t.Add(Quantity{Name: name, Role: OnRequest, Simulated: Known(x), Scale: scale})
}

// AddOnRequest has a function called for each name that is missing, which it may add.
func (t *table) AddOnRequest(add func(ctx context.Context, name string) error) {
	t.onRequest = append(t.onRequest, add)
}

// AddLater has a group of quantities added at the first name that is missing.
func (t *table) AddLater(add func()) {
	done := false
	t.AddOnRequest(func(context.Context, string) error {
		if !done {
			done = true
			add()
		}
		return nil
	})
}

// fewQuantities is the number below which a scan is quicker than making an index.
const fewQuantities = 64

// Position returns where a quantity stands among those added so far, or -1.
func (t *table) Position(name string) int {
	if len(t.Quantities) < fewQuantities {
		for i := range t.Quantities {
			if t.Quantities[i].Name == name {
				return i
			}
		}
		return -1
	}
	if t.index == nil {
		t.index = make(map[string]int, len(t.Quantities))
	}
	for i := len(t.index); i < len(t.Quantities); i++ {
		t.index[t.Quantities[i].Name] = i
	}
	if at, ok := t.index[name]; ok {
		return at
	}
	return -1
}

// Named returns a quantity that has been added, or nil. It is valid until the next is added.
func (t *table) Named(name string) *Quantity {
	if at := t.Position(name); at >= 0 {
		return &t.Quantities[at]
	}
	return nil
}

// Complete adds the details that take further solving.
func (c *Case) Complete(ctx context.Context) error {
	addDetails := c.Hooks.Details
	if addDetails == nil {
		return nil
	}
	c.Hooks.Details = nil
	if err := addDetails(ctx); err != nil {
		return c.blame(err)
	}
	return c.checkFinite()
}

// Find returns the position in Quantities of a result or an input, adding it if
// need be, or -1 if there is none of that name.
func (c *Case) Find(ctx context.Context, name string) (int, error) {
	if at := c.Position(name); at >= 0 {
		c.Quantities[at].wanted = true
		return at, nil
	}
	// A list of one is its entry.
	if at := c.Position(name + ".1"); at >= 0 && c.Position(name+".2") < 0 {
		return at, nil
	}
	if x, isInput := c.Scenario.Input(name); isInput {
		c.AddExact(OnRequest, name, x)
		return len(c.Quantities) - 1, nil
	}
	if of, ok := strings.CutPrefix(name, approximationPrefix); ok {
		if q := c.Named(of); q != nil && q.Approximation.Known {
			c.AddExact(OnRequest, name, q.Approximation.X)
		}
		return c.Position(name), nil
	}
	for _, add := range c.onRequest {
		err := add(ctx, name)
		if err != nil || c.Position(name) >= 0 {
			return c.Position(name), c.blame(err)
		}
	}
	err := c.Complete(ctx)
	return c.Position(name), err
}

// approximationPrefix makes the name of a quantity that of its approximation.
const approximationPrefix = "approximation."

// AtHand reports whether Find would need no further work for a name.
func (c *Case) AtHand(name string) bool {
	_, isInput := c.Scenario.Input(name)
	return isInput || c.Position(name) >= 0 || c.Position(name+".1") >= 0
}

// Unknown words the refusal of a name that Find did not find.
func (c *Case) Unknown(name string) string {
	var names []string
	for _, role := range []Role{Headline, Detail, OnRequest} {
		for i := range c.Quantities {
			if c.Quantities[i].Role == role {
				names = append(names, c.Quantities[i].Name)
			}
		}
	}
	return suggest.Unknown("quantity", name, slices.Compact(names))
}

// manyQuantities is the number past which only those in use are measured.
const manyQuantities = 250

// Measure fills in the quantities that a random run measures.
func (c *Case) Measure(sample *montecarlo.Sample) error {
	for i := range c.Quantities {
		q := &c.Quantities[i]
		isUnused := q.Role == OnRequest && !q.wanted
		if q.Metric == nil || (isUnused && len(c.Quantities) > manyQuantities) {
			continue
		}
		q.Estimate = new(sample.Estimate(*q.Metric))
		q.Simulated = Known(q.Estimate.Value)
		if q.wanted && !q.Exact.Known && !q.Share {
			q.MinorParts = minorParts(sample, *q.Metric)
		}
		// What surrounds a part of a cost is the whole, which comes before it.
		owner, _, isPart := strings.Cut(q.Name, ".cost.")
		if isPart && c.Named(owner+".cost") != nil {
			q.Scale = math.Abs(c.Named(owner + ".cost").Truth().X)
		}
	}
	return c.checkFinite()
}

func minorParts(sample *montecarlo.Sample, sum montecarlo.Metric) float64 {
	if len(sum.Amount) < 2 {
		return 0
	}
	var parts []float64
	for _, term := range sum.Amount {
		parts = append(parts, sample.Estimate(montecarlo.Metric{Amount: montecarlo.Amount{term}, Per: sum.Per}).Value)
	}
	slices.Sort(parts)
	if parts[0] < 0 {
		parts = parts[1:]
	}
	if last := len(parts) - 1; parts[last] > 0 {
		parts = parts[:last]
	}
	return floats.Norm(parts, 1)
}
