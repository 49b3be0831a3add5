package validation

// Policies are ranked by their total cost or profit. Random ones are compared on common random numbers: all get the
// same run lengths and replications, and the interval of a gap is that of the paired differences. The replications
// double until the best stands out, or the budget is spent.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

const (
	// tieEventBudget is the events after which a ranking gives up breaking a tie.
	tieEventBudget = 5e7
	// rankedDigits is the digits on which totals are ranked, so that policies that are equal on paper keep their
	// order.
	rankedDigits = 12
)

// candidate is one policy in a ranking.
type candidate struct {
	*evaluation
	name      string
	positions []int // of the quantities that it shows
}

// quantity returns one of those shown, or nil.
func (c *candidate) quantity(name string) *quantity.Quantity {
	for _, position := range c.positions {
		if c.Quantities[position].Name == name {
			return &c.Quantities[position]
		}
	}
	return nil
}

func (c *candidate) hasProfit() bool { return c.quantity("total.profit") != nil }

func (c *candidate) samePolicy(other *candidate) bool {
	return slices.EqualFunc(c.positions, other.positions, func(i, j int) bool {
		a := &c.Quantities[i]
		b := &other.Quantities[j]
		return a.Name == b.Name && math.Abs(a.Exact.X-b.Exact.X) <= roundingTolerance(a)
	})
}

// ranking ranks candidates by their total cost or, in pricing, profit.
type ranking struct {
	options    Options
	candidates []*candidate // gains are counted against the first
	measure    string       // cost or profit
	sign       float64      // turns the measure into something to make least
	notes      []string
}

// Compare ranks policies, best first. Given one scenario, it solves every
// policy that applies to its chain; given several, it takes them as they are.
// Random ones meet the same random numbers.
//
// Beside its own quantities each gets the rows rank, gap (to the best) and
// gap.share, and vendor.gain and buyer.N.gain against the first policy listed.
func Compare(ctx context.Context, all []*scenarios.Scenario, options Options) (*Report, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	options.Brief = true
	options.Quantities = nil
	r := &ranking{options: options}
	for _, s := range all {
		if err := r.add(ctx, s, ""); err != nil {
			return nil, err
		}
	}
	if len(all) == 1 {
		if err := r.addAlternatives(ctx); err != nil {
			return nil, err
		}
	}
	if err := r.chooseMeasure(); err != nil {
		return nil, err
	}
	if err := r.simulate(ctx); err != nil {
		return nil, err
	}
	return r.report(), nil
}

func (r *ranking) note(text string) { r.notes = append(r.notes, text) }

// add evaluates a scenario, and adds it under its name and a suffix. A name that is taken gets a number.
func (r *ranking) add(ctx context.Context, s *scenarios.Scenario, suffix string) error {
	e, err := evaluate(ctx, s, r.options)
	if err != nil {
		return err
	}
	added := &candidate{evaluation: e, name: s.Name + suffix}
	sameName := func(other *candidate) bool { return other.name == added.name }
	for n := 2; slices.ContainsFunc(r.candidates, sameName); n++ {
		added.name = fmt.Sprintf("%s%s (%d)", s.Name, suffix, n)
	}
	for i := range e.Quantities {
		q := &e.Quantities[i]
		if q.Role == quantity.Headline || strings.HasSuffix(q.Name, ".peak_stock") {
			added.positions = append(added.positions, i)
		}
	}
	r.candidates = append(r.candidates, added)
	return nil
}

// addAlternatives puts the policies that apply to the one candidate's chain in its place. The candidate stays too,
// unless it is one of them.
func (r *ranking) addAlternatives(ctx context.Context) error {
	own := r.candidates[0]
	r.candidates = nil
	for _, alternative := range own.Alternatives() {
		s, err := own.Scenario.With(alternative.Settings...)
		if err == nil {
			err = r.add(ctx, s, "/"+alternative.Name)
		}
		if located, ok := errors.AsType[*scenarios.Error](err); ok {
			r.note(fmt.Sprintf("%s is left out: %s: %s.", alternative.Name, located.Key, located.Reason))
			continue
		}
		if err != nil {
			return err
		}
	}
	if same := slices.IndexFunc(r.candidates, own.samePolicy); same >= 0 {
		r.note(fmt.Sprintf("The scenario's own policy is %s.", r.candidates[same].name))
		return nil
	}
	own.name += "/as-given"
	if own.Payer == "" || own.hasProfit() {
		r.candidates = slices.Insert(r.candidates, 0, own)
	} else {
		r.candidates = append(r.candidates, own) // gains stay counted against lot-for-lot
	}
	return nil
}

func (r *ranking) chooseMeasure() error {
	if len(r.candidates) == 0 {
		return errors.New("there is nothing to compare")
	}
	first := r.candidates[0]
	for _, c := range r.candidates {
		if c.hasProfit() != first.hasProfit() {
			const format = "%s and %s cannot be ranked together: one has a profit, the other only costs"
			return fmt.Errorf(format, first.name, c.name)
		}
	}
	if first.hasProfit() {
		r.measure = "profit"
		r.sign = -1
	} else {
		r.measure = "cost"
		r.sign = 1
	}
	return nil
}

// simulate runs the random candidates, each as far as it needs, and then all together until the best stands out.
func (r *ranking) simulate(ctx context.Context) error {
	random := slices.DeleteFunc(slices.Clone(r.candidates), func(c *candidate) bool { return c.sample == nil })
	if len(random) == 0 {
		return nil
	}
	if err := shareRunLengths(ctx, random); err != nil {
		return err
	}
	replications := 0
	for _, c := range random {
		if err := c.simulate(ctx, c.positions, nil); err != nil {
			return err
		}
		replications = max(replications, c.sample.Size())
	}
	lengthGiven := r.options.Replications > 0 || r.options.Precision > 0
	for {
		events, err := growAll(ctx, random, replications)
		if err != nil {
			return err
		}
		replications *= 2
		affordable := events <= tieEventBudget && replications <= montecarlo.MaxReplications
		if lengthGiven || !affordable || !r.bestIsTied() {
			break
		}
	}
	if len(random) > 1 {
		r.note("The random runs share their random numbers, " +
			"and the intervals of gaps and gains are those of the paired differences.")
	}
	return nil
}

// shareRunLengths finds each sample's warm-up and horizon, and gives all the longest. Those that were given stay as
// they are.
func shareRunLengths(ctx context.Context, random []*candidate) error {
	var warmup, horizon float64
	for _, c := range random {
		if err := c.sample.Settle(ctx); err != nil {
			return c.RunError(ctx, err)
		}
		warmup = max(warmup, c.sample.Warmup)
		horizon = max(horizon, c.sample.Horizon)
	}
	for _, c := range random {
		c.sample.Lengthen(warmup, horizon)
	}
	return nil
}

// growAll brings every sample to so many replications, and returns the events of them all.
func growAll(ctx context.Context, random []*candidate, replications int) (events float64, err error) {
	for _, c := range random {
		if err := c.sample.GrowTo(ctx, replications); err != nil {
			return 0, c.RunError(ctx, err)
		}
		if err := c.Measure(c.sample); err != nil {
			return 0, err
		}
		events += c.sample.Events() * float64(replications)
	}
	return events, nil
}

func (r *ranking) total(c *candidate) *quantity.Quantity { return c.quantity("total." + r.measure) }

// ranked returns the candidates, the best first. Those that miss a target come last.
func (r *ranking) ranked() []*candidate {
	missesTarget := func(c *candidate) bool { return c.MissedTarget() != "" }
	loss := func(c *candidate) float64 { return numeric.RoundToDigits(r.sign*r.total(c).Truth().X, rankedDigits) }
	ranked := slices.Clone(r.candidates)
	slices.SortStableFunc(ranked, func(a, b *candidate) int {
		return cmp.Or(compareBools(missesTarget(a), missesTarget(b)), cmp.Compare(loss(a), loss(b)))
	})
	return ranked
}

// tied reports whether only sampling error parts two candidates.
func (r *ranking) tied(a, b *candidate) bool {
	gap := differenceRow(1, r.total(a), r.total(b))
	return gap.Analytic == nil && gap.Simulated != nil && math.Abs(*gap.Simulated) <= *gap.HalfWidth
}

func (r *ranking) bestIsTied() bool {
	ranked := r.ranked()
	return slices.ContainsFunc(ranked[1:], func(c *candidate) bool { return r.tied(c, ranked[0]) })
}
