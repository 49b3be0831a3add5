package formula

// This file is the symbol table. NewScope first declares every name, and then
// parses every definition. A definition may use a symbol that comes after it: the
// parser then has that one parsed first, and so finds any cycle. Once NewScope
// has returned, only the cache of parsed formulas changes.

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// MaxSymbols is the most symbols that a scope may define. The caller of
// [NewScope] enforces it.
const MaxSymbols = 200

// Symbol is a name for a quantity, or for a sub-expression.
type Symbol struct {
	Name       string
	Path       string // "i" in place of a number stands for each buyer in turn
	Definition string // a formula, if there is no Path
}

// Scope is the symbols that formulas may use. A symbol's slot is its position
// among them. A Scope may be shared between goroutines.
type Scope struct {
	// By slot:
	symbols     []Symbol
	definitions []*Node // nil for a symbol with a path
	perBuyer    []bool  // whether it has a value for each buyer

	// The slots by each of the three forms of a name, which names.go describes.
	byCanonical map[string]int
	bySpelling  map[string][]int
	byLoose     map[string][]int

	labelled    []string // the loose spellings that have a raised label, as q^v has
	raisedNames bool     // some name has a raised letter, as in xⁿ, so those are not exponents

	defining []int    // the symbols whose definitions are being parsed, outermost first
	parsed   sync.Map // from parseKey to *Formula
}

// SymbolError is a fault in the name or the definition of a scope's symbol.
type SymbolError struct {
	Slot int
	Err  error
}

// Error returns the fault, without the symbol's name.
func (e *SymbolError) Error() string { return e.Err.Error() }

// NewScope checks the symbols, whose positions are their slots. Its error is a
// *[SymbolError].
func NewScope(symbols []Symbol) (*Scope, error) {
	s := &Scope{
		symbols:     slices.Clone(symbols),
		definitions: make([]*Node, len(symbols)),
		perBuyer:    make([]bool, len(symbols)),
		byCanonical: map[string]int{},
		bySpelling:  map[string][]int{},
		byLoose:     map[string][]int{},
	}
	for slot := range symbols {
		if err := s.declare(slot); err != nil {
			return nil, &SymbolError{slot, err}
		}
	}
	for slot := range symbols {
		if err := s.define(slot); err != nil {
			return nil, &SymbolError{slot, err}
		}
	}
	s.defining = nil
	return s, nil
}

// declare puts a symbol's name in the form that formulas print, and indexes it.
func (s *Scope) declare(slot int) error {
	symbol := &s.symbols[slot]
	if strings.ContainsAny(symbol.Name, raisedLetters) && allInName(symbol.Name) {
		s.raisedNames = true
	} else if name, ok := ReadName(symbol.Name); ok {
		symbol.Name = name
	} else {
		return fmt.Errorf(`%.40q is not a name; that is a letter, then letters, digits, subscripts or marks, `+
			`as in h_b, Q^* or \bar{q}`, symbol.Name)
	}

	canonical := Canonical(symbol.Name)
	if _, taken := s.byCanonical[canonical]; taken {
		return fmt.Errorf("duplicate symbol: another is also read as %s", canonical)
	}
	s.byCanonical[canonical] = slot

	spelled := spelling(symbol.Name)
	s.bySpelling[spelled] = append(s.bySpelling[spelled], slot)

	loose := looseSpelling(symbol.Name)
	s.byLoose[loose] = append(s.byLoose[loose], slot)
	if strings.Contains(loose, "^") {
		s.labelled = append(s.labelled, loose)
	}

	s.perBuyer[slot] = PerBuyer(symbol.Path)
	return nil
}

// define parses a symbol's definition, unless it has none or that has been done.
func (s *Scope) define(slot int) error {
	if s.symbols[slot].Path != "" || s.definitions[slot] != nil {
		return nil
	}
	s.defining = append(s.defining, slot)
	// Parse checks the buyer and the counter where the symbol is used.
	definition, err := parse(s.symbols[slot].Definition, s, Context{Buyer: true, Counter: true})
	if err != nil {
		return err
	}
	s.defining = s.defining[:len(s.defining)-1]
	s.definitions[slot] = definition
	s.perBuyer[slot] = s.needsBuyer(definition) != nil
	return nil
}

// cycleThrough returns the names that lead from a symbol back to itself, if it is
// met while its own definition is being parsed, and otherwise nil.
func (s *Scope) cycleThrough(slot int) []string {
	first := slices.Index(s.defining, slot)
	if first < 0 {
		return nil
	}
	var names []string
	for _, link := range s.defining[first:] {
		names = append(names, s.symbols[link].Name)
	}
	return append(names, s.symbols[slot].Name)
}

// needsBuyer returns a name that has a value for each buyer and is outside any
// sum over them, or nil.
func (s *Scope) needsBuyer(n *Node) *Node {
	if n.Op == Name && s.perBuyer[n.Slot] {
		return n
	}
	args := n.Args
	if n.Op == BuyerSum {
		args = args[1:] // the sum gives its term a buyer
	}
	for _, arg := range args {
		if name := s.needsBuyer(arg); name != nil {
			return name
		}
	}
	return nil
}

// lookup returns the slots of the symbols that match a name, in the strictest
// form in which any does.
func (s *Scope) lookup(name string) []int {
	if slot, ok := s.byCanonical[Canonical(name)]; ok {
		return []int{slot}
	}
	if found := s.bySpelling[spelling(name)]; found != nil {
		return found
	}
	return s.byLoose[looseSpelling(name)]
}

// has reports whether any symbol matches a name.
func (s *Scope) has(name string) bool { return len(s.lookup(name)) > 0 }

// isBlank reports whether this is the zero Scope, in which [ReadName] reads a
// name that is yet to be declared.
func (s *Scope) isBlank() bool { return s.byCanonical == nil }

// Find returns the slot of the one symbol that a name, in any spelling, stands for.
func (s *Scope) Find(name string) (slot int, ok bool) {
	name, ok = ReadName(name)
	found := s.lookup(name)
	if !ok || len(found) != 1 {
		return 0, false
	}
	return found[0], true
}

// node returns a new leaf that reads a symbol.
func (s *Scope) node(slot int) *Node { return &Node{Op: Name, Slot: slot, text: s.symbols[slot].Name} }

// Symbols returns the symbols by slot, with their names as formulas print them.
// The caller must not change the slice.
func (s *Scope) Symbols() []Symbol { return s.symbols }

// Definition returns a symbol's sub-expression, or nil if it names a path.
func (s *Scope) Definition(slot int) *Node { return s.definitions[slot] }
