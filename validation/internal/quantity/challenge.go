package quantity

// A claim on a best decision is judged by running it. The decision is fixed as claimed, the others are
// found again, and the objective is compared with that of the solver's own policy. Near a smooth optimum
// the two are equal to all their digits, so there the slope decides.

import (
	"context"
	"errors"
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/scenarios"
)

// Standing is how a claimed decision fares against the solver's.
type Standing uint8

// The standings.
const (
	Untried Standing = iota
	Worse
	Tied
	Better
	Undecided
)

// Interval is the values that a claim stands for, given its digits and its tolerance.
type Interval struct{ Low, High float64 }

// Challenge is the outcome of running a claimed decision.
type Challenge struct {
	Standing
	// Claimed is the objective under the claim, and Rival that under Witness, which is the better policy if
	// the claim is Worse. Claimed is not known if the claim cannot be followed, and Refusal then says why.
	Claimed, Rival Value
	Witness        []scenarios.Setting
	Refusal        string
	// BySlope reports that the two objectives are too close to tell apart, and that the slope has decided.
	BySlope bool
	// Unproven reports that the search under the claim may have missed a better policy.
	Unproven bool
	// Start is the policy under a claim that is Better.
	Start Start

	// Under sampling, these are what the witness saves with its 95% half-width, and the saving that
	// would not matter.
	Saving, HalfWidth, Zone float64
}

// maxTieError is the largest error of the objective, relative to it, within which two policies are said to
// cost the same. It is the accuracy that is promised of a run.
const maxTieError = 1e-9

// Challenge runs a claim on a decision that solve: best has found. Any other is Untried.
func (c *Case) Challenge(ctx context.Context, name string, claim Interval) (Challenge, error) {
	_, given := c.Scenario.Input(name)
	if c.Scenario.Policy.Solve != "best" || !c.Objective.Exists() || !c.IsDecision(name) || given {
		return Challenge{}, nil
	}
	if !numeric.Finite(claim.High - claim.Low) {
		return Challenge{}, nil
	}
	var result Challenge
	switch {
	case c.Searched:
		return c.contest(ctx, name, claim)
	case c.Sought(name) != nil:
		result = c.challengeSearch(ctx, name, claim)
	default:
		result = c.challengeSolver(ctx, name, claim)
	}
	return result, ctx.Err()
}

// wholes returns the whole numbers of an interval, and false if it has none.
func (i Interval) wholes() (Interval, bool) {
	wholes := Interval{math.Ceil(i.Low), math.Floor(i.High)}
	return wholes, wholes.Low <= wholes.High
}

func (i Interval) nearest(x float64) float64 { return numeric.Clamp(x, i.Low, i.High) }

// following is the case under a claimed value, with what that loses against the solver's policy.
type following struct {
	*Case
	value, objective float64
	loss, error      float64
}

func (c *Case) following(ctx context.Context, name string, value float64) (following, error) {
	other, err := c.Follow(ctx, c.Position(name), value)
	if err != nil {
		return following{}, err
	}
	own, there := c.Named(c.Objective.Quantity), other.Named(c.Objective.Quantity)
	if there == nil || (!there.Exact.Known && there.Metric != nil) {
		return following{}, errSampled
	}
	return following{
		Case:      other,
		value:     value,
		objective: there.Truth().X,
		loss:      c.Objective.Loss(there.Truth().X, own.Truth().X),
		error:     own.SolverError + own.CoarseError + there.SolverError + there.CoarseError,
	}, nil
}

var errSampled = errors.New("the objective has no exact value there")

// tieTolerance, relative, is the rounding of an objective that has a closed form.
const tieTolerance = 1e-12

// challengeSolver is for a solver that compares every candidate. It can only have chosen another of
// several whole values that tie.
func (c *Case) challengeSolver(ctx context.Context, name string, claim Interval) Challenge {
	found := c.Named(name)
	wholes, ok := claim.wholes()
	if found == nil || !ok || found.Exact.X != math.Trunc(found.Exact.X) {
		return Challenge{}
	}
	f, err := c.following(ctx, name, wholes.nearest(found.Exact.X))
	if err != nil || math.Abs(f.loss) > tieTolerance*math.Abs(f.objective) {
		return Challenge{}
	}
	return Challenge{Standing: Tied}
}

// challengeSearch is for a numerical search of an exact objective.
func (c *Case) challengeSearch(ctx context.Context, name string, claim Interval) Challenge {
	sought := *c.Sought(name)
	result := Challenge{Standing: Worse, Rival: c.Named(c.Objective.Quantity).Truth(), Witness: c.SolvedPolicy()}
	ok := true
	if sought.Whole {
		claim, ok = claim.wholes()
	}
	switch {
	case !ok:
		result.Refusal = "it is not a whole number"
		return result
	case claim.High < 0 && sought.Low >= 0:
		result.Refusal = "it is negative"
		return result
	}
	best, err := c.bestFollowing(ctx, name, claim)
	if located, ok := errors.AsType[*scenarios.Error](err); ok {
		result.Refusal = located.Reason
		return result
	}
	if err != nil {
		return Challenge{Standing: Undecided}
	}
	result.Claimed = Known(best.objective)
	result.Unproven = best.Unproven
	// A difference that only just exceeds the stated errors may be rounding that they leave out.
	isClear := math.Abs(best.loss) > best.error+maxTieError*math.Abs(best.objective)
	if !isClear && !sought.Whole {
		if standing, ok := c.standingBySlope(ctx, name, claim, best.value); ok {
			result.Standing = standing
			result.BySlope = true
			return result
		}
	}
	switch {
	case best.loss > best.error:
	case isClear:
		result.Standing = Better
		result.Start = c.StartWith(func(name string) (float64, bool) { return best.Named(name).Exact.X, true })
	case best.error <= maxTieError*math.Abs(best.objective):
		result.Standing = Tied
	default:
		result.Standing = Undecided
	}
	return result
}

// bestFollowing tries the middle of a claim and both its ends, since it may lie across a jump. If the solver's own
// value lies within it, it tries only that.
func (c *Case) bestFollowing(ctx context.Context, name string, claim Interval) (following, error) {
	nearest := claim.nearest(c.Named(name).Exact.X)
	best, err := c.following(ctx, name, nearest)
	if nearest == c.Named(name).Exact.X || claim.Low == claim.High {
		return best, err
	}
	values := []float64{claim.Low + claim.High - nearest}
	if middle := (claim.Low + claim.High) / 2; claim.High-claim.Low > roundingInterval*math.Abs(middle) {
		// The digits undo the rounding of the ends, since a claim such as 500 may be a price break itself.
		values = append(values, numeric.RoundToDigits(middle, writtenDigits))
	}
	for _, value := range values {
		other, otherErr := c.following(ctx, name, value)
		if otherErr == nil && (err != nil || other.loss < best.loss-best.error) {
			best, err = other, nil
		}
	}
	return best, err
}

const (
	// roundingInterval is the relative width of a claim that is uncertain only by rounding. Its ends stand for it.
	roundingInterval = 1e-8
	writtenDigits    = 14
)

// standingBySlope asks how far x is from where the slope is 0, with the other decisions at their best. It
// fails unless the objective is smooth and curved there.
func (c *Case) standingBySlope(ctx context.Context, name string, claim Interval, x float64) (Standing, bool) {
	// So near to the solver's policy, a second opinion on each point would add only time.
	quick := *c
	quick.Run.SecondOpinion = false
	quick.Run.Trial = true
	move, bound, ok := c.Sought(name).NewtonStep(x, func(x float64) optimize.Value {
		f, err := quick.following(ctx, name, x)
		if err != nil {
			return optimize.Value{Cost: math.Inf(1)}
		}
		return optimize.Value{Cost: c.Objective.Loss(f.objective, 0), Error: f.Named(c.Objective.Quantity).SolverError}
	})
	best := x + move
	switch {
	case !ok:
		return Untried, false
	case math.Abs(best-claim.nearest(best)) > bound:
		return Worse, true
	case bound <= largestSolverError*max(math.Abs(x), c.Named(name).Scale):
		return Tied, true
	}
	return Undecided, true
}
