package custom

// The best policy of a sampled model is found in two stages. Pilot runs at random points
// across the bounds find a start, and package optimize goes on from there, with all
// policies on common random numbers.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/validation/internal/quantity"
)

// maxSampledDecisions is as many as nested searches on random runs can take.
const maxSampledDecisions = 4

// candidate is a policy in a search, for which a failed run only means infeasible.
type candidate struct{ montecarlo.Model }

func (c candidate) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	totals, err := c.Model.Replicate(ctx, run, first, count)
	if quantity.IsRefusal(err) {
		err = errors.Join(optimize.ErrInfeasible, err)
	}
	return totals, err
}

func (m *model) pilot(ctx context.Context, policy []float64) (simulation.Sampler, error) {
	return m.engine.Sampler(ctx, m.ValuesUnder(policy), simulation.Options{CostOnly: true})
}

func (m *model) searchSampled(ctx context.Context, c *quantity.Case) (*quantity.SimulatedSearch, error) {
	if len(m.free) > maxSampledDecisions {
		reason := fmt.Sprintf("at most %d decisions can be found by sampling; give the others", maxSampledDecisions)
		return nil, &description.Fault{Key: "policy.solve", Reason: reason}
	}
	start, common, err := m.scan(ctx)
	if err != nil {
		return nil, err
	}
	problem := optimize.Problem{Cost: m.measures.Loss, Effort: c.Run.SearchEffort(), Starts: c.Run.Starts}
	problem.Model = func(policy []float64) montecarlo.Model {
		sampler, err := m.pilot(ctx, policy)
		if err != nil {
			return nil
		}
		return optimize.Paired(candidate{sampler}, common)
	}
	for i, t := range m.free {
		problem.Axes = append(problem.Axes, axisOf(t, start[i]))
	}
	result, err := optimize.Noisy(ctx, problem, c.SearchSettings())
	if err != nil {
		return nil, quantity.SimulatorError(ctx, "policy.solve", err)
	}
	m.noteBounds(c, result.At, make([]float64, len(m.free)))
	return &quantity.SimulatedSearch{Problem: problem, Result: result, PolicyAt: m.termsUnder}, nil
}

// axisOf gives a decision first steps of about a quarter of its value, over which a cost
// usually changes by more than its noise.
func axisOf(t description.Term, start float64) optimize.Axis {
	const (
		wideRatio              = 4 // of the bounds, past which the steps are factors
		stepFactor, stepShare  = 1.3, 0.25
		fewestSteps, mostSteps = 8, 64 // across the bounds
	)
	axis := optimize.Axis{Start: start, Low: t.Low, High: t.High, Whole: t.Whole, Strewn: true}
	if t.Low > 0 && t.High > wideRatio*t.Low {
		axis.Log = true
		axis.Step = math.Log(stepFactor)
		return axis
	}
	width := t.High - t.Low
	step := numeric.Clamp(stepShare*math.Abs(start), width/mostSteps, width/fewestSteps)
	axis.Step = max(step, math.SmallestNonzeroFloat64)
	return axis
}

// scanPoints, for each decision, take about a twentieth of a second.
const scanPoints = 48

// scan returns the best of some pilot runs across the bounds, and its profile.
func (m *model) scan(ctx context.Context) (best []float64, profile montecarlo.Profile, failure error) {
	loss := m.measures.Loss
	if m.CycleMean {
		loss = m.measures.LossPerTime // a pilot closes no cycles
	}
	rng := rand.New(rand.NewPCG(1, 1))
	least := math.Inf(1)
	for point := range scanPoints * len(m.free) {
		policy := m.randomPolicy(rng, point%2 == 1)
		sampler, err := m.pilot(ctx, policy)
		if err != nil {
			failure = err
			continue
		}
		if cost := loss.Of(sampler.Pilot); cost < least {
			least = cost
			best = policy
			profile = sampler.Profile()
		}
	}
	if best != nil {
		return best, profile, nil
	}
	if fault, ok := errors.AsType[*description.Fault](failure); ok {
		worded := *fault
		worded.Reason = noPolicyRuns + fault.Reason
		return nil, profile, &worded
	}
	return nil, profile, failure
}

// randomPolicy draws evenly within the bounds or, since upper bounds are often generous,
// over the three decades below them.
func (m *model) randomPolicy(rng *rand.Rand, favourSmall bool) []float64 {
	const decades = 1000
	policy := make([]float64, len(m.free))
	for i, t := range m.free {
		share := rng.Float64()
		if favourSmall && t.Low >= 0 {
			share = (math.Pow(decades, share) - 1) / (decades - 1)
		}
		policy[i] = t.Low + share*(t.High-t.Low)
		if t.Whole {
			policy[i] = math.Round(policy[i])
		}
	}
	return policy
}

// termsUnder returns a case that has only a policy's decisions and parameters.
func (m *model) termsUnder(policy []float64) *quantity.Case {
	c := new(quantity.Case)
	m.addTerms(c, m.ValuesUnder(policy))
	return c
}

// addSearchErrors gives each result its spread over the policies that may be best.
func (m *model) addSearchErrors(c *quantity.Case, search *quantity.SimulatedSearch) {
	var rivals []*quantity.Case
	for _, rival := range search.Result.Rivals {
		rivals = append(rivals, m.termsUnder(rival.At))
	}
	c.AddSearchErrors(search, rivals, c.Objective.Quantity)
}

// pilotCostUnder has no error but rounding, since all pilots meet the same random numbers.
func (m *model) pilotCostUnder(ctx context.Context) costUnder {
	const rounding = 1e-9
	return func(policy []float64) (cost, errorBound float64, ok bool) {
		sampler, err := m.pilot(ctx, policy)
		if err != nil {
			return 0, 0, false
		}
		loss := m.measures.LossPerTime
		return loss.Of(sampler.Pilot), rounding * simulation.GrossValue(loss, sampler.Pilot), true
	}
}

// voidBlindSearch voids the results of a search whose runs are too short to see a part of the cost
// that matters. It would take any policy that neglects that part for the better one.
func (m *model) voidBlindSearch(c *quantity.Case, search *quantity.SimulatedSearch, sampler simulation.Sampler) {
	const matters = 0.01 // of the cost; less would hardly move a best policy
	sample := search.Result.Sample
	profile := sampler.Profile()
	share, cause := profile.UnseenShare(m.measures.LossPerTime, float64(sample.Size())*sample.Horizon)
	if share > matters {
		reason := "the search for the best policy cannot see enough of a rare thing with a large effect: " + cause
		m.voidResults(c, reason)
		c.Note("Warning: %s.", reason)
	}
}
