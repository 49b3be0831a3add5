package validation

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"strings"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/binding"
)

// lookup gives the value of an input or a quantity.
type lookup func(path string) (float64, error)

// arithmetic is a claim's formula, from a file or from Go. bound is how far
// floating point may have taken its value from the one on paper, or unbounded.
type arithmetic func(s *scenarios.Scenario, value lookup) (x, bound float64, err error)

// unbounded is the bound of a formula that cannot tell.
const unbounded = -1

func scenarioFormula(c scenarios.Claim) arithmetic {
	if c.Value != nil {
		return nil
	}
	return func(s *scenarios.Scenario, value lookup) (float64, float64, error) {
		parsed, err := s.Parsed(c)
		if err != nil {
			return 0, 0, err
		}
		n, _, err := parsed.At(s.Members(), c.Buyer(), value)
		return n.X, n.Bound, err
	}
}

// lookupFor gives a claim's formula the exact values of all but its own quantity.
func (e *evaluation) lookupFor(ctx context.Context, c *claimed) lookup {
	return func(path string) (float64, error) {
		at, err := e.locate(ctx, path, c.Line)
		if err != nil {
			return 0, err
		}
		switch q := &e.Quantities[at]; {
		case at == c.at:
			return 0, e.errorAt(c.Line, fmt.Sprintf("the formula for %s reads that very quantity, so its agreeing would prove nothing; write it in terms of the inputs", c.Quantity))
		case !q.Exact.Known && q.Metric != nil:
			return 0, e.errorAt(c.Line, path+" has no exact value here, and a formula cannot read a random estimate")
		default:
			return q.Truth().X, nil
		}
	}
}

// readClaim works out what a claim says here.
func (e *evaluation) readClaim(ctx context.Context, claim scenarios.Claim, f arithmetic) (claimed, error) {
	c, err := e.evaluateClaim(ctx, claim, f)
	if err == nil {
		e.seekExcuse(ctx, &c)
	}
	return c, err
}

func (e *evaluation) evaluateClaim(ctx context.Context, claim scenarios.Claim, f arithmetic) (c claimed, err error) {
	c.Claim, c.arithmetic, c.side = claim, f, sideOf(claim.Relation)
	if c.at, err = e.locate(ctx, claim.Quantity, claim.Line); err != nil {
		return c, err
	}
	if f == nil {
		c.value = *claim.Value
		return c, nil
	}
	switch {
	case claim.Input != "":
		err = e.evaluateTrend(ctx, &c)
	case claim.Relation != "" && claim.Formula == "":
		err = e.evaluateOtherCase(ctx, &c)
	default:
		err = e.evaluateFormula(ctx, &c, f)
	}
	return c, err
}

// excusedRounding is the most of a miss, relative to the truth, that a formula's
// own rounding can turn into agreement.
const excusedRounding = 1e-6

func (e *evaluation) evaluateFormula(ctx context.Context, c *claimed, f arithmetic) (err error) {
	value, seen := e.lookupFor(ctx, c), map[string]bool{}
	var bound float64
	c.value, bound, err = f(e.Scenario, func(path string) (float64, error) {
		if !seen[path] {
			seen[path], c.read = true, append(c.read, path)
		}
		return value(path)
	})
	if _, located := errors.AsType[*scenarios.Error](err); err != nil && !located && ctx.Err() == nil {
		return e.errorAt(c.Line, err.Error())
	} else if err != nil {
		return err
	}
	c.noise = e.carried(ctx, c, f, func(q *binding.Quantity) float64 { return q.SolverError })
	c.doubt = e.carried(ctx, c, f, func(q *binding.Quantity) float64 { return q.SearchError })
	c.imprecision = e.carried(ctx, c, f, func(q *binding.Quantity) float64 { return q.Imprecision })
	switch q := &e.Quantities[c.at]; {
	case bound == unbounded && q.Truth().Known && c.against(q).verdict() == Differs:
		c.noise += roundingNoise(e.Scenario, f, value, c.value, q.Truth().X)
	case bound == unbounded:
	case 2*bound <= excusedRounding*math.Abs(c.value) && numeric.Finite(bound):
		c.noise += 2 * bound
	case q.Truth().Known && q.Truth().X == 0 && 2*bound <= excusedRounding*q.Scale:
		c.noise += 2 * bound
	default:
		c.blur = 2 * bound
	}
	return nil
}

// carried returns how far the errors of what a formula read may have moved it.
func (e *evaluation) carried(ctx context.Context, c *claimed, f arithmetic, errorOf func(*binding.Quantity) float64) (total float64) {
	value := e.lookupFor(ctx, c)
	for _, uncertain := range c.read {
		at, _ := e.Find(ctx, uncertain) // the formula has read it
		step := errorOf(&e.Quantities[at])
		if step == 0 {
			continue
		}
		// An optimum may sit on a jump of the formula, and the jump is no error.
		least := math.Inf(1)
		for _, by := range []float64{step, -step} {
			moved, _, err := f(e.Scenario, func(path string) (float64, error) {
				x, err := value(path)
				if path == uncertain {
					x += by
				}
				return x, err
			})
			if err == nil && numeric.Finite(moved-c.value) {
				least = min(least, math.Abs(moved-c.value))
			}
		}
		if numeric.Finite(least) {
			total += least
		}
	}
	return total
}

// roundingNoise finds how much of a small miss is a Go function's own rounding,
// as when it subtracts nearly equal terms. Over a tiny step in its inputs a
// formula is straight, so any bend is rounding alone.
func roundingNoise(s *scenarios.Scenario, f arithmetic, value lookup, claimed, truth float64) (noise float64) {
	most := excusedRounding * math.Abs(truth)
	if !(math.Abs(claimed-truth) <= most) {
		return 0
	}
	nudged := func(step float64) float64 {
		x, _, err := f(s, func(path string) (float64, error) {
			x, err := value(path)
			if isCount := x == math.Trunc(x) && (strings.HasPrefix(path, "policy.") || strings.HasPrefix(path, "symbols.")); isCount {
				return x, err
			}
			return x * (1 + step*float64(1+crc32.ChecksumIEEE([]byte(path))%16)), err
		})
		if err != nil {
			return math.NaN()
		}
		return x
	}
	for step := 1e-9; step < 3e-8; step *= 1.5 {
		if bend := math.Abs((nudged(step)-claimed)*math.Phi + (nudged(-step*math.Phi) - claimed)); numeric.Finite(bend) {
			noise = max(noise, 2*bend)
		}
	}
	return min(noise, most)
}

// judge returns a claim's row. A formula is tried across the ranges too.
func (e *evaluation) judge(ctx context.Context, c *claimed, f arithmetic) (Row, error) {
	if f != nil {
		return newSearch(e, c, f).run(ctx)
	}
	row := e.claimRow(ctx, c, e.holds(c), "")
	if e.holds(c) == Differs {
		row.Trace = e.shortTrace(ctx)
	}
	return row, nil
}

// claimRow shows the claim at this scenario's values. The verdicts on the claim
// and on the exact value come from wherever they were tried.
func (e *evaluation) claimRow(ctx context.Context, c *claimed, onClaim, onExact Verdict) Row {
	row, q := e.row(c.at), &e.Quantities[c.at]
	row.Quantity, row.Formula, row.Source, row.Erratum = c.Quantity, c.Formula, c.Source, c.Erratum
	row.Gravity, row.Condition = c.Gravity, c.Condition()
	if parsed, err := e.Scenario.Parsed(c.Claim); err == nil {
		row.ReadAs, row.Condition = parsed.String(), strings.TrimSuffix(row.Condition, c.Formula)
		if c.Relation != "" {
			row.Condition += row.ReadAs
		}
	}
	find := func(finding string) {
		if finding != "" {
			row.Findings = append(row.Findings, finding)
		}
	}
	var finding string
	row.Verdict, finding = conclude(c.Claim, onClaim, worse(onExact, e.checkExact(q)))
	find(finding)
	result := c.against(q)
	if row.Difference, row.Tolerance = nil, nil; !c.Approximate || c.Tolerance != nil {
		row.Tolerance = new(result.tolerance)
	}
	if c.unreliable(q) {
		find("At the scenario's own values " + brokenArithmetic + ".")
	} else if !numeric.Finite(c.value) {
		find("The formula has no finite value at a feasible point.")
	}
	if !numeric.Finite(c.value) {
		return row
	}
	row.Claimed, row.Difference, row.ClaimError = new(c.value+0), new(result.difference+0), relativeError(c.value, q.Truth().X)
	if c.Relation != "" {
		row.ClaimError = nil
	}
	if c.Input != "" {
		find(fmt.Sprintf("The other side is the quantity at %v.", Point{scenarios.Set(c.Input, c.movedTo)}))
	}
	find(e.explain(c, result, onClaim))
	if result.verdict() == Differs && !c.tied && !c.Approximate {
		row.Findings = append(row.Findings, e.context(ctx, c)...)
	}
	if (onClaim != Agrees || c.Approximate) && !c.unreliable(q) {
		row.Regret, finding = e.regret(ctx, c)
		find(finding)
	}
	return row
}

// explain says why a verdict is not what the difference and the tolerance suggest.
func (e *evaluation) explain(c *claimed, result comparison, onClaim Verdict) string {
	q := &e.Quantities[c.at]
	switch doubt := q.SearchError + c.doubt; {
	case c.tied:
		return "The optimum is not unique, and the claimed value is exactly as good."
	case c.excuse != "":
		return "It is not refuted: " + c.excuse + "."
	case result.disproved:
		return "It leaves no room for what the run saw happen."
	case onClaim != Inconclusive || result.verdict() != Inconclusive || e.unsettled(q):
		return ""
	case q.Imprecision+c.imprecision > 0:
		return fmt.Sprintf("It is known only to ±%.3g, as where the cost hardly moves with a decision; give a tolerance.", q.Imprecision+c.imprecision)
	case doubt > 0:
		return fmt.Sprintf("The search by simulation places it only within ±%.3g; give a tolerance, or a finer --precision.", doubt)
	}
	return fmt.Sprintf("To agree, the miss must be within the tolerance even with %.2g added (95%%); to differ, beyond it even with %.2g taken off (99.99%%). Give more --replications.", result.halfWidth, result.sureHalfWidth)
}

// regret prices a claimed optimum against the true one.
func (e *evaluation) regret(ctx context.Context, c *claimed) (*float64, string) {
	if e.Objective == "" || e.Searched || c.Relation != "" || !e.IsDecision(c.Quantity) {
		return nil, ""
	}
	followed, err := e.Follow(ctx, c.at, c.value)
	if located, ok := errors.AsType[*scenarios.Error](err); ok {
		return nil, "It cannot be followed: " + located.Reason + "."
	} else if err != nil {
		return nil, ""
	}
	objective := e.ObjectiveOf(e.Quantities[c.at].Name)
	here, _ := e.Find(ctx, objective) // on an error there is no position
	there, _ := followed.Find(ctx, objective)
	if here < 0 || there < 0 || (!followed.Quantities[there].Exact.Known && followed.Quantities[there].Metric != nil) {
		return nil, ""
	}
	best, got := e.Quantities[here].Truth().X, followed.Quantities[there].Truth().X
	loss := got - best
	if strings.HasSuffix(objective, ".profit") {
		loss = -loss
	}
	return &loss, fmt.Sprintf("Following it makes %s %.7g, against %.7g at the solution (%+.3g%%).", objective, got, best, 100*(got-best)/math.Abs(best))
}
