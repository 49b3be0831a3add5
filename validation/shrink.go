package validation

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/scenarios"
)

// A miss this large can be seen by hand, and is worth keeping over rounder inputs.
const plainMiss = 1e-3

// shrink returns a point with round numbers and small counts at which the
// formula still fails. It moves one input at a time to the simplest value that
// will do, until none moves.
func (s *search) shrink(ctx context.Context) ([]float64, error) {
	// A wrong number is easier to follow than no number.
	rank := func(t *trial) float64 {
		if math.IsInf(t.miss(), 1) {
			return 0
		}
		return t.miss()
	}
	var current *trial
	for i := range s.trials {
		if t := &s.trials[i]; t.failed() && (current == nil || rank(t) > rank(current)) {
			current = t
		}
	}
	passes, least := 4, min(current.miss()/10, plainMiss)
	if s.noisy() {
		passes = 1
	}
	for moved := true; moved && passes > 0; passes-- {
		moved = false
		for i, r := range s.ranges {
			own, _ := s.home.Scenario.Input(r.Key) // 0 if it was solved for
			for _, x := range simpler(r, current.values[i], own) {
				values := slices.Clone(current.values)
				values[i] = x
				t, err := s.try(ctx, values)
				if err != nil {
					return nil, err
				}
				if t.failed() && t.miss() >= least && math.IsInf(t.miss(), 0) == math.IsInf(current.miss(), 0) {
					current, moved = &t, true
					break
				}
			}
		}
	}
	return current.values, nil
}

// simpler lists the values in a range that are simpler than x, simplest first.
func simpler(r scenarios.Range, x, own float64) []float64 {
	var all []float64
	if r.Whole {
		for step := 0.0; r.Low+step < x; step = max(step+1, math.Floor(step*1.3)) {
			all = append(all, r.Low+step)
		}
		return all
	}
	if own != 0 && roundTo(own, 2) == own {
		all = append(all, own)
	}
	power := math.Pow10(int(math.Floor(math.Log10(max(math.Abs(x), 1e-40)))))
	tens := []float64{1, 10, 0.1} // those nearest to 1 first
	slices.SortStableFunc(tens, func(a, b float64) int { return cmp.Compare(math.Abs(math.Log(a*power)), math.Abs(math.Log(b*power))) })
	for _, factor := range slices.Concat(tens, []float64{2, 5, 0.5}) {
		all = append(all, roundTo(math.Copysign(factor*power, x), 1))
	}
	for digits := 1; digits <= 8; digits++ {
		near, unit := roundTo(x, digits), power*math.Pow10(1-digits)
		all = append(all, near, roundTo(near+math.Copysign(unit, x-near), digits))
	}
	if at := slices.Index(all, x); at >= 0 {
		all = all[:at]
	}
	return slices.DeleteFunc(all, func(y float64) bool { return y < r.Low || y > r.High })
}

func roundTo(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // it reads its own output
	return rounded
}

// command returns the shell command that evaluates the claim as e did.
func (s *search) command(e *evaluation) string {
	if s.claim.Formula == "" {
		return ""
	}
	ref, caseName, settings := e.Scenario.Origin()
	if len(ref) > 1 && ref[0] == '-' {
		ref = "./" + ref
	}
	words := []string{"stocktake", "validate", shellWord(ref)}
	if caseName != "" {
		words = append(words, shellWord("--case="+caseName))
	}
	for _, setting := range settings {
		words = append(words, "--set", shellWord(setting.Key+"="+setting.Value))
	}
	if e.sample != nil {
		words = append(words, "--seed", strconv.FormatUint(e.options.Seed, 10))
	}
	return strings.Join(words, " ")
}

func shellWord(word string) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./:,"
	if word != "" && strings.Trim(word, safe) == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
