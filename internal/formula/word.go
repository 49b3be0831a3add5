package formula

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"example.com/stocktake.git/internal/suggest"
)

// word is letters in a row, with their subscripts and marks. It may be one name,
// or a product of several.
type word struct {
	text  string
	start int
	// loose is how many of its first characters stand as typed, and so may be cut apart.
	loose int
	// exponent is one that was written before the subscript, or beside a star.
	exponent *Node
}

func (p *parser) scanWord() word {
	p.peek()
	w := word{start: p.at}
	var name []rune
	switch r := p.runes[p.at]; r {
	case markDifferential:
		name, p.at = []rune{'d'}, p.at+1
	case markWord:
		name = p.wordInMarks()
	default:
		for inName(p.runeAt(p.at)) && !p.startsSubscript() && (p.at == w.start || p.scope.raisedNames || !isOneOf(p.runes[p.at], raisedLetters)) {
			p.at++
		}
		name, w.loose = slices.Clone(p.runes[w.start:p.at]), p.at-w.start
	}
	var subscript, marks string
	for {
		switch before := p.at; {
		case subscript == "" && p.take("_"):
			subscript = p.subscript()
		case isOneOf(p.runeAt(before), "'′″’"):
			marks, p.at = marks+string(p.runes[before]), before+1
		case p.takeLabel(string(name)+subscript, &marks, before), p.at == before && p.takeMarks(&marks, &w):
		default:
			p.at, w.text = before, string(name)+subscript+marks
			return w
		}
	}
}

func (p *parser) wordInMarks() (name []rune) {
	for p.at++; p.runeAt(p.at) != markWordEnd && p.at < p.end; p.at++ {
		name = append(name, p.runes[p.at])
	}
	p.at = min(p.at+1, p.end)
	return name
}

// startsSubscript reports an underscore that is followed by more than letters.
func (p *parser) startsSubscript() bool {
	next := p.runeAt(p.at + 1)
	return p.runeAt(p.at) == '_' && (next == '{' || next == markWord || next == markDifferential || (p.latex && unicode.IsSpace(next)))
}

func (p *parser) subscript() string {
	var text []rune
	switch r := p.peek(); {
	case r == markWord:
		text = p.wordInMarks()
	case r != '{':
		text, p.at = []rune{r}, min(p.at+1, p.end)
	default:
		start := p.at
		for depth := 0; depth > 0 || p.at == start; p.at++ {
			switch r := p.runeAt(p.at); {
			case r == endOfText:
				p.fail(start, "this bracket is never closed")
			case r == '{':
				depth++
			case r == '}':
				depth--
			case r != markWord && r != markWordEnd && !unicode.IsSpace(r):
				text = append(text, r)
			}
		}
	}
	subscript := strings.ReplaceAll(string(text), string(markDifferential), "d")
	if p.typeset = true; subscript == "" || strings.ContainsFunc(subscript, func(r rune) bool { return !inName(r) }) {
		return "_{" + subscript + "}"
	}
	return "_" + subscript
}

// takeLabel moves past a raised word that is part of a symbol's name, as in q^v.
func (p *parser) takeLabel(name string, marks *string, at int) bool {
	if p.at = at; p.runeAt(at) != '^' || len(p.scope.labelled) == 0 && p.scope.exact != nil {
		return false
	}
	p.at++
	var label []rune
	braced := p.take("{")
	for r := p.runeAt(p.at); (unicode.IsLetter(r) || r == markWord || r == markWordEnd) && (braced || label == nil); r = p.runeAt(p.at) {
		if p.at++; unicode.IsLetter(r) {
			label = append(label, r)
		}
	}
	raised := "^{" + string(label) + "}"
	if len(label) == 1 {
		raised = "^" + string(label)
	}
	known := p.scope.exact == nil || slices.ContainsFunc(p.scope.labelled, func(symbol string) bool {
		base, isLabel := strings.CutSuffix(symbol, looseSpelling(raised))
		return isLabel && strings.HasSuffix(looseSpelling(name), base)
	})
	if label == nil || !known || (braced && !p.take("}")) {
		p.at = at
		return false
	}
	if p.scope.find(name) != nil && p.scope.find(string(label)) != nil {
		p.fail(at, "%s%s is both a symbol and a power; rename the symbol, or write %[1]s^(%[3]s)", name, raised, string(label))
	}
	*marks += raised
	return true
}

// takeMarks moves past a raised star or prime, or an exponent that hides a subscript.
func (p *parser) takeMarks(marks *string, w *word) bool {
	const stars = "*∗⋆"
	if next := p.runeAt(p.afterSpace(p.at + 1)); isOneOf(p.runeAt(p.at), stars) && (next == endOfText || isOneOf(next, closers+divisionSigns+raisedDigits+"^,=×·") || p.meansStar(w, next)) {
		*marks, p.at = *marks+"^*", p.at+1
		return true
	}
	if !p.take("^") {
		return false
	}
	braced, found := p.take("{"), false
	for ; isOneOf(p.peek(), stars+"′") && (braced || !found); p.at, found = p.at+1, true {
		if p.peek() == '′' {
			*marks += "′"
		} else {
			*marks += "^*"
		}
	}
	if found && braced && p.peek() != '}' {
		p.take("^")
		w.exponent = p.nested(p.sum)
	}
	if found {
		return !braced || p.take("}")
	}
	end := p.at + 1
	for depth := count(braced); depth > 0 && end <= p.end; end++ {
		if depth += count(p.runes[end-1] == '{') - count(p.runes[end-1] == '}'); depth == 0 {
			break
		}
	}
	// In x^a_b the subscript is x's, unless a_b is a symbol.
	if p.runeAt(end) != '_' || w.exponent != nil || (!braced && unicode.IsLetter(p.peek()) && p.startsWholeName()) {
		return false
	}
	if w.exponent = p.within(end-count(braced), p.expression); braced {
		p.at = end
	}
	return true
}

// meansStar reports whether an asterisk that could multiply is part of a symbol's name.
func (p *parser) meansStar(w *word, next rune) bool {
	typed := p.runes[w.start:p.at]
	for from := range typed {
		name := string(typed[from:])
		if p.scope.find(name+"^*") == nil || p.runeAt(p.at+1) == '*' {
			continue
		}
		if p.scope.find(name) == nil || isOneOf(next, "+"+minusSigns) {
			return !unicode.IsLetter(p.runeAt(p.at+1)) || p.scope.find(name) == nil
		}
		if unicode.IsSpace(p.runeAt(p.at+1)) && !isOneOf(next, timesSigns) {
			panic(p.ambiguity(p.at, name+"^* …", name+"*…"))
		}
		return isOneOf(next, timesSigns)
	}
	return false
}

func count(yes bool) int { return int(truth(yes)) }

// startsWholeName reports whether the next letters in a row are one symbol or function.
func (p *parser) startsWholeName() bool {
	end := p.at
	for inName(p.runeAt(end)) {
		end++
	}
	name := string(p.runes[p.at:end])
	return end > p.at+1 && (len(p.scope.find(name)) > 0 || isCallable(name) || findDraw(name) != nil)
}

// meaning returns what a name stands for by itself, or nil.
func (p *parser) meaning(name string, at int) *Node {
	for _, v := range slices.Backward(p.loops) {
		if looseSpelling(v.name) == looseSpelling(name) {
			return &Node{Op: Index, variable: v}
		}
	}
	found := p.scope.find(name)
	// In a definition, which may be used outside any repeat, a symbol j comes first.
	if p.context.Counter && name == Counter && (found == nil || p.scope.defining == nil) {
		return &Node{Op: Repeat}
	}
	if found == nil {
		found = p.findIndexed(name)
	}
	switch {
	case len(found) > 1:
		panic(p.ambiguity(at, p.scope.symbols[found[0]].Name, p.scope.symbols[found[1]].Name))
	case len(found) == 1:
		return p.scope.node(found[0])
	case spelling(name) == "π":
		return &Node{Value: math.Pi, text: "pi"}
	case Canonical(name) == "e":
		return &Node{Value: math.E, text: "e"}
	case name == "inf":
		return &Node{Value: math.Inf(1), text: "inf"}
	}
	return nil
}

// splits returns up to two ways to cut a word, from a character on, into names.
// The last may be a function, if its arguments follow.
func (p *parser) splits(w word, runes []rune, from int, known map[int][][]string) [][]string {
	if ways, ok := known[from]; ok {
		return ways
	}
	var ways [][]string
	for end := len(runes); end > from && len(ways) < 2; end-- {
		name, last := string(runes[from:end]), end == len(runes)
		if !last && (end >= w.loose || !unicode.IsLetter(runes[end]) || runes[end-1] == '_') {
			continue
		}
		next := p.runeAt(p.afterSpace(p.at))
		n := p.meaning(name, w.start+from)
		// Within a word, e is Euler's number only as the base of a power.
		if n != nil && n.Op == Constant && n.text != "pi" && len(runes) > end-from && (!last || next != '^') {
			n = nil
		}
		switch {
		case last && (n != nil || (isCallable(Canonical(name)) && (isOneOf(next, openers) || next == '^'))):
			ways = append(ways, []string{name})
		case n != nil:
			for _, rest := range p.splits(w, runes, end, known) {
				ways = append(ways, append([]string{name}, rest...))
			}
		}
	}
	known[from] = ways
	return ways
}

// maxSplit is the longest word that is tried as a product.
const maxSplit = 40

// word reads the first name of a word, and leaves any others to be read next.
func (p *parser) word() *Node {
	w := p.scanWord()
	runes := []rune(w.text)
	if len(runes) > maxSplit {
		w.loose = 0
	}
	if n := p.called(w); n != nil {
		return n
	}
	ways := p.splits(w, runes, 0, map[int][][]string{})
	if len(ways) == 0 {
		p.fail(w.start, "%s", p.unknown(w.text))
	}
	if len(ways) > 1 {
		doubt := p.ambiguity(w.start, strings.Join(ways[1], "*"), strings.Join(ways[0], "*"))
		if _, exact := p.scope.exact[Canonical(w.text)]; !exact && w.text != "pi" {
			panic(doubt)
		}
		if doubt.Reason += `; for the one symbol, write \mathit{` + w.text + `}, or give every product its *`; p.doubt == nil {
			p.doubt = doubt
		}
	}
	n := p.meaning(ways[0][0], w.start)
	if n == nil {
		p.fail(w.start, "%s", p.unknown(w.text))
	}
	if n.text == "e" && n.Op == Constant && p.runeAt(p.at) == '−' && inName(p.runeAt(p.at+1)) {
		panic(p.ambiguity(w.start, "e^(-…)", "e - …"))
	}
	p.use(n, ways[0][0], w.start)
	if len(ways[0]) > 1 {
		p.at = w.start + len([]rune(ways[0][0]))
	} else if w.exponent != nil {
		return apply(Power, n, w.exponent)
	}
	return n
}

func (p *parser) unknown(name string) string {
	var names []string
	for _, symbol := range p.scope.symbols {
		names = append(names, symbol.Name)
	}
	base, starred := strings.CutSuffix(name, "^*")
	switch {
	case starred && len(p.scope.find(base)) > 0:
		return "unknown symbol \"" + name + "\"; if it is the same as " + base + ", drop the star, or define it under symbols"
	case isOneOf(p.peek(), "([") && len([]rune(name)) > 1:
		return name + " is not a function or a symbol. The functions are " + functionNames()
	case names == nil:
		return "unknown symbol \"" + name + "\"; define it under symbols"
	}
	return suggest.Unknown("symbol", name, names)
}
