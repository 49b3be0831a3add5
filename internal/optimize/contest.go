package optimize

// A contest judges a claimed decision of a simulated cost by running it. One team of points keeps to the
// claim, and does its best with the other decisions. The other team is free: it has the search's answer
// and its rivals, and points on both sides of the claim. All run on the same fresh random numbers, whose
// replications double until the paired differences decide. A point that can no longer matter drops out,
// as in the races of Maron and Moore (1994).
//
// No sample can show that a real decision is exactly the best. So a claim stands once no point saves more
// than an indifference zone (Bechhofer, 1954), and falls once one surely does.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
)

const (
	// IndifferenceShare is the saving that does not matter, as a share of the cost that the decisions move.
	IndifferenceShare = 1e-3
	// movedPerRise relates that cost to the rise on doubling a decision. It is exact for a lot size.
	movedPerRise = 4
	// costRoundingShare is the least indifference zone, relative to the cost.
	costRoundingShare = 1e-12

	// A point of a contest starts with contestReplications, and contestPointWork events for them all. The
	// whole contest has contestWork. [Problem.Effort] multiplies that.
	contestReplications, contestPointWork, contestWork = 32, 6e5, 6e8
	// The points beside the claim are from firstRungSteps to lastRungSteps away, by doubling.
	firstRungSteps, lastRungSteps = 1.0 / 128, 2

	// pinTolerance, relative, is how well a point must keep to a claim, and maxPinSteps is ample for the
	// secant method, since a decision is all but linear in its axis.
	pinTolerance, maxPinSteps = 1e-12, 8
)

// Claim is a value for one decision.
type Claim struct {
	// Of returns the decision at a point. It need not be one of the axes.
	Of    func(at []float64) float64
	Value float64
}

// Standing is the outcome of a contest.
type Standing uint8

// The standings.
const (
	Undecided Standing = iota
	Stands
	Falls
)

// Contested is what a contest has shown.
type Contested struct {
	Standing
	// Claimed is the best point that keeps to the claim. It has no At if none can be run.
	Claimed Candidate
	// Rival is the point that surely saves most against it or, unless it falls, that may save most.
	Rival Candidate
	// Saving is by how much, and Zone the saving that would not matter.
	Saving montecarlo.Estimate
	Zone   float64
	// BeatsSearch reports that Claimed is surely better than the search's answer.
	BeatsSearch bool
}

// Contest holds a claim against what [Noisy] has found. The problem must have no targets.
func Contest(
	ctx context.Context, problem Problem, settings montecarlo.Settings, found Result, claim Claim,
) (Contested, error) {
	s := newSimulator(ctx, problem, settings)
	s.calibrateWarmup(found.At)
	c := &contest{
		pass:  pass{simulator: s, number: contestPass, replications: contestReplications, pointWork: contestPointWork},
		claim: claim,
		axis:  problem.axisOf(claim, found.At),
	}
	c.answer = c.enter(found.At)
	if c.answer == nil {
		return Contested{}, cmp.Or(s.err, ErrTooLong)
	}
	points, err := c.bestUnderClaim(settings, found)
	if err != nil {
		return Contested{}, err
	}
	for _, rival := range found.Rivals {
		c.enter(rival.At)
		points = append(points, rival.At)
	}
	for _, at := range append(points, found.At) {
		c.enterUnderClaim(at)
	}
	if c.leader() == nil {
		return Contested{Standing: Falls, Rival: c.answer.Candidate}, s.err
	}
	c.enterNeighbours(c.leader().At)
	c.zone = c.indifferenceZone()
	result := c.race()
	return result, s.err
}

// contest is the state of one.
type contest struct {
	pass
	claim   Claim
	axis    int // the one that is given up to keep to the claim
	answer  *entrant
	running []*entrant
	zone    float64
}

// entrant is a point in a contest.
type entrant struct {
	Candidate
	cost       montecarlo.Estimate
	keepsClaim bool
}

// axisOf returns the last axis that moves a claim's decision. No earlier one is measured from it.
func (p Problem) axisOf(claim Claim, at []float64) int {
	for axis, a := range slices.Backward(p.Axes) {
		for _, steps := range []float64{1, -1} {
			if claim.Of(moved(at, axis, a.move(at[axis], steps))) != claim.Of(at) {
				return axis
			}
		}
	}
	return 0
}

// pin moves a point along the contest's axis until it keeps to the claim, or returns nil. It may leave
// the bounds, which are only where the search has looked.
func (c *contest) pin(at []float64) []float64 {
	a := c.Axes[c.axis]
	miss := func(x float64) float64 { return c.claim.Of(moved(at, c.axis, x)) - c.claim.Value }
	last, x := a.move(at[c.axis], 1), at[c.axis]
	if last == x {
		last = a.move(x, -1)
	}
	if miss(c.claim.Value) == 0 {
		x = c.claim.Value // the axis is the decision itself
	}
	for range maxPinSteps {
		if math.Abs(miss(x)) <= pinTolerance*math.Abs(c.claim.Value) {
			if (a.Whole && x != math.Round(x)) || (a.Log && x <= 0) {
				return nil
			}
			return moved(at, c.axis, x)
		}
		last, x = x, x-miss(x)*(x-last)/(miss(x)-miss(last))
		if !numeric.Finite(x) {
			break
		}
	}
	return nil
}

// bestUnderClaim searches the other axes with the claim kept, and returns the answer and its rivals.
func (c *contest) bestUnderClaim(settings montecarlo.Settings, found Result) ([][]float64, error) {
	if len(c.Axes) == 1 || c.claim.Of(found.At) == c.claim.Value {
		return nil, nil
	}
	without := func(at []float64) []float64 { return slices.Delete(slices.Clone(at), c.axis, c.axis+1) }
	with := func(others []float64) []float64 { return slices.Insert(slices.Clone(others), c.axis, found.At[c.axis]) }
	others := c.Problem
	others.Axes = slices.Delete(slices.Clone(c.Axes), c.axis, c.axis+1)
	others.Starts = [][]float64{without(found.At)}
	others.Model = func(at []float64) montecarlo.Model {
		if pinned := c.pin(with(at)); pinned != nil {
			return c.Model(pinned)
		}
		return nil
	}
	result, err := Noisy(c.ctx, others, settings)
	if errors.Is(err, ErrTooLong) || errors.Is(err, ErrInfeasible) {
		return nil, nil // the points that the search has found are still tried under the claim
	}
	if err != nil {
		return nil, err
	}
	points := [][]float64{with(result.At)}
	for _, rival := range result.Rivals {
		points = append(points, with(rival.At))
	}
	return points, nil
}

// enter runs a point, unless it is running already. It returns nil if it cannot be run.
func (c *contest) enter(at []float64) *entrant {
	known := slices.IndexFunc(c.running, func(e *entrant) bool { return slices.Equal(e.At, at) })
	if known >= 0 {
		return c.running[known]
	}
	sample := c.run(at)
	if sample == nil {
		return nil
	}
	e := &entrant{Candidate: Candidate{At: at, Sample: sample}, cost: sample.Estimate(c.Cost)}
	c.running = append(c.running, e)
	return e
}

func (c *contest) enterUnderClaim(at []float64) {
	pinned := c.pin(at)
	if pinned == nil {
		return
	}
	if e := c.enter(pinned); e != nil {
		e.keepsClaim = true
	}
}

// enterNeighbours adds points on both sides of the claim, until one is surely worse, and on the way from
// it to the search's answer.
func (c *contest) enterNeighbours(at []float64) {
	centre := c.enter(at)
	for _, direction := range []float64{1, -1} {
		for steps := firstRungSteps; steps <= lastRungSteps; steps *= 2 {
			rung := c.enter(moved(at, c.axis, c.Axes[c.axis].move(at[c.axis], direction*steps)))
			if rung == nil || surelyAbove(montecarlo.Difference(rung.cost, centre.cost), 0) {
				break
			}
		}
	}
	c.enter(c.between(at, c.answer.At, 0.5))
}

func surelyAbove(e montecarlo.Estimate, limit float64) bool { return e.Value-e.SureHalfWidth > limit }

// indifferenceZone is a share of the cost that the decisions move. That leaves out the parts of the cost
// that are the same under far other decisions, such as purchasing. One part may hide a constant, so it is
// also no more than the rise at those decisions suggests.
func (c *contest) indifferenceZone() float64 {
	var far []*montecarlo.Sample
	rise := 0.0
	for axis, a := range c.Axes {
		x := c.answer.At[axis]
		steps := math.Ln2 / a.Step
		if !a.Log {
			steps = max(math.Abs(x)/2/a.Step, lastRungSteps)
		}
		for _, direction := range []float64{1, -1} {
			if sample := c.run(moved(c.answer.At, axis, a.move(x, direction*steps))); sample != nil {
				far = append(far, sample)
				rise = max(rise, sample.Estimate(c.Cost).Value-c.answer.cost.Value)
			}
		}
	}
	moving := 0.0
	for _, term := range c.Cost.Amount {
		part := montecarlo.Metric{Amount: montecarlo.Amount{term}, Per: c.Cost.Per}
		here := c.answer.Sample.Estimate(part)
		moves := slices.ContainsFunc(far, func(sample *montecarlo.Sample) bool {
			change := montecarlo.Difference(sample.Estimate(part), here)
			return math.Abs(change.Value) > change.SureHalfWidth
		})
		if moves {
			moving += math.Abs(here.Value)
		}
	}
	return max(IndifferenceShare*min(moving, movedPerRise*rise), costRoundingShare*math.Abs(c.answer.cost.Value))
}

// leader returns the point that is best so far among those that keep to the claim, or nil.
func (c *contest) leader() (best *entrant) {
	for _, e := range c.running {
		if e.keepsClaim && (best == nil || e.cost.Value < best.cost.Value) {
			best = e
		}
	}
	return best
}

// race doubles the replications until the claim stands or falls, or the work is spent.
func (c *contest) race() Contested {
	limit := c.spent + c.Effort*contestWork
	beatsSearch := false
	for {
		leader := c.leader()
		if leader == nil {
			return Contested{Standing: Falls, Rival: c.answer.Candidate}
		}
		if slices.Contains(c.running, c.answer) {
			beatsSearch = surelyAbove(montecarlo.Difference(c.answer.cost, leader.cost), c.zone)
		}
		result := c.judge(leader, c.zone)
		result.BeatsSearch = beatsSearch
		if result.Standing != Undecided {
			return result
		}
		c.dropSettled(leader)
		size := leader.Sample.Size()
		work := 0.0
		for _, e := range c.running {
			work += e.Sample.Events() * float64(size)
		}
		if c.spent+work > limit || 2*size > montecarlo.MaxReplications || c.err != nil {
			// A point that surely saves something, and seems to save more than the zone, is still a witness.
			if last := c.judge(leader, 0); last.Standing == Falls && last.Saving.Value > c.zone {
				return last
			}
			return result
		}
		c.running = slices.DeleteFunc(c.running, func(e *entrant) bool { return !c.grow(e.Sample, 2*size) })
		for _, e := range c.running {
			e.cost = e.Sample.Estimate(c.Cost)
		}
	}
}

// judge gives the standing so far. The claim falls to a point that surely saves more than a threshold
// against every point that keeps to it.
func (c *contest) judge(leader *entrant, threshold float64) Contested {
	result := Contested{Standing: Stands, Claimed: leader.Candidate, Rival: leader.Candidate, Zone: c.zone}
	for _, e := range c.running {
		if e.keepsClaim {
			continue
		}
		saving := montecarlo.Difference(leader.cost, e.cost)
		resists := func(other *entrant) bool {
			return other.keepsClaim && !surelyAbove(montecarlo.Difference(other.cost, e.cost), threshold)
		}
		switch {
		case !slices.ContainsFunc(c.running, resists):
			if result.Standing != Falls || saving.Value > result.Saving.Value {
				result.Standing, result.Rival, result.Saving = Falls, e.Candidate, saving
			}
		case result.Standing != Falls && saving.Value+saving.HalfWidth > result.Saving.Value+result.Saving.HalfWidth:
			result.Rival, result.Saving = e.Candidate, saving
		}
	}
	if result.Standing != Falls && result.Saving.Value+result.Saving.HalfWidth > c.zone {
		result.Standing = Undecided
	}
	return result
}

// dropSettled takes out each point of the claim's team that is surely worse than its leader, and each free
// one that surely saves less than the zone.
func (c *contest) dropSettled(leader *entrant) {
	c.running = slices.DeleteFunc(c.running, func(e *entrant) bool {
		extra := montecarlo.Difference(e.cost, leader.cost)
		if e.keepsClaim {
			return surelyAbove(extra, 0)
		}
		return surelyAbove(extra, -c.zone)
	})
}
