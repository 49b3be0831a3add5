package formula

import (
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/suggest"
)

// MaxSymbols is the most symbols that a scope may define.
const MaxSymbols = 200

// Symbol is a name for a quantity, or for a sub-expression.
type Symbol struct {
	Name string
	Path string // "i" in place of a number stands for each buyer in turn
	Expr *Expr  // if there is no Path
}

// Scope is the symbols that formulas may use.
type Scope []Symbol

// Find returns the symbol with a canonical name.
func (s Scope) Find(name string) (Symbol, bool) {
	for _, symbol := range s {
		if symbol.Name == name {
			return symbol, true
		}
	}
	return Symbol{}, false
}

// PerBuyer reports whether a path stands for each buyer in turn.
func PerBuyer(path string) bool {
	return strings.Contains(path, ".i.") || strings.HasSuffix(path, ".i")
}

// ForBuyer puts a buyer's number in place of the i of a path.
func ForBuyer(path string, number int) string {
	return strings.TrimSuffix(strings.Replace(path+".", ".i.", fmt.Sprintf(".%d.", number), 1), ".")
}

// Context says what a formula may use beside the scope's symbols.
type Context struct {
	Buyer   bool // it is evaluated for one buyer
	Counter bool // it is in a repeat, so j is defined
}

// Counter is the name of the number of a repeat, from 1.
const Counter = "j"

func isPi(name string) bool { return name == "pi" || name == "π" }

// Paths checks that e can be evaluated, and returns the paths that it reads.
func (s Scope) Paths(e *Expr, in Context) ([]string, error) {
	c := checker{scope: s, counter: in.Counter, done: map[visit]bool{}}
	err := c.walk(e, e.root, in.Buyer)
	return c.paths, err
}

type visit struct {
	name    string
	inBuyer bool
}

type checker struct {
	scope   Scope
	counter bool
	done    map[visit]bool
	trail   []string
	paths   []string
}

func (c *checker) walk(e *Expr, t *term, inBuyer bool) error {
	for _, arg := range t.args {
		if err := c.walk(e, arg, inBuyer || t.isSum()); err != nil {
			return err
		}
	}
	if t.args != nil || t.kind != nameToken || c.done[visit{t.text, inBuyer}] || (c.counter && t.text == Counter) {
		return nil
	}
	symbol, known := c.scope.Find(t.text)
	switch {
	case !known && isPi(t.text):
	case !known:
		return &Error{e.text, t.column, c.unknown(t.text)}
	case slices.Contains(c.trail, t.text):
		return &Error{e.text, t.column, fmt.Sprintf("%s is defined by itself: %s → %s", t.text, strings.Join(c.trail, " → "), t.text)}
	case symbol.Expr != nil:
		c.trail = append(c.trail, t.text)
		if err := c.walk(symbol.Expr, symbol.Expr.root, inBuyer); err != nil {
			return err
		}
		c.trail = c.trail[:len(c.trail)-1]
	case PerBuyer(symbol.Path) && !inBuyer:
		return &Error{e.text, t.column, fmt.Sprintf("%s has a value for each buyer; use it inside sum(…), or in a claim on buyer.i.…", t.text)}
	case !slices.Contains(c.paths, symbol.Path):
		c.paths = append(c.paths, symbol.Path)
	}
	c.done[visit{t.text, inBuyer}] = true
	return nil
}

func (c *checker) unknown(name string) string {
	var names []string
	for _, symbol := range c.scope {
		names = append(names, symbol.Name)
		if rest, ok := strings.CutPrefix(name, symbol.Name); ok {
			if _, both := c.scope.Find(rest); both {
				return fmt.Sprintf("unknown symbol %q; to multiply, write %s*%s", name, symbol.Name, rest)
			}
		}
	}
	if len(names) == 0 {
		return fmt.Sprintf("unknown symbol %q; define it under symbols", name)
	}
	return suggest.Unknown("symbol", name, names)
}
