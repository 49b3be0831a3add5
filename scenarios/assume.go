package scenarios

import (
	"cmp"
	"slices"

	"example.com/stocktake.git/internal/formula"
)

// assumeOf returns the assumptions of a file, a case or a claim: one condition, a list of them, or nil.
func assumeOf(s *section) *node {
	s.declare("assume", func() *shape { return listOrOne(textShape) })
	return s.get("assume")
}

func conditionsIn(assume *node) []*node {
	switch {
	case assume == nil:
		return nil
	case assume.kind == listNode:
		return assume.items
	}
	return []*node{assume}
}

// checkAssumptions refuses one that is no condition on the scenario's symbols.
func (r *reader) checkAssumptions(assume *node, path string) {
	for _, n := range conditionsIn(assume) {
		text := r.formulaText(n, keyOf(path))
		if r.fault != nil {
			return
		}
		f, err := r.scenario.parseAssumption(text)
		if err != nil {
			r.fail(n, path, "%v", err)
		} else if !isCondition(f.Scope, f.Root) {
			r.fail(n, path, "%s is not a condition; expected a comparison, such as D < P", f)
		}
	}
}

func isCondition(scope *formula.Scope, n *formula.Node) bool {
	if n.Op == formula.Name && scope.Definition(n.Slot) != nil {
		return isCondition(scope, scope.Definition(n.Slot))
	}
	return n.IsCondition()
}

// parseAssumption reads one as each buyer's, if it cannot be read otherwise.
func (s *Scenario) parseAssumption(text string) (*formula.Formula, error) {
	if f, err := s.symbols.Parse(text, formula.Context{Condition: true}); err == nil {
		return f, nil
	}
	return s.symbols.Parse(text, formula.Context{Condition: true, Buyer: true})
}

// BrokenAssumption returns the first condition under assume that does not hold for a claim, or "". They are
// the file's, the case's and the claim's own. lookup gives the values of the paths that their symbols name. A
// condition for which it fails is passed over, and that error is returned if no other is broken.
func (s *Scenario) BrokenAssumption(c Claim, lookup func(path string) (float64, error)) (string, error) {
	var firstErr error
	for _, n := range slices.Concat(s.assumptions, conditionsIn(c.assume)) {
		holds, err := s.holdsForAll(n.text, lookup)
		if err == nil && !holds {
			return n.text, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return "", firstErr
}

// holdsForAll reports whether a condition is true for every buyer. One that has no value is not.
func (s *Scenario) holdsForAll(text string, lookup func(path string) (float64, error)) (bool, error) {
	f, err := s.parseAssumption(text)
	if err != nil {
		return false, err
	}
	first, last := 0, 0
	if f.OverBuyers {
		first, last = 1, s.Members()
	}
	for buyer := first; buyer <= last; buyer++ {
		truth, _, err := f.At(s.Members(), buyer, lookup)
		if err != nil || truth.X != 1 {
			return false, err
		}
	}
	return true, nil
}
