package validation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/binding"
)

// lookup gives the value of an input or a quantity.
type lookup func(path string) (float64, error)

// formula is a claim's arithmetic, from a file or from Go.
type formula func(s *scenarios.Scenario, value lookup) (float64, error)

func scenarioFormula(c scenarios.Claim) formula {
	if c.Value != nil {
		return nil
	}
	return func(s *scenarios.Scenario, value lookup) (float64, error) { return s.Evaluate(c, value) }
}

// readClaim works out what a claim says here, and lists the paths that it read.
func (e *evaluation) readClaim(ctx context.Context, claim scenarios.Claim, f formula) (c claimed, read []string, err error) {
	c.Claim = claim
	if c.at, err = e.locate(ctx, claim.Quantity, claim.Line); err != nil {
		return c, nil, err
	}
	if f == nil {
		c.value = *claim.Value
		c.tied = e.ties(ctx, &c)
		return c, nil, nil
	}
	value := func(path string) (float64, error) {
		at, err := e.locate(ctx, path, claim.Line)
		if err != nil {
			return 0, err
		}
		if q := &e.Quantities[at]; !q.Exact.Known && q.Metric != nil {
			return 0, e.errorAt(claim.Line, path+" has no exact value here, and a formula cannot read a random estimate")
		}
		return e.Quantities[at].Truth().X, nil
	}
	c.value, err = f(e.Scenario, func(path string) (float64, error) {
		if len(read) < 100 && !slices.Contains(read, path) {
			read = append(read, path)
		}
		return value(path)
	})
	if _, located := errors.AsType[*scenarios.Error](err); err != nil && !located && ctx.Err() == nil {
		err = e.errorAt(claim.Line, err.Error())
	}
	if err != nil {
		return c, read, err
	}
	c.noise = e.carried(ctx, f, value, read, c.value, func(q *binding.Quantity) float64 { return q.SolverError })
	c.doubt = e.carried(ctx, f, value, read, c.value, func(q *binding.Quantity) float64 { return q.SearchError })
	if q := &e.Quantities[c.at]; q.Truth().Known && c.against(q).verdict() == Differs {
		c.noise += roundingNoise(e.Scenario, f, value, c.value, q.Truth().X)
	}
	c.tied = e.ties(ctx, &c)
	return c, read, nil
}

func (e *evaluation) ties(ctx context.Context, c *claimed) bool {
	q := &e.Quantities[c.at]
	return q.Exact.Known && c.against(q).verdict() == Differs && e.Ties(ctx, c.at, c.value)
}

// carried returns how far the errors of what a formula read may have moved it.
func (e *evaluation) carried(ctx context.Context, f formula, value lookup, read []string, claimed float64, errorOf func(*binding.Quantity) float64) (total float64) {
	for _, uncertain := range read {
		at, _ := e.Find(ctx, uncertain) // the formula has read it
		step := errorOf(&e.Quantities[at])
		if step == 0 {
			continue
		}
		moved, err := f(e.Scenario, func(path string) (float64, error) {
			x, err := value(path)
			if path == uncertain {
				x += step
			}
			return x, err
		})
		if err == nil && numeric.Finite(moved-claimed) {
			total += math.Abs(moved - claimed)
		}
	}
	return total
}

// roundingNoise finds how much of a small miss is the formula's own rounding,
// as when it subtracts nearly equal terms. Over a tiny step in its inputs a
// formula is straight, so any bend is rounding alone. It never
// excuses more than one part in a million.
func roundingNoise(s *scenarios.Scenario, f formula, value lookup, claimed, truth float64) (noise float64) {
	most := 1e-6 * math.Abs(truth)
	if !(math.Abs(claimed-truth) <= most) {
		return 0
	}
	nudged := func(step float64) float64 {
		x, err := f(s, func(path string) (float64, error) {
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
func (e *evaluation) judge(ctx context.Context, c *claimed, f formula) (Row, error) {
	if f != nil {
		return newSearch(e, c, f).run(ctx)
	}
	return e.claimRow(ctx, c, e.holds(c), ""), nil
}

// claimRow shows the claim at this scenario's values. held and own are verdicts
// on the claim and on the exact value, from wherever they were tried.
func (e *evaluation) claimRow(ctx context.Context, c *claimed, held, own Verdict) Row {
	row, q := e.row(c.at), &e.Quantities[c.at]
	row.Quantity, row.Formula, row.Source, row.Erratum = c.Quantity, c.Formula, c.Source, c.Erratum
	var finding string
	if row.Verdict, finding = conclude(c.Claim, held, worse(own, e.own(q))); finding != "" {
		row.Findings = append(row.Findings, finding)
	}
	if !numeric.Finite(c.value) {
		row.Findings = append(row.Findings, "The formula has no finite value at a feasible point.")
		return row
	}
	row.Claimed = new(c.value + 0)
	if c.tied {
		row.Findings = append(row.Findings, "The optimum is not unique, and the claimed value is exactly as good.")
	}
	if doubt := q.SearchError + c.doubt; doubt > 0 && held == Inconclusive {
		row.Findings = append(row.Findings, fmt.Sprintf("The search by simulation places it only within ±%.3g; give a tolerance, or a finer --precision.", doubt))
	}
	if held != Agrees || c.Approximate {
		row.ClaimError = relativeError(c.value, q.Truth().X)
		if row.Regret, finding = e.regret(ctx, c); finding != "" {
			row.Findings = append(row.Findings, finding)
		}
	}
	return row
}

func worse(a, b Verdict) Verdict {
	if a == Differs || b == Differs {
		return Differs
	}
	if a == Inconclusive || b == Inconclusive {
		return Inconclusive
	}
	return cmp.Or(a, b)
}

// regret prices a claimed optimum against the true one.
func (e *evaluation) regret(ctx context.Context, c *claimed) (*float64, string) {
	if e.Objective == "" || e.Searched || !strings.HasPrefix(c.Quantity, "policy.") {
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
	if here < 0 || there < 0 || !followed.Quantities[there].Exact.Known {
		return nil, ""
	}
	best, got := e.Quantities[here].Exact.X, followed.Quantities[there].Exact.X
	loss := got - best
	if strings.HasSuffix(objective, ".profit") {
		loss = -loss
	}
	return &loss, fmt.Sprintf("Following it makes %s %.7g, against %.7g at the solution (%+.3g%%).", objective, got, best, 100*(got-best)/math.Abs(best))
}
