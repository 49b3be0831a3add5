package binding

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/internal/custom"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/scenarios"
)

// bindRandom integrates where it can, and samples otherwise.
func (m *customCase) bindRandom(ctx context.Context) error {
	c := m.c
	if m.Renews {
		other := map[bool]string{true: "long-run", false: "cycle-mean"}[m.CycleMean]
		c.Variants = []Variant{{[]scenarios.Setting{{Key: "criterion", Value: other}}, "It agrees there under criterion: " + other + ". Papers often confuse the two criteria."}}
	}
	untouched := *c
	integrator := custom.NewIntegrator(m.Model)
	m.run = func(ctx context.Context, values []float64, options custom.Options, into *custom.Outcome) error {
		if integrator.Runs > maxSearchRuns {
			return custom.ErrNotIntegrable
		}
		return integrator.Run(ctx, values, options, into)
	}
	err := custom.ErrNotIntegrable
	if !c.Transient() {
		err = m.bindExactly(ctx)
	}
	if c.Work = integrator.Runs; err == nil {
		c.Method = "quadrature"
		m.dropCarried(integrator.Carried)
		err = m.confirm(ctx, integrator.Draws)
	}
	if !errors.Is(err, custom.ErrNotIntegrable) && !errors.Is(err, errUnconfirmed) {
		return err
	}
	if *c = untouched; (m.Renews || m.Until != custom.None) && !c.Transient() {
		c.note("The results are by Monte Carlo, and not by quadrature: %v.", err)
	}
	return m.bindSampled(ctx)
}

var errUnconfirmed = errors.New("which sampling does not confirm")

// maxSearchRuns is the simulated cycles after which a search gives up on quadrature.
const maxSearchRuns = 2e7

// dropCarried removes what one cycle cannot tell of a state that outlives it.
func (m *customCase) dropCarried(carried []bool) {
	for i, s := range m.States {
		if carried[i] {
			m.c.Quantities, m.c.index = slices.DeleteFunc(m.c.Quantities, func(q Quantity) bool {
				return q.Name == "state."+s.Name+".mean" || q.Name == "state."+s.Name+".peak" || q.Name == "state."+s.Name+".least"
			}), nil
			m.c.note("%s is left over from the last cycle for a while, so its mean and extremes are not given; leave renews out to have them sampled.", s.Name)
		}
	}
}

// confirm holds the quadrature against a short Monte Carlo run.
func (m *customCase) confirm(ctx context.Context, draws int) error {
	c := m.c
	if c.run.Hasty {
		return nil
	}
	sampler, err := m.Sampler(ctx, m.values, custom.Options{Quiet: true, Patient: true})
	if err != nil {
		return err
	}
	sample := montecarlo.New(sampler, montecarlo.Settings{Seed: c.run.Seed, Workers: c.run.Workers})
	sample.TakeAsSettled()
	if err := sample.GrowTo(ctx, 32); err != nil {
		return err
	}
	cycles := float64(sample.Size()) * sample.Horizon
	if m.Until == custom.None {
		cycles /= m.outcome.Totals[0]
	}
	for _, measure := range m.measures {
		at := c.position(measure.name)
		if at < 0 {
			continue
		}
		q, e := &c.Quantities[at], sample.Estimate(measure.Metric)
		// A short run may see nothing of a rare, large amount. The quadrature knows its spread.
		var spread float64
		for _, term := range measure.Amount {
			spread += math.Sqrt(m.outcome.Variances[term.Total]/cycles) / measure.Per.In(m.outcome.Totals)
		}
		if math.Abs(e.Value-q.Simulated.X) > e.SureHalfWidth+5*spread+1e-6*max(q.Scale, math.Abs(e.Value)) {
			return fmt.Errorf("it gave %.7g for %s, %w", q.Simulated.X, q.Name, errUnconfirmed)
		}
	}
	c.note("The results are by quadrature, of simulated cycles over their draws (at most %d in each). A short Monte Carlo run confirms them.", draws)
	return nil
}

func (m *customCase) bindSampled(ctx context.Context) error {
	c := m.c
	result, err := m.searchSampled(ctx)
	if err == nil && m.Renews {
		err = m.CheckRenews(ctx, m.values, m.options())
	}
	if err != nil {
		return err
	}
	sampler, err := m.Sampler(ctx, m.values, custom.Options{Patient: !c.run.Hasty, Window: c.Transient()})
	if err != nil {
		return err
	}
	c.Random, c.Method = sampler, "monte-carlo"
	m.addTerms()
	firings := 0.0
	for i := range m.Events {
		firings = max(firings, sampler.Pilot[m.EventTotal(i)])
	}
	for i := range m.measures {
		measure := &m.measures[i]
		q := Quantity{Name: measure.name, Role: measure.role, Metric: &measure.Metric}
		switch per := measure.Per.In(sampler.Pilot); {
		case measure.money && !m.CycleMean:
			q.Scale = sizeOf(m.loss, sampler.Pilot) * indicator(measure.role == Detail)
		case measure.state != custom.None:
			q.Scale = sampler.Extents[measure.state]
		case measure.NeverNegative && per > 0:
			q.Scale = firings / per
		}
		if c.add(q); measure.state != custom.None && max(m.Cycle, m.Until) != custom.None && !c.Transient() {
			for side, total := range []int{m.PeakTotal(measure.state), m.LeastTotal(measure.state)} {
				q.Name, q.Warning = "state."+m.States[measure.state].Name+[...]string{".peak", ".least"}[side], extremesWarning
				q.Metric = &montecarlo.Metric{Amount: montecarlo.Total(total), Per: montecarlo.Total(m.ClosedTotal())}
				c.add(q)
			}
		}
	}
	c.afterRun = func() error {
		for _, s := range m.States {
			if e := c.Quantities[c.position("state."+s.Name+".mean")].Estimate; e.Unsettled && c.run.Warmup == nil {
				return &analytic.InputError{Key: "state." + s.Name, Reason: "the model has no steady state within reach: after the longest warm-up, " + s.Name + " still depends on the age of the run"}
			}
		}
		fired := make([]bool, len(m.Events))
		for i, e := range m.Events {
			q := &c.Quantities[c.position("event."+e.Name+".rate")]
			fired[i] = q.Simulated.X > 0 || sampler.Pilot[m.EventTotal(i)] > 0
		}
		m.noteSilent(fired)
		return nil
	}
	if m.Until != custom.None {
		c.note("Under until, a replication's length counts runs, and not time.")
	}
	if result != nil {
		m.addSearchErrors(result)
	}
	return nil
}

const extremesWarning = "Under chance, a peak or a least is the mean of each cycle's own."

// maxSampledDecisions is as many as nested searches on random runs can take.
const maxSampledDecisions = 4

// candidate is a policy in a search, for which a failed run only means infeasible.
type candidate struct{ *custom.Sampler }

func (c candidate) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	totals, err := c.Sampler.Replicate(ctx, run, first, count)
	if _, failed := errors.AsType[*custom.Fault](err); failed {
		err = errors.Join(optimize.ErrInfeasible, err)
	}
	return totals, err
}

// searchSampled finds the free decisions on common random numbers.
func (m *customCase) searchSampled(ctx context.Context) (*optimize.Result, error) {
	terms, _ := m.free()
	if terms == nil {
		return nil, nil
	} else if len(terms) > maxSampledDecisions {
		return nil, &analytic.InputError{Key: "policy.solve", Reason: fmt.Sprintf("at most %d decisions can be found by sampling; give the others", maxSampledDecisions)}
	}
	pilot := func(at []float64) (*custom.Sampler, error) {
		return m.Sampler(ctx, place(slices.Clone(m.values), terms, at), custom.Options{Quiet: true})
	}
	start, common, err := m.scan(terms, pilot)
	if err != nil {
		return nil, err
	}
	problem := optimize.Problem{Cost: m.loss, Effort: m.c.run.effort(), Model: func(at []float64) montecarlo.Model {
		sampler, err := pilot(at)
		if err != nil {
			return nil
		}
		return optimize.Paired(candidate{sampler}, common)
	}}
	for i, t := range terms {
		axis := optimize.Axis{Start: start[i], Low: t.Low, High: t.High, Whole: t.Whole, Log: t.Low > 0 && t.High > 4*t.Low, Step: math.Log(1.3)}
		if width := t.High - t.Low; !axis.Log {
			axis.Step = max(numeric.Clamp(math.Abs(start[i])/4, width/64, width/8), math.SmallestNonzeroFloat64)
		}
		problem.Axes = append(problem.Axes, axis)
	}
	result, err := optimize.Noisy(ctx, problem, m.c.searchSettings())
	if _, failed := errors.AsType[*custom.Fault](err); err != nil && !failed {
		return nil, simulatorError(ctx, "policy.solve", err)
	} else if err != nil {
		return nil, err
	}
	place(m.values, terms, result.At)
	m.noteBounds(terms, result.At, make([]float64, len(terms)))
	return &result, nil
}

// scan returns the best of some short runs across the bounds, and its profile.
func (m *customCase) scan(terms []custom.Term, pilot func([]float64) (*custom.Sampler, error)) (best []float64, profile montecarlo.Profile, failure error) {
	rng, least := rand.New(rand.NewPCG(1, 1)), math.Inf(1)
	loss := m.loss
	if m.CycleMean {
		loss = montecarlo.PerTime(m.money("", 1, -1, m.FlowTotal)) // a pilot closes no cycles
	}
	for point := range 48 * len(terms) {
		at := make([]float64, len(terms))
		for i, t := range terms {
			u := rng.Float64()
			if t.Low >= 0 && point%2 == 1 {
				u = (math.Pow(1000, u) - 1) / 999
			}
			if at[i] = t.Low + u*(t.High-t.Low); t.Whole {
				at[i] = math.Round(at[i])
			}
		}
		if sampler, err := pilot(at); err != nil {
			failure = err
		} else if cost := loss.Of(sampler.Pilot); cost < least {
			best, profile, least = at, sampler.Guess, cost
		}
	}
	if best != nil {
		return best, profile, nil
	}
	if fault, ok := errors.AsType[*custom.Fault](failure); ok {
		return nil, profile, &analytic.InputError{Key: fault.Key, Reason: "no policy within the bounds could be run. " + fault.Reason}
	}
	return nil, profile, failure
}

// addSearchErrors gives each result its spread over the policies that may be best.
func (m *customCase) addSearchErrors(result *optimize.Result) {
	terms, _ := m.free()
	var others []*Case
	for _, rival := range result.Rivals {
		other := *m
		other.c, other.values = new(Case), place(slices.Clone(m.values), terms, rival.At)
		other.addTerms()
		others = append(others, other.c)
	}
	m.c.addSearchErrors(result, others, m.loss, m.c.Objective)
}
