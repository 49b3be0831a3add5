package quantity

// A claim on a best decision is judged by running it. The decision is fixed as claimed, the others are
// found again, and the objective is compared with that of the solver's own policy. Near a smooth optimum
// the two are equal to all their digits, so there the slope decides.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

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

// Interval is a claimed value, and those that it stands for, given its digits and its tolerance.
type Interval struct{ Low, Value, High float64 }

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
	if q := c.Named(name); q != nil && q.Void != "" {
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
	wholes := Interval{Low: math.Ceil(i.Low), High: math.Floor(i.High)}
	wholes.Value = wholes.nearest(math.Round(i.Value))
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
	best, written, err := c.followAcross(ctx, name, claim)
	if located, ok := errors.AsType[*scenarios.Error](err); ok && !IsUnfinished(err) {
		result.Refusal = located.Reason
		return result
	}
	if err != nil {
		return Challenge{Standing: Undecided, Refusal: reasonOf(err)}
	}
	result.Claimed = Known(written.objective)
	result.Unproven = best.Unproven
	// A difference that only just exceeds the stated errors may be rounding that they leave out.
	isClear := math.Abs(best.loss) > best.error+maxTieError*math.Abs(best.objective)
	// A slope of 0 far from the solver's value may be that of a worse valley.
	near := sought.Around(c.Named(name).Exact.X)
	sameValley := near.Low <= best.value && best.value <= near.High
	if !isClear && !sought.Whole && (sameValley || best.loss <= best.error) {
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

func reasonOf(err error) string {
	if located, ok := errors.AsType[*scenarios.Error](err); ok {
		return located.Reason
	}
	return ""
}

// followAcross follows a claim as written, and at both its ends, since it may lie across a jump. If the solver's own
// value lies within it, that takes their place. written is the best too if the claim as written cannot be followed.
func (c *Case) followAcross(ctx context.Context, name string, claim Interval) (best, written following, err error) {
	own := c.Named(name).Exact.X
	values := []float64{claim.Value, claim.Low, claim.High}
	if claim.nearest(own) == own {
		values = []float64{claim.Value, own}
	}
	var firstErr error
	for i, value := range values {
		if slices.Contains(values[:i], value) {
			continue
		}
		f, err := c.following(ctx, name, value)
		switch {
		case err != nil:
			firstErr = cmp.Or(firstErr, err)
		case i == 0:
			best, written = f, f
		case best.Case == nil || f.loss < best.loss:
			best = f
		}
	}
	if best.Case == nil {
		return best, written, firstErr
	}
	if best.value != claim.Value && best.loss > best.error && !c.Sought(name).Whole {
		best = c.followToJump(ctx, name, claim.Value, written, best)
	}
	if written.Case == nil {
		written = best
	}
	return best, written, nil
}

// maxJumpBisections reach the last digit of a claim that is written with three.
const maxJumpBisections = 48

// followToJump moves from the better end of a claim towards its value, for as long as that could make it as good as the
// solver's policy. It can if the claim as written lies just across a jump, as 428.57 does from 3000/7.
func (c *Case) followToJump(ctx context.Context, name string, value float64, written, end following) following {
	beyond, err := c.following(ctx, name, 2*end.value-value)
	if err != nil || end.loss > 2*(beyond.loss-end.loss) || (written.Case != nil && beyond.loss > written.loss) {
		return end
	}
	for range maxJumpBisections {
		middle := (value + end.value) / 2
		if middle == value || middle == end.value {
			break
		}
		if f, err := c.following(ctx, name, middle); err == nil && f.loss <= end.loss+end.error {
			end = f
		} else {
			value = middle
		}
	}
	return end
}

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
