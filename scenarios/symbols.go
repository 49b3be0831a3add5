package scenarios

import (
	"fmt"
	"strings"

	"example.com/stocktake.git/internal/formula"
)

// isPath tells a quantity's path from a formula, which has no dot after a letter.
func isPath(text string) bool {
	section, _, dotted := strings.Cut(text, ".")
	return dotted && section != "" && strings.Trim(section, "abcdefghijklmnopqrstuvwxyz_") == "" &&
		strings.Trim(text, "abcdefghijklmnopqrstuvwxyz_.0123456789") == ""
}

// readSymbols reads names for paths, for sub-expressions, and for free numbers,
// which become inputs under symbols.
func readSymbols(top *section) {
	top.declare("symbols", func() *shape { return mappingOf(formulaShape()) })
	symbols, s := top.get("symbols"), top.scenario
	if symbols == nil {
		return
	}
	if symbols.kind != mapNode || len(symbols.keys) > formula.MaxSymbols {
		top.refuse("symbols", "expected a mapping of at most %d names to paths, numbers or formulas", formula.MaxSymbols)
		return
	}
	s.symbols = make(formula.Scope, 0, len(symbols.keys))
	for i, name := range symbols.keys {
		n, at := symbols.items[i], inputKey{"symbols", name}
		symbol := formula.Symbol{Name: formula.Canonical(name)}
		if _, taken := s.symbols.Find(symbol.Name); taken {
			top.fail(n, at.String(), "duplicate symbol: another is also read as %s", symbol.Name)
		}
		if _, isNumber := parseNumber(n); isNumber {
			top.input(n, at, anyNumber)
			symbol.Path = at.String()
		} else if isPath(n.text) {
			symbol.Path = n.text
		} else {
			symbol.Expr = top.formula(n, at)
		}
		s.symbols = append(s.symbols, symbol)
	}
}

// checkSymbols finds what is wrong with symbols that no formula happens to use.
func (r *reader) checkSymbols() {
	symbols := r.scenario.tree.get("symbols")
	for i, symbol := range r.scenario.symbols {
		at := inputKey{"symbols", symbols.keys[i]}
		if !formula.IsName(at.key) {
			r.fail(symbols.items[i], at.String(), "a symbol is a letter, then letters, digits or subscripts")
		} else if symbol.Expr != nil {
			r.paths(symbols.items[i], at, formula.Context{Buyer: true, Counter: true})
		}
	}
}

func (r *reader) formula(n *node, at inputKey) *formula.Expr {
	if n.kind != scalarNode {
		r.fail(n, at.String(), "expected a formula, not %s; put it in quotation marks", n.describe())
		return nil
	}
	expr, err := n.formula()
	if err != nil {
		r.fail(n, at.String(), "%v", err)
	}
	return expr
}

// paths checks a formula against the symbols, and returns the paths it reads.
func (r *reader) paths(n *node, at inputKey, in formula.Context) []string {
	expr := r.formula(n, at)
	if r.fault != nil {
		return nil
	}
	paths, err := r.scenario.symbols.Paths(expr, in)
	if err != nil {
		r.fail(n, at.String(), "%v", err)
	}
	return paths
}

// Evaluate returns the value of a claim's formula in this scenario, which may
// be NaN or infinite. lookup gives the values of the paths that its symbols name.
func (s *Scenario) Evaluate(c Claim, lookup func(path string) (float64, error)) (float64, error) {
	value, _, err := s.EvaluateBounded(c, lookup)
	return value, err
}

// EvaluateBounded is [Scenario.Evaluate], with a bound on how far floating point
// has taken the value from the one on paper. The bound is infinite after an overflow.
func (s *Scenario) EvaluateBounded(c Claim, lookup func(path string) (float64, error)) (value, bound float64, err error) {
	if c.expr == nil {
		return 0, 0, fmt.Errorf("the claim on %s has no formula from a scenario", c.Quantity)
	}
	evaluator := formula.Evaluator{Scope: s.symbols, Buyers: len(s.Buyers), Lookup: lookup}
	result, err := evaluator.Evaluate(c.expr, c.buyer, 0)
	return result.X, result.Bound, err
}
