package scenarios

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/formula"
)

// isPath tells a quantity's path from a formula, which has no dot after a letter.
func isPath(text string) bool {
	section, rest, _ := strings.Cut(text, ".")
	return section != "" && rest != "" && strings.Trim(section, "abcdefghijklmnopqrstuvwxyz_") == "" &&
		!strings.ContainsAny(text, " +-*/^()[]{}\\,<>=|")
}

// symbolTable is a scope being gathered, and where each symbol stands in the file.
type symbolTable struct {
	symbols []formula.Symbol
	nodes   []*node
	keys    []inputKey
}

func (t *symbolTable) add(symbol formula.Symbol, n *node, at inputKey) {
	t.symbols, t.nodes, t.keys = append(t.symbols, symbol), append(t.nodes, n), append(t.keys, at)
}

// find returns the position of the symbol with a name, or -1.
func (t *symbolTable) find(name string) int {
	return slices.IndexFunc(t.symbols, func(s formula.Symbol) bool { return s.Name == name })
}

// readSymbols reads names for paths, for sub-expressions, and for free numbers,
// which become inputs under symbols.
func readSymbols(top *section) {
	var table symbolTable
	table.read(top)
	top.scenario.symbols = table.scope(top.reader)
}

func (t *symbolTable) read(top *section) {
	top.declare("symbols", func() *shape { return mappingOf(formulaShape()) })
	symbols := top.get("symbols")
	if symbols == nil {
		return
	}
	if symbols.kind != mapNode || len(symbols.keys) > formula.MaxSymbols {
		top.refuse("symbols", "expected a mapping of at most %d names to paths, numbers or formulas", formula.MaxSymbols)
		return
	}
	for i, name := range symbols.keys {
		n, at := symbols.items[i], inputKey{"symbols", name}
		symbol := formula.Symbol{Name: name}
		if _, isNumber := parseNumber(n); isNumber {
			top.input(n, at, anyNumber)
			symbol.Path = at.String()
		} else if isPath(n.text) {
			symbol.Path = n.text
		} else {
			symbol.Definition = top.formulaText(n, at)
		}
		t.add(symbol, n, at)
	}
}

// scope returns the table's scope. A file's scenarios share one for as long as
// only numbers differ between them, and with it every formula that it has parsed.
func (t *symbolTable) scope(r *reader) *formula.Scope {
	if r.fault != nil {
		return nil
	}
	var key strings.Builder
	for _, s := range t.symbols {
		key.WriteString(s.Name + "\x00" + s.Path + "\x00" + s.Definition + "\x00")
	}
	scopes := r.scenario.origin.scopes
	if known, ok := scopes.Load(key.String()); ok {
		return known.(*formula.Scope)
	}
	scope, err := formula.NewScope(t.symbols)
	if fault, ok := errors.AsType[*formula.SymbolError](err); ok {
		r.fail(t.nodes[fault.Slot], t.keys[fault.Slot].String(), "%v", fault)
		return nil
	}
	scopes.Store(key.String(), scope)
	return scope
}

func (r *reader) formulaText(n *node, at inputKey) string {
	if n.kind != scalarNode {
		r.fail(n, at.String(), "expected a formula, not %s; put it in 'single quotes'", n.describe())
	}
	return n.text
}

// formula parses a node against the scenario's symbols. It is nil after any fault.
func (r *reader) formula(n *node, at inputKey, in formula.Context) *formula.Formula {
	return r.formulaIn(r.scenario.symbols, n, at, in)
}

func (r *reader) formulaIn(scope *formula.Scope, n *node, at inputKey, in formula.Context) *formula.Formula {
	text := r.formulaText(n, at)
	if r.fault != nil {
		return nil
	}
	f, err := scope.Parse(text, in)
	if err != nil {
		r.fail(n, at.String(), "%v", err)
	}
	return f
}

// Parsed returns a claim's formula as this scenario reads it. Its String method
// gives the plain form.
//
// Deprecated: Its type is this module's own. [Scenario.Evaluate] gives the formula's value, and a
// row of package validation has its plain form, as ReadAs.
func (s *Scenario) Parsed(c Claim) (*formula.Formula, error) {
	if c.Formula == "" || s.symbols == nil {
		return nil, fmt.Errorf("the claim on %s has no formula from a scenario", c.Quantity)
	}
	return s.symbols.Parse(c.Formula, formula.Context{Buyer: c.buyer > 0})
}

// Evaluate returns the value of a claim's formula in this scenario, which may
// be NaN or infinite. lookup gives the values of the paths that its symbols name.
func (s *Scenario) Evaluate(c Claim, lookup func(path string) (float64, error)) (float64, error) {
	f, err := s.Parsed(c)
	if err != nil {
		return 0, err
	}
	result, _, err := f.At(s.Members(), c.buyer, lookup)
	return result.X, err
}
