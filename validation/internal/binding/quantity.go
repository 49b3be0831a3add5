package binding

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/suggest"
)

// Value is a number that one side may not have.
type Value struct {
	X     float64
	Known bool
}

func known(x float64) Value { return Value{x, true} }

// Role says where a quantity is shown.
type Role uint8

// The roles.
const (
	Detail    Role = iota // in full tables
	Headline              // in brief ones too
	OnRequest             // only where it is named
)

// Quantity is one named result.
type Quantity struct {
	Name                            string
	Role                            Role
	Exact, Approximation, Simulated Value
	// Scale is the size of what surrounds the value, and so of what can be resolved.
	Scale float64
	// Share marks a service level or another share, which lies from 0 to 1.
	Share bool
	// SolverError bounds how far Exact is from the value at the true optimum.
	// SearchError is the same where the optimum was found by simulation, and so
	// is a doubt that a longer search would shrink.
	SolverError, SearchError float64
	// Imprecision is a SolverError that is too large to be granted as a tolerance.
	Imprecision float64
	// Warning says why the number may mislead.
	Warning string
	// Metric says how a random run measures it, and Estimate what that found.
	Metric   *montecarlo.Metric
	Estimate *montecarlo.Estimate

	found bool // something has named it
}

// Truth returns the exact value where there is one, and otherwise the simulated.
func (q *Quantity) Truth() Value {
	if q.Exact.Known {
		return q.Exact
	}
	return q.Simulated
}

// coarsestError is the largest SolverError, relative to a value or its scale.
const coarsestError = 1e-4

func (q *Quantity) classifyError() {
	if q.SolverError > coarsestError*max(math.Abs(q.Truth().X), q.Scale) {
		q.SolverError, q.Imprecision = 0, q.SolverError
	}
}

// quantityTable holds a case's quantities. Those that cost time are added on demand.
type quantityTable struct {
	Quantities []Quantity
	details    func(context.Context) error
	onRequest  []func(ctx context.Context, name string) error
	index      map[string]int
}

func (s *quantityTable) add(q Quantity) { s.Quantities = append(s.Quantities, q) }

// pair adds a quantity that both sides have.
func (s *quantityTable) pair(role Role, name string, exact, simulated, scale float64) {
	s.add(Quantity{Name: name, Role: role, Exact: known(exact), Simulated: known(simulated), Scale: scale})
}

func (s *quantityTable) exact(role Role, name string, x float64) {
	s.add(Quantity{Name: name, Role: role, Exact: known(x)})
}

func (s *quantityTable) measured(name string, x, scale float64) {
	s.add(Quantity{Name: name, Role: OnRequest, Simulated: known(x), Scale: scale})
}

func (s *quantityTable) position(name string) int {
	if len(s.Quantities) < 64 {
		for i := range s.Quantities {
			if s.Quantities[i].Name == name {
				return i
			}
		}
		return -1
	}
	if s.index == nil {
		s.index = make(map[string]int, len(s.Quantities))
	}
	for i := len(s.index); i < len(s.Quantities); i++ {
		s.index[s.Quantities[i].Name] = i
	}
	if at, ok := s.index[name]; ok {
		return at
	}
	return -1
}

// Complete adds the details that take further solving.
func (c *Case) Complete(ctx context.Context) error {
	details := c.details
	if c.details = nil; details == nil {
		return nil
	}
	if err := details(ctx); err != nil {
		return c.blame(err)
	}
	return c.checkFinite()
}

// Find returns the position in Quantities of a result or an input, adding it if
// need be, or -1 if there is none of that name.
func (c *Case) Find(ctx context.Context, name string) (int, error) {
	if at := c.position(name); at >= 0 {
		c.Quantities[at].found = true
		return at, nil
	}
	// A list of one is its entry.
	if at := c.position(name + ".1"); at >= 0 && c.position(name+".2") < 0 {
		return at, nil
	}
	if x, isInput := c.Scenario.Input(name); isInput {
		c.exact(OnRequest, name, x)
		return len(c.Quantities) - 1, nil
	}
	if of, ok := strings.CutPrefix(name, "approximation."); ok {
		if at := c.position(of); at >= 0 && c.Quantities[at].Approximation.Known {
			c.exact(OnRequest, name, c.Quantities[at].Approximation.X)
		}
		return c.position(name), nil
	}
	for _, add := range c.onRequest {
		if err := add(ctx, name); err != nil || c.position(name) >= 0 {
			return c.position(name), c.blame(err)
		}
	}
	err := c.Complete(ctx)
	return c.position(name), err
}

// AtHand reports whether Find would need no further work for a name.
func (c *Case) AtHand(name string) bool {
	_, isInput := c.Scenario.Input(name)
	return isInput || c.position(name) >= 0 || c.position(name+".1") >= 0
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
		if q.Metric == nil || (q.Role == OnRequest && len(c.Quantities) > manyQuantities && !q.found) {
			continue
		}
		q.Estimate = new(sample.Estimate(*q.Metric))
		q.Simulated = known(q.Estimate.Value)
		// What surrounds a part of a cost is the whole, which comes before it.
		if whole, _, isPart := strings.Cut(q.Name, ".cost."); isPart && c.position(whole+".cost") >= 0 {
			q.Scale = math.Abs(c.Quantities[c.position(whole+".cost")].Truth().X)
		}
	}
	return c.checkFinite()
}

// once makes a group of quantities be added at the first name that is missing.
func (c *Case) once(add func()) {
	done := false
	c.onRequest = append(c.onRequest, func(context.Context, string) error {
		if !done {
			done = true
			add()
		}
		return nil
	})
}

func buyerName(index int) string { return "buyer." + strconv.Itoa(index+1) }

func indicator(yes bool) float64 {
	if yes {
		return 1
	}
	return 0
}
