package formula

// This file decides what a word means. It may be a call, one name, or a product
// of names with no signs between them, as 2AD is. A word is accepted if there is
// exactly one way to cut it into names that are known.
//
// A name is, in this order: the variable of an enclosing loop, the counter of a
// repeat, a symbol, a symbol with a buyer's subscript, or a built-in constant. So
// a user's own e hides Euler's number.

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"example.com/stocktake.git/internal/suggest"
)

// maxSplit is the longest word that is tried as a product. It bounds the search,
// which looks up each run of the word's letters.
const maxSplit = 40

// nameOrCall reads the first name of a word, and leaves any others to be read next.
func (p *parser) nameOrCall() *Node {
	w := p.scanWord()
	if len([]rune(w.text)) > maxSplit {
		w.splittable = 0
	}
	if n := p.tryCall(w); n != nil {
		return n
	}
	names := p.splitWord(w)
	first := names[0]
	n := p.resolve(first, w.start)
	if n == nil {
		p.fail(w.start, "%s", p.unknownName(w.text))
	}
	// A PDF's e^{−x} loses its superscript when it is copied.
	if n.isEuler() && p.runeAt(p.pos) == '−' && inName(p.runeAt(p.pos+1)) {
		panic(p.ambiguity(w.start, "e^(-…)", "e - …"))
	}
	p.noteUse(n, first, w.start)
	if len(names) > 1 {
		p.pos = w.start + len([]rune(first))
		return n
	}
	if w.exponent != nil {
		return apply(Power, n, w.exponent)
	}
	return n
}

// splitWord returns the names of which a word is made, or fails.
func (p *parser) splitWord(w word) []string {
	s := splitter{parser: p, word: w, letters: []rune(w.text), known: map[int][][]string{}}
	ways := s.waysFrom(0)
	if len(ways) == 0 {
		p.fail(w.start, "%s", p.unknownName(w.text))
	}
	if len(ways) > 1 {
		err := p.ambiguity(w.start, strings.Join(ways[1], "*"), strings.Join(ways[0], "*"))
		_, isSymbol := p.scope.byCanonical[Canonical(w.text)]
		if !isSymbol && w.text != "pi" {
			panic(err)
		}
		err.Reason += `; for the one symbol, write \mathit{` + w.text + `}, or give every product its *`
		p.failIfTypeset(err)
	}
	return ways[0]
}

// splitter searches for the ways to cut a word into names.
type splitter struct {
	parser  *parser
	word    word
	letters []rune
	known   map[int][][]string // the results of waysFrom
}

// waysFrom returns ways to cut letters[start:] into names, longest first name
// first. It stops once it has two, which are enough to show an ambiguity. The
// last name may be a function's, if its arguments follow.
func (s *splitter) waysFrom(start int) [][]string {
	if ways, ok := s.known[start]; ok {
		return ways
	}
	var ways [][]string
	if start < len(s.letters) && s.isLastName(start) {
		ways = append(ways, []string{string(s.letters[start:])})
	}
	for end := len(s.letters) - 1; end > start && len(ways) < 2; end-- {
		if !s.canCutBefore(end) {
			continue
		}
		name := string(s.letters[start:end])
		n := s.parser.resolve(name, s.word.start+start)
		if n == nil || isEulerOrInf(n) {
			continue
		}
		for _, rest := range s.waysFrom(end) {
			ways = append(ways, append([]string{name}, rest...))
		}
	}
	s.known[start] = ways
	return ways
}

func (s *splitter) canCutBefore(at int) bool {
	return at < s.word.splittable && unicode.IsLetter(s.letters[at]) && s.letters[at-1] != '_'
}

// isLastName reports whether letters[start:] is one name.
func (s *splitter) isLastName(start int) bool {
	p := s.parser
	name := string(s.letters[start:])
	next := p.runeAt(p.afterSpace(p.pos))
	n := p.resolve(name, s.word.start+start)
	if n != nil && (!isEulerOrInf(n) || start == 0 || next == '^') {
		return true
	}
	return isCallable(Canonical(name)) && isOneOf(next, openers+"^")
}

// isEulerOrInf reports whether a resolved name is e or inf. As part of a word
// these count only before an exponent, as in Ae^x, or a mistyped name would too
// often pass as a product.
func isEulerOrInf(n *Node) bool { return n.Op == Constant && n.text != "pi" }

// resolve returns a new leaf for what a name stands for by itself, or nil.
func (p *parser) resolve(name string, at int) *Node {
	for _, v := range slices.Backward(p.loops) {
		if looseSpelling(v.name) == looseSpelling(name) {
			return &Node{Op: Index, variable: v}
		}
	}
	found := p.scope.lookup(name)
	// In a definition, which may be used outside any repeat, a symbol j comes first.
	inDefinition := p.scope.defining != nil
	if p.context.Counter && name == Counter && (found == nil || !inDefinition) {
		return &Node{Op: Repeat}
	}
	if found == nil {
		found = p.lookupSubscripted(name)
	}
	switch {
	case len(found) > 1:
		panic(p.ambiguity(at, p.scope.symbols[found[0]].Name, p.scope.symbols[found[1]].Name))
	case len(found) == 1:
		return p.scope.node(found[0])
	case spelling(name) == "π":
		return namedConstant("pi", math.Pi)
	case Canonical(name) == "e":
		return namedConstant("e", math.E)
	case name == "inf":
		return namedConstant("inf", math.Inf(1))
	}
	return nil
}

// lookupSubscripted finds the symbol for D_k, where k is i or a loop's variable,
// and D_i, D_j or D has a value for each buyer.
func (p *parser) lookupSubscripted(name string) []int {
	stem, index := cutLastLetter(name)
	if !strings.Contains(name, "_") || (index != "i" && p.loopNamed(index) == nil) {
		return nil
	}
	for _, candidate := range []string{stem + "_i", stem + "_j", stem} {
		found := p.scope.lookup(candidate)
		if len(found) == 1 && p.isPerBuyer(found[0], p.pos) {
			return found
		}
	}
	return nil
}

// cutLastLetter splits a name's loose spelling before its last character.
func cutLastLetter(name string) (stem, last string) {
	letters := []rune(looseSpelling(name))
	cut := max(0, len(letters)-1)
	return string(letters[:cut]), string(letters[cut:])
}

// isPerBuyer reports whether a symbol has a value for each buyer. While the scope
// is being made, that may take parsing the symbol's definition first.
func (p *parser) isPerBuyer(slot, at int) bool {
	if cycle := p.scope.cycleThrough(slot); cycle != nil {
		p.fail(at, "%s is defined by itself: %s", cycle[0], strings.Join(cycle, " → "))
	}
	if err := p.scope.define(slot); err != nil {
		panic(err)
	}
	return p.scope.perBuyer[slot]
}

// pathFrom returns a name with the dotted steps that follow it.
func (p *parser) pathFrom(name string) string {
	end := p.pos
	for continuesPath(p.runeAt(end)) {
		end++
	}
	return name + strings.TrimRight(string(p.runes[p.pos:end]), ".")
}

func continuesPath(r rune) bool {
	return r == '.' || r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r)
}

// unknownName words the error for a name that means nothing.
func (p *parser) unknownName(name string) string {
	var names []string
	for _, symbol := range p.scope.symbols {
		names = append(names, symbol.Name)
	}
	unknown := `unknown symbol "` + name + `"`
	unstarred, isStarred := strings.CutSuffix(name, "^*")
	switch {
	case isStarred && p.scope.has(unstarred):
		return unknown + "; if it is the same as " + unstarred + ", drop the star, or define it under symbols"
	case p.nextIs("([") && len([]rune(name)) > 1:
		return name + " is not a function or a symbol. The functions are " + functionNames()
	case p.peek() == '.' && continuesPath(p.runeAt(p.pos+1)):
		path := p.pathFrom(name)
		return unknown + "; a formula cannot read a path, so name it under symbols, as in {x: " + path + "}"
	case names == nil:
		return unknown + "; define it under symbols"
	}
	return suggest.Unknown("symbol", name, names)
}
