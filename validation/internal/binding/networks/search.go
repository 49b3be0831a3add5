package networks

// Where no exact solver applies, optimize.Noisy searches the simulation. Each open decision is an axis. A lot moves by
// factors, from the economic order quantity. A reorder point moves by steps, as an offset from the mean demand that it
// must cover, so that it stays near its best as the lot changes. No result is taken from those starting formulas.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim/network"
	"example.com/stocktake.git/validation/internal/quantity"
)

const (
	// maxNested is the most decisions that are searched one inside another, since each multiplies the work.
	maxNested = 3
	// maxSearched is the most that are searched at all.
	maxSearched = 60
)

// These say where the search starts, and how it moves. Their sizes are a matter of judgement.
const (
	// lotFactor is the first move of a lot. The cost is flat near the best lot, so noise would hide a small one.
	lotFactor = 1.4
	// lotRange is the factor by which a lot may differ from its start.
	lotRange = 50
	// The economic order quantity is 0 if orders are free. So a lot starts at no less than the demand during the
	// stage's delay over maxOrdersInDelay, nor than demand's variance-to-mean ratio over maxLotsInDispersion.
	maxOrdersInDelay    = 100
	maxLotsInDispersion = 10
	// Steady demand has no spread to step by. So a spread counts as no less than the demand during the stage's delay
	// over maxSpreadsInDelay nor, since the delay may be 0 too, than the demand in a time of minSpreadTime.
	maxSpreadsInDelay = 20
	minSpreadTime     = 1e-3
)

// decision is a stage's lot or its reorder point.
type decision struct {
	stage int
	isLot bool
}

// policySpace lays the open decisions out as axes. A stage's lot comes before its point.
type policySpace struct {
	*networkCase
	stageLoads []multistage.Load // under the policy as it was given
	decisions  []decision
	axes       []optimize.Axis
}

func (n *networkCase) policySpace() *policySpace {
	s := &policySpace{networkCase: n, stageLoads: networkEngine(n.Network).Loads()}
	add := func(d decision, axis optimize.Axis) {
		s.decisions = append(s.decisions, d)
		s.axes = append(s.axes, axis)
	}
	for i, load := range s.stageLoads {
		in := &n.inputs[i]
		if findsQuantity(in) {
			add(decision{stage: i, isLot: true}, lotAxis(in, load))
		}
		if findsPoint(in) {
			add(decision{stage: i}, pointAxis(&n.Stages[i], load))
		}
	}
	if len(s.axes) > maxNested {
		for i := 1; i < len(s.axes); i++ {
			s.axes[i].Apart = true
		}
	}
	return s
}

func lotAxis(in *scenarios.Stage, load multistage.Load) optimize.Axis {
	economicLot := math.Sqrt(2 * in.OrderCost * load.Mean / in.HoldingCost)
	start := max(economicLot, load.Mean*load.Delay/maxOrdersInDelay, load.Variance/load.Mean/maxLotsInDispersion)
	axis := optimize.Axis{Step: math.Log(lotFactor), Log: true}
	if !load.Whole {
		axis.Start = start
		axis.Low = start / lotRange
		axis.High = lotRange * start
		return axis
	}
	start = max(start, 1)
	axis.Start = math.Round(start)
	axis.Low = 1
	axis.High = math.Round(lotRange * start)
	axis.Whole = true
	return axis
}

// pointAxis steps by half the spread of the demand during the stage's delay.
func pointAxis(stage *network.Stage, load multistage.Load) optimize.Axis {
	_, leadSD := stage.LeadTime.Moments()
	spread := math.Sqrt(load.Variance*load.Delay) + load.Mean*leadSD
	spread = max(spread, load.Mean*load.Delay/maxSpreadsInDelay, load.Mean*minSpreadTime)
	return optimize.Axis{Step: spread / 2, Low: math.Inf(-1), High: math.Inf(1), Firm: true, Whole: load.Whole}
}

func (s *policySpace) policyAt(at []float64) network.Network {
	policy := network.Network{Stages: slices.Clone(s.Stages), Echelon: s.Echelon}
	for axis, d := range s.decisions {
		stage := &policy.Stages[d.stage]
		if d.isLot {
			stage.Quantity = at[axis]
			continue
		}
		stage.Point = s.pointAt(stage, s.stageLoads[d.stage], at[axis])
		if stage.Quantity == 0 {
			stage.Level = stage.Point
		}
	}
	return policy
}

// pointAt returns the reorder point at an offset from the mean demand that it must cover.
func (s *policySpace) pointAt(stage *network.Stage, load multistage.Load, offset float64) float64 {
	lead, _ := stage.LeadTime.Moments()
	base := load.Mean * (lead + stage.Review)
	if s.Echelon {
		base += load.Below
	}
	if load.Whole {
		base = math.Round(base)
	}
	// Below this, a stage never holds stock, and only the waits grow.
	point := max(base+offset, -stage.Quantity)
	if stage.LostSales {
		return max(point, 0)
	}
	return point
}

// modelAt lets a policy never order, since that may be best.
func (s *policySpace) modelAt(at []float64) (montecarlo.Model, error) {
	const mayNeverOrder = true
	return networkEngine(s.policyAt(at)).Model(mayNeverOrder)
}

// decisionsAt returns a case that has only the decisions at a point.
func (s *policySpace) decisionsAt(at []float64) *quantity.Case {
	other := s.withPolicy(s.policyAt(at))
	other.addPolicy()
	return other.c
}

// checkSearchable refuses the costs under which no policy is best, and too many decisions.
func (s *policySpace) checkSearchable() error {
	shortageMatters := slices.ContainsFunc(s.inputs, func(in scenarios.Stage) bool {
		return in.ShortageCost > 0 || in.MinFillRate > 0 || (in.BackorderCost > 0 && !in.LostSales)
	})
	for _, d := range s.decisions {
		if s.inputs[d.stage].HoldingCost == 0 {
			const reason = "no optimum exists: with no holding cost, more stock is never dearer"
			return &multistage.Fault{Stage: d.stage, Key: "holding_cost", Reason: reason}
		}
		if !shortageMatters && !d.isLot {
			const reason = "no optimum exists: shortage is free, so less stock is always cheaper; " +
				"give backorder_cost, shortage_cost or min_fill_rate"
			return &multistage.Fault{Stage: d.stage, Key: "backorder_cost", Reason: reason}
		}
	}
	if len(s.decisions) > maxSearched {
		const format = "no exact solver covers this network, and a search by simulation can find at most %d decisions"
		return &analytic.InputError{Key: "policy.solve", Reason: fmt.Sprintf(format, maxSearched)}
	}
	return nil
}

// problem gives every point the run lengths of the start, so that all meet the same random numbers.
func (s *policySpace) problem() (optimize.Problem, error) {
	start := make([]float64, len(s.axes))
	for i, axis := range s.axes {
		start[i] = axis.Start
	}
	first, err := s.modelAt(start)
	if err != nil {
		return optimize.Problem{}, err
	}
	common := first.Profile()
	problem := optimize.Problem{
		Axes:   s.axes,
		Cost:   s.cost(s.allStages()),
		Effort: s.c.Run.SearchEffort(),
		Starts: s.c.Run.Starts,
		Model: func(at []float64) montecarlo.Model {
			model, err := s.modelAt(at)
			if err != nil {
				return nil
			}
			return optimize.Paired(model, common)
		},
	}
	for i := range s.inputs {
		if least := s.inputs[i].MinFillRate; least > 0 {
			problem.Targets = append(problem.Targets, optimize.Target{Metric: multistage.FillRate(i), Least: least})
		}
	}
	return problem, nil
}

func (n *networkCase) searchSimulation(ctx context.Context) (addErrors func(), err error) {
	space := n.policySpace()
	if err := space.checkSearchable(); err != nil {
		return nil, err
	}
	problem, err := space.problem()
	if err != nil {
		return nil, err
	}
	result, err := optimize.Noisy(ctx, problem, n.c.SearchSettings())
	if errors.Is(err, optimize.ErrInfeasible) {
		const reason = "no policy that was tried can be shown to reach every min_fill_rate; " +
			"lower it, or leave more to be found"
		return nil, &analytic.InputError{Key: "policy.solve", Reason: reason}
	}
	if err != nil {
		return nil, quantity.SimulatorError(ctx, "policy.solve", err)
	}
	if len(space.axes) > maxNested {
		n.c.Unproven = true
		n.c.Note("With more than %d decisions, all but the first are moved one at a time, "+
			"so the policy may be only a local optimum.", maxNested)
	}
	space.noteBoundedLots(result)
	n.Network = space.policyAt(result.At)
	n.solved = true
	return func() { space.addSearchErrors(ctx, problem, result) }, nil
}

// noteBoundedLots says where the search met a limit of its own before the cost had surely risen.
func (s *policySpace) noteBoundedLots(result optimize.Result) {
	for _, i := range slices.Compact(slices.Clone(result.Bounded)) {
		axis := s.axes[i]
		isLarge := result.At[i] > axis.Start
		if axis.Whole && !isLarge {
			continue // it met the lot of 1, which is the problem's own limit
		}
		s.c.Unproven = s.c.Unproven || isLarge // a lot below the least saves next to nothing
		s.c.Note("Along the order quantity of stage %d the cost had not surely risen where the search had to stop, "+
			"so a policy beyond may be as good or better.", s.decisions[i].stage+1)
	}
}

// addSearchErrors gives each result its spread over the policies that may be best.
func (s *policySpace) addSearchErrors(ctx context.Context, problem optimize.Problem, result optimize.Result) {
	rivals := make([]*quantity.Case, len(result.Rivals))
	for i, rival := range result.Rivals {
		rivals[i] = s.resultsUnder(ctx, s.policyAt(rival.At))
	}
	search := &quantity.SimulatedSearch{Problem: problem, Result: result, PolicyAt: s.decisionsAt}
	s.c.AddSearchErrors(search, rivals, "total.cost")
}
