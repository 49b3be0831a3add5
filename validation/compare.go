package validation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/binding"
)

// entrant is one policy in a comparison.
type entrant struct {
	*evaluation
	name      string
	positions []int
}

func (e *entrant) quantity(name string) *binding.Quantity {
	for _, at := range e.positions {
		if e.Quantities[at].Name == name {
			return &e.Quantities[at]
		}
	}
	return nil
}

// ranking ranks entrants by their total cost or, in pricing, profit.
type ranking struct {
	options  Options
	entrants []*entrant
	measure  string  // cost or profit
	sign     float64 // turns the measure into something to make least
	notes    []string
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
	options.Brief, options.Quantities = true, nil
	c := &ranking{options: options}
	for _, s := range all {
		if err := c.enter(ctx, s, ""); err != nil {
			return nil, err
		}
	}
	if len(all) == 1 {
		if err := c.enterAlternatives(ctx); err != nil {
			return nil, err
		}
	}
	if err := c.chooseMeasure(); err != nil {
		return nil, err
	}
	if err := c.simulate(ctx); err != nil {
		return nil, err
	}
	return c.report(), nil
}

func (c *ranking) enter(ctx context.Context, s *scenarios.Scenario, policy string) error {
	e, err := evaluate(ctx, s, c.options)
	if err != nil {
		return err
	}
	name := s.Name + policy
	for n := 2; slices.ContainsFunc(c.entrants, func(other *entrant) bool { return other.name == name }); n++ {
		name = fmt.Sprintf("%s (%d)", s.Name, n)
	}
	next := &entrant{evaluation: e, name: name}
	for i := range e.Quantities {
		if q := &e.Quantities[i]; q.Role == binding.Headline || strings.HasSuffix(q.Name, ".peak_stock") {
			next.positions = append(next.positions, i)
		}
	}
	c.entrants = append(c.entrants, next)
	return nil
}

func (c *ranking) enterAlternatives(ctx context.Context) error {
	own := c.entrants[0]
	c.entrants = nil
	for _, alternative := range own.Alternatives() {
		s, err := own.Scenario.With(alternative.Settings...)
		if err == nil {
			err = c.enter(ctx, s, "/"+alternative.Name)
		}
		if located, ok := errors.AsType[*scenarios.Error](err); ok {
			c.notes = append(c.notes, fmt.Sprintf("%s is left out: %s: %s.", alternative.Name, located.Key, located.Reason))
		} else if err != nil {
			return err
		}
	}
	if same := slices.IndexFunc(c.entrants, own.samePolicy); same >= 0 {
		c.notes = append(c.notes, fmt.Sprintf("The scenario's own policy is %s.", c.entrants[same].name))
		return nil
	}
	own.name += "/as-given"
	if own.Payer == "" || own.quantity("total.profit") != nil {
		c.entrants = slices.Insert(c.entrants, 0, own)
	} else {
		c.entrants = append(c.entrants, own) // gains stay counted against lot-for-lot
	}
	return nil
}

func (e *entrant) samePolicy(other *entrant) bool {
	return slices.EqualFunc(e.positions, other.positions, func(a, b int) bool {
		x, y := &e.Quantities[a], &other.Quantities[b]
		return x.Name == y.Name && math.Abs(x.Exact.X-y.Exact.X) <= roundingTolerance(x)
	})
}

func (c *ranking) chooseMeasure() error {
	if len(c.entrants) == 0 {
		return errors.New("there is nothing to compare")
	}
	earns := func(e *entrant) bool { return e.quantity("total.profit") != nil }
	c.measure, c.sign = "cost", 1
	if earns(c.entrants[0]) {
		c.measure, c.sign = "profit", -1
	}
	for _, e := range c.entrants {
		if earns(e) != earns(c.entrants[0]) {
			return fmt.Errorf("%s and %s cannot be ranked together: one has a profit, the other only costs", c.entrants[0].name, e.name)
		}
	}
	return nil
}

// simulate gives the random entrants the same run lengths and replications, so
// that their differences can be paired. It goes on until the best stands out.
func (c *ranking) simulate(ctx context.Context) error {
	random := slices.DeleteFunc(slices.Clone(c.entrants), func(e *entrant) bool { return e.sample == nil })
	if len(random) == 0 {
		return nil
	}
	if err := shareLengths(ctx, random); err != nil {
		return err
	}
	replications := 0
	for _, e := range random {
		if err := e.simulate(ctx, e.positions, nil); err != nil {
			return err
		}
		replications = max(replications, e.sample.Size())
	}
	for ; ; replications *= 2 {
		work := 0.0
		for _, e := range random {
			if err := e.sample.GrowTo(ctx, replications); err != nil {
				return e.RunError(ctx, err)
			}
			if err := e.Measure(e.sample); err != nil {
				return err
			}
			work += e.sample.Events() * float64(replications)
		}
		asked := c.options.Replications > 0 || c.options.Precision > 0
		if asked || work > tieBudget || 2*replications > montecarlo.MaxReplications || !c.hasCloseRunnerUp() {
			break
		}
	}
	if len(random) > 1 {
		c.notes = append(c.notes, "The random runs share their random numbers, and the intervals of gaps and gains are those of the paired differences.")
	}
	return nil
}

// tieBudget is the events after which a comparison gives up breaking a tie.
const tieBudget = 5e7

// shareLengths settles each sample, and gives all the longest lengths found.
// Those that were given stay as they are.
func shareLengths(ctx context.Context, random []*entrant) error {
	var warmup, horizon float64
	for _, e := range random {
		if err := e.sample.Settle(ctx); err != nil {
			return e.RunError(ctx, err)
		}
		warmup, horizon = max(warmup, e.sample.Warmup), max(horizon, e.sample.Horizon)
	}
	for _, e := range random {
		e.sample.Lengthen(warmup, horizon)
	}
	return nil
}

func (c *ranking) total(e *entrant) *binding.Quantity { return e.quantity("total." + c.measure) }

// ranked puts last those that miss a target.
func (c *ranking) ranked() []*entrant {
	ranked := slices.Clone(c.entrants)
	slices.SortStableFunc(ranked, func(a, b *entrant) int {
		x, y := c.sign*c.total(a).Truth().X, c.sign*c.total(b).Truth().X
		return cmp.Or(count(a.MissedTarget() != "")-count(b.MissedTarget() != ""), cmp.Compare(roundTo(x, 12), roundTo(y, 12)))
	})
	return ranked
}

// tied reports whether only noise parts two entrants.
func (c *ranking) tied(a, b *entrant) bool {
	gap := difference("", "", 1, c.total(a), c.total(b))
	return gap.Analytic == nil && gap.Simulated != nil && math.Abs(*gap.Simulated) <= *gap.HalfWidth
}

func (c *ranking) hasCloseRunnerUp() bool {
	ranked := c.ranked()
	return slices.ContainsFunc(ranked[1:], func(e *entrant) bool { return c.tied(e, ranked[0]) })
}

// difference is the row of sign·(a − b).
func difference(scenario, name string, sign float64, a, b *binding.Quantity) Row {
	row := Row{Scenario: scenario, Quantity: name}
	if a.Exact.Known && b.Exact.Known {
		row.Analytic = new(sign*(a.Exact.X-b.Exact.X) + 0)
	}
	if a.Simulated.Known && b.Simulated.Known {
		row.Simulated, row.HalfWidth = new(sign*(a.Simulated.X-b.Simulated.X)+0), new(0.0)
	}
	switch either := cmp.Or(a.Estimate, b.Estimate); {
	case a == b || either == nil || row.HalfWidth == nil:
	case a.Estimate != nil && b.Estimate != nil:
		*row.HalfWidth = montecarlo.Difference(*a.Estimate, *b.Estimate).HalfWidth
	default:
		*row.HalfWidth = either.HalfWidth
	}
	return row
}

func (c *ranking) report() *Report {
	baseline, ranked := c.entrants[0], c.ranked()
	report, best := NewReport(c.options), c.total(ranked[0])
	var notes, payers notebook
	for i, e := range ranked {
		report.Rows = append(report.Rows, Row{Scenario: e.name, Quantity: "rank", Analytic: new(float64(i + 1))})
		for _, at := range e.positions {
			row := e.row(at)
			row.Scenario = e.name
			report.Rows = append(report.Rows, row)
		}
		gap := difference(e.name, "gap", c.sign, c.total(e), best)
		report.Rows = append(report.Rows, gap)
		if size := math.Abs(best.Truth().X); size > 0 {
			report.Rows = append(report.Rows, scaled(gap, "gap.share", 1/size))
		}
		if i > 0 && c.tied(e, ranked[0]) {
			c.notes = append(c.notes, fmt.Sprintf("%s cannot be told from %s at this precision.", e.name, ranked[0].name))
		}
		report.Rows = append(report.Rows, c.gains(e, baseline)...)
		notes.add(e.name, e.notes())
		if e.Payer != "" {
			payers.add(e.name, []string{e.Payer + "."})
		}
	}
	c.notes = append(c.notes, fmt.Sprintf("A gain is how much better off a party is than under %s; a negative one is a loss.", baseline.name))
	if len(payers.texts) > 1 {
		c.notes = append(c.notes, "The policies differ in who pays for a shipment, which moves cost between the parties.")
		for _, text := range payers.texts {
			c.notes = append(c.notes, fmt.Sprintf("In %s, %s", strings.Join(payers.names[text], ", "), text))
		}
	}
	report.Notes = slices.Concat(c.notes, notes.lines(len(ranked)))
	return report
}

func (c *ranking) gains(e, baseline *entrant) (rows []Row) {
	before := map[string]*binding.Quantity{}
	for _, at := range baseline.positions {
		before[baseline.Quantities[at].Name] = &baseline.Quantities[at]
	}
	for _, at := range e.positions {
		q := &e.Quantities[at]
		if party, ok := strings.CutSuffix(q.Name, "."+c.measure); ok && party != "total" && before[q.Name] != nil {
			rows = append(rows, difference(e.name, party+".gain", c.sign, before[q.Name], q))
		}
	}
	return rows
}

func scaled(row Row, name string, factor float64) Row {
	row.Quantity = name
	for _, x := range []**float64{&row.Analytic, &row.Simulated, &row.HalfWidth} {
		if *x != nil {
			*x = new(**x * factor)
		}
	}
	return row
}
