package validation

// A formula may read the quantity that it is about. The claim Q = f(Q) is then an equation, and its agreeing proves
// something only if a wrong Q would have failed it. That is decided by evaluating, at every point where the claim is
// not refuted. The claim is sound there if it passes any of these tests, and is otherwise circular.
//
//  1. The formula keeps its value whatever Q is. So Q cancels, as in Q*x/Q.
//  2. With Q alone made wrong, the claim fails. So it is an implicit equation, such as Q = 2*K*D/(h*Q).
//  3. Under a policy that makes Q wrong, with every result worked out again, the claim fails. So Q cancels against
//     another result. If the stock-time x grows as Q², then x/Q^2 does not depend on Q. Test 2 cannot see that in
//     Q = sqrt(A/(h*x/Q^2)), since with x held the right side is Q times a constant.
//
// A claim on a decision that was solved for is circular, whatever test 2 says, if it holds under a wrong policy. It is
// then an identity, such as Q = 2*Q^2/R where R is defined as 2*Q, and says nothing of which policy is best.
//
// An equality must fail a little way off on both sides, or max(Q, x) would pass. An inequality may have slack, so it
// need fail only somewhere, however far off.
//
// A circular point is inconclusive, and so the claim never agrees. A refutation always stands: Q = 2*Q is false.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/validation/internal/quantity"
)

// Why a claim is circular.
const (
	circularExact = "the formula reads its own quantity, and would hold for a wrong value of it too, " +
		"so its holding proves nothing; write it in terms of the inputs"
	circularSampled = "the formula depends on its own quantity, which has only a random estimate here; " +
		"write it in terms of the inputs"
)

const (
	// A near wrong value is off by leastWrongShare of the quantity, or by wrongTolerances times what the comparison
	// allows if that is more. A formula that damps an error so large into the tolerance checks nothing.
	leastWrongShare = 1e-3
	wrongTolerances = 10
	// A policy makes a quantity wrong if it moves it by at least this share of what was asked. A cost at its optimum
	// moves only to second order, and a count may not move at all.
	leastPolicyEffect = 0.5
	// sampledStandIn is what a formula reads for its own quantity where that has only a random estimate. Its value is
	// used only if test 1 shows that any other would do. It is a valid share, and no usual singularity.
	sampledStandIn = 0.3
)

// farFactors multiply and divide a quantity to give its far wrong values. They reach beyond any plausible slack.
var farFactors = []float64{2, 10, 1e3, 1e6, 1e12}

// ownValue is what a formula reads for its own quantity.
func ownValue(q *quantity.Quantity) float64 {
	if isSampled(q) {
		return sampledStandIn
	}
	return q.Truth().X
}

// namesOwnQuantity reports whether a path, which the claim's formula has looked up, is that of its quantity.
func (e *evaluation) namesOwnQuantity(ctx context.Context, c *evaluatedClaim, path string) bool {
	position, _ := e.Find(ctx, path) // on an error there is no position
	return position == c.position
}

// checkCircularity says in a claim why it is circular at this point, if it is.
func (e *evaluation) checkCircularity(ctx context.Context, c *evaluatedClaim) {
	if !slices.ContainsFunc(c.read, func(path string) bool { return e.namesOwnQuantity(ctx, c, path) }) {
		return
	}
	test := circularityTest{e: e, claim: c, quantity: e.Quantities[c.position]}
	if isSampled(&test.quantity) {
		if !test.cancels(ctx) {
			c.circularity = circularSampled
			c.value = math.NaN() // it came from the stand-in
			c.uncertainty = uncertainty{}
		}
		return
	}
	if c.compare(&test.quantity).verdict() == Differs {
		return
	}
	if test.cancels(ctx) {
		return
	}
	sound := test.detects(ctx, test.withQuantityAlone) || test.detects(ctx, test.underPolicy)
	if !sound || test.holdsUnderEveryPolicy(ctx) {
		c.circularity = circularExact
	}
}

// circularityTest tries a claim that reads its own quantity with wrong values of that quantity.
type circularityTest struct {
	e        *evaluation
	claim    *evaluatedClaim
	quantity quantity.Quantity
}

// size is the magnitude of the quantity, or of what surrounds it if it is nearly 0.
func (t *circularityTest) size() float64 {
	size := max(math.Abs(ownValue(&t.quantity)), quantity.Resolution*t.quantity.Scale)
	return cmp.Or(size, 1)
}

// nearValues are wrong values just beyond what the comparison allows, on both sides. A whole value gets whole
// neighbours too, which round(n) would follow.
func (t *circularityTest) nearValues() []float64 {
	x := t.quantity.Truth().X
	result := t.claim.compare(&t.quantity)
	step := max(leastWrongShare*t.size(), wrongTolerances*(result.tolerance+result.sureHalfWidth))
	values := []float64{x + step, x - step}
	if x == math.Trunc(x) {
		values = append(values, x+math.Ceil(step), x-math.Ceil(step))
	}
	return values
}

// farValues are wrong values of the same sign, and of every magnitude.
func (t *circularityTest) farValues() (values []float64) {
	x := t.size()
	if ownValue(&t.quantity) < 0 {
		x = -x
	}
	for _, factor := range farFactors {
		values = append(values, x*factor, x/factor)
	}
	return values
}

// evaluateWith evaluates the formula with x for its own quantity, and all else as it is.
func (t *circularityTest) evaluateWith(ctx context.Context, x float64) (value, bound float64, err error) {
	others := t.e.lookupFor(ctx, t.claim)
	return t.claim.formula(t.e.Scenario, func(path string) (float64, error) {
		if t.e.namesOwnQuantity(ctx, t.claim, path) {
			return x, nil
		}
		return others(path)
	})
}

// cancels is test 1.
func (t *circularityTest) cancels(ctx context.Context) bool {
	claimed := t.claim.value
	for _, x := range t.farValues() {
		value, bound, err := t.evaluateWith(ctx, x)
		if err != nil || !numeric.Finite(value-claimed) || !numeric.Finite(bound) {
			return false
		}
		rounding := t.claim.uncertainty.rounding + roundingMargin*max(0, bound)
		if math.Abs(value-claimed) > exactTolerance*math.Abs(claimed)+rounding {
			return false
		}
	}
	return true
}

// detects reports whether the claim fails where its quantity is wrong. verdictAt gives the verdict at one wrong value,
// or "" if the quantity cannot be given that value.
func (t *circularityTest) detects(ctx context.Context, verdictAt func(context.Context, float64) Verdict) bool {
	if t.claim.side != equal {
		return slices.ContainsFunc(t.farValues(), func(x float64) bool { return verdictAt(ctx, x) == Differs })
	}
	refuted := false
	for _, x := range t.nearValues() {
		switch verdictAt(ctx, x) {
		case Differs:
			refuted = true
		case Agrees, Inconclusive:
			return false
		}
	}
	return refuted
}

// holdsUnderEveryPolicy reports an equality on a solved decision that its wrong values satisfy too.
func (t *circularityTest) holdsUnderEveryPolicy(ctx context.Context) bool {
	if t.claim.side != equal || !t.e.Objective.Exists() || !t.e.IsDecision(t.claim.Quantity) {
		return false
	}
	held := false
	for _, x := range t.nearValues() {
		switch t.underPolicy(ctx, x) {
		case Agrees:
			held = true
		case Differs:
			return false
		}
	}
	return held
}

// withQuantityAlone gives the verdicts of test 2.
func (t *circularityTest) withQuantityAlone(ctx context.Context, x float64) Verdict {
	value, bound, err := t.evaluateWith(ctx, x)
	if err != nil {
		return ""
	}
	return t.verdict(value, bound, x)
}

// underPolicy gives the verdicts of test 3.
func (t *circularityTest) underPolicy(ctx context.Context, x float64) Verdict {
	// A given policy is an input, and a claim on one of its results says nothing of other policies.
	if !t.e.Objective.Exists() && !t.e.IsDecision(t.claim.Quantity) {
		return ""
	}
	followed, err := t.e.Follow(ctx, t.claim.position, x)
	if err != nil {
		return ""
	}
	other := &evaluation{Case: followed}
	there := *t.claim
	there.position, err = other.locate(ctx, there.Quantity, there.Line)
	if err != nil || isSampled(&other.Quantities[there.position]) {
		return ""
	}
	right := t.quantity.Truth().X
	wrong := other.Quantities[there.position].Truth().X
	if math.Abs(wrong-right) < leastPolicyEffect*math.Abs(x-right) {
		return ""
	}
	value, bound, err := there.formula(other.Scenario, other.lookupFor(ctx, &there))
	if err != nil {
		return ""
	}
	return t.verdict(value, bound, wrong)
}

// verdict is the one that the claim would get if its formula gave value, and its quantity were truth.
func (t *circularityTest) verdict(value, bound, truth float64) Verdict {
	q := t.quantity
	if q.Exact.Known {
		q.Exact.X = truth
	} else {
		q.Simulated.X = truth
	}
	c := *t.claim
	c.value = value
	if bound == unknownBound {
		c.uncertainty.rounding = maxGrantedRounding * math.Abs(truth)
	} else {
		c.uncertainty.setRounding(bound, value, &q)
	}
	if c.unreliable(&q) {
		return Inconclusive
	}
	return c.compare(&q).verdict()
}
