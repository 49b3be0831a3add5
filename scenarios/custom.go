package scenarios

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/sealed"
)

const maxFreeDecisions = 12

func init() {
	define(format{model: "custom", sections: append([]string{"parameters", "policy"}, dynamicSections[:]...), read: readCustom, random: true})
}

// customReader reads the model custom. Its formulas have a scope of their own: the
// terms, the states, the with values and t. Claims see the terms and the symbols.
type customReader struct {
	top *section
	description.Instance
	table symbolTable
	fixed []int
}

func readCustom(top *section) {
	r := customReader{top: top}
	if original := description.Of(top.scenario); original != nil {
		r.GuessedCounts = slices.Clip(original.GuessedCounts) // a changed copy keeps its ranges
	}
	top.declare("parameters", func() *shape { return mappingOf(formulaShape()) })
	top.declare("policy", policyShape)
	for name, n := range top.entries("parameters", "names to numbers or formulas") {
		r.addTerm(n, inputKey{"parameter", name})
	}
	r.readDecisions()
	r.readDynamics()
	if top.fault == nil && !top.describing {
		r.evaluateTerms()
		r.limitTerms()
		top.scenario.customModel = sealed.New(&r.Instance)
	}
	r.readClaimSymbols()
}

func policyShape() *shape {
	bounds := func() *shape {
		return &shape{Type: "array", Items: formulaShape(), MinItems: new(2), MaxItems: new(2), Description: "[low, high]"}
	}
	policy := mappingOf(&shape{AnyOf: []*shape{formulaShape(), bounds(), wholeShape(bounds()), choiceShape(bounds())}})
	policy.Properties = map[string]*shape{"solve": oneOf([]string{"best"})}
	return policy
}

// addTerm adds a parameter or a decision that is a number or a formula.
func (r *customReader) addTerm(n *node, at inputKey) {
	term := description.Term{Path: at.String(), Slot: len(r.table.symbols), Decision: at.section == "policy", Position: description.None}
	symbol := formula.Symbol{Name: at.key}
	if _, isNumber := parseNumber(n); isNumber || n.looksLikeNumber() || (n.kind != scalarNode && !term.Decision) {
		symbol.Path, term.Position, r.Values = term.Path, len(r.Values), append(r.Values, r.top.input(n, at, anyNumber))
	} else if n.kind == scalarNode {
		symbol.Definition = n.text
	} else {
		symbol.Path, term.Position, term.Free, r.Values = term.Path, len(r.Values), true, append(r.Values, 0)
	}
	if term.Position != description.None {
		r.fixed = append(r.fixed, term.Slot)
	}
	r.Terms = append(r.Terms, term)
	r.table.add(symbol, n, at)
}

func (r *customReader) readDecisions() {
	s, free := r.top.scenario, 0
	if policy := r.top.get("policy"); policy != nil && policy.kind == mapNode {
		s.Policy.Solve = (&section{reader: r.top.reader, node: policy, path: "policy"}).choice("solve", "best")
	}
	for name, n := range r.top.entries("policy", "decisions to numbers, or to [low, high]") {
		at := inputKey{"policy", name}
		if name == "solve" || isChoice(n) {
			continue
		}
		if r.addTerm(n, at); n.kind == scalarNode {
			continue
		}
		if free++; s.Policy.Solve == "" || n.kind == nullNode {
			r.top.fail(n, at.String(), "expected a number; or, beside solve: best, [low, high] or {whole: [low, high]} to have it found")
		} else if free > maxFreeDecisions {
			r.top.fail(n, at.String(), "at most %d decisions can be found together", maxFreeDecisions)
		}
	}
}

// evaluateTerms works out the bounds, and checks the terms that are formulas.
func (r *customReader) evaluateTerms() {
	for i := range r.Terms {
		t := &r.Terms[i]
		n, at := r.table.nodes[t.Slot], r.table.keys[t.Slot]
		if t.Free {
			r.readBounds(t, n, at)
		} else if t.Position == description.None {
			t.Formula = r.top.formulaIn(r.Scope, n, at, formula.Context{})
		}
		switch {
		case t.Formula == nil:
		case t.Decision && !r.IsFixed(t.Formula):
			r.top.fail(n, at.String(), "a decision cannot read a state")
		case r.isKnown(t.Formula):
			r.valueOf(t.Formula, n, at)
		}
	}
}

// isKnown reports whether a formula has a value before the policy is solved.
func (r *customReader) isKnown(f *formula.Formula) bool {
	return r.IsFixed(f) && !slices.ContainsFunc(f.Inputs, func(in formula.Input) bool { return r.Terms[in.Slot].Free })
}

func (r *customReader) valueOf(f *formula.Formula, n *node, at inputKey) float64 {
	x, err := r.Evaluate(f, r.Values)
	if err != nil || !numeric.Finite(x.X) {
		r.top.fail(n, at.String(), "%s has no finite value", f)
	}
	return x.X
}

func (r *customReader) readBounds(t *description.Term, n *node, at inputKey) {
	if n, t.Whole = wholeOf(n); n.kind != listNode || len(n.items) != 2 {
		r.top.fail(n, at.String(), "expected a number, [low, high], {whole: [low, high]}, "+
			"or {whole: [low, high], at: EVENT}")
		return
	}
	bound := func(n *node) float64 {
		if _, isNumber := parseNumber(n); isNumber {
			return r.top.number(n, at, anyNumber)
		}
		f := r.top.formulaIn(r.Scope, n, at, formula.Context{})
		if f == nil || !r.isKnown(f) {
			r.top.fail(n, at.String(), "a bound may read only parameters; tie one decision to another under require, "+
				"or add at: EVENT to have it chosen anew in each state")
			return 0
		}
		for _, in := range f.Inputs {
			r.BoundsRead = append(r.BoundsRead, in.Slot)
		}
		return r.valueOf(f, n, at)
	}
	if t.Low, t.High = bound(n.items[0]), bound(n.items[1]); t.Whole {
		t.Low, t.High = math.Ceil(numeric.SnapToWhole(t.Low)), math.Floor(numeric.SnapToWhole(t.High))
	}
	if t.Low > t.High {
		r.top.fail(n, at.String(), "there is no value from %.7g to %.7g", t.Low, t.High)
	}
}

// limitTerms guesses which values make sense for each number, since the file does
// not say: a count stays one, and a share stays below 1. Only probes go by this.
func (r *customReader) limitTerms() {
	s := r.top.scenario
	for _, t := range r.Terms {
		at := r.table.keys[t.Slot]
		in, isInput := s.inputs[at]
		switch x := in.value; {
		case !isInput:
			continue
		case x == math.Trunc(x) && (slices.Contains(s.dynamics.counts, t.Slot) || (x >= 1 && x <= 100 && slices.Contains([]string{"n", "m", "N"}, at.key))):
			in.whole, in.low = true, min(x, 1)
		case x > 0 && x < 1:
			in.high = math.Nextafter(1, 0)
		}
		s.inputs[at] = in
	}
}

// readClaimSymbols adds the terms to the user's symbols.
func (r *customReader) readClaimSymbols() {
	var table symbolTable
	s := r.top.scenario
	table.read(r.top)
	own := table.symbols
	for _, t := range r.Terms {
		at := r.table.keys[t.Slot]
		taken := slices.IndexFunc(own, func(symbol formula.Symbol) bool { return formula.Canonical(symbol.Name) == formula.Canonical(at.key) })
		switch {
		case r.top.fault != nil, t.Formula != nil && !r.IsFixed(t.Formula):
		case taken < 0:
			table.add(formula.Symbol{Name: at.key, Path: t.Path}, r.table.nodes[t.Slot], at)
		case own[taken].Path == "symbols."+at.key:
			r.top.fail(table.nodes[taken], own[taken].Path, "%s is already %s, which claims can read by that name", at.key, t.Path)
		case own[taken].Path != t.Path:
			s.Notes = append(s.Notes, fmt.Sprintf("In claims, %s is the symbol, and not %s.", at.key, t.Path))
		}
	}
	r.addRuleSymbols(&table)
	s.symbols = table.scope(r.top.reader)
}

// seemsCount reports whether a range that is not marked as whole is one of a count.
func (s *Scenario) seemsCount(path string, ends *node) bool {
	if slices.ContainsFunc(description.Of(s).Terms, func(t description.Term) bool { return t.Path == path && t.Whole }) {
		return true
	}
	if in, _ := s.input(path); !in.whole || strings.ContainsAny(ends.items[0].text+ends.items[1].text, ".eE") {
		return false
	}
	isCounted := func(t description.Term) bool { return t.Path == path && slices.Contains(s.dynamics.counts, t.Slot) }
	if !slices.ContainsFunc(description.Of(s).Terms, isCounted) {
		description.Of(s).GuessedCounts = append(description.Of(s).GuessedCounts, path)
	}
	s.Notes = append(s.Notes, fmt.Sprintf("%s seems to be a count, so its range has only whole numbers. Write {whole: [low, high]} to say so, or decimals for all numbers.", path))
	return true
}
