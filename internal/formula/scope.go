package formula

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// MaxSymbols is the most symbols that a scope may define.
const MaxSymbols = 200

// Symbol is a name for a quantity, or for a sub-expression.
type Symbol struct {
	Name       string
	Path       string // "i" in place of a number stands for each buyer in turn
	Definition string // if there is no Path
}

// Scope is the symbols that formulas may use. It may be shared between goroutines.
type Scope struct {
	symbols     []Symbol
	bodies      []*Node // of the definitions
	byBuyer     []bool  // whether a symbol has a value for each buyer
	exact       map[string]int
	spelled     map[string][]int
	loose       map[string][]int
	labelled    []string // the loose spellings that end in a raised label
	raisedNames bool     // some name has a raised letter, which is then no exponent
	defining    []int    // the symbols being parsed, outermost first
	parsed      sync.Map
}

// SymbolError is a fault in a scope's symbol.
type SymbolError struct {
	Slot int
	Err  error
}

func (e *SymbolError) Error() string { return e.Err.Error() }

// NewScope checks the symbols, whose positions are their slots. Its error is a
// *[SymbolError].
func NewScope(symbols []Symbol) (*Scope, error) {
	s := &Scope{
		symbols: slices.Clone(symbols), bodies: make([]*Node, len(symbols)), byBuyer: make([]bool, len(symbols)),
		exact: map[string]int{}, spelled: map[string][]int{}, loose: map[string][]int{},
	}
	for slot, symbol := range symbols {
		name := symbol.Name
		var ok bool
		if raised := strings.ContainsAny(name, raisedLetters); raised && !strings.ContainsFunc(name, func(r rune) bool { return !inName(r) }) {
			s.raisedNames = true
		} else if name, ok = ReadName(name); !ok {
			return nil, &SymbolError{slot, fmt.Errorf(`%.40q is not a name; that is a letter, then letters, digits, subscripts or marks, as in h_b, Q^* or \bar{q}`, symbol.Name)}
		}
		if _, taken := s.exact[Canonical(name)]; taken {
			return nil, &SymbolError{slot, fmt.Errorf("duplicate symbol: another is also read as %s", Canonical(name))}
		}
		s.symbols[slot].Name, s.exact[Canonical(name)], s.byBuyer[slot] = name, slot, PerBuyer(symbol.Path)
		if strings.Contains(looseSpelling(name), "^") {
			s.labelled = append(s.labelled, looseSpelling(name))
		}
		s.spelled[spelling(name)] = append(s.spelled[spelling(name)], slot)
		s.loose[looseSpelling(name)] = append(s.loose[looseSpelling(name)], slot)
	}
	for slot := range symbols {
		if err := s.define(slot); err != nil {
			return nil, err
		}
	}
	s.defining = nil
	return s, nil
}

// define parses a symbol's definition, unless that has been done.
func (s *Scope) define(slot int) *SymbolError {
	if s.symbols[slot].Path != "" || s.bodies[slot] != nil {
		return nil
	}
	s.defining = append(s.defining, slot)
	body, err := parse(s.symbols[slot].Definition, s, Context{Buyer: true, Counter: true})
	if err != nil {
		return &SymbolError{slot, err}
	}
	s.defining, s.bodies[slot], s.byBuyer[slot] = s.defining[:len(s.defining)-1], body, s.needsBuyer(body) != nil
	return nil
}

// perBuyer reports whether a symbol, which a parser has met, has a value for each buyer.
func (s *Scope) perBuyer(slot int, p *parser, at int) bool {
	if first := slices.Index(s.defining, slot); first >= 0 {
		var trail []string
		for _, link := range append(slices.Clone(s.defining[first:]), slot) {
			trail = append(trail, s.symbols[link].Name)
		}
		p.fail(at, "%s is defined by itself: %s", trail[0], strings.Join(trail, " → "))
	}
	if err := s.define(slot); err != nil {
		panic(err.Err)
	}
	return s.byBuyer[slot]
}

// needsBuyer returns a name outside any sum over buyers that has a value for each.
func (s *Scope) needsBuyer(n *Node) *Node {
	if n.Op == Name && s.byBuyer[n.Slot] {
		return n
	}
	for _, arg := range n.Args[count(n.Op == BuyerSum):] {
		if name := s.needsBuyer(arg); name != nil {
			return name
		}
	}
	return nil
}

// find returns the slots of the symbols that a name is nearest to.
func (s *Scope) find(name string) []int {
	if slot, ok := s.exact[Canonical(name)]; ok {
		return []int{slot}
	}
	if found := s.spelled[spelling(name)]; found != nil {
		return found
	}
	return s.loose[looseSpelling(name)]
}

// Find returns the slot of the one symbol that a name, in any spelling, stands for.
func (s *Scope) Find(name string) (slot int, ok bool) {
	name, ok = ReadName(name)
	if found := s.find(name); ok && len(found) == 1 {
		return found[0], true
	}
	return 0, false
}

func (s *Scope) node(slot int) *Node { return &Node{Op: Name, Slot: slot, text: s.symbols[slot].Name} }

// Symbols returns the symbols by slot, with their names as formulas print them.
func (s *Scope) Symbols() []Symbol { return s.symbols }

// Definition returns a symbol's sub-expression, or nil if it names a path.
func (s *Scope) Definition(slot int) *Node { return s.bodies[slot] }

// PerBuyer reports whether a path stands for each buyer in turn.
func PerBuyer(path string) bool {
	section, rest, _ := strings.Cut(path+".", ".")
	if slices.Contains([]string{"buyer", "buyers", "stage", "stages"}, section) {
		return strings.Contains("."+rest, ".i.")
	}
	// Straight after any other section stands a name, as in parameter.i.
	return strings.Contains(rest, ".i.")
}

// ForBuyer puts a buyer's number in place of the i of a path.
func ForBuyer(path string, number int) string {
	return strings.TrimSuffix(strings.Replace(path+".", ".i.", fmt.Sprintf(".%d.", number), 1), ".")
}
