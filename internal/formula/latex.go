package formula

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Marks that stand for LaTeX's constructs in flattened text.
const (
	markFraction = '\uE000' + iota
	markBinomial
	markOver
	markChoose
	markCases
	markCasesEnd
	markRow
	markWord // with markWordEnd, around a name that is not to be split
	markWordEnd
	markDifferential
)

var greek = func() map[string]rune {
	letters := map[string]rune{"varepsilon": 'ε', "vartheta": 'θ', "varphi": 'φ', "varrho": 'ρ', "varsigma": 'σ', "varkappa": 'κ', "ell": 'l', "varPhi": 'Φ'}
	names := strings.Fields("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho - sigma tau upsilon phi chi psi omega")
	for i, name := range names {
		if name != "-" {
			letters[name], letters[strings.ToUpper(name[:1])+name[1:]] = 'α'+rune(i), 'Α'+rune(i)
		}
	}
	return letters
}()

var signs = map[string]rune{
	"cdot": '·', "times": '×', "div": '/', "slash": '/', "ast": '*', "star": '*', "prime": '′', "infty": '∞',
	"le": '≤', "leq": '≤', "leqslant": '≤', "ge": '≥', "geq": '≥', "geqslant": '≥', "ne": '≠', "neq": '≠', "lt": '<', "gt": '>',
	"approx": '≈', "simeq": '≈', "cong": '≈', "equiv": '≈', "triangleq": '≈', "coloneqq": '≈', "land": '∧', "wedge": '∧', "lor": '∨', "vee": '∨', "neg": '¬', "lnot": '¬',
	"lfloor": '⌊', "rfloor": '⌋', "lceil": '⌈', "rceil": '⌉', "vert": '|', "lvert": '|', "rvert": '|',
	"{": '{', "}": '}', "lbrace": '{', "rbrace": '}', "lbrack": '[', "rbrack": ']', "_": '_',
	"sum": '∑', "prod": '∏', "int": '∫', "sqrt": '√', "over": markOver, "choose": markChoose,
	"frac": markFraction, "dfrac": markFraction, "tfrac": markFraction, "cfrac": markFraction, "nicefrac": markFraction,
	"binom": markBinomial, "dbinom": markBinomial, "tbinom": markBinomial,
}

var (
	accents = map[string]rune{"bar": '\u0304', "overline": '\u0304', "hat": '\u0302', "widehat": '\u0302', "tilde": '\u0303', "widetilde": '\u0303', "mathcal": '\u20dd'}
	// Commands whose argument is a word, and those that only change a font.
	wordCommands = strings.Fields("mathrm text operatorname mathit textrm textit textnormal mbox mathsf")
	fontCommands = strings.Fields("mathbf boldsymbol bm boxed underbrace overbrace")
	// Commands that are only layout.
	layoutCommands = strings.Fields(`, ; : ! > ( ) [ ] quad qquad enspace thinspace displaystyle textstyle limits nolimits nonumber notag rm it
		left right middle mleft mright big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr`)
	droppedCommands = strings.Fields("tag label hspace vphantom phantom hphantom")
	environments    = strings.Fields("equation align aligned alignat split gather gathered multline eqnarray displaymath math flalign")

	keywordText = regexp.MustCompile(`(?i)^[\s,]*(if|for|when|where|otherwise|else|and|or|not)\b`)
	braceArray  = regexp.MustCompile(`^\\left\s*\\(\{|lbrace)\s*\{?\s*\\begin\s*\{(array\}\s*\{[^}]*|matrix|aligned)\}`)
	arrayEnd    = regexp.MustCompile(`^\\end\s*\{(array|matrix|aligned)\}\s*\}?\s*\\right\s*\.`)
	rowEnd      = regexp.MustCompile(`^\\\\(\[[-0-9.]+ ?[a-z]{2}\])?`)
)

// flat is a formula with LaTeX's commands turned into single characters.
type flat struct {
	source  string
	runes   []rune
	columns []int // of each rune in the source, and of the end
	latex   bool
}

func flatten(source string) *flat {
	f, from := &flat{source: source}, []rune(source)
	if len(from) > maxLength {
		panic(&Error{source, maxLength + 1, fmt.Sprintf("a formula may have at most %d characters", maxLength)})
	}
	f.add(from, 0, len(from))
	f.columns = append(f.columns, len(from)+1)
	return f
}

func (f *flat) emit(at int, runes ...rune) {
	for _, r := range runes {
		f.runes, f.columns = append(f.runes, r), append(f.columns, at+1)
	}
}

func (f *flat) refuse(at int, format string, args ...any) {
	panic(&Error{f.source, at + 1, fmt.Sprintf(format, args...)})
}

func (f *flat) add(from []rune, at, end int) {
	for at < end {
		switch r := from[at]; {
		case r == '\\':
			f.latex, at = true, f.addCommand(from[:end], at)
			continue
		case r == '$' || r == '~':
			f.latex = true
			f.emit(at, ' ')
		case r >= markFraction && r <= markDifferential:
			f.refuse(at, "%q is not arithmetic", r)
		case r == '\u2062': // the invisible times of text copied from a web page
			f.emit(at, ' ')
		case !unicode.Is(unicode.Cf, r):
			f.emit(at, r)
		}
		at++
	}
}

func isASCIILetter(r rune) bool { return r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' }

func skipSpaces(runes []rune, at int) int {
	for at < len(runes) && unicode.IsSpace(runes[at]) {
		at++
	}
	return at
}

// commandAt returns the name after a backslash, and where it ends.
func commandAt(from []rune, at int) (string, int) {
	end := min(at+2, len(from))
	for end < len(from) && isASCIILetter(from[end-1]) && isASCIILetter(from[end]) {
		end++
	}
	return string(from[at+1 : end]), end
}

// argument returns the span of what a command applies to, and where that ends.
func (f *flat) argument(from []rune, at int) (start, end, next int) {
	if at < len(from) && from[at] == '*' {
		at++
	}
	switch at = skipSpaces(from, at); {
	case at == len(from):
		f.refuse(at, "an argument is missing here")
	case from[at] == '\\':
		_, end = commandAt(from, at)
		return at, end, end
	case from[at] != '{':
		return at, at + 1, at + 1
	}
	for depth, i := 0, at; i < len(from); i++ {
		switch from[i] {
		case '\\':
			i++
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return at + 1, i, i + 1
			}
		}
	}
	f.refuse(at, "this bracket is never closed")
	return 0, 0, 0
}

// addCommand flattens the command at a backslash, and returns where it ends.
func (f *flat) addCommand(from []rune, at int) int {
	ahead := string(from[at:min(len(from), at+80)])
	for mark, pattern := range []*regexp.Regexp{braceArray, arrayEnd, rowEnd} {
		if match := pattern.FindString(ahead); match != "" {
			f.emit(at, markCases+rune(mark))
			return at + len([]rune(match))
		}
	}
	name, next := commandAt(from, at)
	switch {
	case greek[name] != 0:
		f.emit(at, greek[name])
		return skipSpaces(from, next)
	case signs[name] != 0:
		f.emit(at, signs[name])
	case isCallable(name):
		f.emit(at, slices.Concat([]rune{markWord}, []rune(name), []rune{markWordEnd})...)
	case slices.Contains(layoutCommands, name) || strings.TrimSpace(name) == "":
		if f.emit(at, ' '); (name == "left" || name == "right") && next < len(from) && from[next] == '.' {
			next++
		}
	default:
		return f.addWithArgument(from, at, name, next)
	}
	return next
}

func (f *flat) addWithArgument(from []rune, at int, name string, next int) int {
	isEnvironment := name == "begin" || name == "end"
	if accents[name] == 0 && !isEnvironment && !slices.Contains(slices.Concat(wordCommands, fontCommands, droppedCommands), name) {
		f.refuse(at, `\%.30s is not among the LaTeX commands that a formula may have`, name)
	}
	start, end, next := f.argument(from, next)
	text, first := strings.TrimSpace(string(from[start:end])), len(f.runes)
	switch {
	case isEnvironment && strings.HasSuffix(strings.TrimSuffix(text, "*"), "cases"):
		f.emit(at, markCases+rune(strings.Count(name, "end")))
	case isEnvironment && !slices.Contains(environments, strings.TrimSuffix(text, "*")):
		f.refuse(at, "the environment %.30s is not arithmetic; allowed: cases, and those that only set an equation", text)
	case isEnvironment, slices.Contains(droppedCommands, name):
		f.emit(at, ' ')
	case accents[name] != 0:
		f.add(from, start, end)
		for first < len(f.runes) && (unicode.IsLetter(f.runes[first]) || unicode.IsSpace(f.runes[first])) {
			first++
		}
		f.runes, f.columns = slices.Insert(f.runes, first, accents[name]), slices.Insert(f.columns, first, at+1)
	case slices.Contains(fontCommands, name):
		f.add(from, start, end)
	case text == "o.w." || text == "o/w":
		f.emit(at, []rune(" otherwise ")...)
	case text == "d":
		f.emit(at, markDifferential)
	case keywordText.MatchString(text) || strings.ContainsFunc(text, func(r rune) bool { return !inName(r) && r != '\\' }) || text == "":
		f.emit(at, ' ')
		f.add(from, start, end)
		f.emit(end, ' ')
	default:
		f.emit(at, markWord)
		f.add(from, skipSpaces(from, start), skipSpaces(from, start)+len([]rune(text)))
		f.emit(end, markWordEnd)
	}
	return next
}

// escapes are the characters that YAML and JSON make of a backslash and a letter.
var escapes = map[rune]string{'\a': "a", '\b': "b", '\t': "t", '\n': "n", '\v': "v", '\f': "f", '\r': "r", 0x1b: "e", 0x2028: "L", 0x2029: "P", 0x85: "N"}

// QuotingAdvice says how to keep a formula's backslashes.
const QuotingAdvice = "put the formula in 'single quotes', or in JSON double each backslash"

// checkEscapes refuses a command whose backslash double quotes have eaten, unless
// what is left is white space and a symbol.
func checkEscapes(source string, isSymbol func(string) bool) {
	runes := []rune(source)
	for at, r := range runes {
		if escapes[r] == "" {
			continue
		}
		end := at + 1
		for end < len(runes) && isASCIILetter(runes[end]) {
			end++
		}
		rest := string(runes[at+1 : end])
		name := escapes[r] + rest
		known := greek[name] != 0 || signs[name] != 0 || accents[name] != 0 || slices.Contains(slices.Concat(wordCommands, layoutCommands, droppedCommands), name)
		innocent := name == "ne" || (isSymbol(rest) && !isSymbol(name))
		if !unicode.IsSpace(r) || (known && !innocent) {
			panic(&Error{source, at + 1, fmt.Sprintf(`double quotes have eaten the backslash of \%.30s; %s`, name, QuotingAdvice)})
		}
	}
}
